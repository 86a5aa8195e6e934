"""
The distances from one word to all the words in a span.

The combinations of the first few rows are a table (see `packed`). It is compared with the word less each combination
of the other rows.
"""

from __future__ import annotations

import threading
from collections.abc import Callable

import numpy as np

from .._arithmetic.field import Arithmetic
from .._base import Array, digits
from .._threads import items_per_task, split
from . import effort, packed

_TABLE_SYMBOLS = 1 << 18  # Packed, these fit the fastest cache.
_ONE_ROW_TABLE_SYMBOLS = 1 << 25  # Even a table that does not is better than none.
_DISTANCES_AT_ONCE = 1 << 18


class Span:
    """
    The span of rows of shape (count, entries, points). A distance counts points.

    Word i of the span has the base-q digits of i as the factors of the rows, from the lowest on.
    """

    def __init__(self, field: Arithmetic, rows: Array) -> None:
        self._field = field
        count, self._entries, self._points = rows.shape
        length = self._entries * self._points

        # Over the prime field the same words have more rows, which lets the table fit the cache more closely.
        basis = field.array([field.p**i for i in range(field.t)])
        rows = field.multiply(rows.reshape(count, 1, length), basis[:, None]).reshape(-1, length)

        tabulated = _rows_to_tabulate(field.p, len(rows), length)
        self._other_rows = rows[tabulated:]
        self._table = packed.as_table(self._pack(self._combine(rows[:tabulated], 0, field.p**tabulated)))

    def distances(self, word: Array, consume: Callable[[int, Array], object]) -> None:
        """Calls `consume(number of the first word, distances)` on runs of words, one call at a time in any order."""
        size = self._table.shape[-1]
        lock = threading.Lock()

        def compare(start: int, shifted: Array, is_compiled: bool) -> None:
            found = packed.distances(shifted, self._table, is_compiled)
            with lock:
                consume(start * size, found.ravel())

        self._for_shifts(word, compare, most=_DISTANCES_AT_ONCE // size)

    def weights(self, offset: Array) -> Array:
        """How many words of the span are at each distance from the offset."""
        counts = np.zeros(self._points + 1, dtype=np.int64)
        lock = threading.Lock()

        def compare(_: int, shifted: Array, is_compiled: bool) -> None:
            found = packed.tally(shifted, self._table, self._points, is_compiled)
            with lock:
                np.add(counts, found, out=counts)

        self._for_shifts(offset, compare)
        return counts

    def _for_shifts(self, word: Array, compare: Callable[[int, Array, bool], None], most: int | None = None) -> None:
        """Hands over the word less each combination of the other rows, packed, at most `most` at a time."""
        field = self._field
        count = field.p ** len(self._other_rows)
        is_compiled = packed.all_are_compiled(count * self._table.size)

        def task(start: int, stop: int) -> None:
            shifted = field.subtract(word.ravel(), self._combine(self._other_rows, start, stop))
            compare(start, self._pack(shifted), is_compiled)

        comparing = self._table.size * (effort.TALLY if is_compiled else packed.TWIN_OPERATIONS)
        step = items_per_task(comparing + effort.combination(field.q, word.size, 1))
        split(task, count, step if most is None else min(step, most), what="Enumerating")

    def _combine(self, rows: Array, start: int, stop: int) -> Array:
        factors = digits(np.arange(start, stop, dtype=np.int64), self._field.p, len(rows))
        return self._field.matmul(self._field.array(factors), rows)

    def _pack(self, words: Array) -> Array:
        return packed.pack(self._field, words.reshape(len(words), self._entries, self._points))


def _rows_to_tabulate(p: int, rows: int, length: int) -> int:
    """A word of the table costs far more to build than to compare, so a few rows are always left out of it."""
    most = max(rows - 3, (rows + 1) // 2)
    count = 1 if p * length <= _ONE_ROW_TABLE_SYMBOLS else 0
    while p ** (count + 1) * length <= _TABLE_SYMBOLS:
        count += 1
    return min(count, most)
