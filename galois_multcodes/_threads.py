"""
Splits a range of work over threads.

The threads last for one call. With no standing pool there is nothing for a fork to break, and nothing for callers in
other pools to wait on. A task holds the arrays that it uses, so they outlive a caller that is interrupted.
"""

from __future__ import annotations

import contextlib
import threading
from collections.abc import Callable
from typing import Any, TypeVar

from ._options import option
from ._progress import Progress, silence_thread

T = TypeVar("T")

# The nanoseconds of work that a thread takes at a time. Less does not repay starting a thread.
TASK = 2_000_000
LONGEST_CALL = 200_000_000  # Of work that threads cannot share. More would keep Ctrl-C waiting.

_BLOCK_BYTES = 1 << 21
_LEAST_ITEM_BYTES = 4  # Transforms widen smaller elements to this.

_local = threading.local()


def items_per_task(nanoseconds_per_item: float) -> int:
    """The `step` for `split` that gives each task a few milliseconds of work."""
    return max(int(TASK // max(nanoseconds_per_item, 1e-3)), 1)


def rows_per_block(length: int, item_bytes: int) -> int:
    """The `step` for `split` that keeps a block of rows of that length, and so the work's memory, within the cache."""
    return max(_BLOCK_BYTES // (max(length, 1) * max(item_bytes, _LEAST_ITEM_BYTES)), 1)


def split(
    task: Callable[[int, int], object], count: int, step: int, *, parallel: bool = True, what: str = "Computing"
) -> None:
    """
    Calls `task(start, stop)` on each run of `step` items out of `count`.

    The calling thread works too, and returns to Python between runs, where Ctrl-C reaches it. Tasks that split their
    own work do so on one thread, and stop between their own runs if the whole has failed.
    """
    step = max(step, 1)
    if count <= step:
        if count:
            task(0, count)
        return
    outer_failures = getattr(_local, "failures", None)  # None unless this thread is one of several at work.
    threads = min(option("threads"), -(-count // step)) if parallel and outer_failures is None else 1
    starts = iter(range(0, count, step))  # Taking the next one is atomic.
    failures: list[BaseException] = []

    def work(report: Callable[[int], object]) -> None:
        _local.failures = failures if threads > 1 else outer_failures
        try:
            for start in starts:
                if _local.failures:
                    raise _Abandoned
                task(start, min(start + step, count))
                report(start + step)
        finally:
            _local.failures = outer_failures

    def help_caller() -> None:
        silence_thread()
        try:
            work(lambda _: None)
        except BaseException as failure:
            failures.append(failure)

    workers = []
    try:
        with contextlib.suppress(RuntimeError):  # No thread can start while Python shuts down, or over a quota.
            for _ in range(threads - 1):
                worker = threading.Thread(target=help_caller, name="galois_multcodes")
                worker.start()
                workers.append(worker)
        with Progress(what, count) as progress:
            work(progress.reach)
            for worker in workers:
                worker.join()
    except BaseException as failure:
        failures.insert(len(failures) if isinstance(failure, _Abandoned) else 0, failure)
        for worker in workers:
            worker.join()
    if failures:
        del failures[1:]
        raise failures.pop()  # A failure refers to this frame, so keeping it in the list would make a cycle.


class _Abandoned(Exception):
    """It ends a thread's share of some work, of which another share has failed."""


def map_blocks(function: Callable[[Any], T], rows: Any, step: int, **options: Any) -> list[T]:
    """The results of a function on each run of `step` rows, in order."""
    results: dict[int, T] = {}
    split(lambda start, stop: results.update({start: function(rows[start:stop])}), len(rows), step, **options)
    return [results[start] for start in sorted(results)]
