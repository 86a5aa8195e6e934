"""
Linear algebra on galois's field arrays, over any finite field.

Where galois has a counterpart, a function gives its results, in its dtype, and raises its exceptions. A *stack* is an
array with a matrix in its last two axes, and stacks broadcast as in NumPy 2. No function changes its arguments.
"""

from __future__ import annotations

import math
from typing import Any, Literal

import galois
import numpy as np
import numpy.typing as npt

from ._arithmetic import linalg as elimination
from ._arithmetic.bit_elimination import small_ranks
from ._arithmetic.field import Arithmetic
from ._arithmetic.products.stacks import multiply_stacks
from ._base import Array, check_integer, nonzero
from ._codes.checks import check_choice
from ._field_arrays.matrices import (
    ADVICE,
    check_axes,
    check_entries,
    check_sides,
    check_square,
    common_field,
    common_stack,
    product_dtype,
    read,
    read_stack,
    write,
)
from ._options import check_size

__all__ = ["det", "inv", "matmul", "null_space", "pivots", "rank", "row_reduce", "solve", "solve_any"]


def __dir__() -> list[str]:
    return list(__all__)


def matmul(A: galois.FieldArray, B: galois.FieldArray) -> galois.FieldArray:
    """
    Returns `A @ B`, for vectors, matrices or stacks over one field.

    Examples:
        >>> code = mc.ReedMullerCode(1, 3)
        >>> mc.linalg.matmul(code.field([1, 0, 1, 1]), code.G)
        GF([1, 0, 1, 1, 0, 0, 1, 0], order=2)
    """
    field = common_field(A=A, B=B)
    check_axes("A", A, 1, None)
    check_axes("B", B, 1, None)
    if A.shape[-1] != B.shape[-min(B.ndim, 2)]:
        raise ValueError(
            f"The rows of argument 'A' must be as long as the columns of 'B', but the shapes are {A.shape} and "
            f"{B.shape}."
        )
    stack = common_stack(A, B)
    shape = stack + A.shape[-2:-1] + (B.shape[-1:] if B.ndim > 1 else ())
    dtype = product_dtype(A, B, field)
    check_entries("The product", field, shape, dtype)
    if stack:  # A stack may have to be copied, even if it is a view that only repeats one matrix.
        check_entries("The stack", field, (max(A.size, B.size),))
    product = multiply_stacks(field, np.atleast_2d(read("A", A, field)), _as_columns(read("B", B, field)), stack)
    return write(A, product.reshape(shape), dtype)


def row_reduce(
    A: galois.FieldArray, ncols: int | None = None, eye: Literal["left", "right"] = "left"
) -> galois.FieldArray:
    """
    Returns the reduced row echelon form of a matrix, as `A.row_reduce()` does, or of each in a stack.

    Arguments:
        A: A matrix or a stack.
        ncols: How many columns may hold pivots. The default is all. The other columns undergo the same row operations,
            and equal galois's wherever they do not depend on the choice of those operations.
        eye: `"right"` works from the last row and column, so that the identity stands at the bottom right.

    Examples:
        >>> A = galois.GF(5)([[0, 2, 4], [1, 1, 1], [1, 3, 0]])
        >>> mc.linalg.row_reduce(A).tolist()
        [[1, 0, 4], [0, 1, 2], [0, 0, 0]]
        >>> mc.linalg.row_reduce(A, eye="right").tolist()
        [[0, 0, 0], [2, 1, 0], [4, 0, 1]]
    """
    field = common_field(A=A)
    check_axes("A", A, 2, None)
    check_choice("eye", eye, "left", "right")
    width = A.shape[-1]
    ncols = width if ncols is None else check_integer("ncols", ncols, 0, width, ", which is the number of columns")
    step = 1 if eye == "left" else -1
    stack = read_stack(A, field)[:, ::step, ::step]
    reduced = elimination.eliminate_each(field, stack, ncols, is_sorted=True).matrices
    return write(A, reduced[:, ::step, ::step].reshape(A.shape))


def rank(A: galois.FieldArray) -> Any:
    """
    Returns the rank of a matrix as an `int`, as `np.linalg.matrix_rank(A)` does, or an array of integers for a stack.

    Examples:
        >>> mc.linalg.rank(mc.ReedMullerCode(2, 5).G)
        16
        >>> mc.linalg.rank(galois.GF2([[[1, 1], [1, 1]], [[1, 1], [0, 1]]]))
        array([1, 2])
    """
    if type(A) is galois.GF2:  # Searches ask for very many small ranks, and the usual checks take longer than one.
        check_size("The reduced matrix", A.size, ADVICE)
        if (ranks := small_ranks(np.ndarray.view(A, np.ndarray))) is not None:
            return ranks if ranks.ndim else int(ranks)
    field = common_field(A=A)
    check_axes("A", A, 2, None)
    has_pivot = elimination.pivots_of_each(field, read_stack(A, field)) >= 0
    if A.ndim == 2:
        return int(np.count_nonzero(has_pivot))
    return np.count_nonzero(has_pivot, axis=1).reshape(A.shape[:-2])


def pivots(A: galois.FieldArray) -> npt.NDArray[np.int64]:
    """
    Returns the pivot columns of one matrix, in ascending order. They are those that the columns before do not span.

    Examples:
        >>> mc.linalg.pivots(galois.GF(5)([[1, 2, 0], [2, 4, 1]])).tolist()
        [0, 2]
    """
    field = common_field(A=A)
    check_axes("A", A, 2, 2)
    found = elimination.pivots_of_each(field, read_stack(A, field))
    return np.sort(found[found >= 0])


def null_space(A: galois.FieldArray) -> galois.FieldArray:
    """
    Returns a basis of the vectors `x` with `A @ x == 0`, as `A.null_space()` does. They are the rows of a matrix in
    reduced row echelon form.

    Examples:
        >>> mc.linalg.null_space(galois.GF(5)([[1, 1, 1]])).tolist()
        [[1, 0, 4], [0, 1, 4]]
    """
    field = common_field(A=A)
    check_axes("A", A, 2, 2)
    rows, width = A.shape
    check_entries("The null space", field, (max(width - rows, 0), width), A.dtype)

    # With the pivots as far to the right as they go, each basis vector starts at its own free column.
    mirrored = np.ascontiguousarray(read_stack(A, field)[0, :, ::-1])
    reduced, found = elimination.eliminate(field, mirrored, is_sorted=True)
    found = found[found >= 0]
    free = elimination.free_columns(found, width)[::-1]
    check_entries("The null space", field, (len(free), width), A.dtype)
    transposed = field.zeros(width, len(free))
    transposed[width - 1 - free, np.arange(len(free))] = field.one
    transposed[width - 1 - found] = field.negative(reduced[: len(found)].take(free, axis=1))
    return write(A, transposed.T)


def det(A: galois.FieldArray) -> galois.FieldArray:
    """
    Returns the determinant of a square matrix, as `np.linalg.det(A)` does, or of each in a stack.

    Raises:
        numpy.linalg.LinAlgError: If the matrices are not square.

    Examples:
        >>> mc.linalg.det(galois.GF(5)([[1, 2], [3, 4]]))
        GF(3, order=5)
    """
    field = common_field(A=A)
    check_square(A)
    check_entries("The determinants", field, A.shape[:-2], A.dtype)
    return write(A, elimination.determinants(field, read_stack(A, field)).reshape(A.shape[:-2]))


def inv(A: galois.FieldArray) -> galois.FieldArray:
    """
    Returns the inverse of a square matrix, as `np.linalg.inv(A)` does, or of each in a stack.

    Raises:
        numpy.linalg.LinAlgError: If the matrices are not square, or one is singular.

    Examples:
        >>> mc.linalg.inv(galois.GF(5)([[1, 2], [0, 3]])).tolist()
        [[1, 1], [0, 2]]
    """
    field = common_field(A=A)
    check_square(A)
    check_entries("The inverse", field, A.shape)
    return write(A, _divide(field, read("A", A, field), field.identity(A.shape[-1]), A.shape[:-2]))


def solve(A: galois.FieldArray, B: galois.FieldArray) -> galois.FieldArray:
    """
    Returns the `X` with `A @ X == B`, as `np.linalg.solve(A, B)` does. Either argument may be a stack.

    `B` is a vector only if it has one axis. So give a stack of vectors as `B[..., None]`.

    Raises:
        numpy.linalg.LinAlgError: If `A` is not square, is singular, or has not as many rows as `B`.

    Examples:
        >>> GF = galois.GF(5)
        >>> mc.linalg.solve(GF([[1, 2], [0, 3]]), GF([3, 3]))
        GF([1, 1], order=5)
    """
    field = common_field(A=A, B=B)
    check_square(A)
    check_sides(A, B, None)
    stack = common_stack(A, B)
    shape = stack + B.shape[-2:]
    check_entries("The reduced matrix", field, A.shape)
    check_entries("The solution", field, shape)
    left, right = read("A", A, field), _as_columns(read("B", B, field))
    if stack == A.shape[:-2]:
        solution = _divide(field, left, right, stack)
    else:  # A matrix serves several sides, and is reduced only once.
        inverses = _divide(field, left, field.identity(A.shape[-1]), A.shape[:-2])
        solution = multiply_stacks(field, inverses, right, stack)
    return write(A, solution.reshape(shape), product_dtype(A, B, field))


def solve_any(A: galois.FieldArray, B: galois.FieldArray) -> galois.FieldArray:
    """
    Returns a vector or matrix `X` with `A @ X == B`, for one matrix `A` of any shape and rank.

    It is the one solution that is zero outside the :func:`pivots` of `A`. The others differ from it by vectors of the
    :func:`null_space`.

    Raises:
        numpy.linalg.LinAlgError: If there is no solution, or `A` has not as many rows as `B`.

    Examples:
        >>> GF = galois.GF(5)
        >>> mc.linalg.solve_any(GF([[1, 2, 0], [2, 4, 1]]), GF([3, 2]))
        GF([3, 0, 1], order=5)
    """
    field = common_field(A=A, B=B)
    check_axes("A", A, 2, 2, np.linalg.LinAlgError)
    check_sides(A, B, 2)
    unknowns = A.shape[1]
    shape = (unknowns, *B.shape[1:])
    dtype = product_dtype(A, B, field)
    check_entries("The reduced matrix", field, (A.size + B.size,))
    check_entries("The solution", field, shape, dtype)

    system = np.hstack([read("A", A, field), _as_columns(read("B", B, field))])
    reduced, found = elimination.eliminate(field, system, unknowns)
    sides = reduced[:, unknowns:]
    unsolved = np.flatnonzero(nonzero(sides[found < 0]).any(axis=0))
    if len(unsolved):
        which = "it" if B.ndim == 1 else f"its column {unsolved[0]}"
        raise np.linalg.LinAlgError(
            f"Argument 'B' must lie in the span of the columns of 'A', but {which} does not, so there is no solution."
        )
    solution = field.zeros(unknowns, sides.shape[1])
    solution[found[found >= 0]] = sides[found >= 0]
    return write(A, solution.reshape(shape), dtype)


def _as_columns(array: Array) -> Array:
    return array[:, None] if array.ndim == 1 else array


def _divide(field: Arithmetic, left: Array, right: Array, stack: tuple[int, ...]) -> Array:
    """The inverse of each left matrix, times the right one. The right ones broadcast to the left ones' `stack`."""
    size, sides = right.shape[-2:]
    systems = np.empty((*stack, size, size + sides), dtype=field.dtype)
    systems[..., :size] = left
    systems[..., size:] = right
    systems = systems.reshape(math.prod(stack), size, size + sides)
    reduced, found, _ = elimination.eliminate_each(field, systems, size, is_sorted=True)
    if (found < 0).any():
        ranks = np.count_nonzero(found >= 0, axis=1)
        first = int(np.argmax(ranks < size))
        which = f"A[{', '.join(map(str, np.unravel_index(first, stack)))}]" if stack else "it"
        raise np.linalg.LinAlgError(
            f"Argument 'A' must be invertible, but {which} is singular, of rank {ranks[first]} out of {size}."
        )
    return reduced[:, :, size:].reshape(*stack, size, sides)
