"""
Compiling a kernel, through numba's cache on disk.

numba notices a change only to the file that holds the kernel, and not to the functions that it calls. So the name of
each cached kernel has a digest of every source file of the package. The digest covers the processor too, because
numba takes no lock: unlike machines that share a disk could get each other's code.

numba would also run whatever machine code it finds. So each kernel's files have a checksum beside them, and are loaded
only if it matches.
"""

from __future__ import annotations

import contextlib
import functools
import hashlib
import importlib.resources
import re
import sys
import types
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numba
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
    return digest.hexdigest()[:12]


# It is taken on import, since the files of a running process may be edited before it compiles.
_PACKAGE_DIGEST = _digest_of_package()
_CACHE_FILE = re.compile(r"_([0-9a-f]{12})(_[0-9a-f]{8})?(-\d+\.py\d+.*\.nb[ic]|\.sha256)$")


@functools.cache
def _digest_of_target() -> str:
    return hashlib.sha256(repr((sys.version_info[:2], numba.__version__, processor())).encode()).hexdigest()[:8]


def cache_name(function: Callable[..., Any], variant: str) -> str:
    return f"{function.__name__}_{variant}_{_PACKAGE_DIGEST}_{_digest_of_target()}"


def _dispatcher(function: Any, variant: str, *, cache: bool) -> Any:
    """numba names the cache files after the function, so it gets a renamed copy."""
    renamed = types.FunctionType(function.__code__, function.__globals__, function.__name__)
    renamed.__qualname__ = cache_name(function, variant)
    return numba.njit(cache=cache, nogil=True, **OPTIONS)(renamed)


class _Files(NamedTuple):
    """Those of one variant of a kernel."""

    folder: Path
    name: str

    @staticmethod
    def of(function: Callable[..., Any], variant: str) -> _Files:
        folder = Path(_dispatcher(function, variant, cache=True).stats.cache_path)
        return _Files(folder, f"{Path(function.__code__.co_filename).stem}.{cache_name(function, variant)}")

    def compiled(self) -> list[Path]:
        """numba's index, and the machine code."""
        return sorted(self.folder.glob(f"{self.name}-*.nb[ic]"))

    @property
    def checksum(self) -> Path:
        return self.folder / f"{self.name}.sha256"

    def actual_checksum(self) -> bytes:
        return hashlib.sha256(b"".join(path.read_bytes() for path in self.compiled())).hexdigest().encode()

    def are_sound(self) -> bool:
        return self.checksum.exists() and self.checksum.read_bytes() == self.actual_checksum()


def is_cached(function: Callable[..., Any], variant: str) -> bool:
    try:
        return _Files.of(function, variant).checksum.exists()
    except (RuntimeError, OSError):  # No folder is usable.
        return False


def load_or_compile(function: Callable[..., Any], variant: str, signature: tuple[Any, ...]) -> Any:
    """A dispatcher that holds the machine code for that signature. Damaged files are replaced."""
    try:
        files = _Files.of(function, variant)
        if not files.are_sound():
            for path in files.compiled():
                path.unlink(missing_ok=True)
            _remove_outdated(files.folder)
        dispatcher = _dispatcher(function, variant, cache=True)
        dispatcher.compile(signature)
        if dispatcher.stats.cache_misses:
            files.checksum.write_bytes(files.actual_checksum())
    except (RuntimeError, OSError):  # The cache cannot be written, so every process compiles for itself.
        dispatcher = _dispatcher(function, variant, cache=False)
        dispatcher.compile(signature)
    return dispatcher


def _remove_outdated(folder: Path) -> None:
    """The kernels of other sources can never be loaded again. Those for other processors can, so they stay."""
    for path in folder.glob("*"):
        match = _CACHE_FILE.search(path.name)
        if match and match[1] != _PACKAGE_DIGEST:
            path.unlink(missing_ok=True)
