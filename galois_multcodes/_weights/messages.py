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
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from .._base import Array, lazy
from .._cores.systematic import SystematicForm
from .._costs import weights as costs
from .._costs.machine import TASK
from .._threads import items_per_task, map_blocks, split
from . import planes
from .combinations import Combinations, count_combinations

_TABLE_PLANES = 1 << 20  # A table of tails has at most 8 MiB, unless it is no more than the rows of the matrix.
_MOST_SETS = 64
_SYMBOLS_OF_SETS = 1 << 27  # The matrices of the sets after the second have at most so many entries in all.


class Tails(NamedTuple):
    combinations: Combinations  # Of the negated rows from the last to the first.
    table: Array

    def after(self, spans: Array) -> Array:
        """How many tails use none of so many first rows. Those are the first in the table."""
        return self.combinations.within[::-1][spans]


class InformationSet:
    """A systematic form, with the number of its information positions that earlier sets have too."""

    def __init__(self, form: SystematicForm, overlap: int) -> None:
        self.form = form
        self.overlap = overlap
        self._tails: dict[int, Tails] = {}

    def tails(self, weight: int) -> Tails:
        if weight not in self._tails:
            field, matrix = self.form.field, self.form.matrix
            combinations = Combinations(field, field.negative(matrix[::-1]), weight)

            def pack(numbers: Array) -> Array:
                return planes.pack(field, combinations.sums(numbers)[:, None])

            step = items_per_task(costs.combination(field.q, matrix.shape[1], weight))
            blocks = map_blocks(pack, np.arange(combinations.count, dtype=np.int64), step, what="Searching")
            self._tails[weight] = Tails(combinations, planes.as_table(np.concatenate(blocks)))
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


class _Shares:
    """Cuts the heads into tasks of equal cost. Those that end later have fewer tails, so a task takes more of them."""

    def __init__(self, heads_within: Array, cost_by_span: Array) -> None:
        """Entry i of each is for the first i rows: the heads within them, and the cost of one that needs them all."""
        self._heads_so_far = np.append(0, heads_within)
        self._cost_so_far = np.append(0, np.cumsum(np.diff(self._heads_so_far) * cost_by_span))
        self.total_cost = float(self._cost_so_far[-1])
        self.count = math.ceil(self.total_cost / TASK)

    def heads(self, start: int, stop: int) -> Array:
        """The numbers of the heads in these tasks."""
        ends = [self.total_cost * (task / self.count) for task in (start, stop)]
        first, last = np.rint(np.interp(ends, self._cost_so_far, self._heads_so_far)).astype(np.int64)
        return np.arange(first, last, dtype=np.int64)


class Round:
    """
    The messages of one weight on one information set, for some cosets or for the code itself.

    Multiples of a codeword have the same weight, so in the code itself the head is monic.

    Arguments:
        cosets: How many cosets it will search, or None for the code itself.

    Attributes:
        cost: The nanoseconds that it takes for all the cosets.
    """

    def __init__(self, information_set: InformationSet, weight: int, cosets: int | None = None) -> None:
        self._set = information_set
        self._weight = weight
        self._is_monic = cosets is None
        self._cosets = cosets or 1

        self.form = information_set.form
        self._q = self.form.field.q
        self._planes = costs.planes(self._q, len(self.form.parity))
        messages = costs.bounded(count_combinations(self._q, self.form.k, weight, self._is_monic))
        self._comparisons = self._cosets * messages * self._planes

        self._tail_weight = min(range(weight + 1 - self._is_monic), key=self._cost_of_building)
        building = self._cost_of_building(self._tail_weight)
        self.cost = costs.ROUND_CALLS + building + costs.COMPARISON * self._comparisons

    def _cost_of_building(self, tail_weight: int) -> float:
        """Of the heads and the tails."""
        k, length = self.form.matrix.shape
        tails = count_combinations(self._q, k, tail_weight)
        if tails > max(_TABLE_PLANES // self._planes, k):
            return math.inf
        heads = count_combinations(self._q, k - tail_weight, self._weight - tail_weight, self._is_monic)
        cost_of_heads = self._cosets * costs.bounded(heads) * self._cost_of_head(tail_weight)
        return cost_of_heads + tails * costs.combination(self._q, length, tail_weight)

    def _cost_of_head(self, tail_weight: int) -> float:
        """The syndrome is one more term."""
        return costs.combination(self._q, len(self.form.parity), self._weight - tail_weight + 1)

    def lightest(
        self, syndromes: Array, bound: int, enough: int, report: Callable[[int], object] = lambda _: None
    ) -> tuple[Array, Array]:
        """
        For each coset, a lightest word whose message has this round's weight.

        Arguments:
            syndromes: Of shape (cosets, n - k), as the form gives them. For the code itself, one row of zeros.
            bound: Only words lighter than this count.
            enough: The search of a coset may stop at any word that is no heavier than this.
            report: Is told the weight of the first coset's lightest word so far.

        Returns:
            The weight of each word, or the bound if there is none, and its symbols on the information set.
        """
        tails = self._set.tails(self._tail_weight)
        is_compiled = planes.nearest_is_compiled(self._comparisons)
        shares = self._share_heads(tails, is_compiled)

        # For each coset: the weight of the parity symbols, the number of the head, and that of the tail.
        best = np.zeros((len(syndromes), 3), dtype=np.int64)
        best[:, 0] = bound - self._weight
        lock = threading.Lock()

        def try_share(cosets: slice, start: int, stop: int) -> None:
            numbers = shares.heads(start, stop)
            if not len(numbers):
                return
            pairs = self._compare(syndromes[cosets], numbers, tails, int(best[cosets, 0].max()), is_compiled)
            with lock:
                np.copyto(best[cosets], pairs, where=pairs[:, :1] < best[cosets, :1])
                report(int(best[0, 0]) + self._weight)
                if best[cosets, 0].max() + self._weight <= enough:
                    raise _FoundAll

        def try_cosets(start: int, stop: int) -> None:
            with contextlib.suppress(_FoundAll):
                split(functools.partial(try_share, slice(start, stop)), shares.count, 1, what="Searching")

        split(try_cosets, len(syndromes), items_per_task(shares.total_cost), what="Searching")

        messages = self.form.field.zeros(len(syndromes), self.form.k)
        self._heads.write_factors(best[:, 1], messages)
        tails.combinations.write_factors(best[:, 2], messages[:, ::-1])
        return best[:, 0] + self._weight, messages

    @lazy
    def _heads(self) -> Combinations:
        rows = self.form.matrix[: self.form.k - self._tail_weight]
        return Combinations(self.form.field, rows, self._weight - self._tail_weight, self._is_monic)

    def _share_heads(self, tails: Tails, is_compiled: bool) -> _Shares:
        spans = np.arange(len(self._heads.within))
        cost_of_tail = self._planes * (costs.COMPARISON if is_compiled else costs.TWIN_COMPARISON)
        return _Shares(self._heads.within, self._cost_of_head(self._tail_weight) + cost_of_tail * tails.after(spans))

    def _compare(self, syndromes: Array, numbers: Array, tails: Tails, bound: int, is_compiled: bool) -> Array:
        """As `planes.nearest_pairs`, for each syndrome plus each of these consecutive heads."""
        field = self.form.field
        sums = field.add(syndromes[:, None], self._heads.sums(numbers))
        packed = planes.pack(field, sums.reshape(len(syndromes) * len(numbers), 1, len(self.form.parity)))
        groups = packed.reshape(len(syndromes), len(numbers), *packed.shape[1:])
        pairs = planes.nearest_pairs(groups, tails.table, tails.after(self._heads.spans(numbers)), bound, is_compiled)
        pairs[:, 1] += numbers[0]
        return pairs
