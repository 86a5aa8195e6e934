import tracemalloc

import galois
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import galois_multcodes as mc

from .oracles import product

GF7 = galois.GF(7)
LARGE = galois.GF(2**255 - 19, primitive_element=2, verify=False)


def same(found, expected):
    return type(found) is type(expected) and found.shape == expected.shape and np.array_equal(found, expected)


@pytest.mark.parametrize("field", [galois.GF2, GF7, galois.GF(16), LARGE], ids=lambda field: str(field.order)[:4])
@settings(max_examples=20)
@given(rows=st.integers(1, 7), columns=st.integers(1, 7), rank=st.integers(1, 7), seed=st.integers(0, 99))
def test_results_are_those_of_galois(field, rows, columns, rank, seed):
    left, right = field.Random((rows, rank), seed=seed), field.Random((rank, columns), seed=seed + 1)
    A = product(left, right)
    before = A.copy()
    assert same(mc.linalg.matmul(left, right), A)
    assert same(mc.linalg.matmul(left[0], right), A[0])
    assert same(mc.linalg.matmul(left, right[:, 0]), A[:, 0])
    assert same(mc.linalg.matmul(left[0], right[:, 0]), A[0, 0])
    assert same(mc.linalg.row_reduce(A), A.row_reduce())
    assert same(mc.linalg.null_space(A), A.null_space())
    assert mc.linalg.rank(A.T) == np.linalg.matrix_rank(A)
    assert same(A, before)


@pytest.mark.parametrize(("field", "size"), [(galois.GF2, 150), (GF7, 90), (galois.GF(256), 200), (LARGE, 12)])
def test_inverses_and_solutions(field, size):
    lower = field(np.tril(np.asarray(field.Random((size, size), seed=1)), -1)) + field.Identity(size)
    A = mc.linalg.matmul(lower, lower.T)[::-1]
    assert same(product(A, mc.linalg.inv(A)), field.Identity(size))
    X = field.Random((size, 3), seed=2)
    assert same(mc.linalg.solve(A, product(A, X)), X)
    assert same(mc.linalg.solve(A, product(A, X)[:, 0]), X[:, 0])


def test_empty_matrices():
    assert same(mc.linalg.matmul(GF7.Zeros((2, 0)), GF7.Zeros((0, 3))), GF7.Zeros((2, 3)))
    assert mc.linalg.rank(GF7.Zeros((0, 3))) == mc.linalg.rank(GF7.Zeros((3, 0))) == 0
    assert same(mc.linalg.null_space(GF7.Zeros((0, 3))), GF7.Identity(3))
    assert same(mc.linalg.row_reduce(GF7.Zeros((0, 3))), GF7.Zeros((0, 3)))


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: mc.linalg.matmul(GF7([1]), galois.GF2([1])), TypeError, r"'B'.*GF\(7\), not GF\(2\)"),
        (lambda: mc.linalg.rank(np.eye(2, dtype=int)), TypeError, "'A' must be a galois FieldArray, not ndarray"),
        (lambda: mc.linalg.matmul(GF7.Ones((2, 3)), GF7.Ones(2)), ValueError, r"\(2, 3\) and \(2,\)"),
        (lambda: mc.linalg.row_reduce(GF7.Ones(2)), ValueError, r"'A' must be 2-D"),
        (lambda: mc.linalg.inv(GF7.Ones((2, 3))), np.linalg.LinAlgError, "square"),
        (lambda: mc.linalg.inv(GF7.Ones((2, 2))), np.linalg.LinAlgError, "singular, of rank 1 out of 2"),
        (lambda: mc.linalg.solve(GF7.Identity(2), GF7.Ones(3)), np.linalg.LinAlgError, "'B' must have the 2 rows"),
        (lambda: mc.linalg.matmul(GF7.Ones((10**5, 1)), GF7.Ones((1, 10**5))), mc.SizeLimitError, "The product"),
        (lambda: mc.linalg.null_space(GF7.Ones((1, 10**5))), mc.SizeLimitError, "The null space"),
    ],
)
def test_bad_input(call, error, message):
    with pytest.raises(error, match=message):
        call()


@pytest.mark.parametrize(("q", "size"), [(2, 2000), (256, 1000), (7, 1500), (9, 1000)])
def test_peak_memory_is_within_three_times_the_arguments_and_the_result(q, size):
    A = galois.GF(q).Random((size, size), seed=1)
    for call, arrays in [(lambda: mc.linalg.matmul(A, A.T), 3), (lambda: mc.linalg.row_reduce(A), 2)]:
        with mc.options(threads=1):
            call()
            tracemalloc.start()
            call()
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        assert peak <= 3 * arrays * A.nbytes
