"""Gaussian elimination, arranged so that nearly all of its work is matrix products."""

from __future__ import annotations

import numpy as np

from .._base import Array
from .field import Arithmetic
from .jit import kernel
from .scalar import Tables, axpy, inv, mul, neg

_PLAIN_PRODUCTS = 1 << 16  # Below this many, splitting a matrix costs more than it saves.


def eliminate(field: Arithmetic, matrix: Array, columns: int) -> tuple[Array, Array]:
    """
    Reduces the rows of a matrix, with pivots among its first `columns` columns.

    Returns the reduced matrix and each row's pivot column, which is 1 in that row and 0 in all others. Rows keep
    their places. A row that is left with only zeros in those columns has the pivot -1.
    """
    rows = len(matrix)
    if rows <= 2 or rows * matrix.size <= _PLAIN_PRODUCTS or not field.compiled:
        reduced, pivots = field.scalars(matrix), np.full(rows, -1, dtype=np.int64)
        field.call(_eliminate, reduced.reshape(-1), matrix.shape[1], columns, pivots)
        return reduced.astype(field.dtype, copy=False), pivots
    top, top_pivots = eliminate(field, matrix[: rows // 2], columns)
    bottom, bottom_pivots = eliminate(field, _cancel(field, matrix[rows // 2 :], top, top_pivots), columns)
    return np.vstack([_cancel(field, top, bottom, bottom_pivots), bottom]), np.concatenate([top_pivots, bottom_pivots])


def _cancel(field: Arithmetic, rows: Array, reduced: Array, pivots: Array) -> Array:
    return field.subtract(rows, field.matmul(rows[:, pivots[pivots >= 0]], reduced[pivots >= 0]))


@kernel
def _eliminate(F: Tables, matrix: Array, width: int, columns: int, pivots: Array) -> None:
    for row in range(len(pivots)):
        start, pivot = row * width, 0
        while pivot < columns and matrix[start + pivot] == 0:
            pivot += 1
        if pivot == columns:
            continue
        pivots[row] = pivot
        factor = inv(F, matrix[start + pivot])
        for i in range(start + pivot, start + width):
            matrix[i] = mul(F, factor, matrix[i])
        for other in range(len(pivots)):
            if other != row:
                at = other * width + pivot
                axpy(F, matrix, at, neg(F, matrix[at]), matrix, start + pivot, width - pivot)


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
        return self._field.matmul(b[:, self.pivots], self._inverse)

    def solve_and_check(self, b: Array) -> tuple[Array, Array]:
        """The result of `solve`, and which of its rows are solutions."""
        x = self.solve(b)
        return x, np.all(self._field.matmul(x, self._matrix) == b, axis=1)
