"""
The target's entries from more lines than they need, by a vote with weights.

Without the target, a line is a code of some distance D. If it decodes with e errors and f erasures, its vote has the
weight D - 2e - f, and if it fails the weight 0. So a line that really has e errors adds at least D - 2e to the lead of
the truth over any other value, whether it decodes rightly, wrongly or not at all. This is Forney's generalised minimum
distance, as Kopparty applies it to multiplicity codes.

The value at the target is the heaviest vote. The derivatives of order j are a form of degree j in the line's direction
(see `restriction`), and the heaviest form is found from *trials*: put the lines in some order, solve the first
independent ones, and weigh those that agree. A line that is outvoted in one order has no say in the higher ones.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ..._arithmetic.field import Arithmetic
from ..._arithmetic.row_elimination import eliminate_each
from ..._base import Array, nonzero
from .pencil import Pencil

# A search makes SPARE_TRIALS * 2^n trials for n unknowns, with n at most MOST_HALVINGS. If a trial succeeds with the
# probability 2^-n, all fail with one below e^-SPARE_TRIALS.
SPARE_TRIALS = 128
MOST_HALVINGS = 6

_TRIALS_AT_ONCE = 32


class Candidates(NamedTuple):
    """One form for each system of equations."""

    coefficients: Array  # Of shape (systems, unknowns).
    agrees: Array  # Of shape (systems, lines).
    support: Array  # The weight of the lines that agree, or 0 if they do not determine the form.


def count_unknowns(m: int, order: int) -> int:
    """The number of derivatives of one order, which are the coefficients of its form."""
    return math.comb(m - 1 + order, order)


def most_zeros(q: int, m: int, order: int) -> int:
    """On how many lines through a point two forms of this degree can agree. It is Serre's bound."""
    return order * q ** (m - 2) + (q ** (m - 2) - 1) // (q - 1) if order else 0


def heaviest(field: Arithmetic, values: Array, weights: Array) -> tuple[Array, Array]:
    """For rows of votes: the value with the most weight, and whether it has more than any other."""
    each = np.arange(len(values))[:, None]
    order = np.argsort(field.integers(values), axis=1, kind="stable")
    values, weights = values[each, order], weights[each, order]

    # The last vote of each run of equal values gets the weight of the run.
    is_last = np.ones(values.shape, dtype=bool)
    is_last[:, :-1] = values[:, 1:] != values[:, :-1]
    so_far = np.maximum.accumulate(np.where(is_last, weights.cumsum(axis=1), 0), axis=1)
    totals = np.diff(so_far, axis=1, prepend=0)

    most = totals.max(axis=1)
    is_alone = np.count_nonzero(totals == most[:, None], axis=1) == 1
    return values[each[:, 0], totals.argmax(axis=1)], is_alone & (most > 0)


def elect(field: Arithmetic, pencil: Pencil, systems: Array, weights: Array) -> tuple[Array, Array]:
    """
    The entries of each target, and whether the vote determined them.

    Arguments:
        systems: Of shape (targets, lines, s, sigma + 1). See `RandomLines`.
        weights: Of shape (targets, lines).
    """
    grid = pencil.grid
    entries = field.zeros(len(systems), grid.sigma)
    entries[:, 0], is_found = heaviest(field, systems[:, :, 0, -1], weights)
    agrees = systems[:, :, 0, -1] == entries[:, :1]

    start = 1
    for order in range(1, grid.s):
        stop = start + count_unknowns(grid.m, order)
        weights = weights * (agrees & is_found[:, None])
        equations = systems[:, :, order, [*range(start, stop), -1]]
        shared_weight = pencil.distance * min(most_zeros(field.q, grid.m, order), weights.shape[1])
        entries[:, start:stop], agrees, support = _heaviest_forms(field, equations, weights, shared_weight)
        is_found &= support > 0
        start = stop
    return entries, is_found


def _heaviest_forms(field: Arithmetic, equations: Array, weights: Array, shared_weight: int) -> Candidates:
    """
    Nearly always the heaviest lines give a form that no other can match, since two forms share at most `shared_weight`.

    For the other targets it searches.
    """
    found = _try(field, equations, weights, np.argsort(-weights, axis=1, kind="stable"))
    dissent = weights.sum(axis=1) - found.support
    is_open = (found.support > 0) & (dissent > 0) & (found.support - dissent <= shared_weight)
    for target in np.flatnonzero(is_open):
        best = _search(field, equations[target], weights[target], shared_weight)
        found.coefficients[target], found.agrees[target], found.support[target] = best
    return found


def _search(field: Arithmetic, equations: Array, weights: Array, shared_weight: int) -> tuple[Array, Array, int]:
    """
    The heaviest form of many trials for one target. Its support is 0 if another has as much.

    In each trial the lines come in a random order, in which each is the next in proportion to its weight. The lines
    were drawn in a random order themselves, so the trials need no seed of their own.
    """
    random = np.random.default_rng(0)
    lines, width = equations.shape
    all_equations = np.broadcast_to(equations, (_TRIALS_AT_ONCE, lines, width))
    all_weights = np.broadcast_to(weights, (_TRIALS_AT_ONCE, lines))
    coefficients, agrees, most, is_tied = equations[0, :-1], weights > 0, 0, False
    for _ in range(0, SPARE_TRIALS << min(width - 1, MOST_HALVINGS), _TRIALS_AT_ONCE):
        orders = np.argsort(-weights / random.exponential(size=all_weights.shape), axis=1)
        found = _try(field, all_equations, all_weights, orders)
        best = found.support.argmax()
        if found.support[best] > most:
            coefficients, agrees, most = found.coefficients[best], found.agrees[best], found.support[best]
            is_tied = False
        is_tied |= bool((found.coefficients[found.support == most] != coefficients).any())
        if 2 * most - weights.sum() > shared_weight:
            break
    return coefficients, agrees, 0 if is_tied else most


def _try(field: Arithmetic, equations: Array, weights: Array, orders: Array) -> Candidates:
    """One trial on each system, of shape (lines, unknowns + 1). A dependent row is left with its disagreement."""
    count, lines, width = equations.shape
    each = np.arange(count)[:, None]
    ordered = equations[each, orders]
    ordered[weights[each, orders] == 0] = field.zero
    reduced, pivots, _ = eliminate_each(field, ordered, width - 1)

    agrees = np.empty((count, lines), dtype=bool)
    agrees[each, orders] = (pivots >= 0) | ~nonzero(reduced[:, :, -1])
    is_determined = np.count_nonzero(pivots >= 0, axis=1) == width - 1
    return Candidates(by_pivot(reduced, pivots)[:, : width - 1], agrees, (weights * agrees).sum(axis=1) * is_determined)


def by_pivot(reduced: Array, pivots: Array) -> Array:
    """For each column of reduced systems, the last entry of the row that has its pivot, or else zero."""
    count, _, width = reduced.shape
    values = np.zeros((count, width + 1), dtype=reduced.dtype)  # The rows without a pivot go to a spare column.
    values[np.arange(count)[:, None], pivots] = reduced[:, :, -1]
    return values[:, :width]
