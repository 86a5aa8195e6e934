"""
Errors and erasures in one variable, by the key equation. See `partial_fractions` for syndromes and locators.

The syndromes times the locator of the erasures follow, past its degree, a recurrence whose polynomial locates the
errors. An error counts once for each entry of its node from the first wrong one on. If the locator has as many roots
among the nodes as its degree, then the errors that it gives have exactly the word's syndromes. So success is a proof
that the result is a codeword.
"""

from __future__ import annotations

import numpy as np

from ..._arithmetic.field import Arithmetic
from ..._base import Array, any_along
from ..._caches import shared
from ..._costs import KERNEL_STEP
from ..._transforms.partial_fractions import Hermite, Poles
from ..._univariate.berlekamp_massey import shortest_relations
from ..._univariate.products import multiply, shift_down
from .short_words import ShortWordDecoder


def word_cost(field: Arithmetic, n: int) -> float:
    """Nanoseconds to decode a word of n symbols, roughly. It sizes the tasks of threads."""
    return n * (8 * KERNEL_STEP + 4 * field.costs.matrix)


@shared
def short_word_decoder(hermite: Hermite, redundancy: int) -> ShortWordDecoder:
    return ShortWordDecoder(hermite, redundancy)


def correct(hermite: Hermite, k: int, words: Array, known: Array | None = None) -> Array:
    """
    Corrects words in place to those of polynomials with k coefficients, and returns which of them it could.

    It succeeds exactly where `2 * errors + erasures <= n - k`, counted in entries. The other words mean nothing.

    Arguments:
        words: Of shape (count, s, nodes).
        known: Of shape (count, nodes), or (1, nodes) for all. How many entries at each node, from the first, are there.
    """
    redundancy = hermite.n - k
    in_one_kernel = short_word_decoder(hermite, redundancy)
    if in_one_kernel.should_run(len(words)):
        return in_one_kernel.correct(words, known) >= 0
    syndromes = hermite.syndromes(words, redundancy)
    if known is None:
        return _correct_errors(hermite, words, syndromes, None, np.zeros(len(words), dtype=np.int64))

    has_enough = known.sum(axis=1) >= k
    if not has_enough.any():
        return np.zeros(len(words), dtype=bool)
    erasure_locators, erased = hermite.locators(np.where(has_enough[:, None], known, hermite.s))
    series = multiply(hermite.field, syndromes, erasure_locators, 0, redundancy)
    if len(known) == 1 and not any_along(series[:, erased[0] :]).any():  # With no errors, all share one locator.
        Poles(hermite, erasure_locators, erased).correct(words[None], series[None])
        return np.ones(len(words), dtype=bool)
    return has_enough & _correct_errors(hermite, words, series, erasure_locators, np.broadcast_to(erased, len(words)))


def _correct_errors(
    hermite: Hermite, words: Array, series: Array, erasure_locators: Array | None, erased: Array
) -> Array:
    """Takes the syndromes times the locators of the erasures, and the degrees of those."""
    field = hermite.field
    lengths = series.shape[1] - erased
    tails = shift_down(series, erased, int(lengths.max(initial=0)))
    relations, errors = shortest_relations(field, tails[:, None], lengths)
    error_locators = relations[:, 0]
    is_near = 2 * errors <= lengths
    degrees = np.where(is_near, errors + erased, 0)
    if not degrees.any():
        return is_near
    numerators = multiply(field, error_locators, series, 0, int(degrees.max()))
    locators = error_locators if erasure_locators is None else multiply(field, error_locators, erasure_locators)
    poles = Poles(hermite, locators, degrees)
    poles.correct(words[:, None], numerators[:, None])
    return is_near & poles.is_split


def known_entries(hermite: Hermite, erased: Array | None) -> Array | None:
    """The `known` of `correct`, for a mask of whole nodes of shape (count, nodes)."""
    if erased is None or not erased.any():
        return None
    is_shared = (erased == erased[0]).all()
    return np.where(erased[:1] if is_shared else erased, 0, hermite.s)
