"""
The one owner of all that outlives a code.

Codes over one field share tables, such as logarithms and roots of unity. A table that some code still uses stays. Of
the *idle* ones, the most recently used stay, up to `MOST_IDLE_BYTES` in all. Many tables fill in as they are used, so
each is weighed afresh once it has fallen idle.

What belongs to one object is a `lazy` attribute of that object, or an entry in its `Recent`.
"""

from __future__ import annotations

import functools
import gc
import itertools
import os
import sys
import threading
import types
from collections.abc import Callable, Hashable
from typing import Any, ParamSpec, TypeVar

import numpy as np

K = TypeVar("K")
T = TypeVar("T")
P = ParamSpec("P")

MOST_IDLE_BYTES = 1 << 26

_LEAST_BYTES = 1 << 15  # A table counts as at least this much, which bounds their number.
_NO_DATA = (type, types.ModuleType, types.CodeType, types.BuiltinFunctionType, str, int, float, type(None))


class Recent(dict[K, T]):
    """A dictionary for keys that seldom vary, such as the shapes of batches. It starts afresh once it is full."""

    def __init__(self, most: int) -> None:
        self._most = most

    def __setitem__(self, key: K, value: T) -> None:
        if len(self) >= self._most:
            self.clear()
        super().__setitem__(key, value)


class _Table:
    """
    Attributes:
        last_use: A number that grows with time.
        parts: The bytes in each part, by its `id`, as tables may share parts. None if it has not been weighed since
            it was last in use.
    """

    __slots__ = ("last_use", "parts", "value")

    def __init__(self, value: Any) -> None:
        self.value = value
        self.last_use = 0
        self.parts: dict[int, int] | None = None

    def references(self) -> int:
        return sys.getrefcount(self.value)


_REFERENCES_WHEN_IDLE = _Table(object()).references()
_tables: dict[Hashable, _Table] = {}
_clock = itertools.count(1)
_trimming = threading.Lock()


def shared(function: Callable[P, T]) -> Callable[P, T]:
    """Keeps the results of a function of hashable, positional arguments as shared tables."""

    @functools.wraps(function)
    def fetch(*arguments: Any) -> T:
        return _fetch((function, arguments), function, arguments)

    return fetch  # type: ignore[return-value]


def shared_by_identity(function: Callable[[Any], T]) -> Callable[[Any], T]:
    """The same for one argument that is slow to hash. The result must refer to it, so that its `id` stays its own."""
    return lambda argument: _fetch((function, id(argument)), function, (argument,))


def _fetch(key: Hashable, function: Callable[..., T], arguments: tuple[Any, ...]) -> T:
    table = _tables.get(key)
    if table is None:
        value = function(*arguments)  # While this name holds it, the new table is not idle.
        table = _tables.setdefault(key, _Table(value))
        trim()
    table.last_use = next(_clock)
    table.parts = None
    return table.value


def trim() -> None:
    """Drops the least recently used of the idle tables, until the others are within the bound."""
    if not _trimming.acquire(blocking=False):  # Another thread is at it, or this one, which has dropped a code.
        return
    try:
        while _drop_excess():  # A dropped table may have been all that used another.
            pass
    finally:
        _trimming.release()


def _drop_excess() -> bool:
    idle = []
    for key, table in _tables.copy().items():
        if table.references() > _REFERENCES_WHEN_IDLE and not isinstance(table.value, _NO_DATA):
            table.parts = None
        else:
            idle.append((key, table))
    idle.sort(key=lambda item: -item[1].last_use)

    kept: set[int] = set()
    total = 0
    has_dropped = False
    for key, table in idle:
        parts = table.parts = table.parts or _weigh(key, table.value)
        size = max(sum(size for part, size in parts.items() if part not in kept), _LEAST_BYTES)
        if total + size <= MOST_IDLE_BYTES:
            total += size
            kept.update(parts)
        else:
            del _tables[key]
            has_dropped = True
    return has_dropped


def _weigh(key: Hashable, value: Any) -> dict[int, int]:
    """The bytes in each large object that a table keeps alive. Its small objects count together, under its key."""
    parts = {id(key): 0}
    seen = set()
    pending = [key, value]
    while pending:
        item = pending.pop()
        if id(item) in seen or isinstance(item, _NO_DATA):
            continue
        seen.add(id(item))
        size, contents = _look_into(item)
        if size >= _LEAST_BYTES:
            parts[id(item)] = size
        else:
            parts[id(key)] += size
        pending += contents
    return parts


def _look_into(item: Any) -> tuple[int, list[Any]]:
    """An object's own bytes, and the objects that it holds."""
    size = sys.getsizeof(item)
    if isinstance(item, np.ndarray):
        integers = item.size * sys.getsizeof(item.flat[-1]) if item.size and item.dtype.hasobject else 0
        return size + integers, [item.base]
    if isinstance(item, (tuple, list)) and item and type(item[0]) is type(item[-1]) is int:  # Such as a code's points.
        return size + len(item) * sys.getsizeof(item[-1]), []
    if isinstance(item, types.FunctionType):  # It does not own the names of its module.
        return size, [item.__closure__, item.__defaults__]
    return size, gc.get_referents(item)


def _unlock_in_child() -> None:
    global _trimming
    _trimming = threading.Lock()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_unlock_in_child)
