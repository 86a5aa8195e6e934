"""Errors and erasures up to half the distance, for any core."""

from __future__ import annotations

import numpy as np

from .._arithmetic.lanes import moves
from .._base import Array, any_along, count_true, group_rows
from .._errors import DecodingError
from .._progress import Progress
from .core import Core


def correct(core: Core, words: Array, erased: Array | None) -> tuple[Array, Array]:
    """As `Core.correct`, but words that are out of reach come back as they are, and clean ones cost only a check."""
    filled = None
    if erased is not None and len(erased) == 1 < len(words) and 0 < np.count_nonzero(core.touched(erased)) < core.d:
        filled = core.fill(words, erased[0])  # Words that share a mask usually have no errors, and then share the work.
    if filled:
        result, damaged = filled[0], ~filled[1]
    else:
        result, damaged = moves.copy(words, core.field.dtype), core.detect(words)
        damaged |= False if erased is None else any_along(erased)
    rows, counts = np.flatnonzero(damaged), np.zeros(len(words), dtype=np.int64)
    if len(rows):
        received = words if len(rows) == len(words) else words[rows]
        codewords, counts[rows] = core.correct(received, erased if erased is None or len(erased) == 1 else erased[rows])
        result[rows if len(rows) < len(words) else ...] = codewords
        result[counts < 0] = words[counts < 0]
    return result, counts


def fill(core: Core, words: Array, erased: Array) -> tuple[Array, Array]:
    """The codewords, and the rows that no codeword fits."""
    codewords, fits = moves.empty_like(words, core.n, core.field.dtype), np.ones(len(words), dtype=bool)
    groups = group_rows(erased) if len(words) else []
    if len(groups) > 8:  # The decoder takes many masks at once.
        is_within = count_true(core.touched(erased)) < core.d
        rows = np.flatnonzero(is_within)
        if len(rows):
            codewords[rows], fits[rows] = core.fill_by_decoding(words[rows], erased[rows])
        groups = [group for group in groups if not is_within[group[0]]]
    with Progress("Filling", len(groups)) as progress:
        for rows in groups:
            filled = core.fill(words if len(erased) == 1 else words[rows], erased[rows[0]])
            if filled is None:
                raise DecodingError(
                    "The unerased entries hold no information set, so they do not determine one codeword."
                )
            if len(erased) == 1:
                return filled[0], np.flatnonzero(~filled[1])
            codewords[rows], fits[rows] = filled
            progress.advance()
    return codewords, np.flatnonzero(~fits)
