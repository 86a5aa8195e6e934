"""
Guruswami and Wang's list decoder for derivative codes, in quasi-linear time after Goyal, Harsha, Kumar and Shankar.

Fix a *window* of l derivatives. A word gives each of f, ..., f^(l-1) to the order s - l + 1 at each node. Find short
polynomials B_i, not all zero, such that the sum of B_i f^(i) agrees there with a short polynomial C. For an f that has
the word's entries at enough nodes, the difference has more roots than its degree, so it is zero. That is a linear
differential equation in f. If the characteristic is above the degree, its solutions are an affine space of dimension
below l, and entries of the word cut that space down to single codewords.

C is short exactly if the first syndromes of the sum vanish. So the B_i, reversed, are a relation among the syndromes of
the l derivatives, which Berlekamp and Massey's algorithm finds. For l = 1 this is the key equation.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from ..._base import Array, pad
from ..._index.grid import Nodes
from ..._transforms.partial_fractions import Hermite, hermite_of
from ..._univariate.berlekamp_massey import shortest_relations
from ..._univariate.differential import polynomial_solutions
from ..._univariate.products import multiply
from .pruning import prune

_OVERHEAD = 5 * 10**6  # The calls that the shortest code makes take as long as this many products.
_COPIES = 8  # The padded transforms that a product of matrices holds of each entry.


class Problem(NamedTuple):
    """The polynomials up to a degree, with s derivatives at so many unerased nodes."""

    nodes: int
    s: int
    degree: int

    def radius(self, window: int) -> int:
        """The radius that a window guarantees."""
        return self.nodes - 1 - math.floor(self._misleading_nodes(window))

    def _misleading_nodes(self, window: int) -> Fraction:
        """
        At most so many nodes agree with a polynomial that fails the equation. It falls with the window, and then rises.

        The B_i have the least degree that gives more unknowns than equations.
        """
        orders = self.s - window + 1
        factor_degree = Fraction(self.nodes * orders - self.degree, window + 1)
        return (factor_degree + self.degree) / orders

    def best_window(self) -> int:
        """One with the largest radius."""
        return _first(lambda window: self._misleading_nodes(window + 1) >= self._misleading_nodes(window), self.s)

    def window_for(self, radius: int) -> int:
        """The narrowest that reaches a radius, which the best one must reach."""
        return _first(lambda window: self.radius(window) >= radius, self.best_window())

    def work(self, radius: int) -> tuple[int, int]:
        """The products, and the entries held at once."""
        window = self.window_for(radius)
        length = self.nodes * (self.s - window + 1)
        entries = _COPIES * (window + 1) ** 2 * length  # A square matrix of polynomials.
        transforms = entries * length.bit_length() ** 2 // 2  # One of each entry, at each level of halving.
        return _OVERHEAD + transforms, entries


def _first(holds: Callable[[int], bool], last: int) -> int:
    """The least positive integer from which on a condition holds, or `last`. It may be too large for `bisect`."""
    first = 1
    while first < last:
        middle = (first + last) // 2
        if holds(middle):
            last = middle
        else:
            first = middle + 1
    return first


def near(hermite: Hermite, nodes: Nodes, degree: int, word: Array, erased: Array, radius: int) -> Array:
    """
    The codewords within a radius of a word of shape (s, side), of shape (count, s, side).

    `hermite` is that of these nodes. Some window reaches the radius, and the characteristic is above the degree.
    """
    field = hermite.field
    points = np.flatnonzero(~erased)
    if erased.any():
        nodes = tuple(field.integers(hermite.domain.nodes[points]).tolist())
    window = Problem(len(points), hermite.s, degree).window_for(radius)
    space = solution_space(hermite_of(field, nodes, hermite.s - window + 1), degree, word[:, points])
    if not len(space):
        return field.zeros(0, *word.shape)
    return prune(field, hermite.evaluate(space), word, points, radius)


def solution_space(hermite: Hermite, degree: int, word: Array) -> Array:
    """
    A polynomial and the directions of an affine space that holds all those within the window's radius, or no rows.

    The word has the shape (s, side), and `hermite` has the s - l + 1 orders that go with a window of l.
    """
    field, orders = hermite.field, hermite.s
    window = len(word) - orders + 1
    derivatives = field.zeros(window, orders, hermite.side)
    for i in range(window):  # Derivative u of f^(i) is C(i + u, i) f^(i + u).
        binomials = field.binomials(np.arange(i, i + orders), i)
        derivatives[i] = field.multiply(binomials[:, None], word[i : i + orders])

    redundancy = hermite.n - degree - 1
    syndromes = hermite.syndromes(derivatives, redundancy)
    (relation,), (factor_degree,) = shortest_relations(field, syndromes[None], np.array([redundancy]))
    factors = np.ascontiguousarray(pad(relation, factor_degree + 1)[:, ::-1])

    terms = multiply(field, hermite.evaluate(factors).swapaxes(1, 2), derivatives.swapaxes(1, 2), 0, orders)
    right_side = hermite.interpolate(field.sum(terms, axis=0).T[None], int(factor_degree) + degree + 1)[0]
    return polynomial_solutions(field, factors, right_side, degree + 1)
