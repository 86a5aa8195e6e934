"""
The search for light words through their supports, whose cost does not grow with the field.

The support of a lightest word that counts is a dependent set of columns of the parity-check matrix, no part of which is
dependent. The search chooses a column, reduces the later ones modulo it, and goes on among those with one column fewer
to choose.

Here a matrix has a *row* for each of the columns of the parity checks, and those rows are called vectors. A vector's
first `height` entries are its checks, and any others are its tests.
"""

from __future__ import annotations

import math
from collections.abc import Hashable
from typing import NamedTuple

import numpy as np

from .._arithmetic.field import Arithmetic
from .._arithmetic.linalg import Solver
from .._arithmetic.machine.jit import Kernel
from .._arithmetic.machine.pointers import Elements, Int64s
from .._arithmetic.scalar import KernelField, inv, mul, sub
from .._base import Array, any_along, fingerprint, nonzero
from .._threads import TASK, rows_per_block
from . import effort
from .tasks import Outcome, Step, halves


class _Task(NamedTuple):
    """The sets that begin with some chosen columns, and go on with one of the `firsts` of the later ones, or any."""

    chosen: tuple[int, ...]
    later: Array  # Their vectors, modulo those of the chosen.
    firsts: range | None = None


class Supports(Step):
    """The words of one weight, where no lighter one counts. What `run` finds is the mask of a support."""

    def __init__(self, field: Arithmetic, columns: Array, weight: int, tests: Array | None = None) -> None:
        self.field = field
        self._columns = columns
        self._n, self._height = columns.shape
        self._weight = weight
        self.whole = _Task((), columns if tests is None else np.hstack([columns, tests]))

    def share(self, task: _Task) -> float:
        firsts = range(0) if task.chosen else task.firsts or range(self._n)
        return (1 - firsts.start / self._n) ** self._weight - (1 - firsts.stop / self._n) ** self._weight

    def word(self, found: Array) -> Array:
        word = self.field.zeros(self._n)
        word[found] = Solver(self.field, self._columns[found]).null_space[0]
        return word

    def run(self, task: _Task, bound: int) -> Outcome:
        chosen, later, firsts = task
        if firsts is not None:
            if len(firsts) > 1:
                return None, [_Task(chosen, later, half) for half in halves(firsts)]
            first = later[firsts.start]
            if not any_along(first[: self._height]):
                return None, []
            chosen = (*chosen, self._n - len(later) + firsts.start)
            later = modulo(self.field, later[firsts.start + 1 :], first)

        count = self._weight - len(chosen)
        if count == 1:
            rest = self._zero_vector(later)
        elif self._suits_kernel(later, count):
            rest = self._depth_first(later, count)
        elif count == 2:
            rest = self._proportional_pair(later)
        else:
            return None, [_Task(chosen, later, range(len(later) - count + 1))]
        if not rest:
            return None, []
        support = np.zeros(self._n, dtype=bool)
        support[[*chosen, *(self._n - len(later) + number for number in rest)]] = True
        return support, []

    def _zero_vector(self, vectors: Array) -> list[int]:
        checks, tests = np.hsplit(vectors, [self._height])
        return np.flatnonzero(~any_along(checks) & (any_along(tests) if tests.size else True))[:1].tolist()

    def _proportional_pair(self, vectors: Array) -> list[int]:
        field, height = self.field, self._height
        firsts: dict[Hashable, tuple[int, Hashable]] = {}
        step = rows_per_block(vectors.shape[1], field.item_bytes)
        for start in range(0, len(vectors), step):
            block = vectors[start : start + step]
            leads = block[np.arange(len(block)), np.argmax(nonzero(block), axis=1)]
            for number, monic in enumerate(field.multiply(block, field.reciprocal(leads)[:, None]), start):
                tests = fingerprint(monic[height:]) if len(monic) > height else number
                first, its_tests = firsts.setdefault(fingerprint(monic[:height]), (number, tests))
                if its_tests != tests:
                    return [first, number]
        return []

    def _suits_kernel(self, vectors: Array, count: int) -> bool:
        total, size = vectors.shape
        in_numpy = effort.supports_in_numpy(self.field.q, total, size, count)
        if effort.supports_in_kernel(self.field.q, total, size, count) > min(in_numpy, TASK):
            return False
        prefixes = effort.bounded(math.comb(total - 2, count - 2))
        return _search_depth_first.should_run(self.field, 3 * prefixes * vectors.size, prefixes * (3 + total / 80))

    def _depth_first(self, vectors: Array, count: int) -> list[int]:
        levels = self.field.zeros(count, *vectors.shape)
        levels[0] = vectors
        chosen = np.empty(count, dtype=np.int64)
        return chosen[: _search_depth_first(self.field, levels, levels.shape, self._height, chosen)].tolist()


def modulo(field: Arithmetic, vectors: Array, divisor: Array) -> Array:
    """The vectors, less the multiples of a non-zero one that clear the place of its first non-zero entry."""
    lead = int(np.argmax(nonzero(divisor)))
    monic = field.multiply(divisor, field.reciprocal(divisor[lead : lead + 1]))
    return field.subtract(vectors, field.multiply(vectors[:, lead, None], monic))


@Kernel
def _search_depth_first(
    F: KernelField, levels: Elements, shape: tuple[int, int, int], height: int, chosen: Int64s
) -> int:
    """Returns how many vectors it has chosen, or 0. Level i holds the vectors modulo the first i that are chosen."""
    count, total, size = shape
    depth = 0
    chosen[0] = -1
    while depth >= 0:
        chosen[depth] += 1
        if chosen[depth] > total - count + depth:
            depth -= 1
            continue

        level = levels + depth * total * size
        divisor = level + chosen[depth] * size
        lead = 0
        while lead < size and not divisor[lead]:
            lead += 1
        if lead >= height:  # The set is dependent.
            if lead < size or size == height:
                return depth + 1
        elif depth + 1 < count:
            reciprocal = inv(F, divisor[lead])
            for number in range(chosen[depth] + 1, total):
                vector = level + number * size
                reduced = vector + total * size
                factor = mul(F, vector[lead], reciprocal)
                for i in range(size):
                    reduced[i] = sub(F, vector[i], mul(F, factor, divisor[i]))
            chosen[depth + 1] = chosen[depth]
            depth += 1
    return 0
