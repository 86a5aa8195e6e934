"""
Product trees, and the linear maps that run up and down them.

A node x has the factor 1 - xZ, the reverse of X - x. So the node 0 has the factor 1, and pads any list for free. Each
map up a tree joins two neighbours as `low * A + high * B`. Its transpose runs down the tree with middle products, and
does the work of a remainder tree with no division.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from .._arithmetic.field import Arithmetic
from .._base import Array, lazy, pad
from .._progress import Progress
from .products import multiply, multiply_matrices, reciprocal


def linear_factors(field: Arithmetic, nodes: Array) -> Array:
    return np.stack([np.ones(nodes.shape, field.dtype), field.negative(nodes)], axis=-1)


def _levels(field: Arithmetic, factors: Array) -> Iterator[Array]:
    """From factors of shape (..., count, h + 1), each level's pairs of shape (..., pairs, 2, h + 1), then the root."""
    while (count := factors.shape[-2]) > 1:
        pairs = pad(factors, count + count % 2, axis=-2)
        pairs[..., 0] = 1
        pairs = pairs.reshape(*pairs.shape[:-2], -1, 2, pairs.shape[-1])
        yield pairs
        low, high, h = pairs[..., 0, 1:], pairs[..., 1, 1:], pairs.shape[-1] - 1
        # Leaving out the constant terms keeps the product's length a power of 2.
        factors = field.zeros(*low.shape[:-1], 2 * h + 1)
        factors[..., 0], factors[..., 2:] = 1, multiply(field, low, high)
        factors[..., 1 : h + 1] = field.add(factors[..., 1 : h + 1], field.add(low, high))
    yield factors[..., 0, :]


def product_of_roots(field: Arithmetic, nodes: Array) -> Array:
    """The product of 1 - xZ over the nodes along the last axis. Reversed, it is monic and has those roots."""
    count, level = nodes.shape[-1], nodes
    for level in _levels(field, linear_factors(field, pad(nodes, max(count, 1)))):  # noqa: B007 (the last is the root)
        pass
    return level[..., : count + 1]


class Tree:
    """Over factors of shape (..., count, h + 1) with the constant term 1. Each has a block of h entries in a vector."""

    def __init__(self, field: Arithmetic, factors: Array) -> None:
        self._field, self._size = field, factors.shape[-2] * (factors.shape[-1] - 1)
        *self._pairs, root = _levels(field, factors)
        self._root, self._reciprocal = root[..., : self._size + 1], root[..., :1]

    def _weights(self, pairs: Array) -> Array:
        """A and B for the numerator of a sum of fractions."""
        return pairs[..., ::-1, :]

    @lazy
    def _numerators(self) -> list[Array]:
        return [self._weights(pairs) for pairs in self._pairs]

    def numerator(self, blocks: Array, *, transposed: bool = False) -> Array:
        """Of the sum of the blocks over their factors."""
        return (self._down if transposed else self._up)(self._numerators, blocks)

    def sums(self, numerators: Array, count: int) -> Array:
        """The first terms of that sum."""
        return multiply(self._field, self.numerator(numerators), self._inverse(count), 0, count)

    def sums_transposed(self, f: Array) -> Array:
        length = f.shape[-1]
        top = multiply(self._field, f[..., ::-1], self._inverse(length), max(length - self._size, 0), length)
        return self.numerator(top[..., ::-1], transposed=True)

    def _inverse(self, count: int) -> Array:
        series = self._reciprocal
        if series.shape[-1] < count:
            series = self._reciprocal = reciprocal(self._field, self._root, count)
        return series[..., :count]

    def _up(self, levels: list[Array], vector: Array) -> Array:
        with Progress("Computing", len(levels)) as progress:
            for weights in levels:
                pairs, _, h = weights.shape[-3:]
                blocks = pad(vector, 2 * pairs * (h - 1)).reshape(*vector.shape[:-1], pairs, 1, 2, h - 1)
                vector = multiply_matrices(self._field, blocks, weights[..., None, :]).reshape(*vector.shape[:-1], -1)
                progress.advance()
        return vector[..., : self._size]

    def _down(self, levels: list[Array], vector: Array) -> Array:
        with Progress("Computing", len(levels)) as progress:
            for weights in reversed(levels):
                pairs, h = weights.shape[-3], weights.shape[-1] - 1
                blocks = pad(vector, 2 * pairs * h).reshape(*vector.shape[:-1], pairs, 1, 1, 2 * h)
                halves = multiply_matrices(self._field, blocks, weights[..., None, :, ::-1], h, 2 * h)
                vector = halves.reshape(*vector.shape[:-1], -1)
                progress.advance()
        return pad(vector, self._size)


class NewtonTree(Tree):
    """
    For the Newton basis of a sequence of nodes, which may repeat.

    Entry e stands over the factors of the nodes up to e, times Z^e. The terms of that series are divided differences of
    the powers of X, so `sums_transposed` takes monomial coefficients to Newton's. At equal nodes it is a Taylor shift.
    """

    def __init__(self, field: Arithmetic, nodes: Array) -> None:
        super().__init__(field, linear_factors(field, nodes))

    def _weights(self, pairs: Array) -> Array:
        weights = pairs[..., ::-1, :].copy()
        weights[..., 1, :-1], weights[..., 1, -1] = 0, 1
        return weights

    @lazy
    def _expansions(self) -> list[Array]:
        return [self._weights(pairs[..., ::-1, :])[..., ::-1, ::-1] for pairs in self._pairs]

    def expand(self, coefficients: Array, *, transposed: bool = False) -> Array:
        """From Newton coefficients to those of monomials."""
        return (self._down if transposed else self._up)(self._expansions, coefficients)
