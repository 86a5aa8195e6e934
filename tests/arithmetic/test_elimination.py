import numpy as np
import pytest

from galois_multcodes._arithmetic import linalg
from galois_multcodes._arithmetic.machine import jit

from .fields import BLS12_381, field_of, listed, uniform


def with_dependent_rows_and_columns(field, rows, columns, rank):
    left, right = uniform(field, rows, rank, seed=1), uniform(field, rank, columns, seed=2)
    left[1::5], right[:, 2::7] = left[0], field.zero
    return np.ascontiguousarray(field.matmul(left, right))


@pytest.mark.parametrize(("p", "t"), [(2, 1), (3, 2), (2, 8), (257, 1)])
@pytest.mark.parametrize(("rows", "columns", "rank"), [(200, 330, 150), (300, 70, 70), (70, 2100, 70)])
def test_blocks_give_what_one_row_at_a_time_does(p, t, rows, columns, rank):
    field = field_of(p, t)
    matrix = with_dependent_rows_and_columns(field, rows, columns, rank)
    for limit in (columns // 3, columns):
        with jit.forced(p > 2):
            expected, pivots = linalg._eliminate_by_rows(field, matrix, limit)
        reduced, found = linalg.eliminate(field, matrix, limit)
        assert np.array_equal(found, pivots)
        assert np.array_equal(reduced, expected)
    assert linalg.rank(field, matrix) == linalg.rank(field, matrix.T) == np.count_nonzero(pivots >= 0)


@pytest.mark.usefixtures("both_ways")
@pytest.mark.parametrize(("p", "t"), [(2, 1), (3, 2), (2, 8), (257, 1), (BLS12_381, 1)])
def test_a_solver_finds_the_rank_the_null_space_and_solutions(p, t):
    field = field_of(p, t)
    matrix = field.matmul(uniform(field, 40, 12, seed=1), uniform(field, 12, 50, seed=2))
    solver = linalg.Solver(field, matrix)
    assert (len(solver.pivots), len(solver.null_space)) == (12, 28)
    assert listed(field, field.plain_matmul(solver.null_space, matrix)) == [[0] * 50] * 28
    assert solver.solve_and_check(np.vstack([matrix[7], uniform(field, 50, seed=3)]))[1].tolist() == [True, False]
