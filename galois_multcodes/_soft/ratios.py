"""
Brings log-likelihood ratios into a range in which the decoders' sums neither overflow nor vanish.

Scaling a word's ratios changes none of the decisions. The functions take and return arrays of shape (words, n).
"""

from __future__ import annotations

import numpy as np

from .._base import Array, count_true

CERTAIN = 2.0**60  # Successive cancellation clips ratios to this. Sums of 2^64 of them still fit single precision.

_TAME_ENERGY = 2.0**-40, 2.0**80  # Words whose sum of squares is within these bounds need no scaling.
_TAME_EXPONENT = 64
_BLURRED = 4096  # Beside a ratio so many times as large, single precision keeps only half the bits of another.


def within_single_precision(ratios: Array) -> Array:
    """Contiguous ratios, whose typical size is far from both 0 and `CERTAIN`."""
    with np.errstate(over="ignore", under="ignore"):
        energies = np.einsum("ij,ij->i", ratios, ratios)
        extreme = np.flatnonzero((energies < _TAME_ENERGY[0]) | (energies > _TAME_ENERGY[1]))
        if not len(extreme):
            return np.ascontiguousarray(ratios)
        sizes = np.abs(ratios[extreme])
        sizes = np.sort(np.where(sizes > 0, sizes, np.inf), axis=1)
        medians = sizes[np.arange(len(sizes)), count_true(np.isfinite(sizes)) // 2]
        exponents = np.frexp(np.where(np.isfinite(medians), medians, 1))[1]
        scaled = np.array(ratios, order="C")
        scaled[extreme] = np.ldexp(ratios[extreme], -exponents[:, None])
    return scaled


def normalised(ratios: Array) -> tuple[Array, Array]:
    """
    Finite ratios whose sums do not overflow, and for each word whether single precision would blur it.

    An infinite ratio comes to outweigh all the finite ones of its word together.
    """
    sizes = np.abs(ratios)
    largest = sizes.max(axis=1, keepdims=True)
    has_infinities = np.isinf(largest[:, 0])
    if has_infinities.any():
        is_infinite = np.isinf(sizes)
        finite, is_blurred = normalised(np.where(is_infinite, 0, ratios))
        outweighing = np.abs(finite).sum(axis=1, keepdims=True) + 1
        return np.where(is_infinite, np.copysign(outweighing, ratios), finite), has_infinities | is_blurred

    is_blurred = count_true((sizes < largest / _BLURRED) & (sizes > 0)) > ratios.shape[1] // 8
    exponents = np.frexp(largest)[1]
    exponents[abs(exponents) < _TAME_EXPONENT] = 0
    return np.ldexp(ratios, -exponents) if exponents.any() else ratios, is_blurred
