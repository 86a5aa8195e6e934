"""Finds single coordinates of a code by counting, with no table of them all."""

from __future__ import annotations

import numpy as np

from .._base import Array, digits, show
from .._options import check_size
from .monomial_set import MonomialSet


class Ranking:
    """
    Converts between a coordinate and its rank in the information set.

    Fix the last indices of a point so that a weight of b is left to spend. Then `_sums[l][b + 1] - _sums[l][b]`
    information coordinates remain, over all derivatives and the first l indices. Only such differences are used, so
    the sums may wrap around.
    """

    def __init__(self, grid: MonomialSet) -> None:
        if grid.n >= 2**63:
            raise ValueError(
                f"Positions are 64-bit integers, so the code's length must be below 2^63, not {show(grid.n)}."
            )
        check_size("The table that counts the information set", 8 * grid.m * (grid.degree + 2))
        self._grid = grid
        budgets = np.arange(grid.degree + 1)
        counts = np.searchsorted(grid.side * grid.derivatives.sum(axis=1), budgets, side="right")
        self._sums = np.zeros((grid.m, grid.degree + 2), dtype=np.int64)
        for sums in self._sums:
            np.cumsum(counts, out=sums[1:])
            counts = sums[1:] - sums[np.maximum(budgets + 1 - grid.side, 0)]

    def message_first_positions(self, points: Array) -> Array:
        """Where the entries of these points stand in the message-first layout, of shape (points, sigma)."""
        grid = self._grid
        indices = digits(points, grid.side, grid.m)
        before, room = np.zeros(len(points), dtype=np.int64), np.full(len(points), grid.degree + 1)
        for axis in reversed(range(grid.m)):
            before += self._sums[axis][room]
            room = np.maximum(room - indices[:, axis], 0)
            before -= self._sums[axis][room]
        inside = self._sums[0][room] - self._sums[0][np.maximum(room - 1, 0)]
        outside = grid.k + points * grid.sigma - before - inside
        j = np.arange(grid.sigma)
        return j + np.where(j < inside[:, None], before[:, None], outside[:, None])

    def coordinate(self, rank: int) -> tuple[int, int]:
        """The point and the derivative that hold message symbol `rank`."""
        point, room = 0, self._grid.degree + 1
        for sums in self._sums[::-1]:
            before = sums[room : room + 1] - sums[room : max(room - self._grid.side, 0) : -1]
            index = int(np.searchsorted(before, rank, side="right")) - 1
            point, room, rank = point * self._grid.side + index, room - index, rank - int(before[index])
        return point, rank
