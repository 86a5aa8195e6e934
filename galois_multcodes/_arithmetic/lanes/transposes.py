"""The kernels that move symbols between words and lanes. `moves` checks their arguments."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from ..machine.codegen import emit_load, emit_offset, emit_shuffle, emit_store, instruction
from ..machine.jit import Kernel, helper, inline
from ..machine.pointers import CACHE_LINE, RawStrided, UInt32s, copy, pointer, prefetch, stack_bytes

_SQUARE_BYTES = CACHE_LINE * CACHE_LINE
_BLOCK = 16  # The side of a square that is transposed in registers.
_LONG_ROW = 8192  # bytes. The processor's own prefetching serves longer ones.
_BYTES_AHEAD = 2048


class ChosenRows(NamedTuple):
    """The rows of a matrix that have these numbers, or with None all of them."""

    matrix: RawStrided
    pitch: int  # In bytes.
    numbers: UInt32s | None


@inline
def _row(rows: ChosenRows, i: int) -> Any:
    return rows.matrix + rows.pitch * (rows.numbers[i] if rows.numbers else i)


@Kernel
def copy_rows(target: ChosenRows, source: ChosenRows, first: int, last: int, size: int) -> None:
    """Copies `size` bytes of each. Short rows that lie far apart hide from the processor's own prefetching."""
    needs_hints = size <= _LONG_ROW and max(size, target.pitch, source.pitch) > CACHE_LINE
    ahead = 1 + min(_BYTES_AHEAD // size, 15)
    for i in range(first, last):
        to, start = _row(target, i), _row(source, i)
        if not needs_hints:
            copy(to, start, size)
            continue
        scattered = _row(target if target.pitch > source.pitch else source, min(i + ahead, last - 1))
        for offset in range(0, size, CACHE_LINE):
            prefetch(scattered + offset)
            copy(to + offset, start + offset, min(size - offset, CACHE_LINE))


class Words(NamedTuple):
    """The shape of a batch of words, with its strides and the size of a symbol in bytes."""

    rows: int
    length: int
    across: int  # From one word to the next.
    along: int  # From one symbol to the next.
    item: int


@intrinsic
def _transpose_block(_: Any, target: Any, source: Any) -> Any:
    """The rows are a cache line apart. Interleaving row i with row i + 8, four times over, transposes 16 of them."""
    row = ir.VectorType(source.llvm, _BLOCK)
    half = _BLOCK // 2
    interleavings = [[start + j // 2 + j % 2 * _BLOCK for j in range(_BLOCK)] for start in (0, half)]

    def emit(builder: Any, target: Any, source: Any) -> None:
        block = [emit_load(builder, emit_offset(builder, source, i * CACHE_LINE), row) for i in range(_BLOCK)]
        for _ in range(4):
            pairs = list(zip(block[:half], block[half:], strict=True))
            block = [emit_shuffle(builder, *pair, order) for pair in pairs for order in interleavings]
        for i, vector in enumerate(block):
            emit_store(builder, emit_offset(builder, target, i * CACHE_LINE), vector)

    return instruction(types.none(target, source), emit)


@helper
def _transpose_square(target: Any, source: Any, rows: int, columns: int, item: int) -> None:
    for i in range(0, rows, _BLOCK):
        for j in range(0, columns, _BLOCK):
            to = target + j * CACHE_LINE + i * item
            start = source + i * CACHE_LINE + j * item
            if item == 1:
                _transpose_block(to, start)
            elif item == 2:
                _transpose_block(to, pointer(start, np.uint16))
            else:
                _transpose_block(to, pointer(start, np.uint32))


@helper
def _move_by_squares(lanes: Any, pitch: int, slots: Any, array: Any, words: Words, is_inward: bool) -> None:
    """
    Squares one cache line wide pass through a buffer, so that each line is touched once, however the strides collide
    in the cache. The last square of a row or a column overlaps the one before.
    """
    by_word, by_slot = stack_bytes(_SQUARE_BYTES), stack_bytes(_SQUARE_BYTES)
    item = words.item
    side = CACHE_LINE // item
    rows, columns = min(side, words.rows), min(side, words.length)
    for first_slot in range(0, words.length, side):
        for first_word in range(0, words.rows, side):
            word, slot = min(first_word, words.rows - rows), min(first_slot, words.length - columns)
            corner = array + word * words.across + slot * item
            if is_inward:
                for j in range(rows):
                    copy(by_word + j * CACHE_LINE, corner + j * words.across, columns * item)
                _transpose_square(by_slot, by_word, rows, columns, item)
                for j in range(columns):
                    copy(lanes + slots[slot + j] * pitch + word * item, by_slot + j * CACHE_LINE, rows * item)
            else:
                for j in range(columns):
                    copy(by_slot + j * CACHE_LINE, lanes + slots[slot + j] * pitch + word * item, rows * item)
                _transpose_square(by_word, by_slot, columns, rows, item)
                for j in range(rows):
                    copy(corner + j * words.across, by_word + j * CACHE_LINE, columns * item)


@inline
def _move_word(lane: Any, pitch: int, slots: Any, word: Any, words: Words, is_inward: bool, dtype: Any) -> None:
    if is_inward:
        for i in range(words.length):
            pointer(lane + slots[i] * pitch, dtype)[0] = pointer(word + i * words.along, dtype)[0]
    else:
        for i in range(words.length):
            pointer(word + i * words.along, dtype)[0] = pointer(lane + slots[i] * pitch, dtype)[0]


@Kernel
def move_symbols(lanes: RawStrided, pitch: int, slots: UInt32s, array: RawStrided, words: Words, inward: int) -> None:
    """For symbols of 1, 2, 4 or 8 bytes."""
    is_inward = inward != 0
    if words.along == words.item <= 4 and words.rows >= _BLOCK // 2:
        _move_by_squares(lanes, pitch, slots, array, words, is_inward)
        return
    for row in range(words.rows):
        lane, word = lanes + row * words.item, array + row * words.across
        if pitch == 1:  # The constant saves a multiplication a symbol.
            _move_word(lane, 1, slots, word, words, is_inward, np.uint8)
        elif words.item == 1:
            _move_word(lane, pitch, slots, word, words, is_inward, np.uint8)
        elif words.item == 2:
            _move_word(lane, pitch, slots, word, words, is_inward, np.uint16)
        elif words.item == 4:
            _move_word(lane, pitch, slots, word, words, is_inward, np.uint32)
        else:
            _move_word(lane, pitch, slots, word, words, is_inward, np.uint64)
