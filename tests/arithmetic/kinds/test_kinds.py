import itertools
import math

import galois
import numpy as np
import pytest

from galois_multcodes._arithmetic.extension import extension_of
from galois_multcodes._arithmetic.kinds.choice import arithmetic_of
from galois_multcodes._arithmetic.machine.jit import Kernel
from galois_multcodes._arithmetic.machine.pointers import Elements
from galois_multcodes._arithmetic.scalar import KernelField, inv, neg

from ..fields import BLS12_381, GOLDILOCKS, add, field_of, listed, multiply, uniform

# Each kind, on both sides of each bound between kinds and between numbers of limbs.
BOUNDS = [2**bits for bits in (8, 16, 31, 32, 63, 64, 128, 192, 256, 384, 512)]
PRIMES = [2, 3, GOLDILOCKS, BLS12_381, *map(galois.prev_prime, BOUNDS), *map(galois.next_prime, BOUNDS)]
EXTENSIONS = [(2, t) for t in (4, 8, 9, 16, 17, 21, 32, 33, 63, 64, 128)]
EXTENSIONS += [(3, 2), (3, 7), (191, 2), (3, 11), (3, 13), (7, 12), (3, 40), (3, 41), (65521, 4), (2**30 + 3, 2)]
EXTENSIONS += [(2**32 - 5, 2)]
FIELDS = [pytest.param(p, 1, id=f"{p.bit_length()} bits, {p % 1000}") for p in PRIMES] + EXTENSIONS


def edges(field):
    """0, 1, -1, the middle, and the numbers around each limb's boundary."""
    q = field.q
    around_limbs = [2**bits + step for bits in (31, 32, *range(63, q.bit_length(), 64)) for step in (-1, 0)]
    values = [0, 1, q - 1, q - 2, q // 2, q // 2 + 1, *around_limbs[-6:], *listed(field, uniform(field, 3))]
    return sorted({value for value in values if 0 <= value < q})


@pytest.mark.usefixtures("both_ways")
@pytest.mark.parametrize(("p", "t"), FIELDS)
def test_arithmetic_agrees_with_the_definition_at_the_edges(p, t):
    field = field_of(p, t)
    values = edges(field)
    pairs = list(itertools.product(values, repeat=2))
    a, b = (field.array(list(column)) for column in zip(*pairs, strict=True))
    assert listed(field, field.add(a, b)) == [add(field, x, y) for x, y in pairs]
    assert listed(field, field.subtract(a, b)) == [add(field, x, y, -1) for x, y in pairs]
    assert listed(field, field.multiply(a, b)) == [multiply(field, x, y) for x, y in pairs]
    assert listed(field, field.multiply(values, values[-1])) == [multiply(field, x, values[-1]) for x in values]
    assert listed(field, field.multiply(a, field.reciprocal(a))) == [int(x != 0) for x, _ in pairs]
    assert listed(field, field.power(values, 3)) == [multiply(field, x, multiply(field, x, x)) for x in values]
    assert listed(field, field.from_bytes(field.to_bytes(a, -(-(field.q - 1).bit_length() // 8)))) == listed(field, a)


@Kernel
def _minus_reciprocals(F: KernelField, a: Elements, count: int) -> None:
    for i in range(count):
        a[i] = neg(F, inv(F, a[i]))


@pytest.mark.parametrize(("p", "t"), [(2**31 - 1, 1), (2**64 - 59, 1), (2**256 - 189, 1), (2, 32), (2, 64), (3, 40)])
def test_kernels_invert_without_logarithms(p, t):
    field = field_of(p, t)
    values = edges(field)[1:]
    results = field.array(values).copy()
    _minus_reciprocals(field, results, len(values))
    assert {multiply(field, x, y) for x, y in zip(values, listed(field, results), strict=True)} == {p - 1}


@pytest.mark.usefixtures("both_ways")
@pytest.mark.parametrize("p", [251, BLS12_381])
@pytest.mark.parametrize(
    "shapes", [((3, 40), (40,)), ((40,), (3, 1, 40)), ((3, 40), (3, 1)), ((5, 1), (1, 40)), ((), (7,)), ((0, 3), (3,))]
)
def test_operands_broadcast(p, shapes):
    field = field_of(p)
    a, b = (uniform(field, *shape, 1, seed=seed)[..., 0] for seed, shape in enumerate(shapes))
    x, y = (field.integers(array).astype(object) for array in (a, b))
    assert listed(field, field.multiply(a, b)) == (x * y % p).tolist()
    assert listed(field, field.subtract(a, b)) == ((x - y) % p).tolist()


@pytest.mark.parametrize("q", [16, 9, 257])
def test_a_field_is_galois_own(q):
    GF, field = galois.GF(q), arithmetic_of(galois.GF(q))
    elements = GF.elements
    assert np.array_equal(field.multiply(np.asarray(elements)[:, None], np.arange(q)), elements[:, None] * elements)
    assert np.array_equal(field.add(np.asarray(elements)[:, None], np.arange(q)), elements[:, None] + elements)


def test_binomials_follow_lucas():
    for p in (2, 3, 31, BLS12_381):
        tops = np.arange(2000, 2100)
        assert listed(field_of(p), field_of(p).binomials(tops, 64)) == [math.comb(int(n), 64) % p for n in tops]


@pytest.mark.parametrize(("p", "t", "m"), [(2, 1, 5), (3, 1, 3), (2, 2, 2), (3, 2, 2), (2, 4, 3)])
def test_an_extension_is_a_field_over_its_base(p, t, m):
    base = field_of(p, t)
    field, image = extension_of(base, m)
    small = np.arange(base.q)
    assert np.array_equal(field.multiply(image[:, None], image), image[base.multiply(small[:, None], small)])
    assert np.array_equal(field.add(image[:, None], image), image[base.add(small[:, None], small)])
    assert len(set(image)) == base.q
    a, b, c = np.random.default_rng(0).integers(0, field.q, (3, 500))
    assert np.array_equal(field.multiply(a, field.add(b, c)), field.add(field.multiply(a, b), field.multiply(a, c)))


def test_a_generator_that_is_not_primitive_is_refused():
    field = galois.GF(16, primitive_element=8, verify=False, compile="jit-calculate")  # It has the order 5.
    with pytest.raises(ValueError, match=r"'field'.*powers of 8.*verify=False"):
        arithmetic_of(field)
