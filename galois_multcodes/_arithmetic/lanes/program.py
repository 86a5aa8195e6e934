"""A linear map on rows as a list of steps, run on many lanes. See `tiles`."""

from __future__ import annotations

import itertools
from typing import TYPE_CHECKING, Any

import numpy as np

from ..._base import Array
from ..._threads import GRAIN, split
from .. import plain
from ..machine.jit import Kernel, inline
from ..machine.simd import VECTOR, aligned_zeros, pointer, stack_buffer
from ..planes import GROUP, run_in_planes
from ..runs import BUTTERFLY, SCALE, UNBUTTERFLY, part_rows, step, two_levels
from ..scalar import Tables, item_bytes
from .tiles import ONE_CHAIN, copy_tile, on_rows, tile_width

if TYPE_CHECKING:
    from ..field import Arithmetic

STEP, A, B, ROWS, FACTOR = range(5)  # The columns of a program.
_TRIPLE = 4  # Added to the first of three steps that `two_levels` can take at once.

_GAP_BYTES = 512  # For the places of the cubes of a chain that is mapped in place.
_IN_PLACE_BYTES = 1024 * 1024  # Within the second-level cache, which keeps up with the stores.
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
            state[chains] = on_rows(state[chains], self._run_plainly)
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
        width = tile_width(length * size * item, lines, (4 if item > 1 or inner >= 1024 else 2) * VECTOR // item, unit)
        spread = field.p > 2 and field.t > 1 and item <= 2 and lines >= GROUP // 2 and length * size <= 2**16
        if spread:
            shift, width = 0, tile_width(length * size * 2 * field.t, lines, 4 * GROUP, 2 * GROUP)
        width = inner * max(width // inner, 1) if shift else width
        seconds = (3e-6 if field.p == 2 else 2e-5) * len(steps) + plain.seconds(field, self._products * lines)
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
            copy_tile(tile, state, chain, shape, size, start, item, start >= 0)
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
            copy_tile(tile, state, chain, shape, size, start, item, start < 0)
