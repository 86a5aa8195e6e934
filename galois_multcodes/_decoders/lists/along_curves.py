"""
Lists in several variables on the whole field, up to Johnson's radius. See `unique.curves` for the curves.

A near codeword is on each curve's list, and those lists' errors lie within its own. So the lists are joined curve by
curve, keeping the combinations whose wrong points are few enough.
"""

from __future__ import annotations

import numpy as np

from ..._arithmetic.linalg import Solver
from ..._base import Array, any_along, count_true, distinct_rows
from ..._transforms.one_variable import transform_of
from ..._transforms.tensor import Transform
from ..unique.curves import Curves, curve_degree, curves_of
from . import guruswami_sudan
from .pruning import prune


def near(transform: Transform, word: Array, erased: Array, certain: Array, radius: int) -> Array:
    """For a total degree and a word of shape (sigma, points): codewords among which are all within the radius."""
    field, monomials = transform.field, transform.monomials
    grid = monomials.grid
    if transform.nodes is not None:  # The whole field in another order.
        sheet = np.arange(grid.num_points).reshape((grid.side,) * grid.m)
        order = sheet[np.ix_(*[np.argsort(transform.nodes)] * grid.m)].ravel()
        found = near(transform_of(field, monomials, None), word[:, order], erased[order], certain[order], radius)
        return found[..., np.argsort(order)]

    curves = curves_of(field, grid.m, grid.s)
    errors = _projected_errors(curves, curve_degree(monomials), word, erased, certain, radius)
    if not len(errors):
        return field.zeros(0, *word.shape)
    candidates = curves.remove(word[None].repeat(len(errors), axis=0), errors)
    if curves.solver.is_unique:
        return candidates[~transform.detect(candidates.reshape(len(candidates), -1), grid.all_slots)]
    spaces = _spaces_like(transform, curves, candidates)
    parts = [prune(field, space, word, np.flatnonzero(~erased), radius) for space in spaces]
    return np.concatenate([candidates[:0], *parts])


def _projected_errors(curves: Curves, degree: int, word: Array, erased: Array, certain: Array, radius: int) -> Array:
    """The light combinations of one error for each curve, of shape (count, curves * s, points)."""
    extension = curves.hermite.field
    combinations = extension.zeros(1, 0, word.shape[1])
    for curve in curves.curves:
        received = curves.project(curve, word[None])[0]
        found = guruswami_sudan.near(
            curves.hermite, degree, received, erased[curve.points], certain[curve.points], radius
        )
        errors = distinct_rows(extension.subtract(received, found).take(curve.parameters, axis=2))
        if not (len(combinations) and len(errors)):
            return combinations[:0]
        pairs = np.stack([np.vstack([start, error]) for start in combinations for error in errors])
        combinations = pairs[count_true(any_along(pairs, axis=1) & ~erased) <= radius]
    return combinations


def _spaces_like(transform: Transform, curves: Curves, candidates: Array) -> list[Array]:
    """For each candidate, the affine space of the codewords that no curve tells from it, unless that is empty."""
    field, monomials = transform.field, transform.monomials
    shape = candidates.shape[1:]

    def projections(words: Array) -> Array:
        by_point = words.swapaxes(1, 2).reshape(-1, shape[0])
        return field.matmul(by_point, curves.seen).reshape(len(words), -1)

    G = transform.extend(field.identity(monomials.k), monomials.information_slots, monomials.grid.all_slots)
    solver = Solver(field, projections(G.reshape(-1, *shape)))
    messages, exist = solver.solve_and_check(projections(candidates))
    return [field.matmul(np.vstack([message, solver.null_space]), G).reshape(-1, *shape) for message in messages[exist]]
