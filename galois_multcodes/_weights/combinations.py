"""The linear combinations of a fixed number of rows, numbered so that any of them can be built at will."""

from __future__ import annotations

import math

import numpy as np

from .._arithmetic.field import Arithmetic
from .._base import Array, lazy


def count_combinations(q: int, rows: int, weight: int, is_monic: bool = False) -> int:
    return math.comb(rows, weight) * (q - 1) ** (weight - is_monic)


class Combinations:
    """
    The sums of non-zero multiples of exactly `weight` rows of a matrix. In a *monic* one the last row has the factor 1.

    They are numbered by their last row, then by the combination of their other rows, and then by the last row's factor.
    So the combinations of the first few rows are the first few combinations.
    """

    def __init__(self, field: Arithmetic, rows: Array, weight: int, is_monic: bool = False) -> None:
        self._field = field
        self._rows = rows
        self._weight = weight
        self._is_monic = is_monic
        self._factor_count = 1 if is_monic else field.q - 1
        self.count = count_combinations(field.q, len(rows), weight, is_monic)

    @lazy
    def within(self) -> Array:
        """Entry i is the number of combinations of the first i rows."""
        sizes = range(len(self._rows) + 1)
        counts = [count_combinations(self._field.q, size, self._weight, self._is_monic) for size in sizes]
        return np.array(counts, dtype=np.int64)

    @lazy
    def _shorter(self) -> Combinations:
        return Combinations(self._field, self._rows[:-1], self._weight - 1)

    def spans(self, numbers: Array) -> Array:
        """How many of the first rows it takes to make each combination."""
        return np.searchsorted(self.within, numbers, side="right")

    def _last_terms(self, numbers: Array) -> tuple[Array, Array, Array]:
        """For each combination: its last row, that row's factor, and the number of the rest among the shorter ones."""
        last = self.spans(numbers) - 1
        rest = numbers - self.within[last]
        if self._factor_count == 1:
            return last, self._field.ones(len(last)), rest
        rest, factors = np.divmod(rest, self._factor_count)
        return last, self._field.array(factors + 1), rest

    def sums(self, numbers: Array) -> Array:
        """The combinations with these numbers, a row for each."""
        field = self._field
        if self._weight == 0:
            return field.zeros(len(numbers), self._rows.shape[1])
        last, factors, rest = self._last_terms(numbers)
        terms = self._rows.take(last, axis=0)
        if self._factor_count > 1:
            terms = field.multiply(terms, factors[:, None])
        if self._weight == 1:
            return terms

        lowest, highest = int(rest.min()), int(rest.max())
        if highest - lowest < len(rest) - 1:  # Some are needed several times, and are built once.
            shared = self._shorter.sums(np.arange(lowest, highest + 1, dtype=np.int64))
            return field.add(terms, shared.take(rest - lowest, axis=0))
        return field.add(terms, self._shorter.sums(rest))

    def write_factors(self, numbers: Array, out: Array) -> None:
        """Sets the factors of each combination in a row of `out`, at the numbers of its rows."""
        if self._weight > 0:
            last, factors, rest = self._last_terms(numbers)
            out[np.arange(len(numbers)), last] = factors
            self._shorter.write_factors(rest, out)
