"""
One variable, by partial fractions: interpolation, syndromes and the filling of erasures.

Let V vanish once at each node, and let y be the polynomial that has a word's derivatives. The partial fractions of
y / V^s at a node depend only on the entries there. The *syndromes* are its coefficients of 1/X, 1/X^2, ..., and the
first n - k of them vanish for a codeword. So they are those of a fraction whose poles are the wrong nodes. A *locator*
is the reverse of its denominator, and from a locator the partial fractions give the errors (Forney's method).

Words have the shape (..., s, nodes). `known` gives for each node how many of its entries, from the first, are there.
"""

from __future__ import annotations

import functools

import numpy as np

from .._arithmetic.field import Arithmetic
from .._arithmetic.lanes.moves import contiguous
from .._base import Array, any_along, lazy, pad
from .._index.grid import Nodes
from .._options import check_size
from .._univariate import products
from .._univariate.products import multiply, shift_down
from .._univariate.trees import product_of_roots
from .multipoint import CheapestDomain


@functools.lru_cache(maxsize=16)
def domain_of(field: Arithmetic, nodes: Nodes) -> CheapestDomain:
    return CheapestDomain(field, np.arange(field.q, dtype=field.dtype) if nodes is None else field.array(nodes))


@functools.lru_cache(maxsize=32)
def line_of(field: Arithmetic, nodes: Nodes, s: int) -> Line:
    return Line(field, nodes, s)


class Line:
    def __init__(self, field: Arithmetic, nodes: Nodes, s: int) -> None:
        self.side = field.q if nodes is None else len(nodes)
        check_size("The tables of this code's points", 4 * s * self.side * field.item_bytes)
        self.field, self.s, self.n, self._is_whole = field, s, s * self.side, nodes is None
        self.domain, self._checks = domain_of(field, nodes), field.zeros(self.n, 0)

    @lazy
    def _vanishing(self) -> Array:
        """V reversed. For the whole field V is X - X^q."""
        if not self._is_whole:
            return product_of_roots(self.field, self.domain.nodes)
        reverse = self.field.zeros(self.side + 1)
        reverse[0], reverse[-2] = self.field.p - 1, 1
        return reverse

    @lazy
    def units(self) -> Array:
        """The series (V(x + Z) / Z)^s at each node x, or one row that all the nodes share."""
        monic = self._vanishing[None, ::-1]
        series = monic[:, 1 : self.s + 1] if self._is_whole else self.domain.evaluate(monic, self.s + 1)[0, 1:].T
        return products.power(self.field, series, self.s, self.s)

    @lazy
    def _reciprocal_units(self) -> Array:
        return products.reciprocal(self.field, self.units, self.s)

    def _times(self, words: Array, series: Array) -> Array:
        series = products.trim(series)
        if series.size == 1 and series.flat[0] == 1:
            return words
        if series.shape[-1] == 1:
            return self.field.multiply(words, series[:, 0])
        return multiply(self.field, words.swapaxes(-1, -2), series, 0, self.s).swapaxes(-1, -2)

    def weigh(self, words: Array) -> Array:
        """The partial fractions of y / V^s. This map is symmetric, and takes codewords to words of the dual code."""
        return self._times(words, self._reciprocal_units)[..., ::-1, :]

    def unweigh(self, weights: Array) -> Array:
        return self._times(weights[..., ::-1, :], self.units)

    def evaluate(self, polynomials: Array) -> Array:
        return self.domain.evaluate(polynomials, self.s)

    def has_small_checks(self, count: int, words: int) -> bool:
        return self.field.dtype != object and count * self.n <= (2**17 if words < 8 else 2**14)

    def checks(self, count: int) -> Array:
        """The matrix of `syndromes`, with a row for each entry."""
        matrix = self._checks
        if matrix.shape[1] < count:
            rows = self.weigh(self.evaluate(np.eye(count, dtype=self.field.dtype)))
            matrix = self._checks = rows.reshape(count, self.n).T.copy()
        return matrix[:, :count]

    def syndromes(self, words: Array, count: int) -> Array:
        if count == 0:
            return self.field.zeros(*words.shape[:-2], 0)
        if self.has_small_checks(count, words.size // self.n):
            sums = contiguous(self.field.matmul(words.reshape(-1, self.n), self.checks(count)))
        else:
            sums = self.domain.power_sums(self.weigh(words.reshape(-1, self.s, self.side)), count)
        return sums.reshape(*words.shape[:-2], count)

    @lazy
    def _denominator(self) -> Array:
        return products.power(self.field, self._vanishing, self.s, self.n)

    def interpolate(self, words: Array, length: int | None = None) -> Array:
        """The polynomials of the words, if they have at most `length` coefficients."""
        return self._numerators(self.syndromes(words, self.n)[:, -(length or self.n) :])

    def interpolate_transposed(self, rows: Array) -> Array:
        return self.weigh(self.evaluate(self._numerators(rows)))

    def _numerators(self, series: Array) -> Array:
        return multiply(self.field, series, self._denominator, 0, series.shape[-1])[:, ::-1]

    def locators(self, known: Array) -> tuple[Array, Array]:
        """For each row of `known`, the locator of the other entries and its degree."""
        row, node = np.nonzero(known < self.s)
        orders = self.s - known[row, node].astype(np.int64)
        row, node = np.repeat(row, orders), np.repeat(node, orders)
        degrees = np.bincount(row, minlength=len(known))
        roots = self.field.zeros(len(known), int(degrees.max(initial=0)))
        roots[row, np.arange(len(row)) - (np.cumsum(degrees) - degrees)[row]] = self.domain.nodes[node]
        return product_of_roots(self.field, roots), degrees


class Poles:
    """Where some locators vanish. `is_split` says which have only nodes for roots, each at most s times."""

    def __init__(self, line: Line, locators: Array, degrees: Array) -> None:
        field, s, self._line, self._degrees = line.field, line.s, line, degrees
        series = line.domain.evaluate(_reverse(locators, degrees + 1), 2 * s)
        self.rows, self.nodes = np.divmod(np.flatnonzero(series[:, 0] == 0), line.side)
        at_roots = series[self.rows, :, self.nodes]
        orders = np.argmax(at_roots[:, : s + 1] != 0, axis=1) if s > 1 else (at_roots[:, 1] != 0).astype(np.int64)
        self.is_split = np.bincount(self.rows, orders, len(degrees)) == degrees
        units = line.units[self.nodes] if len(line.units) > 1 else line.units
        inverses = products.reciprocal(field, shift_down(at_roots, orders, s), s)
        self._factors = shift_down(multiply(field, inverses, units, 0, s), orders - s, s)[:, None]

    def correct(self, words: Array, numerators: Array) -> None:
        """
        Corrects in place words of shape (locators, words for each, s, nodes), given their syndromes times the locators.
        """
        field, line = self._line.field, self._line
        if len(self.rows):
            reverse = _reverse(numerators, self._degrees[:, None])
            values = line.evaluate(reverse.reshape(-1, reverse.shape[-1])).reshape(words.shape)
            where = (self.rows, slice(None), slice(None), self.nodes)
            words[where] = field.subtract(words[where], multiply(field, values[where], self._factors, 0, line.s))


class Erasures:
    """Fills one pattern of missing entries, for polynomials of k coefficients. At least k entries must be known."""

    def __init__(self, line: Line, known: Array, k: int) -> None:
        self._line, self._redundancy = line, line.n - k
        self._locator, self._degree = line.locators(known[None])
        self._poles = Poles(line, self._locator, self._degree)

    def fill(self, words: Array) -> Array:
        """Fills the words in place, whatever stands in the missing entries. Returns which are then codewords."""
        syndromes = self._line.syndromes(words, self._redundancy)
        numerators = multiply(self._line.field, syndromes, self._locator, 0, self._redundancy)
        self._poles.correct(words[None], numerators[None])
        return ~any_along(numerators[:, self._degree[0] :])


def _reverse(polynomials: Array, lengths: Array) -> Array:
    """The first `lengths` coefficients of each polynomial, in reverse."""
    longest = max(int(lengths.max()), 1)
    return shift_down(pad(polynomials, longest)[..., ::-1], longest - lengths, longest)
