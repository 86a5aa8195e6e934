"""
The monomials that span a code.

If a set is closed under division, the coordinates that stand for its monomials (see `grid`) are an information set of
the code. For the monomials up to a total degree, that is the paper's information set.
"""

from __future__ import annotations

import abc
import functools
import math
from collections.abc import Iterator
from typing import Protocol

import numpy as np

from .._base import Array, frozen, lazy
from .._options import check_size
from .counting import count_monomials, graded_exponents, graded_order, power
from .grid import Grid
from .row_set import RowSet

_RUN = 1 << 20  # About how many coordinates are classified at a time, which bounds the scratch space.


class InformationSet(Protocol):
    """What a layout needs of a code. A closed `MonomialSet` is its own, and documents these."""

    grid: Grid
    k: int

    @property
    def message_first_slots(self) -> Array: ...

    @property
    def information_slots(self) -> Array: ...

    @property
    def parity_slots(self) -> Array: ...

    def information_coordinates(self) -> tuple[Array, Array]: ...


class MonomialSet(abc.ABC):
    """
    A set of monomials that is closed under division, each of which stands for a coordinate of `grid`.

    A subclass sets the attributes and gives the abstract methods. The tables of slots follow from those.

    Attributes:
        k: The number of monomials.
        degree: Their largest total degree.
    """

    grid: Grid
    k: int
    degree: int

    @property
    @abc.abstractmethod
    def distance(self) -> int:
        """A lower bound on the code's distance in points, which is exact for `s = 1` and for one variable."""

    @property
    @abc.abstractmethod
    def key(self) -> int | bytes:
        """Equal for equal sets of one class on equal grids."""

    @property
    @abc.abstractmethod
    def enclosing(self) -> TotalDegree | None:
        """The least set of a Reed-Muller or multiplicity code that holds this one, if there is any."""

    @abc.abstractmethod
    def exponents(self) -> Array:
        """Of shape (k, m): by total degree, and then in descending order. Do not write to it."""

    @abc.abstractmethod
    def contains(self, exponents: Array) -> Array:
        """Which rows of an array of non-negative exponents, of shape (..., m), are in the set."""

    @abc.abstractmethod
    def is_within(self, other: MonomialSet) -> bool:
        """Whether it is a subset of another set on an equal grid."""

    @abc.abstractmethod
    def dual(self) -> MonomialSet | None:
        """
        The set whose code is the dual, up to a map within each point. There is one if `s = 1` or `m = 1`.

        It is the monomials that are missing here, with each exponent taken from the largest, `s * side - 1`.
        """

    @abc.abstractmethod
    def line_counts(self, axis: int) -> list[Array]:
        """
        How many entries of each line along an axis are in the set. They are its first ones, by exponent.

        A line is a chain of sheets and a choice of the other m - 1 indices, the first of which changes fastest. For
        each matrix of `grid.chains[axis]` there is an array of shape (chains, side**(m - 1)), which may be read-only.
        """

    @abc.abstractmethod
    def _runs_of_points(self) -> Iterator[tuple[Array, Array]]:
        """For successive runs of points: their slots, of shape (points, sigma), and which of those are in the set."""

    def is_binary(self, q: int) -> bool:
        """Whether, over a field of this order, the code is one of Boolean functions on the whole sheet."""
        return q == self.grid.side == 2 and self.grid.s == 1

    @lazy
    def message_first_slots(self) -> Array:
        """The slots of the information set and then the others, each point by point."""
        self.grid.check_tables()
        table = np.empty(self.grid.n, dtype=np.uint32)
        ends = [0, self.k]
        for slots, is_inside in self._runs_of_points():
            for part, chosen in enumerate([slots[is_inside], slots[~is_inside]]):
                table[ends[part] : ends[part] + len(chosen)] = chosen
                ends[part] += len(chosen)
        return table

    @property
    def information_slots(self) -> Array:
        """The slots of the monomials, point by point."""
        return self.message_first_slots[: self.k]

    @property
    def parity_slots(self) -> Array:
        """The other slots, point by point."""
        return self.message_first_slots[self.k :]

    @lazy
    def monomial_slots(self) -> Array:
        """The slots of the monomials, in the order of `exponents`."""
        self.grid.check_tables()
        return self.grid.slots_of(self.exponents())

    def information_coordinates(self) -> tuple[Array, Array]:
        """The points and the derivative numbers of the information set, in any order. They need no table."""
        return self.grid.coordinates_of(self.exponents())

    def indicator(self) -> Array:
        """A new mask of the slots in the set, of shape (sigma, num_points)."""
        slots = self.information_slots
        mask = np.zeros(self.grid.n, dtype=bool)
        mask[slots] = True
        return mask.reshape(self.grid.sigma, self.grid.num_points)


class TotalDegree(MonomialSet):
    """
    All the monomials of a grid up to a total degree. Its parameters are formulas, so it needs no table.

    With derivatives the degree is below `s * side`. The degree -1 gives the empty set, the dual of the whole space.
    """

    def __init__(self, grid: Grid, degree: int) -> None:
        self.grid = grid
        self.degree = degree
        self.k = count_monomials(degree, grid.m, grid.s * grid.side)

    @lazy
    def distance(self) -> int:
        """For several variables with derivatives it is Schwartz and Zippel's bound."""
        side, m, s = self.grid.side, self.grid.m, self.grid.s
        if self.degree < s * side:
            hyperplane = self.grid.num_points // side
            return self.grid.num_points - self.degree * hyperplane // s
        full_axes, rest = divmod(self.degree, side - 1)
        return (side - rest) * power(side, m - full_axes) // side

    @property
    def key(self) -> int:
        return self.degree

    @property
    def enclosing(self) -> TotalDegree:
        return self

    def exponents(self) -> Array:
        check_size("The table of monomials", 8 * self.k * self.grid.m)
        return graded_exponents(self.grid.m, self.degree, self.grid.s * self.grid.side - 1)

    def contains(self, exponents: Array) -> Array:
        largest = min(self.grid.s * self.grid.side - 1, self.degree)
        return (exponents <= largest).all(axis=-1) & (exponents.sum(axis=-1) <= self.degree)

    def is_within(self, other: MonomialSet) -> bool:
        if isinstance(other, TotalDegree):
            return self.degree <= other.degree
        return self.k <= other.k and bool(other.contains(self.exponents()).all())

    def dual(self) -> TotalDegree | None:
        grid = self.grid
        if grid.m > 1 and grid.s > 1:
            return None
        return TotalDegree(grid, grid.m * (grid.s * grid.side - 1) - self.degree - 1)

    def line_counts(self, axis: int) -> list[Array]:
        grid = self.grid
        other_indices = grid.index_sums(grid.m - 1)
        result = []
        for chains in grid.chains[axis]:
            count, length = chains.shape
            other_exponents = grid.side * (grid.s - length) + other_indices
            counts = np.clip(self.degree + 1 - other_exponents, 0, grid.side * length)
            result.append(np.broadcast_to(counts, (count, len(counts))))
        return result

    def _runs_of_points(self) -> Iterator[tuple[Array, Array]]:
        grid = self.grid
        low_axes = 1  # A run is all the points that share their other indices.
        while low_axes < grid.m and grid.side ** (low_axes + 1) * grid.sigma <= _RUN:
            low_axes += 1
        degrees = grid.index_sums(low_axes)[:, None] + grid.side * grid.derivatives.sum(axis=1)
        slots = (np.arange(len(degrees))[:, None] + np.arange(grid.sigma) * grid.num_points).astype(np.uint32)
        for run, high_sum in enumerate(grid.index_sums(grid.m - low_axes)):
            yield slots + np.uint32(run * len(slots)), degrees <= self.degree - high_sum


class ListedSet(MonomialSet):
    """
    Any set that is closed under division, from the distinct rows of an array of shape (k, m), in any order.

    It checks nothing. `set_of` prefers a `TotalDegree` where the rows are one. It can also hold a set with gaps, but
    then `distance` and `dual` mean nothing, and its slots are no information set.
    """

    def __init__(self, grid: Grid, exponents: Array) -> None:
        exponents = np.asarray(exponents, dtype=np.int64)
        self.grid = grid
        self.k = len(exponents)
        self._exponents = frozen(exponents[graded_order(exponents)])
        self.degree = int(self._exponents[-1].sum())

    @lazy
    def distance(self) -> int:
        """Without derivatives it is the footprint bound, which a product of linear factors meets."""
        if self.grid.s > 1:
            return 1 if self.enclosing is None else self.enclosing.distance
        dtype = np.int64 if self.grid.num_points < 2**63 else object
        return int((self.grid.side - self._exponents.astype(dtype)).prod(axis=1).min())

    @lazy
    def key(self) -> bytes:
        return self._exponents.tobytes()

    @lazy
    def enclosing(self) -> TotalDegree | None:
        return _total_degree(self.grid, self.degree)

    def exponents(self) -> Array:
        return self._exponents

    @lazy
    def _rows(self) -> RowSet:
        return RowSet(self._exponents)

    def contains(self, exponents: Array) -> Array:
        return self._rows.contains(exponents)

    def is_within(self, other: MonomialSet) -> bool:
        return self.k <= other.k and bool(other.contains(self._exponents).all())

    def dual(self) -> MonomialSet | None:
        grid = self.grid
        if grid.m > 1 and grid.s > 1:
            return None
        check_size("The table of the dual's monomials", 8 * (grid.n - self.k) * grid.m)
        return set_of(grid, grid.s * grid.side - 1 - grid.exponents_at(self.parity_slots))

    def line_counts(self, axis: int) -> list[Array]:
        grid = self.grid
        sheets = self.indicator().reshape(grid.sigma, -1, grid.side, grid.side**axis)
        counts = sheets.sum(axis=2, dtype=np.int64).reshape(grid.sigma, -1)
        return [counts[chains].sum(axis=1) for chains in grid.chains[axis]]

    def _runs_of_points(self) -> Iterator[tuple[Array, Array]]:
        grid = self.grid
        is_inside = np.zeros(grid.n, dtype=bool)
        is_inside[self.monomial_slots] = True
        yield grid.natural_slots.reshape(-1, grid.sigma), is_inside.reshape(grid.sigma, -1).T


class MaskedSet(ListedSet):
    """The same without derivatives, from a mask of the slots. Its parameters need no list."""

    def __init__(self, grid: Grid, mask: Array) -> None:
        self.grid = grid
        self.k = int(np.count_nonzero(mask))
        self.degree = int(grid.index_sums(grid.m)[mask].max())
        self._mask = mask

    @lazy
    def _exponents(self) -> Array:  # type: ignore[override]
        check_size("The table of monomials", 8 * self.k * self.grid.m)
        exponents = self.grid.exponents_at(np.flatnonzero(self._mask))
        return frozen(exponents[graded_order(exponents)])

    @lazy
    def distance(self) -> int:
        factors = [self.grid.side - np.arange(self.grid.side)] * self.grid.m
        return int(functools.reduce(np.multiply.outer, factors).ravel()[self._mask].min())

    def closure(self) -> MaskedSet:
        """With all the divisors of its monomials."""
        backwards = self._mask[::-1].reshape((self.grid.side,) * self.grid.m)
        for axis in range(self.grid.m):
            backwards = np.logical_or.accumulate(backwards, axis=axis)
        return MaskedSet(self.grid, backwards.ravel()[::-1])


def closure_of(exponents: Array) -> Array:
    """All the divisors of some distinct monomials, as rows in any order. It fills one axis at a time."""
    m = exponents.shape[1]

    def check(count: int) -> None:
        check_size("The table of these monomials and their divisors", 8 * m * count, "Choose smaller exponents")

    check(math.prod(exponent + 1 for exponent in exponents[exponents.sum(axis=1).argmax()].tolist()))
    for axis in np.flatnonzero((exponents > 0).any(axis=0)):
        others = np.delete(exponents, axis, axis=1)
        order = np.lexsort((exponents[:, axis], *others.T))
        is_highest = np.append((others[order[1:]] != others[order[:-1]]).any(axis=1), True)
        highest = exponents[order[is_highest]]
        check(sum(highest[:, axis].tolist()) + len(highest))
        lengths = highest[:, axis].astype(np.int64) + 1
        exponents = highest.repeat(lengths, axis=0)
        exponents[:, axis] = np.arange(len(exponents)) - (lengths.cumsum() - lengths).repeat(lengths)
    return exponents


def set_of(grid: Grid, exponents: Array) -> MonomialSet:
    """The closed set with these rows, of shape (k, m). It is a `TotalDegree` wherever it can be."""
    degree = int(exponents.sum(axis=1).max(initial=-1))
    enclosing = _total_degree(grid, degree)
    if enclosing is not None and enclosing.k == len(exponents):
        return enclosing
    return ListedSet(grid, exponents)


def _total_degree(grid: Grid, degree: int) -> TotalDegree | None:
    """None for a degree that no multiplicity code has."""
    return TotalDegree(grid, degree) if degree <= grid.largest_degree else None
