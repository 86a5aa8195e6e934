"""Eight binary words in the eight bits of one word of bytes."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..._base import Array
from ..machine.jit import Kernel, inline
from ..machine.pointers import Bytes
from ..machine.simd import VECTOR, load_bytes, splat_bytes, store
from .moves import side_by_side, work_of_moving


def pack_bits(words: Array) -> Array:
    if len(words) == 1:
        return words
    if side_by_side(words) or not _move_bits.should_run(words, work_of_moving(words.size)):
        return np.packbits(words, axis=0, bitorder="little")
    packed = np.empty((-(-len(words) // 8), words.shape[1]), dtype=np.uint8)
    _move_bits(packed, np.ascontiguousarray(words), *words.shape, True)
    return packed


def unpack_bits(packed: Array, words: Array) -> None:
    """The inverse of `pack_bits`, from a contiguous array."""
    if len(words) == 1:
        np.bitwise_and(packed[:1], 1, out=words)
    elif words.flags.c_contiguous and _move_bits.should_run(words, work_of_moving(words.size)):
        _move_bits(packed, words, *words.shape, False)
    else:
        words.T[...] = np.unpackbits(packed.T.copy(), axis=1, count=len(words), bitorder="little")


@inline
def _pack(packed: Any, words: Any, count: int, length: int) -> None:
    """Up to eight words. The last vector of a word overlaps the one before."""
    if length < VECTOR:
        for i in range(length):
            byte = 0
            for bit in range(count):
                byte |= words[bit * length + i] << bit
            packed[i] = byte
        return
    for start in range(0, length, VECTOR):
        i = min(start, length - VECTOR)
        vector = splat_bytes(0)
        for bit in range(count - 1, -1, -1):
            vector = vector + vector + load_bytes(words + bit * length + i)
        store(packed + i, vector)


@inline
def _unpack(packed: Any, word: Any, bit: int, length: int) -> None:
    if length < VECTOR:
        for i in range(length):
            word[i] = packed[i] >> bit & 1
        return
    for start in range(0, length, VECTOR):
        i = min(start, length - VECTOR)
        store(word + i, load_bytes(packed + i) >> splat_bytes(bit) & splat_bytes(1))


@Kernel
def _move_bits(packed: Bytes, words: Bytes, count: int, length: int, is_packing: int) -> None:
    if is_packing:
        for row in range(0, count, 8):
            _pack(packed + (row >> 3) * length, words + row * length, min(8, count - row), length)
    else:
        for row in range(count):
            _unpack(packed + (row >> 3) * length, words + row * length, row & 7, length)
