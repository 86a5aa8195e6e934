"""
The monomials of a lifted code, after Guo, Kopparty and Sudan.

On the line a + T b, the monomial x^e has a term in T^|f| for each f whose base-p digits are at most those of e, by
Lucas's theorem. As a function on the field, that power is |f| reduced into 1 .. q - 1, or 0. The largest of these is
the monomial's *line degree*, and the lifted code is spanned by the monomials whose line degree is at most its own.
"""

from __future__ import annotations

import numpy as np

from .._base import Array, digits, from_digits, show
from .._options import check_size
from .grid import Grid

_BYTES_PER_MONOMIAL = 24  # For the tables with an entry for every monomial on the grid.


def least_lifting_degree(p: int, q: int) -> int:
    """Below it, as Kaufman and Ron show, a lifted code is only the Reed-Muller code. A prime field never reaches it."""
    return q - q // p


def line_degrees(grid: Grid, p: int, t: int) -> Array:
    """
    Of every monomial on a whole field of order p^t, by slot. They depend only on the sum of e's digits in each place.
    """
    q, m = grid.side, grid.m
    check_size(
        f"The table of a lifted code's {show(grid.n)} monomials", _BYTES_PER_MONOMIAL * grid.n, "Choose a shorter code"
    )
    base = m * (p - 1) + 1
    totals = from_digits(digits(np.arange(base**t), base, t), p)
    by_digit_sums = np.where(totals == 0, 0, (totals - 1) % (q - 1) + 1).reshape((base,) * t)
    for place in range(t):
        by_digit_sums = np.maximum.accumulate(by_digit_sums, axis=place)

    one_axis = from_digits(digits(np.arange(q), p, t), base)  # In this base, exponents add without carries.
    digit_sums = one_axis
    for _ in range(m - 1):
        digit_sums = np.add.outer(one_axis, digit_sums).ravel()
    return by_digit_sums.ravel()[digit_sums]


def distance_by_lines(grid: Grid, degree: int) -> int:
    """A word that is not zero at a point is not zero at `q - degree - 1` more on each line through it."""
    q = grid.side
    return 1 + (q - degree - 1) * (grid.num_points - 1) // (q - 1)
