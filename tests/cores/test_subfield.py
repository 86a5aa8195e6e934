import pickle

import galois
import numpy as np
import pytest

import galois_multcodes as mc
from galois_multcodes._arithmetic.machine import jit

from ..matrices import random_generator, random_matrix, uncompiled, weights_of, with_errors
from ..oracles import span

GF4, GF9, GF16 = galois.GF(4), galois.GF(9), galois.GF(16)
PARENTS = {
    "Reed-Muller": lambda: mc.ReedMullerCode(2, 2, field=GF4),
    "derivative": lambda: mc.DerivativeCode(4, 2, field=GF4, systematic=False),
    "Reed-Solomon": lambda: mc.ReedSolomonCode(9, 4, field=GF9),
    "alternant": lambda: mc.ReedSolomonCode(6, 4, field=GF9).scale([1, 3, 5, 7, 2, 4]),
    "linear": lambda: mc.LinearCode(random_generator(GF4, 6, 9, seed=1)),
    "subcode": lambda: mc.ReedSolomonCode(9, 5, field=GF9).subcode(mc.ReedSolomonCode(9, 4, field=GF9).G),
    "full space": lambda: mc.ReedSolomonCode(4, 4, field=GF4),
}


@pytest.fixture(autouse=True)
def _twins():
    with jit.forced(False):
        yield


@pytest.mark.parametrize("name", PARENTS)
def test_against_the_definition(name):
    parent = PARENTS[name]()
    code, words = parent.subfield_subcode(), np.asarray(span(parent.G))
    expected = words[(words < parent.field.characteristic).all(axis=1)]
    assert (code.field, code.d, code.is_systematic) == (parent.field.prime_subfield, parent.d, True)
    assert sorted(span(code.G).tolist()) == sorted(expected.tolist())
    assert np.array_equal(code.G[:, code.information_set], np.eye(code.k))
    assert code.minimum_distance() == np.sort(weights_of(expected))[1]
    assert pickle.loads(pickle.dumps(code)) == code

    messages = random_matrix(code.field, 8, code.k, seed=1)
    assert np.array_equal(code.decode(with_errors(code.encode(messages), code.t, np.random.default_rng(0))), messages)


@pytest.mark.parametrize("d", [3, 5, 7])
def test_a_bch_code_is_a_subfield_subcode(d):
    with uncompiled(2, 16):
        theirs = galois.BCH(15, d=d)
        parent = galois.ReedSolomon(15, d=d, field=theirs.extension_field, alpha=theirs.alpha)
    code = mc.from_galois(parent).subfield_subcode()
    assert np.array_equal(code.G, theirs.G)

    words = random_matrix(galois.GF2, 100, 15, seed=d)
    distances = weights_of(words[:, None] - span(theirs.G)).min(axis=1)
    assert np.array_equal(code.decode(words, errors=True)[1], np.where(distances <= theirs.t, distances, -1))


def test_the_extended_bch_code_lies_in_the_code_on_the_whole_field():
    code = mc.ReedSolomonCode(16, 11, field=GF16).subfield_subcode()
    assert (code.n, code.k, code.d, code.minimum_distance()) == (16, 7, 6, 6)


def test_lists_come_through_the_parent():
    code = mc.ReedSolomonCode(16, 9, field=GF16).subfield_subcode()
    word = random_matrix(galois.GF2, 1, 16, seed=1)[0]
    core, radius = code._core, code._core.reach(None, None)
    near = [
        x.tolist() for x in core.near(np.asarray(word), None, None, radius, False) if weights_of(x != word) <= radius
    ]
    assert radius > code.t
    assert sorted(near) == sorted(span(code.G)[weights_of(span(code.G) - word) <= radius].tolist())


def test_over_a_prime_field_it_has_the_same_words():
    code = mc.ReedMullerCode(1, 3, systematic=False)
    subcode = code.subfield_subcode()
    assert subcode.is_systematic
    assert np.array_equal(subcode.G, code.systematic_generator_matrix())


def test_the_zero_code_is_refused():
    with pytest.raises(ValueError, match="zero"):
        mc.LinearCode(GF4([[1, 2]])).subfield_subcode()
