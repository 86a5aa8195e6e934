"""A finite field whose elements are the entries of plain NumPy arrays."""

from __future__ import annotations

import functools
import math
from typing import Any

import numpy as np

from .._base import Array, digits, from_digits, lazy
from .._costs.machine import FieldCosts
from .._threads import GRAIN, split
from . import plain, scalar
from .binary import multiplier_table
from .lanes import moves
from .lanes.matrix import Matrix
from .scalar import Tables


def arithmetic_of(field: Any) -> Arithmetic:
    """The arithmetic of a galois field class. (mypy will not pass a class straight to a cached function.)"""
    return _build(field)


@functools.lru_cache(maxsize=32)
def _build(field: Any) -> Arithmetic:
    p, t, q = field.characteristic, field.degree, field.order
    arithmetic = Arithmetic(p, t, int(field.irreducible_poly) - q, int(field.primitive_element))
    if q <= (2**17 if t == 1 else 2**20) and not arithmetic.tabulate(arithmetic.powers(arithmetic.generator, q - 1)):
        raise ValueError(
            f"Argument 'field' must have an irreducible polynomial and a primitive element, but the powers of "
            f"{arithmetic.generator} are not all of {field.name}. Build it without verify=False."
        )
    return arithmetic


@functools.lru_cache(maxsize=32)
def prime_field(p: int) -> Arithmetic:
    """For arithmetic alone: but for GF(2), its generator is not known."""
    arithmetic = Arithmetic(p, 1, 0, 1)
    if p == 2:
        arithmetic.tabulate(np.ones(1, dtype=np.uint8))
    return arithmetic


class Arithmetic:
    """
    GF(p^t). Methods take integer arrays whose entries are known to be elements, and return new arrays of `dtype`.

    Above 2^32 the elements are Python integers, which no kernel takes. Their products are convolutions of digits or
    limbs over smaller fields (see `spectra`).
    """

    def __init__(self, p: int, t: int, modulus: int, generator: int) -> None:
        self.p, self.t, self.q = p, t, p**t
        self.modulus, self.generator = modulus, generator
        self.dtype = np.min_scalar_type(self.q - 1) if self.q <= 2**32 else np.dtype(object)
        self.item_bytes = self.dtype.itemsize if self.q <= 2**32 else 40 + self.q.bit_length() // 7  # For size limits.
        self.has_small_digits = 2 < p < 2**15 and t <= 6 and self.q <= 2**16
        self.is_tiny = 2 < p < 128 and self.q < 256
        self.logs: tuple[Array, Array] | None = None
        self._classify()

    def _classify(self) -> None:
        p, t = self.p, self.t
        family = scalar.PRIME if t == 1 and p < 2**31 else scalar.ODD if t > 1 and self.logs else scalar.OTHER
        self._kind = scalar.KINDS.get((scalar.BINARY if p == 2 else family, self.dtype, self.is_tiny))
        is_ready = self._kind is not None and (p > 2 or self.q > 2**16 or self.logs)
        self.variant = self._kind.__name__ if self._kind and is_ready else ""
        # About how many products a kernel does in 30 ns, by which calls are sized and methods are chosen.
        if p == 2:
            self.speed = {1: 256, 2: 128, 4: 8}.get(self.dtype.itemsize, 1)
        else:
            self.speed = {scalar.PRIME: 32, scalar.ODD: 16}.get(family, 8 if t == 1 and self._kind else 1)

    def tabulate(self, cycle: Array) -> bool:
        """Builds logarithms from q - 1 powers of the generator, if they are distinct. Only its maker calls it."""
        q = self.q
        log = np.full(q, 2 * q - 2, dtype=np.int32)
        log[cycle] = np.arange(q - 1, dtype=np.int32)
        if log[1:].max() >= q:
            return False
        exp = np.zeros(4 * q, dtype=self.dtype)
        exp[: q - 1] = exp[q - 1 : 2 * q - 2] = cycle
        self.logs = log, exp
        self._classify()
        for name in ("tables", "_arrays", "costs"):
            vars(self).pop(name, None)
        return True

    @lazy
    def _arrays(self) -> dict[str, Array]:
        p, t, q = self.p, self.t, self.q
        arrays = dict(zip(("log", "exp"), self.logs or (), strict=False))
        if p == 2 and t <= 8:
            # GF(2) multiplies all the bits of a byte alike, which lets a byte hold eight elements.
            bits = 1 << np.arange(8)
            images = np.outer([0, 1], bits) if q == 2 else plain.multiply(self, np.arange(q)[:, None], bits % q)
            arrays["multipliers"] = multiplier_table(images)
        elif p == 2 and t <= 16:
            factors = np.concatenate([np.arange(256), np.arange(256) << 8]) % q
            images = plain.multiply(self, factors[:, None], (1 << np.arange(16)) % q).reshape(512, 2, 1, 8)
            arrays["multipliers"] = multiplier_table((images >> np.array([[0], [8]]) & 255).reshape(-1, 8))
        elif p > 2 and t > 1 and self.logs:
            low = -(-t // 2)
            spread = from_digits(digits(np.arange(p**low), p, low), 2 * p - 1)
            arrays["spread"] = (spread + (spread[: q // p**low, None] << 32)).ravel()
            arrays["fold"] = from_digits(digits(np.arange((2 * p - 1) ** low), 2 * p - 1, low) % p, p).astype(np.int32)
        return arrays

    @lazy
    def tables(self) -> Tables:
        """The field as kernels take it."""
        addresses = {name: array.ctypes.data for name, array in self._arrays.items()}
        assert self._kind is not None
        return self._kind(self.p, self.t, self.q, self.modulus, half=self.p ** -(-self.t // 2), **addresses)

    def array(self, values: Any) -> Array:
        """As an array of `dtype`, which may be the same array."""
        return np.asarray(values, dtype=self.dtype)

    @property
    def kernel_field(self) -> Tables:
        return self.tables

    @property
    def has_kernels(self) -> bool:
        return self.q <= 2**32

    releases_gil = has_kernels

    @property
    def logarithms(self) -> tuple[Array, Array] | None:
        return self.logs

    @lazy
    def costs(self) -> FieldCosts:
        twin = 1e9 * plain.seconds(self, 1)
        if not self.has_kernels:
            return FieldCosts(*[600 if self.t == 1 else 20_000] * 4)
        run = 30 / self.speed
        return FieldCosts(max(run, 2), run, 0.03 * self.t**2 if self.has_small_digits else run, twin)

    @property
    def zero(self) -> Array:
        return self.array(0)

    @property
    def one(self) -> Array:
        return self.array(1)

    def accept(self, array: Array) -> Array:
        return array if self.q <= 2**32 else self.array(array)

    def integers(self, array: Array) -> Array:
        return array

    def ones(self, *shape: int) -> Array:
        return np.ones(shape, dtype=self.dtype)

    def identity(self, rows: int, columns: int | None = None, offset: int = 0) -> Array:
        return np.eye(rows, columns, offset, dtype=self.dtype)

    def first_elements(self, count: int) -> Array:
        return self.array(np.arange(count))

    def random(self, generator: np.random.Generator, *shape: int) -> Array:
        return self.array(generator.integers(0, min(self.q, 2**63), shape))

    def zeros(self, *shape: int) -> Array:
        return np.zeros(shape, dtype=self.dtype)

    def _elementwise(self, operation: int, a: Any, b: Any) -> Array:
        a, b = self.array(a), self.array(b)
        result = np.empty(a.shape if a.shape == b.shape else np.broadcast(a, b).shape, dtype=self.dtype)
        is_compiled = scalar.elementwise.pays(self, plain.seconds(self, result.size))
        if a.shape != result.shape or not a.flags.c_contiguous:
            result[...], a = a, result
        if b.shape != result.shape or not b.flags.c_contiguous:
            spare = np.empty_like(result) if a is result else result
            spare[...], b = b, spare
        a, b, flat = a.reshape(-1), b.reshape(-1), result.reshape(-1)

        def task(start: int, stop: int) -> None:
            x, y = a[start:stop], b[start:stop]
            if is_compiled:
                scalar.elementwise(self, operation, x, y, flat[start:stop], stop - start)
            elif operation != scalar.MULTIPLY:
                flat[start:stop] = plain.add(self, x, y, 1 if operation == scalar.ADD else -1)
            elif self.dtype == object and self.t > 1:
                from .kronecker import convolve

                flat[start:stop] = convolve(self, x[:, None], y[:, None])[:, 0]
            else:
                flat[start:stop] = plain.multiply(self, x, y)

        split(
            task,
            flat.size,
            GRAIN * min(self.speed, 4) // 4 if is_compiled else GRAIN // 4 // self.t,
            parallel=is_compiled,
        )
        return result

    def add(self, a: Any, b: Any) -> Array:
        return self.subtract(a, b) if self.p == 2 else self._elementwise(scalar.ADD, a, b)

    def subtract(self, a: Any, b: Any) -> Array:
        if self.p == 2:
            return np.asarray(self.array(a) ^ self.array(b), dtype=self.dtype)
        return self._elementwise(scalar.SUBTRACT, a, b)

    def negative(self, a: Any) -> Array:
        return self.subtract(0, a)

    def multiply(self, a: Any, b: Any) -> Array:
        return np.asarray(self.array(a) & self.array(b)) if self.q == 2 else self._elementwise(scalar.MULTIPLY, a, b)

    def power(self, a: Any, exponents: Any) -> Array:
        """Non-negative powers, with 0^0 = 1."""
        a, exponents = self.array(a), np.asarray(exponents)
        if self.logs:
            log, exp = self.logs
            powers = exp[log[a] * np.asarray(exponents % (self.q - 1), dtype=np.int64) % (self.q - 1)]
            return np.where(a == 0, exponents == 0, powers).astype(self.dtype, copy=False)
        result = np.ones(np.broadcast(a, exponents).shape, dtype=self.dtype)
        for bit in range(int(exponents.max(initial=0)).bit_length()):
            a = self.multiply(a, a) if bit else a
            is_set = np.asarray(exponents >> bit & 1, dtype=bool)
            result = np.where(is_set, self.multiply(result, a), result) if is_set.any() else result
        return result

    def reciprocal(self, a: Any) -> Array:
        """The reciprocals, with 0 for 0. Without logarithms, those of two elements come from that of their product."""
        a = self.array(a)
        if self.logs:
            log, exp = self.logs
            return np.asarray(exp[self.q - 1 - log[a]])  # For 0 that counts back into the zeros at the end.
        if a.size <= 8:
            return self.array([self._invert(int(x)) for x in a.flat] or a).reshape(a.shape)
        pairs = np.ones((2, -(-a.size // 2)), dtype=self.dtype)
        pairs.reshape(-1)[: a.size] = np.where(a == 0, 1, a).reshape(-1)
        inverses = self.multiply(pairs[::-1], self.reciprocal(self.multiply(*pairs)))
        return np.where(a == 0, a, inverses.reshape(-1)[: a.size].reshape(a.shape))

    def _invert(self, a: int) -> int:
        if a == 0 or self.t == 1:
            return a and pow(a, -1, self.p)
        if self.p > 2:
            return int(self.power(a, np.array(self.q - 2, dtype=object)))
        b, x, y = self.q | self.modulus, 1, 0  # Euclid's algorithm on bits.
        while a > 1:
            if a.bit_length() < b.bit_length():
                a, b, x, y = b, a, y, x
            shift = a.bit_length() - b.bit_length()
            a, x = a ^ b << shift, x ^ y << shift
        return x

    def sum(self, array: Array, axis: int = -1) -> Array:
        """The sums along an axis that is not empty."""
        if self.p == 2:
            return np.bitwise_xor.reduce(self.array(array), axis=axis)
        if self.t == 1 and self.dtype != object:
            return self.array(array.sum(axis=axis, dtype=np.uint64) % np.uint64(self.p))
        array = np.moveaxis(array, axis, 0)
        while len(array) > 1:
            half = len(array) // 2
            array = np.concatenate([self.add(array[:half], array[half : 2 * half]), array[2 * half :]])
        return self.array(array[0])

    def sums_of_runs(self, vector: Array, starts: Array) -> Array:
        """The sum of each run of a vector, given where the runs start."""
        if self.p == 2:
            return np.bitwise_xor.reduceat(self.array(vector), starts)
        parts = digits(self.array(vector), self.p, self.t)
        sums = np.add.reduceat(parts if self.p < 2**32 else parts.astype(object), starts)
        return self.array(from_digits(sums % self.p, self.p))

    def powers(self, element: int, count: int) -> Array:
        """The first `count` powers of an element, from 1 on."""
        result, factor, done = np.ones(count, dtype=self.dtype), self.array(element), 1
        while done < count:
            result[done : 2 * done] = self.multiply(result[: min(done, count - done)], factor)
            factor, done = self.multiply(factor, factor), 2 * done
        return result

    def monomials(self, points: Array, exponents: Array) -> Array:
        """The value of each monomial (a row of exponents) at each point, of shape (points, monomials)."""
        values = self.power(points[:, :1], exponents[:, 0])
        for axis in range(1, points.shape[1]):
            values = self.multiply(values, self.power(points[:, axis, None], exponents[:, axis]))
        return values

    def binomials(self, tops: Array, bottom: int) -> Array:
        """The binomial coefficients as elements, by Lucas's theorem: the product of those of the base-p digits."""
        p, result = self.p, np.ones(np.shape(tops), dtype=self.dtype)
        while bottom:
            low, top = bottom % p, tops % p if p < 2**63 else tops
            if low == 1:
                result = self.multiply(result, top)
            elif low:
                distinct, where = np.unique(top, return_inverse=True)
                values = self.array([math.comb(x, low) % p for x in distinct.tolist()])
                result = self.multiply(result, values[where].reshape(result.shape))
            tops, bottom = tops // min(p, 2**63 - 1), bottom // p
        return result

    def small_matmul(self, a: Array, b: Array) -> Array:
        """For a field with logarithms, in as few calls as possible."""
        if self.t == 1:
            return (a.astype(np.int64) @ b % self.p).astype(self.dtype)
        assert self.logs
        log, exp = self.logs
        products = exp.take(log.take(a)[:, :, None] + log.take(b))
        if self.p == 2:
            return np.bitwise_xor.reduce(products, axis=1)
        return from_digits(digits(products, self.p, self.t).sum(axis=1) % self.p, self.p).astype(self.dtype)

    def matmul(self, a: Array, b: Array) -> Array:
        """The product of two matrices."""
        rows, columns = len(a), b.shape[1]
        if not (a.size and b.size):
            return self.zeros(rows, columns)
        if self.logs and a.size * columns <= (8192 if self.t == 1 or self.p == 2 else 1024):
            return self.small_matmul(a, b)
        if columns < min(rows, 64):  # The columns of b are the lanes, so give that part to the longer side.
            return self.matmul(b.T, a.T).T
        is_wide = self.dtype == object and self.t > 1 and a.size * columns < GRAIN
        if columns < 8 or is_wide or (rows < 4 and b.strides[0] == b.itemsize):  # Dot products along the memory.
            return np.stack([self.sum(self.multiply(row, b.T)) for row in a])
        source, product = moves.contiguous(self.array(b))[None, None], np.empty((rows, columns), dtype=self.dtype)

        def task(start: int, stop: int) -> None:
            Matrix(self, a[start:stop])(source, target=product[None, None, start:stop])

        split(task, len(a), GRAIN * self.speed // (len(b) * (256 if self.variant else b.shape[1])), parallel=False)
        return product
