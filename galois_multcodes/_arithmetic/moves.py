"""Moves symbols between words, one a row, and lanes, one word a column."""

from __future__ import annotations

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from .._base import Array
from .._threads import GRAIN, split
from .jit import helper, kernel
from .simd import (
    VECTOR,
    address_of,
    emit_load,
    emit_shuffle,
    emit_store,
    instruction,
    load_bytes,
    pointer,
    splat_bytes,
    store,
)
from .tiles import copy_bytes


def scatter(lanes: Array, slots: Array, words: Array) -> None:
    """`lanes[slots, :len(words)] = words.T`. The rows of `lanes` are contiguous, and the slots contiguous uint32."""
    if lanes.dtype == object:
        lanes[slots, : len(words)] = words.T
    else:
        _move(lanes, slots, words if _has_runs(words) else np.ascontiguousarray(words), True)


def gather(lanes: Array, slots: Array, words: Array) -> None:
    """`words[:] = lanes[slots, :len(words)].T`."""
    if lanes.dtype == object or not _has_runs(words):
        words[...] = lanes[slots, : len(words)].T
    else:
        _move(lanes, slots, words, False)


def clear(lanes: Array, slots: Array) -> None:
    """`lanes[slots] = 0`."""
    scatter(lanes, slots, np.broadcast_to(np.zeros((lanes.shape[1], 1), lanes.dtype), (lanes.shape[1], len(slots))))


def transpose(source: Array, target: Array) -> None:
    """Writes the transpose of one contiguous matrix into another."""
    scatter(target, np.arange(len(target), dtype=np.uint32), source)


def _has_runs(words: Array) -> bool:
    return words.itemsize in words.strides or len(words) == 1


def _move(lanes: Array, slots: Array, words: Array, inward: bool) -> None:
    count, length = words.shape
    table, array = address_of(slots), address_of(words)
    state = (address_of(lanes), lanes.strides[0])
    across, along = words.strides
    split(
        lambda start, stop: _move_kernel(
            state,
            table + 4 * start,
            (array + start * along, across, along),
            (count, stop - start, lanes.itemsize),
            inward,
        ),
        length,
        max(4 * GRAIN // max(count, 1), 64),
    )


@intrinsic
def _transpose_block(_: Any, state: Any, slots: Any, words: Any, dtype: Any, inward: Any) -> Any:
    """Moves 16 symbols of 16 words. Interleaving row i with row i + 8, four times over, transposes them."""
    row = ir.VectorType(ir.IntType(dtype.instance_type.bitwidth), 16)

    def emit(builder: Any, state: Any, slots: Any, words: Any, _: Any, inward: Any) -> None:
        def rows(pair: Any, indices: list[Any]) -> list[Any]:
            base, stride = builder.extract_value(pair, 0), builder.extract_value(pair, 1)
            return [builder.add(base, builder.mul(index, stride)) for index in indices]

        number = slots.type
        table = [emit_load(builder, builder.add(slots, number(4 * i)), ir.IntType(32)) for i in range(16)]
        in_lanes = rows(state, [builder.zext(slot, number) for slot in table])
        in_words = rows(words, [number(i) for i in range(16)])
        with builder.if_else(inward) as branches:
            for branch, (sources, targets) in zip(branches, [(in_words, in_lanes), (in_lanes, in_words)], strict=True):
                with branch:
                    block = [emit_load(builder, source, row) for source in sources]
                    for _ in range(4):
                        block = [
                            emit_shuffle(
                                builder, block[i], block[i + 8], (half + j // 2 + j % 2 * 16 for j in range(16))
                            )
                            for i in range(8)
                            for half in (0, 8)
                        ]
                    for target, vector in zip(targets, block, strict=True):
                        emit_store(builder, target, vector)

    return instruction(types.none(state, types.int64, words, dtype, types.boolean), emit)


@helper
def _move_typed(state: Any, slots: int, words: Any, shape: Any, inward: bool, dtype: Any) -> None:
    (lanes, pitch), (array, across, along), (count, length, item) = state, words, shape
    if count >= 16 and length >= 16 and along == item:
        # A panel spans one cache line of each word. The last block of a row or a column overlaps the one before.
        for panel in range(0, length, 64):
            for word in range(0, count, 16):
                w = min(word, count - 16)
                for symbol in range(panel, min(panel + 64, length), 16):
                    i = min(symbol, length - 16)
                    corner = array + w * across + i * item
                    _transpose_block((lanes + w * item, pitch), slots + 4 * i, (corner, across), dtype, inward)
        return
    slot = pointer(slots, np.uint32)
    for w in range(count):
        lane, word_at = lanes + w * item, array + w * across
        if inward:
            for i in range(length):
                pointer(lane + slot[i] * pitch, dtype)[0] = pointer(word_at + i * along, dtype)[0]
        else:
            for i in range(length):
                pointer(word_at + i * along, dtype)[0] = pointer(lane + slot[i] * pitch, dtype)[0]


@kernel
def _move_kernel(state: Any, slots: int, words: Any, shape: Any, inward: bool) -> None:
    count, length, item = shape
    if words[1] == item and count >= 8:  # The words already lie side by side.
        for i in range(length):
            row, column = state[0] + pointer(slots, np.uint32)[i] * state[1], words[0] + i * words[2]
            copy_bytes(row if inward else column, column if inward else row, count * item)
    elif item == 1:
        _move_typed(state, slots, words, shape, inward, np.uint8)
    elif item == 2:
        _move_typed(state, slots, words, shape, inward, np.uint16)
    else:
        _move_typed(state, slots, words, shape, inward, np.uint32)


def pack_bits(words: Array) -> Array:
    """Packs each eight binary words into the eight bits of one word of bytes."""
    words = np.ascontiguousarray(words)
    packed = np.empty((-(-len(words) // 8), words.shape[1]), dtype=np.uint8)
    _move_bits(address_of(packed), address_of(words), *words.shape, True)
    return packed


def unpack_bits(packed: Array, words: Array) -> None:
    """The inverse of `pack_bits`, from a contiguous array."""
    target = words if words.flags.c_contiguous else np.empty(words.shape, dtype=np.uint8)
    _move_bits(address_of(packed), address_of(target), *words.shape, False)
    if target is not words:
        words[...] = target


@kernel
def _move_bits(packed: int, words: int, count: int, length: int, inward: bool) -> None:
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
