import numpy as np
import pytest
from hypothesis import assume, given, settings

import galois_multcodes as mc

from ..oracles import all_words, make, product, seeds, small_codes
from .kinds import KINDS, code_of

pytestmark = pytest.mark.usefixtures("without_kernels")


@pytest.mark.parametrize("kind", KINDS)
def test_a_syndrome_is_the_product_with_h(kind):
    code = code_of(kind)
    words = code.field.Random((5, code.n), seed=1)
    expected = product(words, code.H.T)
    assert np.array_equal(code.syndrome(words), expected)
    assert np.array_equal(code.syndrome(words[0]), expected[0])
    assert np.array_equal(code.syndrome(words.T.copy(), axis=0), expected.T)
    assert code.syndrome(words[:0]).shape == (0, code.n - code.k)


@pytest.mark.parametrize("kind", KINDS)
def test_an_error_is_found_from_its_syndrome(kind):
    code = code_of(kind)
    errors = code.field.Zeros((code.n + 1, code.n))
    errors[np.arange(code.n), np.arange(code.n)] = code.field.Random(code.n, low=1, seed=1)
    found, counts = code.decode_syndrome(product(errors, code.H.T), errors=True)
    assert np.array_equal(found, errors)
    assert counts.tolist() == [1] * code.n + [0]
    assert np.array_equal(code.decode_syndrome(code.syndrome(errors.T, axis=0), axis=0), errors.T)


@settings(max_examples=25)
@given(small_codes(9), seeds)
def test_every_coset_against_brute_force(code, seed):
    assume(code.field.order**code.n <= 1000)
    words = code.field(all_words(code.field.order, code.n))
    weights = np.any(np.asarray(words)[:, code.positions] != 0, axis=2).sum(axis=1)
    syndromes = np.asarray(product(words, code.H.T))
    least = np.array([weights[(syndromes == syndrome).all(axis=1)].min() for syndrome in syndromes[:40]])
    radius = seed % (code.max_radius + 1)

    errors, counts = code.decode_syndrome(syndromes[:40], radius=radius, errors=True)
    is_near = least <= radius
    assert np.array_equal(counts, np.where(is_near, least, -1))
    assert np.array_equal(product(errors, code.H.T)[is_near], syndromes[:40][is_near])
    assert np.array_equal(np.any(np.asarray(errors)[:, code.positions] != 0, axis=2).sum(axis=1), least * is_near)


@pytest.mark.parametrize("kind", ["tiny", "chain", "given checks"])
def test_a_short_word_has_the_syndrome_of_the_whole_one(kind):
    code = code_of(kind)
    word = code.field.Random(code.n, seed=1)
    word[code.information_set[:2]] = 0
    assert np.array_equal(code.syndrome(np.delete(word, code.information_set[:2])), code.syndrome(word))


def test_beyond_the_radius_and_bad_syndromes():
    code = make(2, 3, 1, 1)
    far = code.syndrome([1, 1, 0, 0, 0, 0, 0, 0])
    with pytest.raises(mc.DecodingError, match="at most 1 wrong points has this syndrome"):
        code.decode_syndrome(far)
    with pytest.raises(mc.DecodingError, match="row 1"):
        code.decode_syndrome([0 * far, far])
    assert np.count_nonzero(code.decode_syndrome(far, radius=2)) == 2
    with pytest.raises(ValueError, match="'syndrome' must have a length of 4, not 3"):
        code.decode_syndrome([0, 0, 1])
    with pytest.raises(ValueError, match="'radius'"):
        code.decode_syndrome(far, radius=9)
