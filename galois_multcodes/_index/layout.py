"""Where each coordinate stands in a word."""

from __future__ import annotations

from collections.abc import Hashable

import numpy as np

from .._base import Array, fingerprint, frozen, lazy
from .._options import check_size
from .monomial_set import InformationSet
from .ranking import Ranking, ranking_of

POINTS = "points"  # Point by point, with the derivatives of each together.
MESSAGE_FIRST = "message-first"  # The information set and then the rest, each point by point.
NAMES = (POINTS, MESSAGE_FIRST)


def default_layout(systematic: bool) -> str:
    return MESSAGE_FIRST if systematic else POINTS


class Layout:
    """
    The order of a word's entries. Every table is built on first use.

    Attributes:
        order: One of `NAMES`, or a checked permutation that is shaped like `positions`.
        name: The name, or None for a permutation.
    """

    def __init__(self, information: InformationSet, order: str | Array) -> None:
        self._information = information
        self._grid = information.grid
        self.order = order
        self.name = order if isinstance(order, str) else None

    @lazy
    def slots(self) -> Array:
        """The slot of each position."""
        if self.name == POINTS:
            return self._grid.natural_slots
        if self.name == MESSAGE_FIRST:
            return self._information.message_first_slots
        slots = np.empty(self._grid.n, dtype=np.uint32)
        slots[self.positions.ravel()] = self._grid.natural_slots
        return slots

    @lazy
    def positions(self) -> Array:
        """The position of each derivative at each point, of shape (num_points, sigma)."""
        if not isinstance(self.order, str):
            return self.order
        grid = self._grid
        check_size("The table of positions", 8 * grid.n)
        by_slot = np.empty(grid.n, dtype=np.int64)
        by_slot[self.slots] = np.arange(grid.n)
        return frozen(by_slot.reshape(grid.sigma, -1).T.copy())

    @lazy
    def information_set(self) -> Array:
        """The positions of the information set, point by point."""
        grid, k = self._grid, self._information.k
        check_size("The information set", 8 * k)
        if self.name == MESSAGE_FIRST:
            return frozen(np.arange(k, dtype=np.int64))
        derivatives, points = np.divmod(self._information.information_slots.astype(np.int64), grid.num_points)
        if self.name == POINTS:
            return frozen(points * grid.sigma + derivatives)
        return frozen(self.positions[points, derivatives])

    @lazy
    def information_slots(self) -> Array:
        """The slots of `information_set`."""
        return self._information.information_slots

    @lazy
    def parity_slots(self) -> Array:
        """The slots outside the information set, in the order of their positions."""
        if self.name is None:
            return np.delete(self.slots, self.information_set)
        return self._information.parity_slots

    @lazy
    def ranking(self) -> Ranking:
        return ranking_of(self._information)

    def positions_of(self, points: Array) -> Array:
        """`positions[points]` for a 1-D array of points, without that table."""
        if self.name == POINTS:
            return points[:, None] * self._grid.sigma + np.arange(self._grid.sigma)
        if self.name == MESSAGE_FIRST:
            return self.ranking.message_first_positions(points)
        return self.positions[points]

    def shortened(self, positions: Array, cut: int) -> Array:
        """Where positions stand in a word that leaves out the first `cut` information symbols. Those get -1."""
        if cut == 0 or self.name == MESSAGE_FIRST:
            return np.maximum(positions - cut, -1)
        gone = np.sort(self.information_set[:cut])
        gone_before = np.searchsorted(gone, positions)
        is_gone = gone.take(gone_before, mode="clip") == positions
        return np.where(is_gone, -1, positions - gone_before)

    def key(self, systematic: bool) -> Hashable:
        """Equal for equal layouts of one code. A permutation that spells out a named layout counts as that name."""
        if self.name is not None:
            return self.name
        for name in (default_layout(systematic), *NAMES):
            if self.agrees_with(Layout(self._information, name)):
                return name
        return fingerprint(self.positions)

    def agrees_with(self, other: Layout) -> bool:
        """Whether a layout on an equal grid puts every coordinate at the same position."""
        return self.name == other.name == POINTS or np.array_equal(self.slots, other.slots)

    def shared(self) -> str | Array:
        """An `order` that gives another code on this grid the same positions."""
        return POINTS if self.name == POINTS else self.positions
