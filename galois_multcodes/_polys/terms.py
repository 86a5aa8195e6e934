"""Sparse polynomials as plain arrays, and their arithmetic. All but `collect` take and give the normal form."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from .._arithmetic.field import Arithmetic
from .._base import Array, nonzero, show
from .._costs import FIELD_CALL, SORTED_ENTRY
from .._index.counting import binomial, graded_exponents, graded_order
from .._options import check_size
from .._threads import items_per_task, split
from .._univariate import products

LARGEST_DEGREE = 2**62 - 1  # So that the sum of two degrees fits an int64.
_COPIES_IN_A_SORT = 4  # Of each term, while `collect` works.
_SAMPLE = 64  # The terms from which the size of a power is foretold.
_TERM_COST = 2 * SORTED_ENTRY  # To make a term and collect it. A coefficient of a long product takes about as long.
_DENSE_SETUP = 100 * FIELD_CALL  # The calls of a long product in one variable.


class Terms(NamedTuple):
    """
    A polynomial. In *normal form* its monomials are distinct and in `graded_order`, and no coefficient is zero.

    Attributes:
        exponents: Of shape (terms, m).
        coefficients: Of shape (terms,).
    """

    exponents: Array
    coefficients: Array

    @property
    def m(self) -> int:
        return self.exponents.shape[1]

    @property
    def size(self) -> int:
        """The number of terms."""
        return len(self.exponents)

    @property
    def degree(self) -> int:
        """In normal form the last term has the highest degree. With no terms it is 0."""
        return int(self.exponents[-1:].sum())

    def select(self, rows: Array) -> Terms:
        """A copy of the terms that a mask or an array of indices chooses."""
        return Terms(self.exponents[rows], self.coefficients[rows])


def check_terms(count: int, m: int) -> None:
    """Refuses a polynomial that is too large to collect."""
    bytes_per_term = 8 * (m + 2)  # Its exponents, its degree and its coefficient.
    size = _COPIES_IN_A_SORT * bytes_per_term * count
    check_size(f"A polynomial of {show(count)} terms", size, "Choose a smaller polynomial")


def _check_degree(degree: int) -> None:
    if degree > LARGEST_DEGREE:
        raise ValueError(f"The degree of a polynomial must be below 2^62, not {show(degree)}.")


def collect(field: Arithmetic, *parts: Terms) -> Terms:
    """The sum of the parts, which need not be in normal form."""
    exponents = np.concatenate([part.exponents for part in parts])
    terms = Terms(exponents, np.concatenate([field.array(part.coefficients) for part in parts]))
    _check_degree(int(exponents.sum(axis=1).max(initial=0)))
    if terms.size > 1:
        terms = terms.select(graded_order(exponents))
        differs_from_previous = (terms.exponents[1:] != terms.exponents[:-1]).any(axis=1)
        starts = np.flatnonzero(np.append(True, differs_from_previous))
        terms = Terms(terms.exponents[starts], field.sums_of_runs(terms.coefficients, starts))
    return terms.select(nonzero(terms.coefficients))


def constant(field: Arithmetic, element: Array, m: int) -> Terms:
    check_terms(1, m)
    return collect(field, Terms(np.zeros((1, m), dtype=np.int64), element.reshape(1)))


def random(field: Arithmetic, degree: int, m: int, generator: np.random.Generator) -> Terms:
    """Uniform among the non-zero polynomials of this degree."""
    check_terms(binomial(degree + m, m), m)
    exponents = graded_exponents(m, degree, degree)
    coefficients = field.random(generator, len(exponents))
    leading = coefficients[exponents.sum(axis=1).searchsorted(degree) :]
    while not nonzero(leading).any():
        leading[:] = field.random(generator, len(leading))
    return Terms(exponents, coefficients).select(nonzero(coefficients))


def negative(field: Arithmetic, terms: Terms) -> Terms:
    return Terms(terms.exponents, field.negative(terms.coefficients))


def multiply(field: Arithmetic, a: Terms, b: Terms) -> Terms:
    sides = (a.exponents.max(axis=0, initial=0) + b.exponents.max(axis=0, initial=0) + 1).tolist()
    pairs = a.size * b.size
    if math.prod(sides) < pairs - _DENSE_SETUP / _TERM_COST:  # The box may be too large for a float.
        return collect(field, _multiply_dense(field, a, b, sides))
    check_terms(pairs, a.m)
    exponents = (a.exponents[:, None] + b.exponents).reshape(pairs, a.m)
    return collect(field, Terms(exponents, field.multiply(a.coefficients[:, None], b.coefficients).ravel()))


def _multiply_dense(field: Arithmetic, a: Terms, b: Terms, sides: list[int]) -> Terms:
    """Kronecker's substitution. It numbers the monomials of a box that holds the product, as powers of one variable."""
    check_terms(math.prod(sides), 0)
    strides = np.cumprod([1, *sides[:-1]], dtype=np.int64)

    def in_one_variable(terms: Terms) -> Array:
        places = terms.exponents @ strides
        line = field.zeros(int(places.max()) + 1)
        line[places] = terms.coefficients
        return line

    product = products.multiply(field, in_one_variable(a), in_one_variable(b))
    places = np.flatnonzero(nonzero(product))
    return Terms(places[:, None] // strides % sides, product[places])


def power(field: Arithmetic, terms: Terms, exponent: int) -> Terms:
    """A digit at a time in base p, because the p-th power of a sum is the sum of the p-th powers."""
    _check_degree(terms.degree * exponent)
    check_terms(_least_terms_of_power(terms, exponent, field.p), terms.m)
    result = constant(field, field.one, terms.m)
    while exponent:
        exponent, digit = divmod(exponent, field.p)
        result = multiply(field, result, _square_and_multiply(field, terms, digit))
        if exponent:
            terms = _frobenius(field, terms)
    return result


def _least_terms_of_power(terms: Terms, exponent: int, p: int) -> int:
    """The terms that some affinely independent exponents alone would give, so that a huge power is refused at once."""
    if terms.size < 2:
        return terms.size
    differences = terms.exponents[1:_SAMPLE] - terms.exponents[0]
    rank = int(np.linalg.matrix_rank(differences.astype(np.float64)))
    count = 1
    while exponent:
        exponent, digit = divmod(exponent, p)
        count *= math.comb(digit + rank, rank)
    return count


def _square_and_multiply(field: Arithmetic, terms: Terms, exponent: int) -> Terms:
    if exponent == 0:
        return constant(field, field.one, terms.m)
    result = terms
    for bit in f"{exponent:b}"[1:]:
        result = multiply(field, result, result)
        if bit == "1":
            result = multiply(field, result, terms)
    return result


def _frobenius(field: Arithmetic, terms: Terms) -> Terms:
    """The p-th power. Only a constant can come here with a p beyond 64 bits."""
    exponents = terms.exponents * field.p if terms.degree else terms.exponents
    return Terms(exponents, field.power(terms.coefficients, np.array(field.p, dtype=object)))


def differentiate(field: Arithmetic, terms: Terms, order: list[int]) -> Terms:
    """The Hasse derivative. A term with too low an exponent has the binomial coefficient 0."""
    coefficients = terms.coefficients
    for exponents, times in zip(terms.exponents.T, order, strict=True):
        coefficients = field.multiply(coefficients, field.binomials(exponents, times))
    return Terms(terms.exponents - order, coefficients).select(nonzero(coefficients))


def evaluate(field: Arithmetic, terms: Terms, points: Array) -> Array:
    """The values at points of shape (count, m)."""
    values = field.zeros(len(points))

    def task(start: int, stop: int) -> None:
        monomials = field.monomials(points[start:stop], terms.exponents)
        values[start:stop] = field.matmul(monomials, terms.coefficients[:, None])[:, 0]

    products_per_point = (terms.size + 1) * (terms.m + 1)  # One for each variable of a term, and its coefficient.
    step = items_per_task(products_per_point * field.costs.scalar)
    split(task, len(points), step, parallel=False, what="Evaluating")
    return values


def fix_variables(field: Arithmetic, terms: Terms, values: dict[int, Array]) -> Terms:
    """Puts elements in place of the variables on some axes, whose exponents become 0."""
    exponents, coefficients = terms.exponents.copy(), terms.coefficients
    for axis, value in values.items():
        coefficients = field.multiply(coefficients, field.power(value, exponents[:, axis]))
        exponents[:, axis] = 0
    return collect(field, Terms(exponents, coefficients))


def compose(field: Arithmetic, terms: Terms, values: dict[int, Terms], m: int) -> Terms:
    """
    Puts polynomials in `m` variables in place of the variables on some axes, all at once. Any other keeps its axis.

    While it works, the variables that are still to be replaced stand on further axes, after those of the result.
    """
    exponents = np.zeros((terms.size, m + len(values)), dtype=np.int64)
    kept = [axis for axis in range(min(terms.m, m)) if axis not in values]
    exponents[:, kept] = terms.exponents[:, kept]
    exponents[:, m:] = terms.exponents[:, list(values)]

    result = collect(field, Terms(exponents, terms.coefficients))
    for value in reversed(values.values()):
        padded = np.pad(value.exponents, [(0, 0), (0, result.m - 1 - m)])
        result = _replace_last_variable(field, result, Terms(padded, value.coefficients))
    return result


def _replace_last_variable(field: Arithmetic, terms: Terms, value: Terms) -> Terms:
    """By Horner's rule. The value and the result are in the other variables."""
    degrees = terms.exponents[:, -1]
    highest = int(degrees.max(initial=0))
    _check_degree(highest * value.degree)
    check_terms(_least_terms_of_power(value, highest, field.p), value.m)

    coefficients = Terms(terms.exponents[:, :-1], terms.coefficients)
    result = coefficients.select(degrees == highest)
    previous = highest
    for degree in sorted({0, *degrees.tolist()} - {highest}, reverse=True):
        shifted = multiply(field, result, power(field, value, previous - degree))
        result = collect(field, shifted, coefficients.select(degrees == degree))
        previous = degree
    return result
