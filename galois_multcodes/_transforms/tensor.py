"""
The transform along all the axes, and the jobs that it does for a code.

The coordinates form a downward-closed set, on which triangular maps along different axes commute. So the maps in m
variables are the one-axis maps applied to each axis in turn. The codewords are the words whose Newton coefficients
vanish outside the information set, and the coefficients inside it depend only on the symbols inside it.

Words are rows. An array of slots says which coordinate each column holds, which is all there is to a layout.
"""

from __future__ import annotations

import functools

import numpy as np

from .._arithmetic.field import Arithmetic
from .._arithmetic.lanes import moves
from .._arithmetic.lanes.lane_map import LaneMap
from .._arithmetic.lanes.matrix import Limits
from .._base import Array, lazy, round_up
from .._index.grid import Nodes
from .._index.monomial_set import MonomialSet
from .newton import Axis, DenseAxis, Map, SubspaceAxis, axes_of


class Transform:
    def __init__(self, field: Arithmetic, grid: MonomialSet, nodes: Nodes, kind: type[Axis] | None = None) -> None:
        """The kind of one-axis transform is by default the cheapest for each batch."""
        grid.check_tables()
        self.field, self.monomials, self.nodes = field, grid, nodes
        self.grid = grid.grid
        self._axes = [axis for axis in axes_of(field, nodes, grid.s) if kind in (None, type(axis))]
        self._chosen: dict[int, Axis] = {}

    def _axis(self, words: int) -> Axis:
        lines = round_up(words) * self.monomials.num_points // self.monomials.side
        if lines not in self._chosen:
            self._chosen[lines] = min(self._axes, key=lambda axis: axis.cost(lines))
        return self._chosen[lines]

    @lazy
    def _known(self) -> list[Array]:
        """By the length of its chain, how many entries of each line are in the information set."""
        grid, sums = self.monomials, np.zeros(1, dtype=np.int64)
        for _ in range(grid.m - 1):
            sums = (np.arange(grid.side)[:, None] + sums).ravel()
        return [grid.degree + 1 - grid.side * (grid.s - length) - sums for length in range(grid.s + 1)]

    def extend(self, symbols: Array, source: Array, target: Array, out: Array | None = None) -> Array:
        """The codewords that have these symbols at some slots of the information set, and zeros at its others."""
        return self._job(symbols, source, Map.INTERPOLATE, self.monomials.parity_slots, Map.EVALUATE)(
            symbols, target, out
        )

    def extend_dual(self, symbols: Array, source: Array, target: Array) -> Array:
        """The same for the dual code, whose information set is the other slots."""
        steps = (Map.EVALUATE_TRANSPOSED, self.monomials.information_slots, Map.INTERPOLATE_TRANSPOSED)
        return self._job(symbols, source, *steps)(symbols, target)

    def evaluate(self, coefficients: Array, source: Array, target: Array) -> Array:
        """The codewords of the polynomials with these coefficients of monomials."""
        return self._job(coefficients, source, Map.FROM_MONOMIALS, Map.EVALUATE)(coefficients, target)

    def coefficients(self, words: Array, source: Array) -> Array:
        """The polynomials whose codewords agree with the words on the information set."""
        job = self._job(words, source, Map.INTERPOLATE, self.monomials.parity_slots, Map.TO_MONOMIALS)
        return job(words, self.monomials.monomial_slots)

    def detect(self, words: Array, source: Array) -> Array:
        """Which of the words are not codewords."""
        return self._job(words, source, Map.INTERPOLATE).any(words, self.monomials.parity_slots)

    def _job(self, words: Array, source: Array, *steps: Map | Array) -> LaneMap:
        """Each step is a map, or slots to clear."""
        grid, axis = self.monomials, self._axis(len(words))
        apply, spare = functools.partial(self._map, axis, steps), grid.num_points * (grid.m > 1)
        packs_bits = self.field.q == 2 and isinstance(axis, SubspaceAxis)
        return LaneMap(self.field, grid.n, source, apply, spare, has_own_lanes=grid.m > 1, packs_bits=packs_bits)

    def _map(self, one_axis: Axis, steps: tuple[Map | Array, ...], cubes: Array) -> Array:
        grid, m, lanes = self.monomials, self.monomials.m, cubes.shape[1]
        # A lone word has no lanes along its first axes. So it is mapped along the last half of them, and then
        # transposed to bring the others last. That permutes the information set, which is symmetric, within itself.
        halves = [range(m // 2, m), range(m // 2)] if lanes == 1 and m > 1 else [range(m)]
        # Each cube is transposed into its neighbour's place, up and down in turn, so one spare cube is enough.
        state, spare, is_turned = cubes[: grid.n], cubes[-grid.n :], False
        is_sparse = False  # Whether all outside the information set is zero.
        for step in steps:
            if not isinstance(step, Map):
                moves.clear(state, step)
                is_sparse = steps[0] is Map.INTERPOLATE
                continue
            for turn, axes in enumerate(halves):
                if turn:
                    shape = (grid.sigma, -1, grid.side ** len(axes))
                    sources, targets = state.reshape(shape), spare.reshape(grid.sigma, shape[2], -1)
                    for cube in range(grid.sigma) if is_turned else reversed(range(grid.sigma)):
                        moves.transpose(sources[cube], targets[cube])
                    state, spare, is_turned = spare, state, not is_turned
                for place, axis in enumerate(axes, m - len(axes)):
                    for chains in grid.chains[axis]:
                        is_cleared = step is Map.INTERPOLATE and len(steps) > 1
                        is_limited = (is_sparse or is_cleared) and m > 1 and isinstance(one_axis, DenseAxis)
                        limits = Limits(self._known[chains.shape[1]], is_cleared) if is_limited else None
                        one_axis.apply(
                            step, state.reshape(grid.sigma, -1, grid.side, grid.side**place * lanes), chains, limits
                        )
                    is_sparse = False
            halves.reverse()
        return state
