"""
Lee and Brickell's search for a light word: the lightest messages on random information sets.

It proves nothing. But a lightest word has few symbols on some of those sets, and so is met long before any method
could show that no word is lighter.
"""

from __future__ import annotations

import numpy as np

from .._base import Array
from .._cores.systematic import SystematicForm
from . import effort
from .messages import InformationSet, Round
from .tasks import Outcome, Step, halves, weight_of

_CALLS = 500_000  # The effort of the calls that make a set, however small.
_BITS_AT_ONCE = 10  # A binary elimination does so many operations in the time that `effort.entry` allows for one.


class Draws(Step):
    """A task is a range of draws, each of which has its own stream of random numbers."""

    def __init__(self, form: SystematicForm, tests: Array | None, seed: int, count: int) -> None:
        self.field = form.field
        self.whole = range(count)
        self._form = form
        self._tests = tests
        self._seed = seed
        self._weights = range(1, len(_efforts_of_draw(form)))

    def run(self, task: range, bound: int) -> Outcome:
        if len(task) > 1:
            return None, halves(task)
        order = np.random.default_rng([self._seed, task.start]).permutation(self._form.n)
        information_set = InformationSet(self._form.first_in(order), 0, self._tests)
        lightest = None
        for weight in self._weights:
            messages = Round(information_set, weight)
            for heads in messages.pieces():
                found, _ = messages.run(heads, bound)
                if found is not None:
                    lightest, bound = found, weight_of(found)
        return lightest, []


def draw_effort(form: SystematicForm) -> float:
    return sum(_efforts_of_draw(form))


def _efforts_of_draw(form: SystematicForm) -> list[float]:
    """Of making the set, and then of each round. A heavier message pays while it takes only a few new sets' time."""
    q, rows = form.field.q, min(form.k, form.n - form.k)
    elimination = effort.elimination(q, rows, form.n) / (_BITS_AT_ONCE if q == 2 else 1)
    efforts = [_CALLS + 10 * rows * form.n + elimination]
    for weight in range(1, form.k + 1):
        of_round = effort.plan_round(q, form.matrix.shape, weight, None).effort
        if weight > 1 and of_round > 4 * efforts[0]:
            break
        efforts.append(of_round)
    return efforts
