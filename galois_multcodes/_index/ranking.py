"""Finds single coordinates of a code, with no table of them all. Local decoding of a huge code depends on that."""

from __future__ import annotations

import abc
import bisect
from collections.abc import Sequence

import numpy as np

from .._base import Array, digits, lazy, show
from .._options import check_size
from .monomial_set import InformationSet, TotalDegree


def ranking_of(monomials: InformationSet) -> Ranking:
    if monomials.grid.n >= 2**63:
        length = show(monomials.grid.n)
        raise ValueError(f"Positions are 64-bit integers, so the code's length must be below 2^63, not {length}.")
    return _ByCounting(monomials) if isinstance(monomials, TotalDegree) else _BySearch(monomials)


class Ranking(abc.ABC):
    """
    Converts between a coordinate and its *ordinal*, the number of the information coordinates before it, point by
    point.

    A subclass gives `coordinates` and `_ordinals`.
    """

    def __init__(self, monomials: InformationSet) -> None:
        self._monomials = monomials
        self._grid = monomials.grid

    @abc.abstractmethod
    def coordinates(self, ordinals: Array) -> tuple[Array, Array]:
        """The points and the derivative numbers that hold these message symbols. All three are 1-D."""

    @abc.abstractmethod
    def _ordinals(self, points: Array) -> tuple[Array, Array]:
        """For the entries of these points, of shape (points, sigma): their ordinals, and which are information."""

    def coordinate(self, ordinal: int) -> tuple[int, int]:
        """`coordinates` of one symbol."""
        points, derivatives = self.coordinates(np.array([ordinal], dtype=np.int64))
        return int(points[0]), int(derivatives[0])

    def message_first_positions(self, points: Array) -> Array:
        """Where the entries of these points stand in the message-first layout, of shape (points, sigma)."""
        ordinals, is_inside = self._ordinals(points)
        natural = points[:, None] * self._grid.sigma + np.arange(self._grid.sigma)
        return np.where(is_inside, ordinals, self._monomials.k + (natural - ordinals))


class _BySearch(Ranking):
    """For any set. It keeps the sorted natural positions of the information set."""

    def __init__(self, monomials: InformationSet) -> None:
        super().__init__(monomials)
        points, derivatives = monomials.information_coordinates()
        self._positions = np.sort(points * self._grid.sigma + derivatives)

    def coordinates(self, ordinals: Array) -> tuple[Array, Array]:
        return np.divmod(self._positions[ordinals], self._grid.sigma)

    def _ordinals(self, points: Array) -> tuple[Array, Array]:
        natural = points[:, None] * self._grid.sigma + np.arange(self._grid.sigma)
        ordinals = np.searchsorted(self._positions, natural)
        return ordinals, self._positions.take(ordinals, mode="clip") == natural


class _ByCounting(Ranking):
    """
    For a total degree, where the information set holds the first few derivatives of each point.

    Let c(l, b) count the pairs of a derivative and the first l indices of a point whose monomial has a degree of at
    most b. Then `_sums[l][r]` is the sum of c(l, b) over all b < r. The indices of a point are found from the last
    axis down, and the *room* is one more than what those found so far leave of the degree.
    """

    _monomials: TotalDegree

    def __init__(self, monomials: TotalDegree) -> None:
        super().__init__(monomials)
        grid, degree = monomials.grid, monomials.degree
        check_size("The table that counts the information set", 8 * grid.m * (degree + 2))
        largest_sum = (degree + 1) * grid.n // grid.side
        dtype = np.int64 if largest_sum < 2**63 else object
        self._sums = np.zeros((grid.m, degree + 2), dtype=dtype)

        budgets = np.arange(degree + 1)
        counts = np.searchsorted(grid.side * grid.derivatives.sum(axis=1), budgets, side="right")
        for sums in self._sums:
            sums[1:] = np.cumsum(counts.astype(dtype))
            counts = sums[1:] - sums[np.maximum(budgets + 1 - grid.side, 0)]

    def coordinates(self, ordinals: Array) -> tuple[Array, Array]:
        if len(ordinals) == 1:
            point, derivative = self.coordinate(int(ordinals[0]))
            return np.array([point], dtype=np.int64), np.array([derivative], dtype=np.int64)
        points = np.zeros(len(ordinals), dtype=np.int64)
        room = np.full(len(ordinals), self._monomials.degree + 1)
        for sums in self._sums[::-1]:  # An index i passes over `sums[room] - sums[room - i]` coordinates.
            level = sums[room] - ordinals
            room_left = np.searchsorted(sums, level)
            points = points * self._grid.side + (room - room_left)
            ordinals = sums[room_left] - level
            room = room_left
        return points, ordinals.astype(np.int64, copy=False)

    def coordinate(self, ordinal: int) -> tuple[int, int]:
        """The same steps on Python's integers, which for one symbol cost far less than NumPy's calls."""
        point = 0
        room = self._monomials.degree + 1
        for sums in self._plain_sums:
            level = sums[room] - ordinal
            room_left = bisect.bisect_left(sums, level)
            point = point * self._grid.side + (room - room_left)
            ordinal = sums[room_left] - level
            room = room_left
        return point, ordinal

    @lazy
    def _plain_sums(self) -> list[Sequence[int]]:
        """The rows of `_sums` from the last axis down, as sequences of Python's integers."""
        return [sums.data if sums.dtype == np.int64 else sums.tolist() for sums in self._sums[::-1]]

    def _ordinals(self, points: Array) -> tuple[Array, Array]:
        grid = self._grid
        indices = digits(points, grid.side, grid.m)
        before = np.zeros(len(points), dtype=self._sums.dtype)
        room = np.full(len(points), self._monomials.degree + 1)
        for axis in reversed(range(grid.m)):
            before += self._sums[axis][room]
            room = np.maximum(room - indices[:, axis], 0)
            before -= self._sums[axis][room]
        inside = (self._sums[0][room] - self._sums[0][np.maximum(room - 1, 0)])[:, None]
        derivatives = np.arange(grid.sigma)
        ordinals = before[:, None] + np.minimum(derivatives, inside)
        return ordinals.astype(np.int64, copy=False), derivatives < inside
