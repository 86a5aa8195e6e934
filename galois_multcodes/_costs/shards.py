"""The costs of rebuilding shards, and the memory that it may use."""

from __future__ import annotations

import math

from .machine import FieldCosts

# The products that a transform spends on each symbol, for each doubling of the length.
ENCODING_PRODUCTS = 1.5  # Counted: two FFTs of half the length, whose butterflies also store what they compute.
FILLING_PRODUCTS = 5  # Counted: two FFTs of the whole length and a formal derivative, and copying in and out.

# A larger matrix is never used in place of a transform. Estimated: its tables of products then leave the cache.
LARGEST_MATRIX = 1 << 16

SCRATCH_BYTES = 1 << 20  # For each thread. Estimated: it should stay in the cache.
SHORTEST_RUN_BYTES = 1 << 10  # Of one shard. Counted: cutting a shorter run from its shard costs more than using it.


def matrix(field: FieldCosts, rows: int, columns: int) -> float:
    """To multiply one word by a matrix."""
    return field.run * rows * columns if rows * columns <= LARGEST_MATRIX else math.inf


def encoding(field: FieldCosts, n: int) -> float:
    """To encode one word of a batch by transforms."""
    return field.run * ENCODING_PRODUCTS * n * n.bit_length()


def filling(field: FieldCosts, n: int) -> float:
    """To fill the erasures of one word of a batch by transforms."""
    return field.run * FILLING_PRODUCTS * n * n.bit_length()
