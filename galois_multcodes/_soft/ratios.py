"""
Brings log-likelihood ratios into a range in which the decoders' sums neither overflow nor vanish, and weighs codewords.

Scaling a word's ratios by a power of two changes none of the decisions. Ratios have the shape (words, n).
"""

from __future__ import annotations

import numpy as np

from .._base import Array, count_true, distinct_rows
from .._costs import NUMPY_ENTRY
from .._threads import items_per_task, split

CERTAIN = 2.0**60  # Successive cancellation clips ratios to this. Sums of 2^64 of them still fit single precision.

_TAME_ENERGY = 2.0**-40, 2.0**80  # A word whose sum of squares is within these bounds needs no scaling.
_TAME_EXPONENT = 64
_BLURRED = 4096  # Beside a ratio so many times as large, single precision keeps only half the bits of another.


def in_single_precision(ratios: Array) -> Array:
    """Contiguous ratios of at most `CERTAIN`. A word of an extreme size is scaled to a median size of about 1."""
    with np.errstate(all="ignore"):
        single = np.ascontiguousarray(ratios, dtype=np.float32)
        energies = (single[:, None, :] @ single[:, :, None]).ravel()  # NumPy's fastest pass over each word.
        is_extreme = (energies < _TAME_ENERGY[0]) | (energies > _TAME_ENERGY[1])
        if not is_extreme.any():
            return single
        extreme = ratios[is_extreme].astype(np.float64)
        sizes = np.sort(np.where(extreme != 0, abs(extreme), np.inf), axis=1)
        medians = sizes[np.arange(len(sizes)), count_true(np.isfinite(sizes)) // 2]
        exponents = np.frexp(np.where(np.isfinite(medians), medians, 1))[1]
        single = single.copy()  # It may be the caller's array.
        single[is_extreme] = np.clip(np.ldexp(extreme, -exponents[:, None]), -CERTAIN, CERTAIN)
    return single


def normalised(ratios: Array) -> Array:
    """
    Finite, contiguous doubles whose sums do not overflow.

    An infinite ratio becomes twice the sum of its word's finite sizes. So it outweighs them, but does not drown them.
    """
    ratios = np.ascontiguousarray(ratios, dtype=np.float64)  # NumPy would add columns in another order.
    largest = np.abs(ratios).max(axis=1, keepdims=True)
    if np.isinf(largest).any():
        is_infinite = np.isinf(ratios)
        finite = normalised(np.where(is_infinite, 0, ratios))
        total = np.abs(finite).sum(axis=1, keepdims=True)
        return np.where(is_infinite, np.copysign(np.where(total > 0, 2 * total, 1), ratios), finite)
    exponents = np.frexp(largest)[1]
    exponents[abs(exponents) < _TAME_EXPONENT] = 0
    with np.errstate(under="ignore"):
        return np.ldexp(ratios, -exponents) if exponents.any() else ratios


def is_blurred(ratios: Array) -> Array:
    """For each word, whether it has an infinite ratio, or too wide a range for sums in single precision."""
    sizes = np.abs(ratios, dtype=np.float64)
    largest = sizes.max(axis=1)
    return np.isinf(largest) | (count_true((sizes < largest[:, None] / _BLURRED) & (sizes > 0)) > ratios.shape[1] // 8)


def likeliest_of(lists: Array, ratios: Array, wanted: int) -> Array:
    """The likeliest distinct words of lists of shape (words, any, n). The last is repeated if there are too few."""
    result = np.empty((len(lists), wanted, lists.shape[2]), dtype=np.uint8)

    def task(start: int, stop: int) -> None:
        found = lists[start:stop]
        orders = np.argsort(np.einsum("wln,wn->wl", found, normalised(ratios[start:stop])), axis=1, kind="stable")
        if wanted == 1:
            result[start:stop, 0] = found[np.arange(len(found)), orders[:, 0]]
            return
        for target, words, order in zip(result[start:stop], found, orders, strict=True):
            distinct = distinct_rows(words[order])[:wanted]
            target[: len(distinct)] = distinct
            target[len(distinct) :] = distinct[-1]

    split(task, len(lists), items_per_task(8 * NUMPY_ENTRY * lists[:1].size), parallel=False, what="Decoding")
    return result
