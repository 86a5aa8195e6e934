"""Gaussian elimination, arranged so that nearly all of its work is matrix products."""

from __future__ import annotations

import numpy as np

from .._base import Array, any_along
from .._progress import Progress
from . import plain
from .field import Arithmetic
from .machine.jit import Kernel
from .machine.simd import pointer
from .runs import shear
from .scalar import Tables, at, elements, inv, item_bytes, mul, neg

_PRODUCTS_AT_ONCE = 1 << 18  # Below this many, splitting a matrix costs more than it saves.


def eliminate(field: Arithmetic, matrix: Array, columns: int | None = None) -> tuple[Array, Array]:
    """
    Reduces the rows of a matrix, with pivots among its first `columns` columns.

    Returns the reduced matrix and each row's pivot column, which is 1 in that row and 0 in all others. Rows keep
    their places. A row that is left with only zeros in those columns has the pivot -1. The pivots are the first
    columns that are independent.
    """
    with Progress("Eliminating", len(matrix)) as progress:
        return _eliminate_halves(field, matrix, matrix.shape[1] if columns is None else columns, progress)


def _eliminate_halves(field: Arithmetic, matrix: Array, columns: int, progress: Progress) -> tuple[Array, Array]:
    rows = len(matrix)
    if rows <= 2 or rows * matrix.size <= _PRODUCTS_AT_ONCE:
        reduced, pivots = np.array(matrix, dtype=field.dtype, order="C"), np.full(rows, -1, dtype=np.int64)
        if _eliminate.pays(field, 5e-5 * rows + plain.seconds(field, rows * matrix.size)):
            _eliminate(field, reduced, *matrix.shape, columns, pivots)
        else:
            _eliminate_plainly(field, reduced, columns, pivots)
        progress.advance(rows)
        return reduced, pivots
    top, upper = _eliminate_halves(field, matrix[: rows // 2], columns, progress)
    bottom, lower = _eliminate_halves(field, _cancel(field, matrix[rows // 2 :], top, upper), columns, progress)
    return np.vstack([_cancel(field, top, bottom, lower), bottom]), np.concatenate([upper, lower])


def _cancel(field: Arithmetic, rows: Array, reduced: Array, pivots: Array) -> Array:
    return field.subtract(rows, field.matmul(rows[:, pivots[pivots >= 0]], reduced[pivots >= 0]))


def _eliminate_plainly(field: Arithmetic, matrix: Array, columns: int, pivots: Array) -> None:
    for row in range(len(matrix)):
        for pivot in np.flatnonzero(matrix[row, :columns])[:1]:
            unit = field.multiply(matrix[row], field.reciprocal(matrix[row, pivot]))
            matrix[...] = field.subtract(matrix, field.multiply(matrix[:, pivot, None], unit))
            matrix[row], pivots[row] = unit, pivot


@Kernel
def _eliminate(F: Tables, matrix: int, rows: int, width: int, columns: int, pivots: int) -> None:
    item = item_bytes(F)
    for row in range(rows):
        start, pivot = row * width, 0
        while pivot < columns and at(F, matrix, start + pivot) == 0:
            pivot += 1
        if pivot == columns:
            continue
        pointer(pivots, np.int64)[row] = pivot
        factor = inv(F, at(F, matrix, start + pivot))
        for i in range(start + pivot, start + width if factor != 1 else 0):
            elements(F, matrix)[i] = mul(F, at(F, matrix, i), factor)
        for other in range(rows):
            factor = neg(F, at(F, matrix, other * width + pivot))
            if other != row and factor:
                shear(F, matrix + other * width * item, matrix + start * item, width, factor)


class Solver:
    """Solves `x @ matrix == b` for many b after one elimination."""

    def __init__(self, field: Arithmetic, matrix: Array) -> None:
        self._field, self._matrix = field, matrix
        rows, columns = matrix.shape
        reduced, pivots = eliminate(field, np.hstack([matrix, np.eye(rows, dtype=field.dtype)]), columns)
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
