"""Steps on runs of elements, which all the kernels over fields are made of."""

from __future__ import annotations

from typing import Any

import numpy as np

from .binary import multiplier, scale
from .jit import by_kind, helper
from .scalar import BINARY, Tables, add, elements, item_bytes, mul
from .simd import VECTOR, clear_bytes, load_bytes, stack_buffer, store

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
    """The factor 1 reads no table, which lets a byte hold eight elements of GF(2)."""
    whole, x, y = count * item_bytes(F) & -VECTOR, elements(F, a), elements(F, b)
    if factor == 1:
        for at in range(0, whole, VECTOR):
            store(a + at, load_bytes(a + at) ^ load_bytes(b + at))
        for i in range(whole // item_bytes(F), count):
            x[i] ^= y[i]
    elif factor:
        if whole:
            by = multiplier(F, factor, stack_buffer(128))
            for at in range(0, whole, VECTOR):
                store(a + at, load_bytes(a + at) ^ scale(F, load_bytes(b + at), by))
        for i in range(whole // item_bytes(F), count):
            x[i] ^= mul(F, np.int64(y[i]), factor)


@by_kind
def shear(kind: Any) -> Any:
    """Adds `factor` times the `count` elements at the address b to those at a."""
    return _shear_binary if kind.family == BINARY else _shear_scalars


@by_kind
def whole_vectors(kind: Any) -> Any:
    """A count rounded up to where `shear` is fastest, for runs with a vector of room after them."""
    unit = VECTOR // np.dtype(kind.element).itemsize if kind.family == BINARY else 1
    return lambda F, count: count if 8 * count < unit else (count + unit - 1) & -unit


@helper
def _butterflies(F: Tables, is_inverse: bool, a: int, b: int, count: int, factor: int) -> None:
    whole = count * item_bytes(F) & -VECTOR
    if whole:
        by = multiplier(F, factor, stack_buffer(128))
        for at in range(0, whole if is_inverse else 0, VECTOR):
            u = load_bytes(a + at)
            v = load_bytes(b + at) ^ u
            store(b + at, v)
            store(a + at, u ^ scale(F, v, by))
        for at in range(0, 0 if is_inverse else whole, VECTOR):
            v = load_bytes(b + at)
            u = load_bytes(a + at) ^ scale(F, v, by)
            store(a + at, u)
            store(b + at, u ^ v)
    x, y = elements(F, a), elements(F, b)
    for i in range(whole // item_bytes(F), count):
        low, high = np.int64(x[i]), np.int64(y[i])
        high ^= low if is_inverse else 0
        low ^= mul(F, high, factor)
        x[i], y[i] = low, high if is_inverse else high ^ low


@helper
def _two_levels(F: Tables, is_inverse: bool, runs: Any, size: int, factors: Any) -> None:
    a, b, c, d = runs
    by = multiplier(F, factors[0], stack_buffer(128))
    by_low, by_high = multiplier(F, factors[1], stack_buffer(128)), multiplier(F, factors[2], stack_buffer(128))
    for at in range(0, size if is_inverse else 0, VECTOR):
        w, y = load_bytes(a + at), load_bytes(c + at)
        x, z = load_bytes(b + at) ^ w, load_bytes(d + at) ^ y
        w ^= scale(F, x, by_low)
        y, z = y ^ scale(F, z, by_high) ^ w, z ^ x
        store(a + at, w ^ scale(F, y, by))
        store(b + at, x ^ scale(F, z, by))
        store(c + at, y)
        store(d + at, z)
    for at in range(0, 0 if is_inverse else size, VECTOR):
        y, z = load_bytes(c + at), load_bytes(d + at)
        w, x = load_bytes(a + at) ^ scale(F, y, by), load_bytes(b + at) ^ scale(F, z, by)
        y, z = y ^ w, z ^ x
        w, y = w ^ scale(F, x, by_low), y ^ scale(F, z, by_high)
        store(a + at, w)
        store(b + at, x ^ w)
        store(c + at, y)
        store(d + at, z ^ y)


@by_kind
def two_levels(kind: Any) -> Any:
    """
    On four runs of whole vectors, the butterflies (a, c) and (b, d) and then (a, b) and (c, d), or their inverses.

    Stores are what limits a butterfly, and this halves them.
    """
    if kind.family == BINARY:
        return lambda F, is_inverse, runs, size, factors: _two_levels(F, is_inverse, runs, size, factors)
    return lambda F, is_inverse, runs, size, factors: None


def _step_binary(F: Tables, kind: int, a: int, b: int, count: int, factor: int) -> None:
    if kind == BUTTERFLY or kind == UNBUTTERFLY:  # noqa: SIM109 (numba would build the tuple)
        _butterflies(F, kind == UNBUTTERFLY, a, b, count, factor)
    elif kind == SCALE and factor == 0:
        clear_bytes(a, count * item_bytes(F))
    else:
        shear(F, a, b, count, factor ^ 1 if kind == SCALE else factor)


@by_kind
def step(kind: Any) -> Any:
    """One of the four steps. To scale a by c, it adds (c - 1) * a."""
    if kind.family == BINARY:
        return _step_binary
    return lambda F, kind, a, b, count, factor: shear(
        F, a, b, count, add(F, factor, F.p - 1) if kind == SCALE else factor
    )
