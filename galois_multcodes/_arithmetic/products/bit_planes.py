"""
Products in characteristic 2, on planes of bits.

A matrix over GF(2^t) is a polynomial in x whose t coefficients, its *planes*, are matrices of bits. Karatsuba's method
multiplies two such polynomials by about t^1.6 products of planes, each by the method of four Russians.
"""

from __future__ import annotations

import numpy as np

from ..._base import Array
from ..._costs import MOVED_BYTE, RUN_START
from ..._threads import split
from ..field import Arithmetic, Product, Shape
from ..lanes import moves
from .four_russians import STRIP, lookups_cost, multiply_packed, pack, unpack

_BLOCK_BYTES = 1 << 24  # Of the second factor or the result, which bounds the memory of the planes.


def _count_products(t: int) -> int:
    return 1 if t == 1 else 2 * _count_products(t - t // 2) + _count_products(t // 2)


def _cost(field: Arithmetic, shape: Shape) -> float:
    rows, inner, columns = shape
    entries = rows * inner + inner * columns + rows * columns
    starting_rows = (rows + inner) * 5 * RUN_START
    slicing = field.t * (entries * MOVED_BYTE + starting_rows)
    return slicing * (1 if field.t == 1 else 2) + _count_products(field.t) * lookups_cost(shape)


def _multiply(field: Arithmetic, a: Array, b: Array) -> Array:
    left = _planes(field, a)
    if field.t == 1:
        return unpack(multiply_packed(left[0], pack(b)), b.shape[1])
    product = field.zeros(len(a), b.shape[1])

    def task(start: int, stop: int) -> None:
        planes = _reduced(field, _karatsuba(left, _planes(field, b[:, start:stop])))
        for bit, plane in enumerate(planes):
            product[:, start:stop] |= unpack(plane, stop - start) * field.array([1 << bit])

    strip = 8 * STRIP
    split(task, b.shape[1], strip * max(_BLOCK_BYTES // (max(a.shape) * strip * field.item_bytes), 1))
    return product


def _planes(field: Arithmetic, matrix: Array) -> list[Array]:
    if field.t == 1:
        return [pack(matrix)]
    planes = []
    octets = moves.contiguous(matrix)[:, :, None].view(np.uint8)
    for first_bit in range(0, field.t, 8):
        byte = np.ascontiguousarray(octets[:, :, first_bit // 8])
        planes += [pack(byte & np.uint8(1 << bit)) for bit in range(min(field.t - first_bit, 8))]
    return planes


def _karatsuba(a: list[Array], b: list[Array]) -> list[Array]:
    """The 2t - 1 planes of the product of two polynomials of t planes."""
    if len(a) == 1:
        return [multiply_packed(a[0], b[0])]
    half = len(a) - len(a) // 2
    low = _karatsuba(a[:half], b[:half])
    high = _karatsuba(a[half:], b[half:])
    middle = _karatsuba(_add_halves(a, half), _add_halves(b, half))
    for term in (low, high):
        _add_at(middle, 0, term)
    product = [*low, np.zeros_like(low[0]), *high]
    _add_at(product, half, middle)
    return product


def _add_halves(planes: list[Array], half: int) -> list[Array]:
    sums = [low ^ high for low, high in zip(planes, planes[half:], strict=False)]
    return sums + planes[len(sums) : half]


def _add_at(total: list[Array], start: int, term: list[Array]) -> None:
    """Adds x^start times a polynomial, in place. Whatever would lie beyond the total's planes is zero."""
    for plane, other in zip(total[start:], term, strict=False):
        plane ^= other


def _reduced(field: Arithmetic, planes: list[Array]) -> list[Array]:
    """Modulo the field's polynomial, in place."""
    terms = [bit for bit in range(field.t) if field.modulus >> bit & 1]
    while len(planes) > field.t:
        highest = planes.pop()
        for bit in terms:
            planes[len(planes) - field.t + bit] ^= highest
    return planes


BIT_PLANES = Product(_cost, _multiply)
