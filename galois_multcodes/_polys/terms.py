"""Sparse polynomials as plain arrays: a matrix of exponents, one term a row, and a vector of coefficients."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from .._arithmetic.field import Arithmetic
from .._base import Array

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
    order = np.lexsort((*-exponents.T[::-1], degrees))
    exponents = exponents[order]
    is_last = np.ones(len(order), dtype=bool)
    is_last[:-1] = np.any(exponents[1:] != exponents[:-1], axis=1)
    sums = field.running_sums(coefficients[order])[is_last]
    sums[1:] = field.subtract(sums[1:], sums[:-1])
    return Terms(exponents[is_last][sums != 0], sums[sums != 0])


def multiply(field: Arithmetic, a: Terms, b: Terms) -> Terms:
    product = Terms(a.exponents[:0], a.coefficients[:0])
    rows = _CHUNK // (b.exponents.size + 1) + 1
    for start in range(0, len(a.exponents), rows):
        exponents = a.exponents[start : start + rows, None] + b.exponents
        coefficients = field.multiply(a.coefficients[start : start + rows, None], b.coefficients)
        product = collect(field, product, Terms(exponents.reshape(-1, a.exponents.shape[1]), coefficients.ravel()))
    return product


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


def reduce_exponents(field: Arithmetic, terms: Terms) -> Terms:
    """The polynomial with the same values and every exponent below q."""
    if int(terms.exponents.max(initial=0)) < field.q:
        return terms
    exponents = np.where(terms.exponents > 0, (terms.exponents - 1) % (field.q - 1) + 1, 0)
    return collect(field, Terms(exponents, terms.coefficients))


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
            high = terms.exponents[:, axis] >= field.q
            steps = powers[np.searchsorted(powers, terms.exponents[high, axis] // field.q, side="right") - 1]
            with_x, with_v = terms.exponents.copy(), terms.exponents[high]
            with_x[high, axis] -= (field.q - 1) * steps
            with_v[:, axis] -= field.q * steps
            with_v[:, m + axis] += steps
            terms = collect(field, Terms(with_x, terms.coefficients), Terms(with_v, terms.coefficients[high]))
    return terms
