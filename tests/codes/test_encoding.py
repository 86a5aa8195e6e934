import galois
import numpy as np
import pytest
from hypothesis import given

import galois_multcodes as mc

from ..oracles import make, monomial_rows, product, seeds, small_codes, vectors


@pytest.mark.parametrize("case", vectors("codewords"), ids=lambda case: "q{q}-m{m}-s{s}-d{degree}".format(**case))
def test_sage_vectors(case):
    parameters = [case[name] for name in ("q", "m", "s", "degree")]
    code = make(*parameters, layout="points")
    if case["irreducible_poly"]:
        assert code.field.irreducible_poly.coeffs.tolist() == case["irreducible_poly"]
    assert (code.n, code.k, code.information_set.tolist()) == (case["n"], case["k"], case["information_set"])
    assert code.encode(case["messages"]).tolist() == case["systematic_codewords"]
    assert make(*parameters, systematic=False).encode(case["messages"]).tolist() == case["evaluation_codewords"]
    if "generator_matrix" in case:
        assert code.monomial_generator_matrix().tolist() == case["generator_matrix"]
        assert code.G.tolist() == case["systematic_generator_matrix"]


def check_against_the_definition(code, messages):
    rows, words = monomial_rows(code, code.monomials), code.encode(messages)
    assert type(words) is code.field
    assert np.array_equal(code.monomial_generator_matrix(), rows)
    assert np.array_equal(product(rows[:, code.information_set], code.systematic_generator_matrix()), rows)
    assert np.array_equal(words, product(messages, code.G))
    assert np.array_equal(code.encode(messages[0]), words[0])
    assert np.array_equal(code.unencode(words), messages)
    assert np.array_equal(np.delete(code.H, code.information_set, axis=1), np.eye(code.n - code.k))
    assert not product(rows, code.H.T).any()
    words[1:, -1] += code.field.Random(len(words) - 1, seed=0)
    assert np.array_equal(code.detect(words), np.any(product(words, code.H.T) != 0, axis=1))


@given(small_codes(), seeds)
def test_every_small_code_agrees_with_the_definition(code, seed):
    check_against_the_definition(code, code.field.Random((2 + seed % 90, code.k), seed=seed))


@pytest.mark.parametrize("q", [2**16, 2**32, 3**13, 2**31 - 1, 2**62, 2**64 - 59, 2**100])
@pytest.mark.parametrize("systematic", [True, False])
def test_large_fields_do_not_overflow(q, systematic):
    code = make(q, 1, 2, 4, points=[q - 1, 0, q // 3, 5], systematic=systematic)
    check_against_the_definition(code, code.field([[q - 1] * 5, [1, q - 2, 0, q // 2, 3]]))
    assert code.encode([q - 1, 0, 0, 1, 1]).dtype == code.field.dtypes[0]


def test_parity_and_shortening_need_a_systematic_code():
    code = make(2, 3, 1, 1, systematic=False)
    with pytest.raises(ValueError, match="only be 'parity' for systematic"):
        code.encode([1, 0, 1, 1], output="parity")
    with pytest.raises(ValueError, match="only a systematic code can be shortened"):
        code.encode([0, 1, 1])


@given(small_codes().filter(lambda code: code.is_systematic), seeds)
def test_parity_and_shortening(code, seed):
    message, cut = code.field.Random(code.k, seed=seed), seed % code.k
    message[:cut] = 0
    word, short = code.encode(message), code.encode(message[cut:])
    assert np.array_equal(word[code.information_set], message)
    assert np.array_equal(short, np.delete(word, code.information_set[:cut]))
    assert np.array_equal(code.encode(message[cut:], output="parity"), np.delete(word, code.information_set))
    assert np.array_equal(code.unencode(short), message[cut:])
    assert code.detect(short) is False


@given(small_codes(), seeds)
def test_polynomials_make_the_round_trip(code, seed):
    coefficients = code.field.Random(code.k, seed=seed)
    coefficients[seed % (code.k + 1) :] = 0
    poly = mc.MultiPoly(dict(zip(map(tuple, code.monomials.tolist()), coefficients, strict=True)), field=code.field)
    word = code.evaluate(poly)
    assert np.array_equal(word, product(coefficients[None], monomial_rows(code, code.monomials))[0])
    assert code.interpolate(word) == poly
    assert code.interpolate(code.evaluate([poly, 0 * poly])) == [poly, 0]


def test_only_reed_muller_codes_reduce_exponents():
    GF = galois.GF(3)
    x, y = mc.MultiPoly.variables(2, field=GF)
    code = mc.ReedMullerCode(1, 2, field=GF)
    assert code.interpolate(code.evaluate(x**9 + y**4 - y**2)) == x
    for other, poly, error, message in [
        (code, x**4, ValueError, "degree at most 1, not 2"),
        (make(3, 2, 2, 2), x**3, ValueError, "degree at most 2, not 3"),
        (code, galois.Poly([1], field=GF), ValueError, "number of variables, 2, not 1"),
        (make(5, 2, 1, 1), x, TypeError, r"field GF\(5\), not GF\(3\)"),
    ]:
        with pytest.raises(error, match=message):
            other.evaluate(poly)


def test_hasse_derivatives_are_not_ordinary_ones():
    code = mc.DerivativeCode(2, 3, field=galois.GF2)
    assert code.evaluate(galois.Poly.Str("x^2"))[code.positions[0]].tolist() == [0, 0, 1]


def test_two_fields_of_one_order_stay_apart():
    codes = [make(galois.GF(16, irreducible_poly=poly), 2, 2, 5) for poly in (19, 31)]
    for code in codes * 2:
        assert np.array_equal(code.monomial_generator_matrix(), monomial_rows(code, code.monomials))
    assert codes[0] != codes[1]
    with pytest.raises(TypeError, match="irreducible_poly"):
        codes[0].encode(codes[1].field.Ones(21))


@pytest.mark.parametrize(
    "parameters", [(2, 4, 1, 2), (3, 2, 1, 3), (5, 1, 3, 11), (2, 2, 4, 6), (4, 2, 2, 6), (3, 3, 2, 4), (5, 2, 3, 3)]
)
def test_the_papers_algorithm_gives_the_same_codeword(parameters):
    for code in (make(*parameters), make(*parameters, layout="points"), make(5, 1, 3, 7, points=[4, 1, 2])):
        messages = code.field.Random((2, code.k), seed=1)
        assert np.array_equal(mc.reference.systematic_encode(code, messages), code.encode(messages))
        assert np.array_equal(mc.reference.systematic_encode(code, messages[0]), code.encode(messages[0]))


@pytest.mark.parametrize("parameters", [(13, 2, 3, 9), (8, 3, 1, 5), (2**64 - 59, 2, 2, 4)])
def test_the_papers_algorithm_and_polynomials_on_a_product_set(parameters):
    code = make(*parameters, points=[5, 0, 7, 2])
    message = code.field.Random(code.k, seed=1)
    word = code.encode(message)
    assert np.array_equal(mc.reference.systematic_encode(code, message), word)
    assert np.array_equal(code.interpolate(word)(code.points), word[code.positions[:, 0]])
    assert make(*parameters[:3], 1, points=range(8)) == make(*parameters[:3], 1) or parameters[0] > 8


def test_a_reed_muller_code_reduces_exponents_on_its_own_points():
    code = make(13, 2, 1, 4, points=[5, 0, 7], layout="points")
    poly = mc.MultiPoly({(10**9, 4): 3, (2, 0): 1}, field=code.field)
    assert np.array_equal(code.evaluate(poly), poly(code.points))
