"""
The `d` of a `LinearCode` that is given none: the lower bound that a fixed schedule reaches with a fixed effort.

The schedule belongs to the stored format, since a smaller `d` would correct fewer errors, and a larger one would make
`decode` refuse words that it takes. So no method may be added here, and no choice changed. Only the way in which a step
is carried out is free.

Three methods compete: rounds of light messages, the search of supports, and counting all the words. Each step goes to
the one that will then have taken the least effort in all.
"""

from __future__ import annotations

import math

from .._cores.systematic import SystematicForm
from .._progress import Progress
from . import effort
from .bracket import Bracket
from .messages import Round, schedule, spread_sets
from .supports import Supports

BUDGET = 1_000_000_000


def default_bounds(form: SystematicForm, budget: float = BUDGET, patience: float = math.inf) -> tuple[int, int] | None:
    """The lower and the upper bound that the schedule reaches. None if that takes more effort than the `patience`."""
    q, n, k = form.field.q, form.n, form.k
    if min(k, n - k) * n > patience:
        return None
    with Progress("Searching", 1) as progress:
        bracket = Bracket(form, None, 1, progress)
        if bracket.upper == 1:
            return 1, 1
        by_counting = effort.enumeration(q, n, k)
        has_second_set = 2 * k - n < bracket.upper
        if has_second_set and min(by_counting, n // k * effort.elimination(q, k, n)) > patience:
            return None
        rounds = schedule(spread_sets(form, bracket.upper, min(by_counting, budget) / 2), is_coset=False)
        information_set, weight, unseen = next(rounds)
        on_messages = on_supports = 0.0

        bracket.raise_lower(1)
        while bracket.lower < bracket.upper:
            next_round = Round(information_set, weight)
            by_messages = on_messages + next_round.plan.effort
            by_supports = on_supports + effort.supports(q, n, n - k, bracket.lower)
            least = min(by_messages, by_supports, by_counting)
            if least > patience:
                return None

            if least == by_messages and least + on_supports <= budget:
                on_messages = by_messages
                bracket.take(next_round, unseen)
                information_set, weight, unseen = next(rounds, (information_set, weight, unseen))
            elif least == by_supports and least + on_messages <= budget:
                on_supports = by_supports
                bracket.take(Supports(form.field, form.check_columns(), bracket.lower), bracket.lower + 1)
            elif by_counting <= budget:
                bracket.count_words()
                return bracket.lower, bracket.lower
            else:
                break
    return bracket.lower, bracket.upper
