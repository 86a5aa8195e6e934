"""
Splits a range of work over threads.

The threads last for one call. With no standing pool there is nothing for a fork to break, and nothing for callers in
other pools to wait on.
"""

from __future__ import annotations

import threading
from collections.abc import Callable

from ._options import get_options

# About a millisecond of the cheapest work, in symbols. Less than that does not repay starting a thread.
GRAIN = 1 << 20

_local = threading.local()


def split(task: Callable[[int, int], object], count: int, step: int, *, parallel: bool = True) -> None:
    """
    Calls `task(start, stop)` on each run of `step` items out of `count`.

    The calling thread works too, and returns to Python between runs, where Ctrl-C reaches it. Tasks that split their
    own work do so on one thread.
    """
    step = max(step, 1)
    starts = iter(range(0, count, step))
    threads = min(get_options()["threads"], -(-count // step)) if parallel and count > step else 1
    if threads == 1 or getattr(_local, "busy", False):
        for start in starts:
            task(start, min(start + step, count))
        return

    failures: list[BaseException] = []
    lock = threading.Lock()

    def work() -> None:
        _local.busy = True
        try:
            while not failures:
                with lock:
                    start = next(starts, None)
                if start is None:
                    break
                task(start, min(start + step, count))
        except BaseException as failure:
            failures.append(failure)
        finally:
            _local.busy = False

    workers = []
    try:
        for _ in range(threads - 1):
            worker = threading.Thread(target=work, name="galois_multcodes")
            worker.start()
            workers.append(worker)
        work()
    except BaseException as failure:
        failures.append(failure)
    for worker in workers:
        worker.join()
    if failures:
        raise failures[0]
