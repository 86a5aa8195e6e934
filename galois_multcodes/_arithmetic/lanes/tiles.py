"""
How a linear map on rows is applied to many lanes.

An array here has the shape (cubes, outer, size, inner). A *chain* lists some cubes. Fixing `outer` and `inner` picks
a *line*, whose entries run along `size` in each cube of the chain in turn. The kernel copies as many lines as fit the
cache into a *tile*, a line a column, so that entry e of all of them is one contiguous row. A product with a constant
then acts on a whole row of vectors, with no shuffling and no cache conflicts between far-apart rows. The map is a
`Matrix`, or a `Program` whose steps each act on two runs of rows. Then the tile is copied back. A program skips the
copies where the lines already lie as they would in a tile.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from ..._base import Array
from ..machine.jit import helper, inline
from ..machine.simd import VECTOR, copy_bytes, load_bytes, opaque, pointer, store

if TYPE_CHECKING:
    pass

ONE_CHAIN = np.zeros((1, 1), dtype=np.int64)
_TILE_BYTES = 32 * 1024  # Within the first-level cache.
_LARGEST_TILE_BYTES = 16 * 1024 * 1024


def on_rows(lines: Array, function: Any) -> Array:
    """Applies a map on rows to an array of shape (chains, chain length, outer, size, inner)."""
    count, length, outer, size, inner = lines.shape
    rows = function(lines.transpose(1, 3, 0, 2, 4).reshape(length * size, -1))
    return rows.reshape(length, -1, count, outer, inner).transpose(2, 0, 3, 1, 4)


def tile_width(line_bytes: int, lines: int, least: int, unit: int) -> int:
    """As many lines as fit the first-level cache, but at least as many as the kernel likes, in whole units."""
    least = max(min(least, _LARGEST_TILE_BYTES // line_bytes), 1)
    return -(-min(max(_TILE_BYTES // line_bytes // unit * unit, least), _TILE_BYTES // 8, lines) // unit) * unit


@inline
def _copy_rows(target: int, down: int, source: int, pitch: int, rows: int, size: int) -> None:
    if size % VECTOR or size > 8 * VECTOR:
        for row in range(rows):
            copy_bytes(target + row * down, source + row * pitch, size)
        return
    for row in range(rows):
        at = 0
        while at < size:
            store(target + row * down + at, load_bytes(source + row * pitch + at))
            at += opaque(VECTOR)


@helper
def copy_tile(tile: int, array: int, chain: int, shape: Any, size: int, start: int, item: int, inward: bool) -> None:
    """Copies the lines from `start` on. Lanes past the last line keep what an earlier tile left, which is elements."""
    length, outer, _, inner, width = shape
    line, stop = start, min(start + width, outer * inner)
    while line < stop:
        block, offset = line // inner, line % inner
        count, here = min(inner - offset, stop - line), tile + (line - start) * item
        rows, run = (1, size * count * item) if count == width == inner else (size, count * item)
        for j in range(length):
            there = array + ((pointer(chain, np.int64)[j] * outer + block) * size * inner + offset) * item
            if inward:
                _copy_rows(here, width * item, there, inner * item, rows, run)
            else:
                _copy_rows(there, inner * item, here, width * item, rows, run)
            here += size * width * item
        line += count
