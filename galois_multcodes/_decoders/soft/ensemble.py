"""
Soft decoding of binary Reed-Muller codes, by the recursion on many linear permutations of the points.

The permutations preserve the code, and the likeliest result wins. A *pass* is one word under one permutation, and takes
one lane. It gives only its result's cost and a fingerprint. Passes run in rounds, and a word leaves once its best
result has come up often enough. That depends on the word alone, so its batch changes nothing.
"""

from __future__ import annotations

import functools
import random
from typing import Any

import numpy as np

from ..._arithmetic.machine.jit import Kernel
from ..._arithmetic.machine.simd import aligned_zeros, floats, pointer
from ..._base import Array, count_true
from ..._index.monomial_set import MonomialSet
from ..._progress import Progress
from ..._threads import GRAIN, split
from .recursive import recurse, recurse_plainly, seconds

_LANES = 32
_MIX = 0x9E3779B1, 0x85EBCA6B


def sightings_needed(passes: int) -> int:
    """A wrong word that is easy to find shows up early, so an early stop takes more evidence than a late one."""
    return 8 if passes <= 64 else 6 if passes <= 256 else 4 if passes <= 1024 else 3


def decode_ratios(grid: MonomialSet, ratios: Array, list_size: int, wanted: int) -> Array:
    """The likeliest distinct results for each row of ratios, of shape (words, wanted, n), in natural order."""
    is_exact = not 1 < grid.degree < grid.m - 1
    list_size, codewords = 1 if is_exact else list_size, np.empty((len(ratios), wanted, grid.n), dtype=np.uint8)

    def task(start: int, stop: int) -> None:
        words, is_wide = normalised(ratios[start:stop])
        for dtype, chosen in ((np.float32, ~is_wide & (not is_exact)), (np.float64, is_wide | is_exact)):
            if chosen.any():
                part = np.ascontiguousarray(words if chosen.all() else words[chosen], dtype=dtype)
                best = _search(grid, part, list_size, wanted) if list_size > 1 else np.zeros((len(part), 1), np.int64)
                found = np.empty((*best.shape, grid.n), dtype=np.uint8)
                _passes(grid, part, np.arange(len(part)), best, found)
                codewords[start:stop][chosen] = found

    split(task, len(ratios), min(GRAIN // 8 // grid.n, 4 * GRAIN // list_size), what="Decoding")
    return codewords


def normalised(ratios: Array) -> tuple[Array, Array]:
    """
    Each word scaled by a power of 2 so that no sum overflows, and whether single precision would blur it.

    An infinite ratio comes to outweigh all the finite ones of its word.
    """
    sizes = np.abs(ratios)
    largest = sizes.max(axis=1, keepdims=True)
    is_wide = np.isinf(largest[:, 0])
    if is_wide.any():
        is_infinite = np.isinf(sizes)
        finite = normalised(np.where(is_infinite, 0, ratios))[0]
        return np.where(
            is_infinite, np.copysign(np.abs(finite).sum(axis=1, keepdims=True) + 1, ratios), finite
        ), is_wide | normalised(finite)[1]
    is_wide = count_true((sizes < largest / 4096) & (sizes > 0)) > ratios.shape[1] // 8
    exponents = np.frexp(largest)[1]
    exponents[abs(exponents) < 64] = 0
    return np.ldexp(ratios, -exponents) if exponents.any() else ratios, is_wide


def _search(grid: MonomialSet, words: Array, list_size: int, wanted: int) -> Array:
    """For each word, the permutations that gave its best distinct results."""
    rows, best = np.arange(len(words)), np.empty((len(words), wanted), dtype=np.int64)
    costs, prints = np.zeros((len(words), 0), dtype=words.dtype), np.zeros((len(words), 0), dtype=np.uint32)
    with Progress("Decoding", list_size) as progress:
        while len(rows):
            done = costs.shape[1]
            stop = min(done + max(8, done // 32 * 8), list_size) if done else min(16, list_size)
            more = _passes(grid, words, rows, np.broadcast_to(np.arange(done, stop), (len(rows), stop - done)))
            costs, prints = np.hstack([costs, more[0]]), np.hstack([prints, more[1]])
            leaders = np.take_along_axis(prints, costs.argmin(axis=1)[:, None], axis=1)
            stay = (count_true(prints == leaders) < sightings_needed(stop)) & (stop < list_size)
            if not stay.all():
                best[rows[~stay]] = _distinct(costs[~stay], prints[~stay], wanted)
                rows, costs, prints = rows[stay], costs[stay], prints[stay]
            progress.reach(stop)
    return best


def _distinct(costs: Array, prints: Array, wanted: int) -> Array:
    chosen = [costs.argmin(axis=1)[:, None]]
    while len(chosen) < min(wanted, costs.shape[1]):
        costs[prints == np.take_along_axis(prints, chosen[-1], axis=1)] = np.inf
        chosen.append(np.where(np.isinf(costs.min(axis=1)), chosen[-1][:, 0], costs.argmin(axis=1))[:, None])
    return np.hstack(chosen)[:, np.minimum(np.arange(wanted), len(chosen) - 1)]


@functools.lru_cache(maxsize=64)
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
    return np.array(bases, dtype=np.uint32)


def _passes(
    grid: MonomialSet, words: Array, rows: Array, permutations: Array, out: Array | None = None
) -> tuple[Array, Array]:
    """The costs and fingerprints of the permutations of each of the rows. The codewords go to `out`, if it is given."""
    n, one, count = grid.n, words.dtype.type(1), permutations.size
    bases = _random_bases(grid.m, 1 << int(permutations.max()).bit_length())
    starts, numbers = (
        (rows * n).astype(np.uint32).repeat(permutations.shape[1]),
        permutations.astype(np.int64, order="C").ravel(),
    )
    costs, prints = np.zeros(count + _LANES, dtype=words.dtype), np.zeros(count + _LANES, dtype=np.uint32)
    is_compiled, lanes = _run.pays(one, seconds(grid, count)), max(min(count, _LANES, GRAIN // n), 1)

    def task(start: int, stop: int) -> None:
        target = None if out is None else out.reshape(count, n)[start:stop]
        if is_compiled:
            room, order = aligned_zeros((3 * n + 1) * lanes, words.dtype), aligned_zeros((n + 1) * lanes, np.uint32)
            arrays = (words, starts[start:], numbers[start:], bases, room, order, costs[start:], prints[start:])
            _run(one, *arrays, 0 if target is None else target, stop - start, grid.m, grid.degree, lanes)
            return
        order = starts[None, start:stop]
        for vectors in bases[numbers[start:stop]].T:
            order = np.concatenate([order, order ^ vectors])
        received = words.ravel()[order]
        signs = recurse_plainly(received, grid.degree)
        costs[start:stop] = np.cumsum(np.maximum(-received * signs, 0), axis=0)[-1]
        mixed = (order & np.uint32(n - 1)) * np.uint32(_MIX[0]) + np.uint32(1)
        mixed = (mixed ^ mixed >> np.uint32(15)) * np.uint32(_MIX[1])
        prints[start:stop] = ((mixed ^ mixed >> np.uint32(13)) * (signs < 0)).sum(axis=0, dtype=np.uint32)
        if target is not None:
            np.put_along_axis(target, (order & np.uint32(n - 1)).T, signs.T < 0, axis=1)

    split(task, count, max(GRAIN // n // lanes, 1) * lanes)
    return costs[:count].reshape(permutations.shape), prints[:count].reshape(permutations.shape)


@Kernel
def _run(
    one: Any,
    words: int,
    starts: int,
    numbers: int,
    bases: int,
    room: int,
    orders: int,
    costs: int,
    prints: int,
    out: int,
    count: int,
    m: int,
    degree: int,
    lanes: int,
) -> None:
    """A row of `orders` says where each lane's ratio comes from. Spare lanes repeat the last pass."""
    n, source, order = 1 << m, floats(one, words, 0), pointer(orders, np.uint32)
    received, vectors = floats(one, room, n * lanes), pointer(orders + 4 * n * lanes, np.uint32)
    for first in range(0, count, lanes):
        for lane in range(lanes):
            order[lane] = pointer(starts, np.uint32)[min(first + lane, count - 1)]
        for axis in range(m):
            for lane in range(lanes):
                vectors[lane] = pointer(bases, np.uint32)[
                    pointer(numbers, np.int64)[min(first + lane, count - 1)] * m + axis
                ]
            for at in range(orders, orders + (4 * lanes << axis), 4 * lanes):
                low, high = pointer(at, np.uint32), pointer(at + (4 * lanes << axis), np.uint32)
                for lane in range(lanes):
                    high[lane] = low[lane] ^ vectors[lane]
        for i in range(n * lanes):
            received[i] = source[order[i]]
        recurse(one, room, m, degree, lanes)
        if out:
            for lane in range(min(lanes, count - first)):
                word, signs = pointer(out + (first + lane) * n, np.uint8), floats(one, room, 2 * n * lanes + lane)
                for i in range(n):
                    word[order[i * lanes + lane] & n - 1] = signs[i * lanes] < 0
            continue
        cost, total = floats(one, costs, first), pointer(prints + 4 * first, np.uint32)
        for i in range(n):
            y, signs = floats(one, room, (n + i) * lanes), floats(one, room, (2 * n + i) * lanes)
            points = pointer(orders + 4 * i * lanes, np.uint32)
            for lane in range(lanes):
                cost[lane] += max(-y[lane] * signs[lane], one - one)
            for lane in range(lanes):
                mixed = np.uint32((points[lane] & np.uint32(n - 1)) * np.uint32(_MIX[0]) + np.uint32(1))
                mixed = np.uint32((mixed ^ mixed >> np.uint32(15)) * np.uint32(_MIX[1]))
                total[lane] += np.uint32(mixed ^ mixed >> np.uint32(13)) * np.uint32(signs[lane] < 0)
