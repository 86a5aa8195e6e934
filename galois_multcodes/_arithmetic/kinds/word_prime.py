"""Primes from 2^31 to 2^64, by Montgomery's product. Elements are stored as they are, and only factors are scaled."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numba import types
from numba.extending import intrinsic

from ..._base import lazy
from ..._costs import KERNEL_STEP, PYTHON_STEP
from ..field import FieldCosts
from ..machine.codegen import INT64, INT128, instruction
from ..machine.integers import Limbs, as_signed, is_below, product_high, select
from ..machine.jit import inline
from ..products.by_rows import BY_ROWS, BY_TILES, PLAIN
from ..runs import RowProduct
from ..scalar import KernelField, LargePrime, add, elements, mul_prepared, power, prepare, sub
from .prime import Prime

_SUM = Limbs(3)


@intrinsic
def _add_product(_: Any, total: Any, a: Any, b: Any) -> Any:
    def emit(builder: Any, total: Any, a: Any, b: Any) -> Any:
        product = builder.mul(builder.zext(a, INT128), builder.zext(b, INT128))
        return builder.add(total, builder.zext(product, _SUM.llvm))

    return instruction(_SUM(_SUM, types.int64, types.int64), emit)


@intrinsic
def _limb(_: Any, total: Any, place: Any) -> Any:
    def emit(builder: Any, total: Any, place: Any) -> Any:
        return builder.trunc(builder.lshr(total, builder.zext(builder.mul(place, INT64(64)), _SUM.llvm)), INT64)

    return instruction(types.int64(_SUM, types.int64), emit)


@inline
def _reduce(F: Any, total: Any) -> Any:
    """A sum modulo p. A prepared product takes any 64 bits as its first factor."""
    upper = add(F, prepare(F, _limb(total, 2)), mul_prepared(F, _limb(total, 1), F.one))
    return add(F, prepare(F, upper), mul_prepared(F, _limb(total, 0), F.one))


class _Constants(NamedTuple):
    """With R = 2^64. Like the elements, they are unsigned numbers in the bits of an int64."""

    p: int
    inverse: int  # 1 / p modulo R.
    one: int  # R modulo p, which is 1 prepared.
    square: int  # R^2 modulo p.


class Prime64(_Constants, LargePrime):
    DTYPE = np.uint64

    def sub(F, a: Any, b: Any) -> Any:
        return a - b + select(is_below(a, b), F.p, 0)

    def add(F, a: Any, b: Any) -> Any:
        return sub(F, a, F.p - b)  # The plain sum could overflow.

    def neg(F, a: Any) -> Any:
        return sub(F, 0, a)

    def prepare(F, factor: Any) -> Any:
        """factor * R."""
        return mul_prepared(F, factor, F.square)

    def mul_prepared(F, a: Any, prepared: Any) -> Any:
        """a * prepared / R. It subtracts the multiple of p that has the same low half as the product."""
        multiple = a * prepared * F.inverse
        return sub(F, product_high(a, prepared), product_high(multiple, F.p))

    def mul(F, a: Any, b: Any) -> Any:
        return mul_prepared(F, a, prepare(F, b))

    def multiply_rows(F, product: RowProduct, start: int, stop: int) -> None:
        """Two sums of whole products at a time, which are reduced only at the end."""
        matrix, pitch, sources, inputs, targets, outputs = product
        for i in range(outputs):
            factors, target = matrix + i * pitch, elements(F, targets[i])
            for column in range(start, stop, 2):
                neighbour = min(column + 1, stop - 1)
                first = second = _add_product(0, 0, 0)
                for j in range(inputs):
                    source = elements(F, sources[j])
                    first = _add_product(first, factors[j], source[column])
                    second = _add_product(second, factors[j], source[neighbour])
                target[column] = _reduce(F, first)
                target[neighbour] = _reduce(F, second)

    def inv(F, a: Any) -> Any:
        return power(F, a, F.p - 2)


class WordPrime(Prime):
    BOUND = 2**64
    dtype = np.dtype(np.uint64)
    products = (PLAIN, BY_ROWS, BY_TILES)
    costs = FieldCosts(scalar=6 * KERNEL_STEP, run=3.5 * KERNEL_STEP, matrix=1.3 * KERNEL_STEP, twin=2.5 * PYTHON_STEP)

    @lazy
    def kernel_field(self) -> KernelField:
        constants = self.p, pow(self.p, -1, 2**64), self.preparation, 2**128 % self.p
        return Prime64(*map(as_signed, constants))

    @property
    def preparation(self) -> int:
        return 2**64 % self.p
