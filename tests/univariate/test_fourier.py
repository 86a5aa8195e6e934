import galois
import numpy as np
import pytest

from galois_multcodes._arithmetic.kinds.choice import arithmetic_of
from galois_multcodes._univariate.fourier import Bluestein, MixedRadix, PowerOfTwo


@pytest.mark.parametrize(
    ("q", "size", "way"),
    [
        (65537, 64, PowerOfTwo),
        (65537, 2, MixedRadix),
        (65537, 256, MixedRadix),
        (2**31 - 1, 2 * 7 * 9 * 11, MixedRadix),
        (81, 80, MixedRadix),
        (2**16, 257, MixedRadix),
        (2**16, 257, Bluestein),
        (9, 8, Bluestein),
    ],
)
def test_each_transform_is_a_vandermonde_matrix(q, size, way):
    field = arithmetic_of(galois.GF(q))
    fourier = way(field, size)
    assert len(np.unique(fourier.points)) == size
    assert np.array_equal(field.power(fourier.points, size), field.ones(size))
    assert np.array_equal(fourier.places(fourier.points[::-1]), np.arange(size)[::-1])
    for count, length in [(1, size), (3, size // 2)]:
        polynomials = field.random(np.random.default_rng(0), count, length)
        values = fourier.forward(polynomials)
        some = np.arange(0, size, 1 + size // 50)
        vandermonde = field.power(fourier.points[some], np.arange(length)[:, None])
        assert np.array_equal(values[:, some], field.matmul(polynomials, vandermonde))
        assert np.array_equal(fourier.backward(values, length), field.multiply(polynomials, size % field.p))


def test_a_false_generator_still_gives_all_the_roots():
    field = arithmetic_of(galois.GF(2**31 - 1, primitive_element=2, verify=False))  # 2 has the order 31.
    points = MixedRadix(field, 126).points
    assert len(np.unique(points)) == 126
    assert np.array_equal(field.power(points, 126), field.ones(126))
