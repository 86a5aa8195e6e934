"""
Product trees, and the linear maps that run up and down them.

A node x has the factor 1 - xZ, the reverse of X - x. So the node 0 has the factor 1, and pads any list for free. Each
map up a tree joins two neighbours as `low * A + high * B`, for some *weights* A and B. Its transpose runs down the tree
with middle products, and does the work of a remainder tree with no division.
"""

from __future__ import annotations

import numpy as np

from .._arithmetic.field import Arithmetic
from .._base import Array, lazy, pad
from .._progress import Progress
from .products import multiply, multiply_matrices, reciprocal


def linear_factors(field: Arithmetic, nodes: Array) -> Array:
    """1 - xZ for each node x, along a new last axis."""
    return np.stack([field.ones(*nodes.shape), field.negative(nodes)], axis=-1)


def _pair_up(field: Arithmetic, factors: Array) -> Array:
    """From the shape (..., count, h + 1) to (..., pairs, 2, h + 1). An odd factor is paired with 1."""
    count = factors.shape[-2]
    even = pad(factors, count + count % 2, axis=-2)
    even[..., 0] = field.one
    return even.reshape(*even.shape[:-2], -1, 2, even.shape[-1])


def _multiply_pairs(field: Arithmetic, pairs: Array) -> Array:
    """Leaving out the constant terms, which are 1, keeps the length of the product that remains a power of 2."""
    low, high = pairs[..., 0, 1:], pairs[..., 1, 1:]
    degree = low.shape[-1]
    result = field.zeros(*low.shape[:-1], 2 * degree + 1)
    result[..., 0] = field.one
    result[..., 2:] = multiply(field, low, high)
    result[..., 1 : degree + 1] = field.add(result[..., 1 : degree + 1], field.add(low, high))
    return result


def product_of_roots(field: Arithmetic, nodes: Array) -> Array:
    """The product of 1 - xZ over the nodes along the last axis. Reversed, it is monic and has those roots."""
    count = nodes.shape[-1]
    factors = linear_factors(field, pad(nodes, max(count, 1)))
    while factors.shape[-2] > 1:
        factors = _multiply_pairs(field, _pair_up(field, factors))
    return factors[..., 0, : count + 1]


class Tree:
    """
    The tree over factors of shape (..., count, h + 1), whose constant terms are 1.

    A vector of `count * h` entries has a block v_i for each factor f_i, and stands for the sum of v_i(Z) / f_i(Z).
    """

    def __init__(self, field: Arithmetic, factors: Array) -> None:
        self._field = field
        self._size = factors.shape[-2] * (factors.shape[-1] - 1)
        self._pairs: list[Array] = []  # For each level, from the leaves up.
        while factors.shape[-2] > 1:
            self._pairs.append(_pair_up(field, factors))
            factors = _multiply_pairs(field, self._pairs[-1])
        self._denominator = factors[..., 0, : self._size + 1]
        self._known_reciprocal = self._denominator[..., :1]

    def numerator(self, vector: Array, *, transposed: bool = False) -> Array:
        """The numerator of the vector's sum, over the product of all the factors."""
        return self._down(self._numerator_weights, vector) if transposed else self._up(self._numerator_weights, vector)

    def sums(self, vector: Array, count: int) -> Array:
        """The first terms of the vector's sum, as a power series."""
        return multiply(self._field, self.numerator(vector), self._reciprocal(count), 0, count)

    def sums_transposed(self, polynomials: Array) -> Array:
        length = polynomials.shape[-1]
        start = max(length - self._size, 0)
        top = multiply(self._field, polynomials[..., ::-1], self._reciprocal(length), start, length)
        return self.numerator(top[..., ::-1], transposed=True)

    def _weights(self, pairs: Array) -> Array:
        """Each numerator is multiplied by its neighbour's denominator."""
        return pairs[..., ::-1, :]

    @lazy
    def _numerator_weights(self) -> list[Array]:
        return [self._weights(pairs) for pairs in self._pairs]

    def _reciprocal(self, count: int) -> Array:
        series = self._known_reciprocal
        if series.shape[-1] < count:
            series = self._known_reciprocal = reciprocal(self._field, self._denominator, count)
        return series[..., :count]

    def _up(self, levels: list[Array], vector: Array) -> Array:
        batch = vector.shape[:-1]
        with Progress("Computing", len(levels)) as progress:
            for weights in levels:
                pairs, block = weights.shape[-3], weights.shape[-1] - 1
                rows = pad(vector, 2 * pairs * block).reshape(*batch, pairs, 1, 2, block)
                vector = multiply_matrices(self._field, rows, weights[..., None, :]).reshape(*batch, -1)
                progress.advance()
        return vector[..., : self._size]

    def _down(self, levels: list[Array], vector: Array) -> Array:
        batch = vector.shape[:-1]
        with Progress("Computing", len(levels)) as progress:
            for weights in reversed(levels):
                pairs, block = weights.shape[-3], weights.shape[-1] - 1
                joined = pad(vector, 2 * pairs * block).reshape(*batch, pairs, 1, 1, 2 * block)
                halves = multiply_matrices(self._field, joined, weights[..., None, :, ::-1], block, 2 * block)
                vector = halves.reshape(*batch, -1)
                progress.advance()
        return pad(vector, self._size)


class NewtonTree(Tree):
    """
    The tree for the Newton basis of a sequence of nodes, which may repeat.

    Entry e stands for Z^e / ((1 - x_0 Z) ... (1 - x_e Z)). The terms of that series are divided differences of the
    powers of X, so `sums_transposed` takes monomial coefficients to Newton's. At equal nodes it is a Taylor shift.
    """

    def __init__(self, field: Arithmetic, nodes: Array) -> None:
        super().__init__(field, linear_factors(field, nodes))

    def expand(self, coefficients: Array, *, transposed: bool = False) -> Array:
        """From Newton coefficients to those of monomials."""
        weights = self._expansion_weights
        return self._down(weights, coefficients) if transposed else self._up(weights, coefficients)

    def _weights(self, pairs: Array) -> Array:
        """The upper half already stands over all the factors, and is only shifted."""
        weights = np.zeros_like(pairs)
        weights[..., 0, :] = pairs[..., 1, :]
        weights[..., 1, -1] = self._field.one
        return weights

    @lazy
    def _expansion_weights(self) -> list[Array]:
        """The lower half stays, and the upper one is multiplied by the monic polynomial of the lower one's nodes."""
        levels = []
        for pairs in self._pairs:
            weights = np.zeros_like(pairs)
            weights[..., 0, 0] = self._field.one
            weights[..., 1, :] = pairs[..., 0, ::-1]
            levels.append(weights)
        return levels
