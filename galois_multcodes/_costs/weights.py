"""
What the searches for light words cost.

These depend on the order of the field, but not on the machine. A `LinearCode` that is given no distance reports the
bound that `DISTANCE_BUDGET` reaches at these prices, which must be the same everywhere. So a change here can change the
`d` of such a code.
"""

from __future__ import annotations

import math

from .machine import FIELD_CALL, NUMPY_CALL, PYTHON_STEP

DISTANCE_BUDGET = 1_000_000_000  # For the `d` of a code that is given none.
REDRAW_BUDGET = 2_000_000  # For the attempts to find information sets that overlap less.
ENDLESS = 10**17  # Three years. No step that costs as much is begun, so all counts of work fit in 64 bits.
WORK_PER_BYTE = 30  # Decoding a word counts as a byte against the size limit for this much work: a minute for 2 GiB.

COMPARISON = 0.6  # Counted: to load a plane of 64 bits, add another, count the ones and compare, in about one cycle.
TALLY = 2.0  # Counted: a comparison that makes three passes over memory, and then stores or tallies its result.
TWIN_COMPARISON = 30.0  # Counted: the same in NumPy, which counts the ones of each byte through a table.
UNRANKING = 40.0  # Counted: a binary search, a division and two gathers, for each term of a combination.
PACKING = 12.0  # Counted: three passes over the 64 bytes that become one plane.
SUPPORT = 15.0  # Counted: the bookkeeping for one set of columns in the kernel.
ROUND_CALLS = 150 * NUMPY_CALL  # Counted: the calls of a round of messages, however small.
PROJECTION_CALLS = 8 * FIELD_CALL  # Counted: the calls that reduce some columns modulo one.
ELIMINATION_CALLS = 100 * NUMPY_CALL  # Estimated: those of a small elimination, and of the indexing around it.

_SMALL_ENTRY = {2: 0.2, 3: 1.0}  # Estimated: an element-wise product and sum in NumPy, where it is cheaper than usual.
_ENTRY = 2.0  # Estimated: a product and a sum of elements of up to 32 bits.
_LIMB_PRODUCT = 10.0  # Estimated: for each pair of 64-bit limbs in a larger field.
_LARGEST_TABLED_FIELD = 2**17  # Up to this order, every field has logarithms.
_MATRIX_SPEED_UP = 10  # Estimated: of a product within an elimination, over an element-wise one.


def bounded(count: int) -> int:
    """A count of steps, cut off where it stops mattering, so that it can be multiplied by a float."""
    return min(count, ENDLESS**2)


def entry(q: int) -> float:
    """One product and one sum."""
    if q <= 2**32:
        return _SMALL_ENTRY.get(q, _ENTRY)
    return _LIMB_PRODUCT * math.ceil(q.bit_length() / 64) ** 2


def planes(q: int, length: int) -> int:
    """The number of 64-bit planes that hold a word."""
    return max(math.ceil(length / 64), 1) * (q - 1).bit_length()


def combination(q: int, length: int, terms: int) -> float:
    """To build one combination of rows and pack it."""
    return terms * (UNRANKING + length * entry(q)) + PACKING * planes(q, length)


def elimination(q: int, rows: int, columns: int) -> float:
    return ELIMINATION_CALLS + rows * columns * entry(q) * (1 + rows / _MATRIX_SPEED_UP)


def enumeration(q: int, n: int, k: int) -> float:
    """To find the weight distribution from the smaller of a code and its dual."""
    dimension = min(k, n - k)
    if dimension * math.log2(q) > math.log2(ENDLESS):
        return math.inf
    words = q**dimension // (q - 1)
    macwilliams = 0 if dimension == k else min(n, words + 1) * n * 10 * PYTHON_STEP
    return dimension * ROUND_CALLS + words * planes(q, n) * TALLY + macwilliams


def supports_in_kernel(q: int, columns: int, height: int, count: int) -> float:
    """To test all the sets of `count` columns of a matrix for dependence, one at a time."""
    reciprocal = entry(q) * (1 if q <= _LARGEST_TABLED_FIELD else 2 * q.bit_length())  # By a table, or as a power.
    prefixes = bounded(math.comb(columns - 1, count - 1))
    sets = bounded(math.comb(columns, count))
    return FIELD_CALL + prefixes * reciprocal + sets * (SUPPORT + height * entry(q))


def supports_in_numpy(q: int, columns: int, height: int, count: int) -> float:
    """The same, where the last two columns of a set are found by hashing."""
    prefixes = math.comb(columns - 2, count - 2) if count >= 2 else 1
    return bounded(prefixes) * (2 * PROJECTION_CALLS + columns * (5 * PYTHON_STEP + 3 * height * entry(q)))


def supports(q: int, columns: int, height: int, count: int) -> float:
    return min(supports_in_kernel(q, columns, height, count), supports_in_numpy(q, columns, height, count))
