import numpy as np
import pytest

from galois_multcodes._arithmetic import linalg, row_elimination
from galois_multcodes._arithmetic.machine import jit
from galois_multcodes._arithmetic.products.stacks import multiply_stacks

from .fields import BLS12_381, field_of, listed, uniform


def with_dependent_rows_and_columns(field, rows, columns, rank):
    left, right = uniform(field, rows, rank, seed=1), uniform(field, rank, columns, seed=2)
    left[1::5], right[:, 2::7] = left[0], field.zero
    return np.ascontiguousarray(field.matmul(left, right))


@pytest.mark.parametrize(("p", "t"), [(2, 1), (3, 2), (2, 8), (257, 1)])
@pytest.mark.parametrize(("rows", "columns", "rank"), [(200, 330, 150), (500, 520, 480), (300, 70, 70), (70, 2100, 70)])
def test_blocks_give_what_one_row_at_a_time_does(p, t, rows, columns, rank):
    field = field_of(p, t)
    matrix = with_dependent_rows_and_columns(field, rows, columns, rank)
    for limit in (columns // 3, columns):
        with jit.forced(p > 2):
            (expected,), (pivots,), (divisors,) = row_elimination.eliminate_each(field, matrix[None], limit)
        reduced, found = linalg.eliminate(field, matrix, limit)
        assert np.array_equal(found, pivots)
        assert np.array_equal(reduced, expected)
        assert np.array_equal(linalg.eliminate_each(field, matrix[None], limit).divisors[0], divisors)
    assert linalg.rank(field, matrix) == linalg.rank(field, matrix.T) == np.count_nonzero(pivots >= 0)


@pytest.mark.parametrize("flaw", ["none", "a late pivot", "a dependent row", "a row that starts late"])
def test_long_rows_whose_pivots_may_lie_outside_the_first_columns(flaw):
    field = field_of(257)
    matrix = uniform(field, 60, 900, seed=1)
    if flaw == "a late pivot":
        matrix[40, :500] = matrix[3, :500]
    elif flaw == "a dependent row":
        matrix[40] = matrix[3]
    elif flaw == "a row that starts late":
        matrix[40, :500] = 0
    matrix[0, :5] = 0
    for columns in (30, 60, 70, 900):
        expected = row_elimination.eliminate_each(field, matrix[None], columns)
        assert all(map(np.array_equal, linalg.eliminate_each(field, matrix[None], columns), expected))


KINDS = [(2, 1), (2, 8), (3, 2), (257, 1), (BLS12_381, 1)]


@pytest.mark.parametrize(("p", "t"), KINDS, ids=lambda number: str(number)[:4])
@pytest.mark.parametrize(("rows", "width"), [(1, 1), (9, 4), (6, 13), (17, 64), (5, 66), (3, 136)])
def test_the_kernels_for_stacks_equal_their_twins(p, t, rows, width):
    field = field_of(p, t)
    stack, other = uniform(field, 4, rows, width, seed=1), uniform(field, 4, 3, rows, seed=2)
    stack[1, -1], stack[2, 0, :-1], stack[3, :, : width // 2] = stack[1, 0], field.zero, field.zero
    results = []
    for compiled in (True, False):
        with jit.forced(compiled):
            whole, part = (linalg.eliminate_each(field, stack, columns) for columns in (width, width // 3))
            results.append([*whole, *part, multiply_stacks(field, other, stack, (4,))])
            assert np.array_equal(linalg.pivots_of_each(field, np.asfortranarray(stack)), whole.pivots)
    assert all(map(np.array_equal, *results))


@pytest.mark.parametrize("p", [2, 257])
def test_a_long_stack_is_shared_among_threads(p):
    field = field_of(p)
    few = uniform(field, 7, 12, 12)
    many = np.tile(few, (6000, 1, 1))
    for found, expected in zip(*(linalg.eliminate_each(field, stack, 12) for stack in (many, few)), strict=True):
        assert np.array_equal(found, np.concatenate([expected] * 6000))
    squares = np.array([field.plain_matmul(matrix, matrix) for matrix in few])
    assert np.array_equal(multiply_stacks(field, many, many, (len(many),)), np.tile(squares, (6000, 1, 1)))


@pytest.mark.usefixtures("both_ways")
@pytest.mark.parametrize(("p", "t"), [(2, 1), (3, 2), (2, 8), (257, 1), (BLS12_381, 1)])
def test_a_solver_finds_the_rank_the_null_space_and_solutions(p, t):
    field = field_of(p, t)
    matrix = field.matmul(uniform(field, 40, 12, seed=1), uniform(field, 12, 50, seed=2))
    solver = linalg.Solver(field, matrix)
    assert (len(solver.pivots), len(solver.null_space)) == (12, 28)
    assert listed(field, field.plain_matmul(solver.null_space, matrix)) == [[0] * 50] * 28
    assert solver.solve_and_check(np.vstack([matrix[7], uniform(field, 50, seed=3)]))[1].tolist() == [True, False]
