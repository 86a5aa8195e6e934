"""Products of stacks of matrices, pair by pair, where the stacks broadcast as in NumPy."""

from __future__ import annotations

import math

import numpy as np

from ..._base import Array, pad
from ..._costs import FIELD_CALL, RUN_START
from ..._threads import TASK, items_per_task, split
from ..field import Arithmetic, Shape
from ..machine.jit import Kernel
from ..machine.pointers import Elements
from ..runs import shear
from ..scalar import KernelField


def padded_row(field: Arithmetic, width: int, additions: int) -> tuple[int, float]:
    """
    The length, from `width` up, at which a kernel is soonest done with so many additions of a multiple of a row, and
    the nanoseconds for each. Zeros that fill the last vector save the steps on single elements, but take a copy.
    """
    lanes, costs = field.vector_lanes, field.costs
    rest = width % lanes
    as_it_is = RUN_START + (width - rest) * costs.run + rest * costs.scalar
    padded = 2 * RUN_START + (width - rest + lanes) * costs.run
    return (width - rest + lanes, padded) if additions * (as_it_is - padded) > FIELD_CALL else (width, as_it_is)


def multiply_stacks(field: Arithmetic, a: Array, b: Array, stack: tuple[int, ...]) -> Array:
    """For the shapes (..., rows, inner) and (..., inner, columns), whose leading axes broadcast to `stack`."""
    shape = Shape(a.shape[-2], a.shape[-1], b.shape[-1])
    rows, inner, columns = shape
    count = math.prod(stack)
    if not count * shape.products:
        return field.zeros(*stack, rows, columns)

    # If one factor is always the same, the others make one large matrix.
    if b.size == inner * columns:
        return field.matmul(a.reshape(-1, inner), b.reshape(inner, columns)).reshape(*stack, rows, columns)
    if a.size == rows * inner:
        return multiply_stacks(field, b.swapaxes(-1, -2), a.swapaxes(-1, -2), stack).swapaxes(-1, -2)

    a = np.broadcast_to(a, (*stack, rows, inner))
    b = np.broadcast_to(b, (*stack, inner, columns))
    return _multiply_pairs(field, a, b, shape).reshape(*stack, rows, columns)


def _multiply_pairs(field: Arithmetic, a: Array, b: Array, shape: Shape) -> Array:
    """Of two stacks with the same leading axes, which the result has as one."""
    rows, inner, columns = shape
    stack = a.shape[:-2]
    count = math.prod(stack)
    products = np.empty((count, rows, columns), dtype=field.dtype)
    length, row_cost = padded_row(field, columns, count * rows * inner)

    def one_alone(number: int, _: int) -> None:
        where = np.unravel_index(number, stack)
        products[number] = field.matmul(a[where], b[where])

    def in_kernel(start: int, stop: int) -> None:
        where = np.unravel_index(np.arange(start, stop), stack)
        padded = field.zeros(stop - start, rows, length)
        left, right = np.ascontiguousarray(a[where]), pad(b[where], length)
        _multiply_each(field, left, right, padded, stop - start, (rows, inner, length))
        products[start:stop] = padded[:, :, :columns]

    pair_cost = rows * inner * row_cost
    is_small = pair_cost < min(FIELD_CALL + field.matmul_cost(*shape), TASK)
    if is_small and _multiply_each.should_run(field, count * shape.products, count):
        split(in_kernel, count, items_per_task(pair_cost), what="Multiplying")
    else:
        split(one_alone, count, 1, parallel=False, what="Multiplying")
    return products


@Kernel
def _multiply_each(
    F: KernelField, a: Elements, b: Elements, product: Elements, count: int, shape: tuple[int, int, int]
) -> None:
    """The products start as zeros."""
    rows, inner, columns = shape
    for _ in range(count):
        for _row in range(rows):
            for j in range(inner):
                if a[j]:
                    shear(F, product, b + j * columns, columns, a[j])
            a += inner
            product += columns
        b += inner * columns
