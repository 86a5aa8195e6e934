"""Decodes errors and erasures up to half the distance, for every code, and verifies each result."""

from __future__ import annotations

import itertools

import numpy as np

from .._base import Array
from .._transforms.tensor import Transform
from .curves import CurveDecoder
from .erasures import Completion
from .recursive import RecursiveDecoder
from .univariate import UnivariateDecoder


class UniqueDecoder:
    def __init__(self, transform: Transform, nodes: tuple[int, ...] | None) -> None:
        self._transform = transform
        field, grid = transform.field, transform.grid
        self._slots = grid.all_slots
        self._method: UnivariateDecoder | RecursiveDecoder | CurveDecoder
        if grid.m == 1:
            self._method = UnivariateDecoder(field, nodes, grid.s, grid.n - grid.k)
        elif field.q == 2 and grid.s == 1:
            self._method = RecursiveDecoder(grid)
        else:
            self._method = CurveDecoder(field, grid)

    def decode(self, words: Array, erased: Array) -> tuple[Array, Array]:
        """
        Takes words of shape (words, sigma, num_points) and their erased points.

        Returns the codewords and the numbers of wrong points. Where a number is -1, that row means nothing.
        """
        transform = self._transform
        errors, found = self._method.find_errors(words, erased)
        codewords = transform.field.subtract(words, errors)
        valid = found & ~transform.detect(codewords.reshape(len(words), -1), self._slots)
        if isinstance(self._method, CurveDecoder) and not self._method.sees_every_error:
            for w in np.flatnonzero(found & ~valid):
                valid[w] = self._search(words[w], erased[w], errors[w].any(axis=0) & ~erased[w], codewords[w])
        counts = _count(np.any(codewords != words, axis=1) & ~erased)
        valid &= 2 * counts + _count(erased) < transform.grid.distance
        return codewords, np.where(valid, counts, -1)

    def _search(self, word: Array, erased: Array, wrong: Array, codeword: Array) -> bool:
        """Erases the points known to be wrong, and ever larger sets of others, until a codeword fits the rest."""
        most = (self._transform.grid.distance - 1 - erased.sum()) // 2 - wrong.sum()
        others = np.flatnonzero(~(erased | wrong))
        for hidden in range(most + 1):
            for kept in itertools.combinations(others, len(others) - hidden):
                known = self._slots.reshape(word.shape)[:, kept].ravel()
                result, fits = Completion(self._transform, known).complete(word.reshape(1, -1)[:, known], self._slots)
                if fits[0]:
                    codeword[...] = result.reshape(word.shape)
                    return True
        return False


def _count(mask: Array) -> Array:
    """The set entries in each row. NumPy sums bytes into 32 bits several times faster than it counts along an axis."""
    return mask.view(np.uint8).sum(axis=1, dtype=np.uint32).astype(np.int64)
