"""
How a map runs along one axis of an array.

The array has the shape (sheets, outer, size, inner). A *sheet* holds one derivative at every point, `size` is the
length of the axis, and `outer` and `inner` stand for the other axes and the words. A *chain* lists the sheets whose
derivatives differ only along this axis. Fixing `outer` and `inner` picks a *line*, which runs along `size` in each
sheet of the chain in turn. The map is applied to every line of every chain.

A kernel copies as many lines as fit the cache into a *tile*, a line to a lane. It maps the tile, and copies it back.
The rows of a tile are contiguous and close together, so they cannot collide in the cache as far-apart rows do.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from ..._base import Array
from ..machine.jit import helper, inline
from ..machine.pointers import Bytes, Elements, Int64s, Raw, copy, entry_bytes, pointer
from ..machine.simd import VECTOR, load_bytes, opaque, store

ONE_CHAIN = np.zeros((1, 1), dtype=np.int64)
REMEMBERED_SHAPES = 64  # Of arrays, for which one map keeps its tiling.
_TILE_BYTES = 32 * 1024  # Within the first-level cache.
_LARGEST_TILE_BYTES = 16 * 1024 * 1024


class Tiling(NamedTuple):
    """The shape of one chain of an array, and the width of its tiles."""

    sheets: int
    outer: int
    size: int
    inner: int
    width: int  # The lines in a tile.


class Tiled(NamedTuple):
    """An array as a kernel takes it. Its tiles are numbered through all the chains, so that threads can share them."""

    array: Elements
    chains: Int64s  # Of shape (chains, sheets).
    tiling: Tiling


class Limits(NamedTuple):
    """
    What a map may skip. The lines come in equal groups, and in group i only the first `counts[i]` inputs matter.

    If `are_outputs_too`, the map is a lower triangle, of whose outputs only so many are wanted. Otherwise the other
    inputs are zero. Either way, a line whose count is 0 may stay as it is.
    """

    counts: Int64s | None
    lines_in_group: int
    are_outputs_too: bool


NO_LIMITS = Limits(None, 0, False)


class Factors(NamedTuple):
    """A `Matrix` as a kernel takes it."""

    entries: Raw
    pitch: int  # From one row of entries to the next.
    spans: Int64s  # For each row, its first column that is not zero, and the one after its last.


class MatrixRoom(NamedTuple):
    """The memory in which one thread applies a `Matrix`."""

    source: Elements  # A tile.
    target: Elements  # Another.
    scratch: Bytes


@inline
def tiles_per_chain(tiling: Tiling) -> int:
    return (tiling.outer * tiling.inner + tiling.width - 1) // tiling.width


@inline
def locate(tiled: Tiled, number: int) -> Any:
    """The chain of the tile with this number, and its first line."""
    tiles = tiles_per_chain(tiled.tiling)
    return tiled.chains + tiled.tiling.sheets * (number // tiles), number % tiles * tiled.tiling.width


@inline
def inputs_that_matter(limits: Limits, tiled: Tiled, number: int, most: int) -> int:
    """The largest count among the lines of one tile, but no more than `most`."""
    if not limits.counts:  # In a kernel, None is a null pointer.
        return most
    tiling = tiled.tiling
    _, start = locate(tiled, number)
    stop = min(start + tiling.width, tiling.outer * tiling.inner)
    largest = 0
    for group in range(start // limits.lines_in_group, (stop - 1) // limits.lines_in_group + 1):
        largest = max(largest, limits.counts[group])
        if largest >= most:
            return most
    return largest


def on_rows(lines: Array, function: Callable[[Array], Array]) -> Array:
    """Applies a map on rows to an array of shape (chains, sheets, outer, size, inner). The twins use it for tiles."""
    count, sheets, outer, size, inner = lines.shape
    rows = function(lines.transpose(1, 3, 0, 2, 4).reshape(sheets * size, -1))
    return rows.reshape(sheets, -1, count, outer, inner).transpose(2, 0, 3, 1, 4)


def tile_width(line_bytes: int, lines: int, least: int, unit: int) -> int:
    """As many lines as fit the first-level cache, but at least as many as the kernel likes, in whole units."""
    least = max(min(least, _LARGEST_TILE_BYTES // line_bytes), 1)
    fitting = _TILE_BYTES // line_bytes // unit * unit
    width = min(max(fitting, least), _TILE_BYTES // 8, lines)
    return -(-width // unit) * unit


@helper
def _copy_runs(target: Any, target_pitch: int, source: Any, source_pitch: int, rows: int, size: int) -> None:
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
def copy_tile(tile: Any, tiled: Tiled, number: int, is_inward: bool) -> None:
    """Fills a tile from the array, or writes it back. Lanes past the last line keep the elements that they had."""
    sheets, outer, size, inner, width = tiled.tiling
    chain, start = locate(tiled, number)
    item = entry_bytes(tile)
    stop = min(start + width, outer * inner)
    line = start
    while line < stop:
        block, offset = line // inner, line % inner
        count = min(inner - offset, stop - line)
        is_one_run = count == width == inner  # The rows then follow one another on both sides.
        rows, run = (1, size * count) if is_one_run else (size, count)
        for sheet in range(sheets):
            here = pointer(tile + sheet * size * width + line - start, np.uint8)
            there = pointer(tiled.array + (chain[sheet] * outer + block) * size * inner + offset, np.uint8)
            if is_inward:
                _copy_runs(here, width * item, there, inner * item, rows, run * item)
            else:
                _copy_runs(there, inner * item, here, width * item, rows, run * item)
        line += count
