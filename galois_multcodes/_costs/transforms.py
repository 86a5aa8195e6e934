"""What the transforms cost: evaluation on each kind of domain, and the products of polynomials beneath it."""

from __future__ import annotations

LANE_MAP_CALL = 40_000  # Estimated: to set up a `LaneMap`, and to load and unload its state.
AXIS_CALL = 15_000  # Estimated: one call of a `Program` or a `Matrix`.
MOVED_BYTE = 0.5  # Estimated: to move one byte of a word into its lane, and out again.


def lane_map(word_bytes: int, count: int, calls: int) -> float:
    """All but the arithmetic, for that many words and calls of a `Program` or a `Matrix`."""
    return LANE_MAP_CALL + calls * AXIS_CALL + count * word_bytes * MOVED_BYTE
