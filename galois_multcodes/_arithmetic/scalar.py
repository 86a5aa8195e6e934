"""
Arithmetic on single elements, for kernels.

A field reaches a kernel as a `Tables` of plain integers. Its class is the field's *kind*, and a kernel is compiled once
for each kind that it meets. Elements are galois's integers: the base-p digits are the coefficients.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from .machine.jit import Kernel, by_kind, helper, inline
from .machine.simd import pointer


class Tables(NamedTuple):
    """The field GF(q), q = p^t. Addresses are 0 where there is no such table."""

    p: int
    t: int
    q: int
    modulus: int  # The irreducible polynomial without its leading term.
    log: int = 0  # log[0] is 2(q - 1), which sends every product with 0 into the zeros that end exp.
    exp: int = 0
    multipliers: int = 0  # See binary.py.
    # An odd extension field adds without a branch. `spread` writes each half of an element's digits in base 2p - 1,
    # where a sum carries nothing, and `fold` takes such a sum back.
    spread: int = 0
    fold: int = 0
    half: int = 0  # The place value of the upper half.


KernelField = Tables


def _kind(family: str, element: Any, is_tiny: bool) -> type[Tables]:
    """numba's cache finds a class by its module and name."""
    name = f"{family}{np.dtype(element).itemsize * 8 - is_tiny}"
    members = {"family": family, "element": element, "is_tiny": is_tiny, "__module__": __name__}
    globals()[name] = type(name, (Tables,), members)
    return globals()[name]


# Characteristic 2, primes below 2^31, odd extensions with tables, and the rest of up to 2^32 elements. An odd field is
# *tiny* if its elements fit a byte and its digits a signed one.
BINARY, PRIME, ODD, OTHER = "binary", "prime", "odd", "other"
KINDS = {
    (family, np.dtype(element), is_tiny): _kind(family, element, is_tiny)
    for family in (BINARY, PRIME, ODD, OTHER)
    for element, is_tiny in ((np.uint8, True), (np.uint8, False), (np.uint16, False), (np.uint32, False))
}


@by_kind
def elements(kind: Any) -> Any:
    """A pointer to the field's elements."""
    element = kind.element
    return lambda F, address: pointer(address, element)


@by_kind
def item_bytes(kind: Any) -> Any:
    size = np.dtype(kind.element).itemsize
    return lambda F: size


@helper
def _add_digits(p: int, a: Any, factor: Any, b: Any) -> Any:
    """a + factor * b, digit by digit."""
    result, place = 0, 1
    while a or b:
        result += (a % p + factor * (b % p)) % p * place
        a, b, place = a // p, b // p, place * p
    return result


def _mul_by_logs(F: Tables, a: int, b: int) -> Any:
    log = pointer(F.log, np.int32)
    return np.int64(elements(F, F.exp)[log[a] + log[b]])


def _mul_prime(F: Tables, a: int, b: int) -> Any:
    """The quotient is rounded from doubles, so the remainder is within p / 2 of 0. Loops over this are vectorised."""
    quotient = np.int32(np.float64(np.int32(a)) * (np.float64(np.int32(b)) * (1.0 / F.p)) + 0.5)
    rest = np.int32(np.int32(a) * np.int32(b) - quotient * np.int32(F.p))
    return np.int64(min(np.uint32(rest), np.uint32(rest + F.p)))


def _mul_wide_binary(F: Tables, a: int, b: int) -> Any:
    result: Any
    if F.log:
        log = pointer(F.log, np.int32)
        return np.int64(elements(F, F.exp)[log[a] + log[b]])
    x, result = np.int64(a), 0
    for bit in range(F.t):
        result ^= x & -(np.int64(b) >> bit & 1)
        x = (x << 1) ^ ((F.q | F.modulus) & -(x >> F.t - 1))
    return result


def _mul_other(F: Tables, a: Any, b: Any) -> Any:
    if F.t == 1:
        return np.int64(np.uint64(a) * np.uint64(b) % np.uint64(F.p))
    x, y, result = np.int64(a), np.int64(b), 0
    while y:
        result = _add_digits(F.p, result, y % F.p, x)
        x, y = x * F.p, y // F.p
        if x >= F.q:
            x = _add_digits(F.p, x % F.q, F.p - x // F.q, F.modulus)
    return result


@by_kind
def mul(kind: Any) -> Any:
    binary = _mul_wide_binary if kind.element is np.uint32 else _mul_by_logs
    return {BINARY: binary, PRIME: _mul_prime, ODD: _mul_by_logs, OTHER: _mul_other}[kind.family]


def _add_by_tables(F: Tables, a: int, b: int) -> Any:
    spread, fold = pointer(F.spread, np.int64), pointer(F.fold, np.int32)
    total = spread[a] + spread[b]
    return fold[total & 0xFFFFFFFF] + fold[total >> 32] * F.half


@by_kind
def add(kind: Any) -> Any:
    return {
        BINARY: lambda F, a, b: np.int64(a) ^ np.int64(b),
        PRIME: lambda F, a, b: np.int64(min(np.uint32(a + b), np.uint32(np.int64(a + b) - F.p))),
        ODD: _add_by_tables,
        OTHER: lambda F, a, b: _add_digits(F.p, np.int64(a), 1, np.int64(b)),
    }[kind.family]


@by_kind
def neg(kind: Any) -> Any:
    if kind.family == PRIME:
        return lambda F, a: F.p - np.int64(a) if a else 0
    return (lambda F, a: np.int64(a)) if kind.family == BINARY else (lambda F, a: mul(F, np.int64(a), F.p - 1))


@inline
def sub(F: Tables, a: int, b: int) -> Any:
    return add(F, a, neg(F, b))


@helper
def inv(F: Tables, a: int) -> Any:
    """The reciprocal of a non-zero element."""
    if F.log:
        return np.int64(elements(F, F.exp)[F.q - 1 - pointer(F.log, np.int32)[a]])
    result, exponent = 1, F.q - 2
    while exponent:
        if exponent & 1:
            result = mul(F, result, a)
        a, exponent = mul(F, a, a), exponent >> 1
    return result


@inline
def at(F: Tables, address: int, index: int) -> Any:
    return np.int64(elements(F, address)[index])


ADD, SUBTRACT, MULTIPLY = range(3)


@Kernel
def elementwise(F: Tables, operation: int, first: int, second: int, result: int, count: int) -> None:
    a, b, c = elements(F, first), elements(F, second), elements(F, result)
    if operation == ADD:
        for i in range(count):
            c[i] = add(F, np.int64(a[i]), np.int64(b[i]))
    elif operation == SUBTRACT:
        for i in range(count):
            c[i] = add(F, np.int64(a[i]), neg(F, np.int64(b[i])))
    else:
        for i in range(count):
            c[i] = mul(F, np.int64(a[i]), np.int64(b[i]))
