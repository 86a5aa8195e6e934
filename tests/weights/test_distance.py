import itertools
import math

import galois
import numpy as np
import pytest
import scipy.sparse
from hypothesis import given
from hypothesis import strategies as st

import galois_multcodes as mc
from galois_multcodes import _progress
from galois_multcodes._arithmetic.kinds.choice import arithmetic_of
from galois_multcodes._arithmetic.machine import jit
from galois_multcodes._cores.systematic import form_of_rows
from galois_multcodes._weights import bracket, clusters, collisions, distance, effort, messages, packed, supports
from galois_multcodes._weights.combinations import Combinations
from galois_multcodes._weights.draws import Draws
from galois_multcodes._weights.tasks import Work

from ..matrices import (
    binary_golay,
    extended,
    quadratic_residue_rows,
    random_generator,
    random_matrix,
    ternary_golay,
    weights_of,
)
from ..oracles import all_codewords, all_words, make, product, seeds, span
from .examples import bicycle_checks, crc_checks, toric_checks

SHAPES = [(2, 10, 24), (2, 9, 12), (2, 6, 150), (2, 8, 100), (3, 6, 14), (4, 5, 13), (9, 3, 8), (3, 4, 80)]


def form_of(generator):
    return form_of_rows(arithmetic_of(type(generator)), np.asarray(generator))


@pytest.fixture
def allow_only(monkeypatch):
    """Leaves one method, with no random draws to find its words for it, and cuts its steps into tiny tasks."""

    def allow(method):
        monkeypatch.setattr(distance, "METHODS", {method: distance.METHODS[method]})
        monkeypatch.setattr(distance, "draw_effort", lambda _: math.inf)
        monkeypatch.setattr(clusters, "_MOVES_IN_TASK", 7)
        monkeypatch.setattr(clusters, "_MOVES_IN_TWIN_TASK", 50)
        monkeypatch.setattr(collisions, "_KEYS_PER_TERM", 0)
        monkeypatch.setattr(collisions, "_KEYS_IN_TASK", 300)
        monkeypatch.setattr(supports, "TASK", 12_000)

    return allow


def counting_words(code, outside):
    """By brute force, as tuples."""
    ignored = {(0,) * code.n} if outside is None else set(map(tuple, span(outside).tolist()))
    return set(map(tuple, span(code.G).tolist())) - ignored


def assert_exact(code, outside, with_word=True):
    words = counting_words(code, outside)
    expected = min(len(word) - word.count(0) for word in words)
    assert code.minimum_distance(outside=outside) == expected
    if with_word:
        lower, upper, word = code.distance_bounds(outside=outside, seconds=None, seed=1)
        assert (lower, upper, weights_of(word), type(word)) == (expected, expected, expected, code.field)
        assert tuple(word.tolist()) in words


@pytest.mark.parametrize(("q", "checks", "n"), [(2, 11, 20), (3, 7, 13), (4, 6, 11), (7, 5, 9)])
@pytest.mark.parametrize("method", distance.METHODS)
def test_each_method_against_brute_force(method, q, checks, n, both_ways, allow_only):
    allow_only(method)
    for seed in range(8) if packed.nearest_is_compiled(1) else (2, 3):
        rows = random_matrix(galois.GF(q), checks, n, seed)
        rows[np.random.default_rng(seed + 100).random(rows.shape) < seed % 4 / 5] = 0
        code = mc.LinearCode(H=np.vstack([rows, rows[:1] + rows[1:2]]))
        words = span(code.G)
        lightest = words[np.argsort(weights_of(words), kind="stable")[1 :: q - 1][: code.k - 1]]
        stranger = random_matrix(code.field, 1, n, seed + 200)
        for outside in (None, lightest, np.vstack([lightest[:1], lightest[:2], stranger])):
            assert_exact(code, outside, with_word=method != "counting")


@pytest.mark.parametrize(("q", "k", "n"), SHAPES)
def test_long_codes_by_messages(q, k, n, both_ways, allow_only):
    allow_only("messages")
    code = mc.LinearCode(random_generator(galois.GF(q), k, n, seed=1))
    assert_exact(code, None)
    assert_exact(code, code.G[1:])


@given(st.sampled_from([2, 3, 4, 7]), st.integers(1, 4), st.integers(1, 14), seeds)
def test_any_rows_outside_any_others(q, k, n, seed):
    rows = random_matrix(galois.GF(q), k, n, seed)
    rows[np.random.default_rng(seed).random(rows.shape) < seed % 4 / 5] = 0
    rows[0, 0] = 1
    code, outside = mc.LinearCode(rows), rows[1:]
    assert_exact(code, None)
    if k > 1 and counting_words(code, outside):
        assert_exact(code, outside)
        lower, upper, word = code.distance_bounds(outside=outside, seconds=0)
        assert 1 <= lower <= code.minimum_distance(outside=outside) <= upper == weights_of(word)
        assert tuple(word.tolist()) in counting_words(code, outside)


@pytest.mark.parametrize(("q", "checks"), [(2, 32), (2, 64), (3, 21), (4, 32), (7, 16)])
@pytest.mark.parametrize("weight", [3, 4])
def test_syndromes_that_fill_a_key(q, checks, weight, allow_only):
    allow_only("collisions")
    rows = random_matrix(galois.GF(q), checks, checks + 12, seed=1)
    planted = [0, 2, 5, 7][:weight]
    rows[:, 0] = np.add.reduce(rows[:, planted[1:]], axis=1)
    code = mc.LinearCode(H=rows)
    form = code._core.form
    with _progress.Progress("Searching", 1) as progress:
        bounds = bracket.Bracket(form, None, 3, progress)
        bounds.upper = form.n  # The planted word may be a row of the generator.
        bounds.take(collisions.Collisions(form, 2, None), unseen=5)
    assert (bounds.lower, np.flatnonzero(bounds.word).tolist(), code.detect(bounds.word)) == (weight, planted, False)


def test_a_word_is_found_after_counting(monkeypatch):
    monkeypatch.setattr(effort, "enumeration", lambda *_: 1)
    code = mc.LinearCode(random_generator(galois.GF2, 10, 40, seed=2))
    assert_exact(code, None)
    assert_exact(code, code.G[:8])


def test_more_tests_than_fit_one_integer(both_ways):
    rows = galois.GF2(np.eye(80, dtype=int).repeat([2, *[4] * 78, 3], axis=1))
    form = form_of(rows)
    step = messages.Round(messages.InformationSet(form, 0, bracket.tests_outside(form, form_of(rows[:1]))), 1)
    work = Work(step, form.n, 1)
    work.finish()
    assert np.array_equal(work.lightest, rows[-1])


def test_shor_s_code():
    x_checks = np.kron([[1, 1, 0], [0, 1, 1]], [1, 1, 1])
    z_checks = np.kron(np.eye(3, dtype=int), [[1, 1, 0], [0, 1, 1]])
    code = mc.LinearCode(H=x_checks, field=galois.GF2)
    spans = z_checks, z_checks.tolist(), scipy.sparse.csr_array(z_checks), mc.LinearCode(z_checks, field=galois.GF2)
    assert [code.minimum_distance(outside=outside) for outside in (None, z_checks[:0], *spans)] == [2, 2, 3, 3, 3, 3]


@pytest.mark.parametrize(("q", "side"), [(2, 5), (2, 9), (3, 6), (7, 4)])
def test_toric_codes(q, side):
    x_checks, z_checks = toric_checks(galois.GF(q), side)
    assert mc.LinearCode(H=x_checks).minimum_distance(outside=z_checks) == side
    assert mc.LinearCode(z_checks).dual().minimum_distance(outside=x_checks) == side


@pytest.mark.parametrize(("name", "k", "d"), [("[[72, 12, 6]]", 12, 6), ("[[144, 12, 12]]", 12, 12)])
def test_bivariate_bicycle_codes(name, k, d):
    x_checks, z_checks = bicycle_checks(name)
    code = mc.LinearCode(H=x_checks)
    assert (code.k - mc.linalg.rank(z_checks), code.minimum_distance(outside=z_checks)) == (k, d)


def test_random_draws_find_a_word_that_no_proof_could_reach():
    x_checks, z_checks = bicycle_checks("[[288, 12, 18]]")
    form = mc.LinearCode(H=x_checks)._core.form
    work = Work(Draws(form, bracket.tests_outside(form, form_of(z_checks)), seed=1, count=500), 289, 18)
    work.finish()
    word = galois.GF2(work.lightest[None])
    assert (weights_of(word), product(word, x_checks.T).any()) == (18, False)
    assert mc.linalg.rank(np.vstack([z_checks, word])) > mc.linalg.rank(z_checks)


@pytest.mark.parametrize(("n", "expected"), [(300, 6), (301, 5), (3006, 5), (3007, 4)])
def test_crc_32(n, expected):
    """The distance falls after 268 bits of data, and again after 2,974."""
    code = mc.LinearCode(H=crc_checks(0x104C11DB7, n))
    lower, upper, word = code.distance_bounds(seconds=None, seed=1)
    assert (lower, upper, code.detect(word)) == (expected, expected, False)


def test_codes_of_every_kind_have_bounds_and_spans():
    large, small = (mc.ReedMullerCode(r, 4, layout="points").puncture([0]) for r in (2, 1))
    assert (large.minimum_distance(outside=small), small.minimum_distance(outside=large.dual())) == (3, 7)
    assert mc.from_galois(galois.BCH(15, 11)).minimum_distance(outside=galois.BCH(15, 7)) == 3
    for code in (mc.ReedMullerCode(5, 10), mc.ReedSolomonCode(255, 223, field=galois.GF(256))):
        lower, upper, word = code.distance_bounds()
        assert (lower, upper, weights_of(word), code.detect(word)) == (code.d, code.d, code.d, False)


def test_no_search_relies_on_a_given_distance():
    code = mc.LinearCode([[1, 0, 1, 1, 1], [0, 1, 1, 1, 1]], field=galois.GF2, d=4)
    outer = mc.ReedSolomonCode(2, 2, field=galois.GF(4))
    for one in (code, code.scale([1] * 5), code.puncture([4]), code.subcode(code.G), mc.concatenate(outer, code)):
        assert one.d > one.minimum_distance() == one.distance_bounds(seconds=None).lower == 2


def test_bounds_that_cannot_meet_in_time():
    code = mc.LinearCode(random_generator(galois.GF2, 150, 300, seed=1))
    lower, upper, word = code.distance_bounds(seconds=0.05)
    assert (lower < upper, weights_of(word), code.detect(word)) == (True, upper, False)


def test_a_step_that_is_cut_short_proves_nothing():
    form = form_of(random_generator(galois.GF2, 60, 120, seed=1))
    with _progress.Progress("Searching", 1) as progress:
        bounds = bracket.Bracket(form, None, 1, progress)
        bounds.deadline = 0
        bounds.take(messages.Round(messages.InformationSet(form, 0), 10), unseen=11)
    assert bounds.lower == 1


@pytest.mark.parametrize(
    ("arguments", "error", "text"),
    [
        ({"outside": galois.GF(3).Zeros((1, 8))}, TypeError, "'outside' must be over the field GF.2."),
        ({"outside": mc.ReedSolomonCode(8, 2, field=galois.GF(16))}, TypeError, "'outside' must be over the field"),
        ({"outside": mc.ReedMullerCode(1, 4)}, ValueError, "'outside' must have this code's length 8, not 16"),
        ({"outside": [[1, 0]]}, ValueError, r"rows of length 8, not of shape \(1, 2\)"),
        ({"outside": [1] * 8}, ValueError, "'outside' must be a code, or a matrix"),
        ({"outside": "Hz"}, ValueError, "'outside' must be a code, or a matrix"),
        ({"outside": [[2] * 8]}, ValueError, "'outside' must hold elements"),
        ({"outside": mc.ReedMullerCode(1, 3)}, ValueError, "holds the whole code"),
        ({"outside": np.eye(8)}, ValueError, "holds the whole code"),
        ({"executor": 4}, TypeError, "'executor' must be a concurrent.futures.Executor, not int"),
        ({"seconds": -1}, ValueError, "'seconds' must be at least 0"),
        ({"seconds": math.nan}, ValueError, "'seconds' must be at least 0"),
        ({"seconds": "1"}, TypeError, "'seconds' must be a number"),
        ({"seed": -1}, ValueError, "'seed'"),
    ],
)
def test_bad_input(arguments, error, text):
    code = mc.ReedMullerCode(1, 3)
    with pytest.raises(error, match=text):
        code.distance_bounds(**arguments)
    if set(arguments) <= {"outside", "executor"}:
        with pytest.raises(error, match=text):
            code.minimum_distance(**arguments)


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
@pytest.mark.parametrize("table_size", [0, 60, 10**6])
def test_a_round_finds_the_lightest_word_of_its_weight(q, k, n, table_size, both_ways, monkeypatch):
    monkeypatch.setattr(effort, "_TABLE_BIT_PLANES", table_size)
    monkeypatch.setattr(messages, "items_per_task", lambda each: 1 + int(30_000 // each))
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
def test_distances_between_packed_words(q, entries, points, both_ways):
    field = arithmetic_of(galois.GF(q))
    words = field.array(np.random.default_rng(0).integers(0, q, (13, entries, points)))
    bits, is_compiled = packed.pack(field, words), packed.all_are_compiled(1)
    expected = (words[:4, None] != words).any(axis=2).sum(axis=2)
    assert np.array_equal(packed.distances(bits[:4], packed.as_table(bits), is_compiled), expected)
    counts = packed.tally(bits[:4], packed.as_table(bits), points, is_compiled)
    assert np.array_equal(counts, np.bincount(expected.ravel(), minlength=points + 1))


def test_divisors_of_weights():
    hexacode = galois.GF(4)([[1, 0, 0, 1, 2, 2], [0, 1, 0, 2, 1, 2], [0, 0, 1, 2, 2, 1]])
    not_orthogonal = galois.GF2([[1, 0, 1, 1, 1, 0, 0], [0, 1, 0, 0, 1, 1, 1]])
    generators = [binary_golay(), extended(binary_golay()), extended(ternary_golay()), hexacode, not_orthogonal]
    assert [bracket.divisor_of_weights(form_of(generator)) for generator in generators] == [1, 4, 3, 2, 2]


@pytest.mark.parametrize("q", [2, 3, 4])
def test_every_weight_is_a_multiple_of_the_divisor(q):
    for seed in range(150):
        generator = random_generator(galois.GF(q), 2, 8, seed)
        assert not np.any(weights_of(span(generator)) % bracket.divisor_of_weights(form_of(generator)))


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


def test_the_progress_bar_shows_both_bounds(monkeypatch, capsys):
    monkeypatch.setattr(_progress, "DELAY", 0)
    with mc.options(progress=True):
        mc.LinearCode(quadratic_residue_rows(47)).minimum_distance()
    shown = capsys.readouterr().err
    assert any(f"{lower} <= d <= 11" in shown for lower in range(2, 11))


def test_a_search_that_would_take_years_is_refused(monkeypatch):
    monkeypatch.setattr(effort, "ENDLESS", 10**7)
    monkeypatch.setattr(distance, "_LAST_DRAWS", 10**7)
    with pytest.raises(mc.SizeLimitError, match=r"distance is from \d+ to \d+"):
        mc.LinearCode(random_generator(galois.GF2, 60, 120, seed=1)).minimum_distance()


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
