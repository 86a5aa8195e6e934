"""
Errors and erasures in a lifted code, from every line, each decoded once.

Let a line have the distance D + 1, and let L lines pass through a point. The word's *cost* is `2 * errors + erasures`,
which is at most D L within half the distance. A line that decodes at the cost c bounds its own true cost, given that a
point on it is right: at least c if the decoder kept that point, and 2 (D + 1) - c if it changed it. One that fails
costs at least D + 1. So over the lines through a right point, these bounds sum to at most D L.

At a wrong point, each bound is at least 2 D less the true cost of the line's other points. Those costs sum to at most
D L - 2, so the bounds sum to more than D L. That tells the wrong points from the right ones.

Then they are erased too. Each erased point lies on a line with at most D erasures, which fills it.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ..._arithmetic.field import Arithmetic
from ..._base import Array, count_true
from ..._index.monomial_set import TotalDegree
from ..._progress import Progress
from ..._threads import rows_per_block, split
from ..._transforms.partial_fractions import hermite_of
from ..restriction import Numbering, decode_lines


class AllLines:
    """For the functions on a whole field's grid that have, on every line, at most the degree of `on_lines`."""

    def __init__(self, field: Arithmetic, on_lines: TotalDegree) -> None:
        self._field = field
        self._grid = on_lines.grid
        self._degree = on_lines.degree
        self._line = hermite_of(field, None, 1)
        self._line_distance = field.q - on_lines.degree
        self._directions = (self._grid.num_points - 1) // (field.q - 1)

    def correct(self, words: Array, erased: Array) -> Array:
        """For words and masks of shape (count, points). A result is the codeword if one is within half the distance."""
        bounds = np.zeros(words.shape, dtype=np.int64)
        with Progress("Decoding", self._directions) as progress:
            for lines in self._parallel_classes():
                self._add_bounds(words, erased, lines, bounds)
                progress.advance()
        is_wrong = bounds > (self._line_distance - 1) * self._directions
        return self.fill(words, erased | is_wrong)

    def _add_bounds(self, words: Array, erased: Array, lines: Array, bounds: Array) -> None:
        q, distance = self._field.q, self._line_distance

        def task(start: int, stop: int) -> None:
            points = lines[start:stop].ravel()
            received = words.take(points, axis=1).reshape(-1, 1, q)
            gaps = erased.take(points, axis=1).reshape(-1, q)
            decoded, weights = decode_lines(self._line, self._degree, received, gaps if gaps.any() else gaps[:1])
            on_lines = distance + np.where((decoded != received)[:, 0], weights[:, None], -weights[:, None])
            bounds[:, points] += on_lines.reshape(len(words), -1)

        split(task, len(lines), rows_per_block(len(words) * q, bounds.itemsize), parallel=self._field.releases_gil)

    def fill(self, words: Array, erased: Array) -> Array:
        """A copy of the words, with the erased points filled from the lines that have few enough."""
        words, erased = words.copy(), erased.copy()
        erased[count_true(erased) > (self._line_distance - 1) * self._directions] = False  # These are out of reach.
        for lines in self._parallel_classes():
            if not erased.any():
                break
            counts = count_true(erased.take(lines, axis=1))
            which_word, which_line = np.nonzero((counts > 0) & (counts < self._line_distance))
            if len(which_word):
                places = which_word[:, None], lines[which_line]
                decoded, _ = decode_lines(self._line, self._degree, words[places][:, None], erased[places])
                words[places] = decoded[:, 0]
                erased[places] = False
        return words

    def _parallel_classes(self) -> Iterator[Array]:
        """For each direction, the points of all its lines, of shape (lines, q). Its last non-zero coordinate is 1."""
        q, m = self._field.q, self._grid.m
        numbering = Numbering(q, None)
        for axis in range(m):
            starts = np.arange(self._grid.num_points).reshape(-1, q, q**axis)[:, 0].ravel()
            for number in range(q**axis, 2 * q**axis):
                direction = self._field.array(numbering.coordinates(number, m))
                yield numbering.flats(self._field, starts, direction[None, :, None])
