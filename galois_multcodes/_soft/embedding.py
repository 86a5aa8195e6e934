"""Where the positions of a binary code lie on the cube GF(2)^m, which is all that the soft decoders need to know."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from .._base import Array
from .._index.monomial_set import MonomialSet


class Embedding(NamedTuple):
    """
    A binary code whose words are Boolean functions that vanish at some points, read at some others.

    The points that are neither have been punctured.

    Attributes:
        m: The number of variables.
        points: The point of each position of a word.
        zeros: The points at which the functions vanish.
        parent: A set of monomials that spans all the functions, if one is known.
        is_subcode: Whether the code may lack some of the parent's functions that vanish at the zeros.
    """

    m: int
    points: Array
    zeros: Array
    parent: MonomialSet | None
    is_subcode: bool

    @staticmethod
    def of(monomials: MonomialSet, points: Array) -> Embedding:
        """For a binary polynomial code without derivatives."""
        return Embedding(monomials.grid.m, points, points[:0], monomials, is_subcode=False)

    @property
    def is_whole(self) -> bool:
        """Whether every point is a position."""
        return len(self.points) == 1 << self.m

    def punctured_points(self) -> Array:
        is_punctured = np.ones(1 << self.m, dtype=bool)
        is_punctured[self.points] = False
        is_punctured[self.zeros] = False
        return np.flatnonzero(is_punctured)

    def all_points(self) -> Array:
        """The point of each column of a word that is `completed`: the positions, the punctured points, the zeros."""
        return np.concatenate([self.points, self.punctured_points(), self.zeros]).astype(np.uint32)

    def completed(self, words: Array, punctured: float, zero: float) -> Array:
        """Rows of n numbers with a column for each other point too, which has one of these values."""
        if self.is_whole:
            return words
        result = np.full((len(words), 1 << self.m), punctured, dtype=words.dtype)
        result[:, : len(self.points)] = words
        result[:, (1 << self.m) - len(self.zeros) :] = zero
        return result

    def restricted(self, kept: Array, zeros: Array) -> Embedding:
        """For the words that are zero at some positions, with only the kept ones."""
        return self._replace(points=self.points[kept], zeros=np.concatenate([self.zeros, self.points[zeros]]))

    def subcode(self) -> Embedding:
        return self._replace(is_subcode=True)

    def dual(self) -> Embedding:
        """Duality exchanges puncturing and shortening."""
        return Embedding(self.m, self.points, self.punctured_points(), None, is_subcode=True)
