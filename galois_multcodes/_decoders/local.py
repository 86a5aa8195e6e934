"""Recovers the entries at one point from a few others, on random lines or on a random flat through it."""

from __future__ import annotations

import collections
from collections.abc import Callable

import numpy as np

from .._arithmetic.field import Arithmetic
from .._arithmetic.linalg import eliminate
from .._base import Array, digits, from_digits, lazy
from .._errors import DecodingError
from .._index.grid import Grid
from .._options import check_size
from .._transforms.tensor import Transform
from .lines import Lines, count_lines, obstacle_to_lines
from .unique import UniqueDecoder

Reader = Callable[[Array], Array]  # From point numbers to their entries.


def _flat_dimension(grid: Grid) -> int:
    """The least dimension on which every Reed-Muller codeword sums to zero."""
    return grid.degree // (grid.side - 1) + 1


def _uses_flats(grid: Grid) -> bool:
    return grid.s == 1 and grid.m > 1 and grid.degree >= grid.side - 1


def obstacle_to_locality(grid: Grid) -> str | None:
    """The condition for local decoding that the code breaks, if any."""
    if not _uses_flats(grid):
        return obstacle_to_lines(grid)
    top = grid.m * (grid.side - 1)
    return f"degree < m*(q - 1) = {top}, not degree {grid.degree}" if grid.degree >= top else None


def locality(grid: Grid) -> int:
    obstacle = obstacle_to_locality(grid)
    if obstacle:
        raise ValueError(f"Local decoding needs {obstacle}.")
    return grid.side ** _flat_dimension(grid) - 1 if _uses_flats(grid) else count_lines(grid) * (grid.side - 1)


class LocalDecoder:
    def __init__(self, field: Arithmetic, grid: Grid, nodes: tuple[int, ...] | None) -> None:
        check_size("The points of one local read", 8 * locality(grid) * max(grid.m, grid.sigma))
        if grid.n >= 2**63:
            raise ValueError(f"Local decoding needs a code of fewer than 2^63 symbols, not {grid.n}.")
        self._field, self._grid, self._nodes = field, grid, nodes

    def correct(self, read: Reader, point: int, repeats: int, random: np.random.Generator) -> Array:
        """The entries that the most repeats find. A repeat that notices its own failure does not vote."""
        attempt = self._on_flat if _uses_flats(self._grid) else self._on_lines
        results = (attempt(read, point, random) for _ in range(repeats))
        tally = collections.Counter(tuple(entries.tolist()) for entries in results if entries is not None)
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
        return Lines(self._field, self._grid, self._nodes)

    def _on_lines(self, read: Reader, point: int, random: np.random.Generator) -> Array | None:
        field, grid, lines = self._field, self._grid, self._lines
        directions = np.hstack([lines.offsets, np.ones((len(lines.offsets), 1), dtype=np.int64)])
        if grid.m == 1:  # The line is the whole word, in its own order.
            target, points = point, np.arange(grid.side)[None]
        else:
            directions = field.matmul(directions, self._independent_rows(grid.m, random))
            steps = field.multiply(directions[:, None], np.arange(grid.side)[:, None])
            target, points = 0, from_digits(field.add(steps, digits(point, grid.side, grid.m)), grid.side)

        erased = np.zeros(points.shape, dtype=bool)
        erased[:, target] = True
        entries = np.zeros((*points.shape, grid.sigma), dtype=field.dtype)
        entries[~erased] = read(points[~erased])
        restrictions = lines.restrictions(directions)
        errors, found = lines.decoder.find_errors(lines.restrict(restrictions, entries.transpose(0, 2, 1)), erased)
        if not found.all() or 2 * (errors.any(axis=1) & ~erased).sum(axis=1).max() > lines.slack:
            return None
        result = lines.entries(restrictions, field.negative(errors[:, :, target]).reshape(1, -1))
        return None if result is None else result[0]

    @lazy
    def _flat_decoder(self) -> UniqueDecoder:
        flat = Grid(self._grid.side, _flat_dimension(self._grid), 1, self._grid.degree)
        return UniqueDecoder(Transform(self._field, flat, None), None)

    def _on_flat(self, read: Reader, point: int, random: np.random.Generator) -> Array | None:
        field, q, m = self._field, self._grid.side, self._grid.m
        flat = digits([point], q, m)
        for direction in self._independent_rows(_flat_dimension(self._grid), random):
            flat = field.add(field.multiply(np.arange(q)[:, None], direction)[:, None], flat).reshape(-1, m)
        word = np.zeros(len(flat), dtype=field.dtype)
        word[1:] = read(from_digits(flat[1:], q))[:, 0]
        if (self._grid.degree + 1) % (q - 1) == 0:  # The zero sum is then the flat's only check.
            return field.negative(field.running_sums(word)[-1:])
        codewords, counts = self._flat_decoder.decode(word[None, None], np.arange(len(word))[None] == 0)
        return codewords[0, :, 0] if counts[0] >= 0 else None
