"""
The Hamming distance, by closing the gap between a lower bound and the lightest word found.

Three methods compete. Rounds of light `messages` are best over small fields, a search of `supports` over large ones,
and the weight `distribution` at a very low or a very high rate. Each step goes to the method that will then have cost
least in all. So at worst the whole takes about three times as long as the best method would.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import galois
import numpy as np

from .._base import any_along, count_true, lazy, nonzero
from .._cores.core import Core
from .._cores.systematic import SystematicForm, form_of_core
from .._costs import weights as costs
from .._errors import SizeLimitError
from .._progress import Progress
from .distribution import enumerate_weights
from .messages import InformationSet, Round, information_sets, schedule
from .supports import check_columns, dependent_set

_SAMPLE_ROWS = 64
_SAMPLE_SYMBOLS = 1 << 26


class DistanceBounds(NamedTuple):
    """
    Bounds on a distance, and a word whose weight is the upper one.

    Examples:
        >>> mc.DistanceBounds._fields
        ('lower', 'upper', 'word')
    """

    lower: int
    upper: int
    word: galois.FieldArray


def minimum_distance(core: Core) -> int:
    """It trusts the core's `d` as a lower bound."""
    known = core.known_distance()
    if known:
        return known
    if _least_weight_of_sample(core) == core.d:
        return core.d
    return exact_distance(form_of_core(core), core.d)


def exact_distance(form: SystematicForm, lower_bound: int = 1) -> int:
    lower, upper = distance_bounds(form, lower_bound, costs.ENDLESS)
    if lower < upper:
        raise SizeLimitError(f"The distance is from {lower} to {upper}, and to narrow that down would take years.")
    return upper


def distance_bounds(form: SystematicForm, lower_bound: int, budget: float) -> tuple[int, int]:
    """The lower and upper bounds that are reached within a budget. They depend on neither the machine nor threads."""
    with Progress("Searching", 1) as progress:
        search = _Search(form, lower_bound, budget, progress)
        search.run()
    return min(search.lower, search.upper), search.upper


def _least_weight_of_sample(core: Core) -> int:
    """Some rows of the generator often show that `d` is exact, even where the whole matrix would be too large."""
    count = min(core.k, _SAMPLE_ROWS, _SAMPLE_SYMBOLS // core.n + 1)
    ranks = np.unique(np.linspace(0, core.k - 1, count).astype(np.int64))
    rows = core.rows(core.encode, core.k, ordinals=ranks)
    return int(count_true(nonzero(rows)).min())


class _Search:
    def __init__(self, form: SystematicForm, lower_bound: int, budget: float, progress: Progress) -> None:
        self._form = form
        self._budget = budget
        self._progress = progress
        self.lower = lower_bound
        self.upper = int(form.row_weights().min())

    def run(self) -> None:
        if self.lower >= self.upper:
            return
        form = self._form
        q, n, k = form.field.q, form.n, form.k
        cost_of_enumeration = costs.enumeration(q, n, k)
        rounds = schedule(self._choose_sets(min(cost_of_enumeration, self._budget) / 2), is_coset=False)
        information_set, weight, bound = next(rounds)
        spent_on_messages = spent_on_supports = 0.0

        self._raise_lower(self.lower)
        while self.lower < self.upper:
            next_round = Round(information_set, weight)
            with_messages = spent_on_messages + next_round.cost
            with_supports = spent_on_supports + costs.supports(q, n, n - k, self.lower)
            least = min(with_messages, with_supports, cost_of_enumeration)

            if least == with_messages and least + spent_on_supports <= self._budget:
                spent_on_messages = with_messages
                self._try_messages(next_round, bound)
                information_set, weight, bound = next(rounds, (information_set, weight, bound))
            elif least == with_supports and least + spent_on_messages <= self._budget:
                spent_on_supports = with_supports
                self._try_supports()
            elif cost_of_enumeration <= self._budget:
                self._enumerate()
            else:
                return

    def _choose_sets(self, budget: float) -> list[InformationSet]:
        """One more shared position can double the work, so where it is cheap, it tries again from other first sets."""
        form = self._form
        cost_of_set = costs.elimination(form.field.q, form.k, form.n)
        best = information_sets(form, self.upper, most=1 + int(budget // cost_of_set))
        random = np.random.RandomState(0)  # Unlike the newer generators, its stream is the same in every NumPy.
        for _ in range(int(min(costs.REDRAW_BUDGET, budget) // (cost_of_set * len(best)))):
            if _covered(best) == min(form.n, len(best) * form.k):
                break
            redrawn = form.avoiding(random.random_sample(form.n) < 1 / 2)
            best = max(best, information_sets(redrawn, self.upper, len(best)), key=_covered)
        return best

    def _try_messages(self, messages: Round, bound_afterwards: float) -> None:
        zero = self._form.field.zeros(1, len(self._form.parity))
        messages.lightest(zero, self.upper, self.lower, report=self._reduce_upper)
        self._raise_lower(int(min(bound_afterwards, self.upper)))

    def _try_supports(self) -> None:
        if dependent_set(self._form.field, check_columns(self._form), self.lower) is None:
            self._raise_lower(self.lower + 1)
        else:
            self._reduce_upper(self.lower)

    def _enumerate(self) -> None:
        counts = enumerate_weights(self._form)
        self.lower = self.upper = next(weight for weight, count in enumerate(counts) if weight and count)

    def _raise_lower(self, bound: int) -> None:
        rounded_up = self._divisor * math.ceil(bound / self._divisor)
        self.lower = max(self.lower, rounded_up)
        self._show_bounds()

    def _reduce_upper(self, weight: int) -> None:
        self.upper = min(self.upper, weight)
        self._show_bounds()

    def _show_bounds(self) -> None:
        self._progress.note(f"{min(self.lower, self.upper)} <= d <= {self.upper}")

    @lazy
    def _divisor(self) -> int:
        return divisor_of_weights(self._form)


def _covered(sets: list[InformationSet]) -> int:
    """The number of positions in any of the sets."""
    return sum(each.form.k - each.overlap for each in sets)


def divisor_of_weights(form: SystematicForm) -> int:
    """
    A number that divides every weight.

    Even rows span an even binary code, and orthogonal rows whose weights 4 divides span a doubly even one. Modulo the
    characteristic, a weight is a word's product with itself over GF(3), and with its conjugate over GF(4).
    """
    field = form.field
    common = int(np.gcd.reduce(form.row_weights()))
    if field.q > 4 or common % field.p:
        return 1
    if field.q == 2:
        return 4 if common % 4 == 0 and _is_self_orthogonal(form) else 2
    return field.p if _is_self_orthogonal(form) else 1


def _is_self_orthogonal(form: SystematicForm) -> bool:
    """Over GF(4), for the Hermitian product."""
    field, matrix = form.field, form.matrix
    if 2 * form.k > form.n:
        return False
    conjugate = field.multiply(matrix, matrix) if field.q == 4 else matrix
    products = field.add(field.identity(form.k), field.matmul(matrix, conjugate.T))
    return not any_along(products).any()
