"""The costs of what every code can do with a matrix, and the sizes at which it changes its method."""

from __future__ import annotations

from .machine import FIELD_CALL, NUMPY_CALL, NUMPY_ENTRY, FieldCosts

MOVED_BYTE = 0.15  # Estimated: one byte of a copy in long runs, with its share of fresh pages.
REARRANGING_CALLS = 20 * NUMPY_CALL  # Fitted to the benchmark's `derived` part.
MOVED_WORD = 60  # Fitted to the benchmark's `derived` part: to start on the runs of one word.
ROW_MAP_SHARE = 0.5  # Estimated: a `RowMap` keeps its sums in registers, so a product costs this share of a run's.
LARGEST_ROW_MAP = 1 << 14  # Entries. Estimated: the tables of a larger matrix leave the cache.
SHORTEST_ROW_BYTES = 256  # Estimated: a `RowMap` on shorter rows spends its time on their ends.

# A matrix is built only to speed up encoding if it takes no more bytes than this. Chosen, since nobody asked for it.
LARGEST_UNASKED_MATRIX = 1 << 26

# Matrices are built by encoding blocks of unit vectors. A block has about this many symbols, and at least so many rows
# if that is not over 16 times as large. Estimated: under a tenth of a second, and enough rows to fill the lanes.
BLOCK_SYMBOLS = 1 << 24
BLOCK_ROWS = 64

FEW_CHECKS = 32  # Estimated: up to this many rows of H cost less to apply than one encoding.
FEW_DROPPED = 32  # Estimated: the base code fills more information symbols than this faster than an elimination does.
FEW_MASKS = 8  # Estimated: with more masks than this, one call of the decoder beats an elimination for each.


def row_map(field: FieldCosts, count: int, rows: int, columns: int) -> float:
    """`count` words that lie side by side, times a matrix, by a `RowMap`. Counted."""
    return FIELD_CALL + ROW_MAP_SHARE * field.run * count * rows * columns


def rearranging(count: int, n: int, item_bytes: int) -> float:
    """To put the symbols of `count` words at other positions. That is some calls, a pass over a table, and a copy."""
    return REARRANGING_CALLS + n * NUMPY_ENTRY + count * (MOVED_WORD + MOVED_BYTE * n * item_bytes)
