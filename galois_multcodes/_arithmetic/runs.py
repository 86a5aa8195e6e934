"""Steps on runs of elements, which all the kernels over fields are made of."""

from __future__ import annotations

from typing import Any

import numpy as np
from numba import types
from numba.extending import intrinsic

from .binary import join_bytes, multiplier, part_bytes, scale
from .machine.codegen import INT64, instruction
from .machine.jit import by_kind, inline
from .machine.pointers import Pointer
from .machine.simd import VECTOR, load_bytes, opaque, stack_buffer, store
from .scalar import BINARY, Tables, add, elements, item_bytes, mul

# The steps, on two runs a and b and a factor c. The butterflies are for characteristic 2.
SHEAR = 0  # a += c * b
BUTTERFLY = 1  # a += c * b, then b += a
UNBUTTERFLY = 2  # b += a, then a += c * b
SCALE = 3  # a *= c, where b is a


def _shear_scalars(F: Tables, a: int, b: int, count: int, factor: int) -> None:
    x, y = elements(F, a), elements(F, b)
    for i in range(count):
        x[i] = add(F, np.int64(x[i]), mul(F, np.int64(y[i]), factor))


def _shear_binary(F: Tables, a: int, b: int, count: int, factor: int) -> None:
    _step(F, SHEAR, a, b, count, factor, False)


@intrinsic
def _address(_: Any, start: Any) -> Any:  # LEGACY
    if isinstance(start, Pointer):
        return instruction(types.int64(start), lambda builder, start: builder.ptrtoint(start, INT64))
    return instruction(types.int64(types.int64), lambda builder, start: start)


@inline
def shear(F: Tables, a: Any, b: Any, count: int, factor: int) -> None:
    _shear(F, _address(a), _address(b), count, factor)


@by_kind
def _shear(kind: Any) -> Any:
    """Adds `factor` times the `count` elements at the address b to those at a."""
    return _shear_binary if kind.family == BINARY else _shear_scalars


@inline
def dot(F: Tables, a: Any, b: Any, count: int, stride: int) -> Any:
    """The sum of `a[i] * b[i * stride]`."""
    total = 0
    for i in range(count):
        total = add(F, total, mul(F, a[i], b[i * stride]))
    return total


@by_kind
def whole_vectors(kind: Any) -> Any:
    """A count rounded up to where `shear` is fastest, for runs with a vector of room after them."""
    unit = VECTOR // np.dtype(kind.element).itemsize if kind.family == BINARY else 1
    return lambda F, count: count if 8 * count < unit else (count + unit - 1) & -unit


@by_kind
def part_rows(kind: Any) -> Any:
    """Parts or joins the bytes of whole vectors in place, where `scale` wants that."""

    def convert(F: Tables, start: int, size: int, parts: bool) -> None:
        for at in range(start, start + size, opaque(VECTOR)):
            store(at, part_bytes(load_bytes(at)) if parts else join_bytes(load_bytes(at)))

    return convert if (kind.family, kind.element) == (BINARY, np.uint16) else lambda F, start, size, parts: None


@inline
def _times(F: Tables, vector: Any, by: Any, is_parted: bool) -> Any:
    return scale(F, vector, by) if is_parted or item_bytes(F) != 2 else join_bytes(scale(F, part_bytes(vector), by))


@inline
def _vectors(F: Tables, kind: int, a: int, b: int, size: int, factor: int, is_parted: bool) -> None:
    end, stride = a + size, opaque(VECTOR)
    if factor == 1 and kind == SHEAR:
        while a < end:
            store(a, load_bytes(a) ^ load_bytes(b))
            a, b = a + stride, b + stride
        return
    by = multiplier(F, factor, stack_buffer(128))
    while kind == SHEAR and a < end:
        store(a, load_bytes(a) ^ _times(F, load_bytes(b), by, is_parted))
        a, b = a + stride, b + stride
    while kind == BUTTERFLY and a < end:
        v = load_bytes(b)
        u = load_bytes(a) ^ _times(F, v, by, is_parted)
        store(a, u)
        store(b, u ^ v)
        a, b = a + stride, b + stride
    while kind == UNBUTTERFLY and a < end:
        u = load_bytes(a)
        v = load_bytes(b) ^ u
        store(b, v)
        store(a, u ^ _times(F, v, by, is_parted))
        a, b = a + stride, b + stride
    while a < end:
        store(a, _times(F, load_bytes(a), by, is_parted))
        a += stride


def _step_binary(F: Tables, kind: int, a: int, b: int, count: int, factor: int, is_parted: bool) -> None:
    whole, x, y = count * item_bytes(F) & -VECTOR, elements(F, a), elements(F, b)
    if whole:
        _vectors(F, kind, a, b, whole, factor, is_parted)
    i = whole // item_bytes(F)
    while i < count:
        low, high = np.int64(x[i]), np.int64(y[i])
        high ^= low if kind == UNBUTTERFLY else 0
        low = (0 if kind == SCALE else low) ^ (high * factor if factor < 2 else mul(F, high, factor))
        y[i] = high ^ low if kind == BUTTERFLY else high
        x[i] = low
        i += opaque(1)


_step = inline(_step_binary)


@by_kind
def step(kind: Any) -> Any:
    """One of the four steps. The factors 0 and 1 read no table, which lets a byte hold eight elements of GF(2)."""
    if kind.family == BINARY:
        return _step_binary
    return lambda F, kind, a, b, count, factor, is_parted: shear(
        F, a, b, count, add(F, factor, F.p - 1) if kind == SCALE else factor
    )


def _two_levels(F: Tables, is_inverse: bool, runs: Any, size: int, factors: Any) -> None:
    (a, b, c, d), at, stride = runs, 0, opaque(VECTOR)
    by = multiplier(F, factors[0], stack_buffer(128))
    by_low, by_high = multiplier(F, factors[1], stack_buffer(128)), multiplier(F, factors[2], stack_buffer(128))
    while is_inverse and at < size:
        w, y = load_bytes(a + at), load_bytes(c + at)
        x, z = load_bytes(b + at) ^ w, load_bytes(d + at) ^ y
        w ^= scale(F, x, by_low)
        y, z = y ^ scale(F, z, by_high) ^ w, z ^ x
        store(a + at, w ^ scale(F, y, by))
        store(b + at, x ^ scale(F, z, by))
        store(c + at, y)
        store(d + at, z)
        at += stride
    while at < size:
        y, z = load_bytes(c + at), load_bytes(d + at)
        w, x = load_bytes(a + at) ^ scale(F, y, by), load_bytes(b + at) ^ scale(F, z, by)
        y, z = y ^ w, z ^ x
        w, y = w ^ scale(F, x, by_low), y ^ scale(F, z, by_high)
        store(a + at, w)
        store(b + at, x ^ w)
        store(c + at, y)
        store(d + at, z ^ y)
        at += stride


@by_kind
def two_levels(kind: Any) -> Any:
    """
    On four runs of whole, parted vectors, the butterflies (a, c) and (b, d) and then (a, b) and (c, d), or their
    inverses.

    Stores are what limits a butterfly, and this halves them.
    """
    return _two_levels if kind.family == BINARY else lambda F, is_inverse, runs, size, factors: None
