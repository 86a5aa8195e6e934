"""
The exact Hamming distance, by closing the gap between the lightest word found and a lower bound.

Brouwer and Zimmermann's method tries the messages of weight w on several nearly disjoint information sets, after which
any other word is heavier than w on each of them. Over a large field it is cheaper to try supports: a word of weight w
is w dependent columns of the parity checks. Each round takes the cheaper step.
"""

from __future__ import annotations

import itertools
import math

import numpy as np

from ..._arithmetic.field import Arithmetic
from ..._arithmetic.linalg import eliminate
from ..._base import Array, any_along, count_true, digits
from ..._progress import Progress
from ..._threads import GRAIN
from ..core import Core
from .distribution import enumeration_bits, weight_distribution

_SUPPORT_COST = 1000  # In words tried.


def minimum_distance(core: Core, q: int) -> int:
    known = core.known_distance()
    if known:
        return known
    field, n, k = core.field, core.n, core.k
    some = np.unique(np.linspace(0, k - 1, min(k, 64, 64 * GRAIN // n + 1)).astype(np.int64))
    lower, best = core.d, min(_lightest(core.rows(core.encode, k, ranks=some)), n - k + 1)
    if best > lower and enumeration_bits(q, n, k) <= 22:
        return next(weight for weight, count in enumerate(weight_distribution(core, q)) if weight and count)
    matrices, weight = _systematic_forms(field, core.generator) if best > lower else [], 0
    while lower < best:
        bounds = (sum(max(w + 1 - k + rank, 0) for _, rank in matrices) for w in itertools.count(weight + 1))
        last = next(w for w, bound in enumerate(bounds, weight + 1) if bound > lower or w == k)
        if len(matrices) * math.comb(k, last) * (q - 1) ** (last - 1) < _SUPPORT_COST * math.comb(n, max(lower - 2, 0)):
            weight += 1
            for matrix, _ in matrices:
                best = min(best, _lightest_of_weight(field, matrix, weight, lower))
            lower = best if weight == k else max(lower, sum(max(weight + 1 - k + rank, 0) for _, rank in matrices))
        elif _has_dependent_columns(field, core.rows(core.extend_dual, n - k), lower):
            return lower
        else:
            lower += 1
    return best


def _lightest(words: Array) -> int:
    return int(count_true(words != 0).min())


def _systematic_forms(field: Arithmetic, matrix: Array) -> list[tuple[Array, int]]:
    """Generator matrices, each with the number of its unit columns that no earlier one has."""
    forms: list[tuple[Array, int]] = []
    fresh = matrix.shape[1]
    while fresh and len(forms) < 64:
        matrix, pivots = eliminate(field, matrix)
        new = pivots[pivots < fresh]
        if not len(new):
            break
        forms.append((matrix, len(new)))
        matrix, fresh = np.hstack([np.delete(matrix, new, axis=1), matrix[:, new]]), fresh - len(new)
    return forms


def _lightest_of_weight(field: Arithmetic, matrix: Array, weight: int, enough: int) -> int:
    """Of the combinations of that many rows, in which the first has the factor 1."""
    (k, n), best, patterns = matrix.shape, matrix.shape[1], (field.q - 1) ** (weight - 1)
    supports, step = itertools.combinations(range(k), weight), max(GRAIN // n, 1)
    with Progress("Searching", math.comb(k, weight) * patterns) as progress:
        while best > enough and (block := list(itertools.islice(supports, max(step // patterns, 1)))):
            rows = np.array(block)
            for start in range(0, patterns, step):
                factors = field.array(
                    1 + digits(np.arange(start, min(start + step, patterns)), field.q - 1, weight - 1)
                )
                words = matrix[rows[:, 0], None]
                for column, factor in zip(rows.T[1:], factors.T, strict=True):
                    words = field.add(words, field.multiply(matrix[column, None], factor[:, None]))
                best = min(best, _lightest(words))
                progress.advance(len(rows) * len(factors))
    return best


def _has_dependent_columns(field: Arithmetic, checks: Array, count: int) -> bool:
    """Whether some `count` columns are dependent, given that no fewer are."""
    if count == 1 or not len(checks):
        return not any_along(checks, axis=0).all()
    leads = np.argmax(checks != 0, axis=0)
    units = field.multiply(checks, field.reciprocal(checks[leads, np.arange(len(leads))]))
    if count == 2:
        return len(set(map(tuple, units.T.tolist()))) < len(leads)
    with Progress("Searching", len(leads) - count + 1) as progress:
        for j in range(len(leads) - count + 1):
            rest = field.subtract(units[:, j + 1 :], field.multiply(units[:, j, None], units[leads[j], j + 1 :]))
            if _has_dependent_columns(field, rest, count - 1):
                return True
            progress.advance()
    return False
