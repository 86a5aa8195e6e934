"""The fields that no other kind holds. Their elements are Python integers, as in galois, and no kernel takes them."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from ..._base import Array, lazy
from ..._costs import KERNEL_STEP, PYTHON_STEP
from .. import kronecker
from ..field import Arithmetic, FieldCosts
from ..products.by_rows import PLAIN
from ..products.over_prime_field import OVER_PRIME_FIELD
from .binary import Binary
from .extension import Extension
from .prime import Prime


class _PythonIntegers(Arithmetic):
    dtype = np.dtype(object)

    @lazy
    def item_bytes(self) -> int:
        return 40 + self.q.bit_length() // 7  # A pointer, a header, and 30 bits in each 4 bytes.

    def array(self, values: Any) -> Array:
        if isinstance(values, np.generic):  # NumPy would keep its own scalar, which overflows.
            values = values.item()
        return np.asarray(values, dtype=object)

    def to_bytes(self, array: Array, size: int) -> Array:
        mask = 256**size - 1
        data = b"".join([(number & mask).to_bytes(size, "little") for number in array.ravel().tolist()])
        return np.frombuffer(data, np.uint8).reshape(*array.shape, size)

    def from_bytes(self, array: Array) -> Array:
        chunks = np.ascontiguousarray(array).view(f"V{array.shape[-1]}").ravel().tolist()
        return self.array([int.from_bytes(chunk, "little") for chunk in chunks]).reshape(array.shape[:-1])


class HugePrime(_PythonIntegers, Prime):
    BOUND = math.inf
    products = (PLAIN,)

    @lazy
    def costs(self) -> FieldCosts:
        product = 15 * PYTHON_STEP
        return FieldCosts(scalar=product, run=product, matrix=product / 3, twin=product, move=5 * KERNEL_STEP)


class HugeExtension(_PythonIntegers, Extension):
    products = (PLAIN, OVER_PRIME_FIELD)

    @classmethod
    def holds_extension(cls, p: int, t: int, has_logarithms: bool) -> bool:
        return True

    @lazy
    def costs(self) -> FieldCosts:
        matrix = self.t**2 * self.prime_field.costs.matrix
        product = 200 * PYTHON_STEP
        return FieldCosts(scalar=product, run=product, matrix=matrix, twin=product, move=5 * KERNEL_STEP)

    def plain_multiply(self, a: Array, b: Array) -> Array:
        """As polynomials of one term, whose digits are convolved in kernels."""
        a, b = np.broadcast_arrays(self.array(a), self.array(b))
        if not a.size:
            return a.copy()
        return kronecker.convolve(self, a.reshape(-1, 1), b.reshape(-1, 1)).reshape(a.shape)


class HugeBinary(HugeExtension, Binary):
    vector_lanes = 1
