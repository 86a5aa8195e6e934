"""Steps on runs of elements, which all the kernels over fields are made of."""

from __future__ import annotations

from typing import Any

import numpy as np

from .binary import multiplier, scale
from .jit import by_kind, helper
from .scalar import BINARY, Tables, add, elements, item_bytes, mul
from .simd import VECTOR, load_bytes, stack_buffer, store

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


def _step_binary(F: Tables, kind: int, a: int, b: int, count: int, factor: int) -> None:
    if kind == BUTTERFLY or kind == UNBUTTERFLY:  # noqa: SIM109 (numba would build the tuple)
        _butterflies(F, kind == UNBUTTERFLY, a, b, count, factor)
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
