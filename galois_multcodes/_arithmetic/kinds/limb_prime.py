"""
Primes from 2^64 to 2^512, by Montgomery's product. Elements are stored as they are, and only factors are scaled.

An element is 2, 4, 6 or 8 limbs of 64 bits. NumPy holds it as plain bytes, and a kernel as one of LLVM's wide integers.
"""

from __future__ import annotations

import itertools
from typing import Any, NamedTuple

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from ..._base import Array, lazy
from ..._costs import KERNEL_STEP, PYTHON_STEP
from ..field import FieldCosts
from ..machine.codegen import INT64, instruction
from ..machine.integers import as_signed
from ..machine.jit import helper
from ..machine.pointers import address_of, as_entry, entry_bytes, pointer
from ..products.by_rows import BY_ROWS, BY_TILES, PLAIN
from ..scalar import KernelField, LargePrime, elements, mul_prepared, prepare, sub
from .prime import Prime

# The places of the constants that are as wide as an element. R is 2 to the power of its bits.
_P, _R, _R_SQUARED, _P_MINUS_TWO = range(4)


def _emit_subtract(builder: Any, a: Any, b: Any, p: Any) -> Any:
    """a - b, plus p if that is negative."""
    difference = builder.usub_with_overflow(a, b)
    borrow = builder.sext(builder.extract_value(difference, 1), p.type)
    return builder.add(builder.extract_value(difference, 0), builder.and_(borrow, p))


@intrinsic
def _subtract(_: Any, a: Any, b: Any, p: Any) -> Any:
    return instruction(p(p, p, p), _emit_subtract)


@intrinsic
def _add(_: Any, a: Any, b: Any, p: Any) -> Any:
    def emit(builder: Any, a: Any, b: Any, p: Any) -> Any:
        return _emit_subtract(builder, a, builder.sub(p, b), p)  # The plain sum could overflow.

    return instruction(p(p, p, p), emit)


@intrinsic
def _emitted_product(_: Any, a: Any, b: Any, p: Any, inverse: Any) -> Any:
    """For each limb of a: add its product with b, add the multiple of p that clears the lowest limb, and drop that."""
    bits = 64 * p.count
    wide = ir.IntType(bits + 128)

    def emit(builder: Any, a: Any, b: Any, p: Any, inverse: Any) -> Any:
        wide_b, wide_p = builder.zext(b, wide), builder.zext(p, wide)
        total = wide(0)
        for shift in range(0, bits, 64):
            limb = builder.trunc(builder.lshr(a, a.type(shift)), INT64)
            total = builder.add(total, builder.mul(builder.zext(limb, wide), wide_b))
            multiple = builder.mul(builder.trunc(total, INT64), inverse)
            total = builder.add(total, builder.mul(builder.zext(multiple, wide), wide_p))
            total = builder.lshr(total, wide(64))
        return builder.trunc(_emit_subtract(builder, total, wide_p, wide_p), p.type)  # The total is below 2p.

    return instruction(p(p, p, p, types.int64), emit)


@helper
def _montgomery_product(a: Any, b: Any, constants: Any, inverse: int) -> Any:
    """a * b / R. Its code is long, so kernels call one copy of it."""
    return _emitted_product(a, b, constants[_P], inverse)


@helper
def _invert(F: Any, a: Any) -> Any:
    """a^(p - 2), by squaring and multiplying prepared factors."""
    constants = elements(F, F.constants)
    exponent = pointer(constants + _P_MINUS_TWO, np.uint8)
    base = prepare(F, a)
    result = constants[_R]
    for bit in range(8 * entry_bytes(constants) - 1, -1, -1):
        result = mul_prepared(F, result, result)
        if exponent[bit >> 3] >> (bit & 7) & 1:
            result = mul_prepared(F, result, base)
    return mul_prepared(F, 1, result)


class _Constants(NamedTuple):
    constants: int  # The address of the wide ones.
    inverse: int  # -1 / p modulo 2^64.


class _Operations(_Constants, LargePrime):
    def add(F, a: Any, b: Any) -> Any:
        return _add(a, b, elements(F, F.constants)[_P])

    def sub(F, a: Any, b: Any) -> Any:
        return _subtract(a, b, elements(F, F.constants)[_P])

    def neg(F, a: Any) -> Any:
        return sub(F, 0, a)

    def prepare(F, factor: Any) -> Any:
        """factor * R."""
        return mul_prepared(F, factor, elements(F, F.constants)[_R_SQUARED])

    def mul_prepared(F, a: Any, prepared: Any) -> Any:
        constants = elements(F, F.constants)
        return _montgomery_product(as_entry(constants, a), as_entry(constants, prepared), constants, F.inverse)

    def mul(F, a: Any, b: Any) -> Any:
        return mul_prepared(F, a, prepare(F, b))

    def inv(F, a: Any) -> Any:
        return _invert(F, as_entry(elements(F, F.constants), a))


class Prime128(_Operations):
    DTYPE = np.dtype("V16")


class Prime256(_Operations):
    DTYPE = np.dtype("V32")


class Prime384(_Operations):
    DTYPE = np.dtype("V48")


class Prime512(_Operations):
    DTYPE = np.dtype("V64")


class LimbPrime(Prime):
    BOUND = 2**512
    products = (PLAIN, BY_ROWS, BY_TILES)

    @lazy
    def _operations(self) -> type[_Operations]:
        return (Prime128, Prime256, Prime384, Prime512)[(self.p.bit_length() - 1) // 128]

    @lazy
    def dtype(self) -> np.dtype[Any]:  # type: ignore[override]
        return self._operations.DTYPE

    @property
    def preparation(self) -> int:
        return 256**self.dtype.itemsize % self.p

    @lazy
    def _constants(self) -> Array:
        return self.array([self.p, self.preparation, self.preparation**2 % self.p, self.p - 2])

    @lazy
    def kernel_field(self) -> KernelField:
        return self._operations(address_of(self._constants), as_signed(pow(-self.p, -1, 2**64)))

    @lazy
    def costs(self) -> FieldCosts:
        limbs = self.dtype.itemsize // 8
        product = 4 * limbs**2 * KERNEL_STEP
        return FieldCosts(scalar=2 * product, run=product, matrix=product, twin=15 * PYTHON_STEP, move=5 * KERNEL_STEP)

    def array(self, values: Any) -> Array:
        array = np.asarray(values)
        if array.dtype == self.dtype:
            return array
        if array.dtype.kind in "biu":
            limbs = np.zeros((*array.shape, self.dtype.itemsize // 8), dtype=np.uint64)
            limbs[..., 0] = array
            return limbs.view(self.dtype)[..., 0]
        if array.dtype.kind == "f":  # NumPy takes [] and [1, 2**63] for floats.
            array = np.array(values, dtype=object)
        numbers = array.ravel().tolist()
        size, order = itertools.repeat(self.dtype.itemsize), itertools.repeat("little")
        try:
            data = bytearray().join(map(int.to_bytes, numbers, size, order))  # type: ignore[arg-type]
        except TypeError:  # Some are NumPy's integers.
            data = bytearray().join(map(int.to_bytes, map(int, numbers), size, order))  # type: ignore[arg-type]
        return np.frombuffer(data, dtype=self.dtype).reshape(array.shape)

    def integers(self, array: Array) -> Array:
        array = np.asarray(array)
        if array.dtype != self.dtype:
            return array
        numbers = map(int.from_bytes, array.ravel().tolist(), itertools.repeat("little"))  # type: ignore[arg-type]
        return np.fromiter(numbers, dtype=object, count=array.size).reshape(array.shape)

    def holds_only_elements(self, array: Array) -> bool:
        """Nearly always, the limbs from p's highest on settle it."""
        top = (self.p.bit_length() - 1) // 64
        limbs = np.ascontiguousarray(array).reshape(-1, 1).view(np.uint64)
        is_doubtful = limbs[:, top] >= np.uint64(self.p >> 64 * top)
        for higher in limbs.T[top + 1 :]:
            is_doubtful |= higher != 0
        return super().holds_only_elements(self.integers(array.ravel()[is_doubtful]))
