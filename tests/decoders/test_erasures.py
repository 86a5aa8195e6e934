import numpy as np
import pytest

import galois_multcodes as mc
from galois_multcodes._codes import decoding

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
    code, calls, original = make(16, 2, 2, 20), [], decoding.Completion
    monkeypatch.setattr(decoding, "Completion", lambda *arguments: calls.append(1) or original(*arguments))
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
