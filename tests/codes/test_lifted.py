"""Lifted codes, against their definition: the functions that have a low degree on every line."""

import itertools
import pickle

import galois
import numpy as np
import pytest

import galois_multcodes as mc
from galois_multcodes._arithmetic.machine import jit
from galois_multcodes._index.grid import Grid
from galois_multcodes._index.lifted import least_lifting_degree, line_degrees

from ..oracles import monomial_rows
from .test_monomial import check_decoding

GF16 = galois.GF(16)


def all_lines(field, m):
    """The numbers of the points of every line, each in the order of one parametrisation."""
    points = field(list(itertools.product(range(field.order), repeat=m)))
    directions = [b for b in points[1:] if b[np.flatnonzero(b)[0]] == 1]
    lines = np.concatenate([np.asarray(points[:, None] + field.elements[:, None] * b) for b in directions])
    numbers = lines.astype(int) @ field.order ** np.arange(m)
    return numbers[numbers[:, 0] == numbers.min(axis=1)]


@pytest.mark.parametrize(
    ("q", "m", "degree"), [(4, 2, 2), (4, 3, 2), (8, 2, 6), (8, 2, 5), (8, 2, 2), (9, 2, 7), (5, 2, 3)]
)
def test_the_code_is_all_the_functions_of_low_degree_on_every_line(q, m, degree):
    field = galois.GF(q)
    with jit.forced(False):
        code, lines = mc.LiftedCode(degree, m, field=field, layout="points"), all_lines(field, m)
        checks = field.Zeros((len(lines), q - 1 - degree, code.n))
        for power in range(q - 1 - degree):  # Sums of t^power f(t) over the field vanish up to that degree.
            checks[np.arange(len(lines))[:, None], power, lines] = field.elements**power
        checks = checks.reshape(-1, code.n)
        assert code.k == code.n - mc.linalg.rank(checks) == mc.linalg.rank(code.G)
        assert not mc.linalg.matmul(code.G, checks.T).any()
        assert not code.detect(monomial_rows(code, code.monomials)).any()
        assert code.monomials.tolist() == sorted(code.monomials.tolist(), key=lambda e: (sum(e), [-x for x in e]))
        assert (code.degree, code.locality) == (degree, q - 1)


@pytest.mark.parametrize(
    ("q", "m", "degree", "k", "d"),
    [(16, 2, 14, 175, 18), (9, 2, 7, 45, 11), (8, 3, 6, 139, 74), (256, 2, 254, 58975, 258)],
)
def test_parameters(q, m, degree, k, d):
    """In two variables and at the top degree, k is q^2 less the rank of the affine plane, C(p + 1, 2)^t."""
    code = mc.LiftedCode(degree, m, field=galois.GF(q))
    assert (code.n, code.k, code.d) == (q**m, k, d)


def test_over_a_prime_field_it_has_the_words_of_a_reed_muller_code():
    code, same = mc.LiftedCode(4, 2, field=galois.GF(7)), mc.ReedMullerCode(4, 2, field=galois.GF(7))
    assert np.array_equal(code.G, same.G)
    assert code.d == same.d
    assert mc.LiftedCode(9, 30, field=galois.GF(65537)).n == 65537**30


@pytest.mark.parametrize(("p", "t", "m"), [(2, 2, 4), (2, 4, 3), (2, 7, 2), (3, 2, 3), (3, 3, 2), (5, 2, 2)])
def test_lifting_adds_words_exactly_from_one_degree_on(p, t, m):
    q = p**t
    dimensions = np.bincount(line_degrees(Grid(q, m, 1), p, t)).cumsum()
    gains = [degree for degree in range(q - 1) if dimensions[degree] != mc.reed_muller_dimension(degree, m, q)]
    assert gains == list(range(least_lifting_degree(p, q), q - 1))


def test_the_search_for_the_distance_agrees_with_the_weights():
    with jit.forced(False):
        code = mc.LiftedCode(2, 2, field=galois.GF(4))
        assert code.d <= code.minimum_distance() == np.flatnonzero(code.weight_distribution())[1]


@pytest.mark.parametrize(
    ("q", "m", "degree"), [(16, 2, 14), (16, 2, 13), (16, 2, 12), (16, 2, 9), (16, 2, 5), (9, 2, 7), (4, 3, 2)]
)
@pytest.mark.parametrize("systematic", [True, False])
def test_errors_and_erasures_up_to_half_the_distance(q, m, degree, systematic):
    with jit.forced(q == 16):
        code = mc.LiftedCode(degree, m, field=galois.GF(q), systematic=systematic)
        for seed in range(3):
            check_decoding(code, code, seed)


@pytest.mark.parametrize("degree", [14, 13, 12])
def test_errors_that_lead_towards_a_light_word_or_fill_lines(degree):
    code, random = mc.LiftedCode(degree, 2, field=GF16, layout="points"), np.random.default_rng(0)
    lightest = code.G[np.argsort(np.count_nonzero(np.asarray(code.G), axis=1))[:10]]
    words = GF16.Zeros((30, code.n))
    for word, rival in zip(words[:10], lightest, strict=True):
        places = random.permutation(np.flatnonzero(rival))[: code.t]
        word[places] = rival[places]
    lines = all_lines(GF16, 2)
    pencil = lines[lines[:, 0] == 0][:, 1:]
    for row, word in enumerate(words[10:]):  # Just enough errors to spoil each of many lines through point 0.
        places = np.append(np.zeros(row % 2, dtype=int), random.permutation(pencil)[:, : 1 + row // 2 % 4])[: code.t]
        word[places] = GF16.Random(code.t, low=1, seed=random)[: len(places)]
    decoded, counts = code.decode(words, errors=True)
    assert not decoded.any()
    assert np.array_equal(counts, np.count_nonzero(np.asarray(words), axis=1))
    assert code.decode(GF16.Random(code.n, seed=1), errors=True)[1] == -1


def test_derived_and_concatenated_codes_keep_its_decoders():
    lifted, random = mc.LiftedCode(13, 2, field=GF16), np.random.default_rng(0)
    concatenated = mc.concatenate(lifted, mc.ReedMullerCode(1, 3))
    for code in (
        lifted.puncture([0, 255]),
        lifted.shorten([3, 250]),
        lifted.scale(np.arange(256) % 15 + 1),
        concatenated,
    ):
        message = code.field.Random(code.k, seed=1)
        word = code.encode(message)
        word[random.choice(code.n, code.t, replace=False)] += code.field(1)
        assert np.array_equal(code.decode(word), message)
    assert np.array_equal(concatenated.decode_locally(word, range(20), lines=17), message[:20])
    assert not mc.linalg.matmul(lifted.G, lifted.dual().G.T).any()


def test_local_decoding_polynomials_and_pickles():
    code = mc.LiftedCode(14, 2, field=GF16)
    message = GF16.Random(code.k, seed=1)
    word = code.encode(message)
    poly = code.interpolate(word)
    assert poly.degree > code.degree
    assert np.array_equal(code.evaluate(poly), word)
    with pytest.raises(ValueError, match="only the code's 175 monomials"):
        code.evaluate(mc.MultiPoly({(8, 7): 1}, field=GF16))

    word[:: 256 // code.t] += GF16(1)
    lines = code.lines_needed(code.t, worst_case=True)
    assert np.array_equal(code.decode_locally(word, range(code.k), lines=lines), message)
    for original in (code, mc.LiftedCode(3, 2, field=GF16, systematic=False, layout=np.arange(256)[::-1, None])):
        copy = pickle.loads(pickle.dumps(original))
        assert (type(copy), copy, repr(copy)) == (mc.LiftedCode, original, repr(original))


@pytest.mark.parametrize("degree", [14, 11])
def test_private_retrieval_with_repair(degree):
    scheme = pickle.loads(pickle.dumps(mc.PrivateRetrieval(mc.LiftedCode(degree, 2, field=GF16))))
    database = GF16.Random((scheme.code.k - 3, 40), seed=1)
    shards = scheme.encode(database)
    spare = 14 - degree
    for index in range(0, len(database), 7):
        query = scheme.query(index)
        answers = list(map(scheme.answer, shards, query.requests))
        assert np.array_equal(query.recover([None] * spare + answers[spare:]), database[index])
    assert repr(query) == "<Query: 16 requests of 1 points each>"

    wrong = spare // 2
    damaged = [None, *shards[-wrong:][:wrong], *shards[1 + wrong :]]
    assert np.array_equal(scheme.repair(damaged), shards)
    assert np.array_equal(scheme.decode(damaged)[:-3], database)
    with pytest.raises(mc.DecodingError):
        scheme.repair([None] * (spare + 2) + shards[spare + 2 :])
    with pytest.raises(ValueError, match="'collusion' must be 1"):
        mc.PrivateRetrieval(mc.LiftedCode(2, 2, field=GF16), collusion=2)


def test_on_256_servers():
    scheme = mc.PrivateRetrieval(mc.LiftedCode(254, 2, field=galois.GF(256)))
    assert (round(scheme.storage_overhead, 2), scheme.download) == (1.11, 256)


def test_bad_and_oversize_arguments():
    for call, error, message in [
        (lambda: mc.LiftedCode(15, 2, field=GF16), ValueError, "'degree' must be between 0 and 14"),
        (lambda: mc.LiftedCode(3, 1, field=GF16), ValueError, "'m' must be at least 2"),
        (lambda: mc.LiftedCode(3, 2, field=16), TypeError, "'field'"),
        (lambda: mc.LiftedCode(14, 9, field=GF16), mc.SizeLimitError, "lifted code"),
    ]:
        with pytest.raises(error, match=message):
            call()
    code = mc.LiftedCode(254, 2, field=galois.GF(256))
    with mc.options(size_limit=10**7), pytest.raises(mc.SizeLimitError, match=r"6050 gaps.*systematic=False"):
        code.encode(np.zeros(code.k, dtype=int))
