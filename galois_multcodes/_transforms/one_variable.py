"""
The jobs of a code in one variable, which has shorter ways than Newton's basis.

Slot e is derivative `e // side` at node `e % side`, and also the exponent e. The first k are the information set.
"""

from __future__ import annotations

import functools
from collections.abc import Callable

import numpy as np

from .._arithmetic.field import Arithmetic
from .._arithmetic.lanes import moves
from .._base import Array, any_along, lazy, round_up
from .._caches import Recent
from .._index.grid import Nodes
from .._index.monomial_set import MonomialSet
from .._threads import rows_per_block, split
from . import choice
from .domains.extrapolation import Extrapolation
from .partial_fractions import Erasures, Hermite, hermite_of
from .tensor import Transform

_KEPT_PATTERNS = 4


def transform_of(field: Arithmetic, monomials: MonomialSet, nodes: Nodes) -> Transform:
    return SingleTransform(field, monomials, nodes) if monomials.grid.m == 1 else Transform(field, monomials, nodes)


class SingleTransform(Transform):
    """It extrapolates directly. Its other jobs take Newton's maps or partial fractions, whichever cost less."""

    def __init__(self, field: Arithmetic, monomials: MonomialSet, nodes: Nodes) -> None:
        super().__init__(field, monomials, nodes)
        self._chosen_encoders: dict[int, Extrapolation] = {}
        self._newton_choices: dict[int, bool] = {}
        self._fillers: Recent[tuple[bytes, int], Extrapolation | Erasures] = Recent(_KEPT_PATTERNS)

    @lazy
    def hermite(self) -> Hermite:
        return hermite_of(self.field, self.nodes, self.grid.s)

    def extend(self, symbols: Array, source: Array, target: Array, out: Array | None = None) -> Array:
        return self._encoder(len(symbols))(symbols, source, target, out)

    def cost(self, count: int) -> float:
        return self._encoder(count).cost(count)

    @lazy
    def _encoders(self) -> list[Extrapolation]:
        return choice.encoders(self.hermite, self.monomials.k)

    def _encoder(self, count: int) -> Extrapolation:
        count = round_up(count)
        if count not in self._chosen_encoders:
            self._chosen_encoders[count] = choice.encoder(self._encoders, count)
        return self._chosen_encoders[count]

    def _takes_newton(self, count: int) -> bool:
        count = round_up(count)
        if count not in self._newton_choices:
            self._newton_choices[count] = choice.prefers_newton(self.hermite, self._domain(count), count)
        return self._newton_choices[count]

    def evaluate(self, coefficients: Array, source: Array, target: Array) -> Array:
        if self._takes_newton(len(coefficients)):
            return super().evaluate(coefficients, source, target)
        k, n = self.monomials.k, self.grid.n
        to_polynomials = _reordering(source, moves.first_slots(k), k)
        to_words = _reordering(self.grid.all_slots, target, n)

        def evaluate(block: Array) -> Array:
            return to_words(self.hermite.evaluate(to_polynomials(block)).reshape(len(block), n))

        return self._in_blocks(evaluate, coefficients, len(target))

    def coefficients(self, words: Array, source: Array) -> Array:
        if self._takes_newton(len(words)):
            return super().coefficients(words, source)
        k, grid = self.monomials.k, self.grid
        columns = np.flatnonzero(source < k)

        def interpolate(block: Array) -> Array:
            codewords = self.extend(moves.take(block, columns), source[columns], grid.all_slots)
            return self.hermite.interpolate(codewords.reshape(len(block), grid.s, grid.side), k)

        return self._in_blocks(interpolate, words, k)

    def detect(self, words: Array, source: Array) -> Array:
        if not len(words) or self._takes_newton(len(words)):
            return super().detect(words, source)
        hermite, grid = self.hermite, self.grid
        redundancy = grid.n - self.monomials.k
        if hermite.has_small_checks(redundancy, len(words)):
            return any_along(self.field.matmul(self.field.array(words), hermite.checks(redundancy)[source]))
        to_slots = _reordering(source, grid.all_slots, grid.n)
        is_damaged = np.empty(len(words), dtype=bool)

        def task(start: int, stop: int) -> None:
            sheets = to_slots(self.field.array(words[start:stop])).reshape(-1, grid.s, grid.side)
            is_damaged[start:stop] = any_along(hermite.syndromes(sheets, redundancy))

        self._split(task, len(words))
        return is_damaged

    def fill(self, words: Array, source: Array, depths: Array) -> tuple[Array, Array]:
        """
        The codewords of whole words, and which of those fit.

        `depths` says how many entries, from the first, are there at each node. They must be at least k in all.
        """
        depths = depths.astype(np.int64)
        key = depths.tobytes(), round_up(len(words))
        way = self._fillers.get(key)
        if way is None:
            way = self._fillers[key] = choice.filler(self.hermite, self.monomials.k, depths, key[1])
        if isinstance(way, Erasures):
            return self._fill_by_syndromes(way, words, source)
        is_used = choice.first_known(depths, self.monomials.k)
        used = np.flatnonzero(is_used[source]).astype(np.uint32)
        codewords = way(words, source[used], source, columns=used)
        checked = np.flatnonzero((~is_used & (depths > 0))[source])  # They were found again, so they must agree.
        return codewords, ~any_along(moves.take(codewords, checked) != self.field.array(moves.take(words, checked)))

    def _fill_by_syndromes(self, erasures: Erasures, words: Array, source: Array) -> tuple[Array, Array]:
        grid = self.grid
        codewords = moves.empty_like(words, len(source), self.field.dtype)
        fits = np.empty(len(words), dtype=bool)
        to_words = _reordering(grid.all_slots, source, grid.n)

        def task(start: int, stop: int) -> None:
            slots = moves.reorder(self.field.array(words[start:stop]), source, grid.all_slots, grid.n)  # A copy.
            fits[start:stop] = erasures.fill(slots.reshape(-1, grid.s, grid.side))
            codewords[start:stop] = to_words(slots)

        self._split(task, len(words))
        return codewords, fits

    def _split(self, task: Callable[[int, int], None], count: int) -> None:
        step = rows_per_block(self.grid.n, self.field.item_bytes)
        split(task, count, step, parallel=self.field.releases_gil)

    def _in_blocks(self, function: Callable[[Array], Array], words: Array, length: int) -> Array:
        result = moves.empty_like(words, length, self.field.dtype)

        def task(start: int, stop: int) -> None:
            result[start:stop] = function(self.field.array(words[start:stop]))

        self._split(task, len(words))
        return result


def _reordering(source: Array, target: Array, n: int) -> Callable[[Array], Array]:
    """From words that hold some of n slots to words that hold others. If those are the same, it copies nothing."""
    if np.array_equal(source, target):
        return moves.contiguous
    return functools.partial(moves.reorder, source=source, target=target, n=n)
