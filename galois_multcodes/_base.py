"""Small tools that every floor of the package uses."""

from __future__ import annotations

import functools
import operator
from typing import TYPE_CHECKING, Any

import numpy as np
import numpy.typing as npt

Array = npt.NDArray[Any]

if TYPE_CHECKING:
    lazy = functools.cached_property
else:

    class lazy(functools.cached_property):
        """A `cached_property` without the lock that it holds before Python 3.12, which a fork can leave locked."""

        def __get__(self, instance, owner=None):
            if instance is None:
                return self
            return instance.__dict__.setdefault(self.attrname, self.func(instance))


def frozen(array: Array) -> Array:
    """Locks an array that owns its data, and returns a view that cannot be unlocked."""
    array.setflags(write=False)
    return array.view()


def digits(numbers: Any, base: int, count: int) -> Array:
    """The lowest `count` digits of each number, least significant first, along a new last axis."""
    numbers = np.array(numbers, dtype=np.int64)
    result = np.empty((*numbers.shape, count), dtype=np.int64)
    for place in range(count):
        numbers, result[..., place] = np.divmod(numbers, base)
    return result


def from_digits(array: Array, base: int) -> Array:
    """The inverse of `digits`."""
    return array.astype(np.int64) @ base ** np.arange(array.shape[-1], dtype=np.int64)


def check_integer(name: str, value: Any, low: int | None = None, high: int | None = None, why: str = "") -> int:
    """Returns an argument as a Python integer, if it is an integer from `low` to `high` inclusive."""
    try:
        if isinstance(value, (bool, np.bool_)):
            raise TypeError
        number = operator.index(value)
    except TypeError:
        raise TypeError(f"Argument '{name}' must be an integer, not {value!r}.") from None
    if (low is not None and number < low) or (high is not None and number > high):
        rule = f"at least {low}" if high is None else f"between {low} and {high}"
        raise ValueError(f"Argument '{name}' must be {rule}{why}, not {number}.")
    return number
