"""
Nodes in arithmetic progression, such as `range(n)` in a prime field.

An affine map takes them to 0, 1, 2, ..., and keeps the degree of a polynomial. Lagrange's formula there is a
convolution with the reciprocals of the integers, between two scalings by factorials.
"""

from __future__ import annotations

import numpy as np

from ..._arithmetic.field import Arithmetic
from ..._base import Array, lazy
from ..._univariate import products
from .extrapolation import Extrapolation, WordExtrapolation
from .tree import TreeDomain


def is_progression(field: Arithmetic, nodes: Array) -> bool:
    differences = field.subtract(nodes[1:], nodes[:-1])
    return bool((differences == differences[:1]).all())


class ProgressionDomain(TreeDomain):
    """It evaluates as any nodes do, and extends the values at its first nodes by one product."""

    def extrapolation(self, is_known: Array) -> Extrapolation | None:
        is_prefix = is_known[0, : np.count_nonzero(is_known)].all()
        return ToeplitzExtrapolation(self.field, is_known) if len(is_known) == 1 and is_prefix else None


class ToeplitzExtrapolation(WordExtrapolation):
    """f(j) is j! / (j - k)! times the sum over i < k of (-1)^(k - 1 - i) f(i) / (i! (k - 1 - i)! (j - i))."""

    @lazy
    def _tables(self) -> tuple[Array, Array, Array]:
        """The factors of the known values, the reciprocals of 1 to n - 1, and the factors of the sums."""
        field, k, n = self.field, self.k, self.n
        integers = field.first_elements(n)  # There are at most p nodes, so these lie in the prime field.
        factorials = field.products_before(integers[1:])
        inverse_factorials = field.reciprocal(factorials)
        before = field.multiply(inverse_factorials[:k], inverse_factorials[:k][::-1])
        before[k % 2 :: 2] = field.negative(before[k % 2 :: 2])
        reciprocals = field.multiply(factorials[:-1], inverse_factorials[1:])
        after = field.multiply(factorials[k:], inverse_factorials[: n - k])
        return before, reciprocals, after

    def _complete(self, known: Array) -> Array:
        before, reciprocals, after = self._tables
        sums = products.multiply(self.field, self.field.multiply(known, before), reciprocals, self.k - 1, self.n - 1)
        return self.field.multiply(sums, after)

    def cost(self, count: int) -> float:
        convolution = products.cost(self.field, self.k, self.n - 1, count, self.k - 1, self.n - 1)
        return convolution + self.field.passes_cost(count * self.n, 2)

    def setup_cost(self) -> float:
        return self.field.passes_cost(self.n, 2 * self.n.bit_length())
