"""
A short vector in the span of rows of polynomials, by Mulders and Storjohann's reduction.

A row's polynomials are interleaved, so that its leading term is its last non-zero entry and a multiple of one row is
added to another in one run. Whenever two rows lead in the same polynomial, the shorter cancels the other's lead.
"""

from __future__ import annotations

import numpy as np

from .._arithmetic import plain
from .._arithmetic.field import Arithmetic
from .._arithmetic.machine.jit import Kernel
from .._arithmetic.machine.simd import pointer
from .._arithmetic.runs import shear
from .._arithmetic.scalar import Tables, at, inv, item_bytes, mul, neg
from .._base import Array
from .._progress import Progress
from .._threads import GRAIN


def short_row(field: Arithmetic, rows: Array, bound: int) -> Array:
    """
    Takes a basis of shape (count, length, count), with the degree along the middle axis, and overwrites it.

    Returns a row of degree below the bound. The determinant's degree must be below `count * bound`.
    """
    count, flat = len(rows), rows.reshape(len(rows), -1)
    tops = np.array([np.flatnonzero(row)[-1] for row in flat], dtype=np.int64)
    owners, state = np.full(count, -1, dtype=np.int64), np.array([0, 1], dtype=np.int64)
    start = int(tops.sum())
    with Progress("Interpolating", start - count * count * bound) as progress:
        while tops[state[0]] >= count * bound:
            steps = min(4 * GRAIN * field.speed // flat.shape[1], int(tops.sum())) + 1
            if _reduce.pays(field, plain.seconds(field, flat.size * flat.shape[1] // 4) + 1e-5 * flat.size):
                _reduce(field, flat, count, flat.shape[1], tops, owners, state, count * bound, steps)
            else:
                _step(field, flat, tops, owners, state)
            progress.reach(start - int(tops.sum()))
    return rows[state[0], :bound]


def _step(field: Arithmetic, rows: Array, tops: Array, owners: Array, state: Array) -> None:
    """`owners` has the row that leads in each polynomial, and `state` the row in hand and the next new one."""
    row, column = state[0], tops[state[0]] % len(rows)
    other = owners[column]
    if other < 0:
        owners[column], state[:] = row, (state[1], state[1] + 1)
        return
    if tops[other] > tops[row]:
        owners[column], state[0], row, other = row, other, other, row
    high, low = rows[row, tops[row] - tops[other] : tops[row] + 1], rows[other, : tops[other] + 1]
    high[...] = field.subtract(high, field.multiply(low, field.multiply(high[-1], field.reciprocal(low[-1]))))
    tops[row] = np.flatnonzero(rows[row])[-1]


@Kernel
def _reduce(
    F: Tables, rows: int, count: int, width: int, tops: int, owners: int, state: int, bound: int, steps: int
) -> None:
    top, owner, hand, item = pointer(tops, np.int64), pointer(owners, np.int64), pointer(state, np.int64), item_bytes(F)
    for _ in range(steps):
        row = hand[0]
        if top[row] < bound:
            return
        column = top[row] % count
        other = owner[column]
        if other < 0:
            owner[column], hand[0], hand[1] = row, hand[1], hand[1] + 1
            continue
        if top[other] > top[row]:
            owner[column], hand[0], row, other = row, other, other, row
        high, low = row * width + top[row], other * width + top[other]
        factor = neg(F, mul(F, at(F, rows, high), inv(F, at(F, rows, low))))
        shear(F, rows + (high - top[other]) * item, rows + other * width * item, top[other] + 1, factor)
        while at(F, rows, row * width + top[row]) == 0:
            top[row] -= 1
