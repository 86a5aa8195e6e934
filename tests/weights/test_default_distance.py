"""The `d` of a stored code. The values are those of commit 78dd257, and must never change."""

import galois
import pytest

import galois_multcodes as mc
from galois_multcodes._weights.default_distance import default_bounds

from ..matrices import least_weight, random_generator


@pytest.mark.parametrize(
    ("q", "k", "n", "d"),
    [
        (2, 150, 200, 6),
        (2, 20, 400, 151),
        (3, 40, 80, 14),
        (7, 20, 44, 13),
        (16, 14, 32, 12),
        (256, 20, 32, 9),
        (65537, 40, 48, 7),
    ],
)
def test_the_frozen_distances(q, k, n, d):
    assert mc.LinearCode(random_generator(galois.GF(q), k, n, seed=1)).d == d


@pytest.mark.parametrize(
    ("q", "k", "n", "expected"),
    [
        (2, 40, 90, [(3, 18), (8, 15), (11, 13), (13, 13), (13, 13)]),
        (2, 100, 130, [(3, 9), (4, 7), (5, 5), (5, 5), (5, 5)]),
        (2, 14, 200, [(4, 79), (18, 74), (72, 72), (72, 72), (72, 72)]),
        (3, 25, 50, [(3, 14), (8, 11), (10, 10), (10, 10), (10, 10)]),
        (4, 18, 40, [(4, 12), (8, 10), (10, 10), (10, 10), (10, 10)]),
        (7, 12, 30, [(3, 15), (8, 11), (10, 11), (11, 11), (11, 11)]),
        (16, 30, 38, [(3, 7), (4, 6), (5, 6), (5, 5), (5, 5)]),
        (256, 8, 24, [(4, 16), (7, 16), (9, 16), (10, 15), (12, 15)]),
    ],
)
def test_the_frozen_schedule_on_its_way(q, k, n, expected):
    form = mc.LinearCode(random_generator(galois.GF(q), k, n, seed=2))._core.form
    for threads in (1, 3):
        with mc.options(threads=threads):
            assert [default_bounds(form, 10**5 * 4**i) for i in range(1, 6)] == expected


def test_a_distance_that_needs_nearly_all_of_the_budget():
    assert mc.LinearCode(random_generator(galois.GF2, 64, 128, seed=2)).d == 15


def test_no_other_search_changes_d():
    code = mc.LinearCode(random_generator(galois.GF2, 150, 200, seed=1))
    code.distance_bounds(seconds=0.1)
    repr(code)
    assert code.d == 6


@pytest.mark.parametrize("q", [2, 3, 4])
def test_the_bounds_hold_for_any_budget(q):
    for seed in range(10):
        generator = random_generator(galois.GF(q), 1 + seed % 6, 7 + seed, seed)
        for budget in (0, 300_000, 1_000_000):
            lower, upper = default_bounds(mc.LinearCode(generator)._core.form, budget)
            assert 1 <= lower <= least_weight(generator) <= upper
