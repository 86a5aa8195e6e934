"""
Compiling a kernel, through numba's cache on disk.

numba notices a change only to the file that holds the kernel, and not to the functions that it calls. So the name of
each cached kernel has a digest of every source file of the package. The digest covers the processor too, because
numba takes no lock: unlike machines that share a disk could get each other's code.
"""

from __future__ import annotations

import contextlib
import functools
import hashlib
import importlib.resources
import sys
import types
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numba
from numba.core.errors import NumbaError
from numba.core.registry import cpu_target

# Division by zero needs no check, kernels allocate nothing, and a wrapper for C would add a tenth to the compile time.
OPTIONS = {"error_model": "numpy", "no_cfunc_wrapper": True, "_nrt": False}


def processor() -> tuple[str, str, str]:
    """The platform, the model and the features that numba compiles for."""
    return cpu_target.target_context.codegen().magic_tuple()


def _sources(folder: Any) -> Iterator[bytes]:
    """The text of each module in a folder or an archive, and below it."""
    for entry in sorted(folder.iterdir(), key=lambda entry: entry.name):
        with contextlib.suppress(OSError):  # An editor's stray link is no module.
            if entry.name.endswith(".py"):
                yield entry.read_bytes()
            elif entry.name != "__pycache__" and entry.is_dir():
                yield from _sources(entry)


def _digest_of_package() -> str:
    digest = hashlib.sha256()
    with contextlib.suppress(OSError):  # A frozen application has no sources, and nobody edits them.
        for source in _sources(importlib.resources.files(__name__.partition(".")[0])):
            digest.update(source)
    return digest.hexdigest()


# It is taken on import, since the files of a running process may be edited before it compiles.
_PACKAGE_DIGEST = _digest_of_package()


@functools.cache
def _digest() -> str:
    return hashlib.sha256(repr((_PACKAGE_DIGEST, numba.__version__, processor())).encode()).hexdigest()[:12]


def cache_name(function: Callable[..., Any], variant: str) -> str:
    return f"{function.__name__}_{variant}_{_digest()}"


def _dispatcher(function: Any, variant: str, *, cache: bool) -> Any:
    """numba names the cache files after the function, so it gets a renamed copy."""
    renamed = types.FunctionType(function.__code__, function.__globals__, function.__name__)
    renamed.__qualname__ = cache_name(function, variant)
    return numba.njit(cache=cache, nogil=True, **OPTIONS)(renamed)


def cached_files(function: Callable[..., Any], variant: str) -> list[Path]:
    """The index and the machine code of one variant of a kernel, if they are on disk."""
    try:
        folder = Path(_dispatcher(function, variant, cache=True).stats.cache_path)
        python = f"py{sys.version_info.major}{sys.version_info.minor}"
        return list(folder.glob(f"*.{cache_name(function, variant)}-*.{python}*.nb[ic]"))
    except (RuntimeError, OSError):  # No folder is usable.
        return []


def load_or_compile(function: Callable[..., Any], variant: str, signature: tuple[Any, ...]) -> Any:
    """A dispatcher that holds the machine code for that signature. A damaged cache file is replaced."""

    def attempt(*, cache: bool) -> Any:
        dispatcher = _dispatcher(function, variant, cache=cache)
        dispatcher.compile(signature)
        return dispatcher

    try:
        return attempt(cache=True)
    except NumbaError:  # The fault is the kernel's own.
        raise
    except Exception:  # Unpickling a damaged file can raise almost anything.
        with contextlib.suppress(Exception):
            for path in cached_files(function, variant):
                path.unlink(missing_ok=True)
            return attempt(cache=True)
    return attempt(cache=False)  # The cache cannot be written, so every process compiles for itself.
