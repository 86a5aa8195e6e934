"""
The lightest words of Reed-Muller codes.

Write the degree as a (q - 1) + b. Delsarte, Goethals and MacWilliams showed that on the whole field a lightest word is
zero off a flat of dimension m - a, and on it is a multiple of a product of b distinct shifts of one linear form. Such
words with flats along the axes are lightest on a product set too.

Points are numbered in their natural order. On the whole field in several variables, their coordinates are field
elements. Otherwise flats lie along the axes, and a coordinate is the number of a node.
"""

from __future__ import annotations

import itertools
import math
from typing import NamedTuple

import numpy as np

from .._arithmetic.field import Arithmetic
from .._arithmetic.linalg import eliminate
from .._base import Array, count_true, digits, distinct_rows, from_digits, nonzero
from .._index.grid import Nodes
from .._index.monomial_set import TotalDegree
from .._options import check_size
from .._threads import map_blocks
from .._transforms.one_variable import transform_of

_SYMBOLS_AT_ONCE = 1 << 22
_SPARE_DRAWS = 8  # Beyond twice the number of words that are wanted.
_SPARE_CANDIDATES = 256  # Likewise, for a basis.
_IDLE_ROUNDS = 4  # After so many draws that add no rank, the lightest words are taken not to span.
_BYTES_OF_SPARSE_ENTRY = 24


class SparseWords(NamedTuple):
    """Both have a row for each word, and a column for each point of its flat. Some values may be zero."""

    points: Array
    values: Array


class Lightest:
    """
    The family of those words, in a code without derivatives.

    Attributes:
        is_complete: Whether the code has no other lightest words.
    """

    def __init__(self, field: Arithmetic, monomials: TotalDegree, nodes: Nodes) -> None:
        self._field = field
        self._monomials = monomials
        self._nodes = nodes
        self._side, self._m, self._n = monomials.grid.side, monomials.grid.m, monomials.grid.n

        fixed_axes, self._shifts = divmod(monomials.degree, self._side - 1) if self._side > 1 else (self._m, 0)
        self._dimension = self._m - fixed_axes  # Of a flat.
        self.is_complete = self._side == field.q or self._m == 1
        self._has_all_flats = self._side == field.q and self._m > 1

    @property
    def count(self) -> int:
        """Of a complete family."""
        side, m, dimension = self._side, self._m, self._dimension
        ordered_bases = math.prod(side ** (m - i) - 1 for i in range(dimension))
        subspaces = ordered_bases // math.prod(side**i - 1 for i in range(1, dimension + 1))
        flats = subspaces * side ** (m - dimension)
        if self._shifts == 0:
            return (self._field.q - 1) * flats
        linear_forms = (side**dimension - 1) // (side - 1)
        return (self._field.q - 1) * flats * linear_forms * math.comb(side, self._shifts)

    def _points_of_flats(self, origins: Array, bases: Array) -> Array:
        """Origins have the shape (flats, m), and bases (flats, dimension, m). The first direction runs fastest."""
        field = self._field
        steps = np.arange(self._side)[:, None, None]
        coordinates = origins[:, None]
        for direction in bases.swapaxes(0, 1):
            if self._has_all_flats:
                coordinates = field.add(field.multiply(steps, direction[:, None, None]), coordinates[:, None])
            else:
                coordinates = steps * direction[:, None, None] + coordinates[:, None]
            coordinates = coordinates.reshape(len(origins), -1, self._m)
        if self._has_all_flats and self._nodes is not None:
            coordinates = np.argsort(self._nodes)[coordinates]
        return from_digits(coordinates, self._side)

    def _products_of_shifts(self, roots: Array) -> Array:
        """For each row of values of a coordinate, the monic polynomial with those roots, at every value."""
        field = self._field
        is_own_element = self._has_all_flats or self._nodes is None
        elements = field.first_elements(self._side) if is_own_element else field.array(self._nodes)
        products = field.ones(len(roots), self._side)
        for root in roots.T:
            products = field.multiply(products, field.subtract(elements, elements[root, None]))
        return products

    def dense(self, words: SparseWords) -> Array:
        result = self._field.zeros(len(words.points), self._n)
        np.put_along_axis(result, words.points, words.values, axis=1)
        return result

    # All the words

    def all(self) -> SparseWords:
        """Of a complete family."""
        field, size = self._field, self._side**self._dimension
        flats = self._all_flats()
        roots = np.array(list(itertools.combinations(range(self._side), self._shifts)), dtype=np.int64)
        monic = self._products_of_shifts(roots)[:, self._all_linear_forms()].reshape(-1, size)
        values = field.multiply(field.first_elements(field.q)[1:, None, None], monic).reshape(-1, size)
        return SparseWords(flats.repeat(len(values), axis=0), np.tile(values, (len(flats), 1)))

    def _all_flats(self) -> Array:
        """Each flat has one basis in echelon form, and one origin that is zero at the pivots."""
        flats = []
        for pivots in itertools.combinations(range(self._m), self._dimension):
            is_free = np.arange(self._m) > np.array([*pivots, -1])[:, None]  # The last row is the origin.
            is_free[:, list(pivots)] = False
            free_entries = int(np.count_nonzero(is_free))

            rows = np.zeros((self._side**free_entries, *is_free.shape), dtype=np.int64)
            rows[:, range(self._dimension), pivots] = 1
            rows[:, is_free] = digits(np.arange(len(rows)), self._side, free_entries)
            flats.append(self._points_of_flats(rows[:, -1], rows[:, :-1]))
        return np.concatenate(flats)

    def _all_linear_forms(self) -> Array:
        """Up to their multiples, as values at the points of a flat. With no shifts to take, one form stands for all."""
        points = digits(np.arange(self._side**self._dimension), self._side, self._dimension)
        if self._shifts == 0:
            return np.zeros((1, len(points)), dtype=np.int64)
        if self._dimension == 1:
            return points.T
        leads = points[np.arange(len(points)), np.argmax(points != 0, axis=1)]
        return self._field.matmul(self._field.array(points[leads == 1]), self._field.array(points.T))

    # Random words

    def random(self, count: int, random: np.random.Generator) -> SparseWords:
        """At most that many, which may repeat. They are uniform if the family is complete."""
        field, side, m, dimension = self._field, self._side, self._m, self._dimension
        origins = random.integers(0, side, (count, m))
        if self._has_all_flats:
            bases = random.integers(0, side, (count, dimension, m))
        else:
            axes = random.random((count, m)).argsort(axis=1)[:, :dimension]
            bases = np.eye(m, dtype=np.int64)[axes]
            origins *= 1 - bases.sum(axis=1)
        points = self._points_of_flats(origins, bases)
        is_independent = np.count_nonzero(points == points[:, :1], axis=1) == 1
        points = points[is_independent]

        roots = random.random((len(points), side)).argsort(axis=1)[:, : self._shifts]
        first_coordinates = np.arange(side**dimension) % side
        monic = self._products_of_shifts(roots)[:, first_coordinates]
        factors = field.array([_random_unit(field.q, random) for _ in points])
        return SparseWords(points, field.multiply(monic, factors[:, None]))

    def distinct(self, count: int, random: np.random.Generator) -> Array:
        """That many different random words of a complete family, in full."""
        if 2 * count > self.count:
            return self.dense(self.all())[random.permutation(self.count)[:count]]

        def draw(numbers: range) -> Array:
            return self.dense(self.random(len(numbers), random))

        found = self._field.zeros(0, self._n)
        while len(found) < count:
            draws = range(2 * (count - len(found)) + _SPARE_DRAWS)
            blocks = map_blocks(draw, draws, _SYMBOLS_AT_ONCE // self._n + 1, parallel=False)
            found = distinct_rows(np.vstack([found, *blocks]))
        return found[:count]

    # A basis

    def basis(self) -> tuple[Array, Array, Array]:
        """The rows, points and values of the non-zero entries of a basis, of lightest words as far as those span."""
        k = self._monomials.k
        check_size("The sparse parity checks", _BYTES_OF_SPARSE_ENTRY * k * self._side**self._dimension)
        if self._side == 2:
            points = self._subcubes()
            return np.arange(k).repeat(points.shape[1]), points.ravel(), self._field.ones(points.size)
        words = self._triangular_basis() if self._m == 1 else self._greedy_basis()
        rows, points = np.nonzero(nonzero(words))
        return rows, points, words[rows, points]

    def _subcubes(self) -> Array:
        """On two nodes, each monomial's flat is cut down to the least size by fixing its first absent variables."""
        exponents = self._monomials.exponents()
        is_absent = exponents == 0
        to_fix = self._monomials.degree - exponents.sum(axis=1, keepdims=True)
        is_free = is_absent & (np.cumsum(is_absent, axis=1) > to_fix)
        free_axes = np.nonzero(is_free)[1].reshape(len(exponents), self._dimension)

        points = from_digits(exponents, 2)[:, None]
        for axes in free_axes.T:
            points = np.hstack([points, points + (1 << axes[:, None])])
        return points

    def _triangular_basis(self) -> Array:
        """In one variable, the shifts of one run of zeros."""
        run = np.arange(self._monomials.distance, self._side)
        return self._products_of_shifts((np.arange(self._monomials.k)[:, None] + run) % self._side)

    def _greedy_basis(self) -> Array:
        """Random words until they stop adding rank, and then the lightest rows of the systematic generator."""
        field, k = self._field, self._monomials.k
        most_rows = 3 * (k + _SPARE_CANDIDATES)
        check_size("The search for sparse parity checks", most_rows * self._n * field.item_bytes)
        is_known_to_span = field.t == 1 and self.is_complete
        random = np.random.default_rng(0)

        words = field.zeros(0, self._n)
        idle_rounds = 0
        while len(words) < k:
            if idle_rounds < _IDLE_ROUNDS or is_known_to_span:
                candidates = self.dense(self.random(2 * (k - len(words)) + _SPARE_CANDIDATES, random))
            else:
                candidates = self._generator_by_weight()
            extended = self._first_independent(np.vstack([words, candidates]))
            idle_rounds = 0 if len(extended) > len(words) else idle_rounds + 1
            words = extended
        return words

    def _generator_by_weight(self) -> Array:
        field, monomials = self._field, self._monomials
        transform = transform_of(field, monomials, self._nodes)
        rows = transform.extend(field.identity(monomials.k), monomials.information_slots, monomials.grid.all_slots)
        return rows[np.argsort(count_true(nonzero(rows)), kind="stable")]

    def _first_independent(self, words: Array) -> Array:
        _, pivots = eliminate(self._field, words[:, self._monomials.information_slots].T)
        return words[np.sort(pivots[pivots >= 0])]


def _random_unit(q: int, random: np.random.Generator) -> int:
    """A non-zero element. It draws over 64 bits more than that takes, so that the remainder is as good as uniform."""
    size = q.bit_length() // 8 + 9
    return 1 + int.from_bytes(random.bytes(size), "little") % (q - 1)
