"""
Lines through a point, which local decoding and private retrieval share.

On the line P + T b, derivative u of a polynomial is the sum over |i| = u of b^i times its derivative i. At P that is a
form of degree u in b. The directions (w, 1), with w in the Reed-Muller information set of degree s - 1, determine
every such form, and so do their images under any invertible linear map.
"""

from __future__ import annotations

import math

import numpy as np

from .._arithmetic.field import Arithmetic
from .._arithmetic.linalg import Solver
from .._base import Array
from .._index.counting import graded_exponents
from .._index.grid import Grid
from .univariate import UnivariateDecoder


def obstacle_to_lines(grid: Grid) -> str | None:
    """The condition for decoding on lines that the code breaks, if any."""
    q = "q" if grid.m > 1 else "num_points"
    if grid.degree >= grid.s * (grid.side - 1):
        return f"degree < s*({q} - 1) = {grid.s * (grid.side - 1)}, not degree {grid.degree}"
    if grid.m > 1 and grid.s > grid.side:
        return f"s <= q = {grid.side}, not s = {grid.s}"
    return None


def count_lines(grid: Grid) -> int:
    return math.comb(grid.m + grid.s - 2, grid.m - 1)


class Lines:
    def __init__(self, field: Arithmetic, grid: Grid, nodes: tuple[int, ...] | None = None) -> None:
        self._field, self._grid = field, grid
        self.offsets = graded_exponents(grid.m - 1, grid.s - 1, grid.s - 1)  # The w.
        self.decoder = UnivariateDecoder(field, nodes, grid.s, grid.s * grid.side - grid.degree - 1)
        self.slack = grid.side - 2 - grid.degree // grid.s  # For 2 * errors + erasures, besides the erased P.

    def restrictions(self, directions: Array) -> Array:
        """For each direction, the map of shape (s, sigma) from a point's entries to the line's derivatives."""
        derivatives = self._grid.derivatives
        of_order = derivatives.sum(axis=1) == np.arange(self._grid.s)[:, None]
        return self._field.monomials(directions, derivatives)[:, None] * of_order

    def restrict(self, restrictions: Array, entries: Array) -> Array:
        """Takes entries of shape (lines, sigma, ...) to derivatives of shape (lines, s, ...)."""
        flat = entries.reshape(len(entries), self._grid.sigma, -1)
        lines = [self._field.matmul(matrix, line) for matrix, line in zip(restrictions, flat, strict=True)]
        return np.array(lines).reshape(len(entries), self._grid.s, *entries.shape[2:])

    def entries(self, restrictions: Array, derivatives: Array) -> Array | None:
        """The entries at P for each row of all the lines' derivatives there. None if the lines disagree."""
        solver = Solver(self._field, restrictions.reshape(-1, self._grid.sigma).T)
        entries, consistent = solver.solve_and_check(derivatives)
        return entries if consistent.all() else None
