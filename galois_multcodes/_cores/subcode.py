"""Codes that are given by a generator matrix: subcodes, and galois's own."""

from __future__ import annotations

from collections.abc import Hashable

import numpy as np

from .._arithmetic.field import Arithmetic
from .._arithmetic.lanes import moves
from .._arithmetic.linalg import Solver
from .._base import Array, count_true, fingerprint, frozen, lazy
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


class Subcode(Dense):
    """It decodes in its parent, and keeps the results that are its own."""

    def __init__(self, parent: Core, rows: Array) -> None:
        super().__init__(parent.field, rows, parent.d)
        self.parent: Core = parent.parent if isinstance(parent, Subcode) else parent

    @lazy
    def table(self) -> Array | None:
        return self.parent.table

    @lazy
    def key(self) -> Hashable:
        return self.parent.key, fingerprint(self.generator)

    def correct(self, words: Array, erased: Array | None) -> tuple[Array, Array]:
        codewords, counts = self.parent.correct(words, erased)
        return codewords, np.where(self.detect(codewords), -1, counts)

    def reach(self, erased: Array | None, certain: Array | None) -> int:
        return self.parent.reach(erased, certain)

    @property
    def list_radius(self) -> int:
        return self.parent.list_radius

    def list_size(self, erased: Array | None, certain: Array | None, radius: int) -> int:
        return self.parent.list_size(erased, certain, radius)

    def near(self, word: Array, erased: Array | None, certain: Array | None, radius: int, nearest: bool) -> Array:
        """The lists of a binary parent can be huge, so the nearest word is sought one radius at a time."""
        for bound in range(min(self.t, radius) if nearest and self.field.q == 2 else radius, radius + 1):
            found = self.parent.near(word, erased, certain, bound, False)
            found = found[~self.detect(found)]
            if np.any(count_true(self.touched((found != word) & (True if erased is None else ~erased))) <= bound):
                break
        return found

    @lazy
    def embedding(self):
        embedding = self.parent.embedding
        return None if embedding is None else embedding.subcode()

    def soft(self, ratios: Array, list_size: int, wanted: int) -> Array:
        found = self.parent.soft(ratios, list_size, max(wanted, min(list_size, 8)))
        projected = self.extend(found.reshape(-1, self.n)[:, self.information_set]).reshape(found.shape)
        return np.hstack([projected, super().soft(ratios, list_size, wanted)])
