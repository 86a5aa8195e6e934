"""Picks the instruction set for the processor that numba compiles for, and gives its operations to kernels."""

from __future__ import annotations

import functools
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from ..cache import processor
from ..codegen import INT64, INT128, emit_in_parts, emit_load, emit_offset, emit_shuffle, instruction
from ..jit import inline
from ..simd import VECTOR, Vector, minimum
from .gfni import Gfni, Gfni512
from .neon import Neon
from .portable import InstructionSet
from .x86 import Avx2, Avx512, Ssse3

_BEST_FIRST = (Gfni512, Gfni, Avx512, Avx2, Ssse3, Neon, InstructionSet)


@functools.cache
def instruction_set() -> InstructionSet:
    platform, _, flags = processor()
    features = {flag[1:] for flag in flags.split(",") if flag.startswith("+")}
    if platform.startswith(("aarch64", "arm64")):  # LLVM lists no features on some of these.
        features.add("aarch64")
    return next(candidate for candidate in _BEST_FIRST if features >= candidate.NEEDS)(features)


@intrinsic
def load_multiplier(_: Any, table: Any, row: Any) -> Any:
    """One row of a table of multipliers, given its address."""
    kind = Vector(8, instruction_set().MULTIPLIER_BYTES)

    def emit(builder: Any, table: Any, row: Any) -> Any:
        return emit_load(builder, emit_offset(builder, table, builder.mul(row, INT64(kind.llvm.count))), kind.llvm)

    return instruction(kind(types.int64, types.int64), emit)


def emit_scale(builder: Any, vector: Any, multiplier: Any) -> Any:
    """Applies a multiplier to each byte of a vector of any length."""
    chosen = instruction_set()
    width = min(chosen.WIDTH, vector.type.count)
    return emit_in_parts(builder, width, lambda part: chosen.emit_scale(builder, part, multiplier), vector)


@intrinsic
def scale_bytes(_: Any, vector: Any, multiplier: Any) -> Any:
    return instruction(vector(vector, multiplier), emit_scale)


@intrinsic
def zero_registers(_: Any) -> Any:
    """A vector of zero bytes that takes at most two registers, for loops that keep several sums in them."""
    kind = Vector(8, min(2 * instruction_set().WIDTH, VECTOR))
    return instruction(kind(), lambda _: kind.llvm(None))


@intrinsic
def dot_halves(_: Any, first: Any, second: Any) -> Any:
    """In each entry, the product of the low halves plus that of the high halves. Only halves of 16 bits have signs."""
    chosen = instruction_set()
    half_bits = first.llvm.element.width // 2
    halves = ir.VectorType(ir.IntType(half_bits), 2 * first.llvm.count)

    def emit(builder: Any, first: Any, second: Any) -> Any:
        emit_part = functools.partial(chosen.emit_dot_pairs, builder)
        operands = builder.bitcast(first, halves), builder.bitcast(second, halves)
        return emit_in_parts(builder, 8 * chosen.WIDTH // half_bits, emit_part, *operands)

    return instruction(first(first, second), emit)


@intrinsic
def multiply_high(_: Any, first: Any, second: Any) -> Any:
    """The upper halves of the full products, for entries of 16 or 32 bits."""
    chosen = instruction_set()
    count = first.llvm.count
    pairs = ir.VectorType(INT64, count // 2)

    def emit_halves(builder: Any, first: Any, second: Any) -> Any:
        emit_part = functools.partial(chosen.emit_multiply_high, builder)
        return emit_in_parts(builder, chosen.WIDTH // 2, emit_part, first, second)

    def emit_words(builder: Any, first: Any, second: Any) -> Any:
        """No processor has that instruction for 32 bits. Taking even and odd entries apart moves none of them far."""
        factors = builder.bitcast(first, pairs), builder.bitcast(second, pairs)
        evens = builder.mul(*(builder.and_(x, pairs([2**32 - 1] * pairs.count)) for x in factors))
        odds = builder.mul(*(builder.lshr(x, pairs([32] * pairs.count)) for x in factors))
        upper_halves = [count + i if i % 2 else i + 1 for i in range(count)]
        return emit_shuffle(
            builder, builder.bitcast(evens, first.type), builder.bitcast(odds, first.type), upper_halves
        )

    return instruction(first(first, second), emit_words if first.llvm.element.width == 32 else emit_halves)


@inline
def remainders(numbers: Any, p: Any, reciprocal: Any) -> Any:
    """`numbers % p`, where `reciprocal` is `2**bits // p`. The quotient that it gives falls short by at most one."""
    rest = numbers - multiply_high(numbers, reciprocal) * p
    return minimum(rest, rest - p)


@intrinsic
def carryless_product(_: Any, first: Any, second: Any) -> Any:
    """The low and the high 64 bits of the product of two binary polynomials."""
    pair = types.UniTuple(types.int64, 2)

    def emit(builder: Any, first: Any, second: Any) -> Any:
        product = instruction_set().emit_carryless(builder, first, second)
        low = builder.trunc(product, INT64)
        high = builder.trunc(builder.lshr(product, INT128(64)), INT64)
        return builder.insert_value(builder.insert_value(ir.ArrayType(INT64, 2)(None), low, 0), high, 1)

    return instruction(pair(types.int64, types.int64), emit)
