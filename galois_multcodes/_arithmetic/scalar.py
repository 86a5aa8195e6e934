"""
Arithmetic on single elements, for kernels.

A field reaches a kernel as a `Tables` of plain integers, so one compilation serves every field of up to 2^32 elements.
Larger fields run this same source uncompiled, on Python integers. Elements are galois's integers: the base-p digits
are the coefficients.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numba.extending import overload

from .._base import Array
from .jit import helper, inline, kernel
from .simd import pointer


class Tables(NamedTuple):
    """The field GF(q), q = p^t. Addresses are 0 where there is no such table."""

    p: int
    t: int
    q: int
    modulus: int  # The irreducible polynomial without its leading term.
    log: int = 0  # log[0] is 2(q - 1), which sends every product with 0 into the zeros that end exp.
    exp: int = 0
    zech: int = 0  # zech[i] is log(1 + exp[i]), for odd extension fields.
    itemsize: int = 0  # The bytes of an element in an array.
    lanes: int = 0  # Which vector kernels apply: see tiles.py.
    multipliers: int = 0  # What those kernels need to know of each element.


def _multiply_modulo(a: int, b: int, p: int) -> int:
    return a * b % p


@overload(_multiply_modulo)
def _multiply_modulo_compiled(a, b, p):  # type: ignore[no-untyped-def]  # numba wants it to match the lambda.
    return lambda a, b, p: np.int64(np.uint64(a) * np.uint64(b) % np.uint64(p))


@helper
def _add_digits(p: int, a: int, factor: int, b: int) -> int:
    """a + factor * b, digit by digit."""
    result, place = 0, 1
    while a or b:
        result += (a % p + factor * (b % p)) % p * place
        a, b, place = a // p, b // p, place * p
    return result


@helper
def _multiply_slowly(p: int, q: int, modulus: int, a: int, b: int) -> int:
    if p == q:
        return _multiply_modulo(a, b, p)
    result = 0
    while b and p == 2:
        result ^= a * (b & 1)
        a, b = a << 1, b >> 1
        if a >= q:
            a ^= q | modulus
    while b:
        result = _add_digits(p, result, b % p, a)
        a, b = a * p, b // p
        if a >= q:
            a = _add_digits(p, a % q, p - a // q, modulus)
    return result


@inline
def mul(F: Tables, a: int, b: int) -> int:
    if F.log:
        log = pointer(F.log, np.int32)
        return int(pointer(F.exp, np.int32)[log[a] + log[b]])
    return _multiply_slowly(F.p, F.q, F.modulus, a, b)


@inline
def add(F: Tables, a: int, b: int) -> int:
    if F.p == 2:
        return a ^ b
    if F.t == 1:
        return a + b - F.p if a + b >= F.p else a + b
    if a == 0 or b == 0:
        return a + b
    if F.zech:
        log = pointer(F.log, np.int32)
        low, high = min(log[a], log[b]), max(log[a], log[b])
        return int(pointer(F.exp, np.int32)[low + pointer(F.zech, np.int32)[high - low]])
    return _add_digits(F.p, a, 1, b)


@helper
def neg(F: Tables, a: int) -> int:
    if F.p == 2 or a == 0:
        return a
    return F.p - a if F.t == 1 else mul(F, a, F.p - 1)


@inline
def sub(F: Tables, a: int, b: int) -> int:
    return add(F, a, neg(F, b))


@helper
def power(F: Tables, a: int, exponent: int) -> int:
    result = 1
    while exponent:
        if exponent & 1:
            result = mul(F, result, a)
        a, exponent = mul(F, a, a), exponent >> 1
    return result


@helper
def inv(F: Tables, a: int) -> int:
    """The reciprocal of a non-zero element."""
    if F.log:
        return int(pointer(F.exp, np.int32)[F.q - 1 - pointer(F.log, np.int32)[a]])
    return power(F, a, F.q - 2)


@inline
def axpy(F: Tables, y: Array, y_start: int, factor: int, x: Array, x_start: int, count: int) -> None:
    """Adds `factor` times a run of x to a run of y."""
    y_start, x_start = max(y_start, 0), max(x_start, 0)  # Tells the compiler that no index counts from the end.
    if F.log and F.p == 2:
        log = pointer(F.log, np.int32)
        products = pointer(F.exp + 4 * log[factor], np.int32)
        for i in range(count if factor else 0):
            y[y_start + i] ^= products[log[x[x_start + i]]]
    else:
        for i in range(count if factor else 0):
            y[y_start + i] = add(F, y[y_start + i], mul(F, factor, x[x_start + i]))


@helper
def invert_all(F: Tables, values: Array, inverses: Array) -> None:
    """Inverts each value, and takes 0 to 0, with a single inversion."""
    product = 1
    for i in range(len(values)):
        inverses[i] = product
        if values[i]:
            product = mul(F, product, values[i])
    product = inv(F, product)
    for i in range(len(values) - 1, -1, -1):
        if values[i]:
            inverses[i] = mul(F, inverses[i], product)
            product = mul(F, product, values[i])
        else:
            inverses[i] = 0


ADD, SUBTRACT, MULTIPLY, POWER, SUMS, PRODUCTS, INVERT = range(7)


@kernel
def elementwise(F: Tables, operation: int, a: Any, b: Any) -> None:
    """Replaces a by the operation's result. SUMS, PRODUCTS (both running) and INVERT have b as their operand."""
    if operation == INVERT:
        invert_all(F, b, a)
        return
    for i in range(len(a)):
        if operation == ADD:
            a[i] = add(F, a[i], b[i])
        elif operation == SUBTRACT:
            a[i] = sub(F, a[i], b[i])
        elif operation == MULTIPLY:
            a[i] = mul(F, a[i], b[i])
        elif operation == POWER:
            a[i] = power(F, a[i], b[i])
        elif operation == SUMS:
            a[i] = add(F, a[i - 1] if i else 0, b[i])
        else:
            a[i] = mul(F, a[i - 1] if i else 1, b[i])
