import gc
import pickle
import weakref

import galois
import numpy as np
import pytest

import galois_multcodes as mc
from galois_multcodes._arithmetic.machine import jit
from galois_multcodes._soft.choice import SoftDecoder

from ..oracles import all_codewords, all_words, make, shuffled, span
from .textbook import channel, polar_code


@pytest.mark.parametrize(("degree", "m"), [(0, 1), (1, 1), (0, 4), (1, 2), (1, 3), (1, 7), (2, 3), (3, 4), (3, 3)])
@pytest.mark.parametrize("systematic", [True, False])
def test_exact_decoders_against_brute_force(degree, m, systematic):
    code = shuffled(2, m, 1, degree, systematic=systematic)
    codewords, llr = np.asarray(all_codewords(code)), np.random.default_rng(0).normal(size=(70, code.n))
    best = codewords[np.argmin(llr @ codewords.T, axis=1)]
    assert np.array_equal(code.decode_soft(llr, output="codeword"), best)
    assert np.array_equal(code.encode(code.decode_soft(llr[0], list_size=3)), best[0])


def plain_recursion(y, degree):
    m = len(y).bit_length() - 1
    if degree <= 1 or degree >= m - 1:
        return np.asarray(make(2, m, 1, degree, layout="points").decode_soft(y, output="codeword"))
    low, high = np.split(y, 2)
    v = plain_recursion(np.sign(low * high) * np.minimum(abs(low), abs(high)), degree - 1)
    u = plain_recursion(low + (1 - 2.0 * v) * high, degree)
    return np.concatenate([u, u ^ v])


def test_the_kernel_agrees_with_plain_recursion():
    code, llr = make(2, 7, 1, 3, layout="points"), np.random.default_rng(0).normal(size=(40, 128))
    assert np.array_equal(code.decode_soft(llr, output="codeword"), [plain_recursion(y, 3) for y in llr])


@pytest.mark.parametrize(("degree", "m", "size", "rate"), [(2, 7, 16, 0.0099), (3, 7, 32, 0.0266), (3, 8, 64, 0.0237)])
def test_error_rates_reach_those_of_dumer_and_shabunovs_list_decoder(degree, m, size, rate):
    code = mc.ReedMullerCode(degree, m)
    sent = code.field.Random((10_000, code.k), seed=1)
    llr = channel(code.encode(sent), code.rate, 2)
    assert np.any(code.decode_soft(llr, list_size=size) != sent, axis=1).mean() <= rate


def test_longer_lists_are_never_worse_and_results_repeat():
    code, llr = mc.ReedMullerCode(3, 7), np.random.default_rng(0).normal(size=(50, 128))
    words = [code.decode_soft(llr, list_size=size, output="codeword") for size in (1, 2, 7, 32, 45)]
    assert not code.detect(np.concatenate(words)).any()
    assert np.all(np.diff(np.sum(np.asarray(words) * llr, axis=2), axis=0) <= 1e-9)
    assert np.array_equal([code.decode_soft(y, list_size=7, output="codeword") for y in llr], words[2])


@pytest.mark.parametrize("degree", [1, 2, 4])
@pytest.mark.parametrize("scale", [1, 1e-300, 1e308, np.inf])
def test_extreme_ratios(degree, scale):
    code = mc.ReedMullerCode(degree, 5)
    message = code.field.Random(code.k, seed=1)
    llr = (1 - 2.0 * np.asarray(code.encode(message))) * scale
    llr[: code.d - 1] = 0
    llr[-1] *= np.inf
    assert np.array_equal(code.decode_soft(llr, list_size=4), message)
    assert not code.detect(code.decode_soft(np.zeros(32), output="codeword"))


@pytest.mark.parametrize("scale", [1e-18, 1e-40, 1e-300])
@pytest.mark.parametrize(
    "build",
    [
        lambda: mc.ReedMullerCode(1, 3),
        lambda: mc.ReedMullerCode(3, 6),
        lambda: polar_code(6, 32)[0],
        lambda: mc.LinearCode(mc.ReedMullerCode(1, 3).G),
        lambda: mc.LinearCode(mc.ReedMullerCode(3, 6).G),
    ],
)
def test_tiny_ratios_count_beside_an_infinity_and_in_a_short_word(build, scale):
    code = build()
    for length in (code.k, code.k - 1):
        message = code.field((np.arange(length) % 3 > 0).astype(int))
        llr = (1 - 2.0 * np.asarray(code.encode(message))) * scale
        llr[0] *= np.inf if length == code.k else 1
        llr[-1] /= -2
        for list_size in (1, 4):
            assert np.array_equal(code.decode_soft(llr, list_size=list_size), message)


def test_shortened_words():
    code = shuffled(2, 5, 1, 2)
    message = code.field.Random(10, seed=1)
    assert np.array_equal(code.decode_soft(1 - 2.0 * np.asarray(code.encode(message))), message)
    assert not code.detect(code.decode_soft(np.full(26, -np.inf), output="codeword"))


def test_short_words_of_a_polynomial_code_are_not_decoded_by_enumeration(monkeypatch):
    monkeypatch.delattr(SoftDecoder, "_try_all")
    for code in (mc.ReedMullerCode(3, 7), polar_code(7, 64)[0]):
        message = code.field.Random(20, seed=1)
        assert np.array_equal(code.decode_soft(1 - 2.0 * np.asarray(code.encode(message))), message)


@pytest.mark.parametrize("name", ["Reed-Muller", "subcode", "polar", "linear"])
def test_near_ties_do_not_depend_on_the_batch(name):
    """Many codewords are equally likely here, but for the rounding of sums."""
    parent = mc.ReedMullerCode(3, 7).puncture([0, 1, 2])
    codes = {
        "subcode": parent.subcode(parent.G[2:40]),
        "polar": polar_code(7, 64)[0],
        "linear": mc.LinearCode(parent.G),
    }
    code = codes.get(name, parent)
    llr = np.random.default_rng(0).choice([-0.1, 0.1], (100, code.n))
    llr[::7, 0], llr[1] = np.inf, llr[1] * 1e-300
    options = {"list_size": 16, "candidates": 4, "output": "codeword"}
    alone = np.array([code.decode_soft(word, **options) for word in llr])
    assert np.array_equal(code.decode_soft(llr, **options), alone)
    assert np.array_equal(code.decode_soft(np.asfortranarray(llr), **options), alone)


def test_a_code_that_has_decoded_is_freed_without_the_collector():
    parent = mc.ReedMullerCode(3, 7)
    code = parent.subcode(parent.G[2:40])
    gc.disable()
    try:
        code.decode_soft(np.ones(code.n), list_size=4)
        decoder = weakref.ref(code._attached(SoftDecoder, code._core))
        del code
        assert decoder() is None
    finally:
        gc.enable()


def test_bad_input():
    code = mc.ReedMullerCode(1, 3)
    for call, error, message in [
        (lambda: code.decode_soft([0.0] * 7 + [np.nan]), ValueError, r"NaN.*\[7\]"),
        (lambda: code.decode_soft([0.0] * 9), ValueError, "length.*not 9"),
        (lambda: code.decode_soft([0.0] * 8, list_size=0), ValueError, "'list_size'"),
        (lambda: code.decode_soft(code.field.Zeros(8)), TypeError, "real numbers"),
        (lambda: code.decode_soft(1 - 2 * np.ones(8, np.uint8)), TypeError, "signed.*uint8.*wraps"),
        (lambda: code.decode_soft(np.ones(8, bool)), TypeError, "signed.*bool"),
        (lambda: code.decode_soft(range(10**9)), ValueError, "length"),
        (lambda: code.decode_soft([0.0] * 8, output="llr", candidates=2), ValueError, "'candidates'"),
        (lambda: code.decode_soft([0.0] * 8, candidates=10**9), mc.SizeLimitError, "fewer candidates"),
        (lambda: code.decode_soft([0.0] * 8, axis=1), ValueError, "'axis'"),
        (lambda: make(3, 2, 1, 1).decode_soft([0.0] * 9), ValueError, "binary"),
    ]:
        with pytest.raises(error, match=message):
            call()


def test_integers_that_look_like_bits_get_a_warning():
    code = mc.ReedMullerCode(1, 3)
    with pytest.warns(UserWarning, match="look like bits") as caught:
        code.decode_soft([0, 1, 1, 0, 1, 0, 0, 1])
    assert caught[0].filename == __file__
    assert np.array_equal(code.decode_soft(np.full(8, -1, np.int8)), [1] * 4)


@pytest.mark.parametrize("code", [mc.ReedMullerCode(1, 3), mc.ReedMullerCode(2, 5), polar_code(5, 16)[0]], ids=repr)
def test_shapes(code):
    llr = np.random.default_rng(0).normal(size=(5, code.n))
    original = llr.copy()
    lists = code.decode_soft(llr, list_size=4, candidates=3)
    assert lists.shape == (5, 3, code.k)
    assert np.array_equal(code.decode_soft(llr.T, list_size=4, candidates=3, axis=0), lists.T)
    assert np.array_equal(code.decode_soft(llr.T, list_size=4, axis=0), lists[:, 0].T)
    assert code.decode_soft(llr[:0], candidates=2).shape == (0, 2, code.k)
    assert code.decode_soft(llr[:0], output="llr").shape == (0, code.n)
    assert np.array_equal(llr, original)


def test_millions_of_candidates_repeat_the_last_word():
    found = mc.ReedMullerCode(1, 3).decode_soft(2.0 ** np.arange(8), candidates=8 * 10**6)
    assert found.shape == (8 * 10**6, 4)
    assert len(np.unique(found[:16], axis=0)) == 16
    assert np.array_equal(found[-1], found[15])


def test_any_small_binary_code_is_decoded_by_maximum_likelihood():
    code = mc.concatenate(make(4, 1, 1, 1), make(2, 3, 1, 1).shorten([0, 1]))
    llr, words = np.random.default_rng(0).normal(size=(20, code.n)), np.asarray(span(code.G))
    assert np.array_equal(code.decode_soft(llr, output="codeword"), words[np.argmin(llr @ words.T, axis=1)])


@pytest.mark.parametrize("parameters", [(2, 5), (3, 7), (1, 4), (4, 5)])
def test_the_twin_gives_the_same_candidates(parameters):
    code = mc.ReedMullerCode(*parameters)
    llr = np.random.default_rng(0).normal(size=(9, code.n))
    llr[0, 3], llr[1], llr[2] = np.inf, np.round(llr[1]), llr[2] * 10.0 ** np.arange(code.n)
    found = code.decode_soft(llr, list_size=40, candidates=5, output="codeword")
    with jit.forced(False):
        assert np.array_equal(code.decode_soft(llr, list_size=40, candidates=5, output="codeword"), found)
    assert np.array_equal(found[3:, 0], code.decode_soft(llr[3:], list_size=40, output="codeword"))
    for words, y in zip(np.asarray(found[3:]), llr[3:], strict=True):
        count = len(np.unique(words, axis=0))
        assert np.all(np.diff(words[:count] @ y) > 0)
        assert np.all(words[count:] == words[count - 1])


def test_a_radio_subcode_is_decoded_by_maximum_likelihood():
    parent, random = mc.ReedMullerCode(3, 5, layout="points"), np.random.default_rng(0)
    rows = parent.encode(parent.field.Random((11, parent.k), seed=1))
    for code in (parent.subcode(rows), mc.ReedMullerCode(2, 5).shorten([0, 31]).puncture([4])):
        llr, words = random.normal(size=(20, code.n)), np.asarray(span(code.G))
        best = np.argsort(llr @ words.T, axis=1)[:, :3]
        assert np.array_equal(code.decode_soft(llr, candidates=3), all_words(2, code.k)[best])
    assert np.array_equal(parent.subcode(rows).G, rows)


@pytest.mark.parametrize(
    "derive",
    [
        lambda code: code.shorten([0, 100]).puncture([5]),
        lambda code: code.puncture([0]).dual(),
        lambda code: code.subcode(code.G[:30]),
        lambda code: code.subcode(code.G[:60]).dual(),
    ],
)
def test_large_derived_codes(derive):
    code = derive(mc.ReedMullerCode(3, 7))
    messages = code.field.Random((5, code.k), seed=1)
    llr = 1 - 2.0 * np.asarray(code.encode(messages))
    llr[:, 7:10] *= -0.1
    assert np.array_equal(code.decode_soft(llr, list_size=8), messages)
    assert not code.detect(
        code.decode_soft(np.random.default_rng(0).normal(size=code.n), output="codeword", candidates=3)
    ).any()


def test_the_large_dual_of_a_small_code_decodes_by_ordered_statistics():
    simplex = mc.LinearCode(all_words(2, 5).T, field=galois.GF2).puncture([0])
    hamming = pickle.loads(pickle.dumps(simplex.dual()))
    sent = hamming.encode(hamming.field.Random((hamming.n, hamming.k), seed=1))
    llr = 4 - 8.0 * np.asarray(sent)
    llr[np.diag_indices(hamming.n)] /= -8  # Each word has one wrong bit, which is its least sure.

    assert np.array_equal(hamming.decode_soft(llr, output="codeword"), sent)
    assert np.array_equal(hamming.decode_soft(llr, output="llr") < 0, sent)
    lists = hamming.decode_soft(llr, output="codeword", candidates=40)
    assert np.array_equal(lists[:, 0], sent)
    assert not hamming.detect(lists.reshape(-1, hamming.n)).any()
