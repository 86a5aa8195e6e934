"""
Kernels: functions that are compiled late, for one kind of field at a time, and that run without the GIL.

Every kernel has a plain *twin* in NumPy or Python, which gives the same results. A caller asks `should_run` and takes
one or the other. So a small job never waits for the compiler, and nothing depends on numba's being switched on.
"""

from __future__ import annotations

import collections
import contextlib
import inspect
import os
import typing
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numba
import numpy as np
from numba.core.compiler_lock import global_compiler_lock
from numba.extending import overload, register_jitable

from ..._base import lazy
from ..._costs import FIELD_CALL, NUMPY_ENTRY
from ..._progress import passing_notice
from . import cache
from .pointers import Pointer

# A kernel is compiled once its twin has had this many nanoseconds of work, by the counts that callers give. That is
# less than a compilation takes, which is paid once on a machine and not in every process. Tests and benchmarks set it
# below 0, to compile at the first call.
PATIENCE: float = 500_000_000
_LARGE_CALL = 100_000_000  # One such call foretells others, so it is enough alone.
_CALLS_IN_A_STEP = 5  # Of the field's methods, or as many NumPy functions as take that long.

_COMPILING = "Compiling a kernel of galois_multcodes, once for this machine..."

_forced: list[bool] = []

if hasattr(os, "register_at_fork"):  # A child would inherit the lock of a compilation that nobody finishes.
    os.register_at_fork(
        before=global_compiler_lock.acquire,
        after_in_parent=global_compiler_lock.release,
        after_in_child=global_compiler_lock.release,
    )


class _ArrayParameter(NamedTuple):
    """A `Declaration`, with the parameter that has it."""

    place: int
    name: str
    dtype: Any
    is_raw: bool
    is_strided: bool
    is_optional: bool


class Kernel:
    """
    A compiled function of integers, tuples of integers, and the arrays that its annotations declare (see `pointers`).

    If its first argument is a field or a NumPy float, that picks one of its *variants*, which are compiled apart.
    Otherwise it has one variant.

    A call checks the type and the contiguity of each array, and passes its address. It holds the arrays, and the field
    with its tables, until the kernel returns. So no exception in any thread can free memory that a kernel is using.
    """

    def __init__(self, function: Callable[..., Any]) -> None:
        self.plain = function
        self._entry_points: dict[str, Callable[..., Any]] = {}
        self._dispatchers: list[Any] = []  # They own the machine code.
        self._is_on_disk: dict[str, bool] = {}
        self._twin_time: dict[str, float] = collections.defaultdict(float)

    def should_run(self, first: Any, work: float, steps: float = 1) -> bool:
        """
        Whether to call the kernel with this first argument. Ask once for each piece of work.

        If the answer is no, the work counts towards compiling the kernel. No clock is read, so a script compiles the
        same kernels whenever it runs.

        Arguments:
            work: The number of operations on single entries. In a field, a product with a sum is one.
            steps: How many times the twin's loop in Python goes round.
        """
        variant = _variant(first)
        if numba.config.DISABLE_JIT or not variant:
            return False
        if _forced:
            return _forced[-1]
        if variant in self._entry_points or self._find_on_disk(variant):
            return True
        operation = first.costs.twin if hasattr(first, "costs") else NUMPY_ENTRY
        twin_time = work * operation + steps * _CALLS_IN_A_STEP * FIELD_CALL
        self._twin_time[variant] += twin_time
        return self._twin_time[variant] > PATIENCE or twin_time > _LARGE_CALL

    def __call__(self, *arguments: Any) -> Any:
        first = arguments[0]
        variant = _variant(first)
        for parameter in self._array_parameters:
            array = arguments[parameter.place]
            wanted = first.dtype if parameter.dtype is None else parameter.dtype
            if not (type(array) is np.ndarray and array.dtype is wanted and array.flags.c_contiguous):
                self._check_closely(parameter, wanted, array)
        first_value = getattr(first, "kernel_field", first)
        if variant not in self._entry_points:
            self._entry_points[variant] = self._compile(variant, first, (first_value, *arguments[1:]))
        return self._entry_points[variant](first_value, *arguments[1:])

    def _check_closely(self, parameter: _ArrayParameter, wanted: np.dtype[Any], array: Any) -> None:
        if isinstance(array, np.ndarray):
            has_type = not array.dtype.hasobject if parameter.is_raw else array.dtype == wanted
            if has_type and (parameter.is_strided or array.flags.c_contiguous):
                return
            found = f"{array.dtype} with strides {array.strides}"
        elif array is None and parameter.is_optional:
            return
        else:
            found = type(array).__name__
        raise TypeError(f"Kernel {self.plain.__name__} needs contiguous {wanted} for '{parameter.name}', not {found}.")

    @lazy
    def _array_parameters(self) -> list[_ArrayParameter]:
        hints = typing.get_type_hints(self.plain, include_extras=True)
        parameters = []
        for place, name in enumerate(inspect.signature(self.plain).parameters):
            options = typing.get_args(hints[name]) if typing.get_origin(hints[name]) is typing.Union else [hints[name]]
            for dtype, is_raw, is_strided in getattr(options[0], "__metadata__", ()):
                parameters.append(_ArrayParameter(place, name, dtype, is_raw, is_strided, type(None) in options))
        return parameters

    def _find_on_disk(self, variant: str) -> bool:
        if variant not in self._is_on_disk:
            self._is_on_disk[variant] = bool(cache.cached_files(self.plain, variant))
        return self._is_on_disk[variant]

    def _compile(self, variant: str, first: Any, values: tuple[Any, ...]) -> Callable[..., Any]:
        dtypes = {array.place: first.dtype if array.dtype is None else array.dtype for array in self._array_parameters}
        signature = [Pointer(dtypes[place]) if place in dtypes else _type_of(x) for place, x in enumerate(values)]
        with passing_notice("" if self._find_on_disk(variant) else _COMPILING):
            dispatcher = cache.load_or_compile(self.plain, variant, tuple(signature))
        self._dispatchers.append(dispatcher)
        return dispatcher.get_overload(tuple(signature))


def _variant(first: Any) -> str:
    """Empty for a field that has no kernels."""
    variant = getattr(first, "variant", None)
    if variant is None:
        return type(first).__name__ if isinstance(first, np.floating) else "any"
    return variant


def _type_of(value: Any) -> Any:
    """Every integer has 64 bits, whatever NumPy's default is on this platform."""
    if isinstance(value, (int, np.integer, np.bool_)):
        return numba.int64
    if isinstance(value, tuple):
        return numba.types.BaseTuple.from_types([_type_of(item) for item in value], type(value))
    if isinstance(value, (float, np.floating)):
        return numba.typeof(value)
    raise TypeError(f"A kernel takes numbers, tuples and declared arrays, not {type(value).__name__}.")


@contextlib.contextmanager
def forced(compiled: bool) -> Iterator[None]:
    """Takes only the kernels, or only their twins, so that tests can compare them."""
    _forced.append(compiled)
    try:
        yield
    finally:
        _forced.pop()


def helper(function: Callable[..., Any]) -> Any:
    """Makes a function callable from kernels. Called from Python, it is still plain Python."""
    return register_jitable(**cache.OPTIONS)(function)


def inline(function: Callable[..., Any]) -> Any:
    """A `helper` that is always inlined, for the inside of hot loops."""
    return register_jitable(forceinline=True, **cache.OPTIONS)(function)


def operation(default: Callable[..., Any]) -> Any:
    """
    An `inline` function that takes a field first, and that a kind of field can replace.

    Where the field's class has a method of the same name, a kernel calls that method instead.
    """

    def choose(*types: Any) -> Any:
        return getattr(types[0].instance_class, default.__name__, default)

    overload(default, strict=False, jit_options={**cache.OPTIONS, "forceinline": True})(choose)
    return default
