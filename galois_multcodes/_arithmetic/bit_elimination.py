"""
Gaussian elimination over GF(2), on rows that are packed 64 bits to a word.

A small matrix is reduced one row at a time, as in `row_elimination`, which has the twin. A large one takes 64 rows at a
time. They are reduced among themselves, and then the method of four Russians clears their pivot columns in all the
other rows. The ranks of small matrices have a kernel of their own, which packs and checks the entries too.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from .._base import Array, pad
from .._costs import FIELD_CALL, KERNEL_STEP, RUN_START, VECTOR_STEP
from .._progress import Progress
from .._threads import LONGEST_CALL, TASK, items_per_task, split
from .field import Arithmetic
from .machine.integers import lowest_bit, shift_right
from .machine.jit import Kernel, inline
from .machine.pointers import Bytes, Int64s, pointer, stack_bytes
from .machine.simd import VECTOR, aligned_zeros
from .products.four_russians import STRIP, add_selected_rows, pack

_BLOCK = 64  # rows
_BLOCK_BYTES = 8 * _BLOCK
_BLOCK_COST = 12 * FIELD_CALL  # The calls and the tables that each block takes.
_SMALL_BYTES = 1 << 15  # A packed matrix of this size fits a kernel's stack and the first-level cache.
_LOW_BITS = 0x0101010101010101  # Of eight bytes.


def applies(field: Arithmetic, stack: Array) -> bool:
    """A very tall and thin matrix is left to be halved, since nearly all of its blocks would find no pivot."""
    if field.q != 2 or stack.size == 0:
        return False
    _, rows, width = stack.shape
    if width < _BLOCK // 2 and _cost_by_rows(rows, width) > TASK:
        return False
    steps = min(rows, width)
    return _eliminate_each.should_run(stack, steps * stack.size, steps)


def eliminate(stack: Array, columns: int, *, clears_above: bool) -> tuple[Array, Array]:
    """The packed rows of a stack, and their pivots. The pivots alone do not need the rows above them cleared."""
    count, rows, width = stack.shape
    pivots = np.empty((count, rows), dtype=np.int64)
    cost = _cost_by_rows(rows, width)
    if rows > _BLOCK and cost > min(_BLOCK_COST * rows / _BLOCK, LONGEST_CALL):
        words = aligned_zeros(count * rows * -(-width // 64), np.int64).reshape(count, rows, -1)
        with Progress("Eliminating", count * rows) as progress:
            for number in range(count):
                words[number].view(np.uint8)[:, : -(-width // 8)] = pack(stack[number])
                _eliminate_blocks(words[number], columns, pivots[number], progress, clears_above)
        return words, pivots

    words = _to_words(stack)

    def task(start: int, stop: int) -> None:
        part = words[start:stop]
        _eliminate_each(part, part.shape, columns, pivots[start:])

    split(task, count, items_per_task(cost), what="Eliminating")
    return words, pivots


def small_ranks(stack: Array) -> Array | None:
    """
    The ranks of an unchecked array of shape (..., rows, width), in its leading shape. None stands for an array that the
    kernel does not take, or with an entry that is no bit.
    """
    if stack.ndim < 2 or stack.dtype != np.uint8 or not stack.size:
        return None
    rows, width = stack.shape[-2:]
    steps = min(rows, width)
    if 8 * rows * -(-width // 64) > _SMALL_BYTES or not _rank_each.should_run(stack, steps * stack.size, steps):
        return None
    stack = np.ascontiguousarray(stack)
    ranks = np.empty(stack.shape[:-2], dtype=np.int64)
    if stack.ndim == 2:
        return ranks if _rank_each(stack, (1, rows, width), ranks) else None

    def task(start: int, stop: int) -> None:
        _rank_each(stack.reshape(-1, rows, width)[start:], (stop - start, rows, width), ranks.reshape(-1)[start:])

    split(task, ranks.size, items_per_task(_cost_by_rows(rows, width)), what="Eliminating")
    return ranks if ranks.min() >= 0 else None


def _cost_by_rows(rows: int, width: int) -> float:
    """Of one matrix. Half of its rows have a bit in a pivot's column."""
    row_cost = KERNEL_STEP if width <= 64 else RUN_START + VECTOR_STEP * width / (8 * VECTOR)
    return min(rows, width) * rows * row_cost / 2


def _to_words(stack: Array) -> Array:
    """Rows of whole bytes are packed as one run, which NumPy does much faster."""
    count, rows, width = stack.shape
    packed = np.packbits(stack, axis=2 if width % 8 else None, bitorder="little").reshape(count, rows, -1)
    if width % 64:
        packed = pad(packed, 8 * (width // 64 + 1))
    return packed.view(np.int64)


def from_words(words: Array, width: int) -> Array:
    packed = words.view(np.uint8)
    if width % 8:
        return np.unpackbits(packed, axis=2, count=width, bitorder="little")
    return np.unpackbits(packed[:, :, : width // 8], bitorder="little").reshape(*words.shape[:2], width)


def _eliminate_blocks(words: Array, columns: int, pivots: Array, progress: Progress, clears_above: bool) -> None:
    """One matrix, in place."""
    rows, width = words.shape
    selectors = np.empty((rows, 1), dtype=np.int64)
    for start in range(0, rows, _BLOCK):
        stop = min(start + _BLOCK, rows)
        block_pivots = pivots[start:stop]
        _eliminate_each(words[start:], (1, stop - start, width), columns, block_pivots)
        order = np.flatnonzero(block_pivots >= 0)
        first = 0 if clears_above else stop
        if len(order) and first < rows:
            order = order[np.argsort(block_pivots[order])]
            _select(words[first:], rows - first, width, block_pivots[order], len(order), selectors[first:])
            selectors[start:stop] = 0
            skipped = block_pivots[order[0]] // 8 // STRIP * STRIP  # The block's rows are zero before their pivots.
            right = words.view(np.uint8)[:, skipped:]
            add_selected_rows(right[first:], selectors[first:].view(np.uint8), right[start:stop], order)
        progress.advance(stop - start)


@inline
def _clear_column(matrix: Any, rows: int, width: int, i: int, pivot: int) -> None:
    """Adds row i to each other row that has a bit in its pivot column."""
    word, bit = pivot >> 6, pivot & 63
    if width == 1:  # The rows are one run of words. With no branch, LLVM takes several at a time.
        row_bits = matrix[i]
        for j in range(rows):
            matrix[j] ^= row_bits & -(shift_right(matrix[j], bit) & 1)
        matrix[i] = row_bits
        return
    row = matrix + i * width + word
    for j in range(rows):
        other = matrix + j * width + word
        if j != i and other[0] >> bit & 1:
            for k in range(width - word):
                other[k] ^= row[k]


@Kernel
def _eliminate_each(matrix: Int64s, shape: tuple[int, int, int], columns: int, pivots: Int64s) -> None:
    count, rows, width = shape
    for _ in range(count):
        for i in range(rows):
            row = matrix + i * width
            word = 0
            while word < width and not row[word]:
                word += 1
            pivot = columns if word == width else 64 * word + lowest_bit(row[word])
            if pivot < columns:
                pivots[i] = pivot
                _clear_column(matrix, rows, width, i, pivot)
            else:
                pivots[i] = -1
        matrix += rows * width
        pivots += rows


@inline
def _shuffled_word(entries: Any, count: int) -> tuple[int, int]:
    """Up to 64 entries as the bits of a word, in the order that is quickest, and the OR of all the bytes."""
    eights = pointer(entries, np.int64)
    word = seen = 0
    for k in range(count >> 3):
        word |= eights[k] << k
        seen |= eights[k]
    for j in range(count & 7):
        entry = entries[count - 1 - j]
        word |= entry << (8 * j + 7)
        seen |= entry
    return word, seen


@Kernel
def _rank_each(entries: Bytes, shape: tuple[int, int, int], ranks: Int64s) -> bool:
    """
    Returns whether all the entries are bits. It stops at a matrix with any other, and gives that the rank -1.

    A rank depends on the order of neither the rows nor the columns. So the packed matrix lies by columns of words, and
    each row from the last on is cleared from those before it. Every inner loop is then one run with no branch.
    """
    count, rows, width = shape
    length = (width + 63) >> 6
    words = pointer(stack_bytes(_SMALL_BYTES), np.int64)
    for number in range(count):
        seen = 0
        for i in range(rows):
            for k in range(length):
                left = width - 64 * k
                start = entries + 64 * k
                words[k * rows + i], found = _shuffled_word(start, 64) if left >= 64 else _shuffled_word(start, left)
                seen |= found
            entries += width
        if seen & ~_LOW_BITS:
            ranks[number] = -1
            return False

        rank = 0
        for i in range(rows - 1, -1, -1):
            first = 0
            while first < length and not words[first * rows + i]:
                first += 1
            if first == length:
                continue
            rank += 1
            leading = words + first * rows
            leading_word = leading[i]
            bit = lowest_bit(leading_word)
            for k in range(first + 1, length):
                column = words + k * rows
                word = column[i]
                for j in range(i):
                    column[j] ^= word & -(shift_right(leading[j], bit) & 1)
            for j in range(i):
                leading[j] ^= leading_word & -(shift_right(leading[j], bit) & 1)
        ranks[number] = rank
    return True


@Kernel
def _select(words: Int64s, rows: int, width: int, columns: Int64s, count: int, selectors: Int64s) -> None:
    """Gathers each row's bits in up to 64 ascending columns. Neighbours within a word are taken together, as a run."""
    starts = pointer(stack_bytes(_BLOCK_BYTES), np.int64)
    masks = pointer(stack_bytes(_BLOCK_BYTES), np.int64)
    runs = 0
    for j in range(count):
        if j and columns[j] == columns[j - 1] + 1 and columns[j] & 63:
            masks[runs - 1] = masks[runs - 1] << 1 | 1
        else:
            starts[runs], masks[runs] = j, 1
            runs += 1
    for i in range(rows):
        selector = 0
        for run in range(runs):
            column = columns[starts[run]]
            bits = shift_right(words[i * width + (column >> 6)], column & 63) & masks[run]
            selector |= bits << starts[run]
        selectors[i] = selector
