"""
Matrices over fields of a small odd characteristic, as integer matrices.

An element is t digits, and a factor is a t x t matrix on them. Two rows of digits share a row of 32-bit lanes, so one
instruction adds two products to each lane. Sums are reduced modulo p only when the next product could overflow.
"""

from __future__ import annotations

from typing import Any

import numpy as np
from llvmlite import ir
from numba.extending import intrinsic

from .binary import vector_path
from .jit import by_kind, helper, inline
from .scalar import Tables, item_bytes
from .simd import (
    VECTOR,
    WORDS,
    emit_call,
    emit_in_parts,
    emit_shuffle,
    instruction,
    load_words,
    minimum,
    multiply_high,
    pointer,
    splat_words,
    store,
    store_words,
)

LANES = 64  # Taken at once.
_ROW = 4 * LANES  # bytes


@intrinsic
def _dot_halves(_: Any, first: Any, second: Any) -> Any:
    """In each lane, the product of the low halves plus that of the high halves. Halves are below 2^15."""
    path, width = vector_path()

    def emit_part(builder: Any, a: Any, b: Any) -> Any:
        lanes = ir.VectorType(ir.IntType(32), a.type.count // 2)
        if path != "portable":
            name = "llvm.x86.avx512.pmaddw.d.512" if width == 64 else "llvm.x86.avx2.pmadd.wd"
            return emit_call(builder, name, lanes, a, b)
        wide = ir.VectorType(ir.IntType(32), a.type.count)
        products = builder.mul(builder.sext(a, wide), builder.sext(b, wide))
        return builder.add(*(emit_shuffle(builder, products, products, range(i, wide.count, 2)) for i in (0, 1)))

    def emit(builder: Any, a: Any, b: Any) -> Any:
        halves = [builder.bitcast(x, ir.VectorType(ir.IntType(16), 32)) for x in (a, b)]
        return emit_in_parts(builder, width // 2, lambda a, b: emit_part(builder, a, b), *halves)

    return instruction(WORDS(WORDS, WORDS), emit)


@by_kind
def _load(kind: Any) -> Any:
    element = kind.element
    return lambda F, address: load_words(address, element)


@by_kind
def _store(kind: Any) -> Any:
    element = kind.element
    return lambda F, address, vector: store_words(address, vector, element)


@inline
def _reduce(total: Any, p: Any, reciprocal: Any) -> Any:
    """The quotient by 2^32 // p falls short by at most one."""
    rest = total - multiply_high(total, reciprocal) * p
    return minimum(rest, rest - p)


@helper
def _part_digits(F: Tables, tile: int, pitch: int, rows: int, pairs: int) -> None:
    p, reciprocal, step = splat_words(F.p), splat_words((1 << 32) // F.p + 1), 16 * item_bytes(F)
    for quarter in range(4):
        count, low = 0, p
        for row in range(rows):
            rest = _load(F, tile + row * pitch + quarter * step)
            for place in range(F.t):
                digit = rest
                if place < F.t - 1:
                    rest = multiply_high(rest, reciprocal)
                    digit -= rest * p
                low = low + (digit << splat_words(16)) if count & 1 else digit
                store(pairs + (count >> 1) * _ROW + quarter * VECTOR, low)
                count += 1


@helper
def multiply_digits(
    F: Tables,
    matrix: int,
    stride: int,
    spans: int,
    target: int,
    rows: int,
    tile: int,
    columns: int,
    pitch: int,
    room: int,
) -> None:
    """As `tiles._combine`. The matrix has t rows of 16-bit digits for each row, and the room is for the tile's digits."""
    p, reciprocal, step = splat_words(F.p), splat_words((1 << 32) // F.p), 16 * item_bytes(F)
    most = ((1 << 32) - F.p) // (2 * (F.p - 1) * (F.p - 1))
    span = pointer(spans, np.int64)
    for at in range(0, pitch, 4 * step):
        _part_digits(F, tile + at, pitch, columns, room)
        for i in range(rows):
            w = x = y = z = splat_words(0)
            last = (min(span[2 * i + 1], columns) * F.t + 1) >> 1
            for place in range(F.t - 1, -1, -1):
                factors = pointer(matrix + 2 * (i * F.t + place) * stride, np.uint32)
                a = b = c = d = splat_words(0)
                start = span[2 * i] * F.t >> 1
                while start < last:
                    for j in range(start, min(start + most, last)):
                        by, row = splat_words(factors[j]), room + j * _ROW
                        a += _dot_halves(load_words(row, np.uint32), by)
                        b += _dot_halves(load_words(row + VECTOR, np.uint32), by)
                        c += _dot_halves(load_words(row + 2 * VECTOR, np.uint32), by)
                        d += _dot_halves(load_words(row + 3 * VECTOR, np.uint32), by)
                    a, b = _reduce(a, p, reciprocal), _reduce(b, p, reciprocal)
                    c, d = _reduce(c, p, reciprocal), _reduce(d, p, reciprocal)
                    start += most
                if place == F.t - 1:
                    w, x, y, z = a, b, c, d
                else:
                    w, x, y, z = w * p + a, x * p + b, y * p + c, z * p + d
            out = target + i * pitch + at
            _store(F, out, w)
            _store(F, out + step, x)
            _store(F, out + 2 * step, y)
            _store(F, out + 3 * step, z)
