"""
Several variables, by correcting the lines along each axis in turn.

This promises nothing, but its cost follows the damage, and it removes scattered errors up to about the full radius.
Along an axis, a derivative of order j in the other variables is a polynomial of degree `degree - j`, of which a word
holds s - j derivatives. Those are the sheets of one chain (see `Grid.chains`).
"""

from __future__ import annotations

import math

import numpy as np

from ..._arithmetic.field import Arithmetic
from ..._base import Array, any_along
from ..._caches import shared
from ..._index.grid import Grid, Nodes
from ..._index.monomial_set import MonomialSet, TotalDegree
from ..._threads import items_per_task, split
from ..._transforms.one_variable import SingleTransform
from ..._transforms.tensor import Transform
from .key_equation import correct, word_cost

_MOST_SWEEPS = 8  # Over all the axes. Damage that lasts longer is left to the other methods.


def correct_along_axes(transform: Transform, words: Array, erased: Array | None) -> Array:
    """A copy of words of shape (count, sigma, points), with what the lines could correct."""
    grid = transform.monomials.grid
    words = words.copy()
    missing = None if erased is None else np.broadcast_to(erased[:, None], words.shape).copy()
    damaged_before = math.inf
    for _ in range(_MOST_SWEEPS):
        damaged = 0
        for axis in range(grid.m):
            for chains in grid.chains[axis]:
                for chain in chains:
                    damaged += _correct_lines(transform, words, missing, axis, chain)
        if not 0 < damaged < damaged_before:
            break
        damaged_before = damaged
    return words


def _degree_along(monomials: MonomialSet, axis: int) -> int:
    if isinstance(monomials, TotalDegree):
        return monomials.degree
    return int(monomials.exponents()[:, axis].max())


@shared
def _line_code(field: Arithmetic, nodes: Nodes, side: int, s: int, degree: int) -> SingleTransform:
    return SingleTransform(field, TotalDegree(Grid(side, 1, s), degree), nodes)


def _correct_lines(transform: Transform, words: Array, missing: Array | None, axis: int, chain: Array) -> int:
    """Corrects the lines of a chain in place, and unmarks what it fills. Returns how many it had to leave damaged."""
    field, grid = transform.field, transform.monomials.grid
    s = len(chain)
    degree = _degree_along(transform.monomials, axis) - (grid.s - s)
    if degree < 0:
        words[:, chain] = field.zero
        return 0
    if degree + 1 >= s * grid.side:  # The lines have no redundancy.
        return 0

    code = _line_code(field, transform.nodes, grid.side, s, degree)
    inner_points = grid.side**axis
    sheets = words.reshape(len(words), grid.sigma, -1, grid.side, inner_points)
    gaps = None if missing is None else missing.reshape(sheets.shape)
    is_damaged = code.detect(_lines_of(sheets, chain), code.monomials.grid.all_slots)
    is_damaged = is_damaged.reshape(len(words), -1, inner_points)
    if gaps is not None:
        is_damaged |= any_along(any_along(gaps[:, chain], axis=1), axis=2)
    places = np.nonzero(is_damaged)
    is_corrected = np.zeros(len(places[0]), dtype=bool)

    def task(start: int, stop: int) -> None:
        word, outer, inner = (place[start:stop, None] for place in places)
        lines = sheets[word, chain, outer, :, inner]
        known = None
        if gaps is not None:
            known = np.logical_and.accumulate(~gaps[word, chain, outer, :, inner], axis=1).sum(axis=1)
        found = correct(code.hermite, degree + 1, lines, known)
        is_corrected[start:stop] = found
        sheets[word[found], chain, outer[found], :, inner[found]] = lines[found]
        if gaps is not None:
            gaps[word[found], chain, outer[found], :, inner[found]] = False

    step = items_per_task(word_cost(field, s * grid.side))
    split(task, len(is_corrected), step, parallel=field.releases_gil)
    return int(np.count_nonzero(~is_corrected))


def _lines_of(sheets: Array, chain: Array) -> Array:
    """From the shape (words, sigma, outer, side, inner), a row for each line. Either way, the copy moves whole runs."""
    side, inner_points = sheets.shape[3:]
    if inner_points == 1:
        return np.stack([sheets[:, sheet, :, :, 0] for sheet in chain], axis=2).reshape(-1, len(chain) * side)
    columns = np.stack([sheets[:, sheet].transpose(2, 0, 1, 3) for sheet in chain])
    return columns.reshape(len(chain) * side, -1).T
