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
from .._base import Array, any_along, lazy, pad, round_up
from .._costs import transforms as costs
from .._index.grid import Nodes
from .._index.monomial_set import MonomialSet
from .._threads import split
from .domains.cheapest import domain_of
from .domains.domain import Domain
from .domains.extrapolation import Extension, RowExtension
from .newton import is_binary_fft
from .partial_fractions import Erasures, Line, line_of
from .tensor import Transform


def transform_of(field: Arithmetic, monomials: MonomialSet, nodes: Nodes) -> Transform:
    return SingleTransform(field, monomials, nodes) if monomials.grid.m == 1 else Transform(field, monomials, nodes)


class SingleTransform(Transform):
    """A transform in one variable. Each job takes Newton's maps only where they cost less than its own way."""

    def __init__(
        self, field: Arithmetic, monomials: MonomialSet, nodes: Nodes, kind: type[Domain] | None = None
    ) -> None:
        super().__init__(field, monomials, nodes, kind)
        self._encoders: dict[int, Extension | None] = {}
        self._line_choices: dict[int, bool] = {}

    @lazy
    def line(self) -> Line:
        return line_of(self.field, self.nodes, self.grid.s)

    def extend(self, symbols: Array, source: Array, target: Array, out: Array | None = None) -> Array:
        encoder = self._encoder(len(symbols)) or super().extend
        return encoder(symbols, source, target, out)

    def cost(self, count: int) -> float:
        encoder = self._encoder(count)
        return super().cost(count) if encoder is None else encoder.cost(count)

    @lazy
    def _extensions(self) -> list[Extension]:
        is_known = (np.arange(self.grid.n) < self.monomials.k).reshape(self.grid.s, self.grid.side)
        ways = domain_of(self.field, self.nodes).extensions(is_known)
        if ways and ways[0].is_unbeaten:
            return ways
        return [*ways, _ParityAsErasures(self.line, is_known)]

    def _encoder(self, count: int) -> Extension | None:
        """The cheapest way to encode that many words, or None if Newton's maps are."""
        count = round_up(count)
        if count not in self._encoders:
            best = min(self._extensions, key=lambda way: way.cost(count))
            self._encoders[count] = best if best.is_unbeaten or best.cost(count) < super().cost(count) else None
        return self._encoders[count]

    def _uses_line(self, count: int) -> bool:
        """Whether evaluation and syndromes on the line cost less than Newton's maps, for that many words."""
        count = round_up(count)
        if count not in self._line_choices:
            domain, grid = self._domain(count), self.grid
            if is_binary_fft(domain):
                self._line_choices[count] = False
            else:
                line_cost = self.line.domain.cost(grid.n, grid.s, count)
                self._line_choices[count] = line_cost < domain.newton_cost(grid.s, count)
        return self._line_choices[count]

    def evaluate(self, coefficients: Array, source: Array, target: Array) -> Array:
        if not self._uses_line(len(coefficients)):
            return super().evaluate(coefficients, source, target)
        k, n = self.monomials.k, self.grid.n
        to_polynomials = _reordering(source, moves.first_slots(k), k)
        to_words = _reordering(self.grid.all_slots, target, n)

        def evaluate(block: Array) -> Array:
            return to_words(self.line.evaluate(to_polynomials(block)).reshape(len(block), n))

        return self._in_blocks(evaluate, coefficients, len(target))

    def coefficients(self, words: Array, source: Array) -> Array:
        if not self._uses_line(len(words)):
            return super().coefficients(words, source)
        k, grid = self.monomials.k, self.grid
        columns = np.flatnonzero(source < k)

        def interpolate(block: Array) -> Array:
            codewords = self.extend(moves.take(block, columns), source[columns], grid.all_slots)
            return self.line.interpolate(codewords.reshape(len(block), grid.s, grid.side), k)

        return self._in_blocks(interpolate, words, k)

    def detect(self, words: Array, source: Array) -> Array:
        if not len(words) or not self._uses_line(len(words)):
            return super().detect(words, source)
        line, grid = self.line, self.grid
        redundancy = grid.n - self.monomials.k
        if line.has_small_checks(redundancy, len(words)):
            return any_along(self.field.matmul(self.field.array(words), line.checks(redundancy)[source]))
        to_slots = _reordering(source, grid.all_slots, grid.n)
        is_damaged = np.empty(len(words), dtype=bool)

        def task(start: int, stop: int) -> None:
            cubes = to_slots(self.field.array(words[start:stop])).reshape(-1, grid.s, grid.side)
            is_damaged[start:stop] = any_along(line.syndromes(cubes, redundancy))

        self._split(task, len(words))
        return is_damaged

    def fill(self, words: Array, source: Array, known: Array) -> tuple[Array, Array]:
        """
        The codewords of whole words, and which of those fit.

        `known` says how many entries, from the first, are there at each node. They must be at least k in all.
        """
        known = known.astype(np.int64)
        way = _filler(self.line, self.monomials.k, known.tobytes(), round_up(len(words)))
        if isinstance(way, Erasures):
            return self._fill_by_syndromes(way, words, source)
        is_used = _first_known(known, self.monomials.k)
        used = np.flatnonzero(is_used[source]).astype(np.uint32)
        codewords = way(words, source[used], source, columns=used)
        checked = np.flatnonzero((~is_used & (known > 0))[source])  # They were found again, so they must agree.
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
        step = costs.rows_per_block(self.grid.n, self.field.item_bytes)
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


class _ParityAsErasures(RowExtension):
    """Encodes on any nodes and with any derivatives, by filling the slots past the first k."""

    def __init__(self, line: Line, is_known: Array) -> None:
        super().__init__(line.field, is_known)
        self._shape = is_known.shape
        self._erasures = Erasures(line, is_known.sum(axis=0), self.k)

    def _complete(self, known: Array) -> Array:
        words = pad(known, self.n)
        self._erasures.fill(words.reshape(len(words), *self._shape))
        return words[:, self.k :]

    def cost(self, count: int) -> float:
        return self._erasures.cost(count) + costs.passes(self.field.costs, count * self.n, 1)

    def setup_cost(self) -> float:
        return self._erasures.setup_cost()


def _first_known(known: Array, k: int) -> Array:
    """Without derivatives, the mask of the first k nodes that are known."""
    return (known > 0) & (np.cumsum(known) <= k)


@functools.lru_cache(maxsize=4)
def _filler(line: Line, k: int, pattern: bytes, count: int) -> Extension | Erasures:
    """The cheapest way to fill one pattern of erasures in that many words. Its tables may serve only once."""
    known = np.frombuffer(pattern, dtype=np.int64)
    extensions = line.domain.extensions(_first_known(known, k)[None]) if line.s == 1 else []
    if extensions and extensions[0].is_unbeaten:
        return extensions[0]
    ways: list[Extension | Erasures] = [*extensions, Erasures(line, known, k)]
    return min(ways, key=lambda way: way.setup_cost() + way.cost(count))
