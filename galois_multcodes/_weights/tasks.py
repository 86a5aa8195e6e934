"""
One step of a search, as tasks that threads or the workers of an executor share.

A task does a few milliseconds of work, and hands back what it has left undone as further tasks. So nobody has to know
how large a step is or how many workers there are. The step is complete once no task is left. A task changes nothing,
so it does no harm if a cluster runs one twice.
"""

from __future__ import annotations

import abc
import concurrent.futures
import io
import math
import pickle
import time
from collections.abc import Callable
from typing import Any

import numpy as np

from .._arithmetic.field import Arithmetic
from .._arithmetic.kinds.choice import build, logarithms_of
from .._base import Array, lazy, nonzero
from .._caches import shared
from .._options import option
from .._progress import Progress
from .._threads import TASK, split

_TURN = 0.02  # The seconds for which threads work between reports.
_REMOTE_TURN = 0.25  # The same for an executor, whose round trip may take a hundredth of a second.
_FEW_FUTURES = 8

Outcome = tuple[Array | None, list[Any]]


class Step(abc.ABC):
    """
    A search through some of the words. It pickles without its `lazy` tables, which each worker builds for itself.

    Attributes:
        whole: The task that is all of it. Unless the step says otherwise, a task is a range of numbers.
    """

    field: Arithmetic
    whole: Any

    @abc.abstractmethod
    def run(self, task: Any, bound: int) -> Outcome:
        """A word or None, and the tasks that remain, the next one last. It may pass over words from the bound on."""

    def word(self, found: Array) -> Array:
        """For a step whose `run` gives only the support of a word."""
        return found

    def share(self, task: Any) -> float:
        """Roughly the part of the whole that a task is, for the progress bar."""
        return len(task) / len(self.whole)

    def __getstate__(self) -> dict[str, Any]:
        kind = type(self)
        return {name: value for name, value in vars(self).items() if not isinstance(getattr(kind, name, None), lazy)}


def halves(numbers: range) -> list[range]:
    """Those that are not empty, the first one last."""
    middle = len(numbers) // 2
    return [half for half in (numbers[middle:], numbers[:middle]) if half]


def weight_of(word: Array) -> int:
    return int(np.count_nonzero(nonzero(word)))


class Work:
    """
    The tasks that are left of a step, and what the others have found.

    Arguments:
        bound: Only words lighter than this are wanted.
        enough: The work ends at any word that is no heavier than this.
    """

    def __init__(self, step: Step, bound: int, enough: int) -> None:
        self.step = step
        self.tasks = [step.whole]
        self.enough = enough
        self._finds: list[tuple[int, Array | None]] = [(bound, None)]  # Threads append to it without a lock.

    @property
    def bound(self) -> int:
        return min(weight for weight, _ in self._finds)

    @property
    def lightest(self) -> Array | None:
        return min(self._finds, key=lambda find: find[0])[1]

    @property
    def is_done(self) -> bool:
        return not self.tasks or self.bound <= self.enough

    def finish(
        self,
        executor: concurrent.futures.Executor | None = None,
        deadline: float = math.inf,
        report: Callable[[int], object] = lambda _: None,
    ) -> None:
        """Works until it is done, or until that time of the monotonic clock. It reports each `bound`."""
        self._advance(TASK / 1e9)  # Most steps end here, and need no thread.
        if self.is_done:
            return
        with Progress("Searching", 100) as progress:

            def goes_on() -> bool:
                report(self.bound)
                progress.reach(round(100 * (1 - sum(map(self.step.share, self.tasks)))))
                return not self.is_done and time.monotonic() < deadline

            if executor is not None:
                self._share_out(executor, goes_on)
            while goes_on():
                threads = min(option("threads"), len(self.tasks)) if self.step.field.releases_gil else 1
                split(lambda *_: self._advance(_TURN), threads, 1, what="Searching")

    def _advance(self, seconds: float) -> None:
        """Runs at least one task, if one is free. Several threads may do so at once."""
        end = time.monotonic() + seconds
        while self.bound > self.enough:
            try:
                task = self.tasks.pop()
            except IndexError:
                return
            found, rest = self.step.run(task, self.bound)
            self.tasks.extend(rest)
            self._offer(found)
            if time.monotonic() >= end:
                return

    def _offer(self, found: Array | None) -> None:
        if found is not None and weight_of(found) < self.bound:
            self._finds.append((weight_of(found), found))

    def _share_out(self, executor: concurrent.futures.Executor, goes_on: Callable[[], bool]) -> None:
        """
        Each future takes a turn at some tasks, and what it leaves is submitted again.

        A future that came back without waiting long shows that workers are idle, so its tasks are dealt out to two.
        """
        step = _dumps(self.step)
        pending: dict[concurrent.futures.Future[Outcome], tuple[list[Any], float]] = {}

        def submit(tasks: list[Any], parts: int) -> None:
            for part in filter(None, (tasks[i::parts] for i in range(parts))):
                future = executor.submit(_take_turn, step, _dumps(part), self.bound, self.enough, _REMOTE_TURN)
                pending[future] = part, time.monotonic()

        try:
            submit(self.tasks, _FEW_FUTURES)
            while goes_on():
                concurrent.futures.wait(pending, _TURN, concurrent.futures.FIRST_COMPLETED)
                for future in [future for future in pending if future.done()]:
                    found, rest = future.result()
                    self._offer(found)
                    waited = time.monotonic() - pending.pop(future)[1]
                    if self.bound > self.enough:
                        submit(rest, 2 if len(pending) < _FEW_FUTURES or waited < 3 * _REMOTE_TURN else 1)
                self.tasks = [task for tasks, _ in pending.values() for task in tasks]
        finally:
            for future in pending:
                future.cancel()


def _take_turn(step: bytes, tasks: bytes, bound: int, enough: int, seconds: float) -> Outcome:
    """What an executor's worker does."""
    work = Work(_load_step(step), bound, enough)
    work.tasks = pickle.loads(tasks)
    work._advance(seconds)
    return work.lightest, work.tasks


@shared
def _load_step(step: bytes) -> Step:
    """A worker keeps the step, with its tables, for its next turn."""
    return pickle.loads(step)


class _Pickler(pickle.Pickler):
    """An `Arithmetic` holds addresses, so it travels as its parameters."""

    def reducer_override(self, item: Any) -> Any:
        if not isinstance(item, Arithmetic):
            return NotImplemented
        return _load_field, (item.p, item.t, item.modulus, item.generator, item.logarithms is not None)


@shared
def _load_field(p: int, t: int, modulus: int, generator: int, is_tabulated: bool) -> Arithmetic:
    return build(p, t, modulus, generator, logarithms_of(p, t, modulus, generator) if is_tabulated else None)


def _dumps(item: Any) -> bytes:
    stream = io.BytesIO()
    _Pickler(stream).dump(item)
    return stream.getvalue()
