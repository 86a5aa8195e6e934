"""Products of polynomials, and of matrices of them, by whichever of three methods is the cheapest."""

from __future__ import annotations

import functools
import math
from collections.abc import Callable

import numpy as np

from .._arithmetic import kronecker, plain
from .._arithmetic.field import Arithmetic
from .._arithmetic.lanes import moves
from .._arithmetic.lanes.program import Program
from .._arithmetic.machine.jit import Kernel
from .._arithmetic.machine.simd import VECTOR, aligned_zeros, clear_bytes, copy_bytes
from .._arithmetic.runs import shear, whole_vectors
from .._arithmetic.scalar import Tables, at, item_bytes
from .._base import Array, pad, round_up
from .._threads import GRAIN, split
from .subspace import subspace_of


def multiply(field: Arithmetic, a: Array, b: Array, start: int = 0, stop: int | None = None) -> Array:
    """The coefficients of the products from `start` to `stop`, which is by default their end."""
    return multiply_matrices(field, a[..., None, None, :], b[..., None, None, :], start, stop)[..., 0, 0, :]


def multiply_matrices(field: Arithmetic, a: Array, b: Array, start: int = 0, stop: int | None = None) -> Array:
    """Like `multiply`, for matrices along the two axes before the last."""
    stop = a.shape[-1] + b.shape[-1] - 1 if stop is None else stop
    a, b, width = field.array(a[..., :stop]), field.array(b[..., :stop]), stop - start
    skips = [max(start - other.shape[-1] + 1, 0) for other in (b, a)]  # These terms fall short of the start.
    a, b, start = a[..., skips[0] :], b[..., skips[1] :], start - sum(skips)
    shape = (*np.broadcast_shapes(a.shape[:-3], b.shape[:-3]), a.shape[-3], b.shape[-2])
    if not (a.size and b.size and width):
        return field.zeros(*shape, width)
    stop = min(start + width, a.shape[-1] + b.shape[-1] - 1)
    product = _cheapest(field, a, b, start, stop, math.prod(shape))(field, a, b, start, stop)
    return product if stop - start == width else pad(product, width)


def _cheapest(field: Arithmetic, a: Array, b: Array, start: int, stop: int, outputs: int) -> Callable[..., Array]:
    """The costs are rough nanoseconds. The benchmark's crossovers show both sides of each choice."""
    short, long = sorted((a.shape[-1], b.shape[-1]))
    if short == 1:
        return by_schoolbook
    length = max(stop, short + long - 1 - start)
    size = round_up(length * kronecker.spacing(field))
    transforms = outputs + a.size // a.shape[-1] + b.size // b.shape[-1]
    each = 30 / field.speed if field.dtype != object else 600 if field.t == 1 else 20_000
    costs = {by_schoolbook: outputs * a.shape[-2] * short * (15 + each * min(long, stop - start))}
    primes = 1 if field.p < 2**9 else 2
    method, fitting = by_primes if size <= kronecker.LARGEST_SIZE else _in_two, size // 2 // kronecker.spacing(field)
    if length - fitting <= 4 and max(stop, long) <= fitting and transforms * size > 2**15:  # It halves the transforms.
        method = functools.partial(_in_two, last=length - fitting)
    costs[method] = primes * (100_000 + 8 * transforms * size)
    if field.p == 2 and field.q >= 16 and field.dtype != object and 2 * (short + long) <= field.q**2:
        costs[by_subspaces] = 300_000 + transforms * round_up(short + long - 1) * (6 + 64 * each)
    return min(costs, key=costs.__getitem__)


def by_schoolbook(field: Arithmetic, a: Array, b: Array, start: int, stop: int) -> Array:
    x, y = sorted((a[..., None, :], b[..., None, :, :, :]), key=lambda array: array.shape[-1])
    shape, short, long = np.broadcast_shapes(x.shape[:-1], y.shape[:-1]), x.shape[-1], y.shape[-1]
    count, room = math.prod(shape), VECTOR // field.dtype.itemsize
    if short == 1:
        terms = field.multiply(x, y[..., start:stop])
    elif _schoolbook.pays(field, 2e-5 * short + plain.seconds(field, count * short * long)):
        terms = np.empty((*shape, stop - start), dtype=field.dtype)
        x, y = (np.ascontiguousarray(np.broadcast_to(z, (*shape, z.shape[-1]))).reshape(count, -1) for z in (x, y))

        def task(first: int, last: int) -> None:
            spare, out = field.zeros(2, max(long, stop - start) + room), terms.reshape(count, -1)[first:]
            _schoolbook(field, x[first:], short, y[first:], long, out, start, stop, last - first, *spare)

        split(task, count, GRAIN * field.speed // (short * (long + 64)))
    else:
        terms = field.zeros(*shape, stop - start)
        for i in range(short):
            low, high = max(start, i), min(stop, i + long)
            part = terms[..., low - start : high - start]
            part[...] = field.add(part, field.multiply(x[..., i, None], y[..., low - i : high - i]))
    return terms[..., 0, :, :] if shape[-2] == 1 else field.sum(terms, axis=-3)


@Kernel
def _schoolbook(
    F: Tables,
    a: int,
    short: int,
    b: int,
    long: int,
    out: int,
    start: int,
    stop: int,
    count: int,
    padded: int,
    total: int,
) -> None:
    item, width = item_bytes(F), stop - start
    for row in range(count):
        copy_bytes(padded, b + row * long * item, long * item)
        clear_bytes(total, width * item + VECTOR)
        for i in range(short):
            low, high, factor = max(start, i), min(stop, i + long), at(F, a, row * short + i)
            if factor and low < high:
                shear(F, total + (low - start) * item, padded + (low - i) * item, whole_vectors(F, high - low), factor)
        copy_bytes(out + row * width * item, total, width * item)


def by_primes(field: Arithmetic, a: Array, b: Array, start: int, stop: int) -> Array:
    lengths = a.shape[-1], b.shape[-1]
    method = kronecker.Spectra(field, max(stop, sum(lengths) - 1 - start, *lengths), a.shape[-2] * min(lengths))
    return method.backward(list(map(_pointwise, method.rings, method.forward(a), method.forward(b))), start, stop)


def _in_two(field: Arithmetic, a: Array, b: Array, start: int, stop: int, last: int = 0) -> Array:
    """Splits off the last terms of the longer factor, which are by default half of them."""
    if a.shape[-1] < b.shape[-1]:
        return _in_two(field, b.swapaxes(-2, -3), a.swapaxes(-2, -3), start, stop, last).swapaxes(-2, -3)
    half = a.shape[-1] - (last or a.shape[-1] // 2)
    total = multiply_matrices(field, a[..., :half], b, start, stop)
    upper = total[..., max(half - start, 0) :]
    upper[...] = field.add(upper, multiply_matrices(field, a[..., half:], b, max(start - half, 0), stop - half))
    return total


def _pointwise(field: Arithmetic, a: Array, b: Array) -> Array:
    terms = (field.multiply(a[..., :, j, None, :], b[..., None, j, :, :]) for j in range(a.shape[-2]))
    return np.ascontiguousarray(functools.reduce(field.add, terms))


def by_subspaces(field: Arithmetic, a: Array, b: Array, start: int, stop: int) -> Array:
    """
    In characteristic 2. A polynomial in X and Y = X^block is evaluated on a grid by the additive FFT.

    That takes twice as many points as one variable would, but each axis gives the other its lanes.
    """
    block = min(round_up(math.isqrt(a.shape[-1] + b.shape[-1])), field.q // 2)
    counts = [-(-x.shape[-1] // block) for x in (a, b)]
    side = round_up(max(sum(counts) - 1, 2))

    def forward(x: Array, count: int) -> Array:
        grid = pad(x, side * block).reshape(1, -1, side, block)
        _program(field, side, round_up(count), False)(grid)
        lanes = aligned_zeros(2 * grid.size, field.dtype).reshape(2 * block, -1)
        moves.transpose(grid.reshape(-1, block), lanes)
        _program(field, 2 * block, block, False)(lanes[None, None])
        return np.moveaxis(lanes.reshape(2 * block, *x.shape[:-1], side), 0, -2).reshape(*x.shape[:-1], -1)

    values = _pointwise(field, forward(a, counts[0]), forward(b, counts[1]))
    lanes = np.ascontiguousarray(values.reshape(-1, 2 * block, side).swapaxes(0, 1)).reshape(2 * block, -1)
    _program(field, 2 * block, 2 * block, True)(lanes[None, None])
    halves = np.empty((2, lanes.shape[1], block), dtype=field.dtype)
    for half, rows in zip(halves, np.split(lanes, 2), strict=True):
        moves.transpose(rows, half)
    _program(field, side, side, True)(halves.reshape(1, -1, side, block))
    low, high = halves.reshape(2, *values.shape[:-1], -1)
    product = pad(low, (side + 1) * block)
    product[..., block:] ^= high
    return product[..., start:stop]


@functools.lru_cache(maxsize=64)
def _program(field: Arithmetic, size: int, length: int, inverse: bool) -> Program:
    space = subspace_of(field, size)
    return Program(field, space.inverse(space.evaluate(length, 1)) if inverse else space.evaluate(length, 1))


def reciprocal(field: Arithmetic, series: Array, count: int, start: Array | None = None) -> Array:
    """The first terms of the reciprocal of a power series whose constant term is not zero, by Newton's method."""
    result = field.reciprocal(series[..., :1]) if start is None else start
    while (done := result.shape[-1]) < count:
        error = multiply(field, series, result, done, min(2 * done, count))
        result = np.concatenate([result, field.negative(multiply(field, result, error, 0, error.shape[-1]))], axis=-1)
    return result


def divide(field: Arithmetic, a: Array, b: Array) -> tuple[Array, Array]:
    """The quotient and the remainder. The last coefficient of b is not zero."""
    degree, count = b.shape[-1] - 1, a.shape[-1] - b.shape[-1] + 1
    if count <= 0:
        return field.zeros(*a.shape[:-1], 1), pad(a, degree)
    quotient = multiply(field, a[..., ::-1], reciprocal(field, b[..., ::-1], count), 0, count)[..., ::-1]
    return quotient, field.subtract(a[..., :degree], multiply(field, quotient, b, 0, degree))


def power(field: Arithmetic, series: Array, exponent: int, count: int) -> Array:
    """The first terms of a positive power."""
    result = series
    for bit in f"{exponent:b}"[1:]:
        result = multiply(field, result, result, 0, min(2 * result.shape[-1] - 1, count))
        if bit == "1":
            result = multiply(field, result, series, 0, min(result.shape[-1] + series.shape[-1] - 1, count))
    return pad(result, count)


def trim(polynomials: Array) -> Array:
    """Without the highest coefficients that are zero throughout, but for the constant terms."""
    used = np.flatnonzero((polynomials != 0).reshape(-1, polynomials.shape[-1]).any(axis=0))
    return polynomials[..., : used[-1] + 1 if len(used) else 1]


def shift_down(polynomials: Array, shifts: Array, count: int) -> Array:
    """For each polynomial, `count` coefficients from its own start on. Those out of range are zero."""
    low, high = int(shifts.min(initial=0)), int(shifts.max(initial=0))
    padded = np.zeros((*polynomials.shape[:-1], high - low + count), dtype=polynomials.dtype)
    part = polynomials[..., : high + count]
    padded[..., -low : part.shape[-1] - low] = part
    if shifts.size == 0 or shifts.min() == shifts.max():
        return padded[..., high : high + count]
    return np.take_along_axis(padded, shifts[..., None] - low + np.arange(count), axis=-1)
