"""
The *effort* of the searches that fix a `LinearCode`'s `d`, and what its decoder refuses.

Everything here belongs to the stored format. A pickle holds only the matrix, so another figure would give a stored code
another `d`, and change the words that it corrects. So effort counts operations by fixed weights, which owe nothing to
the table of costs and must not be tuned. A unit is about a nanosecond, so the other searches borrow
these figures to size their steps.
"""

from __future__ import annotations

import functools
import math
from typing import NamedTuple

from .combinations import count_combinations

ENDLESS = 10**17  # Three years. No step of as much is begun, so all counts of work fit in 64 bits.

COMPARISON = 0.6  # To add two bit planes of 64 points, count the ones and compare.
TALLY = 2.0  # The same, with a tally of the result.
ROUND = 150_000  # The calls of a round of messages, however small.
PROJECTION = 64_000  # The calls that reduce some columns modulo one.

_TABLE_BIT_PLANES = 1 << 20  # A table of tails has at most 8 MiB, unless it is no more than the rows of the matrix.


class RoundPlan(NamedTuple):
    """How a round of messages is cut into heads and tails."""

    tail_weight: int
    comparisons: int  # Of bit planes.
    effort: float


def bounded(count: int) -> int:
    """A count, cut off where it stops mattering, so that it can be multiplied by a float."""
    return min(count, ENDLESS**2)


def entry(q: int) -> float:
    """One product and one sum."""
    if q <= 2**32:
        return {2: 0.2, 3: 1.0}.get(q, 2.0)
    return 10.0 * math.ceil(q.bit_length() / 64) ** 2


def bit_planes(q: int, length: int) -> int:
    """The number of 64-bit integers that hold a packed word."""
    return max(math.ceil(length / 64), 1) * (q - 1).bit_length()


def combination(q: int, length: int, terms: int) -> float:
    """To find the rows of one combination, add them, and pack the sum."""
    return terms * (40.0 + length * entry(q)) + 12.0 * bit_planes(q, length)


def elimination(q: int, rows: int, columns: int) -> float:
    return 100_000 + rows * columns * entry(q) * (1 + rows / 10)


def enumeration(q: int, n: int, k: int) -> float:
    """To find the weight distribution from the smaller of a code and its dual."""
    dimension = min(k, n - k)
    if dimension * math.log2(q) > math.log2(ENDLESS):
        return math.inf
    words = q**dimension // (q - 1)
    macwilliams = 0 if dimension == k else min(n, words + 1) * n * 1000
    return dimension * ROUND + words * bit_planes(q, n) * TALLY + macwilliams


@functools.lru_cache(maxsize=256)  # A search weighs the same few rounds again at each step.
def plan_round(q: int, shape: tuple[int, int], weight: int, cosets: int | None) -> RoundPlan:
    """For the messages of one weight, given the shape (k, n - k), in so many cosets or (None) in the code itself."""
    k, length = shape
    is_monic, cosets = cosets is None, cosets or 1

    def building(tail_weight: int) -> float:
        tails = count_combinations(q, k, tail_weight)
        if tails > max(_TABLE_BIT_PLANES // bit_planes(q, length), k):
            return math.inf
        heads = count_combinations(q, k - tail_weight, weight - tail_weight, is_monic)
        head = combination(q, length, weight - tail_weight + 1)  # The syndrome is one more term.
        return cosets * bounded(heads) * head + tails * combination(q, length, tail_weight)

    tail_weight = min(range(weight + 1 - is_monic), key=building)
    comparisons = cosets * bounded(count_combinations(q, k, weight, is_monic)) * bit_planes(q, length)
    return RoundPlan(tail_weight, comparisons, ROUND + building(tail_weight) + COMPARISON * comparisons)


def supports_in_kernel(q: int, columns: int, height: int, count: int) -> float:
    """To test all the sets of `count` columns of a matrix for dependence, one at a time."""
    reciprocal = entry(q) * (1 if q <= 2**17 else 2 * q.bit_length())  # By a table, or as a power.
    prefixes = bounded(math.comb(columns - 1, count - 1))
    sets = bounded(math.comb(columns, count))
    return 8000 + prefixes * reciprocal + sets * (15.0 + height * entry(q))


def supports_in_numpy(q: int, columns: int, height: int, count: int) -> float:
    """The same, where the last two columns of a set are found by hashing."""
    prefixes = math.comb(columns - 2, count - 2) if count >= 2 else 1
    return bounded(prefixes) * (2 * PROJECTION + columns * (500 + 3 * height * entry(q)))


def supports(q: int, columns: int, height: int, count: int) -> float:
    return min(supports_in_kernel(q, columns, height, count), supports_in_numpy(q, columns, height, count))
