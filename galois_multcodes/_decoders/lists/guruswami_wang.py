"""
Guruswami and Wang's linear-algebraic list decoder for derivative codes.

Fix a window of l derivatives. Find A and B_0, ..., B_(l-1), not all zero, such that A + sum of B_i f^(i) vanishes to
order s - l + 1 wherever f has the word's entries. For an f that agrees at enough points this polynomial has more
roots than its degree, so it is zero. That is a linear equation in f, with an affine space of solutions of dimension
below l if the characteristic is above the degree. Entries of the word then cut that space down to single codewords.
"""

from __future__ import annotations

import numpy as np

from ..._arithmetic.field import Arithmetic
from ..._arithmetic.linalg import Solver
from ..._base import Array
from ..._index.monomial_set import MonomialSet
from ..._options import check_size
from ..._progress import Progress


def window_radii(grid: MonomialSet, characteristic: int) -> dict[int, int]:
    """The radius that each window guarantees, for those windows that can be the first to reach some radius."""
    if characteristic <= grid.degree or grid.m > 1:
        return {}
    radii = {}
    for window in range(1, grid.s + 1):
        bound, orders = _degree_bound(grid, window), grid.s - window + 1
        if bound < 0:
            break
        radii[window] = grid.side - 1 - (bound + grid.degree) // orders
        if radii[window] >= grid.side - 1 - grid.degree // orders:  # No wider window does better.
            break
    return radii


def _degree_bound(grid: MonomialSet, window: int) -> int:
    """The degree of the B_i that leaves more unknowns than equations."""
    return (grid.num_points * (grid.s - window + 1) - grid.degree) // (window + 1)


def system_size(grid: MonomialSet, item_bytes: int) -> int:
    return 2 * grid.n * (grid.n + grid.s + 1) * item_bytes


def solutions(field: Arithmetic, grid: MonomialSet, nodes: Array, word: Array, radius: int) -> Array:
    """A polynomial and the directions of an affine space that holds all those within the radius, or no rows."""
    window = min(window for window, reach in window_radii(grid, field.p).items() if reach >= radius)
    check_size("The list decoder's linear system", system_size(grid, field.item_bytes))
    constant, factors = _interpolate(field, grid, nodes, word, window)
    equations = np.zeros((grid.k, len(constant)), dtype=field.dtype)  # Row e is the image of X^e.
    for i, factor in enumerate(factors):
        exponents = np.arange(i, grid.k)[:, None]
        where = (exponents, exponents - i + np.arange(len(factor)))
        equations[where] = field.add(equations[where], field.multiply(field.binomials(exponents, i), factor))
    solver = Solver(field, equations)
    solution, exists = solver.solve_and_check(field.negative(constant)[None])
    return np.vstack([solution, solver.null_space]) if exists[0] else solution[:0]


def _interpolate(field: Arithmetic, grid: MonomialSet, nodes: Array, word: Array, window: int) -> tuple[Array, Array]:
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


def prune(field: Arithmetic, space: Array, word: Array, points: Array, budget: int) -> list[Array]:
    """
    The words of `space[0] + span(space[1:])` that differ from the word at no more than `budget` of the points.

    At each point, either the codeword agrees, which cuts the space, or it does not, which spends one error.
    """
    if len(space) <= 1:
        return [one for one in space if np.count_nonzero(np.any(one != word, axis=0)[points]) <= budget]
    directions, found = space[1:].reshape(len(space) - 1, -1), []
    with Progress("Listing", budget + 1) as progress:
        for done, point in enumerate(points, 1):
            solver = Solver(field, space[1:, :, point])
            step, agrees = solver.solve_and_check(field.subtract(word[:, point], space[0, :, point])[None])
            if agrees[0]:
                if len(solver.pivots) == 0:
                    continue
                cut = field.matmul(np.vstack([step, solver.null_space]), directions).reshape(-1, *word.shape)
                cut[0] = field.add(cut[0], space[0])
                found += prune(field, cut, word, points[done:], budget)
            if budget == 0:
                break
            budget -= 1
            progress.advance()
    return found
