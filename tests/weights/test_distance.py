import itertools
import math

import galois
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import galois_multcodes as mc
from galois_multcodes import _progress
from galois_multcodes._arithmetic.kinds.choice import arithmetic_of
from galois_multcodes._arithmetic.machine import jit
from galois_multcodes._cores.systematic import form_of_rows
from galois_multcodes._costs import weights as costs
from galois_multcodes._weights import distance, messages, planes
from galois_multcodes._weights.combinations import Combinations

from ..matrices import (
    binary_golay,
    extended,
    least_weight,
    quadratic_residue_rows,
    random_generator,
    random_matrix,
    ternary_golay,
    weights_of,
)
from ..oracles import all_codewords, all_words, make, product, seeds, span

SHAPES = [(2, 10, 24), (2, 9, 12), (2, 6, 150), (2, 8, 100), (3, 6, 14), (4, 5, 13), (9, 3, 8), (3, 4, 80)]


def form_of(generator):
    return form_of_rows(arithmetic_of(type(generator)), np.asarray(generator))


def allow_only(method, monkeypatch):
    if method != "enumeration":
        monkeypatch.setattr(costs, "enumeration", lambda *_: math.inf)
    if method != "supports":
        monkeypatch.setattr(costs, "supports", lambda *_: math.inf)
    if method != "messages":
        monkeypatch.setattr(costs, "COMPARISON", math.inf)


@pytest.mark.parametrize(
    ("method", "q", "k", "n"),
    [(method, *shape) for method in ("messages", "enumeration") for shape in SHAPES]
    + [("supports", *shape) for shape in SHAPES if shape[2] < 15],
)
def test_each_method_against_brute_force(method, q, k, n, both_ways, monkeypatch):
    allow_only(method, monkeypatch)
    for seed in range(4):
        generator = random_generator(galois.GF(q), k, n, seed)
        assert distance.exact_distance(form_of(generator)) == least_weight(generator)


@given(st.sampled_from([2, 3, 4]), st.integers(1, 6), st.integers(1, 16), seeds)
def test_bounds_hold_for_any_rows_and_any_budget(q, k, n, seed):
    rows = random_matrix(galois.GF(q), k, n, seed)
    rows[np.random.default_rng(seed).random(rows.shape) < seed % 4 / 5] = 0
    rows[0, 0] = 1
    expected = least_weight(rows)
    for budget in (0, 300_000, 1_000_000):
        lower, upper = distance.distance_bounds(form_of(rows), 1, budget)
        assert 1 <= lower <= expected <= upper
    assert distance.distance_bounds(form_of(rows), 1, costs.DISTANCE_BUDGET) == (expected, expected)


@pytest.mark.parametrize(("q", "weight", "is_monic"), [(2, 3, False), (3, 2, True), (4, 3, False), (4, 3, True)])
def test_combinations_are_each_message_once(q, weight, is_monic):
    field, rows = arithmetic_of(galois.GF(q)), random_matrix(galois.GF(q), 5, 7, seed=1)
    combinations = Combinations(field, np.asarray(rows), weight, is_monic)
    numbers, factors = np.arange(combinations.count), field.zeros(combinations.count, 5)
    combinations.write_factors(numbers, factors)
    expected = [x for x in all_words(q, 5) if weights_of(x) == weight and (x[x > 0][-1] == 1 or not is_monic)]
    assert sorted(factors.tolist()) == sorted(x.tolist() for x in expected)
    assert np.array_equal(combinations.sums(numbers), product(galois.GF(q)(factors), rows))
    assert np.array_equal(combinations.sums(numbers[::7]), combinations.sums(numbers)[::7])


@pytest.mark.parametrize(("q", "k", "n"), [(2, 11, 30), (2, 9, 100), (2, 8, 200), (3, 6, 20), (9, 3, 90)])
@pytest.mark.parametrize("table_planes", [0, 60, 10**6])
def test_a_round_finds_the_lightest_word_of_its_weight(q, k, n, table_planes, both_ways, monkeypatch):
    monkeypatch.setattr(messages, "_TABLE_PLANES", table_planes)
    monkeypatch.setattr(messages, "TASK", 30_000)
    field = galois.GF(q)
    form = form_of(random_generator(field, k, n, seed=1))
    syndromes = random_matrix(field, 3, n - k, seed=2)
    parities, message_weights = span(field(form.matrix)), weights_of(all_words(q, k))
    for weight in (0, 1, 3, k):
        search = messages.Round(messages.InformationSet(form, 0), weight, cosets=3)
        with mc.options(threads=2):
            found, errors = search.lightest(np.asarray(syndromes), n + 1, 0)
        candidates = syndromes[:, None] + parities[message_weights == weight]
        assert found.tolist() == (weight + weights_of(candidates).min(axis=1)).tolist()
        assert weights_of(errors).tolist() == [weight] * 3
        assert np.array_equal(weight + weights_of(syndromes + product(field(errors), field(form.matrix))), found)


@pytest.mark.parametrize(("q", "entries", "points"), [(2, 1, 64), (2, 3, 65), (9, 2, 130)])
def test_distances_between_planes(q, entries, points, both_ways):
    field = arithmetic_of(galois.GF(q))
    words = field.array(np.random.default_rng(0).integers(0, q, (13, entries, points)))
    packed, is_compiled = planes.pack(field, words), planes.all_are_compiled(1)
    expected = (words[:4, None] != words).any(axis=2).sum(axis=2)
    assert np.array_equal(planes.distances(packed[:4], planes.as_table(packed), is_compiled), expected)
    counts = planes.tally(packed[:4], planes.as_table(packed), points, is_compiled)
    assert np.array_equal(counts, np.bincount(expected.ravel(), minlength=points + 1))


def test_divisors_of_weights():
    hexacode = galois.GF(4)([[1, 0, 0, 1, 2, 2], [0, 1, 0, 2, 1, 2], [0, 0, 1, 2, 2, 1]])
    not_orthogonal = galois.GF2([[1, 0, 1, 1, 1, 0, 0], [0, 1, 0, 0, 1, 1, 1]])
    generators = [binary_golay(), extended(binary_golay()), extended(ternary_golay()), hexacode, not_orthogonal]
    assert [distance.divisor_of_weights(form_of(generator)) for generator in generators] == [1, 4, 3, 2, 2]


@pytest.mark.parametrize("q", [2, 3, 4])
def test_every_weight_is_a_multiple_of_the_divisor(q):
    for seed in range(150):
        generator = random_generator(galois.GF(q), 2, 8, seed)
        assert not np.any(weights_of(span(generator)) % distance.divisor_of_weights(form_of(generator)))


@pytest.mark.parametrize(("p", "expected"), [(23, 7), (31, 7), (47, 11), (71, 11), (73, 13), (79, 15)])
def test_quadratic_residue_codes(p, expected):
    code = mc.LinearCode(quadratic_residue_rows(p))
    assert (code.k, code.d) == ((p + 1) // 2, expected)
    assert mc.LinearCode(extended(code.G)).d == expected + 1


@pytest.mark.parametrize(
    ("q", "s", "degree", "points"), [(2, 9, 9, None), (3, 4, 5, None), (9, 2, 3, None), (9, 3, 3, range(4))]
)
def test_codes_with_derivatives(q, s, degree, points):
    code = make(q, 1, s, degree, points=points)
    with jit.forced(False):
        assert code.minimum_distance() == weights_of(all_codewords(code)[1:]).min()


def test_distances_of_larger_codes():
    assert mc.ReedMullerCode(10, 20).minimum_distance() == 1024
    assert mc.ReedMullerCode(10, 20).puncture([0, 9]).dual().minimum_distance() == 2048
    assert mc.ReedMullerCode(10, 20).puncture([0, 9]).minimum_distance() == 1022
    assert mc.ReedMullerCode(3, 7).shorten([1, 2, 3]).minimum_distance() == 16
    assert mc.ReedMullerCode(3, 7).puncture([1, 2, 3]).shorten([70]).minimum_distance() == 13
    with jit.forced(False):
        assert make(2**64 - 59, 1, 2, 2, points=[0, 1, 2]).minimum_distance() == 3


def test_the_bound_that_is_reached_does_not_depend_on_threads():
    form = form_of(random_generator(galois.GF2, 60, 120, seed=1))
    found = set()
    for threads in (1, 3):
        with mc.options(threads=threads):
            found.add(distance.distance_bounds(form, 1, costs.DISTANCE_BUDGET / 20))
    ((lower, upper),) = found
    assert 8 <= lower < upper


def test_the_progress_bar_shows_both_bounds(monkeypatch, capsys):
    monkeypatch.setattr(_progress, "DELAY", 0)
    with mc.options(progress=True):
        mc.LinearCode(quadratic_residue_rows(47)).minimum_distance()
    shown = capsys.readouterr().err
    assert any(f"{lower} <= d <= 11" in shown for lower in range(2, 11))


def test_a_search_that_would_take_years_is_refused(monkeypatch):
    monkeypatch.setattr(costs, "ENDLESS", 10**7)
    with pytest.raises(mc.SizeLimitError, match=r"distance is from \d+ to \d+"):
        distance.exact_distance(form_of(random_generator(galois.GF2, 60, 120, seed=1)))


@pytest.mark.parametrize("q", [2, 3])
def test_an_information_set_avoids_all_that_it_can(q):
    field = galois.GF(q)
    generator = random_generator(field, 3, 6, seed=q)
    words = span(generator)
    for unwanted in map(np.array, itertools.product([False, True], repeat=6)):
        form = form_of(generator).avoiding(unwanted)
        assert np.array_equal(form.extend(np.asarray(words)[:, form.information]), words)
        hidden_words = np.count_nonzero(weights_of(words[:, ~unwanted]) == 0)
        assert q ** np.count_nonzero(unwanted[form.information]) == hidden_words
