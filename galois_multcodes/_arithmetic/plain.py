"""Field arithmetic in NumPy alone: the twin of the kernels, and the way of the fields that are too large for them."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from .._base import Array, digits, from_digits

if TYPE_CHECKING:
    from .field import Arithmetic


def seconds(field: Arithmetic, products: int) -> float:
    """About how long that many products and sums take here."""
    return 1e-8 * products * (1 if field.t == 1 or field.logs else field.t if field.p == 2 else field.t**2)


def _wide(field: Arithmetic, array: Any) -> Array:
    return np.asarray(array).astype(object if field.dtype == object else np.uint64)


def add(field: Arithmetic, a: Array, b: Array, sign: int = 1) -> Array:
    p, t = field.p, field.t
    if p == 2:
        return np.asarray(a ^ b, dtype=field.dtype)
    if t > 1:
        return np.asarray(from_digits((digits(a, p, t) + sign * digits(b, p, t)) % p, p), dtype=field.dtype)
    return np.asarray((_wide(field, a) + (_wide(field, b) if sign > 0 else p - _wide(field, b))) % p, dtype=field.dtype)


def multiply(field: Arithmetic, a: Array, b: Array) -> Array:
    p, t = field.p, field.t
    if t == 1:
        return np.asarray(_wide(field, a) * _wide(field, b) % p, dtype=field.dtype)
    if field.logs:
        log, exp = field.logs
        return np.asarray(exp[log[a] + log[b]])
    if p == 2:
        a, b = (np.asarray(x).astype(object if field.dtype == object else np.int64) for x in (a, b))
        total = a * 0 * b
        for bit in range(t):
            total ^= a * (b >> bit & 1)
            a = (a << 1) ^ (a >> t - 1) * (field.q | field.modulus)
        return np.asarray(total, dtype=field.dtype)
    dtype = np.int64 if p < 2**24 else object
    x, y, modulus = (digits(np.asarray(v, dtype=field.dtype), p, t).astype(dtype) for v in (a, b, field.modulus))
    total = np.zeros((*np.broadcast(a, b).shape, 2 * t - 1), dtype=dtype)
    for place in range(t):
        total[..., place : place + t] += x[..., place, None] * y
    for place in reversed(range(t - 1)):
        total[..., place : place + t] -= total[..., place + t, None] % p * modulus
    return np.asarray(from_digits(total[..., :t] % p, p), dtype=field.dtype)


def matmul(field: Arithmetic, a: Array, b: Array) -> Array:
    if field.t == 1 and field.dtype == object:
        return a @ b % field.p
    total = np.zeros((len(a), b.shape[1]), dtype=field.dtype)
    for column, row in zip(a.T[:, :, None], b, strict=True):
        total = add(field, total, column * row if field.q == 2 else multiply(field, column, row))
    return total
