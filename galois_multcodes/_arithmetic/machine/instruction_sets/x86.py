"""SSSE3, AVX2 and AVX-512, which are the same instructions on registers of 16, 32 and 64 bytes."""

from __future__ import annotations

from typing import Any, ClassVar

from llvmlite import ir

from ..codegen import INT8, INT64, INT128, emit_call, emit_splat
from .shuffles import ByteShuffles

# LLVM's names, by the bytes of the operands.
_SHUFFLE = {16: "ssse3.pshuf.b.128", 32: "avx2.pshuf.b", 64: "avx512.pshuf.b.512"}
_DOT_BYTES = {16: "ssse3.pmadd.ub.sw.128", 32: "avx2.pmadd.ub.sw", 64: "avx512.pmaddubs.w.512"}
_DOT_HALVES = {16: "sse2.pmadd.wd", 32: "avx2.pmadd.wd", 64: "avx512.pmaddw.d.512"}
_MULTIPLY_HIGH = {16: "sse2.pmulhu.w", 32: "avx2.pmulhu.w", 64: "avx512.pmulhu.w.512"}


class Ssse3(ByteShuffles):
    NAME = "ssse3"
    NEEDS: ClassVar[set[str]] = {"ssse3"}
    SCALE_STEPS: float = 4

    def emit_lookup(self, builder: Any, table: Any, indices: Any) -> Any:
        return emit_call(builder, "llvm.x86." + _SHUFFLE[table.type.count], table.type, table, indices)

    def emit_dot_pairs(self, builder: Any, first: Any, second: Any) -> Any:
        bits, count = first.type.element.width, first.type.count
        name = _DOT_BYTES[count] if bits == 8 else _DOT_HALVES[2 * count]
        return emit_call(builder, "llvm.x86." + name, ir.VectorType(ir.IntType(2 * bits), count // 2), first, second)

    def emit_multiply_high(self, builder: Any, first: Any, second: Any) -> Any:
        """LLVM does not find this instruction by itself where one factor is constant in a loop."""
        return emit_call(builder, "llvm.x86." + _MULTIPLY_HIGH[2 * first.type.count], first.type, first, second)

    def emit_carryless(self, builder: Any, first: Any, second: Any) -> Any:
        if "pclmul" not in self.features:
            return super().emit_carryless(builder, first, second)
        pair = ir.VectorType(INT64, 2)
        operands = [emit_splat(builder, operand, pair) for operand in (first, second)]
        return builder.bitcast(emit_call(builder, "llvm.x86.pclmulqdq", pair, *operands, INT8(0)), INT128)


class Avx2(Ssse3):
    NAME = "avx2"
    NEEDS: ClassVar[set[str]] = {"avx2"}
    WIDTH = 32
    SCALE_STEPS: float = 2


class Avx512(Avx2):
    NAME = "avx512"
    NEEDS: ClassVar[set[str]] = {"avx2", "avx512f", "avx512bw"}
    WIDTH = 64
    SCALE_STEPS: float = 1
