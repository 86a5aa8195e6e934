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

from .._arithmetic.machine.jit import Kernel, helper, inline
from .._arithmetic.machine.pointers import Bytes, Floats, Int64s, UInt32s
from .._arithmetic.machine.simd import aligned_zeros
from .._base import Array, count_true
from .._costs import soft as costs
from .._index.monomial_set import TotalDegree
from .._progress import Progress
from .._threads import items_per_task, split
from .ratios import normalised
from .recursive import recurse, recurse_plainly, twin_cost

_MOST_LANES = 32
_MOST_RATIOS_IN_LANES = 1 << 20  # Longer words take fewer lanes.
_RATIOS_PER_TASK = 1 << 17  # So many stay in the cache from round to round.
_PASSES_PER_TASK = 1 << 22  # This bounds the tables of costs and fingerprints.
_FIRST_ROUND = 16
_MULTIPLIERS = 0x9E3779B1, 0x85EBCA6B  # Odd numbers that mix the bits of a point for a fingerprint.


def decode(monomials: TotalDegree, ratios: Array, list_size: int, wanted: int) -> Array:
    """The likeliest distinct results for each row of ratios, of shape (words, wanted, n), point by point."""
    n = monomials.grid.n
    is_exact = not 1 < monomials.degree < monomials.grid.m - 1  # One pass then finds the likeliest codeword.
    list_size = 1 if is_exact else list_size
    codewords = np.empty((len(ratios), wanted, n), dtype=np.uint8)

    def task(start: int, stop: int) -> None:
        words, is_blurred = normalised(ratios[start:stop])
        needs_double = is_blurred | is_exact
        for dtype, chosen in ((np.float32, ~needs_double), (np.float64, needs_double)):
            if chosen.any():
                part = np.ascontiguousarray(words if chosen.all() else words[chosen], dtype=dtype)
                codewords[start:stop][chosen] = _decode_part(monomials, part, list_size, wanted)

    split(task, len(ratios), min(_RATIOS_PER_TASK // n, _PASSES_PER_TASK // list_size), what="Decoding")
    return codewords


def _decode_part(monomials: TotalDegree, words: Array, list_size: int, wanted: int) -> Array:
    """The search keeps no codewords, so the best passes run again."""
    best = _search(monomials, words, list_size, wanted) if list_size > 1 else np.zeros((len(words), 1), np.int64)
    found = np.empty((*best.shape, words.shape[1]), dtype=np.uint8)
    _passes(monomials, words, np.arange(len(words)), best, found)
    return found


def _sightings_needed(passes: int) -> int:
    """A wrong word that is easy to find shows up early, so an early stop takes more evidence than a late one."""
    for most_passes, sightings in ((64, 8), (256, 6), (1024, 4)):
        if passes <= most_passes:
            return sightings
    return 3


def _next_round(done: int) -> int:
    """Its size: about a quarter of the passes so far, in whole vectors."""
    return max(done // 32, 1) * 8 if done else _FIRST_ROUND


def _search(monomials: TotalDegree, words: Array, list_size: int, wanted: int) -> Array:
    """For each word, the numbers of the permutations that gave its best distinct results."""
    best = np.empty((len(words), wanted), dtype=np.int64)
    rows = np.arange(len(words))  # The words that are still searched, with a column for each of their passes below.
    pass_costs = np.zeros((len(words), 0), dtype=words.dtype)
    fingerprints = np.zeros((len(words), 0), dtype=np.uint32)
    with Progress("Decoding", list_size) as progress:
        while len(rows):
            done = pass_costs.shape[1]
            stop = min(done + _next_round(done), list_size)
            permutations = np.broadcast_to(np.arange(done, stop), (len(rows), stop - done))
            new_costs, new_fingerprints = _passes(monomials, words, rows, permutations)
            pass_costs = np.hstack([pass_costs, new_costs])
            fingerprints = np.hstack([fingerprints, new_fingerprints])

            leaders = np.take_along_axis(fingerprints, pass_costs.argmin(axis=1)[:, None], axis=1)
            stays = (count_true(fingerprints == leaders) < _sightings_needed(stop)) & (stop < list_size)
            if not stays.all():
                best[rows[~stays]] = _best_distinct(pass_costs[~stays], fingerprints[~stays], wanted)
                rows, pass_costs, fingerprints = rows[stays], pass_costs[stays], fingerprints[stays]
            progress.reach(stop)
    return best


def _best_distinct(pass_costs: Array, fingerprints: Array, wanted: int) -> Array:
    """Each row's cheapest passes with distinct results. The last is repeated if there are too few."""
    chosen = [pass_costs.argmin(axis=1)]
    while len(chosen) < wanted:
        pass_costs[fingerprints == np.take_along_axis(fingerprints, chosen[-1][:, None], axis=1)] = np.inf
        is_exhausted = np.isinf(pass_costs.min(axis=1))
        if is_exhausted.all():
            break
        chosen.append(np.where(is_exhausted, chosen[-1], pass_costs.argmin(axis=1)))
    return np.array(chosen)[np.minimum(np.arange(wanted), len(chosen) - 1)].T


@functools.lru_cache(maxsize=64)
def _random_bases(m: int, count: int) -> Array:
    """Bases of GF(2)^m as rows of integers: the standard one, then the start of one fixed random sequence."""
    bases = [[1 << axis for axis in range(m)]]
    source = random.Random(m)
    while len(bases) < count:
        basis: list[int] = []
        echelon: list[int] = []
        while len(basis) < m:
            vector = remainder = source.getrandbits(m)
            for row in echelon:
                remainder = min(remainder, remainder ^ row)
            if remainder:
                basis.append(vector)
                echelon.append(remainder)
        bases.append(basis)
    return np.array(bases, dtype=np.uint32)


def _passes(
    monomials: TotalDegree, words: Array, rows: Array, permutations: Array, out: Array | None = None
) -> tuple[Array, Array]:
    """
    Runs `words[rows[i]]` under the permutations numbered `permutations[i]`.

    Returns the costs and the fingerprints, shaped like `permutations`. Or it writes the codewords to `out`, if given.
    """
    m, n, count = monomials.grid.m, monomials.grid.n, permutations.size
    one = words.dtype.type(1)
    bases = _random_bases(m, 1 << int(permutations.max()).bit_length())
    starts = (rows * n).astype(np.uint32).repeat(permutations.shape[1])  # Of each pass's word, among all the ratios.
    numbers = permutations.astype(np.int64, order="C").ravel()
    pass_costs = np.zeros(count + _MOST_LANES, dtype=words.dtype)  # The kernel writes whole rows of lanes.
    fingerprints = np.zeros(count + _MOST_LANES, dtype=np.uint32)
    codewords = None if out is None else out.reshape(count, n)
    lanes = max(min(count, _MOST_LANES, _MOST_RATIOS_IN_LANES // n), 1)

    def in_kernel(start: int, stop: int) -> None:
        passes = (words, starts[start:], numbers[start:], bases)
        room = (aligned_zeros((3 * n + 1) * lanes, words.dtype), aligned_zeros((n + 1) * lanes, np.uint32))
        results = (pass_costs[start:], fingerprints[start:], None if codewords is None else codewords[start:])
        _run_passes(one, *passes, *room, *results, stop - start, m, monomials.degree, lanes)

    def in_numpy(start: int, stop: int) -> None:
        sources = starts[None, start:stop]
        for vectors in bases[numbers[start:stop]].T:
            sources = np.concatenate([sources, sources ^ vectors])
        received = words.ravel()[sources]
        signs = recurse_plainly(received, monomials.degree)
        points = sources & np.uint32(n - 1)
        pass_costs[start:stop] = np.cumsum(np.maximum(-received * signs, 0), axis=0)[-1]
        fingerprints[start:stop] = (_mixed(points) * (signs < 0)).sum(axis=0, dtype=np.uint32)
        if codewords is not None:
            np.put_along_axis(codewords[start:stop], points.T, signs.T < 0, axis=1)

    task = in_kernel if _run_passes.should_run(one, twin_cost(monomials, count)) else in_numpy
    split(task, count, lanes * items_per_task(costs.recursion(m, lanes)))
    return pass_costs[:count].reshape(permutations.shape), fingerprints[:count].reshape(permutations.shape)


@inline
def _mixed(points: Any) -> Any:
    """A codeword's fingerprint is the sum of this over its ones, which does not depend on their order."""
    mixed = np.uint32(points * np.uint32(_MULTIPLIERS[0]) + np.uint32(1))
    mixed = np.uint32((mixed ^ mixed >> np.uint32(15)) * np.uint32(_MULTIPLIERS[1]))
    return np.uint32(mixed ^ mixed >> np.uint32(13))


@Kernel
def _run_passes(
    one: np.float32 | np.float64,
    words: Floats,
    starts: UInt32s,
    numbers: Int64s,
    bases: UInt32s,
    room: Floats,
    sources: UInt32s,
    pass_costs: Floats,
    fingerprints: UInt32s,
    codewords: Bytes | None,
    count: int,
    m: int,
    degree: int,
    lanes: int,
) -> None:
    """A row of `sources` says where each lane's ratio comes from. Spare lanes repeat the last pass."""
    n = 1 << m
    received, signs, vectors = room + n * lanes, room + 2 * n * lanes, sources + n * lanes
    for first in range(0, count, lanes):
        for lane in range(lanes):
            sources[lane] = starts[min(first + lane, count - 1)]
        for axis in range(m):
            for lane in range(lanes):
                vectors[lane] = bases[numbers[min(first + lane, count - 1)] * m + axis]
            for start in range(0, lanes << axis, lanes):
                low, high = sources + start, sources + start + (lanes << axis)
                for lane in range(lanes):
                    high[lane] = low[lane] ^ vectors[lane]
        for i in range(n * lanes):
            received[i] = words[sources[i]]

        recurse(one, room, m, degree, lanes)

        if not codewords:
            _weigh(one, received, signs, sources, pass_costs + first, fingerprints + first, n, lanes)
            continue
        for lane in range(min(lanes, count - first)):
            codeword = codewords + (first + lane) * n
            for i in range(lane, n * lanes, lanes):
                codeword[sources[i] & n - 1] = signs[i] < 0


@helper
def _weigh(
    one: Any, received: Any, signs: Any, sources: Any, pass_costs: Any, fingerprints: Any, n: int, lanes: int
) -> None:
    for start in range(0, n * lanes, lanes):
        ratios, decisions, places = received + start, signs + start, sources + start
        for lane in range(lanes):
            pass_costs[lane] += max(-ratios[lane] * decisions[lane], one - one)
        for lane in range(lanes):
            point = np.uint32(places[lane] & n - 1)
            fingerprints[lane] += _mixed(point) * np.uint32(decisions[lane] < 0)
