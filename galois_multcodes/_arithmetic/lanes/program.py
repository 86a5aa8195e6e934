"""A linear map on rows as a list of steps, run on many lanes. See `tiles`."""

from __future__ import annotations

import itertools
from typing import Any, NamedTuple

import numpy as np

from ..._base import Array, remember
from ..._costs.machine import FIELD_CALL, LONGEST_CALL, NUMPY_CALL
from ..._threads import items_per_task, split
from ..field import Arithmetic
from ..machine.jit import Kernel, helper, inline
from ..machine.pointers import Elements, Int64s, UInt32s, entry_bytes, pointer, stack_bytes
from ..machine.simd import VECTOR, aligned_zeros
from ..runs import BUTTERFLY, FACTOR, ROWS, SCALE, STEP, STEP_COLUMNS, UNBUTTERFLY, A, B, arrange, step, two_levels
from ..scalar import KernelField
from . import planes
from .tiles import ONE_CHAIN, REMEMBERED_SHAPES, Tiling, copy_tile, locate, on_rows, tile_width, tiles_per_chain

_TRIPLE = 4  # Added to the first of three steps that `two_levels` can take at once.
_COPIED = 0  # In the place of a shift: the lines are copied to a tile.
_ONE_CUBE = 63  # As a shift, it puts every row in the first cube.
_GAP_BYTES = 512  # For the places of the cubes of a chain that is mapped in place.
_IN_PLACE_BYTES = 1024 * 1024  # Within the second-level cache, which keeps up with the stores.
_MOST_ROWS_IN_PLANES = 2**16


class _Plan(NamedTuple):
    """How a program runs on arrays of one shape."""

    tiling: Tiling
    cube_shift: int  # In place, row r is in the cube `r >> cube_shift`. Otherwise `_COPIED`.
    uses_planes: bool
    pieces: list[Array]  # The steps, in runs that are short enough for Ctrl-C.
    twin_cost: float  # For one chain.


class Program:
    """A list of steps, with a row (step, a, b, number of rows, factor) for each. See `runs`."""

    def __init__(self, field: Arithmetic, steps: Array, *, is_marked: bool = False) -> None:
        """`is_marked` says that the steps are those of other programs, which have been searched for triples."""
        self.field = field
        self.steps = np.array(steps, dtype=np.uint32, order="C")
        if field.p == 2 and not is_marked:
            _mark_triples(self.steps)
        self._products = int(self.steps[:, ROWS].sum(dtype=np.int64))
        self._plans: dict[tuple[int, ...], _Plan] = {}

    def __call__(self, state: Array, chains: Array = ONE_CHAIN) -> None:
        """Maps in place each line of each chain of a contiguous array."""
        if not self._products:
            return
        field = self.field
        key = (chains.shape[1], *state.shape[1:])
        plan = self._plans.get(key)
        if plan is None:
            plan = self._plan(*key)
            remember(self._plans, key, plan, REMEMBERED_SHAPES)
        if not (planes.run if plan.uses_planes else _run).should_run(field, plan.twin_cost * len(chains)):
            state[chains] = on_rows(state[chains], self._run_plainly)
            return
        tiling = plan.tiling
        tile_size = tiling.cubes * tiling.size * tiling.width

        def task(first: int, last: int) -> None:
            tile = aligned_zeros(tile_size, state.dtype) if plan.cube_shift == _COPIED else None
            room = aligned_zeros(2 * field.t * tile_size, np.uint8) if plan.uses_planes else None
            for steps in plan.pieces:
                if plan.uses_planes:
                    planes.run(
                        field, field.p, field.t, steps, len(steps), chains, state, tiling, tile, room, first, last
                    )
                else:
                    ends = steps is plan.pieces[0], steps is plan.pieces[-1]
                    _run(field, steps, len(steps), chains, state, tiling, tile, plan.cube_shift, ends, first, last)

        tiles_per_task = items_per_task(tiling.width * self._products * field.costs.run) if len(plan.pieces) == 1 else 1
        split(task, len(chains) * tiles_per_chain(tiling), tiles_per_task)

    def _plan(self, cubes: int, outer: int, size: int, inner: int) -> _Plan:
        field, item = self.field, self.field.dtype.itemsize
        lines, rows = outer * inner, cubes * size
        uses_planes = planes.applies(field) and lines >= planes.GROUP // 2 and rows <= _MOST_ROWS_IN_PLANES
        cube_shift = _COPIED if uses_planes else self._cube_shift(cubes, outer, size, inner)
        if uses_planes:
            width = tile_width(rows * 2 * field.t, lines, 4 * planes.GROUP, 2 * planes.GROUP)
        else:
            vectors = 4 if item > 1 or inner >= 1024 else 2  # Enough that the set-up of a factor is a small part.
            unit = VECTOR // item if lines * item > VECTOR // 4 else 1
            width = tile_width(rows * item, lines, vectors * VECTOR // item, unit)
        if cube_shift != _COPIED:
            width = inner * max(width // inner, 1)
        step_cost = 3 * NUMPY_CALL if field.p == 2 else 2 * FIELD_CALL
        twin_cost = step_cost * len(self.steps) + self._products * lines * field.costs.twin
        pieces = self._pieces(int(LONGEST_CALL / (field.costs.run * width)))
        return _Plan(Tiling(cubes, outer, size, inner, width), cube_shift, uses_planes, pieces, twin_cost)

    def _cube_shift(self, cubes: int, outer: int, size: int, inner: int) -> int:
        """Lines that lie in the array as they would in a tile need no copy."""
        row_bytes = inner * self.field.dtype.itemsize
        is_ragged = row_bytes % VECTOR and outer * cubes > 1
        is_too_large = cubes * size * row_bytes > _IN_PLACE_BYTES and row_bytes > 4 * VECTOR and len(self.steps) > 1
        if is_ragged or is_too_large:
            return _COPIED
        if cubes == 1:
            return _ONE_CUBE
        if size.bit_count() > 1 or 8 * cubes > _GAP_BYTES:
            return _COPIED
        crosses_cubes = np.any(self.steps[:, A : B + 1] % size + self.steps[:, ROWS, None] > size)
        return _COPIED if crosses_cubes else size.bit_length() - 1

    def _pieces(self, products: int) -> list[Array]:
        """Runs of steps of about that many products a lane."""
        if self._products <= products:
            return [self.steps]
        piece_numbers = np.cumsum(self.steps[:, ROWS], dtype=np.int64) // max(products, 1)
        cuts = [0, *(np.flatnonzero(np.diff(piece_numbers)) + 1).tolist(), len(self.steps)]
        return [self.steps[start:stop] for start, stop in itertools.pairwise(cuts)]

    def _run_plainly(self, rows: Array) -> Array:
        field = self.field
        for marked_kind, a, b, count, factor in self.steps.tolist():
            kind = marked_kind % _TRIPLE
            low, high = rows[a : a + count], rows[b : b + count]
            if kind == UNBUTTERFLY:
                high ^= low
            if factor < 2:  # This treats all the bits of a byte alike, which lets it hold eight elements of GF(2).
                product = high if factor else np.zeros_like(high)
            else:
                product = field.plain_multiply(high, field.array(factor))
            low[...] = product if kind == SCALE else field.plain_add(low, product)
            if kind == BUTTERFLY:
                high ^= low
        return rows


def _mark_triples(steps: Array) -> None:
    """
    Marks each three steps in a row that are two levels of an FFT on four runs a, b, c and d.

    The *outer* step pairs a and b with c and d. The *low* one pairs a with b, and the *high* one c with d. The outer
    step comes first, or last in an inverse. If the other two come as high and low, they are swapped.
    """
    for kind, (outer_at, low_at, high_at) in ((BUTTERFLY, (0, 1, 2)), (UNBUTTERFLY, (2, 0, 1))):
        is_kind = steps[:, STEP] == kind
        starts = np.flatnonzero(is_kind[:-2] & is_kind[1:-1] & is_kind[2:])
        starts = starts[steps[starts + outer_at, ROWS] == 2 * steps[starts + low_at, ROWS]]
        outer, low, high = (steps[starts + at].astype(np.int64) for at in (outer_at, low_at, high_at))
        is_swapped = (np.minimum(low[:, A], low[:, B]) != outer[:, A])[:, None]
        low, high = np.where(is_swapped, high, low), np.where(is_swapped, low, high)

        halves_first_run = (np.minimum(low[:, A], low[:, B]) == outer[:, A]) & (
            abs(low[:, B] - low[:, A]) == low[:, ROWS]
        )
        is_shifted_copy = (high[:, A : B + 1] - low[:, A : B + 1] == (outer[:, B] - outer[:, A])[:, None]).all(axis=1)
        fits = halves_first_run & is_shifted_copy & (high[:, ROWS] == low[:, ROWS])
        steps[starts[fits] + low_at] = low[fits]
        steps[starts[fits] + high_at] = high[fits]
        steps[starts[fits], STEP] += _TRIPLE


@inline
def _run_triple(F: KernelField, steps: Any, rows: Any, lanes: int) -> None:
    """Three steps, all within the cube whose rows start at `rows`."""
    is_inverse = steps[STEP] == _TRIPLE + UNBUTTERFLY
    outer = steps + 2 * STEP_COLUMNS if is_inverse else steps
    low = steps if is_inverse else steps + STEP_COLUMNS
    high = low + STEP_COLUMNS
    runs = rows + low[A] * lanes, rows + low[B] * lanes, rows + high[A] * lanes, rows + high[B] * lanes
    two_levels(F, is_inverse, runs, low[ROWS] * lanes, (outer[FACTOR], low[FACTOR], high[FACTOR]))


@helper
def _run_steps(F: KernelField, steps: Any, count: int, rows: Any, lanes: int, gaps: Any, shift: int) -> None:
    """Row r starts at `rows + gaps[r >> shift] + r * lanes`."""
    is_arranged = lanes * entry_bytes(rows) % VECTOR == 0
    end = steps + STEP_COLUMNS * count
    while steps < end:
        first_cube = rows + gaps[steps[A] >> shift]
        if steps[STEP] >= _TRIPLE and is_arranged and steps + 3 * STEP_COLUMNS <= end:
            _run_triple(F, steps, first_cube, lanes)
            steps += 3 * STEP_COLUMNS
        else:
            a = first_cube + steps[A] * lanes
            b = rows + gaps[steps[B] >> shift] + steps[B] * lanes
            step(F, steps[STEP] & _TRIPLE - 1, a, b, steps[ROWS] * lanes, steps[FACTOR], is_arranged)
            steps += STEP_COLUMNS


@inline
def _arrange_cubes(
    F: KernelField, rows: Any, tiling: Tiling, lanes: int, gaps: Any, shift: int, is_entering: bool
) -> None:
    if lanes * entry_bytes(rows) % VECTOR == 0:
        for row in range(0, tiling.cubes * tiling.size, tiling.size):
            arrange(F, rows + gaps[row >> shift] + row * lanes, tiling.size * lanes, is_entering)


@Kernel
def _run(
    F: KernelField,
    steps: UInt32s,
    count: int,
    chains: Int64s,
    state: Elements,
    tiling: Tiling,
    tile: Elements | None,
    cube_shift: int,
    ends: Any,
    first: int,
    last: int,
) -> None:
    """`ends` says whether these steps are the first piece of the program, and whether the last."""
    cubes, outer, size, inner, width = tiling
    is_first_piece, is_last_piece = ends
    shift, lanes = (_ONE_CUBE, width) if tile else (cube_shift, inner)
    gaps = pointer(stack_bytes(_GAP_BYTES), np.int64)
    for task in range(first, last):
        chain, start = locate(tiling, chains, task)
        if tile:
            rows, blocks = tile, 1
            gaps[0] = 0
            if is_first_piece:
                copy_tile(tile, state, chain, tiling, start, True)
        else:
            rows, blocks = state + start * size, min(width, outer * inner - start) // inner
            for cube in range(cubes):
                gaps[cube] = (chain[cube] * outer - cube) * size * lanes
        for _ in range(blocks):
            if is_first_piece:
                _arrange_cubes(F, rows, tiling, lanes, gaps, shift, True)
            _run_steps(F, steps, count, rows, lanes, gaps, shift)
            if is_last_piece:
                _arrange_cubes(F, rows, tiling, lanes, gaps, shift, False)
            rows += size * lanes
        if tile and is_last_piece:
            copy_tile(tile, state, chain, tiling, start, False)
