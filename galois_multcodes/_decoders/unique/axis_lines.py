"""
Several variables, by correcting the lines along each axis in turn.

This promises nothing, but its cost follows the damage, and it removes scattered errors up to about the full radius.
Along an axis, a derivative of order j in the other variables is a polynomial of degree `degree - j`, of which a word
holds s - j derivatives.
"""

from __future__ import annotations

import functools

import numpy as np

from ..._arithmetic.field import Arithmetic
from ..._base import Array, any_along
from ..._index.grid import Grid, Nodes
from ..._index.monomial_set import TotalDegree
from ..._threads import GRAIN, split
from ..._transforms.one_variable import SingleTransform
from ..._transforms.tensor import Transform
from .key_equation import correct

_MOST_SWEEPS = 8


@functools.lru_cache(maxsize=32)
def _line_transform(field: Arithmetic, nodes: Nodes, side: int, s: int, degree: int) -> SingleTransform:
    return SingleTransform(field, TotalDegree(Grid(side, 1, s), degree), nodes)


def correct_along_axes(transform: Transform, words: Array, erased: Array | None) -> Array:
    """A copy of words of shape (count, sigma, points), with what the lines could correct."""
    grid, words = transform.monomials, words.copy()
    missing = None if erased is None else np.broadcast_to(erased[:, None], words.shape).copy()
    before = np.inf
    for _ in range(_MOST_SWEEPS):
        runs = [(axis, chain) for axis in range(grid.m) for chains in grid.chains[axis] for chain in chains]
        left = sum(_correct_lines(transform, words, missing, axis, chain) for axis, chain in runs)
        if not 0 < left < before:
            break
        before = left
    return words


def _correct_lines(transform: Transform, words: Array, missing: Array | None, axis: int, chain: Array) -> int:
    """Returns the number of lines that it had to leave damaged."""
    grid, s = transform.monomials, len(chain)
    side, degree = grid.side, grid.degree - (grid.s - s)
    if degree < 0:
        words[:, chain] = 0
    if not 0 <= degree < s * side - 1:
        return 0
    single = _line_transform(transform.field, transform.nodes, side, s, degree)
    shape = (len(words), grid.sigma, -1, side, side**axis)
    cubes, gaps = words.reshape(shape), None if missing is None else missing.reshape(shape)
    if axis:  # Either way, the copy moves whole runs.
        lines = np.stack([cubes[:, cube].transpose(2, 0, 1, 3) for cube in chain]).reshape(s * side, -1).T
    else:
        lines = np.stack([cubes[:, cube, :, :, 0] for cube in chain], axis=2).reshape(-1, s * side)
    damaged = single.detect(lines, single.monomials.all_slots).reshape(len(words), -1, side**axis)
    if gaps is not None:
        damaged |= any_along(any_along(gaps[:, chain], axis=1), axis=2)
    places, left = np.nonzero(damaged), []

    def task(start: int, stop: int) -> None:
        word, outer, inner = (place[start:stop, None] for place in places)
        where = (word, chain, outer, slice(None), inner)
        lines = cubes[where]
        known = None if gaps is None else np.logical_and.accumulate(~gaps[where], axis=1).sum(axis=1)
        found = correct(single.line, degree + 1, lines, known)
        where = (word[found], chain, outer[found], slice(None), inner[found])
        cubes[where] = lines[found]
        if gaps is not None:
            gaps[where] = False
        left.append(np.count_nonzero(~found))

    split(task, len(places[0]), GRAIN // 4 // (s * side), parallel=words.dtype != object)
    return int(sum(left))
