"""
Successive cancellation with a list (Tal and Vardy), in NumPy. It is the twin of `cancellation_kernel`.

A *path* is the decisions so far, and its *cost* is the sum of the sizes of the ratios that they contradict. Under the
min-sum rule that is the cost of the likeliest word that begins so, if no later bit were frozen. At a leaf, each path
first takes its likeliest word. Then it is offered flips, from the cheapest on, each of which gives it a *rival*. A
*fork* keeps the best of the paths and their rivals.

A fork copies none of the data of the subwords above the leaf. It only notes, for each level, the lane in which a path's
data lies, and the data follows when it is next needed. So the memory, and all the work but a fork's choice
of paths, is linear in the list's size.
"""

from __future__ import annotations

import numpy as np

from .._base import Array
from .polar import SUM_BITS, PolarCode
from .schedule import ACCUMULATE, DYNAMIC, FROZEN, PARITY_CHECK, REPETITION
from .tree import walk


class Paths:
    """The lists of some words. Every table ends with an axis of words and one of paths."""

    def __init__(self, code: PolarCode, received: Array, paths: int) -> None:
        self._code = code
        self._root = np.empty((len(code.rows), len(received), paths), dtype=received.dtype)
        self._root[code.rows] = received.T[:, :, None]
        self._own_lanes = np.arange(paths)
        self._origins = np.tile(self._own_lanes, (code.m + 1, len(received), 1))
        self._sums = np.zeros((code.sum_words, len(received), paths), dtype=np.uint32)
        self._costs = np.full((len(received), paths), np.inf, dtype=received.dtype)
        self._costs[:, 0] = 0

    def run(self, wanted: int, rows: Array) -> Array:
        """These rows of the best paths' codewords, of shape (words, wanted, rows)."""
        code, codewords = self._code, np.zeros(self._root.shape, dtype=bool)
        for operation, ratios, bits, argument in walk(code.steps, self._root, codewords, self._follow_paths):
            level = len(bits).bit_length() - 1
            if operation == ACCUMULATE:
                self._sums ^= code.effects[argument, :, None, None] * bits[0]
            elif operation == FROZEN:
                self._costs += _penalty(ratios)
            elif operation == DYNAMIC:
                bits[0] = self._sums[argument // SUM_BITS] >> np.uint32(argument % SUM_BITS) & np.uint32(1)
                self._costs += _penalty(_negated(ratios, bits))
            elif operation == REPETITION:
                self._decide_repetition(ratios, bits, level)
            else:
                self._decide_bits(ratios, bits, level, is_even=operation == PARITY_CHECK)

        order = np.argsort(self._costs, axis=1, kind="stable")
        last_alive = np.isfinite(self._costs).sum(axis=1, keepdims=True) - 1
        order = np.take_along_axis(order, np.minimum(np.arange(wanted), last_alive), axis=1)
        return np.take_along_axis(codewords[rows], order[None], axis=2).transpose(1, 2, 0)

    def _follow_paths(self, table: Array, level: int) -> Array:
        if len(self._own_lanes) == 1:
            return table
        table = np.take_along_axis(table, self._origins[level][None], axis=2)
        self._origins[level] = self._own_lanes
        return table

    def _decide_repetition(self, ratios: Array, bits: Array, level: int) -> None:
        for_zeros, for_ones = _penalty(ratios), _penalty(-ratios)
        bits[:] = for_ones < for_zeros
        rival_costs = self._costs + np.maximum(for_zeros, for_ones)
        self._costs += np.minimum(for_zeros, for_ones)
        if len(self._own_lanes) > 1:
            bits ^= self._fork(rival_costs, level, [bits])

    def _decide_bits(self, ratios: Array, bits: Array, level: int, *, is_even: bool) -> None:
        """If the weight must be even, the weakest bit is flipped to make it so, and again with each other flip."""
        sizes = abs(ratios)
        bits[:] = np.signbit(ratios)
        parity_bit = np.zeros_like(bits)
        parity_cost = np.zeros_like(self._costs)
        if is_even:
            is_odd = np.logical_xor.reduce(bits)
            parity_bit, size = _take_weakest(sizes)
            bits ^= parity_bit & is_odd
            self._costs += size * is_odd
            parity_cost = _negated(size, is_odd)

        for _ in range(len(bits) - is_even if len(self._own_lanes) > 1 else 0):
            flip, size = _take_weakest(sizes)
            flip |= parity_bit
            tables = [bits, sizes, flip, parity_bit, parity_cost[None]]
            is_new = self._fork(self._costs + (size + parity_cost), level, tables)
            if not is_new.any():
                break  # The later flips cost more.
            bits ^= flip & is_new
            parity_cost = _negated(parity_cost, is_new)

    def _fork(self, rival_costs: Array, level: int, tables: list[Array]) -> Array:
        """The best rivals take the lanes of costlier paths, with copies of the tables. Returns those lanes."""
        best = np.argsort(rival_costs, axis=1, kind="stable")
        worst = np.argsort(self._costs, axis=1, kind="stable")[:, ::-1]
        wins = np.take_along_axis(rival_costs, best, axis=1) < np.take_along_axis(self._costs, worst, axis=1)
        words, sources, targets = np.nonzero(wins)[0], best[wins], worst[wins]
        for table in [*tables, self._origins[level + 1 :], self._sums]:
            table[:, words, targets] = table[:, words, sources]
        self._costs[words, targets] = rival_costs[words, sources]
        is_new = np.zeros_like(wins)
        is_new[words, targets] = True
        return is_new


def _negated(ratios: Array, where: Array) -> Array:
    return np.where(where, -ratios, ratios)


def _penalty(ratios: Array) -> Array:
    """What it costs to decide on zeros. The sum is taken in the kernel's order."""
    return np.cumsum(np.maximum(-ratios, 0), axis=0)[-1]


def _take_weakest(sizes: Array) -> tuple[Array, Array]:
    """A mask of each lane's least size, and that size. It becomes infinite, so that it is not found again."""
    is_weakest = np.arange(len(sizes))[:, None, None] == sizes.argmin(axis=0)
    least = sizes.min(axis=0)
    sizes[is_weakest] = np.inf
    return is_weakest, least
