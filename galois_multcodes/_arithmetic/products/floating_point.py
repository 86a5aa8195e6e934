"""
Products over a prime below 2^31, by the floating-point products of NumPy's BLAS.

They are exact while no sum passes the floats' precision. So long sums are cut into blocks and reduced, and for a large
prime the first factor is cut into *parts* of a few bits each.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from ..._base import Array
from ..._costs import DIVIDED_ENTRY, DOUBLE_PRODUCT, FIELD_CALL, GATHERED_ENTRY, SINGLE_PRODUCT
from ..._threads import split
from ..field import Arithmetic, Product, Shape
from .blas_threads import one_blas_thread

_SHORTEST_SUM = 256  # Reducing more often than this would cost more than another part.
_LARGEST_BLOCK = 512  # Rows, columns or terms. It bounds the memory that the floats take, and the time of a call.


class _Format(NamedTuple):
    floats: Any
    integers: Any  # Unsigned, and wide enough for a sum of products and a shifted element.
    parts: int
    part_bits: int
    terms: int  # The most products in an exact sum.


def _format(p: int) -> _Format:
    bits = (p - 1).bit_length()
    if (p - 1) ** 2 * _SHORTEST_SUM <= 2**24:
        return _Format(np.float32, np.uint32, 1, bits, 2**24 // (p - 1) ** 2)
    parts = next(n for n in (1, 2, 3) if 2 ** -(-bits // n) * p * _SHORTEST_SUM <= 2**53)
    part_bits = -(-bits // parts)
    return _Format(np.float64, np.uint64, parts, part_bits, 2**53 // (2**part_bits * p))


def _cost(field: Arithmetic, shape: Shape) -> float:
    rows, inner, columns = shape
    form = _format(field.p)
    each = SINGLE_PRODUCT if form.floats is np.float32 else DOUBLE_PRODUCT
    conversions = GATHERED_ENTRY * inner * (form.parts * rows + columns)
    reductions = DIVIDED_ENTRY * rows * columns * -(-inner // form.terms)
    return 5 * FIELD_CALL + conversions + form.parts * (shape.products * each + reductions)


def _multiply(field: Arithmetic, a: Array, b: Array) -> Array:
    product = np.empty((len(a), b.shape[1]), dtype=field.dtype)
    height = min(len(a), _LARGEST_BLOCK)
    width = min(b.shape[1], _LARGEST_BLOCK**2 // max(height, min(len(b), _LARGEST_BLOCK)))
    if width < _LARGEST_BLOCK:
        height = _LARGEST_BLOCK**2 // max(width, min(len(b), _LARGEST_BLOCK))
    across = -(-b.shape[1] // width)

    def task(block: int, _: int) -> None:
        rows = slice(block // across * height, (block // across + 1) * height)
        columns = slice(block % across * width, (block % across + 1) * width)
        with one_blas_thread():  # Some libraries have a limit for each thread.
            product[rows, columns] = _multiply_block(field.p, a[rows], b[:, columns])

    with one_blas_thread():
        split(task, across * -(-len(a) // height), 1)
    return product


def _multiply_block(p: int, a: Array, b: Array) -> Array:
    form = _format(p)
    modulus = form.integers(p)
    total = None
    for start in range(0, len(b), form.terms):
        terms = slice(start, start + form.terms)
        value = None  # By Horner's rule on the parts, from the highest down.
        for sums in reversed(_exact_products(form, a[:, terms], b[terms])):
            if value is not None:
                sums += _modulo(value, modulus) << form.integers(form.part_bits)
            value = sums
        assert value is not None
        total = _modulo(value if total is None else value + total, modulus)
    assert total is not None
    return total


def _exact_products(form: _Format, a: Array, b: Array) -> list[Array]:
    """For each part of a, its product with b over the integers."""
    sums: list[Array] = []
    for start in range(0, len(b), _LARGEST_BLOCK):
        left = a[:, start : start + _LARGEST_BLOCK]
        right = b[start : start + _LARGEST_BLOCK].astype(form.floats)
        for part in range(form.parts):
            bits = left if form.parts == 1 else left >> part * form.part_bits & 2**form.part_bits - 1
            if start:
                sums[part] += bits.astype(form.floats) @ right
            else:
                sums.append(bits.astype(form.floats) @ right)
    signed = np.dtype(form.integers).str.replace("u", "i")  # Floats convert faster to signed integers.
    return [floats.astype(signed).view(form.integers) for floats in sums]


def _modulo(array: Array, modulus: Any) -> Array:
    """In place. NumPy has vector code for dividing by a constant, but not for the remainder."""
    multiples = array // modulus
    multiples *= modulus
    array -= multiples
    return array


FLOATING_POINT = Product(_cost, _multiply)
