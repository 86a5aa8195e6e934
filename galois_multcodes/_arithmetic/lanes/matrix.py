"""A linear map on rows as a matrix, applied to many lanes. See `tiles`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from ..._base import Array, digits, lazy, pad
from ..._threads import GRAIN, split
from .. import plain
from ..binary import multiplier, scale
from ..digits import ROW, multiply_digits
from ..machine.jit import Kernel, by_kind, inline
from ..machine.simd import VECTOR, aligned_zeros, clear_bytes, load_bytes, pointer, splat_bytes, store
from ..runs import shear
from ..scalar import BINARY, Tables, elements, item_bytes
from .tiles import ONE_CHAIN, copy_tile, on_rows, tile_width

if TYPE_CHECKING:
    from ..field import Arithmetic


class Limits(NamedTuple):
    """For each of some equal runs of lines, how many inputs may be non-zero, or rows of a lower triangle matter."""

    counts: Array
    are_rows: bool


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

    def __call__(
        self, source: Array, chains: Array = ONE_CHAIN, target: Array | None = None, limits: Limits | None = None
    ) -> None:
        """Maps each line of each chain to the same line of the target, which by default is the source."""
        field, target = self._field, source if target is None else target
        (_, outer, size, inner), length, item = source.shape, chains.shape[1], source.itemsize
        lines, columns, rows = outer * inner, length * size, length * target.shape[2]
        kernel = _multiply_digits if field.has_small_digits else _multiply
        if not kernel.pays(field, 2e-6 * columns + plain.seconds(field, rows * columns * lines * len(chains) // 2)):
            target[chains] = on_rows(source[chains], lambda x: plain.matmul(field, self._matrix[:rows, :columns], x))
            return
        unit = VECTOR // item if field.p == 2 or lines >= VECTOR else 1
        unit = ROW // (2 if field.is_tiny else 4) if field.has_small_digits else unit
        width = tile_width((rows + columns) * item, lines, 4 * VECTOR // item, unit)
        room = ROW // 2 * (columns * field.t + 1) if field.has_small_digits else 0
        shape = (length, outer, size, inner, width)
        sizes = (
            self._factors.shape[1],
            target.shape[2],
            lines // len(limits.counts) if limits else 0,
            int(bool(limits and limits.are_rows)),
        )

        def task(first: int, last: int) -> None:
            tile = aligned_zeros((rows + columns) * width * item + room, np.uint8)
            kernel(
                field,
                self._factors,
                self._spans,
                limits.counts if limits else 0,
                chains,
                source,
                target,
                tile,
                (sizes, shape),
                first,
                last,
            )

        split(task, len(chains) * -(-lines // width), 4 * GRAIN * field.speed // (width * rows * max(columns, 64)))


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
def _load(F: Tables, limits: int, chains: int, source: int, tile: int, plan: Any, task: int) -> tuple[int, ...]:
    """Copies a task's tile. Returns its chain and first line, the result's place, and the rows and columns to use."""
    (_, size, run, are_rows), (length, outer, size_in, inner, width) = plan
    tiles, rows, columns, limit = (outer * inner + width - 1) // width, length * size, length * size_in, 0
    chain, start = chains + 8 * length * (task // tiles), task % tiles * width
    copy_tile(tile, source, chain, plan[1], size_in, start, item_bytes(F), start >= 0)
    result = tile + columns * width * item_bytes(F)
    if limits:
        for i in range(start // run, (min(start + width, outer * inner) - 1) // run + 1):
            limit = max(limit, pointer(limits, np.int64)[i])
        rows, columns = min(rows, limit) if are_rows else rows, min(columns, limit)
    return chain, start, result, rows, columns


@Kernel
def _multiply(
    F: Tables,
    matrix: int,
    spans: int,
    limits: int,
    chains: int,
    source: int,
    target: int,
    tile: int,
    plan: Any,
    first: int,
    last: int,
) -> None:
    span, item, stride, pitch = pointer(spans, np.int64), item_bytes(F), plan[0][0], plan[1][4] * item_bytes(F)
    for task in range(first, last):
        chain, start, result, rows, columns = _load(F, limits, chains, source, tile, plan, task)
        for i in range(rows):
            _combine(
                F,
                result + i * pitch,
                matrix + i * stride * item,
                span[2 * i],
                min(span[2 * i + 1], columns),
                tile,
                pitch,
            )
        copy_tile(result, target, chain, plan[1], plan[0][1], start, item, start < 0)


@Kernel
def _multiply_digits(
    F: Tables,
    matrix: int,
    spans: int,
    limits: int,
    chains: int,
    source: int,
    target: int,
    tile: int,
    plan: Any,
    first: int,
    last: int,
) -> None:
    item, size, pitch = item_bytes(F), plan[0][1], plan[1][4] * item_bytes(F)
    for task in range(first, last):
        chain, start, result, rows, columns = _load(F, limits, chains, source, tile, plan, task)
        multiply_digits(
            F, matrix, plan[0][0], spans, result, rows, tile, columns, pitch, result + plan[1][0] * size * pitch
        )
        copy_tile(result, target, chain, plan[1], size, start, item, start < 0)
