"""Tables of the powers of a field's generator, and of their exponents."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from .._base import Array
from .machine.jit import inline
from .machine.pointers import pointer
from .scalar import elements


class Logarithms(NamedTuple):
    """`exp` has the q - 1 powers twice, and then zeros. `log[0]` is 2(q - 1), which sends a product with 0 to those."""

    log: Array
    exp: Array

    @classmethod
    def of_cycle(cls, cycle: Array) -> Logarithms | None:
        """From q - 1 powers of an element. None if they are not distinct."""
        order = len(cycle)
        log = np.full(order + 1, 2 * order, dtype=np.int32)
        log[cycle] = np.arange(order, dtype=np.int32)
        if log[1:].max() >= order:
            return None
        exp = np.zeros(4 * (order + 1), dtype=np.min_scalar_type(order))
        exp[:order] = cycle
        exp[order : 2 * order] = cycle
        return cls(log, exp)

    @property
    def order(self) -> int:
        return len(self.log) - 1

    def multiply(self, a: Array, b: Array) -> Array:
        return np.asarray(self.exp.take(self.log.take(a) + self.log.take(b)))

    def power(self, a: Array, exponents: Array) -> Array:
        reduced = np.asarray(exponents % self.order, dtype=np.int64)
        powers = self.exp[self.log[a] * reduced % self.order]
        return np.where(a == 0, exponents == 0, powers).astype(self.exp.dtype, copy=False)

    def reciprocal(self, a: Array) -> Array:
        return np.asarray(self.exp[self.order - self.log[a]])  # For 0 that counts back into the zeros at the end.


# For the kinds whose `F` has the order `q`, and the addresses `log` and `exp`.


@inline
def mul_by_logarithms(F: Any, a: int, b: int) -> int:
    log = pointer(F.log, np.int32)
    return elements(F, F.exp)[log[a] + log[b]]


@inline
def inv_by_logarithms(F: Any, a: int) -> int:
    return elements(F, F.exp)[F.q - 1 - pointer(F.log, np.int32)[a]]
