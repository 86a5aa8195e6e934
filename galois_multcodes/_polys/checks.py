"""Checks of the arguments that polynomials take. Each gives plain arrays."""

from __future__ import annotations

import reprlib
from collections.abc import Mapping, Sequence
from typing import Any

import galois
import numpy as np

from .._arithmetic.kinds.choice import arithmetic_of
from .._base import Array, check_integer
from .._field_arrays import as_elements, as_integers, check_range
from .terms import LARGEST_DEGREE, Terms


def as_exponent_tuples(name: str, value: Any, ndim: int, m: int | None) -> Array:
    """One tuple of exponents, or with `ndim=2` a list of them. They have `m` entries if that is given."""
    array = as_integers(name, value)
    if array.ndim != ndim or array.shape[-1] == 0 or m not in (None, array.shape[-1]):
        raise ValueError(
            f"Argument '{name}' must give its exponents as tuples of {m or 'one or more'} integers, one for each "
            f"variable, not {reprlib.repr(value)}."
        )
    check_range(name, array, LARGEST_DEGREE // array.shape[-1] + 1, "exponents")
    return array.astype(np.int64)


def as_terms(terms: Any, field: Any, m: Any) -> Terms:
    """The arguments of `MultiPoly`. The result is not yet in normal form."""
    if not isinstance(terms, Mapping):
        raise TypeError(f"Argument 'terms' must map exponent tuples to coefficients, not {reprlib.repr(terms)}.")
    if m is not None:
        m = check_integer("m", m, 1)
    if not terms:
        if m is None:
            raise ValueError("Argument 'm' must be given when argument 'terms' is empty.")
        return Terms(np.zeros((0, m), dtype=np.int64), arithmetic_of(field).zeros(0))

    exponents = as_exponent_tuples("terms", list(terms), 2, m)
    coefficients = as_elements("terms", list(terms.values()), field)
    if coefficients.ndim != 1:
        raise ValueError(f"Argument 'terms' must have scalar coefficients, not shape {coefficients.shape[1:]}.")
    return Terms(exponents, coefficients)


def as_scalar(name: str, value: Any, field: Any) -> Array:
    element = as_elements(name, value, field)
    if element.ndim:
        raise ValueError(f"Argument '{name}' must hold single elements or polynomials, not the shape {element.shape}.")
    return arithmetic_of(field).array(element)


def as_operand(other: Any, field: Any, is_factor: bool) -> Array | None:
    """The element that a scalar beside an operator means, or None if it is no scalar."""
    if isinstance(other, galois.FieldArray) and other.ndim == 0:
        return as_scalar("other", other, field)
    if not isinstance(other, (int, np.integer)):
        return None
    if not (is_factor or field.degree == 1 or abs(other) < field.characteristic):
        raise TypeError(f"The integer {other} is ambiguous over {field.name}. Write field({other}) for that element.")
    return arithmetic_of(field).array(int(other) % field.characteristic)


def as_points(points: Any, field: Any, m: int) -> Array:
    """Of shape (..., m). In one variable, a scalar is a point."""
    array = as_elements("points", points, field)
    if (array.shape or (1,))[-1] != m:
        raise ValueError(f"Argument 'points' must have shape (..., {m}), not {array.shape}.")
    return np.atleast_1d(array)


def join_coordinates(coordinates: Sequence[Any], field: Any) -> Array:
    """The points, of shape (..., m), whose coordinates are these m arrays."""
    arrays = [arithmetic_of(field).array(as_elements("points", values, field)) for values in coordinates]
    try:
        return np.stack(np.broadcast_arrays(*arrays), axis=-1)
    except ValueError:
        shapes = ", ".join(str(array.shape) for array in arrays)
        raise ValueError(f"The coordinates must have shapes that broadcast together, not {shapes}.") from None
