"""The process-wide settings: the number of threads, the size limit and progress bars."""

from __future__ import annotations

import contextlib
import math
import os
from collections.abc import Iterator
from typing import Any, Literal

from ._base import check_integer
from ._errors import SizeLimitError

_CORES = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1

# For each option, its lasting value and then one for each open block that names it. The last one holds. A block takes
# away its own entry alone, so blocks may end in any order.
_LAYERS: dict[str, dict[object, Any]] = {
    "threads": {None: _CORES},
    "size_limit": {None: 2**31},
    "progress": {None: "auto"},
}


def set_options(
    *, threads: int | None = None, size_limit: int | None = None, progress: bool | Literal["auto"] | None = None
) -> None:
    """
    Changes the package's settings for the whole process. An option that is not given keeps its value.

    Arguments:
        threads: The most threads that one call uses. It starts as the number of cores open to the process.
        size_limit: The size in bytes of the largest matrix or table that the package builds. It starts as 2 GiB.
            It does not apply to the words that you pass in or get back.
        progress: Whether work that lasts over two seconds shows a bar on stderr, and a compilation says so. It starts
            as `"auto"`, which shows them in a terminal or a notebook only.

    Examples:
        >>> mc.set_options(size_limit=8 * 2**30)
        >>> mc.get_options()["size_limit"]
        8589934592
        >>> mc.set_options(size_limit=2 * 2**30)
    """
    for name, value in _checked(threads, size_limit, progress).items():
        layers = _LAYERS[name]
        layers[list(layers)[-1]] = value


def get_options() -> dict[str, Any]:
    """
    Returns the current settings, as keyword arguments for :func:`set_options`.

    Examples:
        >>> sorted(mc.get_options())
        ['progress', 'size_limit', 'threads']
    """
    return {name: option(name) for name in _LAYERS}


@contextlib.contextmanager
def options(
    *, threads: int | None = None, size_limit: int | None = None, progress: bool | Literal["auto"] | None = None
) -> Iterator[None]:
    """
    Applies :func:`set_options` for the length of a `with` block. Other threads see the change too.

    Of blocks that overlap, the one entered last holds. Leaving a block touches only the options that it named.

    Examples:
        >>> with mc.options(threads=1):
        ...     mc.get_options()["threads"]
        1
    """
    given, block = _checked(threads, size_limit, progress), object()
    try:
        for name, value in given.items():
            _LAYERS[name][block] = value
        yield
    finally:
        for name in given:
            _LAYERS[name].pop(block, None)


def option(name: str) -> Any:
    return list(_LAYERS[name].values())[-1]


def _checked(threads: Any, size_limit: Any, progress: Any) -> dict[str, Any]:
    numbers = {"threads": threads, "size_limit": size_limit}
    given: dict[str, Any] = {name: check_integer(name, x, 1) for name, x in numbers.items() if x is not None}
    if progress is not None:
        if not (isinstance(progress, bool) or (isinstance(progress, str) and progress == "auto")):
            raise ValueError(f"Argument 'progress' must be 'auto', True or False, not {progress!r}.")
        given["progress"] = progress
    return given


def check_size(what: str, size: int, advice: str = "Choose a shorter code") -> None:
    """Refuses to build `what`, of `size` bytes, if that passes the size limit."""
    limit = option("size_limit")
    if size > limit:
        raise SizeLimitError(
            f"{what} would take {_format_size(size)}, over the size limit of {_format_size(limit)}. "
            f"{advice}, or raise the limit with galois_multcodes.set_options(size_limit=...)."
        )


def _format_size(size: int) -> str:
    for power, unit in enumerate(["bytes", "KiB", "MiB", "GiB", "TiB", "PiB", "EiB"]):
        if size < 1000 * 1024**power:
            return f"{size / 1024**power:.3g} {unit}"
    return f"2^{math.log2(size):.0f} bytes"
