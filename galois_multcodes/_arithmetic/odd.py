"""
Vector kernels for prime fields below 2^16 and small odd extension fields: an element a 32-bit lane.

The t base-p digits of an element are spread over the lane, 32 // t bits each. Products are then summed as ordinary
integers, and reduced only when the next one could carry out of a digit's bits. In the same way, two elements of a small
prime field share a lane.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from .jit import helper, inline
from .scalar import Tables
from .simd import VECTOR, load_words, minimum, multiply_high, pointer, splat_words, store

_LARGEST_PAIRED_PRIME = 61  # Up to it, half a lane holds at least 16 products between reductions.


@inline
def digits_in_lane(p: int, t: int) -> int:
    return 2 if t == 1 and p <= _LARGEST_PAIRED_PRIME else t


@inline
def products_before_carry(p: int, t: int) -> int:
    """How many products fit on top of a reduced sum. Each adds at most t(p - 1)^2 to a digit."""
    return ((1 << 32 // digits_in_lane(p, t)) - p) // (t * (p - 1) * (p - 1))


@inline
def _reduce(total: Any, p: int, count: int, bits: int, reciprocal: int) -> Any:
    """Takes each digit modulo p. The quotient by 2^32 // p falls short by at most one."""
    result, modulus, mask = splat_words(0), splat_words(p), splat_words((1 << bits) - 1)
    shift = 0
    while shift < count * bits:
        digit = total >> splat_words(shift) & mask
        digit -= multiply_high(digit, splat_words(reciprocal)) * modulus
        result += minimum(digit, digit - modulus) << splat_words(shift)
        shift += bits
    return result


@helper
def change_base(start: int, size: int, count: int, old: int, new: int) -> None:
    """Rewrites the `count` base-`old` digits of each lane in base `new`. Exact for the bases p and 2^bits."""
    reciprocal = splat_words(((1 << 32) + old - 1) // old)
    for at in range(start, start + size, VECTOR):
        rest, result, place = load_words(at, np.uint32), splat_words(0), 1
        for _ in range(count - 1):
            quotient = multiply_high(rest, reciprocal)
            result += (rest - quotient * splat_words(old)) * splat_words(place)
            rest, place = quotient, place * new
        store(at, result + rest * splat_words(place))


@inline
def _add_products(F: Tables, bits: int, factors: int, start: int, stop: int, rows: int, pitch: int, sums: Any) -> Any:
    """In an extension field, entry (c, k) of the multipliers is the spread form of c times the element p^k."""
    a, b, c, d = sums
    factor, images, mask = pointer(factors, np.uint32), pointer(F.multipliers, np.uint32), splat_words((1 << bits) - 1)
    if F.t == 1:
        for j in range(start, stop):
            by, (w, x, y, z) = splat_words(factor[j]), _load_four(rows + j * pitch)
            a, b, c, d = a + w * by, b + x * by, c + y * by, d + z * by
        return a, b, c, d
    for k in range(F.t):
        shift = splat_words(k * bits)
        for j in range(start, stop):
            by, (w, x, y, z) = splat_words(images[factor[j] * F.t + k]), _load_four(rows + j * pitch)
            a, b = a + (w >> shift & mask) * by, b + (x >> shift & mask) * by
            c, d = c + (y >> shift & mask) * by, d + (z >> shift & mask) * by
    return a, b, c, d


@inline
def _load_four(at: int) -> Any:
    return (
        load_words(at, np.uint32),
        load_words(at + VECTOR, np.uint32),
        load_words(at + 2 * VECTOR, np.uint32),
        load_words(at + 3 * VECTOR, np.uint32),
    )


@inline
def digit_constants(F: Tables) -> tuple[int, int, int]:
    return 32 // digits_in_lane(F.p, F.t), (1 << 32) // F.p, products_before_carry(F.p, F.t)


@inline
def combine_digits(
    F: Tables, constants: tuple[int, int, int], target: int, factors: int, first: int, last: int, rows: int, pitch: int
) -> None:
    """Sets the target row to the sum of the rows from `first` to `last`, each times its factor."""
    (bits, reciprocal, room), count = constants, digits_in_lane(F.p, F.t)
    for at in range(0, pitch, 4 * VECTOR):
        a = b = c = d = splat_words(0)
        start = first
        while start < last:
            a, b, c, d = _add_products(F, bits, factors, start, min(start + room, last), rows + at, pitch, (a, b, c, d))
            a, b = _reduce(a, F.p, count, bits, reciprocal), _reduce(b, F.p, count, bits, reciprocal)
            c, d = _reduce(c, F.p, count, bits, reciprocal), _reduce(d, F.p, count, bits, reciprocal)
            start += room
        store(target + at, a)
        store(target + at + VECTOR, b)
        store(target + at + 2 * VECTOR, c)
        store(target + at + 3 * VECTOR, d)
