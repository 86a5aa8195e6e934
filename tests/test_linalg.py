import itertools
import tracemalloc

import galois
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import galois_multcodes as mc
from galois_multcodes._arithmetic.machine import jit

from .matrices import uncompiled
from .oracles import all_words, product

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


def invertible(field, *shape, seed):
    """Triangular matrices with their rows shuffled, and then mixed by a triangle of the other kind."""
    random, size = np.random.default_rng(seed), shape[-1]
    matrices = field.Zeros(shape)
    for where in np.ndindex(shape[:-2]):
        entries = np.asarray(field.Random((size, size), low=1, seed=random))
        lower = field(np.tril(np.asarray(field.Random((size, size), seed=random)), -1)) + field.Identity(size)
        matrices[where] = product(lower, field(np.triu(entries))[random.permutation(size)])
    return matrices


def stacked_product(A, B):
    return np.add.reduce(A[..., None] * B[..., None, :, :], axis=-2)


@pytest.fixture(params=[galois.GF2, GF7, galois.GF(16), LARGE], ids=lambda field: str(field.order)[:4])
def field(request):
    return request.param


@pytest.mark.usefixtures("both_ways")
def test_the_ranks_and_determinants_of_all_binary_matrices_of_size_3():
    matrices = galois.GF2(all_words(2, 9)).reshape(8, 64, 3, 3)
    ranks = mc.linalg.rank(matrices)
    assert ranks.shape == (8, 64)
    assert np.bincount(ranks.ravel()).tolist() == [1, 49, 294, 168]
    assert np.array_equal(mc.linalg.det(matrices), ranks == 3)


def rank_by_integers(matrix):
    basis = []
    for row in matrix.tolist():
        number = int("".join(map(str, row)), 2)
        for other in basis:
            number = min(number, number ^ other)
        basis += [number] if number else []
    return len(basis)


@pytest.mark.parametrize("rows", [1, 32, 70, 200])
@pytest.mark.parametrize("columns", [1, 7, 8, 63, 64, 65, 128, 203])
def test_small_binary_ranks(rows, columns):
    random = np.random.default_rng(rows * columns)
    densities = np.array([0, 1 / max(rows, columns), 0.05, 0.5, 1])[:, None, None]
    A = galois.GF2((random.random((5, rows, columns)) < densities).astype(np.uint8))
    A[3, : rows // 3] = A[3, -1] + A[3, rows // 3 : rows // 3 * 2]
    expected = [rank_by_integers(matrix) for matrix in A]
    with jit.forced(True):
        for stack in (A, A.swapaxes(1, 2), A.astype(np.int64)):
            assert mc.linalg.rank(stack).tolist() == expected
        assert [(type(rank), rank) for rank in map(mc.linalg.rank, A)] == [(int, rank) for rank in expected]


@pytest.mark.usefixtures("both_ways")
@pytest.mark.parametrize("column", [0, 63, 64, 74])
def test_a_binary_rank_checks_the_entries_and_the_size(column):
    A = galois.GF2.Zeros((3, 4, 75))
    with mc.options(size_limit=100), pytest.raises(mc.SizeLimitError):
        mc.linalg.rank(A[0])
    np.asarray(A)[1, 3, column] = 2
    for argument in (A, A[1]):
        with pytest.raises(ValueError, match="from 0 to 1, not 2"):
            mc.linalg.rank(argument)


def test_a_long_stack_of_binary_ranks():
    A = galois.GF2.Random((7, 32, 33), seed=1)
    with jit.forced(True):
        assert mc.linalg.rank(np.tile(A, (1000, 1, 1, 1))).tolist() == [list(map(rank_by_integers, A))] * 1000


@pytest.mark.usefixtures("both_ways")
@pytest.mark.parametrize(("rows", "columns"), [(1, 1), (4, 4), (7, 3), (3, 13), (5, 64), (4, 72)])
def test_each_matrix_of_a_stack_is_reduced_as_galois_does(field, rows, columns):
    A = field.Random((2, 3, rows, columns), seed=1)
    A[0, 0], A[0, 1, -1], A[1, 0, :, 0], A[1, 1, 0, :-1] = 0, A[0, 1, 0], 0, 0
    before = A.copy()
    ranks, left, right = mc.linalg.rank(A), mc.linalg.row_reduce(A), mc.linalg.row_reduce(A, eye="right")
    for where in np.ndindex(2, 3):
        expected = A[where].row_reduce()
        assert same(left[where], expected)
        assert same(right[where], A[where].row_reduce(eye="right"))
        assert ranks[where] == np.count_nonzero(np.any(expected != 0, axis=1))
        assert mc.linalg.pivots(A[where]).tolist() == [np.flatnonzero(row)[0] for row in expected[: ranks[where]]]
    assert same(A, before)


@pytest.mark.parametrize("eye", ["left", "right"])
def test_reducing_only_some_columns(field, eye):
    A = np.hstack([invertible(field, 3, 3, seed=1), field.Random((3, 2), seed=2), invertible(field, 3, 3, seed=3)])
    assert same(mc.linalg.row_reduce(A, 3, eye), A.row_reduce(3, eye))
    assert same(mc.linalg.row_reduce(A, 0, eye), A)
    found, columns = mc.linalg.row_reduce(A, ncols=2, eye=eye), slice(2) if eye == "left" else slice(-2, None)
    assert same(found[:, columns], A.row_reduce(2, eye)[:, columns])
    assert same(found.row_reduce(), A.row_reduce())


@pytest.mark.usefixtures("both_ways")
@pytest.mark.parametrize(
    ("first", "second"),
    [((4,), (4,)), ((2, 1), (3,)), ((), (2, 3)), ((2, 3), ()), ((1, 1), (3,)), ((3,), (1, 1)), ((0,), (1,))],
)
def test_stacks_broadcast(field, first, second):
    A, B = invertible(field, *first, 3, 3, seed=1), field.Random((*second, 3, 11), seed=2)
    vector = field.Random(3, seed=3)
    assert same(mc.linalg.matmul(A, B), stacked_product(A, B))
    assert same(mc.linalg.matmul(B.swapaxes(-1, -2), A), stacked_product(B.swapaxes(-1, -2), A))
    assert same(mc.linalg.matmul(A, vector), stacked_product(A, vector[:, None])[..., 0])
    assert same(mc.linalg.matmul(vector, B), stacked_product(vector[None], B)[..., 0, :])
    assert same(stacked_product(A, mc.linalg.inv(A)), field.Zeros(A.shape) + field.Identity(3))
    X = mc.linalg.solve(A, B)
    assert same(stacked_product(A, X), field.Zeros((*np.broadcast_shapes(first, second), 3, 11)) + B)
    assert same(mc.linalg.solve(A, vector), mc.linalg.solve(A, vector[:, None])[..., 0])


@pytest.mark.usefixtures("both_ways")
@pytest.mark.parametrize("size", [1, 2, 3, 5])
def test_determinants_are_those_of_galois(field, size):
    A = np.concatenate([invertible(field, 8, size, size, seed=1), field.Random((4, size, size), seed=2)])
    A[-1, 0] = A[-1, -1] if size > 1 else 0
    assert same(mc.linalg.det(A), field([np.linalg.det(matrix) for matrix in A]))
    assert same(mc.linalg.det(A[0]), np.linalg.det(A[0]))


@pytest.mark.parametrize("field", [galois.GF2, GF7])
def test_a_stack_of_small_matrices_is_one_call_of_a_kernel(field, monkeypatch):
    A = np.tile(invertible(field, 2, 4, 4, seed=1), (100, 1, 1))
    calls, call = [], jit.Kernel.__call__
    monkeypatch.setattr(jit.Kernel, "__call__", lambda *arguments: calls.append(None) or call(*arguments))
    for name, arguments in {"rank": [A], "row_reduce": [A], "inv": [A], "solve": [A, A], "matmul": [A, A]}.items():
        calls.clear()
        with jit.forced(True):
            getattr(mc.linalg, name)(*arguments)
        assert len(calls) == 1, name


def test_a_stack_of_large_matrices():
    size = 150
    upper = GF7(np.triu(np.asarray(GF7.Random((size, size), low=1, seed=1))))
    lower = GF7(np.tril(np.asarray(GF7.Random((size, size), seed=2)), -1)) + GF7.Identity(size)
    shifted = lower @ np.roll(upper, 1, axis=0)  # A cycle of even length is odd.
    A = np.stack([lower @ upper, shifted, shifted[[1, *range(1, size)]]])
    diagonal = np.multiply.reduce(upper.diagonal())
    assert mc.linalg.det(A).tolist() == [diagonal, -diagonal, 0]
    assert mc.linalg.rank(A).tolist() == [size, size, size - 1]
    assert same(mc.linalg.matmul(A, A[::-1]), A @ A[::-1])
    assert same(A[:2] @ mc.linalg.inv(A[:2]), np.stack([GF7.Identity(size)] * 2))


def test_a_system_with_more_equations_than_unknowns():
    A = galois.GF2([[1, 1, 0], [0, 1, 1], [1, 0, 1], [1, 1, 1], [0, 0, 1]])
    sides = galois.GF2([[1, 1, 0, 0, 1], [1, 1, 1, 0, 1]])
    assert mc.linalg.solve_any(A, sides[0]).tolist() == [1, 0, 1]
    with pytest.raises(np.linalg.LinAlgError, match="no solution"):
        mc.linalg.solve_any(A, sides[1])
    with pytest.raises(np.linalg.LinAlgError, match="its column 1 does not"):
        mc.linalg.solve_any(A, sides.T)


@pytest.mark.parametrize(("rows", "columns", "rank"), [(3, 7, 3), (7, 3, 2), (6, 6, 4)])
def test_any_solution_is_zero_outside_the_pivots(field, rows, columns, rank):
    A = product(field.Random((rows, rank), seed=1), field.Random((rank, columns), seed=2))
    A[:, 1] = A[:, 0]
    B = product(A, field.Random((columns, 2), seed=3))
    X = mc.linalg.solve_any(A, B)
    assert same(product(A, X), B)
    assert not np.delete(np.asarray(X), mc.linalg.pivots(A), axis=0).any()


@pytest.mark.parametrize("q", [7, 16])
def test_dtypes_are_those_of_galois(q):
    for first, second in itertools.product([np.uint8, np.int8, np.int64], repeat=2):
        with uncompiled(q):
            A, B = galois.GF(q)([[1, 2], [0, 3]], dtype=first), galois.GF(q)([1, 1], dtype=second)
            pairs = [
                (mc.linalg.matmul(A, B), A @ B),
                (mc.linalg.matmul(B, B), B @ B),
                (mc.linalg.row_reduce(A), A.row_reduce()),
                (mc.linalg.null_space(A[:1]), A[:1].null_space()),
                (mc.linalg.det(A), np.linalg.det(A)),
                (mc.linalg.inv(A), np.linalg.inv(A)),
                (mc.linalg.solve(A, B), np.linalg.solve(A, B)),
                (mc.linalg.solve_any(A, B), np.linalg.solve(A, B)),
            ]
        assert all(same(found, expected) and found.dtype == expected.dtype for found, expected in pairs)


def test_only_the_functions_are_listed():
    assert dir(mc.linalg) == [
        "det",
        "inv",
        "matmul",
        "null_space",
        "pivots",
        "rank",
        "row_reduce",
        "solve",
        "solve_any",
    ]


@pytest.mark.parametrize("field", [galois.GF2, GF7])
def test_empty_stacks_and_stacks_of_empty_matrices(field):
    assert mc.linalg.rank(field.Zeros((0, 900, 900))).shape == (0,)
    assert mc.linalg.rank(field.Zeros((2, 3, 0))).tolist() == [0, 0]
    assert mc.linalg.det(field.Zeros((2, 0, 0))).tolist() == [1, 1]
    for shape in [(0, 3, 3), (2, 0, 0)]:
        assert mc.linalg.inv(field.Zeros(shape)).shape == mc.linalg.row_reduce(field.Zeros(shape)).shape == shape
    assert mc.linalg.solve_any(field.Zeros((0, 2)), field.Zeros(0)).tolist() == [0, 0]
    assert mc.linalg.pivots(field.Zeros((2, 2))).tolist() == []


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
        (lambda: mc.linalg.matmul(GF7(1), GF7.Ones(1)), ValueError, "'A' must be 1-D or more"),
        (lambda: mc.linalg.matmul(GF7.Ones((2, 1, 1)), GF7.Ones((3, 1, 1))), ValueError, "broadcast together"),
        (lambda: mc.linalg.row_reduce(GF7.Ones((2, 3)), 4), ValueError, "'ncols' must be between 0 and 3"),
        (lambda: mc.linalg.row_reduce(GF7.Ones((2, 3)), eye="up"), ValueError, "'eye'"),
        (lambda: mc.linalg.pivots(GF7.Ones((2, 2, 2))), ValueError, "'A' must be 2-D, not"),
        (lambda: mc.linalg.det(GF7.Ones((2, 2, 3))), np.linalg.LinAlgError, "square"),
        (lambda: mc.linalg.inv(GF7([[[[1]], [[0]]]])), np.linalg.LinAlgError, r"A\[0, 1\] is singular, of rank 0"),
        (lambda: mc.linalg.solve(GF7.Ones((3, 2, 2)), GF7.Ones((3, 2))), np.linalg.LinAlgError, "the 2 rows"),
        (lambda: mc.linalg.solve_any(GF7.Ones((2, 3)), GF7.Ones(3)), np.linalg.LinAlgError, "the 2 rows"),
        (lambda: mc.linalg.solve_any(GF7.Ones((1, 10**5)), GF7.Ones((1, 10**5))), mc.SizeLimitError, "The solution"),
        (lambda: mc.linalg.solve(GF7.Ones((10**5, 1, 1, 1)), GF7.Ones((10**5, 1, 1))), mc.SizeLimitError, "solution"),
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
