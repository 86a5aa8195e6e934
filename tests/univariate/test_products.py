import galois
import numpy as np
import pytest

from galois_multcodes._arithmetic import kronecker
from galois_multcodes._arithmetic.kinds.choice import arithmetic_of
from galois_multcodes._univariate import products

from ..oracles import schoolbook

BN254 = 21888242871839275222246405745257275088548364400416034343698204186575808495617
ORDERS = [2, 16, 2**16, 2**21, 7, 65537, 2**31 - 1, 9, 2**64 - 59, 2**100, 3**41]


@pytest.mark.parametrize("q", ORDERS)
@pytest.mark.usefixtures("both_ways")
def test_each_method_agrees_with_the_definition(q):
    GF, field = galois.GF(q), arithmetic_of(galois.GF(q))
    methods = [products.by_schoolbook, products.by_spectra, products.in_two]
    methods += [products.by_subspaces] * (q in (16, 2**16, 2**21))
    for low, (short, long) in [(0, (37, 70) if q < 2**32 else (3, 5)), (q - 1, (9, 9) if q < 2**100 else (2, 2))]:
        a, b = GF.Random((2, 1, 2, long), low=low, seed=1), GF.Random((2, 2, short), low=low, seed=2)
        expected = np.add(*np.moveaxis(schoolbook(a[..., None, :], b), 2, 0))
        for method in methods:
            for start, stop in [(0, short + long - 1), (short - 1, long)]:
                found = method(field, field.array(a), field.array(b), start, stop)
                assert field.integers(found).tolist() == expected[..., start:stop].tolist(), method


@pytest.mark.parametrize("q", [2, 2**16, 2**21, 65537, 2**31 - 1, 9])
def test_long_products_agree_across_methods(q, monkeypatch):
    field, random = arithmetic_of(galois.GF(q)), np.random.default_rng(0)
    a, b = (field.array(random.integers(0, q, (1, 1, length))) for length in (5000, 3001))
    expected = products.by_schoolbook(field, a, b, 0, 8000)
    assert np.array_equal(products.by_spectra(field, a, b, 0, 8000), expected)
    assert q not in (2**16, 2**21) or np.array_equal(products.by_subspaces(field, a, b, 0, 8000), expected)
    monkeypatch.setattr(kronecker, "LARGEST_SIZE", 4096)
    assert np.array_equal(products.multiply_matrices(field, a, b, 100, 9000)[..., :7900], expected[..., 100:])


@pytest.mark.parametrize("p", [2**64 - 2**32 + 1, BN254])
def test_large_primes_against_pythons_integers(p):
    field = arithmetic_of(galois.GF(p, primitive_element=7, verify=False))
    a = np.array([pow(3, i, p) for i in range(200, 500)] + [p - 1] * 100, dtype=object)
    elements = field.array(a)
    square = products.multiply(field, elements, elements[::-1])
    assert field.integers(square).tolist() == (np.convolve(a, a[::-1]) % p).tolist()
    unit = products.multiply(field, elements, products.reciprocal(field, elements, 333), 0, 333)
    assert field.integers(unit).tolist() == [1] + [0] * 332
