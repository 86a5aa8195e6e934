"""How the package compiles: once for all fields, cached on disk, and without the GIL."""

from __future__ import annotations

import functools
import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba
from numba.core.registry import cpu_target
from numba.extending import register_jitable

# Division by zero needs no check, and a wrapper for C callers would add a tenth to the compile time.
_OPTIONS = {"error_model": "numpy", "no_cfunc_wrapper": True}


def kernel(function: Callable[..., Any]) -> Any:
    """
    Compiles a function that Python calls. Its source stays callable as `.py_func`.

    numba's cache does not notice a change to a callee in another file. A kernel may call helpers from its own folder
    and from this one, so its cache files are named after the contents of both. They are named after the processor too,
    because numba takes no lock: unlike machines that share a disk and compile at once could get each other's code.
    """
    function.__qualname__ += "_" + _digest(Path(function.__code__.co_filename).parent)
    try:
        return numba.njit(cache=True, nogil=True, **_OPTIONS)(function)
    except RuntimeError:  # No folder is writable, so every process compiles for itself.
        return numba.njit(nogil=True, **_OPTIONS)(function)


def helper(function: Callable[..., Any]) -> Any:
    """Makes a function callable from kernels. Called from Python, it is still plain Python."""
    return register_jitable(**_OPTIONS)(function)


def inline(function: Callable[..., Any]) -> Any:
    """A `helper` that is always inlined, for the inside of hot loops."""
    return register_jitable(forceinline=True, **_OPTIONS)(function)


def processor() -> tuple[str, str, str]:
    """The platform, the model and the features that numba compiles for."""
    return cpu_target.target_context.codegen().magic_tuple()


@functools.cache
def _digest(folder: Path) -> str:
    paths = sorted({*folder.glob("*.py"), *Path(__file__).parent.glob("*.py")})
    return hashlib.sha256(repr(processor()).encode() + b"".join(path.read_bytes() for path in paths)).hexdigest()[:12]
