"""
The one hot loop: a linear map on rows, applied to many lanes.

An array here has the shape (cubes, outer, size, inner). A *chain* lists some cubes. Fixing `outer` and `inner` picks
a *line*, whose entries run along `size` in each cube of the chain in turn. The kernel copies as many lines as fit the
cache into a *tile*, a line a column, so that entry e of all of them is one contiguous row. A product with a constant
then acts on a whole row of vectors, with no shuffling and no cache conflicts between far-apart rows. The map is a
matrix, or in characteristic 2 a *program* whose steps each act on two runs of rows. Then the tile is copied back.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from .._base import Array
from .._threads import GRAIN, split
from .binary import combine_bytes, step_bytes
from .jit import helper, inline, kernel
from .odd import change_base, combine_digits, digit_constants, digits_in_lane
from .scalar import Tables
from .simd import VECTOR, address_of, copy_bytes, load_words, pointer, store_words
from .wide import combine_words, step_words

# The kinds of lane, for Tables.lanes. They are the kernels of binary.py, odd.py and wide.py.
BYTE_LANES, DIGIT_LANES, WIDE_LANES = range(3)

# The kinds of recipe. A program has one row (step, a, b, number of rows, factor) for each step.
FULL, LOWER, UPPER, PROGRAM = range(4)

_TILE_BYTES = 32 * 1024  # Within the first-level cache.
_LARGEST_TILE_BYTES = 8 * 1024 * 1024


def sweep(F: Tables, kind: int, recipe: Array, source: Array, target: Array, chains: Array) -> None:
    """
    Maps each line of each chain of the source to the same line of the target, which may be the source.

    The arrays are contiguous, and the recipe is of uint32. Of a triangular matrix, the leading block is used.
    """
    _, outer, size, inner = source.shape
    rows = chains.shape[1] * size
    width = _tile_width(F, kind, rows, outer * inner, inner * F.itemsize)
    shape = (outer, size, target.shape[2], inner, width)
    addresses = (address_of(source),) * 2 if source is target else (address_of(source), address_of(target))
    work = width * (rows if kind == PROGRAM else max(rows, rows * chains.shape[1] * target.shape[2] // 64))
    split(
        lambda first, last: _sweep(F, kind, recipe, chains, addresses, shape, first, last),
        len(chains) * -(-outer * inner // width),
        4 * GRAIN // work,
    )


def _tile_width(F: Tables, kind: int, rows: int, lines: int, stride: int) -> int:
    """As many lines as fit the first-level cache, but at least as many as the kernel takes at once."""
    lane, unit = _lane_bytes(F), VECTOR
    if F.lanes == WIDE_LANES:
        least = max(min(16 if kind == PROGRAM else 64, _LARGEST_TILE_BYTES // (lane * rows)), 1)
    elif F.lanes == DIGIT_LANES:
        least = unit = 4 * VECTOR // lane
        lines += unit - 1
    else:  # Rows a page or more apart are fetched faster several cache lines at a time.
        least = 4 * VECTOR if kind != PROGRAM or stride >= 4096 else VECTOR
        lines += unit - 1
    width = min(max(_TILE_BYTES // (lane * rows), least), _TILE_BYTES // 8, lines)
    return width - width % (unit if width >= unit else 16 if width >= 16 else 1)


@inline
def _lane_bytes(F: Tables) -> int:
    """The room that an element takes in a tile."""
    if F.lanes == DIGIT_LANES:
        return 4 * F.t // digits_in_lane(F.p, F.t)
    return 1 if F.lanes == BYTE_LANES else 4


@inline
def _convert(target: int, target_type: Any, source: int, source_type: Any, steps: tuple[int, int], count: int) -> None:
    whole = count - (count & 15)
    for i in range(0, whole, 16):
        store_words(target + i * steps[0], load_words(source + i * steps[1], source_type), target_type)
    for i in range(whole, count):
        pointer(target, target_type)[i] = pointer(source, source_type)[i]


@helper
def _copy_rows(
    tile: int, pitch: int, lane: int, array: int, stride: int, item: int, rows: int, count: int, inward: bool
) -> None:
    """Copies `count` entries of each row between the tile and the array, whose entries may be narrower."""
    for _ in range(rows):
        if item == lane:
            copy_bytes(tile if inward else array, array if inward else tile, count * item)
        elif inward and lane == 2:
            _convert(tile, np.uint16, array, np.uint8, (2, 1), count)
        elif lane == 2:
            _convert(array, np.uint8, tile, np.uint16, (1, 2), count)
        elif inward and item == 1:
            _convert(tile, np.uint32, array, np.uint8, (4, 1), count)
        elif inward:
            _convert(tile, np.uint32, array, np.uint16, (4, 2), count)
        elif item == 1:
            _convert(array, np.uint8, tile, np.uint32, (1, 4), count)
        else:
            _convert(array, np.uint16, tile, np.uint32, (2, 4), count)
        tile, array = tile + pitch, array + stride


@helper
def _run(F: Tables, program: int, length: int, tile: int, pitch: int) -> None:
    if F.lanes == BYTE_LANES:
        for i in range(length):
            step = pointer(program + 20 * i, np.uint32)
            a, b = tile + step[1] * pitch, tile + step[2] * pitch
            step_bytes(F.multipliers, np.int64(step[0]), a, b, step[3] * pitch, np.int64(step[4]))
        return
    for i in range(length):
        step = pointer(program + 20 * i, np.uint32)
        a, b = tile + step[1] * pitch, tile + step[2] * pitch
        step_words(F, np.int64(step[0]), a, b, step[3] * pitch, np.int64(step[4]))


@helper
def _multiply(
    F: Tables, kind: int, matrix: int, stride: int, target: int, rows: int, tile: int, columns: int, pitch: int
) -> None:
    constants, spread = digit_constants(F), F.lanes == DIGIT_LANES and F.t > 1
    if spread:
        change_base(tile, columns * pitch, F.t, F.p, 1 << constants[0])
    for i in range(rows):
        row, factors = target + i * pitch, matrix + 4 * i * stride
        first, last = i if kind == UPPER else 0, i + 1 if kind == LOWER else columns
        if F.lanes == BYTE_LANES:
            combine_bytes(F.multipliers, row, factors + 4 * first, last - first, tile + first * pitch, pitch)
        elif F.lanes == DIGIT_LANES:
            combine_digits(F, constants, row, factors, first, last, tile, pitch)
        else:
            combine_words(F, row, factors, first, last, tile, pitch)
    if spread:
        change_base(target, rows * pitch, F.t, 1 << constants[0], F.p)


@kernel
def _sweep(
    F: Tables,
    kind: int,
    recipe: Array,
    chains: Array,
    addresses: tuple[int, ...],
    shape: tuple[int, int, int, int, int],
    first: int,
    last: int,
) -> None:
    outer, size_in, size_out, inner, width = shape
    length, item, lane = chains.shape[1], F.itemsize, _lane_bytes(F)
    rows_in, rows_out, pitch = length * size_in, length * size_out, width * lane
    steps = np.int64(recipe.ctypes.data)
    # Lanes past the last line hold zeros or what an earlier tile left, so those that index a table are elements.
    buffer = np.zeros((rows_in + (0 if kind == PROGRAM else rows_out)) * pitch + VECTOR, np.uint8)
    tile = (np.int64(buffer.ctypes.data) + VECTOR - 1) & -VECTOR
    result = tile if kind == PROGRAM else tile + rows_in * pitch
    tiles = (outer * inner + width - 1) // width
    # Where the lines of one cube lie in the array just as they would in a tile, a program needs no copy.
    in_place = kind == PROGRAM and length == 1 and item == lane and width % inner == 0 and inner % VECTOR == 0

    for task in range(first, last):
        chain, start = task // tiles, task % tiles * width
        stop = min(start + width, outer * inner)
        if in_place:
            for block in range(chains[chain, 0] * outer + start // inner, chains[chain, 0] * outer + stop // inner):
                _run(F, steps, len(recipe), addresses[1] + block * size_in * inner * item, inner * item)
            continue

        for side in range(2):
            size, rows = (size_out, result) if side else (size_in, tile)
            line = start
            while line < stop:
                block, offset = line // inner, line % inner
                count = min(inner - offset, stop - line)
                for j in range(length):
                    array = addresses[side] + ((chains[chain, j] * outer + block) * size * inner + offset) * item
                    corner = rows + j * size * pitch + (line - start) * lane
                    _copy_rows(corner, pitch, lane, array, inner * item, item, size, count, side == 0)
                line += count
            if side:
                break

            if kind == PROGRAM:
                _run(F, steps, len(recipe), tile, pitch)
            else:
                _multiply(F, kind, steps, recipe.shape[1], result, rows_out, tile, rows_in, pitch)
    buffer[0] = 0  # numba frees an array after its last use by name.
