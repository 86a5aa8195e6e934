"""
Looks inside the containers in which arrays are passed.

`np.asarray` would strip the arrays within a list, a deque, an object array or a Dask array of their fields and masks,
and would expand a huge range before anyone had checked its length.
"""

from __future__ import annotations

import array
import math
import mmap
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from .._options import check_size

_NUMBERS = (int, float, np.number, np.bool_)
_BUFFERS = (bytes, bytearray, memoryview, mmap.mmap)
_LARGE = 1 << 12  # From this many entries on, the shape of an argument is checked before its entries are read.


def opened(value: Any) -> Any:
    """The value as nested lists or tuples, whose innermost items hide no arrays. Dask arrays are computed."""
    if isinstance(value, np.ndarray):
        hides_items = type(value) is np.ndarray and value.dtype.kind == "O" and not _are_numbers(value.flat)
        return opened(value.tolist()) if hides_items else value
    if _is_container(value):
        if not _are_numbers(value):
            return [opened(item) for item in value]
        return value if isinstance(value, (list, tuple)) else list(value)
    if isinstance(value, range):
        return _expand(value)
    if hasattr(value, "__dask_graph__"):
        return opened(value.compute())
    return value


def innermost(value: Any) -> list[Any]:
    """The items within an `opened` value, apart from lists of plain numbers."""
    if not isinstance(value, (list, tuple)):
        return [value]
    if _are_numbers(value):
        return []
    return [inner for item in value for inner in innermost(item)]


def is_bytes(item: Any) -> bool:
    """Whether it is raw bytes, which say nothing of how many make an element."""
    return isinstance(item, _BUFFERS) and memoryview(item).itemsize == 1


def shape_of(value: Any) -> tuple[int, ...]:
    """The shape that the value will have as an array, judged by its first items. Nothing is expanded or computed."""
    if hasattr(value, "shape"):
        return tuple(value.shape)
    if isinstance(value, range):
        return (max(-((value.start - value.stop) // value.step), 0),)  # `len` fails above 2^63.
    if _is_container(value):
        return (len(value), *shape_of(value[0])) if len(value) else (0,)
    return (len(value),) if isinstance(value, (*_BUFFERS, array.array)) else ()


def large_shape(value: Any) -> tuple[int, ...] | None:
    """The shape of an argument that is worth checking before it is read, or None."""
    if isinstance(value, np.ndarray):
        return value.shape if value.size >= _LARGE else None
    shape = shape_of(value)
    return shape if math.prod(shape) >= _LARGE else None


def unmask(value: Any) -> tuple[Any, Any]:
    """
    Parts an `opened` value into its data and its mask, which is None if there is none. Both are lists if the value is.

    An entry is masked if `numpy.ma` says so, or if it is None.
    """
    if value is None or value is np.ma.masked:
        return 0, True
    if isinstance(value, np.ma.MaskedArray):
        return np.ndarray.view(value, np.ndarray), np.ma.getmaskarray(value)
    if not isinstance(value, (list, tuple)) or _are_numbers(value):
        return value, None
    if _are_numbers(item for item in value if item is not None):
        return [0 if item is None else item for item in value], [item is None for item in value]
    data, masks = zip(*map(unmask, value), strict=True)
    if all(mask is None for mask in masks):
        return value, None
    return list(data), [_no_mask(item) if mask is None else mask for item, mask in zip(data, masks, strict=True)]


def _no_mask(item: Any) -> Any:
    return np.zeros(shape_of(item), dtype=bool)


def _is_container(value: Any) -> bool:
    if isinstance(value, (list, tuple)):
        return True
    return isinstance(value, Sequence) and not isinstance(value, (str, range, array.array, *_BUFFERS))


def _are_numbers(items: Iterable[Any]) -> bool:
    rest = iter(items)
    if not isinstance(next(rest, 0), _NUMBERS):  # This spares a list of field arrays the slow hash of their class.
        return False
    return all(issubclass(kind, _NUMBERS) for kind in set(map(type, rest)))


def _expand(numbers: range) -> Any:
    (length,) = shape_of(numbers)
    check_size("This range, as an array,", 8 * length, "Choose a shorter one")
    if max(abs(numbers.start), abs(numbers.stop), abs(numbers.step)) < 2**62:
        return np.arange(numbers.start, numbers.start + length * numbers.step, numbers.step, dtype=np.int64)
    return list(numbers)
