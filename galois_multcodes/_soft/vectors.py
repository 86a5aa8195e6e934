"""
What the kernels of soft decoding are written in: vectors of eight floats, and loops over them.

A vector is held as its bits. The operators of `simd` then act on signs and sizes, and numbers that are not negative
compare as integers do. Its precision is that of the table that it comes from.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.imputils import RefType, iternext_impl
from numba.extending import intrinsic, lower_builtin, models, register_model

from .._arithmetic.machine.codegen import (
    INT8,
    INT32,
    INT64,
    emit_load,
    emit_shuffle,
    emit_splat,
    emit_store,
    instruction,
)
from .._arithmetic.machine.simd import Vector

LANES = 8


@intrinsic
def load(_: Any, start: Any) -> Any:
    kind = Vector(8 * start.entry.itemsize, LANES)
    return instruction(kind(start), lambda builder, start: emit_load(builder, start, kind.llvm))


@intrinsic
def splat(_: Any, table: Any, value: Any) -> Any:
    """A vector for that table, with the bits of an integer in every lane."""
    kind = Vector(8 * table.entry.itemsize, LANES)
    return instruction(kind(table, types.int64), lambda builder, _, value: emit_splat(builder, value, kind.llvm))


def _with_sign_bits(emit: Callable[[Any, Any, Any], Any]) -> Any:
    @intrinsic
    def operation(_: Any, vector: Any) -> Any:
        sign_bits = vector.llvm([1 << vector.llvm.element.width - 1] * LANES)
        return instruction(vector(vector), lambda builder, vector: emit(builder, vector, sign_bits))

    return operation


signs_of = _with_sign_bits(lambda builder, vector, sign_bits: builder.and_(vector, sign_bits))
sizes_of = _with_sign_bits(lambda builder, vector, sign_bits: builder.and_(vector, builder.not_(sign_bits)))
negated = _with_sign_bits(lambda builder, vector, sign_bits: builder.xor(vector, sign_bits))


@intrinsic
def plus(_: Any, first: Any, second: Any) -> Any:
    """The sums, as floating-point numbers."""
    numbers = ir.VectorType(ir.FloatType() if first.llvm.element.width == 32 else ir.DoubleType(), LANES)

    def emit(builder: Any, first: Any, second: Any) -> Any:
        total = builder.fadd(builder.bitcast(first, numbers), builder.bitcast(second, numbers))
        return builder.bitcast(total, first.type)

    return instruction(first(first, second), emit)


@intrinsic
def is_less(_: Any, first: Any, second: Any) -> Any:
    """All ones in the lanes where `first < second` as signed integers, and zeros in the others."""
    return instruction(first(first, second), lambda builder, a, b: builder.sext(builder.icmp_signed("<", a, b), a.type))


@intrinsic
def permute(_: Any, vector: Any, lanes: Any) -> Any:
    """`vector[lanes]`. LLVM makes this one instruction where the processor has it."""

    def emit(builder: Any, vector: Any, lanes: Any) -> Any:
        result = vector.type(None)
        for lane in map(INT32, range(LANES)):
            entry = builder.extract_element(vector, builder.extract_element(lanes, lane))
            result = builder.insert_element(result, entry, lane)
        return result

    return instruction(vector(vector, lanes), emit)


def _emit_transpose(builder: Any, square: list[Any]) -> list[Any]:
    """Exchanges the off-diagonal quarters of the blocks of side 2, then 4, then 8."""
    for half in (1, 2, 4):
        upper = [j - half + LANES if j & half else j for j in range(LANES)]
        lower = [j + half for j in upper]
        square = [
            emit_shuffle(builder, square[i & ~half], square[i | half], lower if i & half else upper)
            for i in range(LANES)
        ]
    return square


def _emit_starts(builder: Any, table: Any, rows: Any, width: Any, words: Any, pitch: Any) -> tuple[Any, Any]:
    """Pointers to eight numbered rows of a table, and to eight consecutive words."""
    numbers = [builder.zext(builder.load(builder.gep(rows, [INT64(i)])), INT64) for i in range(LANES)]
    in_table = [builder.gep(table, [builder.mul(number, width)]) for number in numbers]
    return in_table, [builder.gep(words, [builder.mul(INT64(i), pitch)]) for i in range(LANES)]


@intrinsic
def square_to_lanes(_: Any, table: Any, rows: Any, width: Any, words: Any, pitch: Any) -> Any:
    """`table[rows[j] * width + i] = words[i * pitch + j]`, for i and j below 8."""

    def emit(builder: Any, *arguments: Any) -> None:
        targets, sources = _emit_starts(builder, *arguments)
        square = [emit_load(builder, source, ir.VectorType(table.llvm, LANES)) for source in sources]
        for target, vector in zip(targets, _emit_transpose(builder, square), strict=True):
            emit_store(builder, target, vector)

    return instruction(types.none(table, rows, types.int64, words, types.int64), emit)


@intrinsic
def square_from_signs(_: Any, table: Any, rows: Any, width: Any, words: Any, pitch: Any) -> Any:
    """The reverse of `square_to_lanes`, with each float's sign bit as a byte."""
    kind = Vector(8 * table.entry.itemsize, LANES).llvm

    def emit(builder: Any, *arguments: Any) -> None:
        sources, targets = _emit_starts(builder, *arguments)
        square = [emit_load(builder, source, kind) for source in sources]
        for target, vector in zip(targets, _emit_transpose(builder, square), strict=True):
            signs = builder.lshr(vector, kind([kind.element.width - 1] * LANES))
            emit_store(builder, target, builder.trunc(signs, ir.VectorType(INT8, LANES)))

    return instruction(types.none(table, rows, types.int64, words, types.int64), emit)


class _Strided(types.SimpleIteratorType):
    """numba's type for a loop: the address of its counter, its end and its step."""


@register_model(_Strided)
class _StridedModel(models.StructModel):
    def __init__(self, manager: Any, kind: _Strided) -> None:
        counter = types.EphemeralPointer(types.int64)
        super().__init__(manager, kind, [("counter", counter), ("stop", types.int64), ("step", types.int64)])


@intrinsic
def strided(_: Any, start: Any, stop: Any, step: Any) -> Any:
    """`range` for a positive step, in far less code. It needs no division, and a hidden step stops any unrolling."""

    def emit(builder: Any, start: Any, stop: Any, step: Any) -> Any:
        hidden = builder.asm(ir.FunctionType(INT64, [INT64]), "", "=r,0", [step], False)
        return cgutils.make_anonymous_struct(builder, [cgutils.alloca_once_value(builder, start), stop, hidden])

    return instruction(_Strided("Strided", types.int64)(types.int64, types.int64, types.int64), emit)


@lower_builtin("iternext", _Strided)
@iternext_impl(RefType.UNTRACKED)
def _advance(context: Any, builder: Any, signature: Any, arguments: Any, result: Any) -> None:
    counter, stop, step = cgutils.unpack_tuple(builder, arguments[0], 3)
    value = builder.load(counter)
    result.set_valid(builder.icmp_signed("<", value, stop))
    result.yield_(value)
    builder.store(builder.add(value, step), counter)
