"""Lists and nearest words, for any core."""

from __future__ import annotations

import bisect
import math

import numpy as np

from .._base import Array, count_true, digits, show
from .._options import check_size, option
from .._threads import split
from .core import Core
from .decoding import correct
from .weights.span import Span, correlations

MOST_LISTED_BITS = 24  # Of the number of codewords that are all tried.


def _is_listable(core: Core, q: int) -> bool:
    return core.k <= MOST_LISTED_BITS and q**core.k <= 2**MOST_LISTED_BITS


def max_radius(core: Core, q: int) -> int:
    return core.num_points if _is_listable(core, q) else min(max(core.t, core.reach(None, None)), core.num_points)


class Lister:
    """Finds the codewords within a radius above t."""

    def __init__(self, core: Core, radius: int) -> None:
        self._core, self._radius, field = core, radius, core.field
        self._span: Span | None = None
        size = core.list_size(None, None, radius) if radius <= core.reach(None, None) else math.inf
        self._tries_all = _is_listable(core, field.q)
        limit = option("size_limit")
        if self._tries_all and size <= limit:  # A byte of the size stands for about as much work as this counts.
            each = core.k if field.q == 2 else core.n * field.q.bit_length() // 256 + 1
            self._tries_all = field.q**core.k * each <= max(size, 2**20)
        if not self._tries_all and size > limit:
            fits = bisect.bisect(range(core.t + 1, radius), limit, key=lambda r: core.list_size(None, None, r))
            advice = f"The largest radius that fits is {core.t + fits}. Choose that"
            check_size(f"The work of a list at radius {radius}", int(size), advice)

    def near(self, word: Array, nearest: bool) -> tuple[Array, Array]:
        """Codewords and their distances, nearest first."""
        core, word = self._core, self._core.field.array(word)
        if not nearest:
            self._check_expected_size()
        found = self._try_all(word, nearest) if self._tries_all else core.near(word, None, None, self._radius, nearest)
        distances = count_true(core.touched(found != word))
        found, distances = found[distances <= self._radius], distances[distances <= self._radius]
        order = np.argsort(distances.astype(np.min_scalar_type(self._radius)), kind="stable")
        return found[order], distances[order]

    def _check_expected_size(self) -> None:
        """A list that is far too long on average is refused before the search."""
        core, points, radius = self._core, self._core.num_points, self._radius
        symbol = math.log(core.field.q)
        if self._tries_all or core.table is not None:
            return
        wrong = min(radius, points - points // core.field.q)
        supports = math.lgamma(points + 1) - math.lgamma(wrong + 1) - math.lgamma(points - wrong + 1)
        bits = int((supports + wrong * math.log(core.field.q - 1) - (core.n - core.k) * symbol) / math.log(2))
        if bits > 22:
            check_size(f"A list of some {show(1 << bits - 2)} words", core.n << bits - 2, "Choose a smaller radius")

    def _try_all(self, word: Array, nearest: bool) -> Array:
        core, field, radius = self._core, self._core.field, self._radius
        numbers: list[Array] = [np.zeros(0, dtype=np.int64)]
        best, total = [(radius + 1, 0)], [0]

        def keep(start: int, distances: Array) -> None:
            if nearest:
                best[0] = min(best[0], (int(distances.min()), start + int(distances.argmin())))
                return
            numbers.append(start + np.flatnonzero(distances <= radius))
            total[0] += len(numbers[-1])
            check_size("This list", total[0] * core.n * field.item_bytes, "Choose a smaller radius")

        if field.q == 2 and core.table is None and core.n > 16 * core.k:
            keep(0, (core.n - correlations(core.generator, 1.0 - 2.0 * word[None])[0]) // 2)
        else:
            self._span = self._span or Span(field, core.by_point(core.generator))
            self._span.distances(core.by_point(word[None])[0], keep)
        chosen = np.array([best[0][1]]) if nearest else np.sort(np.concatenate(numbers))
        return core.encode(field.array(digits(chosen, field.q, core.k)))


def near(core: Core, word: Array, radius: int) -> Array:
    if radius > core.t:
        return Lister(core, radius).near(word, False)[0]
    found, counts = decode(core, word[None], None, radius)
    return found[counts >= 0]


def decode(core: Core, words: Array, erased: Array | None, radius: int) -> tuple[Array, Array]:
    """As `correct`, for any radius within reach. Above t, nothing is erased."""
    lister = Lister(core, radius) if radius > core.t else None
    result, counts = correct(core, words, erased)
    if radius == core.t:
        return result, counts
    rows = np.flatnonzero(counts < 0)

    def task(index: int, _: int) -> None:
        assert lister
        found, distances = lister.near(words[rows[index]], True)
        if len(found):
            result[rows[index]], counts[rows[index]] = found[0], distances[0]

    split(task, len(rows) if lister else 0, 1, parallel=False, what="Decoding")
    result[counts > radius], counts[counts > radius] = words[counts > radius], -1
    return result, counts
