"""Random sets of monomials that are closed under division."""

import itertools
import math

import numpy as np
from hypothesis import strategies as st

from galois_multcodes._index.grid import Grid


def all_exponents(side, m, s):
    """The monomials that the coordinates of a grid stand for."""
    return [e for e in itertools.product(range(s * side), repeat=m) if sum(x // side for x in e) < s]


def random_closed_set(side, m, s, random):
    """The divisors of a few random monomials, shuffled, of shape (k, m). It is seldom symmetric."""
    everything = np.array(all_exponents(side, m, s))
    corners = random.choice(everything, random.integers(1, 5))
    return random.permutation(everything[(everything[:, None] <= corners).all(axis=2).any(axis=1)])


@st.composite
def closed_sets(draw, sides=(1, 2, 3, 4, 5), longest=200):
    """A grid, and the rows of a closed set on it."""
    shapes = itertools.product(sides, range(1, 6), range(1, 4))
    shapes = [(side, m, s) for side, m, s in shapes if side**m * math.comb(m + s - 1, m) <= longest]
    random = np.random.default_rng(draw(st.integers(0, 10**6)))
    shape = shapes[random.integers(len(shapes))]
    return Grid(*shape), random_closed_set(*shape, random)
