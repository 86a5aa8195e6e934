"""One progress bar for each long call."""

from __future__ import annotations

import sys
import threading
import time
from typing import Any

from ._options import option

DELAY = 2.0  # seconds

_local = threading.local()


def is_watched() -> bool:
    """Whether the option `progress` asks for output here."""
    if sys.stderr is None or option("progress") != "auto":
        return sys.stderr is not None and option("progress")
    in_notebook = type(sys.stderr).__module__.startswith("ipykernel")
    return in_notebook or (hasattr(sys.stderr, "isatty") and sys.stderr.isatty())


def silence_thread() -> None:
    """For a worker thread, whose caller reports for it."""
    _local.is_silent = True


class Progress:
    """
    A `with` block that does `total` steps of work.

    Nested blocks share the outermost one's bar and clock. The bar counts the outermost block that has several steps.
    """

    def __init__(self, what: str, total: int) -> None:
        self._what, self._total, self._done = what, total, 0
        self._bar: Any = None

    def __enter__(self) -> Progress:
        self._outer: tuple[Progress, ...] = getattr(_local, "blocks", ())
        self._start = time.monotonic()
        _local.blocks = (*self._outer, self)
        return self

    def __exit__(self, *_: object) -> None:
        _local.blocks = self._outer
        if self._bar is not None:
            self._bar.close()

    def advance(self, steps: int = 1) -> None:
        self.reach(self._done + steps)

    def reach(self, done: int) -> None:
        self._done = done
        owner = self._outer[0] if self._outer else self
        if time.monotonic() - owner._start < DELAY or getattr(_local, "is_silent", False) or not is_watched():
            return
        if owner._bar is None:
            owner._bar = _new_bar(owner._what)
        counted = next((block for block in self._outer if block._total > 1), self)
        owner._bar.update(min(100 * counted._done / max(counted._total, 1), 100) - owner._bar.n)


def _new_bar(what: str) -> Any:
    from tqdm import tqdm

    class Bar(tqdm):
        monitor_interval = 0  # tqdm would start a lasting thread.

    Bar.set_lock(threading.RLock())  # Its own lock is shared between processes, which fixes their start method.
    return Bar(desc=what, total=100, leave=False, miniters=0, bar_format="{l_bar}{bar}| {elapsed}", file=sys.stderr)
