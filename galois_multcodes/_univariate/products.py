"""Products of polynomials, and of matrices of them, by whichever of three methods is the cheapest."""

from __future__ import annotations

import functools
import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from .._arithmetic import kronecker, ntt
from .._arithmetic.field import Arithmetic
from .._arithmetic.lanes import moves
from .._arithmetic.lanes.program import Program
from .._arithmetic.machine.jit import Kernel
from .._arithmetic.machine.pointers import Elements, clear, copy
from .._arithmetic.machine.simd import VECTOR, aligned_zeros
from .._arithmetic.runs import shear, whole_vectors
from .._arithmetic.scalar import KernelField
from .._base import Array, any_along, pad, round_up
from .._caches import shared
from .._costs import FIELD_CALL, GATHERED_ENTRY, NTT_BUTTERFLY, NUMPY_ENTRY, RUN_START
from .._threads import items_per_task, split
from . import steps
from .subspace import has_subspaces, subspace_of

# It takes a field, two matrices of polynomials, and a range of coefficients that lies within their product.
Method = Callable[[Arithmetic, Array, Array, int, int], Array]

_LONG = 2**14  # A typical length, at which a coefficient's cost is taken.


def multiply(field: Arithmetic, a: Array, b: Array, start: int = 0, stop: int | None = None) -> Array:
    """The coefficients of the products from `start` to `stop`, which is by default their end."""
    return multiply_matrices(field, a[..., None, None, :], b[..., None, None, :], start, stop)[..., 0, 0, :]


def multiply_matrices(field: Arithmetic, a: Array, b: Array, start: int = 0, stop: int | None = None) -> Array:
    """Like `multiply`, for the shapes (..., rows, inner, length) and (..., inner, columns, length)."""
    if stop is None:
        stop = a.shape[-1] + b.shape[-1] - 1
    width = stop - start
    shape = (*np.broadcast_shapes(a.shape[:-3], b.shape[:-3]), a.shape[-3], b.shape[-2])

    # Leave out the terms that lie past the stop, and those whose products all fall short of the start.
    a, b = field.array(a[..., :stop]), field.array(b[..., :stop])
    unused_a = max(start - b.shape[-1] + 1, 0)
    unused_b = max(start - a.shape[-1] + 1, 0)
    a, b = a[..., unused_a:], b[..., unused_b:]
    if not (a.size and b.size and width):
        return field.zeros(*shape, width)
    start -= unused_a + unused_b
    stop = min(start + width, a.shape[-1] + b.shape[-1] - 1)

    short, long = sorted((a.shape[-1], b.shape[-1]))
    outputs = math.prod(shape)
    inputs = a.size // a.shape[-1] + b.size // b.shape[-1]
    methods = _methods(field, short, long, start, stop, outputs * a.shape[-2], inputs + outputs)
    product = min(methods, key=methods.__getitem__)(field, a, b, start, stop)
    return product if stop - start == width else pad(product, width)


def cost(field: Arithmetic, short: int, long: int, count: int, start: int = 0, stop: int | None = None) -> float:
    """Nanoseconds for `multiply` on that many pairs of polynomials of these lengths, of which one is shared."""
    stop = short + long - 1 if stop is None else stop
    methods = _methods(field, short, long, start, stop, pairs=count, transforms=2 * count + 1)
    return 5 * FIELD_CALL + min(methods.values())


def coefficient_cost(field: Arithmetic) -> float:
    """Nanoseconds for each coefficient of a long product."""
    count = 16  # Enough to hide the cost of the calls.
    return cost(field, _LONG // 2, _LONG // 2, count) / (count * _LONG)


def _methods(
    field: Arithmetic, short: int, long: int, start: int, stop: int, pairs: int, transforms: int
) -> dict[Method, float]:
    """
    The methods that apply, with their costs. The benchmark's crossovers show both sides of each choice.

    There are so many `pairs` to multiply. The other methods transform each distinct factor and each result once.
    """
    methods: dict[Method, float] = {by_schoolbook: _schoolbook_cost(field, pairs * short, min(long, stop - start))}
    if short == 1:
        return methods

    length = max(stop, short + long - 1 - start)  # A cyclic product of this length wraps around only below the start.
    spacing = 1 if ntt.supports(field, max(round_up(length), ntt.SMALLEST_SIZE)) else kronecker.spacing(field)
    size = max(round_up(length * spacing), ntt.SMALLEST_SIZE)
    methods[by_spectra if size <= kronecker.LARGEST_SIZE else in_two] = _spectra_cost(field, size, transforms)

    has_grid = field.p == 2 and field.q >= 16 and has_subspaces(field) and 2 * (short + long) <= field.q**2
    if has_grid:
        methods[by_subspaces] = _grid_cost(field, round_up(short + long - 1), transforms)
    return methods


def _schoolbook_cost(field: Arithmetic, runs: int, length: int) -> float:
    return runs * (2 * RUN_START + length * field.costs.run)


def by_schoolbook(field: Arithmetic, a: Array, b: Array, start: int, stop: int) -> Array:
    """Adds up a multiple of the longer factor for each term of the shorter one."""
    factors = a[..., None, :], b[..., None, :, :, :]  # They broadcast to (..., rows, inner, columns, length).
    shorter, longer = sorted(factors, key=lambda factor: factor.shape[-1])
    shape = np.broadcast_shapes(shorter.shape[:-1], longer.shape[:-1])
    short, long = shorter.shape[-1], longer.shape[-1]
    if short == 1:
        terms = field.multiply(shorter, longer[..., start:stop])
    elif _schoolbook.should_run(field, math.prod(shape) * short * long, short / 2):
        terms = _schoolbook_compiled(field, _as_rows(shorter, shape), _as_rows(longer, shape), start, stop)
        terms = terms.reshape(*shape, stop - start)
    else:
        terms = field.zeros(*shape, stop - start)
        for i in range(short):
            low, high = max(start, i), min(stop, i + long)
            part = terms[..., low - start : high - start]
            part[...] = field.add(part, field.multiply(shorter[..., i, None], longer[..., low - i : high - i]))
    return terms[..., 0, :, :] if shape[-2] == 1 else field.sum(terms, axis=-3)


def _as_rows(polynomials: Array, shape: tuple[int, ...]) -> Array:
    length = polynomials.shape[-1]
    return np.ascontiguousarray(np.broadcast_to(polynomials, (*shape, length))).reshape(-1, length)


def _schoolbook_compiled(field: Arithmetic, shorter: Array, longer: Array, start: int, stop: int) -> Array:
    short, long = shorter.shape[1], longer.shape[1]
    result = np.empty((len(shorter), stop - start), dtype=field.dtype)
    room = max(long, stop - start) + VECTOR // field.dtype.itemsize

    def task(first: int, last: int) -> None:
        factors = _Rows(shorter[first:], short), _Rows(longer[first:], long)
        scratch = _Scratch(field.zeros(room), field.zeros(room), room)
        _schoolbook(field, *factors, _Rows(result[first:], stop - start), start, scratch, last - first)

    split(task, len(shorter), items_per_task(_schoolbook_cost(field, short, long)))
    return result


class _Rows(NamedTuple):
    """Polynomials of one length."""

    entries: Elements
    length: int


class _Scratch(NamedTuple):
    """Two rows of zeros, in which a run can be rounded up to whole vectors."""

    factor: Elements
    total: Elements
    length: int


@Kernel
def _schoolbook(
    F: KernelField, shorter: _Rows, longer: _Rows, out: _Rows, start: int, scratch: _Scratch, count: int
) -> None:
    """The coefficients of `count` products, from `start` on."""
    for row in range(count):
        copy(scratch.factor, longer.entries + row * longer.length, longer.length)
        clear(scratch.total, scratch.length)
        for i in range(shorter.length):
            factor = shorter.entries[row * shorter.length + i]
            low, high = max(start, i), min(start + out.length, i + longer.length)
            if factor and low < high:
                shear(
                    F, scratch.total + (low - start), scratch.factor + (low - i), whole_vectors(F, high - low), factor
                )
        copy(out.entries + row * out.length, scratch.total, out.length)


def _spectra_cost(field: Arithmetic, size: int, transforms: int) -> float:
    butterflies = transforms * size * math.log2(size) / 2
    if ntt.supports(field, size):
        return 13 * FIELD_CALL + butterflies * ntt.butterfly_cost(field) + field.passes_cost(transforms * size, 1)
    primes = 1 if field.p < 2**9 else 2 if field.p < 2**24 else 3  # As a rule. `kronecker` finds how many it needs.
    return primes * (12 * FIELD_CALL + butterflies * NTT_BUTTERFLY + transforms * size * GATHERED_ENTRY)


def by_spectra(field: Arithmetic, a: Array, b: Array, start: int, stop: int) -> Array:
    """By number-theoretic transforms, in the field itself or modulo a few primes."""
    lengths = a.shape[-1], b.shape[-1]
    cyclic_length = max(stop, sum(lengths) - 1 - start, *lengths)
    spectra = kronecker.Spectra(field, cyclic_length, a.shape[-2] * min(lengths))
    products = map(_pointwise, spectra.rings, spectra.forward(a), spectra.forward(b))
    return spectra.backward(list(products), start, stop)


def _pointwise(field: Arithmetic, a: Array, b: Array) -> Array:
    """The product of the two matrices at each place along the last axis."""
    terms = (field.multiply(a[..., :, j, None, :], b[..., None, j, :, :]) for j in range(a.shape[-2]))
    return np.ascontiguousarray(functools.reduce(field.add, terms))


def in_two(field: Arithmetic, a: Array, b: Array, start: int, stop: int) -> Array:
    """By halves of the longer factor, for a product that is too long for one transform."""
    if a.shape[-1] < b.shape[-1]:
        return in_two(field, b.swapaxes(-2, -3), a.swapaxes(-2, -3), start, stop).swapaxes(-2, -3)
    cut = (a.shape[-1] + 1) // 2
    total = multiply_matrices(field, a[..., :cut], b, start, stop)
    upper = total[..., max(cut - start, 0) :]
    upper[...] = field.add(upper, multiply_matrices(field, a[..., cut:], b, max(start - cut, 0), stop - cut))
    return total


def _grid_cost(field: Arithmetic, size: int, transforms: int) -> float:
    """For each coefficient, a transform makes six moves and about 30 products."""
    return 20 * FIELD_CALL + transforms * size * (6 * NUMPY_ENTRY + 30 * field.costs.run)


def by_subspaces(field: Arithmetic, a: Array, b: Array, start: int, stop: int) -> Array:
    """In characteristic 2, by the additive FFT."""
    grid = _Grid(field, a.shape[-1], b.shape[-1])
    return grid.interpolate(_pointwise(field, grid.evaluate(a), grid.evaluate(b)))[..., start:stop]


class _Grid:
    """
    The points for a product of two lengths, as polynomials in X and Y = X^block. There are `2 * block` by `side`.

    That is twice as many points as one variable would take, but each axis gives the other its lanes.
    """

    def __init__(self, field: Arithmetic, first_length: int, second_length: int) -> None:
        self._field = field
        self._block = min(round_up(math.isqrt(first_length + second_length)), field.q // 2)
        self._side = round_up(max(self._blocks(first_length) + self._blocks(second_length) - 1, 2))

    def _blocks(self, length: int) -> int:
        return -(-length // self._block)

    def evaluate(self, polynomials: Array) -> Array:
        field, block, side = self._field, self._block, self._side
        batch = polynomials.shape[:-1]
        along_y = pad(polynomials, side * block).reshape(1, -1, side, block)
        _evaluation(field, side, round_up(self._blocks(polynomials.shape[-1])))(along_y)
        along_x = aligned_zeros(2 * along_y.size, field.dtype).reshape(2 * block, -1)
        moves.transpose(along_y.reshape(-1, block), along_x)
        _evaluation(field, 2 * block, block)(along_x[None, None])
        return np.moveaxis(along_x.reshape(2 * block, *batch, side), 0, -2).reshape(*batch, -1)

    def interpolate(self, values: Array) -> Array:
        field, block, side = self._field, self._block, self._side
        along_x = np.ascontiguousarray(values.reshape(-1, 2 * block, side).swapaxes(0, 1)).reshape(2 * block, -1)
        _interpolation(field, 2 * block)(along_x[None, None])
        along_y = np.empty((2, along_x.shape[1], block), dtype=field.dtype)
        for half, rows in zip(along_y, np.split(along_x, 2), strict=True):
            moves.transpose(rows, half)
        _interpolation(field, side)(along_y.reshape(1, -1, side, block))
        low, high = along_y.reshape(2, *values.shape[:-1], -1)  # The terms in X below `block`, and the others.
        product = pad(low, (side + 1) * block)
        product[..., block:] ^= high
        return product


def _evaluation_steps(field: Arithmetic, size: int, length: int) -> Array:
    basis = tuple(1 << bit for bit in range(size.bit_length() - 1))
    return subspace_of(field, basis, 0).evaluate(length, 1)


@shared
def _evaluation(field: Arithmetic, size: int, length: int) -> Program:
    return Program(field, _evaluation_steps(field, size, length))


@shared
def _interpolation(field: Arithmetic, size: int) -> Program:
    return Program(field, steps.inverse(field, _evaluation_steps(field, size, size)))


def reciprocal(field: Arithmetic, series: Array, count: int, start: Array | None = None) -> Array:
    """
    The first terms of the reciprocal of a power series whose constant term is not zero, by Newton's method.

    `start` is some first terms that are already known.
    """
    result = field.reciprocal(series[..., :1]) if start is None else start
    while (done := result.shape[-1]) < count:
        error = multiply(field, series, result, done, min(2 * done, count))
        correction = multiply(field, result, error, 0, error.shape[-1])
        result = np.concatenate([result, field.negative(correction)], axis=-1)
    return result


def divide(field: Arithmetic, a: Array, b: Array) -> tuple[Array, Array]:
    """The quotient and the remainder. The last coefficient of b is not zero."""
    degree = b.shape[-1] - 1
    count = a.shape[-1] - degree
    if count <= 0:
        return field.zeros(*a.shape[:-1], 1), pad(a, degree)
    quotient = multiply(field, a[..., ::-1], reciprocal(field, b[..., ::-1], count), 0, count)[..., ::-1]
    return quotient, field.subtract(a[..., :degree], multiply(field, quotient, b, 0, degree))


def power(field: Arithmetic, series: Array, exponent: int, count: int) -> Array:
    """The first terms of a positive power."""

    def times(a: Array, b: Array) -> Array:
        return multiply(field, a, b, 0, min(a.shape[-1] + b.shape[-1] - 1, count))

    result = series
    for bit in f"{exponent:b}"[1:]:
        result = times(result, result)
        if bit == "1":
            result = times(result, series)
    return pad(result, count)


def trim(polynomials: Array) -> Array:
    """Without the highest coefficients that are zero throughout, but for the constant terms."""
    used = np.flatnonzero(any_along(polynomials.reshape(-1, polynomials.shape[-1]), axis=0))
    length = used[-1] + 1 if len(used) else 1
    return polynomials[..., :length]


def shift_down(polynomials: Array, shifts: Array, count: int) -> Array:
    """For each polynomial, `count` coefficients from the exponent in `shifts` on. Those out of range are zero."""
    lowest, highest = int(shifts.min(initial=0)), int(shifts.max(initial=0))
    padded = np.zeros((*polynomials.shape[:-1], highest - lowest + count), dtype=polynomials.dtype)
    part = polynomials[..., : highest + count]
    padded[..., -lowest : part.shape[-1] - lowest] = part
    if shifts.size == 0 or shifts.min() == shifts.max():
        return padded[..., highest : highest + count]
    return np.take_along_axis(padded, shifts[..., None] - lowest + np.arange(count), axis=-1)
