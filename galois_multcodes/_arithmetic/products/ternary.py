"""Products over GF(3), by the method of four Russians on two bits for each entry."""

from __future__ import annotations

import numpy as np

from ..._base import Array, pad
from ..._costs import FIELD_CALL, MOVED_BYTE
from ..field import Arithmetic, Product, Shape
from ..lanes import moves
from ..machine.simd import VECTOR, aligned_zeros
from .four_russians import ROWS_IN_TABLE, STRIP, add_selected_rows, lookups_cost

_DIGITS = ROWS_IN_TABLE[3]
_COLUMNS = 8 * VECTOR  # In a strip.


def _cost(field: Arithmetic, shape: Shape) -> float:
    """A sum of two strips takes seven operations and not two, but half of its time is in the look-up anyway."""
    rows, inner, columns = shape
    packing = 3 * MOVED_BYTE * (rows * inner + (inner + rows) * max(columns, _COLUMNS))
    return 10 * FIELD_CALL + packing + 1.5 * lookups_cost(Shape(rows, inner * 8 // _DIGITS, 2 * columns))


def _multiply(field: Arithmetic, a: Array, b: Array) -> Array:
    # Byte j of a selector takes the columns j, j + width, ..., so that NumPy packs whole runs.
    width = -(-len(b) // _DIGITS)
    parts = pad(moves.contiguous(a), _DIGITS * width).reshape(len(a), _DIGITS, width)
    selectors = parts[:, -1].copy()
    for digit in reversed(range(_DIGITS - 1)):
        selectors *= 3
        selectors += parts[:, digit]
    order = np.arange(_DIGITS * width).reshape(_DIGITS, width).T.ravel()

    rows = _as_strips(moves.contiguous(b), _DIGITS * width)
    sums = aligned_zeros(len(a) * rows.shape[1], np.uint8).reshape(len(a), -1)
    add_selected_rows(sums, selectors, rows, order, p=3)
    return _from_strips(sums, b.shape[1])


def _as_strips(matrix: Array, height: int) -> Array:
    """With rows of zeros up to that height."""
    strips = np.zeros((height, -(-matrix.shape[1] // _COLUMNS), 2, VECTOR), dtype=np.uint8)
    for half, value in enumerate((1, 2)):
        bits = pad(np.packbits(matrix == value, axis=1, bitorder="little"), strips.shape[1] * VECTOR)
        strips[: len(matrix), :, half] = bits.reshape(len(matrix), -1, VECTOR)
    return strips.reshape(height, -1)


def _from_strips(rows: Array, columns: int) -> Array:
    halves = rows.reshape(len(rows), rows.shape[1] // STRIP, 2, VECTOR).transpose(2, 0, 1, 3).reshape(2, len(rows), -1)
    ones, twos = np.unpackbits(halves, axis=2, count=columns, bitorder="little")
    twos += twos
    twos += ones
    return twos


TERNARY = Product(_cost, _multiply)
