"""Systematic encoding and the filling of erasures in one variable: from k slots of a polynomial to the others."""

from __future__ import annotations

import abc

import numpy as np

from ..._arithmetic.field import Arithmetic
from ..._arithmetic.lanes import moves
from ..._base import Array, lazy
from ..._threads import rows_per_block, split


class Extrapolation(abc.ABC):
    """One way to do that for one set of known slots. It is cheap to make, and builds its tables when first called."""

    @abc.abstractmethod
    def __call__(
        self, words: Array, source: Array, target: Array, out: Array | None = None, columns: Array | None = None
    ) -> Array:
        """
        The `target` slots of each word's polynomial.

        The words hold the `source` slots, in these `columns` or in all of theirs. The other known slots are zero.
        """

    @abc.abstractmethod
    def cost(self, count: int) -> float:
        """Nanoseconds for that many words, once the tables are built."""

    @abc.abstractmethod
    def setup_cost(self) -> float:
        """Nanoseconds to build the tables."""


class WordExtrapolation(Extrapolation):
    """It takes a block of words at a time as they come, without putting them in lanes. A subclass gives `_complete`."""

    _LEAST_BLOCK = 1

    def __init__(self, field: Arithmetic, is_known: Array) -> None:
        self.field = field
        self.is_known = is_known.ravel()
        self.n = is_known.size
        self.k = int(np.count_nonzero(is_known))

    @abc.abstractmethod
    def _complete(self, known: Array) -> Array:
        """From each word's symbols at the known slots, in order, to those at the others. It must not change them."""

    @lazy
    def _known_first(self) -> Array | None:
        """The number of each slot when the known ones are put first, or None if they are first already."""
        if self.is_known[: self.k].all():
            return None
        return np.where(self.is_known, np.cumsum(self.is_known), self.k + np.cumsum(~self.is_known)) - 1

    def __call__(
        self, words: Array, source: Array, target: Array, out: Array | None = None, columns: Array | None = None
    ) -> Array:
        field, k, n = self.field, self.k, self.n
        result = moves.empty_like(words, len(target), field.dtype) if out is None else out
        given, wanted = (
            (source, target) if self._known_first is None else (self._known_first[source], self._known_first[target])
        )
        is_given_in_order = _is_range(given, 0, k)
        wants_all = _is_range(wanted, 0, n)
        wants_only_others = _is_range(wanted, k, n)

        def task(start: int, stop: int) -> None:
            block = words[start:stop] if columns is None else moves.take(words[start:stop], columns)
            known = block = field.array(block)
            if not is_given_in_order:
                known = field.zeros(len(block), k)
                moves.put(known, given, block)
            others = self._complete(known) if k < n else known[:, :0]
            if wants_all:
                result[start:stop, :k] = known
                result[start:stop, k:] = others
            elif wants_only_others:
                result[start:stop] = others
            else:
                result[start:stop] = moves.take(np.concatenate([known, others], axis=1), wanted)

        step = max(rows_per_block(n, field.item_bytes), self._LEAST_BLOCK)
        split(task, len(words), step, parallel=field.releases_gil)
        return result


def _is_range(numbers: Array, start: int, stop: int) -> bool:
    return len(numbers) == stop - start and np.array_equal(numbers, np.arange(start, stop, dtype=numbers.dtype))
