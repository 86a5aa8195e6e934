"""What the package shows on stderr: one progress bar for each long call, and notices. Neither can fail a call."""

from __future__ import annotations

import contextlib
import os
import sys
import threading
import time
from collections.abc import Iterator
from typing import Any

from ._options import option

DELAY = 2.0  # The seconds of work after which a bar appears.

_local = threading.local()


def is_watched() -> bool:
    """Whether the option `progress` asks for output here."""
    if sys.stderr is None:
        return False
    if option("progress") != "auto":
        return option("progress")
    is_in_notebook = type(sys.stderr).__module__.startswith("ipykernel")
    try:
        return is_in_notebook or sys.stderr.isatty()
    except Exception:  # The stream is closed, or only stands in for one.
        return False


@contextlib.contextmanager
def passing_notice(text: str) -> Iterator[None]:
    """Shows a line until the block ends, if the option `progress` asks for output here and the text is not empty."""
    if not (text and is_watched()):
        yield
        return
    stream = _ForgivingStream(sys.stderr)
    stream.write(text)
    stream.flush()
    try:
        yield
    finally:
        stream.write("\r" + " " * len(text) + "\r")
        stream.flush()


def silence_thread() -> None:
    """For a worker thread, whose caller reports for it."""
    _local.is_silent = True


class Progress:
    """
    A `with` block that does `total` steps of work.

    Nested blocks share the outermost one's bar and clock. The bar counts the outermost block that has several steps.
    """

    def __init__(self, what: str, total: int) -> None:
        self._what = what
        self._total = total
        self._done = 0
        self._note = ""
        self._bar: Any = None

    def __enter__(self) -> Progress:
        self._enclosing: tuple[Progress, ...] = getattr(_local, "blocks", ())
        self._start = time.monotonic()
        _local.blocks = (*self._enclosing, self)
        return self

    def __exit__(self, *_: object) -> None:
        _local.blocks = self._enclosing
        if self._bar is not None:
            with contextlib.suppress(Exception):
                self._bar.close()

    def advance(self, steps: int = 1) -> None:
        self.reach(self._done + steps)

    def reach(self, done: int) -> None:
        self._done = done
        self._show()

    def note(self, text: str, total: int | None = None) -> None:
        """Shows a short text beside the bar, such as the bounds of a search. A search may also revise its `total`."""
        self._note = text
        if total is not None:
            self._total = total
        self._show()

    def _show(self) -> None:
        outermost = self._enclosing[0] if self._enclosing else self
        if time.monotonic() - outermost._start < DELAY or getattr(_local, "is_silent", False) or not is_watched():
            return
        blocks = (*self._enclosing, self)
        counted = next((block for block in blocks if block._total > 1), self)
        percent = 100 * min(counted._done, counted._total) / max(counted._total, 1)
        note = next((block._note for block in blocks if block._note), "")
        with contextlib.suppress(Exception):
            if outermost._bar is None:
                outermost._bar = _new_bar(outermost._what)
            bar = outermost._bar
            bar.set_postfix_str(note, refresh=note != (bar.postfix or ""))
            bar.update(percent - bar.n)


class _ForgivingStream:
    """A stream that drops what it cannot write. An error within tqdm would leave its lock held."""

    def __init__(self, stream: Any) -> None:
        self._stream = stream

    def write(self, text: str) -> None:
        with contextlib.suppress(Exception):
            self._stream.write(text)

    def flush(self) -> None:
        with contextlib.suppress(Exception):
            self._stream.flush()

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)


_lock_after_fork: list[Any] = []
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=lambda: _lock_after_fork.append(threading.RLock()))


def _new_bar(what: str) -> Any:
    from tqdm import std

    class Bar(std.tqdm):
        monitor_interval = 0  # tqdm would start a lasting thread.

    # All bars, the user's too, share one set of instances, so they must share a lock. tqdm's default lock has a part
    # for threads and a part for processes. Making the second would fix their start method, so this takes the first.
    # After a fork, that one may be held by a thread that no longer exists.
    Bar.set_lock(_lock_after_fork[-1] if _lock_after_fork else std.TqdmDefaultWriteLock.th_lock)
    return Bar(
        desc=what,
        total=100,
        leave=False,
        miniters=0,
        dynamic_ncols=True,
        bar_format="{l_bar}{bar}| {elapsed}{postfix}",
        file=_ForgivingStream(sys.stderr),
    )
