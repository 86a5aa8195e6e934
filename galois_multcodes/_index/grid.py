"""
The coordinates of a code, and the paper's information set among them.

A coordinate is derivative j at the point whose coordinates have the indices i. Give it the weight `side * |j| + |i|`.
The information set is the coordinates of weight at most the degree. Derivatives are listed by their order |j|, so at
each point it holds the first few of them.

Transforms keep one cube of points for each derivative. A coordinate's *slot* there is `j * num_points + point`.
"""

from __future__ import annotations

import math

import numpy as np

from .._base import Array, from_digits, frozen, lazy, show
from .._options import check_size
from .counting import graded_exponents

Nodes = tuple[int, ...] | None  # The elements along an axis. None stands for the whole field, in order.


class Grid:
    """The derivatives of order below `s` at the `side**m` points of a grid. Every table is built on first use."""

    def __init__(self, side: int, m: int, s: int) -> None:
        self.side, self.m, self.s = side, m, s
        check_size(
            "The parameters of this code", 64 * (m * (side.bit_length() + s.bit_length())), "Choose fewer variables"
        )
        self.num_points: int = side**m
        self.sigma = math.comb(m + s - 1, m)
        self.n = self.sigma * self.num_points

    @lazy
    def derivatives(self) -> Array:
        check_size("The table of derivatives", 8 * self.sigma * self.m)
        return frozen(graded_exponents(self.m, self.s - 1, self.s))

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

    @lazy
    def all_slots(self) -> Array:
        self.check_tables()
        return np.arange(self.n, dtype=np.uint32)

    @lazy
    def natural_slots(self) -> Array:
        """All the slots, point by point."""
        self.check_tables()
        return np.arange(self.n, dtype=np.uint32).reshape(self.sigma, -1).T.ravel()

    def slots_of(self, exponents: Array) -> Array:
        """Where the coefficient of each monomial is kept: exponent `side * j + i` in cube j at point i."""
        self.check_tables()
        orders, indices = np.divmod(exponents, self.side)
        return (self.derivative_numbers(orders) * self.num_points + from_digits(indices, self.side)).astype(np.uint32)
