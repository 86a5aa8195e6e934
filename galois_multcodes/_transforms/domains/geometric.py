"""
Nodes in a coset of a multiplicative subgroup, in any order, by Fourier transforms. The node 0 may be among them.

The coset is c times the roots of unity of the order N, and f(c Y) is evaluated on all of those. A whole field is 0 and
one such group.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import galois
import numpy as np

from ..._arithmetic.field import Arithmetic
from ..._base import Array, lazy, nonzero, pad
from ..._costs import FIELD_CALL
from ..._univariate.fourier import Fourier, fourier_of
from .domain import Domain
from .extrapolation import Extrapolation, WordExtrapolation
from .tree import tree_cost

_Multiplier = Callable[[Array], Array]

_SPARSEST = 64  # On nodes that fill less than one part in so many of a coset, a product tree or a matrix is faster.
_SAMPLE = 8  # So many nodes rule out nearly every wrong order.
_SMOOTH = 1024  # The orders that are tried have their prime factors below this.


def geometric_domain(field: Arithmetic, nodes: Array) -> GeometricDomain | None:
    """The smallest coset of a subgroup that holds the nodes, if it is worth a transform."""
    nonzeros = nodes[nonzero(nodes)]
    orders = _orders_to_try(field.q - 1, len(nonzeros)) if len(nonzeros) > 1 else []
    if not orders:
        return None
    samples = field.power(nonzeros[:_SAMPLE], np.array(orders)[:, None])
    for order, sample in zip(orders, samples, strict=True):
        if _are_equal(sample) and (order == field.q - 1 or _are_equal(field.power(nonzeros, order))):
            is_subgroup = sample[0] == field.one
            return GeometricDomain(field, nodes, None if is_subgroup else nonzeros[:1], order)
    return None


def _are_equal(elements: Array) -> bool:
    return bool((elements == elements[:1]).all())


def _orders_to_try(group_order: int, count: int) -> list[int]:
    """The orders of the subgroups of which that many nodes would be a large enough part, from the least up."""
    largest = _SPARSEST * count
    divisors = {1}
    for prime in galois.primes(min(_SMOOTH, largest)):
        power = prime
        while power <= largest and group_order % power == 0:
            divisors |= {divisor * prime for divisor in divisors if divisor * prime <= largest}
            power *= prime
    orders = divisors | {count, group_order}
    return sorted(order for order in orders if count <= order <= largest and group_order % order == 0)


class GeometricDomain(Domain):
    """
    Arguments:
        scale: c, as an array of one element, or None for the subgroup itself.
        order: N.
    """

    def __init__(self, field: Arithmetic, nodes: Array, scale: Array | None, order: int) -> None:
        super().__init__(field, nodes)
        self.scale = scale
        self.fourier = fourier_of(field, order)
        self.is_nonzero = nonzero(nodes)
        self._zero = np.flatnonzero(~self.is_nonzero)  # The number of the node 0, if it is there.
        self._known_factors: dict[int, Array] = {}

    @lazy
    def _roots(self) -> Array:
        """Each node over c, and 1 for the node 0."""
        field = self.field
        roots = self.nodes if self.scale is None else field.multiply(self.nodes, field.reciprocal(self.scale))
        return np.where(self.is_nonzero, roots, field.one)

    @lazy
    def places(self) -> Array:
        """Where the transform has the value at each node. The place of the node 0 means nothing."""
        return self.fourier.places(self._roots)

    @lazy
    def _is_in_order(self) -> bool:
        """Whether the nodes are just the transform's points, as the roots of unity in bit-reversed order are."""
        return np.array_equal(self.places, np.arange(self.fourier.size))

    @lazy
    def _nodes_at_reciprocals(self) -> tuple[Array, Array]:
        """For each point of the transform, the node whose root is its reciprocal; and the points that have none."""
        places = self.fourier.places(self.field.reciprocal(self._roots[self.is_nonzero]))
        numbers = np.full(self.fourier.size, -1, dtype=np.intp)
        numbers[places] = np.flatnonzero(self.is_nonzero)
        return numbers, np.flatnonzero(numbers < 0)

    def _times_factors(self, rows: Array, order: int) -> Array:
        """Multiplies entry r by C(r + order, order) c^r. That takes f / X^order to f's derivative, in terms of Y."""
        field, length = self.field, rows.shape[1]
        if order == 0 and self.scale is None:
            return rows
        factors = self._known_factors.get(order)
        if factors is None or len(factors) < length:
            factors = field.binomials(np.arange(order, order + length), order)
            if self.scale is not None:
                factors = field.multiply(factors, field.powers(self.scale[0], length))
            self._known_factors[order] = factors
        return field.multiply(rows, factors[:length])

    def _fold(self, polynomials: Array) -> Array:
        """Modulo Y^N - 1."""
        size = self.fourier.size
        if polynomials.shape[1] <= size:
            return polynomials
        padded = pad(polynomials, -(-polynomials.shape[1] // size) * size)
        return self.field.sum(padded.reshape(len(padded), -1, size), axis=1)

    def evaluate(self, polynomials: Array, orders: int) -> Array:
        derivatives = [self._derivative(polynomials, order) for order in range(orders)]
        return derivatives[0][:, None] if orders == 1 else np.stack(derivatives, axis=1)

    def _derivative(self, polynomials: Array, order: int) -> Array:
        if order >= polynomials.shape[1]:
            return self.field.zeros(len(polynomials), len(self.nodes))
        in_y = self._fold(self._times_factors(polynomials[:, order:], order))
        values = self.fourier.forward(in_y)
        values = values if self._is_in_order else values.take(self.places, axis=1)
        values[:, self._zero] = polynomials[:, order, None]
        return values

    def power_sums(self, weights: Array, length: int) -> Array:
        sums = self._sums_of_order(weights[:, 0], 0, length)
        for order in range(1, min(weights.shape[1], length)):
            terms = self._sums_of_order(weights[:, order], order, length - order)
            sums[:, order:] = self.field.add(sums[:, order:], terms)
        return sums

    def _sums_of_order(self, weights: Array, order: int, length: int) -> Array:
        field, size = self.field, self.fourier.size
        numbers, vacant = self._nodes_at_reciprocals
        placed = field.array(weights).take(numbers, axis=1)
        placed[:, vacant] = field.zero
        sums = self.fourier.backward(placed, min(length, size))
        if length > size:
            sums = np.tile(sums, -(-length // size))[:, :length]
        if len(self._zero):
            sums[:, :1] = field.add(sums[:, :1], weights[:, self._zero])
        return self._times_factors(sums, order)

    def cost(self, length: int, orders: int, count: int) -> float:
        transform = self.fourier.cost(max(min(length, self.fourier.size), 1), count)
        passes = self.field.passes_cost(count * (length + len(self.nodes)), 1)
        return orders * (8 * FIELD_CALL + transform + passes)

    def extrapolation(self, is_known: Array) -> Extrapolation | None:
        if len(is_known) > 1:
            return None
        known = self.nodes[is_known[0]]
        could_be_coset = len(known) > 1 and self.fourier.size % len(known) == 0 and self.is_nonzero.all()
        if could_be_coset and all(_are_equal(self.field.power(some, len(known))) for some in (known[:_SAMPLE], known)):
            return CosetExtrapolation(self, is_known)
        return CyclicExtrapolation(self, is_known)


class CosetExtrapolation(WordExtrapolation):
    """
    The known nodes are a coset of the k-th roots of unity, as the first half of a bit-reversed list is.

    So one transform of the size k interpolates, and one more evaluates on each other coset that has nodes.
    """

    def __init__(self, domain: GeometricDomain, is_known: Array) -> None:
        super().__init__(domain.field, is_known)
        self._nodes = domain.nodes
        self._fourier: Fourier = fourier_of(domain.field, self.k)
        self._most_cosets = min(domain.fourier.size // self.k - 1, self.n - self.k)

    @lazy
    def _tables(self) -> tuple[Array, _Multiplier, Array]:
        """
        The known slot at each point of the transform, the factors of the coefficients for each other coset, and the
        place of each other slot among the values on all those cosets.
        """
        field, k = self.field, self.k
        ratios = field.multiply(self._nodes, field.reciprocal(self._nodes[self.is_known][:1]))
        known, others = ratios[self.is_known], ratios[~self.is_known]
        _, firsts, cosets = np.unique(field.power(others, k), return_index=True, return_inverse=True)
        leaders = others[firsts]
        places = self._fourier.places(field.multiply(others, field.reciprocal(leaders)[cosets]))
        twists = field.multiply(_table_of_powers(field, leaders, k), _reciprocal_of(field, k))
        return np.argsort(self._fourier.places(known)), field.multiplier(twists), cosets * k + places

    def _complete(self, known: Array) -> Array:
        order, twist, places = self._tables
        coefficients = self._fourier.backward(known.take(order, axis=1), self.k)
        twisted = twist(coefficients[:, None])
        values = self._fourier.forward(twisted.reshape(-1, self.k), overwrite=True)
        return values.reshape(len(known), -1).take(places, axis=1)

    def cost(self, count: int) -> float:
        transforms = self._fourier.cost(self.k, count) + self._fourier.cost(self.k, count * self._most_cosets)
        return transforms + self.field.passes_cost(count * self.k * self._most_cosets, 2)

    def setup_cost(self) -> float:
        return self.field.passes_cost(self.n, 4 * self.k.bit_length())


class _CyclicTables(NamedTuple):
    slots: Array  # The known slot at each point of the transform.
    places: Array  # The point of the transform for each other slot.
    weigh_known: _Multiplier  # By the weight at each point, which is 0 where no slot is known.
    times_slopes: _Multiplier  # Entry r by r / N.
    weigh_others: _Multiplier


class CyclicExtrapolation(WordExtrapolation):
    """
    Any known nodes. Lagrange's formula is a cyclic convolution, which takes two transforms of the size N.

    For roots of unity y and z that differ, 1 / (y - z) is the sum of r (y / z)^r over r < N, divided by N z.
    """

    def __init__(self, domain: GeometricDomain, is_known: Array) -> None:
        super().__init__(domain.field, is_known)
        self._domain = domain
        self._known_zero = np.flatnonzero(~domain.is_nonzero[self.is_known])
        self._other_zero = np.flatnonzero(~domain.is_nonzero[~self.is_known])

    @lazy
    def _weights(self) -> tuple[Array, Array]:
        """The barycentric weights, with each known one over its node. That of the node 0 is over c."""
        field, domain = self.field, self._domain
        before, after = domain.barycentric_weights(self.is_known)
        divisors = domain.nodes[self.is_known]
        divisors[self._known_zero] = field.one if domain.scale is None else domain.scale
        return field.multiply(before, field.reciprocal(divisors)), after

    @lazy
    def _tables(self) -> _CyclicTables:
        field, domain, size = self.field, self._domain, self._domain.fourier.size
        nonzeros = np.flatnonzero(domain.is_nonzero[self.is_known])
        places = domain.places[self.is_known][nonzeros]
        slots, weights = np.zeros(size, dtype=np.intp), field.zeros(size)
        slots[places] = nonzeros
        weights[places] = self._weights[0][nonzeros]
        slopes = field.multiply(field.binomials(np.arange(size), 1), _reciprocal_of(field, size))
        others = domain.places[~self.is_known]
        multipliers = map(field.multiplier, (weights, slopes, self._weights[1]))
        return _CyclicTables(slots, others, *multipliers)

    def _complete(self, known: Array) -> Array:
        field, fourier = self.field, self._domain.fourier
        slots, places, weigh_known, times_slopes, weigh_others = self._tables
        spectrum = fourier.backward(weigh_known(known.take(slots, axis=1)), fourier.size)
        product = times_slopes(spectrum)
        if len(self._known_zero):  # Its fraction 1 / Y is Y^(N - 1).
            fraction = field.multiply(known[:, self._known_zero], self._weights[0][self._known_zero])
            product[:, -1:] = field.add(product[:, -1:], fraction)
        sums = fourier.forward(product, overwrite=True).take(places, axis=1)
        if len(self._other_zero):
            sums[:, self._other_zero] = field.negative(spectrum[:, :1])
        return weigh_others(sums)

    def cost(self, count: int) -> float:
        fourier = self._domain.fourier
        return 2 * fourier.cost(fourier.size, count) + self.field.passes_cost(count * fourier.size, 3)

    def setup_cost(self) -> float:
        return tree_cost(self.field, self.k) + self._domain.cost(self.k, 2, 1)


def _table_of_powers(field: Arithmetic, elements: Array, count: int) -> Array:
    """Of shape (elements, count)."""
    table = field.ones(len(elements), 1)
    while table.shape[1] < count:
        next_power = field.multiply(table[:, -1], elements)
        table = np.hstack([table, field.multiply(table[:, : count - table.shape[1]], next_power[:, None])])
    return table


def _reciprocal_of(field: Arithmetic, integer: int) -> Array:
    return field.array(pow(integer, -1, field.p))
