"""
Hamming distances between words that are stored as planes of bits.

The points of a word are cut into *runs* of 64. A run has a plane for each bit of each entry of a point, and a plane is
one 64-bit integer. Two words differ at the points where any of their planes differ. So a distance needs no arithmetic
of the field, and one compiled kernel serves every field. The weight of a sum a + b is the distance from a to -b.

Words have the shape (words, runs, planes). A *table* is many words that each word is compared with, and has the shape
(runs, planes, words), so that a loop over it reads consecutive memory.
"""

from __future__ import annotations

import numpy as np

from .._arithmetic.field import Arithmetic
from .._arithmetic.machine.jit import Kernel, inline
from .._arithmetic.machine.pointers import Int64s, clear
from .._arithmetic.machine.simd import count_ones
from .._base import Array, pad
from .._costs import weights as costs

RUN = 64  # points
_TALLIES = 4  # Consecutive words are counted in different tallies, so that equal distances do not wait for each other.
_ONES_IN_BYTE = np.array([byte.bit_count() for byte in range(256)], dtype=np.uint8)


def pack(field: Arithmetic, words: Array) -> Array:
    """The planes of words of shape (words, entries, points)."""
    count, entries, points = words.shape
    runs = max(-(-points // RUN), 1)
    bits = (field.q - 1).bit_length()
    padded = pad(field.integers(words), RUN * runs)
    planes = np.empty((count, runs, bits, entries), dtype=np.int64)
    for bit in range(bits):
        is_set = padded if bits == 1 else (padded & (1 << bit)) != 0
        plane = np.packbits(is_set.reshape(-1)).view(np.int64)
        planes[:, :, bit] = plane.reshape(count, entries, runs).swapaxes(1, 2)
    return planes.reshape(count, runs, bits * entries)


def as_table(words: Array) -> Array:
    return np.ascontiguousarray(words.transpose(1, 2, 0))


# All the distances


def all_are_compiled(comparisons: float) -> bool:
    """The `is_compiled` of `distances` and `tally`, for a job that compares so many planes."""
    return _compare_with_all.should_run(None, costs.TWIN_COMPARISON * comparisons)


def distances(words: Array, table: Array, is_compiled: bool) -> Array:
    """From each word to each word of the table, of shape (words, table's words)."""
    runs, planes, size = table.shape
    if not is_compiled:
        differences = np.bitwise_or.reduce(words[..., None] ^ table, axis=2)
        return _ONES_IN_BYTE[differences[..., None].view(np.uint8)].sum(axis=(1, 3), dtype=np.int64)
    result = np.empty((len(words), size), dtype=np.int64)
    _compare_with_all(len(words), words, table, runs, planes, size, np.empty(size, dtype=np.int64), result, None, 0)
    return result


def tally(words: Array, table: Array, points: int, is_compiled: bool) -> Array:
    """How many of those distances are 0, 1, and so on up to the number of points."""
    runs, planes, size = table.shape
    if not is_compiled:
        return np.bincount(distances(words, table, False).ravel(), minlength=points + 1)
    differences, result = np.empty((2, size), dtype=np.int64)
    tallies = np.zeros((_TALLIES, points + 1), dtype=np.int64)
    _compare_with_all(len(words), words, table, runs, planes, size, differences, result, tallies, points + 1)
    return tallies.sum(axis=0)


@Kernel
def _compare_with_all(
    count: int,
    words: Int64s,
    table: Int64s,
    runs: int,
    planes: int,
    size: int,
    differences: Int64s,
    result: Int64s,
    tallies: Int64s | None,
    tally_length: int,
) -> None:
    """With `tallies`, the `result` is only room for the distances of one word."""
    for _ in range(count):
        clear(result, size)
        row = table
        for _ in range(runs):
            clear(differences, size)
            for _ in range(planes):
                plane = words[0]
                for i in range(size):
                    differences[i] |= row[i] ^ plane
                words += 1
                row += size
            for i in range(size):
                result[i] += count_ones(differences[i])

        if tallies:
            for i in range(size):
                tallies[(i & (_TALLIES - 1)) * tally_length + result[i]] += 1
        else:
            result += size


# The least distance


def nearest_is_compiled(comparisons: float) -> bool:
    """The `is_compiled` of `nearest_pairs`, for a job that compares so many planes."""
    return _find_nearest.should_run(None, costs.TWIN_COMPARISON * comparisons)


def nearest_pairs(groups: Array, table: Array, limits: Array, bound: int, is_compiled: bool) -> Array:
    """
    For each group of words, the first nearest pair of one of its words and one of the table's.

    Arguments:
        groups: Of shape (groups, words, runs, planes).
        limits: Word i of each group is compared with only the first `limits[i]` words of the table.
        bound: Only distances below it count.

    Returns:
        A row for each group: the distance, the number of its word, and that of the table's. Or else `[bound, 0, 0]`.
    """
    count, width = groups.shape[:2]
    runs, planes, size = table.shape
    pairs = np.zeros((count, 3), dtype=np.int64)
    pairs[:, 0] = bound
    if is_compiled:
        _find_nearest(count, groups, width, limits, table, runs, planes, size, pairs)
        return pairs

    longest = int(limits.max())
    found = distances(groups.reshape(-1, runs, planes), table[..., :longest], False).reshape(count, width, longest)
    allowed = np.where(np.arange(longest) < limits[:, None], found, bound).reshape(count, -1)
    nearest = np.column_stack([allowed.min(axis=1), *np.divmod(allowed.argmin(axis=1), longest)])
    return np.where(nearest[:, :1] < bound, nearest, pairs)


@inline
def _distance(word: Int64s, other: Int64s, runs: int, planes: int, size: int) -> int:
    """To a word of a table of that size."""
    total = 0
    for run in range(runs):
        differences = 0
        for plane in range(run * planes, (run + 1) * planes):
            differences |= word[plane] ^ other[plane * size]
        total += count_ones(differences)
    return total


@inline
def _skip_distant(word: Int64s, table: Int64s, runs: int, planes: int, size: int, i: int, stop: int, bound: int) -> int:
    """The first word of the table from `i` on that is nearer than the bound, or `stop`. A search lives in this loop."""
    while (
        i + 4 <= stop
        and _distance(word, table + i, runs, planes, size) >= bound
        and _distance(word, table + i + 1, runs, planes, size) >= bound
        and _distance(word, table + i + 2, runs, planes, size) >= bound
        and _distance(word, table + i + 3, runs, planes, size) >= bound
    ):
        i += 4
    while i < stop and _distance(word, table + i, runs, planes, size) >= bound:
        i += 1
    return i


@Kernel
def _find_nearest(
    count: int,
    words: Int64s,
    width: int,
    limits: Int64s,
    table: Int64s,
    runs: int,
    planes: int,
    size: int,
    pair: Int64s,
) -> None:
    for _ in range(count):
        for number in range(width):
            i = 0
            stop = limits[number]
            while i < stop:
                # Given a constant shape, the compiler keeps the word in registers, and drops the loops over it.
                if runs == 1 and planes == 1:
                    i = _skip_distant(words, table, 1, 1, size, i, stop, pair[0])
                elif runs == 2 and planes == 1:
                    i = _skip_distant(words, table, 2, 1, size, i, stop, pair[0])
                elif runs == 1 and planes == 2:
                    i = _skip_distant(words, table, 1, 2, size, i, stop, pair[0])
                elif planes == 1:
                    i = _skip_distant(words, table, runs, 1, size, i, stop, pair[0])
                else:
                    i = _skip_distant(words, table, runs, planes, size, i, stop, pair[0])
                if i < stop:
                    pair[0] = _distance(words, table + i, runs, planes, size)
                    pair[1] = number
                    pair[2] = i
                    i += 1
            words += runs * planes
        pair += 3
