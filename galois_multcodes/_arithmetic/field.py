"""The interface of a finite field whose elements are the entries of plain NumPy arrays."""

from __future__ import annotations

import abc
import functools
import math
import random
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from .._base import Array, digits, from_digits, lazy, nonzero, pad
from .._caches import Recent
from .._costs import FIELD_CALL, GATHERED_ENTRY, KERNEL_STEP
from .._threads import items_per_task, split
from .logarithms import Logarithms
from .runs import ADD, MULTIPLY, MULTIPLY_PREPARED, SUBTRACT, elementwise
from .scalar import KernelField

_SHORTEST_PERIOD = 32  # An operand that repeats sooner than this is spelt out, so that the kernel's loop is long.
_FEW_INVERSIONS = 8  # Up to this many are cheaper one by one than through the reciprocals of products.
_REMEMBERED_PLANS = 1000
_LONGEST_SUM = 1 << 16  # The terms of a product that go at once. A way may keep a hundred bytes for each.
_PLAIN_TERMS = 1 << 15  # The terms of a matrix product that the twin holds at once, which fit the cache.


class FieldCosts(NamedTuple):
    """Nanoseconds for one product and one sum in a field, by each of the ways to do them."""

    scalar: float  # In a kernel, on single elements.
    run: float  # In a kernel, for each element of a long run times a constant, as in `shear` or a `Program`.
    matrix: float  # Within a large product of matrices.
    twin: float  # In NumPy, for each element of an array.
    move: float = KERNEL_STEP  # To transpose an element.


class Shape(NamedTuple):
    """Of a product of matrices."""

    rows: int
    inner: int
    columns: int

    @property
    def products(self) -> int:
        return self.rows * self.inner * self.columns


class Product(NamedTuple):
    """One way to multiply matrices. See the folder `products`."""

    cost: Callable[[Any, Shape], float]  # Nanoseconds, given the field. It is infinite where the way does not apply.
    multiply: Callable[[Any, Array, Array], Array]


class Arithmetic(abc.ABC):
    """
    GF(p^t). Code above this floor may ask for its order, but never how its elements are stored.

    Methods take integers, or arrays whose entries are known to be elements, and return new arrays of `dtype`. That type
    may be one that NumPy cannot compute with, so `array` and `integers` convert to and from it.

    Each *kind* of field is a subclass in the folder `kinds`, and gives:

    - `dtype`, and the conversions if that is not a type of integers;
    - `kernel_field`, which has its arithmetic for kernels;
    - `plain_add`, `plain_multiply` and `invert`, which are the same in NumPy or Python;
    - `products`, its ways to multiply matrices, and `costs`.
    """

    dtype: np.dtype[Any]
    products: tuple[Product, ...]

    def __init__(self, p: int, t: int, modulus: int, generator: int, logarithms: Logarithms | None = None) -> None:
        """The modulus is the irreducible polynomial without its leading term."""
        self.p = p
        self.t = t
        self.q = p**t
        self.modulus = modulus
        self.generator = generator
        self.logarithms = logarithms
        self._plans: Recent[tuple[Shape, bool, bool], tuple[float, Product, bool]] = Recent(_REMEMBERED_PLANS)

    # What a kind gives

    @lazy
    def kernel_field(self) -> KernelField | None:
        """The first argument of a kernel, or None if no kernel takes this field. The object keeps its tables alive."""
        return None

    @property
    @abc.abstractmethod
    def costs(self) -> FieldCosts: ...

    @abc.abstractmethod
    def plain_add(self, a: Array, b: Array, sign: int = 1) -> Array:
        """`a + sign * b`, without a kernel."""

    @abc.abstractmethod
    def plain_multiply(self, a: Array, b: Array) -> Array: ...

    @abc.abstractmethod
    def invert(self, a: int) -> int:
        """The reciprocal of one non-zero element."""

    def plain_matmul(self, a: Array, b: Array) -> Array:
        step = max(_PLAIN_TERMS // (len(a) * b.shape[1]), 1)
        if len(b) <= step:
            return self.sum(self.plain_multiply(a[:, :, None], b), axis=1)
        blocks = (slice(start, start + step) for start in range(0, len(b), step))
        sums = (self.sum(self.plain_multiply(a[:, block, None], b[block]), axis=1) for block in blocks)
        return functools.reduce(self.plain_add, sums)

    @lazy
    def plain_matmul_share(self) -> float:
        """What a product within `plain_matmul` costs, as a share of one by `plain_multiply` and `plain_add`."""
        return 1

    @property
    def plain_matmul_cost(self) -> float:
        return self.plain_matmul_share * self.costs.twin

    @lazy
    def has_kernels(self) -> bool:
        return not self.dtype.hasobject

    @property
    def releases_gil(self) -> bool:
        """Whether threads can share work on these elements."""
        return self.has_kernels

    @lazy
    def item_bytes(self) -> int:
        """The memory that an element takes, for the size limit."""
        return self.dtype.itemsize

    @lazy
    def vector_lanes(self) -> int:
        """Runs of a multiple of this many elements are the fastest."""
        return 1

    @property
    def prime_field(self) -> Arithmetic:
        return self

    @property
    def preparation(self) -> int:
        """The element by which a kernel's `prepare` multiplies."""
        return 1

    # Conversions

    def array(self, values: Any) -> Array:
        """Integers or elements as an array of `dtype`, which may be the same array."""
        return np.asarray(values, dtype=self.dtype)

    def accept(self, array: Array) -> Array:
        """A caller's checked integers in a type that all methods take. Small fields take any type of integers."""
        return array if self.dtype.itemsize < 8 and not array.dtype.hasobject else self.array(array)

    def integers(self, array: Array) -> Array:
        """Elements as an array of machine or Python integers, which may be the same array."""
        return array

    def holds_only_elements(self, array: Array) -> bool:
        """For an array of `dtype`, whose entries could be any integers that fit."""
        return not array.size or 0 <= int(array.min()) <= int(array.max()) < self.q

    def to_bytes(self, array: Array, size: int) -> Array:
        """The lowest bytes of each element's integer, least significant first, along a new last axis."""
        return pad(np.ascontiguousarray(self.array(array))[..., None].view(np.uint8), size)

    def from_bytes(self, array: Array) -> Array:
        """The inverse of `to_bytes`."""
        return pad(array, self.dtype.itemsize).view(self.dtype)[..., 0]

    # Making arrays

    @property
    def zero(self) -> Any:
        return self.array(0)[()]

    @property
    def one(self) -> Any:
        return self.array(1)[()]

    def zeros(self, *shape: int) -> Array:
        return np.zeros(shape, dtype=self.dtype)

    def ones(self, *shape: int) -> Array:
        return np.full(shape, self.one, dtype=self.dtype)

    def identity(self, rows: int, columns: int | None = None, offset: int = 0) -> Array:
        """As `np.eye`."""
        return self.array(np.eye(rows, columns, offset, dtype=np.uint8))

    def first_elements(self, count: int) -> Array:
        return self.array(np.arange(count))

    def random(self, generator: np.random.Generator, *shape: int) -> Array:
        """Uniform elements. NumPy's generators serve a simulation or a randomised test, but not a secret."""
        if self.q <= 2**63:
            return self.array(generator.integers(0, self.q, shape))
        source = random.Random(generator.bytes(32))  # Python's generator draws integers of any size.
        integers = [source.randrange(self.q) for _ in range(math.prod(shape))]
        return self.array(np.array(integers, dtype=object).reshape(shape))

    # Element by element, with broadcasting

    def add(self, a: Any, b: Any) -> Array:
        return self._elementwise(ADD, a, b)

    def subtract(self, a: Any, b: Any) -> Array:
        return self._elementwise(SUBTRACT, a, b)

    def negative(self, a: Any) -> Array:
        return self.subtract(0, a)

    def multiply(self, a: Any, b: Any) -> Array:
        return self._elementwise(MULTIPLY, a, b)

    def multiplier(self, factors: Array) -> Callable[[Array], Array]:
        """`multiply` by fixed factors. In some fields, preparing them once halves the work of each call."""
        if self.preparation == 1:
            return functools.partial(self.multiply, factors)
        return functools.partial(self._elementwise, MULTIPLY_PREPARED, self.multiply(factors, self.preparation))

    def _elementwise(self, which: int, a: Any, b: Any) -> Array:
        a, b = self.array(a), self.array(b)
        if a.size < b.size and which != SUBTRACT:
            a, b = b, a
        shape = a.shape if a.shape == b.shape else np.broadcast(a, b).shape
        size = math.prod(shape)
        is_compiled = size > 0 and elementwise.should_run(self, size, steps=0.2)
        step = items_per_task(self.costs.scalar if is_compiled else self.costs.twin)
        if size <= step and not is_compiled:
            return self._plain(which, a, b)

        # The second operand may be left short, if the whole of it repeats along the result.
        is_repeated = is_compiled and b.size < size and b.size == math.prod(shape[len(shape) - _true_axes(b) :])
        is_repeated = is_repeated and (_SHORTEST_PERIOD <= b.size <= step or (b.size == 1 and which == MULTIPLY))
        first = _flat(a, shape)
        second = _flat(b, b.shape if is_repeated else shape)
        result = np.empty(size, dtype=self.dtype)

        def task(start: int, stop: int) -> None:
            other = second if is_repeated else second[start:stop]
            if is_compiled:
                elementwise(self, which, first[start:], other, result[start:], stop - start, len(other))
            else:
                result[start:stop] = self._plain(which, first[start:stop], other)

        split(task, size, step - step % b.size if is_repeated else step, parallel=is_compiled)
        return result.reshape(shape)

    def passes_cost(self, entries: float, passes: int) -> float:
        """Nanoseconds for that many elementwise products, each with a gather or a copy, over so many entries."""
        return passes * (FIELD_CALL + entries * (GATHERED_ENTRY + self.costs.scalar))

    def _plain(self, which: int, a: Array, b: Array) -> Array:
        if which in (ADD, SUBTRACT):
            return self.plain_add(a, b, 1 if which == ADD else -1)
        if which == MULTIPLY_PREPARED:
            b = self.plain_multiply(b, self.array(self.invert(self.preparation)))
        return self.plain_multiply(a, b)

    def power(self, a: Any, exponents: Any) -> Array:
        """Non-negative powers, with 0^0 = 1."""
        a, exponents = self.array(a), np.asarray(exponents)
        if self.logarithms:
            return self.logarithms.power(a, exponents)
        result = self.ones(*np.broadcast(a, exponents).shape)
        for bit in range(int(exponents.max(initial=0)).bit_length()):
            if bit:
                a = self.multiply(a, a)
            is_set = np.asarray(exponents // 2**bit % 2, dtype=bool)
            if is_set.any():
                result = np.where(is_set, self.multiply(result, a), result)
        return result

    def reciprocal(self, a: Any) -> Array:
        """The reciprocals, with 0 for 0. Without logarithms, those of two elements come from that of their product."""
        a = self.array(a)
        if self.logarithms:
            return self.logarithms.reciprocal(a)
        if a.size <= _FEW_INVERSIONS:
            numbers = self.integers(a.reshape(-1)).tolist()
            return self.array([number and self.invert(number) for number in numbers]).reshape(a.shape)
        is_unit = nonzero(a)
        pairs = self.ones(2, -(-a.size // 2))
        pairs.reshape(-1)[: a.size] = np.where(is_unit, a, self.one).reshape(-1)
        inverses = self.multiply(pairs[::-1], self.reciprocal(self.multiply(pairs[0], pairs[1])))
        return np.where(is_unit, inverses.reshape(-1)[: a.size].reshape(a.shape), a)

    # Sums and sequences

    def sum(self, array: Array, axis: int = -1) -> Array:
        """The sums along an axis that is not empty."""
        array = np.moveaxis(self.array(array), axis, 0)
        while len(array) > 1:
            half = len(array) // 2
            sums = self.add(array[:half], array[half : 2 * half])
            array = np.concatenate([sums, array[2 * half :]]) if len(array) % 2 else sums
        return self.array(array[0])

    def sums_of_runs(self, vector: Array, starts: Array) -> Array:
        """The sum of each run of a vector, given where the runs start."""
        parts = digits(self.integers(self.array(vector)), self.p, self.t)
        sums = np.add.reduceat(parts if self.p < 2**32 else parts.astype(object), starts)
        return self.array(from_digits(sums % self.p, self.p))

    def powers(self, element: Any, count: int) -> Array:
        """The first `count` powers of an element, from 1 on."""
        result = self.ones(count)
        factor = self.array(element)
        done = 1
        while done < count:
            result[done : 2 * done] = self.multiply(result[: min(done, count - done)], factor)
            factor = self.multiply(factor, factor)
            done *= 2
        return result

    def products_before(self, factors: Array) -> Array:
        """For each i up to the number of factors, the product of the first i. Those for an even i come from pairs."""
        result = self.ones(len(factors) + 1)
        if len(factors) > 1:
            result[::2] = self.products_before(self.multiply(factors[:-1:2], factors[1::2]))
        result[1::2] = self.multiply(result[:-1:2], factors[::2])
        return result

    def monomials(self, points: Array, exponents: Array) -> Array:
        """The value of each monomial (a row of exponents) at each point, of shape (points, monomials)."""
        values = self.power(points[:, :1], exponents[:, 0])
        for axis in range(1, points.shape[1]):
            values = self.multiply(values, self.power(points[:, axis, None], exponents[:, axis]))
        return values

    def binomials(self, tops: Array, bottom: int) -> Array:
        """The binomial coefficients as elements, by Lucas's theorem: the product of those of the base-p digits."""
        base = min(self.p, 2**63 - 1)  # No top reaches a larger one.
        result = self.ones(*np.shape(tops))
        while bottom:
            tops, top_digits = tops // base, tops % base
            bottom, bottom_digit = divmod(bottom, self.p)
            if bottom_digit == 1:
                result = self.multiply(result, top_digits)
            elif bottom_digit:
                distinct, where = np.unique(top_digits, return_inverse=True)
                values = self.array([math.comb(top, bottom_digit) % self.p for top in distinct.tolist()])
                result = self.multiply(result, values[where].reshape(result.shape))
        return result

    # Matrices

    def matmul(self, a: Array, b: Array) -> Array:
        """The product of two matrices, by the cheapest way. It may lie in memory by rows or by columns."""
        shape = Shape(len(a), len(b), b.shape[1])
        if not shape.products:
            return self.zeros(shape.rows, shape.columns)
        a, b = self.array(a), self.array(b)
        if shape.inner > _LONGEST_SUM:
            return self._matmul_in_parts(a, b)
        _, product, is_transposed = self._plan(shape, _lies_by_columns(a), _lies_by_columns(b))
        return product.multiply(self, b.T, a.T).T if is_transposed else product.multiply(self, a, b)

    def _matmul_in_parts(self, a: Array, b: Array) -> Array:
        total = self.zeros(len(a), b.shape[1])

        def task(start: int, stop: int) -> None:
            total[...] = self.add(total, self.matmul(a[:, start:stop], b[start:stop]))

        split(task, len(b), _LONGEST_SUM, parallel=False)
        return total

    def matmul_cost(self, rows: int, inner: int, columns: int) -> float:
        """Nanoseconds for `matmul`, on matrices that lie by rows."""
        shape = Shape(rows, inner, columns)
        return self._plan(shape, False, False)[0] if shape.products else FIELD_CALL

    def _plan(self, shape: Shape, is_a_by_columns: bool, is_b_by_columns: bool) -> tuple[float, Product, bool]:
        """The least cost, its way, and whether that takes the transposes. A way reads its second factor by rows."""
        key = shape, is_a_by_columns, is_b_by_columns
        plan = self._plans.get(key)
        if plan is None:
            rows, inner, columns = shape
            move = self.costs.move
            direct = move * inner * columns * is_b_by_columns
            transposed = move * rows * (inner * (not is_a_by_columns) + columns)
            plans = [(way.cost(self, shape) + direct, way, False) for way in self.products]
            plans += [(way.cost(self, Shape(columns, inner, rows)) + transposed, way, True) for way in self.products]
            plan = self._plans[key] = min(plans, key=lambda plan: plan[0])
        return plan


def _true_axes(array: Array) -> int:
    """The number of axes, without the leading ones of length 1."""
    return next((array.ndim - axis for axis, length in enumerate(array.shape) if length > 1), 0)


def _flat(array: Array, shape: tuple[int, ...]) -> Array:
    """The array, broadcast to that shape, as a contiguous vector."""
    if array.shape == shape:
        return array.ravel()
    result = np.empty(shape, dtype=array.dtype)
    result[...] = array
    return result.ravel()


def _lies_by_columns(matrix: Array) -> bool:
    return matrix.shape[1] > 1 and matrix.strides[1] != matrix.itemsize
