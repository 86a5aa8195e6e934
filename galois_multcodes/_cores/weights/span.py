"""
The distances from one word to all the words in a span.

The kernel needs no field arithmetic. It compares the word, less each combination of the last rows, with a table of the
combinations of the first few. Both are stored as planes of bits.
"""

from __future__ import annotations

import threading
from collections.abc import Callable

import numpy as np

from ..._arithmetic.field import Arithmetic
from ..._arithmetic.hadamard import hadamard
from ..._arithmetic.machine.jit import Kernel
from ..._arithmetic.machine.simd import count_ones, pointer
from ..._base import Array, digits, pad
from ..._threads import split

_TABLE_SYMBOLS, _LARGEST_TABLE_SYMBOLS = 1 << 18, 1 << 25


class Span:
    """Rows have the shape (count, entries, points), and a distance counts points. Word i has the base-q digits of i."""

    def __init__(self, field: Arithmetic, rows: Array) -> None:
        self._field, self._shape, size = field, rows.shape[1:], rows.shape[1] * rows.shape[2]
        # Over the prime field the same words have more rows, which lets the table fit the cache more closely.
        rows = field.multiply(
            rows.reshape(len(rows), 1, size), field.array([field.p**i for i in range(field.t)])[:, None]
        )
        rows = rows.reshape(-1, size)
        fits = (
            i
            for i in range(len(rows) + 1)
            if field.p**i * size <= (_TABLE_SYMBOLS if i > 1 else _LARGEST_TABLE_SYMBOLS)
        )
        inner = min(max(fits, default=0), max(len(rows) - 3, (len(rows) + 1) // 2))
        self._outer = rows[inner:]
        self._table = self._planes(self._combine(rows[:inner], 0, field.p**inner)).transpose(1, 2, 0).copy()

    def _combine(self, rows: Array, start: int, stop: int) -> Array:
        return self._field.matmul(self._field.array(digits(np.arange(start, stop), self._field.p, len(rows))), rows)

    def _planes(self, words: Array) -> Array:
        """Of shape (words, runs of 64 points, bits of a point)."""
        runs = -(-self._shape[1] // 64)
        padded = pad(words.reshape(len(words), *self._shape), 64 * runs).reshape(len(words), -1, runs, 64)
        bits = range((self._field.q - 1).bit_length())
        planes = np.concatenate([np.packbits(padded >> bit & 1, axis=3).view(np.int64) for bit in bits], axis=1)
        return np.ascontiguousarray(planes[..., 0].swapaxes(1, 2))

    def distances(self, word: Array, consume: Callable[[int, Array], object], *, tally: bool = False) -> None:
        """Calls `consume(number of the first word, distances)` on runs of words, or gives how often each occurs."""
        field, table, lock = self._field, self._table, threading.Lock()
        (runs, bits, size), points = table.shape, self._shape[1]
        count = field.p ** len(self._outer)
        is_compiled = _compare.pays(table, 2e-8 * count * table.size)

        def task(start: int, stop: int) -> None:
            words = self._planes(field.subtract(word.ravel(), self._combine(self._outer, start, stop)))
            if is_compiled:
                result = np.zeros((4, points + 1) if tally else (len(words), size), dtype=np.int64)
                _compare(
                    words,
                    len(words),
                    table,
                    runs,
                    bits,
                    size,
                    result,
                    (points + 1) * tally,
                    np.zeros((2, size), np.int64),
                )
                result = result.sum(axis=0) if tally else result.ravel()
            else:
                differences = np.bitwise_or.reduce(words[..., None] ^ table, axis=2)
                result = (
                    np.unpackbits(differences[..., None].view(np.uint8), axis=3)
                    .sum(axis=(1, 3), dtype=np.int64)
                    .ravel()
                )
                result = np.bincount(result, minlength=points + 1) if tally else result
            with lock:
                consume(start * size, result)

        most = min(2**22 // max(word.size, 1), (2**27 if is_compiled else 2**19) // max(table.size, 1))
        split(task, count, min(most, (2**24 if tally else 2**18) // size), what="Enumerating")

    def weights(self, offset: Array) -> Array:
        """How many words of the span are at each distance from the offset."""
        counts = np.zeros(self._shape[1] + 1, dtype=np.int64)
        self.distances(offset, lambda _, part: np.add(counts, part, out=counts), tally=True)
        return counts


@Kernel
def _compare(
    words: int, count: int, table: int, runs: int, bits: int, size: int, result: int, tallies: int, room: int
) -> None:
    weights, differences, out = pointer(room, np.int64), pointer(room + 8 * size, np.int64), pointer(result, np.int64)
    for word in range(count):
        for run in range(runs):
            for bit in range(run * bits, (run + 1) * bits):
                plane, row = (
                    pointer(words, np.int64)[word * runs * bits + bit],
                    pointer(table + 8 * bit * size, np.int64),
                )
                for i in range(size):
                    differences[i] |= row[i] ^ plane
            for i in range(size):
                weights[i] += count_ones(differences[i])
                differences[i] = 0
        for i in range(size if tallies else 0):  # Four tallies, so that equal weights in a row do not wait.
            out[(i & 3) * tallies + weights[i]] += 1
        for i in range(0 if tallies else size):
            out[word * size + i] = weights[i]
        for i in range(size):
            weights[i] = 0


def correlations(rows: Array, ratios: Array) -> Array:
    """For binary rows: the sum of the ratios, negated where a word is 1, for each word. It is a Hadamard transform."""
    columns = sum(row.astype(np.int64) << i for i, row in enumerate(rows))
    size = 1 << len(rows)
    places = (columns + size * np.arange(len(ratios))[:, None]).ravel()
    return hadamard(np.bincount(places, ratios.ravel(), size * len(ratios)).reshape(-1, size))
