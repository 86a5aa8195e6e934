"""Gaussian elimination, arranged so that nearly all of its work is matrix products."""

from __future__ import annotations

import numpy as np

from .._base import Array, any_along, nonzero
from .._costs import FIELD_CALL
from .._progress import Progress
from .._threads import LONGEST_CALL
from . import bit_elimination
from .field import Arithmetic
from .lanes import moves
from .machine.jit import Kernel
from .machine.pointers import Elements, Int64s
from .products.four_russians import unpack
from .runs import rescale, shear
from .scalar import KernelField, inv, neg

_FEW_ROWS = 16  # Products with fewer rows are no faster than the steps on single rows.
_SPLIT_COST = 75 * FIELD_CALL  # The calls that halving a matrix takes. Less work than this is done row by row.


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
    matrix = field.array(matrix)
    columns = matrix.shape[1] if columns is None else columns
    with Progress("Eliminating", len(matrix)) as progress:
        if bit_elimination.applies(field, matrix):
            packed, pivots = bit_elimination.eliminate(matrix, columns, progress, clears_above=True)
            packed, pivots = _in_order(packed, pivots) if is_sorted else (packed, pivots)
            return unpack(packed.view(np.uint8), matrix.shape[1]), pivots
        if _is_small(field, matrix):
            reduced, pivots = _eliminate_by_rows(field, matrix, columns)
        else:
            rest, pivots = _eliminate_halves(field, moves.contiguous(matrix), columns, progress)
            reduced = field.zeros(*matrix.shape)
            moves.put(reduced, free_columns(pivots, matrix.shape[1]), rest)
            reduced[np.flatnonzero(pivots >= 0), pivots[pivots >= 0]] = field.one
    return _in_order(reduced, pivots) if is_sorted else (reduced, pivots)


def _in_order(rows: Array, pivots: Array) -> tuple[Array, Array]:
    order = np.argsort(pivots.view(np.uint64), kind="stable")  # As an unsigned number, -1 comes last.
    return rows.take(order, axis=0), pivots[order]


def rank(field: Arithmetic, matrix: Array) -> int:
    matrix = field.array(matrix)
    with Progress("Eliminating", len(matrix)) as progress:
        if bit_elimination.applies(field, matrix):
            _, pivots = bit_elimination.eliminate(matrix, matrix.shape[1], progress, clears_above=False)
        else:
            _, pivots = _eliminate_halves(field, moves.contiguous(matrix), matrix.shape[1], progress)
    return int(np.count_nonzero(pivots >= 0))


def _is_small(field: Arithmetic, matrix: Array) -> bool:
    rows, width = matrix.shape
    cost = min(rows, width) * rows * (width + field.vector_lanes) * field.costs.run
    return rows <= 2 or cost <= (LONGEST_CALL if rows <= _FEW_ROWS else _SPLIT_COST)


def free_columns(pivots: Array, width: int) -> Array:
    is_free = np.ones(width, dtype=bool)
    is_free[pivots[pivots >= 0]] = False
    return np.flatnonzero(is_free)


def _eliminate_halves(field: Arithmetic, matrix: Array, columns: int, progress: Progress) -> tuple[Array, Array]:
    """As `eliminate`, but it leaves the pivot columns out of the result. They are known, and need no work."""
    rows, width = matrix.shape
    if columns == 0 or _is_small(field, matrix):
        reduced, pivots = _eliminate_by_rows(field, matrix, columns)
        progress.advance(rows)
        return moves.take(reduced, free_columns(pivots, width)), pivots

    top, top_pivots = _eliminate_halves(field, matrix[: rows // 2], columns, progress)
    free = free_columns(top_pivots, width)
    bottom = _cancel(field, matrix[rows // 2 :], top, top_pivots)
    bottom, bottom_pivots = _eliminate_halves(field, bottom, columns - (width - len(free)), progress)
    top = _cancel(field, top, bottom, bottom_pivots)
    bottom_pivots[bottom_pivots >= 0] = free[bottom_pivots[bottom_pivots >= 0]]
    return np.concatenate([top, bottom]), np.concatenate([top_pivots, bottom_pivots])


def _cancel(field: Arithmetic, rows: Array, reduced: Array, pivots: Array) -> Array:
    """Subtracts the multiples of the reduced rows that clear their pivot columns, and leaves those columns out."""
    with_pivot = np.flatnonzero(pivots >= 0)
    if not len(with_pivot):
        return rows
    with_pivot = with_pivot[np.argsort(pivots[with_pivot])]  # In that order, the pivot columns are mostly one run.
    multiples = field.matmul(moves.take(rows, pivots[with_pivot]), reduced[with_pivot])
    return field.subtract(moves.take(rows, free_columns(pivots, rows.shape[1])), moves.contiguous(multiples))


def _eliminate_by_rows(field: Arithmetic, matrix: Array, columns: int) -> tuple[Array, Array]:
    rows, width = matrix.shape
    reduced = np.array(matrix, order="C")
    pivots = np.full(rows, -1, dtype=np.int64)
    steps = min(rows, columns)
    if not steps:
        return reduced, pivots
    if _eliminate.should_run(field, steps * (6 * FIELD_CALL + matrix.size * field.costs.twin)):
        _eliminate(field, reduced, rows, width, columns, pivots)
        return reduced, pivots
    for row in range(rows):
        for pivot in np.flatnonzero(nonzero(reduced[row, :columns]))[:1]:
            unit = field.multiply(reduced[row], field.reciprocal(reduced[row, pivot]))
            reduced[...] = field.subtract(reduced, field.multiply(reduced[:, pivot, None], unit))
            reduced[row] = unit
            pivots[row] = pivot
    return reduced, pivots


@Kernel
def _eliminate(F: KernelField, matrix: Elements, rows: int, width: int, columns: int, pivots: Int64s) -> None:
    for i in range(rows):
        row = matrix + i * width
        pivot = 0
        while pivot < columns and not row[pivot]:
            pivot += 1
        if pivot == columns:
            continue
        pivots[i] = pivot
        if row[pivot] != 1:
            rescale(F, row, width, inv(F, row[pivot]))
        for j in range(rows):
            other = matrix + j * width
            if j != i and other[pivot]:
                shear(F, other, row, width, neg(F, other[pivot]))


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
