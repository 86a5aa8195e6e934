"""
Gaussian elimination over GF(2), on rows that are packed 64 bits to a word.

It takes 64 rows at a time. They are reduced among themselves, and then the method of four Russians clears their pivot
columns in all the other rows. Its twin is the elimination for any field.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from .._base import Array
from .._costs import FIELD_CALL
from .._progress import Progress
from .field import Arithmetic
from .machine.integers import lowest_bit, shift_right
from .machine.jit import Kernel, inline
from .machine.pointers import Int64s, pointer, stack_bytes
from .machine.simd import aligned_zeros
from .products.four_russians import STRIP, add_selected_rows, pack

_BLOCK = 64  # rows
_BLOCK_BYTES = 8 * _BLOCK


def applies(field: Arithmetic, matrix: Array) -> bool:
    if field.q != 2 or min(matrix.shape) < _BLOCK // 2:
        return False
    steps = min(matrix.shape)
    return _reduce_block.should_run(matrix, steps * (FIELD_CALL + matrix.size * field.costs.twin / 8))


def eliminate(matrix: Array, columns: int, progress: Progress, *, clears_above: bool) -> tuple[Array, Array]:
    """The packed rows, and their pivots. The pivots alone do not need the rows above them cleared."""
    rows = len(matrix)
    packed = pack(matrix)
    width = -(-packed.shape[1] // 8)
    words = aligned_zeros(rows * width, np.int64).reshape(rows, width)
    words.view(np.uint8)[:, : packed.shape[1]] = packed
    pivots = np.full(rows, -1, dtype=np.int64)
    selectors = np.empty((rows, 1), dtype=np.int64)

    for start in range(0, rows, _BLOCK):
        stop = min(start + _BLOCK, rows)
        block_pivots = pivots[start:stop]
        _reduce_block(words[start:], stop - start, width, columns, block_pivots)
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
    return words, pivots


@inline
def _add_row(target: Any, source: Any, count: int) -> None:
    for i in range(count):
        target[i] ^= source[i]


@Kernel
def _reduce_block(words: Int64s, rows: int, width: int, columns: int, pivots: Int64s) -> None:
    for i in range(rows):
        row = words + i * width
        word = 0
        while word < width and not row[word]:
            word += 1
        if word == width or 64 * word + lowest_bit(row[word]) >= columns:
            continue
        bit = lowest_bit(row[word])
        pivots[i] = 64 * word + bit
        for j in range(rows):
            other = words + j * width
            if j != i and other[word] >> bit & 1:
                _add_row(other + word, row + word, width - word)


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
