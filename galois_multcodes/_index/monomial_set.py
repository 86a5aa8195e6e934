"""The monomials that span a code."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from .._base import Array, digits, lazy
from .._options import check_size
from .counting import graded_exponents, reed_muller_dimension
from .grid import Grid

_CHUNK = 1 << 20


class MonomialSet:
    """The monomials of total degree at most `degree`."""

    def __init__(self, grid: Grid, degree: int) -> None:
        self.grid, self.degree = grid, degree
        side, m, s = grid.side, grid.m, grid.s
        self.k = math.comb(m + degree, m) if degree < s * side else reed_muller_dimension(degree, m, side)

    def __getattr__(self, name: str) -> Any:
        return getattr(self.grid, name)

    @property
    def distance(self) -> int:
        """In points: exact for one variable and for Reed-Muller codes, and Schwartz and Zippel's bound otherwise."""
        q, m = self.side, self.m
        if self.degree < self.s * q:
            return self.num_points - self.degree * q ** (m - 1) // self.s
        a, b = divmod(self.degree, q - 1)
        return (q - b) * q ** (m - a) // q

    def is_binary(self, q: int) -> bool:
        """Whether it is a binary Reed-Muller code, over a field of this order."""
        return q == self.side == 2 and self.s == 1

    def exponents(self) -> Array:
        check_size("The table of monomials", 8 * self.k * self.m)
        return graded_exponents(self.m, self.degree, self.s * self.side - 1)

    def _slots_by_point(self) -> Iterator[tuple[Array, Array]]:
        """The slots of a run of points, of shape (points, sigma), and which of them are in the information set."""
        low = max(a for a in range(self.m + 1) if a <= 1 or self.side**a * self.sigma <= _CHUNK)
        weights = digits(np.arange(self.side**low), self.side, low).sum(axis=1)
        weights = weights[:, None] + self.side * self.derivatives.sum(axis=1)
        slots = (np.arange(len(weights))[:, None] + np.arange(self.sigma) * self.num_points).astype(np.uint32)
        highs = digits(np.arange(self.side ** (self.m - low)), self.side, self.m - low).sum(axis=1)
        for run, high in enumerate(highs):
            yield slots + np.uint32(run * len(slots)), weights <= self.degree - high

    @lazy
    def message_first_slots(self) -> Array:
        """The slots of the information set and then the others, each in natural order."""
        self.check_tables()
        table = np.empty(self.n, dtype=np.uint32)
        ends = [0, self.k]
        for slots, inside in self._slots_by_point():
            for part, chosen in enumerate([slots[inside], slots[~inside]]):
                table[ends[part] : ends[part] + len(chosen)] = chosen
                ends[part] += len(chosen)
        return table

    @property
    def information_slots(self) -> Array:
        return self.message_first_slots[: self.k]

    @property
    def parity_slots(self) -> Array:
        return self.message_first_slots[self.k :]

    @lazy
    def monomial_slots(self) -> Array:
        self.check_tables()
        return self.slots_of(self.exponents())


TotalDegree = MonomialSet
