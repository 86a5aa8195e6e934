"""Whole jobs of decoding, for any core. Each chooses between the core's own method and trying every codeword."""

from __future__ import annotations

import bisect
import math

import numpy as np

from .._arithmetic import moves
from .._arithmetic.distances import Span, correlations
from .._base import Array, any_along, count_true, digits, distinct_rows, group_rows, show
from .._decoders.ensemble import normalised
from .._errors import DecodingError
from .._options import check_size, option
from .._progress import Progress
from .._threads import GRAIN, split
from .core import Core

MOST_LISTED_BITS, MOST_SOFT_BITS = 24, 20  # Of the number of codewords that are all tried.


def correct(core: Core, words: Array, erased: Array | None) -> tuple[Array, Array]:
    """As `Core.correct`, but words that are out of reach come back as they are, and clean ones cost only a check."""
    filled = None
    if erased is not None and len(erased) == 1 < len(words) and 0 < np.count_nonzero(core.touched(erased)) < core.d:
        filled = core.fill(words, erased[0])  # Words that share a mask usually have no errors, and then share the work.
    if filled:
        result, damaged = filled[0], ~filled[1]
    else:
        result, damaged = moves.copy(words, core.field.dtype), core.detect(words)
        damaged |= False if erased is None else any_along(erased)
    rows, counts = np.flatnonzero(damaged), np.zeros(len(words), dtype=np.int64)
    if len(rows):
        received = words if len(rows) == len(words) else words[rows]
        codewords, counts[rows] = core.correct(received, erased if erased is None or len(erased) == 1 else erased[rows])
        result[rows if len(rows) < len(words) else ...] = codewords
        result[counts < 0] = words[counts < 0]
    return result, counts


def fill(core: Core, words: Array, erased: Array) -> tuple[Array, Array]:
    """The codewords, and the rows that no codeword fits."""
    codewords, fits = moves.empty_like(words, core.n, core.field.dtype), np.ones(len(words), dtype=bool)
    groups = group_rows(erased) if len(words) else []
    if len(groups) > 8:  # The decoder takes many masks at once.
        is_within = count_true(core.touched(erased)) < core.d
        rows = np.flatnonzero(is_within)
        if len(rows):
            codewords[rows], fits[rows] = core.fill_by_decoding(words[rows], erased[rows])
        groups = [group for group in groups if not is_within[group[0]]]
    with Progress("Filling", len(groups)) as progress:
        for rows in groups:
            filled = core.fill(words if len(erased) == 1 else words[rows], erased[rows[0]])
            if filled is None:
                raise DecodingError(
                    "The unerased entries hold no information set, so they do not determine one codeword."
                )
            if len(erased) == 1:
                return filled[0], np.flatnonzero(~filled[1])
            codewords[rows], fits[rows] = filled
            progress.advance()
    return codewords, np.flatnonzero(~fits)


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


def likeliest(core: Core, ratios: Array, list_size: int, wanted: int, *, exact: bool) -> Array:
    """The best distinct binary codewords found, of shape (words, wanted, n). If `exact`, it tries them all."""
    result = np.empty((len(ratios), wanted, core.n), dtype=np.uint8)

    def try_all(start: int, stop: int) -> None:
        sums = -correlations(core.generator, normalised(ratios[start:stop])[0])
        best = sums.argmin(axis=1)[:, None]
        if wanted > 1:
            best = np.argsort(sums, axis=1, kind="stable")[:, np.minimum(np.arange(wanted), sums.shape[1] - 1)]
        result[start:stop] = core.encode(core.field.array(digits(best.ravel(), 2, core.k))).reshape(-1, wanted, core.n)

    def search(start: int, stop: int) -> None:
        found = core.soft(ratios[start:stop], list_size, wanted)
        if found.shape[1] > 1 or wanted > 1:
            costs = (found * normalised(ratios[start:stop])[0][:, None]).sum(axis=2)
            for row, words, order in zip(range(start, stop), found, np.argsort(costs, kind="stable"), strict=True):
                distinct = distinct_rows(words[order])
                result[row] = distinct[np.minimum(np.arange(wanted), len(distinct) - 1)]
        else:
            result[start:stop] = found

    if exact:
        split(try_all, len(ratios), GRAIN // 16 // max(2**core.k, core.n), what="Decoding")
    else:
        split(search, len(ratios), 4 * GRAIN // (core.n * wanted), parallel=False, what="Decoding")
    return result
