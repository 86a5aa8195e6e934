import itertools
import math
import pickle

import galois
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import galois_multcodes as mc
from galois_multcodes import MultiPoly, hasse_derivative


@st.composite
def polys(draw, count, largest=12):
    GF, m = galois.GF(draw(st.sampled_from([2, 3, 4, 5, 9, 2**64 - 59]))), draw(st.integers(1, 3))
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
        (ValueError, "'order'", lambda: hasse_derivative(x, (1,))),
        (ValueError, "'exponent'", lambda: x**-1),
        (ValueError, "below 2\\^62", lambda: x ** (2**70)),
        (ValueError, "one variable", x.to_poly),
    ]:
        with pytest.raises(error, match=message):
            call()
