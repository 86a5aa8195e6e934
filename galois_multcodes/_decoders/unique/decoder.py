"""Decodes errors and erasures up to half the distance, for every polynomial code, and verifies each result."""

from __future__ import annotations

import numpy as np

from ..._base import Array, count_true
from ..._transforms.one_variable import SingleTransform
from ..._transforms.tensor import Transform
from ..soft.recursive import correct_binary
from .axis_lines import correct_along_axes
from .curves import curve_degree, curves_of, has_curves
from .key_equation import correct, known_entries
from .peeling import peel


class UniqueDecoder:
    def __init__(self, transform: Transform) -> None:
        self.transform = transform

    def decode(self, words: Array, erased: Array | None) -> tuple[Array, Array]:
        """
        Takes words of shape (words, sigma, num_points) and their erased points.

        Returns the codewords and the numbers of wrong points. Where a number is -1, that row means nothing.
        """
        transform, field, grid = self.transform, self.transform.field, self.transform.monomials
        erased = erased if erased is not None and erased.any() else None
        if isinstance(transform, SingleTransform):
            codewords = words.copy()
            correct(transform.line, grid.k, codewords, known_entries(transform.line, erased))
            return codewords, self._verify(words, erased, codewords)
        if grid.is_binary(field.q):
            codewords = correct_binary(grid, words, erased)
            return codewords, self._verify(words, erased, codewords)

        codewords, counts = words.copy(), np.full(len(words), -1)
        if words.size > 2**10 or not has_curves(grid, transform.nodes):  # Otherwise the fewest calls are the fastest.
            codewords = correct_along_axes(transform, words, erased)
            counts = self._verify(words, erased, codewords)
        mask = np.zeros((len(words), grid.num_points), dtype=bool) if erased is None else erased
        rows = np.flatnonzero((counts < 0) & (count_true(mask) < grid.distance))

        def offer(chosen: Array, candidates: Array) -> Array:
            chosen = rows[chosen]
            codewords[chosen], counts[chosen] = candidates, self._verify(words[chosen], mask[chosen], candidates)
            return counts[chosen] >= 0

        if len(rows) and has_curves(grid, transform.nodes):
            curves = curves_of(field, grid.m, grid.s)
            candidates, found = curves.correct(curve_degree(grid), words[rows], mask[rows])
            rows = rows[~offer(np.arange(len(rows)), candidates) & found & (not curves.solver.is_unique)]
        if len(rows):
            peel(transform, words[rows], mask[rows], UniqueDecoder, offer)
        return codewords, counts

    def _verify(self, words: Array, erased: Array | None, codewords: Array) -> Array:
        grid, differs = self.transform.monomials, codewords != words
        wrong = differs[:, 0] if grid.sigma == 1 else differs.any(axis=1)
        counts = count_true(wrong if erased is None else wrong & ~erased)
        is_valid = 2 * counts + (0 if erased is None else count_true(erased)) < grid.distance
        is_valid &= ~self.transform.detect(codewords.reshape(len(words), -1), grid.all_slots)
        return np.where(is_valid, counts, -1)
