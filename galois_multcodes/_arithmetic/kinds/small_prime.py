"""Odd primes below 2^31, in the narrowest unsigned type."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from ..._base import Array, lazy
from ..._costs import DIVIDED_ENTRY, DOUBLE_PRODUCT, KERNEL_STEP, SHORT_PRODUCT, VECTOR_STEP
from ..field import FieldCosts, Product
from ..logarithms import inv_by_logarithms
from ..machine.instruction_sets.choice import multiply_high
from ..machine.jit import inline
from ..machine.pointers import address_of
from ..machine.simd import VECTOR, load_widened, minimum, opaque, splat_words, store_narrowed
from ..products.by_rows import BY_ROWS, BY_TILES, PLAIN
from ..products.floating_point import FLOATING_POINT
from ..products.ternary import TERNARY
from ..scalar import KernelField, add, mul, power
from .prime import Prime

_LANES = VECTOR // 4


class _Constants(NamedTuple):
    q: int
    log: int  # The addresses of the logarithms, or 0.
    exp: int


@inline
def _multiply_run(F: Any, a: Any, b: Any, count: int, factor: int, is_added: bool) -> None:
    """
    Sets a to `factor * b`, or adds that to it. Shoup's product is below 2p, since its quotient is short by at most 1.
    """
    done = count & -_LANES
    p, by, quotient = splat_words(F.q), splat_words(factor), splat_words((factor << 32) // F.q if done else 0)
    for i in range(0, done, opaque(_LANES)):
        terms = load_widened(p, b + i)
        terms = terms * by - multiply_high(terms, quotient) * p
        terms = minimum(terms, terms - p)
        if is_added:
            terms += load_widened(p, a + i)
            terms = minimum(terms, terms - p)
        store_narrowed(a + i, terms)
    for i in range(done, count, opaque(1)):
        a[i] = add(F, a[i] if is_added else 0, mul(F, b[i], factor))


class _Operations(_Constants, KernelField):
    """These keep to 32 bits and have no branch, so that LLVM turns a loop over them into vector code."""

    def add(F, a: Any, b: Any) -> Any:
        return np.int64(min(np.uint32(a + b), np.uint32(a + b - F.q)))

    def sub(F, a: Any, b: Any) -> Any:
        return np.int64(min(np.uint32(a - b), np.uint32(a - b + F.q)))

    def neg(F, a: Any) -> Any:
        return F.q - a if a else 0

    def mul(F, a: Any, b: Any) -> Any:
        """The quotient is rounded from doubles, so the remainder is within p / 2 of 0."""
        quotient = np.int32(np.float64(np.int32(a)) * (np.float64(np.int32(b)) * (1.0 / F.q)) + 0.5)
        rest = np.int32(np.int32(a) * np.int32(b) - quotient * np.int32(F.q))
        return np.int64(min(np.uint32(rest), np.uint32(rest + F.q)))

    def inv(F, a: Any) -> Any:
        return inv_by_logarithms(F, a) if F.log else power(F, a, F.q - 2)

    def shear(F, a: Any, b: Any, count: int, factor: int) -> None:
        _multiply_run(F, a, b, count, factor, True)

    def rescale(F, a: Any, count: int, factor: int) -> None:
        _multiply_run(F, a, a, count, factor, False)

    def whole_vectors(F, count: int) -> int:
        return count if count <= 2 else (count + _LANES - 1) & -_LANES


class Prime8(_Operations):
    DTYPE = np.uint8


class Prime16(_Operations):
    DTYPE = np.uint16


class Prime32(_Operations):
    DTYPE = np.uint32


class SmallPrime(Prime):
    BOUND = 2**31
    WIDE = np.int64
    vector_lanes = _LANES

    @lazy
    def dtype(self) -> np.dtype[Any]:  # type: ignore[override]
        return np.min_scalar_type(self.p - 1)

    @lazy
    def products(self) -> tuple[Product, ...]:  # type: ignore[override]
        ways = (PLAIN, BY_ROWS, BY_TILES, FLOATING_POINT)
        return (*ways, TERNARY) if self.p == 3 else ways

    @lazy
    def kernel_field(self) -> KernelField:
        kind = {1: Prime8, 2: Prime16, 4: Prime32}[self.dtype.itemsize]
        log, exp = map(address_of, self.logarithms) if self.logarithms else (0, 0)
        return kind(self.p, log, exp)

    @lazy
    def costs(self) -> FieldCosts:
        matrix = SHORT_PRODUCT if self.p < 2**7 else DOUBLE_PRODUCT * (1 if self.p < 2**22 else 3)
        return FieldCosts(scalar=2 * KERNEL_STEP, run=3 * VECTOR_STEP / _LANES, matrix=matrix, twin=5 * DIVIDED_ENTRY)

    def sum(self, array: Array, axis: int = -1) -> Array:
        return self.array(array.sum(axis=axis, dtype=np.uint64) % np.uint64(self.p))
