"""The discrete Fourier transform over a finite field: evaluation at all the roots of unity of one order."""

from __future__ import annotations

import abc
import math
import random

import galois
import numpy as np

from .._arithmetic import ntt
from .._arithmetic.field import Arithmetic
from .._arithmetic.lanes import moves
from .._arithmetic.lanes.matrix import Matrix, matrix_cost
from .._base import Array, lazy, pad
from .._caches import shared
from .._costs import FIELD_CALL
from . import products

_LARGEST_MERGED_RADIX = 40  # A larger matrix costs more than the passes of another stage.
_LARGEST_RADIX = 512  # Past it Bluestein's method wins in every field.


class Fourier(abc.ABC):
    """
    The transform of one size, which divides q - 1, on the rows of a matrix.

    A subclass lists the roots of unity in the order that suits it, and builds no table until it is used.
    """

    def __init__(self, field: Arithmetic, size: int) -> None:
        self.field = field
        self.size = size

    @property
    @abc.abstractmethod
    def points(self) -> Array:
        """The roots of unity, in the order of the values."""

    @abc.abstractmethod
    def forward(self, polynomials: Array, *, overwrite: bool = False) -> Array:
        """The values at the points, of polynomials with at most `size` coefficients."""

    @abc.abstractmethod
    def backward(self, values: Array, count: int) -> Array:
        """The first coefficients of the polynomials with these values, times `size`. It may overwrite the values."""

    @abc.abstractmethod
    def cost(self, length: int, count: int) -> float:
        """Nanoseconds for either map on that many polynomials, of which `length` coefficients are read or wanted."""

    @lazy
    def _sorted(self) -> tuple[Array, Array]:
        order = np.argsort(self.points)
        return self.points[order], order

    def places(self, roots: Array) -> Array:
        """Where each of some roots of unity stands among the points."""
        points, order = self._sorted
        return order[np.searchsorted(points, roots)]


class PowerOfTwo(Fourier):
    """By the number-theoretic transform's own kernels, which leave the values in bit-reversed order."""

    @lazy
    def points(self) -> Array:
        return self.forward(self.field.identity(1, 2, 1))[0]  # The values of X.

    def forward(self, polynomials: Array, *, overwrite: bool = False) -> Array:
        is_ready = overwrite and polynomials.shape[1] == self.size and polynomials.flags.c_contiguous
        values = polynomials if is_ready else pad(polynomials, self.size)
        ntt.transform(self.field, values)
        return values

    def backward(self, values: Array, count: int) -> Array:
        values = np.ascontiguousarray(values)
        ntt.transform(self.field, values, inverse=True)
        return values[:, :count]

    def cost(self, length: int, count: int) -> float:
        return FIELD_CALL + count * self.size * math.log2(self.size) / 2 * ntt.butterfly_cost(self.field)


class _InOrder(Fourier):
    """A transform whose points are the powers of one root, in order. It is then its own inverse, but for a reversal."""

    @lazy
    def points(self) -> Array:
        return self.field.powers(_root_of_unity(self.field, self.size), self.size)

    @abc.abstractmethod
    def _first_values(self, polynomials: Array, count: int) -> Array: ...

    def forward(self, polynomials: Array, *, overwrite: bool = False) -> Array:
        return self._first_values(polynomials, self.size)

    def backward(self, values: Array, count: int) -> Array:
        return self._first_values(np.concatenate([values[:, :1], values[:, :0:-1]], axis=1), count)


class MixedRadix(_InOrder):
    """
    Cooley and Tukey's method for a size with small prime factors, with a dense matrix for each *radix*.

    A stage of radix r leaves r transforms that are r times shorter. Those become further lanes, as in Stockham's form.
    So every matrix acts on long rows, and the values come out in order.
    """

    @lazy
    def _radices(self) -> list[int]:
        """The prime factors, with the small ones merged."""
        radices: list[int] = []
        primes, exponents = galois.factors(self.size)
        for prime in np.repeat(primes, exponents)[::-1].tolist():
            fitting = [i for i, radix in enumerate(radices) if radix * prime <= _LARGEST_MERGED_RADIX]
            if fitting:
                radices[fitting[0]] *= prime
            else:
                radices.append(prime)
        return radices

    @lazy
    def _stages(self) -> list[tuple[Matrix, Array]]:
        """For each radix, its matrix and its twiddle factors, which have the shape (the length left, radix, 1)."""
        stages = []
        length = self.size
        for radix in self._radices:
            roots = self.points[:: self.size // length]
            length //= radix
            digits = np.arange(radix, dtype=np.int64)
            matrix = roots[::length][np.outer(digits, digits) % radix]
            twiddles = roots[np.outer(np.arange(length), digits)]
            stages.append((Matrix(self.field, matrix), twiddles[:, :, None]))
        return stages

    def _first_values(self, polynomials: Array, count: int) -> Array:
        state = self.field.zeros(self.size, len(polynomials))
        moves.transpose(polynomials, state)
        for matrix, twiddles in self._stages:
            length, radix, _ = twiddles.shape
            matrix(state.reshape(1, 1, radix, -1))
            if length > 1:
                state = self.field.multiply(state.reshape(radix, length, -1).swapaxes(0, 1), twiddles)
        return moves.contiguous(state.reshape(self.size, -1)[:count].T)

    def cost(self, length: int, count: int) -> float:
        if max(self._radices) > _LARGEST_RADIX:
            return math.inf
        entries = count * self.size
        matrices = (matrix_cost(self.field, radix**2, 2 * radix, entries // radix) for radix in self._radices)
        return sum(matrices) + len(self._radices) * (2 * FIELD_CALL + self.field.passes_cost(entries, 2))


class Bluestein(_InOrder):
    """Any size. As g^(ik) is g^(C(i + k, 2) - C(i, 2) - C(k, 2)), the sums over i for all k are one middle product."""

    @lazy
    def _chirps(self) -> tuple[Array, Array]:
        """g^C(k, 2) and its reciprocal."""
        k = np.arange(2 * self.size - 1, dtype=np.int64)
        exponents = k * (k - 1) // 2
        return self.points[exponents % self.size], self.points[-exponents[: self.size] % self.size]

    def _first_values(self, polynomials: Array, count: int) -> Array:
        field, length = self.field, polynomials.shape[1]
        chirp, inverse = self._chirps
        weighted = field.multiply(polynomials, inverse[:length])
        sums = products.multiply(field, weighted[:, ::-1], chirp, length - 1, length - 1 + count)
        return field.multiply(sums, inverse[:count])

    def cost(self, length: int, count: int) -> float:
        stop = length - 1 + self.size
        middle_product = products.cost(self.field, length, stop, count, length - 1, stop)
        return middle_product + self.field.passes_cost(count * self.size, 2)


def _root_of_unity(field: Arithmetic, order: int) -> int:
    """One of exactly that order. A field that was built with `verify=False` may have a generator that is not one."""
    cofactor = np.array((field.q - 1) // order, dtype=object)
    proper_divisors = order // np.array(galois.factors(order)[0])
    draws = random.Random(0)
    element = field.generator
    while True:
        root = field.power(element, cofactor)
        if not (field.power(root, proper_divisors) == field.one).any():
            return int(field.integers(root))
        element = draws.randrange(1, field.q)


@shared
def fourier_of(field: Arithmetic, size: int) -> Fourier:
    """The cheapest transform of a size of at least 2."""
    if ntt.supports(field, size):
        return PowerOfTwo(field, size)
    return min(MixedRadix(field, size), Bluestein(field, size), key=lambda way: way.cost(size, 1))
