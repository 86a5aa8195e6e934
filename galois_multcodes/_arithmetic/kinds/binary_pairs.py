"""
GF(2^t) with t from 9 to 16, an element to a pair of bytes.

A product by a constant is four maps on bytes: from the low and the high byte, to the low and the high byte. So an
*arranged* vector has the low bytes of its 32 elements in its first half, and their high bytes in the second.
"""

from __future__ import annotations

from typing import Any

import numpy as np
from numba.extending import intrinsic

from ..._base import Array, lazy
from ..._costs import GATHERED_ENTRY, KERNEL_STEP, SHORT_PRODUCT, VECTOR_STEP
from ..field import FieldCosts
from ..machine.codegen import emit_shuffle, instruction
from ..machine.instruction_sets.choice import emit_scale, instruction_set, load_multiplier
from ..machine.pointers import address_of
from ..machine.simd import BYTES, VECTOR, load_bytes, opaque, shuffler, store
from ..products.bit_planes import BIT_PLANES
from ..products.by_rows import BY_ROWS, BY_TILES, PLAIN
from ..scalar import KernelField
from .binary import Binary
from .binary_bytes import TabulatedOperations

_HALF = VECTOR // 2

# The bytes move only within runs of 16, where shuffles are cheap. That reorders the elements, which does no harm.
_LOW_BYTES = [16 * (i // 16) + _HALF * (i // 8 % 2) + 2 * (i % 8) for i in range(_HALF)]
_ARRANGEMENT = _LOW_BYTES + [i + 1 for i in _LOW_BYTES]
_part = shuffler(_ARRANGEMENT)
_join = shuffler(_ARRANGEMENT.index(i) for i in range(VECTOR))


@intrinsic
def _scale_pairs(_: Any, vector: Any, maps: Any) -> Any:
    def emit(builder: Any, vector: Any, maps: Any) -> Any:
        low = emit_shuffle(builder, vector, vector, range(_HALF))
        high = emit_shuffle(builder, vector, vector, range(_HALF, VECTOR))
        low_to_low, low_to_high, high_to_low, high_to_high = (builder.extract_value(maps, i) for i in range(4))
        new_low = builder.xor(emit_scale(builder, low, low_to_low), emit_scale(builder, high, high_to_low))
        new_high = builder.xor(emit_scale(builder, low, low_to_high), emit_scale(builder, high, high_to_high))
        return emit_shuffle(builder, new_low, new_high, range(VECTOR))

    return instruction(BYTES(BYTES, maps), emit)


class Binary16(TabulatedOperations):
    DTYPE = np.uint16

    def multiplier(F, factor: int, room: Any) -> Any:
        """Multipliers are linear in the factor, so the table holds only those of its low and its high byte."""
        table = F.multipliers
        low = 4 * (factor & 255)
        high = 4 * (256 + (factor >> 8))
        return (
            load_multiplier(table, low) ^ load_multiplier(table, high),
            load_multiplier(table, low + 1) ^ load_multiplier(table, high + 1),
            load_multiplier(table, low + 2) ^ load_multiplier(table, high + 2),
            load_multiplier(table, low + 3) ^ load_multiplier(table, high + 3),
        )

    def scale(F, vector: Any, by: Any) -> Any:
        return _scale_pairs(vector, by)

    def arranged(F, vector: Any) -> Any:
        return _part(vector, vector)

    def unarranged(F, vector: Any) -> Any:
        return _join(vector, vector)

    def arrange(F, a: Any, count: int, is_entering: bool) -> None:
        for i in range(0, count, opaque(_HALF)):
            vector = load_bytes(a + i)
            store(a + i, _part(vector, vector) if is_entering else _join(vector, vector))


class BinaryPairs(Binary):
    dtype = np.dtype(np.uint16)
    products = (PLAIN, BY_ROWS, BY_TILES, BIT_PLANES)

    @classmethod
    def holds_extension(cls, p: int, t: int, has_logarithms: bool) -> bool:
        return t <= 16

    @lazy
    def _multipliers(self) -> Array:
        factors = np.concatenate([np.arange(256), np.arange(256) << 8]) % self.q
        images = self.plain_multiply(factors[:, None], (1 << np.arange(16)) % self.q)
        by_source_byte = images.reshape(len(factors), 2, 1, 8)
        by_target_byte = by_source_byte >> np.array([[0], [8]]) & 255
        return instruction_set().multipliers(by_target_byte.reshape(-1, 8).astype(np.uint8))

    @lazy
    def kernel_field(self) -> KernelField:
        assert self.logarithms
        return Binary16(self.q, *map(address_of, (*self.logarithms, self._multipliers)))

    @lazy
    def costs(self) -> FieldCosts:
        run = (4 * instruction_set().SCALE_STEPS + 1) * VECTOR_STEP / VECTOR
        return FieldCosts(scalar=3 * KERNEL_STEP, run=run, matrix=min(run, 4 * SHORT_PRODUCT), twin=5 * GATHERED_ENTRY)
