"""The posterior log-likelihood ratio of each bit of a codeword, when all the codewords are equally likely."""

from __future__ import annotations

import numpy as np

from ..._base import Array

LARGEST_RATIO = 1e290  # Larger finite ratios are clipped to this, so that their sums stay finite.
_SMALLEST_WEIGHT = 1e-280  # A sum of weights below this may have lost some of them to underflow.


def exact(scores: Array, generator: Array) -> Array:
    """
    The ratios, of shape (words, n), from the log-likelihoods of all the codewords, of shape (words, 2^k).

    Codeword i is the sum of the generator's rows that the bits of i pick.
    """
    columns = np.zeros(generator.shape[1], dtype=np.int64)  # Each as the bits of one number.
    for bit, row in enumerate(generator):
        columns |= row.astype(np.int64) << bit
    scores = scores - scores.max(axis=1, keepdims=True)
    with np.errstate(divide="ignore", under="ignore"):
        zeros, ones = _sums_by_parity(np.exp(scores), np.add, 0.0, columns)
        ratios = np.log(zeros) - np.log(ones)
        extreme = np.flatnonzero(((np.minimum(zeros, ones) < _SMALLEST_WEIGHT) & (columns > 0)).any(axis=1))
        if len(extreme):
            zeros, ones = _sums_by_parity(scores[extreme], np.logaddexp, -np.inf, columns)
            ratios[extreme] = zeros - ones
    return ratios


def _sums_by_parity(weights: Array, add: np.ufunc, nothing: float, columns: Array) -> tuple[Array, Array]:
    """
    For each linear function in `columns`, the weight of the messages on which it is 0, and of those on which it is 1.

    This is the Hadamard transform with its positive and negative terms kept apart, so that nothing cancels.
    """
    half = weights.shape[1] // 2
    sums = np.stack([weights, np.full_like(weights, nothing)])
    spare = np.empty_like(sums)
    for _ in range(half.bit_length()):
        add(sums[..., ::2], sums[..., 1::2], out=spare[..., :half])
        add(sums[..., ::2], sums[::-1, :, 1::2], out=spare[..., half:])
        sums, spare = spare, sums
    return sums[0][:, columns], sums[1][:, columns]


def estimated(ratios: Array, found: Array) -> Array:
    """
    An estimate of the ratios from a list of distinct likely codewords, of shape (words, list, n).

    The codewords outside the list are taken to weigh, together, as much as its least likely one, and to have each bit
    as the channel alone would. So a bit on which the whole list agrees is only as sure as the list is deep.
    """
    finite = np.clip(ratios, -LARGEST_RATIO, LARGEST_RATIO)
    with np.errstate(divide="ignore", under="ignore"):
        cost_of_zero, cost_of_one = np.logaddexp(0, -finite), np.logaddexp(0, finite)
        ones = found.astype(np.float64)
        zeros = 1 - ones
        costs = np.einsum("wln,wn->wl", zeros, cost_of_zero) + np.einsum("wln,wn->wl", ones, cost_of_one)
        costs -= costs.min(axis=1, keepdims=True)
        weights = np.exp(-costs)
        outside = -costs.max(axis=1, keepdims=True)
        for_zero = np.logaddexp(np.log(np.einsum("wln,wl->wn", zeros, weights)), outside - cost_of_zero)
        for_one = np.logaddexp(np.log(np.einsum("wln,wl->wn", ones, weights)), outside - cost_of_one)
    return np.where(np.isinf(ratios), ratios, for_zero - for_one)
