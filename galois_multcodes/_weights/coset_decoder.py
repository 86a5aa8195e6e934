"""
The decoder of any linear code. The error is the lightest word of the received word's coset.

It searches by `messages` or by `supports`. Within half the distance the error is unique, so a word is finished at the
first light enough error, and the work that a hopeless word takes is known beforehand.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from .._arithmetic.lanes import moves
from .._arithmetic.linalg import Solver
from .._base import Array, any_along
from .._cores.systematic import SystematicForm
from .._options import check_size
from .._progress import Progress
from . import effort
from .messages import InformationSet, Round, information_sets, schedule
from .supports import Supports, modulo
from .tasks import Work

_EFFORT_PER_BYTE = 30  # A word's decoding counts against the size limit: a minute for 2 GiB.
_WORDS_SHARING_A_SUPPORT = 1024  # A support that is found for one word is tried on so many others.


class _Plan(NamedTuple):
    rounds: list[tuple[InformationSet, int]]  # The set and the weight of each.
    cost: float  # For one word.


class CosetDecoder:
    """Finds the codewords within a radius that is below half the distance."""

    def __init__(self, form: SystematicForm, radius: int) -> None:
        self._form = form
        self._radius = radius

        # At a low rate, it can be cheaper to try every message on one set than the light ones on many.
        sets = information_sets(form, radius + 1)
        self._plan = min(self._plan_on(sets), self._plan_on(sets[:1]), key=lambda plan: plan.cost)

        q, n, k = form.field.q, form.n, form.k
        cost_of_solving = effort.PROJECTION + effort.elimination(q, radius, n - k)
        self._cost_of_supports = cost_of_solving + radius * effort.supports(q, n, n - k, max(radius, 1))

    def _plan_on(self, sets: list[InformationSet]) -> _Plan:
        """The rounds that see every error within the radius."""
        rounds = []
        cost = 0.0
        for information_set, weight, bound in schedule(sets, is_coset=True):
            rounds.append((information_set, weight))
            cost += Round(information_set, weight, cosets=1).plan.effort - effort.ROUND  # A batch shares the calls.
            if cost >= effort.ENDLESS:
                return _Plan([], math.inf)
            if bound > self._radius:
                break
        return _Plan(rounds, cost)

    def decode(self, words: Array) -> tuple[Array, Array]:
        """The codewords, and which of them were found."""
        cost = min(self._plan.cost, self._cost_of_supports)
        what = f"The search for {self._radius} errors in a code without structure"
        advice = "Its work counts as memory. Build the code with a smaller d"
        check_size(what, int(cost / _EFFORT_PER_BYTE), advice)
        search = self._by_messages if cost == self._plan.cost else self._by_supports
        return search(self._form.field.array(words))

    def _by_messages(self, words: Array) -> tuple[Array, Array]:
        field, radius = self._form.field, self._radius
        codewords = words.copy()
        is_found = np.zeros(len(words), dtype=bool)
        with Progress("Decoding", 1):
            for information_set, weight in self._plan.rounds:
                pending = np.flatnonzero(~is_found)
                if not len(pending):
                    break
                form = information_set.form
                syndromes = form.syndromes(words[pending])
                weights, errors = Round(information_set, weight, len(pending)).lightest(syndromes, radius + 1, radius)

                is_near = weights <= radius
                solved = pending[is_near]
                received = moves.take(words[solved], form.information)
                codewords[solved] = form.extend(field.subtract(received, errors[is_near]))
                is_found[solved] = True
        return codewords, is_found

    def _by_supports(self, words: Array) -> tuple[Array, Array]:
        field = self._form.field
        columns = self._form.check_columns()
        syndromes = self._form.syndromes(words)
        errors = field.zeros(*words.shape)
        is_found = ~any_along(syndromes)
        with Progress("Decoding", len(words)) as progress:
            for row in range(len(words)):
                progress.reach(row)
                support = None if is_found[row] else self._support_of_error(columns, syndromes[row])
                if support is None:
                    continue
                pending = row + np.flatnonzero(~is_found[row : row + _WORDS_SHARING_A_SUPPORT])
                values, fits = Solver(field, columns[support]).solve_and_check(syndromes[pending])
                errors[pending[fits, None], support] = values[fits]
                is_found[pending[fits]] = True
        return field.subtract(words, errors), is_found

    def _support_of_error(self, columns: Array, syndrome: Array) -> Array | None:
        """Any `radius` columns are independent. So if some are dependent modulo the syndrome, it lies in their span."""
        reduced = modulo(self._form.field, columns, syndrome)
        for weight in range(1, self._radius + 1):
            work = Work(Supports(self._form.field, reduced, weight), weight + 1, weight)
            work.finish()
            if work.lightest is not None:
                return np.flatnonzero(work.lightest)
        return None


class ErasureDecoder:
    """For one mask of fewer than d erasures. It decodes the other entries in the punctured code."""

    def __init__(self, form: SystematicForm, erased: Array, radius: int) -> None:
        self._form = form.avoiding(erased)
        self._kept = np.flatnonzero(~erased)
        is_determined = not erased[self._form.information].any()  # It always is, unless d is false.
        self._punctured = CosetDecoder(self._form.punctured(erased), radius) if is_determined else None

    def decode(self, words: Array) -> tuple[Array, Array]:
        """The codewords, and which of them were found."""
        if self._punctured is None:
            return self._form.field.array(words), np.zeros(len(words), dtype=bool)
        if len(self._kept) == self._form.n:
            return self._punctured.decode(words)
        found, is_found = self._punctured.decode(moves.take(words, self._kept))
        symbols = moves.take(found, np.searchsorted(self._kept, self._form.information))
        return self._form.extend(symbols), is_found
