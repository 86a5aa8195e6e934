"""
Several variables on the whole field, along curves that pass through every point.

For a basis b of GF(q^m) over GF(q), give the point x the parameter T = sum of b_l x_l. Each x_l is then a linear
combination of T, T^q, ..., T^(q^(m-1)). Along this curve a codeword is a one-variable codeword over GF(q^m) with the
same distance. Its s derivatives at a point are one GF(q)-linear map of the entries there, so each curve finds a
projection of the errors. Curves are added until their projections determine the errors, or stop telling more.

Both fields are small here, so their elements are integers that can index a table.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..._arithmetic.extension import LARGEST_ORDER, extension_of
from ..._arithmetic.field import Arithmetic
from ..._arithmetic.linalg import Solver
from ..._base import Array, any_along, digits
from ..._caches import shared
from ..._index.grid import Grid, Nodes
from ..._index.monomial_set import MonomialSet
from ..._transforms.partial_fractions import hermite_of
from ..restriction import compose
from .key_equation import correct, known_entries

_PATIENCE = 50  # Random curves in a row that add nothing. Stopping too soon costs speed, not correctness.


def has_curves(grid: Grid, nodes: Nodes) -> bool:
    return nodes is None and grid.num_points <= LARGEST_ORDER


def curve_degree(monomials: MonomialSet) -> int:
    """The degree along a curve of the polynomials up to a total degree. In one variable it is their own."""
    grid = monomials.grid
    if grid.s == 1:
        return grid.num_points - monomials.distance
    return monomials.degree * grid.side ** (grid.m - 1)


@shared
def curves_of(field: Arithmetic, m: int, s: int) -> Curves:
    return Curves(field, Grid(field.q, m, s))


class Curve(NamedTuple):
    projection: Array  # From a point's entries to the curve's derivatives there, of shape (sigma, s).
    parameters: Array  # That of each point.
    points: Array  # That of each parameter.


class Curves:
    """
    The curves of a grid.

    Attributes:
        hermite: For the one-variable code's nodes, which are all of GF(q^m).
        curves: Each tells something of a point's entries that those before it do not.
        seen: The map over GF(q) from a point's entries to the coordinates of all their projections.
        solver: For that map. Its null space is what no curve sees.
    """

    def __init__(self, field: Arithmetic, grid: Grid) -> None:
        self._field = field
        self._grid = grid
        self._extension, self._image = extension_of(field, grid.m)
        self.hermite = hermite_of(self._extension, None, grid.s)
        self.curves: list[Curve] = []
        self.seen = field.zeros(grid.sigma, 0)
        self.solver = Solver(field, self.seen)

        basis = self._extension.powers(self._extension.generator, grid.m)
        _, self._point_of = self._numberings(basis)  # The digits of an element's point are its coordinates.
        random = np.random.default_rng(0)
        idle = 0
        while idle < _PATIENCE and not self.solver.is_unique:
            projection = self._projection(basis)
            if projection is not None:
                idle = 0 if self._add_if_new(projection, basis) else idle + 1
            basis = self._extension.array(random.integers(1, grid.num_points, grid.m))

    def _add_if_new(self, projection: Array, basis: Array) -> bool:
        columns = self._coordinates(projection)
        if not self._field.matmul(self.solver.null_space, columns).any():
            return False
        self.curves.append(Curve(projection, *self._numberings(basis)))
        self.seen = np.hstack([self.seen, columns])
        self.solver = Solver(self._field, self.seen)
        return True

    def _coordinates(self, rows: Array) -> Array:
        """Rows over the extension as rows over the field, m times as long."""
        parts = digits(self._point_of[rows], self._field.q, self._grid.m)
        return self._field.array(parts.reshape(len(rows), rows.shape[1] * self._grid.m))

    def _numberings(self, basis: Array) -> tuple[Array, Array]:
        """The parameter of each point, and the point of each parameter."""
        extension = self._extension
        parameters = extension.zeros(1)
        for element in basis:
            multiples = extension.multiply(self._image, element)
            parameters = extension.add(multiples[:, None], parameters).ravel()
        points = np.empty(len(parameters), dtype=np.int32)
        points[parameters] = np.arange(len(points))
        return parameters, points

    def _projection(self, basis: Array) -> Array | None:
        """None if these elements are no basis."""
        extension, grid = self._extension, self._grid
        exponents = self._field.q ** np.arange(grid.m)
        moore = Solver(extension, extension.power(basis[:, None], exponents))
        if not moore.is_unique:
            return None
        combinations = moore.solve(extension.identity(grid.m))
        moves = extension.zeros(grid.m, grid.s)  # Moving T by Z moves x_l by a combination of the Z^(q^k).
        is_seen = exponents < grid.s
        moves[:, exponents[is_seen]] = combinations[is_seen].T
        return compose(extension, moves, grid.derivatives)

    def project(self, curve: Curve, words: Array) -> Array:
        """From words of shape (count, sigma, points) to those along a curve, of shape (count, s, parameters)."""
        in_order = words.take(curve.points, axis=2).swapaxes(0, 1)
        entries = self._image.take(in_order).reshape(self._grid.sigma, -1)
        derivatives = entries if len(entries) == 1 else self._extension.matmul(curve.projection.T, entries)
        return derivatives.reshape(self._grid.s, len(words), -1).swapaxes(0, 1)

    def remove(self, words: Array, errors: Array) -> Array:
        """The words less errors that have these projections, which are of shape (words, curves * s, points)."""
        word, point = np.nonzero(any_along(errors, axis=1))
        entries = self.solver.solve(self._coordinates(errors[word, :, point]))
        result = words.copy()
        result[word, :, point] = self._field.subtract(words[word, :, point], entries)
        return result

    def correct(self, degree: int, words: Array, erased: Array) -> tuple[Array, Array]:
        """Candidates, and for which words every curve found one. The others are out of reach."""
        errors = []
        is_found = np.ones(len(words), dtype=bool)
        for curve in self.curves:
            received = self.project(curve, words)
            corrected = received.copy()
            known = known_entries(self.hermite, erased.take(curve.points, axis=1))
            is_found &= correct(self.hermite, degree + 1, corrected, known)
            if not is_found.any():
                return words, is_found
            errors.append(self._extension.subtract(received, corrected).take(curve.parameters, axis=2))
        all_errors = np.concatenate(errors, axis=1)
        all_errors[~is_found] = 0
        return self.remove(words, all_errors), is_found
