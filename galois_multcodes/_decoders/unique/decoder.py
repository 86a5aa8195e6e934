"""Decodes errors and erasures up to half the distance, for every polynomial code."""

from __future__ import annotations

import numpy as np

from ..._base import Array, count_true
from ..._index.monomial_set import TotalDegree
from ..._soft.recursive import correct_binary
from ..._transforms.one_variable import SingleTransform, transform_of
from ..._transforms.tensor import Transform
from .axis_lines import correct_along_axes
from .curves import curve_degree, curves_of, has_curves
from .key_equation import correct, known_entries
from .peeling import peel
from .verify import verified_counts

_FEW_SYMBOLS = 1 << 10  # Up to this many symbols in a batch, the method with the fewest calls is the fastest.


class UniqueDecoder:
    """Takes the first method that applies to a code. A method may return any word, since each result is verified."""

    def __init__(self, transform: Transform) -> None:
        self.transform = transform

    def decode(self, words: Array, erased: Array | None) -> tuple[Array, Array]:
        """
        Returns the codewords and the numbers of wrong points. Where a number is -1, that row means nothing.

        Arguments:
            words: Of shape (count, sigma, points).
            erased: Of shape (count, points).
        """
        transform = self.transform
        monomials = transform.monomials
        if erased is not None and not erased.any():
            erased = None

        if isinstance(transform, SingleTransform):
            codewords = words.copy()
            is_codeword = correct(transform.hermite, monomials.k, codewords, known_entries(transform.hermite, erased))
            return codewords, self._count_errors(words, erased, codewords, is_codeword)

        enclosing = monomials.enclosing
        if enclosing is None:  # Nothing is known of the distance, so only a codeword is within reach.
            codewords = words.copy()
        elif monomials.is_binary(transform.field.q):
            codewords = correct_binary(monomials, words, erased)
        elif enclosing is not monomials and enclosing.distance == monomials.distance:
            wider = UniqueDecoder(transform_of(transform.field, enclosing, transform.nodes))
            codewords, _ = wider.decode(words, erased)
        else:
            return self._decode_by_turns(words, erased)
        return codewords, self._verify(words, erased, codewords)

    def _decode_by_turns(self, words: Array, erased: Array | None) -> tuple[Array, Array]:
        """Several variables. Each method takes the words that the cheaper ones have left."""
        transform = self.transform
        monomials = transform.monomials
        grid = monomials.grid
        takes_curves = isinstance(monomials, TotalDegree) and has_curves(grid, transform.nodes)

        if takes_curves and words.size <= _FEW_SYMBOLS:
            codewords = words.copy()
            counts = np.full(len(words), -1)
        else:
            codewords = correct_along_axes(transform, words, erased)
            counts = self._verify(words, erased, codewords)
        mask = np.zeros((len(words), grid.num_points), dtype=bool) if erased is None else erased
        left = np.flatnonzero((counts < 0) & (count_true(mask) < monomials.distance))

        def accept(rows: Array, candidates: Array) -> Array:
            """Takes candidates for some of the words that are left, and returns which were right."""
            rows = left[rows]
            codewords[rows] = candidates
            counts[rows] = self._verify(words[rows], mask[rows], candidates)
            return counts[rows] >= 0

        if len(left) and takes_curves:
            curves = curves_of(transform.field, grid.m, grid.s)
            candidates, is_found = curves.correct(curve_degree(monomials), words[left], mask[left])
            is_right = accept(np.arange(len(left)), candidates)
            if curves.solver.is_unique:  # The curves see every error, so the other words are out of reach.
                return codewords, counts
            left = left[is_found & ~is_right]
        if len(left):
            peel(transform, words[left], mask[left], decode, accept)
        return codewords, counts

    def _verify(self, words: Array, erased: Array | None, candidates: Array) -> Array:
        slots = self.transform.monomials.grid.all_slots
        is_codeword = ~self.transform.detect(candidates.reshape(len(words), -1), slots)
        return self._count_errors(words, erased, candidates, is_codeword)

    def _count_errors(self, words: Array, erased: Array | None, candidates: Array, is_codeword: Array) -> Array:
        differs = candidates != words
        changed = differs[:, 0] if differs.shape[1] == 1 else differs.any(axis=1)
        return verified_counts(changed, erased, is_codeword, self.transform.monomials.distance)


def decode(transform: Transform, words: Array, erased: Array | None) -> tuple[Array, Array]:
    """`UniqueDecoder.decode` as a function."""
    return UniqueDecoder(transform).decode(words, erased)
