"""
Counts the words of each weight in the span of a matrix.

The weight of a - b is the number of places where a and b differ, so the kernel needs no field arithmetic. It compares
each word spanned by the first rows with each word spanned by the last few, both stored as planes of bits.
"""

from __future__ import annotations

import threading

import numpy as np

from .._arithmetic.field import Arithmetic
from .._arithmetic.jit import kernel
from .._arithmetic.simd import count_ones
from .._base import Array, digits
from .._options import check_size
from .._threads import split

_MOST_WORDS, _MOST_SYMBOLS = 32, 40  # As powers of two.
_TABLE_SYMBOLS = 1 << 18


def check_feasible(q: int, n: int, k: int) -> None:
    rank = min(k, n - k)
    if rank > _MOST_WORDS or q**rank > 2**_MOST_WORDS or q**rank * n > 2**_MOST_SYMBOLS:
        raise ValueError(
            f"The weight distribution enumerates the smaller of the code and its dual. Its limit is 2^{_MOST_WORDS} "
            f"words and 2^{_MOST_SYMBOLS} symbols in all. This code needs {q}^{rank} words of {n} symbols."
        )
    check_size("The weight distribution", n * (8 + k * (q - 1).bit_length() // 8))


def count_weights(field: Arithmetic, matrix: Array) -> list[int]:
    """The rows must be independent."""
    q, n = field.q, matrix.shape[1]
    counts, lock = np.zeros(n + 1, dtype=np.int64), threading.Lock()
    counts[0] = 1
    # Each non-zero word is one of q - 1 multiples of a word whose message has 1 as its first non-zero symbol.
    for row in range(len(matrix)):
        rest = matrix[row + 1 :]
        inner = max(i for i in range(len(rest) + 1) if i == 0 or q**i * n <= _TABLE_SYMBOLS)
        table = _planes(field, _span(field, rest[:inner], 0, q**inner)).transpose(1, 2, 0).copy()

        def task(
            start: int, stop: int, first: Array = matrix[row], outer: Array = rest[inner:], table: Array = table
        ) -> None:
            partial = np.zeros((4, n + 1), dtype=np.int64)
            _compare(_planes(field, field.add(_span(field, outer, start, stop), first)), table, partial)
            with lock:
                counts[:] += (q - 1) * partial.sum(axis=0)

        split(task, q ** (len(rest) - inner), min(2**24 // q**inner, 2**22 // n, 2**30 // (q**inner * n)))
    return counts.tolist()


def _span(field: Arithmetic, rows: Array, start: int, stop: int) -> Array:
    return field.matmul(digits(np.arange(start, stop), field.q, len(rows)), rows)


def _planes(field: Arithmetic, words: Array) -> Array:
    """Of shape (words, runs of 64 symbols, bits of a symbol)."""
    padded = np.zeros((len(words), -(-words.shape[1] // 64), 64), dtype=field.dtype)
    padded.reshape(len(words), -1)[:, : words.shape[1]] = words
    planes = [np.packbits(padded >> bit & 1, axis=2).view(np.int64) for bit in range((field.q - 1).bit_length())]
    return np.concatenate(planes, axis=2)


@kernel
def _compare(words: Array, table: Array, counts: Array) -> None:
    runs, bits, size = table.shape
    weights, differences = np.zeros(size, np.int64), np.zeros(size, np.int64)
    for word in words:
        for run in range(runs):
            for bit in range(bits):
                plane = word[run, bit]
                for i in range(size):
                    differences[i] |= table[run, bit, i] ^ plane
            for i in range(size):
                weights[i] += count_ones(differences[i])
                differences[i] = 0
        for i in range(size):  # Four tallies, so that equal weights in a row do not wait for each other.
            counts[i & 3, weights[i]] += 1
            weights[i] = 0


def dual_weights(counts: list[int], q: int) -> list[int]:
    """MacWilliams's identity, with the Krawtchouk polynomials from their three-term recurrence."""
    n = len(counts) - 1
    totals = [0] * (n + 1)
    for weight, count in enumerate(counts):
        previous, current = 0, count
        for j in range(n + 1 if count else 0):
            totals[j] += current
            following = ((q - 1) * (n - j) + j - q * weight) * current - (q - 1) * (n - j + 1) * previous
            previous, current = current, following // (j + 1)
    size = sum(counts)
    return [total // size for total in totals]
