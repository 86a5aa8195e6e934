"""
Products of matrices of bits, by the method of four Russians.

Each bit in a row of the first factor stands for one row of the second that is to be added. A table of the 256 sums of
eight such rows lets one lookup do the work of a byte. The kernel takes eight tables at a time, on a strip of columns
that keeps them in the second-level cache.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from ..._base import Array
from ..._costs import FIELD_CALL, VECTOR_STEP
from ..._threads import items_per_task, split
from ..field import Shape
from ..lanes import moves
from ..machine.jit import Kernel, helper, inline
from ..machine.pointers import (
    Bytes,
    Int64s,
    RawStrided,
    address_of,
    clear,
    copy,
    pointer,
    prefetch,
    stack_bytes,
)
from ..machine.simd import VECTOR, aligned_empty, aligned_zeros, load_bytes, opaque, store

STRIP = 2 * VECTOR  # bytes
_TABLES = 8
_TABLE_BYTES = 256 * STRIP
_ROWS_AHEAD = 8
_BUILDING_ROWS = 400  # Building a table takes as long as this many rows of look-ups.


def add_selected_rows(target: Array, selectors: Array, rows: Array, order: Array) -> None:
    """
    Adds to row i of the target each `rows[order[j]]` for which bit j of row i of the selectors is set.

    The three matrices are of bytes, and each of their rows is contiguous. The selectors' other bits are zero.
    """
    count, width = target.shape
    if not _add_selected_rows.should_run(target, len(order) * target.size / 2, len(order) / 10):
        for bit, row in enumerate(order):
            target[selectors[:, bit // 8] >> bit % 8 & 1 == 1] ^= rows[row]
        return
    addresses = np.zeros(-(-len(order) // 64) * 64, dtype=np.int64)
    addresses[: len(order)] = address_of(rows) + rows.strides[0] * order.astype(np.int64)
    bytes_per_task = 8 * items_per_task(8 * (count + _BUILDING_ROWS) * STRIP / VECTOR * VECTOR_STEP)

    def task(first: int, last: int, _held: Array = rows) -> None:
        tables = aligned_empty(_TABLES * _TABLE_BYTES, np.uint8)
        columns = first * STRIP, min(last * STRIP, width)
        for start in range(0, len(addresses) // 8, bytes_per_task):
            part = selectors[:, start : min(start + bytes_per_task, len(addresses) // 8)]
            pitches = target.strides[0], part.strides[0]
            _add_selected_rows(target, part, part.shape, pitches, addresses[8 * start :], columns, tables)

    split(task, -(-width // STRIP), max(bytes_per_task // selectors.shape[1], 1))


@helper
def _build_table(table: Any, addresses: Any, column: int, width: int) -> None:
    """The sums that have a bit are those before it, plus its row. An address of 0 ends the rows."""
    row = stack_bytes(STRIP)
    clear(row, STRIP)
    clear(table, STRIP)
    for bit in range(8):
        if not addresses[bit]:
            return
        copy(row, pointer(addresses[bit], np.uint8) + column, width)
        low, high = load_bytes(row), load_bytes(row + VECTOR)
        size = STRIP << bit
        for at in range(0, size, opaque(STRIP)):
            store(table + size + at, load_bytes(table + at) ^ low)
            store(table + size + at + VECTOR, load_bytes(table + at + VECTOR) ^ high)


@inline
def _add_lookups(target: Any, tables: Any, selector: int) -> None:
    low, high = load_bytes(target), load_bytes(target + VECTOR)
    for table in range(_TABLES):
        entry = tables + table * _TABLE_BYTES + (selector >> 8 * table & 255) * STRIP
        low ^= load_bytes(entry)
        high ^= load_bytes(entry + VECTOR)
    store(target, low)
    store(target + VECTOR, high)


@Kernel
def _add_selected_rows(
    target: RawStrided,
    selectors: RawStrided,
    shape: tuple[int, int],
    pitches: tuple[int, int],
    addresses: Int64s,
    columns: tuple[int, int],
    tables: Bytes,
) -> None:
    count, selector_bytes = shape
    target_pitch, selector_pitch = pitches
    short_row = stack_bytes(STRIP)
    for column in range(columns[0], columns[1], STRIP):
        width = min(STRIP, columns[1] - column)
        for byte in range(0, selector_bytes, _TABLES):
            used = min(_TABLES, selector_bytes - byte)
            for table in range(_TABLES):
                _build_table(tables + table * _TABLE_BYTES, addresses + 8 * (byte + table), column, width)
            for i in range(count):
                row = target + i * target_pitch + column
                bits = selectors + i * selector_pitch + byte
                prefetch(row + _ROWS_AHEAD * target_pitch)
                prefetch(row + _ROWS_AHEAD * target_pitch + VECTOR)
                prefetch(bits + _ROWS_AHEAD * selector_pitch)
                selector = 0
                if used == _TABLES:
                    selector = pointer(bits, np.int64)[0]
                else:
                    for table in range(0, used, opaque(1)):
                        selector |= bits[table] << 8 * table
                if selector and width == STRIP:
                    _add_lookups(row, tables, selector)
                elif selector:
                    copy(short_row, row, width)
                    _add_lookups(short_row, tables, selector)
                    copy(row, short_row, width)


def lookups_cost(shape: Shape) -> float:
    """Of `multiply_packed`, for a shape in bits."""
    strips, groups = -(-shape.columns // (8 * STRIP)), -(-shape.inner // (8 * _TABLES))
    lookups = (shape.rows + _BUILDING_ROWS) * groups * _TABLES * strips * STRIP
    return 10 * FIELD_CALL + lookups / VECTOR * VECTOR_STEP


def multiply_packed(a: Array, b: Array) -> Array:
    product = aligned_zeros(len(a) * b.shape[1], np.uint8).reshape(len(a), -1)
    add_selected_rows(product, a, b, np.arange(len(b)))
    return product


def pack(bits: Array) -> Array:
    """A matrix of bits, with eight to a byte along each row. Any entry but 0 counts as 1."""
    return np.packbits(moves.contiguous(bits) if bits.strides[1] != 1 else bits, axis=1, bitorder="little")


def unpack(packed: Array, columns: int) -> Array:
    return np.unpackbits(packed, axis=1, count=columns, bitorder="little")
