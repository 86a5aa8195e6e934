"""
Several variables on the whole field, along curves that pass through every point.

For a basis b of GF(q^m) over GF(q), give the point x the parameter T = sum of b_l x_l. Each x_l is then a linear
combination of T, T^q, ..., T^(q^(m-1)). Along this curve a codeword is a one-variable codeword over GF(q^m) with the
same distance. Its s derivatives at a point are one GF(q)-linear map of the entries there, so each curve finds a
projection of the errors. Curves are added until their projections determine the errors, or stop telling more.
"""

from __future__ import annotations

import functools
from collections.abc import Iterator

import numpy as np

from ..._arithmetic.extension import LARGEST_ORDER, extension_of
from ..._arithmetic.field import Arithmetic
from ..._arithmetic.linalg import Solver
from ..._base import Array, any_along, digits
from ..._index.grid import Grid, Nodes
from ..._index.monomial_set import MonomialSet, TotalDegree
from ..._transforms.partial_fractions import line_of
from ..restriction import compose
from .key_equation import correct, known_entries

_PATIENCE = 50  # Random curves in a row that add nothing. Stopping too soon costs speed, not correctness.


def has_curves(grid: MonomialSet, nodes: Nodes) -> bool:
    return nodes is None and grid.num_points <= LARGEST_ORDER


def curve_degree(grid: MonomialSet) -> int:
    return grid.num_points - grid.distance if grid.s == 1 else grid.degree * grid.side ** (grid.m - 1)


@functools.lru_cache(maxsize=4)
def curves_of(field: Arithmetic, m: int, s: int) -> Curves:
    return Curves(field, TotalDegree(Grid(field.q, m, s), 0))


class Curves:
    def __init__(self, field: Arithmetic, grid: MonomialSet) -> None:
        self._field, self._grid = field, grid
        self._extension, self._image = extension_of(field, grid.m)
        self.line = line_of(self._extension, None, grid.s)
        basis, random, idle = self._extension.powers(self._extension.generator, grid.m), np.random.default_rng(0), 0
        self._points = self._order(basis)[1]
        self._curves: list[tuple[Array, Array, Array]] = []  # A projection, and both directions of the order.
        self.seen = field.zeros(grid.sigma, 0)  # From a point's entries to the coordinates of all its projections.
        self.solver = Solver(field, self.seen)
        while idle < _PATIENCE and not self.solver.is_unique:
            projection = self._projection(basis)
            if projection is not None:
                columns, idle = self.coordinates(projection), idle + 1
                if field.matmul(self.solver.null_space, columns).any():
                    self._curves.append((projection, *self._order(basis)))
                    self.seen, idle = np.hstack([self.seen, columns]), 0
                    self.solver = Solver(field, self.seen)
            basis = self._extension.array(random.integers(1, grid.num_points, grid.m))

    def coordinates(self, rows: Array) -> Array:
        """Rows over the extension as rows over the field, m times as long."""
        parts = digits(self._points[rows], self._field.q, self._grid.m)
        return self._field.array(parts.reshape(len(rows), rows.shape[1] * self._grid.m))

    def _order(self, basis: Array) -> tuple[Array, Array]:
        """The parameter of each point, and the point of each parameter."""
        extension, parameters = self._extension, self._extension.zeros(1)
        for element in basis:
            parameters = extension.add(extension.multiply(self._image, element)[:, None], parameters).ravel()
        points = np.empty(len(parameters), dtype=np.int32)
        points[parameters] = np.arange(len(points))
        return parameters, points

    def _projection(self, basis: Array) -> Array | None:
        """The map of shape (sigma, s) from a point's entries to the curve's derivatives. None if this is no basis."""
        extension, grid = self._extension, self._grid
        exponents = self._field.q ** np.arange(grid.m)
        moore = Solver(extension, extension.power(basis[:, None], exponents))
        if not moore.is_unique:
            return None
        moves = extension.zeros(grid.m, grid.s)  # Moving T by Z moves x_l by a combination of the Z^(q^k).
        moves[:, exponents[exponents < grid.s]] = moore.solve(np.eye(grid.m, dtype=extension.dtype))[
            exponents < grid.s
        ].T
        return compose(extension, moves, grid.derivatives)

    def project(self, words: Array) -> Iterator[tuple[Array, Array, Array]]:
        """For each curve, the words along it, the parameter of each point, and the point of each parameter."""
        for projection, parameters, points in self._curves:
            entries = self._image.take(words.take(points, axis=2).swapaxes(0, 1)).reshape(self._grid.sigma, -1)
            lifted = entries if len(entries) == 1 else self._extension.matmul(projection.T, entries)
            yield lifted.reshape(self._grid.s, len(words), -1).swapaxes(0, 1), parameters, points

    def remove(self, words: Array, errors: Array) -> Array:
        """The words less errors that have these projections, which are of shape (words, curves * s, points)."""
        word, point = np.nonzero(any_along(errors, axis=1))
        result, entries = words.copy(), self.solver.solve(self.coordinates(errors[word, :, point]))
        result[word, :, point] = self._field.subtract(words[word, :, point], entries)
        return result

    def correct(self, degree: int, words: Array, erased: Array | None) -> tuple[Array, Array]:
        """Candidates, and for which words every curve found one. The others are out of reach."""
        errors, found = [], np.ones(len(words), dtype=bool)
        for lifted, parameters, points in self.project(words):
            corrected = lifted.copy()
            known = known_entries(self.line, None if erased is None else erased.take(points, axis=1))
            found &= correct(self.line, degree + 1, corrected, known)
            errors.append(self._extension.subtract(lifted, corrected).take(parameters, axis=2))
            if not found.any():
                return words, found
        return self.remove(words, np.concatenate(errors, axis=1) * found[:, None, None]), found
