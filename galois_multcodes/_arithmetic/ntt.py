"""
The number-theoretic transform modulo a prime below 2^31.

A block that holds a polynomial modulo X^2h - r^2 splits into those modulo X^h - r and X^h + r, and block j of any level
has `roots[j]` for r. Long blocks split in place. A block that fits the cache takes Pease's form, in which every level
pairs entry i with entry i + half and interleaves the results, so that even the last levels fill whole vectors.
"""

from __future__ import annotations

import functools
import itertools
from typing import Any

import numpy as np
from numba.extending import intrinsic

from .._base import Array
from .._threads import GRAIN, split
from .field import Arithmetic
from .machine.jit import Kernel, helper, inline
from .machine.simd import (
    VECTOR,
    WORDS,
    copy_bytes,
    emit_shuffle,
    instruction,
    load_words,
    minimum,
    multiply_high,
    pointer,
    splat_words,
    stack_buffer,
    store,
)

SMALLEST_SIZE = 32
_BLOCK = 2048
_BLOCK_BYTES, _TWO_VECTORS = 4 * _BLOCK, 2 * VECTOR


def supports(field: Arithmetic, size: int) -> bool:
    """Whether `transform` takes rows of this length."""
    is_power = size.bit_count() == 1 and size >= SMALLEST_SIZE
    return field.t == 1 and 2**16 < field.p < 2**31 and is_power and (field.p - 1) % size == 0


def transform(field: Arithmetic, data: Array, *, inverse: bool = False) -> None:
    """
    Transforms in place the last axis of a contiguous array of uint32. Its length is a power of 2 that divides p - 1.

    The values come in bit-reversed order, and the inverse leaves a factor of that length.
    """
    size = data.shape[-1]
    rows, roots = (
        data.reshape(-1, size),
        _roots(field, max(size, _BLOCK) if (field.p - 1) % _BLOCK == 0 else size, inverse),
    )
    is_compiled = _transform.pays(rows, size.bit_length() * (2e-5 + 1e-8 * rows.size))

    def task(start: int, stop: int) -> None:
        if is_compiled:
            _transform(rows[start:stop], stop - start, size, field.p, *roots, inverse)
        else:
            rows[start:stop] = _transform_plainly(field.p, rows[start:stop].astype(np.int64), roots[0], inverse)

    split(task, len(rows), GRAIN // 2 // size)


@functools.lru_cache(maxsize=24)
def _roots(field: Arithmetic, size: int, inverse: bool) -> tuple[Array, Array]:
    """The roots in bit-reversed order, and Shoup's quotients of them."""
    p, roots = field.p, np.ones(1, dtype=np.int64)
    base = next(g for g in itertools.count(2) if pow(g, p // 2, p) != 1)
    while 2 * len(roots) < size:
        roots = np.concatenate([roots, roots * pow(base, (-1) ** inverse * ((p - 1) // (4 * len(roots))), p) % p])
    return roots.astype(np.uint32), ((roots << 32) // p).astype(np.uint32)


def _transform_plainly(p: int, rows: Array, roots: Array, inverse: bool) -> Array:
    levels = range(rows.shape[1].bit_length() - 1)
    for level in reversed(levels) if inverse else levels:
        (a, b), by = rows.reshape(len(rows), 1 << level, 2, -1).transpose(2, 0, 1, 3), roots[: 1 << level, None]
        a[...], b[...] = ((a + b) % p, (a - b) * by % p) if inverse else ((a + b * by) % p, (a - b * by) % p)
    return rows


def _shuffle(order: Any) -> Any:
    @intrinsic
    def shuffle(_: Any, first: Any, second: Any) -> Any:
        return instruction(WORDS(WORDS, WORDS), lambda builder, a, b: emit_shuffle(builder, a, b, order))

    return shuffle


_zip_low, _zip_high = (_shuffle([at + i // 2 + i % 2 * 16 for i in range(16)]) for at in (0, 8))
_evens, _odds = (_shuffle(range(at, 32, 2)) for at in (0, 1))


@inline
def _butterfly(a: Any, b: Any, root: Any, quotient: Any, p: Any, inverse: int) -> Any:
    if inverse:
        a, b = minimum(a + b, a + b - p), a - b + p
    b = b * root - multiply_high(b, quotient) * p
    b = minimum(b, b - p)
    return (a, b) if inverse else (minimum(a + b, a + b - p), minimum(a - b, a - b + p))


@helper
def _split_in_place(row: int, size: int, half: int, p: int, roots: int, quotients: int, inverse: int) -> None:
    for block in range(size // (2 * half)):
        root, quotient = (
            splat_words(pointer(roots, np.uint32)[block]),
            splat_words(pointer(quotients, np.uint32)[block]),
        )
        for at in range(row + 8 * half * block, row + 8 * half * block + 4 * half, VECTOR):
            a, b = load_words(at), load_words(at + 4 * half)
            a, b = _butterfly(a, b, root, quotient, splat_words(p), inverse)
            store(at, a)
            store(at + 4 * half, b)


@helper
def _pease(data: int, size: int, block: int, p: int, roots: int, quotients: int, inverse: int) -> None:
    source, target, repeated, half = data, stack_buffer(_BLOCK_BYTES), stack_buffer(_TWO_VECTORS), 2 * size
    period = size >> 1 if inverse else 1
    while 0 < period < size:
        first, second, mask = roots + 4 * block * period, quotients + 4 * block * period, 4 * period - 1
        if period < 16:
            for i in range(16):
                pointer(repeated, np.uint32)[i] = pointer(first, np.uint32)[i & period - 1]
                pointer(repeated, np.uint32)[16 + i] = pointer(second, np.uint32)[i & period - 1]
            first, second = repeated, repeated + VECTOR
        for at in range(0, half, VECTOR):
            root, quotient = load_words(first + (at & mask)), load_words(second + (at & mask))
            if inverse:
                a, b = load_words(source + 2 * at), load_words(source + 2 * at + VECTOR)
                a, b = _butterfly(_evens(a, b), _odds(a, b), root, quotient, splat_words(p), inverse)
                store(target + at, a)
                store(target + half + at, b)
            else:
                a, b = load_words(source + at), load_words(source + half + at)
                a, b = _butterfly(a, b, root, quotient, splat_words(p), inverse)
                store(target + 2 * at, _zip_low(a, b))
                store(target + 2 * at + VECTOR, _zip_high(a, b))
        source, target, period = target, source, period >> 1 if inverse else period << 1
    if source != data:
        copy_bytes(data, source, 4 * size)


@Kernel
def _transform(data: int, rows: int, size: int, p: int, roots: int, quotients: int, inverse: int) -> None:
    short = min(size, _BLOCK)
    for row in range(data, data + 4 * size * rows, 4 * size):
        half = 0 if inverse else size >> 1
        while half >= short:
            _split_in_place(row, size, half, p, roots, quotients, inverse)
            half >>= 1
        for block in range(size // short):
            _pease(row + 4 * short * block, short, block, p, roots, quotients, inverse)
        half = short if inverse else size
        while half < size:
            _split_in_place(row, size, half, p, roots, quotients, inverse)
            half <<= 1
