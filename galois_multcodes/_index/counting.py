"""Counting and listing monomials."""

from __future__ import annotations

import math

import numpy as np

from .._base import Array, check_integer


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
        return q**m
    return sum((-1) ** i * math.comb(m, i) * math.comb(degree - i * q + m, m) for i in range(degree // q + 1))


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
