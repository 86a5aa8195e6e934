"""Sets of monomials with gaps, against their definition."""

import functools
import gc
import itertools
import pickle
import weakref

import galois
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import galois_multcodes as mc
from galois_multcodes._arithmetic.machine import jit

from ..index.closed_sets import monomial_codes
from ..oracles import all_codewords, differing_points, monomial_rows, product, seeds, small_codes
from .test_monomial import check_decoding, side_of

few = settings(max_examples=20)


@pytest.fixture(autouse=True, scope="module")
def _twins():
    with jit.forced(False):
        yield


def like(code, rows, **changes):
    options = {"systematic": code.is_systematic, "layout": code.layout, **changes}
    return mc.MonomialCode(rows, code.s, field=code.field, points=code.points[: side_of(code), 0], **options)


def divisors(rows):
    return sorted({divisor for row in rows.tolist() for divisor in itertools.product(*(range(e + 1) for e in row))})


@st.composite
def gapped_codes(draw, longest=100):
    closed = draw(monomial_codes(longest=longest) | small_codes(longest).filter(lambda code: code.m == 1))
    random = np.random.default_rng(draw(seeds))
    return like(closed, random.permutation(closed.monomials)[: random.integers(1, max(closed.k, 2))])


@given(gapped_codes())
def test_encoding_and_checks_follow_the_definition(code):
    rows = monomial_rows(code, code.monomials)
    assert np.array_equal(code.monomial_generator_matrix(), rows)
    coefficients = code.field.Random((3, code.k), seed=1)
    words = product(coefficients, rows)
    messages = words[:, code.information_set] if code.is_systematic else coefficients
    for part in (0, slice(None)):
        assert np.array_equal(code.encode(messages[part]), words[part])
        assert np.array_equal(code.unencode(words[part]), messages[part])
    assert np.array_equal(code.encode(messages.T, axis=0), words.T)
    assert np.array_equal(code.evaluate(code.interpolate(words)), words)
    assert not product(rows, code.H.T).any()
    assert np.array_equal(np.delete(np.asarray(code.H), code.information_set, axis=1), np.eye(code.n - code.k))

    closure = divisors(code.monomials)
    is_gap = [list(row) not in code.monomials.tolist() for row in closure]
    assert code.detect(monomial_rows(code, np.array(closure))).tolist() == is_gap
    noise = code.field.Random((2, code.n), seed=2)
    decoded, counts = code.decode(noise, errors=True)
    for message, word in zip(decoded[counts < 0], noise[counts < 0], strict=True):
        assert np.array_equal(code.encode(message)[code.information_set], word[code.information_set])


@given(gapped_codes())
def test_the_information_set_is_the_closures_less_what_earlier_positions_determine(code):
    closure = like(code, divisors(code.monomials), layout=code.positions)
    reduced = mc.linalg.row_reduce(monomial_rows(code, code.monomials)[:, closure.information_set])
    assert np.array_equal(code.information_set, closure.information_set[(np.asarray(reduced) != 0).argmax(axis=1)])
    assert code.d == closure.d
    assert code.is_subcode(closure)
    assert closure.is_subcode(code) == (code.k == closure.k)
    first = like(code, code.monomials, layout="message-first")
    natural = np.argsort(first.positions.ravel())
    assert np.array_equal(code.positions.ravel()[natural[: code.k]], code.information_set)
    assert np.all(np.diff(natural[code.k :]) > 0)


@few
@given(gapped_codes(), seeds)
def test_errors_erasures_and_pickles(code, seed):
    check_decoding(code, code, seed)
    word = code.encode(code.field.Random(code.k, seed=seed))
    assert np.array_equal(code.fill_erasures(word, ~np.isin(np.arange(code.n), code.information_set)), word)
    copy = pickle.loads(pickle.dumps(code))
    assert (copy, hash(copy)) == (code, hash(code))
    assert np.array_equal(copy.G, code.G)


@few
@given(gapped_codes(longest=40).filter(lambda code: code.field.order**code.k <= 2**10))
def test_distance_weights_and_lists_by_brute_force(code):
    words = all_codewords(code)
    weights = np.count_nonzero(np.asarray(words), axis=1)
    assert code.weight_distribution() == np.bincount(weights, minlength=code.n + 1).tolist()
    assert code.minimum_distance() == weights[1:].min()
    word, radius = code.field.Random(code.n, seed=1), code._core.reach(None, None)
    if radius >= 0:  # So small a code would try all its words, so this asks the closure's list decoder directly.
        near = words[differing_points(code, words, word).sum(axis=1) <= radius]
        found = code._core.near(np.asarray(word), None, None, radius, False)
        assert set(map(tuple, near.tolist())) <= set(map(tuple, found.tolist())) <= set(map(tuple, words.tolist()))


@pytest.mark.usefixtures("both_ways")
@pytest.mark.parametrize(("q", "exponents"), [(5, [2]), (5, [0, 2]), (4, [1]), (7, [0, 2]), (7, [1, 3, 4])])
def test_one_variable_decodes_as_brute_force_does(q, exponents):
    """Such a code takes the kernel for Reed-Solomon codes, as its derived codes do."""
    whole = mc.MonomialCode(np.array(exponents)[:, None], field=galois.GF(q))
    every, scales = all_codewords(whole), whole.field(np.arange(q) % (q - 1) + 1)
    scaled, punctured = (whole.scale(scales), every * scales), (whole.puncture([q - 1]), every[:, :-1])
    for code, spanned in ((whole, every), scaled, punctured):
        codewords = np.asarray(spanned)
        words = np.vstack([codewords, np.random.default_rng(1).integers(0, q, (1500, code.n))])
        distances = (words[:, None] != codewords).sum(axis=2)
        is_near = distances.min(axis=1) <= code.t
        decoded, counts = code.decode(words, output="codeword", errors=True)
        assert np.array_equal(counts, np.where(is_near, distances.min(axis=1), -1))
        assert np.array_equal(decoded[is_near], codewords[distances.argmin(axis=1)][is_near])
        assert [code.decode(word, errors=True)[1] for word in words[::40]] == counts[::40].tolist()


def test_d_is_only_a_bound():
    code = mc.MonomialCode([[2]], field=galois.GF(5))
    assert (code.d, code.minimum_distance(), code.dual().minimum_distance()) == (3, 4, 1)
    assert code != mc.MonomialCode([[0], [2]], field=galois.GF(5))
    with pytest.raises(ValueError, match=r"not the one with the exponents \[1\]"):
        code.evaluate(galois.Poly([1, 1, 0], field=code.field))
    with pytest.raises(ValueError, match="closed under division"):
        mc.reference.systematic_encode(code, [1])


@pytest.mark.parametrize("systematic", [False, True])
def test_a_shortened_polar_code(systematic):
    rows = np.array([5, 6, 7, 9, 10, 11])
    code = mc.MonomialCode(
        1 - (rows[:, None] >> np.arange(4) & 1), points=[1, 0], systematic=systematic, layout="points"
    )
    assert np.array_equal(code.monomial_generator_matrix(), functools.reduce(np.kron, [[[1, 0], [1, 1]]] * 4)[rows])
    if not systematic:
        assert code.encode([1, 0, 1, 1, 0, 1]).tolist() == [0, 0, 0, 0, 0, 0, 1, 1, 0, 0, 1, 1, 0, 0, 0, 0]
    words, ratios = np.asarray(all_codewords(code), dtype=int), np.random.default_rng(0).normal(size=(30, 16))
    likeliest = words[(ratios @ words.T).argmin(axis=1)]
    assert np.array_equal(code.decode_soft(ratios, list_size=64, output="codeword"), likeliest)
    assert not code.detect(code.decode_soft(ratios, output="codeword")).any()
    short = code.shorten(range(12, 16))
    assert (short.n, short.k) == (12, 6)
    assert not short.detect(short.decode_soft(ratios[:, :12], output="codeword")).any()


def test_local_decoding_short_words_and_shards():
    code = mc.MonomialCode([[0, 0], [2, 0], [1, 2], [0, 3], [7, 1]], 2, field=galois.GF(7))
    message = code.field([1, 2, 3, 4, 5])
    word = code.encode(message)
    word[2] += code.field(1)
    assert np.array_equal(code.decode_locally(word, range(5), lines=8), message)
    assert np.array_equal(code.decode(code.encode(message[2:])), message[2:])
    shards = code.encode(code.field.Random((5, 9), seed=1), axis=0)
    assert np.array_equal(code.repair([None, shards[0], *shards[2:]]), shards)


def test_a_few_monomials_on_a_huge_grid_need_no_table():
    code = mc.MonomialCode(np.eye(3, 200, dtype=int))
    assert (code.n, code.k, code.d) == (2**200, 3, 2**199)
    with pytest.raises(mc.SizeLimitError):
        code.encode([0, 1, 0])
    with pytest.raises(mc.SizeLimitError):
        mc.MonomialCode(np.ones((1, 60), dtype=int) * 255, field=galois.GF(256))


def test_a_dropped_code_is_freed_without_the_garbage_collector():
    gc.disable()
    try:
        code = mc.LiftedCode(14, 2, field=galois.GF(16))
        word = code.encode(np.ones(code.k, dtype=int))
        code.decode_locally(word, 0, lines=5), code.lines_needed(3), code.decode(np.roll(word, 1))
        references = [weakref.ref(thing) for thing in (code, code._core, code._core.encoder, code._core.layout)]
        del code
        assert [reference() for reference in references] == [None] * 4
    finally:
        gc.enable()
