"""
The number-theoretic transform modulo a prime below 2^31, on vectors, with Shoup's product.

Long blocks split in place. A block that fits the cache takes Pease's form, in which every level pairs entry i with
entry i + half and interleaves the results, so that even the last levels fill whole vectors.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from ..kinds.small_prime import Prime32
from ..machine.instruction_sets.choice import multiply_high
from ..machine.jit import Kernel, helper, inline
from ..machine.pointers import UInt32s, copy, pointer, stack_bytes
from ..machine.simd import VECTOR, load_words, minimum, shuffler, splat_words, store

_LANES = VECTOR // 4
SMALLEST_SIZE = 2 * _LANES
BLOCK = 2048
_BLOCK_BYTES = 4 * BLOCK

_interleave_low = shuffler(i // 2 + i % 2 * _LANES for i in range(_LANES))
_interleave_high = shuffler(_LANES // 2 + i // 2 + i % 2 * _LANES for i in range(_LANES))
_evens = shuffler(range(0, 2 * _LANES, 2))
_odds = shuffler(range(1, 2 * _LANES, 2))


class ShoupRoots(NamedTuple):
    roots: UInt32s
    quotients: UInt32s  # `2^32 * root // p`.
    inverse: bool


@inline
def _reduce(a: Any, p: Any) -> Any:
    """For entries below 2p. Those below p wrap around to large numbers."""
    return minimum(a, a - p)


@inline
def _butterfly(a: Any, b: Any, root: Any, quotient: Any, p: Any, inverse: int) -> Any:
    if inverse:
        a, b = _reduce(a + b, p), a - b + p
    b = _reduce(b * root - multiply_high(b, quotient) * p, p)
    return (a, b) if inverse else (_reduce(a + b, p), minimum(a - b, a - b + p))


@helper
def _split_in_place(row: Any, size: int, half: int, p: int, table: ShoupRoots) -> None:
    roots, quotients, inverse = table
    for block in range(size // (2 * half)):
        root, quotient = splat_words(roots[block]), splat_words(quotients[block])
        low = row + 2 * half * block
        high = low + half
        for i in range(0, half, _LANES):
            a, b = _butterfly(load_words(low + i), load_words(high + i), root, quotient, splat_words(p), inverse)
            store(low + i, a)
            store(high + i, b)


@inline
def _whole_vectors(table: Any, period: int, room: Any) -> Any:
    """The first `period` entries of a table, repeated if they fall short of a vector."""
    if period >= _LANES:
        return table
    for i in range(_LANES):
        room[i] = table[i & period - 1]
    return room


@helper
def _pease(data: Any, size: int, block: int, p: int, table: ShoupRoots) -> None:
    """At each level the roots repeat with a period, which is the number of blocks within this one."""
    roots, quotients, inverse = table
    source, target = data, pointer(stack_bytes(_BLOCK_BYTES), np.uint32)
    root_room, quotient_room = pointer(stack_bytes(VECTOR), np.uint32), pointer(stack_bytes(VECTOR), np.uint32)
    half = size >> 1
    period = half if inverse else 1
    while 0 < period < size:
        level_roots = _whole_vectors(roots + block * period, period, root_room)
        level_quotients = _whole_vectors(quotients + block * period, period, quotient_room)
        for i in range(0, half, _LANES):
            root, quotient = load_words(level_roots + (i & period - 1)), load_words(level_quotients + (i & period - 1))
            if inverse:
                a, b = load_words(source + 2 * i), load_words(source + 2 * i + _LANES)
                a, b = _butterfly(_evens(a, b), _odds(a, b), root, quotient, splat_words(p), inverse)
                store(target + i, a)
                store(target + half + i, b)
            else:
                a, b = load_words(source + i), load_words(source + half + i)
                a, b = _butterfly(a, b, root, quotient, splat_words(p), inverse)
                store(target + 2 * i, _interleave_low(a, b))
                store(target + 2 * i + _LANES, _interleave_high(a, b))
        source, target = target, source
        period = period >> 1 if inverse else period << 1
    if source != data:
        copy(data, source, size)


@Kernel
def transform(F: Prime32, data: UInt32s, rows: int, size: int, table: ShoupRoots) -> None:
    p, inverse = F.q, table.inverse
    short = min(size, BLOCK)
    for _ in range(rows):
        half = size >> 1
        while half >= short and not inverse:
            _split_in_place(data, size, half, p, table)
            half >>= 1
        for block in range(size // short):
            _pease(data + short * block, short, block, p, table)
        half = short
        while half < size and inverse:
            _split_in_place(data, size, half, p, table)
            half <<= 1
        data += size
