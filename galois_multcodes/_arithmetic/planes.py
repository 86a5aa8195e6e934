"""
Steps over an odd extension field, on digits.

The tile is spread into groups of 32 elements, with a vector of 16-bit lanes for each of their t digits. A factor is
then a t x t matrix on a group, or a plain number if it is in the prime field.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from .digits import load_elements, reduce, store_elements
from .machine.jit import by_kind, helper
from .machine.simd import VECTOR, load_like, opaque, pointer, splat_halves, stack_buffer, store
from .runs import SCALE
from .scalar import ODD, Tables, item_bytes, mul

GROUP = 32
_MOST_BYTES = 10 * 10 * VECTOR  # For t x t vectors, as 3^11 has over 16 bits.


@helper
def _spread(F: Tables, tile: int, groups: int, planes: int) -> None:
    inverse = F.p  # Of p modulo 2^16, which divides exactly.
    for _ in range(4):
        inverse = inverse * (2 - F.p * inverse) & 0xFFFF
    p, reciprocal = splat_halves(F.p), splat_halves(65536 // F.p)
    for group in range(groups):
        rest = load_elements(F, p, tile + group * GROUP * item_bytes(F))
        for place in range(F.t):
            digit = reduce(rest, p, reciprocal)
            store(planes + (group * F.t + place) * VECTOR, digit)
            rest = (rest - digit) * splat_halves(inverse)


@helper
def _step(F: Tables, keeps: int, a: int, b: int, size: int, factor: int) -> None:
    """Sets a to `keeps * a + factor * b`."""
    p, reciprocal, kept, end, stride = (
        splat_halves(F.p),
        splat_halves(65536 // F.p),
        splat_halves(-keeps),
        a + size,
        opaque(VECTOR),
    )
    by = splat_halves(factor)
    while factor < F.p and a < end:
        store(a, reduce((load_like(p, a) & kept) + load_like(p, b) * by, p, reciprocal))
        a, b = a + stride, b + stride
    if a == end:
        return
    matrix, sums, span = stack_buffer(_MOST_BYTES), stack_buffer(_MOST_BYTES), F.t * VECTOR
    for j in range(F.t):
        image = np.uint32(factor)
        for i in range(F.t):
            store(matrix + i * span + j * VECTOR, splat_halves(image % np.uint32(F.p)))
            image = np.uint32(image // np.uint32(F.p))
        factor = mul(F, factor, F.p)
    while a < end:  # Two groups at a time.
        for i in range(0, span, stride):
            first, second, at = load_like(p, a + i) & kept, load_like(p, a + span + i) & kept, 0
            while at < span:
                by = load_like(p, matrix + i * F.t + at)
                first, second = first + load_like(p, b + at) * by, second + load_like(p, b + span + at) * by
                at += stride
            store((a if keeps else sums) + i, reduce(first, p, reciprocal))
            store((a if keeps else sums) + span + i, reduce(second, p, reciprocal))
        for i in range(0, 0 if keeps else 2 * span, stride):
            store(a + i, load_like(p, sums + i))
        a, b = a + 2 * span, b + 2 * span


def _run(F: Tables, steps: int, count: int, tile: int, rows: int, width: int, planes: int) -> None:
    groups, pitch = rows * width // GROUP, width // GROUP * F.t * VECTOR
    _spread(F, tile, groups, planes)
    for i in range(count):
        row = pointer(steps + 20 * i, np.uint32)
        _step(
            F,
            np.int64(row[0] != SCALE),
            planes + row[1] * pitch,
            planes + row[2] * pitch,
            row[3] * pitch,
            np.int64(row[4]),
        )
    p = splat_halves(F.p)
    for group in range(groups):
        total = splat_halves(0)
        for place in range(F.t - 1, -1, -1):
            total = total * p + load_like(p, planes + (group * F.t + place) * VECTOR)
        store_elements(F, tile + group * GROUP * item_bytes(F), total)


@by_kind
def run_in_planes(kind: Any) -> Any:
    """Runs a program on a tile whose rows are whole pairs of groups, with `2 * t` bytes of room for each element."""
    if kind.family == ODD and kind.element is not np.uint32:
        return _run
    return lambda F, steps, count, tile, rows, width, planes: None
