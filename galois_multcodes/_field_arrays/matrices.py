"""The checks of the matrices that `linalg` takes, and the dtypes of its results."""

from __future__ import annotations

import math
from typing import Any

import galois
import numpy as np

from .._arithmetic.field import Arithmetic
from .._arithmetic.kinds.choice import arithmetic_of
from .._base import Array
from .._options import check_size
from . import as_elements, check_same_field, wrap

ADVICE = "Work on parts of the matrix"  # For one over the size limit.


def common_field(**arrays: Any) -> Arithmetic:
    """The field of some arguments, which must be field arrays over the same one."""
    field = None
    for name, array in arrays.items():
        if galois.FieldArray not in type(array).__mro__:  # `isinstance` would take the slow hash of the class.
            raise TypeError(f"Argument '{name}' must be a galois FieldArray, not {type(array).__name__}.")
        if field is None:
            field = type(array)
        else:
            check_same_field(name, type(array), field)
    return arithmetic_of(field)


def check_axes(name: str, array: Array, least: int, most: int | None, error: type[Exception] = ValueError) -> None:
    if array.ndim < least or (most is not None and array.ndim > most):
        rule = f"{least}-D or more" if most is None else " or ".join(f"{axes}-D" for axes in range(least, most + 1))
        raise error(f"Argument '{name}' must be {rule}, not of shape {array.shape}.")


def check_square(A: Array) -> None:
    if A.ndim < 2 or A.shape[-2] != A.shape[-1]:
        raise np.linalg.LinAlgError(f"Argument 'A' must be a square matrix or a stack of them, not of shape {A.shape}.")


def check_sides(A: Array, B: Array, most_axes: int | None) -> None:
    """For the right sides of `A @ X == B`."""
    check_axes("B", B, 1, most_axes, np.linalg.LinAlgError)
    if B.shape[-min(B.ndim, 2)] != A.shape[-2]:
        raise np.linalg.LinAlgError(f"Argument 'B' must have the {A.shape[-2]} rows of 'A', not the shape {B.shape}.")


def common_stack(A: Array, B: Array) -> tuple[int, ...]:
    """The shape to which the axes before the last two broadcast."""
    first, second = A.shape[:-2], B.shape[:-2]
    if not (first and second):
        return first or second
    try:
        return np.broadcast_shapes(first, second)
    except ValueError:
        raise ValueError(
            f"Arguments 'A' and 'B' must be stacks that broadcast together, but the shapes are {A.shape} and {B.shape}."
        ) from None


def check_entries(what: str, field: Arithmetic, shape: tuple[int, ...], dtype: np.dtype[Any] | None = None) -> None:
    """Refuses an array over the size limit. It may be wanted in a `dtype` that is wider than the field's own."""
    item_bytes = field.item_bytes if dtype is None else max(field.item_bytes, dtype.itemsize)
    check_size(what, math.prod(shape) * item_bytes, ADVICE)


def read(name: str, array: galois.FieldArray, field: Arithmetic) -> Array:
    """It may be the caller's own array, so do not write to it."""
    return field.array(as_elements(name, array, type(array)))


def read_stack(A: galois.FieldArray, field: Arithmetic) -> Array:
    """A matrix or a stack that is to be reduced, in the shape (count, rows, columns)."""
    shape = A.shape
    check_entries("The reduced matrix", field, shape)
    return read("A", A, field).reshape(math.prod(shape[:-2]), shape[-2], shape[-1])


def product_dtype(A: galois.FieldArray, B: galois.FieldArray, field: Arithmetic) -> np.dtype[Any]:
    """That of galois's `A @ B`: over a prime field the one with the smaller range, and otherwise that of `A`."""
    if field.t > 1 or A.dtype == B.dtype or A.dtype.hasobject:
        return A.dtype
    return A.dtype if np.iinfo(A.dtype).max < np.iinfo(B.dtype).max else B.dtype


def write(like: galois.FieldArray, result: Array, dtype: np.dtype[Any] | None = None) -> galois.FieldArray:
    """A field array over the field of an argument, and by default of its dtype."""
    dtype = like.dtype if dtype is None else dtype
    wrapped = wrap(type(like), result)
    return wrapped if wrapped.dtype == dtype else np.ndarray.astype(wrapped, dtype)
