"""Moves symbols between words, one a row, and lanes, one word a column."""

from __future__ import annotations

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from .._base import Array
from .._threads import GRAIN, split
from .jit import helper, inline, kernel
from .simd import (
    VECTOR,
    address_of,
    copy_bytes,
    emit_load,
    emit_shuffle,
    emit_store,
    instruction,
    load_bytes,
    pointer,
    splat_bytes,
    stack_buffer,
    store,
)

_SQUARE = VECTOR * VECTOR


def scatter(lanes: Array, slots: Array, words: Array) -> None:
    """`lanes[slots, :len(words)] = words.T`. The rows of `lanes` are contiguous, and the slots contiguous uint32."""
    if lanes.itemsize > 4 or lanes.dtype == object:
        lanes[slots, : len(words)] = words.T
    else:
        words = words if _has_runs(words) else np.ascontiguousarray(words)
        _move(lanes, slots, address_of(words), words.strides, len(words), True)


def gather(lanes: Array, slots: Array, words: Array) -> None:
    """`words[:] = lanes[slots, :len(words)].T`."""
    if lanes.itemsize > 4 or lanes.dtype == object or not _has_runs(words):
        words[...] = lanes[slots, : len(words)].T
    else:
        _move(lanes, slots, address_of(words), words.strides, len(words), False)


def clear(lanes: Array, slots: Array) -> None:
    """`lanes[slots] = 0`."""
    if lanes.dtype == object:
        lanes[slots] = 0
    else:
        zeros = np.zeros(lanes.shape[1], lanes.dtype)
        _move(lanes, slots, address_of(zeros), (lanes.itemsize, 0), len(zeros), True)


def transpose(source: Array, target: Array) -> None:
    """Writes the transpose of one contiguous matrix into another."""
    scatter(target, np.arange(len(target), dtype=np.uint32), source)


def reorder(words: Array, source: Array, target: Array, n: int) -> Array:
    """Words that hold the `source` slots out of n, as words that hold the `target` slots. Missing slots are zero."""
    lanes, result = np.zeros((n, len(words)), words.dtype), np.empty((len(words), len(target)), words.dtype)
    scatter(lanes, source, words)
    gather(lanes, target, result)
    return result


def _has_runs(words: Array) -> bool:
    return words.itemsize in words.strides or len(words) == 1


def _move(lanes: Array, slots: Array, words: int, strides: tuple[int, ...], count: int, inward: bool) -> None:
    state, table, (across, along) = (address_of(lanes), lanes.strides[0]), address_of(slots), strides

    def task(start: int, stop: int) -> None:
        shape = (count, stop - start, lanes.itemsize)
        _move_kernel(state, table + 4 * start, (words + start * along, across, along), shape, inward)

    split(task, len(slots), max(GRAIN // max(count, 1) // VECTOR, 1) * VECTOR)


@intrinsic
def _transpose_block(_: Any, target: Any, source: Any, dtype: Any) -> Any:
    """16 x 16 entries, in rows 64 bytes apart. Interleaving row i with row i + 8, four times over, transposes them."""
    row = ir.VectorType(ir.IntType(dtype.instance_type.bitwidth), 16)

    def emit(builder: Any, target: Any, source: Any, _: Any) -> None:
        block = [emit_load(builder, builder.add(source, source.type(i * VECTOR)), row) for i in range(16)]
        for _ in range(4):
            orders = [[half + j // 2 + j % 2 * 16 for j in range(16)] for half in (0, 8)]
            block = [emit_shuffle(builder, block[i], block[i + 8], order) for i in range(8) for order in orders]
        for i, vector in enumerate(block):
            emit_store(builder, builder.add(target, target.type(i * VECTOR)), vector)

    return instruction(types.none(types.int64, types.int64, dtype), emit)


@helper
def _transpose_square(target: int, source: int, rows: int, columns: int, item: int) -> None:
    for i in range(0, rows, 16):
        for j in range(0, columns, 16):
            to, at = target + j * VECTOR + i * item, source + i * VECTOR + j * item
            if item == 1:
                _transpose_block(to, at, np.uint8)
            elif item == 2:
                _transpose_block(to, at, np.uint16)
            else:
                _transpose_block(to, at, np.uint32)


@inline
def _move_word(lane: int, pitch: int, slots: int, word: int, along: int, length: int, inward: bool, dtype: Any) -> None:
    slot = pointer(slots, np.uint32)
    if inward:
        for i in range(length):
            pointer(lane + slot[i] * pitch, dtype)[0] = pointer(word + i * along, dtype)[0]
    else:
        for i in range(length):
            pointer(word + i * along, dtype)[0] = pointer(lane + slot[i] * pitch, dtype)[0]


@inline
def _copy(first: int, second: int, size: int, forward: bool) -> None:
    copy_bytes(second if forward else first, first if forward else second, size)


@kernel
def _move_kernel(state: Any, slots: int, words: Any, shape: Any, inward: bool) -> None:
    (lanes, pitch), (array, across, along), (count, length, item) = state, words, shape
    slot = pointer(slots, np.uint32)
    if across == item and count >= 8:  # The words already lie side by side.
        for i in range(length):
            _copy(array + i * along, lanes + slot[i] * pitch, count * item, inward)
    elif along == item and count >= 8:
        # Squares one cache line wide pass through a buffer, so that each line is touched once, however the strides
        # collide in the cache. The last square of a row or a column overlaps the one before.
        by_word = stack_buffer(_SQUARE)
        by_slot, side = stack_buffer(_SQUARE), VECTOR // item
        rows, columns = min(side, count), min(side, length)
        for first_slot in range(0, length, side):
            for first_word in range(0, count, side):
                w, i = min(first_word, count - rows), min(first_slot, length - columns)
                for phase in range(2):
                    if (phase == 0) == inward:
                        for j in range(rows):
                            _copy(array + (w + j) * across + i * item, by_word + j * VECTOR, columns * item, inward)
                    else:
                        for j in range(columns):
                            _copy(by_slot + j * VECTOR, lanes + slot[i + j] * pitch + w * item, rows * item, inward)
                    if phase == 0 and inward:
                        _transpose_square(by_slot, by_word, rows, columns, item)
                    elif phase == 0:
                        _transpose_square(by_word, by_slot, columns, rows, item)
    else:
        for w in range(count):
            lane, word = lanes + w * item, array + w * across
            if pitch == 1:  # The constant saves a multiplication a symbol.
                _move_word(lane, 1, slots, word, along, length, inward, np.uint8)
            elif item == 1:
                _move_word(lane, pitch, slots, word, along, length, inward, np.uint8)
            elif item == 2:
                _move_word(lane, pitch, slots, word, along, length, inward, np.uint16)
            else:
                _move_word(lane, pitch, slots, word, along, length, inward, np.uint32)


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
