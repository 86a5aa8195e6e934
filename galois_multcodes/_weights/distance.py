"""
The Hamming distance, by closing the gap between a lower bound and the lightest word found.

Each *method* can raise the lower bound by a step of its own kind. The next step goes to the one that will have taken
the least effort in all once it has done so. So the whole takes at most a few times as long as the best method alone.
Between the steps, a share of the effort goes to random draws, which lower the upper bound.
"""

from __future__ import annotations

import functools
import math
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Executor
from typing import NamedTuple

import galois
import numpy as np

from .._base import Array
from .._cores.systematic import SystematicForm
from .._errors import SizeLimitError
from .._progress import Progress
from . import effort
from .bracket import Bracket
from .clusters import Clusters, SparseChecks
from .collisions import Collisions, collisions_effort
from .draws import Draws, draw_effort
from .messages import InformationSet, Round, schedule, spread_sets
from .supports import Supports

_DRAWS_IN_A_PROOF = 1 / 32  # Their effort over that of the methods, where the search goes on until the bounds meet.
_DRAWS_IN_A_HURRY = 4  # The same where time is limited, or where only the word is still missing.
_LAST_DRAWS = 1_000_000_000  # Their effort before a search is refused.


class DistanceBounds(NamedTuple):
    """
    What :meth:`Code.distance_bounds` returns.

    Attributes:
        lower: A proved lower bound on the distance.
        upper: The weight of `word`.
        word: A codeword that counts.

    Examples:
        >>> mc.ReedSolomonCode(4, 1, field=galois.GF(7)).distance_bounds()
        DistanceBounds(lower=4, upper=4, word=GF([1, 1, 1, 1], order=7))
    """

    lower: int
    upper: int
    word: galois.FieldArray


class Question(NamedTuple):
    """The words to search, and what is known of them. `Bracket` explains the tests."""

    form: SystematicForm
    tests: Array | None
    lower: int
    checks: Array | None  # Rows that span the dual code, and that may be sparse.
    needs_word: bool  # Otherwise an exact lower bound is answer enough.


class _Offer(NamedTuple):
    """What a method would do to raise the lower bound."""

    effort: float
    take: Callable[[], object]  # It may take only the first of several steps, or only prepare them.
    first_effort: float | None = None  # That of the first, if so.


def search(
    question: Question, executor: Executor | None, random: np.random.Generator, deadline: float = math.inf
) -> Bracket:
    """Until the question is answered, or soon after that time of the monotonic clock."""
    with Progress("Searching", 1) as progress:
        bracket = Bracket(question.form, question.tests, question.lower, progress)
        bracket.executor, bracket.deadline = executor, deadline
        _Search(bracket, question.checks, random).run(question.needs_word)
    return bracket


class _Search:
    def __init__(self, bracket: Bracket, checks: Array | None, random: np.random.Generator) -> None:
        self._bracket = bracket
        self._form = bracket.form
        self._checks = None if checks is None else SparseChecks(self._form.field, checks)
        self._random = random
        self._on_draws = 0.0
        self._schedule: Iterator[tuple[InformationSet, int, float]] | None = None
        self._next_rounds: list[tuple[Round, float]] = []  # With the least weight that each leaves unseen.
        self._is_lower_exact = False

    def run(self, needs_word: bool) -> None:
        bracket = self._bracket
        is_timed = bracket.deadline < math.inf
        spent = dict.fromkeys(METHODS, 0.0)
        if bracket.lower < bracket.upper:
            bracket.raise_lower(max(bracket.lower, 2))  # A word of weight 1 would be a row of the generator.

        while self._is_open() and (needs_word or not self._is_lower_exact):
            offers = {name: offer for name, method in METHODS.items() if (offer := method(self))}
            name = min(offers, key=lambda name: spent[name] + offers[name].effort)
            offer = offers[name]
            if offer.effort >= effort.ENDLESS:
                self._draw(effort.ENDLESS if is_timed else self._on_draws + _LAST_DRAWS)
                if is_timed or not self._is_open():
                    return
                raise SizeLimitError(
                    f"The distance is from {bracket.lower} to {bracket.upper}, and to narrow that down would take "
                    "years. Use distance_bounds(), with a number of seconds."
                )

            spent[name] += offer.first_effort or offer.effort
            share = _DRAWS_IN_A_HURRY if is_timed or self._is_lower_exact else _DRAWS_IN_A_PROOF
            self._draw(share * sum(spent.values()))
            if self._is_open():
                offer.take()

    def _is_open(self) -> bool:
        return self._bracket.lower < self._bracket.upper and self._effort_left() > 0

    def _effort_left(self) -> float:
        """It limits what cannot be stopped halfway."""
        return (self._bracket.deadline - time.monotonic()) * 1e9

    def _draw(self, total: float) -> None:
        """Brings the effort on draws up to a total."""
        each = draw_effort(self._form)
        count = int((total - self._on_draws) // each)
        if count > 0 and each < 2 * self._effort_left():
            self._on_draws += count * each
            seed = int(self._random.integers(2**63))
            self._bracket.take(Draws(self._form, self._bracket.tests, seed, count), unseen=1)

    def _by_messages(self) -> _Offer | None:
        form, bracket = self._form, self._bracket
        q, n, k = form.field.q, form.n, form.k
        if self._schedule is None:
            budget = min(effort.enumeration(q, n, k) / 2, self._effort_left() / 4, effort.ENDLESS)
            return _Offer(effort.elimination(q, min(k, n - k), n), functools.partial(self._choose_sets, budget))

        rounds = self._next_rounds
        while not rounds or (rounds[-1][1] <= bracket.lower and rounds[-1][0].plan.effort < effort.ENDLESS):
            information_set, weight, unseen = next(self._schedule)
            rounds.append((Round(information_set, weight), unseen))
        efforts = [each.plan.effort for each, _ in rounds]
        return _Offer(sum(efforts), lambda: bracket.take(*rounds.pop(0)), efforts[0])

    def _choose_sets(self, budget: float) -> None:
        sets = spread_sets(self._form, self._bracket.upper, budget, self._bracket.tests)
        self._schedule = schedule(sets, is_coset=False)

    def _by_supports(self) -> _Offer | None:
        form, bracket, weight = self._form, self._bracket, self._bracket.lower

        def take() -> None:
            bracket.take(Supports(form.field, form.check_columns(), weight, bracket.tests), weight + 1)

        return _Offer(effort.supports(form.field.q, form.n, form.n - form.k, weight), take)

    def _by_clusters(self) -> _Offer | None:
        checks, bracket, weight = self._checks, self._bracket, self._bracket.lower
        if checks is None:
            return None
        return _Offer(checks.effort(weight), lambda: bracket.take(Clusters(checks, weight, bracket.tests), weight + 1))

    def _by_collisions(self) -> _Offer | None:
        form, bracket, half = self._form, self._bracket, (self._bracket.lower + 1) // 2
        return _Offer(
            collisions_effort(form, half), lambda: bracket.take(Collisions(form, half, bracket.tests), 2 * half + 1)
        )

    def _by_counting(self) -> _Offer | None:
        form, tests = self._form, self._bracket.tests
        dimensions = [form.k] if tests is None else [form.k, form.k - tests.shape[1]]
        total = sum(effort.enumeration(form.field.q, form.n, k) for k in dimensions)
        return None if self._is_lower_exact or total > self._effort_left() else _Offer(total, self._count_words)

    def _count_words(self) -> None:
        self._bracket.count_words()
        self._is_lower_exact = True


METHODS: dict[str, Callable[[_Search], _Offer | None]] = {
    "messages": _Search._by_messages,
    "supports": _Search._by_supports,
    "clusters": _Search._by_clusters,
    "collisions": _Search._by_collisions,
    "counting": _Search._by_counting,
}
