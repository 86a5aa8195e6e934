"""
Builds the lists of steps that a `Program` runs. A list has a row (step, a, b, number of rows, factor) for each step.

Every step is a small invertible linear map, so a list can be inverted or transposed by reading it backwards.
"""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np
import numpy.typing as npt

from .._arithmetic.field import Arithmetic
from .._arithmetic.runs import BUTTERFLY, FACTOR, SCALE, SHEAR, STEP, UNBUTTERFLY, A, B
from .._base import Array

Integers = npt.ArrayLike

_OPPOSITE = np.zeros(4, dtype=np.uint32)  # The kind of a step's inverse, which is also that of its transpose.
_OPPOSITE[[SHEAR, BUTTERFLY, UNBUTTERFLY, SCALE]] = SHEAR, UNBUTTERFLY, BUTTERFLY, SCALE


def _steps(*columns: Integers) -> Array:
    arrays = np.broadcast_arrays(*map(np.atleast_1d, columns))
    return np.stack(arrays, axis=1, dtype=np.uint32, casting="unsafe")


def shears(targets: Integers, sources: Integers, rows: Integers, factors: Integers) -> Array:
    """Each adds a multiple of the run of rows at a source to the run at a target. The arguments broadcast."""
    return _steps(SHEAR, targets, sources, rows, factors)


def scalings(starts: Integers, rows: Integers, factors: Integers) -> Array:
    """Each multiplies a run of rows by a factor."""
    return _steps(SCALE, starts, starts, rows, factors)


def butterflies(lows: Array, rows: int, twiddles: Array) -> Array:
    """In characteristic 2, on a run a and the run b after it: `a += twiddle * b`, and then `b += a`."""
    is_zero = twiddles == 0
    additions = shears(lows[is_zero] + rows, lows[is_zero], rows, 1)
    others = _steps(BUTTERFLY, lows[~is_zero], lows[~is_zero] + rows, rows, twiddles[~is_zero])
    return np.concatenate([additions, others])


def join(parts: Iterable[Array]) -> Array:
    """The parts in turn, less the steps that do nothing."""
    whole = np.concatenate([np.zeros((0, 5), np.uint32), *parts])
    kinds, factors = whole[:, STEP], whole[:, FACTOR]
    is_idle = ((kinds == SCALE) & (factors == 1)) | ((kinds == SHEAR) & (factors == 0))
    return whole[~is_idle]


def within(steps: Array, rows: int) -> Array:
    """Those of the steps whose runs both start among the first so many rows."""
    return steps[np.maximum(steps[:, A], steps[:, B]) < rows]


def transposed(steps: Array) -> Array:
    result = steps[::-1].copy()
    result[:, STEP] = _OPPOSITE[result[:, STEP]]
    result[:, [A, B]] = result[:, [B, A]]
    return result


def inverse(field: Arithmetic, steps: Array) -> Array:
    result = steps[::-1].copy()
    kinds, factors = result[:, STEP], result[:, FACTOR]
    factors[kinds == SCALE] = field.reciprocal(factors[kinds == SCALE])
    if field.p > 2:
        factors[kinds == SHEAR] = field.negative(factors[kinds == SHEAR])
    result[:, STEP] = _OPPOSITE[kinds]
    return result


def depth_first(steps: Array) -> Array:
    """
    Reorders the levels of a binary FFT, so that it finishes each block of 64 rows while that is in the cache.

    Above that size, the levels go in pairs.
    """
    a, b = steps[:, A].astype(np.int64), steps[:, B].astype(np.int64)
    starts = np.minimum(a, b)
    levels = np.frexp(abs(a - b))[1].astype(np.int64) - 1
    block_sizes = 4 << (levels - levels % 2)
    block_starts = starts - starts % block_sizes
    return steps[np.lexsort((starts, -levels, block_starts, -block_sizes, block_starts // 64))]
