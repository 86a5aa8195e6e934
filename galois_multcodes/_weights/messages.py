"""
Brouwer and Zimmermann's search for light words, through their light messages.

A *round* tries all the messages of one weight on one information set. After the rounds up to weight w, any other word
has more than w non-zero symbols on that set. Over disjoint sets those bounds add up. A set that shares some positions
with earlier ones gives that much less.

A message is cut into a *head*, which is its first non-zero symbols, and a *tail*. The parity symbols of all the tails
are tabulated once, and those of each head are compared with the tails that begin after it ends. So nearly all the work
is a loop that adds two packed words and counts the result, and none of it touches the identity part of the generator.
"""

from __future__ import annotations

import contextlib
import functools
import math
import threading
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from .._base import Array, lazy
from .._cores.systematic import SystematicForm
from .._threads import items_per_task, map_blocks, split
from . import effort, packed
from .combinations import Combinations, count_combinations
from .tasks import Outcome, Step, halves

# These three and the choice of sets decide a `LinearCode`'s `d`, so they are as fixed as all in `effort`.
_MOST_SETS = 64
_SYMBOLS_OF_SETS = 1 << 27  # The matrices of the sets after the second have at most so many entries in all.
_REDRAWING = 2_000_000  # The effort on attempts to find sets that overlap less.


class Tails(NamedTuple):
    combinations: Combinations  # Of the negated rows from the last to the first.
    table: Array
    tags: Array | None

    def after(self, spans: Array) -> Array:
        """How many tails use none of so many first rows. Those are the first in the table."""
        return self.combinations.within[::-1][spans]


class InformationSet:
    """A systematic form, with the number of its information positions that earlier sets have too, and any tests."""

    def __init__(self, form: SystematicForm, overlap: int, tests: Array | None = None) -> None:
        self.form = form
        self.overlap = overlap
        self._tests = tests
        self._tails: dict[int, Tails] = {}

    def __reduce__(self) -> tuple[Any, ...]:
        return InformationSet, (self.form, self.overlap, self._tests)

    @lazy
    def rows(self) -> Array:
        """For each row of the generator, its parity symbols and then its products with the tests."""
        form = self.form
        return form.matrix if self._tests is None else np.hstack([form.matrix, form.generator_times(self._tests)])

    def pack(self, sums: Array) -> tuple[Array, Array | None]:
        """Combinations of the rows as packed words, and their products with the tests as tags."""
        field, length = self.form.field, len(self.form.parity)
        tags = None if self._tests is None else packed.pack(field, sums[:, None, length:]).reshape(len(sums), -1)
        return packed.pack(field, sums[:, None, :length]), tags

    def tails(self, weight: int) -> Tails:
        if weight not in self._tails:
            field = self.form.field
            combinations = Combinations(field, field.negative(self.rows[::-1]), weight)
            numbers = np.arange(combinations.count, dtype=np.int64)
            step = items_per_task(effort.combination(field.q, self.rows.shape[1], weight))
            blocks = map_blocks(lambda block: self.pack(combinations.sums(block)), numbers, step, what="Searching")
            words, tags = zip(*blocks, strict=True)
            table = packed.as_table(np.concatenate(words))
            self._tails[weight] = Tails(combinations, table, None if self._tests is None else np.concatenate(tags))
        return self._tails[weight]


def information_sets(form: SystematicForm, target: int, most: int = _MOST_SETS) -> list[InformationSet]:
    """Up to `most` sets, from the form's own on, that each overlap little enough to help a bound towards the target."""
    sets = [InformationSet(form, 0)]
    used = np.zeros(form.n, dtype=bool)
    used[form.information] = True
    useful_overlap = min(target - 1, form.k) - 1
    most = min(most, target, _MOST_SETS, 2 + _SYMBOLS_OF_SETS // (form.k * form.n))
    while len(sets) < most and form.k - np.count_nonzero(~used) <= useful_overlap:
        form = form.avoiding(used)
        overlap = int(np.count_nonzero(used[form.information]))
        if overlap > useful_overlap:
            break
        sets.append(InformationSet(form, overlap))
        used[form.information] = True
    return sets


def spread_sets(form: SystematicForm, target: int, budget: float, tests: Array | None = None) -> list[InformationSet]:
    """One more shared position can double the work, so where it is cheap, this tries again from other first sets."""

    def covered(sets: list[InformationSet]) -> int:
        return sum(form.k - each.overlap for each in sets)

    effort_of_set = effort.elimination(form.field.q, form.k, form.n)
    best = information_sets(form, target, most=1 + int(budget // effort_of_set))
    random = np.random.RandomState(0)  # Unlike the newer generators, its stream is the same in every NumPy.
    for _ in range(int(min(_REDRAWING, budget) // (effort_of_set * len(best)))):
        if covered(best) == min(form.n, len(best) * form.k):
            break
        redrawn = form.avoiding(random.random_sample(form.n) < 1 / 2)
        best = max(best, information_sets(redrawn, target, len(best)), key=covered)
    return [InformationSet(each.form, each.overlap, tests) for each in best]


def schedule(sets: list[InformationSet], *, is_coset: bool) -> Iterator[tuple[InformationSet, int, float]]:
    """
    The rounds in the order that raises the bound soonest. A code's own search leaves out the message 0.

    It yields a set, a weight, and the least weight of any word that is still unseen after that round.
    """
    untried = [0 if is_coset else 1] * len(sets)  # For each set, the least weight that has had no round.
    while True:
        # A set raises the bound only with the rounds whose weight is at least its overlap.
        chosen = min(range(len(sets)), key=lambda i: max(untried[i], sets[i].overlap))
        weight = untried[chosen]
        untried[chosen] += 1
        if weight == sets[chosen].form.k:
            yield sets[chosen], weight, math.inf
            return
        bound = sum(max(least - each.overlap, 0) for least, each in zip(untried, sets, strict=True))
        yield sets[chosen], weight, bound


class _FoundAll(Exception):
    """Ends a round early."""


class Round(Step):
    """
    The messages of one weight on one information set, for some cosets or for the code itself.

    Multiples of a codeword have the same weight, so in the code itself the head is monic. There it is a step, whose
    tasks are ranges of heads.

    Arguments:
        cosets: How many cosets it will search, or None for the code itself.
    """

    def __init__(self, information_set: InformationSet, weight: int, cosets: int | None = None) -> None:
        self._set = information_set
        self._form = form = information_set.form
        self._weight = weight
        self._is_monic = cosets is None
        self.field = form.field
        self.plan = effort.plan_round(form.field.q, form.matrix.shape, weight, cosets)
        self._head_rows, self._head_weight = form.k - self.plan.tail_weight, weight - self.plan.tail_weight
        self.whole = range(count_combinations(form.field.q, self._head_rows, self._head_weight, self._is_monic))

    def run(self, task: range, bound: int) -> Outcome:
        if len(task) > self._heads_in_task(task.start):
            return None, halves(task)
        pairs = self._compare(None, task, bound - self._weight)
        return self._form.extend(self._messages(pairs))[0] if pairs[0, 0] < bound - self._weight else None, []

    def pieces(self) -> Iterator[range]:
        """All the heads, in tasks that are short enough."""
        rest = self.whole
        while rest:
            count = self._heads_in_task(rest.start)
            yield rest[:count]
            rest = rest[count:]

    def lightest(self, syndromes: Array, bound: int, enough: int) -> tuple[Array, Array]:
        """
        For each coset, a lightest word whose message has this round's weight.

        Arguments:
            syndromes: Of shape (cosets, n - k), as the form gives them.
            bound: Only words lighter than this count.
            enough: The search of a coset may stop at any word that is no heavier than this.

        Returns:
            The weight of each word, or the bound if there is none, and its symbols on the information set.
        """
        pieces = list(self.pieces())

        # For each coset: the weight of the parity symbols, the number of the head, and that of the tail.
        best = np.zeros((len(syndromes), 3), dtype=np.int64)
        best[:, 0] = bound - self._weight
        lock = threading.Lock()

        def try_piece(cosets: slice, number: int, _: int) -> None:
            pairs = self._compare(syndromes[cosets], pieces[number], int(best[cosets, 0].max()))
            with lock:
                np.copyto(best[cosets], pairs, where=pairs[:, :1] < best[cosets, :1])
                if best[cosets, 0].max() + self._weight <= enough:
                    raise _FoundAll

        def try_cosets(start: int, stop: int) -> None:
            with contextlib.suppress(_FoundAll):
                split(functools.partial(try_piece, slice(start, stop)), len(pieces), 1, what="Searching")

        of_coset = len(self.whole) * self._effort_of_head + self.plan.comparisons / len(syndromes) * self._comparison
        split(try_cosets, len(syndromes), items_per_task(of_coset), what="Searching")
        return best[:, 0] + self._weight, self._messages(best)

    @lazy
    def _heads(self) -> Combinations:
        return Combinations(self.field, self._set.rows[: self._head_rows], self._head_weight, self._is_monic)

    @lazy
    def _tails(self) -> Tails:
        return self._set.tails(self.plan.tail_weight)

    @lazy
    def _is_compiled(self) -> bool:
        return packed.nearest_is_compiled(self.plan.comparisons)

    @property
    def _comparison(self) -> float:
        return effort.COMPARISON if self._is_compiled else packed.TWIN_OPERATIONS

    @lazy
    def _effort_of_head(self) -> float:
        return effort.combination(self.field.q, self._set.rows.shape[1], self._head_weight + 1)

    def _heads_in_task(self, first: int) -> int:
        """No head has more tails than the one before it, and most have far fewer than the first of their task."""
        tails = int(self._tails.after(self._heads.spans(np.array(first))))
        comparisons = tails * effort.bit_planes(self.field.q, len(self._form.parity))
        return items_per_task((self._effort_of_head + comparisons * self._comparison) / 2)

    def _compare(self, syndromes: Array | None, heads: range, bound: int) -> Array:
        """As `packed.nearest_pairs`, for these heads, or for each syndrome plus each of them."""
        numbers = np.arange(heads.start, heads.stop, dtype=np.int64)
        sums = self._heads.sums(numbers)
        if syndromes is not None:
            sums = self.field.add(syndromes[:, None], sums).reshape(len(syndromes) * len(numbers), sums.shape[1])
        words, tags = self._set.pack(sums)
        limits = self._tails.after(self._heads.spans(numbers))
        pairing = packed.Pairing(words, self._tails.table, limits, tags, self._tails.tags)
        pairs = packed.nearest_pairs(pairing, bound, self._is_compiled)
        pairs[:, 1] += heads.start
        return pairs

    def _messages(self, pairs: Array) -> Array:
        messages = self.field.zeros(len(pairs), self._form.k)
        self._heads.write_factors(pairs[:, 1], messages)
        self._tails.combinations.write_factors(pairs[:, 2], messages[:, ::-1])
        return messages
