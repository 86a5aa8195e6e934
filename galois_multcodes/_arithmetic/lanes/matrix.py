"""A linear map on rows as a matrix, applied to many lanes. See `tiles`."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from ..._base import Array, lazy, nonzero, remember
from ..._costs import arithmetic as costs
from ..._costs.machine import FIELD_CALL
from ..._threads import items_per_task, split
from ..field import Arithmetic
from ..machine.jit import Kernel, inline, operation
from ..machine.pointers import Bytes, Elements, Int64s, Raw, address, pointer, pointer_like
from ..machine.simd import VECTOR, aligned_zeros
from ..runs import ROWS_AT_ONCE, multiply_rows
from ..scalar import KernelField
from .digit_matrix import digit_lanes_of
from .tiles import ONE_CHAIN, REMEMBERED_SHAPES, Tiling, copy_tile, locate, on_rows, tile_width, tiles_per_chain


class Limits(NamedTuple):
    """
    The lines come in equal groups. In group i, only the first `counts[i]` inputs may be non-zero.

    If `are_rows`, the matrix is instead a lower triangle of whose outputs only that many are wanted.
    """

    counts: Array
    are_rows: bool


class _Schedule(NamedTuple):
    """How a matrix runs on arrays of one shape."""

    source: Tiling
    target: Tiling
    tile_bytes: int  # For the source's tile and the target's.
    room_bytes: int  # In whole vectors.
    tiles_per_task: int
    twin_cost: float  # For one chain.


class _Plan(NamedTuple):
    """What the kernel needs to know of one call."""

    source: Tiling
    target: Tiling
    pitch: int  # Of the matrix.
    lines_per_limit: int
    limits_rows: int


def lane_cost(field: Arithmetic, lines: int) -> float:
    """Nanoseconds for each entry of a `Matrix` that is built for one call on that many lines."""
    digit_lanes = digit_lanes_of(field)
    if digit_lanes:
        return digit_lanes.entry_cost + -(-lines // digit_lanes.unit) * digit_lanes.unit * digit_lanes.product_cost
    return costs.RUN_START / ROWS_AT_ONCE + -(-lines // field.vector_lanes) * field.vector_lanes * field.costs.run


class Matrix:
    """A matrix, of which a short chain uses the leading block. The zeros at both ends of each row are skipped."""

    def __init__(self, field: Arithmetic, matrix: Array, *, is_dense: bool = False) -> None:
        """`is_dense` saves the search for those zeros."""
        self._field = field
        self._matrix = np.ascontiguousarray(field.array(matrix))
        self._is_dense = is_dense
        self._digit_lanes = digit_lanes_of(field)
        self._schedules: dict[tuple[int, ...], _Schedule] = {}

    @lazy
    def _spans(self) -> Array:
        """For each row, its first column and the one after its last."""
        rows, columns = self._matrix.shape
        spans = np.zeros((rows, 2), dtype=np.int64)
        spans[:, 1] = columns
        if not self._is_dense:
            used = nonzero(self._matrix)
            spans[:, 0] = used.argmax(axis=1)
            spans[:, 1] = (columns - used[:, ::-1].argmax(axis=1)) * used.any(axis=1)
        return spans

    @lazy
    def _factors(self) -> Array:
        return self._digit_lanes.expand(self._matrix) if self._digit_lanes else self._matrix

    def __call__(
        self, source: Array, chains: Array = ONE_CHAIN, target: Array | None = None, limits: Limits | None = None
    ) -> None:
        """Maps each line of each chain to the same line of the target, which by default is the source."""
        field = self._field
        target = source if target is None else target
        key = (chains.shape[1], *source.shape[1:], target.shape[2])
        schedule = self._schedules.get(key)
        if schedule is None:
            schedule = self._schedule(*key)
            remember(self._schedules, key, schedule, REMEMBERED_SHAPES)

        first_argument = self._digit_lanes or field
        if not _multiply.should_run(first_argument, FIELD_CALL + len(chains) * schedule.twin_cost):
            block = self._matrix[: chains.shape[1] * target.shape[2], : chains.shape[1] * source.shape[2]]
            target[chains] = on_rows(source[chains], lambda rows: field.plain_matmul(block, rows))
            return

        counts = limits.counts.astype(np.int64, copy=False) if limits else None
        lines = schedule.source.outer * schedule.source.inner
        plan = _Plan(
            source=schedule.source,
            target=schedule.target,
            pitch=self._factors.shape[1],
            lines_per_limit=lines // len(limits.counts) if limits else 0,
            limits_rows=int(bool(limits and limits.are_rows)),
        )

        def task(first: int, last: int) -> None:
            room = aligned_zeros(schedule.room_bytes + schedule.tile_bytes, np.uint8)
            tile = room[schedule.room_bytes :].view(field.dtype)
            arrays = self._factors, self._spans, counts, chains, source, target, tile, room
            _multiply(first_argument, *arrays, plan, first, last)

        split(task, len(chains) * tiles_per_chain(schedule.source), schedule.tiles_per_task)

    def _schedule(self, cubes: int, outer: int, size: int, inner: int, target_size: int) -> _Schedule:
        field, digit_lanes, item = self._field, self._digit_lanes, self._field.dtype.itemsize
        lines = outer * inner
        rows, columns = cubes * target_size, cubes * size
        unit = digit_lanes.unit if digit_lanes else field.vector_lanes
        width = tile_width((rows + columns) * item, lines, 4 * VECTOR // item, unit)
        tile_bytes = (rows + columns) * width * item
        room_bytes = digit_lanes.room(columns) if digit_lanes else 8 * (columns + ROWS_AT_ONCE)
        return _Schedule(
            source=Tiling(cubes, outer, size, inner, width),
            target=Tiling(cubes, outer, target_size, inner, width),
            tile_bytes=tile_bytes,
            room_bytes=-(-room_bytes // VECTOR) * VECTOR,
            tiles_per_task=items_per_task(rows * columns * lane_cost(field, width) + tile_bytes * costs.TILE_BYTE),
            twin_cost=rows * columns * lines * field.plain_matmul_cost,
        )


@operation
def multiply_tile(
    F: KernelField, matrix: Any, pitch: int, spans: Any, source: Any, target: Any, shape: Any, room: Any
) -> None:
    """Maps one tile to another. The shape is the rows and columns of the matrix to use, and the width of the tiles."""
    rows, columns, width = shape
    factors = pointer_like(matrix, source)
    targets = pointer(room, np.int64)
    sources = targets + ROWS_AT_ONCE
    for j in range(columns):
        sources[j] = address(source + j * width)
    for row in range(0, rows, ROWS_AT_ONCE):
        outputs = min(ROWS_AT_ONCE, rows - row)
        first, last = columns, 0
        for i in range(outputs):
            targets[i] = address(target + (row + i) * width)
            first = min(first, spans[2 * (row + i)])
            last = max(last, spans[2 * (row + i) + 1])
        inputs = max(min(last, columns) - first, 0)
        multiply_rows(F, factors + row * pitch + first, pitch, sources + first, inputs, targets, outputs, 0, width)


@inline
def _limit(limits: Any, plan: _Plan, start: int) -> int:
    """The largest limit among the lines of a tile."""
    stop = min(start + plan.source.width, plan.source.outer * plan.source.inner)
    limit = 0
    for i in range(start // plan.lines_per_limit, (stop - 1) // plan.lines_per_limit + 1):
        limit = max(limit, limits[i])
    return limit


@Kernel
def _multiply(
    F: KernelField,
    matrix: Raw,
    spans: Int64s,
    limits: Int64s | None,
    chains: Int64s,
    source: Elements,
    target: Elements,
    tile: Elements,
    room: Bytes,
    plan: _Plan,
    first: int,
    last: int,
) -> None:
    cubes, _, size, _, width = plan.source
    result = tile + cubes * size * width
    for task in range(first, last):
        chain, start = locate(plan.source, chains, task)
        rows, columns = cubes * plan.target.size, cubes * size
        if limits:
            limit = _limit(limits, plan, start)
            rows = min(rows, limit) if plan.limits_rows else rows
            columns = min(columns, limit)
        copy_tile(tile, source, chain, plan.source, start, True)
        multiply_tile(F, matrix, plan.pitch, spans, tile, result, (rows, columns, width), room)
        copy_tile(result, target, chain, plan.target, start, False)
