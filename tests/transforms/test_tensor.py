"""The transform of any closed set of monomials, against the definition of its code."""

import math

import galois
import numpy as np
import pytest

from galois_multcodes._arithmetic.kinds.choice import arithmetic_of
from galois_multcodes._arithmetic.machine import jit
from galois_multcodes._index.grid import Grid
from galois_multcodes._index.monomial_set import ListedSet
from galois_multcodes._transforms.one_variable import transform_of

from ..index.closed_sets import random_closed_set


def generator(field, monomials, nodes):
    """Row e has the Hasse derivatives of the monomial e, slot by slot."""
    grid = monomials.grid
    orders, indices = np.divmod(grid.exponents_at(grid.all_slots), grid.side)
    points = field.array(nodes or range(field.q))[indices]
    rows = field.ones(monomials.k, grid.n)
    for axis, exponents in enumerate(monomials.exponents().T):
        binomials = [[math.comb(e, u) % field.p for u in range(grid.s)] for e in exponents.tolist()]
        powers = field.power(points[:, axis], np.maximum(exponents[:, None] - orders[:, axis], 0))
        rows = field.multiply(rows, field.multiply(field.array(binomials)[:, orders[:, axis]], powers))
    return rows


def check_jobs(transform, count, random):
    field, monomials, slots = transform.field, transform.monomials, transform.grid.all_slots
    rows = generator(field, monomials, transform.nodes)
    coefficients = field.random(random, count, monomials.k)
    words = field.matmul(coefficients, rows)
    inside, outside = monomials.information_slots, monomials.parity_slots
    assert np.array_equal(transform.evaluate(coefficients, monomials.monomial_slots, slots), words)
    assert np.array_equal(transform.extend(words[:, inside], inside, slots), words)
    assert np.array_equal(transform.coefficients(words, slots), coefficients)
    assert not transform.detect(words, slots).any()
    for slot in random.permutation(outside)[:3]:
        damaged = words.copy()
        damaged[:, slot] = field.add(damaged[:, slot], field.one)
        assert transform.detect(damaged, slots).all()
    checks = field.random(random, count, len(outside))
    duals = transform.extend_dual(checks, outside, slots)
    assert np.array_equal(duals[:, outside], checks)
    assert np.array_equal(field.matmul(duals, rows.T), field.zeros(count, monomials.k))


@pytest.mark.parametrize(
    ("q", "nodes", "m", "s"),
    [
        (2, None, 7, 1),
        (2, (1, 0), 6, 1),
        (2, (1, 0), 3, 3),
        (16, (0, 1, 2, 3), 3, 2),
        (16, (7, 2, 9), 2, 3),
        (7, None, 3, 2),
        (7, None, 4, 1),
        (7, (3, 1, 4), 5, 1),
    ],
)
@pytest.mark.parametrize("count", [1, 5])
def test_closed_sets_agree_with_the_definition(q, nodes, m, s, count):
    field, random = arithmetic_of(galois.GF(q)), np.random.default_rng(0)
    grid = Grid(len(nodes or range(q)), m, s)
    for _ in range(3):
        monomials = ListedSet(grid, random_closed_set(grid.side, m, s, random))
        with jit.forced(q > 2):  # Only kernels skip what lies outside the set.
            check_jobs(transform_of(field, monomials, nodes), count, random)
