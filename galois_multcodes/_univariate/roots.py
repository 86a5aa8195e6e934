"""Roots: in the field of a polynomial in Y, and among the power series in X of a polynomial in both."""

from __future__ import annotations

import random

import numpy as np

from .._arithmetic.field import Arithmetic
from .._arithmetic.machine.jit import Kernel
from .._arithmetic.runs import shear
from .._arithmetic.scalar import Tables, at, elements, inv, item_bytes, mul, neg
from .._base import Array, any_along, pad
from .._threads import GRAIN
from .products import divide, multiply, reciprocal, shift_down, trim

_LARGEST_SEARCH = 2**20


def roots(field: Arithmetic, f: Array) -> Array:
    """The distinct roots of a non-zero polynomial. A small field is searched, and a large one split at random."""
    f = trim(f)
    if len(f) <= 2:
        return field.negative(field.multiply(f[:-1], field.reciprocal(f[-1])))
    if field.q <= _LARGEST_SEARCH:
        elements, values = np.arange(field.q, dtype=field.dtype), f[-1]
        for coefficient in f[-2::-1]:
            values = field.add(field.multiply(values, elements), coefficient)
        return elements[values == 0]
    y, source = np.eye(1, len(f) - 1, 1, dtype=field.dtype)[0], random.Random(0)
    parts, found = [_gcd(field, f, field.subtract(_power(field, y, field.q, f), y))], []
    while (
        parts
    ):  # Cantor and Zassenhaus: a random element's trace or quadratic character is the same at half the roots.
        f = parts.pop()
        if len(f) <= 2:
            found.append(roots(field, f))
            continue
        term = test = field.array([source.randrange(field.q) for _ in f[1:]])
        for _ in range(field.t - 1 if field.p == 2 else 0):
            term = _power(field, term, 2, f)
            test = field.add(test, term)
        if field.p > 2:
            test = field.add(_power(field, term, field.q // 2, f), np.eye(1, len(term), dtype=field.dtype)[0])
        factor = _gcd(field, f, test)
        parts += [factor, divide(field, f, factor)[0]]
    return np.concatenate(found)


def _power(field: Arithmetic, base: Array, exponent: int, modulus: Array) -> Array:
    reduction = divide(field, np.eye(2 * len(base) - 1, dtype=field.dtype), modulus)[1]
    result = base
    for bit in f"{exponent:b}"[1:]:
        for other in [result, base][: 1 + int(bit)]:
            result = field.matmul(multiply(field, result, other)[None], reduction)[0]
    return result


def _gcd(field: Arithmetic, a: Array, b: Array) -> Array:
    while any_along(b):
        b = trim(b)
        a, b = b, divide(field, a, b)[1]
    return a


def series_roots(field: Arithmetic, Q: Array, count: int) -> Array:
    """
    Takes a polynomial with a row for each power of Y. Returns rows of `count` terms, among which are all its roots.

    Terms are found one by one, as Roth and Ruckenstein do, until a root is simple. Newton's method then finds the rest.
    """
    Q = trim(Q.T).T
    exponents = np.arange(len(Q))
    binomials = np.array([field.binomials(exponents, i) for i in exponents.tolist()])
    found, stack = [field.zeros(0, count)], [(Q, field.zeros(0))]
    while stack:
        Q, start = stack.pop()
        Q = trim(Q[:, np.argmax(any_along(Q, axis=0)) :])
        simple, starts = [], []
        for root in roots(field, Q[:, 0]):
            shifts = field.power(root, np.maximum(exponents - exponents[:, None], 0))
            moved, longer = field.matmul(field.multiply(binomials, shifts), Q), np.append(start, field.array([root]))
            if len(longer) == count or moved[1, 0]:
                simple.append(moved)
                starts.append(longer)
            else:
                stack.append((shift_down(moved, -exponents, moved.shape[1] + len(Q)), longer))
        if simple:
            found.append(np.hstack([np.array(starts), _lift(field, np.array(simple), count - len(start))[:, 1:]]))
    return np.concatenate(found)


def _lift(field: Arithmetic, Q: Array, count: int) -> Array:
    """For each polynomial, the root that starts from its simple root 0."""
    root, Q, rows = field.zeros(len(Q), 1), pad(Q, count), Q.shape[1]
    if (rows * count) ** 2 <= GRAIN * field.speed and _lift_by_terms.pays(field, 1e-4 * rows * count.bit_length()):
        root = field.zeros(len(Q), count)
        for one, terms in zip(Q, root, strict=True):
            _lift_by_terms(field, one, rows, count, terms)
        return root
    slopes = field.multiply(Q, field.array(np.arange(Q.shape[1]) % min(field.p, Q.shape[1]))[:, None])
    both = np.stack([Q, np.roll(slopes, -1, axis=1)])
    inverse = reciprocal(field, Q[:, 1], 1)
    while (done := root.shape[1]) < count:
        length = min(2 * done, count)
        values = both[:, :, -1, :length]
        for row in range(Q.shape[1] - 2, -1, -1):
            values = field.add(multiply(field, values, root, 0, length), both[:, :, row, :length])
        inverse = reciprocal(field, values[1], done, inverse)
        root = np.hstack([root, field.negative(multiply(field, values[0, :, done:], inverse, 0, length - done))])
    return root


@Kernel
def _lift_by_terms(F: Tables, Q: int, rows: int, count: int, root: int) -> None:
    """Quadratic, but one call. Each term c X^i of the root moves Y by as much, and cancels term i of row 0."""
    item = item_bytes(F)
    for i in range(1, count):
        term = neg(F, mul(F, at(F, Q, i), inv(F, at(F, Q, count))))
        elements(F, root)[i] = term
        for low in range(rows - 1):
            for row in range(rows - 2, low - 1, -1):
                shear(F, Q + (row * count + i) * item, Q + (row + 1) * count * item, count - i, term)
