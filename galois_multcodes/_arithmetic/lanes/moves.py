"""
Moves symbols between words and lanes, and within words.

Each move is one line of NumPy's indexing, done by whole runs or by a kernel where that is faster. Here `words` has a
word in each row, `lanes` has one in each column, and `slots` are numbers of rows of `lanes`.
"""

from __future__ import annotations

import itertools
from typing import Any

import numpy as np

from ..._base import Array
from ..._costs import KERNEL_STEP, MOVED_BYTE, NUMPY_CALL, NUMPY_ENTRY, RUN_START
from ..._threads import items_per_task, split
from ..machine.simd import VECTOR
from .transposes import BLOCK, ChosenRows, Words, copy_rows, move_by_squares, move_by_symbols

# Up to these numbers of symbols, NumPy's indexing is faster than the steps that would replace it.
_FEW_FOR_A_KERNEL = 1 << 8
_FEW_FOR_LANES = 1 << 13
_FEW_FOR_SLICES = 1 << 14
_SLICE_SYMBOLS = 1 << 10  # One slice costs as much as indexing this many.
_SHORTEST_RUN = 8  # symbols

_ENTRIES = {size: np.dtype(f"u{size}").type(0) for size in (1, 2, 4, 8)}  # They pick a kernel's variant.

_INDEXING_OPERATIONS = 10  # NumPy takes as long as so many simple operations to move a symbol by two indices.
_LARGE_MOVE = 1 << 19  # symbols
_REORDERED_BYTES = 1 << 18  # Within the second-level cache.


def scatter(lanes: Array, slots: Array, words: Array, columns: Array | None = None) -> None:
    """
    `lanes[slots, :len(words)] = words[:, columns].T`.

    The rows of `lanes` are contiguous, and slots and columns are contiguous uint32.
    """
    if _copy_rows(lanes, slots, words.T, columns):
        return
    words = words if columns is None else take(words, columns)
    if not _move(lanes, slots, words if _has_runs(words) else np.ascontiguousarray(words), is_inward=True):
        lanes[slots, : len(words)] = words.T


def gather(lanes: Array, slots: Array, words: Array, columns: Array | None = None) -> None:
    """`words[:, columns] = lanes[slots, :len(words)].T`."""
    if _copy_rows(words.T, columns, lanes[:, : len(words)], slots):
        return
    if not (columns is None and _has_runs(words) and _move(lanes, slots, words, is_inward=False)):
        words[:, slice(None) if columns is None else columns] = lanes[slots, : len(words)].T


def clear(lanes: Array, slots: Array) -> None:
    """`lanes[slots] = 0`."""
    width = lanes.shape[1]
    scatter(lanes, slots, np.broadcast_to(np.zeros((width, 1), lanes.dtype), (width, len(slots))))


def transpose(source: Array, target: Array) -> None:
    """Writes the transpose of a matrix into the first rows of a contiguous one."""
    scatter(target, first_slots(source.shape[1]), source)


def contiguous(matrix: Array) -> Array:
    """`np.ascontiguousarray`, which transposes slowly."""
    if matrix.flags.c_contiguous or matrix.size < _FEW_FOR_LANES or matrix.strides[0] != matrix.itemsize:
        return np.ascontiguousarray(matrix)
    result = np.empty(matrix.shape, dtype=matrix.dtype)
    transpose(matrix.T, result)
    return result


def reorder(words: Array, source: Array, target: Array, n: int) -> Array:
    """Words that hold the `source` slots out of n, as words that hold the `target` slots. Missing slots are zero."""
    if len(words) * n <= _FEW_FOR_LANES:
        placed = np.zeros((len(words), n), words.dtype)
        placed[:, source] = words
        return placed.take(target, axis=1)
    result = np.empty((len(words), len(target)), words.dtype)

    def task(start: int, stop: int) -> None:
        lanes = np.zeros((n, stop - start), words.dtype)
        scatter(lanes, source, words[start:stop])
        gather(lanes, target, result[start:stop])

    has_squares = words.itemsize <= 4 and n * VECTOR <= 16 * _REORDERED_BYTES
    split(task, len(words), VECTOR * max(_REORDERED_BYTES // (n * VECTOR), 1) if has_squares or n < 1024 else 1)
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
    slices = _as_slices(words, columns)
    if slices is None:
        return words.T.take(columns, axis=0).T if side_by_side(words) else words.take(columns, axis=1)
    result = empty_like(words, len(columns), words.dtype)
    for here, there in slices:
        result[:, here] = words[:, there]
    return result


def put(words: Array, columns: Array, values: Array) -> None:
    """`words[:, columns] = values`."""
    slices = _as_slices(words, columns)
    for here, there in [(slice(None), columns)] if slices is None else slices:
        words[:, there] = values[:, here]


def work_of_moving(symbols: int) -> int:
    """For `Kernel.should_run`. A large move counts for more than it takes, because it belongs to a large job."""
    return symbols * _INDEXING_OPERATIONS * (1 if symbols < _LARGE_MOVE else 10)


def _as_slices(words: Array, columns: Array) -> list[tuple[slice, slice]] | None:
    """The runs of neighbouring columns, if they are so few that copying each is the faster way."""
    symbols = len(words) * len(columns)
    if symbols < _FEW_FOR_SLICES:
        return None
    cuts = np.flatnonzero(columns[1:] != columns[:-1] + 1) + 1
    if len(cuts) * _SLICE_SYMBOLS > symbols or len(cuts) * _SHORTEST_RUN > len(columns):
        return None
    ends = itertools.pairwise([0, *cuts.tolist(), len(columns)])
    return [
        (slice(start, stop), slice(int(columns[start]), int(columns[start]) + stop - start)) for start, stop in ends
    ]


def _copy_rows(target: Array, target_rows: Array | None, source: Array, source_rows: Array | None) -> bool:
    """`target[target_rows] = source[source_rows]`, if the rows are runs of bytes and the kernel pays."""
    count = len(source if source_rows is None else source_rows)
    size = source.shape[1] * source.itemsize
    are_runs = source.shape[1] >= _SHORTEST_RUN and source.strides[1] == target.strides[1] == source.itemsize
    are_bytes = source.dtype == target.dtype and not source.dtype.hasobject
    if not (are_runs and are_bytes and copy_rows.should_run(source, work_of_moving(count * size // 4))):
        return False

    to, origin = ChosenRows(target, target.strides[0], target_rows), ChosenRows(source, source.strides[0], source_rows)

    def task(start: int, stop: int) -> None:
        copy_rows(to, origin, start, stop, size)

    split(task, count, items_per_task(size * MOVED_BYTE))
    return True


def _move(lanes: Array, slots: Array, words: Array, *, is_inward: bool) -> bool:
    """`scatter` or `gather` of whole words, if a kernel takes them and pays."""
    item = lanes.itemsize
    fits = lanes.dtype == words.dtype and item <= 8 and not lanes.dtype.hasobject
    if not fits or words.size <= _FEW_FOR_A_KERNEL:
        return False
    entry = _ENTRIES[item]
    has_squares = words.strides[1] == item <= 4 and len(words) >= BLOCK // 2
    kernel = move_by_squares if has_squares else move_by_symbols
    if not kernel.should_run(entry, work_of_moving(words.size)):
        return False

    def task(start: int, stop: int) -> None:
        shape = Words(len(words), stop - start, words.strides[0], words.strides[1], item)
        kernel(entry, ChosenRows(lanes, lanes.strides[0], slots[start:]), words[:, start:], shape, is_inward)

    split(task, len(slots), VECTOR * items_per_task(VECTOR * len(words) * KERNEL_STEP))
    return True


def _has_runs(words: Array) -> bool:
    return words.itemsize in words.strides or len(words) == 1


def rearranging_cost(count: int, n: int, item_bytes: int) -> float:
    """Nanoseconds to put the symbols of `count` words at other positions: some calls, a pass over a table, a copy."""
    return 20 * NUMPY_CALL + n * NUMPY_ENTRY + count * (8 * RUN_START + MOVED_BYTE * n * item_bytes)
