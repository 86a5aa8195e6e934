"""
Vector kernels for prime fields below 2^16 and small odd extension fields: an element a 32-bit lane.

The t base-p digits of an element are spread over the lane, 32 // t bits each. Products are then summed as ordinary
integers, and reduced only when the next one could carry out of a digit's bits.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from .jit import helper, inline
from .scalar import Tables
from .simd import VECTOR, load_words, minimum, multiply_high, pointer, splat_words, store


@inline
def products_before_carry(p: int, t: int) -> int:
    """How many products fit on top of a reduced sum. Each adds at most t(p - 1)^2 to a digit."""
    return ((1 << 32 // t) - p) // (t * (p - 1) * (p - 1))


@inline
def _reduce(total: Any, p: int, t: int, bits: int, reciprocal: int) -> Any:
    """Takes each digit modulo p. The quotient by 2^32 // p falls short by at most one."""
    result, modulus = splat_words(0), splat_words(p)
    for k in range(t):
        digit = total >> splat_words(k * bits) & splat_words((1 << bits) - 1)
        digit -= multiply_high(digit, splat_words(reciprocal)) * modulus
        result += minimum(digit, digit - modulus) << splat_words(k * bits)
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


@helper
def combine_digits(F: Tables, target: int, factors: int, first: int, last: int, rows: int, pitch: int) -> None:
    """
    Sets the target row to the sum of the rows from `first` to `last`, each times its factor, four vectors at a time.

    In an extension field, entry (c, k) of the multipliers is the spread form of c times the element p^k.
    """
    factor, images = pointer(factors, np.uint32), pointer(F.multipliers, np.uint32)
    p, t, bits, reciprocal = F.p, F.t, 32 // F.t, (1 << 32) // F.p
    room, mask = products_before_carry(p, t), splat_words((1 << bits) - 1)
    for at in range(0, pitch, 4 * VECTOR):
        a = b = c = d = splat_words(0)
        start = first
        while start < last:
            stop = min(start + room, last)
            for j in range(start, stop):
                row = rows + j * pitch + at
                w, x = load_words(row, np.uint32), load_words(row + VECTOR, np.uint32)
                y, z = load_words(row + 2 * VECTOR, np.uint32), load_words(row + 3 * VECTOR, np.uint32)
                if t == 1:
                    by = splat_words(factor[j])
                    a, b, c, d = a + w * by, b + x * by, c + y * by, d + z * by
                    continue
                for k in range(t):
                    by, shift = splat_words(images[factor[j] * t + k]), splat_words(k * bits)
                    a, b = a + (w >> shift & mask) * by, b + (x >> shift & mask) * by
                    c, d = c + (y >> shift & mask) * by, d + (z >> shift & mask) * by
            a, b = _reduce(a, p, t, bits, reciprocal), _reduce(b, p, t, bits, reciprocal)
            c, d = _reduce(c, p, t, bits, reciprocal), _reduce(d, p, t, bits, reciprocal)
            start = stop
        store(target + at, a)
        store(target + at + VECTOR, b)
        store(target + at + 2 * VECTOR, c)
        store(target + at + 3 * VECTOR, d)
