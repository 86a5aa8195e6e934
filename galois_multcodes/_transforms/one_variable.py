"""
The jobs of a code in one variable, which has shorter ways than Newton's basis.

Slot e is derivative `e // side` at node `e % side`, and also the exponent e.
"""

from __future__ import annotations

import functools
from collections.abc import Callable

import numpy as np

from .._arithmetic.field import Arithmetic
from .._arithmetic.lanes import moves
from .._arithmetic.lanes.program import Program
from .._base import Array, any_along, lazy, round_up
from .._index.grid import Nodes
from .._index.monomial_set import MonomialSet
from .._threads import GRAIN, map_blocks
from .._univariate.subspace import subspace_of
from .multipoint import SubspaceDomain, run_program
from .newton import SubspaceAxis, TreeAxis
from .partial_fractions import Erasures, Line, line_of
from .tensor import Transform


def transform_of(field: Arithmetic, grid: MonomialSet, nodes: Nodes) -> Transform:
    return (SingleTransform if grid.m == 1 else Transform)(field, grid, nodes)


class SingleTransform(Transform):
    @lazy
    def line(self) -> Line:
        return line_of(self.field, self.nodes, self.monomials.s)

    def _line_cost(self, count: int) -> float:
        return self.line.domain.cost(self.monomials.n, self.monomials.s, count)

    def cost(self, count: int) -> float:
        return min(super().cost(count), 3 * self._line_cost(count))

    def _uses_line(self, count: int) -> bool:
        return self._is_line_cheaper(round_up(count))

    @lazy
    def _is_line_cheaper(self) -> Callable[[int], bool]:
        return functools.cache(self._compare)

    def _compare(self, count: int) -> bool:
        axis = self._axis(count)
        return isinstance(axis, TreeAxis) or (
            not isinstance(axis, SubspaceAxis) and self._line_cost(count) < axis.cost(count)
        )

    def _subspace(self, count: int) -> SubspaceDomain | None:
        """The subspace around the nodes, if Leopard's way of filling erasures applies and is cheap."""
        domain = self.line.domain.subspace
        if domain is None or self.field.p > 2 or self.monomials.s > 1 or not self.field.logs:
            return None
        return domain if domain.cost(self.monomials.n, 1, count) <= 2 * self._line_cost(count) else None

    def _cubes(self, words: Array, source: Array) -> Array:
        grid = self.monomials
        return moves.reorder(self.field.array(words), source, grid.all_slots, grid.n).reshape(-1, grid.s, grid.side)

    def _words(self, cubes: Array, target: Array) -> Array:
        return moves.reorder(cubes.reshape(len(cubes), -1), self.monomials.all_slots, target, self.monomials.n)

    def _in_blocks(
        self, function: functools.partial[Array], words: Array, length: int, out: Array | None = None
    ) -> Array:
        out = moves.empty_like(words, length, self.field.dtype) if out is None else out

        def task(rows: range) -> None:
            out[rows.start : rows.stop] = function(words[rows.start : rows.stop])

        map_blocks(task, range(len(words)), GRAIN // 4 // self.monomials.n, parallel=self.field.dtype != object)
        return out

    @lazy
    def _prefix_size(self) -> int:
        """The size of the subspace whose truncated FFT is the encoder, or 0 if there is none."""
        axis, size = self._axes[0], round_up(max(self.monomials.side, 2), self.field.p)
        fits = (
            isinstance(axis, SubspaceAxis) and axis.is_prefix and (self.monomials.s == 1 or size == self.monomials.side)
        )
        return size if fits else 0

    @lazy
    def _filler(self) -> Program:
        assert self.line.domain.subspace is not None
        return self.line.domain.subspace.filler(np.arange(self.monomials.n) < self.monomials.k)

    @lazy
    def _parity(self) -> Erasures:
        grid = self.monomials
        return Erasures(self.line, -(-(grid.k - np.arange(grid.side)) // grid.side), grid.k)

    def extend(self, symbols: Array, source: Array, target: Array, out: Array | None = None) -> Array:
        field, grid, size, count = self.field, self.monomials, self._prefix_size, len(symbols)
        if size and (field.p == 2 or isinstance(self._axis(count), (SubspaceAxis, TreeAxis))):
            program = _truncated(field, size, grid.s, grid.k, grid.n)
            return run_program(program, grid.s * size, source, keeps_source=True, packs_bits=field.q == 2)(
                symbols, target, out
            )
        if not self._uses_line(count):
            return super().extend(symbols, source, target, out)
        if domain := self._subspace(count):
            rows = domain.nodes.astype(np.uint32)
            return run_program(self._filler, domain.size, rows[source], keeps_source=True)(symbols, rows[target], out)
        return self._in_blocks(functools.partial(self._extend, source=source, target=target), symbols, len(target), out)

    def _extend(self, symbols: Array, source: Array, target: Array) -> Array:
        cubes = self._cubes(symbols, source)
        self._parity.fill(cubes)
        return self._words(cubes, target)

    def evaluate(self, coefficients: Array, source: Array, target: Array) -> Array:
        if not self._uses_line(len(coefficients)):
            return super().evaluate(coefficients, source, target)
        return self._in_blocks(
            functools.partial(self._evaluate, source=source, target=target), coefficients, len(target)
        )

    def _evaluate(self, coefficients: Array, source: Array, target: Array) -> Array:
        polynomials = moves.reorder(
            self.field.array(coefficients), source, moves.first_slots(self.monomials.k), self.monomials.k
        )
        return self._words(self.line.evaluate(polynomials), target)

    def coefficients(self, words: Array, source: Array) -> Array:
        if not self._uses_line(len(words)):
            return super().coefficients(words, source)
        return self._in_blocks(functools.partial(self._coefficients, source=source), words, self.monomials.k)

    def _coefficients(self, words: Array, source: Array) -> Array:
        cubes = self._cubes(words, source)
        self._parity.fill(cubes)
        return self.line.interpolate(cubes, self.monomials.k)

    def detect(self, words: Array, source: Array) -> Array:
        redundancy = self.monomials.n - self.monomials.k
        if not len(words) or not self._uses_line(len(words)):
            return super().detect(words, source)
        if self.line.has_small_checks(redundancy, len(words)):
            return any_along(self.field.matmul(self.field.array(words), self.line.checks(redundancy)[source]))

        def task(block: Array) -> Array:
            return any_along(self.line.syndromes(self._cubes(block, source), redundancy))

        return np.concatenate(map_blocks(task, words, GRAIN // self.monomials.n, parallel=self.field.dtype != object))

    def fill(self, words: Array, source: Array, known: Array) -> tuple[Array, Array]:
        """For whole words, given how many entries are known at each node: their codewords, and which of those fit."""
        domain = self._subspace(len(words))
        if domain is None:
            erasures, fits = Erasures(self.line, known, self.monomials.k), np.empty(len(words), dtype=bool)
            result = moves.empty_like(words, len(source), self.field.dtype)

            def task(rows: range) -> None:
                cubes = self._cubes(words[rows.start : rows.stop], source)
                fits[rows], result[rows.start : rows.stop] = erasures.fill(cubes), self._words(cubes, source)

            map_blocks(task, range(len(words)), GRAIN // self.monomials.n, parallel=self.field.dtype != object)
            return result, fits
        used = (known > 0) & (np.cumsum(known) <= self.monomials.k)  # The others are found again, which checks them.
        rows, columns = domain.nodes.astype(np.uint32)[source], np.flatnonzero(used[source]).astype(np.uint32)
        result = run_program(domain.filler(used), domain.size, rows[columns], keeps_source=True, columns=columns)(
            words, rows
        )
        checked = np.flatnonzero((~used & (known > 0))[source])
        return result, ~any_along(moves.take(result, checked) != moves.take(words, checked))


@functools.lru_cache(maxsize=8)
def _truncated(field: Arithmetic, size: int, cubes: int, known: int, stop: int) -> Program:
    space = subspace_of(field, size)
    space.check_size(2 * cubes)
    return Program(field, space.extend(cubes, known, stop))
