"""
Decoding by ordered statistics, which serves any binary linear code.

1. Take the surest positions that are an information set. Their signs give the first candidate.
2. A *pattern* is a set of those bits to flip, and gives another candidate. Its cost is the sum of their ratios' sizes.
   Try the patterns from the cheapest on.
3. A candidate's total cost adds the sizes of the other ratios that it contradicts. So once a pattern alone costs as
   much as the best candidates do, no codeword that is left can be likelier, and the search stops.

Number the information bits from the least sure. A pattern is then an earlier one, its *prefix*, with a higher bit, its
*last*. Patterns of equal cost go by their last bits, and then by their prefixes.
"""

from __future__ import annotations

import bisect
import heapq
from typing import Annotated, Any, NamedTuple

import numpy as np

from .._arithmetic.kinds.choice import prime_field
from .._arithmetic.linalg import eliminate, free_columns
from .._arithmetic.machine.jit import Kernel, inline
from .._arithmetic.machine.pointers import Bytes, Declaration, Int64s, copy
from .._base import Array, pad
from .._costs import KERNEL_STEP
from .._options import check_size
from .._threads import items_per_task, split
from .ratios import normalised
from .vectors import strided

_Doubles = Annotated[Any, Declaration(np.dtype(np.float64))]

_MOST_KERNEL_STEPS = 10**9  # For one word. Beyond that the twin runs, which can be interrupted.


class _Room(NamedTuple):
    """The first two tables are the code's. The others belong to the word in hand."""

    first_rows: Int64s
    first_positions: Int64s
    rows: Int64s  # For each information bit, the parity bits that it changes, in `stride` integers.
    positions: Int64s  # Of each row, and then of each parity bit.
    slots: Int64s  # For each position, its index in `positions`.
    places: Int64s  # For each position, its index in the order from the least sure.
    by_size: Int64s  # The rows and then the parity bits, each from the least sure.
    cursors: Int64s  # For each information bit, the first pattern that has not yet been its prefix.
    prefixes: Int64s  # Of each pattern.
    lasts: Int64s
    misses: Int64s  # For each pattern, the parity bits in which its candidate contradicts the ratios.
    best: Int64s  # The patterns of the best candidates, in order.


class _Costs(NamedTuple):
    sizes: _Doubles  # In the order of `by_size`.
    patterns: _Doubles
    best: _Doubles  # The total costs of the best candidates.


class _Shape(NamedTuple):
    words: int
    n: int
    k: int
    stride: int
    patterns: int
    wanted: int


class OrderedStatistics:
    def __init__(self, matrix: Array, *, is_generator: bool) -> None:
        """The matrix has independent rows: those of a generator, or parity checks. The fewer, the faster."""
        self._matrix, self._is_generator = matrix, is_generator
        self._positions, parity = self._systematic_form(np.arange(matrix.shape[1], dtype=np.int64))
        octets = np.packbits(pad(parity, 64 * (parity.shape[1] // 64 + 1)), axis=1, bitorder="little")
        self._rows = octets.view("<i8").astype(np.int64, order="C")

    def _systematic_form(self, order: Array) -> tuple[Array, Array]:
        """
        The last information set in an order of the positions, and then the others, each in that order.

        It also returns the parity bits that each information bit changes, of shape (k, n - k).
        """
        columns = order[::-1] if self._is_generator else order
        reduced, pivots = eliminate(prime_field(2), self._matrix.take(columns, axis=1), is_sorted=True)
        free = free_columns(pivots, len(order))
        positions, rest = columns[np.concatenate([free, pivots])], reduced.take(free, axis=1)
        return (positions[::-1].copy(), rest[::-1, ::-1]) if self._is_generator else (positions, rest.T)

    def decode(self, ratios: Array, list_size: int, wanted: int) -> Array:
        """For ratios of shape (words, n): the best distinct candidates, of shape (words, at most `wanted`, n)."""
        (count, n), (k, stride) = ratios.shape, self._rows.shape
        patterns = min(max(list_size, wanted), 1 << k)
        wanted = min(wanted, patterns)
        check_size("The patterns of one word", patterns * (8 * stride + 40), "Choose a smaller list_size")
        found = np.empty((count, wanted, n), dtype=np.uint8)

        def in_kernel(start: int, stop: int) -> None:
            orders = _from_least_sure(ratios[start:stop])
            words = normalised(ratios[start:stop])
            sizes = k * stride, n, n, n, n, k, patterns, patterns, patterns * stride, wanted + 1
            room = _Room(self._rows, self._positions, *(np.empty(size, dtype=np.int64) for size in sizes))
            costs = _Costs(np.empty(n), np.empty(patterns), np.empty(wanted + 1))
            shape = _Shape(stop - start, n, k, stride, patterns, wanted)
            _decode(words, orders, found[start:stop], room, costs, shape)

        def in_numpy(row: int, _: int) -> None:
            found[row] = self._decode_plainly(ratios[row], patterns, wanted)

        steps = k * (n - k) + min(k, n - k) * k * stride // 4 + patterns * (n + wanted // 4) + 64 * n
        if steps < _MOST_KERNEL_STEPS and _decode.should_run(None, count * steps, count * (n + patterns) // 4):
            split(in_kernel, count, items_per_task(KERNEL_STEP * (steps - patterns * n * 7 // 8)), what="Decoding")
        else:
            split(in_numpy, count, 1, parallel=False, what="Decoding")
        return found

    def _decode_plainly(self, ratios: Array, patterns: int, wanted: int) -> Array:
        positions, parity = self._systematic_form(_from_least_sure(ratios))
        k, word = len(parity), normalised(ratios[None])[0, positions]
        sizes, signs, rows = abs(word), word < 0, np.packbits(parity, axis=1)
        first_misses = np.bitwise_xor.reduce(rows[signs[:k]], axis=0) ^ np.packbits(signs[k:])

        tried: list[tuple[float, list[int]]] = []  # The cost of each pattern, and its bits.
        best: list[tuple[float, int, Array]] = []
        waiting = [(0.0, -1, -1)]  # Each is (cost, last, prefix).
        while len(tried) < patterns and (len(best) < wanted or waiting[0][0] < best[-1][0]):
            cost, last, prefix = heapq.heappop(waiting)
            flips = [*tried[prefix][1], last] if tried else []
            tried.append((cost, flips))
            if last + 1 < k:
                for start in (len(tried) - 1, prefix) if flips else (0,):
                    heapq.heappush(waiting, (tried[start][0] + sizes[last + 1], last + 1, start))

            errors = np.zeros(len(word), dtype=np.uint8)
            errors[flips] = 1
            errors[k:] = np.unpackbits(first_misses ^ np.bitwise_xor.reduce(rows[flips], axis=0), count=len(word) - k)
            bisect.insort(best, (np.cumsum(np.append(cost, sizes[k:] * errors[k:]))[-1], len(tried), errors))
            del best[wanted:]
        return np.array([errors ^ signs for _, _, errors in best])[:, np.argsort(positions)]


def _from_least_sure(ratios: Array) -> Array:
    """The positions along the last axis. Of two with equal sizes, the earlier counts as the surer."""
    return np.argsort(-abs(ratios), kind="stable")[..., ::-1].astype(np.int64, order="C")


@Kernel
def _decode(words: _Doubles, orders: Int64s, codewords: Bytes, room: _Room, costs: _Costs, shape: _Shape) -> None:
    n, k, stride = shape.n, shape.k, shape.stride
    for number in strided(0, shape.words, 1):
        word, order = words + number * n, orders + number * n
        _exchange(room, order, shape)

        for i in strided(0, stride, 1):
            room.misses[i] = 0
        rows_seen = 0
        for i in strided(0, n, 1):
            slot, is_one = room.slots[order[i]], int(word[order[i]] < 0)
            at = rows_seen if slot < k else k + i - rows_seen
            room.by_size[at], costs.sizes[at] = slot, abs(word[order[i]])
            if slot < k:
                rows_seen += 1
                for j in strided(0, stride, 1):
                    room.misses[j] ^= room.rows[slot * stride + j] & -is_one
            else:
                room.misses[slot - k >> 6] ^= is_one << (slot - k & 63)

        _search(room, costs, shape)
        for i in strided(0, shape.wanted, 1):
            codeword, pattern = codewords + (number * shape.wanted + i) * n, room.best[i]
            for slot in strided(0, n, 1):
                is_missed = _bit(room.misses + pattern * stride, slot - k) if slot >= k else 0
                codeword[room.positions[slot]] = int(word[room.positions[slot]] < 0) ^ is_missed
            while pattern:
                codeword[room.positions[room.by_size[room.lasts[pattern]]]] ^= 1
                pattern = room.prefixes[pattern]


@inline
def _bit(row: Any, column: int) -> int:
    return row[column >> 6] >> (column & 63) & 1


@inline
def _exchange(room: _Room, order: Any, shape: _Shape) -> None:
    """From the surest on, a parity bit replaces the least sure information bit in its check, if that is less sure."""
    n, k, stride = shape.n, shape.k, shape.stride
    copy(room.rows, room.first_rows, k * stride)
    for i in strided(0, n, 1):
        room.places[order[i]] = i
        room.positions[i] = room.first_positions[i]
        room.slots[room.positions[i]] = i

    settled = 0  # The information bits that are surer than the position in hand, and so stay.
    for i in strided(0, n, 1):
        if settled == k:
            return
        entering = order[n - 1 - i]
        slot = room.slots[entering]
        settled += slot < k
        if slot < k or room.first_positions[slot] != entering:  # One that has left is the least sure in its check.
            continue
        least, column = n - 1 - i, slot - k
        for row in strided(0, k, 1):
            least = min(least, room.places[room.positions[row]] + n * (1 - _bit(room.rows + row * stride, column)))
        leaving = order[least]
        if leaving == entering:
            continue

        pivot = room.slots[leaving]
        pivot_row = room.rows + pivot * stride
        pivot_row[column >> 6] ^= 1 << (column & 63)  # The column now stands for the bit that leaves, and is kept.
        for start in strided(0, k * stride, stride):
            mask = -_bit(room.rows + start, column)
            for j in strided(0, stride, 1):
                room.rows[start + j] ^= pivot_row[j] & mask
        pivot_row[column >> 6] ^= 1 << (column & 63)
        room.positions[pivot], room.positions[slot] = entering, leaving
        room.slots[entering], room.slots[leaving] = pivot, slot
        settled += 1


@inline
def _search(room: _Room, costs: _Costs, shape: _Shape) -> None:
    """Tries the patterns, from the empty one. Each information bit offers the cheapest that ends with it."""
    k, stride, wanted = shape.k, shape.stride, shape.wanted
    for bit in strided(0, k, 1):
        room.cursors[bit] = 0
    cost, last = 0.0, -1
    for pattern in strided(0, shape.patterns, 1):
        misses = room.misses + pattern * stride
        costs.patterns[pattern], room.lasts[pattern] = cost, last
        if pattern:
            prefix = room.prefixes[pattern] = room.cursors[last]
            room.cursors[last] += 1
            for j in strided(0, stride, 1):
                misses[j] = room.misses[prefix * stride + j] ^ room.rows[room.by_size[last] * stride + j]
        for i in strided(k, shape.n, 1):
            cost += costs.sizes[i] * _bit(misses, room.by_size[i] - k)

        place = min(pattern, wanted)
        while place and cost < costs.best[place - 1]:
            costs.best[place], room.best[place] = costs.best[place - 1], room.best[place - 1]
            place -= 1
        costs.best[place], room.best[place] = cost, pattern

        cost, last = costs.best[wanted - 1] if pattern + 1 >= wanted else np.inf, -1
        for bit in strided(0, k, 1):
            if costs.sizes[bit] >= cost:
                break
            prefix = room.cursors[bit]
            while prefix <= pattern and room.lasts[prefix] >= bit:
                prefix += 1
            room.cursors[bit] = prefix
            if prefix <= pattern and costs.patterns[prefix] + costs.sizes[bit] < cost:
                cost, last = costs.patterns[prefix] + costs.sizes[bit], bit
        if last < 0:
            return
