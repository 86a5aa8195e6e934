import functools
import inspect
import pickle

import galois
import numpy as np
import pytest

import galois_multcodes as mc

from ..matrices import random_matrix, uncompiled, weights_of, with_errors
from ..oracles import all_words, product, span

GF16 = galois.GF(16)
CODES = {
    "Reed-Solomon": functools.partial(galois.ReedSolomon, 15, 9, field=GF16),
    "other alpha and c": functools.partial(galois.ReedSolomon, 15, 10, field=GF16, alpha=4, c=0, systematic=False),
    "not primitive": functools.partial(galois.ReedSolomon, 5, 2, field=GF16, c=7),
    "BCH": functools.partial(galois.BCH, 15, 7),
    "BCH, not systematic": functools.partial(galois.BCH, 15, d=7, systematic=False),
    "unit columns by chance": functools.partial(galois.BCH, 15, d=7, c=0, systematic=False),
    "other unit columns": functools.partial(galois.BCH, 7, 4, systematic=False),
    "ternary BCH": functools.partial(galois.BCH, 8, d=4, field=galois.GF(3), extension_field=galois.GF(9)),
}


@pytest.fixture(autouse=True)
def _uncompiled():
    with uncompiled(2, 3, 8, 9, 16):
        yield


@pytest.mark.parametrize("name", CODES)
def test_the_words_are_those_of_galois(name):
    theirs, random = CODES[name](), np.random.default_rng(0)
    code = mc.from_galois(theirs)
    assert (code.n, code.k, code.d, code.is_systematic) == (theirs.n, theirs.k, theirs.d, theirs.is_systematic)
    assert np.array_equal(code.G, theirs.G)
    assert np.array_equal(code.H, theirs.H)
    assert np.array_equal(code.dual().G, theirs.H)

    for length in (code.k, code.k - 1, 1):
        messages = random_matrix(code.field, 12, length, seed=length)
        words = code.encode(messages)
        assert np.array_equal(words, theirs.encode(messages))

        counts = np.arange(12) % (code.t + 1)
        received = with_errors(words, counts, random)
        decoded, found = code.decode(received, errors=True)
        assert np.array_equal(decoded, messages)
        assert np.array_equal(found, counts)
        assert np.array_equal(code.detect(received), counts > 0)
        assert np.array_equal(code.syndrome(received), product(received, theirs.H[:, code.k - length :].T))

        erased = random.random(words.shape).argsort(axis=1) < (code.d - 1 - 2 * counts)[:, None]
        assert np.array_equal(code.decode(np.where(erased, 0, np.asarray(received)), erased), messages)

    copy = pickle.loads(pickle.dumps(code))
    assert (copy, hash(copy), repr(copy)) == (code, hash(code), repr(code))


TRIVIAL = [
    functools.partial(kind, n, k, systematic=systematic, **options)
    for kind, n, options in [(galois.ReedSolomon, 5, {"field": GF16}), (galois.BCH, 15, {})]
    for k in (1, n)
    for systematic in (True, False)
]


@pytest.mark.parametrize("build", [*CODES.values(), *TRIVIAL])
def test_every_public_attribute_has_the_value_of_galois(build):
    theirs = build()
    code = mc.from_galois(theirs)
    for ours in (code, pickle.loads(pickle.dumps(code))):
        assert hasattr(ours, "extension_field") == isinstance(theirs, galois.BCH)
        for name in (name for name in dir(theirs) if not name.startswith("_")):
            found, expected = getattr(ours, name), getattr(theirs, name)
            assert type(found) is type(expected), name
            if isinstance(expected, np.ndarray):
                assert np.array_equal(found, expected), name
            else:
                assert callable(found) if inspect.ismethod(expected) else found == expected, name


def test_the_attributes_cannot_change_the_code():
    code = mc.from_galois(CODES["Reed-Solomon"]())
    code.roots[0] = code.alpha[...] = 0
    assert code.roots[0] == code.alpha == 2
    with pytest.raises(AttributeError, match="immutable"):
        code.c = 0


def test_a_short_word_lacks_its_first_symbols_wherever_the_information_set_lies():
    theirs = CODES["unit columns by chance"]()
    code, word = mc.from_galois(theirs), theirs.encode([1, 1])
    assert not code.syndrome(word).any()
    assert code.unencode(word).tolist() == [1, 1]
    assert code.decode_list(word).tolist() == [[1, 1]]
    assert np.array_equal(code.fill_erasures([None, *word[1:].tolist()]), word)
    word[0] += code.field(1)
    assert np.flatnonzero(code.decode_syndrome(code.syndrome(word))).tolist() == [2]


@pytest.mark.parametrize(
    ("arguments", "keywords", "fault"),
    [
        ((255, 223), {}, "'field'"),
        ((255, 223), {"field": None}, "'field'"),
        ((15,), {"d": 5}, "'d'"),
        ((15, 11, 5, GF16), {}, "by position"),
        ((15, 11), {"field": GF16, "c": 0}, "'c'"),
        ((15, 11), {"field": GF16, "alpha": 2}, "'alpha'"),
    ],
)
def test_a_call_for_galois_is_pointed_to_from_galois(arguments, keywords, fault):
    with pytest.raises(TypeError, match=f"{fault}.*other codewords.*from_galois"):
        mc.ReedSolomonCode(*arguments, **keywords)
    assert list(inspect.signature(mc.ReedSolomonCode).parameters) == ["n", "k", "field", "points", "systematic"]


def test_codes_that_differ_are_unequal():
    builds = [*CODES.values(), *TRIVIAL]
    assert len({mc.from_galois(build()) for build in builds}) == len(builds)


@pytest.mark.parametrize("name", ["BCH", "BCH, not systematic"])
def test_a_short_word_never_decodes_to_a_longer_one(name):
    code = mc.from_galois(CODES[name]())
    codewords = span(code.G[2:, 2:])
    words = code.field(all_words(2, 13)[::7])
    distances = weights_of(words[:, None] - codewords).min(axis=1)
    assert np.array_equal(code.decode(words, errors=True)[1], np.where(distances <= code.t, distances, -1))


def test_the_dual_of_a_reed_solomon_code_keeps_a_decoder():
    dual = mc.from_galois(CODES["Reed-Solomon"]()).dual()
    messages = random_matrix(GF16, 5, 6, seed=1)
    assert dual.d == 10
    assert np.array_equal(dual.decode(with_errors(dual.encode(messages), 4, np.random.default_rng(0))), messages)


def test_lists_beyond_half_the_distance():
    code = mc.from_galois(galois.ReedSolomon(15, 2, field=GF16))
    word = with_errors(code.encode([[1, 2]]), 9, np.random.default_rng(0))[0]
    expected = span(code.G)[weights_of(span(code.G) - word) <= 11]
    assert sorted(code.decode_list(word, radius=11, output="codeword").tolist()) == sorted(expected.tolist())


def test_an_alpha_of_low_order_is_refused():
    theirs = galois.ReedSolomon(15, 11, field=GF16, alpha=8)
    assert mc.LinearCode(theirs.G).d == 2 < theirs.d
    with pytest.raises(ValueError, match=r"'code' must have an alpha of order at least n = 15.* only 5"):
        mc.from_galois(theirs)
    with pytest.raises(ValueError, match="'outer' must have an alpha of order"):
        mc.concatenate(theirs, mc.ReedMullerCode(1, 3))
    assert mc.LinearCode(theirs.G[:2]).is_subcode(theirs)


def test_only_galois_codes_are_taken():
    with pytest.raises(TypeError, match="not ReedMullerCode"):
        mc.from_galois(mc.ReedMullerCode(1, 3))
