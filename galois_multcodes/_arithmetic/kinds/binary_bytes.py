"""GF(2^t) with t up to 8, an element to a byte. Single products use logarithms, and vectors a table of multipliers."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from ..._base import Array, lazy
from ..._costs import GATHERED_ENTRY, KERNEL_STEP, NUMPY_ENTRY, SHORT_PRODUCT, VECTOR_STEP
from ..field import FieldCosts
from ..logarithms import inv_by_logarithms, mul_by_logarithms
from ..machine.instruction_sets.choice import instruction_set, load_multiplier, scale_bytes, zero_registers
from ..machine.jit import inline
from ..machine.pointers import address_of
from ..machine.simd import VECTOR, length_of, load_like, opaque, store
from ..products.bit_planes import BIT_PLANES
from ..products.by_rows import BY_ROWS, BY_TILES, PLAIN
from ..runs import ROWS_AT_ONCE, RowProduct
from ..scalar import KernelField, elements, mul
from .binary import Binary, VectorOperations


class Tables(NamedTuple):
    """The order, and the addresses of the tables."""

    q: int
    log: int
    exp: int
    multipliers: int


class TabulatedOperations(Tables, VectorOperations):
    def mul(F, a: Any, b: Any) -> Any:
        return mul_by_logarithms(F, a, b)

    def inv(F, a: Any) -> Any:
        return inv_by_logarithms(F, a)


@inline
def _four_rows(F: Any, factors: Any, sources: Any, inputs: int, targets: Any, column: int) -> None:
    """One vector of each of four targets. A source is read, and parted into nibbles, once for them all."""
    first = second = third = fourth = zero_registers()
    j = 0
    while j < inputs:
        vector = load_like(first, elements(F, sources[j]) + column)
        first ^= scale_bytes(vector, load_multiplier(F.multipliers, factors[0][j]))
        second ^= scale_bytes(vector, load_multiplier(F.multipliers, factors[1][j]))
        third ^= scale_bytes(vector, load_multiplier(F.multipliers, factors[2][j]))
        fourth ^= scale_bytes(vector, load_multiplier(F.multipliers, factors[3][j]))
        j += opaque(1)
    store(elements(F, targets[0]) + column, first)
    store(elements(F, targets[1]) + column, second)
    store(elements(F, targets[2]) + column, third)
    store(elements(F, targets[3]) + column, fourth)


@inline
def _one_row(F: Any, factors: Any, sources: Any, inputs: int, target: Any, column: int) -> None:
    total = zero_registers()
    j = 0
    while j < inputs:
        vector = load_like(total, elements(F, sources[j]) + column)
        total ^= scale_bytes(vector, load_multiplier(F.multipliers, factors[j]))
        j += opaque(1)
    store(target + column, total)


class Binary8(TabulatedOperations):
    DTYPE = np.uint8

    def multiplier(F, factor: int, room: Any) -> Any:
        return load_multiplier(F.multipliers, factor)

    def scale(F, vector: Any, by: Any) -> Any:
        return scale_bytes(vector, by)

    def multiply_rows(F, product: RowProduct, start: int, stop: int) -> None:
        """The sums stay in registers. The last vector of a row overlaps the one before."""
        matrix, pitch, sources, inputs, targets, outputs = product
        width = length_of(zero_registers())
        i = 0
        while stop - start >= width and i + ROWS_AT_ONCE <= outputs:
            row = matrix + i * pitch
            factors = row, row + pitch, row + 2 * pitch, row + 3 * pitch
            for column in range(start, stop, width):
                _four_rows(F, factors, sources, inputs, targets + i, min(column, stop - width))
            i += ROWS_AT_ONCE
        while i < outputs:
            row, target = matrix + i * pitch, elements(F, targets[i])
            if stop - start >= width:
                for column in range(start, stop, width):
                    _one_row(F, row, sources, inputs, target, min(column, stop - width))
            else:
                for column in range(start, stop):
                    total = 0
                    for j in range(inputs):
                        total ^= mul(F, row[j], elements(F, sources[j])[column])
                    target[column] = total
            i += 1


class BinaryBytes(Binary):
    dtype = np.dtype(np.uint8)
    products = (PLAIN, BY_ROWS, BY_TILES, BIT_PLANES)

    @classmethod
    def holds_extension(cls, p: int, t: int, has_logarithms: bool) -> bool:
        return t <= 8

    def _images_of_bits(self) -> Array:
        """For each factor, its products with the eight bits of a byte."""
        return self.plain_multiply(np.arange(self.q)[:, None], (1 << np.arange(8)) % self.q)

    @lazy
    def _multipliers(self) -> Array:
        return instruction_set().multipliers(self._images_of_bits().astype(np.uint8))

    @lazy
    def kernel_field(self) -> KernelField:
        assert self.logarithms
        return Binary8(self.q, *map(address_of, (*self.logarithms, self._multipliers)))

    @lazy
    def costs(self) -> FieldCosts:
        run = (instruction_set().SCALE_STEPS + 1) * VECTOR_STEP / VECTOR
        return FieldCosts(scalar=2 * KERNEL_STEP, run=run, matrix=min(run / 2, SHORT_PRODUCT), twin=5 * GATHERED_ENTRY)


class Bits(BinaryBytes):
    """GF(2). A bit takes a byte, and large matrices are packed for the length of a product or an elimination."""

    @classmethod
    def holds(cls, p: int) -> bool:
        return p == 2

    def _images_of_bits(self) -> Array:
        """All the bits of a byte are multiplied alike, which lets a byte hold eight elements."""
        return np.outer([0, 1], 1 << np.arange(8))

    @lazy
    def costs(self) -> FieldCosts:
        run = (instruction_set().SCALE_STEPS + 1) * VECTOR_STEP / VECTOR
        return FieldCosts(scalar=2 * KERNEL_STEP, run=run, matrix=VECTOR_STEP / VECTOR / 32, twin=3 * NUMPY_ENTRY)

    def multiply(self, a: Any, b: Any) -> Array:
        return self.plain_multiply(self.array(a), self.array(b))

    def plain_multiply(self, a: Array, b: Array) -> Array:
        return self.array(a & b)
