"""
Gaussian elimination, on one matrix or on a stack of them.

Small matrices are reduced row by row, all in one loop. A large one is halved until its parts are small, so that nearly
all of its work is matrix products. Every way gives the same result, even in the columns that are not reduced.
"""

from __future__ import annotations

import numpy as np

from .._base import Array, any_along, nonzero
from .._costs import FIELD_CALL
from .._progress import Progress
from .._threads import LONGEST_CALL
from . import bit_elimination, row_elimination
from .field import Arithmetic
from .lanes import moves
from .row_elimination import Reduction

_FEW_ROWS = 16  # Products with fewer rows are no faster than the steps on single rows.
_SPLIT_COST = 75 * FIELD_CALL  # The calls that halving a matrix takes. Less work than this is done row by row.
_WINDOW_ROWS = 64  # With more rows, the products of halving are efficient, and a window would only add work.
_SPARE_COLUMNS = 16  # A random window with so many more columns than rows lacks a pivot with a chance below q^-16.


def eliminate(
    field: Arithmetic, matrix: Array, columns: int | None = None, *, is_sorted: bool = False
) -> tuple[Array, Array]:
    """
    Reduces the rows of a matrix, with pivots among its first `columns` columns.

    Returns the reduced matrix and each row's pivot column, which is 1 in that row and 0 in all others. Rows keep
    their places. A row that depends on those above it is left with only zeros in those columns, and has the pivot -1.
    The pivots are the first columns that are independent. With `is_sorted`, the rows come in the order of their
    pivots instead, and those with none come last.
    """
    stack = field.array(matrix)[None]
    reduced, pivots, _ = eliminate_each(field, stack, stack.shape[2] if columns is None else columns, is_sorted)
    return reduced[0], pivots[0]


def rank(field: Arithmetic, matrix: Array) -> int:
    return int(np.count_nonzero(pivots_of_each(field, field.array(matrix)[None]) >= 0))


def eliminate_each(field: Arithmetic, stack: Array, columns: int, is_sorted: bool = False) -> Reduction:
    """As `eliminate`, for a stack of the field's dtype and of shape (count, rows, width). It is not changed."""
    count, rows, width = stack.shape
    if bit_elimination.applies(field, stack):
        words, pivots = bit_elimination.eliminate(stack, columns, clears_above=True)
        if is_sorted:
            words, pivots = _in_order(pivots, words, pivots)
        return Reduction(bit_elimination.from_words(words, width), pivots, (pivots >= 0).view(np.uint8))

    if not count or _is_small(field, rows, width):
        result = row_elimination.eliminate_each(field, stack, columns)
    else:
        result = Reduction.blank(field, field.zeros(count, rows, width))
        with Progress("Eliminating", count * rows) as progress:
            for matrix, reduced, pivots, divisors in zip(stack, *result, strict=True):
                rest, pivots[:], divisors[:] = _eliminate_halves(field, moves.contiguous(matrix), columns, progress)
                moves.put(reduced, free_columns(pivots, width), rest)
                reduced[np.flatnonzero(pivots >= 0), pivots[pivots >= 0]] = field.one
    return Reduction(*_in_order(result.pivots, *result)) if is_sorted else result


def pivots_of_each(field: Arithmetic, stack: Array) -> Array:
    """Only the pivots of `eliminate_each` on all the columns, which take less work."""
    count, rows, width = stack.shape
    if bit_elimination.applies(field, stack):
        return bit_elimination.eliminate(stack, width, clears_above=False)[1]
    if not count or _is_small(field, rows, width):
        return row_elimination.eliminate_each(field, stack, width).pivots
    with Progress("Eliminating", count * rows) as progress:
        return np.array([_eliminate_halves(field, moves.contiguous(one), width, progress).pivots for one in stack])


def _in_order(pivots: Array, *arrays: Array) -> list[Array]:
    """Puts the rows of each matrix in the order of their pivots, in arrays of shape (count, rows, ...)."""
    order = np.argsort(pivots.view(np.uint64), axis=1, kind="stable")  # As an unsigned number, -1 comes last.
    each = np.arange(len(pivots))[:, None]
    return [array[each, order] for array in arrays]


def determinants(field: Arithmetic, stack: Array) -> Array:
    """
    Of a stack of square matrices.

    Adding a multiple of one row to another keeps the determinant, and an invertible matrix ends as a permutation
    matrix. So it is the product of the divisors, times the sign of the pivots' order.
    """
    count, size, _ = stack.shape
    if size == 0:
        return field.ones(count)
    _, pivots, factors = eliminate_each(field, stack, size)
    while factors.shape[1] > 1:
        half = factors.shape[1] // 2
        products = field.multiply(factors[:, :half], factors[:, half : 2 * half])
        factors = np.hstack([products, factors[:, 2 * half :]])
    unsigned = factors[:, 0]
    if field.p == 2:
        return unsigned
    inversions = sum(np.count_nonzero(pivots[:, :i] > pivots[:, i, None], axis=1) for i in range(size))
    return np.where(inversions % 2 == 1, field.negative(unsigned), unsigned)


def free_columns(pivots: Array, width: int) -> Array:
    is_free = np.ones(width, dtype=bool)
    is_free[pivots[pivots >= 0]] = False
    return np.flatnonzero(is_free)


def _is_small(field: Arithmetic, rows: int, width: int) -> bool:
    cost = min(rows, width) * rows * (width + field.vector_lanes) * field.costs.run
    return rows <= 2 or cost <= (LONGEST_CALL if rows <= _FEW_ROWS else _SPLIT_COST)


def _eliminate_halves(field: Arithmetic, matrix: Array, columns: int, progress: Progress) -> Reduction:
    """It leaves the pivot columns out of the reduced matrix. They are known, and need no work."""
    rows, width = matrix.shape
    if columns == 0 or _is_small(field, rows, width):
        reduced, pivots, divisors = row_elimination.eliminate_each(field, matrix[None], columns)
        progress.advance(rows)
        return Reduction(moves.take(reduced[0], free_columns(pivots[0], width)), pivots[0], divisors[0])

    if result := _eliminate_by_window(field, matrix, columns):
        progress.advance(rows)
        return result

    top, top_pivots, top_divisors = _eliminate_halves(field, matrix[: rows // 2], columns, progress)
    free = free_columns(top_pivots, width)
    bottom = _cancel(field, matrix[rows // 2 :], top, top_pivots)
    bottom, bottom_pivots, bottom_divisors = _eliminate_halves(field, bottom, columns - (width - len(free)), progress)
    top = _cancel(field, top, bottom, bottom_pivots)
    bottom_pivots[bottom_pivots >= 0] = free[bottom_pivots[bottom_pivots >= 0]]
    return Reduction(
        np.concatenate([top, bottom]),
        np.concatenate([top_pivots, bottom_pivots]),
        np.concatenate([top_divisors, bottom_divisors]),
    )


def _eliminate_by_window(field: Arithmetic, matrix: Array, columns: int) -> Reduction | None:
    """
    As `_eliminate_halves`, for a few long rows that all have their pivots in a *window* of the first columns.

    Reducing the window beside the identity gives the row operations as a matrix, and one product applies them.
    """
    rows, width = matrix.shape
    window = matrix[:, : min(rows + _SPARE_COLUMNS, columns)]
    length = window.shape[1]
    if rows > min(_WINDOW_ROWS, length) or width < 2 * (length + rows) or not nonzero(window).any(axis=1).all():
        return None
    (reduced,), (pivots,), (divisors,) = eliminate_each(field, np.hstack([window, field.identity(rows)])[None], length)
    if (pivots < 0).any():
        return None
    rest = field.matmul(reduced[:, length:], moves.take(matrix, free_columns(pivots, width)))
    return Reduction(moves.contiguous(rest), pivots, divisors)


def _cancel(field: Arithmetic, rows: Array, reduced: Array, pivots: Array) -> Array:
    """Subtracts the multiples of the reduced rows that clear their pivot columns, and leaves those columns out."""
    with_pivot = np.flatnonzero(pivots >= 0)
    if not len(with_pivot):
        return rows
    with_pivot = with_pivot[np.argsort(pivots[with_pivot])]  # In that order, the pivot columns are mostly one run.
    multiples = field.matmul(moves.take(rows, pivots[with_pivot]), reduced[with_pivot])
    return field.subtract(moves.take(rows, free_columns(pivots, rows.shape[1])), moves.contiguous(multiples))


class Solver:
    """Solves `x @ matrix == b` for many b after one elimination."""

    def __init__(self, field: Arithmetic, matrix: Array) -> None:
        self._field = field
        self._matrix = matrix
        rows, columns = matrix.shape
        reduced, pivots = eliminate(field, np.hstack([field.array(matrix), field.identity(rows)]), columns)
        self.pivots = pivots[pivots >= 0]
        self._inverse = reduced[pivots >= 0, columns:]
        self.null_space = reduced[pivots < 0, columns:]

    @property
    def is_unique(self) -> bool:
        return len(self.null_space) == 0

    def solve(self, b: Array) -> Array:
        """One solution for each row of b that has any."""
        return self.solve_at_pivots(b[:, self.pivots])

    def solve_at_pivots(self, b: Array) -> Array:
        return self._field.matmul(b, self._inverse)

    def solve_and_check(self, b: Array) -> tuple[Array, Array]:
        """The result of `solve`, and which of its rows are solutions."""
        x = self.solve(b)
        return x, ~any_along(self._field.matmul(x, self._matrix) != b)
