"""
What list decoding costs.

The size limit bounds the work of a list too, and a refusal must be the same on every machine. So the work of a method
is counted in products, which take about a nanosecond each in a small field. The rest is in nanoseconds.
"""

from __future__ import annotations

from .machine import FIELD_CALL, PYTHON_STEP

PRODUCTS_PER_BYTE = 64  # The rate of exchange for the size limit. At its default a list takes a few minutes at most.

# Guruswami and Sudan's method

REDUCTION_OVERHEAD = 10**7  # Estimated, in products: the calls of one interpolation and one search for roots.
TWIN_REDUCTION_STEP = 5 * FIELD_CALL  # Counted: the calls with which the twin cancels one term of a lattice.
LARGEST_ROOT_SEARCH = 1 << 20  # Estimated: up to this order, trying every element beats splitting at random.
NEWTON_STEP = 12 * FIELD_CALL  # Counted: the calls of one step of Newton's method, for each power of Y.
LONGEST_LIFT = 30_000_000  # Estimated: beyond this time for one root, Newton's method beats going term by term.


def reduction_products(entries: int, multiplicity: int, rows: int, redundancy: int) -> int:
    """Counted: each step takes a row of a lattice with so many entries, and lowers one degree by a fraction of 1."""
    return entries * multiplicity * (rows - multiplicity // 2) * redundancy // 2


# Guruswami and Wang's method

WINDOW_OVERHEAD = 5 * 10**6  # Estimated, in products: the calls that it makes for the shortest code.
WINDOW_COPIES = 8  # Counted: the padded transforms that a product of matrices holds of each entry.
SERIES_BLOCK = 64  # Estimated: the terms of a differential equation at which an elimination beats halving.


def window_entries(window: int, length: int) -> int:
    """Counted: a square matrix of polynomials, each padded to the length of the interpolation problem."""
    return WINDOW_COPIES * (window + 1) ** 2 * length


def window_products(window: int, length: int) -> int:
    """Counted: a transform of each of those entries, at each level of halving."""
    return WINDOW_OVERHEAD + window_entries(window, length) * length.bit_length() ** 2 // 2


# The search of a binary code's tree. Its work is counted in entries, and a step counts as this many more.

STEP_ENTRIES = 8  # Estimated.
SEARCH_CALL = 1 << 26  # The entries for one call of the kernel, which then takes some 50 ms.
TWIN_SEARCH_CALL = 1 << 13  # The same for its twin.
TWIN_SEARCH = 12 * PYTHON_STEP * TWIN_SEARCH_CALL  # Counted: the time of that call.

# Trying every codeword

FREE_ENUMERATION = 1 << 20  # Up to this size, in bytes as above, it beats the calls of any other method. Estimated.
COMPARED_BITS = 256  # Estimated: the bits of a codeword whose comparison counts as one byte.
CORRELATION_LENGTH = 16  # Estimated: a binary code this many times as long as its dimension takes Hadamard's transform.
