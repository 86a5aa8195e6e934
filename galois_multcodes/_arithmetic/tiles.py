"""
The one hot loop: a linear map on rows, applied to many lanes.

An array here has the shape (cubes, outer, size, inner). A *chain* lists some cubes. Fixing `outer` and `inner` picks
a *line*, whose entries run along `size` in each cube of the chain in turn. The kernel copies as many lines as fit the
cache into a *tile*, a line a column, so that entry e of all of them is one contiguous row. A product with a constant
then acts on a whole row of vectors, with no shuffling and no cache conflicts between far-apart rows. The map is a
`Matrix`, or a `Program` whose steps each act on two runs of rows. Then the tile is copied back.
"""

from __future__ import annotations

import itertools
from typing import TYPE_CHECKING, Any

import numpy as np

from .._base import Array, digits, lazy, pad
from .._threads import GRAIN, split
from . import plain
from .binary import multiplier, scale
from .digits import ROW, multiply_digits
from .jit import Kernel, by_kind, helper, inline
from .planes import GROUP, run_in_planes
from .runs import BUTTERFLY, SCALE, UNBUTTERFLY, part_rows, shear, step, two_levels
from .scalar import BINARY, Tables, elements, item_bytes
from .simd import (
    VECTOR,
    aligned_zeros,
    clear_bytes,
    copy_bytes,
    load_bytes,
    opaque,
    pointer,
    splat_bytes,
    stack_buffer,
    store,
)

if TYPE_CHECKING:
    from .field import Arithmetic

ONE_CHAIN = np.zeros((1, 1), dtype=np.int64)
STEP, A, B, ROWS, FACTOR = range(5)  # The columns of a program.
_TRIPLE = 4  # Added to the first of three steps that `two_levels` can take at once.

_TILE_BYTES = 32 * 1024  # Within the first-level cache.
_GAP_BYTES = 512  # For the places of the cubes of a chain that is mapped in place.
_IN_PLACE_BYTES = 1024 * 1024  # Within the second-level cache, which keeps up with the stores.
_LARGEST_TILE_BYTES = 16 * 1024 * 1024
_PRODUCTS_PER_CALL = 1 << 24  # Of the slowest kind, so that Ctrl-C is heard within a second.


class Program:
    """A list of steps, with a row (step, a, b, number of rows, factor) for each. See `runs`."""

    def __init__(self, field: Arithmetic, steps: Array, *, is_marked: bool = False) -> None:
        steps = np.array(steps, dtype=np.uint32, order="C")
        self.field, self.steps = field, steps if is_marked or field.p > 2 else _mark_triples(steps)
        self._products = int(self.steps[:, ROWS].sum(dtype=np.int64))
        self._plans: dict[tuple[int, ...], tuple[Any, ...]] = {}

    def __call__(self, state: Array, chains: Array = ONE_CHAIN) -> None:
        """Maps in place each line of each chain of a contiguous array."""
        field, key = self.field, (*state.shape[1:], chains.shape[1])
        plan = self._plans.get(key)
        if plan is None:
            plan = self._plan(*key)
            self._plans = {**(self._plans if len(self._plans) < 64 else {}), key: plan}
        seconds, shape, shift, spread, tiles, pieces = plan
        if not _run.pays(field, seconds * len(chains)):
            state[chains] = _on_rows(state[chains], self._run_plainly)
            return

        def task(first: int, last: int) -> None:
            tile = 0 if shift else aligned_zeros(shape[0] * shape[2] * shape[4], state.dtype)
            planes = aligned_zeros(shape[0] * shape[2] * shape[4] * field.t, np.uint16) if spread else 0
            for steps in pieces:
                _run(
                    field,
                    steps,
                    len(steps),
                    chains,
                    state,
                    shape,
                    tile,
                    planes,
                    shift,
                    first,
                    last,
                    steps is pieces[0],
                    steps is pieces[-1],
                )

        if self._products:
            split(task, len(chains) * tiles, 16 * GRAIN // (shape[4] * self._products))

    def _plan(self, outer: int, size: int, inner: int, length: int) -> tuple[Any, ...]:
        """Lines that lie in the array as they would in a tile need no copy. Row r is then in the cube `r >> shift`."""
        field, steps, lines, item = self.field, self.steps, outer * inner, self.field.dtype.itemsize
        shift = 63 if length == 1 else size.bit_length() - 1
        if length > 1 and (
            field.p > 2 or 8 * length > _GAP_BYTES or np.any(steps[:, A : B + 1] % size + steps[:, ROWS, None] > size)
        ):
            shift = 0
        if inner * item % VECTOR and outer * length > 1:
            shift = 0
        if length * size * inner * item > _IN_PLACE_BYTES and inner * item > 4 * VECTOR and len(steps) > 1:
            shift = 0
        unit = VECTOR // item if lines * item > VECTOR // 4 else 1
        width = _tile_width(length * size * item, lines, (4 if item > 1 or inner >= 1024 else 2) * VECTOR // item, unit)
        spread = field.p > 2 and field.t > 1 and item <= 2 and lines >= GROUP // 2 and length * size <= 2**16
        if spread:
            shift, width = 0, _tile_width(length * size * 2 * field.t, lines, 4 * GROUP, 2 * GROUP)
        width = inner * max(width // inner, 1) if shift else width
        seconds = 2e-6 * len(steps) + plain.seconds(field, self._products * lines)
        pieces = [steps[start:stop] for start, stop in self._pieces(_PRODUCTS_PER_CALL * field.speed // width)]
        return seconds, (length, outer, size, inner, width), shift, spread, -(-lines // width), pieces

    def _pieces(self, products: int) -> list[tuple[int, int]]:
        """Runs of steps of about that many products a lane."""
        if self._products <= products:
            return [(0, len(self.steps))]
        totals = np.cumsum(self.steps[:, ROWS], dtype=np.int64) // max(products, 1)
        cuts = [0, *(np.flatnonzero(np.diff(totals)) + 1).tolist(), len(totals)]
        return list(itertools.pairwise(cuts))

    def _run_plainly(self, rows: Array) -> Array:
        field = self.field
        for kind, a, b, count, factor in self.steps.tolist():
            kind, x, y = kind % _TRIPLE, rows[a : a + count], rows[b : b + count]
            if kind == UNBUTTERFLY:
                y ^= x
            # GF(2) treats all the bits of a byte alike, which lets a byte hold eight elements.
            product = y * y.dtype.type(factor) if factor < 2 else plain.multiply(field, y, np.asarray(factor))
            x[...] = product if kind == SCALE else plain.add(field, x, product)
            if kind == BUTTERFLY:
                y ^= x
        return rows


def _mark_triples(steps: Array) -> Array:
    """Finds a butterfly on two runs next to those within each run, and puts the one within its first run first."""
    for kind, (top, low, high) in ((BUTTERFLY, range(3)), (UNBUTTERFLY, (2, 0, 1))):
        first = np.flatnonzero((steps[:-2, STEP] == kind) & (steps[1:-1, STEP] == kind) & (steps[2:, STEP] == kind))
        first = first[steps[first + top, ROWS] == 2 * steps[first + low, ROWS]]
        outer, one, two = (steps[first + i].astype(np.int64) for i in (top, low, high))
        is_swapped = (np.minimum(one[:, A], one[:, B]) != outer[:, A])[:, None]
        one, two = np.where(is_swapped, two, one), np.where(is_swapped, one, two)
        fits = (two[:, ROWS] == one[:, ROWS]) & (abs(one[:, B] - one[:, A]) == one[:, ROWS])
        fits &= np.minimum(one[:, A], one[:, B]) == outer[:, A]
        fits &= (two[:, A : B + 1] - one[:, A : B + 1] == (outer[:, B] - outer[:, A])[:, None]).all(axis=1)
        steps[first[fits] + low], steps[first[fits] + high] = one[fits], two[fits]
        steps[first[fits], STEP] += _TRIPLE
    return steps


class Matrix:
    """A matrix, of which a short chain uses the leading block. The zeros at both ends of each row are skipped."""

    def __init__(self, field: Arithmetic, matrix: Array) -> None:
        self._field, self._matrix = field, np.ascontiguousarray(matrix, dtype=field.dtype)

    @lazy
    def _spans(self) -> Array:
        used = self._matrix != 0
        ends = (used.shape[1] - used[:, ::-1].argmax(axis=1)) * used.any(axis=1)
        return np.stack([used.argmax(axis=1), ends], axis=1).astype(np.int64)

    @lazy
    def _factors(self) -> Array:
        field, matrix = self._field, self._matrix
        if not field.has_small_digits:
            return matrix
        if field.t > 1:
            images = field.multiply(matrix[:, :, None], field.p ** np.arange(field.t))
            matrix = digits(images, field.p, field.t).transpose(0, 3, 1, 2).reshape(len(matrix) * field.t, -1)
        pairs = pad(matrix.astype(np.uint8 if field.is_tiny else np.uint16), matrix.shape[1] + matrix.shape[1] % 2)
        return (pairs.view(np.uint16).repeat(2, axis=1) if field.is_tiny else pairs).view(np.uint32)

    def __call__(self, source: Array, chains: Array = ONE_CHAIN, target: Array | None = None) -> None:
        """Maps each line of each chain to the same line of the target, which by default is the source."""
        field, target = self._field, source if target is None else target
        (_, outer, size, inner), length, item = source.shape, chains.shape[1], source.itemsize
        lines, columns, rows = outer * inner, length * size, length * target.shape[2]
        kernel = _multiply_digits if field.has_small_digits else _multiply
        if not kernel.pays(field, 2e-6 * columns + plain.seconds(field, rows * columns * lines * len(chains))):
            target[chains] = _on_rows(source[chains], lambda x: plain.matmul(field, self._matrix[:rows, :columns], x))
            return
        unit = (
            ROW // (2 if field.is_tiny else 4)
            if field.has_small_digits
            else VECTOR // item
            if field.p == 2 or lines >= VECTOR
            else 1
        )
        width = _tile_width((rows + columns) * item, lines, 4 * VECTOR // item, unit)
        room = ROW // 2 * (columns * field.t + 1) if field.has_small_digits else 0
        recipe, spans, shape = self._factors, self._spans, (length, outer, size, inner, width)

        def task(first: int, last: int) -> None:
            tile = aligned_zeros((rows + columns) * width * item + room, np.uint8)
            kernel(
                field, recipe, recipe.shape[1], spans, chains, source, target, target.shape[2], shape, tile, first, last
            )

        split(task, len(chains) * -(-lines // width), 4 * GRAIN * field.speed // (width * rows * max(columns, 64)))


def _on_rows(lines: Array, function: Any) -> Array:
    """Applies a map on rows to an array of shape (chains, chain length, outer, size, inner)."""
    count, length, outer, size, inner = lines.shape
    rows = function(lines.transpose(1, 3, 0, 2, 4).reshape(length * size, -1))
    return rows.reshape(length, -1, count, outer, inner).transpose(2, 0, 3, 1, 4)


def _tile_width(line_bytes: int, lines: int, least: int, unit: int) -> int:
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
def _copy_tile(tile: int, array: int, chain: int, shape: Any, size: int, start: int, item: int, inward: bool) -> None:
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


@inline
def _row(rows: int, cubes: int, shift: int, pitch: int, row: int) -> int:
    return rows + pointer(cubes, np.int64)[row >> shift] + row * pitch


@Kernel
def _run(
    F: Tables,
    steps: int,
    count: int,
    chains: int,
    state: int,
    shape: Any,
    tile: int,
    planes: int,
    shift: int,
    first: int,
    last: int,
    load: int,
    save: int,
) -> None:
    length, outer, size, inner, width = shape
    item, tiles, gaps = item_bytes(F), (outer * inner + width - 1) // width, stack_buffer(_GAP_BYTES)
    shift, lanes = (shift, inner) if shift else (63, width)
    pitch = lanes * item
    for task in range(first, last):
        chain, start = chains + 8 * length * (task // tiles), task % tiles * width
        rows, blocks = tile, 1
        pointer(gaps, np.int64)[0] = 0
        if not tile:
            rows, blocks = state + start * size * item, min(width, outer * inner - start) // inner
            for j in range(length):
                pointer(gaps, np.int64)[j] = (pointer(chain, np.int64)[j] * outer - j) * size * pitch
        elif load:
            _copy_tile(tile, state, chain, shape, size, start, item, start >= 0)
        is_parted = item == 2 and pitch % VECTOR == 0
        if planes:
            run_in_planes(F, steps, count, tile, length * size, width, planes)
        for _ in range(0 if planes else blocks):
            for j in range(length if is_parted and load else 0):
                part_rows(F, _row(rows, gaps, shift, pitch, j * size), size * pitch, True)
            i = 0
            while i < count:
                row = pointer(steps + 20 * i, np.uint32)
                kind = np.int64(row[STEP])
                if kind >= _TRIPLE and pitch % VECTOR == 0 and i + 3 <= count:
                    is_inverse = kind == _TRIPLE + UNBUTTERFLY
                    top, low = (10, 0) if is_inverse else (0, 5)
                    base = rows + pointer(gaps, np.int64)[np.int64(row[A]) >> shift]
                    runs = (
                        base + row[low + A] * pitch,
                        base + row[low + B] * pitch,
                        base + row[low + 5 + A] * pitch,
                        base + row[low + 5 + B] * pitch,
                    )
                    factors = (
                        np.int64(row[top + FACTOR]),
                        np.int64(row[low + FACTOR]),
                        np.int64(row[low + 5 + FACTOR]),
                    )
                    two_levels(F, is_inverse, runs, row[low + ROWS] * pitch, factors)
                    i += 3
                else:
                    a, b = (
                        _row(rows, gaps, shift, pitch, np.int64(row[A])),
                        _row(rows, gaps, shift, pitch, np.int64(row[B])),
                    )
                    step(F, kind & _TRIPLE - 1, a, b, row[ROWS] * lanes, np.int64(row[FACTOR]), is_parted)
                    i += 1
            for j in range(length if is_parted and save else 0):
                part_rows(F, _row(rows, gaps, shift, pitch, j * size), size * pitch, False)
            rows += size * pitch
        if tile and save:
            _copy_tile(tile, state, chain, shape, size, start, item, start < 0)


def _combine_bytes(F: Tables, target: int, factors: int, first: int, last: int, rows: int, pitch: int) -> None:
    factor, wide = elements(F, factors), pitch - pitch % (4 * VECTOR)
    for at in range(0, wide, 4 * VECTOR):
        a = b = c = d = splat_bytes(0)
        for j in range(first, last):
            by, row = multiplier(F, np.int64(factor[j]), at), rows + j * pitch + at
            a ^= scale(F, load_bytes(row), by)
            b ^= scale(F, load_bytes(row + VECTOR), by)
            c ^= scale(F, load_bytes(row + 2 * VECTOR), by)
            d ^= scale(F, load_bytes(row + 3 * VECTOR), by)
        store(target + at, a)
        store(target + at + VECTOR, b)
        store(target + at + 2 * VECTOR, c)
        store(target + at + 3 * VECTOR, d)
    for at in range(wide, pitch, VECTOR):
        a = splat_bytes(0)
        for j in range(first, last):
            a ^= scale(F, load_bytes(rows + j * pitch + at), multiplier(F, np.int64(factor[j]), at))
        store(target + at, a)


def _combine_runs(F: Tables, target: int, factors: int, first: int, last: int, rows: int, pitch: int) -> None:
    clear_bytes(target, pitch)
    for j in range(first, last):
        shear(F, target, rows + j * pitch, pitch // item_bytes(F), np.int64(elements(F, factors)[j]))


@by_kind
def _combine(kind: Any) -> Any:
    """Sets the target row to the sum of the rows from `first` to `last`, each times its factor."""
    return _combine_bytes if (kind.family, kind.element) == (BINARY, np.uint8) else _combine_runs


@inline
def _place(F: Tables, chains: int, shape: Any, tile: int, task: int) -> tuple[int, int, int, int]:
    """A task's chain and first line, the bytes of a row, and where the rows of the result go."""
    length, outer, size, inner, width = shape
    tiles, pitch = (outer * inner + width - 1) // width, width * item_bytes(F)
    return chains + 8 * length * (task // tiles), task % tiles * width, pitch, tile + length * size * pitch


@Kernel
def _multiply(
    F: Tables,
    matrix: int,
    stride: int,
    spans: int,
    chains: int,
    source: int,
    target: int,
    size: int,
    shape: Any,
    tile: int,
    first: int,
    last: int,
) -> None:
    span, item = pointer(spans, np.int64), item_bytes(F)
    for task in range(first, last):
        chain, start, pitch, result = _place(F, chains, shape, tile, task)
        _copy_tile(tile, source, chain, shape, shape[2], start, item, start >= 0)
        for i in range(shape[0] * size):
            stop = min(span[2 * i + 1], shape[0] * shape[2])
            _combine(F, result + i * pitch, matrix + i * stride * item, span[2 * i], stop, tile, pitch)
        _copy_tile(result, target, chain, shape, size, start, item, start < 0)


@Kernel
def _multiply_digits(
    F: Tables,
    matrix: int,
    stride: int,
    spans: int,
    chains: int,
    source: int,
    target: int,
    size: int,
    shape: Any,
    tile: int,
    first: int,
    last: int,
) -> None:
    rows, item = shape[0] * size, item_bytes(F)
    for task in range(first, last):
        chain, start, pitch, result = _place(F, chains, shape, tile, task)
        _copy_tile(tile, source, chain, shape, shape[2], start, item, start >= 0)
        multiply_digits(F, matrix, stride, spans, result, rows, tile, shape[0] * shape[2], pitch, result + rows * pitch)
        _copy_tile(result, target, chain, shape, size, start, item, start < 0)
