"""Where each coordinate stands in a word."""

from __future__ import annotations

import numpy as np

from .._base import Array, frozen, lazy
from .._options import check_size
from .monomial_set import MonomialSet
from .ranking import Ranking

POINTS, MESSAGE_FIRST = NAMES = ("points", "message-first")


class Layout:
    """One of the named orders, or a checked permutation of shape (num_points, sigma)."""

    def __init__(self, grid: MonomialSet, order: str | Array) -> None:
        self._grid = grid
        self.order = order
        self.name = order if isinstance(order, str) else None

    @lazy
    def slots(self) -> Array:
        """The slot of each position."""
        if self.name:
            return self._grid.natural_slots if self.name == POINTS else self._grid.message_first_slots
        slots = np.empty(self._grid.n, dtype=np.uint32)
        slots[self.positions.ravel()] = self._grid.natural_slots
        return slots

    @lazy
    def positions(self) -> Array:
        if not isinstance(self.order, str):
            return self.order
        grid = self._grid
        check_size("The table of positions", 8 * grid.n)
        positions = np.empty(grid.n, dtype=np.int64)
        positions[self.slots] = np.arange(grid.n)
        return frozen(positions.reshape(grid.sigma, -1).T.copy())

    @lazy
    def ranking(self) -> Ranking:
        return Ranking(self._grid)

    def positions_of(self, points: Array) -> Array:
        """`positions[points]`, without that table."""
        if self.name == POINTS:
            return points[:, None] * self._grid.sigma + np.arange(self._grid.sigma)
        return self.ranking.message_first_positions(points) if self.name else self.positions[points]

    def shortened(self, positions: Array, cut: int) -> Array:
        """Where they stand in a word that leaves out the first information symbols. Those get a negative number."""
        if cut == 0 or self.name == MESSAGE_FIRST:
            return np.maximum(positions - cut, -1)
        gone = np.sort(self.information_set[:cut])
        before = np.searchsorted(gone, positions)
        return np.where(gone[np.minimum(before, cut - 1)] == positions, -1, positions - before)

    @lazy
    def information_set(self) -> Array:
        grid = self._grid
        check_size("The information set", 8 * grid.k)
        if self.name == MESSAGE_FIRST:
            return frozen(np.arange(grid.k, dtype=np.int64))
        derivatives, points = np.divmod(grid.information_slots.astype(np.int64), grid.num_points)
        return frozen(points * grid.sigma + derivatives if self.name else self.positions[points, derivatives])

    @lazy
    def parity_slots(self) -> Array:
        """The slots outside the information set, in the order of their positions."""
        return self._grid.parity_slots if self.name else np.delete(self.slots, self.information_set)
