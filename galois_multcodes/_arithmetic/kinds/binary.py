"""
What the fields of characteristic 2 have in common: a sum is an XOR, and a product by a constant is linear on bits.

A kind says how to apply such a product to a whole vector, and the steps on runs here are written once for them all.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from ..._base import Array, lazy
from ..machine.jit import inline, operation
from ..machine.pointers import entry_bytes, stack_bytes
from ..machine.simd import VECTOR, load_bytes, opaque, store
from ..runs import BUTTERFLY, SCALE, SHEAR, UNBUTTERFLY
from ..scalar import KernelField, elements, mul
from .extension import Extension

_MULTIPLIER_ROOM = 128  # bytes


@operation
def multiplier(F: KernelField, factor: int, room: Any) -> Any:
    """What `scale` needs to know of a factor. It may keep that in the room."""
    raise NotImplementedError


@operation
def scale(F: KernelField, vector: Any, by: Any) -> Any:
    """The elements of an arranged vector of bytes, times the factor of a multiplier."""
    raise NotImplementedError


@operation
def arranged(F: KernelField, vector: Any) -> Any:
    """The bytes of a vector in the order that `scale` wants."""
    return vector


@operation
def unarranged(F: KernelField, vector: Any) -> Any:
    return vector


@inline
def _times(F: KernelField, vector: Any, by: Any, is_arranged: bool) -> Any:
    return scale(F, vector, by) if is_arranged else unarranged(F, scale(F, arranged(F, vector), by))


@inline
def _step_on_vectors(F: KernelField, kind: int, a: Any, b: Any, count: int, factor: int, is_arranged: bool) -> None:
    end = a + count
    stride = opaque(VECTOR // entry_bytes(a))
    if factor == 1 and kind == SHEAR:
        while a < end:
            store(a, load_bytes(a) ^ load_bytes(b))
            a, b = a + stride, b + stride
        return
    by = multiplier(F, factor, stack_bytes(_MULTIPLIER_ROOM))
    if kind == SHEAR:
        while a < end:
            store(a, load_bytes(a) ^ _times(F, load_bytes(b), by, is_arranged))
            a, b = a + stride, b + stride
    elif kind == BUTTERFLY:
        while a < end:
            high = load_bytes(b)
            low = load_bytes(a) ^ _times(F, high, by, is_arranged)
            store(a, low)
            store(b, low ^ high)
            a, b = a + stride, b + stride
    elif kind == UNBUTTERFLY:
        while a < end:
            low = load_bytes(a)
            high = load_bytes(b) ^ low
            store(b, high)
            store(a, low ^ _times(F, high, by, is_arranged))
            a, b = a + stride, b + stride
    else:
        while a < end:
            store(a, _times(F, load_bytes(a), by, is_arranged))
            a += stride


@inline
def _step_on_element(F: KernelField, kind: int, a: Any, b: Any, factor: int) -> None:
    """The factors 0 and 1 read no table, which lets a byte hold eight elements of GF(2)."""
    low, high = a[0], b[0]
    if kind == UNBUTTERFLY:
        high ^= low
    product = high * factor if factor < 2 else mul(F, high, factor)
    low = product if kind == SCALE else low ^ product
    b[0] = high ^ low if kind == BUTTERFLY else high
    a[0] = low


@inline
def _step(F: KernelField, kind: int, a: Any, b: Any, count: int, factor: int, is_arranged: bool) -> None:
    done = count & -(VECTOR // entry_bytes(a))
    if done:
        _step_on_vectors(F, kind, a, b, done, factor, is_arranged)
    while done < count:
        _step_on_element(F, kind, a + done, b + done, factor)
        done += opaque(1)


class BinaryOperations(KernelField):
    def add(F, a: Any, b: Any) -> Any:
        return a ^ b

    def neg(F, a: Any) -> Any:
        return a


class VectorOperations(BinaryOperations):
    """For the kinds that give `multiplier` and `scale`."""

    def shear(F, a: Any, b: Any, count: int, factor: int) -> None:
        _step(F, SHEAR, a, b, count, factor, False)

    def rescale(F, a: Any, count: int, factor: int) -> None:
        _step(F, SCALE, a, a, count, factor, False)

    def step(F, kind: int, a: Any, b: Any, count: int, factor: int, is_arranged: bool) -> None:
        _step(F, kind, a, b, count, factor, is_arranged)

    def whole_vectors(F, count: int) -> int:
        lanes = VECTOR // entry_bytes(elements(F, 0))
        return count if 8 * count < lanes else (count + lanes - 1) & -lanes


class Binary(Extension):
    """GF(2^t). NumPy's XOR needs no kernel."""

    @lazy
    def vector_lanes(self) -> int:
        return max(VECTOR // self.dtype.itemsize, 1)

    def add(self, a: Any, b: Any) -> Array:
        return self.plain_add(self.array(a), self.array(b))

    subtract = add

    def plain_add(self, a: Array, b: Array, sign: int = 1) -> Array:
        return self.array(a ^ b)

    def plain_multiply(self, a: Array, b: Array) -> Array:
        if self.logarithms:
            return self.logarithms.multiply(a, b)
        shape = np.broadcast(a, b).shape
        shifted, b = np.atleast_1d(self.array(a), self.array(b))  # NumPy's scalars would warn as bits are shifted out.
        mask, modulus, top, one = self.array([self.q - 1, self.modulus, self.t - 1, 1])[:, None]
        total = self.zeros(*np.broadcast(shifted, b).shape)
        for _ in range(self.t):
            total ^= shifted * (b & one)
            shifted = ((shifted << one) & mask) ^ (shifted >> top) * modulus
            b = b >> one
        return total.reshape(shape)

    def invert(self, a: int) -> int:
        """By Euclid's algorithm on bits. Each remainder is its cofactor times a."""
        remainder, other = a, self.q | self.modulus
        cofactor, other_cofactor = 1, 0
        while remainder > 1:
            if remainder.bit_length() < other.bit_length():
                remainder, other = other, remainder
                cofactor, other_cofactor = other_cofactor, cofactor
            shift = remainder.bit_length() - other.bit_length()
            remainder ^= other << shift
            cofactor ^= other_cofactor << shift
        return cofactor

    def sum(self, array: Array, axis: int = -1) -> Array:
        return self.array(np.bitwise_xor.reduce(self.array(array), axis=axis))

    def sums_of_runs(self, vector: Array, starts: Array) -> Array:
        return np.bitwise_xor.reduceat(self.array(vector), starts)
