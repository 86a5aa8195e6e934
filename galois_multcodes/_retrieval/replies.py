"""What servers send back cannot be trusted to be an array, let alone the right one."""

from __future__ import annotations

import collections
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from .._base import Array
from .._field_arrays import as_elements, as_integers


def _as_array(name: str, item: Any, field: Any) -> Array:
    """No honest server sends floats, so even whole ones are malformed."""
    if field.order > 2 or np.asarray(item).dtype.kind != "b":
        as_integers(name, item)
    return as_elements(name, item, field)


def sort_by_length(
    name: str, items: Any, field: Any, shape: tuple[int, int]
) -> tuple[dict[int, dict[int, Array]], str]:
    """The well-formed items by record length and by server, and a sentence about the others."""
    if isinstance(items, (Mapping, set, frozenset, str, bytes)) or not isinstance(items, Iterable):
        raise TypeError(
            f"Argument '{name}' must be a list in the servers' order, with None for a missing one, "
            f"not {type(items).__name__}."
        )
    items = list(items)
    if len(items) != field.order:
        raise ValueError(f"Argument '{name}' must have one item for each of {field.order} servers, not {len(items)}.")
    by_length: dict[int, dict[int, Array]] = collections.defaultdict(dict)
    faults: list[Exception] = []
    for server, item in enumerate(items):
        try:
            array = None if item is None else _as_array(name, item, field)
            if array is not None and (array.shape[:-1] != shape or not array.size):
                raise ValueError(f"The shape must be ({shape[0]}, {shape[1]}, record_length), not {array.shape}.")
        except (TypeError, ValueError, RecursionError) as fault:
            faults.append(fault)
        else:
            if array is not None:
                by_length[array.shape[-1]][server] = array
    if not by_length and 2 * sum(isinstance(fault, TypeError) for fault in faults) > len(
        items
    ):  # That is the caller's doing.
        raise next(fault for fault in faults if isinstance(fault, TypeError))
    return by_length, f" {len(faults)} were malformed, and count as missing. The first: {faults[0]}" if faults else ""
