"""A matrix times long rows that lie anywhere in memory."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from ..._base import Array
from ..._threads import items_per_task, split
from ..field import Arithmetic
from ..machine.jit import Kernel, inline
from ..machine.pointers import Elements, Int64s, address_of, addresses_of, entry_bytes
from ..machine.simd import VECTOR, opaque
from ..runs import RowProduct, multiply_rows
from ..scalar import KernelField

Rows = Sequence[Array] | Array  # Vectors of one length, or the rows of a matrix. Each is contiguous.

_STRIP_BYTES = 4096  # Of each row, so that the sources stay in the cache from one target to the next.


class _Located(NamedTuple):
    """Where some rows lie. For those of one matrix, the kernel lists the addresses itself, from `first` and `pitch`."""

    addresses: Int64s
    number: int
    first: int
    pitch: int


class RowMap:
    """Sets each target row to the sum of the source rows, times the factors in one row of a matrix."""

    def __init__(self, field: Arithmetic, matrix: Array) -> None:
        self._field = field
        self._matrix = np.ascontiguousarray(field.array(matrix))
        self._columns_per_task = VECTOR * items_per_task(VECTOR * self._matrix.size * field.costs.run)

    def __call__(self, sources: Rows, targets: Rows) -> None:
        """No target may overlap a source."""
        field, matrix = self._field, self._matrix
        if (len(targets), len(sources)) != matrix.shape:
            raise TypeError(f"A matrix of shape {matrix.shape} cannot map {len(sources)} rows to {len(targets)}.")
        length = len(targets[0]) if len(targets) else 0
        if not _multiply.should_run(field, length * matrix.size * field.plain_matmul_share):
            self._apply_plainly(sources, targets, length)
            return
        located = self._locate(sources, length), self._locate(targets, length)
        if length <= self._columns_per_task:
            _multiply(field, matrix, *located, 0, length)
            return

        def task(start: int, stop: int, _held: Any = (sources, targets)) -> None:
            _multiply(field, matrix, *located, start, stop)

        split(task, length, self._columns_per_task)

    def _locate(self, rows: Rows, length: int) -> _Located:
        """The kernel checks nothing, so this does."""
        dtype, count = self._field.dtype, len(rows)
        if isinstance(rows, np.ndarray):
            has_runs = rows.shape[1:] == (length,) and (rows.strides[1] == dtype.itemsize or length < 2)
            if count and not (has_runs and rows.dtype == dtype):
                raise _bad_row(rows[0], length, dtype)
            return _Located(np.empty(count, np.int64), count, address_of(rows), rows.strides[0])
        shape, strides = (length,), (dtype.itemsize,)
        for row in rows:
            if row.dtype != dtype or row.shape != shape or (row.strides != strides and length > 1):
                raise _bad_row(row, length, dtype)
        return _Located(addresses_of(rows), count, 0, 0)

    def _apply_plainly(self, sources: Rows, targets: Rows, length: int) -> None:
        field = self._field

        def task(start: int, stop: int) -> None:
            block = np.array([row[start:stop] for row in sources], dtype=field.dtype)
            rows = field.plain_matmul(self._matrix, block) if len(block) else field.zeros(len(targets), stop - start)
            for target, row in zip(targets, rows, strict=True):
                target[start:stop] = row

        split(task, length, items_per_task(self._matrix.size * field.plain_matmul_cost), parallel=False)


def _bad_row(row: Array, length: int, dtype: np.dtype[Any]) -> TypeError:
    return TypeError(f"A row must be {length} contiguous {dtype}, not {row.dtype} of shape {row.shape}.")


@inline
def _list_addresses(rows: _Located) -> None:
    """Threads that share the list write the same numbers."""
    for i in range(0, rows.number if rows.first else 0, opaque(1)):
        rows.addresses[i] = rows.first + i * rows.pitch


@Kernel
def _multiply(F: KernelField, matrix: Elements, sources: _Located, targets: _Located, start: int, stop: int) -> None:
    _list_addresses(sources)
    _list_addresses(targets)
    product = RowProduct(matrix, sources.number, sources.addresses, sources.number, targets.addresses, targets.number)
    strip = _STRIP_BYTES // entry_bytes(matrix)
    while start < stop:
        end = stop if stop - start < 2 * strip else start + strip
        multiply_rows(F, product, start, end)
        start = end
