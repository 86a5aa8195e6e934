"""
The transform along all the axes, and the jobs that it does for a code.

The coordinates form a downward-closed set, on which triangular maps along different axes commute. So the maps in m
variables are the one-axis maps applied to each axis in turn. The codewords are the words whose Newton coefficients
vanish outside the information set, and the coefficients inside it depend only on the symbols inside it. So systematic
encoding is three steps: interpolate to Newton coefficients, clear those outside the set, and evaluate. The other jobs
are the same with another first or last map.

The one-axis map runs on each *line* of the grid in that direction. With derivatives it takes the line's points in
several sheets at once, namely a *chain*: the sheets that have the same orders in the other variables (`Grid.chains`).

A batch has a word in each lane of the processor's vectors. A lone word makes its lanes of its own first axes, which
leaves none for the maps along those. So it is mapped along the last half of its axes, and then the halves are *swapped*
in memory. The next map takes the halves in the opposite order, and so swaps them back.
"""

from __future__ import annotations

import functools

import numpy as np

from .._arithmetic.field import Arithmetic
from .._arithmetic.lanes import moves
from .._arithmetic.lanes.lane_map import LaneMap, lane_map_cost
from .._arithmetic.lanes.tiles import NO_LIMITS, Limits
from .._base import Array, lazy, round_up
from .._costs import MOVED_BYTE
from .._index.grid import Grid, Nodes
from .._index.monomial_set import MonomialSet, TotalDegree
from . import choice
from .domains.domain import Domain, Map


class Transform:
    """
    The maps between messages, polynomials and words, for the code of any closed set of monomials.

    A batch has the shape (words, symbols). With it goes a uint32 array of slots (see `grid`), which says what
    coordinate or monomial each symbol is: `source` for the argument, and `target` for the result. That is all there
    is to a layout. A slot that `source` leaves out holds zero.

    Arguments:
        nodes: The elements along each axis.
    """

    def __init__(self, field: Arithmetic, monomials: MonomialSet, nodes: Nodes) -> None:
        monomials.grid.check_tables()
        self.field = field
        self.monomials = monomials
        self.grid = monomials.grid
        self.nodes = nodes
        self._chosen: dict[int, Domain] = {}
        self._line_counts: dict[tuple[int, bool], list[Array]] = {}

    def extend(self, symbols: Array, source: Array, target: Array, out: Array | None = None) -> Array:
        """The codewords that have these symbols at some slots of the information set, and zeros at its others."""
        return self._job(len(symbols), source, Map.INTERPOLATE, Map.EVALUATE)(symbols, target, out)

    def extend_in_place(self, state: Array) -> None:
        """
        `extend` on words that the caller has in lanes, of shape (slots, words), with zeros outside the information set.

        It needs no other memory, so it suits several words that are too long for a `LaneMap` to take side by side.
        """
        self._apply(self._domain(state.shape[1]), Map.INTERPOLATE, Map.EVALUATE, state)

    def extend_dual(self, symbols: Array, source: Array, target: Array) -> Array:
        """The same for the dual code, whose information set is the other slots."""
        return self._job(len(symbols), source, Map.EVALUATE_TRANSPOSED, Map.INTERPOLATE_TRANSPOSED)(symbols, target)

    def evaluate(self, coefficients: Array, source: Array, target: Array) -> Array:
        """The codewords of the polynomials with these coefficients of monomials."""
        return self._job(len(coefficients), source, Map.FROM_MONOMIALS, Map.EVALUATE)(coefficients, target)

    def coefficients(self, words: Array, source: Array) -> Array:
        """The polynomials whose codewords agree with the words on the information set, in the monomials' order."""
        job = self._job(len(words), source, Map.INTERPOLATE, Map.TO_MONOMIALS)
        return job(words, self.monomials.monomial_slots)

    def detect(self, words: Array, source: Array) -> Array:
        """Which of the words are not codewords."""
        return self._job(len(words), source, Map.INTERPOLATE, None).any(words, self.monomials.parity_slots)

    def cost(self, count: int) -> float:
        """Nanoseconds to encode that many words, once the tables are built."""
        grid, domain = self.grid, self._domain(count)
        lanes = -(-count // 8) if domain.packs_bits else count
        packing = count * grid.n * MOVED_BYTE / 2 if lanes < count else 0
        one_map = grid.m * choice.newton_cost(domain, grid.s, self._lines(count))
        return 2 * one_map + packing + lane_map_cost(self.field.item_bytes * grid.n, lanes, 2 * grid.m)

    def _lines(self, count: int) -> int:
        """About how many lines of s sheets lie along one axis of that many words."""
        return count * self.grid.n // (self.grid.s * self.grid.side)

    def _domain(self, count: int) -> Domain:
        """The one whose Newton maps are the cheapest for that many words."""
        count = round_up(count)
        if count not in self._chosen:
            self._chosen[count] = choice.newton_domain(self.field, self.nodes, self.grid.s, self._lines(count))
        return self._chosen[count]

    def _job(self, count: int, source: Array, first: Map, second: Map | None) -> LaneMap:
        """One map to Newton coefficients, and then another from those of them that the code keeps."""
        grid, domain = self.grid, self._domain(count)
        return LaneMap(
            self.field,
            grid.n,
            source,
            functools.partial(self._apply, domain, first, second),
            spare=grid.num_points if grid.m > 1 else 0,
            has_own_lanes=grid.m > 1,
            packs_bits=domain.packs_bits,
        )

    def _apply(self, domain: Domain, first: Map, second: Map | None, memory: Array) -> Array:
        state = _State(self.grid, memory)
        is_projected = first is Map.INTERPOLATE and second is not None
        self._map_axes(domain, first, state, keeps_only_set=is_projected)
        if second is None:
            if state.is_swapped and not self._is_symmetric:  # The caller reads the parity slots.
                state.swap()
            return state.rows
        if first is not Map.FROM_MONOMIALS:
            moves.clear(state.rows, self._slots_to_clear(state, is_dual=first.is_transposed))
        self._map_axes(domain, second, state, starts_in_set=is_projected)
        return state.rows

    def _map_axes(
        self, domain: Domain, map_: Map, state: _State, *, keeps_only_set: bool = False, starts_in_set: bool = False
    ) -> None:
        """
        Applies a map along every axis.

        A domain can skip the results outside the information set if the caller `keeps_only_set`. If the state
        `starts_in_set`, it can skip the zeros outside the set, until the first axis has filled them.
        """
        can_skip = self.grid.m > 1 and not domain.packs_bits  # A count would take more room than its line.
        for turn, axis in enumerate(state.order_of_axes()):
            lines = state.lines_along(axis)
            is_limited = can_skip and (keeps_only_set or (starts_in_set and turn == 0))
            for number, chains in enumerate(self.grid.chains[axis]):
                limits = NO_LIMITS
                if is_limited:
                    counts = self._counts(axis, state.is_swapped)[number]
                    _, outer, _, inner = lines.shape
                    limits = Limits(counts, lines_in_group=outer * inner // len(counts), are_outputs_too=keeps_only_set)
                domain.apply(map_, self.grid.s, lines, chains, limits)

    @property
    def _is_symmetric(self) -> bool:
        """Whether a permutation of a point's indices, with the derivative left as it is, keeps the information set."""
        return isinstance(self.monomials, TotalDegree)

    def _counts(self, axis: int, is_swapped: bool) -> list[Array]:
        """For each matrix of chains, the most entries that each line has in the set, in the state's order of lines."""
        if self._is_symmetric:
            axis, is_swapped = 0, False
        if (axis, is_swapped) not in self._line_counts:
            counts = [by_chain.max(axis=0).astype(np.int64) for by_chain in self.monomials.line_counts(axis)]
            if is_swapped:  # The axis is then in the first half.
                last_half = self.grid.side ** (self.grid.m - self.grid.m // 2)
                counts = [by_line.reshape(last_half, -1).T.ravel() for by_line in counts]
            self._line_counts[axis, is_swapped] = counts
        return self._line_counts[axis, is_swapped]

    def _slots_to_clear(self, state: _State, is_dual: bool) -> Array:
        is_moved = state.is_swapped and not self._is_symmetric
        slots = self._swapped_slots if is_moved else self.monomials.message_first_slots
        return slots[: self.monomials.k] if is_dual else slots[self.monomials.k :]

    @lazy
    def _swapped_slots(self) -> Array:
        """Where a swapped word has its information set, and then its other slots."""
        grid = self.grid
        is_inside = self.monomials.indicator().reshape(grid.sigma, -1, grid.side ** (grid.m // 2)).swapaxes(1, 2)
        return np.argsort(~is_inside.ravel(), kind="stable").astype(np.uint32)


class _State:
    """
    Some words while they are mapped. `rows` has them in lanes: a row for each slot, and a column for each word.

    A lone word comes with one spare sheet. Each sheet is transposed into its neighbour's place, up and down in turn.
    """

    def __init__(self, grid: Grid, memory: Array) -> None:
        self._grid = grid
        self._is_lone = memory.shape[1] == 1 and grid.m > 1
        self._half = grid.m // 2
        self._spare = memory[-grid.n :]
        self.rows = memory[: grid.n]
        self.is_swapped = False

    def order_of_axes(self) -> list[int]:
        """An order that swaps a lone word's halves only once."""
        axes = list(range(self._grid.m))
        if self._is_lone and not self.is_swapped:
            return axes[self._half :] + axes[: self._half]
        return axes

    def lines_along(self, axis: int) -> Array:
        """A view of shape (sheets, outer, side, inner). A lone word is first swapped, if the axis has few lanes."""
        grid = self._grid
        if self._is_lone and self.is_swapped != (axis < self._half):
            self.swap()
        faster_axes = axis + grid.m - self._half if self.is_swapped else axis
        return self.rows.reshape(grid.sigma, -1, grid.side, grid.side**faster_axes * self.rows.shape[1])

    def swap(self) -> None:
        grid = self._grid
        width = grid.side ** (grid.m - self._half if self.is_swapped else self._half)
        sources = self.rows.reshape(grid.sigma, -1, width)
        targets = self._spare.reshape(grid.sigma, width, -1)
        for sheet in range(grid.sigma) if self.is_swapped else reversed(range(grid.sigma)):
            moves.transpose(sources[sheet], targets[sheet])
        self.rows, self._spare = self._spare, self.rows
        self.is_swapped = not self.is_swapped
