"""
A short vector in the span of rows of polynomials, by Mulders and Storjohann's reduction.

A row's polynomials are interleaved, so that its leading term is its last non-zero entry and a multiple of one row is
added to another in one run. Whenever two rows lead in the same polynomial, the shorter cancels the other's lead.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from .._arithmetic.field import Arithmetic
from .._arithmetic.machine.jit import Kernel
from .._arithmetic.machine.pointers import Elements, Int64s
from .._arithmetic.runs import shear
from .._arithmetic.scalar import KernelField, inv, mul, neg
from .._base import Array, nonzero
from .._progress import Progress
from .._threads import items_per_task

_IN_HAND, _NEXT = range(2)


class _Reduction(NamedTuple):
    """
    Attributes:
        rows: Of shape (height, width).
        leads: The place of each row's leading term.
        owners: For each polynomial, the settled row that leads in it, or -1.
        turn: The row in hand, and the next that has had no turn.
    """

    rows: Elements
    height: int
    width: int
    leads: Int64s
    owners: Int64s
    turn: Int64s


def short_row(field: Arithmetic, basis: Array, bound: int) -> Array:
    """
    Takes a basis of shape (count, length, count), with the degree along the middle axis, and overwrites it.

    Returns a row of degree below the bound, of shape (bound, count). The determinant's degree must be below
    `count * bound`.
    """
    count = len(basis)
    rows = basis.reshape(count, -1)
    width = rows.shape[1]
    leads = np.array([_lead(row) for row in rows], dtype=np.int64)
    owners = np.full(count, -1, dtype=np.int64)
    turn = np.array([0, 1], dtype=np.int64)
    reduction = _Reduction(rows, count, width, leads, owners, turn)

    first_total = int(leads.sum())
    most_steps = first_total - count * count * bound
    is_compiled = _reduce.should_run(field, max(most_steps, 1) * width, max(most_steps, 1))
    steps_per_call = items_per_task(width * field.costs.run / 8)
    with Progress("Interpolating", most_steps) as progress:
        while leads[turn[_IN_HAND]] >= count * bound:
            if is_compiled:
                _reduce(field, reduction, count * bound, steps_per_call)
            else:
                _step(field, reduction)
            progress.reach(first_total - int(leads.sum()))
    return basis[turn[_IN_HAND], :bound]


def _lead(row: Array) -> int:
    return int(np.flatnonzero(nonzero(row))[-1])


def _step(field: Arithmetic, reduction: _Reduction) -> None:
    """One step of `_reduce`."""
    rows, _, _, leads, owners, turn = reduction
    row = turn[_IN_HAND]
    polynomial = leads[row] % len(rows)
    other = owners[polynomial]
    if other < 0:
        owners[polynomial] = row
        turn[_IN_HAND] = turn[_NEXT]
        turn[_NEXT] += 1
        return
    if leads[other] > leads[row]:
        row, other = other, row
        owners[polynomial] = other
        turn[_IN_HAND] = row
    shorter = rows[other, : leads[other] + 1]
    top = rows[row, leads[row] - leads[other] : leads[row] + 1]
    factor = field.multiply(top[-1:], field.reciprocal(shorter[-1:]))
    top[...] = field.subtract(top, field.multiply(shorter, factor))
    leads[row] = _lead(rows[row])


@Kernel
def _reduce(F: KernelField, reduction: _Reduction, bound: int, steps: int) -> None:
    """Takes so many steps, or stops when the row in hand leads below the bound."""
    rows, count, width, leads, owners, turn = reduction
    for _ in range(steps):
        row = turn[_IN_HAND]
        if leads[row] < bound:
            return
        polynomial = leads[row] % count
        other = owners[polynomial]
        if other < 0:
            owners[polynomial] = row
            turn[_IN_HAND] = turn[_NEXT]
            turn[_NEXT] += 1
            continue
        if leads[other] > leads[row]:
            row, other = other, row
            owners[polynomial] = other
            turn[_IN_HAND] = row
        longer = rows + row * width
        shorter = rows + other * width
        factor = neg(F, mul(F, longer[leads[row]], inv(F, shorter[leads[other]])))
        shear(F, longer + (leads[row] - leads[other]), shorter, leads[other] + 1, factor)
        while not longer[leads[row]]:
            leads[row] -= 1
