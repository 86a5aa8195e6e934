"""
The words of an affine space of codewords that are near a given word, exactly.

The members that agree with the word at one point form a *flat*: an affine subspace, which may be empty or everything.
A near word lies in many flats. Points with the same flat are taken together, with their number as a weight.

Each flat of positive dimension is searched in turn, as a smaller space, and is then dropped, since every near word in
it has been found. That stops when too few points are left. Any other near word is itself the flat of enough points. A
flat of positive dimension needs two members that agree at its point, so there are usually few, and the cost is linear.

A member is written with a last coordinate of 1, so that an equation is one row and a flat is a matrix.
"""

from __future__ import annotations

import numpy as np

from ..._arithmetic.field import Arithmetic
from ..._arithmetic.linalg import eliminate_each
from ..._base import Array, any_along, count_true, distinct_rows, fingerprint
from ..._progress import Progress


def prune(field: Arithmetic, space: Array, word: Array, points: Array, radius: int) -> Array:
    """
    The words of `space[0] + span(space[1:])` that differ from the word at no more than `radius` of the points.

    Arguments:
        space: Of shape (1 + dimension, entries, all points).
            Two members agree at fewer points than a near word must.
        word: Of shape (entries, all points).
        points: The numbers of the points that count.
    """
    basis = np.roll(space, -1, axis=0)
    equations = basis[:, :, points]
    equations[-1] = field.subtract(equations[-1], word[:, points])
    weights = np.ones(len(points), dtype=np.int64)
    members = _heavy_members(field, equations.transpose(2, 1, 0), weights, len(points) - radius)
    return field.matmul(distinct_rows(members), basis.reshape(len(basis), -1)).reshape(-1, *word.shape)


def _heavy_members(field: Arithmetic, equations: Array, weights: Array, needed: int) -> Array:
    """
    The members that satisfy systems of at least the needed weight in all. Some may come twice.

    The systems have the shape (count, equations, dimension + 1).
    """
    size = equations.shape[2]
    flats, is_solvable = _echelon_forms(field, equations)
    flats, weights = _merge_equal(flats[is_solvable], weights[is_solvable])
    dimensions = size - 1 - count_true(any_along(flats))
    is_open = np.ones(len(flats), dtype=bool)
    found = [field.zeros(0, size)]

    proper = np.flatnonzero((dimensions > 0) & (dimensions < size - 1))
    with Progress("Listing", len(proper)) as progress:
        for i in proper[np.argsort(-weights[proper], kind="stable")]:
            if weights[is_open].sum() < needed:
                break
            basis = _solutions(field, flats[i])
            restricted = field.matmul(flats[is_open].reshape(-1, size), basis.T).reshape(-1, size, len(basis))
            found.append(field.matmul(_heavy_members(field, restricted, weights[is_open], needed), basis))
            is_open[i] = False
            progress.advance()

    common_weight = weights[dimensions == size - 1].sum() if size > 1 else 0  # That of the whole space.
    is_heavy = (dimensions == 0) & (weights + common_weight >= needed)
    found += [_solutions(field, flat) for flat in flats[is_heavy]]
    return np.concatenate(found)


def _echelon_forms(field: Arithmetic, equations: Array) -> tuple[Array, Array]:
    """Each system's reduced form, and which are solvable. Row i of a form is zero, or has its pivot in column i."""
    count, _, size = equations.shape
    reduced, pivots, _ = eliminate_each(field, equations, size)
    systems, rows = np.nonzero(pivots >= 0)
    forms = field.zeros(count, size, size)
    forms[systems, pivots[systems, rows]] = reduced[systems, rows]
    return forms, ~any_along(forms[:, -1])  # A pivot in the last column says that 1 = 0.


def _merge_equal(flats: Array, weights: Array) -> tuple[Array, Array]:
    firsts: dict[object, int] = {}
    totals = np.zeros_like(weights)
    for i, flat in enumerate(flats):
        totals[firsts.setdefault(fingerprint(flat), i)] += weights[i]
    return flats[totals > 0], totals[totals > 0]


def _solutions(field: Arithmetic, form: Array) -> Array:
    """The directions of a flat as rows, and last one of its members."""
    return field.subtract(field.identity(len(form)), form.T)[~any_along(form)]
