import math

import galois
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from galois_multcodes._arithmetic.kinds.choice import arithmetic_of
from galois_multcodes._base import pad
from galois_multcodes._univariate import differential

from ..oracles import all_words, seeds


def images(p, factors, polynomials):
    """The sums of `factors[i] * f^(i)`, in integers modulo p."""
    k = polynomials.shape[1]
    total = np.zeros((len(polynomials), factors.shape[1] + k - 1), dtype=np.int64)
    for i, factor in enumerate(factors):
        for e in range(i, k):
            total[:, e - i : e - i + len(factor)] += math.comb(e, i) % p * polynomials[:, e, None] % p * factor
    return total % p


def solutions(p, factors, right_side, k):
    field = arithmetic_of(galois.GF(p))
    return differential.polynomial_solutions(field, field.array(factors), field.array(right_side), k).astype(np.int64)


@settings(max_examples=150)
@given(st.integers(1, 5), st.integers(1, 6), st.integers(1, 3), st.booleans(), seeds)
def test_all_the_solutions_against_brute_force(k, count, block, is_solvable, seed):
    """Sparse factors make 0 a singular point, and many coefficients free."""
    random = np.random.default_rng(seed)
    factors = random.integers(0, 5, (count, 5)) * (random.random((count, 5)) < 0.25)
    factors[random.integers(count), random.integers(5)] = 1
    everything = all_words(5, k).astype(np.int64)
    all_images = images(5, factors, everything)
    right_side = all_images[seed % 5**k] if is_solvable else random.integers(0, 5, all_images.shape[1])

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(differential, "_BLOCK", block)
        space = solutions(5, factors, right_side, k)
    assert len(space) <= count
    steps = all_words(5, len(space) - 1) if len(space) > 1 else np.zeros((1, 0), dtype=int)
    found = (space[0] + steps @ space[1:]) % 5 if len(space) else space
    assert sorted(found.tolist()) == everything[(all_images == right_side).all(axis=1)].tolist()


def test_a_leading_coefficient_that_vanishes_on_the_whole_field():
    p, random = 251, np.random.default_rng(0)
    factors = pad(random.integers(0, p, (3, 20)), p + 1)
    factors[2] = 0
    factors[2, [1, p]] = p - 1, 1
    f = random.integers(0, p, (1, p))
    assert np.array_equal(solutions(p, factors, images(p, factors, f)[0], p), f)
