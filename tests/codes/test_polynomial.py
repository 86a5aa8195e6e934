"""Reed-Solomon codes by their length and dimension, and what the constructors do with huge parameters."""

import pickle

import galois
import numpy as np
import pytest

import galois_multcodes as mc
from galois_multcodes._arithmetic.machine import jit

GF5, GF256 = galois.GF(5), galois.GF(256)


@pytest.mark.parametrize(("n", "k", "points"), [(5, 3, None), (4, 1, None), (3, 3, None), (3, 2, [4, 0, 2])])
@pytest.mark.parametrize("systematic", [True, False])
def test_a_reed_solomon_code_is_the_derivative_code(n, k, points, systematic):
    code = mc.ReedSolomonCode(n, k, field=GF5, points=points, systematic=systematic)
    same = mc.DerivativeCode(k - 1, 1, field=GF5, points=points or range(n), systematic=systematic)
    assert (code.n, code.k, code.d) == (n, k, n - k + 1)
    assert (code, hash(code)) == (same, hash(same))
    vandermonde = [[x**i % 5 for x in points or range(n)] for i in range(k)]
    assert code.monomial_generator_matrix().tolist() == vandermonde

    copy = pickle.loads(pickle.dumps(code))
    assert (type(copy), copy, repr(copy)) == (mc.ReedSolomonCode, code, repr(code))


def test_only_chosen_points_are_shown():
    assert repr(mc.ReedSolomonCode(3, 2, field=GF5)) == "<Reed-Solomon Code: [3, 2, 2] over GF(5)>"
    assert repr(mc.ReedSolomonCode(3, 2, field=GF5, points=[1, 2, 3])).endswith("points=[1, 2, 3]>")


@pytest.mark.parametrize(
    ("n", "k", "points", "message"),
    [
        (6, 3, None, r"'n' must be between 1 and 5, which is the order of GF\(5\), not 6"),
        (3, 4, None, "'k' must be between 1 and 3, which is n, not 4"),
        (3, 0, None, "'k' must be between 1 and 3"),
        (3, 2, [0, 1], "'points' must have n = 3 elements, not 2"),
        (3, 2, range(5), "'points' must have n = 3 elements, not 5"),
        (3, 2, [0, 1, 1], "1 is repeated"),
    ],
)
def test_bad_reed_solomon_codes_are_refused(n, k, points, message):
    with pytest.raises(ValueError, match=message):
        mc.ReedSolomonCode(n, k, field=GF5, points=points)


def test_the_base_class_is_not_built():
    with pytest.raises(TypeError, match="only a base class"):
        mc.PolynomialCode(1, 3)


class Hamming(mc.ReedMullerCode):
    def __init__(self, m):
        super().__init__(m - 2, m)


def test_a_users_subclass_pickles_whatever_its_constructor_takes():
    copy = pickle.loads(pickle.dumps(Hamming(4)))
    assert (type(copy), copy.k) == (Hamming, 11)


@pytest.mark.parametrize(
    "build",
    [
        lambda: mc.MultiplicityCode(10**6, 10**6, 10**6, field=GF256),
        lambda: mc.ReedMullerCode(10**5, 10**6).k,
        lambda: mc.ReedMullerCode(1, 10**30),
        lambda: mc.ReedMullerCode(1, 10**5).minimum_weight_words(1),
        lambda: mc.ReedMullerCode(1, 10**5).sparse_parity_checks(),
        lambda: mc.MultiPoly.vanishing([1] * 100, field=GF5),
        lambda: mc.MultiPoly.Str("x^1000000000", GF5)(mc.MultiPoly.Random(1, 30, seed=1, field=GF5)),
        lambda: mc.reed_muller_dimension(10**9, 10**9, 3),
        lambda: mc.ReedSolomonCode(10**9, 5, field=galois.GF(2**31 - 1)),
        lambda: mc.MonomialCode(np.broadcast_to(0, (10**11, 2))),
        lambda: mc.MonomialCode(np.eye(2, 10**6, -1, dtype=np.uint8)),
        lambda: mc.ReedMullerCode(1, 40, layout=np.broadcast_to(0, (2**40, 1))),
    ],
)
def test_huge_parameters_are_refused(build):
    with pytest.raises(mc.SizeLimitError):
        build()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"points": range(4 * 10**7)}, "from 0 to 255, not 39999999"),
        ({"points": range(10**30, 0, -1)}, "from 0 to 255"),
        ({"points": np.broadcast_to(1, 10**11)}, "1 is repeated"),
        ({"points": range(0)}, "one or more"),
        ({"layout": range(10**12)}, "shape of `positions`"),
    ],
)
def test_long_arguments_are_refused_before_they_are_expanded(options, message):
    with pytest.raises(ValueError, match=message):
        mc.DerivativeCode(1, 1, field=GF256, **options)


@pytest.mark.parametrize("p", [2**64 - 59, 2**255 - 19])
def test_polynomials_and_their_codes_in_large_prime_fields(p):
    """Python's integers are the oracle."""
    field = galois.GF(p, 1, primitive_element=2, verify=False)
    f = mc.MultiPoly.Str(f"{p - 2} x^2 + {p // 3} y - 1", field)
    nodes = [p - 1, 5, p // 2]
    grid = [[x, y] for y in nodes for x in nodes]
    values = [((p - 2) * x**2 + p // 3 * y - 1) % p for x, y in grid]
    with jit.forced(False):
        code = mc.MonomialCode([[2, 0], [0, 1], [1, 0], [0, 0]], field=field, points=nodes, systematic=False)
        assert code.points.tolist() == grid
        assert f(code.points).tolist() == code.evaluate(f).tolist() == values
        assert code.decode([0, *values[1:]]).tolist() == [p - 2, p // 3, 0, p - 1]
        assert code.interpolate(values) == pickle.loads(pickle.dumps(f)) == mc.MultiPoly.Str(str(f), field)
        assert (
            mc.reference.systematic_encode(code, np.array(values, dtype=object)[code.information_set]).tolist()
            == values
        )

        x, y = mc.MultiPoly.variables(2, field=field)
        assert (f(y - 1, 3) ** 2)(0, 6) == f(5, 3) ** 2
        assert mc.hasse_derivative(f, (1, 0)) == -4 * x
        assert mc.MultiPoly.Random(2, 2, seed=1, field=field).degree == 2
        reed_muller = mc.ReedMullerCode(2, 2, field=field, points=nodes, layout="points")
        cubic = (x + 1) * (x - 5) * (x - p // 2)
        assert reed_muller.evaluate(f + cubic * y**9).tolist() == values
