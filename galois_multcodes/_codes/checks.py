"""Checks of the arguments that only codes take."""

from __future__ import annotations

import reprlib
from typing import Any

import numpy as np

from .._base import Array, frozen
from .._field_arrays import as_integers, check_range
from .._index.grid import Grid
from .._index.layout import MESSAGE_FIRST, NAMES, POINTS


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
        rule = f"{longest}" if shortest == longest else f"between {shortest} and {longest}"
        raise ValueError(f"Argument '{name}' must have a length of {rule}{note}, not {array.shape[-1]}.")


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


def as_layout(layout: Any, grid: Grid, systematic: bool) -> str | Array:
    if layout is None:
        return MESSAGE_FIRST if systematic else POINTS
    if isinstance(layout, str):
        check_choice("layout", layout, *NAMES)
        return str(layout)
    array, shape = as_integers("layout", layout), (grid.num_points, grid.sigma)
    if array.shape != shape:
        raise ValueError(
            f"Argument 'layout' must be a name or have the shape of `positions`, {shape}, not {array.shape}."
        )
    check_range("layout", array, grid.n, "a permutation of the positions")
    check_distinct("layout", array, "be a permutation of the positions")
    return frozen(array.astype(np.int64, order="C"))


def as_mask(erasures: Any, *shapes: tuple[int, ...]) -> Array:
    """An erasure mask of one of the shapes. Like galois, it takes zeros and ones for booleans."""
    expected = " or ".join(map(str, dict.fromkeys(shapes)))
    rule = f"Argument 'erasures' must be a boolean mask of shape {expected}, True where an entry is erased"
    try:
        mask = np.asarray(erasures)
    except ValueError:
        raise ValueError(f"{rule}, not {reprlib.repr(erasures)}.") from None
    hint = "To erase a list of indices, write mask = np.zeros(codeword.shape, bool); mask[indices] = True."
    if mask.shape not in shapes:
        raise ValueError(f"{rule}, not an array of shape {mask.shape}. {hint}")
    if mask.dtype != bool and (mask.dtype.kind not in "iu" or np.any((mask != 0) & (mask != 1))):
        raise TypeError(f"{rule}, not {mask.dtype} values such as {reprlib.repr(mask.ravel()[:6].tolist())}. {hint}")
    return mask.astype(bool, copy=False)
