"""A code as an information set and the matrix that gives its other symbols."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from .._arithmetic.field import Arithmetic
from .._arithmetic.lanes import moves
from .._arithmetic.linalg import eliminate
from .._base import Array, count_true, nonzero
from .._options import check_size
from .._threads import rows_per_block, split
from .core import Core

_LEAST_ROWS = 64  # In a block. Fewer rows of a transposed matrix would use only a part of each line of the cache.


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
        return SystematicForm(field, information, parity[order], _columns(matrix, order))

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
        def place(parity_symbols: Array) -> Array:
            rows = self.field.zeros(len(parity_symbols), self.n)
            moves.put(rows, self.parity, parity_symbols)
            return rows

        rows = by_blocks(place, self.matrix, self.n)
        rows[np.arange(self.k), self.information] = self.field.one
        return rows

    def generator_times(self, matrix: Array) -> Array:
        return self.field.add(matrix[self.information], self.field.matmul(self.matrix, matrix[self.parity]))

    def row_weights(self) -> Array:
        """Of the generator."""
        return 1 + by_blocks(lambda rows: count_true(nonzero(rows)), self.matrix)

    def check_columns(self) -> Array:
        """The syndrome of each unit vector, of shape (n, n - k)."""
        field, redundancy = self.field, len(self.parity)
        check_size("The parity-check matrix", self.n * redundancy * field.item_bytes)
        columns = field.zeros(self.n, redundancy)
        columns[self.information] = by_blocks(field.negative, self.matrix)
        columns[self.parity, np.arange(redundancy)] = field.one
        return columns

    def dual(self) -> SystematicForm:
        """Its generator is the parity-check matrix that gives `syndromes`."""
        matrix = by_blocks(lambda rows: self.field.negative(moves.contiguous(rows)), self.matrix.T)
        return SystematicForm.in_order(self.field, self.parity, self.information, matrix)

    def first_in(self, order: Array) -> SystematicForm:
        """The same code, on its first information set when the positions are taken in that order."""
        if 2 * self.k > self.n:
            return self.dual().first_in(order[::-1]).dual()
        form = _echelon_form(self.field, _columns(self.generator(), order))
        return SystematicForm.in_order(self.field, order[form.information], order[form.parity], form.matrix)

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
        leaving = _columns(np.hstack([self.matrix[leaves], field.identity(count)]), order)
        staying = _columns(np.hstack([self.matrix[~leaves], field.zeros(self.k - count, count)]), order)

        leaving, pivots = eliminate(field, leaving)
        staying = field.subtract(staying, field.matmul(_columns(staying, pivots), leaving))
        information = np.concatenate([self.information[~leaves], positions[pivots]])
        by_position = np.argsort(positions)
        others = by_position[~np.isin(by_position, pivots)]
        return SystematicForm(field, information, positions[others], _columns(np.vstack([staying, leaving]), others))

    def punctured(self, dropped: Array) -> SystematicForm:
        """Without the positions in a mask, none of which may be in the information set."""
        places = np.cumsum(~dropped) - 1
        kept = np.flatnonzero(~dropped[self.parity])
        return SystematicForm(
            self.field, places[self.information], places[self.parity[kept]], _columns(self.matrix, kept)
        )


def form_of_rows(field: Arithmetic, rows: Array) -> SystematicForm:
    """
    The span of any rows.

    If each row has a unit column, the first such are the information set, so that the rows are the form's generator.
    Otherwise it is the first independent columns.
    """
    is_single = by_blocks(lambda columns: np.count_nonzero(nonzero(columns), axis=1) == 1, rows.T)

    def first_units(block: Array) -> Array:
        is_unit = (block == field.one) & is_single
        return np.where(is_unit.any(axis=1), is_unit.argmax(axis=1), -1)

    units = by_blocks(first_units, rows)
    if np.all(units >= 0):
        return _from_reduced(field, rows, units)
    return _echelon_form(field, rows)


def form_of_checks(field: Arithmetic, checks: Array) -> SystematicForm:
    """The words that are orthogonal to any rows, on the first information set that they have."""
    last = checks.shape[1] - 1
    mirrored = _echelon_form(field, by_blocks(lambda rows: rows[:, ::-1], checks))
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
    return SystematicForm(field, pivots.astype(np.int64), parity, _columns(rows, parity))


def _columns(matrix: Array, numbers: Array) -> Array:
    return by_blocks(lambda rows: rows.take(numbers, axis=1), matrix)


def by_blocks(function: Callable[[Array], Array], matrix: Array, width: int = 0) -> Array:
    """A function that treats each row by itself. On all of a large matrix at once, it would keep Ctrl-C waiting."""
    step = max(rows_per_block(max(matrix.shape[1], width), matrix.itemsize), _LEAST_ROWS)
    first = function(matrix[:step])
    if len(matrix) <= step:
        return first
    result = np.empty((len(matrix), *first.shape[1:]), dtype=first.dtype)
    result[:step] = first

    def task(start: int, stop: int) -> None:
        result[step + start : step + stop] = function(matrix[step + start : step + stop])

    split(task, len(matrix) - step, step)
    return result
