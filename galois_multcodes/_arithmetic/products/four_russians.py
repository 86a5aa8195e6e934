"""
Products in characteristic 2, by the method of four Russians.

A row of the first factor is a string of bits, and each bit stands for one row that is to be added: over GF(2) a row of
the second factor, and over GF(2^t) such a row times a power of x. A table of the 256 sums of eight such rows lets one
lookup do the work of a byte. The kernel takes eight tables at a time, on a strip of columns that keeps them in the
second-level cache.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from ..._base import Array
from ..._costs import arithmetic as costs
from ..._costs.machine import NUMPY_CALL, NUMPY_ENTRY
from ..._threads import items_per_task, split
from ..field import Arithmetic, Product, Shape
from ..lanes import moves
from ..lanes.rows import RowMap, row_addresses
from ..machine.jit import Kernel, helper, inline
from ..machine.pointers import Bytes, Int64s, RawStrided, address, clear, copy, pointer, prefetch, stack_bytes
from ..machine.simd import VECTOR, aligned_zeros, load_bytes, opaque, store

STRIP = 2 * VECTOR  # bytes
_TABLES = 8
_TABLE_BYTES = 256 * STRIP
_EXPANDED_BYTES = 1 << 19  # The most that the multiples of the second factor take at once.
_ROWS_AHEAD = 8


def add_selected_rows(target: Array, selectors: Array, rows: Array, order: Array) -> None:
    """
    Adds to row i of the target each `rows[order[j]]` for which bit j of row i of the selectors is set.

    The three matrices are of bytes, and each of their rows is contiguous. An order of -1 stands for zeros.
    """
    count, width = target.shape
    twin = len(order) * (4 * NUMPY_CALL + target.size * NUMPY_ENTRY / 2)
    if not _add_selected_rows.should_run(target, twin):
        for bit in np.flatnonzero(order >= 0):
            target[selectors[:, bit // 8] >> bit % 8 & 1 == 1] ^= rows[order[bit]]
        return
    addresses = np.zeros(-(-len(order) // 64) * 64, dtype=np.int64)
    addresses[: len(order)] = np.where(order >= 0, row_addresses(rows)[order], 0)
    bytes_per_task = 8 * items_per_task(8 * (count + costs.TABLE_ROWS) * STRIP * costs.TABLE_LOOKUP)

    def task(first: int, last: int) -> None:
        tables = np.empty(_TABLES * _TABLE_BYTES + VECTOR, dtype=np.uint8)
        columns = first * STRIP, min(last * STRIP, width)
        for start in range(0, len(addresses) // 8, bytes_per_task):
            part = selectors[:, start : min(start + bytes_per_task, len(addresses) // 8)]
            pitches = target.strides[0], part.strides[0]
            _add_selected_rows(target, part, part.shape, pitches, addresses[8 * start :], columns, tables)

    split(task, -(-width // STRIP), max(bytes_per_task // selectors.shape[1], 1))


@helper
def _build_table(table: Any, addresses: Any, column: int, width: int) -> None:
    """The sums that have a bit are those before it, plus its row. Bits with no row after them are never set."""
    row = stack_bytes(STRIP)
    clear(table, STRIP)
    bits = 8
    while bits and not addresses[bits - 1]:
        bits -= 1
    for bit in range(bits):
        clear(row, STRIP)
        if addresses[bit]:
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
    target: RawStrided, selectors: RawStrided, shape: Any, pitches: Any, addresses: Int64s, columns: Any, room: Bytes
) -> None:
    count, selector_bytes = shape
    target_pitch, selector_pitch = pitches
    tables = room + (-address(room) & VECTOR - 1)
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


def _lookups_cost(rows: int, selector_bytes: int, width: int) -> float:
    strips, groups = -(-width // STRIP), -(-selector_bytes // _TABLES)
    return costs.RUSSIANS_CALL + (rows + costs.TABLE_ROWS) * groups * _TABLES * strips * STRIP * costs.TABLE_LOOKUP


def pack(bits: Array) -> Array:
    """A matrix of bits, with eight to a byte along each row."""
    if bits.strides[1] != 1 and bits.strides[0] == 1:
        bits = moves.contiguous(bits)
    return np.packbits(bits, axis=1, bitorder="little")


def unpack(packed: Array, columns: int) -> Array:
    return np.unpackbits(packed, axis=1, count=columns, bitorder="little")


def _bits_cost(field: Arithmetic, shape: Shape) -> float:
    rows, inner, columns = shape
    packing = costs.BIT_PACKING * (rows * inner + inner * columns + rows * columns)
    return packing + _lookups_cost(rows, -(-inner // 8), -(-columns // 8))


def _multiply_bits(field: Arithmetic, a: Array, b: Array) -> Array:
    rows = pack(b)
    product = aligned_zeros(len(a) * rows.shape[1], np.uint8).reshape(len(a), -1)
    add_selected_rows(product, pack(a), rows, np.arange(len(b)))
    return unpack(product, b.shape[1])


def _elements_cost(field: Arithmetic, shape: Shape) -> float:
    rows, inner, columns = shape
    size = field.item_bytes
    expansion = field.t * inner * columns * (field.costs.run + size * costs.TILE_BYTE)
    return expansion + _lookups_cost(rows, inner * size, columns * size)


def _multiply_elements(field: Arithmetic, a: Array, b: Array) -> Array:
    t, size = field.t, field.item_bytes
    selectors = moves.contiguous(a).view(np.uint8)
    product = aligned_zeros(len(a) * b.shape[1], field.dtype).reshape(len(a), -1)
    times_powers = RowMap(field, field.array([[1 << bit] for bit in range(t)]))
    width = STRIP // size * max(_EXPANDED_BYTES // (t * len(b) * STRIP), 1)
    depth = _EXPANDED_BYTES // (t * STRIP) // _TABLES * _TABLES

    def task(first: int, last: int) -> None:
        for start in range(0, len(b), depth):
            block = np.ascontiguousarray(b[start : start + depth, first:last])
            multiples = np.empty((t, block.size), dtype=field.dtype)
            times_powers(block.reshape(1, -1), multiples)
            order = np.full((len(block), 8 * size), -1)
            order[:, :t] = np.arange(t * len(block)).reshape(t, -1).T
            add_selected_rows(
                product[:, first:last].view(np.uint8),
                selectors[:, start * size : (start + depth) * size],
                multiples.reshape(t * len(block), -1).view(np.uint8),
                order.ravel(),
            )

    split(task, b.shape[1], width)
    return product


PACKED_BITS = Product(_bits_cost, _multiply_bits)
FOUR_RUSSIANS = Product(_elements_cost, _multiply_elements)
