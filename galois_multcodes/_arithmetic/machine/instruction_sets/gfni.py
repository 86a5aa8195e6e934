"""GFNI, which applies a matrix of 8 x 8 bits to each byte in one instruction."""

from __future__ import annotations

from typing import Any, ClassVar

import numpy as np
from llvmlite import ir

from ...._base import Array
from ..codegen import INT8, INT64, emit_call, emit_splat
from .x86 import Avx2, Avx512


class Gfni(Avx2):
    """A multiplier is the matrix. Its byte 7 - i selects the input bits that make up output bit i."""

    NAME = "gfni"
    NEEDS: ClassVar[set[str]] = Avx2.NEEDS | {"gfni"}
    MULTIPLIER_BYTES = 8
    SCALE_STEPS = 0.75

    def multipliers(self, images: Array) -> Array:
        bits = np.unpackbits(images[:, None, :], axis=1)
        return np.packbits(bits, axis=2, bitorder="little")[:, :, 0].copy()

    def emit_scale(self, builder: Any, vector: Any, multiplier: Any) -> Any:
        count = vector.type.count
        matrices = emit_splat(builder, builder.bitcast(multiplier, INT64), ir.VectorType(INT64, count // 8))
        name = f"llvm.x86.vgf2p8affineqb.{8 * count}"
        return emit_call(builder, name, vector.type, vector, builder.bitcast(matrices, vector.type), INT8(0))


class Gfni512(Gfni):
    NAME = "gfni512"
    NEEDS: ClassVar[set[str]] = Avx512.NEEDS | {"gfni"}
    WIDTH = 64
    SCALE_STEPS = 0.4
