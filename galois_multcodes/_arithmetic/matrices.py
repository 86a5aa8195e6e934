"""A linear map on rows as a matrix, applied to many lanes. See `tiles`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from .._base import Array, digits, lazy, pad
from .._threads import GRAIN, split
from . import plain
from .binary import multiplier, scale
from .digits import ROW, multiply_digits
from .jit import Kernel, by_kind, inline
from .runs import shear
from .scalar import BINARY, Tables, elements, item_bytes
from .simd import (
    VECTOR,
    aligned_zeros,
    clear_bytes,
    load_bytes,
    pointer,
    splat_bytes,
    store,
)
from .tiles import ONE_CHAIN, copy_tile, on_rows, tile_width

if TYPE_CHECKING:
    from .field import Arithmetic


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
            target[chains] = on_rows(source[chains], lambda x: plain.matmul(field, self._matrix[:rows, :columns], x))
            return
        unit = (
            ROW // (2 if field.is_tiny else 4)
            if field.has_small_digits
            else VECTOR // item
            if field.p == 2 or lines >= VECTOR
            else 1
        )
        width = tile_width((rows + columns) * item, lines, 4 * VECTOR // item, unit)
        room = ROW // 2 * (columns * field.t + 1) if field.has_small_digits else 0
        recipe, spans, shape = self._factors, self._spans, (length, outer, size, inner, width)

        def task(first: int, last: int) -> None:
            tile = aligned_zeros((rows + columns) * width * item + room, np.uint8)
            kernel(
                field, recipe, recipe.shape[1], spans, chains, source, target, target.shape[2], shape, tile, first, last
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
        copy_tile(tile, source, chain, shape, shape[2], start, item, start >= 0)
        for i in range(shape[0] * size):
            stop = min(span[2 * i + 1], shape[0] * shape[2])
            _combine(F, result + i * pitch, matrix + i * stride * item, span[2 * i], stop, tile, pitch)
        copy_tile(result, target, chain, shape, size, start, item, start < 0)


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
        copy_tile(tile, source, chain, shape, shape[2], start, item, start >= 0)
        multiply_digits(F, matrix, stride, spans, result, rows, tile, shape[0] * shape[2], pitch, result + rows * pitch)
        copy_tile(result, target, chain, shape, size, start, item, start < 0)
