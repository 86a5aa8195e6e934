import itertools
import math
import pickle
import re

import galois
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import galois_multcodes as mc
from galois_multcodes import MultiPoly, hasse_derivative
from galois_multcodes._arithmetic.machine import jit

FIELDS = [*map(galois.GF, [2, 4, 5, 9]), galois.GF(2**64 - 59, 1, primitive_element=2, verify=False)]


@pytest.fixture(autouse=True, scope="module")
def _twins():
    """Polynomials have no kernels of their own."""
    with jit.forced(False):
        yield


@st.composite
def polys(draw, count, largest=12):
    GF, m = draw(st.sampled_from(FIELDS)), draw(st.integers(1, 3))
    terms = st.dictionaries(st.tuples(*[st.integers(0, largest)] * m), st.integers(0, GF.order - 1), max_size=5)
    return [MultiPoly(draw(terms), field=GF, m=m) for _ in range(count)]


@given(polys(2))
def test_arithmetic_commutes_with_evaluation(pair):
    f, g = pair
    points, c = f.field.Random((6, f.m), seed=1), f.field.Random(seed=2)
    by_terms = sum((f.field(a) * np.prod(points ** np.array(e), axis=1) for e, a in f.terms.items()), f.field.Zeros(6))
    assert np.array_equal(f(points), by_terms)
    assert f(points[0]) == by_terms[0]
    assert np.array_equal((c * f**2 - g * f + c)(points), c * f(points) ** 2 - g(points) * f(points) + c)
    assert np.array_equal((c - 3 * f)(points), c - 3 * f(points))
    assert f - f == 0
    assert hash(f + g) == hash(g + f)
    assert pickle.loads(pickle.dumps(f)) == f


@given(polys(2))
def test_leibniz_rule(pair):
    f, g = pair
    i = (3, 1, 2)[: f.m]
    parts = itertools.product(*(range(order + 1) for order in i))
    assert hasse_derivative(f * g, i) == sum(
        hasse_derivative(f, k) * hasse_derivative(g, np.subtract(i, k)) for k in parts
    )


@given(polys(1, largest=30))
def test_decomposition(one):
    (f,) = one
    parts, q = f.decompose(), f.field.order
    assert sum(part * MultiPoly.vanishing(j, field=f.field) for j, part in parts.items()) == f
    for j, part in parts.items():
        assert max(map(max, part.terms)) < q
        assert part.degree <= f.degree - q * sum(j)


@pytest.mark.parametrize("q", [2, 3, 4])
def test_derivatives_of_the_vanishing_polynomials(q):
    GF = galois.GF(q)
    points, orders = mc.ReedMullerCode(0, 2, field=GF).points, list(itertools.product(range(3), repeat=2))
    for j, i in itertools.product(orders, orders):
        values = hasse_derivative(MultiPoly.vanishing(j, field=GF), i)(points)
        if i == j:
            assert np.all(values == (-GF(1)) ** sum(i))
        elif i[0] < j[0] or i[1] < j[1]:
            assert not values.any()


@pytest.mark.parametrize("q", [2, 9, 257])
def test_exponents_in_the_thousands(q):
    GF = galois.GF(q)
    poly = galois.Poly.Degrees([5000, 4099, 3], [1, 1, 1], field=GF)
    expected = {(e - 1025,): math.comb(e, 1025) % GF.characteristic for e in (5000, 4099)}
    assert hasse_derivative(poly, 1025) == MultiPoly(expected, field=GF).to_poly()
    f = MultiPoly.from_poly(poly)
    assert sum(part * MultiPoly.vanishing(j, field=GF) for j, part in f.decompose().items()) == f


def test_printing_and_conversion():
    GF = galois.GF(5)
    x, y = MultiPoly.variables(2, field=GF)
    assert str(2 + y**2 * 3 + x * y + x**2 + y) == "x1^2 + x1*x2 + 3*x2^2 + x2 + 2"
    assert (str(x - x), (x - x).degree, (x - x).terms) == ("0", 0, {})
    for poly in (galois.Poly([3, 0, 1], field=GF), galois.Poly.Zero(GF)):
        assert MultiPoly.from_poly(poly).to_poly() == poly
    assert x != MultiPoly.variables(2, field=galois.GF2)[0]


def test_bad_polynomials_are_refused():
    GF = galois.GF(4)
    x, _ = MultiPoly.variables(2, field=GF)
    for error, message, call in [
        (ValueError, "from 0 to 3, not 4", lambda: MultiPoly({(1,): 4}, field=GF)),
        (ValueError, "exponents.*not -1", lambda: MultiPoly({(-1,): 1}, field=GF)),
        (ValueError, "one length", lambda: MultiPoly({(1,): 1, (1, 2): 1}, field=GF)),
        (ValueError, "'m' must be given", lambda: MultiPoly({}, field=GF)),
        (TypeError, "ambiguous", lambda: x + 2),
        (TypeError, "over the field", lambda: x * galois.GF2(1)),
        (ValueError, "number of variables", lambda: x + MultiPoly({(1,): 1}, field=GF)),
        (ValueError, "'points' must have shape", lambda: x([1, 2, 3])),
        (ValueError, "each of its 2 variables, not 3", lambda: x(1, 2, 3)),
        (ValueError, "broadcast", lambda: x([1, 2], [1, 2, 3])),
        (ValueError, "as its keys, not 0", lambda: x.substitute({0: 1})),
        (ValueError, "as its keys", lambda: x.substitute({x + 1: 1})),
        (ValueError, "at most once", lambda: x.substitute({x: 1, "x1": 1})),
        (ValueError, "single elements", lambda: x.substitute({x: [1, 2]})),
        (ValueError, "number of variables", lambda: x.substitute({x: MultiPoly.Str("x", GF)})),
        (TypeError, "over the field", lambda: x(MultiPoly.Str("x"), 1)),
        (ValueError, "below 2\\^62", lambda: (x ** (2**40))(x ** (2**40), 1)),
        (ValueError, "'order'", lambda: hasse_derivative(x, (1,))),
        (ValueError, "'exponent'", lambda: x**-1),
        (ValueError, "below 2\\^62", lambda: x ** (2**70)),
        (ValueError, "one variable", x.to_poly),
    ]:
        with pytest.raises(error, match=message):
            call()


@given(polys(4, largest=3))
def test_substitution_commutes_with_evaluation(four):
    f, *inner = four
    inner, points = inner[: f.m], f.field.Random((5, f.m), seed=1)
    assert np.array_equal(f(*inner)(points), f(f.field(np.stack([g(points) for g in inner], axis=1))))
    assert f(inner) == f(*inner)

    *_, last = MultiPoly.variables(f.m, field=f.field)
    for value in (inner[0], f.field.Random(seed=2)):
        moved = points.copy()
        moved[:, -1] = value(points) if isinstance(value, MultiPoly) else value
        assert np.array_equal(f.substitute({last: value})(points), f(moved))


def test_substitution_may_change_the_number_of_variables():
    GF = galois.GF(5)
    x, y = MultiPoly.variables(2, field=GF)
    line = galois.Poly([2, 1], field=GF)
    assert (x * y + y)(line, 3) == MultiPoly.Str("x + 1", GF)
    assert MultiPoly.from_poly(line)(x * y) == 2 * x * y + 1
    assert (x**2 * y).substitute({"x1": y, "x2": x}) == y**2 * x
    assert (x * y).substitute({x: 2, y: 4}) == 3
    assert (x * y).substitute({}) == x * y


def test_coordinates_may_be_separate_arguments():
    GF = galois.GF(5)
    f = MultiPoly.Str("x^2 y + 1", GF)
    assert f(2, 3) == f([2, 3]) == f(points=(2, 3)) == 3
    assert f(GF.elements[:, None], [1, 2]).tolist() == [[(a * a * b + 1) % 5 for b in (1, 2)] for a in range(5)]
    assert MultiPoly.Str("x^2", GF)(3) == 4


@given(polys(1))
def test_str_is_read_back(one):
    (f,) = one
    assert MultiPoly.Str(str(f), f.field, m=f.m) == f


@pytest.mark.parametrize("string", ["13x^3 + 17", "13*x**3+17", "y^2 - 1", "-x + x + 2", "0", " 5 x "])
def test_one_variable_is_read_as_arithmetic_says(string):
    GF = galois.GF(257)
    source = re.sub(r"(\d) ?x", r"\1*x", string.strip()).replace("^", "**")
    assert MultiPoly.Str(string, GF)(6) == eval(source, {"x": 6, "y": 6}) % 257


def test_variables_of_a_string():
    assert MultiPoly.Str("x_3 x1 x1").terms == {(2, 0, 1): 1}
    assert MultiPoly.Str("b^2a + c").terms == {(1, 2, 0): 1, (0, 0, 1): 1}
    assert MultiPoly.Str("x1", m=2).terms == {(1, 0): 1}


@pytest.mark.parametrize(
    ("string", "m", "message"),
    [
        ("", None, "at its end"),
        ("x +", None, "at its end"),
        ("(x + 1)^2", None, r"at '\(x"),
        ("x^-1", None, r"at '\^-1'"),
        ("*x", None, r"at '\*x'"),
        ("1 1", None, "at '1'"),
        ("2x", None, "from 0 to 1, not 2"),
        ("x1 + y", None, "not mix"),
        ("x0", None, "not x0"),
        ("x3", 2, "x1 to x2, not x3"),
        ("y", 2, "number of letters"),
        (f"x^{2**64}", None, "below 2"),
        ("x99999999999", None, "size limit"),
    ],
)
def test_bad_strings_are_refused(string, m, message):
    with pytest.raises((ValueError, mc.SizeLimitError), match=message):
        MultiPoly.Str(string, m=m)


@pytest.mark.parametrize(
    ("string", "terms"),
    [
        ("0xff*x + 0xab", {(1,): 255, (0,): 171}),
        ("0XFFx^0x10 + 0b101 x + 0o17", {(16,): 255, (1,): 5, (0,): 15}),
        ("0x10*x + 0x11", {(1,): 16, (0,): 17}),
        ("0x10*x1 + 0x03", {(1,): 16, (0,): 3}),
        ("3x1 + 0x2", {(1, 0): 3}),
        ("x1 + 0x2^2", {(1, 0): 1}),
        ("0x^2 + 0xy + x", {(1, 0): 1}),
        ("10x1", {(1,): 10}),
        ("xyz", {(1, 1, 1): 1}),
        ("zyx + xyx", {(1, 1, 1): 1, (2, 1, 0): 1}),
        ("xy + yz + zx", {(1, 1, 0): 1, (0, 1, 1): 1, (1, 0, 1): 1}),
        ("axy + yax^2", {(1, 1, 1): 1, (1, 2, 1): 1}),
        ("xyzt + 1", {(1, 1, 1, 1): 1, (0, 0, 0, 0): 1}),
        ("a*X^2 + b", {(2, 1, 0): 1, (0, 0, 1): 1}),
        ("Ax + B", {(1, 0, 1): 1, (0, 1, 0): 1}),
        ("\nx^2 +\n y^2\r\n + x *\n y\n", {(2, 0): 1, (0, 2): 1, (1, 1): 1}),
    ],
)
def test_what_people_type_is_read(string, terms):
    assert MultiPoly.Str(string, galois.GF(256)).terms == terms


@pytest.mark.parametrize(
    ("string", "place"),
    [
        ("alpha*x + 1", "'alpha'"),
        ("x + pi", "'pi'"),
        ("foo*x + foo", "'foo'"),
        ("x xor y", "'xor'"),
        ("2alphax", "'alphax'"),
        ("x^2\ny^2", "line break"),
        ("3 \r\n x1", "line break"),
        ("0x10", r"0x010 or 0\*x10"),
        ("0x10*x1 + x2", "'0x10'"),
        ("0x10 + 3x2", "'0x10'"),
        ("X^2 + x", "X and x"),
        ("beta*x + eta", "'beta'"),
    ],
)
def test_what_is_ambiguous_is_named(string, place):
    with pytest.raises(ValueError, match=f"ambiguous.*{place}"):
        MultiPoly.Str(string, galois.GF(256))


def test_the_number_of_variables_can_show_that_a_number_is_hexadecimal():
    assert MultiPoly.Str("0x10*x1 + x2", galois.GF(256), m=2).terms == {(1, 0): 16, (0, 1): 1}


def test_random_polynomials_are_all_those_of_the_degree():
    random = np.random.default_rng(0)
    drawn = {str(MultiPoly.Random(1, 2, seed=random)) for _ in range(100)}
    assert drawn == {f"{linear}{rest}" for linear in ("x1", "x2", "x1 + x2") for rest in ("", " + 1")}
    assert MultiPoly.Random(0) == 1
    assert MultiPoly.Random(9, 3, seed=1) == MultiPoly.Random(9, 3, seed=1)
    with pytest.raises(mc.SizeLimitError):
        MultiPoly.Random(10**9, 10**9)


@pytest.mark.parametrize("p", [2**61 - 1, 2**64 - 59, 2**127 - 1, 2**521 - 1])
def test_random_coefficients_come_from_the_whole_field(p):
    GF = galois.GF(p, primitive_element=3, verify=False)
    poly = MultiPoly.Random(999, seed=1, field=GF)
    assert poly == MultiPoly.Random(999, seed=1, field=GF)
    assert {8 * coefficient // p for coefficient in poly.terms.values()} == set(range(8))


def test_a_dense_product_agrees_with_evaluation():
    GF = galois.GF(257)
    f, g = (MultiPoly.Random(15, 2, seed=seed, field=GF) for seed in (1, 2))
    points = GF.Random((20, 2), seed=3)
    assert np.array_equal((f * g)(points), f(points) * g(points))


def test_displays_are_cut_short():
    GF = galois.GF(5)
    assert MultiPoly.Str("3 x1^12 x2 + x2 + 1", GF)._repr_latex_() == "$3 x_{1}^{12} x_{2} + x_{2} + 1$"
    f = MultiPoly.Random(200, 2, seed=1, field=GF)
    assert len(repr(f)) < 400
    assert repr(f).startswith("MultiPoly(" + str(f)[:50])
    assert repr(f).endswith(f"{str(f)[-20:]}, GF(5), {len(f.terms)} terms)")
    assert r" + \cdots + " in f._repr_latex_()
    assert str(f).count("+") == len(f.terms) - 1
