"""A finite field whose elements are the entries of plain NumPy arrays."""

from __future__ import annotations

import functools
import math
from typing import Any

import numpy as np

from .._base import Array, digits, from_digits
from . import scalar, tiles
from .binary import multiplier_table
from .jit import kernel
from .odd import products_before_carry
from .scalar import Tables, axpy

_ONE_CHAIN = np.zeros((1, 1), dtype=np.int64)


def arithmetic_of(field: Any) -> Arithmetic:
    """The arithmetic of a galois field class. (mypy will not pass a class straight to a cached function.)"""
    return _build(field)


@functools.lru_cache(maxsize=32)
def _build(field: Any) -> Arithmetic:
    p, t, q = field.characteristic, field.degree, field.order
    arithmetic = Arithmetic(p, t, int(field.irreducible_poly) - q, int(field.primitive_element), compiled=q <= 2**32)
    if q <= (2**16 if t == 1 else 2**20):
        arithmetic.tabulate(arithmetic.powers(arithmetic.generator, q - 1))
    return arithmetic


class Arithmetic:
    """
    GF(p^t). Methods take integer arrays whose entries are known to be elements, and return new arrays of `dtype`.

    With `compiled=False` the elements are Python integers and the kernels run as plain Python. That serves fields of
    any size, and is the twin that tests compare the vector kernels with.
    """

    def __init__(self, p: int, t: int, modulus: int, generator: int, *, compiled: bool) -> None:
        self.p, self.t, self.q = p, t, p**t
        self.generator = generator
        self.compiled = compiled
        self.dtype = np.min_scalar_type(self.q - 1) if compiled else np.dtype(object)
        self.scalar_dtype = np.dtype(np.int64 if compiled else object)
        self.tables = Tables(p, t, self.q, modulus, itemsize=self.dtype.itemsize, lanes=tiles.WIDE_LANES)
        self._kept: list[Array] = []

    def tabulate(self, cycle: Array) -> None:
        """Builds the look-up tables from all the powers of the generator. Only the field's maker calls this."""
        p, t, q = self.p, self.t, self.q
        exp = np.zeros(4 * q, dtype=np.int32)
        exp[: q - 1] = exp[q - 1 : 2 * q - 2] = cycle
        log = np.full(q, 2 * q - 2, dtype=np.int32)
        log[cycle] = np.arange(q - 1, dtype=np.int32)
        self._install(log=log, exp=exp)
        if p > 2 and t > 1:
            self._install(zech=log[exp[: q - 1] // p * p + (exp[: q - 1] + 1) % p])

        if p == 2 and t <= 8:
            # GF(2) multiplies all the bits of a byte alike, which lets a byte hold eight elements.
            bits = 1 << np.arange(8)
            images = np.outer([0, 1], bits) if q == 2 else self.multiply(np.arange(q)[:, None], bits % q)
            self._install(lanes=tiles.BYTE_LANES, multipliers=multiplier_table(images))
        elif p == 2 and t <= 16:
            factors = np.concatenate([np.arange(256), np.arange(256) << 8]) % q
            images = self.multiply(factors[:, None], (1 << np.arange(16)) % q).reshape(512, 2, 1, 8)
            self._install(multipliers=multiplier_table((images >> np.array([[0], [8]]) & 255).reshape(-1, 8)))
        elif p > 2 and products_before_carry(p, t) >= 1:
            images = self.multiply(np.arange(q)[:, None], p ** np.arange(t))
            spread = from_digits(digits(images, p, t), 1 << 32 // t).astype(np.uint32, order="C")
            self._install(lanes=tiles.DIGIT_LANES, multipliers=spread)

    def _install(self, lanes: int = tiles.WIDE_LANES, **arrays: Array) -> None:
        self._kept.extend(arrays.values())
        self.tables = self.tables._replace(lanes=lanes, **{name: array.ctypes.data for name, array in arrays.items()})

    def call(self, function: Any, *arguments: Any) -> Any:
        """Calls a kernel whose first argument is the field. Its element arrays are of `scalar_dtype`."""
        return (function if self.compiled else function.py_func)(self.tables, *arguments)

    def scalars(self, array: Any) -> Array:
        """A contiguous copy in the form that `call` needs."""
        return np.asarray(array, dtype=None if self.compiled else object).astype(self.scalar_dtype, order="C")

    def _elementwise(self, operation: int, a: Any, b: Any) -> Array:
        a, b = self.scalars(a), self.scalars(b)
        if a.shape != b.shape:
            operands = np.empty((2, *np.broadcast(a, b).shape), dtype=self.scalar_dtype)
            operands[0], operands[1] = a, b
            a, b = operands
        self.call(scalar.elementwise, operation, a.reshape(-1), b.reshape(-1))
        return a.astype(self.dtype, copy=False)

    def add(self, a: Any, b: Any) -> Array:
        return self.subtract(a, b) if self.p == 2 else self._elementwise(scalar.ADD, a, b)

    def subtract(self, a: Any, b: Any) -> Array:
        if self.p == 2 and self.compiled:
            return np.asarray(a, dtype=self.dtype) ^ np.asarray(b, dtype=self.dtype)
        return self._elementwise(scalar.SUBTRACT, a, b)

    def negative(self, a: Any) -> Array:
        return self.subtract(0, a)

    def multiply(self, a: Any, b: Any) -> Array:
        return self._elementwise(scalar.MULTIPLY, a, b)

    def power(self, a: Any, exponents: Any) -> Array:
        """Non-negative powers, with 0^0 = 1."""
        return self._elementwise(scalar.POWER, a, exponents)

    def reciprocal(self, a: Any) -> Array:
        """The reciprocals, with 0 for 0."""
        return self._elementwise(scalar.INVERT, a, a)

    def running_sums(self, vector: Any) -> Array:
        return self._elementwise(scalar.SUMS, vector, vector)

    def running_products(self, vector: Any) -> Array:
        return self._elementwise(scalar.PRODUCTS, vector, vector)

    def powers(self, element: int, count: int) -> Array:
        """The first `count` powers of an element, from 1 on."""
        factors = np.full(count, element, dtype=self.dtype)
        factors[:1] = 1
        return self.running_products(factors)

    def monomials(self, points: Array, exponents: Array) -> Array:
        """The value of each monomial (a row of exponents) at each point, of shape (points, monomials)."""
        values = self.power(points[:, :1], exponents[:, 0])
        for axis in range(1, points.shape[1]):
            values = self.multiply(values, self.power(points[:, axis, None], exponents[:, axis]))
        return values

    def binomials(self, tops: Array, bottom: int) -> Array:
        """The binomial coefficients as elements, by Lucas's theorem: the product of those of the base-p digits."""
        distinct, where = np.unique(tops, return_inverse=True)
        values = []
        for top in distinct.tolist():
            value, rest = 1, bottom
            while rest and value:
                value = value * math.comb(top % self.p, rest % self.p) % self.p
                top, rest = top // self.p, rest // self.p
            values.append(value)
        return np.array(values, dtype=self.dtype)[where].reshape(tops.shape)

    def matmul(self, a: Array, b: Array) -> Array:
        """The product of two matrices."""
        if b.shape[1] < min(len(a), 64):  # The columns of b are the lanes, so give that part to the longer side.
            return self.matmul(b.T, a.T).T
        product = np.zeros((len(a), b.shape[1]), dtype=self.dtype)
        if not self.compiled:
            self.call(_matmul, self.scalars(a), self.scalars(b).reshape(-1), product.reshape(-1), b.shape[1])
        elif a.size and b.size:
            factors, rows = a.astype(np.uint32, order="C"), np.ascontiguousarray(b, dtype=self.dtype)
            tiles.sweep(self.tables, tiles.FULL, factors, rows[None, None], product[None, None], _ONE_CHAIN)
        return product


@kernel
def _matmul(F: Tables, a: Array, b: Array, product: Array, columns: int) -> None:
    for i in range(a.shape[0]):
        for j in range(a.shape[1]):
            axpy(F, product, i * columns, a[i, j], b, j * columns, columns)
