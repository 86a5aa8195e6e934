"""What the prime fields have in common."""

from __future__ import annotations

from typing import Any, ClassVar

import numpy as np

from ..._base import Array, lazy
from ..field import Arithmetic


class Prime(Arithmetic):
    """GF(p). The twins compute on integers of the type `WIDE`, which holds the product of two elements."""

    BOUND: ClassVar[float]  # The primes of a kind are below this.
    WIDE: ClassVar[Any] = object

    @classmethod
    def holds(cls, p: int) -> bool:
        return p < cls.BOUND

    def _widened(self, array: Any) -> Array:
        return self.integers(np.asarray(array)).astype(self.WIDE, copy=False)

    def plain_add(self, a: Array, b: Array, sign: int = 1) -> Array:
        a, b = self._widened(a), self._widened(b)
        return self.array((a + b if sign > 0 else a - b) % self.p)

    def plain_multiply(self, a: Array, b: Array) -> Array:
        return self.array(self._widened(a) * self._widened(b) % self.p)

    def plain_matmul(self, a: Array, b: Array) -> Array:
        if self.WIDE is not object and len(b) * self.p**2 > np.iinfo(self.WIDE).max:
            return super().plain_matmul(a, b)
        return self.array(self._widened(a) @ self._widened(b) % self.p)

    @lazy
    def plain_matmul_share(self) -> float:
        """NumPy's `@` converts only the factors and the result, and reduces only the result."""
        if self.WIDE is object:
            return 1 / 3
        return 1 / 7 if self.p < 2**24 else 1

    def invert(self, a: int) -> int:
        return pow(a, -1, self.p)

    def power(self, a: Any, exponents: Any) -> Array:
        if np.ndim(a) or np.ndim(exponents):
            return super().power(a, exponents)
        return self.array(pow(int(self.integers(self.array(a))), int(exponents), self.p))
