"""Ordered statistics, which serve every binary code."""

import galois
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import galois_multcodes as mc
from galois_multcodes._arithmetic.machine import jit
from galois_multcodes._soft import choice

from ..oracles import all_words, make, seeds
from .test_cancellation import error_rate, random_words
from .textbook import channel, order_two, polar_code, surest_basis


def random_code(n, k, random):
    generator = np.hstack([np.eye(k, dtype=int), random.integers(0, 2, (k, n - k))])
    return mc.LinearCode(generator[:, random.permutation(n)], field=galois.GF2)


@given(st.integers(1, 8), st.sampled_from([0, 1, 3, 9, 64, 70]), st.integers(1, 300), st.booleans(), seeds)
def test_the_result_is_the_best_of_the_likeliest_patterns(k, checks, list_size, compiled, seed):
    random = np.random.default_rng(seed)
    code, patterns = random_code(k + checks, k, random), all_words(2, k)
    llr, wanted = random.normal(size=(3, code.n)), min(3, list_size, 2**k)
    with pytest.MonkeyPatch.context() as patch, jit.forced(compiled):
        patch.setattr(choice, "MOST_SOFT_BITS", 0)
        found = code.decode_soft(llr, list_size=list_size, candidates=wanted, output="codeword")
    for ratios, words in zip(llr, found, strict=True):
        pivots, rows = surest_basis(code.G, ratios)
        tried = patterns[np.argsort(patterns @ abs(ratios[pivots]))[:list_size]]
        candidates = (tried ^ (ratios[pivots] < 0)) @ rows % 2
        assert np.array_equal(words, candidates[np.argsort(candidates @ ratios)[:wanted]])


@pytest.mark.parametrize(("n", "k"), [(40, 25), (100, 24), (150, 80), (21, 21)])
def test_the_twin_breaks_ties_alike(n, k):
    random = np.random.default_rng(0)
    code, llr = random_code(n, k, random), np.round(random.normal(0, 2, (6, n)))
    llr[0], llr[1], llr[2, :4] = 0, np.sign(llr[1]), -np.inf
    found = code.decode_soft(llr, list_size=60, candidates=4, output="codeword")
    assert not code.detect(found.reshape(-1, n)).any()
    with jit.forced(False):
        assert np.array_equal(code.decode_soft(llr, list_size=60, candidates=4, output="codeword"), found)


def test_a_bch_code_loses_no_more_than_by_order_two():
    code = mc.from_galois(galois.BCH(63, 45))
    sent = random_words(code, 1000)
    llr = channel(sent, code.rate, 2, snr=3)
    assert 0 < error_rate(code, sent, llr, 1036) <= 1.15 * np.any(order_two(code.G, llr) != sent, axis=1).mean()

    message = random_words(code, 1)[0, :30]
    assert np.array_equal(code.decode_soft(1 - 2.0 * np.asarray(code.encode(message))), message)


def test_the_search_stops_at_a_word_that_is_provably_the_likeliest(monkeypatch):
    code = random_code(40, 25, np.random.default_rng(0))
    sent = random_words(code, 1)
    llr = 4 - 8.0 * sent
    llr[0, 7] /= -8
    tried = []
    monkeypatch.setattr("bisect.insort", lambda best, candidate: (tried.append(candidate), best.append(candidate)))
    with jit.forced(False):
        assert error_rate(code, sent, llr, 10**5) == 0
    assert len(tried) == 1


def test_a_large_code_with_derivatives():
    code = make(2, 5, 2, 2)
    sent = random_words(code, 5)
    llr = 4 - 8.0 * sent
    llr[:, 3:9] /= -8
    assert code.k > choice.MOST_SOFT_BITS
    assert error_rate(code, sent, llr, 1) == 0
    assert np.array_equal(code.decode_soft(llr, output="llr") < 0, sent)


def test_an_arbitrary_subcode_loses_few_words_by_default():
    """Successive cancellation alone loses about 14% of them, and ordered statistics with it 3%."""
    parent = mc.ReedMullerCode(3, 7)
    code = parent.subcode(parent.G[2:40])
    sent = random_words(code, 4000)
    assert error_rate(code, sent, np.random.default_rng(2).normal(1 - 2.0 * sent, 0.72), 1) < 0.02


def test_a_polar_code_with_a_few_more_checks_needs_only_cancellation(monkeypatch):
    monkeypatch.delattr(choice.SoftDecoder, "_reprocess")
    parent, _ = polar_code(8, 144)
    code = parent.subcode(random_words(parent, 128))
    sent = random_words(code, 50)
    assert error_rate(code, sent, channel(sent, code.rate, 2, snr=3.5), 8) == 0
