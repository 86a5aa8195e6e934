"""Extension fields of odd characteristic that are small enough for tables."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from ..._base import Array, digits, from_digits, lazy
from ..._costs import DIVIDED_ENTRY, KERNEL_STEP
from ..field import FieldCosts
from ..logarithms import inv_by_logarithms, mul_by_logarithms
from ..machine.pointers import address_of, pointer
from ..machine.simd import VECTOR
from ..products.by_rows import BY_ROWS, BY_TILES, PLAIN
from ..products.over_prime_field import OVER_PRIME_FIELD
from ..scalar import KernelField, OddExtension
from .extension import Extension


class _Constants(NamedTuple):
    p: int
    q: int
    upper_place: int  # The place value of the upper half of the digits.
    log: int  # This and the rest are addresses.
    exp: int
    spread: int
    fold: int


class _Operations(_Constants, KernelField):
    def add(F, a: Any, b: Any) -> Any:
        """
        `spread` writes each half of the digits in base 2p - 1, where a sum carries nothing, and in 32 bits of its own.
        `fold` takes such a half back, modulo p.
        """
        spread, fold = pointer(F.spread, np.int64), pointer(F.fold, np.int32)
        total = spread[a] + spread[b]
        return fold[total & 0xFFFFFFFF] + fold[total >> 32] * F.upper_place

    def neg(F, a: Any) -> Any:
        return mul_by_logarithms(F, a, F.p - 1)

    def mul(F, a: Any, b: Any) -> Any:
        return mul_by_logarithms(F, a, b)

    def inv(F, a: Any) -> Any:
        return inv_by_logarithms(F, a)


class Odd8(_Operations, OddExtension):
    DTYPE = np.uint8


class Odd16(_Operations, OddExtension):
    DTYPE = np.uint16


class Odd32(_Operations):
    DTYPE = np.uint32


class OddTables(Extension):
    products = (PLAIN, BY_ROWS, BY_TILES, OVER_PRIME_FIELD)
    vector_lanes = VECTOR // 4

    @classmethod
    def holds_extension(cls, p: int, t: int, has_logarithms: bool) -> bool:
        return has_logarithms

    @lazy
    def dtype(self) -> np.dtype[Any]:  # type: ignore[override]
        return np.min_scalar_type(self.q - 1)

    @lazy
    def _lower_digits(self) -> int:
        return -(-self.t // 2)

    @lazy
    def _spread(self) -> Array:
        p, count = self.p, self._lower_digits
        lower = from_digits(digits(np.arange(p**count), p, count), 2 * p - 1)
        upper = lower[: self.q // p**count, None] << 32
        return (upper + lower).ravel()

    @lazy
    def _fold(self) -> Array:
        p, count = self.p, self._lower_digits
        sums = digits(np.arange((2 * p - 1) ** count), 2 * p - 1, count)
        return from_digits(sums % p, p).astype(np.int32)

    @lazy
    def kernel_field(self) -> KernelField:
        assert self.logarithms
        kind = {1: Odd8, 2: Odd16, 4: Odd32}[self.dtype.itemsize]
        addresses = map(address_of, (*self.logarithms, self._spread, self._fold))
        return kind(self.p, self.q, self.p**self._lower_digits, *addresses)

    @lazy
    def costs(self) -> FieldCosts:
        lookups = (4 if self.q <= 2**16 else 12) * KERNEL_STEP  # Larger tables miss the cache.
        matrix = min(self.t**2 * self.prime_field.costs.matrix, lookups)
        return FieldCosts(scalar=lookups, run=lookups, matrix=matrix, twin=3 * self.t * DIVIDED_ENTRY)
