"""
Errors and erasures in one variable, by the key equation. See `line` for syndromes and locators.

The syndromes times the locator of the erasures follow, past its degree, a recurrence whose polynomial locates the
errors. An error counts once for each entry of its node from the first wrong one on.
"""

from __future__ import annotations

import numpy as np

from ..._base import Array, any_along
from ..._transforms.partial_fractions import Line, Poles
from ..._univariate.berlekamp_massey import shortest_recurrences
from ..._univariate.products import multiply, shift_down
from . import short_words


def correct(line: Line, k: int, words: Array, known: Array | None = None) -> Array:
    """
    Corrects in place words of shape (count, s, nodes) to polynomials of k coefficients, and returns which it could.

    `known` has a row for each word, or one for all. It succeeds if `2 * errors + erasures <= n - k`, in entries.
    """
    field, redundancy = line.field, line.n - k
    if short_words.pays(line, redundancy, len(words)):
        return short_words.correct(line, redundancy, words, known)
    series, degrees = line.syndromes(words, redundancy), np.zeros(len(words), dtype=np.int64)
    tails, found = series, np.ones(len(words), dtype=bool)
    if known is not None:
        found &= known.sum(axis=1) >= k
        if not found.any():
            return found
        erased, counts = line.locators(np.where(found[: len(known), None], known, line.s))
        series, degrees = multiply(field, series, erased, 0, redundancy), degrees + counts
        tails = shift_down(series, degrees, redundancy - int(counts.min()))
        if len(known) == 1 and not any_along(tails).any():
            Poles(line, erased, counts).correct(words[None], series[None])
            return found
    lengths = (redundancy - degrees) * found
    locators, counts = shortest_recurrences(field, tails, lengths)
    found &= 2 * counts <= lengths
    degrees = (degrees + counts) * found
    longest = int(degrees.max(initial=0))
    if longest:
        numerators = multiply(field, locators, series, 0, longest)
        poles = Poles(line, locators if known is None else multiply(field, locators, erased), degrees)
        poles.correct(words[:, None], numerators[:, None])
        found &= poles.is_split
    return found


def known_entries(line: Line, erased: Array | None) -> Array | None:
    """For a mask of whole nodes."""
    if erased is None or not erased.any():
        return None
    return np.where(erased[:1] if (erased == erased[0]).all() else erased, 0, line.s)
