"""What the extension fields have in common."""

from __future__ import annotations

import abc

import numpy as np

from ..._base import Array, digits, from_digits, lazy
from ..field import Arithmetic
from ..logarithms import Logarithms


class Extension(Arithmetic):
    """GF(p^t), as polynomials over its `prime_field`. The twins here work on digits, which serves any such field."""

    def __init__(
        self,
        p: int,
        t: int,
        modulus: int,
        generator: int,
        logarithms: Logarithms | None,
        prime_field: Arithmetic | None = None,
    ) -> None:
        super().__init__(p, t, modulus, generator, logarithms)
        self._prime_field = prime_field

    @classmethod
    @abc.abstractmethod
    def holds_extension(cls, p: int, t: int, has_logarithms: bool) -> bool: ...

    @property
    def prime_field(self) -> Arithmetic:
        return self._prime_field or self

    @lazy
    def _modulus_digits(self) -> list[int]:
        return digits(np.array(self.modulus, dtype=object), self.p, self.t).tolist()

    def plain_add(self, a: Array, b: Array, sign: int = 1) -> Array:
        p, t = self.p, self.t
        return self.array(from_digits((digits(a, p, t) + sign * digits(b, p, t)) % p, p))

    def plain_multiply(self, a: Array, b: Array) -> Array:
        if self.logarithms:
            return self.logarithms.multiply(a, b)
        p, t = self.p, self.t
        wide = np.int64 if t * p**2 < 2**62 else object
        first, second = digits(a, p, t).astype(wide), digits(b, p, t).astype(wide)
        modulus = np.array(self._modulus_digits, dtype=wide)
        product = np.zeros((*np.broadcast(a, b).shape, 2 * t - 1), dtype=wide)
        for place in range(t):
            product[..., place : place + t] += first[..., place, None] * second
        for place in reversed(range(t - 1)):
            product[..., place : place + t] -= product[..., place + t, None] % p * modulus
        return self.array(from_digits(product[..., :t] % p, p))

    def invert(self, a: int) -> int:
        """By Euclid's algorithm. Each remainder is its cofactor times a, and has no leading zeros."""
        p = self.p
        remainder, other = _trimmed([a // p**place % p for place in range(self.t)]), [*self._modulus_digits, 1]
        cofactor, other_cofactor = [1], [0]
        while len(remainder) > 1:
            if len(remainder) < len(other):
                remainder, other = other, remainder
                cofactor, other_cofactor = other_cofactor, cofactor
            shift = len(remainder) - len(other)
            factor = -remainder[-1] * pow(other[-1], -1, p)
            remainder = _add_multiple(p, remainder, factor, [0] * shift + other)
            cofactor = _add_multiple(p, cofactor, factor, [0] * shift + other_cofactor)
        scale = pow(remainder[0], -1, p)
        return sum(digit * scale % p * p**place for place, digit in enumerate(cofactor))


def _add_multiple(p: int, a: list[int], factor: int, b: list[int]) -> list[int]:
    total = a + [0] * (len(b) - len(a))
    for place, digit in enumerate(b):
        total[place] = (total[place] + factor * digit) % p
    return _trimmed(total)


def _trimmed(polynomial: list[int]) -> list[int]:
    while len(polynomial) > 1 and polynomial[-1] == 0:
        polynomial.pop()
    return polynomial
