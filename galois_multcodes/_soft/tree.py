"""
The steps of a schedule on many lanes at once, by the min-sum rule: in NumPy, and as parts for kernels.

A kernel's tables have rows of `width` lanes. The width is a multiple of a vector's, or divides it. In that case a
vector runs over into the next rows. This does no harm, since rows are written in order and each table has a vector to
spare. A decision of 1 is held as the sign bit, so that it negates a ratio by exclusive or.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np

from .._arithmetic.machine.jit import inline
from .._arithmetic.machine.pointers import Floats
from .._arithmetic.machine.simd import aligned_zeros, minimum, store
from .._base import Array, round_up
from .._costs import KERNEL_STEP, VECTOR_STEP
from .schedule import COMBINE, LEFT, RIGHT
from .vectors import LANES, is_less, load, plus, signs_of, sizes_of, splat, strided


def walk(
    steps: Array, root: Array, bits: Array, fetch: Callable[[Array, int], Array] = lambda table, level: table
) -> Iterator[tuple[int, Array, Array, int]]:
    """
    The twin of `pass_on`. It yields the other steps to its caller, as (operation, ratios, bits, argument).

    Arguments:
        root: The received ratios, of shape (2^m, ...).
        bits: Booleans of that shape, which become the codewords.
        fetch: Brings a table that was written before the last leaf into the lanes that now need it.
    """
    ratios = [root] * len(root).bit_length()  # Of the current subword at each level.
    for operation, level, start, argument in steps.tolist():
        own, decided, half = ratios[level], bits[start : start + (1 << level)], (1 << level) // 2
        if operation == LEFT:
            sizes = np.minimum(abs(own[:half]), abs(own[half:]))
            ratios[level - 1] = np.where(np.signbit(own[:half]) ^ np.signbit(own[half:]), -sizes, sizes)
        elif operation == RIGHT:
            own = fetch(own, level)
            ratios[level - 1] = own[half:] + np.where(decided[:half], -own[:half], own[:half])
        elif operation == COMBINE:
            decided[:half] = fetch(decided[:half], level) ^ decided[half:]
        else:
            yield operation, own, decided, argument


def width_for(count: int, m: int) -> int:
    """The lanes for so many independent words. Long words take fewer, to stay in the cache and then to save memory."""
    return min(round_up(count), 4 * LANES if m <= 9 else 2 * LANES if m <= 15 else LANES if m <= 21 else 1)


def schedule_time(m: int, width: int) -> float:
    """Nanoseconds for a whole schedule in a kernel, with the way in and out."""
    return (2 * KERNEL_STEP + m * VECTOR_STEP / LANES) * (width << m)


class Room(NamedTuple):
    ratios: Floats  # Those of the current subword at each level, from level 0 up.
    bits: Floats  # The decisions, row by row.
    sums: Floats  # The bits of the dynamic sums, in rows of at least a vector.


def room_for(m: int, width: int, dtype: Any, sum_words: int = 0) -> Room:
    ratios = aligned_zeros((2 * width << m) + LANES * (m + 1), dtype)
    bits = aligned_zeros((width << m) + LANES, dtype)
    return Room(ratios, bits, np.empty(sum_words * max(width, LANES), dtype))


class Subword(NamedTuple):
    ratios: Any
    bits: Any
    size: int  # Its rows times the width.
    width: int


@inline
def subword_at(ratios: Any, bits: Any, level: int, start: int, width: int) -> Subword:
    size = width << level
    return Subword(ratios + size + LANES * level, bits + start * width, size, width)


@inline
def pass_on(operation: int, subword: Subword) -> None:
    """The steps that decide nothing."""
    ratios, bits, half = subword.ratios, subword.bits, subword.size >> 1
    child = ratios - half - LANES
    if operation == LEFT:
        for i in strided(0, half, LANES):
            low, high = load(ratios + i), load(ratios + half + i)
            store(child + i, signs_of(low ^ high) | minimum(sizes_of(low), sizes_of(high)))
    elif operation == RIGHT:
        for i in strided(0, half, LANES):
            store(child + i, plus(load(ratios + half + i), load(ratios + i) ^ load(bits + i)))
    else:
        overrun = load(bits + half)
        for i in strided(0, half, LANES):
            store(bits + i, load(bits + i) ^ load(bits + half + i))
        store(bits + half, overrun)


@inline
def weakest(leaf: Subword, lane: int, takes_last: int) -> tuple[Any, Any]:
    """For a vector of lanes: the least size, with the product of all the signs, and where its row starts."""
    ratios = leaf.ratios + lane
    parity, least, place = load(ratios), sizes_of(load(ratios)), splat(ratios, 0)
    for i in strided(leaf.width, leaf.size, leaf.width):
        ratio = load(ratios + i)
        parity ^= ratio
        place ^= (place ^ splat(ratios, i)) & is_less(sizes_of(ratio), least + splat(ratios, takes_last))
        least = minimum(least, sizes_of(ratio))
    return least | signs_of(parity), place


@inline
def decide_bits(leaf: Subword, lane: int, is_even: bool, takes_last: int) -> tuple[Any, Any]:
    """Takes the signs, and flips the weakest if their number must be even and is not. Returns `weakest`, or zeros."""
    ratios = leaf.ratios + lane
    least = place = splat(ratios, 0)
    if is_even:
        least, place = weakest(leaf, lane, takes_last)
    for i in strided(0, leaf.size, leaf.width):
        flip = least & is_less(place ^ splat(ratios, i), splat(ratios, 1))
        store(leaf.bits + lane + i, signs_of(load(ratios + i) ^ flip))
    return least, place
