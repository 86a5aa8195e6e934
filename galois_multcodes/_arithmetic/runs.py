"""
What a kernel can do with runs of elements, which lie one after another in memory.

These are the inner loops of nearly all the kernels. Each has a default here, which works an element at a time, and a
kind of field with a faster way replaces it.
"""

from __future__ import annotations

from typing import Any, NamedTuple

from .machine.jit import Kernel, operation
from .machine.pointers import Elements, Int64s, clear
from .scalar import KernelField, add, elements, mul, mul_prepared, prepare, sub

# The steps of a `Program`, on two runs a and b and a factor c. The butterflies are for characteristic 2.
SHEAR = 0  # a += c * b
BUTTERFLY = 1  # a += c * b, then b += a
UNBUTTERFLY = 2  # b += a, then a += c * b
SCALE = 3  # a *= c, where b is a

STEP, A, B, ROWS, FACTOR = range(5)  # The columns of a program, which has a row for each step.
STEP_COLUMNS = 5

ROWS_AT_ONCE = 4  # The targets that `multiply_rows` may keep in registers together.


@operation
def shear(F: KernelField, a: Any, b: Any, count: int, factor: Any) -> None:
    """Adds `factor` times the `count` elements at b to those at a."""
    prepared = prepare(F, factor)
    for i in range(count):
        a[i] = add(F, a[i], mul_prepared(F, b[i], prepared))


@operation
def rescale(F: KernelField, a: Any, count: int, factor: Any) -> None:
    prepared = prepare(F, factor)
    for i in range(count):
        a[i] = mul_prepared(F, a[i], prepared)


@operation
def whole_vectors(F: KernelField, count: int) -> int:
    """A count rounded up to where `shear` is fastest, for runs with a vector of room after them."""
    return count


class RowProduct(NamedTuple):
    """Target i is to be the sum of `matrix[i * pitch + j]` times source j. The rows may lie anywhere in memory."""

    matrix: Elements
    pitch: int
    sources: Int64s  # The address of each.
    inputs: int  # Their number.
    targets: Int64s
    outputs: int


@operation
def multiply_rows(F: KernelField, product: RowProduct, start: int, stop: int) -> None:
    """Computes the columns from `start` to `stop`."""
    matrix, pitch, sources, inputs, targets, outputs = product
    for i in range(outputs):
        target = elements(F, targets[i]) + start
        clear(target, stop - start)
        for j in range(inputs):
            factor = matrix[i * pitch + j]
            if factor:
                shear(F, target, elements(F, sources[j]) + start, stop - start, factor)


@operation
def arrange(F: KernelField, a: Any, count: int, is_entering: bool) -> None:
    """
    Changes whole vectors in place to the form in which `step` is fastest, or back from it.

    Only GF(2^9) to GF(2^16) have such a form, with the low and the high bytes of the elements apart.
    """


@operation
def step(F: KernelField, kind: int, a: Any, b: Any, count: int, factor: int, is_arranged: bool) -> None:
    """One step of a program."""
    if kind == SCALE:
        rescale(F, a, count, factor)
    else:
        shear(F, a, b, count, factor)


ADD, SUBTRACT, MULTIPLY, MULTIPLY_PREPARED = range(4)


@Kernel
def elementwise(
    F: KernelField, which: int, a: Elements, b: Elements, result: Elements, count: int, period: int
) -> None:
    """Combines a with the first `period` elements of b, over and over. The period divides the count."""
    if period == 1 and which == MULTIPLY:
        prepared = prepare(F, b[0])
        for i in range(count):
            result[i] = mul_prepared(F, a[i], prepared)
        return
    for _ in range(count // period):
        if which == ADD:
            for i in range(period):
                result[i] = add(F, a[i], b[i])
        elif which == SUBTRACT:
            for i in range(period):
                result[i] = sub(F, a[i], b[i])
        elif which == MULTIPLY_PREPARED:
            for i in range(period):
                result[i] = mul_prepared(F, a[i], b[i])
        else:
            for i in range(period):
                result[i] = mul(F, a[i], b[i])
        a += period
        result += period
