"""
Matrices over fields of a small odd characteristic, as integer matrices.

An element is t digits, and a factor is a t x t matrix on them. Two rows of digits share a row of lanes, so one
instruction adds two products to each lane. Sums are reduced modulo p only when the next product could overflow. Lanes
have 16 bits in a tiny field, and otherwise 32.
"""

from __future__ import annotations

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from .binary import vector_path
from .machine.jit import by_kind, helper, inline
from .machine.simd import (
    HALVES,
    VECTOR,
    WORDS,
    Vector,
    emit_call,
    emit_in_parts,
    emit_load,
    emit_shuffle,
    emit_splat,
    emit_store,
    instruction,
    load_like,
    minimum,
    multiply_high,
    opaque,
    pointer,
    store,
)
from .scalar import Tables, item_bytes

ROW = 4 * VECTOR  # The bytes of the lanes that are taken at once.


def _lanes(F: Any) -> Vector:
    return HALVES if F.instance_class.is_tiny else WORDS


def _stored(F: Any, like: Vector) -> Any:
    return ir.VectorType(ir.IntType(8 * np.dtype(F.instance_class.element).itemsize), like.llvm.count)


@by_kind
def _bits(kind: Any) -> Any:
    bits = 16 if kind.is_tiny else 32
    return lambda F: bits


@intrinsic
def _dot_halves(_: Any, first: Any, second: Any) -> Any:
    """In each lane, the product of the low halves plus that of the high halves. No half has its top bit set."""
    (path, width), bits = vector_path(), first.llvm.element.width

    def emit_part(builder: Any, a: Any, b: Any) -> Any:
        lanes = ir.VectorType(ir.IntType(bits), a.type.count // 2)
        if path != "portable":
            names = (
                ("avx512.pmaddw.d.512", "avx2.pmadd.wd")
                if bits == 32
                else ("avx512.pmaddubs.w.512", "avx2.pmadd.ub.sw")
            )
            return emit_call(builder, "llvm.x86." + names[width == 32], lanes, a, b)
        wide = ir.VectorType(ir.IntType(bits), a.type.count)
        products = builder.mul(builder.sext(a, wide), builder.sext(b, wide))
        return builder.add(*(emit_shuffle(builder, products, products, range(i, wide.count, 2)) for i in (0, 1)))

    def emit(builder: Any, a: Any, b: Any) -> Any:
        halves = [builder.bitcast(x, ir.VectorType(ir.IntType(bits // 2), 2 * a.type.count)) for x in (a, b)]
        return emit_in_parts(builder, 16 * width // bits, lambda a, b: emit_part(builder, a, b), *halves)

    return instruction(first(first, second), emit)


@intrinsic
def _splat(_: Any, F: Any, value: Any) -> Any:
    return instruction(_lanes(F)(F, types.int64), lambda builder, _, value: emit_splat(builder, value, _lanes(F).llvm))


@intrinsic
def _load_factors(_: Any, F: Any, address: Any) -> Any:
    """32 bits in every part of a vector, which is a mere load. A tiny field's pair of factors stands there twice."""
    words = ir.VectorType(ir.IntType(32), 16)

    def emit(builder: Any, _: Any, address: Any) -> Any:
        return builder.bitcast(emit_splat(builder, emit_load(builder, address, words.element), words), _lanes(F).llvm)

    return instruction(_lanes(F)(F, types.int64), emit)


@intrinsic
def load_elements(_: Any, F: Any, like: Any, address: Any) -> Any:
    """One in each lane."""

    def emit(builder: Any, _: Any, lanes: Any, address: Any) -> Any:
        return builder.zext(emit_load(builder, address, _stored(F, like)), lanes.type)

    return instruction(like(F, like, types.int64), emit)


@intrinsic
def store_elements(_: Any, F: Any, address: Any, vector: Any) -> Any:
    def emit(builder: Any, _: Any, address: Any, lanes: Any) -> None:
        emit_store(builder, address, builder.trunc(lanes, _stored(F, vector)))

    return instruction(types.none(F, types.int64, vector), emit)


@inline
def reduce(total: Any, p: Any, reciprocal: Any) -> Any:
    """The quotient by 2^bits // p falls short by at most one."""
    rest = total - multiply_high(total, reciprocal) * p
    return minimum(rest, rest - p)


@helper
def _part_digits(F: Tables, tile: int, pitch: int, rows: int, pairs: int) -> None:
    p, reciprocal, half = _splat(F, F.p), _splat(F, (1 << _bits(F)) // F.p + 1), _splat(F, _bits(F) // 2)
    step = 8 * VECTOR // _bits(F) * item_bytes(F)
    for quarter in range(4):
        count, low = 0, p
        for row in range(rows):
            rest = load_elements(F, p, tile + row * pitch + quarter * step)
            for place in range(F.t):
                digit = rest
                if place < F.t - 1:
                    rest = multiply_high(rest, reciprocal)
                    digit -= rest * p
                low = low + (digit << half) if count & 1 else digit
                store(pairs + (count >> 1) * ROW + quarter * VECTOR, low)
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
    """As `matrices._combine`. The matrix has t rows of pairs of digits for each row. The room takes the tile's."""
    p, reciprocal, step = _splat(F, F.p), _splat(F, (1 << _bits(F)) // F.p), 8 * VECTOR // _bits(F) * item_bytes(F)
    most = ((1 << _bits(F)) - F.p) // (2 * (F.p - 1) * (F.p - 1))
    span = pointer(spans, np.int64)
    for at in range(0, pitch, 4 * step):
        _part_digits(F, tile + at, pitch, columns, room)
        for i in range(rows):
            w = x = y = z = _splat(F, 0)
            last = (min(span[2 * i + 1], columns) * F.t + 1) >> 1
            for place in range(F.t - 1, -1, -1):
                factors = matrix + 4 * (i * F.t + place) * stride
                a = b = c = d = _splat(F, 0)
                start = span[2 * i] * F.t >> 1
                while start < last:
                    j, stop = start, min(start + most, last)
                    while j < stop:
                        by, row = _load_factors(F, factors + 4 * j), room + j * ROW
                        a += _dot_halves(load_like(p, row), by)
                        b += _dot_halves(load_like(p, row + VECTOR), by)
                        c += _dot_halves(load_like(p, row + 2 * VECTOR), by)
                        d += _dot_halves(load_like(p, row + 3 * VECTOR), by)
                        j += opaque(1)
                    a, b = reduce(a, p, reciprocal), reduce(b, p, reciprocal)
                    c, d = reduce(c, p, reciprocal), reduce(d, p, reciprocal)
                    start += most
                if place == F.t - 1:
                    w, x, y, z = a, b, c, d
                else:
                    w, x, y, z = w * p + a, x * p + b, y * p + c, z * p + d
            out = target + i * pitch + at
            store_elements(F, out, w)
            store_elements(F, out + step, x)
            store_elements(F, out + 2 * step, y)
            store_elements(F, out + 3 * step, z)
