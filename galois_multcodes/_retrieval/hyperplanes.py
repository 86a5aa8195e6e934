"""
Words of a polynomial code whose shards are hyperplanes: the server with the element y holds all the points X_m = y.

A line or a curve that meets each hyperplane once carries a codeword in one variable, to which each server gives s
derivatives. So a bad server is one bad point of that *line code*, the same in all such words.
"""

from __future__ import annotations

import numpy as np

from .._arithmetic.field import Arithmetic
from .._arithmetic.lanes import moves
from .._arithmetic.linalg import Solver
from .._base import Array, any_along, lazy, nonzero
from .._cores.polynomial import Polynomial
from .._decoders.restriction import Lines, Numbering
from .._index.grid import Grid
from .._index.layout import POINTS, Layout
from .._index.monomial_set import TotalDegree
from .._shards.equations import equations_without


class Hyperplanes:
    """
    The geometry that storage and private reads share. Every table is built on first use.

    A caller's lists have the servers in the order of the code's points. The line code has them in the order of their
    elements, with derivative u of the element y at the position `y * s + u`.

    Attributes:
        size: The number of points in one hyperplane.
    """

    def __init__(self, core: Polynomial) -> None:
        self.core = core
        self.grid = core.grid
        self.size = core.num_points // core.grid.side

    @property
    def field(self) -> Arithmetic:
        return self.core.field

    @lazy
    def lines(self) -> Lines:
        return Lines(self.field, self.core.local_set)

    @lazy
    def numbering(self) -> Numbering:
        return Numbering(self.grid.side, self.core.nodes)

    @lazy
    def elements(self) -> Array:
        """The element of each server, as an integer."""
        return np.arange(self.grid.side) if self.core.nodes is None else np.array(self.core.nodes, dtype=np.int64)

    def tolerance(self, degree: int) -> int:
        """The most that `2*wrong + missing` servers may be, in a line code of this degree."""
        return self.grid.side - 1 - degree // self.grid.s

    def line_code(self, degree: int) -> Polynomial:
        monomials = TotalDegree(Grid(self.grid.side, 1, self.grid.s), degree)
        core = self.core
        return Polynomial(lambda: core.field, core.p, core.q, monomials, None, Layout(monomials, POINTS), True)

    def positions_of(self, servers: Array) -> Array:
        """A mask of servers, in the order of their elements, as a mask of positions in the line code."""
        return servers.repeat(self.grid.s)

    def servers_at(self, positions: Array) -> Array:
        """The servers that have any position in a mask."""
        return any_along(positions.reshape(self.grid.side, self.grid.s))


class ParallelLines:
    """
    All the lines in each of the directions (w, 1). Their derivatives determine the entries at every point.

    The methods take a *state*, of shape (q, points of a hyperplane, sigma, words). It is contiguous, and has the
    servers in the order of their elements.
    """

    def __init__(self, hyperplanes: Hyperplanes, line_code: Polynomial) -> None:
        field, grid, lines = hyperplanes.field, hyperplanes.grid, hyperplanes.lines
        self._hyperplanes = hyperplanes
        self._line_code = line_code
        self._field = field
        self._grid = grid

        # For each direction, the map of shape (s, sigma) from a point's entries to the line's derivatives.
        self._restrictions = lines.restrictions(lines.directions)
        stacked = self._restrictions.reshape(-1, grid.sigma)
        self._to_entries = Solver(field, stacked.T).solve(field.identity(len(stacked))).T

        # For each direction, an array of shape (q, lines): the point at which a line meets a server's hyperplane.
        numbering = hyperplanes.numbering
        starts = numbering.coordinates(np.arange(hyperplanes.size), grid.m - 1)
        heights = field.first_elements(grid.side)[:, None, None]
        self._points = [
            numbering.numbers(field.add(field.multiply(heights, direction[:-1]), starts))
            for direction in lines.directions
        ]
        first_points = hyperplanes.size * np.arange(grid.side)[:, None]
        self._first_rows = [((first_points + points) * grid.sigma).astype(np.uint32) for points in self._points]

    def _gather(self, state: Array, direction: int, entries: Array) -> Array:
        """Some entries of every point, line by line, of shape (entries * q, lines * words)."""
        words = state.shape[3]
        rows = (self._first_rows[direction] + entries.astype(np.uint32)[:, None, None]).ravel()
        gathered = np.empty((len(rows), words), dtype=state.dtype)
        moves.gather(state.reshape(-1, words), rows, gathered.T)
        return gathered.reshape(len(entries) * len(state), -1)

    def line_words(self, state: Array) -> Array:
        """The words of the line code along all the lines, as columns."""
        grid = self._grid
        words = []
        for direction, restriction in enumerate(self._restrictions):
            entries = self._gather(state, direction, np.arange(grid.sigma))
            derivatives = self._field.matmul(restriction, entries.reshape(grid.sigma, -1))
            words.append(derivatives.reshape(grid.s, grid.side, -1).swapaxes(0, 1))
        return np.concatenate(words, axis=2).reshape(grid.side * grid.s, -1)

    def formulas(self, lost: Array) -> list[tuple[Array, Array]]:
        """
        For a mask of lost servers, and each direction: the entries to gather, and the matrix that takes those to the
        line's derivatives at the lost servers.
        """
        if not lost.any():
            return []
        positions = self._hyperplanes.positions_of(lost)
        of_line = equations_without(self._line_code, positions, with_checks=False).formulas
        by_order = of_line.reshape(len(of_line), self._grid.side, self._grid.s).swapaxes(1, 2)

        formulas = []
        for restriction in self._restrictions:
            orders, entries = np.nonzero(nonzero(restriction))  # An entry adds only to the derivative of its own order.
            matrix = self._field.multiply(by_order[:, orders], restriction[orders, entries, None])
            formulas.append((entries, matrix.reshape(len(matrix), -1)))
        return formulas

    def rebuild(self, state: Array, lost: Array, formulas: list[tuple[Array, Array]]) -> None:
        """Overwrites the hyperplanes of the lost servers."""
        if not formulas:
            return
        servers = np.flatnonzero(lost)
        _, size, sigma, words = state.shape
        s = self._grid.s

        derivatives = np.empty((len(formulas), s, len(servers), size, words), dtype=state.dtype)
        numbers = np.arange(len(servers))[:, None]
        for direction, (entries, matrix) in enumerate(formulas):
            by_line = self._field.matmul(matrix, self._gather(state, direction, entries))
            by_line = by_line.reshape(len(servers), s, size, words).swapaxes(0, 1)
            derivatives[direction][:, numbers, self._points[direction][servers]] = by_line

        found = self._field.matmul(self._to_entries, derivatives.reshape(len(formulas) * s, -1))
        state[servers] = found.reshape(sigma, len(servers), size, words).transpose(1, 2, 0, 3)
