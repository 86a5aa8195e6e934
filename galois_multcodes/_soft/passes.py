"""
The passes of an ensemble: the recursion on a Reed-Muller code, with a permuted word in each lane.

Its leaves are the repetition, first-order, parity-check and full codes, whose likeliest words are easy to find. At a
leaf, a ratio of either zero means 0, and of two equally weak bits the one at the lower point, so in the later row, is
flipped.
"""

from __future__ import annotations

import random
from typing import Any, NamedTuple

import numpy as np

from .._arithmetic.hadamard import hadamard
from .._arithmetic.machine.jit import Kernel, helper, inline
from .._arithmetic.machine.pointers import Bytes, Floats, UInt32s
from .._arithmetic.machine.simd import aligned_zeros, store
from .._base import Array
from .._caches import shared
from .._index.grid import Grid
from .._index.monomial_set import TotalDegree
from .._threads import items_per_task, split
from . import tree
from .schedule import COMBINE, FIRST_ORDER, FREE, PARITY_CHECK, REPETITION, STEP, plan
from .tree import Room, Subword, decide_bits, pass_on, subword_at
from .vectors import LANES, is_less, load, negated, plus, signs_of, sizes_of, splat, strided

_MULTIPLIERS = 0x9E3779B1, 0x85EBCA6B  # Odd numbers that mix the bits of a point for a fingerprint.


class _Passes(NamedTuple):
    words: Floats
    starts: UInt32s  # For each pass, the start of its word.
    numbers: UInt32s  # For each pass, the number of its basis.
    bases: UInt32s
    sources: UInt32s  # Room for the place in `words` of each ratio in the lanes.
    vectors: UInt32s  # Room for each lane's basis, a row for each axis.


class _Results(NamedTuple):
    costs: Floats
    fingerprints: UInt32s
    codewords: Bytes | None  # If these are wanted, the others are not.


class _Shape(NamedTuple):
    m: int
    steps: int
    width: int
    passes: int


def run_passes(
    degree: int, words: Array, chosen: Array, permutations: Array, out: Array | None = None
) -> tuple[Array, Array]:
    """
    Runs `words[chosen[i]]` under the permutations numbered `permutations[i]`.

    Returns the costs and the fingerprints, shaped like `permutations`. Or it writes the codewords to `out`, if given.
    """
    n, count, one = words.shape[1], permutations.size, words.dtype.type(1)
    m = n.bit_length() - 1
    steps, width = _steps(m, degree), tree.width_for(count, m)
    bases = _random_bases(m, 1 << int(permutations.max()).bit_length())
    starts = (chosen * n).astype(np.uint32).repeat(permutations.shape[1])
    numbers = permutations.astype(np.uint32, order="C").ravel()
    costs = np.zeros(count + width, dtype=words.dtype)  # The kernel writes whole rows of lanes.
    fingerprints = np.zeros(count + width, dtype=np.uint32)
    codewords = None if out is None else out.reshape(count, n)

    def in_kernel(start: int, stop: int) -> None:
        sources, vectors = (aligned_zeros(rows * width + LANES, np.uint32) for rows in (n, m))
        passes = _Passes(words, starts[start:], numbers[start:], bases, sources, vectors)
        results = _Results(costs[start:], fingerprints[start:], None if codewords is None else codewords[start:])
        shape = _Shape(m, len(steps), width, stop - start)
        _run_passes(one, passes, results, steps, tree.room_for(m, width, words.dtype), shape)

    def in_numpy(start: int, stop: int) -> None:
        sources = starts[None, start:stop]
        for vectors in bases[numbers[start:stop]].T:
            sources = np.concatenate([sources, sources ^ vectors])
        received, points = words.ravel()[sources], sources & np.uint32(n - 1)
        bits = np.zeros(received.shape, dtype=bool)
        for operation, ratios, decided, _ in tree.walk(steps, received[::-1], bits[::-1]):
            decided[::-1] = _decide_plainly(operation, ratios[::-1])
        costs[start:stop] = np.cumsum(np.maximum(np.where(bits, received, -received), 0), axis=0)[-1]
        fingerprints[start:stop] = (_mixed(points) * bits).sum(axis=0, dtype=np.uint32)
        if codewords is not None:
            np.put_along_axis(codewords[start:stop], points.T, bits.T, axis=1)

    task = in_kernel if _run_passes.should_run(one, 4 * count * (m << m), len(steps) // 2) else in_numpy
    split(task, count, width * items_per_task(tree.schedule_time(m, width)))
    return costs[:count].reshape(permutations.shape), fingerprints[:count].reshape(permutations.shape)


@shared
def _steps(m: int, degree: int) -> Array:
    return plan(TotalDegree(Grid(2, m, 1), degree).indicator()[0, ::-1].tobytes(), _leaf_of)


def _leaf_of(pattern: bytes) -> int | None:
    n, k = len(pattern), pattern.count(1)
    if k >= n - 1:
        return FREE if k == n else PARITY_CHECK
    return REPETITION if k == 1 else FIRST_ORDER if k == n.bit_length() else None


@shared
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


def _decide_plainly(operation: int, ratios: Array) -> Array:
    """The likeliest words of a leaf, for ratios of shape (points, lanes)."""
    n, lanes = len(ratios), np.arange(ratios.shape[1])
    if operation >= PARITY_CHECK:
        bits = ratios < 0
        bits[abs(ratios).argmin(axis=0), lanes] ^= np.logical_xor.reduce(bits) & (operation == PARITY_CHECK)
        return bits
    correlations = hadamard(ratios.T.copy())  # With each linear function. In a repetition code, only zero's counts.
    best = abs(correlations[:, : n if operation == FIRST_ORDER else 1]).argmax(axis=1)
    bits = correlations[None, lanes, best] < 0
    while len(bits) < n:
        bits = np.concatenate([bits, bits ^ (best & len(bits) > 0)])
    return bits


@inline
def _mixed(points: Any) -> Any:
    """A codeword's fingerprint is the sum of this over its ones, which does not depend on their order."""
    mixed = np.uint32(points * np.uint32(_MULTIPLIERS[0]) + np.uint32(1))
    mixed = np.uint32((mixed ^ mixed >> np.uint32(15)) * np.uint32(_MULTIPLIERS[1]))
    return np.uint32(mixed ^ mixed >> np.uint32(13))


@Kernel
def _run_passes(
    one: np.float32 | np.float64, passes: _Passes, results: _Results, steps: UInt32s, room: Room, shape: _Shape
) -> None:
    """Spare lanes repeat the last pass."""
    m, width, words, sources = shape.m, shape.width, passes.words, passes.sources
    root, last_point = subword_at(room.ratios, room.bits, m, 0, width), (1 << m) - 1
    for first in strided(0, shape.passes, width):
        _permute(passes, first, shape)
        for i in range(root.size):
            root.ratios[i] = words[sources[i]]

        for at in strided(0, STEP * shape.steps, STEP):
            operation, subword = steps[at], subword_at(room.ratios, room.bits, steps[at + 1], steps[at + 2], width)
            if operation <= COMBINE:
                pass_on(operation, subword)
            elif operation <= FIRST_ORDER:
                _first_order(subword, subword.size if operation == FIRST_ORDER else width)
            else:
                for i in strided(0, subword.size, LANES):  # This turns -0 into 0.
                    store(subword.ratios + i, plus(load(subword.ratios + i), splat(words, 0)))
                for lane in strided(0, width, LANES):
                    decide_bits(subword, lane, operation == PARITY_CHECK, 1)

        if not results.codewords:
            _weigh(one, root, sources, last_point, results.costs + first, results.fingerprints + first)
            continue
        for lane in strided(0, min(width, shape.passes - first), 1):
            codeword = results.codewords + ((first + lane) << m)
            for i in strided(lane, root.size, width):
                codeword[sources[i] & last_point] = np.signbit(root.bits[i])


@inline
def _permute(passes: _Passes, first: int, shape: _Shape) -> None:
    """Fills in the sources. Row 0 is the last point, so it goes to the sum of the basis. Each axis doubles the rows."""
    sources, width = passes.sources, shape.width
    for lane in strided(0, width, 1):
        own = min(first + lane, shape.passes - 1)
        basis, source = passes.bases + passes.numbers[own] * shape.m, passes.starts[own]
        for axis in strided(0, shape.m, 1):
            source ^= basis[axis]
            passes.vectors[axis * width + lane] = basis[axis]
        sources[lane] = source
    for axis in strided(0, shape.m, 1):
        for lane in strided(0, width, LANES):
            vectors = load(passes.vectors + axis * width + lane)
            for i in strided(lane, width << axis, width):
                store(sources + (width << axis) + i, load(sources + i) ^ vectors)


@inline
def _first_order(leaf: Subword, searched: int) -> None:
    """Finds the largest of the first `searched` entries of the Hadamard transform. It overwrites the ratios."""
    source, target, half = leaf.ratios, leaf.bits, leaf.width
    while half < leaf.size:
        for start in strided(0, leaf.size, 2 * half):
            for i in strided(start, start + half, LANES):
                low, high = load(source + i), load(source + half + i)
                store(target + i, plus(low, high))
                store(target + half + i, plus(low, negated(high)))
        source, target, half = target, source, 2 * half

    for lane in strided(0, leaf.width, LANES):
        function = best = largest = splat(source, 0)
        for i in strided(lane, searched, leaf.width):
            correlation = load(source + i)
            is_better = is_less(sizes_of(largest), sizes_of(correlation))
            largest ^= (largest ^ correlation) & is_better
            best ^= (best ^ function) & is_better
            function += splat(source, 1)

        store(leaf.bits + lane, signs_of(largest))
        half = leaf.width
        while half < leaf.size:  # Each bit of the function says whether the next rows are the complement of these.
            change = signs_of(is_less(splat(source, 0), best & splat(source, 1)))
            for i in strided(lane, half, leaf.width):
                store(leaf.bits + half + i, load(leaf.bits + i) ^ change)
            best, half = best >> splat(source, 1), 2 * half


@helper
def _weigh(one: Any, root: Subword, sources: Any, last_point: int, costs: Any, fingerprints: Any) -> None:
    for end in strided(root.width, root.size + 1, root.width):  # Point by point, as the twin adds.
        start = root.size - end
        ratios, bits, places = root.ratios + start, root.bits + start, sources + start
        for lane in range(root.width):
            costs[lane] += max(-ratios[lane] * np.copysign(one, bits[lane]), one - one)
        for lane in range(root.width):
            point = np.uint32(places[lane] & last_point)
            fingerprints[lane] += _mixed(point) * np.uint32(np.signbit(bits[lane]))
