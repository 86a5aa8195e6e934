"""Divides polynomials by the one that vanishes at all the elements along an axis, which for a field is X^q - X."""

from __future__ import annotations

import numpy as np

from .._arithmetic.field import Arithmetic
from .._base import Array
from .._index.grid import Nodes
from .._options import check_size
from .._univariate import products
from .._univariate.trees import product_of_roots
from .terms import LARGEST_DEGREE, Terms, check_terms, collect

_BYTES_PER_PART = (
    2**13
)  # What a part of a decomposition counts as: it is an object, and its making takes Python's time.


def reduce_exponents(field: Arithmetic, terms: Terms, nodes: Nodes) -> Terms:
    """The polynomial with the same values on the nodes, and every exponent below their number."""
    side = field.q if nodes is None else len(nodes)
    if int(terms.exponents.max(initial=0)) < side:
        return terms
    if nodes is None:  # Then X^q = X.
        exponents = np.where(terms.exponents > 0, (terms.exponents - 1) % (field.q - 1) + 1, 0)
        return collect(field, Terms(exponents, terms.coefficients))
    modulus = product_of_roots(field, field.array(nodes))[::-1]
    for axis in range(terms.m):
        terms = _reduce_along(field, terms, axis, modulus)
    return terms


def _reduce_along(field: Arithmetic, terms: Terms, axis: int, modulus: Array) -> Terms:
    """Replaces each high power of one variable by its remainder."""
    side = len(modulus) - 1
    is_high = terms.exponents[:, axis] >= side
    high = terms.select(is_high)
    check_terms(high.size * side, terms.m)

    powers, power_of_term = np.unique(high.exponents[:, axis], return_inverse=True)
    remainders = _remainders_of_powers(field, powers, modulus)[power_of_term]
    exponents = high.exponents.repeat(side, axis=0)
    exponents[:, axis] = np.tile(np.arange(side), high.size)
    coefficients = field.multiply(high.coefficients[:, None], remainders).ravel()
    return collect(field, terms.select(~is_high), Terms(exponents, coefficients))


def _remainders_of_powers(field: Arithmetic, powers: Array, modulus: Array) -> Array:
    """The remainder of X^e for each power e, by repeated squaring, of shape (powers, the modulus's degree)."""
    side = len(modulus) - 1
    remainders = field.identity(1, side).repeat(len(powers), axis=0)
    for bit in reversed(range(int(powers.max(initial=0)).bit_length())):
        squares = products.multiply(field, remainders, remainders)
        is_set = (powers >> bit & 1).astype(bool)
        shifted = field.zeros(len(powers), 2 * side)
        shifted[is_set, 1:] = squares[is_set]
        shifted[~is_set, :-1] = squares[~is_set]
        _, remainders = products.divide(field, shifted, modulus)
    return remainders


def decompose(field: Arithmetic, terms: Terms) -> dict[tuple[int, ...], Terms]:
    """The non-zero F_j, with exponents below q, for which the polynomial is the sum of F_j V_j. The j come graded."""
    m = terms.m
    terms = Terms(np.hstack([terms.exponents, np.zeros_like(terms.exponents)]), terms.coefficients)
    for axis in range(m):
        while int(terms.exponents[:, axis].max(initial=0)) >= field.q:
            terms = _lower_exponents(field, terms, axis, m + axis)

    rows_of: dict[tuple[int, ...], list[int]] = {}
    for row, j in enumerate(terms.exponents[:, m:].tolist()):
        rows_of.setdefault(tuple(j), []).append(row)
    parts = Terms(terms.exponents[:, :m], terms.coefficients)
    graded = sorted(rows_of, key=lambda j: (-sum(j), j), reverse=True)
    return {j: parts.select(np.array(rows_of[j])) for j in graded}


def _lower_exponents(field: Arithmetic, terms: Terms, x_axis: int, v_axis: int) -> Terms:
    """
    One round of rewriting a polynomial in X and in V = X^q - X, which has an axis of its own.

    For a power K of the characteristic, X^(qK) is V^K + X^K. Each term takes that step with the largest K that it can.
    """
    check_terms(2 * terms.size, terms.m)
    parts = len(np.unique(terms.exponents[:, v_axis]))
    check_size(f"A decomposition into over {parts} polynomials", _BYTES_PER_PART * parts, "Choose a smaller polynomial")

    is_high = terms.exponents[:, x_axis] >= field.q
    powers_of_p = np.array([field.p**i for i in range(LARGEST_DEGREE.bit_length()) if field.p**i <= LARGEST_DEGREE])
    largest_allowed = terms.exponents[is_high, x_axis] // field.q
    steps = powers_of_p[np.searchsorted(powers_of_p, largest_allowed, side="right") - 1].astype(np.int64)

    with_x = Terms(terms.exponents.copy(), terms.coefficients)
    with_x.exponents[is_high, x_axis] -= (field.q - 1) * steps
    with_v = terms.select(is_high)
    with_v.exponents[:, x_axis] -= field.q * steps
    with_v.exponents[:, v_axis] += steps
    return collect(field, with_x, with_v)
