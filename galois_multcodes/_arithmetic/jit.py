"""How the package compiles: once for all fields, cached on disk, and without the GIL."""

from __future__ import annotations

import functools
import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba
from numba.extending import register_jitable


def kernel(function: Callable[..., Any]) -> Any:
    """
    Compiles a function that Python calls. Its source stays callable as `.py_func`.

    numba's cache does not notice a change to a callee in another file. A kernel may call helpers from its own folder
    and from this one, so its cache files are named after the contents of both.
    """
    function.__qualname__ += "_" + _digest(Path(__file__).parent) + _digest(Path(function.__code__.co_filename).parent)
    try:
        return numba.njit(cache=True, nogil=True, error_model="numpy")(function)
    except RuntimeError:  # No folder is writable, so every process compiles for itself.
        return numba.njit(nogil=True, error_model="numpy")(function)


def helper(function: Callable[..., Any]) -> Any:
    """Makes a function callable from kernels. Called from Python, it is still plain Python."""
    return register_jitable(error_model="numpy")(function)


def inline(function: Callable[..., Any]) -> Any:
    """A `helper` that is always inlined, for the inside of hot loops."""
    return register_jitable(error_model="numpy", forceinline=True)(function)


@functools.cache
def _digest(folder: Path) -> str:
    return hashlib.sha256(b"".join(path.read_bytes() for path in sorted(folder.glob("*.py")))).hexdigest()[:6]
