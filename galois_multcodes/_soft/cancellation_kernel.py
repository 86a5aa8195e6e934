"""
The kernel of successive cancellation. `cancellation_twin` is the same algorithm in NumPy, and is the one to read first.

Every table has rows of `width` lanes, a whole number of vectors. With one path, the lanes are different words. With a
list, they are the paths of one word.

- `ratios` has 2n rows. The current node of each level has its ratios in the rows from 2^level to 2^(level + 1).
- `bits` has n rows of decisions. A 1 is held as the sign bit, so that it negates a ratio by exclusive or.
- `state` has the rows named below.
"""

from __future__ import annotations

from typing import Annotated, Any

import numpy as np

from .._arithmetic.machine.jit import Kernel, helper, inline
from .._arithmetic.machine.pointers import Bytes, Declaration, Int64s, UInt32s, clear, pointer
from .._arithmetic.machine.simd import minimum, opaque, store
from .polar import ACCUMULATE, COMBINE, DYNAMIC, FROZEN, LEFT, LOAD, PARITY_CHECK, REPETITION, RIGHT, STORE, SUM_BITS
from .ratios import CERTAIN
from .vectors import INFINITY, LANES, SIGN, SIZE, is_less, load, permute, plus, splat

Doubles = Annotated[Any, Declaration(np.dtype(np.float64))]

_COST = 0  # Of the path.
_RIVAL_COST = 1  # Of the path that it would become by the flip on offer.
_PLACE = 2  # The first row of the leaf that this flip changes.
_PARITY_PLACE = 3  # The weakest bit of a parity check, which goes with every flip.
_PARITY_COST = 4  # What flipping that bit adds to the cost. It is negative if the bit is flipped already.
_SPARE = 5
_ORIGINS = 6  # For each level, the lane that holds the path's data there. The dynamic sums follow.

_LANE_MASK = 2**32 - 1


def state_rows(m: int, sum_words: int) -> int:
    return _ORIGINS + m + 1 + sum_words


@Kernel
def run_schedule(
    schedule: Int64s,
    effects: UInt32s,
    rows: UInt32s,
    background: UInt32s,
    received: Doubles,
    codewords: Bytes,
    room: UInt32s,
    shape: tuple[int, int, int, int, int, int],
    count: int,
    first_step: int,
    last_step: int,
) -> None:
    """Takes each of `count` words through some steps. If they are not all, the words must fit the lanes at once."""
    m, length, sum_words, paths, wanted, width = shape
    ratios, bits, state = room, room + (2 * width << m), room + (3 * width << m)
    sums, height = state + (_ORIGINS + m + 1) * width, _ORIGINS + m + 1 + sum_words
    words_at_once = width if paths == 1 else 1
    for word in range(0, count, words_at_once):
        words = min(words_at_once, count - word)
        moved = -1 if first_step else 0  # Bit l is set if some paths have left the lanes of their data at level l.
        for number in range(first_step, last_step):
            step = schedule + 4 * number
            operation, level, start, argument = step[0], step[1], step[2], step[3]
            size = width << level
            node, decided = ratios + size, bits + start * width
            if operation == LEFT:
                _left(ratios + size // 2, node, size // 2)
            elif operation in (RIGHT, COMBINE):
                if moved >> level & 1:
                    stale, extent = (node, size) if operation == RIGHT else (decided, size // 2)
                    _follow_paths(stale, extent, state + (_ORIGINS + level) * width, state + _SPARE * width, width)
                    moved ^= 1 << level
                if operation == RIGHT:
                    _right(ratios + size // 2, node, decided, size // 2)
                else:
                    _combine(decided, size // 2)
            elif operation in (FROZEN, DYNAMIC):
                _force(node, decided, size, state, sums, argument if operation == DYNAMIC else -1, width)
            elif operation == ACCUMULATE:
                _accumulate(sums, decided, effects + argument * sum_words, sum_words, width)
            elif operation == LOAD:
                _start_paths(state, m, sum_words, paths, width)
                _load(node, received + word * length, words, rows, length, background, m, paths, width)
            elif operation == STORE:
                _store(codewords + word * wanted * length, words, wanted, bits, rows, length, state, paths, width)
            elif _decide(operation, node, decided, level, state, height, paths, width):
                moved |= -2 << level


# The inner nodes


@inline
def _left(child: Any, node: Any, half: int) -> None:
    for i in range(0, half, opaque(LANES)):
        low, high = load(node + i), load(node + half + i)
        store(child + i, (low ^ high) & splat(SIGN) | minimum(low & splat(SIZE), high & splat(SIZE)))


@inline
def _right(child: Any, node: Any, decided: Any, half: int) -> None:
    for i in range(0, half, opaque(LANES)):
        store(child + i, plus(load(node + half + i), load(node + i) ^ load(decided + i)))


@inline
def _combine(decided: Any, half: int) -> None:
    for i in range(0, half, opaque(LANES)):
        store(decided + i, load(decided + i) ^ load(decided + half + i))


@helper
def _follow_paths(table: Any, size: int, origins: Any, spare: Any, width: int) -> None:
    """Brings each path's entries into its own lane."""
    if width == LANES:
        order = load(origins)
        for i in range(0, size, opaque(LANES)):
            store(table + i, permute(load(table + i), order))
    else:
        for i in range(0, size, width):
            for lane in range(0, width, opaque(1)):
                spare[lane] = table[i + origins[lane]]
            for lane in range(0, width, opaque(LANES)):
                store(table + i + lane, load(spare + lane))
    for lane in range(0, width, opaque(1)):
        origins[lane] = lane


# The leaves


@inline
def _penalty(ratios: Any) -> Any:
    """What it costs to decide on 0."""
    return ratios & is_less(ratios, splat(0)) & splat(SIZE)


@inline
def _force(node: Any, decided: Any, size: int, state: Any, sums: Any, number: int, width: int) -> None:
    """Decides on the dynamic sum of that number, or for -1 on zeros."""
    for lane in range(0, width, opaque(LANES)):
        bit = total = splat(0)
        if number >= 0:
            bit = load(sums + number // SUM_BITS * width + lane) >> splat(number % SUM_BITS) << splat(31)
        for i in range(lane, size, width):
            total = plus(total, _penalty(load(node + i) ^ bit))
            store(decided + i, bit)
        store(state + lane, plus(load(state + lane), total))


@inline
def _accumulate(sums: Any, decided: Any, effect: Any, sum_words: int, width: int) -> None:
    for lane in range(0, width, opaque(LANES)):
        is_set = is_less(load(decided + lane), splat(0))
        for word in range(0, sum_words, opaque(1)):
            at = sums + word * width + lane
            store(at, load(at) ^ is_set & splat(effect[word]))


@helper
def _decide(
    operation: int, node: Any, decided: Any, level: int, state: Any, height: int, paths: int, width: int
) -> bool:
    """Gives each path the likeliest word of a leaf, and then offers flips. Returns whether any path was replaced."""
    size, is_even = width << level, operation == PARITY_CHECK
    if operation == REPETITION:
        _decide_repetition(node, decided, size, state, width)
        return paths > 1 and _fork(operation, node, decided, level, state, height, paths, width)

    _decide_bits(node, decided, size, state, is_even, width)
    has_forked = False
    for _ in range((1 << level) - is_even if paths > 1 else 0):
        _take_weakest(node, size, state + _PLACE * width, state + _RIVAL_COST * width, width)
        for lane in range(0, width, opaque(LANES)):
            rival = state + _RIVAL_COST * width + lane
            store(rival, plus(load(state + lane), plus(load(rival), load(state + _PARITY_COST * width + lane))))
        if not _fork(operation, node, decided, level, state, height, paths, width):
            break  # The later flips cost more.
        has_forked = True
    return has_forked


@inline
def _decide_repetition(node: Any, decided: Any, size: int, state: Any, width: int) -> None:
    for lane in range(0, width, opaque(LANES)):
        for_zeros = for_ones = splat(0)
        for i in range(lane, size, width):
            for_zeros = plus(for_zeros, _penalty(load(node + i)))
            for_ones = plus(for_ones, _penalty(load(node + i) ^ splat(SIGN)))
        bit = is_less(for_ones, for_zeros) & splat(SIGN)
        for i in range(lane, size, width):
            store(decided + i, bit)
        cost, less = load(state + lane), minimum(for_zeros, for_ones)
        store(state + lane, plus(cost, less))
        store(state + _RIVAL_COST * width + lane, plus(cost, for_zeros ^ for_ones ^ less))


@inline
def _decide_bits(node: Any, decided: Any, size: int, state: Any, is_even: bool, width: int) -> None:
    """Takes the signs. If their number must be even and is not, it flips the weakest."""
    places, costs, parities = state + _PARITY_PLACE * width, state + _PARITY_COST * width, state + _SPARE * width
    for lane in range(0, width, opaque(LANES)):
        parity = splat(0)
        for i in range(lane, size, width):
            bit = load(node + i) & splat(SIGN)
            store(decided + i, bit)
            parity ^= bit
        store(parities + lane, parity)
        store(costs + lane, splat(0))
    if not is_even:
        return
    _take_weakest(node, size, places, costs, width)
    for lane in range(0, width, opaque(1)):
        decided[places[lane] + lane] ^= parities[lane]
    for lane in range(0, width, opaque(LANES)):
        signed = load(costs + lane) ^ load(parities + lane)
        store(costs + lane, signed)
        store(state + lane, plus(load(state + lane), _penalty(signed)))


@helper
def _take_weakest(node: Any, size: int, places: Any, sizes: Any, width: int) -> None:
    """Finds each lane's least ratio and the start of its row, and makes it infinite so that it is not found again."""
    for lane in range(0, width, opaque(LANES)):
        least, place = splat(INFINITY), splat(0)
        for i in range(0, size, width):
            value = load(node + i + lane) & splat(SIZE)
            place ^= (place ^ splat(i)) & is_less(value, least)
            least = minimum(least, value)
        store(places + lane, place)
        store(sizes + lane, least)
    for lane in range(0, width, opaque(1)):
        node[places[lane] + lane] = INFINITY


@helper
def _fork(operation: int, node: Any, decided: Any, level: int, state: Any, height: int, paths: int, width: int) -> bool:
    """While the best rival costs less than the worst path, it takes that path's lane. Returns whether any did."""
    size, rivals = width << level, state + _RIVAL_COST * width
    has_forked = False
    while True:
        best, worst = INFINITY << 32, 0  # A cost and then a lane, in one number.
        for lane in range(0, paths, opaque(1)):
            best = min(best, rivals[lane] << 32 | lane)
            worst = max(worst, state[lane] << 32 | lane)
        if best >> 32 >= worst >> 32:
            return has_forked
        source, target = best & _LANE_MASK, worst & _LANE_MASK
        has_forked = True

        for i in range(_PLACE * width, _SPARE * width, width):
            state[i + target] = state[i + source]
        for i in range((_ORIGINS + level + 1) * width, height * width, width):
            state[i + target] = state[i + source]
        state[target] = rivals[source]
        rivals[source] = rivals[target] = INFINITY

        flip_of_all = SIGN if operation == REPETITION else 0
        for i in range(0, size, width):
            node[i + target] = node[i + source]
            decided[i + target] = decided[i + source] ^ flip_of_all
        if operation != REPETITION:
            decided[state[_PLACE * width + target] + target] ^= SIGN
        if operation == PARITY_CHECK:
            decided[state[_PARITY_PLACE * width + target] + target] ^= SIGN
            state[_PARITY_COST * width + target] ^= SIGN


# The root


@helper
def _start_paths(state: Any, m: int, sum_words: int, paths: int, width: int) -> None:
    """A list starts with one path. The others cost infinitely much, so they are the first to be replaced."""
    for lane in range(0, width, opaque(1)):
        state[lane] = INFINITY if lane and paths > 1 else 0
        for row in range(_ORIGINS, _ORIGINS + m + 1):
            state[row * width + lane] = lane
    clear(state + (_ORIGINS + m + 1) * width, sum_words * width)


@helper
def _load(
    root: Any, received: Any, words: int, rows: Any, length: int, background: Any, m: int, paths: int, width: int
) -> None:
    if length < 1 << m:
        for row in range(1 << m):
            for lane in range(0, width, opaque(LANES)):
                store(root + row * width + lane, splat(background[row]))
    numbers = pointer(root, np.float32)
    for position in range(length):
        at = rows[position] * width
        for word in range(0, words, opaque(1)):
            numbers[at + word] = max(min(received[word * length + position], CERTAIN), -CERTAIN)
        if paths > 1:
            ratio = splat(root[at])
            for lane in range(0, width, opaque(LANES)):
                store(root + at + lane, ratio)


@helper
def _store(
    codewords: Any, words: int, wanted: int, bits: Any, rows: Any, length: int, state: Any, paths: int, width: int
) -> None:
    lane = 0
    for number in range(words * wanted):
        if paths == 1:
            lane = number
        else:
            best = INFINITY << 32
            for path in range(0, paths, opaque(1)):
                best = min(best, state[path] << 32 | path)
            if best >> 32 < INFINITY:  # Otherwise the code has no more words, and the last is repeated.
                lane = best & _LANE_MASK
                state[lane] = INFINITY
        for position in range(0, length, opaque(1)):
            codewords[number * length + position] = bits[rows[position] * width + lane] >> 31
