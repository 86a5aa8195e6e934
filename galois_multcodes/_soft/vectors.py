"""
Vectors of eight single-precision numbers for kernels, held as their bits.

The operators of `simd` then act on signs and sizes, and numbers that are not negative compare as integers do.
"""

from __future__ import annotations

from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from .._arithmetic.machine.codegen import INT32, emit_load, emit_splat, instruction
from .._arithmetic.machine.simd import Vector

LANES = 8

SIGN = 0x8000_0000
SIZE = 0x7FFF_FFFF
INFINITY = 0x7F80_0000

_BITS = Vector(32, LANES)
_NUMBERS = ir.VectorType(ir.FloatType(), LANES)


@intrinsic
def load(_: Any, start: Any) -> Any:
    return instruction(_BITS(start), lambda builder, start: emit_load(builder, start, _BITS.llvm))


@intrinsic
def splat(_: Any, value: Any) -> Any:
    return instruction(_BITS(types.int64), lambda builder, value: emit_splat(builder, value, _BITS.llvm))


@intrinsic
def plus(_: Any, first: Any, second: Any) -> Any:
    """The sums, as floating-point numbers."""

    def emit(builder: Any, first: Any, second: Any) -> Any:
        total = builder.fadd(builder.bitcast(first, _NUMBERS), builder.bitcast(second, _NUMBERS))
        return builder.bitcast(total, _BITS.llvm)

    return instruction(_BITS(first, second), emit)


@intrinsic
def is_less(_: Any, first: Any, second: Any) -> Any:
    """All ones in the lanes where `first < second` as signed integers, and zeros in the others."""

    def emit(builder: Any, first: Any, second: Any) -> Any:
        return builder.sext(builder.icmp_signed("<", first, second), _BITS.llvm)

    return instruction(_BITS(first, second), emit)


@intrinsic
def permute(_: Any, vector: Any, lanes: Any) -> Any:
    """`vector[lanes]`. LLVM makes this one instruction where the processor has it."""

    def emit(builder: Any, vector: Any, lanes: Any) -> Any:
        result = _BITS.llvm(None)
        for lane in map(INT32, range(LANES)):
            entry = builder.extract_element(vector, builder.extract_element(lanes, lane))
            result = builder.insert_element(result, entry, lane)
        return result

    return instruction(_BITS(vector, lanes), emit)
