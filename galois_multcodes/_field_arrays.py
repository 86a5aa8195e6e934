"""Field arrays are checked here on the way in, and wrapped here on the way out."""

from __future__ import annotations

import reprlib
from typing import Any

import galois
import numpy as np

from ._base import Array


def check_field(field: Any) -> type[galois.FieldArray]:
    if isinstance(field, type) and issubclass(field, galois.FieldArray) and field is not galois.FieldArray:
        return field
    order = field if isinstance(field, (int, np.integer)) else "q"
    raise TypeError(
        f"Argument 'field' must be a galois field class, not {reprlib.repr(field)}. Write field=galois.GF({order})."
    )


def check_same_field(name: str, found: Any, field: Any) -> None:
    if found is not field:
        names = [f.name for f in (field, found)]
        if names[0] == names[1]:
            names = [
                f"{f.name} with irreducible_poly {f.irreducible_poly} and primitive_element {int(f.primitive_element)}"
                for f in (field, found)
            ]
        raise TypeError(f"Argument '{name}' must be over the field {names[0]}, not {names[1]}.")


def as_integers(name: str, value: Any, field: Any = None) -> Array:
    """An argument as a plain array of integers. An integer array is neither copied nor read."""
    if field is not None:
        _check_fields_within(name, value, field)
    try:
        array = np.asarray(value)
    except ValueError:
        raise ValueError(f"Argument '{name}' must have rows of one length, not {reprlib.repr(value)}.") from None
    if array.dtype.kind == "f" and isinstance(value, (list, tuple)):  # NumPy takes [] and [-1, 2**63] for floats.
        array = np.array(value, dtype=object)
    if array.dtype.kind in "iu" or (array.dtype.kind == "b" and field is galois.GF2):
        return array
    if array.dtype == object:
        strays = [
            x for x in array.flat if isinstance(x, bool) or not isinstance(x, (int, np.integer, galois.FieldArray))
        ]
        if not strays:
            return np.array([int(x) for x in array.flat], dtype=object).reshape(array.shape)
        found = f"{type(strays[0]).__name__} values such as {reprlib.repr(strays[0])}"
    elif isinstance(value, bytes):
        found = "bytes. Write np.frombuffer(data, np.uint8)"
    else:
        found = f"{array.dtype} values"
    raise TypeError(f"Argument '{name}' must hold integers, not {found}.")


def _check_fields_within(name: str, value: Any, field: Any) -> None:
    if isinstance(value, galois.FieldArray):
        check_same_field(name, type(value), field)
    elif isinstance(value, (list, tuple)) and set(map(type, value)) != {int}:
        for item in value:
            _check_fields_within(name, item, field)


def check_range(name: str, array: Array, stop: int, what: str) -> None:
    """Checks that integers are from 0 to `stop - 1`. It comes before any cast, which could wrap them around."""
    kind = array.dtype.kind
    if array.size == 0 or kind == "b" or (kind == "u" and 256**array.itemsize <= stop):
        return
    for value in (0 if kind == "u" else int(array.min()), int(array.max())):
        if not 0 <= value < stop:
            raise ValueError(f"Argument '{name}' must hold {what}, from 0 to {stop - 1}, not {value}.")


def as_elements(name: str, value: Any, field: Any) -> Array:
    """An argument as a plain array of field elements. It may be the caller's own array, so do not write to it."""
    array = as_integers(name, value, field)
    check_range(name, array, field.order, f"elements of {field.name}")
    if field.order > 2**32:
        return array.astype(object, copy=False)
    return array.astype(np.min_scalar_type(field.order - 1)) if array.dtype.kind in "bO" else array


def wrap(field: Any, array: Array) -> galois.FieldArray:
    """
    An array of our own, known to hold elements, as a field array.

    `array.view(field)` would read all of it again, and galois skips that check by a switch that all threads share.
    """
    array = np.asarray(array, dtype=field.dtypes[0], order="C")
    if array.dtype == object:
        return array.view(field)
    return np.ndarray.__new__(field, array.shape, array.dtype, array)


def wrap_frozen(field: Any, array: Array) -> galois.FieldArray:
    """Like `wrap`, for an array that a code keeps. Neither the result nor any view of it can be made writable."""
    result = wrap(field, array)
    owner = result
    while isinstance(owner, np.ndarray):
        owner.setflags(write=False)
        owner = owner.base
    return result
