"""The two process-wide settings: the number of threads and the size limit."""

from __future__ import annotations

import contextlib
import math
import os
from collections.abc import Iterator

from ._base import check_integer
from ._errors import SizeLimitError

_OPTIONS = {
    "threads": len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1,
    "size_limit": 2**31,
}


def set_options(*, threads: int | None = None, size_limit: int | None = None) -> None:
    """
    Changes the package's settings for the whole process. An option that is not given keeps its value.

    Arguments:
        threads: The most threads that one call uses. It starts as the number of cores open to the process.
        size_limit: The size in bytes of the largest matrix or table that the package builds. It starts as 2 GiB.
            It does not apply to the words that you pass in or get back.

    Examples:
        >>> mc.set_options(size_limit=8 * 2**30)
        >>> mc.get_options()["size_limit"]
        8589934592
        >>> mc.set_options(size_limit=2 * 2**30)
    """
    given = {"threads": threads, "size_limit": size_limit}
    _OPTIONS.update({name: check_integer(name, value, 1) for name, value in given.items() if value is not None})


def get_options() -> dict[str, int]:
    """
    Returns the current settings, as keyword arguments for :func:`set_options`.

    Examples:
        >>> sorted(mc.get_options())
        ['size_limit', 'threads']
    """
    return dict(_OPTIONS)


@contextlib.contextmanager
def options(*, threads: int | None = None, size_limit: int | None = None) -> Iterator[None]:
    """
    Applies :func:`set_options` for the length of a `with` block. Other threads see the change too.

    Examples:
        >>> with mc.options(threads=1):
        ...     mc.get_options()["threads"]
        1
    """
    before = get_options()
    set_options(threads=threads, size_limit=size_limit)
    try:
        yield
    finally:
        set_options(**before)


def check_size(what: str, size: int, advice: str = "Choose a shorter code") -> None:
    """Refuses to build `what`, of `size` bytes, if that passes the size limit."""
    limit = _OPTIONS["size_limit"]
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
