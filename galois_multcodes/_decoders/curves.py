"""
Errors and erasures in several variables, along curves that pass through every point.

For a basis b of GF(q^m) over GF(q), give the point x the parameter T = sum of b_l x_l. Each x_l is then a linear
combination of T, T^q, ..., T^(q^(m-1)). Along this curve a codeword is a one-variable codeword over GF(q^m) with the
same distance. Its s derivatives at a point are one GF(q)-linear map of the entries there, so each curve finds a
projection of the errors. Curves are added until their projections determine the errors, or stop telling more.
"""

from __future__ import annotations

import numpy as np

from .._arithmetic.extension import extension_of
from .._arithmetic.field import Arithmetic
from .._arithmetic.linalg import Solver
from .._base import Array, digits
from .._index.grid import Grid
from .univariate import UnivariateDecoder

_PATIENCE = 50  # Random curves in a row that add nothing. Stopping too soon costs speed, not correctness.


class CurveDecoder:
    def __init__(self, field: Arithmetic, grid: Grid) -> None:
        self._field, self._grid = field, grid
        self._extension = extension_of(field, grid.m)
        q, m, s = field.q, grid.m, grid.s
        redundancy = grid.distance - 1 if s == 1 else s * q**m - grid.degree * q ** (m - 1) - 1
        self._decoder = UnivariateDecoder(self._extension, None, s, redundancy)

        self._curves: list[tuple[Array, Array]] = []  # Each point's parameter, and the projection.
        seen = np.zeros((grid.sigma, 0), dtype=field.dtype)
        self._solver = Solver(field, seen)
        basis, random, idle = q ** np.arange(m), np.random.default_rng(0), 0
        while idle < _PATIENCE and not self._solver.is_unique:
            projection = self._projection(basis)
            if projection is not None:
                columns = digits(projection, q, m).reshape(grid.sigma, -1).astype(field.dtype)
                idle += 1
                if field.matmul(self._solver.null_space, columns).any():
                    self._curves.append((self._parameters(basis), projection))
                    seen, idle = np.hstack([seen, columns]), 0
                    self._solver = Solver(field, seen)
            basis = random.integers(1, q**m, m)

    @property
    def sees_every_error(self) -> bool:
        return self._solver.is_unique

    def _parameters(self, basis: Array) -> Array:
        extension, parameters = self._extension, np.zeros(1, dtype=np.int64)
        for element in basis:
            parameters = extension.add(
                extension.multiply(np.arange(self._field.q), element)[:, None], parameters
            ).ravel()
        return parameters

    def _projection(self, basis: Array) -> Array | None:
        """The map of shape (sigma, s) from a point's entries to the curve's derivatives. None if this is no basis."""
        extension, grid = self._extension, self._grid
        exponents = self._field.q ** np.arange(grid.m)
        moore = Solver(extension, extension.power(basis[:, None], exponents))
        if not moore.is_unique:
            return None
        # Moving T by Z moves x_l by the sum over k of steps[k, l] Z^(q^k). Row i is the product of those to the i_l.
        steps = moore.solve(np.eye(grid.m, dtype=extension.dtype))
        series = np.eye(1, grid.s, dtype=extension.dtype).repeat(grid.sigma, axis=0)
        for axis in range(grid.m):
            for order in range(1, grid.s):
                rows = grid.derivatives[:, axis] >= order
                product = np.zeros_like(series[rows])
                for shift, step in zip(exponents[exponents < grid.s], steps[:, axis], strict=False):
                    product[:, shift:] = extension.add(
                        product[:, shift:], extension.multiply(series[rows, :-shift], step)
                    )
                series[rows] = product
        return series

    def find_errors(self, words: Array, erased: Array) -> tuple[Array, Array]:
        """As for `UnivariateDecoder`. Unless it `sees_every_error`, the result only marks some wrong points."""
        count, sigma, size = words.shape
        entries = words.transpose(1, 0, 2).reshape(sigma, -1)
        found, seen = np.ones(count, dtype=bool), []
        for parameters, projection in self._curves:
            points = np.empty(size, dtype=np.int64)
            points[parameters] = np.arange(size)
            lifted = self._extension.matmul(projection.T, entries).reshape(-1, count, size).transpose(1, 0, 2)
            errors, success = self._decoder.find_errors(lifted.take(points, axis=2), erased.take(points, axis=1))
            seen.append(errors.take(parameters, axis=2))
            found &= success
        projections = np.concatenate(seen, axis=1)
        word, point = np.nonzero(projections.any(axis=1))
        coordinates = digits(projections[word, :, point], self._field.q, self._grid.m)
        errors = np.zeros_like(words)
        errors[word, :, point] = self._solver.solve(coordinates.reshape(len(word), projections.shape[1] * self._grid.m))
        return errors, found
