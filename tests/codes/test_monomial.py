"""Codes of any closed set of monomials, against their definition."""

import functools
import itertools
import math
import pickle

import galois
import numpy as np
import pytest
from hypothesis import given, settings

import galois_multcodes as mc
from galois_multcodes._arithmetic.machine import jit

from ..index.closed_sets import monomial_codes
from ..oracles import all_codewords, damage, differing_points, monomial_rows, product, seeds

GF5 = galois.GF(5)
few = settings(max_examples=25)


@pytest.fixture(autouse=True, scope="module")
def _twins():
    """The kernels under these codes have tests of their own."""
    with jit.forced(False):
        yield


def side_of(code):
    return round(code.num_points ** (1 / code.m))


@given(monomial_codes())
def test_encoding_follows_the_definition(code):
    rows = monomial_rows(code, code.monomials)
    assert np.array_equal(code.monomial_generator_matrix(), rows)
    coefficients = code.field.Random((3, code.k), seed=1)
    words = product(coefficients, rows)
    messages = words[:, code.information_set] if code.is_systematic else coefficients
    for part in (0, slice(None)):  # A lone word takes another way through the transform.
        assert np.array_equal(code.encode(messages[part]), words[part])
        assert np.array_equal(code.unencode(words[part]), messages[part])
    assert np.array_equal(product(messages, code.G), words)


@given(monomial_codes())
def test_the_information_set_is_that_of_the_papers_theorem(code):
    orders, indices = np.divmod(code.monomials, side_of(code))
    points = indices @ side_of(code) ** np.arange(code.m)
    derivatives = [code.derivatives.tolist().index(order) for order in orders.tolist()]
    assert sorted(code.information_set) == sorted(code.positions[points, derivatives])
    assert np.array_equal(code.systematic_generator_matrix()[:, code.information_set], np.eye(code.k))


@settings(max_examples=10)
@given(monomial_codes(longest=60))
def test_the_papers_encoder_agrees(code):
    symbols = code.field.Random((1, code.k), seed=1)
    expected = product(symbols, code.systematic_generator_matrix())
    assert np.array_equal(mc.reference.systematic_encode(code, symbols), expected)


@few
@given(monomial_codes())
def test_parity_checks(code):
    assert code.H.shape == (code.n - code.k, code.n)
    assert np.array_equal(np.delete(np.asarray(code.H), code.information_set, axis=1), np.eye(code.n - code.k))
    assert not product(monomial_rows(code, code.monomials), code.H.T).any()
    words = code.field.Random((3, code.n), seed=1)
    words[1] = code.encode(words[1, : code.k])
    expected = np.asarray(product(words, code.H.T)).any(axis=1).tolist()
    assert code.detect(words).tolist() == [code.detect(word) for word in words] == expected


@few
@given(monomial_codes())
def test_evaluate_and_interpolate(code):
    coefficients = code.field.Random((3, code.k), seed=1)
    coefficients[1] = 0
    monomials = list(map(tuple, code.monomials.tolist()))
    polys = [mc.MultiPoly(dict(zip(monomials, row.tolist(), strict=True)), field=code.field) for row in coefficients]
    words = product(coefficients, monomial_rows(code, code.monomials))
    assert np.array_equal(code.evaluate(polys), words)
    assert all(np.array_equal(code.evaluate(poly), word) for poly, word in zip(polys, words, strict=True))
    assert code.interpolate(words) == polys
    assert code.interpolate(words[0]) == polys[0]


@few
@given(monomial_codes(longest=60).filter(lambda code: code.field.order**code.k <= 2**11))
def test_distance_and_weights_by_brute_force(code):
    words = all_codewords(code)
    least_points = differing_points(code, words[1:], 0).sum(axis=1).min()
    assert code.d == least_points if code.s == 1 else code.d <= least_points
    weights = np.count_nonzero(np.asarray(words), axis=1)
    assert code.weight_distribution() == np.bincount(weights, minlength=code.n + 1).tolist()
    assert code.minimum_distance() == weights[1:].min()
    if code.d > 1:
        assert code.puncture([1]).minimum_distance() == (weights - (np.asarray(words)[:, 1] != 0))[1:].min()


def check_decoding(code, points_of, seed):
    """Each word has as many errors as its erasures leave room for. `points_of` is a code with the same points."""
    random = np.random.default_rng(seed)
    messages = code.field.Random((4, code.k), seed=seed)
    words, erased, counts = code.encode(messages), np.zeros((4, code.n), dtype=bool), []
    for row, gaps in enumerate([0, code.d - 1, *random.integers(0, code.d, 2)]):
        counts.append((code.d - 1 - gaps) // 2)
        points = random.permutation(points_of.num_points)
        words[row] = damage(points_of, words[row], points[: gaps + counts[row]], random)
        erased[row, points_of.positions[points[:gaps]]] = True
    decoded, found = code.decode(words, erased, errors=True)
    assert np.array_equal(decoded, messages)
    assert found.tolist() == counts
    assert np.array_equal(code.decode(words[0]), messages[0])
    assert np.array_equal(code.fill_erasures(words[1], erased[1]), code.encode(messages[1]))


@given(monomial_codes(), seeds)
def test_errors_and_erasures_up_to_half_the_distance(code, seed):
    check_decoding(code, code, seed)


@few
@given(monomial_codes(multiplicities=[1]).filter(lambda code: code.k < code.n), seeds)
def test_the_dual_has_a_true_distance_and_a_decoder(code, seed):
    dual, side = code.dual(), side_of(code)
    assert dual.k == code.n - code.k
    assert not product(monomial_rows(code, code.monomials), dual.G.T).any()
    missing = set(itertools.product(range(side), repeat=code.m)) - set(map(tuple, code.monomials.tolist()))
    assert dual.d == dual.minimum_distance() == min(math.prod(x + 1 for x in e) for e in missing)
    check_decoding(dual, code, seed)


@few
@given(monomial_codes().filter(lambda code: code.d > 3 and code.k > 2), seeds)
def test_derived_codes(code, seed):
    first = int(code.information_set[0])
    for derived in (code.puncture([0]), code.shorten([first]), code.subcode(code.G[1:])):
        message = derived.field.Random(derived.k, seed=seed)
        word = derived.encode(message)
        word[seed % derived.n] += derived.field(1)
        assert np.array_equal(derived.decode(word), message)
    assert np.array_equal(code.puncture([0]).G, code.G[:, 1:])


@few
@given(monomial_codes())
def test_pickles(code):
    copy = pickle.loads(pickle.dumps(code))
    assert (copy, hash(copy), repr(copy)) == (code, hash(code), repr(code))
    assert np.array_equal(copy.monomials, code.monomials)
    assert np.array_equal(copy.G, code.G)


@pytest.mark.parametrize("systematic", [True, False])
def test_a_total_degree_gives_the_code_of_its_own_class(systematic):
    for named in (
        mc.ReedMullerCode(2, 4, systematic=systematic),
        mc.MultiplicityCode(7, 2, 2, field=GF5, systematic=systematic),
        mc.DerivativeCode(4, 2, field=GF5, systematic=systematic),
    ):
        listed = mc.MonomialCode(named.monomials, named.s, field=named.field, systematic=systematic)
        assert (listed.d, listed.max_radius, listed.locality) == (named.d, named.max_radius, named.locality)
        assert np.array_equal(listed.G, named.G)
        assert listed.is_subcode(named)


def test_rows_of_the_polar_matrix():
    matrix = functools.reduce(np.kron, [[[1, 0], [1, 1]]] * 4)
    chosen = np.array([7, 10, 11, 12, 13, 14, 15])
    zero_bits = chosen[:, None] >> np.arange(4) & 1 == 0
    assert np.array_equal(mc.MonomialCode(zero_bits, points=[1, 0], systematic=False).G, matrix[chosen])


def test_the_order_and_the_set_decide_equality_and_inclusion():
    def code(*rows):
        return mc.MonomialCode(rows, layout="points")

    one, x, y = (0, 0), (1, 0), (0, 1)
    assert code(one, x) == code(one, x) != code(one, y)
    assert code(one, x) != code(x, one)
    assert code(x, one).is_subcode(code(one, y, x))
    assert not code(one, x).is_subcode(code(one, y))


def test_the_code_keeps_its_own_copy_of_the_exponents():
    rows = np.array([[1, 0], [0, 0]])
    code = mc.MonomialCode(rows)
    rows[0] = 0
    assert code.monomials.tolist() == [[1, 0], [0, 0]]
    assert not code.monomials.flags.writeable


@pytest.mark.parametrize(("s", "field", "corner"), [(1, GF5, (2, 0)), (2, GF5, (4, 1)), (1, galois.GF2, (1, 0, 0, 1))])
def test_local_decoding_is_that_of_the_enclosing_code(s, field, corner):
    code = mc.MonomialCode(list(itertools.product(*(range(e + 1) for e in corner))), s, field=field)
    if s == 1:
        assert code.locality == mc.ReedMullerCode(code.degree, code.m, field=field).locality
    else:
        assert code.locality == mc.MultiplicityCode(code.degree, code.m, s, field=field).locality
    message = field.Random(code.k, seed=1)
    for index in range(code.k):
        word = code.encode(message)
        word[index] += field(1)
        assert code.decode_locally(word, index, seed=index) == message[index]


def test_a_set_beyond_every_multiplicity_code_has_no_local_decoding():
    code = mc.MonomialCode(list(itertools.product(range(4), range(2))), 2)
    assert (code.degree, code.d) == (4, 1)
    with pytest.raises(ValueError, match="Local decoding needs"):
        code.decode_locally(code.encode([0] * code.k), 0)


def test_a_few_monomials_on_a_huge_grid_need_no_table():
    code = mc.MonomialCode(np.eye(4, 200, -1, dtype=int))
    assert (code.n, code.k, code.d) == (2**200, 4, 2**199)
    with pytest.raises(mc.SizeLimitError):
        code.encode([0, 1, 0, 1])


def test_evaluate_reduces_exponents_and_refuses_other_monomials():
    code = mc.MonomialCode([[0, 0], [1, 0]], field=GF5)
    x, y = mc.MultiPoly.variables(2, field=GF5)
    assert np.array_equal(code.evaluate(x**5), code.evaluate(x))
    with pytest.raises(ValueError, match=r"not the one with the exponents \[0, 1\]"):
        code.evaluate(x + y)


@pytest.mark.parametrize(
    ("rows", "options", "message"),
    [
        ([[0], [2**70]], {"s": 2**71}, "monomials and their divisors would take"),
        ([[0, 0], [1, 0], [0, 0]], {}, r"row 2 = \[0, 0\] repeats row 0"),
        ([[0, 0], [0, -1]], {}, r"not be negative, but has row 1 = \[0, -1\]"),
        ([[0, 0], [0, 1], [0, 2]], {}, r"below q = 2, but has row 2 = \[0, 2\]"),
        ([[0], [2**70]], {}, "below q = 2, but has row 1"),
        ([[0], [1], [2]], {"field": GF5, "points": [3, 4]}, r"below len\(points\) = 2, but has row 2"),
        ([[0, 0], [2, 2]], {"s": 2}, r"sum\(e // q\) < s .* row 1 = \[2, 2\]"),
        ([], {}, "not be empty"),
        (np.zeros((0, 3), dtype=int), {}, "not be empty"),
        ([0, 1], {}, r"a column for each variable, not the shape \(2,\)"),
        ([[]], {}, "a column for each variable"),
        ([[0, 0], [1]], {}, "rows of one length"),
        ([[0]], {"s": 0}, "'s' must be at least 1"),
    ],
)
def test_bad_sets_are_refused_by_their_row(rows, options, message):
    with pytest.raises(ValueError, match=message):
        mc.MonomialCode(rows, **options)


@pytest.mark.parametrize("rows", [[[0.5]], {(0, 0)}, "xy", None])
def test_exponents_must_be_integers_in_an_order(rows):
    with pytest.raises(TypeError, match="'exponents'"):
        mc.MonomialCode(rows)
