"""
A `Matrix` over a field of small odd characteristic, as a matrix of integers.

An element is t digits in base p, and a factor is a t x t matrix on them. So the map is a matrix of small integers.
The processor has an instruction that takes *pairs* of such numbers, and adds both their products to a sum. So a tile's
digits are written two to a lane, and sums are reduced modulo p only when the next pair could overflow. Lanes have 16
bits where an element fits a byte and a digit a signed one, and otherwise 32.
"""

from __future__ import annotations

from typing import Any, ClassVar, NamedTuple

import numpy as np
from numba import types
from numba.extending import intrinsic

from ..._base import Array, lazy, pad
from ..._caches import shared
from ..._costs import SHORT_PRODUCT
from ..field import Arithmetic
from ..machine.codegen import emit_load, emit_splat, instruction
from ..machine.instruction_sets.choice import dot_halves
from ..machine.jit import helper, inline
from ..machine.pointers import pointer
from ..machine.simd import (
    HALVES,
    VECTOR,
    WORDS,
    Vector,
    length_of,
    load_like,
    load_widened,
    multiply_high,
    opaque,
    remainders,
    store,
    store_narrowed,
)
from .tiles import Factors, MatrixRoom

_ROW = 4 * VECTOR  # The bytes of the lanes that are taken at once.
_LARGEST_DEGREE = 6  # Beyond it, t^2 products of digits cost more than logarithms.
_REDUCTION = 4  # A reduction takes as long as this many pairs of products.


@intrinsic
def _splat(_: Any, F: Any, value: Any) -> Any:
    lanes = F.instance_class.LANES
    return instruction(lanes(F, types.int64), lambda builder, _, value: emit_splat(builder, value, lanes.llvm))


@intrinsic
def _load_factors(_: Any, like: Any, start: Any) -> Any:
    """32 bits in every part of a vector, which is a mere load. For short lanes, the pair of factors stands twice."""

    def emit(builder: Any, _: Any, start: Any) -> Any:
        word = emit_load(builder, start, WORDS.llvm.element)
        return builder.bitcast(emit_splat(builder, word, WORDS.llvm), like.llvm)

    return instruction(like(like, start), emit)


@helper
def _pair_digits(F: Any, source: Any, width: int, rows: int, pairs: Any) -> None:
    """Writes the digits of four vectors' worth of each row, two to a lane."""
    p = _splat(F, F.p)
    reciprocal = _splat(F, (1 << F.bits) // F.p + 1)  # It divides any element exactly.
    half = _splat(F, F.bits // 2)
    for quarter in range(4):
        count, pair = 0, p
        for row in range(rows):
            rest = load_widened(p, source + row * width + quarter * length_of(p))
            for place in range(F.t):
                digit = rest
                if place < F.t - 1:
                    rest = multiply_high(rest, reciprocal)
                    digit -= rest * p
                pair = pair + (digit << half) if count & 1 else digit
                store(pairs + (count >> 1) * _ROW + quarter * VECTOR, pair)
                count += 1


@inline
def _sum_products(F: Any, factors: Any, pairs: Any, start: int, stop: int, p: Any, reciprocal: Any) -> Any:
    """One digit of four vectors of the result, from the pairs of digits between `start` and `stop`."""
    a = b = c = d = _splat(F, 0)
    while start < stop:
        end = min(start + F.terms, stop)
        while start < end:
            by, row = _load_factors(p, factors + start), pairs + start * _ROW
            a += dot_halves(by, load_like(p, row))
            b += dot_halves(by, load_like(p, row + VECTOR))
            c += dot_halves(by, load_like(p, row + 2 * VECTOR))
            d += dot_halves(by, load_like(p, row + 3 * VECTOR))
            start += opaque(1)
        a, b = remainders(a, p, reciprocal), remainders(b, p, reciprocal)
        c, d = remainders(c, p, reciprocal), remainders(d, p, reciprocal)
    return a, b, c, d


class _Constants(NamedTuple):
    p: int
    t: int
    bits: int  # Of a lane.
    terms: int  # The most pairs of products that a lane can add to a digit.


class DigitOperations(_Constants):
    """It stands in the place of the field, for the one kernel of `Matrix`."""

    IS_FIELD = True
    DTYPE: ClassVar[Any]
    LANES: ClassVar[Vector]

    def multiply_tile(F, factors: Factors, room: MatrixRoom, rows: int, columns: int, width: int) -> None:
        """It takes four vectors of each row at a time, and puts their digits together by Horner's rule."""
        entries, pitch, spans = factors
        source, target, pairs = room
        p, reciprocal = _splat(F, F.p), _splat(F, (1 << F.bits) // F.p)
        lanes = length_of(p)
        for at in range(0, width, 4 * lanes):
            _pair_digits(F, source + at, width, columns, pairs)
            for i in range(rows):
                start = spans[2 * i] * F.t >> 1
                stop = (min(spans[2 * i + 1], columns) * F.t + 1) >> 1
                w = x = y = z = _splat(F, 0)
                for place in range(F.t - 1, -1, -1):
                    row = pointer(entries, np.uint32) + (i * F.t + place) * pitch
                    a, b, c, d = _sum_products(F, row, pairs, start, stop, p, reciprocal)
                    if place == F.t - 1:
                        w, x, y, z = a, b, c, d
                    else:
                        w, x, y, z = w * p + a, x * p + b, y * p + c, z * p + d
                result = target + i * width + at
                store_narrowed(result, w)
                store_narrowed(result + lanes, x)
                store_narrowed(result + 2 * lanes, y)
                store_narrowed(result + 3 * lanes, z)


class ShortDigits8(DigitOperations):
    DTYPE = np.uint8
    LANES = HALVES


class LongDigits8(DigitOperations):
    DTYPE = np.uint8
    LANES = WORDS


class LongDigits16(DigitOperations):
    DTYPE = np.uint16
    LANES = WORDS


class DigitLanes:
    """The first argument of the kernel of `Matrix`, and what that class needs to know of it."""

    def __init__(self, field: Arithmetic) -> None:
        p, t = field.p, field.t
        self._field = field
        self._is_short = p < 128 and field.q < 256
        bits = 16 if self._is_short else 32
        terms = (2**bits - p) // (2 * (p - 1) ** 2)
        kind = ShortDigits8 if self._is_short else LongDigits8 if field.q < 256 else LongDigits16

        self.dtype = field.dtype
        self.kernel_field = kind(p, t, bits, terms)
        self.costs = field.costs
        self.unit = 8 * _ROW // bits  # The lanes that are taken at once.
        self.product_cost = t**2 * SHORT_PRODUCT * bits / 16 * (1 + _REDUCTION / terms)

    def scratch_bytes(self, columns: int) -> int:
        """The bytes for the pairs of digits of that many rows of a tile."""
        return _ROW // 2 * (columns * self._field.t + 1)

    @lazy
    def _matrices(self) -> Array:
        """Entry (i, a, j) is digit i of the product of a and x^j."""
        field = self._field
        images = field.plain_multiply(np.arange(field.q)[:, None], field.p ** np.arange(field.t))
        digit_type = np.min_scalar_type(field.p)
        return np.stack([(images // field.p**place % field.p).astype(digit_type) for place in range(field.t)])

    def expand(self, matrix: Array) -> Array:
        """t rows for each row, with a pair of digits in each 32 bits."""
        t = self._field.t
        if t > 1:
            matrix = self._matrices.take(matrix, axis=1).swapaxes(0, 1).reshape(len(matrix) * t, -1)
        columns = matrix.shape[1] + matrix.shape[1] % 2
        if self._is_short:
            return pad(matrix.astype(np.uint8), columns).view(np.uint16) * np.array([0x10001], dtype=np.uint32)
        return pad(matrix.astype(np.uint16), columns).view(np.uint32)


@shared
def digit_lanes_of(field: Arithmetic) -> DigitLanes | None:
    applies = 2 < field.p < 2**15 and field.t <= _LARGEST_DEGREE and field.q <= 2**16
    return DigitLanes(field) if applies else None
