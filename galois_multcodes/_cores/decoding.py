"""Errors and erasures up to half the distance, for any core. A mask has a row for each word, or one for all."""

from __future__ import annotations

import numpy as np

from .._arithmetic.lanes import moves
from .._base import Array, any_along, count_true, group_rows
from .._errors import DecodingError
from .._progress import Progress
from .core import Core

_FEW_MASKS = 8  # With more masks than this, one call of the decoder beats an elimination for each.
_FEW_SYMBOLS = 1 << 12  # Up to so many in a batch, the calls are most of the time.


def correct(core: Core, words: Array, erased: Array | None, radius: int | None = None) -> tuple[Array, Array]:
    """
    As `Core.correct`, but clean words cost only a check.

    Words that are out of reach, or have more errors than the radius, come back as they are.
    """
    if erased is None and _needs_no_check(core, words) and _takes_alternant(core, len(words)):
        result, counts = _correct_by_alternant(core, words)
    else:
        result, counts = _correct_damaged(core, words, erased)
    if radius is not None and radius < core.t:
        counts[counts > radius] = -1
    has_failed = counts < 0
    if np.count_nonzero(has_failed):
        result[has_failed] = words[has_failed]
    return result, counts


def _correct_damaged(core: Core, words: Array, erased: Array | None) -> tuple[Array, Array]:
    result, is_damaged = _without_decoding(core, words, erased)
    counts = np.zeros(len(words), dtype=np.int64)
    damaged = np.flatnonzero(is_damaged)
    rows = slice(None) if len(damaged) == len(words) else damaged
    if erased is not None and len(erased) > 1:
        erased = erased[rows]
    if len(damaged) and erased is None and _takes_alternant(core, len(damaged)):
        result[rows], counts[rows] = _correct_by_alternant(core, words[rows])
    elif len(damaged):
        result[rows], counts[rows] = core.correct(words[rows], erased)
    return result, counts


def _needs_no_check(core: Core, words: Array) -> bool:
    """Whether the alternant decoder passes over clean words about as fast as `detect` does."""
    return words.size <= _FEW_SYMBOLS or (
        core.alternant_decoder is not None and core.alternant_decoder.is_over_subfield
    )


def _takes_alternant(core: Core, count: int) -> bool:
    return core.alternant_decoder is not None and core.alternant_decoder.should_run(count)


def _correct_by_alternant(core: Core, words: Array) -> tuple[Array, Array]:
    assert core.alternant_decoder is not None
    codewords, counts = core.alternant_decoder.correct(words)
    if core.k < core.alternant_decoder.dimension:
        counts[core.detect(codewords)] = -1
    return codewords, counts


def _without_decoding(core: Core, words: Array, erased: Array | None) -> tuple[Array, Array]:
    """A new array with the codewords that need no decoder, and a mask of its other rows."""
    if erased is None:
        return moves.copy(words, core.field.dtype), core.detect(words)

    # Words that share a mask usually have no errors, and then they share the work of filling it.
    is_shared = len(erased) == 1 and len(words) > 1
    if is_shared and 0 < np.count_nonzero(core.touched(erased)) < core.d:
        filled = core.fill(words, erased[0])
        if filled is not None:
            codewords, fits = filled
            return codewords, ~fits
    return moves.copy(words, core.field.dtype), core.detect(words) | any_along(erased)


def fill(core: Core, words: Array, erased: Array | None) -> tuple[Array, Array]:
    """The codewords that agree with the unerased entries, and for which rows there is one."""
    erased = np.zeros((1, core.n), dtype=bool) if erased is None else erased
    if len(erased) == 1 and len(words):
        return _fill_one_mask(core, words, erased[0])

    codewords = moves.empty_like(words, core.n, core.field.dtype)
    fits = np.ones(len(words), dtype=bool)
    groups = group_rows(erased) if len(words) else []
    if len(groups) > _FEW_MASKS or len(groups) == len(words) > 1:  # The decoder takes many masks in one pass.
        is_decodable = count_true(core.touched(erased)) < core.d
        rows = np.flatnonzero(is_decodable)
        if len(rows):
            codewords[rows], fits[rows] = core.fill_by_decoding(words[rows], erased[rows])
        groups = [rows for rows in groups if not is_decodable[rows[0]]]
    with Progress("Filling", len(groups)) as progress:
        for rows in groups:
            codewords[rows], fits[rows] = _fill_one_mask(core, words[rows], erased[rows[0]])
            progress.advance()
    return codewords, fits


def _fill_one_mask(core: Core, words: Array, erased: Array) -> tuple[Array, Array]:
    filled = core.fill(words, erased)
    if filled is None:
        raise DecodingError("The unerased entries hold no information set, so they do not determine one codeword.")
    return filled
