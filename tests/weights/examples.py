"""The checks of codes whose distances are known."""

import galois
import numpy as np

# The sides l and m of the torus, and the exponents (of x, of y) in the polynomial A. B is y^3 + x + x^2.
_BICYCLES = {
    "[[72, 12, 6]]": (6, 6, [(3, 0), (0, 1), (0, 2)]),
    "[[144, 12, 12]]": (12, 6, [(3, 0), (0, 1), (0, 2)]),
    "[[288, 12, 18]]": (12, 12, [(3, 0), (0, 2), (0, 7)]),
}


def _shift(size, by):
    return np.roll(np.eye(size, dtype=int), by, axis=1)


def bicycle_checks(name):
    """The X and Z checks of a bivariate bicycle code, with their columns shuffled."""
    width, height, terms = _BICYCLES[name]
    a, b = (sum(np.kron(_shift(width, i), _shift(height, j)) for i, j in x) for x in (terms, [(0, 3), (1, 0), (2, 0)]))
    order = np.random.default_rng(0).permutation(2 * len(a))
    return galois.GF2(np.hstack([a, b])[:, order]), galois.GF2(np.hstack([b.T, a.T])[:, order])


def toric_checks(field, side):
    """The X and Z checks of the [[2 side^2, 2, side]] code, over a prime field."""
    one = _shift(side, 0)
    a, b = np.kron(one - _shift(side, 1), one), np.kron(one, one - _shift(side, 1))
    return field(np.hstack([a, b]) % field.order), field(np.hstack([b.T, -a.T]) % field.order)


def crc_checks(polynomial, n):
    """Column i is the remainder of x^i."""
    degree = polynomial.bit_length() - 1
    remainders = [1]
    while len(remainders) < n:
        doubled = 2 * remainders[-1]
        remainders.append(min(doubled, doubled ^ polynomial))
    return galois.GF2(np.array(remainders) >> np.arange(degree)[:, None] & 1)
