"""Successive cancellation, on monomial codes and on the codes derived from them."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import galois_multcodes as mc
from galois_multcodes._arithmetic.machine import jit
from galois_multcodes._soft import cancellation
from galois_multcodes._soft import choice as soft

from ..oracles import seeds
from .textbook import channel, list_decode, polar_code


def random_words(code, count, seed=1):
    return np.asarray(code.encode(np.random.default_rng(seed).integers(0, 2, (count, code.k))))


def error_rate(code, sent, llr, list_size):
    return np.any(np.asarray(code.decode_soft(llr, list_size=list_size, output="codeword")) != sent, axis=1).mean()


def closed_set(m, seed):
    """The divisors of a few random monomials."""
    monomials = np.arange(2**m)
    tops = np.random.default_rng(seed).integers(0, 2**m, 1 + seed % 4)
    return monomials[(monomials[:, None] & ~tops == 0).any(axis=1), None] >> np.arange(m) & 1


@pytest.mark.parametrize("list_size", [1, 2, 8, 11, 32])
def test_the_list_is_that_of_the_textbook_decoder(list_size, both_ways):
    code, is_information = polar_code(7, 70)
    llr = channel(random_words(code, 11), code.rate, 2, snr=1)
    found = code.decode_soft(llr, list_size=list_size, candidates=list_size, output="codeword")
    assert np.array_equal(found, list_decode(llr, is_information, list_size, min_sum=True))


def test_the_error_rate_is_near_that_of_exact_arithmetic():
    code, is_information = polar_code(8, 128)
    sent = random_words(code, 1500)
    llr = channel(sent, code.rate, 2, snr=1.5)
    textbook = np.any(list_decode(llr, is_information, 8)[:, 0] != sent, axis=1).mean()
    assert 0 < error_rate(code, sent, llr, 8) <= 1.2 * textbook < error_rate(code, sent, llr, 1)


@settings(max_examples=40)
@given(st.integers(2, 6), seeds, st.sampled_from([1, 3, 8, 17]))
def test_any_closed_set_in_any_layout(m, seed, list_size):
    random = np.random.default_rng(seed)
    code = mc.MonomialCode(closed_set(m, seed), systematic=seed % 2 == 0, layout=random.permutation(2**m)[:, None])
    llr = np.round(random.normal(0, 3, (10, code.n)))  # With ties and zeros.
    found = code.decode_soft(llr, list_size=list_size, candidates=4, output="codeword")
    assert not code.detect(found.reshape(-1, code.n)).any()
    with jit.forced(False):
        assert np.array_equal(code.decode_soft(llr[3], list_size=list_size, candidates=4, output="codeword"), found[3])

    messages = random.integers(0, 2, (10, code.k))
    signs = 1 - 2.0 * np.asarray(code.encode(messages))
    signs[:, random.permutation(code.n)[: code.t]] *= -1
    assert np.array_equal(code.decode_soft(signs), messages)


@pytest.mark.parametrize(("m", "k"), [(2, 3), (3, 5), (6, 29), (10, 512)])
@pytest.mark.parametrize("count", [1, 3, 8, 13, 43])
def test_batches_of_single_precision_fill_the_lanes_in_any_number(m, k, count):
    code, is_information = polar_code(m, k)
    llr = channel(random_words(code, count), code.rate, 2).astype(np.float32)
    expected = list_decode(llr, is_information, 1, min_sum=True)[:, 0]
    assert np.array_equal(code.decode_soft(llr, output="codeword"), expected)
    assert np.array_equal(code.encode(code.decode_soft(llr)), expected)


def test_hard_decisions_may_take_double_precision(monkeypatch):
    monkeypatch.setattr(cancellation, "_EXACT_IN_SINGLE_PRECISION", 0)
    code = mc.ReedMullerCode(2, 6)
    sent = random_words(code, 11)
    errors = np.random.default_rng(0).permuted(np.tile(np.arange(code.n) < code.t, (11, 1)), axis=1)
    assert np.array_equal(code.decode(sent ^ errors, output="codeword"), sent)


def test_a_list_of_all_the_words_is_in_order_of_likelihood(both_ways):
    code, _ = polar_code(4, 6)
    words = np.asarray(code.encode(np.arange(64)[:, None] >> np.arange(6) & 1))
    llr = np.random.default_rng(0).normal(size=(5, 16))
    order = np.argsort(llr @ words.T, axis=1)[:, np.minimum(np.arange(70), 63)]
    assert np.array_equal(code.decode_soft(llr, list_size=100, candidates=70, output="codeword"), words[order])


@pytest.mark.parametrize("parent_degree", [5, 7])
@pytest.mark.parametrize("name", ["polar", "Reed-Muller"])
def test_a_subcode_decodes_as_the_monomial_code_that_it_equals(name, parent_degree):
    code = polar_code(7, 64)[0] if name == "polar" else mc.ReedMullerCode(2, 7, layout="points")
    parent = mc.ReedMullerCode(parent_degree, 7, points=code.points[:2, 0], layout="points")
    subcode = parent.subcode(np.bitwise_xor.accumulate(np.asarray(code.G)))
    llr = channel(random_words(code, 200), code.rate, 2)
    for list_size in (1, 8):
        expected = code.decode_soft(llr, list_size=list_size, output="codeword")
        assert np.array_equal(subcode.decode_soft(llr, list_size=list_size, output="codeword"), expected)


DERIVED = {
    "dynamic": lambda code: code.subcode(random_words(code, 50, seed=5)),
    "punctured": lambda code: code.puncture(range(20)),
    "punctured past its distance": lambda code: code.puncture(range(70, 128)),
    "shortened": lambda code: code.shorten([3, 77, 100, 127]),
    "all three": lambda code: code.puncture([1, 2]).subcode(random_words(code.puncture([1, 2]), 55)).shorten([9]),
    "dual of a subcode": lambda code: code.subcode(random_words(code, 60)).puncture([0, 5]).dual(),
}


@pytest.mark.parametrize("name", DERIVED)
def test_derived_codes(name):
    code = DERIVED[name](polar_code(7, 64)[0])
    sent = random_words(code, 12)
    assert error_rate(code, sent, 1 - 2.0 * sent, 1) == 0
    llr = channel(sent, code.rate, 2, snr=1)
    for list_size in (1, 12):
        found = np.asarray(code.decode_soft(llr, list_size=list_size, candidates=list_size, output="codeword"))
        assert not code.detect(found.reshape(-1, code.n)).any()
        assert np.all(np.diff(np.einsum("wln,wn->wl", found, llr)) > -1e-4)
        assert [len(np.unique(words, axis=0)) for words in found] == [list_size] * 12
        with jit.forced(False):
            twin = code.decode_soft(llr, list_size=list_size, candidates=list_size, output="codeword")
        assert np.array_equal(twin, found)


def test_dynamic_frozen_bits_lower_the_error_rate():
    """Eight random checks do what a CRC does."""
    parent, _ = polar_code(7, 72)
    subcode, plain = parent.subcode(random_words(parent, 64)), polar_code(7, 64)[0]
    rates = []
    for code in (subcode, plain):
        sent = random_words(code, 4000)
        rates.append(error_rate(code, sent, channel(sent, 0.5, 2, snr=3), 32))
    assert rates[0] < rates[1] / 2


def test_a_long_subcode_of_low_rate_needs_no_square_table():
    parent = mc.ReedMullerCode(2, 14, layout="points")
    code = parent.subcode(random_words(parent, 30))
    sent = random_words(code, 2)
    assert error_rate(code, sent, channel(sent, 0.5, 2), 2) == 0
    assert code._attached(soft.SoftDecoder, code._core)._polar.effects.nbytes < code.k * code.n


def test_a_long_punctured_code_decodes_in_its_parent(monkeypatch):
    monkeypatch.setattr(soft, "_LARGEST_MATRIX", 0)
    code = polar_code(7, 64)[0].puncture([0, 1]).shorten([100, 125])
    sent = random_words(code, 200)
    assert error_rate(code, sent, channel(sent, code.rate, 2, snr=4), 4) < 0.03
    noise = np.random.default_rng(0).normal(size=code.n)
    assert not code.detect(code.decode_soft(noise, list_size=4, candidates=3, output="codeword")).any()


@pytest.mark.parametrize("list_size", [1, 4])
def test_a_word_may_take_several_calls_of_the_kernel(list_size, monkeypatch):
    code = DERIVED["dynamic"](polar_code(7, 64)[0])
    llr = np.random.default_rng(0).normal(size=(11, code.n))
    expected = code.decode_soft(llr, list_size=list_size)
    monkeypatch.setattr(cancellation, "items_per_task", lambda _: 1)
    assert np.array_equal(code.decode_soft(llr, list_size=list_size), expected)


@pytest.mark.parametrize("scale", [2.0**-1000, 2.0**-100, 2.0**100, 2.0**1000])
def test_the_scale_of_the_ratios_does_not_matter(scale, both_ways):
    code, _ = polar_code(6, 32)
    sent = random_words(code, 9)
    llr = channel(sent, code.rate, 2, snr=0)
    llr[:, :5] = np.where(sent[:, :5], -np.inf, np.inf)
    llr[:, 7] = 0
    assert np.array_equal(code.decode_soft(llr * scale, list_size=4), code.decode_soft(llr, list_size=4))
    for hopeless in (np.zeros(64), np.where(np.arange(64) % 7, np.inf, -np.inf)):
        assert not code.detect(code.decode_soft(hopeless, list_size=4, output="codeword"))
