"""The one rule that says whether a decoder has succeeded."""

from __future__ import annotations

import numpy as np

from ..._base import Array, count_true


def verified_counts(changed: Array, erased: Array | None, is_codeword: Array, distance: int) -> Array:
    """
    For each decoded word, its number of wrong points, or -1 unless it is a codeword with `2 * errors + erasures < d`.

    Arguments:
        changed: Of shape (words, points). The points at which the decoded word differs from the received one.
        erased: Of shape (words, points), or (1, points) for all the words. The erased points.
        is_codeword: Of shape (words,).
        distance: The code's d, in points.
    """
    if erased is None:
        errors = count_true(changed)
        is_near = 2 * errors < distance
    else:
        errors = count_true(changed & ~erased)
        is_near = 2 * errors + count_true(erased) < distance
    return np.where(is_codeword & is_near, errors, -1)
