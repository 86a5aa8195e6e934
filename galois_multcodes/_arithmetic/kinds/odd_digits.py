"""
Extension fields of odd characteristic below 2^64 that have no logarithms, by Kronecker's substitution.

An element's digits are cut into *chunks*, and a small table spreads each chunk over bit fields of one word. The fields
are wide enough that the sums and products of such words carry nothing from one digit to the next.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from ..._base import Array, digits, from_digits, lazy
from ..._costs import DIVIDED_ENTRY, KERNEL_STEP
from ..field import FieldCosts
from ..machine.integers import as_signed, is_below, product_high, select
from ..machine.jit import helper, inline
from ..machine.pointers import address_of, pointer, stack_bytes
from ..machine.simd import opaque
from ..products.by_rows import BY_ROWS, BY_TILES, PLAIN
from ..products.over_prime_field import OVER_PRIME_FIELD
from ..scalar import KernelField, mul, power
from .extension import Extension

_LARGEST_TABLE = 4096  # entries
_ROOM = 8 * 2 * 41  # The bytes of a product's chunks, for up to 40 digits.


class _Constants(NamedTuple):
    p: int
    t: int
    q: int
    p_reciprocal: int  # 2^64 // p.
    bits: int  # Of a digit's field.
    chunk_digits: int
    chunks: int
    chunk_order: int  # p ** chunk_digits.
    chunk_reciprocal: int
    spread: int  # The address of the table, or 0 if a chunk is one digit.
    carries: int  # The address of the spread chunks of x^t, x^(t + 1), ...


@inline
def _divide(number: int, divisor: int, reciprocal: int) -> Any:
    """The quotient and the remainder of unsigned numbers. The first guess falls short by at most one."""
    quotient = product_high(number, reciprocal)
    rest = number - quotient * divisor
    is_exact = is_below(rest, divisor)
    return quotient + select(is_exact, 0, 1), rest - select(is_exact, 0, divisor)


@inline
def _next_chunk(F: Any, number: int) -> Any:
    """The number without its lowest chunk, and that chunk spread."""
    rest, chunk = _divide(number, F.chunk_order, F.chunk_reciprocal)
    return rest, pointer(F.spread, np.int64)[chunk] if F.spread else chunk


@inline
def _join(F: Any, chunks: Any) -> int:
    """The element whose digits are the first t fields, modulo p."""
    mask = (1 << F.bits) - 1
    total, place = 0, 1
    word, left = 0, 0
    for _ in range(0, F.t, opaque(1)):
        if left == 0:
            word, left = chunks[0], F.chunk_digits
            chunks += 1
        total += _divide(word & mask, F.p, F.p_reciprocal)[1] * place
        place *= F.p
        word, left = word >> F.bits, left - 1
    return total


@helper
def _add(F: Any, a: int, b: int) -> int:
    sums = pointer(stack_bytes(_ROOM), np.int64)
    for i in range(0, F.chunks, opaque(1)):
        a, first = _next_chunk(F, a)
        b, second = _next_chunk(F, b)
        sums[i] = first + second
    return _join(F, sums)


@helper
def _multiply(F: Any, a: int, b: int) -> int:
    first = pointer(stack_bytes(_ROOM), np.int64)
    second = pointer(stack_bytes(_ROOM), np.int64)
    product = pointer(stack_bytes(_ROOM), np.int64)
    one = opaque(1)
    for i in range(0, F.chunks, one):
        a, first[i] = _next_chunk(F, a)
        b, second[i] = _next_chunk(F, b)

    # The product of two chunks has fields beyond its own, which belong to the next chunk.
    chunk_bits = F.bits * F.chunk_digits
    total = 0
    for k in range(0, 2 * F.chunks, one):
        for i in range(max(k + 1 - F.chunks, 0), min(k + 1, F.chunks), one):
            total += first[i] * second[k - i]
        product[k] = total & (1 << chunk_bits) - 1
        total >>= chunk_bits

    # Each digit from t on is replaced by its multiple of a reduced power of x.
    carries = pointer(F.carries, np.int64)
    chunk, field = F.chunks - 1, F.t - (F.chunks - 1) * F.chunk_digits
    for _ in range(0, F.t - 1, one):
        if field == F.chunk_digits:
            chunk, field = chunk + 1, 0
        digit = _divide(product[chunk] >> field * F.bits & (1 << F.bits) - 1, F.p, F.p_reciprocal)[1]
        for i in range(0, F.chunks, one):
            product[i] += digit * carries[i]
        carries += F.chunks
        field += 1
    return _join(F, product)


class Odd64(_Constants, KernelField):
    DTYPE = np.uint64

    def add(F, a: Any, b: Any) -> Any:
        return _add(F, np.int64(a), np.int64(b))

    def neg(F, a: Any) -> Any:
        return mul(F, a, F.p - 1)

    def mul(F, a: Any, b: Any) -> Any:
        return _multiply(F, np.int64(a), np.int64(b))

    def inv(F, a: Any) -> Any:
        return power(F, a, F.q - 2)


def _field_bits(p: int, t: int) -> int:
    """A digit of a product is a sum of t products of digits, and reducing it adds t - 1 more."""
    return ((2 * t - 1) * (p - 1) ** 2).bit_length()


class OddDigits(Extension):
    dtype = np.dtype(np.uint64)
    products = (PLAIN, BY_ROWS, BY_TILES, OVER_PRIME_FIELD)

    @classmethod
    def holds_extension(cls, p: int, t: int, has_logarithms: bool) -> bool:
        return p**t < 2**64 and _field_bits(p, t) < 64

    @lazy
    def _chunk_digits(self) -> int:
        """As many as the table allows, if the 2c - 1 fields of a product of two chunks fit a word."""
        bits = _field_bits(self.p, self.t)
        fitting = (c for c in range(2, self.t + 1) if (2 * c - 1) * bits < 64 and self.p**c <= _LARGEST_TABLE)
        return max(fitting, default=1)

    def _spread(self, chunks: Array) -> Array:
        fields = digits(chunks, self.p, self._chunk_digits)
        return from_digits(fields, 2 ** _field_bits(self.p, self.t)).astype(np.int64)

    @lazy
    def _tables(self) -> tuple[Array | None, Array]:
        p, t = self.p, self.t
        chunk_order = p**self._chunk_digits
        spread = self._spread(np.arange(chunk_order)) if self._chunk_digits > 1 else None
        high_powers = self.plain_multiply(self.array([p**i for i in range(1, t)]), self.array(p ** (t - 1)))
        return spread, self._spread(digits(high_powers, chunk_order, -(-t // self._chunk_digits)))

    @lazy
    def kernel_field(self) -> KernelField:
        spread, carries = self._tables
        chunk_order = self.p**self._chunk_digits
        return Odd64(
            p=self.p,
            t=self.t,
            q=as_signed(self.q),
            p_reciprocal=2**64 // self.p,
            bits=_field_bits(self.p, self.t),
            chunk_digits=self._chunk_digits,
            chunks=carries.shape[1],
            chunk_order=chunk_order,
            chunk_reciprocal=2**64 // chunk_order,
            spread=0 if spread is None else address_of(spread),
            carries=address_of(carries),
        )

    @lazy
    def costs(self) -> FieldCosts:
        product = 20 * self.t * KERNEL_STEP
        matrix = self.t**2 * self.prime_field.costs.matrix
        return FieldCosts(scalar=product, run=product, matrix=matrix, twin=2 * self.t**2 * DIVIDED_ENTRY)
