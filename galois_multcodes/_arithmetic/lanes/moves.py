"""Moves symbols between words, one a row, and lanes, one word a column."""

from __future__ import annotations

import itertools
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from ..._base import Array
from ..._threads import GRAIN, split
from ..machine.jit import Kernel, helper, inline
from ..machine.simd import (
    VECTOR,
    copy_bytes,
    emit_load,
    emit_shuffle,
    emit_store,
    instruction,
    pointer,
    prefetch,
    stack_buffer,
)

_SQUARE = VECTOR * VECTOR


def scatter(lanes: Array, slots: Array, words: Array, columns: Array | None = None) -> None:
    """
    `lanes[slots, :len(words)] = words[:, columns].T`.

    The rows of `lanes` are contiguous, and slots and columns are contiguous uint32.
    """
    if not _move_rows(lanes, slots, words.T, columns):
        words = words if columns is None else take(words, columns)
        if _is_compiled(lanes, words.size):
            _move(lanes, slots, words if _has_runs(words) else np.ascontiguousarray(words), True)
        else:
            lanes[slots, : len(words)] = words.T


def gather(lanes: Array, slots: Array, words: Array, columns: Array | None = None) -> None:
    """`words[:, columns] = lanes[slots, :len(words)].T`."""
    if _move_rows(words.T, columns, lanes[:, : len(words)], slots):
        return
    if columns is None and _is_compiled(lanes, words.size) and _has_runs(words):
        _move(lanes, slots, words, False)
    else:
        words[:, slice(None) if columns is None else columns] = lanes[slots, : len(words)].T


def clear(lanes: Array, slots: Array) -> None:
    """`lanes[slots] = 0`."""
    scatter(lanes, slots, np.broadcast_to(np.zeros((lanes.shape[1], 1), lanes.dtype), (lanes.shape[1], len(slots))))


def _move_rows(target: Array, there: Array | None, source: Array, here: Array | None) -> bool:
    """`target[there] = source[here]`, if the rows are runs of bytes and the kernel pays."""
    count, size = len(source if here is None else here), source.shape[1] * source.itemsize
    are_runs = source.shape[1] >= 8 and source.strides[1] == target.strides[1] == source.itemsize
    if not (
        are_runs and source.dtype == target.dtype != object and _rows_kernel.pays(source, seconds(count * size // 4))
    ):
        return False

    def task(start: int, stop: int) -> None:
        _rows_kernel(
            target,
            target.strides[0],
            0 if there is None else there,
            source,
            source.strides[0],
            0 if here is None else here,
            start,
            stop,
            size,
        )

    split(task, count, 8 * GRAIN // size)
    return True


@inline
def _row(array: int, pitch: int, numbers: int, i: int) -> Any:
    return array + pitch * (np.int64(pointer(numbers, np.uint32)[i]) if numbers else i)


@Kernel
def _rows_kernel(
    target: int, down: int, there: int, source: int, pitch: int, here: int, first: int, last: int, size: int
) -> None:
    """Short rows that lie far apart hide from the processor's own prefetching."""
    ahead = 0 if size <= VECTOR and max(down, pitch) <= VECTOR else 1 + min(2048 // size, 15)
    for i in range(first, last):
        to, at = _row(target, down, there, i), _row(source, pitch, here, i)
        if ahead == 0 or size > 8192:
            copy_bytes(to, at, size)
            continue
        later = min(i + ahead, last - 1)
        far = _row(target, down, there, later) if down > pitch else _row(source, pitch, here, later)
        for offset in range(0, size, VECTOR):
            prefetch(far + offset)
            copy_bytes(to + offset, at + offset, min(size - offset, VECTOR))


def transpose(source: Array, target: Array) -> None:
    """Writes the transpose of a matrix into the first rows of a contiguous one."""
    scatter(target, first_slots(source.shape[1]), source)


def contiguous(matrix: Array) -> Array:
    """`np.ascontiguousarray`, which transposes slowly."""
    if matrix.flags.c_contiguous or matrix.size < 2**13 or matrix.strides[0] != matrix.itemsize:
        return np.ascontiguousarray(matrix)
    result = np.empty(matrix.shape, dtype=matrix.dtype)
    transpose(matrix.T, result)
    return result


def reorder(words: Array, source: Array, target: Array, n: int) -> Array:
    """Words that hold the `source` slots out of n, as words that hold the `target` slots. Missing slots are zero."""
    if len(words) * n <= 2**13:
        placed = np.zeros((len(words), n), words.dtype)
        placed[:, source] = words
        return placed.take(target, axis=1)
    result = np.empty((len(words), len(target)), words.dtype)

    def task(start: int, stop: int) -> None:
        lanes = np.zeros((n, stop - start), words.dtype)
        scatter(lanes, source, words[start:stop])
        gather(lanes, target, result[start:stop])

    split(task, len(words), max(GRAIN // 4 // n // VECTOR, 1) * VECTOR if n * VECTOR <= 4 * GRAIN else 1)
    return result


def first_slots(count: int) -> Array:
    return np.arange(count, dtype=np.uint32)


def side_by_side(words: Array) -> bool:
    """Whether the words are the columns of a C-ordered array, as shards are."""
    return len(words) > 1 and words.strides[0] == words.itemsize != words.strides[1]


def empty_like(words: Array, length: int, dtype: Any) -> Array:
    """Room for as many words of another length, which lie in memory as these do."""
    return np.empty((len(words), length), dtype=dtype, order="F" if side_by_side(words) else "C")


def copy(words: Array, dtype: Any) -> Array:
    return words.astype(dtype, order="F" if side_by_side(words) else "C")


def take(words: Array, columns: Array) -> Array:
    """`words[:, columns]`, which lie in memory as the words do."""
    runs = _runs(words, columns)
    if runs is None:
        return words.T.take(columns, axis=0).T if side_by_side(words) else words.take(columns, axis=1)
    result = empty_like(words, len(columns), words.dtype)
    for here, there in runs:
        result[:, here] = words[:, there]
    return result


def put(words: Array, columns: Array, values: Array) -> None:
    """`words[:, columns] = values`."""
    runs = _runs(words, columns)
    for here, there in [(slice(None), columns)] if runs is None else runs:
        words[:, there] = values[:, here]


def _runs(words: Array, columns: Array) -> list[tuple[slice, slice]] | None:
    """The columns as slices, if so few are needed that copying each is the faster way."""
    if len(words) * len(columns) < 2**14:
        return None
    cuts = np.flatnonzero(columns[1:] != columns[:-1] + 1) + 1
    if len(cuts) * 2**10 > len(words) * len(columns) or len(cuts) * 8 > len(columns):
        return None
    ends = [0, *cuts.tolist(), len(columns)]
    return [(slice(a, b), slice(int(columns[a]), int(columns[a]) + b - a)) for a, b in itertools.pairwise(ends)]


def seconds(size: int) -> float:
    """For `Kernel.pays`. A large move counts for more than it takes, because it belongs to a large job."""
    return size * (1e-8 if size < 2**19 else 1e-7)


def _is_compiled(lanes: Array, size: int) -> bool:
    return size > 256 and lanes.itemsize <= 4 and lanes.dtype != object and _move_kernel.pays(lanes, seconds(size))


def _has_runs(words: Array) -> bool:
    return words.itemsize in words.strides or len(words) == 1


def _move(lanes: Array, slots: Array, words: Array, inward: bool) -> None:
    def task(start: int, stop: int) -> None:
        shape = (len(words), stop - start, lanes.itemsize)
        _move_kernel(lanes, lanes.strides[0], slots[start:], words[:, start:], words.strides, shape, inward)

    split(task, len(slots), max(GRAIN // max(len(words), 1) // VECTOR, 1) * VECTOR)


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


@Kernel
def _move_kernel(lanes: int, pitch: int, slots: int, array: int, strides: Any, shape: Any, direction: int) -> None:
    (across, along), (count, length, item), inward = strides, shape, direction != 0
    slot = pointer(slots, np.uint32)
    if along == item and count >= 8:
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
