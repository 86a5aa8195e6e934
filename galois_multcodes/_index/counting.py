"""Counting and listing monomials. A count that would take over a second or so is refused before it starts."""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np

from .._base import Array, check_integer
from .._options import check_size

# Work is counted in products of two digits of Python's integers, so that a refusal is the same on every machine.
_DIGIT_BITS = 30
_BYTES_PER_STEP = 8  # How work counts against the size limit, whose default then allows about a second.
_BYTES_PER_BIT = 64  # The same for a number that is quick to make, but is then divided and compared many times.
_WHAT, _ADVICE = "The work of counting this code's coordinates and monomials", "Choose a smaller code"


def _check_bits(bits: int) -> None:
    """It comes before any estimate in floating point, which could overflow."""
    check_size(_WHAT, _BYTES_PER_BIT * bits, _ADVICE)


def _check_work(steps: float) -> None:
    check_size(_WHAT, int(_BYTES_PER_STEP * steps), _ADVICE)


def _product_steps(bits: float) -> float:
    """To build a number of so many bits by Karatsuba's products, in a balanced tree or by repeated squaring."""
    return (bits / _DIGIT_BITS) ** math.log2(3)


def power(base: int, exponent: int) -> int:
    """`base**exponent` for a positive base, unless it is too long to compute."""
    _check_bits(exponent * base.bit_length())
    if base.bit_count() == 1:
        return 1 << exponent * (base.bit_length() - 1)
    _check_work(_product_steps(exponent * math.log2(base)))
    return base**exponent


def binomial(top: int, bottom: int) -> int:
    """The binomial coefficient, unless it is too long to compute. It is 0 if `bottom` is above `top`."""
    factors = min(bottom, top - bottom)
    if factors < 0:
        return 0
    if factors > 1:
        bits = factors * (math.ceil(math.e) * top // factors).bit_length()  # As C(n, k) <= (e n / k)^k.
        _check_bits(bits)
        _check_work(factors * bits / _DIGIT_BITS / 2)  # On average it has half its final length.
    return math.comb(top, factors)


def reed_muller_dimension(degree: int, m: int, q: int) -> int:
    r"""
    Returns the dimension $k_d$ of the Reed-Muller code of degree $d$ in $m$ variables over $\mathrm{GF}(q)$.

    It is the number of monomials of degree at most $d$ with every exponent below $q$:

    $$k_d = \sum_{i \ge 0} (-1)^i \binom{m}{i} \binom{d - iq + m}{m}.$$

    Arguments:
        degree: The degree $d$. As in the paper, $k_d$ is 0 for $d < 0$ and $q^m$ for $d \ge m(q - 1)$.
        m: The number of variables.
        q: The order of the field.

    Examples:
        >>> mc.reed_muller_dimension(16, 32, 2)
        2448023843
    """
    degree = check_integer("degree", degree)
    m = check_integer("m", m, 1)
    q = check_integer("q", q, 2)
    return count_monomials(degree, m, q)


def count_monomials(degree: int, m: int, bound: int) -> int:
    """The number of monomials in `m` variables of at most this degree, with every exponent below `bound`."""
    largest_degree = m * (bound - 1)
    if degree < 0:
        return 0
    if degree >= largest_degree:
        return power(bound, m)
    if 2 * degree > largest_degree:  # Taking each exponent from `bound - 1` pairs the others with a shorter count.
        return power(bound, m) - count_monomials(largest_degree - degree - 1, m, bound)
    if degree < bound:
        return binomial(degree + m, m)
    if bound == 2:
        return _sum_of_binomials(degree, m)
    return _inclusion_and_exclusion(degree, m, bound)


def _sum_of_binomials(degree: int, m: int) -> int:
    """C(m, 0) + ... + C(m, degree)."""
    _check_series(degree, m.bit_length(), m)
    return _sum_series(1, lambda i: (m - i, i + 1), degree)


def _inclusion_and_exclusion(degree: int, m: int, q: int) -> int:
    """The alternating sum that `reed_muller_dimension` states."""
    factors = min(q, m)

    def ratio(i: int) -> tuple[int, int]:
        """Term i + 1 over term i. All but `factors` of the factors of the two binomial coefficients cancel."""
        rest = degree - i * q
        above = math.perm(rest + min(m - q, 0), factors)
        below = math.perm(rest + m, factors)
        return (i - m) * above, (i + 1) * below

    _check_series(degree // q, (factors + 1) * (m + degree).bit_length(), m * q.bit_length())
    return _sum_series(binomial(degree + m, m), ratio, degree // q)


def _check_series(steps: int, bits_of_ratio: int, most_bits_of_sum: int) -> None:
    bits = steps * bits_of_ratio
    _check_bits(bits)
    division = min(bits, most_bits_of_sum) * bits / _DIGIT_BITS**2
    products = 4  # For each pair of halves that `_split_ratios` joins.
    _check_work(products * _product_steps(bits) + division)


def _sum_series(first: int, ratio: Callable[[int], tuple[int, int]], steps: int) -> int:
    """
    The sum of `steps + 1` integers, where term i + 1 is term i times the fraction `ratio(i)`.

    Binary splitting keeps the numbers short until the last few products.
    """
    _, denominator, total = _split_ratios(ratio, 0, steps)
    return first * (denominator + total) // denominator


def _split_ratios(ratio: Callable[[int], tuple[int, int]], low: int, high: int) -> tuple[int, int, int]:
    """The numerator and denominator of the product of these ratios, and over that the sum of its prefixes."""
    if high - low == 1:
        numerator, denominator = ratio(low)
        return numerator, denominator, numerator
    middle = (low + high) // 2
    left_numerator, left_denominator, left_sum = _split_ratios(ratio, low, middle)
    right_numerator, right_denominator, right_sum = _split_ratios(ratio, middle, high)
    total = left_sum * right_denominator + left_numerator * right_sum
    return left_numerator * right_numerator, left_denominator * right_denominator, total


def graded_order(exponents: Array) -> Array:
    """The permutation that sorts rows of exponents by their total, and then in descending order."""
    return np.lexsort((*-exponents.T[::-1], exponents.sum(axis=1)))


def graded_exponents(m: int, degree: int, largest: int) -> Array:
    """The tuples of total at most `degree` with no entry over `largest`, of shape (tuples, m), in `graded_order`."""
    if degree == 0:
        return np.zeros((1, m), dtype=np.int64)

    # Grow a tree with a level for each variable. A node's children are its choices for the next entry, descending.
    totals = np.zeros(1, dtype=np.int64)
    levels = []
    for _ in range(m):
        choices = np.minimum(degree - totals, min(largest, degree)) + 1
        parents = np.repeat(np.arange(len(totals)), choices)
        entries = np.cumsum(choices)[parents] - 1 - np.arange(len(parents))
        totals = totals[parents] + entries
        levels.append((parents, entries))

    # Read each tuple on the way from its leaf to the root.
    nodes = np.argsort(totals, kind="stable")
    exponents = np.empty((len(nodes), m), dtype=np.int64)
    for axis in reversed(range(m)):
        parents, entries = levels.pop()
        exponents[:, axis] = entries[nodes]
        nodes = parents[nodes]
    return exponents
