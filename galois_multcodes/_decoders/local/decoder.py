"""Recovers the entries at one point from a few others, on random lines or on a random flat through it."""

from __future__ import annotations

import collections
from collections.abc import Callable

import numpy as np

from ..._arithmetic.field import Arithmetic
from ..._arithmetic.linalg import eliminate
from ..._base import Array, lazy, show
from ..._errors import DecodingError
from ..._index.grid import Grid, Nodes
from ..._index.monomial_set import MonomialSet, TotalDegree
from ..._options import check_size
from ..._progress import Progress
from ..._transforms.one_variable import transform_of
from ..restriction import Lines, Numbering, count_lines, obstacle_to_lines
from ..unique.decoder import UniqueDecoder
from ..unique.key_equation import correct, known_entries

Reader = Callable[[Array], tuple[Array, Array | bool]]  # From point numbers to their entries, and which are erased.


def _flat_dimension(grid: MonomialSet) -> int:
    """The least dimension on which every Reed-Muller codeword sums to zero."""
    return grid.degree // (grid.side - 1) + 1


def _uses_flats(grid: MonomialSet) -> bool:
    return grid.s == 1 and grid.m > 1 and grid.degree >= grid.side - 1


def obstacle_to_locality(grid: MonomialSet, q: int) -> str | None:
    """The condition for local decoding that the code breaks, if any."""
    if grid.m > 1 and grid.side < q:
        return f"the whole field, because lines leave a product set of {grid.side} of its {q} elements"
    if not _uses_flats(grid):
        return obstacle_to_lines(grid)
    top = grid.m * (grid.side - 1)
    return f"degree < m*(q - 1) = {top}, not degree {grid.degree}" if grid.degree >= top else None


def locality(grid: MonomialSet, q: int) -> int:
    obstacle = obstacle_to_locality(grid, q)
    if obstacle:
        raise ValueError(f"Local decoding needs {obstacle}.")
    return grid.side ** _flat_dimension(grid) - 1 if _uses_flats(grid) else count_lines(grid) * (grid.side - 1)


class LocalDecoder:
    def __init__(self, field: Arithmetic, grid: MonomialSet, nodes: Nodes) -> None:
        self._size = 8 * locality(grid, field.q) * max(grid.m, grid.sigma)
        check_size("The points of one local read", self._size)
        if grid.n >= 2**63:
            raise ValueError(f"Local decoding needs a code of fewer than 2^63 symbols, not {show(grid.n)}.")
        self._field, self._grid, self._nodes = field, grid, nodes
        self._numbering = Numbering(grid.side, nodes if grid.m > 1 else None)

    def correct(self, read: Reader, point: int, repeats: int, random: np.random.Generator) -> Array:
        """The entries that the most repeats find. A repeat that notices its own failure does not vote."""
        attempt = self._on_flat if _uses_flats(self._grid) else self._on_lines
        check_size(f"The reads of {repeats} repeats", repeats * max(self._size, 1024), "Choose fewer repeats")
        tally: collections.Counter[tuple[int, ...]] = collections.Counter()
        with Progress("Reading", repeats) as progress:
            for _ in range(repeats):
                entries = attempt(read, point, random)
                tally.update([] if entries is None else [tuple(entries.tolist())])
                progress.advance()
        votes = tally.most_common(2)
        if not votes:
            raise DecodingError(f"Every repeat met too many errors to recover point {point}.")
        if len(votes) == 2 and votes[0][1] == votes[1][1]:
            raise DecodingError(f"The repeats are tied over the entries at point {point}.")
        return np.array(votes[0][0], dtype=self._field.dtype)

    def _independent_rows(self, count: int, random: np.random.Generator) -> Array:
        while True:
            rows = random.integers(0, self._field.q, (count, self._grid.m))
            if eliminate(self._field, rows, self._grid.m)[1].min() >= 0:
                return rows

    @lazy
    def _lines(self) -> Lines:
        return Lines(self._field, self._grid, self._nodes if self._grid.m == 1 else None)

    def _on_lines(self, read: Reader, point: int, random: np.random.Generator) -> Array | None:
        field, grid, lines = self._field, self._grid, self._lines
        directions = lines.directions
        if grid.m == 1:  # The line is the whole word, in its own order.
            target, points = point, np.arange(grid.side)[None]
        else:
            directions = field.matmul(directions, self._independent_rows(grid.m, random))
            steps = field.multiply(directions[:, None], np.arange(grid.side)[:, None])
            target, points = (
                0,
                self._numbering.numbers(field.add(steps, self._numbering.coordinates(point, self._grid.m))),
            )

        erased = np.zeros(points.shape, dtype=bool)
        erased[:, target] = True
        entries = np.zeros((*points.shape, grid.sigma), dtype=field.dtype)
        wanted = ~erased
        entries[wanted], erased[wanted] = read(points[wanted])
        restrictions = lines.restrictions(directions)
        words = lines.restrict(restrictions, entries.transpose(0, 2, 1))
        corrected = words.copy()
        found = correct(lines.line, grid.degree + 1, corrected, known_entries(lines.line, erased))
        spent = 2 * ((corrected != words).any(axis=1) & ~erased).sum(axis=1) + erased.sum(axis=1)
        if not found.all() or spent.max() >= grid.side - grid.degree // grid.s:
            return None
        result = lines.entries(restrictions, corrected[:, :, target].reshape(1, -1))
        return None if result is None else result[0]

    @lazy
    def _flat_decoder(self) -> UniqueDecoder:
        flat = TotalDegree(Grid(self._grid.side, _flat_dimension(self._grid), 1), self._grid.degree)
        return UniqueDecoder(transform_of(self._field, flat, None))

    def _on_flat(self, read: Reader, point: int, random: np.random.Generator) -> Array | None:
        field, q, m = self._field, self._grid.side, self._grid.m
        flat = self._numbering.coordinates(point, self._grid.m)[None]
        for direction in self._independent_rows(_flat_dimension(self._grid), random):
            flat = field.add(field.multiply(np.arange(q)[:, None], direction)[:, None], flat).reshape(-1, m)
        word, erased = field.zeros(len(flat), 1), np.ones(len(flat), dtype=bool)
        word[1:], erased[1:] = read(self._numbering.numbers(flat[1:]))
        if (self._grid.degree + 1) % (q - 1) == 0:  # The zero sum is then the flat's only check.
            return None if erased[1:].any() else field.negative(field.sum(word, axis=0))
        codewords, counts = self._flat_decoder.decode(word.T[None], erased[None])
        return codewords[0, :, 0] if counts[0] >= 0 else None
