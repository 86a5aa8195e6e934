"""
Holds NumPy's BLAS to one thread during a product, whose blocks our own threads share.

For OpenBLAS that limit is the whole process's, and threadpoolctl lets only one thread at a time change it: the first to
do so, until its `with` block ends. So a limit is lifted by the thread that set it, and a thread that finds one in place
does nothing. If products overlap, the later one sets the limit again at its next block.
"""

from __future__ import annotations

import contextlib
import functools
import os
import threading
from collections.abc import Iterator
from typing import Any

_lock = threading.Lock()
_limits: list[Any] = []  # Those that are in place.


@functools.cache
def _blas() -> Any:
    import threadpoolctl  # Finding the libraries takes some milliseconds, which a script with no such product saves.

    return threadpoolctl.ThreadpoolController().select(user_api="blas")


def _is_limited() -> bool:
    return all(library.get_num_threads() in (1, None) for library in _blas().lib_controllers)


@contextlib.contextmanager
def one_blas_thread() -> Iterator[None]:
    limit = None
    try:
        with _lock:
            if not _is_limited():
                limit = _blas().limit(limits=1).__enter__()
                _limits.append(limit)
                if not _is_limited():  # A user's own limit holds, and may have ended by the time that ours does.
                    _lift(limit)
        yield
    finally:
        with _lock:
            _lift(limit)


def _lift(limit: Any) -> None:
    if limit in _limits:
        _limits.remove(limit)
        limit.__exit__(None, None, None)


def _lift_all_in_child() -> None:
    """The threads that set them do not exist here."""
    _lock.release()
    while _limits:
        with _limits.pop():
            pass


if hasattr(os, "register_at_fork"):
    os.register_at_fork(before=_lock.acquire, after_in_parent=_lock.release, after_in_child=_lift_all_in_child)
