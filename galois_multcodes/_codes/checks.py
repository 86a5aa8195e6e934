"""Checks of the arguments that only codes take."""

from __future__ import annotations

import reprlib
from typing import Any

import numpy as np

from .._base import Array, check_integer, show
from .._field_arrays import arrays_within, as_integers, check_range, field_of, refuse_masks


def check_choice(name: str, value: Any, *choices: str) -> None:
    if not (isinstance(value, str) and value in choices):
        raise ValueError(f"Argument '{name}' must be one of {list(choices)}, not {reprlib.repr(value)}.")


def check_flag(name: str, value: Any) -> bool:
    if not isinstance(value, (bool, np.bool_)):
        raise TypeError(f"Argument '{name}' must be True or False, not {reprlib.repr(value)}.")
    return bool(value)


def check_rows(name: str, array: Array, shortest: int, longest: int, note: str = "") -> None:
    """Checks that an array is one word or a batch, of a length within the bounds."""
    if array.ndim not in (1, 2):
        found = "a scalar" if array.ndim == 0 else f"{array.ndim}-D with shape {array.shape}"
        raise ValueError(f"Argument '{name}' must be 1-D (one word) or 2-D (a batch), not {found}.")
    if not shortest <= array.shape[-1] <= longest:
        rule = show(longest) if shortest == longest else f"between {show(shortest)} and {show(longest)}"
        raise ValueError(f"Argument '{name}' must have a length of {rule}{note}, not {array.shape[-1]}.")


def check_axis(axis: Any, ndim: int) -> bool:
    """Whether the words are the columns."""
    return check_integer("axis", axis, -ndim, ndim - 1) % ndim < ndim - 1 if ndim in (1, 2) else False


def check_distinct(name: str, array: Array, what: str) -> None:
    values, counts = np.unique(array, return_counts=True)
    if len(values) < array.size:
        raise ValueError(f"Argument '{name}' must {what}, but {values[counts > 1][0]} is repeated.")


def as_generator(seed: Any) -> np.random.Generator:
    try:
        return np.random.default_rng(seed)
    except (TypeError, ValueError) as error:
        rule = "None, a non-negative integer or another seed that numpy.random.default_rng takes"
        raise type(error)(f"Argument 'seed' must be {rule}, not {reprlib.repr(seed)}.") from None


def as_positions(name: str, value: Any, n: int, count: int | None = None) -> Array:
    if isinstance(value, range) and value:
        check_range(name, np.array([value[0], value[-1]], dtype=object), n, "positions")
    array = as_integers(name, list(value) if isinstance(value, (set, frozenset, range)) else value)
    if array.ndim != 1 or count not in (None, len(array)):
        rule = "positions" if count is None else f"k = {count} positions"
        raise ValueError(f"Argument '{name}' must list {rule}, not have shape {array.shape}.")
    check_range(name, array, n, "positions")
    return array.astype(np.int64)


def as_mask(erasures: Any, *shapes: tuple[int, ...]) -> Array:
    """An erasure mask of one of the shapes. Like galois, it takes numbers for booleans: 0, and either 1 or 255."""
    expected = " or ".join(map(str, dict.fromkeys(shapes)))
    rule = f"Argument 'erasures' must be a boolean mask of shape {expected}, True where an entry is erased"
    refuse_masks("erasures", arrays_within(erasures), "Pass a plain array")
    try:
        mask = np.asarray(erasures)
    except ValueError:
        raise ValueError(f"{rule}, not {reprlib.repr(erasures)}.") from None
    hint = "To erase a list of indices, write mask = np.zeros(codeword.shape, bool); mask[indices] = True."
    if mask.shape not in shapes:
        raise ValueError(f"{rule}, not an array of shape {mask.shape}. {hint}")
    if mask.dtype != bool and (
        mask.dtype.kind not in "iuf" or set(np.unique(mask).tolist()) - {0} not in ({1}, {255}, set())
    ):
        raise TypeError(f"{rule}, not {mask.dtype} values such as {reprlib.repr(mask.ravel()[:6].tolist())}. {hint}")
    return mask if mask.dtype == bool else mask != 0


def as_ratios(llr: Any) -> Array:
    arrays = arrays_within(llr)
    refuse_masks("llr", arrays, "A ratio of 0 is an erasure, so write llr.filled(0)")
    if any(map(field_of, arrays)):
        raise TypeError("Argument 'llr' must hold real numbers, not field elements. Use decode() for those.")
    try:
        ratios = np.asarray(llr)
    except ValueError:
        raise ValueError("Argument 'llr' must have rows of one length.") from None
    if ratios.dtype.kind not in "fiu":
        raise TypeError(f"Argument 'llr' must hold real numbers, not {ratios.dtype} values.")
    if np.isnan(ratios).any():
        raise ValueError(
            f"Argument 'llr' must hold no NaN, but has one at {np.argwhere(np.isnan(ratios))[0].tolist()}."
        )
    return ratios.astype(np.float64, copy=False)
