"""
Chooses the list decoder of a polynomial code.

Distances leave out the *erased* points. The *certain* points must agree, as those that a shortened code has lost do. A
listed set of monomials takes the list of the total degree that encloses it, unless it is binary.
"""

from __future__ import annotations

import math

import numpy as np

from ..._arithmetic.field import Arithmetic
from ..._base import Array, distinct_rows
from ..._index.monomial_set import MonomialSet
from ..._transforms.one_variable import SingleTransform, transform_of
from ..._transforms.tensor import Transform
from ..unique.curves import curve_degree, has_curves
from . import along_curves, guruswami_sudan, guruswami_wang, tree_search

_MOST_SEARCHED_VARIABLES = 6  # With so few, the search of a binary code's tree is short at any radius.
_EXTENSION_ITEM_BYTES = 4
_OUT_OF_REACH = 2**62  # A size above any limit.

# The size limit bounds the work of a list too, and a refusal must be the same on every machine. So work is counted in
# products of elements, and not in time. At this rate, the default limit allows a few minutes.
_PRODUCTS_PER_BYTE = 64


def reach(monomials: MonomialSet, p: int, q: int, erased: int, certain: int) -> int:
    """The largest radius, given how many points are erased and how many certain. It is negative if there is none."""
    grid = monomials.grid
    if monomials.is_binary(q):
        is_unbounded = monomials.degree <= 1 or grid.m <= _MOST_SEARCHED_VARIABLES
        return grid.n if is_unbounded else monomials.distance - 1 - erased
    return max(_johnson_radius(monomials, q, erased, certain), window_radius(monomials, p, erased))


def window_radius(monomials: MonomialSet, p: int, erased: int) -> int:
    """The reach of Guruswami and Wang's method, or -1."""
    grid = monomials.grid
    nodes = grid.side - erased
    if grid.m > 1 or p <= monomials.degree or monomials.degree >= grid.s * nodes:
        return -1
    problem = guruswami_wang.Problem(nodes, grid.s, monomials.degree)
    return problem.radius(problem.best_window())


def _johnson_radius(monomials: MonomialSet, q: int, erased: int, certain: int) -> int:
    grid, enclosing = monomials.grid, monomials.enclosing
    if enclosing is None or (grid.m > 1 and grid.side < q):
        return -1
    free = grid.num_points - erased - certain
    overlap = grid.num_points - enclosing.distance - certain  # The free points at which two codewords can agree.
    return free if overlap < 0 else free - math.isqrt(free * overlap) - 1


def size(field: Arithmetic, monomials: MonomialSet, erased: int, certain: int, radius: int) -> int:
    """The bytes that a list at a radius within reach counts as: its memory, or its work if that is more."""
    if monomials.is_binary(field.q):
        return tree_search.tables_size(monomials)
    by_roots = _size_by_roots(field, monomials, erased, certain, radius)
    return int(min(by_roots, _size_by_window(field, monomials, erased, radius)))


def _size_by_roots(field: Arithmetic, monomials: MonomialSet, erased: int, certain: int, radius: int) -> float:
    """For Guruswami and Sudan's method."""
    grid = monomials.grid
    if monomials.enclosing is None or radius > _johnson_radius(monomials, field.q, erased, certain):
        return math.inf
    if grid.m > 1 and not has_curves(grid, None):
        return _OUT_OF_REACH
    free = grid.num_points - erased - certain
    plan = guruswami_sudan.plan(free, grid.s, curve_degree(monomials.enclosing) - grid.s * certain, free - radius)
    item_bytes = field.item_bytes if grid.m == 1 else _EXTENSION_ITEM_BYTES
    return max(plan.entries * item_bytes, (plan.products - guruswami_sudan.OVERHEAD) // _PRODUCTS_PER_BYTE)


def _size_by_window(field: Arithmetic, monomials: MonomialSet, erased: int, radius: int) -> float:
    """For Guruswami and Wang's method."""
    grid = monomials.grid
    if radius > window_radius(monomials, field.p, erased):
        return math.inf
    products, entries = guruswami_wang.Problem(grid.side - erased, grid.s, monomials.degree).work(radius)
    return max(entries * field.item_bytes, products // _PRODUCTS_PER_BYTE)


def near(transform: Transform, word: Array, erased: Array, certain: Array, radius: int, nearest: bool) -> Array:
    """
    Distinct codewords, of shape (count, sigma, points). They include all within the radius, or all the nearest.

    Arguments:
        word: Of shape (sigma, points).
        erased: A mask of the points.
        certain: Another.
        radius: Within reach.
        nearest: Whether the nearest codewords are enough.
    """
    field, monomials = transform.field, transform.monomials
    if monomials.is_binary(field.q):
        return _near_in_binary(monomials, word[0], np.where(certain, radius + 1, ~erased), radius, nearest)[:, None]
    if isinstance(transform, SingleTransform):
        return distinct_rows(_near_in_one_variable(transform, word, erased, certain, radius))

    enclosing = monomials.enclosing
    assert enclosing is not None
    if enclosing is monomials:
        return distinct_rows(along_curves.near(transform, word, erased, certain, radius))
    found = near(transform_of(field, enclosing, transform.nodes), word, erased, certain, radius, False)
    return found[~transform.detect(found.reshape(len(found), word.size), monomials.grid.all_slots)]


def _near_in_binary(monomials: MonomialSet, word: Array, weights: Array, radius: int, nearest: bool) -> Array:
    """A wrong bit counts as its weight. One search finds the least distance, and another all the words that have it."""
    ratios = (1 - 2 * word.astype(np.int64)) * weights
    if nearest:
        found = tree_search.search(monomials, ratios, radius, True)
        if not len(found):
            return found
        radius = int(weights[found[0] != word].sum())
    return tree_search.search(monomials, ratios, radius, False)


def _near_in_one_variable(transform: SingleTransform, word: Array, erased: Array, certain: Array, radius: int) -> Array:
    field, monomials = transform.field, transform.monomials
    erased_count = int(erased.sum())
    by_roots = _size_by_roots(field, monomials, erased_count, int(certain.sum()), radius)
    if by_roots <= _size_by_window(field, monomials, erased_count, radius):
        return guruswami_sudan.near(transform.hermite, monomials.degree, word, erased, certain, radius)
    return guruswami_wang.near(transform.hermite, transform.nodes, monomials.degree, word, erased, radius)
