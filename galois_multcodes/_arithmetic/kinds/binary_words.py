"""GF(2^t) with t from 17 to 64, by carry-less products and Barrett's reduction."""

from __future__ import annotations

from typing import Any, ClassVar, NamedTuple

import numpy as np

from ..._base import lazy
from ..._costs import GATHERED_ENTRY, KERNEL_STEP, NUMPY_ENTRY, SHORT_PRODUCT, VECTOR_STEP
from ..field import FieldCosts
from ..logarithms import inv_by_logarithms
from ..machine.instruction_sets.choice import carryless_product
from ..machine.integers import as_signed, shift_right
from ..machine.pointers import address_of, pointer
from ..machine.simd import BYTES, WORDS, opaque, recaster, splat_words, spread_top_bits
from ..products.bit_planes import BIT_PLANES
from ..products.by_rows import BY_ROWS, BY_TILES, PLAIN
from ..scalar import KernelField, power
from .binary import Binary, BinaryOperations, VectorOperations

_as_words, _as_bytes = recaster(WORDS), recaster(BYTES)


class _Constants(NamedTuple):
    """The polynomials lack their leading terms, and are shifted up to end at the top of the word."""

    t: int
    q: int  # Modulo 2^64.
    modulus: int
    reciprocal: int  # The quotient of x^(2t) by the modulus.
    log: int  # The addresses of the logarithms, or 0.
    exp: int


class _Operations(_Constants, BinaryOperations):
    def mul(F, a: Any, b: Any) -> Any:
        """With one factor shifted up too, the two words of a product are its terms below x^t and the rest."""
        shift = 64 - F.t
        low, high = carryless_product(a << shift, b)
        quotient = high ^ carryless_product(high, F.reciprocal)[1]
        return shift_right(low ^ carryless_product(quotient, F.modulus)[0], shift)

    def inv(F, a: Any) -> Any:
        return inv_by_logarithms(F, a) if F.log else power(F, a, F.q - 2)


class Binary64(_Operations):
    DTYPE = np.uint64


class Binary32(_Operations, VectorOperations):
    """A vector is multiplied by adding up the images of the bits that are set."""

    DTYPE = np.uint32

    def multiplier(F, factor: int, room: Any) -> Any:
        """The images, from that of the highest bit down."""
        images = pointer(room, np.uint32)
        whole_modulus = F.q | shift_right(F.modulus, 64 - F.t)
        for bit in range(F.t):
            images[F.t - 1 - bit] = factor
            factor = (factor << 1) ^ (whole_modulus & -(factor >> F.t - 1))
        return images

    def scale(F, vector: Any, images: Any) -> Any:
        rest = _as_words(vector) << splat_words(32 - F.t)
        total = splat_words(0)
        for bit in range(0, F.t, opaque(1)):
            total ^= spread_top_bits(rest) & splat_words(images[bit])
            rest += rest
        return _as_bytes(total)


class BinaryWords(Binary):
    OPERATIONS: ClassVar[type[_Operations]] = Binary32
    dtype = np.dtype(np.uint32)
    products = (PLAIN, BY_ROWS, BY_TILES, BIT_PLANES)

    @classmethod
    def holds_extension(cls, p: int, t: int, has_logarithms: bool) -> bool:
        return t <= 8 * cls.dtype.itemsize

    @lazy
    def kernel_field(self) -> KernelField:
        t = self.t
        quotient, rest = 0, 1 << 2 * t
        for bit in range(t, -1, -1):
            if rest >> (t + bit):
                quotient |= 1 << bit
                rest ^= (self.q | self.modulus) << bit
        modulus, reciprocal = (as_signed(lower << 64 - t) for lower in (self.modulus, quotient - self.q))
        log, exp = map(address_of, self.logarithms) if self.logarithms else (0, 0)
        return self.OPERATIONS(t, as_signed(self.q % 2**64), modulus, reciprocal, log, exp)

    @lazy
    def costs(self) -> FieldCosts:
        twin = 10 * GATHERED_ENTRY if self.logarithms else 5 * self.t * NUMPY_ENTRY
        return FieldCosts(scalar=6 * KERNEL_STEP, run=self.t * VECTOR_STEP / 16, matrix=16 * SHORT_PRODUCT, twin=twin)


class BinaryLongWords(BinaryWords):
    OPERATIONS = Binary64
    dtype = np.dtype(np.uint64)
    vector_lanes = 1
    costs = FieldCosts(scalar=6 * KERNEL_STEP, run=6 * KERNEL_STEP, matrix=64 * SHORT_PRODUCT, twin=400 * NUMPY_ENTRY)
