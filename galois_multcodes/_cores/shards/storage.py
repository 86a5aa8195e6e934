"""Many words of a polynomial code, stored as one shard for each hyperplane X_m = c."""

from __future__ import annotations

import secrets
from collections.abc import Callable

import numpy as np

from ..._arithmetic.lanes import moves
from ..._base import Array, lazy
from ..._decoders.local import hyperplanes
from ..._decoders.restriction import Lines, Numbering, count_lines, obstacle_to_lines
from ..._index.monomial_set import MonomialSet
from ..._threads import GRAIN, split
from ..polynomial import Polynomial


def obstacle_to_retrieval(grid: MonomialSet, q: int, collusion: int) -> str | None:
    """The condition that the code breaks, if any."""
    if grid.m == 1:
        return "m >= 2, not m = 1"
    if grid.side < q:
        return f"the whole field for its points, because lines leave a product set of {grid.side} of its {q} elements"
    if collusion > 1 and grid.s <= q and (collusion + 1) * grid.degree >= grid.s * (q - 1):
        largest = (grid.s * (q - 1) - 1) // (collusion + 1)
        return f"(collusion + 1)*degree < s*(q - 1), which allows a degree of at most {largest}, not {grid.degree}"
    return obstacle_to_lines(grid)


class Storage:
    """Lists here have the servers in the order of their points, and the decoders in that of their field elements."""

    def __init__(self, core: Polynomial, collusion: int) -> None:
        self._core, self._grid, self._collusion = core, core.monomials, collusion
        self.shard_shape = (core.num_points // core.monomials.side, core.monomials.sigma)
        self.answer_shape = (count_lines(core.monomials), core.monomials.sigma)
        self._curve_degree = core.monomials.degree * (1 if collusion == 1 else collusion + 1)

    @lazy
    def _lines(self) -> Lines:
        return Lines(self._core.field, self._grid)

    @lazy
    def _numbering(self) -> Numbering:
        return Numbering(self._grid.side, self._core.nodes)

    @lazy
    def _elements(self) -> Array:
        return self._numbering.coordinates(np.arange(self._grid.side), 1)[:, 0]

    @property
    def repair_slack(self) -> int:
        return hyperplanes.slack(self._lines, self._grid.degree)

    @property
    def query_slack(self) -> int:
        return hyperplanes.slack(self._lines, self._curve_degree) - 1

    def encode(self, records: Array) -> Array:
        grid, transform = self._grid, self._core.transform
        stored = np.empty((grid.n, records.shape[1]), dtype=transform.field.dtype)
        transform.extend(records.T, grid.information_slots[: len(records)], grid.natural_slots, out=stored.T)
        return stored.reshape(grid.side, *self.shard_shape, -1)

    # Private reads

    def query(self, index: int) -> tuple[Array, int, int, Array, Array | None]:
        """The requests, and what the client keeps: the holder, the derivative, the tangents and the higher terms."""
        field, q, m = self._core.field, self._grid.side, self._grid.m
        point, derivative = self._core.layout.ranking.coordinate(index)
        holder, within = divmod(point, self.shard_shape[0])
        shape, bends = self._lines.offsets.shape, None
        if self._collusion == 1:
            slopes, decoy = self._random_copy(), self._random_copy()
        else:
            slopes, bends, decoy = (
                field.array(self._lines.offsets),
                _secret(q, *shape, self._collusion),
                _secret(q, *shape),
            )
        times, points = field.subtract(self._elements, self._elements[holder])[:, None, None], field.zeros(1)
        for term in [*([] if bends is None else np.moveaxis(bends, 2, 0)[::-1]), slopes]:
            points = field.multiply(field.add(points, term), times)
        points = field.add(points, self._numbering.coordinates(within, m - 1))
        points[holder] = decoy
        directions = np.hstack([slopes, np.ones((len(slopes), 1), dtype=slopes.dtype)])
        return self._numbering.numbers(points), holder, derivative, directions, bends

    def _random_copy(self) -> Array:
        """The points mu * w + v. Without mu, their spacing would show a server how far off the target is."""
        field = self._core.field
        mu, v = 1 + secrets.randbelow(field.q - 1), _secret(field.q, self._grid.m - 1)
        return field.add(field.multiply(self._lines.offsets, mu), v)

    def recover(self, answers: dict[int, Array], holder: int, directions: Array, bends: Array | None) -> Array | None:
        """The entries at the point, a row for each symbol of the record."""
        field, q = self._core.field, self._grid.side
        if q - 1 - len(answers) > self.query_slack:
            return None
        count, sigma, length = next(iter(answers.values())).shape
        entries, missing = field.zeros(count, sigma, q, length), np.ones(q, dtype=bool)
        for server, answer in answers.items():
            entries[:, :, self._elements[server]], missing[self._elements[server]] = answer, False
        curves = field.zeros(count, self._grid.m, 2 if bends is None else 2 + self._collusion)
        curves[:, :, 1], curves[:, :-1, 2:] = directions, 0 if bends is None else bends
        return hyperplanes.read_point(self._lines, self._curve_degree, curves, entries, missing, self._elements[holder])

    # Repair

    def repair(self, shards: dict[int, Array]) -> Array | None:
        result = self._room(shards, self._grid.side, *self.shard_shape)

        def keep(state: Array, columns: slice) -> None:
            _copy(result[..., columns], state if self._core.nodes is None else state[self._elements])

        return result if self._restore(shards, keep) else None

    def decode(self, shards: dict[int, Array]) -> Array | None:
        result = self._room(shards, self._grid.k)
        derivatives, points = np.divmod(self._grid.information_slots, np.uint32(self._grid.num_points))
        servers, points = np.divmod(points, np.uint32(self.shard_shape[0]))
        rows = (self._elements.astype(np.uint32)[servers] * np.uint32(self.shard_shape[0]) + points) * np.uint32(
            self._grid.sigma
        ) + derivatives
        del derivatives, points, servers

        def keep(state: Array, columns: slice) -> None:
            moves.gather(state.reshape(self._grid.n, -1), rows, result[:, columns].T)

        return result if self._restore(shards, keep) else None

    def _room(self, shards: dict[int, Array], *shape: int) -> Array:
        return np.empty((*shape, next(iter(shards.values())).shape[2]), dtype=self._core.field.dtype)

    def _restore(self, shards: dict[int, Array], keep: Callable[[Array, slice], None]) -> bool:
        """A few columns at a time, to bound the memory. Every column is checked as a whole word."""
        grid, transform, length = self._grid, self._core.transform, next(iter(shards.values())).shape[2]
        missing = np.ones(grid.side, dtype=bool)
        missing[self._elements[list(shards)]] = False
        rebuilder = hyperplanes.Rebuilder(self._lines, self._numbering, missing)
        slots = grid.natural_slots
        slots = slots if self._core.nodes is None else slots.reshape(grid.side, -1)[np.argsort(self._elements)].ravel()

        def task(start: int, stop: int) -> None:
            state = np.empty((grid.side, *self.shard_shape, stop - start), dtype=transform.field.dtype)
            state[missing] = 0
            for server, shard in shards.items():
                _copy(state[self._elements[server]], shard[..., start:stop])
            while True:
                rebuilder.fill(state)
                damaged = transform.detect(state.reshape(grid.n, -1).T, slots)
                if not damaged.any():
                    return keep(state, slice(start, stop))
                if not rebuilder.locate(state, int(damaged.argmax())):
                    raise _Beyond

        width = max(length * grid.k // grid.n // 40, GRAIN // 4 // grid.n, 1)
        try:
            split(
                task, length, min(1 << width.bit_length() - 1, 64 + GRAIN // grid.n), parallel=False, what="Repairing"
            )
        except _Beyond:
            return False
        return True


class _Beyond(Exception):
    """The damage is past the bound."""


def _copy(target: Array, source: Array) -> None:
    """Each run along the last axis goes as one item, where it can, because NumPy copies short runs slowly."""
    if source.dtype == target.dtype != object and source.strides[-1] == source.itemsize:
        source, target = (array.view(f"V{array.shape[-1] * array.itemsize}") for array in (source, target))
    target[...] = source


def _secret(q: int, *shape: int) -> Array:
    return np.array([secrets.randbelow(q) for _ in range(np.prod(shape))], dtype=np.int64).reshape(shape)
