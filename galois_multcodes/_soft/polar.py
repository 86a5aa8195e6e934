"""
Any binary code on the cube as a polar code with dynamic frozen bits, and the steps that decode it.

Number the points backwards, as *rows*. A word x is then u times the polar matrix `[[1, 0], [1, 1]]^(⊗m)`, where bit i
of u is the coefficient of the monomial of the zero bits of i. If the halves of u give a and b, then x is (a + b | b).

Put the code's generator matrix, in the coordinates u, into reduced echelon form. The pivots are the *information*
bits. Each other bit is a sum of earlier information bits: it is *frozen* if that sum is empty, and otherwise *dynamic*.
A monomial code has no dynamic bits.
"""

from __future__ import annotations

import numpy as np

from .._arithmetic.kinds.choice import prime_field
from .._arithmetic.linalg import eliminate
from .._base import Array, lazy, pad
from .._index.monomial_set import MonomialSet
from .._options import check_size
from .embedding import Embedding

# The operations of a schedule. Each acts on the node of 2^level rows from `start` on.
LOAD = 0  # The root takes the received ratios.
LEFT = 1  # The left child takes the ratios of a, the sum of the two halves.
RIGHT = 2  # The right child takes those of b, given the decisions on a.
COMBINE = 3  # The children's decisions become (a + b | b).
FROZEN = 4  # A leaf with only the zero word.
DYNAMIC = 5  # A leaf of one bit, which is the dynamic sum numbered `argument`.
REPETITION = 6  # A leaf whose only information bit is its last.
PARITY_CHECK = 7  # A leaf whose only frozen bit is its first.
FREE = 8  # A leaf of information bits alone.
ACCUMULATE = 9  # The dynamic sums take in the decision at one row, whose effect is numbered `argument`.
STORE = 10  # The root's decisions are the codewords.

SUM_BITS = 32  # The dynamic sums are the bits of 32-bit integers.


class PolarCode:
    """
    Attributes:
        m: There are 2^m rows.
        rows: The row of each position of a word.
        zero_rows: The rows at which every word is zero. The rest are punctured.
        is_information, is_dynamic: Masks of the bits of u.
        schedule: The steps of successive cancellation, each a row (operation, level, start, argument).
        effects: For each ACCUMULATE step, the dynamic sums that a 1 at its row changes, of shape (steps, sum_words).
    """

    def __init__(self, embedding: Embedding, is_information: Array, pivots: Array, terms: Array) -> None:
        """Row i of `terms`, of shape (len(pivots), 2^m), marks the dynamic bits whose sums have bit `pivots[i]`."""
        last = (1 << embedding.m) - 1
        self.m = embedding.m
        self.rows = (last - embedding.points).astype(np.uint32)
        self.zero_rows = last - embedding.zeros
        self.is_information = is_information
        self.is_dynamic = terms.any(axis=0)
        self.k = int(is_information.sum())

        dynamic_terms = terms[:, self.is_dynamic]
        self.sum_words = -(-dynamic_terms.shape[1] // SUM_BITS)
        packed = np.packbits(pad(dynamic_terms, SUM_BITS * self.sum_words), axis=1, bitorder="little")
        self._terms = dict(zip(pivots.tolist(), np.ascontiguousarray(packed).view("<u4"), strict=True))
        self.schedule, self.effects = self._plan()

    @staticmethod
    def of_monomials(embedding: Embedding, monomials: MonomialSet) -> PolarCode:
        is_information = monomials.indicator()[0, ::-1]
        no_terms = np.zeros((0, len(is_information)), dtype=np.uint8)
        return PolarCode(embedding, is_information, np.zeros(0, dtype=np.int64), no_terms)

    @staticmethod
    def of_generator(embedding: Embedding, generator: Array) -> PolarCode:
        """
        A codeword may have any values at the punctured points. Those choices are a space of words too, and the
        channel says nothing about its pivots. So they are frozen, which picks one choice for each codeword.
        """
        size, punctured = 1 << embedding.m, embedding.punctured_points()
        check_size("The code's matrix in the polar basis", matrix_bytes(embedding, len(generator)))
        words = np.zeros((size, len(punctured) + len(generator)), dtype=np.uint8)
        words[size - 1 - punctured, np.arange(len(punctured))] = 1
        words[size - 1 - embedding.points, len(punctured) :] = generator.T
        for level in range(embedding.m):  # The polar matrix is its own inverse.
            halves = words.reshape(size >> level + 1, 2, -1)
            halves[:, 0] ^= halves[:, 1]

        terms, pivots = eliminate(prime_field(2), np.ascontiguousarray(words.T))
        if len(punctured):
            unseen = eliminate(prime_field(2), np.ascontiguousarray(words.T[: len(punctured)]))[1]
            is_seen = ~np.isin(pivots, unseen)
            terms, pivots = terms[is_seen], pivots[is_seen]
        is_information = np.zeros(size, dtype=bool)
        is_information[pivots] = True
        terms[:, pivots] = 0
        return PolarCode(embedding, is_information, pivots, terms)

    @lazy
    def degree(self) -> int:
        """The largest degree of a word, as a Boolean function."""
        used = np.flatnonzero(self.is_information | self.is_dynamic)
        return self.m - int(sum(used >> axis & 1 for axis in range(self.m)).min())  # type: ignore[union-attr]

    def _plan(self) -> tuple[Array, Array]:
        """The schedule and the effects."""
        information_before = np.concatenate([[0], np.cumsum(self.is_information)])
        dynamic_before = np.concatenate([[0], np.cumsum(self.is_dynamic)])

        def leaf_at(start: int, stop: int) -> int | None:
            size, information = stop - start, information_before[stop] - information_before[start]
            if dynamic_before[stop] > dynamic_before[start]:
                return DYNAMIC if size == 1 else None
            if information == 0:
                return FROZEN
            if information == 1 and self.is_information[stop - 1]:
                return REPETITION
            if information == size - 1 and not self.is_information[start]:
                return PARITY_CHECK
            return FREE if information == size else None

        def visit(level: int, start: int) -> None:
            stop = start + (1 << level)
            leaf = leaf_at(start, stop)
            if leaf is None:
                steps.append((LEFT, level, start, 0))
                visit(level - 1, start)
                steps.append((RIGHT, level, start, 0))
                visit(level - 1, (start + stop) // 2)
                steps.append((COMBINE, level, start, 0))
                return
            steps.append((leaf, level, start, dynamic_before[start]))
            for row, effect in self._effects_of_leaf(leaf, level, start):
                steps.append((ACCUMULATE, 0, row, len(effects)))
                effects.append(effect)

        steps = [(LOAD, self.m, 0, 0)]
        effects: list[Array] = []
        visit(self.m, 0)
        steps.append((STORE, self.m, 0, 0))
        return np.array(steps, dtype=np.int64), np.array(effects, dtype=np.uint32).reshape(len(effects), self.sum_words)

    def _effects_of_leaf(self, leaf: int, level: int, start: int) -> list[tuple[int, Array]]:
        """
        The rows of a leaf whose decisions change any dynamic sums, each with those sums.

        A leaf decides its part of x and never finds its bits of u. So their terms are taken times its polar matrix.
        """
        if leaf in (FROZEN, DYNAMIC) or not self.sum_words:
            return []
        rows = range(start, start + (1 << level))
        if leaf == REPETITION:  # Its one bit of u is also its last bit of x.
            rows, level = rows[-1:], 0
        effects = np.array([self._terms.get(row, np.zeros(self.sum_words, dtype=np.uint32)) for row in rows])
        for axis in range(level):
            halves = effects.reshape(-1, 2, self.sum_words << axis)
            halves[:, 1] ^= halves[:, 0]
        return [(row, effect) for row, effect in zip(rows, effects, strict=True) if effect.any()]


def matrix_bytes(embedding: Embedding, k: int) -> int:
    """The size of the matrix that `PolarCode.of_generator` reduces."""
    size = 1 << embedding.m
    return (k + size - len(embedding.points) - len(embedding.zeros)) * size
