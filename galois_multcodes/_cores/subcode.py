"""Codes that are given by a generator matrix: subcodes, and galois's own."""

from __future__ import annotations

from collections.abc import Hashable

import numpy as np

from .._arithmetic.field import Arithmetic
from .._arithmetic.lanes import moves
from .._arithmetic.linalg import Solver
from .._base import Array, fingerprint, frozen, lazy
from .core import Core


class Dense(Core):
    """Its information set is the first independent columns, unless it has a unit column for each row."""

    def __init__(self, field: Arithmetic, rows: Array, d: int) -> None:
        self._field, self.generator, self.d = field, rows, d
        self.k, self.n = rows.shape

    field = property(lambda self: self._field)

    @lazy
    def key(self) -> Hashable:
        return self.n, self.d, fingerprint(self.generator)

    @lazy
    def solver(self) -> Solver:
        return Solver(self.field, self.generator)

    @lazy
    def _units(self) -> Array:
        return (self.generator == 1) & (np.count_nonzero(self.generator, axis=0) == 1)

    @lazy
    def is_systematic(self) -> bool:
        return bool(self._units.any(axis=1).all())

    @lazy
    def information_set(self) -> Array:
        return frozen(self._units.argmax(axis=1) if self.is_systematic else np.sort(self.solver.pivots))

    def _solve(self, symbols: Array) -> Array:
        return self.solver.solve_at_pivots(symbols[:, np.searchsorted(self.information_set, self.solver.pivots)])

    def encode(self, messages: Array) -> Array:
        return self.field.matmul(messages, self.generator)

    def extend(self, symbols: Array) -> Array:
        return self.encode(symbols if self.is_systematic else self._solve(symbols))

    def messages(self, words: Array) -> Array:
        symbols = moves.take(words, self.information_set)
        return symbols if self.is_systematic else self._solve(symbols)
