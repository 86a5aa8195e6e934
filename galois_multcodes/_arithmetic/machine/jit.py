"""
How the package compiles: late, for one kind of field at a time, cached on disk, and without the GIL.

Every kernel has a plain twin in NumPy or Python, which gives the same results. A caller asks `pays` and takes one or
the other. So a small job never waits for the compiler, and nothing depends on numba's being switched on.
"""

from __future__ import annotations

import collections
import contextlib
import ctypes
import functools
import hashlib
import inspect
import os
import sys
import threading
import time
import types
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numba
import numpy as np
from numba.core.compiler_lock import global_compiler_lock
from numba.core.registry import cpu_target
from numba.extending import overload, register_jitable

from ..._progress import is_watched

# The seconds that a kernel's twin may take in all before it is compiled. That is below the time of a compilation,
# which is paid once on a machine and not in every process. One large call foretells others, so it is enough.
PATIENCE, _LARGE_CALL = 0.5, 0.1

# Division by zero needs no check, and a wrapper for C callers would add a tenth to the compile time.
_OPTIONS = {"error_model": "numpy", "no_cfunc_wrapper": True, "_nrt": False}

_read, _DATA = ctypes.c_ssize_t.from_address, object.__basicsize__

_forced: list[bool] = []
_local = threading.local()

if hasattr(os, "register_at_fork"):  # A child would inherit the lock of a compilation that nobody finishes.
    os.register_at_fork(
        before=global_compiler_lock.acquire,
        after_in_parent=global_compiler_lock.release,
        after_in_child=global_compiler_lock.release,
    )


def address_of(array: Any) -> int:
    """The first field of NumPy's C struct, which is part of its ABI. `array.ctypes.data` takes ten times as long."""
    return _read(id(array) + _DATA).value


class Kernel:
    """
    A compiled function of integers and addresses. Its first argument is a field or a NumPy scalar, which picks a
    variant, or else there is one variant.

    This is the only place where an argument becomes an address. The call holds each array, and the field with its
    tables, until the kernel returns, so no exception in any thread can free memory that a kernel is using.
    """

    def __init__(self, function: Callable[..., Any]) -> None:
        self.plain = function
        self._entries: dict[str, Callable[..., Any]] = {}
        self._dispatchers: list[Any] = []
        self._is_cached: dict[str, bool] = {}
        self._spent: dict[str, float] = collections.defaultdict(float)

    def pays(self, first: Any, seconds: float) -> bool:
        """Whether to call the kernel for work that its twin would take about that long for."""
        variant = _variant(first)
        _settle()
        if numba.config.DISABLE_JIT or not variant:
            return False
        if _forced or variant in self._entries:
            return _forced[-1] if _forced else True
        if variant not in self._is_cached:
            self._is_cached[variant] = self._find_in_cache(variant)
        self._spent[variant] += seconds
        if self._is_cached[variant] or self._spent[variant] > PATIENCE or seconds > _LARGE_CALL:
            return True
        _local.twin = self._spent, variant, seconds, time.perf_counter()
        return False

    def __call__(self, first: Any, *others: Any) -> Any:
        variant = _variant(first)
        values = [
            _read(id(x) + _DATA).value if isinstance(x, np.ndarray) else x
            for x in (getattr(first, "tables", first), *others)
        ]
        if variant not in self._entries:
            self._entries[variant] = self._compile(variant, values)
        return self._entries[variant](*values)

    def _dispatcher(self, variant: str, cache: bool) -> Any:
        plain = self.plain
        function = types.FunctionType(plain.__code__, plain.__globals__, plain.__name__)
        function.__qualname__ = self._name(variant)
        return numba.njit(cache=cache, nogil=True, **_OPTIONS)(function)

    def _name(self, variant: str) -> str:
        """
        numba's cache does not notice a change to a callee in another file, so the name covers the sources. It covers
        the processor too, because numba takes no lock: unlike machines that share a disk could get each other's code.
        """
        return f"{self.plain.__name__}_{variant}_{_digest(self.plain.__module__)}"

    def _find_in_cache(self, variant: str) -> bool:
        try:
            folder = Path(self._dispatcher(variant, True).stats.cache_path)
            return any(folder.glob(f"*.{self._name(variant)}-*.py{sys.version_info[0]}{sys.version_info[1]}*.nbi"))
        except (RuntimeError, OSError):
            return False

    def _compile(self, variant: str, values: list[Any]) -> Callable[..., Any]:
        signature = tuple(numba.int64 if isinstance(x, (int, np.integer)) else numba.typeof(x) for x in values)
        with _announced(not self._find_in_cache(variant)):
            try:
                dispatcher = self._dispatcher(variant, True)
                entry = dispatcher.compile(signature)
            except (RuntimeError, OSError):  # No folder is usable, so every process compiles for itself.
                dispatcher = self._dispatcher(variant, False)
                entry = dispatcher.compile(signature)
        self._dispatchers.append(dispatcher)  # It owns the machine code.
        return entry


def _settle() -> None:
    """Charges the last twin for the time since it began, within reason, if that is more than was estimated."""
    if twin := vars(_local).pop("twin", None):
        spent, variant, seconds, start = twin
        spent[variant] += max(min(time.perf_counter() - start, 20 * seconds + 1e-4) - seconds, 0)


def _variant(first: Any) -> str:
    """Empty for a field that is too large for kernels."""
    return type(first).__name__ if isinstance(first, np.floating) else getattr(first, "variant", "any")


@contextlib.contextmanager
def _announced(is_slow: bool) -> Iterator[None]:
    notice = "Compiling a kernel of galois_multcodes, once for this machine..." if is_slow and is_watched() else ""
    if notice:
        print(notice, end="", file=sys.stderr, flush=True)
    try:
        yield
    finally:
        if notice:
            print("\r" + " " * len(notice) + "\r", end="", file=sys.stderr, flush=True)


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
    return register_jitable(**_OPTIONS)(function)


def inline(function: Callable[..., Any]) -> Any:
    """A `helper` that is always inlined, for the inside of hot loops."""
    return register_jitable(forceinline=True, **_OPTIONS)(function)


def by_kind(choose: Callable[..., Any]) -> Any:
    """An `inline` helper with a field first, given a function from the field's class to the implementation."""

    def stub(*_: Any) -> None:
        raise NotImplementedError

    overload(stub, strict=False, jit_options={**_OPTIONS, "forceinline": True})(lambda *x: choose(x[0].instance_class))
    return stub


def processor() -> tuple[str, str, str]:
    """The platform, the model and the features that numba compiles for."""
    return cpu_target.target_context.codegen().magic_tuple()


@functools.cache
def _digest(module: str) -> str:
    """Of a kernel's module and of this package, whose helpers it may call. It reads them as the importer does."""
    names = [name for name in sys.modules if name.startswith("galois_multcodes")]
    sources = []
    for name in sorted({module, *names}):
        with contextlib.suppress(OSError, KeyError):  # A stray file is no module of ours, and a frozen one has no text.
            sources.append(inspect.getsource(sys.modules[name]))
    return hashlib.sha256(repr((processor(), numba.__version__, sources)).encode()).hexdigest()[:12]
