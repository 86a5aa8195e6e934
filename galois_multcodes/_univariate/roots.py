"""Roots: in the field of a polynomial in Y, and among the power series in X of a polynomial in both."""

from __future__ import annotations

import random

import numpy as np

from .._arithmetic.field import Arithmetic
from .._arithmetic.machine.jit import Kernel
from .._arithmetic.machine.pointers import Elements
from .._arithmetic.runs import shear
from .._arithmetic.scalar import KernelField, inv, mul, neg
from .._base import Array, any_along, nonzero, pad
from .products import divide, multiply, reciprocal, shift_down, trim

_LARGEST_SEARCH = 1 << 20  # Up to this order of the field, trying every element beats splitting at random.
_LONGEST_LIFT = 30_000_000  # Beyond so many nanoseconds for one root, Newton's method beats going term by term.


def roots(field: Arithmetic, f: Array) -> Array:
    """The distinct roots of a non-zero polynomial. A small field is searched, and a large one split at random."""
    f = trim(f)
    if len(f) <= 2:
        return field.negative(field.multiply(f[:-1], field.reciprocal(f[-1:])))
    if field.q > _LARGEST_SEARCH:
        return _roots_by_splitting(field, f)
    elements = field.first_elements(field.q)
    values = f[-1]
    for coefficient in f[-2::-1]:
        values = field.add(field.multiply(values, elements), coefficient)
    return elements[~nonzero(values)]


def _roots_by_splitting(field: Arithmetic, f: Array) -> Array:
    """Cantor and Zassenhaus's method, on the product of the distinct linear factors."""
    y = field.identity(1, len(f) - 1, 1)[0]
    parts = [_gcd(field, f, field.subtract(_Residues(field, f).power(y, field.q), y))]
    source = random.Random(0)
    found = []
    while parts:
        part = parts.pop()
        if len(part) <= 2:
            found.append(roots(field, part))
            continue
        residue = field.array([source.randrange(field.q) for _ in range(len(part) - 1)])
        factor = _gcd(field, part, _Residues(field, part).splitter(residue))
        parts += [factor, divide(field, part, factor)[0]]
    return np.concatenate(found)


class _Residues:
    """Arithmetic modulo a short polynomial. A residue has as many coefficients as its degree."""

    def __init__(self, field: Arithmetic, modulus: Array) -> None:
        self._field = field
        self._degree = len(modulus) - 1
        _, self._powers_of_y = divide(field, field.identity(2 * self._degree - 1), modulus)

    def multiply(self, a: Array, b: Array) -> Array:
        return self._field.matmul(multiply(self._field, a, b)[None], self._powers_of_y)[0]

    def power(self, base: Array, exponent: int) -> Array:
        result = base
        for bit in f"{exponent:b}"[1:]:
            result = self.multiply(result, result)
            if bit == "1":
                result = self.multiply(result, base)
        return result

    def splitter(self, residue: Array) -> Array:
        """What vanishes at about half the roots, for a random residue: its trace, or its quadratic character plus 1."""
        field = self._field
        if field.p > 2:
            return field.add(self.power(residue, field.q // 2), field.identity(1, self._degree)[0])
        trace = residue
        for _ in range(field.t - 1):
            residue = self.multiply(residue, residue)
            trace = field.add(trace, residue)
        return trace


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
    binomials = np.stack([field.binomials(exponents, i) for i in range(len(Q))])
    gaps = np.maximum(exponents - exponents[:, None], 0)
    found = [field.zeros(0, count)]
    stack = [(Q, field.zeros(0))]  # The terms of a root so far, and the polynomial of which the rest is a root.
    while stack:
        Q, terms = stack.pop()
        valuation = np.argmax(any_along(Q, axis=0))
        Q = trim(Q[:, valuation:])
        to_lift = []
        starts = []
        for root in roots(field, Q[:, 0])[:, None]:
            moved = field.matmul(field.multiply(binomials, field.power(root, gaps)), Q)  # Q(X, Y + root)
            longer = np.concatenate([terms, root])
            is_simple = nonzero(moved[1, :1])[0]
            if is_simple or len(longer) == count:
                to_lift.append(moved)
                starts.append(longer)
            else:
                stretched = shift_down(moved, -exponents, moved.shape[1] + len(Q))  # With X Y in place of Y.
                stack.append((stretched, longer))
        if to_lift:
            ends = _lift(field, np.stack(to_lift), count - len(terms))[:, 1:]
            found.append(np.hstack([np.stack(starts), ends]))
    return np.concatenate(found)


def _lift(field: Arithmetic, polynomials: Array, count: int) -> Array:
    """For each polynomial, the first terms of the root that starts from its simple root 0."""
    polynomials = pad(polynomials, count)
    rows = polynomials.shape[1]
    is_short = (rows * count) ** 2 * field.costs.run <= _LONGEST_LIFT
    if not (is_short and _lift_by_terms.should_run(field, polynomials.size * rows, 2 * rows * count.bit_length())):
        return _lift_by_newton(field, polynomials, count)
    found = field.zeros(len(polynomials), count)
    for Q, root in zip(polynomials, found, strict=True):
        _lift_by_terms(field, Q, rows, count, root)
    return found


def _lift_by_newton(field: Arithmetic, Q: Array, count: int) -> Array:
    rows = Q.shape[1]
    exponents = field.binomials(np.arange(rows), 1)
    derivative = np.roll(field.multiply(Q, exponents[:, None]), -1, axis=1)
    both = np.stack([Q, derivative])
    root = field.zeros(len(Q), 1)
    inverse_slope = reciprocal(field, Q[:, 1], 1)
    while (done := root.shape[1]) < count:
        length = min(2 * done, count)
        sums = both[:, :, -1, :length]
        for row in range(rows - 2, -1, -1):  # Horner's rule.
            sums = field.add(multiply(field, sums, root, 0, length), both[:, :, row, :length])
        value, slope = sums
        inverse_slope = reciprocal(field, slope, done, inverse_slope)
        correction = multiply(field, value[:, done:], inverse_slope, 0, length - done)
        root = np.hstack([root, field.negative(correction)])
    return root


@Kernel
def _lift_by_terms(F: KernelField, Q: Elements, rows: int, count: int, root: Elements) -> None:
    """Quadratic, but one call. Each term c X^i of the root moves Y by as much, and cancels term i of row 0."""
    if count == 1:  # The root need not be simple then.
        return
    factor = neg(F, inv(F, Q[count]))
    for i in range(1, count):
        term = mul(F, Q[i], factor)
        root[i] = term
        for lowest in range(rows - 1):
            for row in range(rows - 2, lowest - 1, -1):
                shear(F, Q + (row * count + i), Q + (row + 1) * count, count - i, term)
