"""
Errors and erasures in one variable, by Berlekamp and Massey's algorithm.

Let V vanish once at each node, and let y be the polynomial that has the word's derivatives. The syndromes are the
coefficients of 1/X, 1/X^2, ... in y / V^s, and the first `redundancy` of them vanish for a codeword. The partial
fractions of y / V^s at a node depend only on the entries there. So the syndromes are those of a fraction whose poles
are the wrong nodes, each of order at most s, and whose partial fractions give the errors.
"""

from __future__ import annotations

import galois
import numpy as np

from .._arithmetic.field import Arithmetic
from .._arithmetic.jit import helper, kernel
from .._arithmetic.scalar import Tables, add, axpy, inv, mul, neg, sub
from .._base import Array
from .._options import check_size
from .power_sums import power_sums, values_at_nodes


class UnivariateDecoder:
    """For polynomials of degree below `s * len(nodes) - redundancy`. Nodes of None stand for the whole field."""

    def __init__(self, field: Arithmetic, nodes: tuple[int, ...] | None, s: int, redundancy: int) -> None:
        check_size("The decoder's table of nodes", 8 * s * (field.q if nodes is None else len(nodes)))
        self._field, self._redundancy = field, redundancy
        self._nodes = field.scalars(np.arange(field.q) if nodes is None else nodes)
        self._cycle = field.scalars(field.powers(field.generator, field.q - 1) if nodes is None else [])
        primes, powers = galois.factors(field.q - 1) if nodes is None and field.q > 2 else ([], [])
        self._factors = np.array([p for p, power in zip(primes, powers, strict=True) for _ in range(power)], np.int64)

        # At each node P, the series (V(P + Z) / Z)^s and its reciprocal. For the whole field all nodes have the same.
        self._units = np.zeros((2, 1 if nodes is None else len(nodes), s), dtype=field.scalar_dtype)
        field.call(_fill_units, self._nodes, self._units, nodes is None)

    def find_errors(self, words: Array, erased: Array) -> tuple[Array, Array]:
        """
        For words of shape (words, s, nodes), what to subtract to leave a codeword, and for which words that was found.

        It is found whenever `s * (2 * errors + erasures) <= redundancy`, and sometimes beyond.
        """
        errors, found = self._field.scalars(words), np.zeros(len(words), dtype=bool)
        points = (self._nodes, self._cycle, self._factors)
        self._field.call(_decode, points, self._units, self._redundancy, errors, erased.astype(bool, order="C"), found)
        return errors.astype(self._field.dtype), found


@helper
def _coefficient(F: Tables, a: Array, b: Array, order: int) -> int:
    """One coefficient of the product of two series."""
    total = 0
    for i in range(min(order + 1, len(a))):
        total = add(F, total, mul(F, a[i], b[order - i]))
    return total


@helper
def _divide_series(F: Tables, a: Array, b: Array, count: int) -> None:
    """Divides the first `count` terms of a by b, in place."""
    lead = inv(F, b[0])
    for i in range(count):
        a[i] = mul(F, a[i], lead)
        axpy(F, a, i + 1, neg(F, a[i]), b, 1, count - i - 1)


@helper
def _times_linear(F: Tables, a: Array, count: int, constant: int) -> None:
    """Multiplies the first `count` terms of a by `constant + X`, in place."""
    for i in range(count - 1, -1, -1):
        a[i] = add(F, mul(F, a[i], constant), a[i - 1] if i else 0)


@kernel
def _fill_units(F: Tables, nodes: Array, units: Array, whole_field: bool) -> None:
    s = units.shape[2]
    for i in range(units.shape[1]):
        base, unit = np.zeros(s, units.dtype), units[0, i]
        base[0] = unit[0] = units[1, i, 0] = 1
        if whole_field:  # V(P + Z) is Z^q - Z.
            base[0] = neg(F, 1)
            if F.q <= s:
                base[F.q - 1] = 1
        else:
            for j in range(len(nodes)):
                if j != i:
                    _times_linear(F, base, s, sub(F, nodes[i], nodes[j]))
        for _ in range(s):
            for order in range(s - 1, -1, -1):
                unit[order] = _coefficient(F, base, unit, order)
        _divide_series(F, units[1, i], unit, s)


@helper
def _syndromes(F: Tables, points: tuple[Array, Array, Array], reciprocals: Array, word: Array, count: int) -> Array:
    """A term w / (X - P)^(u + 1) adds w C(r, u) P^(r - u) to syndrome r."""
    s, size = word.shape
    syndromes, binomials = np.zeros(count, word.dtype), np.zeros(count, word.dtype)
    weights, sums = np.zeros(size, word.dtype), np.zeros(count, word.dtype)
    for u in range(min(s, count)):
        for i in range(size):
            total, unit = 0, i if len(reciprocals) > 1 else 0
            for j in range(s - u):
                total = add(F, total, mul(F, word[j, i], reciprocals[unit, s - 1 - u - j]))
            weights[i] = total
        power_sums(F, points[0], points[1], points[2], weights, sums[: count - u])
        binomial = 1
        for r in range(count - u):  # binomials[r] goes from C(r + u - 1, u - 1) to C(r + u, u).
            binomial = add(F, binomial, binomials[r]) if r else 1
            binomials[r] = binomial
            syndromes[r + u] = add(F, syndromes[r + u], mul(F, binomial, sums[r]))
    return syndromes


@helper
def _berlekamp_massey(F: Tables, sequence: Array) -> Array:
    """The monic polynomial of the shortest recurrence, or an empty one if that is over half the sequence's length."""
    size = len(sequence) // 2 + 1
    current, previous, spare = (
        np.zeros(size, sequence.dtype),
        np.zeros(size, sequence.dtype),
        np.zeros(size, sequence.dtype),
    )
    current[0] = previous[0] = 1
    length, previous_length, gap, scale = 0, 0, 1, neg(F, 1)
    for r in range(len(sequence)):
        discrepancy = _coefficient(F, current[: length + 1], sequence, r)
        grows = discrepancy != 0 and 2 * length <= r
        if grows:
            if r + 1 - length >= size:
                return current[:0]
            for i in range(length + 1):
                spare[i] = current[i]
        axpy(F, current, gap, mul(F, discrepancy, scale), previous, 0, previous_length + 1)
        if grows:
            previous, spare = spare, previous
            length, previous_length, gap, scale = r + 1 - length, length, 0, neg(F, inv(F, discrepancy))
        gap += 1
    for i in range(length + 1):
        spare[i] = current[length - i]
    return spare[: length + 1]


@helper
def _correlate(F: Tables, a: Array, b: Array, count: int) -> Array:
    """Entry r is the sum of `a[i] * b[r + i]`."""
    result = np.zeros(count, a.dtype)
    for i in range(len(a)):
        axpy(F, result, 0, a[i], b, i, min(count, len(b) - i))
    return result


@helper
def _expand(F: Tables, coefficients: Array, centres: Array, count: int) -> Array:
    """The first `count` Taylor coefficients of a polynomial at each centre."""
    series = np.zeros((len(centres), count), coefficients.dtype)
    for e in range(len(coefficients) - 1, -1, -1):
        for i in range(len(centres)):
            carry = coefficients[e]
            for u in range(count):
                carry, series[i, u] = series[i, u], add(F, mul(F, series[i, u], centres[i]), carry)
    return series


@helper
def _decode_word(
    F: Tables, points: tuple[Array, Array, Array], units: Array, redundancy: int, word: Array, erased: Array
) -> bool:
    """Replaces the word by its errors, and returns whether it found them."""
    nodes, (s, size) = points[0], word.shape
    syndromes = _syndromes(F, points, units[1], word, redundancy)
    locator, poles, degree, count = np.zeros(redundancy + 1, word.dtype), np.zeros(size, np.int64), 0, 0
    locator[0] = 1
    for i in range(size):
        for u in range(s):
            word[u, i] = 0
        if erased[i]:
            if degree + s > redundancy:
                return False
            poles[count], count, degree = i, count + 1, degree + s
            for _ in range(s):
                _times_linear(F, locator, degree + 1, neg(F, nodes[i]))

    unknown = _berlekamp_massey(F, _correlate(F, locator[: degree + 1], syndromes, redundancy - degree))
    if len(unknown) == 0:
        return False
    if len(unknown) > 1:
        values = values_at_nodes(F, nodes, points[1], points[2], unknown)
        for i in range(size):
            if values[i] == 0 and not erased[i]:
                poles[count], count = i, count + 1
        degree += len(unknown) - 1
        for e in range(degree, -1, -1):
            locator[e] = _coefficient(F, unknown, locator, e)

    centres = np.zeros(count, word.dtype)
    for i in range(count):
        centres[i] = nodes[poles[i]]
    numerators = _expand(F, _correlate(F, syndromes[:degree], locator[1 : degree + 1], degree), centres, s)
    denominators = _expand(F, locator[: degree + 1], centres, 2 * s)
    for i in range(count):
        order = 1
        while order <= s and denominators[i, order] == 0:
            order += 1
        if order > s:
            return False
        degree -= order
        _divide_series(F, numerators[i], denominators[i, order:], order)
        unit = units[0, poles[i] if units.shape[1] > 1 else 0]
        for u in range(order):
            word[s - order + u, poles[i]] = _coefficient(F, numerators[i], unit, u)
    return degree == 0  # Otherwise the locator has a root that is no node.


@kernel
def _decode(
    F: Tables,
    points: tuple[Array, Array, Array],
    units: Array,
    redundancy: int,
    words: Array,
    erased: Array,
    found: Array,
) -> None:
    for w in range(len(words)):
        found[w] = _decode_word(F, points, units, redundancy, words[w], erased[w])
