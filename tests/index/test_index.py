import itertools
import math

import numpy as np
import pytest
from hypothesis import given

import galois_multcodes as mc

from ..oracles import make, small_codes


@pytest.mark.parametrize(("m", "q"), [(1, 2), (3, 2), (2, 5), (4, 3), (30, 16)])
def test_dimension_follows_the_generating_function_and_the_recurrence(m, q):
    series = np.ones(1, dtype=object)
    for _ in range(m):
        series = np.convolve(series, np.ones(q, dtype=object))
    assert [mc.reed_muller_dimension(d, m, q) for d in range(len(series))] == np.cumsum(series).tolist()
    for d in range(0, 2 * m * q, 1 + m * q // 10):
        terms = (math.comb(m - 1 + j, m - 1) * mc.reed_muller_dimension(d - j * q, m, q) for j in range(d // q + 1))
        assert sum(terms) == math.comb(m + d, m)
    assert (mc.reed_muller_dimension(-1, m, q), mc.reed_muller_dimension(10**30, m, q)) == (0, q**m)


@given(small_codes())
def test_orders_follow_their_definitions(code):
    q = round(code.num_points ** (1 / code.m))

    def graded(bound, total):
        tuples = (e for e in itertools.product(range(bound), repeat=code.m) if sum(e) <= total)
        return sorted(map(list, tuples), key=lambda e: (sum(e), [-x for x in e]))

    assert code.monomials.tolist() == graded(code.s * q, code.degree)
    assert code.derivatives.tolist() == graded(code.s, code.s - 1)
    grid = [i[::-1] for i in itertools.product(range(q), repeat=code.m)]
    inside = [
        (p, j)
        for p, i in enumerate(grid)
        for j, order in enumerate(code.derivatives)
        if q * sum(order) + sum(i) <= code.degree
    ]
    assert code.information_set.tolist() == [code.positions[pair] for pair in inside]
    assert [code._core.layout.ranking.coordinate(rank) for rank in range(code.k)] == inside
    assert np.array_equal(code._core.layout.positions_of(np.arange(code.num_points)), code.positions)


def test_a_long_table_agrees_with_counting():
    code, points = make(128, 3, 2, 240), np.random.default_rng(0).integers(0, 128**3, 1000)
    assert np.array_equal(code._core.layout.positions_of(points), code.positions[points])


@pytest.mark.parametrize(("m", "q"), [(1, 5), (9, 2), (12, 3), (3, 11), (7, 7)])
def test_dimensions_count_the_monomials(m, q):
    counts = np.ones(1, dtype=int)
    for _ in range(m):
        counts = np.convolve(counts, np.ones(q, dtype=int))
    assert [mc.reed_muller_dimension(d, m, q) for d in range(-1, len(counts) + 1)] == [0, *np.cumsum(counts), q**m]
