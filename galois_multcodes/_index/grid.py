"""
The coordinates of a code: its points, and the derivatives at each.

A point is a tuple of m indices below `side`, and is numbered with the first index changing fastest. Derivatives are
numbered by their total order. There are two numberings of the coordinates:

- The *natural position* `point * sigma + derivative` keeps the entries of a point together.
- The *slot* `derivative * num_points + point` keeps one *sheet* of points for each derivative, as transforms do.

Derivative j at the point with the indices i also stands for the monomial with the exponents `side * j + i`.
"""

from __future__ import annotations

import numpy as np

from .._base import Array, digits, from_digits, frozen, lazy, show
from .._options import check_size
from .counting import binomial, graded_exponents, power

Nodes = tuple[int, ...] | None  # The elements along an axis. None stands for the whole field, in order.


class Grid:
    """
    The derivatives of order below `s` at the `side**m` points of a grid. Every table is built on first use.

    Attributes:
        sigma: The number of derivatives at a point.
        n: The number of coordinates.
    """

    def __init__(self, side: int, m: int, s: int) -> None:
        self.side = side
        self.m = m
        self.s = s
        self.sigma = binomial(m + s - 1, m)
        self.num_points = power(side, m)
        self.n = self.sigma * self.num_points

    @property
    def largest_degree(self) -> int:
        """Of a Reed-Muller code on this grid, or with derivatives of a multiplicity code."""
        return self.m * (self.side - 1) if self.s == 1 else self.s * self.side - 1

    @lazy
    def derivatives(self) -> Array:
        """The orders of the derivatives at a point, of shape (sigma, m)."""
        check_size("The table of derivatives", 8 * self.sigma * self.m)
        return frozen(graded_exponents(self.m, self.s - 1, self.s))

    def derivative_numbers(self, orders: Array) -> Array:
        """Where each tuple of an array of shape (..., m) stands in `derivatives`."""
        keys = from_digits(self.derivatives, self.s)
        order = np.argsort(keys)
        return order[np.searchsorted(keys, from_digits(orders, self.s), sorter=order)]

    @lazy
    def chains(self) -> list[list[Array]]:
        """
        For each axis, its *chains*: the runs of sheets whose derivatives differ along that axis alone.

        Chains of one length are the rows of one matrix of derivative numbers, and the shortest come first.
        """
        if self.m == 1:
            return [[np.arange(self.s, dtype=np.int64)[None]]]
        return [self._chains_along(axis) for axis in range(self.m)]

    def _chains_along(self, axis: int) -> list[Array]:
        starts = self.derivatives[self.derivatives[:, axis] == 0]
        lengths = self.s - starts.sum(axis=1)
        chains = []
        for length in np.unique(lengths):
            orders = starts[lengths == length, None].repeat(length, axis=1)
            orders[:, :, axis] = np.arange(length)
            chains.append(self.derivative_numbers(orders).astype(np.int64, copy=False))
        return chains

    def index_sums(self, axes: int) -> Array:
        """The sum of the indices of each point of a grid with only so many axes, of shape (side**axes,)."""
        sums = np.zeros(1, dtype=np.int64)
        for _ in range(axes):
            sums = (np.arange(self.side)[:, None] + sums).ravel()
        return sums

    def check_tables(self) -> None:
        """Refuses a code that is too long for a table of its coordinates."""
        advice = "Choose a shorter code, or use what needs no whole word (the parameters and local decoding)"
        check_size(f"The table of this code's {show(self.n)} coordinates", 4 * self.n, advice)
        if self.n >= 2**32:
            raise ValueError(f"Whole words must have fewer than 2^32 symbols, not {show(self.n)}.")

    @lazy
    def all_slots(self) -> Array:
        """All the slots, sheet by sheet."""
        self.check_tables()
        return np.arange(self.n, dtype=np.uint32)

    @lazy
    def natural_slots(self) -> Array:
        """All the slots, point by point."""
        self.check_tables()
        return np.arange(self.n, dtype=np.uint32).reshape(self.sigma, -1).T.ravel()

    def coordinates_of(self, exponents: Array) -> tuple[Array, Array]:
        """The points and the derivative numbers that stand for the monomials of an array of shape (..., m)."""
        orders, indices = np.divmod(exponents, self.side)
        return from_digits(indices, self.side), self.derivative_numbers(orders)

    def slots_of(self, exponents: Array) -> Array:
        """The slots that stand for the monomials of an array of shape (..., m)."""
        self.check_tables()
        points, derivatives = self.coordinates_of(exponents)
        return (derivatives * self.num_points + points).astype(np.uint32)

    def exponents_at(self, slots: Array) -> Array:
        """The inverse of `slots_of`."""
        derivatives, points = np.divmod(slots.astype(np.int64), self.num_points)
        return self.side * self.derivatives[derivatives] + digits(points, self.side, self.m)
