"""The posterior log-likelihood ratio of each bit of a codeword, when all the codewords are equally likely."""

from __future__ import annotations

import numpy as np

from .._arithmetic.hadamard import correlations
from .._base import Array, from_digits

_LARGEST_RATIO = 1e290  # Larger finite ratios are clipped to this, so that their sums stay finite.
_SMALLEST_WEIGHT = 1e-280  # A sum of weights below this may have lost some of them to underflow.
_NEGLIGIBLE = 50  # A weight whose logarithm is so much less than another's adds nothing to it.


def exact(ratios: Array, generator: Array) -> Array:
    """The ratios, of shape (words, n), by a sum over the codewords that contradict the fewest certain bits."""
    is_certain = np.isinf(ratios)
    finite = np.clip(np.where(is_certain, 0, ratios), -_LARGEST_RATIO, _LARGEST_RATIO)
    scores = correlations(generator, finite) / 2  # The log-likelihoods, up to a constant.
    if is_certain.any():
        agreements = correlations(generator, np.sign(ratios) * is_certain)
        scores[agreements < agreements.max(axis=1, keepdims=True)] = -np.inf

    columns = from_digits(generator.T, 2)  # Each as the bits of one number.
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


def on_trellis(ratios: Array, checks: Array) -> Array:
    """
    The exact ratios for a code with few parity checks, by the forward-backward algorithm.

    A *state* is the syndrome of a word's first bits, so a codeword is a path from the state 0 back to it. All the
    weights here are logarithms.
    """
    count, n = ratios.shape
    finite = np.clip(np.where(np.isinf(ratios), 0, ratios), -_LARGEST_RATIO, _LARGEST_RATIO)
    beyond_finite = np.abs(finite).sum(axis=1, keepdims=True) + n + _NEGLIGIBLE  # No finite result is as large.
    ratios = np.where(np.isinf(ratios), np.copysign(2 * beyond_finite, ratios), finite)
    of_zero, of_one = np.minimum(ratios.T, 0), np.minimum(-ratios.T, 0)
    states = np.arange(1 << len(checks))
    after_one = states ^ from_digits(checks.T, 2)[:, None]

    def step(weights: Array, i: int) -> Array:
        return np.logaddexp(weights + of_zero[i], weights[after_one[i]] + of_one[i])

    before = np.full((n, len(states), count), -np.inf)  # The paths through the bits before each one.
    before[0, 0] = 0
    for i in range(n - 1):
        before[i + 1] = step(before[i], i)

    result = np.empty_like(ratios)
    behind = before[0]  # The paths through the bits behind the current one.
    for i in reversed(range(n)):
        with_zero = np.logaddexp.reduce(before[i] + behind)
        with_one = np.logaddexp.reduce(before[i] + behind[after_one[i]])
        result[:, i] = ratios[:, i] + with_zero - with_one
        behind = step(behind, i)
    return np.where(np.abs(result) > beyond_finite, np.copysign(np.inf, result), result)


def estimated(ratios: Array, found: Array) -> Array:
    """
    An estimate of the ratios from a list of distinct likely codewords, of shape (words, list, n).

    The codewords outside the list are taken to weigh, together, as much as its least likely one, and to have each bit
    as the channel alone would. So a bit on which the whole list agrees is only as sure as the list is deep.
    """
    finite = np.clip(ratios, -_LARGEST_RATIO, _LARGEST_RATIO)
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
