import unittest.mock

import galois
import numpy as np
import pytest
from hypothesis import assume, given, settings

import galois_multcodes as mc
from galois_multcodes._arithmetic.kinds.choice import arithmetic_of
from galois_multcodes._arithmetic.machine import jit
from galois_multcodes._decoders.unique import short_words
from galois_multcodes._decoders.unique.curves import curves_of
from galois_multcodes._decoders.unique.decoder import decode
from galois_multcodes._decoders.unique.key_equation import correct
from galois_multcodes._decoders.unique.peeling import peel
from galois_multcodes._univariate.berlekamp_massey import longest_plain_run

from ...oracles import all_codewords, all_words, damage, differing_points, make, seeds, shuffled, small_codes


def erase(code, word, points, random):
    """Erases some of the entries at each point, and fills all of them with noise."""
    mask, word = np.zeros(code.n, dtype=bool), word.copy()
    mask[code.positions[points, random.integers(0, code.sigma, len(points))]] = True
    word[code.positions[points]] = code.field.Random((len(points) + 1, code.sigma), seed=random)[1:]
    return word, mask


def check_every_mix(code, seed, most=6):
    random = np.random.default_rng(seed)
    message = code.field.Random(code.k, seed=random)
    sent = code.encode(message)
    for errors in np.unique(np.linspace(0, code.t, most).astype(int)):
        order, erased = random.permutation(code.num_points), code.d - 1 - 2 * errors
        word, mask = erase(code, damage(code, sent, order[:errors], random), order[errors:][:erased], random)
        decoded, count = code.decode(word, mask, errors=True)
        assert (decoded.tolist(), count) == (message.tolist(), errors)

        # One more erasure puts the sent word out of reach, and leaves no other within it.
        mask[code.positions[order[errors + erased], 0]] = True
        decoded, count = code.decode(word, mask, output="codeword", errors=True)
        assert (decoded.tolist(), count) == (word.tolist(), -1)


@settings(max_examples=120)
@given(small_codes(), seeds)
def test_small_codes_at_the_radius_and_one_past_it(code, seed):
    check_every_mix(code, seed)


@pytest.mark.parametrize(
    "parameters",
    [
        (2, 10, 1, 5),
        (2, 9, 1, 1),
        (3, 5, 1, 4),
        (4, 4, 1, 7),
        (16, 2, 2, 20),
        (7, 2, 4, 17),
        (5, 3, 3, 9),
        (9, 3, 2, 13),
    ],
)
def test_larger_codes_at_the_radius(parameters):
    check_every_mix(make(*parameters), 1, most=20)


@pytest.mark.parametrize(
    "parameters", [(256, 2, 2, 500), (256, 1, 1, 222), (65537, 1, 2, 131000), (2**16, 1, 3, 196500)]
)
def test_long_codes_at_the_radius(parameters):
    check_every_mix(make(*parameters), 1, most=3)


@pytest.mark.parametrize("q", [2**32, 2**31 - 1, 3**13, 2**64 - 59, 2**100])
def test_large_fields(q):
    check_every_mix(make(q, 1, 2, 3, points=[q - 1, 0, 7, q // 2, 1, 9]), 1)


@pytest.mark.parametrize(
    "parameters", [(2, 3, 1, 1), (2, 4, 1, 1), (3, 2, 1, 1), (3, 1, 3, 2), (2, 2, 2, 1), (5, 1, 1, 1)]
)
@pytest.mark.parametrize("erased", [0, 1])
@pytest.mark.parametrize("cut", [0, 1])
def test_every_word_against_brute_force(parameters, erased, cut):
    code = shuffled(*parameters)
    left_out = code.information_set[:cut]
    codewords, words = np.asarray(all_codewords(code)), all_words(code.field.order, code.n)
    codewords, words = (rows[~rows[:, left_out].any(axis=1)] for rows in (codewords, words))
    mask = np.broadcast_to(np.isin(np.arange(code.n), code.positions[code.num_points - erased :]), words.shape)
    distances = differing_points(code, words[:, None], codewords)[..., : code.num_points - erased].sum(axis=2)
    reached = 2 * distances.min(axis=1) + erased < code.d
    expected = np.where(reached[:, None], codewords[distances.argmin(axis=1)], words)
    decoded, counts = code.decode(*(np.delete(a, left_out, axis=1) for a in (words, mask)), "codeword", True)
    assert np.array_equal(counts, np.where(reached, distances.min(axis=1), -1))
    assert np.array_equal(decoded, np.delete(expected, left_out, axis=1))


@pytest.mark.parametrize(
    "parameters", [(2, 7, 1, 3), (5, 2, 1, 2), (7, 2, 2, 8), (4, 2, 3, 6), (9, 1, 3, 9), (3, 3, 2, 2)]
)
def test_adversarial_patterns(parameters):
    code = make(*parameters)
    GF, x, t = code.field, mc.MultiPoly.variables(code.m, field=code.field), code.t
    sent = code.encode(GF.Random(code.k, seed=1))
    lightest = x[0] ** 0
    for i in range(code.degree // code.s):
        lightest *= (x[i // (GF.order - 1)] - GF(i % (GF.order - 1))) ** code.s
    lightest = code.evaluate(lightest)
    support = np.flatnonzero(differing_points(code, lightest, 0))
    assert len(support) == code.d

    errors = GF.Zeros((3, code.n))
    errors[0, code.positions[support[:t]]] = lightest[code.positions[support[:t]]]
    errors[1, code.positions[: min(t, GF.order)]] = 1  # All on one line.
    errors[2, code.positions[:t, -1]] = 1  # Only the highest derivative.
    decoded, counts = code.decode(sent + errors, output="codeword", errors=True)
    assert np.all(decoded == sent)
    assert counts.tolist() == [t, min(t, GF.order), t]

    mask = np.isin(np.arange(code.n), code.positions[: code.d - 1])
    assert np.array_equal(code.decode(np.where(mask, -1, np.asarray(sent, dtype=int)), mask, "codeword"), sent)


@pytest.mark.parametrize("parameters", [(2, 2, 4, 1), (2, 2, 5, 3), (3, 2, 7, 6), (2, 3, 6, 3)])
def test_errors_that_no_curve_sees(parameters):
    code = make(*parameters)
    hidden = curves_of(code._core.field, code.m, code.s).solver.null_space
    assert len(hidden) > 0
    sent, random = code.encode(code.field.Random(code.k, seed=1)), np.random.default_rng(0)
    for visible in range(code.t + 1):
        points = random.permutation(code.num_points)[: code.t]
        word = damage(code, sent, points[:visible], random)
        word[code.positions[points[visible:]]] += code.field(hidden[-1])
        decoded, count = code.decode(word, output="codeword", errors=True)
        assert (decoded.tolist(), count) == (sent.tolist(), code.t)
    check_every_mix(code, 1)


def test_the_radius_counts_points():
    code = mc.DerivativeCode(5, 2, field=galois.GF(7), layout="points")
    word = code.encode([1, 2, 3, 4, 5, 6])
    assert code.d == 5
    assert [code.decode(word, np.arange(14) < 2 * points, errors=True)[1] for points in (4, 5)] == [0, -1]
    word[-2:] += code.field(1)
    assert code.decode(word, np.arange(14) < 4, errors=True)[1] == 1


@pytest.mark.parametrize(
    ("parameters", "points"),
    [
        ((31, 2, 3, 17), range(3, 12)),
        ((16, 3, 2, 6), [1, 5, 7, 9, 12]),
        ((13, 3, 1, 7), [0, 2, 5, 6, 11]),
        ((2**31 - 1, 6, 1, 2), [0, 1]),
        ((2**64 - 59, 2, 2, 5), [9, 1, 2**63, 4, 5]),
        ((5, 2, 4, 9), [4, 3, 2, 1, 0]),
    ],
)
def test_product_sets_at_the_radius(parameters, points):
    check_every_mix(make(*parameters, points=points), 1)


@settings(max_examples=80)
@given(small_codes(400), seeds)
def test_peeling_alone_meets_the_radius_against_a_rival_codeword(code, seed):
    """The errors move the word towards another codeword, and lie as close together as they can."""
    assume(code.m > 1)
    random, core = np.random.default_rng(seed), code._core
    rival = np.asarray(code.systematic_generator_matrix())[-1 - seed % min(code.k, 3)]
    erased_count = random.integers(0, code.d) * (seed % 2)
    order = np.argsort(~differing_points(code, rival, 0), kind="stable")
    wrong, erased = order[: (code.d - 1 - erased_count) // 2], np.zeros((1, code.num_points), dtype=bool)
    erased[0, order[len(wrong) :][:erased_count]] = True
    sent = code.encode(code.field.Random(code.k, seed=seed))
    word = damage(code, sent, np.flatnonzero(erased), random)
    word[code.positions[wrong]] += code.field(rival[code.positions[wrong]])
    offered = []

    def offer(rows, candidates):
        offered.append(np.array_equal(core.from_sheets(candidates)[0], sent))
        return np.array(offered[-1:])

    peel(core.transform, core.to_sheets(core.field.array(word)[None]), erased, decode, offer)
    assert offered[-1]


@pytest.mark.parametrize("parameters", [(2, 6, 1, 2), (16, 1, 2, 9), (7, 2, 2, 5), (9, 2, 1, 9)])
def test_the_plain_twins_at_the_radius(parameters):
    with jit.forced(False):
        check_every_mix(make(*parameters), 1, most=3)


@pytest.mark.parametrize("q", [2**16, 65537, 3**9, 2**64 - 59])
@pytest.mark.parametrize("beyond", [0, 2])
def test_both_sides_of_the_halved_key_equation(q, beyond):
    redundancy = longest_plain_run(arithmetic_of(galois.GF(q)), 2) + beyond
    check_every_mix(make(q, 1, 1, 9, points=range(redundancy + 10)), 1, most=3)


def test_a_batch_of_mixed_damage():
    code, random = make(256, 1, 1, 222, points=range(1, 256)), np.random.default_rng(0)
    sent = code.encode(code.field.Random((90, code.k), seed=1))
    words, masks = sent.copy(), np.zeros(sent.shape, dtype=bool)
    for i in range(90):
        order = random.permutation(255)
        words[i] = damage(code, sent[i], order[: i % 18], random)
        masks[i, code.positions[order[20 : 20 + i // 18], 0]] = True
    decoded, counts = code.decode(words, masks, "codeword", True)
    is_within = 2 * (np.arange(90) % 18) + np.arange(90) // 18 < code.d
    assert np.array_equal(counts, np.where(is_within, np.arange(90) % 18, -1))
    assert np.array_equal(decoded, np.where(is_within[:, None], sent, words))


@settings(max_examples=60)
@given(small_codes(), seeds)
def test_the_general_way_where_the_short_kernel_would_serve(code, seed):
    with unittest.mock.patch.object(short_words, "_LARGEST_TABLE", 0):
        check_every_mix(code, seed, most=3)


@pytest.mark.parametrize("q", [256, 65537, 2**64 - 59, 2**127 - 1])
@pytest.mark.parametrize("count", [2, 150])
def test_the_short_kernel_and_its_twin_agree_on_any_words(q, count):
    """Within the radius and beyond it, with masks that end within a point. Only a large batch takes a matrix."""
    code, random = make(q, 1, 3, 19, points=range(10), layout="points"), np.random.default_rng(0)
    line = code._core.transform.hermite
    sent = code._core.to_sheets(code._core.encode(line.field.random(random, count, code.k)))
    known = np.where(random.random((count, 10)) < 0.15, random.integers(0, 3, (count, 10)), 3)
    first_wrong = np.where(random.random((count, 10)) < 0.2, random.integers(0, 3, (count, 10)), 3)
    is_changed = np.arange(3)[:, None] >= np.minimum(known, first_wrong)[:, None]
    words = np.where(is_changed, line.field.add(sent, line.field.one), sent)
    is_within = (2 * np.maximum(known - first_wrong, 0) + 3 - known).sum(axis=1) <= code.n - code.k

    results = []
    for is_compiled in (True, False):
        corrected = words.copy()
        with jit.forced(is_compiled):
            found = correct(line, code.k, corrected, known)
        assert found[is_within].all()
        assert np.array_equal(corrected[is_within], sent[is_within])
        assert not code._core.detect(code._core.from_sheets(corrected[found])).any()
        results.append(found.tolist())
    assert results[0] == results[1]
