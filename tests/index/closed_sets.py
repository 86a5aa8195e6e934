"""Random sets of monomials that are closed under division."""

import itertools
import math

import galois
import numpy as np
from hypothesis import strategies as st

import galois_multcodes as mc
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


@st.composite
def monomial_codes(draw, orders=(2, 4, 5), longest=150, multiplicities=(1, 1, 2, 3)):
    """The code of a random closed set, with any points, message and layout."""
    random = np.random.default_rng(draw(st.integers(0, 10**6)))
    field = galois.GF(int(random.choice(orders)))
    side = field.order if random.random() < 0.6 else int(random.integers(2, field.order + 1))
    shapes = itertools.product(range(2, 7), multiplicities)
    shapes = [(m, s) for m, s in shapes if side**m * math.comb(m + s - 1, m) <= longest]
    m, s = shapes[random.integers(len(shapes))]
    shuffled = random.permutation(side**m * math.comb(m + s - 1, m)).reshape(side**m, -1)
    return mc.MonomialCode(
        random_closed_set(side, m, s, random),
        s,
        field=field,
        points=None if side == field.order and random.random() < 0.7 else random.permutation(field.order)[:side],
        systematic=random.random() < 0.5,
        layout=[None, "points", "message-first", shuffled][random.integers(4)],
    )
