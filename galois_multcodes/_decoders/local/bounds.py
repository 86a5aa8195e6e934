"""
How many lines a local read needs. The manual's page on local decoding states these bounds.

A line with e errors *loses* min(e, D) / D, where D is its distance (see `vote`). The truth wins the vote if the mean
loss is below 1/2, counting as 1/2 the lines on which it agrees with a rival form. Against errors in fixed places, that
mean is one of draws without replacement. Against random errors, Chernoff's bound applies to the weights themselves,
since the numbers of errors on disjoint lines are negatively associated. Flats overlap, so for them that is an estimate.

All probabilities are held as logarithms.
"""

from __future__ import annotations

import bisect
import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from ..._base import Array, lazy, show
from .pencil import Pencil
from .vote import MOST_HALVINGS, SPARE_TRIALS, count_unknowns, most_zeros

_MOST_LINES = 1 << 24  # Flats can be countless, and more than these are no local read.
_COUNTLESS = 2.0**60  # Draws from so many are independent.
_TILTS = 128  # The exponents that Chernoff's bound tries. Each gives a true bound.


class Block(NamedTuple):
    """An inner code of a concatenation, whose words stand for the points of the code outside it."""

    points: int
    t: int


def lines_needed(pencil: Pencil, blocks: Sequence[Block], errors: int, failure: float, worst_case: bool) -> int:
    """The `blocks` start with the innermost code, whose points the errors count."""
    most = min(pencil.total, _MOST_LINES)

    def test_for(errors: int) -> Callable[[int], bool]:
        risk = _Risk(pencil, blocks, errors, worst_case)
        return lambda lines: risk.of(lines) <= math.log(failure)

    def is_too_many(errors: int) -> bool:
        return not any(map(test_for(errors), (pencil.least, most)))

    if is_too_many(errors):
        served = bisect.bisect(range(min(errors, 2**62)), False, key=is_too_many) - 1
        kind = "in the worst case" if worst_case else "at random"
        raise ValueError(
            f"Argument 'errors' must be at most {served}, the most that any number of lines serves {kind} with "
            f"failure={failure:g}, not {show(errors)}."
        )
    is_enough = test_for(errors)
    if is_enough(pencil.least):
        return pencil.least
    return bisect.bisect(range(most), False, lo=pencil.least + 1, key=is_enough)


class _Risk:
    """Bounds the probability that one repeat is wrong or fails, for one number of errors."""

    def __init__(self, pencil: Pencil, blocks: Sequence[Block], errors: int, worst_case: bool) -> None:
        self._pencil = pencil
        self._blocks = blocks
        self._errors = errors
        self._is_random = not worst_case
        self._others = pencil.grid.num_points - 1
        self._radius = (pencil.distance - 1) // 2
        self._most_wrong = min(errors // math.prod(block.t + 1 for block in blocks), self._others)
        self._orders = range(pencil.grid.s)

    def of(self, lines: int) -> float:
        pencil = self._pencil
        if lines == pencil.least:  # These must all decode.
            if self._most_wrong <= self._radius:
                return -math.inf
            if self._is_random:
                return math.log(lines) + _sum(self._errors_on_a_line[self._radius + 1 :])
            return math.log(pencil.locality * self._most_wrong / self._others / (self._radius + 1))  # Markov.

        risk = self._in_fixed_places(lines)
        if self._is_random:
            risk = min(risk, _sum([self._in_random_places(lines, order) for order in self._orders]))
        return _sum([risk] + [-SPARE_TRIALS] * (pencil.grid.s - 1))  # A search may miss the heaviest form.

    # The forms of one order

    def _allowed_loss(self, order: int) -> float:
        """With many unknowns, a search finds the true form only if that has well over half of the weight."""
        return 1 - 0.5 ** min(MOST_HALVINGS / count_unknowns(self._pencil.grid.m, order), 1)

    def _zeros(self, order: int) -> int:
        return most_zeros(self._pencil.q, self._pencil.grid.m, order)

    def _rivals(self, order: int) -> float:
        """The logarithm of a bound on the number of non-zero forms, up to a factor."""
        q = self._pencil.q
        return count_unknowns(self._pencil.grid.m, order) * math.log(q) - math.log(q - 1)

    # Errors in fixed places

    def _in_fixed_places(self, lines: int) -> float:
        """It either grants a rival all the zeros that it can have, or takes each rival with its share of them."""
        pencil, top = self._pencil, self._orders[-1]
        allowed = self._allowed_loss(top) * (lines - self._zeros(top))
        if pencil.dimension == 1 and self._most_wrong < allowed * pencil.distance:  # No two lines share an error.
            return -math.inf
        loss = self._most_wrong * pencil.points / (self._others * pencil.distance)
        by_rival = []
        for order in self._orders:
            level = self._allowed_loss(order)
            mean = loss + level * (self._zeros(order) / pencil.total)
            by_rival.append(self._rivals(order) + _tail(lines, pencil.total, mean, level))
        return min(_tail(lines, pencil.total, loss, allowed / lines), _sum(by_rival))

    # Errors in random places

    def _in_random_places(self, lines: int, order: int) -> float:
        pencil, per_line = self._pencil, self._moments[order]
        if order == 0:
            return (0 if self._blocks else math.log(pencil.q - 1)) + lines * per_line
        zeros, rivals = self._zeros(order), self._rivals(order)
        share = zeros / pencil.total
        by_share = rivals + lines * math.log(share + (1 - share) * math.exp(per_line))
        if lines <= zeros:
            return by_share
        return min(by_share, min(rivals, zeros * math.log(lines)) + (lines - zeros) * per_line)

    @lazy
    def _errors_on_a_line(self) -> Array:
        """The probability of each number of wrong points."""
        pencil = self._pencil
        if not self._blocks:
            return _hypergeometric(pencil.points, self._most_wrong, self._others, pencil.distance)
        wrong: float = self._errors
        among: float = pencil.grid.num_points * math.prod(block.points for block in self._blocks)
        for block in self._blocks:
            is_spoiled = _sum(_hypergeometric(block.points, wrong, among, block.t)[block.t + 1 :])
            wrong, among = math.ceil(_COUNTLESS * min(math.exp(is_spoiled), 1)), _COUNTLESS
        return _hypergeometric(pencil.points, wrong, among, pencil.distance)

    @lazy
    def _votes(self) -> tuple[Array, Array, float]:
        """
        The probabilities of a vote for the truth and of one for a given rival, by the number of errors corrected.

        The last is the probability of anything but a vote for the truth.
        """
        pencil, counts, q = self._pencil, self._errors_on_a_line, self._pencil.q
        corrected = np.arange(self._radius + 1)
        if pencil.dimension > 1 and pencil.distance == 1 and not self._blocks:  # The vote is off by the errors' sum.
            are_off = (1 - (-1 / (q - 1)) ** np.arange(len(counts))) * (q - 1) / q
            is_off = min(max(float(np.exp(counts) @ are_off), 1e-300), 1 - 1e-15)
            return np.log1p([-is_off]), np.log([is_off / (q - 1)]), math.log(is_off)

        # To be corrected to another codeword in c places, a line must have at least D - c errors.
        at_least = np.logaddexp.accumulate(counts[::-1])[::-1]
        wrong = at_least[pencil.distance - corrected]
        if not self._blocks:  # Then D - 1 of its random values are determined, as McEliece and Swanson count.
            choices = np.append(0, np.log((pencil.points - corrected[:-1]) / corrected[1:]).cumsum())
            chance = choices + (corrected + 1 - pencil.distance) * math.log(q**pencil.grid.s - 1)
            wrong += np.minimum(chance, 0) - math.log(q - 1)
        return counts[corrected], wrong, at_least[self._radius + 1]

    @lazy
    def _moments(self) -> list[float]:
        """For each order, the least expectation over all c > 0 of exp(c * what one line adds to a rival's lead)."""
        distance = self._pencil.distance
        right, wrong, not_right = self._votes
        weights = distance - 2 * np.arange(self._radius + 1)
        tilted = np.geomspace(1e-3 / distance, 200, _TILTS)[:, None] * weights
        moments = []
        for level in map(self._allowed_loss, self._orders):
            gain = (1 - level) * tilted
            terms = np.hstack([right - level * tilted, wrong + gain + np.log(-np.expm1(-gain))])
            moments.append(min(float(np.logaddexp(np.logaddexp.reduce(terms, axis=1).min(), not_right)), 0))
        return moments


def _sum(logarithms: Sequence[float] | Array) -> float:
    return float(np.logaddexp.reduce(logarithms, initial=-math.inf))


def _tail(draws: int, total: int, mean: float, level: float) -> float:
    """
    Bounds the probability that some of `total` numbers from 0 to 1, with at most this mean, have a mean of `level`.

    It is the better of Serfling's bound, and of Hoeffding's by the relative entropy.
    """
    if level <= mean + 1e-12:  # Rounding must not turn a tie into a win.
        return 0
    if mean == 0 or draws == total:
        return -math.inf
    serfling = 2 * (level - mean) ** 2 / (1 - (draws - 1) / total)
    hoeffding = level * math.log(level / mean) + (1 - level) * math.log((1 - level) / (1 - mean))
    return -draws * max(serfling, hoeffding)


def _hypergeometric(draws: int, wrong: float, among: float, last: int) -> Array:
    """The probability of each number of wrong points in a sample. It goes past `last`, and lumps the far end."""
    size = 4 * last + 1024
    result = np.full(size + 1, -math.inf)
    low = int(min(max(draws - (among - wrong), 0), size))
    counts = np.arange(low, int(min(draws, wrong, size)), dtype=float)
    ratios = (float(wrong) - counts) * (draws - counts) / ((counts + 1) * (float(among - wrong - draws) + counts + 1))
    weights = np.append(0, np.log(ratios).cumsum())
    result[low : low + len(weights)] = weights - _sum(weights)
    return result
