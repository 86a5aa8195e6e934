import numpy as np
import pytest
from scipy.special import expit, logsumexp

import galois_multcodes as mc
from galois_multcodes._soft import choice as soft

from ..oracles import all_words
from .textbook import channel, polar_code

CODES = {
    "repetition": lambda: mc.ReedMullerCode(0, 3),
    "first order": lambda: mc.ReedMullerCode(1, 6),
    "second order": lambda: mc.ReedMullerCode(2, 4, systematic=False),
    "polar": lambda: polar_code(5, 9)[0],
    "derived": lambda: mc.ReedMullerCode(2, 4).shorten([0, 15]).puncture([4]),
    "with derivatives": lambda: mc.MultiplicityCode(3, 2, 2, field=mc.ReedMullerCode(0, 1).field),
    "with a zero column": lambda: mc.LinearCode([[1, 0, 0, 1], [0, 0, 1, 1]], field=mc.ReedMullerCode(0, 1).field),
}


def brute_force(code, llr):
    words = np.asarray(code.encode(all_words(2, code.k)))
    log_likelihoods = -np.logaddexp(0, np.where(words, llr, -llr)).sum(axis=1, keepdims=True)
    zeros, ones = (logsumexp(np.where(words == bit, log_likelihoods, -np.inf), axis=0) for bit in (0, 1))
    return zeros - ones


@pytest.mark.parametrize("name", CODES)
def test_exact_ratios_against_brute_force(name):
    code = CODES[name]()
    llr = np.random.default_rng(0).normal(size=(6, code.n)) * np.array([0, 1, 1, 30, 1000, 1e6])[:, None]
    llr[1, 0] = -np.inf
    found = code.decode_soft(llr, output="llr")
    assert type(found) is np.ndarray
    assert np.allclose(found, [brute_force(code, y) for y in llr], rtol=1e-9, atol=1e-7)
    assert np.array_equal(code.decode_soft(llr.T, output="llr", axis=0), found.T)
    assert np.array_equal(code.decode_soft(llr[2], output="llr"), found[2])


@pytest.mark.parametrize("degree", [2, 3, 4])
def test_ratios_on_a_trellis_against_brute_force(degree, monkeypatch):
    monkeypatch.setattr(soft, "MOST_SOFT_BITS", 3)
    code = mc.ReedMullerCode(degree, 4).shorten([1, 2]).puncture([0] if degree == 2 else [])
    llr = np.random.default_rng(0).normal(size=(6, code.n)) * np.array([0, 1, 1, 30, 1000, 1e6])[:, None]
    llr[1, 0] = -np.inf
    llr[2, 1:] = np.inf
    found = code.decode_soft(llr, output="llr")
    assert np.allclose(found, [brute_force(code, y) for y in llr], rtol=1e-9, atol=1e-7)


def test_a_long_parity_check_follows_the_tanh_rule():
    llr = np.random.default_rng(0).normal(4, 2, size=64)
    halves = np.tanh(llr / 2)
    extrinsic = mc.ReedMullerCode(5, 6).decode_soft(llr, output="llr") - llr
    assert np.allclose(extrinsic, 2 * np.arctanh(halves.prod() / halves))


@pytest.mark.parametrize("degree", [3, 4])
def test_the_top_degrees_have_several_candidates(degree):
    code, llr = mc.ReedMullerCode(degree, 4), np.random.default_rng(0).normal(size=(20, 16))
    likeliest = mc.LinearCode(code.G).decode_soft(llr, candidates=4)
    assert np.array_equal(code.decode_soft(llr, list_size=32, candidates=4), likeliest)


def test_a_first_order_code_is_exact_beyond_the_limit_on_words(monkeypatch):
    monkeypatch.setattr(soft, "MOST_SOFT_BITS", 3)
    code, llr = mc.ReedMullerCode(1, 5), np.random.default_rng(0).normal(size=32)
    assert np.allclose(code.decode_soft(llr, output="llr"), brute_force(code, llr))


def test_certain_bits_that_contradict_each_other_give_no_nan():
    llr = np.where(np.arange(128) == 3, -np.inf, np.inf)
    for degree in (1, 3):
        assert not np.isnan(mc.ReedMullerCode(degree, 7).decode_soft(llr, output="llr")).any()


@pytest.mark.parametrize("code", [mc.ReedMullerCode(3, 6), polar_code(7, 64)[0]], ids=["Reed-Muller", "polar"])
def test_estimates_predict_their_own_error_rate(code):
    sent = np.asarray(code.encode(np.random.default_rng(1).integers(0, 2, (1500, code.k))))
    llr = channel(sent, code.rate, 2)
    estimates = code.decode_soft(llr, list_size=16, output="llr")
    error_rate = np.mean((estimates < 0) != sent)
    assert error_rate < np.mean((llr < 0) != sent) * 0.7
    assert 0.5 < expit(-abs(estimates)).mean() / error_rate < 2


def test_iterating_on_a_product_code_lowers_the_error_rate():
    code = mc.ReedMullerCode(1, 4)
    G = np.asarray(code.G, dtype=int)
    sent = G.T @ np.random.default_rng(0).integers(0, 2, (300, 5, 5)) @ G % 2
    llr = channel(sent, code.rate**2, 2)
    extrinsic, rates = np.zeros_like(llr), []
    for _ in range(6):  # The rows and the columns take turns.
        prior = llr + extrinsic
        posterior = code.decode_soft(prior.reshape(-1, 16), output="llr").reshape(prior.shape)
        rates.append(np.mean((posterior < 0) != sent))
        extrinsic, llr, sent = (x.swapaxes(1, 2) for x in (posterior - prior, llr, sent))
    assert rates[5] < rates[1] / 2 < rates[0] / 4
