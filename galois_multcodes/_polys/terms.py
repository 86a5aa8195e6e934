"""Sparse polynomials as plain arrays: a matrix of exponents, one term a row, and a vector of coefficients."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from .._arithmetic.field import Arithmetic
from .._base import Array, show
from .._options import check_size
from .._univariate import products
from .._univariate.trees import product_of_roots

LARGEST_DEGREE = 2**62 - 1  # So that the sum of two degrees fits an int64.
_CHUNK = 1 << 20


class Terms(NamedTuple):
    exponents: Array
    coefficients: Array

    @property
    def degree(self) -> int:
        """In normal form the last term has the highest degree. With no terms it is 0."""
        return int(self.exponents[-1:].sum())


def collect(field: Arithmetic, *parts: Terms) -> Terms:
    """The sum of the parts in normal form: like terms added, zeros dropped, in the order of a code's monomials."""
    exponents, coefficients = (np.concatenate(arrays) for arrays in zip(*parts, strict=True))
    degrees = exponents.sum(axis=1)
    if degrees.max(initial=0) > LARGEST_DEGREE:
        raise ValueError(f"The degree of a polynomial must be below 2^62, not {degrees.max()}.")
    order = np.lexsort((*-exponents.T[::-1], degrees)) if len(degrees) > 1 else np.arange(len(degrees))
    exponents = exponents[order]
    starts = np.flatnonzero(np.append(True, np.any(exponents[1:] != exponents[:-1], axis=1)))[: len(order)]
    sums = field.sums_of_runs(coefficients[order], starts) if len(order) else field.zeros(0)
    return Terms(exponents[starts][sums != 0], sums[sums != 0])


def _check_terms(count: int, m: int) -> None:
    """Sorting takes a few copies of each term."""
    check_size(f"A polynomial of {show(count)} terms", 32 * (m + 2) * count, "Choose a smaller polynomial")


def multiply(field: Arithmetic, a: Terms, b: Terms) -> Terms:
    """Where the terms fill much of a box, it is one product in one variable (Kronecker's substitution)."""
    m, pairs = a.exponents.shape[1], len(a.exponents) * len(b.exponents)
    sides = (a.exponents.max(axis=0, initial=0) + b.exponents.max(axis=0, initial=0) + 1).tolist()
    if 2**12 + math.prod(sides) < pairs:
        _check_terms(math.prod(sides), 0)
        lines = []
        for exponents, coefficients in (a, b):
            places = np.ravel_multi_index(tuple(exponents.T), sides)
            lines.append(field.zeros(places.max() + 1))
            lines[-1][places] = coefficients
        line = products.multiply(field, lines[0], lines[1])
        return Terms(np.stack(np.unravel_index(np.flatnonzero(line), sides), axis=1), line[line != 0])
    _check_terms(pairs, m)
    exponents = (a.exponents[:, None] + b.exponents).reshape(-1, m)
    return Terms(exponents, field.multiply(a.coefficients[:, None], b.coefficients).ravel())


def power(field: Arithmetic, terms: Terms, exponent: int) -> Terms:
    """A digit at a time in base p, because the p-th power of a sum is the sum of the p-th powers."""
    if terms.degree * exponent > LARGEST_DEGREE:
        raise ValueError(f"The degree of a polynomial must be below 2^62, not {show(terms.degree * exponent)}.")
    differences = (terms.exponents[1:64] - terms.exponents[:1]).astype(np.float64)
    rank, count, rest = int(np.linalg.matrix_rank(differences)) if len(differences) else 0, 1, exponent
    while rest and rank:  # The terms that affinely independent exponents alone would give.
        count, rest = count * math.comb(rest % field.p + rank, rank), rest // field.p
    _check_terms(count, terms.exponents.shape[1])
    result = one = Terms(np.zeros((1, terms.exponents.shape[1]), dtype=np.int64), field.array([1]))
    while exponent:
        (exponent, digit), part = divmod(exponent, field.p), one
        for bit in f"{digit:b}":
            part = collect(field, multiply(field, part, part))
            part = collect(field, multiply(field, part, terms)) if bit == "1" else part
        result = collect(field, multiply(field, result, part))
        if exponent:
            frobenius = field.power(terms.coefficients, np.array(field.p, dtype=object))
            terms = Terms(terms.exponents * (field.p if terms.degree else 0), frobenius)
    return result


def evaluate(field: Arithmetic, terms: Terms, points: Array) -> Array:
    values = np.zeros(len(points), dtype=field.dtype)
    rows = _CHUNK // (len(terms.exponents) + 1) + 1
    for start in range(0, len(points), rows):
        monomials = field.monomials(points[start : start + rows], terms.exponents)
        values[start : start + rows] = field.matmul(monomials, terms.coefficients[:, None])[:, 0]
    return values


def differentiate(field: Arithmetic, terms: Terms, order: tuple[int, ...]) -> Terms:
    """The Hasse derivative. A term with too low an exponent has the binomial coefficient 0."""
    coefficients = terms.coefficients
    for exponents, times in zip(terms.exponents.T, order, strict=True):
        coefficients = field.multiply(coefficients, field.binomials(exponents, times))
    return Terms(terms.exponents[coefficients != 0] - order, coefficients[coefficients != 0])


def reduce_exponents(field: Arithmetic, terms: Terms, nodes: tuple[int, ...] | None) -> Terms:
    """The polynomial with the same values on the nodes, or on the field, and every exponent below their number."""
    if int(terms.exponents.max(initial=0)) < (field.q if nodes is None else len(nodes)):
        return terms
    if nodes is not None:
        return _reduce_by(field, terms, product_of_roots(field, field.array(nodes))[::-1])
    exponents = np.where(terms.exponents > 0, (terms.exponents - 1) % (field.q - 1) + 1, 0)
    return collect(field, Terms(exponents, terms.coefficients))


def _reduce_by(field: Arithmetic, terms: Terms, modulus: Array) -> Terms:
    side = len(modulus) - 1
    for axis in range(terms.exponents.shape[1]):
        is_high = terms.exponents[:, axis] >= side
        distinct, where = np.unique(terms.exponents[is_high, axis], return_inverse=True)
        _check_terms(len(where) * side, terms.exponents.shape[1])
        rests = np.eye(1, side, dtype=field.dtype).repeat(len(distinct), axis=0)
        for bit in reversed(range(int(distinct.max(initial=0)).bit_length())):
            squares = products.shift_down(products.multiply(field, rests, rests), -(distinct >> bit & 1), 2 * side)
            rests = products.divide(field, squares, modulus)[1]
        exponents = terms.exponents[is_high].repeat(side, axis=0)
        exponents[:, axis] = np.tile(np.arange(side), len(where))
        reduced = Terms(exponents, field.multiply(terms.coefficients[is_high, None], rests[where]).ravel())
        terms = collect(field, Terms(terms.exponents[~is_high], terms.coefficients[~is_high]), reduced)
    return terms


def expand_in_vanishing(field: Arithmetic, terms: Terms) -> Terms:
    """
    Rewrites a polynomial in X_1, ..., X_m with exponents below q and in V_l = X_l^q - X_l, which come after them.

    For a power K of the characteristic, X^(qK) is V^K + X^K. Each round applies that with the largest K to each term.
    """
    m = terms.exponents.shape[1]
    terms = Terms(np.hstack([terms.exponents, np.zeros_like(terms.exponents)]), terms.coefficients)
    powers = np.array([field.p**i for i in range(62) if field.p**i <= LARGEST_DEGREE])
    for axis in range(m):
        while int(terms.exponents[:, axis].max(initial=0)) >= field.q:
            _check_terms(2 * len(terms.exponents), 2 * m)
            parts = len(np.unique(terms.exponents[:, m + axis])) if len(terms.exponents) > 2**12 else 0
            check_size(f"A decomposition into over {parts} polynomials", 2**13 * parts, "Choose a smaller polynomial")
            high = terms.exponents[:, axis] >= field.q
            steps = powers[np.searchsorted(powers, terms.exponents[high, axis] // field.q, side="right") - 1]
            with_x, with_v = terms.exponents.copy(), terms.exponents[high]
            with_x[high, axis] -= (field.q - 1) * steps
            with_v[:, axis] -= field.q * steps
            with_v[:, m + axis] += steps
            terms = collect(field, Terms(with_x, terms.coefficients), Terms(with_v, terms.coefficients[high]))
    return terms
