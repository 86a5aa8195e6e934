"""NEON, which every 64-bit ARM processor has."""

from __future__ import annotations

from typing import Any, ClassVar

from llvmlite import ir

from ..codegen import INT8, INT128, emit_call
from .shuffles import ByteShuffles


class Neon(ByteShuffles):
    NAME = "neon"
    NEEDS: ClassVar[set[str]] = {"aarch64"}
    SCALE_STEPS = 4

    def emit_lookup(self, builder: Any, table: Any, indices: Any) -> Any:
        return emit_call(builder, "llvm.aarch64.neon.tbl1.v16i8", table.type, table, indices)

    def emit_carryless(self, builder: Any, first: Any, second: Any) -> Any:
        if "aes" not in self.features:  # PMULL comes with the instructions for AES.
            return super().emit_carryless(builder, first, second)
        product = emit_call(builder, "llvm.aarch64.neon.pmull64", ir.VectorType(INT8, 16), first, second)
        return builder.bitcast(product, INT128)
