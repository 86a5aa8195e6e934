"""
Vectors of 64 bytes for kernels.

The vectors are LLVM's own, which it splits to fit any processor, so nothing here needs a particular instruction set.
They have the operators `+`, `-`, `*`, `&`, `|`, `^`, `<<` and `>>`, entry by entry, on unsigned integers.
"""

from __future__ import annotations

import operator
from collections.abc import Iterable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic, models, register_model

from ..._base import Array
from .codegen import INT64, define, emit_load, emit_shuffle, emit_splat, emit_store, instruction
from .pointers import address_of

VECTOR = 64  # bytes


class Vector(types.Type):
    """numba's type for `count` unsigned integers of `bits` bits."""

    def __init__(self, bits: int, count: int) -> None:
        self.llvm = ir.VectorType(ir.IntType(bits), count)
        super().__init__(name=f"Vector({bits}, {count})")


@register_model(Vector)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, vector: Vector) -> None:
        super().__init__(manager, vector, vector.llvm)


BYTES = Vector(8, 64)
HALVES = Vector(16, 32)
WORDS = Vector(32, 16)


def aligned_zeros(count: int, dtype: Any) -> Array:
    """Zeros that start on a vector boundary."""
    return _aligned(np.zeros, count, np.dtype(dtype))


def aligned_empty(count: int, dtype: Any) -> Array:
    return _aligned(np.empty, count, np.dtype(dtype))


def _aligned(allocate: Any, count: int, dtype: np.dtype[Any]) -> Array:
    if dtype.hasobject:
        return np.zeros(count, dtype=dtype)
    buffer = allocate(count * dtype.itemsize + VECTOR, np.uint8)
    return np.ndarray(count, dtype, buffer, -address_of(buffer) % VECTOR)


def _loader(kind: Vector) -> Any:
    @intrinsic
    def load(_: Any, start: Any) -> Any:
        return instruction(kind(start), lambda builder, start: emit_load(builder, start, kind.llvm))

    return load


def _splatter(kind: Vector) -> Any:
    @intrinsic
    def splat(_: Any, value: Any) -> Any:
        return instruction(kind(types.int64), lambda builder, value: emit_splat(builder, value, kind.llvm))

    return splat


# `load_bytes(pointer)` reads a vector, and `splat_bytes(value)` has the value in every entry.
load_bytes, load_halves, load_words = map(_loader, (BYTES, HALVES, WORDS))
splat_bytes, splat_halves, splat_words = map(_splatter, (BYTES, HALVES, WORDS))


@intrinsic
def load_like(_: Any, like: Any, start: Any) -> Any:
    """Reads a vector of the same type as another."""
    return instruction(like(like, start), lambda builder, _, start: emit_load(builder, start, like.llvm))


@intrinsic
def length_of(_: Any, vector: Any) -> Any:
    return instruction(types.int64(vector), lambda *_: INT64(vector.llvm.count))


@intrinsic
def load_widened(_: Any, like: Any, start: Any) -> Any:
    """Reads one of the pointer's entries into each entry of a vector, which is at least as wide."""
    stored = ir.VectorType(start.llvm, like.llvm.count)

    def emit(builder: Any, _: Any, start: Any) -> Any:
        return builder.zext(emit_load(builder, start, stored), like.llvm)

    return instruction(like(like, start), emit)


@intrinsic
def store_narrowed(_: Any, start: Any, vector: Any) -> Any:
    """The inverse of `load_widened`."""
    stored = ir.VectorType(start.llvm, vector.llvm.count)

    def emit(builder: Any, start: Any, vector: Any) -> None:
        emit_store(builder, start, builder.trunc(vector, stored))

    return instruction(types.none(start, vector), emit)


@intrinsic
def store(_: Any, start: Any, vector: Any) -> Any:
    return instruction(types.none(start, vector), emit_store)


def shuffler(order: Iterable[int]) -> Any:
    """An operation on two vectors, which gives their entries at these indices when they are set end to end."""
    indices = list(order)

    @intrinsic
    def shuffle(_: Any, first: Any, second: Any) -> Any:
        return instruction(first(first, second), lambda builder, a, b: emit_shuffle(builder, a, b, indices))

    return shuffle


def recaster(kind: Vector) -> Any:
    """An operation that gives the bits of a vector as a vector of this type."""

    @intrinsic
    def recast(_: Any, vector: Any) -> Any:
        return instruction(kind(vector), lambda builder, vector: builder.bitcast(vector, kind.llvm))

    return recast


@intrinsic
def spread_top_bits(_: Any, vector: Any) -> Any:
    """Sets all the bits of each entry to its highest."""
    shifts = vector.llvm([vector.llvm.element.width - 1] * vector.llvm.count)
    return instruction(vector(vector), lambda builder, vector: builder.ashr(vector, shifts))


@intrinsic
def minimum(_: Any, first: Any, second: Any) -> Any:
    def emit(builder: Any, first: Any, second: Any) -> Any:
        return builder.select(builder.icmp_unsigned("<", first, second), first, second)

    return instruction(first(first, second), emit)


@intrinsic
def count_ones(_: Any, value: Any) -> Any:
    """The set bits of an integer."""
    return instruction(types.int64(types.int64), lambda builder, value: builder.ctpop(value))


@intrinsic
def opaque(_: Any, value: Any) -> Any:
    """The integer, hidden from LLVM. As a stride, it stops the unrolling of a loop that is mostly short."""

    def emit(builder: Any, value: Any) -> Any:
        return builder.asm(ir.FunctionType(INT64, [INT64]), "", "=r,0", [value], False)

    return instruction(types.int64(types.int64), emit)


def _define_operator(name: str, llvm_name: str) -> None:
    def signature_of(first: Vector, second: Vector) -> Any:
        return first(first, second) if first == second else None

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return getattr(builder, llvm_name)(*arguments)

    for function in (getattr(operator, f"__{name}__"), getattr(operator, f"__i{name}__")):
        define(function, (Vector, Vector), signature_of, generate)


_OPERATORS = {"add": "add", "sub": "sub", "mul": "mul", "and": "and_", "or": "or_", "xor": "xor"}
for _name, _llvm_name in (_OPERATORS | {"lshift": "shl", "rshift": "lshr"}).items():
    _define_operator(_name, _llvm_name)
