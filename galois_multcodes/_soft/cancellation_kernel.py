"""
The kernels of successive cancellation. Read `cancellation_twin` first, which is the same algorithm in NumPy.

With one path, the lanes are different words. With a list, they are the paths of one word.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from .._arithmetic.machine.jit import Kernel, inline
from .._arithmetic.machine.pointers import Bytes, Floats, UInt32s, clear, entry_bytes
from .._arithmetic.machine.simd import spread_top_bits, store
from .polar import SUM_BITS
from .schedule import ACCUMULATE, COMBINE, DYNAMIC, FROZEN, LEFT, PARITY_CHECK, REPETITION, RIGHT, STEP
from .tree import Room, Subword, decide_bits, pass_on, room_for, subword_at, weakest
from .vectors import (
    LANES,
    is_less,
    load,
    permute,
    plus,
    signs_of,
    sizes_of,
    splat,
    square_from_signs,
    square_to_lanes,
    strided,
)

_SIGN = 0x8000_0000  # In single precision, which a list works in.
_INFINITY = 0x7F80_0000
_LANE_MASK = 2**32 - 1


class Tables(NamedTuple):
    """Those of a `PolarCode`."""

    steps: UInt32s
    effects: UInt32s
    rows_in: UInt32s  # The row of each of the 2^m received ratios.
    rows_out: UInt32s  # The rows that a result has.


class Shape(NamedTuple):
    m: int
    length: int  # Of a result.
    sum_words: int
    steps: int
    paths: int
    wanted: int
    width: int


class Share(NamedTuple):
    """The work of one call. If it has only some of the steps, its words must fit the lanes at once."""

    words: int
    first_step: int
    last_step: int


class State(NamedTuple):
    """A list's `Room`, and then a row of lanes for each thing that it knows of a path. Floats are held as bits."""

    ratios: UInt32s
    bits: UInt32s
    sums: UInt32s
    origins: UInt32s  # A row for each level: the lane that holds the path's data there.
    costs: UInt32s
    rivals: UInt32s  # The cost of the path that it would become by the flip on offer.
    places: UInt32s  # The start of the row that this flip changes.
    parity_places: UInt32s  # That of the weakest bit of a parity check, which goes with every flip.
    parity_costs: UInt32s  # What flipping that bit adds to the cost. It is negative if the bit is flipped already.
    spare: UInt32s


def state_for(shape: Shape) -> State:
    room = room_for(shape.m, shape.width, np.uint32, shape.sum_words)
    return State(*room, np.zeros((shape.m + 1, shape.width), np.uint32), *np.zeros((6, shape.width), np.uint32))


@Kernel
def decode_words(
    one: np.float32 | np.float64,
    received: Floats,
    results: Bytes,
    tables: Tables,
    room: Room,
    shape: Shape,
    share: Share,
) -> None:
    steps, width = tables.steps, shape.width
    root = subword_at(room.ratios, room.bits, shape.m, 0, width)
    for first in strided(0, share.words, width):
        words = min(width, share.words - first)
        if share.first_step == 0:
            clear(room.sums, shape.sum_words * max(width, LANES))
            _read_words(root, tables.rows_in, received + (first << shape.m), words, 1 << shape.m)

        for at in strided(STEP * share.first_step, STEP * share.last_step, STEP):
            operation, subword = steps[at], subword_at(room.ratios, room.bits, steps[at + 1], steps[at + 2], width)
            if operation <= COMBINE:
                if operation != LEFT or steps[at + STEP] != FROZEN:  # Without costs, a frozen leaf needs no ratios.
                    pass_on(operation, subword)
            elif operation == FROZEN:
                clear(subword.bits, subword.size)
            elif operation == ACCUMULATE:
                _accumulate(room.sums, subword, tables.effects + steps[at + 3] * shape.sum_words, shape.sum_words)
            else:
                for lane in strided(0, width, LANES):
                    if operation <= REPETITION:
                        _decide_constant(operation, subword, lane, room.sums, steps[at + 3])
                    else:
                        decide_bits(subword, lane, operation == PARITY_CHECK, 0)

        if share.last_step == shape.steps:
            _write_words(root, tables.rows_out, results + first * shape.length, words, shape.length)


@inline
def _read_words(root: Subword, rows: Any, words: Any, count: int, length: int) -> None:
    """Puts each word in a lane, by squares if there are any. The last squares overlap the ones before."""
    if min(count, length) < LANES:
        for lane in strided(0, count, 1):
            for column in strided(0, length, 1):
                root.ratios[rows[column] * root.width + lane] = words[lane * length + column]
        return
    for first in strided(0, count, LANES):
        lane = min(first, count - LANES)
        for column in strided(0, length, LANES):
            square_to_lanes(root.ratios + lane, rows + column, root.width, words + lane * length + column, length)


@inline
def _write_words(root: Subword, rows: Any, words: Any, count: int, length: int) -> None:
    if min(count, length) < LANES:
        for lane in strided(0, count, 1):
            for column in strided(0, length, 1):
                words[lane * length + column] = np.signbit(root.bits[rows[column] * root.width + lane])
        return
    for first in strided(0, count, LANES):
        for start in strided(0, length, LANES):
            lane, column = min(first, count - LANES), min(start, length - LANES)
            square_from_signs(root.bits + lane, rows + column, root.width, words + lane * length + column, length)


@inline
def _accumulate(sums: Any, decided: Subword, effect: Any, sum_words: int) -> None:
    for lane in strided(0, decided.width, LANES):
        is_set = spread_top_bits(load(decided.bits + lane))
        for word in strided(0, sum_words, 1):
            at = sums + word * max(decided.width, LANES) + lane
            store(at, load(at) ^ is_set & splat(sums, effect[word]))


@inline
def _decide_constant(operation: int, leaf: Subword, lane: int, sums: Any, number: int) -> tuple[Any, Any]:
    """Gives all the rows one bit: zero, a dynamic sum or the likelier. Returns its cost, and that of the other bit."""
    is_one = for_zeros = for_ones = splat(sums, 0)
    for i in strided(lane, leaf.size, leaf.width):
        ratio = load(leaf.ratios + i)
        against_zero = sizes_of(ratio) & spread_top_bits(ratio)
        for_zeros, for_ones = plus(for_zeros, against_zero), plus(for_ones, sizes_of(ratio) ^ against_zero)
    if operation == REPETITION:
        is_one = is_less(for_ones, for_zeros)
    elif operation == DYNAMIC:
        packed = load(sums + number // SUM_BITS * max(leaf.width, LANES) + lane)
        is_one = spread_top_bits(packed << splat(sums, 8 * entry_bytes(sums) - 1 - number % SUM_BITS))
    for i in strided(lane, leaf.size, leaf.width):
        store(leaf.bits + i, signs_of(is_one))
    exchange = (for_zeros ^ for_ones) & is_one
    return for_zeros ^ exchange, for_ones ^ exchange


@Kernel
def decode_lists(received: UInt32s, results: Bytes, tables: Tables, state: State, shape: Shape, share: Share) -> None:
    steps, width = tables.steps, shape.width
    root = subword_at(state.ratios, state.bits, shape.m, 0, width).ratios
    for word in strided(0, share.words, 1):
        if share.first_step == 0:
            clear(state.sums, shape.sum_words * width)
            for lane in strided(0, width, 1):  # There is one path. The others cost so much that any rival wins.
                state.costs[lane] = _INFINITY if lane else 0
                for i in strided(lane, (shape.m + 1) * width, width):
                    state.origins[i] = lane
            for column in strided(0, 1 << shape.m, 1):
                ratio = splat(root, received[(word << shape.m) + column])
                for lane in strided(0, width, LANES):
                    store(root + tables.rows_in[column] * width + lane, ratio)

        moved = -1 if share.first_step else 0  # Bit l is set if some paths have left their data's lanes at level l.
        for at in strided(STEP * share.first_step, STEP * share.last_step, STEP):
            operation, level, argument = steps[at], steps[at + 1], steps[at + 3]
            subword = subword_at(state.ratios, state.bits, level, steps[at + 2], width)
            if operation <= COMBINE:
                if operation != LEFT and moved >> level & 1:
                    _follow_paths(operation, subword, state.origins + level * width, state.spare)
                    moved ^= 1 << level
                pass_on(operation, subword)
            elif operation == ACCUMULATE:
                _accumulate(state.sums, subword, tables.effects + argument * shape.sum_words, shape.sum_words)
            else:
                _decide(operation, subword, state, argument)
                flips = 1 << level if operation >= PARITY_CHECK else int(operation == REPETITION)
                for taken in strided(operation == PARITY_CHECK, flips, 1):
                    if operation != REPETITION:
                        _offer_flip(subword, state, taken)
                    if not _fork(operation, level, subword, state, shape):
                        break  # The later flips cost more.
                    moved |= -2 << level

        lane = 0
        for number in strided(0, shape.wanted if share.last_step == shape.steps else 0, 1):
            best = _INFINITY << 32  # A cost and then a lane, in one number.
            for path in strided(0, shape.paths, 1):
                best = min(best, state.costs[path] << 32 | path)
            if best >> 32 < _INFINITY:  # Otherwise the code has no more words, and the last is repeated.
                lane = best & _LANE_MASK
                state.costs[lane] = _INFINITY
            result = results + (word * shape.wanted + number) * shape.length
            for column in strided(0, shape.length, 1):
                result[column] = state.bits[tables.rows_out[column] * width + lane] >> 31


@inline
def _follow_paths(operation: int, subword: Subword, origins: Any, spare: Any) -> None:
    """Brings each path's part of what the step reads into its own lane."""
    table, size = (subword.ratios, subword.size) if operation == RIGHT else (subword.bits, subword.size >> 1)
    if subword.width == LANES:
        order = load(origins)
        for i in strided(0, size, LANES):
            store(table + i, permute(load(table + i), order))
    else:
        for i in strided(0, size, subword.width):
            for lane in strided(0, subword.width, 1):
                spare[lane] = table[i + origins[lane]]
            for lane in strided(0, subword.width, LANES):
                store(table + i + lane, load(spare + lane))
    for lane in strided(0, subword.width, 1):
        origins[lane] = lane


@inline
def _decide(operation: int, leaf: Subword, state: State, number: int) -> None:
    """Gives each path the likeliest word of a leaf."""
    for lane in strided(0, leaf.width, LANES):
        cost = load(state.costs + lane)
        if operation <= REPETITION:
            added, otherwise = _decide_constant(operation, leaf, lane, state.sums, number)
            store(state.rivals + lane, plus(cost, otherwise))
        else:
            least, place = decide_bits(leaf, lane, operation == PARITY_CHECK, 0)
            added = sizes_of(least) & spread_top_bits(least)
            store(state.parity_costs + lane, least)
            store(state.parity_places + lane, place)
            store(state.places + lane, place)
        store(state.costs + lane, plus(cost, added))


@inline
def _offer_flip(leaf: Subword, state: State, taken: int) -> None:
    """Offers each path its weakest bit. The one that was taken before becomes infinite, so as not to be found again."""
    for lane in strided(0, leaf.width if taken else 0, 1):
        leaf.ratios[state.places[lane] + lane] = _INFINITY
    for lane in strided(0, leaf.width, LANES):
        least, place = weakest(leaf, lane, 0)
        added = plus(sizes_of(least), load(state.parity_costs + lane))
        store(state.rivals + lane, plus(load(state.costs + lane), added))
        store(state.places + lane, place)


@inline
def _fork(operation: int, level: int, leaf: Subword, state: State, shape: Shape) -> bool:
    """While the best rival costs less than the worst path, it takes that path's lane. Returns whether any did."""
    width, has_forked = leaf.width, False
    while True:
        best, worst = _INFINITY << 32, 0
        for lane in strided(0, shape.paths, 1):
            best = min(best, state.rivals[lane] << 32 | lane)
            worst = max(worst, state.costs[lane] << 32 | lane)
        if best >> 32 >= worst >> 32:
            return has_forked
        source, target = best & _LANE_MASK, worst & _LANE_MASK
        has_forked = True

        state.costs[target] = state.rivals[source]
        state.rivals[source] = state.rivals[target] = _INFINITY
        for i in strided((level + 1) * width, (shape.m + 1) * width, width):
            state.origins[i + target] = state.origins[i + source]
        for i in strided(0, shape.sum_words * width, width):
            state.sums[i + target] = state.sums[i + source]
        flip_of_all = _SIGN if operation == REPETITION else 0
        for i in strided(0, leaf.size, width):
            leaf.ratios[i + target] = leaf.ratios[i + source]
            leaf.bits[i + target] = leaf.bits[i + source] ^ flip_of_all
        if operation != REPETITION:
            state.places[target] = state.places[source]
            leaf.bits[state.places[target] + target] ^= _SIGN
        if operation == PARITY_CHECK:
            state.parity_places[target] = state.parity_places[source]
            state.parity_costs[target] = state.parity_costs[source] ^ _SIGN
            leaf.bits[state.parity_places[target] + target] ^= _SIGN
