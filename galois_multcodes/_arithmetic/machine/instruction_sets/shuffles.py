"""What the instruction sets with a shuffle of bytes have in common."""

from __future__ import annotations

from typing import Any

import numpy as np

from ...._base import Array
from ..codegen import emit_shuffle
from .portable import InstructionSet


class ByteShuffles(InstructionSet):
    """A multiplier is two tables of 16 bytes: the images of each low nibble, and of each high one."""

    MULTIPLIER_BYTES = 32

    def emit_lookup(self, builder: Any, table: Any, indices: Any) -> Any:
        """`table[indices]`, for indices below 16. The table is repeated to the length of the indices."""
        raise NotImplementedError

    def multipliers(self, images: Array) -> Array:
        bits_of_nibbles = (np.arange(16)[:, None] >> np.arange(4) & 1).astype(np.uint8)
        terms = images.reshape(-1, 2, 1, 4) * bits_of_nibbles
        return np.bitwise_xor.reduce(terms, axis=3).reshape(-1, 32).copy()

    def emit_scale(self, builder: Any, vector: Any, multiplier: Any) -> Any:
        count = vector.type.count
        low_table = emit_shuffle(builder, multiplier, multiplier, (i % 16 for i in range(count)))
        high_table = emit_shuffle(builder, multiplier, multiplier, (16 + i % 16 for i in range(count)))
        low_nibbles = builder.and_(vector, vector.type([15] * count))
        high_nibbles = builder.lshr(vector, vector.type([4] * count))
        return builder.xor(
            self.emit_lookup(builder, low_table, low_nibbles), self.emit_lookup(builder, high_table, high_nibbles)
        )
