"""
Exact cyclic convolutions over any field, by number-theoretic transforms.

A prime field with enough roots of unity transforms its own elements. In any other field, each element is written as a
run of small integers: its digits, or for a prime over 2^32 their 16-bit limbs. The runs stand far enough apart that
their products do not meet (Kronecker's substitution). They are transformed modulo one to three primes, enough that no
sum of products reaches their product, so the Chinese remainder theorem gives the integer result.
"""

from __future__ import annotations

import functools
import math

import numpy as np

from .._base import Array, digits, from_digits, multiples_of_x, pad, round_up
from .._caches import shared
from . import ntt
from .field import Arithmetic
from .kinds.small_prime import SmallPrime
from .runs import elementwise

_RINGS = [SmallPrime(p, 1, 0, 1) for p in (27 * 2**26 + 1, 15 * 2**27 + 1, 63 * 2**25 + 1)]  # Ascending.
KERNELS_OF_RINGS = (elementwise, ntt.vectors.transform)  # All that runs modulo those.
LARGEST_SIZE = 2**24  # A longer transform would keep Ctrl-C waiting.


def spacing(field: Arithmetic) -> int:
    """The integers that one coefficient takes in Kronecker's substitution."""
    return (2 * field.t - 1) * (2 * _limbs(field) - 1)


def _limbs(field: Arithmetic) -> int:
    return 1 if field.p < 2**32 else -(-field.p.bit_length() // 16)


class Spectra:
    """For sums of `terms` products of coefficients, in polynomials that wrap around no earlier than at `length`."""

    def __init__(self, field: Arithmetic, length: int, terms: int) -> None:
        self._field = field
        self._is_native = ntt.supports(field, max(round_up(length), ntt.SMALLEST_SIZE))
        self._spacing = 1 if self._is_native else spacing(field)
        self._size = max(round_up(length * self._spacing), ntt.SMALLEST_SIZE)
        largest = field.p - 1 if field.p < 2**32 else 2**16 - 1
        bound = terms * field.t * _limbs(field) * largest**2
        count = next(count for count in (1, 2, 3) if math.prod(ring.p for ring in _RINGS[:count]) > bound)
        self.rings: list[Arithmetic] = [field] if self._is_native else list(_RINGS[:count])

    def forward(self, polynomials: Array) -> list[Array]:
        """A spectrum over each of the `rings`, along the last axis."""
        field = self._field
        integers = field.array(polynomials) if self._spacing == 1 else self._substitute(field.array(polynomials))
        spectra = []
        for ring in self.rings:
            data = ring.zeros(*integers.shape[:-1], self._size)
            data[..., : integers.shape[-1]] = _modulo(integers, ring.p) if ring.p < field.p < 2**32 else integers
            ntt.transform(ring, data)
            spectra.append(data)
        return spectra

    def backward(self, spectra: list[Array], start: int, stop: int) -> Array:
        """The coefficients from `start` to `stop`. It overwrites the spectra."""
        mixed: list[Array] = []  # Garner's digits of the integers, with the rings' primes for their radices.
        for ring, data in zip(self.rings, spectra, strict=True):
            ntt.transform(ring, data, inverse=True)
            wanted = data[..., start * self._spacing : stop * self._spacing]
            digit = ring.multiply(wanted, pow(self._size, -1, ring.p))
            for lower, earlier in zip(self.rings, mixed, strict=False):
                digit = ring.multiply(ring.subtract(digit, earlier), pow(lower.p, -1, ring.p))
            mixed.append(digit)
        if self._is_native:
            return mixed[0]
        products = self._in_prime_field(mixed).reshape(-1, 2 * self._field.t - 1)
        return self._reduce(products).reshape(*mixed[0].shape[:-1], stop - start)

    def _substitute(self, polynomials: Array) -> Array:
        field, limbs = self._field, _limbs(self._field)
        flat = polynomials.reshape(-1)
        if field.p == 2:
            parts = np.unpackbits(field.to_bytes(flat, -(-field.t // 8)), axis=1, count=field.t, bitorder="little")
        else:
            parts = flat[:, None] if field.t == 1 else digits(flat, field.p, field.t)
        if limbs > 1:
            base = field.prime_field
            halves = base.to_bytes(base.array(parts), 2 * limbs).view("<u2")
            parts = pad(halves, 2 * limbs - 1).reshape(len(flat), -1)
        return pad(parts, self._spacing).reshape(*polynomials.shape[:-1], -1)

    def _in_prime_field(self, mixed: list[Array]) -> Array:
        """The integers that have these mixed-radix digits, with each element's limbs joined, modulo p."""
        base, limbs = self._field.prime_field, _limbs(self._field)
        total = mixed[0].astype(np.uint64)
        place = 1
        for lower, digit in zip(self.rings, mixed[1:], strict=False):
            place = place * lower.p if limbs > 1 else place * lower.p % base.p
            total += digit.astype(np.uint64) * np.uint64(place)
        if limbs == 1:
            return base.array(_modulo(total, base.p))
        return _join_limbs(base, total.reshape(-1, 2 * limbs - 1))

    def _reduce(self, products: Array) -> Array:
        """The elements that are these polynomials of 2t - 1 digits."""
        field, base, t = self._field, self._field.prime_field, self._field.t
        if t == 1:
            return products
        parts = base.integers(base.add(products[:, :t], base.matmul(_carries(field), products[:, t:].T).T))
        if field.p == 2:
            return field.from_bytes(np.packbits(parts, axis=1, bitorder="little"))
        return field.array(from_digits(parts, field.p))


def convolve(field: Arithmetic, a: Array, b: Array) -> Array:
    """The products of polynomials along the last axis."""
    length = a.shape[-1] + b.shape[-1] - 1
    method = Spectra(field, length, min(a.shape[-1], b.shape[-1]))
    factors = zip(method.rings, method.forward(a), method.forward(b), strict=True)
    return method.backward([ring.multiply(first, second) for ring, first, second in factors], 0, length)


@shared
def _carries(field: Arithmetic) -> Array:
    """Column i has the digits of x^(t + i)."""
    return field.prime_field.array(multiples_of_x(field.p, field.t, field.modulus, field.p ** (field.t - 1))[:, 1:])


def _modulo(array: Array, p: int) -> Array:
    """NumPy has vector code for dividing by a constant, but not for the remainder."""
    modulus = array.dtype.type(p)
    return array - array // modulus * modulus


def _join_limbs(base: Arithmetic, sums: Array) -> Array:
    """The sum of `sums[:, i] << 16 * i`, by Horner's rule on runs of limbs that are short enough to be elements."""
    columns = pad(sums.T, sums.shape[1] + 3, axis=0)
    for i in range(len(columns) - 1):
        columns[i + 1] += columns[i] >> np.uint64(16)
    data = columns.T.astype("<u2", order="C").view(np.uint8)
    run = (base.p.bit_length() - 1) // 8  # bytes
    runs = [base.from_bytes(data[:, start : start + run]) for start in range(0, data.shape[1], run)]
    return functools.reduce(lambda total, lower: base.add(base.multiply(total, 256**run), lower), reversed(runs))
