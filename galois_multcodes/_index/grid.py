"""
The coordinates of a code, and the paper's information set among them.

A coordinate is derivative j at the point whose coordinates have the indices i. Give it the weight `side * |j| + |i|`.
The information set is the coordinates of weight at most the degree. Derivatives are listed by their order |j|, so at
each point it holds the first few of them.

Transforms keep one cube of points for each derivative. A coordinate's *slot* there is `j * num_points + point`.
"""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from .._base import Array, digits, from_digits, frozen, lazy, show
from .._options import check_size
from .counting import graded_exponents, reed_muller_dimension

_CHUNK = 1 << 20


class Grid:
    """The derivatives of order below `s` at the `side**m` points of a grid. Every table is built on first use."""

    def __init__(self, side: int, m: int, s: int, degree: int) -> None:
        self.side, self.m, self.s, self.degree = side, m, s, degree
        check_size(
            "The parameters of this code", 64 * (m * (side.bit_length() + s.bit_length())), "Choose fewer variables"
        )
        self.num_points: int = side**m
        self.sigma = math.comb(m + s - 1, m)
        self.n = self.sigma * self.num_points
        self.k = math.comb(m + degree, m) if degree < s * side else reed_muller_dimension(degree, m, side)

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

    @lazy
    def derivatives(self) -> Array:
        check_size("The table of derivatives", 8 * self.sigma * self.m)
        return frozen(graded_exponents(self.m, self.s - 1, self.s))

    def monomials(self) -> Array:
        check_size("The table of monomials", 8 * self.k * self.m)
        return graded_exponents(self.m, self.degree, self.s * self.side - 1)

    def derivative_numbers(self, orders: Array) -> Array:
        """Where each tuple stands in `derivatives`."""
        keys = from_digits(self.derivatives, self.s)
        order = np.argsort(keys)
        return order[np.searchsorted(keys, from_digits(orders, self.s), sorter=order)]

    @lazy
    def chains(self) -> list[list[Array]]:
        """For each axis, the runs of cubes whose derivatives differ along it alone, a matrix for each length."""
        if self.m == 1:
            return [[np.arange(self.s)[None]]]
        room = self.s - self.derivatives.sum(axis=1)
        chains = []
        for axis, step in enumerate(np.eye(self.m, dtype=np.int64)):
            first = self.derivatives[:, axis] == 0
            chains.append(
                [
                    self.derivative_numbers(self.derivatives[first & (room == n), None] + np.outer(range(n), step))
                    for n in np.unique(room[first])
                ]
            )
        return chains

    def check_tables(self) -> None:
        """Refuses a code that is too long for a table of its coordinates."""
        advice = "Choose a shorter code, or use what needs no whole word (the parameters and local decoding)"
        check_size(f"The table of this code's {show(self.n)} coordinates", 4 * self.n, advice)
        if self.n >= 2**32:
            raise ValueError(f"Whole words must have fewer than 2^32 symbols, not {show(self.n)}.")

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
    def all_slots(self) -> Array:
        self.check_tables()
        return np.arange(self.n, dtype=np.uint32)

    @lazy
    def natural_slots(self) -> Array:
        """All the slots, point by point."""
        self.check_tables()
        return np.arange(self.n, dtype=np.uint32).reshape(self.sigma, -1).T.ravel()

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

    def slots_of(self, exponents: Array) -> Array:
        """Where the coefficient of each monomial is kept: exponent `side * j + i` in cube j at point i."""
        self.check_tables()
        orders, indices = np.divmod(exponents, self.side)
        return (self.derivative_numbers(orders) * self.num_points + from_digits(indices, self.side)).astype(np.uint32)

    @lazy
    def monomial_slots(self) -> Array:
        self.check_tables()
        return self.slots_of(self.monomials())
