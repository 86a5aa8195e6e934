"""
Binary Reed-Muller codes, by the (u | u + v) recursion on log-likelihood ratios.

The recursion stops at the codes that have a fast maximum-likelihood decoder: the repetition, first-order, parity-check
and full codes. With ratios of 1, -1 and 0 (an erasure) it corrects `2 * errors + erasures < d`. For soft input it runs
on several linear permutations of the points, which all preserve the code, and keeps the likeliest result.

Arrays in the kernel hold one run of `lanes` numbers for each point. A lane is one word under one permutation.
"""

from __future__ import annotations

import functools
import random

import numpy as np

from .._arithmetic.jit import helper, kernel
from .._arithmetic.moves import gather, scatter
from .._base import Array
from .._index.grid import Grid
from .._threads import GRAIN, split


def decode_ratios(grid: Grid, ratios: Array, candidates: int) -> Array:
    """The likeliest of that many candidate codewords for each row of ratios, in natural order."""
    if not 1 < grid.degree < grid.m - 1:  # Then one run is exact.
        candidates = 1
    bases = _random_bases(grid.m, candidates)
    codewords = np.empty(ratios.shape, dtype=np.uint8)

    def task(start: int, stop: int) -> None:
        lanes = max(min((stop - start) * candidates, 32, GRAIN // grid.n), 1)
        _decode(_finite(ratios[start:stop]), grid.degree, bases, lanes, codewords[start:stop])

    split(task, len(ratios), GRAIN // 8 // (grid.n * candidates))
    return codewords


def _finite(ratios: Array) -> Array:
    """A contiguous copy whose sums cannot overflow. An infinite ratio outweighs all the finite ones of its word."""
    result = ratios.astype(np.float64, order="C")
    if ratios.dtype.kind == "f" and max(result.max(), -result.min()) > 1e200:
        infinite = np.isinf(result)
        result[infinite] = 0
        result = np.ldexp(result, -np.frexp(np.abs(result).max(axis=1, keepdims=True))[1])
        result = np.where(infinite, np.copysign(np.abs(result).sum(axis=1, keepdims=True) + 1, ratios), result)
    return np.ascontiguousarray(result)


class RecursiveDecoder:
    """Hard decisions need no permutations, and their sums are integers up to n, which are exact in fewer bits."""

    def __init__(self, grid: Grid) -> None:
        self._grid = grid

    def find_errors(self, words: Array, erased: Array) -> tuple[Array, Array]:
        count, n, slots = len(words), self._grid.n, self._grid.all_slots
        lanes = np.empty((n, count), dtype=np.int8)
        scatter(lanes, slots, (1 - 2 * words[:, 0].view(np.int8)) * ~erased)
        ratios, signs = np.split(np.empty(3 * lanes.size, np.float32 if n <= 2**24 else np.float64), [2 * lanes.size])
        ratios[lanes.size :] = lanes.ravel()
        _decode_lanes(ratios, signs, self._grid.degree, count)
        codewords = np.empty_like(words)
        gather((signs < 0).reshape(n, count), slots, codewords[:, 0])
        return words ^ codewords, np.ones(count, dtype=bool)


@functools.lru_cache(maxsize=16)
def _random_bases(m: int, count: int) -> Array:
    """Bases of GF(2)^m as rows of integers: the standard one, then the start of one fixed random sequence."""
    bases, source = [[1 << axis for axis in range(m)]], random.Random(m)
    while len(bases) < count:
        basis: list[int] = []
        echelon: list[int] = []
        while len(basis) < m:
            vector = rest = source.getrandbits(m)
            for row in echelon:
                rest = min(rest, rest ^ row)
            if rest:
                basis.append(vector)
                echelon.append(rest)
        bases.append(basis)
    return np.array(bases, dtype=np.int64)


@helper
def _first_order(y: Array, signs: Array, lanes: int, constant: bool) -> None:
    """The Hadamard transform gives the correlation with each linear function. It overwrites y."""
    half = lanes
    while half < len(y):
        for start in range(0, len(y), 2 * half):
            for i in range(start, start + half):
                low, high = np.uint64(i), np.uint64(i + half)
                y[low], y[high] = y[low] + y[high], y[low] - y[high]
        half *= 2
    best = np.zeros(lanes, np.int64)
    for point in range(1, 1 if constant else len(y) // lanes):
        for lane in range(lanes):
            value = y[np.uint64(point * lanes + lane)]
            better = abs(value) > abs(y[lane])
            y[lane], best[lane] = value if better else y[lane], point if better else best[lane]
    for lane in range(lanes):
        signs[lane] = -1.0 if y[lane] < 0 else 1.0
    bit = 1
    while bit * lanes < len(y):
        for lane in range(lanes):
            y[lane] = -1.0 if best[lane] & bit else 1.0
        for start in range(0, bit * lanes, lanes):
            for lane in range(lanes):
                signs[np.uint64(bit * lanes + start + lane)] = signs[np.uint64(start + lane)] * y[lane]
        bit *= 2


@helper
def _hard_decisions(y: Array, signs: Array, lanes: int, even: bool) -> None:
    """If the weight must be even and is not, the least certain bit is flipped."""
    for i in range(len(y)):
        signs[i] = -1.0 if y[i] < 0 else 1.0
    for lane in range(lanes if even else 0):
        parity, weakest, least = 1.0, lane, np.inf
        for i in range(lane, len(y), lanes):
            parity, size = parity * signs[np.uint64(i)], abs(y[np.uint64(i)])
            weakest, least = i if size < least else weakest, min(size, least)
        signs[weakest] *= parity


@helper
def _recurse(ratios: Array, signs: Array, degree: int, lanes: int) -> None:
    """A subword of `size` numbers has its ratios at `size:2 * size`. Its result goes to the signs from `at` on."""
    size, at = len(signs), 0
    while True:
        while degree > 1 and size > lanes << degree + 1:  # Go down to v.
            size, degree = size // 2, degree - 1
            at += size
            y, low, high = ratios[size : 2 * size], ratios[2 * size : 3 * size], ratios[3 * size : 4 * size]
            for i in range(size):
                least = min(abs(low[i]), abs(high[i]))
                y[i] = -least if (low[i] < 0) != (high[i] < 0) else least
        if size <= lanes << degree + 1:
            _hard_decisions(ratios[size : 2 * size], signs[at : at + size], lanes, size > lanes << degree)
        else:
            _first_order(ratios[size : 2 * size], signs[at : at + size], lanes, degree == 0)
        while size < len(signs) and at // size % 2 == 0:  # That was a u, which completes (u | u + v).
            u, v = signs[at : at + size], signs[at + size : at + 2 * size]
            for i in range(size):
                v[i] *= u[i]
            size *= 2
        if size == len(signs):
            return
        y, low, high = ratios[size : 2 * size], ratios[2 * size : 3 * size], ratios[3 * size : 4 * size]
        v = signs[at : at + size]  # That was a v, so go on to its u.
        for i in range(size):
            y[i] = low[i] + v[i] * high[i]
        at, degree = at - size, degree + 1


@kernel
def _decode_lanes(ratios: Array, signs: Array, degree: int, lanes: int) -> None:
    _recurse(ratios, signs, degree, lanes)


@kernel
def _decode(words: Array, degree: int, bases: Array, lanes: int, codewords: Array) -> None:
    (count, n), (candidates, m) = words.shape, bases.shape
    ratios, signs = np.zeros(2 * n * lanes), np.zeros(n * lanes)
    points, costs, received = np.zeros((lanes, n), np.uint32), np.zeros(lanes), ratios[n * lanes :]
    least = 0.0
    for first in range(0, count * candidates, lanes):
        used = min(lanes, count * candidates - first)
        for lane in range(used):
            word, order = words[(first + lane) // candidates], points[lane]
            for axis in range(m if first == 0 or lanes % candidates else 0):
                for i in range(1 << axis):
                    order[(1 << axis) + i] = order[i] ^ bases[(first + lane) % candidates, axis]
            for i in range(n):
                received[np.uint64(i * lanes + lane)] = word[order[i]]
            costs[lane] = 0.0
        _recurse(ratios, signs, degree, lanes)
        for start in range(0, n * lanes if candidates > 1 else 0, lanes):
            for lane in range(lanes):
                costs[lane] -= min(received[np.uint64(start + lane)] * signs[np.uint64(start + lane)], 0.0)
        for lane in range(used):
            if (first + lane) % candidates == 0 or costs[lane] < least:
                least, codeword, order = costs[lane], codewords[(first + lane) // candidates], points[lane]
                for i in range(n):
                    codeword[order[i]] = signs[np.uint64(i * lanes + lane)] < 0
