"""
Products over an extension field, as one product over its prime field.

An entry of the first factor becomes the t x t matrix that multiplies by it, and an entry of the second its t digits.
"""

from __future__ import annotations

import math

import numpy as np

from ..._base import Array, digits, from_digits
from ..._costs import DIVIDED_ENTRY, FIELD_CALL
from ..._threads import split
from ..field import Arithmetic, Product, Shape
from ..lanes.digit_matrix import digit_lanes_of

_BLOCK_DIGITS = 512  # Along each side of a block, which bounds the memory that the digits take.


def _block(field: Arithmetic) -> int:
    return max(_BLOCK_DIGITS // field.t, 1)


def _cost(field: Arithmetic, shape: Shape) -> float:
    if digit_lanes_of(field):  # They do the same without writing the digits out, and are always faster.
        return math.inf
    rows, inner, columns = shape
    t, block = field.t, _block(field)
    digit = DIVIDED_ENTRY if field.has_kernels else field.costs.scalar / t
    expansion = rows * inner * t * (field.costs.scalar + t * digit)
    conversions = columns * t * digit * (inner * -(-rows // block) + rows * -(-inner // block))
    return 8 * t * FIELD_CALL + expansion + conversions + field.prime_field.matmul_cost(rows * t, inner * t, columns)


def _multiply(field: Arithmetic, a: Array, b: Array) -> Array:
    p, t, base, block = field.p, field.t, field.prime_field, _block(field)
    basis = field.array([p**i for i in range(t)])
    product = field.zeros(len(a), b.shape[1])

    def task(first: int, last: int) -> None:
        for start in range(0, len(b), block):
            images = field.multiply(a[first:last, start : start + block, None], basis)
            left = base.array(digits(images, p, t)).transpose(3, 0, 1, 2).reshape(t * (last - first), -1)
            for column in range(0, b.shape[1], _BLOCK_DIGITS):
                columns = slice(column, column + _BLOCK_DIGITS)
                right = base.array(digits(b[start : start + block, columns], p, t)).swapaxes(1, 2)
                planes = base.integers(base.matmul(left, right.reshape(left.shape[1], -1)))
                terms = from_digits(np.moveaxis(planes.reshape(t, last - first, -1), 0, -1), p)
                product[first:last, columns] = field.add(product[first:last, columns], terms)

    split(task, len(a), block, parallel=False)
    return product


OVER_PRIME_FIELD = Product(_cost, _multiply)
