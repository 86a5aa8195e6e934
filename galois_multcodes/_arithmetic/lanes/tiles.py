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

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from ..._base import Array
from ..machine.jit import helper, inline
from ..machine.pointers import copy, entry_bytes, pointer
from ..machine.simd import VECTOR, load_bytes, opaque, store

ONE_CHAIN = np.zeros((1, 1), dtype=np.int64)
REMEMBERED_SHAPES = 64  # Of arrays, for which one map keeps its tiling.
_TILE_BYTES = 32 * 1024  # Within the first-level cache.
_LARGEST_TILE_BYTES = 16 * 1024 * 1024


class Tiling(NamedTuple):
    """The shape of an array, and how a kernel goes through it. A *task* is one tile of one chain."""

    cubes: int  # In a chain.
    outer: int
    size: int
    inner: int
    width: int  # The lines in a tile.


@inline
def tiles_per_chain(tiling: Tiling) -> int:
    return (tiling.outer * tiling.inner + tiling.width - 1) // tiling.width


@inline
def locate(tiling: Tiling, chains: Any, task: int) -> Any:
    """A task's chain, and its first line."""
    tiles = tiles_per_chain(tiling)
    return chains + tiling.cubes * (task // tiles), task % tiles * tiling.width


def on_rows(lines: Array, function: Callable[[Array], Array]) -> Array:
    """Applies a map on rows to an array of shape (chains, cubes, outer, size, inner). The twins use it for tiles."""
    count, cubes, outer, size, inner = lines.shape
    rows = function(lines.transpose(1, 3, 0, 2, 4).reshape(cubes * size, -1))
    return rows.reshape(cubes, -1, count, outer, inner).transpose(2, 0, 3, 1, 4)


def tile_width(line_bytes: int, lines: int, least: int, unit: int) -> int:
    """As many lines as fit the first-level cache, but at least as many as the kernel likes, in whole units."""
    least = max(min(least, _LARGEST_TILE_BYTES // line_bytes), 1)
    fitting = _TILE_BYTES // line_bytes // unit * unit
    width = min(max(fitting, least), _TILE_BYTES // 8, lines)
    return -(-width // unit) * unit


@helper
def _copy_rows(target: Any, target_pitch: int, source: Any, source_pitch: int, rows: int, size: int) -> None:
    """In bytes. A few whole vectors are copied faster in line than by a call."""
    is_short = size % VECTOR == 0 and size <= 8 * VECTOR
    for _ in range(rows):
        if is_short:
            for at in range(0, size, opaque(VECTOR)):
                store(target + at, load_bytes(source + at))
        else:
            copy(target, source, size)
        target += target_pitch
        source += source_pitch


@helper
def copy_tile(tile: Any, array: Any, chain: Any, tiling: Tiling, start: int, is_inward: bool) -> None:
    """Copies the lines from `start` on. Lanes past the last line keep what an earlier tile left, which is elements."""
    cubes, outer, size, inner, width = tiling
    item = entry_bytes(tile)
    stop = min(start + width, outer * inner)
    line = start
    while line < stop:
        block, offset = line // inner, line % inner
        count = min(inner - offset, stop - line)
        rows, run = (1, size * count) if count == width == inner else (size, count)
        for cube in range(cubes):
            here = pointer(tile + cube * size * width + line - start, np.uint8)
            there = pointer(array + (chain[cube] * outer + block) * size * inner + offset, np.uint8)
            if is_inward:
                _copy_rows(here, width * item, there, inner * item, rows, run * item)
            else:
                _copy_rows(there, inner * item, here, width * item, rows, run * item)
        line += count
