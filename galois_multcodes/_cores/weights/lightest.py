"""
The lightest words of Reed-Muller codes, as their points in natural order and their values there.

Write the degree as a (q - 1) + b. Delsarte, Goethals and MacWilliams showed that on the whole field a lightest word is
zero off a flat of dimension m - a, and on it is a multiple of a product of b distinct shifts of one linear form. Such
words with flats along the axes are lightest on a product set too.
"""

from __future__ import annotations

import functools
import itertools
import math

import numpy as np

from ..._arithmetic.field import Arithmetic
from ..._arithmetic.linalg import eliminate
from ..._base import Array, digits, distinct_rows, from_digits
from ..._decoders.restriction import Numbering
from ..._index.grid import Nodes
from ..._index.monomial_set import MonomialSet
from ..._options import check_size
from ..._threads import map_blocks
from ..._transforms.one_variable import transform_of
from ..._transforms.partial_fractions import domain_of, line_of

Words = tuple[Array, Array]  # Points and values, a row for each word. Some values may be zero.


class Lightest:
    def __init__(self, field: Arithmetic, grid: MonomialSet, nodes: Nodes) -> None:
        self._field, self._grid, self._nodes = field, grid, nodes
        a, self._b = divmod(grid.degree, grid.side - 1) if grid.side > 1 else (grid.m, 0)
        self._free = grid.m - a
        self.is_complete = grid.side == field.q or grid.m == 1  # Whether there are no other lightest words.

    @property
    def count(self) -> int:
        q, side, m, free = self._field.q, self._grid.side, self._grid.m, self._free
        flats = math.prod(side ** (m - i) - 1 for i in range(free)) // math.prod(
            side**i - 1 for i in range(1, free + 1)
        )
        return (
            (q - 1)
            * flats
            * side ** (m - free)
            * ((side**free - 1) // (side - 1) * math.comb(side, self._b) if self._b else 1)
        )

    def _products(self, roots: Array) -> Array:
        """At each node, for each row of the numbers of some nodes."""
        field, nodes = self._field, domain_of(self._field, self._nodes).nodes
        ones = np.ones((len(roots), len(nodes)), dtype=field.dtype)
        return functools.reduce(
            field.multiply, (field.subtract(nodes, nodes[column, None]) for column in roots.T), ones
        )

    def _flats(self, origins: Array, bases: Array) -> Array:
        """The points of flats, with the first direction changing fastest."""
        field, grid, flats = self._field, self._grid, origins[:, None]
        for direction in bases.swapaxes(0, 1):
            steps = np.arange(grid.side)[:, None, None], direction[:, None, None]
            is_field = self.is_complete and grid.m > 1
            flats = (
                field.add(field.multiply(*steps), flats[:, None]) if is_field else steps[0] * steps[1] + flats[:, None]
            )
            flats = flats.reshape(len(origins), -1, grid.m)
        return Numbering(grid.side, self._nodes if self.is_complete and grid.m > 1 else None).numbers(flats)

    def all(self) -> Words:
        """Each flat has one basis in echelon form, and one origin that is zero at the pivots."""
        field, side, m, free, flats = self._field, self._grid.side, self._grid.m, self._free, []
        for pivots in itertools.combinations(range(m), free):
            cells = [(i, j) for i, first in enumerate([*pivots, -1]) for j in range(first + 1, m) if j not in pivots]
            rows = np.zeros((side ** len(cells), free + 1, m), dtype=np.int64)
            rows[:, range(free), pivots] = 1
            rows[:, [i for i, _ in cells], [j for _, j in cells]] = digits(np.arange(len(rows)), side, len(cells))
            flats.append(self._flats(rows[:, -1], rows[:, :-1]))
        points, forms = np.concatenate(flats), np.zeros((1, side**free), dtype=np.int64)
        if self._b:
            grid = digits(np.arange(side**free), side, free)
            normals = grid[grid[np.arange(len(grid)), np.argmax(grid != 0, axis=1)] == 1]
            forms = grid.T if free == 1 else field.matmul(normals, grid.T)
        roots = list(itertools.combinations(range(side), self._b))
        values = self._on_flat(np.array(roots, dtype=np.int64).reshape(len(roots), -1))[:, forms].reshape(
            -1, side**free
        )
        values = field.multiply(np.arange(1, field.q)[:, None, None], values).reshape(-1, side**free)
        return points.repeat(len(values), axis=0), np.tile(values, (len(points), 1))

    def _on_flat(self, roots: Array) -> Array:
        """A flat's own coordinates are field elements on the whole field, and otherwise the numbers of nodes."""
        is_field = self.is_complete and self._grid.m > 1
        return (Lightest(self._field, self._grid, None) if is_field else self)._products(roots)

    def random(self, count: int, random: np.random.Generator) -> Words:
        """At most that many, which may repeat. They are uniform if the family `is_complete`."""
        field, side, m, free = self._field, self._grid.side, self._grid.m, self._free
        origins = random.integers(0, side, (count, m))
        if self.is_complete and m > 1:
            bases = random.integers(0, side, (count, free, m))
        else:
            bases = np.eye(m, dtype=np.int64)[random.random((count, m)).argsort(axis=1)[:, :free]]
            origins *= 1 - bases.sum(axis=1)
        points = self._flats(origins, bases)
        points = points[np.count_nonzero(points == points[:, :1], axis=1) == 1]  # The directions are independent.
        values = self._on_flat(random.random((len(points), side)).argsort(axis=1)[:, : self._b])
        size = field.q.bit_length() // 8 + 9
        factors = field.array([1 + int.from_bytes(random.bytes(size), "little") % (field.q - 1) for _ in points])
        return points, field.multiply(values[:, np.arange(side**free) % side], factors[:, None])

    def dense(self, words: Words) -> Array:
        result = self._field.zeros(len(words[0]), self._grid.n)
        np.put_along_axis(result, words[0], words[1], axis=1)
        return result

    def distinct(self, count: int, random: np.random.Generator) -> Array:
        if 2 * count > self.count:
            return self.dense(self.all())[random.permutation(self.count)[:count]]
        found = self._field.zeros(0, self._grid.n)
        while len(found) < count:
            step = 2**22 // self._grid.n + 1
            draws = range(2 * (count - len(found)) + 8)
            blocks = map_blocks(lambda rows: self.dense(self.random(len(rows), random)), draws, step, parallel=False)
            found = distinct_rows(np.vstack([found, *blocks]))
        return found[:count]

    def basis(self) -> tuple[Array, Array, Array]:
        """
        The rows, points and values of the non-zero entries of a basis, of lightest words as far as those span.

        Over GF(2), the flat of each monomial is cut down to the least size by setting the first other variables to 0.
        """
        field, grid = self._field, self._grid
        check_size("The sparse parity checks", 24 * grid.k * grid.side**self._free)
        if grid.side == 2:
            exponents = grid.exponents()
            is_free = (exponents == 0) & (
                np.cumsum(1 - exponents, axis=1) > grid.degree - exponents.sum(axis=1, keepdims=True)
            )
            points = from_digits(exponents, 2)[:, None]
            for axes in np.nonzero(is_free)[1].reshape(grid.k, self._free).T:
                points = np.hstack([points, points + (1 << axes[:, None])])
            return np.arange(grid.k).repeat(points.shape[1]), points.ravel(), np.ones(points.size, dtype=field.dtype)
        if grid.m == 1:  # Shifting one run of zeros gives a triangular basis.
            words = self._products((np.arange(grid.k)[:, None] + np.arange(grid.distance, grid.side)) % grid.side)
        else:
            words = self._greedy_basis()
        rows, points = np.nonzero(words)
        return rows, points, words[rows, points]

    def _greedy_basis(self) -> Array:
        """Random words until they stop adding rank, and then the lightest rows of the systematic generator."""
        field, grid, random = self._field, self._grid, np.random.default_rng(0)
        check_size("The search for sparse parity checks", 3 * (grid.k + 256) * grid.n * field.item_bytes)
        words, idle = field.zeros(0, grid.n), 0
        while len(words) < grid.k:
            if idle < 4 or (field.t == 1 and self.is_complete):  # Over a prime field the lightest words span.
                more = self.dense(self.random(2 * (grid.k - len(words)) + 256, random))
            else:
                more = transform_of(field, grid, self._nodes).extend(
                    np.eye(grid.k, dtype=field.dtype), grid.information_slots, grid.all_slots
                )
                more = more[np.argsort(np.count_nonzero(more, axis=1), kind="stable")]
            before, words = len(words), np.vstack([words, more])
            words = words[np.sort((pivots := eliminate(field, words[:, grid.information_slots].T)[1])[pivots >= 0])]
            idle = 0 if len(words) > before else idle + 1
        return words


def dual_factors(field: Arithmetic, grid: MonomialSet, nodes: Nodes, points: Array) -> Array:
    """What makes the Reed-Muller code of the complementary degree the dual, at these points."""
    if nodes is None:
        return np.ones(len(points), dtype=field.dtype)
    weights = line_of(field, nodes, 1).weigh(np.ones((1, grid.side), dtype=field.dtype))[0]
    return functools.reduce(field.multiply, weights[digits(points, grid.side, grid.m).T])
