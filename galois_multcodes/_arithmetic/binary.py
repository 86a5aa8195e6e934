"""
Vector kernels for GF(2^t), t <= 8: an element a byte, or eight elements of GF(2) a byte.

Multiplying by a constant is a linear map on the eight bits of a byte, whatever the irreducible polynomial. There are
three ways to apply one, and the features of numba's target choose among them when the kernel is compiled:

- GFNI takes the 8 x 8 bit matrix in one instruction.
- AVX2 looks up the images of the low and the high nibble with two byte shuffles.
- The portable path XORs the image of each bit that is set.
"""

from __future__ import annotations

import functools
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from .._base import Array
from .jit import helper, inline, processor
from .simd import (
    BYTES,
    VECTOR,
    Vector,
    emit_load,
    emit_shuffle,
    emit_splat,
    instruction,
    load_bytes,
    pointer,
    splat_bytes,
    store,
)


@functools.cache
def vector_path() -> tuple[str, int]:
    """The way that this process multiplies, and the width in bytes of its instruction."""
    features = set(processor()[2].split(","))
    width = 64 if {"+avx512f", "+avx512bw"} <= features else 32
    if "+avx2" not in features:
        return "portable", VECTOR
    return ("gfni" if "+gfni" in features else "avx2"), width


def multiplier_table(images: Array) -> Array:
    """The multipliers of some linear maps, given the images of the eight bits under each, one map a row."""
    path = vector_path()[0]
    images = images.astype(np.uint8)
    if path == "gfni":  # Byte 7 - i selects the input bits that make up output bit i.
        return np.packbits(np.unpackbits(images[:, None, :], axis=1), axis=2, bitorder="little")[:, :, 0].copy()
    if path == "avx2":
        bits = (np.arange(16)[:, None] >> np.arange(4) & 1).astype(np.uint8)
        return np.bitwise_xor.reduce(images.reshape(-1, 2, 1, 4) * bits, axis=3).reshape(-1, 32).copy()
    return np.ascontiguousarray(images)


@intrinsic
def multiplier(_: Any, table: Any, row: Any) -> Any:
    """One row of a multiplier table."""
    kind = Vector(8, 32 if vector_path()[0] == "avx2" else 8)

    def emit(builder: Any, table: Any, row: Any) -> Any:
        return emit_load(builder, builder.add(table, builder.mul(row, row.type(kind.llvm.count))), kind.llvm)

    return instruction(kind(types.int64, types.int64), emit)


def _call(builder: Any, name: str, *arguments: Any) -> Any:
    signature = ir.FunctionType(arguments[0].type, [argument.type for argument in arguments])
    return builder.call(cgutils.get_or_insert_function(builder.module, signature, name), arguments)


def _emit_gfni(builder: Any, x: Any, factor: Any) -> Any:
    width = x.type.count
    matrix = emit_splat(builder, builder.bitcast(factor, ir.IntType(64)), ir.VectorType(ir.IntType(64), width // 8))
    return _call(builder, f"llvm.x86.vgf2p8affineqb.{8 * width}", x, builder.bitcast(matrix, x.type), ir.IntType(8)(0))


def _emit_avx2(builder: Any, x: Any, factor: Any) -> Any:
    width = x.type.count
    name = "llvm.x86.avx512.pshuf.b.512" if width == 64 else "llvm.x86.avx2.pshuf.b"
    low, high = (emit_shuffle(builder, factor, factor, (at + i % 16 for i in range(width))) for at in (0, 16))
    return builder.xor(
        _call(builder, name, low, builder.and_(x, x.type([15] * width))),
        _call(builder, name, high, builder.lshr(x, x.type([4] * width))),
    )


def _emit_portable(builder: Any, x: Any, factor: Any) -> Any:
    result = zero = x.type(None)
    for bit in reversed(range(8)):
        image = emit_shuffle(builder, factor, factor, [bit] * VECTOR)
        result = builder.xor(result, builder.select(builder.icmp_signed("<", x, zero), image, zero))
        x = builder.add(x, x)
    return result


@intrinsic
def scale(_: Any, vector: Any, factor: Any) -> Any:
    """Applies a multiplier to each byte of a vector."""
    path, width = vector_path()
    emit_part = {"gfni": _emit_gfni, "avx2": _emit_avx2, "portable": _emit_portable}[path]

    def emit(builder: Any, x: Any, factor: Any) -> Any:
        whole = builder.bitcast(x, BYTES.llvm)
        parts = [
            emit_part(builder, emit_shuffle(builder, whole, whole, range(at, at + width)), factor)
            for at in range(0, VECTOR, width)
        ]
        return builder.bitcast(emit_shuffle(builder, parts[0], parts[-1], range(VECTOR)), x.type)

    return instruction(vector(vector, factor), emit)


@helper
def combine_bytes(table: int, target: int, factors: int, count: int, rows: int, pitch: int) -> None:
    """Sets the target row to the sum of `count` rows, each times its factor."""
    factor = pointer(factors, np.uint32)
    wide = pitch - pitch % (4 * VECTOR)
    for at in range(0, wide, 4 * VECTOR):
        a = b = c = d = splat_bytes(0)
        for j in range(count):
            by, row = multiplier(table, factor[j]), rows + j * pitch + at
            a ^= scale(load_bytes(row), by)
            b ^= scale(load_bytes(row + VECTOR), by)
            c ^= scale(load_bytes(row + 2 * VECTOR), by)
            d ^= scale(load_bytes(row + 3 * VECTOR), by)
        store(target + at, a)
        store(target + at + VECTOR, b)
        store(target + at + 2 * VECTOR, c)
        store(target + at + 3 * VECTOR, d)
    for at in range(wide, pitch, VECTOR):
        a = splat_bytes(0)
        for j in range(count):
            a ^= scale(load_bytes(rows + j * pitch + at), multiplier(table, factor[j]))
        store(target + at, a)


# The steps of a program in characteristic 2, on two runs of rows a and b and a factor c.
SHEAR = 0  # a += c * b
BUTTERFLY = 1  # a += c * b, then b += a
UNBUTTERFLY = 2  # b += a, then a += c * b
SCALE = 3  # a *= c


@inline
def step_bytes(table: int, step: int, a: int, b: int, size: int, factor: int) -> None:
    """One step of a program, on `size` bytes at the addresses a and b."""
    by = multiplier(table, factor)
    end = a + size
    while a < end:
        x, y = load_bytes(a), load_bytes(b)
        if step == SHEAR:
            x ^= y if factor == 1 else scale(y, by)
        elif step == BUTTERFLY:
            x ^= scale(y, by)
            store(b, x ^ y)
        elif step == UNBUTTERFLY:
            y ^= x
            x ^= scale(y, by)
            store(b, y)
        else:
            x = scale(x, by)
        store(a, x)
        a, b = a + VECTOR, b + VECTOR
