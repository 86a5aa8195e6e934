import math

import galois
import numpy as np
import pytest

from galois_multcodes._arithmetic import ntt
from galois_multcodes._arithmetic.extension import extension_of
from galois_multcodes._arithmetic.kinds import arithmetic_of, prime_field
from galois_multcodes._arithmetic.lanes import bit_slices, moves
from galois_multcodes._arithmetic.linalg import Solver

from ..oracles import product

# Each kind of kernel, on both sides of each bound between kinds.
ORDERS = [2, 16, 256, 2**9, 2**16, 2**21, 2**32, 3, 251, 257, 32749, 65521, 65537, 2**31 - 1, 4294967291]
ORDERS += [9, 125, 3**6, 3**7, 181**2, 191**2, 3**13, 2**64 - 59, 2**100, 3**41]


pytestmark = pytest.mark.usefixtures("both_ways")


@pytest.mark.parametrize("q", ORDERS)
def test_arithmetic_agrees_with_galois(q):
    GF, field = galois.GF(q), arithmetic_of(galois.GF(q))
    a, b = GF.Random((2, 5, 9), seed=1)
    a[0], b[0], a[1], b[2] = q - 1, q - 1, 0, 0
    x, y = np.asarray(a), np.asarray(b)
    assert field.add(x, y).tolist() == (a + b).tolist()
    assert field.add(field.subtract(x, y), y).tolist() == a.tolist()
    assert field.multiply(x, y).tolist() == (a * b).tolist()
    assert field.power(x, 3).tolist() == (a * a * a).tolist()
    assert np.array_equal(field.multiply(x, field.reciprocal(x)), x != 0)

    shape = (3, 70, 333) if q <= 2**16 or (GF.degree == 1 and q < 2**32) else (2, 5, 7)
    for low in (0, q - 1):  # All q - 1 is the worst case for late reduction.
        a, b = GF.Random(shape[:2], low=low, seed=2), GF.Random(shape[1:], low=low, seed=3)
        assert field.matmul(np.asarray(a), np.asarray(b)).tolist() == product(a, b).tolist()


def test_binomials_follow_lucas():
    for p in (2, 3, 31):
        tops = np.arange(2000, 2100)
        assert arithmetic_of(galois.GF(p)).binomials(tops, 64).tolist() == [math.comb(int(n), 64) % p for n in tops]


@pytest.mark.parametrize(("q", "m"), [(2, 5), (3, 3), (4, 2), (9, 2), (16, 3)])
def test_an_extension_is_a_field_over_its_base(q, m):
    base = arithmetic_of(galois.GF(q))
    (field, image), small = extension_of(base, m), np.arange(q)
    assert np.array_equal(field.multiply(image[:, None], image), image[base.multiply(small[:, None], small)])
    assert np.array_equal(field.add(image[:, None], image), image[base.add(small[:, None], small)])
    assert len(set(image)) == q
    a, b, c = np.random.default_rng(0).integers(0, q**m, (3, 500))
    assert np.array_equal(field.multiply(a, field.add(b, c)), field.add(field.multiply(a, b), field.multiply(a, c)))


@pytest.mark.parametrize("q", [2, 9, 256, 257])
def test_blocked_elimination_finds_rank_null_space_and_solutions(q):
    GF, field = galois.GF(q), arithmetic_of(galois.GF(q))
    matrix = np.asarray(product(GF.Random((90, 40), seed=1), GF.Random((40, 120), seed=2)))
    solver = Solver(field, matrix)
    assert (len(solver.pivots), len(solver.null_space)) == (40, 50)
    assert not product(GF(solver.null_space), GF(matrix)).any()
    assert solver.solve_and_check(np.vstack([matrix[7], np.asarray(GF.Random(120, seed=3))]))[1].tolist() == [
        True,
        False,
    ]


@pytest.mark.parametrize("dtype", [np.uint8, np.uint16, np.uint32])
@pytest.mark.parametrize("shape", [(1, 5), (1, 200), (3, 200), (15, 15), (16, 16), (17, 81), (64, 64), (130, 203)])
@pytest.mark.parametrize("order", ["C", "F"])
def test_moves_agree_with_numpy(dtype, shape, order):
    random = np.random.default_rng(0)
    words = random.integers(0, np.iinfo(dtype).max, shape).astype(dtype, order=order)
    slots = random.permutation(300)[: shape[1]].astype(np.uint32)
    lanes, expected = np.zeros((2, 300, shape[0] + 2), dtype)
    expected[slots, : shape[0]] = words.T
    moves.scatter(lanes, slots, words)
    assert np.array_equal(lanes, expected)
    back = np.zeros_like(words)
    moves.gather(lanes, slots, back)
    assert np.array_equal(back, words)


@pytest.mark.parametrize("shape", [(1, 1), (9, 63), (8, 64), (21, 150)])
def test_bit_packing_agrees_with_numpy(shape):
    words = np.random.default_rng(0).integers(0, 2, shape, dtype=np.uint8)
    packed, back = bit_slices.pack_bits(words), np.empty_like(words)
    assert np.array_equal(packed, np.packbits(words, axis=0, bitorder="little"))
    bit_slices.unpack_bits(packed, back)
    assert np.array_equal(back, words)


@pytest.mark.parametrize("size", [32, 64, 2048, 2**14])
def test_the_number_theoretic_transform_evaluates_at_the_roots_of_unity(size):
    p = 15 * 2**27 + 1
    data = np.zeros((3, size), dtype=np.uint32)
    data[0, 1], data[1, [0, 5, size - 1]], data[2] = 1, p - 1, p - 1
    before = data.copy()
    ntt.transform(prime_field(p), data)
    roots = data[0].tolist()
    assert len(set(roots)) == size
    assert data[1].tolist() == [-(1 + pow(x, 5, p) + pow(x, -1, p)) % p for x in roots]
    ntt.transform(prime_field(p), data, inverse=True)
    assert np.array_equal(data, before.astype(np.int64) * size % p)


def test_a_generator_that_is_not_primitive_is_refused():
    field = galois.GF(16, primitive_element=8, verify=False, compile="jit-calculate")  # It has the order 5.
    with pytest.raises(ValueError, match=r"'field'.*powers of 8.*verify=False"):
        arithmetic_of(field)
