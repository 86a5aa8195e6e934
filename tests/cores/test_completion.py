import itertools

import numpy as np
import pytest

import galois_multcodes as mc
from galois_multcodes._cores import core

from ..oracles import all_codewords, all_words, make, shuffled


@pytest.mark.parametrize("parameters", [(2, 3, 1, 1), (3, 1, 3, 3), (3, 2, 1, 2), (4, 1, 2, 7)])
def test_every_mask_against_brute_force(parameters):
    code = shuffled(*parameters)
    codewords, random = np.asarray(all_codewords(code)), np.random.default_rng(0)
    for mask in all_words(2, code.n).astype(bool):
        word = codewords[random.integers(len(codewords))].copy()
        word[random.integers(code.n)] = 0
        fitting = codewords[np.all((codewords == word) | mask, axis=1)]
        if len(fitting) == 1:
            assert np.array_equal(code.fill_erasures(word, mask), fitting[0])
        else:
            with pytest.raises(mc.DecodingError):
                code.fill_erasures(word, mask)


def test_far_beyond_the_distance_with_one_elimination_for_each_mask(monkeypatch):
    code, calls, original = make(16, 2, 2, 20), [], core.Completion
    monkeypatch.setattr(core, "Completion", lambda *arguments: calls.append(1) or original(*arguments))
    sent = code.encode(code.field.Random((50, code.k - 9), seed=1))
    masks = np.random.default_rng(0).random((2, code.n - 9)) < 0.6
    assert masks.sum(axis=1).min() > 4 * code.d
    for mask, eliminations in [(masks[0], 1), (masks[np.zeros(50, dtype=int)], 1), (masks[np.arange(50) % 2], 2)]:
        calls.clear()
        assert np.array_equal(code.fill_erasures(np.where(mask, 0, sent), mask), sent)
        assert len(calls) == eliminations


def test_a_long_word_with_many_erased_points():
    code = make(256, 2, 2, 500, layout="points")
    sent = code.encode(code.field.Random(code.k, seed=1))
    mask = np.arange(code.n) < 3 * (code.d - 1) - 1
    assert np.array_equal(code.fill_erasures(np.where(mask, 0, sent), mask), sent)
    sent[mask.sum()] += code.field(1)  # An unerased entry of an erased point.
    with pytest.raises(mc.DecodingError, match="No codeword"):
        code.fill_erasures(sent, mask)


@pytest.mark.parametrize(
    ("q", "s", "degree", "points"),
    [
        (256, 1, 127, None),
        (2**16, 1, 511, range(1024)),
        (2**16, 1, 99, range(7, 3000, 11)),
        (257, 3, 400, None),
        (243, 2, 200, None),
    ],
)
@pytest.mark.parametrize("length", [1, 1100])
def test_shards_need_no_elimination(q, s, degree, points, length, monkeypatch):
    monkeypatch.setattr(core, "Completion", None)
    code, random = make(q, 1, s, degree, points=points), np.random.default_rng(0)
    shards = code.encode(code.field.Random((code.k, length), seed=1), axis=0)
    orders = random.permutation(code.num_points), np.arange(code.num_points)
    for count, order in itertools.product((1, code.d // 2, code.d - 1), orders):
        lost = np.isin(np.arange(code.n), code.positions[order[:count]])
        damaged = np.where(lost[:, None], 1, shards)
        assert np.array_equal(code.fill_erasures(damaged, lost, axis=0), shards)
        if count < code.d - 1:
            damaged = code.field(damaged)
            damaged[np.flatnonzero(~lost)[-1], -1] += code.field(1)
            with pytest.raises(mc.DecodingError, match=f"column {length - 1}"):
                code.fill_erasures(damaged, lost, axis=0)


def test_a_mask_for_each_word():
    code = make(7, 2, 2, 5)
    sent = code.encode(code.field.Random((30, code.k), seed=1))
    masks = np.random.default_rng(0).random(sent.shape) < np.linspace(0, 0.5, 30)[:, None]
    assert np.array_equal(code.fill_erasures(np.where(masks, 0, sent), masks), sent)
