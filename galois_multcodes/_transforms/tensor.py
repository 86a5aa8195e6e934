"""
The transform along all the axes, and the jobs that it does for a code.

The coordinates form a downward-closed set, on which triangular maps along different axes commute. So the maps in m
variables are the one-axis maps applied to each axis in turn. The codewords are the words whose Newton coefficients
vanish outside the information set, and the coefficients inside it depend only on the symbols inside it.

Words are rows. An array of slots says which coordinate each column holds, which is all there is to a layout.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from .._arithmetic import moves
from .._arithmetic.field import Arithmetic
from .._arithmetic.simd import VECTOR, aligned_zeros
from .._base import Array
from .._index.grid import Grid
from .._threads import GRAIN, split
from .axis import Axis, Map
from .choice import build_axis, fastest_kind

# Words are taken in blocks that fit the second-level cache. Where that is under one vector of lanes, a block may fill
# a thread's share of the third-level cache, or more if the words lie side by side and narrow blocks would read slowly.
_STATE_BYTES = 1 << 19
_LARGE_STATE_BYTES = 1 << 22
_LARGEST_STATE_BYTES = 1 << 24


class _Job(NamedTuple):
    """Load the source slots, map, clear some slots, map again, and store the target slots."""

    source: Array
    before: tuple[Map, ...]
    cleared: Array | None
    after: tuple[Map, ...]
    target: Array


class Transform:
    def __init__(self, field: Arithmetic, grid: Grid, nodes: tuple[int, ...] | None, kind: type[Axis] | None = None):
        """Nodes of None stand for the whole field. The kind of one-axis transform is by default the fastest."""
        self.field, self.grid, self._nodes, self._kind = field, grid, nodes, kind
        self._packs = field.q == 2 and field.compiled and self._axis(1).packs_bits  # Eight words in each lane.

    def _axis(self, lanes: int) -> Axis:
        grid = self.grid
        kind = self._kind or fastest_kind(self.field, self._nodes, grid.s, lanes * grid.num_points // grid.side)
        return build_axis(kind, self.field, self._nodes, grid.s)

    def extend(self, symbols: Array, source: Array, target: Array, out: Array | None = None) -> Array:
        """The codewords that agree with the symbols on the information set, where missing symbols are zero."""
        job = _Job(source, (Map.INTERPOLATE,), self.grid.parity_slots, (Map.EVALUATE,), target)
        return self._run(job, symbols, out)

    def evaluate(self, coefficients: Array, source: Array, target: Array) -> Array:
        """The codewords of the polynomials with these coefficients of monomials."""
        return self._run(_Job(source, (Map.FROM_MONOMIALS,), None, (Map.EVALUATE,), target), coefficients)

    def coefficients(self, words: Array, source: Array) -> Array:
        """The polynomials whose codewords agree with the words on the information set."""
        job = _Job(source, (Map.INTERPOLATE,), self.grid.parity_slots, (Map.TO_MONOMIALS,), self.grid.monomial_slots)
        return self._run(job, words)

    def detect(self, words: Array, source: Array) -> Array:
        """Which of the words are not codewords."""
        job = _Job(source, (Map.INTERPOLATE,), None, (), self.grid.parity_slots)
        detected = np.zeros(len(words), dtype=bool)

        def finish(state: Array, start: int, stop: int) -> None:
            syndromes = np.empty((state.shape[1], len(job.target)), dtype=state.dtype)
            moves.gather(state, job.target, syndromes)
            flags = np.bitwise_or.reduce(syndromes, axis=1)
            detected[start:stop] = (np.unpackbits(flags, bitorder="little") if self._packs else flags)[: stop - start]

        if len(job.target):
            self._for_blocks(job, words, finish)
        return detected

    def generator_rows(self, source: Array, target: Array, *, systematic: bool) -> Array:
        """The codewords of the unit vectors at some information slots, or of the monomials there."""
        first, cleared = (Map.INTERPOLATE, self.grid.parity_slots) if systematic else (Map.FROM_MONOMIALS, None)
        return self._run(_Job(source, (first,), cleared, (Map.EVALUATE,), target), None)

    def check_rows(self, source: Array, target: Array) -> Array:
        """For each of some parity slots, the parity check that is 1 there and 0 at the other parity slots."""
        maps = (Map.EVALUATE_TRANSPOSED,), (Map.INTERPOLATE_TRANSPOSED,)
        return self._run(_Job(source, maps[0], self.grid.information_slots, maps[1], target), None)

    def _run(self, job: _Job, words: Array | None, out: Array | None = None) -> Array:
        """Does a job on the words, or on the rows of an identity matrix."""
        count = len(job.source) if words is None else len(words)
        result = np.empty((count, len(job.target)), dtype=self.field.dtype) if out is None else out

        def finish(state: Array, start: int, stop: int) -> None:
            if self._packs:
                packed = np.empty((state.shape[1], len(job.target)), dtype=np.uint8)
                moves.gather(state, job.target, packed)
                moves.unpack_bits(packed, result[start:stop])
            else:
                moves.gather(state, job.target, result[start:stop])

        if result.size:
            self._for_blocks(job, words, finish)
        return result

    def _for_blocks(self, job: _Job, words: Array | None, finish: Callable[[Array, int, int], None]) -> None:
        count, dtype, per_lane = len(job.source if words is None else words), self.field.dtype, 8 if self._packs else 1
        lanes = self._lanes(
            -(-count // per_lane), side_by_side=words is not None and words.strides[0] == words.itemsize
        )

        def task(start: int, stop: int) -> None:
            block = (
                np.eye(stop - start, count, start, dtype)
                if words is None
                else words[start:stop].astype(dtype, copy=False)
            )
            block = moves.pack_bits(block) if self._packs else block
            # A last block that is nearly full is padded, because full vectors are faster than ragged ones.
            width = lanes if 2 * len(block) > lanes else len(block)
            finish(self._map(job, block, width)[:, : len(block)], start, stop)

        # A very long word shares each of its steps among the threads instead, so that only one state is in memory.
        parallel = self.field.compiled and count * self.grid.n > GRAIN and self.grid.n <= _LARGEST_STATE_BYTES
        split(task, count, lanes * per_lane, parallel=parallel)

    def _lanes(self, wanted: int, *, side_by_side: bool) -> int:
        """How many lanes to transform at once. With one, the points along other axes fill the vectors."""
        size = self.grid.n * self.field.dtype.itemsize
        most = max((_LARGEST_STATE_BYTES if side_by_side else _LARGE_STATE_BYTES) // size, 1)
        if self.grid.m > 1 and (most < 16 or (wanted < 16 and size >= 4096)):
            return 1
        if wanted < VECTOR // 2 or most < VECTOR:
            return min(wanted, 1 << most.bit_length() - 1)
        return VECTOR * min(max(_STATE_BYTES // size // VECTOR, 1), -(-wanted // VECTOR))

    def _map(self, job: _Job, words: Array, lanes: int) -> Array:
        """Returns the final state, of shape (n, lanes)."""
        grid, m, one_axis = self.grid, self.grid.m, self._axis(lanes)
        # A lone word has no lanes along its first axes. So it is mapped along the last half of them, and then
        # transposed to bring the others last. That permutes the information set, which is symmetric, within itself.
        halves = [range(m // 2, m), range(m // 2)] if lanes == 1 and m > 1 else [range(m)]
        # Each cube is transposed into its neighbour's place, up and down in turn, so one spare cube is enough.
        cubes = aligned_zeros((grid.n + grid.num_points * (len(halves) - 1)) * lanes, self.field.dtype)
        state, spare = cubes[: grid.n * lanes].reshape(-1, lanes), cubes[-grid.n * lanes :].reshape(-1, lanes)
        moves.scatter(state, job.source, words)
        for stage, map_ in enumerate(job.before + job.after):
            if stage == len(job.before) and job.cleared is not None:
                moves.clear(state, job.cleared)
            for turn, axes in enumerate(halves):
                if turn:
                    shape = (grid.sigma, -1, grid.side ** len(axes))
                    sources, targets = state.reshape(shape), spare.reshape(grid.sigma, shape[2], -1)
                    for cube in range(grid.sigma) if stage % 2 else reversed(range(grid.sigma)):
                        moves.transpose(sources[cube], targets[cube])
                    state, spare = spare, state
                for place, axis in enumerate(axes, m - len(axes)):
                    for chains in grid.chains[axis]:
                        one_axis.apply(map_, state.reshape(grid.sigma, -1, grid.side, grid.side**place * lanes), chains)
            halves.reverse()
        return state
