"""
One variable, by partial fractions: interpolation, syndromes and the filling of erasures.

Let V vanish once at each node, and let y be the polynomial that has a word's derivatives. The partial fractions of
y / V^s at a node depend only on the entries there. The *syndromes* are its coefficients of 1/X, 1/X^2, ..., and the
first n - k of them vanish for a codeword. So they are those of a fraction whose poles are the wrong nodes. A *locator*
is the reverse of its denominator, and from a locator the partial fractions give the errors (Forney's method).

Words have the shape (..., s, nodes). `depths` gives for each node how many of its entries, from the first, are there.
"""

from __future__ import annotations

import numpy as np

from .._arithmetic.field import Arithmetic
from .._arithmetic.lanes.moves import contiguous
from .._base import Array, any_along, lazy, nonzero, pad
from .._caches import shared
from .._index.grid import Nodes
from .._options import check_size
from .._univariate import products
from .._univariate.products import multiply, shift_down
from .._univariate.trees import product_of_roots
from .domains.any_nodes import domain_of
from .domains.extrapolation import WordExtrapolation
from .domains.tree import tree_cost

# Syndromes come from one matrix if it has at most so many entries. For a few words the calls of an FFT cost more.
_SMALL_CHECKS = 2**14
_SMALL_CHECKS_OF_FEW = 2**17
_FEW_WORDS = 8


@shared
def hermite_of(field: Arithmetic, nodes: Nodes, s: int) -> Hermite:
    return Hermite(field, nodes, s)


class Hermite:
    """
    Hermite's problem: between a polynomial and its derivatives of order below s at some nodes.

    All the codes of one variable on those nodes share one object, whatever their degree.

    Attributes:
        side: The number of nodes.
        n: The number of entries of a word.
        domain: The nodes, and evaluation at them.
    """

    def __init__(self, field: Arithmetic, nodes: Nodes, s: int) -> None:
        self.field = field
        self.s = s
        self.side = field.q if nodes is None else len(nodes)
        self.n = s * self.side
        check_size("The tables of this code's points", 4 * self.n * field.item_bytes)
        self.domain = domain_of(field, nodes)
        self._is_whole_field = nodes is None
        self._kept_checks = field.zeros(self.n, 0)

    @lazy
    def _vanishing(self) -> Array:
        """V reversed. For the whole field V is X - X^q, whose slope is 1. Otherwise it is monic."""
        field = self.field
        if not self._is_whole_field:
            return product_of_roots(field, self.domain.nodes)
        reverse = field.zeros(self.side + 1)
        reverse[:1] = field.negative(field.one)
        reverse[-2:-1] = field.one
        return reverse

    @lazy
    def units(self) -> Array:
        """The first s terms of (V(x + Z) / Z)^s, with a row for each node x, or one row that all the nodes share."""
        vanishing = self._vanishing[None, ::-1]
        if self._is_whole_field:  # V is additive, so V(x + Z) is V(Z).
            series = vanishing[:, 1 : self.s + 1]
        else:
            series = self.domain.evaluate(vanishing, self.s + 1)[0, 1:].T
        return products.power(self.field, series, self.s, self.s)

    @lazy
    def _reciprocal_units(self) -> Array:
        return products.reciprocal(self.field, self.units, self.s)

    def _times(self, words: Array, series: Array) -> Array:
        """Multiplies the entries at each node, as a series in Z, by that node's series."""
        if self.s > 1:
            series = products.trim(series)
        if series.size == 1 and series[0, 0] == self.field.one:
            return words
        if series.shape[-1] == 1:
            return self.field.multiply(words, series[:, 0])
        return multiply(self.field, words.swapaxes(-1, -2), series, 0, self.s).swapaxes(-1, -2)

    def weigh(self, words: Array) -> Array:
        """
        The partial fractions of y / V^s, which may be a view of the words.

        This map is symmetric, and takes codewords to words of the dual code.
        """
        return self._times(words, self._reciprocal_units)[..., ::-1, :]

    def unweigh(self, weights: Array) -> Array:
        """The inverse of `weigh`."""
        return self._times(weights[..., ::-1, :], self.units)

    def evaluate(self, polynomials: Array) -> Array:
        """The words of the polynomials in a matrix's rows."""
        return self.domain.evaluate(polynomials, self.s)

    def has_small_checks(self, count: int, words: int) -> bool:
        """Whether `checks` is the best way to that many syndromes of that many words."""
        largest = _SMALL_CHECKS_OF_FEW if words < _FEW_WORDS else _SMALL_CHECKS
        return self.field.has_kernels and count * self.n <= largest

    def checks(self, count: int) -> Array:
        """The matrix of `syndromes`, of shape (n, count)."""
        matrix = self._kept_checks
        if matrix.shape[1] < count:
            rows = self.weigh(self.evaluate(self.field.identity(count)))
            matrix = self._kept_checks = rows.reshape(count, self.n).T.copy()
        return matrix[:, :count]

    def syndromes(self, words: Array, count: int) -> Array:
        """The first so many of each word, of shape (..., count)."""
        batch = words.shape[:-2]
        if count == 0:
            return self.field.zeros(*batch, 0)
        if self.has_small_checks(count, words.size // self.n):
            sums = contiguous(self.field.matmul(words.reshape(-1, self.n), self.checks(count)))
        else:
            sums = self.domain.power_sums(self.weigh(words.reshape(-1, self.s, self.side)), count)
        return sums.reshape(*batch, count)

    def interpolate(self, words: Array, length: int | None = None) -> Array:
        """The polynomials of words of shape (count, s, nodes), if they have at most `length` coefficients."""
        return self._numerators(self.syndromes(words, self.n)[:, -(length or self.n) :])

    def interpolate_transposed(self, rows: Array) -> Array:
        return self.weigh(self.evaluate(self._numerators(rows)))

    @lazy
    def _denominator(self) -> Array:
        return products.power(self.field, self._vanishing, self.s, self.n)

    def _numerators(self, series: Array) -> Array:
        """From series in 1/X to the polynomials over V^s that they stand for. On a whole group V is sparse."""
        length = series.shape[-1]
        return multiply(self.field, series, products.trim(self._denominator[:length]), 0, length)[:, ::-1]

    def locators(self, depths: Array) -> tuple[Array, Array]:
        """For each row of `depths`, the locator of the other entries and its degree."""
        rows, nodes = np.nonzero(depths < self.s)
        missing = self.s - depths[rows, nodes].astype(np.int64)
        rows, nodes = np.repeat(rows, missing), np.repeat(nodes, missing)
        degrees = np.bincount(rows, minlength=len(depths))
        row_starts = np.cumsum(degrees) - degrees
        roots = self.field.zeros(len(depths), int(degrees.max(initial=0)))  # A root 0 pads a shorter row.
        roots[rows, np.arange(len(rows)) - row_starts[rows]] = self.domain.nodes[nodes]
        return product_of_roots(self.field, roots), degrees


class ScaledHermite(Hermite):
    """Values at some nodes, with other `units` than the nodes' own. Its codes are generalised Reed-Solomon codes."""

    def __init__(self, field: Arithmetic, nodes: Array, units: Array) -> None:
        super().__init__(field, tuple(field.integers(nodes).tolist()), 1)
        self.units = units[:, None]


class Poles:
    """
    Where some locators vanish.

    Attributes:
        rows, nodes: For each pole, the number of its locator and of its node.
        is_split: Which locators have only nodes for roots, each at most s times.
    """

    def __init__(self, hermite: Hermite, locators: Array, degrees: Array) -> None:
        field, s = hermite.field, hermite.s
        self._hermite = hermite
        self._degrees = degrees
        series = hermite.domain.evaluate(_reverse(locators, degrees + 1), 2 * s)
        self.rows, self.nodes = np.divmod(np.flatnonzero(~nonzero(series[:, 0])), hermite.side)
        at_poles = series[self.rows, :, self.nodes]
        is_term = nonzero(at_poles[:, : s + 1])
        orders = np.argmax(is_term, axis=1) if s > 1 else is_term[:, 1].astype(np.int64)  # 0 for an order above s.
        self.is_split = np.bincount(self.rows, orders, len(degrees)) == degrees

        # The error at a pole is the numerator times V^s over the denominator, as a series in Z.
        units = hermite.units[self.nodes] if len(hermite.units) > 1 else hermite.units
        inverses = products.reciprocal(field, shift_down(at_poles, orders, s), s)
        self._factors = shift_down(multiply(field, inverses, units, 0, s), orders - s, s)[:, None]

    def correct(self, words: Array, numerators: Array) -> None:
        """Corrects words of shape (locators, words for each, s, nodes), given their syndromes times the locators."""
        if not len(self.rows):
            return
        field, hermite = self._hermite.field, self._hermite
        polynomials = _reverse(numerators, self._degrees[:, None])
        values = hermite.evaluate(polynomials.reshape(-1, polynomials.shape[-1])).reshape(words.shape)
        at_poles = (self.rows, slice(None), slice(None), self.nodes)
        errors = multiply(field, values[at_poles], self._factors, 0, hermite.s)
        words[at_poles] = field.subtract(words[at_poles], errors)


class Erasures:
    """Fills one pattern of missing entries, for polynomials of k coefficients. At least k entries must be known."""

    def __init__(self, hermite: Hermite, depths: Array, k: int) -> None:
        self._hermite = hermite
        self._depths = depths
        self._redundancy = hermite.n - k
        self._missing = hermite.n - int(depths.sum())

    @lazy
    def _tables(self) -> tuple[Array, Poles]:
        locator, degree = self._hermite.locators(self._depths[None])
        return locator, Poles(self._hermite, locator, degree)

    def fill(self, words: Array) -> Array:
        """Fills the words in place, whatever stands in the missing entries. Returns which are then codewords."""
        locator, poles = self._tables
        syndromes = self._hermite.syndromes(words, self._redundancy)
        numerators = multiply(self._hermite.field, syndromes, locator, 0, self._redundancy)
        poles.correct(words[None], numerators[None])
        return ~any_along(numerators[:, self._missing :])

    def cost(self, count: int) -> float:
        """Nanoseconds to fill that many words, once the tables are built."""
        hermite, redundancy = self._hermite, self._redundancy
        if redundancy == 0:
            return 0
        syndromes = hermite.domain.cost(redundancy, hermite.s, count)
        numerators = products.cost(hermite.field, min(self._missing + 1, redundancy), redundancy, count, 0, redundancy)
        values = hermite.domain.cost(self._missing, hermite.s, count)
        return syndromes + numerators + values + hermite.field.passes_cost(count * hermite.n, 6)

    def setup_cost(self) -> float:
        hermite = self._hermite
        return tree_cost(hermite.field, self._missing) + hermite.domain.cost(self._missing + 1, 2 * hermite.s, 1)


class ErasureExtrapolation(WordExtrapolation):
    """Extrapolates on any nodes and with any derivatives, by filling the other slots as erasures."""

    def __init__(self, hermite: Hermite, is_known: Array) -> None:
        """The known slots must be the first."""
        super().__init__(hermite.field, is_known)
        self._shape = is_known.shape
        self._erasures = Erasures(hermite, is_known.sum(axis=0), self.k)

    def _complete(self, known: Array) -> Array:
        words = pad(known, self.n)
        self._erasures.fill(words.reshape(len(words), *self._shape))
        return words[:, self.k :]

    def cost(self, count: int) -> float:
        return self._erasures.cost(count) + self.field.passes_cost(count * self.n, 1)

    def setup_cost(self) -> float:
        return self._erasures.setup_cost()


def _reverse(polynomials: Array, lengths: Array) -> Array:
    """The first `lengths` coefficients of each polynomial, in reverse."""
    longest = max(int(lengths.max()), 1)
    return shift_down(pad(polynomials, longest)[..., ::-1], longest - lengths, longest)
