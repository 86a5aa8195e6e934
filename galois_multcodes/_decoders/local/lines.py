"""
Local decoding on lines through the target. See `restriction` for why their directions determine its entries.

A try maps the standard directions by a random invertible matrix, so each line is uniform among those through the
target. It decodes each line as a word in one variable with the target erased, and solves for the target's entries.
"""

from __future__ import annotations

import numpy as np

from ..._arithmetic.field import Arithmetic
from ..._arithmetic.machine.jit import Kernel
from ..._arithmetic.machine.pointers import Elements, Int64s
from ..._arithmetic.runs import shear
from ..._arithmetic.scalar import KernelField, add, mul
from ..._base import Array
from ..._costs import local as costs
from ..._index.grid import Nodes
from ..._index.monomial_set import TotalDegree
from ..._transforms.partial_fractions import Hermite, hermite_of
from ..restriction import Lines, Numbering
from ..unique.key_equation import correct
from ..unique.verify import verified_counts
from .method import Method, Reader
from .systems import solve_each


def _decode_lines(line: Hermite, degree: int, words: Array, erased: Array) -> tuple[Array, Array]:
    """
    Decodes words of shape (count, s, nodes), given erased nodes in a row for each word or in one for all.

    Returns the codewords, and which of them are within half the distance in whole nodes.
    """
    codewords = words.copy()
    found = correct(line, degree + 1, codewords, np.where(erased, 0, line.s))
    changed = (codewords != words).any(axis=1)
    return codewords, verified_counts(changed, erased, found, line.side - degree // line.s) >= 0


class WholeWord(Method):
    """For one variable, where the only line is the word itself."""

    dimension = 0

    def __init__(self, field: Arithmetic, monomials: TotalDegree, nodes: Nodes) -> None:
        self._line = hermite_of(field, nodes, monomials.grid.s)
        self._degree = monomials.degree

    def attempt(self, read: Reader, targets: Array, bases: Array) -> tuple[Array, Array]:
        line = self._line
        is_read = np.arange(line.side) != targets[:, None]
        entries, is_unreadable = read(np.nonzero(is_read)[1])
        words = line.field.zeros(len(targets), line.s, line.side)
        words.swapaxes(1, 2)[is_read] = entries
        erased = ~is_read
        if is_unreadable is not None:
            erased[is_read] = is_unreadable
        codewords, found = _decode_lines(line, self._degree, words, erased)
        return codewords[np.arange(len(targets)), :, targets], found


class RandomLines(Method):
    """
    For several variables. Node t of a line is the target plus t times its direction.

    Each try has a linear *system*, with a row for each line and order of derivative. The row holds the weights of the
    target's entries in that derivative of the line, and then the derivative's decoded value.
    """

    def __init__(self, field: Arithmetic, monomials: TotalDegree, nodes: Nodes) -> None:
        grid = monomials.grid
        self.dimension = grid.m
        self._field = field
        self._grid = grid
        self._degree = monomials.degree
        self._lines = Lines(field, monomials)
        self._numbering = Numbering(grid.side, nodes)
        self._steps = field.first_elements(grid.side)
        self._elements = field.array(self._numbering.coordinates(np.arange(grid.side), 1)[:, 0])
        self._indices = self._numbering.numbers(self._steps[:, None])
        self._derivatives = np.array(grid.derivatives, dtype=np.int64, order="C")
        self._orders = self._derivatives.sum(axis=1)
        self._only_target = np.arange(grid.side)[None] == 0
        self._shape = (len(self._lines.directions), grid.m, grid.s, grid.sigma, grid.side)

    def attempt(self, read: Reader, targets: Array, bases: Array) -> tuple[Array, Array]:
        count, sigma = len(targets), self._grid.sigma
        points, systems = self._trace(targets, bases)
        entries, is_unreadable = read(points.reshape(-1))
        words = self._restrict(systems, np.ascontiguousarray(entries, dtype=self._field.dtype))
        erased = self._only_target
        if is_unreadable is not None:
            erased = np.ones((len(words), self._grid.side), dtype=bool)
            erased[:, 1:] = is_unreadable.reshape(len(words), -1)

        codewords, found = _decode_lines(self._lines.hermite, self._degree, words, erased)
        systems[:, :, sigma] = codewords[:, :, 0].reshape(count, -1)
        lines_agree = solve_each(self._field, systems, sigma)
        return systems[:, :sigma, sigma], lines_agree & found.reshape(count, -1).all(axis=1)

    def _trace(self, targets: Array, bases: Array) -> tuple[Array, Array]:
        """The points to read, of shape (targets, lines, q - 1), and the systems without their values."""
        field, count = self._field, len(targets)
        lines, m, s, sigma, q = self._shape
        systems = field.zeros(count, lines * s, sigma + 1)
        if _trace.should_run(field, costs.twin(field.costs, m, count * lines * q * m)):
            points = np.zeros((count, lines, q - 1), dtype=np.int64)
            tables = (self._lines.directions, self._derivatives, self._steps, self._elements, self._indices)
            _trace(field, targets, bases, *tables, points, systems, field.zeros(q), self._shape, count)
            return points, systems

        directions = field.sum(field.multiply(bases[:, None], self._lines.directions[:, None]))
        systems[:, :, :sigma] = self._lines.restrictions(directions.reshape(-1, m)).reshape(count, -1, sigma)
        moves = field.multiply(directions[:, :, None], self._steps[1:, None])
        coordinates = field.add(moves, self._numbering.coordinates(targets, m)[:, None, None])
        return self._numbering.numbers(coordinates), systems

    def _restrict(self, systems: Array, entries: Array) -> Array:
        """The words of all the lines, of shape (targets * lines, s, q), with zeros at the target."""
        field = self._field
        lines, _, s, sigma, q = self._shape
        words = field.zeros(len(systems) * lines, s, q)
        if _restrict.should_run(field, costs.twin(field.costs, sigma, entries.size)):
            _restrict(field, systems, self._orders, entries, words, field.zeros(q), self._shape, len(words))
            return words

        weights = systems.reshape(len(words), s, sigma + 1)
        entries = entries.reshape(len(words), q - 1, sigma)
        for derivative, order in enumerate(self._orders):
            term = field.multiply(entries[:, :, derivative], weights[:, order, derivative, None])
            words[:, order, 1:] = field.add(words[:, order, 1:], term)
        return words


@Kernel
def _trace(
    F: KernelField,
    targets: Int64s,
    bases: Elements,
    directions: Elements,
    derivatives: Int64s,
    steps: Elements,
    elements: Elements,
    indices: Int64s,
    points: Int64s,
    systems: Elements,
    coordinates: Elements,
    shape: tuple[int, int, int, int, int],
    count: int,
) -> None:
    """The points start as zeros. A plane has fewer than 2^63 points, so an element is small enough to be an index."""
    lines, m, s, sigma, q = shape
    for number in range(count * lines):
        basis, standard = bases + number // lines * m * m, directions + number % lines * m
        line, rows = points + number * (q - 1), systems + number * s * (sigma + 1)
        digits, place_value = targets[number // lines], 1
        for axis in range(m):
            slope = 0
            for i in range(m):
                slope = add(F, slope, mul(F, basis[axis * m + i], standard[i]))

            start = elements[digits % q]
            for t in range(q):
                coordinates[t] = start
            shear(F, coordinates, steps, q, slope)
            for t in range(q - 1):
                line[t] += place_value * indices[coordinates[t + 1]]
            digits //= q
            place_value *= q

            for derivative in range(sigma):  # Its weight is the product over the axes of slope^exponent.
                exponents, order = derivatives + derivative * m, 0
                for i in range(m):
                    order += exponents[i]
                weight = rows + order * (sigma + 1) + derivative
                if axis == 0:
                    weight[0] = 1
                for _ in range(exponents[axis]):
                    weight[0] = mul(F, weight[0], slope)


@Kernel
def _restrict(
    F: KernelField,
    systems: Elements,
    orders: Int64s,
    entries: Elements,
    words: Elements,
    column: Elements,
    shape: tuple[int, int, int, int, int],
    count: int,
) -> None:
    """The words and the spare `column` start as zeros."""
    _, _, s, sigma, q = shape
    for line in range(count):
        for derivative in range(sigma):
            source = entries + line * (q - 1) * sigma + derivative
            for t in range(q - 1):
                column[t + 1] = source[t * sigma]
            row = line * s + orders[derivative]
            shear(F, words + row * q, column, q, systems[row * (sigma + 1) + derivative])
