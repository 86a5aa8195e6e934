"""The costs of rebuilding shards, and the memory that it may use."""

from __future__ import annotations

import math

from .machine import FieldCosts

# The products that a transform spends on each symbol, for each doubling of the length.
FILLING_PRODUCTS = 5  # Counted: two FFTs of the whole length and a formal derivative, and copying in and out.

# A larger matrix is never used in place of a transform. Estimated: its tables of products then leave the cache.
LARGEST_MATRIX = 1 << 16

SCRATCH_BYTES = 1 << 20  # For each thread. Estimated: it should stay in the cache.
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


def filling(field: FieldCosts, n: int) -> float:
    """To fill the erasures of one word of a batch by transforms."""
    return field.run * FILLING_PRODUCTS * n * n.bit_length()
