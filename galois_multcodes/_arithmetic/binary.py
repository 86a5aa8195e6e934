"""
Multiplies a vector of elements of GF(2^t) by a constant.

That is a linear map on bits, whatever the irreducible polynomial. There are three ways to apply one to the eight bits
of a byte, and the features of numba's target choose among them when a kernel is compiled:

- GFNI takes the 8 x 8 bit matrix in one instruction.
- AVX2 looks up the images of the low and the high nibble with two byte shuffles.
- The portable path XORs the image of each bit that is set.

Elements of two bytes take four such maps, on a vector that is *parted* into its low and its high bytes.
Elements of four bytes XOR the images of their bits on every processor.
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
from .machine.cache import processor
from .machine.jit import by_kind
from .machine.simd import (
    BYTES,
    VECTOR,
    Vector,
    emit_call,
    emit_in_parts,
    emit_load,
    emit_shuffle,
    emit_splat,
    instruction,
    pointer,
)
from .scalar import Tables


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
def _multiplier(_: Any, table: Any, row: Any) -> Any:
    """One row of a multiplier table."""
    kind = Vector(8, 32 if vector_path()[0] == "avx2" else 8)

    def emit(builder: Any, table: Any, row: Any) -> Any:
        return emit_load(builder, builder.add(table, builder.mul(row, row.type(kind.llvm.count))), kind.llvm)

    return instruction(kind(types.int64, types.int64), emit)


def _emit_gfni(builder: Any, x: Any, factor: Any) -> Any:
    width = x.type.count
    matrix = emit_splat(builder, builder.bitcast(factor, ir.IntType(64)), ir.VectorType(ir.IntType(64), width // 8))
    return emit_call(
        builder, f"llvm.x86.vgf2p8affineqb.{8 * width}", x.type, x, builder.bitcast(matrix, x.type), ir.IntType(8)(0)
    )


def _emit_avx2(builder: Any, x: Any, factor: Any) -> Any:
    width = x.type.count
    name = "llvm.x86.avx512.pshuf.b.512" if width == 64 else "llvm.x86.avx2.pshuf.b"
    low, high = (emit_shuffle(builder, factor, factor, (at + i % 16 for i in range(width))) for at in (0, 16))
    return builder.xor(
        emit_call(builder, name, x.type, low, builder.and_(x, x.type([15] * width))),
        emit_call(builder, name, x.type, high, builder.lshr(x, x.type([4] * width))),
    )


def _emit_portable(builder: Any, x: Any, factor: Any) -> Any:
    result = zero = x.type(None)
    for bit in reversed(range(8)):
        image = emit_shuffle(builder, factor, factor, [bit] * x.type.count)
        result = builder.xor(result, builder.select(builder.icmp_signed("<", x, zero), image, zero))
        x = builder.add(x, x)
    return result


def _emit_scale(builder: Any, x: Any, factor: Any) -> Any:
    path, width = vector_path()
    emit = {"gfni": _emit_gfni, "avx2": _emit_avx2, "portable": _emit_portable}[path]
    return emit_in_parts(builder, min(width, x.type.count), lambda part: emit(builder, part, factor), x)


@intrinsic
def _scale_bytes(_: Any, vector: Any, factor: Any) -> Any:
    return instruction(BYTES(BYTES, factor), _emit_scale)


# The bytes of a parted vector. They move within runs of 16, where shuffles are cheap.
_PARTED = [16 * (i // 16) + 32 * (i // 8 % 2) + 2 * (i % 8) for i in range(32)]
_PARTED += [i + 1 for i in _PARTED]


def _shuffler(order: list[int]) -> Any:
    @intrinsic
    def shuffle(_: Any, vector: Any) -> Any:
        return instruction(BYTES(BYTES), lambda builder, x: emit_shuffle(builder, x, x, order))

    return shuffle


part_bytes, join_bytes = _shuffler(_PARTED), _shuffler([_PARTED.index(i) for i in range(VECTOR)])


@intrinsic
def _scale_pairs(_: Any, vector: Any, factors: Any) -> Any:
    def emit(builder: Any, x: Any, factors: Any) -> Any:
        halves = [emit_shuffle(builder, x, x, range(at, at + 32)) for at in (0, 32)]
        parts = [_emit_scale(builder, halves[i // 2], builder.extract_value(factors, i)) for i in range(4)]
        return emit_shuffle(builder, builder.xor(parts[0], parts[2]), builder.xor(parts[1], parts[3]), range(VECTOR))

    return instruction(BYTES(BYTES, factors), emit)


@intrinsic
def _scale_words(_: Any, vector: Any, images: Any, bits: Any) -> Any:
    words = ir.VectorType(ir.IntType(32), 16)

    def emit(builder: Any, x: Any, images: Any, bits: Any) -> Any:
        x, total = builder.bitcast(x, words), cgutils.alloca_once_value(builder, words(None))
        rest = cgutils.alloca_once_value(
            builder, builder.shl(x, emit_splat(builder, builder.sub(bits.type(32), bits), words))
        )
        with cgutils.for_range(builder, bits) as loop:
            image = emit_load(builder, builder.add(images, builder.shl(loop.index, bits.type(2))), words.element)
            x = builder.load(rest)
            term = builder.and_(builder.ashr(x, words([31] * 16)), emit_splat(builder, image, words))
            builder.store(builder.xor(builder.load(total), term), total)
            builder.store(builder.add(x, x), rest)
        return builder.bitcast(builder.load(total), BYTES.llvm)

    return instruction(BYTES(BYTES, types.int64, types.int64), emit)


def _pair_multiplier(F: Tables, factor: int, _: int) -> Any:
    """Multipliers are linear in the factor, so the table holds only those of its low and its high byte."""
    table, low, high = F.multipliers, 4 * (factor & 255), 4 * (256 + (factor >> 8))
    return (
        _multiplier(table, low) ^ _multiplier(table, high),
        _multiplier(table, low + 1) ^ _multiplier(table, high + 1),
        _multiplier(table, low + 2) ^ _multiplier(table, high + 2),
        _multiplier(table, low + 3) ^ _multiplier(table, high + 3),
    )


def _word_multiplier(F: Tables, factor: int, room: int) -> int:
    for bit in range(F.t):
        pointer(room, np.uint32)[F.t - 1 - bit] = factor
        factor = (factor << 1) ^ ((F.q | F.modulus) & -(factor >> F.t - 1))
    return room


@by_kind
def multiplier(kind: Any) -> Any:
    """What `scale` needs to know of a factor. It may use 128 bytes of room."""
    if kind.element is np.uint8:
        return lambda F, factor, _: _multiplier(F.multipliers, factor)
    return _pair_multiplier if kind.element is np.uint16 else _word_multiplier


@by_kind
def scale(kind: Any) -> Any:
    """Elements of two bytes must be parted."""
    if kind.element is np.uint32:
        return lambda F, vector, by: _scale_words(vector, by, F.t)
    method = _scale_bytes if kind.element is np.uint8 else _scale_pairs
    return lambda F, vector, by: method(vector, by)
