"""Checks of the arguments that the methods of every code take."""

from __future__ import annotations

import reprlib
from collections.abc import Set
from typing import Any

import numpy as np

from .._base import Array, check_integer, show
from .._cores.core import Core
from .._field_arrays import as_integers, check_range, refuse_masks
from .._field_arrays.containers import innermost, large_shape, opened
from .._lists import max_radius


def check_choice(name: str, value: Any, *choices: str) -> None:
    if not (isinstance(value, str) and value in choices):
        raise ValueError(f"Argument '{name}' must be one of {list(choices)}, not {reprlib.repr(value)}.")


def check_flag(name: str, value: Any) -> bool:
    if not isinstance(value, (bool, np.bool_)):
        raise TypeError(f"Argument '{name}' must be True or False, not {reprlib.repr(value)}.")
    return bool(value)


def check_rows(name: str, array: Array, shortest: int, longest: int, note: str = "") -> None:
    """Checks that an array is one word or a batch, of a length within the bounds."""
    check_word_shape(name, array.shape, shortest, longest, note)


def check_word_shape(name: str, shape: tuple[int, ...], shortest: int, longest: int, note: str = "") -> None:
    if len(shape) not in (1, 2):
        found = f"{len(shape)}-D with shape {shape}" if shape else "a scalar"
        raise ValueError(f"Argument '{name}' must be 1-D (one word) or 2-D (a batch), not {found}.")
    if not shortest <= shape[-1] <= longest:
        rule = show(longest) if shortest == longest else f"between {show(shortest)} and {show(longest)}"
        raise ValueError(f"Argument '{name}' must have a length of {rule}{note}, not {show(shape[-1])}.")


def check_axis(axis: Any, ndim: int) -> bool:
    """Whether the words are the columns. An array of too many dimensions is left for `check_word_shape`."""
    if ndim not in (1, 2):
        return False
    if type(axis) is not int or not -ndim <= axis < ndim:
        axis = check_integer("axis", axis, -ndim, ndim - 1)
    return ndim == 2 and axis % 2 == 0


def check_distinct(name: str, array: Array, what: str) -> None:
    values, counts = np.unique(array, return_counts=True)
    if len(values) < array.size:
        raise ValueError(f"Argument '{name}' must {what}, but {values[counts > 1][0]} is repeated.")


def as_positions(name: str, value: Any, n: int, count: int | None = None) -> Array:
    """Positions in a word of length n: exactly `count` of them, or by default fewer than all. A set is sorted."""

    def check_shape(shape: tuple[int, ...]) -> None:
        if len(shape) != 1 or count not in (None, shape[0]):
            rule = "positions" if count is None else f"k = {show(count)} positions"
            raise ValueError(f"Argument '{name}' must list {rule}, not have shape {shape}.")
        if count is None and shape[0] >= n:
            raise ValueError(f"Argument '{name}' must leave at least one coordinate, not list {shape[0]} of {n}.")

    is_set = isinstance(value, Set)
    value = list(value) if is_set else value
    if shape := large_shape(value):
        check_shape(shape)
    array = as_integers(name, value)
    check_range(name, array, n, "positions")
    check_shape(array.shape)
    return (np.sort(array) if is_set else array).astype(np.int64)


def check_radius(core: Core, radius: Any, erased: Array | None = None) -> int:
    """A radius for `decode` or `decode_list`, given the mask of one word's erasures."""
    largest = max_radius(core, core.field.q, erased)
    why = ", which is max_radius" if erased is None else ", which is the most with these erasures"
    try:
        return check_integer("radius", radius, 0, largest, why)
    except ValueError as error:
        if radius < 0 or core.field.q != 2 or core.embedding is None:
            raise
        raise ValueError(
            f"{error} Beyond it, decode_soft(1.0 - 2.0 * np.asarray(word), list_size=32) often finds a nearest "
            "codeword, though with no guarantee. Give it the ratio 0 for an erasure."
        ) from None


def as_mask(erasures: Any, *shapes: tuple[int, ...]) -> Array:
    """An erasure mask of one of the shapes. Like galois, it takes numbers for booleans: 0, and either 1 or 255."""
    if type(erasures) is np.ndarray and erasures.dtype == bool and erasures.shape in shapes:
        return erasures
    expected = " or ".join(map(str, dict.fromkeys(shapes)))
    rule = f"Argument 'erasures' must be a boolean mask of shape {expected}, True where an entry is erased"
    hint = "To erase a list of indices, write mask = np.zeros(codeword.shape, bool); mask[indices] = True."

    def check_shape(shape: tuple[int, ...]) -> None:
        if shape not in shapes:
            raise ValueError(f"{rule}, not an array of shape {shape}. {hint}")

    if shape := large_shape(erasures):
        check_shape(shape)
    erasures = opened(erasures)
    refuse_masks("erasures", innermost(erasures), "Pass a plain array")
    try:
        mask = np.asarray(erasures)
    except ValueError:
        raise ValueError(f"{rule}, not {reprlib.repr(erasures)}.") from None
    check_shape(mask.shape)
    if mask.dtype == bool:
        return mask
    if mask.dtype.kind not in "iuf" or set(np.unique(mask).tolist()) - {0} not in (set(), {1}, {255}):
        raise TypeError(f"{rule}, not {mask.dtype} values such as {reprlib.repr(mask.ravel()[:6].tolist())}. {hint}")
    return mask != 0
