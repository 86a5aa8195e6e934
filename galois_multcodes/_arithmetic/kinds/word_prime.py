"""Primes from 2^31 to 2^64, by Montgomery's product. Elements are stored as they are, and only factors are scaled."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from ..._base import lazy
from ..._costs.machine import FieldCosts
from ..machine.integers import as_signed, is_below, product_high, select
from ..products.by_rows import BY_ROWS, BY_TILES, PLAIN
from ..scalar import KernelField, mul_prepared, power, prepare, sub
from .prime import Prime


class _Constants(NamedTuple):
    """With R = 2^64. Like the elements, they are unsigned numbers in the bits of an int64."""

    p: int
    inverse: int  # 1 / p modulo R.
    square: int  # R^2 modulo p.


class Prime64(_Constants, KernelField):
    DTYPE = np.uint64

    def sub(F, a: Any, b: Any) -> Any:
        return a - b + select(is_below(a, b), F.p, 0)

    def add(F, a: Any, b: Any) -> Any:
        return sub(F, a, F.p - b)  # The plain sum could overflow.

    def neg(F, a: Any) -> Any:
        return sub(F, 0, a)

    def prepare(F, factor: Any) -> Any:
        """factor * R."""
        return mul_prepared(F, factor, F.square)

    def mul_prepared(F, a: Any, prepared: Any) -> Any:
        """a * prepared / R. It subtracts the multiple of p that has the same low half as the product."""
        multiple = a * prepared * F.inverse
        return sub(F, product_high(a, prepared), product_high(multiple, F.p))

    def mul(F, a: Any, b: Any) -> Any:
        return mul_prepared(F, a, prepare(F, b))

    def inv(F, a: Any) -> Any:
        return power(F, a, F.p - 2)


class WordPrime(Prime):
    BOUND = 2**64
    dtype = np.dtype(np.uint64)
    products = (PLAIN, BY_ROWS, BY_TILES)
    costs = FieldCosts(scalar=6, run=3.5, matrix=3.5, twin=250)

    @lazy
    def kernel_field(self) -> KernelField:
        constants = self.p, pow(self.p, -1, 2**64), 2**128 % self.p
        return Prime64(*map(as_signed, constants))

    @property
    def preparation(self) -> int:
        return 2**64 % self.p
