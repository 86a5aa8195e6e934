"""
A `Program` over a small odd extension field, on digits.

The tile is spread into groups of 32 elements, with a vector of 16-bit lanes for each of their t digits. A factor is
then a t x t matrix on a group, or a plain number if it is in the prime field.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from ..field import Arithmetic
from ..machine.jit import Kernel, helper
from ..machine.pointers import Bytes, Elements, Int64s, UInt32s, copy, stack_bytes
from ..machine.simd import VECTOR, load_halves, load_widened, opaque, remainders, splat_halves, store, store_narrowed
from ..runs import FACTOR, ROWS, SCALE, STEP, STEP_COLUMNS, A, B
from ..scalar import KernelField, mul
from .tiles import Tiling, copy_tile, locate

GROUP = 32
_MATRIX_BYTES = 10 * 10 * VECTOR  # For t x t vectors, as 3^11 has over 16 bits.


def applies(field: Arithmetic) -> bool:
    """A lane must hold a digit plus t products of digits."""
    return field.p > 2 and field.t > 1 and field.q <= 2**16 and field.t * (field.p - 1) ** 2 + field.p <= 2**16


@helper
def _spread(p: int, t: int, tile: Any, groups: int, planes: Any) -> None:
    inverse = p  # Of p modulo 2^16, by Newton's method. It divides the multiples of p exactly.
    for _ in range(4):
        inverse = inverse * (2 - p * inverse) & 0xFFFF
    modulus, reciprocal = splat_halves(p), splat_halves(65536 // p)
    for group in range(groups):
        rest = load_widened(modulus, tile + group * GROUP)
        for place in range(t):
            digit = remainders(rest, modulus, reciprocal)
            store(planes + (group * t + place) * VECTOR, digit)
            rest = (rest - digit) * splat_halves(inverse)


@helper
def _join(p: int, t: int, tile: Any, groups: int, planes: Any) -> None:
    for group in range(groups):
        total = splat_halves(0)
        for place in range(t - 1, -1, -1):
            total = total * splat_halves(p) + load_halves(planes + (group * t + place) * VECTOR)
        store_narrowed(tile + group * GROUP, total)


@helper
def _step(F: KernelField, p: int, t: int, keeps: int, a: Any, b: Any, size: int, factor: int) -> None:
    """Sets a to `keeps * a + factor * b`, on `size` bytes."""
    modulus, reciprocal = splat_halves(p), splat_halves(65536 // p)
    kept = splat_halves(-keeps)
    stride = opaque(VECTOR)
    if factor < p:
        for at in range(0, size, stride):
            total = (load_halves(a + at) & kept) + load_halves(b + at) * splat_halves(factor)
            store(a + at, remainders(total, modulus, reciprocal))
        return

    group = t * VECTOR
    matrix = stack_bytes(_MATRIX_BYTES)
    for j in range(t):
        image = np.uint32(factor)
        for i in range(t):
            store(matrix + i * group + j * VECTOR, splat_halves(image % np.uint32(p)))
            image = np.uint32(image // np.uint32(p))
        factor = mul(F, factor, p)

    spare = stack_bytes(_MATRIX_BYTES)  # Scaling would overwrite digits that it still needs.
    end = a + size
    while a < end:  # Two groups at a time.
        result = a if keeps else spare
        for i in range(0, group, stride):
            first, second = load_halves(a + i) & kept, load_halves(a + group + i) & kept
            at = 0
            while at < group:
                by = load_halves(matrix + i * t + at)
                first += load_halves(b + at) * by
                second += load_halves(b + group + at) * by
                at += stride
            store(result + i, remainders(first, modulus, reciprocal))
            store(result + group + i, remainders(second, modulus, reciprocal))
        if not keeps:
            copy(a, spare, 2 * group)
        a, b = a + 2 * group, b + 2 * group


@Kernel
def run(
    F: KernelField,
    p: int,
    t: int,
    steps: UInt32s,
    count: int,
    chains: Int64s,
    state: Elements,
    tiling: Tiling,
    tile: Elements,
    planes: Bytes,
    first: int,
    last: int,
) -> None:
    """The rows of the tile are whole pairs of groups, and the planes have `2 * t` bytes for each of its elements."""
    groups = tiling.cubes * tiling.size * tiling.width // GROUP
    pitch = tiling.width // GROUP * t * VECTOR
    for task in range(first, last):
        chain, start = locate(tiling, chains, task)
        copy_tile(tile, state, chain, tiling, start, True)
        _spread(p, t, tile, groups, planes)
        for i in range(count):
            step = steps + STEP_COLUMNS * i
            a, b = planes + step[A] * pitch, planes + step[B] * pitch
            _step(F, p, t, np.int64(step[STEP] != SCALE), a, b, step[ROWS] * pitch, step[FACTOR])
        _join(p, t, tile, groups, planes)
        copy_tile(tile, state, chain, tiling, start, False)
