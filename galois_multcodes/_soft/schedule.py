"""
The (u | u + v) recursion, written out as a list of steps.

Number the points of the cube backwards, as *rows*. A word is then (a + b | b), where a has the monomials with the last
variable and b the others. The recursion decodes a from the sum of the two halves, and then b from both halves. A
*subword* is the 2^level rows from `start` on. A *leaf* is a subword whose code is simple enough to decode at once.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from .._base import Array

STEP = 4  # A step is a row (operation, level, start, argument). These are the operations:

LEFT = 0  # The left child takes the ratios of a.
RIGHT = 1  # The right child takes those of b, given the decisions on a.
COMBINE = 2  # The children's decisions become (a + b | b).
ACCUMULATE = 3  # The dynamic sums (see `polar`) take in the decision at one row, whose effect is numbered `argument`.
FROZEN = 4  # A leaf with only the zero word.
DYNAMIC = 5  # A leaf of one bit, which is the dynamic sum numbered `argument`.
REPETITION = 6  # A leaf with the two constant words.
FIRST_ORDER = 7  # A leaf with the affine functions.
PARITY_CHECK = 8  # A leaf with the words of even weight.
FREE = 9  # A leaf with all words.

LeafRule = Callable[[bytes], int | None]


def plan(pattern: bytes, leaf_of: LeafRule) -> Array:
    """
    The steps for a code, of shape (steps, STEP), with arguments of 0.

    Arguments:
        pattern: A byte for each row, which is 1 if the code has the monomial of that row's zero bits. Only
            `leaf_of` reads the bytes, so it may give other values a meaning.
        leaf_of: Gives the operation for a subword's part of the pattern, or None if it is no leaf.
    """
    operations, levels = np.frombuffer(_operations(pattern, leaf_of, {}), dtype=np.uint8).reshape(-1, 2).T
    sizes = np.int64(1) << levels.astype(np.int64)
    decided = np.cumsum(sizes * (operations >= FROZEN))  # The rows, once each step is done.
    starts = (decided - (operations != LEFT)) & -sizes
    return np.stack([operations, levels, starts.astype(np.uint32), np.zeros_like(levels)], axis=1)


def _operations(pattern: bytes, leaf_of: LeafRule, known: dict[bytes, bytes]) -> bytes:
    """An operation and a level for each step. Many subwords have the same code, so each is planned once."""
    if pattern not in known:
        leaf, half = leaf_of(pattern), len(pattern) // 2
        level = half.bit_length()
        if leaf is None:
            a, b = _operations(pattern[:half], leaf_of, known), _operations(pattern[half:], leaf_of, known)
            known[pattern] = bytes([LEFT, level]) + a + bytes([RIGHT, level]) + b + bytes([COMBINE, level])
        else:
            known[pattern] = bytes([leaf, level])
    return known[pattern]
