"""Eight binary words in the eight bits of one word of bytes."""

from __future__ import annotations

import numpy as np

from ..._base import Array
from ..machine.jit import Kernel
from ..machine.simd import VECTOR, load_bytes, pointer, splat_bytes, store
from .moves import seconds, side_by_side


def pack_bits(words: Array) -> Array:
    if len(words) == 1:
        return words
    if side_by_side(words) or not _move_bits.pays(words, seconds(words.size)):
        return np.packbits(words, axis=0, bitorder="little")
    packed = np.empty((-(-len(words) // 8), words.shape[1]), dtype=np.uint8)
    _move_bits(packed, np.ascontiguousarray(words), *words.shape, True)
    return packed


def unpack_bits(packed: Array, words: Array) -> None:
    """The inverse of `pack_bits`, from a contiguous array."""
    if len(words) == 1:
        np.bitwise_and(packed[:1], 1, out=words)
    elif words.flags.c_contiguous and _move_bits.pays(words, seconds(words.size)):
        _move_bits(packed, words, *words.shape, False)
    else:
        words.T[...] = np.unpackbits(packed.T.copy(), axis=1, count=len(words), bitorder="little")


@Kernel
def _move_bits(packed: int, words: int, count: int, length: int, inward: int) -> None:
    for first in range(0, count, 8):
        bits, group, rows = min(8, count - first), packed + (first >> 3) * length, words + first * length
        if length < VECTOR:
            for i in range(length):
                byte = 0 if inward else np.int64(pointer(group, np.uint8)[i])
                for bit in range(bits):
                    if inward:
                        byte |= pointer(rows, np.uint8)[bit * length + i] << bit
                    else:
                        pointer(rows, np.uint8)[bit * length + i] = byte >> bit & 1
                pointer(group, np.uint8)[i] = byte
        elif inward:
            for start in range(0, length, VECTOR):
                i, vector = min(start, length - VECTOR), splat_bytes(0)
                for bit in range(bits - 1, -1, -1):
                    vector = vector + vector + load_bytes(rows + bit * length + i)
                store(group + i, vector)
        else:
            for bit in range(bits):
                for start in range(0, length, VECTOR):
                    i = min(start, length - VECTOR)
                    store(rows + bit * length + i, load_bytes(group + i) >> splat_bytes(bit) & splat_bytes(1))
