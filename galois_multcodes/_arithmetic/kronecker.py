"""
Exact cyclic convolutions over any field, by transforms modulo one to three primes.

Each element is written as a run of small integers: its digits, or for a prime over 2^32 their 16-bit limbs. The runs
stand far enough apart that their products do not meet (Kronecker's substitution). There are enough primes that no sum
of products reaches their product, so the Chinese remainder theorem gives the integer result.
"""

from __future__ import annotations

import functools
import math

import numpy as np

from .._base import Array, digits, from_digits, pad, round_up
from . import ntt, plain
from .field import Arithmetic, prime_field

_PRIMES = (27 * 2**26 + 1, 15 * 2**27 + 1, 63 * 2**25 + 1)  # Ascending.
LARGEST_SIZE = 2**24  # A longer transform would keep Ctrl-C waiting.


def spacing(field: Arithmetic) -> int:
    """The integers that one coefficient takes."""
    return (2 * field.t - 1) * (2 * _limbs(field) - 1)


def _limbs(field: Arithmetic) -> int:
    return 1 if field.p < 2**32 else -(-field.p.bit_length() // 16)


class Spectra:
    """For sums of `terms` products of coefficients, in polynomials that wrap around no earlier than at `length`."""

    def __init__(self, field: Arithmetic, length: int, terms: int) -> None:
        self._field, self._spacing = field, spacing(field)
        self._size = max(round_up(length * self._spacing), ntt.SMALLEST_SIZE)
        bound = terms * field.t * _limbs(field) * (field.p - 1 if field.p < 2**32 else 2**16 - 1) ** 2
        primes = next(_PRIMES[:count] for count in (1, 2, 3) if math.prod(_PRIMES[:count]) > bound)
        if 2**16 < field.p < 2**31 and (field.p - 1) % self._size == 0:
            primes = (field.p,)
        self.rings = [prime_field(p) for p in primes]

    def forward(self, polynomials: Array) -> list[Array]:
        """A spectrum over each of the `rings`, along the last axis."""
        integers, spectra = self._expand(polynomials), []
        for ring in self.rings:
            data = np.zeros((*integers.shape[:-1], self._size), dtype=np.uint32)
            data[..., : integers.shape[-1]] = _modulo(integers, ring.p) if ring.p < self._field.p < 2**32 else integers
            ntt.transform(ring, data)
            spectra.append(data)
        return spectra

    def backward(self, spectra: list[Array], start: int, stop: int) -> Array:
        """The coefficients from `start` to `stop`. It overwrites the spectra."""
        field = self._field
        mixed: list[Array] = []
        for ring, data in zip(self.rings, spectra, strict=True):
            ntt.transform(ring, data, inverse=True)
            digit = ring.multiply(data[..., start * self._spacing : stop * self._spacing], pow(self._size, -1, ring.p))
            for lower, earlier in zip(self.rings, mixed, strict=False):  # Garner's mixed-radix digits.
                digit = ring.multiply(ring.subtract(digit, earlier), pow(lower.p, -1, ring.p))
            mixed.append(digit)
        if self.rings[0].p == field.p:
            total = mixed[0]
        else:
            places = (math.prod(_PRIMES[:i]) for i in range(len(mixed)))
            factors = (np.uint64(place % field.p if field.p < 2**32 else place) for place in places)
            total = functools.reduce(np.add, map(functools.partial(np.multiply, dtype=np.uint64), mixed, factors))
            total = (
                _modulo(total, field.p)
                if field.p < 2**32
                else _join_limbs(total.reshape(-1, 2 * _limbs(field) - 1)) % field.p
            )
        return self._reduce(total.reshape(-1, 2 * field.t - 1)).reshape(*mixed[0].shape[:-1], stop - start)

    def _expand(self, polynomials: Array) -> Array:
        field, limbs = self._field, _limbs(self._field)
        if self._spacing == 1:
            return polynomials
        flat = polynomials.reshape(-1)
        if field.p == 2:
            parts = np.unpackbits(_to_bytes(flat, -(-field.t // 8)), axis=1, count=field.t, bitorder="little")
        else:
            parts = flat[:, None] if field.t == 1 else digits(flat, field.p, field.t)
        if limbs > 1:
            parts = pad(_to_bytes(parts.reshape(-1), 2 * limbs).view("<u2"), 2 * limbs - 1).reshape(len(flat), -1)
        return pad(parts, self._spacing).reshape(*polynomials.shape[:-1], -1)

    def _reduce(self, parts: Array) -> Array:
        """The elements that are these polynomials of 2t - 1 digits."""
        field, base = self._field, prime_field(self._field.p)
        if field.t > 1:
            parts = base.array(parts)
            parts = base.add(parts[:, : field.t], base.matmul(_carries(field), parts[:, field.t :].T).T)
            is_wide = field.p == 2 and field.t > 8
            parts = (
                _from_bytes(np.packbits(parts, axis=1, bitorder="little")) if is_wide else from_digits(parts, field.p)
            )
        return field.array(parts)


def convolve(field: Arithmetic, a: Array, b: Array) -> Array:
    """The products of polynomials along the last axis."""
    length = a.shape[-1] + b.shape[-1] - 1
    method = Spectra(field, length, min(a.shape[-1], b.shape[-1]))
    products = [
        ring.multiply(x, y) for ring, x, y in zip(method.rings, method.forward(a), method.forward(b), strict=True)
    ]
    return method.backward(products, 0, length)


@functools.lru_cache(maxsize=32)
def _carries(field: Arithmetic) -> Array:
    """Column i has the digits of x^(t + i)."""
    p, t = field.p, field.t
    powers = plain.multiply(field, field.array([p**i for i in range(1, t)]), field.array(p ** (t - 1)))
    return prime_field(p).array(digits(powers, p, t).T)


def _modulo(array: Array, p: int) -> Array:
    """NumPy has vector code for dividing by a constant, but not for the remainder."""
    modulus = array.dtype.type(p)
    return array - array // modulus * modulus


def _to_bytes(numbers: Array, size: int) -> Array:
    if size <= 8:
        return np.ascontiguousarray(numbers.astype("<u8")[:, None].view(np.uint8)[:, :size])
    return np.frombuffer(b"".join([x.to_bytes(size, "little") for x in numbers.tolist()]), np.uint8).reshape(-1, size)


def _from_bytes(rows: Array) -> Array:
    if rows.shape[1] <= 8:
        return pad(rows, 8).view("<u8")[:, 0]
    chunks = np.ascontiguousarray(rows).view(f"V{rows.shape[1]}")[:, 0].tolist()
    return np.array([int.from_bytes(chunk, "little") for chunk in chunks], dtype=object)


def _join_limbs(sums: Array) -> Array:
    """The Python integer that is the sum of `sums[:, i] << 16 * i`."""
    columns = pad(sums.T, sums.shape[1] + 3, axis=0)
    for i in range(len(columns) - 1):
        columns[i + 1] += columns[i] >> np.uint64(16)
    return _from_bytes(columns.T.astype("<u2", order="C").view(np.uint8))
