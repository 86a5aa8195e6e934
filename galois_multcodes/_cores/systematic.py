"""A code as an information set and the matrix that gives its other symbols."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from .._arithmetic.field import Arithmetic
from .._arithmetic.lanes import moves
from .._arithmetic.linalg import eliminate
from .._base import Array, nonzero
from .core import Core


class SystematicForm(NamedTuple):
    """
    The words with `word[parity] == word[information] @ matrix`.

    That is the generator matrix [I | P] up to the order of its columns, with P alone stored. P is no larger than the
    smaller of the generator and the parity-check matrices.
    """

    field: Arithmetic
    information: Array  # k positions, in the order of the rows.
    parity: Array  # The other positions, in increasing order.
    matrix: Array  # Of shape (k, n - k).

    @staticmethod
    def in_order(field: Arithmetic, information: Array, parity: Array, matrix: Array) -> SystematicForm:
        """From parity positions in any order."""
        order = np.argsort(parity)
        return SystematicForm(field, information, parity[order], matrix.take(order, axis=1))

    @property
    def k(self) -> int:
        return len(self.information)

    @property
    def n(self) -> int:
        return len(self.information) + len(self.parity)

    def extend(self, symbols: Array) -> Array:
        """The codewords that have these symbols on the information set."""
        words = moves.empty_like(symbols, self.n, self.field.dtype)
        moves.put(words, self.information, self.field.array(symbols))
        moves.put(words, self.parity, self.field.matmul(symbols, self.matrix))
        return words

    def syndromes(self, words: Array) -> Array:
        """What the parity symbols of the words have in excess of those that their information symbols call for."""
        expected = self.field.matmul(moves.take(words, self.information), self.matrix)
        return self.field.subtract(moves.take(words, self.parity), expected)

    def generator(self) -> Array:
        rows = self.field.zeros(self.k, self.n)
        rows[np.arange(self.k), self.information] = self.field.one
        rows[:, self.parity] = self.matrix
        return rows

    def row_weights(self) -> Array:
        """Of the generator."""
        return 1 + np.count_nonzero(nonzero(self.matrix), axis=1)

    def dual(self) -> SystematicForm:
        """Its generator is the parity-check matrix that gives `syndromes`."""
        matrix = self.field.negative(self.matrix.T)
        return SystematicForm.in_order(self.field, self.parity, self.information, matrix)

    def avoiding(self, unwanted: Array) -> SystematicForm:
        """The same code, on an information set with as few as possible of the positions in a mask."""
        field = self.field
        leaves = unwanted[self.information]
        if not leaves.any():
            return self

        # Only the rows whose unit column is unwanted need new pivots. They are sought among the wanted columns first.
        positions = np.concatenate([self.parity, self.information[leaves]])
        order = np.argsort(unwanted[positions], kind="stable")
        positions = positions[order]
        count = int(np.count_nonzero(leaves))
        leaving = np.hstack([self.matrix[leaves], field.identity(count)])[:, order]
        staying = np.hstack([self.matrix[~leaves], field.zeros(self.k - count, count)])[:, order]

        leaving, pivots = eliminate(field, leaving)
        staying = field.subtract(staying, field.matmul(staying[:, pivots], leaving))
        information = np.concatenate([self.information[~leaves], positions[pivots]])
        matrix = np.delete(np.vstack([staying, leaving]), pivots, axis=1)
        return SystematicForm.in_order(field, information, np.delete(positions, pivots), matrix)

    def punctured(self, dropped: Array) -> SystematicForm:
        """Without the positions in a mask, none of which may be in the information set."""
        places = np.cumsum(~dropped) - 1
        is_kept = ~dropped[self.parity]
        return SystematicForm(
            self.field, places[self.information], places[self.parity[is_kept]], self.matrix.compress(is_kept, axis=1)
        )


def form_of_rows(field: Arithmetic, rows: Array) -> SystematicForm:
    """
    The span of any rows.

    If each row has a unit column, the first such are the information set, so that the rows are the form's generator.
    Otherwise it is the first independent columns.
    """
    is_unit = (rows == field.one) & (np.count_nonzero(nonzero(rows), axis=0) == 1)
    if is_unit.any(axis=1).all():
        return _from_reduced(field, rows, is_unit.argmax(axis=1))
    return _echelon_form(field, rows)


def form_of_checks(field: Arithmetic, checks: Array) -> SystematicForm:
    """The words that are orthogonal to any rows, on the first information set that they have."""
    last = checks.shape[1] - 1
    mirrored = _echelon_form(field, checks[:, ::-1])
    dual = SystematicForm.in_order(field, last - mirrored.information, last - mirrored.parity, mirrored.matrix)
    return dual.dual()


def form_of_core(core: Core) -> SystematicForm:
    """On the core's own information set. It encodes the unit vectors of the smaller of the code and its dual."""
    redundancy = core.n - core.k
    if core.k <= redundancy:
        matrix = core.rows(core.parity, core.k, redundancy)
    else:
        checks = core.rows(core.extend_dual, redundancy)
        matrix = core.field.negative(checks.T[core.information_set])
    return SystematicForm(core.field, core.information_set, core.parity_set, matrix)


def _echelon_form(field: Arithmetic, rows: Array) -> SystematicForm:
    reduced, pivots = eliminate(field, rows)
    independent = np.flatnonzero(pivots >= 0)
    order = independent[np.argsort(pivots[independent])]
    return _from_reduced(field, reduced[order], pivots[order])


def _from_reduced(field: Arithmetic, rows: Array, pivots: Array) -> SystematicForm:
    parity = np.delete(np.arange(rows.shape[1], dtype=np.int64), pivots)
    return SystematicForm(field, pivots.astype(np.int64), parity, rows.take(parity, axis=1))
