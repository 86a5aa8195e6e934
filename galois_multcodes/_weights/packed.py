"""
Hamming distances between words that are packed into bits.

The points of a word are cut into *runs* of 64. A run has a *bit plane*, which is one 64-bit integer, for each bit of
each entry of a point. Their number is its *depth*. Two words differ at the points where any of their bit planes differ.
So a distance needs no arithmetic of the field, and one compiled kernel serves every field. The weight of a sum a + b is
the distance from a to -b.

Words have the shape (words, runs, depth). A *table* is many words that each word is compared with, and has the shape
(runs, depth, words), so that a loop over it reads consecutive memory.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from .._arithmetic.field import Arithmetic
from .._arithmetic.machine.jit import Kernel, inline
from .._arithmetic.machine.pointers import Int64s, clear
from .._arithmetic.machine.simd import count_ones
from .._base import Array, pad

RUN = 64  # points
TWIN_OPERATIONS = 30  # For each bit plane that NumPy compares, as it counts the ones of each byte through a table.
_TALLIES = 4  # Consecutive words are counted in different tallies, so that equal distances do not wait for each other.
_ONES_IN_BYTE = np.array([byte.bit_count() for byte in range(256)], dtype=np.uint8)


def pack(field: Arithmetic, words: Array) -> Array:
    """From the shape (words, entries, points)."""
    count, entries, points = words.shape
    runs = max(-(-points // RUN), 1)
    bits = (field.q - 1).bit_length()
    padded = pad(field.integers(words), RUN * runs)
    result = np.empty((count, runs, bits, entries), dtype=np.int64)
    for bit in range(bits):
        is_set = padded if bits == 1 else (padded & (1 << bit)) != 0
        bit_plane = np.packbits(is_set.reshape(-1)).view(np.int64)
        result[:, :, bit] = bit_plane.reshape(count, entries, runs).swapaxes(1, 2)
    return result.reshape(count, runs, bits * entries)


def as_table(words: Array) -> Array:
    return np.ascontiguousarray(words.transpose(1, 2, 0))


# All the distances


def all_are_compiled(comparisons: float) -> bool:
    """The `is_compiled` of `distances` and `tally`, for a job that compares so many bit planes."""
    return _compare_with_all.should_run(None, TWIN_OPERATIONS * comparisons)


def distances(words: Array, table: Array, is_compiled: bool) -> Array:
    """From each word to each word of the table, of shape (words, table's words)."""
    size = table.shape[-1]
    if not is_compiled:
        differences = np.bitwise_or.reduce(words[..., None] ^ table, axis=2)
        return _ONES_IN_BYTE[differences[..., None].view(np.uint8)].sum(axis=(1, 3), dtype=np.int64)
    result = np.empty((len(words), size), dtype=np.int64)
    _compare_with_all(len(words), words, table, table.shape, np.empty(size, dtype=np.int64), result, None)
    return result


def tally(words: Array, table: Array, points: int, is_compiled: bool) -> Array:
    """How many of those distances are 0, 1, and so on up to the number of points."""
    if not is_compiled:
        return np.bincount(distances(words, table, False).ravel(), minlength=points + 1)
    differences, result = np.empty((2, table.shape[-1]), dtype=np.int64)
    tallies = np.zeros((points + 1, _TALLIES), dtype=np.int64)
    _compare_with_all(len(words), words, table, table.shape, differences, result, tallies)
    return tallies.sum(axis=1)


@Kernel
def _compare_with_all(
    count: int,
    words: Int64s,
    table: Int64s,
    shape: tuple[int, int, int],
    differences: Int64s,
    result: Int64s,
    tallies: Int64s | None,
) -> None:
    """With `tallies`, the `result` is only room for the distances of one word."""
    runs, depth, size = shape
    for _ in range(count):
        clear(result, size)
        row = table
        for _ in range(runs):
            clear(differences, size)
            for _ in range(depth):
                bit_plane = words[0]
                for i in range(size):
                    differences[i] |= row[i] ^ bit_plane
                words += 1
                row += size
            for i in range(size):
                result[i] += count_ones(differences[i])

        if tallies:
            for i in range(size):
                tallies[result[i] * _TALLIES + (i & (_TALLIES - 1))] += 1
        else:
            result += size


# The least distance


class Pairing(NamedTuple):
    """The pairs of a word and a word of a table. The words come in groups of as many as there are limits."""

    words: Int64s
    table: Int64s
    limits: Int64s  # Word i of each group is paired with only the first `limits[i]` words of the table.
    tags: Int64s | None = None  # A row for each word. Two words with equal tags are no pair.
    table_tags: Int64s | None = None


def nearest_is_compiled(comparisons: float) -> bool:
    """The `is_compiled` of `nearest_pairs`, for a job that compares so many bit planes."""
    return _find_nearest.should_run(None, TWIN_OPERATIONS * comparisons)


def nearest_pairs(pairing: Pairing, bound: int, is_compiled: bool) -> Array:
    """
    For each group of words, its first nearest pair, if their distance is below the bound.

    Returns:
        A row for each group: the distance, the number of its word, and that of the table's. Or else `[bound, 0, 0]`.
    """
    words, table, limits, tags, table_tags = pairing
    count, width = len(words) // len(limits), len(limits)
    pairs = np.zeros((count, 3), dtype=np.int64)
    pairs[:, 0] = bound
    if is_compiled:
        _find_nearest(pairing, count, width, table.shape, 0 if tags is None else tags.shape[1], pairs)
        return pairs

    longest = int(limits.max())
    found = distances(words, table[..., :longest], False)
    if tags is not None and table_tags is not None:
        found[(tags[:, None] == table_tags[:longest]).all(axis=2)] = bound
    found = found.reshape(count, width, longest)
    allowed = np.where(np.arange(longest) < limits[:, None], found, bound).reshape(count, -1)
    nearest = np.column_stack([allowed.min(axis=1), *np.divmod(allowed.argmin(axis=1), longest)])
    return np.where(nearest[:, :1] < bound, nearest, pairs)


@inline
def _distance(word: Int64s, other: Int64s, runs: int, depth: int, size: int) -> int:
    """To a word of a table of that size."""
    total = 0
    for run in range(runs):
        differences = 0
        for bit_plane in range(run * depth, (run + 1) * depth):
            differences |= word[bit_plane] ^ other[bit_plane * size]
        total += count_ones(differences)
    return total


@inline
def _skip_distant(word: Int64s, table: Int64s, shape: tuple[int, int, int], i: int, stop: int, bound: int) -> int:
    """The first word of the table from `i` on that is nearer than the bound, or `stop`. A search lives in this loop."""
    runs, depth, size = shape
    while (
        i + 4 <= stop
        and _distance(word, table + i, runs, depth, size) >= bound
        and _distance(word, table + i + 1, runs, depth, size) >= bound
        and _distance(word, table + i + 2, runs, depth, size) >= bound
        and _distance(word, table + i + 3, runs, depth, size) >= bound
    ):
        i += 4
    while i < stop and _distance(word, table + i, runs, depth, size) >= bound:
        i += 1
    return i


@inline
def _are_equal(tag: Int64s, other: Int64s, length: int) -> bool:
    differences = 0
    for i in range(length):
        differences |= tag[i] ^ other[i]
    return differences == 0


@Kernel
def _find_nearest(
    pairing: Pairing, count: int, width: int, shape: tuple[int, int, int], tag_length: int, pair: Int64s
) -> None:
    word, table, limits = pairing.words, pairing.table, pairing.limits
    tag: Int64s = pairing.tags
    table_tags: Int64s = pairing.table_tags
    runs, depth, size = shape
    for _ in range(count):
        for number in range(width):
            i = 0
            stop = limits[number]
            while i < stop:
                # Given a constant shape, the compiler keeps the word in registers, and drops the loops over it.
                if runs == 1 and depth == 1:
                    i = _skip_distant(word, table, (1, 1, size), i, stop, pair[0])
                elif runs == 2 and depth == 1:
                    i = _skip_distant(word, table, (2, 1, size), i, stop, pair[0])
                elif runs == 1 and depth == 2:
                    i = _skip_distant(word, table, (1, 2, size), i, stop, pair[0])
                elif depth == 1:
                    i = _skip_distant(word, table, (runs, 1, size), i, stop, pair[0])
                else:
                    i = _skip_distant(word, table, shape, i, stop, pair[0])
                if i < stop and not (tag_length and _are_equal(tag, table_tags + i * tag_length, tag_length)):
                    pair[0] = _distance(word, table + i, runs, depth, size)
                    pair[1] = number
                    pair[2] = i
                i += 1
            word += runs * depth
            tag += tag_length
        pair += 3
