"""The costs of rebuilding shards, and the memory that it may use."""

from __future__ import annotations

import math
from collections.abc import Callable

from .machine import FieldCosts

# Counted: the products that filling erasures spends on each symbol, for each doubling of the length. It takes two FFTs
# and a formal derivative, and copies the shards in and out.
FILLING_PRODUCTS = 5
FILLING_ENCODINGS = 2  # Counted: a code without an FFT encodes once to find the lost symbols, and once to check.
TYPICAL_BATCH = 1 << 10  # Words enough that the fixed cost of a call does not matter.

# A larger matrix is never used in place of a transform. Estimated: its tables of products then leave the cache.
LARGEST_MATRIX = 1 << 16

# The scratch space of one thread.
MATRIX_SCRATCH_BYTES = 1 << 20  # Estimated: the syndromes should stay in the cache.
TRANSFORM_SCRATCH_BYTES = 1 << 23  # Counted: it gives a thousand shards runs of 4 kB, which hide the cost of cutting.
SHORTEST_RUN_BYTES = 1 << 10  # Of one shard. Counted: cutting a shorter run from its shard costs more than using it.

ARRAY_BYTES = 128  # Counted: NumPy's header of one array, with its shape.

# The symbols of a database's codewords that a repair holds at once. Fitted to the benchmark's `retrieval` part.
SMALLEST_STATE = 1 << 18  # Less spends its time in calls.
LARGEST_STATE = 1 << 20  # More leaves the cache. It is exceeded by `LANES` words, which fill a vector.
LANES = 64
DATABASE_PER_STATE = 40  # Between those two. With its copies, a state then takes under a tenth of the database.


def columns_of_a_state(n: int, k: int, length: int) -> int:
    """How many words of a database to repair at a time, for records of that length."""
    columns = max(length * k // DATABASE_PER_STATE // n, SMALLEST_STATE // n, 1)
    power_of_two = 1 << (columns.bit_length() - 1)
    return min(power_of_two, LANES + LARGEST_STATE // n)


def matrix(field: FieldCosts, rows: int, columns: int) -> float:
    """To multiply one word by a matrix."""
    return field.run * rows * columns if rows * columns <= LARGEST_MATRIX else math.inf


def filling(field: FieldCosts, n: int, encoding_cost: Callable[[int], float]) -> float:
    """To fill the erasures of one word of a batch by a core's own method, given its cost to encode so many words."""
    by_transforms = field.run * FILLING_PRODUCTS * n * n.bit_length()
    return max(by_transforms, FILLING_ENCODINGS * encoding_cost(TYPICAL_BATCH) / TYPICAL_BATCH)
