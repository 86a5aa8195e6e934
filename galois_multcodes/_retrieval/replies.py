"""What servers send back cannot be trusted to be an array, let alone the right one."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from .._base import Array
from .._codes.shards import as_list, split_masked
from .._field_arrays import as_array, as_elements, as_integers


class Group(NamedTuple):
    """The well-formed replies that have one record length."""

    servers: list[int]
    arrays: Any  # An array of shape (*shape, record_length) for each server, in a list or stacked.


class Replies(NamedTuple):
    by_length: dict[int, Group]
    note: str  # A sentence about the malformed ones for an error message, or nothing.


def read_replies(name: str, given: Any, field: Any, shape: tuple[int, int], *, are_small: bool = False) -> Replies:
    """
    Sorts a reply or None from each server. A reply has the shape (*shape, record_length), or is flat.

    Replies that `are_small` may be copied into one array, which is quicker to check than each of them.
    """
    if type(given) is not list:
        given = split_masked(name, given, field)
    items = as_list(name, given, field.order, "servers")
    servers = [server for server, item in enumerate(items) if item is not None]
    present = [item for item in items if item is not None]

    stacked = _stack_if_alike(name, present, field, shape) if are_small else None
    if stacked is not None:
        return Replies({stacked.shape[-1]: Group(servers, stacked)}, "")

    by_length: dict[int, Group] = {}
    faults: list[Exception] = []
    for server, item in zip(servers, present, strict=True):
        try:
            array = _as_reply(name, item, field, shape)
        except (TypeError, ValueError, RecursionError) as fault:
            faults.append(fault)
            continue
        group = by_length.setdefault(array.shape[-1], Group([], []))
        group.servers.append(server)
        group.arrays.append(array)

    wrong_types = [fault for fault in faults if isinstance(fault, TypeError)]
    if not by_length and 2 * len(wrong_types) > len(items):  # That is the caller's doing, and not the servers'.
        raise wrong_types[0]
    note = f" {len(faults)} were malformed, and count as missing. The first: {faults[0]}" if faults else ""
    return Replies(by_length, note)


def _as_reply(name: str, item: Any, field: Any, shape: tuple[int, int]) -> Array:
    if isinstance(item, range):  # It may be too long to expand.
        raise TypeError(f"Argument '{name}' must hold arrays, not {item!r}.")
    array = as_array(name, item, field)
    if field.order > 2 or array.dtype.kind != "b":
        array = as_integers(name, array)  # No honest server sends floats, so even whole ones are malformed.
    return as_elements(name, array.reshape(_full_shape(array.shape, shape)), field)


def _full_shape(found: tuple[int, ...], shape: tuple[int, int]) -> tuple[int, int, int]:
    length, extra = divmod(math.prod(found), math.prod(shape))
    if length == 0 or extra or (len(found) != 1 and found[:-1] != shape):
        raise ValueError(
            f"The shape must be ({shape[0]}, {shape[1]}, record_length), or flat with as many entries, not {found}."
        )
    return (*shape, length)


def _stack_if_alike(name: str, items: Sequence[Any], field: Any, shape: tuple[int, int]) -> Array | None:
    """The replies as one array, if they are all well formed and of one kind. Otherwise None."""
    # Types are compared by `is`, because galois's classes are slow to compare or to hash.
    arrays = [item for item in items if type(item) is field or type(item) is np.ndarray]
    strings = [item for item in items if type(item) is bytes]
    stacked: Array
    if len(strings) == len(items) and field.order == 256 and len(set(map(len, strings))) == 1:
        stacked = np.frombuffer(b"".join(items), dtype=np.uint8).reshape(len(items), len(items[0]))
    elif len(arrays) == len(items) and len({(item.shape, item.dtype) for item in items}) == 1:
        stacked = np.array(items)
    else:
        return None

    try:
        stacked = stacked.reshape(len(items), *_full_shape(stacked.shape[1:], shape))
        return as_elements(name, stacked, field) if stacked.dtype.kind in "iu" else None
    except ValueError:
        return None
