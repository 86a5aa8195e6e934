"""A matrix times long rows that lie anywhere in memory."""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from typing import Any

import numpy as np

from ..._base import Array
from ..._threads import items_per_task, split
from ..field import Arithmetic
from ..machine.jit import Kernel
from ..machine.pointers import Elements, Int64s, address_of, entry_bytes
from ..machine.simd import VECTOR
from ..runs import RowProduct, multiply_rows
from ..scalar import KernelField

Rows = Sequence[Array] | Array  # Vectors of one length, or the rows of a matrix. Each is contiguous.

_STRIP_BYTES = 4096  # Of each row, so that the sources stay in the cache from one target to the next.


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
        listed = itertools.chain(self._addresses(sources, length), self._addresses(targets, length))
        addresses = np.fromiter(listed, np.int64, len(sources) + len(targets))
        if length <= self._columns_per_task:
            _multiply(field, matrix, matrix.shape, addresses, 0, length)
            return

        def task(start: int, stop: int, _held: Any = (sources, targets)) -> None:
            _multiply(field, matrix, matrix.shape, addresses, start, stop)

        split(task, length, self._columns_per_task)

    def _addresses(self, rows: Rows, length: int) -> Sequence[int]:
        """The kernel checks nothing, so this does."""
        dtype = self._field.dtype
        if isinstance(rows, np.ndarray):
            has_runs = rows.shape[1:] == (length,) and (rows.strides[1] == dtype.itemsize or length < 2)
            if len(rows) and not (has_runs and rows.dtype == dtype):
                raise _bad_row(rows[0], length, dtype)
            start, pitch = address_of(rows), rows.strides[0]
            return range(start, start + len(rows) * pitch, pitch) if pitch else [start] * len(rows)
        for row in rows:
            if row.dtype != dtype or row.shape != (length,) or not row.flags.c_contiguous:
                raise _bad_row(row, length, dtype)
        return list(map(address_of, rows))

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


@Kernel
def _multiply(
    F: KernelField, matrix: Elements, shape: tuple[int, int], addresses: Int64s, start: int, stop: int
) -> None:
    """The addresses are those of the sources, and then of the targets."""
    outputs, inputs = shape
    product = RowProduct(matrix, inputs, addresses, inputs, addresses + inputs, outputs)
    strip = _STRIP_BYTES // entry_bytes(matrix)
    while start < stop:
        end = stop if stop - start < 2 * strip else start + strip
        multiply_rows(F, product, start, end)
        start = end
