"""Fields built without galois, and their arithmetic by the definition on Python's integers."""

import functools
import random

import galois
import numpy as np

from galois_multcodes._arithmetic.kinds.choice import build, logarithms_of

GOLDILOCKS = 2**64 - 2**32 + 1
BLS12_381 = 0x73EDA753299D7D483339D80809A1D80553BDA402FFFE5BFEFFFFFFFF00000001
_MODULI = {(2, 63): 3, (2, 64): 27, (2, 128): 135}  # The lower terms of well-known irreducible polynomials.


@functools.cache
def field_of(p, t=1):
    if t == 1:
        generator = galois.primitive_root(p) if 2 < p < 2**17 else 1
        return build(p, 1, 0, generator, logarithms_of(p, 1, 0, generator) if p < 2**17 else None)
    if t == 2 and p > 2**20:
        modulus = p - next(g for g in range(2, 99) if pow(g, p // 2, p) != 1)  # x^2 minus a non-square.
    else:
        modulus = _MODULI.get((p, t)) or conway_terms(p, t)
    return build(p, t, modulus, p, logarithms_of(p, t, modulus, p) if p**t <= 2**18 else None)


def conway_terms(p, t):
    degrees, coefficients = galois._databases.ConwayPolyDatabase().fetch(p, t)
    return sum(c * p**e for e, c in zip(degrees, coefficients, strict=True)) - p**t


def _digits(field, a):
    return [a // field.p**i % field.p for i in range(field.t)]


def _number(field, digits):
    return sum(digit % field.p * field.p**i for i, digit in enumerate(digits))


def add(field, a, b, sign=1):
    if field.p == 2:
        return a ^ b
    return _number(field, [x + sign * y for x, y in zip(_digits(field, a), _digits(field, b), strict=True)])


def multiply(field, a, b):
    if field.t == 1:
        return a * b % field.p
    total, a, modulus = [0] * field.t, _digits(field, a), _digits(field, field.modulus)
    for digit in reversed(_digits(field, b)):
        total = [(x + digit * y - total[-1] * m) % field.p for x, y, m in zip([0, *total], a, modulus, strict=False)]
    return _number(field, total)


def uniform(field, *shape, seed=0):
    if field.q < 2**63:
        return field.random(np.random.default_rng(seed), *shape)
    source = random.Random(seed)
    return field.array([source.randrange(field.q) for _ in range(np.prod(shape))]).reshape(shape)


def listed(field, array):
    return field.integers(array).tolist()
