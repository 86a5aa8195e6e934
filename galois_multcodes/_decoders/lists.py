"""
Guruswami and Wang's linear-algebraic list decoder for derivative codes.

Fix a window of l derivatives. Find A and B_0, ..., B_(l-1), not all zero, such that A + sum of B_i f^(i) vanishes to
order s - l + 1 wherever f has the word's entries. For an f that agrees at enough points this polynomial has more
roots than its degree, so it is zero. That is a linear equation in f, with an affine space of solutions of dimension
below l if the characteristic is above the degree. Entries of the word then cut that space down to single codewords.
"""

from __future__ import annotations

import numpy as np

from .._arithmetic.field import Arithmetic
from .._arithmetic.linalg import Solver
from .._base import Array
from .._index.grid import Grid
from .._options import check_size
from .._transforms.tensor import Transform


def window_radii(grid: Grid, characteristic: int) -> dict[int, int]:
    """The radius that each usable window guarantees."""
    if characteristic <= grid.degree:
        return {}
    bounds = {window: _degree_bound(grid, window) for window in range(1, grid.s + 1)}
    return {
        window: grid.num_points - 1 - (bound + grid.degree) // (grid.s - window + 1)
        for window, bound in bounds.items()
        if bound >= 0
    }


def _degree_bound(grid: Grid, window: int) -> int:
    """The degree of the B_i that leaves more unknowns than equations."""
    return (grid.num_points * (grid.s - window + 1) - grid.degree) // (window + 1)


def decode_list(transform: Transform, nodes: Array, word: Array, radius: int) -> Array:
    """All the codewords within `radius` points of a word of shape (s, num_points), in no order."""
    field, grid = transform.field, transform.grid
    window = min(window for window, reach in window_radii(grid, field.p).items() if reach >= radius)
    check_size("The list decoder's linear system", 2 * grid.n * (grid.n + window + 1) * field.dtype.itemsize)
    constant, factors = _interpolate(field, grid, nodes, word, window)

    equations = np.zeros((grid.k, len(constant)), dtype=field.dtype)  # Row e is the image of X^e.
    for i, factor in enumerate(factors):
        exponents = np.arange(i, grid.k)[:, None]
        where = (exponents, exponents - i + np.arange(len(factor)))
        equations[where] = field.add(equations[where], field.multiply(field.binomials(exponents, i), factor))
    solver = Solver(field, equations)
    solution, exists = solver.solve_and_check(field.negative(constant)[None])

    found: list[Array] = []
    if exists[0]:
        space = transform.evaluate(np.vstack([solution, solver.null_space]), grid.monomial_slots, grid.all_slots)
        _prune(field, space.reshape(-1, *word.shape), word, 0, radius, found)
    return np.array(found, dtype=field.dtype).reshape(-1, *word.shape)


def _interpolate(field: Arithmetic, grid: Grid, nodes: Array, word: Array, window: int) -> tuple[Array, Array]:
    """The coefficients of A, and those of the B_i as rows. Each unknown coefficient gives a row of series in Z."""
    bound, orders = _degree_bound(grid, window), grid.s - window + 1
    series = np.zeros((window + 1, orders, len(nodes)), dtype=field.dtype)
    series[0, 0] = 1
    for i in range(window):
        series[i + 1] = field.multiply(field.binomials(np.arange(i, i + orders), i)[:, None], word[i : i + orders])
    rows = []
    for exponent in range(bound + grid.degree + 1):
        rows.append(series if exponent <= bound else series[:1])
        series = field.multiply(rows[-1], nodes)
        series[:, 1:] = field.add(series[:, 1:], rows[-1][:, :-1])
    unknowns = Solver(field, np.concatenate(rows).reshape(-1, orders * len(nodes))).null_space[0]
    shared = unknowns[: (bound + 1) * (window + 1)].reshape(bound + 1, window + 1)
    return np.concatenate([shared[:, 0], unknowns[shared.size :]]), shared[:, 1:].T


def _prune(field: Arithmetic, space: Array, word: Array, start: int, budget: int, found: list[Array]) -> None:
    """
    Searches the affine space `space[0] + span(space[1:])` for words with at most `budget` errors from `start` on.

    At each point, either the codeword agrees, which cuts the space, or it does not, which spends one error.
    """
    if len(space) == 1:
        within = np.count_nonzero(np.any(space[0] != word, axis=0)[start:]) <= budget
        if within and not any(np.array_equal(space[0], known) for known in found):
            found.append(space[0])
        return
    directions = space[1:].reshape(len(space) - 1, -1)
    for point in range(start, word.shape[1]):
        solver = Solver(field, space[1:, :, point])
        step, agrees = solver.solve_and_check(field.subtract(word[:, point], space[0, :, point])[None])
        if agrees[0]:
            if len(solver.pivots) == 0:
                continue
            cut = field.matmul(np.vstack([step, solver.null_space]), directions).reshape(-1, *word.shape)
            cut[0] = field.add(cut[0], space[0])
            _prune(field, cut, word, point + 1, budget, found)
        if budget == 0:
            return
        budget -= 1
