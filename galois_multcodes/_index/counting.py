"""Counting and listing monomials."""

from __future__ import annotations

import math

import numpy as np

from .._base import Array, check_integer
from .._options import check_size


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
    degree, m, q = check_integer("degree", degree), check_integer("m", m, 1), check_integer("q", q, 2)
    if degree >= m * (q - 1):
        check_size("This dimension", 64 * m * q.bit_length(), "Choose a smaller code")
        return q**m
    if 2 * degree > m * (q - 1):
        return reed_muller_dimension(m * q, m, q) - reed_muller_dimension(m * (q - 1) - degree - 1, m, q)
    if degree < q:
        return math.comb(degree + m, m) if degree >= 0 else 0
    # Each term is a ratio of short products away from the next, and the sum is split in halves to keep them short.
    terms = degree // q + 1 if q > 2 else degree + 1
    check_size(
        "The sum for this dimension", terms * min(q, m) * (m + degree).bit_length() * 256, "Choose a smaller code"
    )

    def ratio(i: int) -> tuple[int, int]:
        if q == 2:  # It is then the sum of the C(m, i).
            return m - i, i + 1
        rest, size = degree - i * q, min(q, m)
        above, below = (rest, rest + m) if q <= m else (rest - q + m, rest + m)
        return (i - m) * math.perm(above, size), (i + 1) * math.perm(below, size)

    def total(low: int, high: int) -> tuple[int, int, int]:
        """The product of the ratios as a fraction, and over the same denominator the sum of its leading products."""
        if high - low == 1:
            return (*(pair := ratio(low)), pair[0])
        (a, b, first), (c, d, second) = total(low, (low + high) // 2), total((low + high) // 2, high)
        return a * c, b * d, first * d + a * second

    _, denominator, numerator = total(0, terms - 1)
    return (math.comb(degree + m, m) if q > 2 else 1) * (denominator + numerator) // denominator


def graded_exponents(m: int, degree: int, largest: int) -> Array:
    """The tuples of total at most `degree` with no entry over `largest`: by total, then in descending order."""
    totals = np.zeros(1, dtype=np.int64)
    steps = []
    for _ in range(m):
        choices = np.minimum(degree - totals, min(largest, degree)) + 1
        parents = np.repeat(np.arange(len(totals)), choices)
        entries = np.cumsum(choices)[parents] - 1 - np.arange(len(parents))
        totals = totals[parents] + entries
        steps.append((parents, entries))
    rows = np.argsort(totals, kind="stable")
    exponents = np.empty((len(rows), m), dtype=np.int64)
    for axis in reversed(range(m)):
        parents, entries = steps.pop()
        exponents[:, axis], rows = entries[rows], parents[rows]
    return exponents
