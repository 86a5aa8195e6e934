"""
The number-theoretic transform, over a prime field that has roots of unity of order a power of 2.

A block that holds a polynomial modulo X^2h - r^2 splits into those modulo X^h - r and X^h + r, and block j of any level
has `roots[j]` for r. The kernel here serves primes over 2^31, and that in `vectors` the others.
"""

from __future__ import annotations

import itertools
from typing import Any

import numpy as np

from ..._base import Array
from ..._caches import shared
from ..._costs import NTT_BUTTERFLY
from ..._threads import LONGEST_CALL, items_per_task, split
from ..field import Arithmetic
from ..machine.jit import Kernel, inline
from ..machine.pointers import Elements
from ..scalar import KernelField, LargePrime, add, mul_prepared, sub
from . import vectors

SMALLEST_SIZE = vectors.SMALLEST_SIZE


def supports(field: Arithmetic, size: int) -> bool:
    """Whether `transform` takes rows of this length."""
    is_power = size.bit_count() == 1 and size >= SMALLEST_SIZE
    return field.t == 1 and field.p > 2**16 and field.has_kernels and is_power and (field.p - 1) % size == 0


def butterfly_cost(field: Arithmetic) -> float:
    return NTT_BUTTERFLY if field.dtype == np.uint32 else 1.3 * field.costs.run


def transform(field: Arithmetic, data: Array, *, inverse: bool = False) -> None:
    """
    Transforms in place the last axis of a contiguous array of elements, of a length that the field `supports`.

    The values come in bit-reversed order, and the inverse leaves a factor of that length.
    """
    size = data.shape[-1]
    rows = data.reshape(-1, size)
    levels = size.bit_length() - 1
    row_cost = butterfly_cost(field) * levels * size / 2
    has_vectors = field.dtype == np.uint32
    kernel = vectors.transform if has_vectors else _transform
    is_compiled = kernel.should_run(field, levels * rows.size, levels)
    count = size // 2
    if (field.p - 1) % vectors.BLOCK == 0:  # Short transforms share one table.
        count = max(count, vectors.BLOCK // 2)

    def task(start: int, stop: int) -> None:
        if not is_compiled:
            _transform_plainly(field, rows[start:stop], _roots(field, count, inverse), inverse)
        elif has_vectors:
            kernel(field, rows[start:], stop - start, size, _shoup_roots(field, count, inverse))
        else:
            roots = _prepared_roots(field, count, inverse)
            order = range(levels - 1, -1, -1) if inverse else range(levels)
            at_once = max(int(LONGEST_CALL * levels / row_cost), 1)
            for done in range(0, levels, at_once):
                some = order[done : done + at_once]
                kernel(field, rows[start:], stop - start, size, roots, (some.start, some.stop, some.step))

    split(task, len(rows), items_per_task(row_cost), parallel=is_compiled)


def _roots(field: Arithmetic, count: int, inverse: bool) -> Array:
    """
    In bit-reversed order, so that the roots for one length begin those for the next.

    They are powers of the field's generator if it has one, as the points of most users' codes are.
    """
    p = field.p
    non_square = next(g for g in itertools.chain([field.generator], itertools.count(2)) if pow(g, p // 2, p) != 1)
    roots = field.ones(1)
    while len(roots) < count:
        exponent = (p - 1) // (4 * len(roots))
        root = pow(non_square, -exponent if inverse else exponent, p)
        roots = np.concatenate([roots, field.multiply(roots, root)])
    return roots


@shared
def _prepared_roots(field: Arithmetic, count: int, inverse: bool) -> Array:
    return field.multiply(_roots(field, count, inverse), field.preparation)


@shared
def _shoup_roots(field: Arithmetic, count: int, inverse: bool) -> vectors.ShoupRoots:
    roots = _roots(field, count, inverse)
    return vectors.ShoupRoots(roots, ((roots.astype(np.int64) << 32) // field.p).astype(np.uint32), inverse)


def _transform_plainly(field: Arithmetic, rows: Array, roots: Array, inverse: bool) -> None:
    levels = range(rows.shape[1].bit_length() - 1)
    for level in reversed(levels) if inverse else levels:
        low, high = rows.reshape(len(rows), 1 << level, 2, -1).transpose(2, 0, 1, 3)
        factors = roots[: 1 << level, None]
        if not inverse:
            high[...] = field.plain_multiply(high, factors)
        low[...], high[...] = field.plain_add(low, high), field.plain_add(low, high, -1)
        if inverse:
            high[...] = field.plain_multiply(high, factors)


@inline
def _split_block(F: KernelField, low: Any, half: int, root: Any, is_inverse: bool) -> None:
    high = low + half
    if is_inverse:
        for i in range(half):
            a, b = low[i], high[i]
            low[i] = add(F, a, b)
            high[i] = mul_prepared(F, sub(F, a, b), root)
    else:
        for i in range(half):
            a, b = low[i], mul_prepared(F, high[i], root)
            low[i] = add(F, a, b)
            high[i] = sub(F, a, b)


@Kernel
def _transform(
    F: LargePrime, data: Elements, rows: int, size: int, roots: Elements, levels: tuple[int, int, int]
) -> None:
    """The levels are a range, which runs downwards for the inverse."""
    for _ in range(rows):
        for level in range(levels[0], levels[1], levels[2]):
            half = size >> level + 1
            for i in range(half):  # The first block has the root 1.
                data[i], data[half + i] = add(F, data[i], data[half + i]), sub(F, data[i], data[half + i])
            for block in range(1, 1 << level):
                _split_block(F, data + 2 * half * block, half, roots[block], levels[2] < 0)
        data += size
