"""
Any binary code on the cube as a polar code with dynamic frozen bits, and the steps that decode it.

By rows (see `schedule`), a word x is u times the polar matrix `[[1, 0], [1, 1]]^(⊗m)`, where bit i of u is the
coefficient of the monomial of the zero bits of i.

Put the code's generator matrix, in the coordinates u, into reduced echelon form. The pivots are the *information*
bits. Each other bit is a sum of earlier information bits: it is *frozen* if that sum is empty, and otherwise *dynamic*.
A monomial code has no dynamic bits.
"""

from __future__ import annotations

import numpy as np

from .._arithmetic.kinds.choice import prime_field
from .._arithmetic.linalg import eliminate
from .._base import Array, lazy, pad
from .._options import check_size
from .embedding import Embedding
from .schedule import ACCUMULATE, DYNAMIC, FREE, FROZEN, PARITY_CHECK, REPETITION, plan

SUM_BITS = 32  # The dynamic sums are the bits of 32-bit integers.


class PolarCode:
    """
    Attributes:
        m: There are 2^m rows.
        rows: The row of each column of a word that the embedding has `completed`.
        is_information, is_dynamic: Masks of the bits of u.
        steps: The schedule of successive cancellation.
        effects: For each ACCUMULATE step, the dynamic sums that a 1 at its row changes, in `sum_words` integers.
    """

    def __init__(self, embedding: Embedding, is_information: Array, pivots: Array, terms: Array) -> None:
        """Row i of `terms`, of shape (len(pivots), 2^m), marks the dynamic bits whose sums have bit `pivots[i]`."""
        self.embedding = embedding
        self.m = embedding.m
        self.rows = np.uint32((1 << self.m) - 1) - embedding.all_points()
        self.k = int(is_information.sum())
        self.is_information = is_information
        self.is_dynamic = terms.any(axis=0)
        self.steps = plan(np.where(self.is_dynamic, np.uint8(2), is_information).tobytes(), _leaf_of)

        dynamic_terms = terms[:, self.is_dynamic]
        self.sum_words = -(-dynamic_terms.shape[1] // SUM_BITS)
        self.effects = np.zeros((0, 0), dtype=np.uint32)
        if self.sum_words:
            packed = np.packbits(pad(dynamic_terms, SUM_BITS * self.sum_words), axis=1, bitorder="little")
            self.steps, self.effects = _with_sums(self.steps, pivots, np.ascontiguousarray(packed).view("<u4"))

    @staticmethod
    def of_monomials(embedding: Embedding, indicator: Array) -> PolarCode:
        no_terms = np.zeros((0, indicator.size), dtype=np.uint8)
        return PolarCode(embedding, indicator.ravel()[::-1], np.zeros(0, dtype=np.int64), no_terms)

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

    def bhattacharyya_parameters(self, channel: float) -> Array:
        """Upper bounds on those of the information bits, from that of the channel, by Arikan's recursion."""
        z = np.empty(1 << self.m)
        z[self.rows] = self.embedding.completed(np.full((1, len(self.embedding.points)), channel), 1, 0)[0]
        for level in range(self.m):
            low, high = z.reshape(1 << level, 2, -1).swapaxes(0, 1)
            low[:], high[:] = low + high - low * high, low * high
        return z[self.is_information]


def _leaf_of(pattern: bytes) -> int | None:
    """The pattern has 0 for a frozen bit, 1 for an information bit and 2 for a dynamic bit."""
    size, information = len(pattern), pattern.count(1)
    if 2 in pattern:
        return DYNAMIC if size == 1 else None
    if information == 0:
        return FROZEN
    if information == 1 and pattern[-1]:
        return REPETITION
    if information == size - 1 and not pattern[0]:
        return PARITY_CHECK
    return FREE if information == size else None


def _with_sums(steps: Array, pivots: Array, terms: Array) -> tuple[Array, Array]:
    """
    The steps with an ACCUMULATE after each decision that changes a dynamic sum, and the effects of those.

    A leaf decides its part of x and never finds its bits of u. So their terms are taken times its polar matrix.
    """
    is_dynamic = steps[:, 0] == DYNAMIC
    steps[is_dynamic, 3] = np.arange(np.count_nonzero(is_dynamic))
    terms_of, no_terms = dict(zip(pivots.tolist(), terms, strict=True)), np.zeros_like(terms[0])
    longer: list[tuple[int, int, int, int]] = []
    effects: list[Array] = []
    for operation, level, start, argument in steps.tolist():
        longer.append((operation, level, start, argument))
        if operation < REPETITION:
            continue
        rows = range(start, start + (1 << level))
        if operation == REPETITION:  # Its one bit of u is also its last bit of x.
            rows, level = rows[-1:], 0
        of_leaf = np.array([terms_of.get(row, no_terms) for row in rows])
        for axis in range(level):
            halves = of_leaf.reshape(-1, 2, len(no_terms) << axis)
            halves[:, 1] ^= halves[:, 0]
        for i in np.flatnonzero(of_leaf.any(axis=1)):
            longer.append((ACCUMULATE, 0, rows[i], len(effects)))
            effects.append(of_leaf[i])
    return np.array(longer, dtype=np.uint32), np.array(effects, dtype=np.uint32)


def matrix_bytes(embedding: Embedding, k: int) -> int:
    """The size of the matrix that `PolarCode.of_generator` reduces."""
    size = 1 << embedding.m
    return (k + size - len(embedding.points) - len(embedding.zeros)) * size
