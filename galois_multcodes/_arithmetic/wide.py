"""
Kernels for the remaining fields of up to 2^32 elements: an element a 32-bit lane, in rows of any length.

GF(2^t), t <= 16, splits each factor into four maps from byte to byte and borrows the vector multiplication of
`binary`. Prime fields use Shoup's precomputed quotient. Everything else goes an element at a time.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from .binary import BUTTERFLY, SCALE, SHEAR, UNBUTTERFLY, multiplier, scale
from .jit import helper, inline
from .scalar import Tables, add, mul
from .simd import VECTOR, load_words, pointer, splat_words, store


@inline
def _multiplier(table: int, factor: int, part: int) -> Any:
    """Multipliers are linear in the factor, so the table holds only those of its low and its high byte."""
    return multiplier(table, 4 * (factor & 255) + part) ^ multiplier(table, 4 * (256 + (factor >> 8)) + part)


@helper
def _step_vectors(table: int, step: int, a: int, b: int, size: int, factor: int) -> None:
    low_to_low, low_to_high = _multiplier(table, factor, 0), _multiplier(table, factor, 1)
    high_to_low, high_to_high = _multiplier(table, factor, 2), _multiplier(table, factor, 3)
    eight, byte = splat_words(8), splat_words(255)
    for at in range(0, size, VECTOR):
        x, y = load_words(a + at, np.uint32), load_words(b + at, np.uint32)
        if step == UNBUTTERFLY:
            y ^= x
        low, high = y & byte, y >> eight
        x ^= scale(low, low_to_low) ^ scale(high, high_to_low)
        x ^= (scale(low, low_to_high) ^ scale(high, high_to_high)) << eight
        if step == BUTTERFLY:
            y ^= x
        store(b + at, y)
        store(a + at, x)


@inline
def step_words(F: Tables, step: int, a: int, b: int, size: int, factor: int) -> None:
    """One step of a program, on `size` bytes at the addresses a and b. Only SHEAR applies in odd characteristic."""
    if step == SCALE:  # Then b is a, and a + (c + 1) * a is c * a.
        factor ^= 1
    done = 0
    if F.multipliers and size >= VECTOR:
        done = size - size % VECTOR
        _step_vectors(F.multipliers, step, a, b, done, factor)
    x, y = pointer(a, np.uint32), pointer(b, np.uint32)
    for i in range(done >> 2, size >> 2):
        if step == UNBUTTERFLY:
            y[i] ^= x[i]
        x[i] = add(F, np.int64(x[i]), mul(F, factor, np.int64(y[i])))
        if step == BUTTERFLY:
            y[i] ^= x[i]


@helper
def _shear_prime(p: int, a: int, b: int, size: int, factor: int) -> None:
    """a += factor * b modulo p. The estimated quotient falls short by at most one, so the sum is below 3p."""
    x, y = pointer(a, np.uint32), pointer(b, np.uint32)
    modulus, by, half = np.uint64(np.uint32(p)), np.uint64(np.uint32(factor)), np.uint64(32)
    ratio = np.uint64(np.uint32((by << half) // modulus))
    for i in range(size >> 2):
        total = x[i] + by * y[i] - (ratio * y[i] >> half) * modulus
        total = min(total, total - modulus)
        x[i] = min(total, total - modulus)


@helper
def combine_words(F: Tables, target: int, factors: int, first: int, last: int, rows: int, pitch: int) -> None:
    """Sets the target row to the sum of the rows from `first` to `last`, each times its factor."""
    for i in range(pitch >> 2):
        pointer(target, np.uint32)[i] = 0
    for j in range(first, last):
        factor = np.int64(pointer(factors, np.uint32)[j])
        if F.t == 1:
            _shear_prime(F.p, target, rows + j * pitch, pitch, factor)
        elif factor:
            step_words(F, SHEAR, target, rows + j * pitch, pitch, factor)
