"""The arguments and the results of `Code.decode_soft`."""

from __future__ import annotations

import warnings
from typing import Any

import numpy as np

from .._base import Array, check_integer, show
from .._cores.polynomial import Polynomial
from .._field_arrays import field_of, refuse_masks, wrap
from .._field_arrays.containers import innermost, opened
from .._options import check_size
from .._soft.choice import SoftDecoder
from .batches import Batch, CodeLike, arrange, check_before_reading
from .checks import check_choice

_BYTES_PER_PERMUTATION = 256  # For its basis, as Python builds it.
_LEAST_WORDS_CHARGED = 8  # So that a lone word cannot ask for candidates that take seconds to copy.
_MAKE_RATIOS = "To turn bits into ratios, write 1 - 2.0 * np.asarray(word)"


def decode_soft(code: CodeLike, llr: Any, list_size: Any, output: Any, candidates: Any, axis: Any) -> Any:
    if code._field.order != 2:
        raise ValueError(f"decode_soft() needs a binary code, not one over {code._field.name}.")
    check_choice("output", output, "message", "codeword", "llr")
    list_size = check_integer("list_size", list_size, 1)
    check_size("The list", _BYTES_PER_PERMUTATION * list_size, "Choose a smaller list_size")
    wanted = 1 if candidates is None else check_integer("candidates", candidates, 1)
    if output == "llr" and candidates is not None:
        raise ValueError(f"Argument 'candidates' must be None if the output is 'llr', not {show(wanted)}.")

    check_before_reading(code, "llr", llr, code._core.n, axis)
    batch = arrange(code, "llr", as_ratios(llr), code._core.n, axis)
    core = batch.core
    decoder = code._attached(SoftDecoder, core)
    if output == "llr":
        return _as_received(batch, decoder.posteriors(batch.rows, list_size))

    words_charged = max(len(batch.rows), _LEAST_WORDS_CHARGED)
    check_size("The candidates", (wanted - 1) * core.n * words_charged, "Choose fewer candidates")
    is_polynomial, as_messages = isinstance(code._core, Polynomial), output == "message"
    lists = decoder.likeliest(batch.rows, list_size, wanted, is_polynomial=is_polynomial, as_messages=as_messages)
    return wrap(code._field, _as_received(batch, lists[:, 0] if candidates is None else _filled(lists, wanted)))


def _filled(lists: Array, wanted: int) -> Array:
    """With the last of each list repeated until it is long enough."""
    if lists.shape[1] == wanted:
        return lists
    repeats = np.ones(lists.shape[1], dtype=np.intp)
    repeats[-1] += wanted - lists.shape[1]
    return lists.repeat(repeats, axis=1)


def _as_received(batch: Batch, results: Array) -> Array:
    """From a result for each word along the first axis, to the form in which the words came."""
    if batch.is_single:
        return results[0]
    return results.T if batch.by_columns else results


def as_ratios(llr: Any) -> Array:
    """The argument as floats of 32 or 64 bits. It may be the caller's own array, so do not write to it."""
    llr = opened(llr)
    arrays = innermost(llr)
    refuse_masks("llr", arrays, "A ratio of 0 is an erasure, so write llr.filled(0)")
    if any(map(field_of, arrays)):
        raise TypeError("Argument 'llr' must hold real numbers, not field elements. Use decode() for those.")
    try:
        ratios = np.asarray(llr)
    except ValueError:
        raise ValueError("Argument 'llr' must have rows of one length.") from None
    if ratios.dtype.kind in "ub":
        raise TypeError(
            f"Argument 'llr' must hold signed numbers, not {ratios.dtype} values, which are never negative and so "
            f"never say 1. On unsigned bits, 1 - 2 * word wraps around. {_MAKE_RATIOS}."
        )
    if ratios.dtype.kind not in "fi":
        raise TypeError(f"Argument 'llr' must hold real numbers, not {ratios.dtype} values.")
    if ratios.size == 0:
        return ratios.astype(np.float64)

    least = ratios.min()
    if np.isnan(least):
        place = np.argwhere(np.isnan(ratios))[0].tolist()
        raise ValueError(f"Argument 'llr' must hold no NaN, but has one at {place}.")
    if ratios.dtype.kind == "i" and least >= 0 and ratios.max() <= 1:
        message = (
            f"Argument 'llr' holds only the integers 0 and 1, which look like bits and never say 1. {_MAKE_RATIOS}."
        )
        warnings.warn(message, stacklevel=4)
    return ratios if ratios.dtype == np.float32 else ratios.astype(np.float64, copy=False)
