"""
Lines and curves through a point, which local decoding and private retrieval share.

On the line P + T b, derivative u of a polynomial is the sum over |i| = u of b^i times its derivative i. At P that is a
form of degree u in b. The directions (w, 1), with w in the Reed-Muller information set of degree s - 1, determine
every such form, and so do their images under any invertible linear map. So do curves with those tangents.
"""

from __future__ import annotations

import math

import numpy as np

from .._arithmetic.field import Arithmetic
from .._arithmetic.linalg import Solver
from .._base import Array, digits, from_digits, lazy
from .._index.counting import graded_exponents
from .._index.grid import Nodes
from .._index.monomial_set import MonomialSet
from .._transforms.partial_fractions import Line, line_of
from .._univariate.products import multiply


def obstacle_to_lines(grid: MonomialSet) -> str | None:
    """The condition for decoding on lines that the code breaks, if any."""
    q = "q" if grid.m > 1 else "num_points"
    if grid.degree >= grid.s * (grid.side - 1):
        return f"degree < s*({q} - 1) = {grid.s * (grid.side - 1)}, not degree {grid.degree}"
    if grid.m > 1 and grid.s > grid.side:
        return f"s <= q = {grid.side}, not s = {grid.s}"
    return None


def count_lines(grid: MonomialSet) -> int:
    return math.comb(grid.m + grid.s - 2, grid.m - 1)


def compose(field: Arithmetic, moves: Array, derivatives: Array) -> Array:
    """
    The chain rule. If Z moves each variable by the series in `moves`, of shape (..., m, s), then row i of the result,
    of shape (..., sigma, s), is what derivative i adds to the derivatives in Z.
    """
    s, result = moves.shape[-1], None
    powers = [np.broadcast_to(np.eye(1, s, dtype=field.dtype), moves.shape), moves]
    while len(powers) < s:
        powers.append(multiply(field, powers[-1], moves, 0, s))
    for axis, orders in enumerate(derivatives.T):
        factors = np.stack([power[..., axis, :] for power in powers], axis=-2).take(orders, axis=-2)
        result = factors if result is None else multiply(field, result, factors, 0, s)
    return field.array(result)


class Numbering:
    """Between the numbers of points and their coordinates, where the nodes are the whole field in any order."""

    def __init__(self, q: int, nodes: Nodes) -> None:
        self._q, self._nodes = q, None if nodes is None else np.array(nodes)
        self._indices = None if nodes is None else np.argsort(nodes)

    def coordinates(self, numbers: Array | int, m: int) -> Array:
        indices = digits(numbers, self._q, m)
        return indices if self._nodes is None else self._nodes[indices]

    def numbers(self, coordinates: Array) -> Array:
        return from_digits(coordinates if self._indices is None else self._indices[coordinates], self._q)


class Lines:
    def __init__(self, field: Arithmetic, grid: MonomialSet, nodes: Nodes = None) -> None:
        self.field, self.monomials, self._nodes = field, grid, nodes
        self.offsets = graded_exponents(grid.m - 1, grid.s - 1, grid.s - 1)  # The w.
        self.directions = field.array(np.column_stack([self.offsets, np.ones(len(self.offsets), dtype=np.int64)]))

    @lazy
    def line(self) -> Line:
        return line_of(self.field, self._nodes, self.monomials.s)

    def restrictions(self, directions: Array) -> Array:
        """For each direction, the map of shape (s, sigma) from a point's entries to the line's derivatives."""
        derivatives = self.monomials.derivatives
        of_order = derivatives.sum(axis=1) == np.arange(self.monomials.s)[:, None]
        return self.field.monomials(directions, derivatives)[:, None] * of_order

    def restrict(self, restrictions: Array, entries: Array) -> Array:
        """Takes entries of shape (lines, sigma, ...) to derivatives of shape (lines, s, ...)."""
        flat = entries.reshape(len(entries), self.monomials.sigma, -1)
        lines = [self.field.matmul(matrix, line) for matrix, line in zip(restrictions, flat, strict=True)]
        return np.array(lines).reshape(len(entries), self.monomials.s, *entries.shape[2:])

    def entries(self, restrictions: Array, derivatives: Array) -> Array | None:
        """The entries at P for each row of all the lines' derivatives there. None if the lines disagree."""
        solver = Solver(self.field, restrictions.reshape(-1, self.monomials.sigma).T)
        entries, consistent = solver.solve_and_check(derivatives)
        return entries if consistent.all() else None
