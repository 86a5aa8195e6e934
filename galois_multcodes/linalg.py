"""
Linear algebra on galois's field arrays, over any finite field.

Each function gives the results and raises the exceptions of its counterpart in galois, on vectors and matrices. None
changes its arguments.
"""

from __future__ import annotations

import math
from typing import Any

import galois
import numpy as np

from ._arithmetic import linalg as _linalg
from ._arithmetic.field import Arithmetic
from ._arithmetic.kinds.choice import arithmetic_of
from ._base import Array
from ._field_arrays import as_elements, check_same_field, wrap
from ._options import check_size

__all__ = ["inv", "matmul", "null_space", "rank", "row_reduce", "solve"]


def matmul(A: galois.FieldArray, B: galois.FieldArray) -> galois.FieldArray:
    """
    Returns `A @ B`, for two matrices or vectors over one field.

    Examples:
        >>> code = mc.ReedMullerCode(1, 3)
        >>> mc.linalg.matmul(code.field([1, 0, 1, 1]), code.G)
        GF([1, 0, 1, 1, 0, 0, 1, 0], order=2)
    """
    field = _field_of(A=A, B=B)
    _check_axes("A", A, 1, 2)
    _check_axes("B", B, 1, 2)
    if A.shape[-1] != B.shape[0]:
        raise ValueError(
            f"The last axis of argument 'A' must be as long as the first of 'B', but the shapes are {A.shape} and "
            f"{B.shape}."
        )
    shape = A.shape[:-1] + B.shape[1:]
    _check_result("The product", field, shape)
    left = np.atleast_2d(_read("A", A))
    right = _read("B", B) if B.ndim == 2 else _read("B", B)[:, None]
    return wrap(type(A), field.matmul(left, right).reshape(shape))


def row_reduce(A: galois.FieldArray) -> galois.FieldArray:
    """
    Returns the reduced row echelon form of a matrix, as `A.row_reduce()` does.

    Examples:
        >>> mc.linalg.row_reduce(galois.GF(5)([[0, 2, 4], [1, 1, 1], [1, 3, 0]])).tolist()
        [[1, 0, 4], [0, 1, 2], [0, 0, 0]]
    """
    field = _field_of(A=A)
    _check_axes("A", A, 2)
    _check_result("The reduced matrix", field, A.shape)
    reduced, _ = _linalg.eliminate(field, _read("A", A), is_sorted=True)
    return wrap(type(A), reduced)


def rank(A: galois.FieldArray) -> int:
    """
    Returns the rank of a matrix, as `np.linalg.matrix_rank(A)` does.

    Examples:
        >>> mc.linalg.rank(mc.ReedMullerCode(2, 5).G)
        16
    """
    field = _field_of(A=A)
    _check_axes("A", A, 2)
    _check_result("The reduced matrix", field, A.shape)
    return _linalg.rank(field, _read("A", A))


def null_space(A: galois.FieldArray) -> galois.FieldArray:
    """
    Returns a basis of the vectors `x` with `A @ x == 0`, as `A.null_space()` does. They are the rows of a matrix in
    reduced row echelon form.

    Examples:
        >>> mc.linalg.null_space(galois.GF(5)([[1, 1, 1]])).tolist()
        [[1, 0, 4], [0, 1, 4]]
    """
    field = _field_of(A=A)
    _check_axes("A", A, 2)
    rows, width = A.shape
    _check_result("The reduced matrix", field, A.shape)
    _check_result("The null space", field, (max(width - rows, 0), width))

    # With the pivots as far to the right as they go, each basis vector starts at its own free column.
    reduced, pivots = _linalg.eliminate(field, np.ascontiguousarray(_read("A", A)[:, ::-1]), is_sorted=True)
    pivots = pivots[pivots >= 0]
    free = _linalg.free_columns(pivots, width)[::-1]
    _check_result("The null space", field, (len(free), width))
    transposed = field.zeros(width, len(free))
    transposed[width - 1 - free, np.arange(len(free))] = field.one
    transposed[width - 1 - pivots] = field.negative(reduced[: len(pivots)].take(free, axis=1))
    return wrap(type(A), transposed.T)


def inv(A: galois.FieldArray) -> galois.FieldArray:
    """
    Returns the inverse of a square matrix, as `np.linalg.inv(A)` does.

    Raises:
        numpy.linalg.LinAlgError: If the matrix is not square, or is singular.

    Examples:
        >>> mc.linalg.inv(galois.GF(5)([[1, 2], [0, 3]])).tolist()
        [[1, 1], [0, 2]]
    """
    field = _field_of(A=A)
    _check_square(field, A)
    return wrap(type(A), _divide(field, _read("A", A), field.identity(len(A))))


def solve(A: galois.FieldArray, B: galois.FieldArray) -> galois.FieldArray:
    """
    Returns the vector or matrix `X` with `A @ X == B`, as `np.linalg.solve(A, B)` does.

    Raises:
        numpy.linalg.LinAlgError: If `A` is not square, is singular, or has not as many rows as `B`.

    Examples:
        >>> GF = galois.GF(5)
        >>> mc.linalg.solve(GF([[1, 2], [0, 3]]), GF([3, 3]))
        GF([1, 1], order=5)
    """
    field = _field_of(A=A, B=B)
    _check_square(field, A)
    _check_axes("B", B, 1, 2, error=np.linalg.LinAlgError)
    if len(B) != len(A):
        raise np.linalg.LinAlgError(f"Argument 'B' must have the {len(A)} rows of 'A', not the shape {B.shape}.")
    _check_result("The solution", field, B.shape)
    right = _read("B", B) if B.ndim == 2 else _read("B", B)[:, None]
    return wrap(type(A), _divide(field, _read("A", A), right).reshape(B.shape))


def _divide(field: Arithmetic, left: Array, right: Array) -> Array:
    """The inverse of the left matrix, times the right one."""
    size = len(left)
    reduced, pivots = _linalg.eliminate(field, np.hstack([left, right]), size, is_sorted=True)
    found = np.count_nonzero(pivots >= 0)
    if found < size:
        raise np.linalg.LinAlgError(
            f"Argument 'A' must be invertible, but it is singular, of rank {found} out of {size}."
        )
    return np.ascontiguousarray(reduced[:, size:])


def _field_of(**arrays: Any) -> Arithmetic:
    for name, array in arrays.items():
        if not isinstance(array, galois.FieldArray):
            raise TypeError(f"Argument '{name}' must be a galois FieldArray, not {type(array).__name__}.")
    first, *others = arrays.items()
    for name, array in others:
        check_same_field(name, type(array), type(first[1]))
    return arithmetic_of(type(first[1]))


def _read(name: str, array: galois.FieldArray) -> Array:
    return arithmetic_of(type(array)).array(as_elements(name, array, type(array)))


def _check_axes(name: str, array: Array, *allowed: int, error: type[Exception] = ValueError) -> None:
    if array.ndim not in allowed:
        rule = " or ".join(f"{axes}-D" for axes in allowed)
        raise error(f"Argument '{name}' must be {rule}, not of shape {array.shape}.")


def _check_square(field: Arithmetic, A: Array) -> None:
    if A.ndim != 2 or A.shape[0] != A.shape[1]:
        raise np.linalg.LinAlgError(f"Argument 'A' must be a square matrix, not of shape {A.shape}.")
    _check_result("The reduced matrix", field, A.shape)


def _check_result(what: str, field: Arithmetic, shape: tuple[int, ...]) -> None:
    check_size(what, math.prod(shape) * field.item_bytes, "Work on parts of the matrix")
