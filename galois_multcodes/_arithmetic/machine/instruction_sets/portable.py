"""The interface of an instruction set, with code for any processor."""

from __future__ import annotations

from typing import Any, ClassVar

import numpy as np
from llvmlite import ir
from numba.core import cgutils

from ...._base import Array
from ..codegen import INT32, INT64, INT128, emit_shuffle


class InstructionSet:
    """
    How to write four operations. A subclass overrides those for which its processors have instructions.

    A product by a constant in GF(2^t) is a linear map on bits, whatever the irreducible polynomial. A *multiplier*
    describes such a map on the eight bits of a byte, in the form that `emit_scale` wants. It is linear in the map.
    """

    NAME = "portable"
    NEEDS: ClassVar[set[str]] = set()  # LLVM's names of the features.
    WIDTH = 16  # The bytes of a register. No method gets a longer vector.
    MULTIPLIER_BYTES = 8
    SCALE_STEPS: float = 15  # `emit_scale` on 64 bytes takes as long as this many additions of so many.

    def __init__(self, features: set[str]) -> None:
        self.features = features

    def multipliers(self, images: Array) -> Array:
        """A row for each map, given the images of the eight bits as a row of bytes."""
        return np.ascontiguousarray(images)

    def emit_scale(self, builder: Any, vector: Any, multiplier: Any) -> Any:
        """Applies the map to each byte. This adds up the images of the bits that are set."""
        total = zero = vector.type(None)
        for bit in reversed(range(8)):
            image = emit_shuffle(builder, multiplier, multiplier, [bit] * vector.type.count)
            has_top_bit = builder.icmp_signed("<", vector, zero)
            total = builder.xor(total, builder.select(has_top_bit, image, zero))
            vector = builder.add(vector, vector)
        return total

    def emit_dot_pairs(self, builder: Any, first: Any, second: Any) -> Any:
        """
        `first[2i] * second[2i] + first[2i + 1] * second[2i + 1]`, in entries of twice the width.

        The entries are signed numbers of 16 bits, or bytes below 128.
        """
        wide = ir.VectorType(ir.IntType(2 * first.type.element.width), first.type.count)
        products = builder.mul(builder.sext(first, wide), builder.sext(second, wide))
        evens = emit_shuffle(builder, products, products, range(0, wide.count, 2))
        odds = emit_shuffle(builder, products, products, range(1, wide.count, 2))
        return builder.add(evens, odds)

    def emit_multiply_high(self, builder: Any, first: Any, second: Any) -> Any:
        """The upper halves of the products of unsigned entries of 16 bits."""
        wide = ir.VectorType(INT32, first.type.count)
        products = builder.mul(builder.zext(first, wide), builder.zext(second, wide))
        return builder.trunc(builder.lshr(products, wide([16] * wide.count)), first.type)

    def emit_carryless(self, builder: Any, first: Any, second: Any) -> Any:
        """The product of two binary polynomials of 64 bits, which has 128."""
        total = cgutils.alloca_once_value(builder, INT128(0))
        with cgutils.for_range(builder, INT64(64)) as loop:
            has_bit = builder.trunc(builder.lshr(second, builder.sub(INT64(63), loop.index)), ir.IntType(1))
            term = builder.zext(builder.select(has_bit, first, INT64(0)), INT128)
            builder.store(builder.xor(builder.shl(builder.load(total), INT128(1)), term), total)
        return builder.load(total)
