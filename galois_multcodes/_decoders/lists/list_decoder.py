"""Chooses the list decoder of a polynomial code. Distances leave out the erased points, and certain ones must agree."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from ..._arithmetic.field import Arithmetic
from ..._arithmetic.linalg import Solver
from ..._base import Array, any_along, count_true, distinct_rows
from ..._index.grid import Grid
from ..._index.monomial_set import MonomialSet, TotalDegree
from ..._transforms.tensor import Transform
from ..unique.curves import curve_degree, curves_of, has_curves
from . import guruswami_sudan, guruswami_wang, tree_search

_PRODUCTS_PER_BYTE = 64  # The size limit bounds the work of a list too.


def _johnson_radius(grid: MonomialSet, q: int, erased: int, certain: int) -> int:
    free, overlap = grid.num_points - erased - certain, grid.num_points - grid.distance - certain
    if grid.m > 1 and grid.side < q:
        return -1
    return free if overlap < 0 else free - math.isqrt(free * overlap) - 1


def _unerased(grid: MonomialSet, erased: int) -> MonomialSet | None:
    fits = grid.m == 1 and grid.degree < grid.s * (grid.side - erased)
    return TotalDegree(Grid(grid.side - erased, 1, grid.s), grid.degree) if fits else None


def window_radius(grid: MonomialSet, p: int, erased: int) -> int:
    rest = _unerased(grid, erased)
    return max(guruswami_wang.window_radii(rest, p).values(), default=-1) if rest else -1


def reach(grid: MonomialSet, p: int, q: int, erased: int, certain: int) -> int:
    """The largest radius, given how many points are erased and how many certain."""
    if grid.is_binary(q):
        return grid.n if grid.degree <= 1 or grid.m <= 6 else grid.distance - 1 - erased
    return max(_johnson_radius(grid, q, erased, certain), window_radius(grid, p, erased))


def _sizes(field: Arithmetic, grid: MonomialSet, erased: int, certain: int, radius: int) -> tuple[float, float]:
    """For Guruswami and Sudan's method, and for Guruswami and Wang's."""
    by_roots = by_windows = math.inf
    if radius <= _johnson_radius(grid, field.q, erased, certain):
        free = grid.num_points - erased - certain
        plan = guruswami_sudan.plan(free, grid.s, curve_degree(grid) - grid.s * certain, free - radius)
        entry = field.item_bytes if grid.m == 1 else 4
        by_roots = max(plan.entries * entry, (plan.products - guruswami_sudan.OVERHEAD) // _PRODUCTS_PER_BYTE)
        by_roots = by_roots if grid.m == 1 or has_curves(grid, None) else max(by_roots, 2**62)
    if radius <= window_radius(grid, field.p, erased):
        by_windows = guruswami_wang.system_size(grid, field.item_bytes)
    return by_roots, by_windows


def size(field: Arithmetic, grid: MonomialSet, erased: int, certain: int, radius: int) -> int:
    """The bytes that a list at a radius within reach counts as."""
    if grid.is_binary(field.q):
        return tree_search.tables_size(grid.degree, grid.m)
    return int(min(_sizes(field, grid, erased, certain, radius)))


def near(transform: Transform, word: Array, erased: Array, certain: Array, radius: int, nearest: bool) -> Array:
    """Distinct words of shape (count, sigma, points), which include all within the radius, or a nearest one."""
    field, grid = transform.field, transform.monomials
    if grid.is_binary(field.q):
        ratios = (1 - 2 * word[0].astype(np.int64)) * np.where(certain, radius + 1, ~erased)
        return tree_search.search(grid.degree, ratios, radius, nearest)[:, None]
    method = _along_line if grid.m == 1 else _along_curves
    return distinct_rows(method(transform, word, erased, certain, radius))


def _along_line(transform: Any, word: Array, erased: Array, certain: Array, radius: int) -> Array:
    field, grid = transform.field, transform.monomials
    count = int(erased.sum())
    by_roots, by_windows = _sizes(field, grid, count, int(certain.sum()), radius)
    rest, line = _unerased(grid, count), transform.line
    if by_roots <= by_windows or rest is None:
        return guruswami_sudan.near(line, grid.degree, word, erased, certain, radius)
    space = guruswami_wang.solutions(field, rest, line.domain.nodes[~erased], word[:, ~erased], radius)
    found = (
        guruswami_wang.prune(field, line.evaluate(space), word, np.flatnonzero(~erased), radius) if len(space) else []
    )
    return field.array(found).reshape(-1, *word.shape)


def _along_curves(transform: Transform, word: Array, erased: Array, certain: Array, radius: int) -> Array:
    """A near codeword is on each curve's list, and those lists' errors lie within its own."""
    field, grid = transform.field, transform.monomials
    if transform.nodes is not None:  # The whole field in another order.
        order = np.arange(grid.num_points).reshape((grid.side,) * grid.m)
        order = order[np.ix_(*[np.argsort(transform.nodes)] * grid.m)].ravel()
        found = _along_curves(Transform(field, grid, None), word[:, order], erased[order], certain[order], radius)
        return found[..., np.argsort(order)]
    curves = curves_of(field, grid.m, grid.s)
    extension = curves.line.field
    combined = extension.zeros(1, 0, grid.num_points)
    for lifted, parameters, points in curves.project(word[None]):
        found = guruswami_sudan.near(
            curves.line, curve_degree(grid), lifted[0], erased[points], certain[points], radius
        )
        errors = distinct_rows(extension.subtract(lifted, found).take(parameters, axis=2))
        pairs = np.array([np.vstack([start, more]) for start in combined for more in errors])
        combined = pairs[count_true(any_along(pairs, axis=1) & ~erased) <= radius] if len(pairs) else pairs
        if not len(combined):
            return field.zeros(0, *word.shape)
    candidates = curves.remove(word[None].repeat(len(combined), axis=0), combined)
    if curves.solver.is_unique:
        return candidates[~transform.detect(candidates.reshape(len(candidates), -1), grid.all_slots)]

    def project(words: Array) -> Array:
        return field.matmul(words.swapaxes(1, 2).reshape(-1, grid.sigma), curves.seen).reshape(len(words), -1)

    # What no curve sees is an affine space of codewords.
    G = transform.extend(np.eye(grid.k, dtype=field.dtype), grid.information_slots, grid.all_slots)
    solver, results = Solver(field, project(G.reshape(-1, *word.shape))), []
    messages, exist = solver.solve_and_check(project(candidates))
    for message in messages[exist]:
        space = field.matmul(np.vstack([message, solver.null_space]), G).reshape(-1, *word.shape)
        results += guruswami_wang.prune(field, space, word, np.flatnonzero(~erased), radius)
    return field.array(results).reshape(-1, *word.shape)
