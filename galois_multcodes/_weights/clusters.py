"""
Dumer, Kovalev and Pryadko's search for light words along sparse checks.

No part of a lightest word that counts is a codeword: that part would count, or a multiple of it would cancel a symbol
and leave a lighter word that does. So each part fails some check, and the rest of the word meets that check. The search
grows a *cluster* from one position, and at each level tries the positions of one check that still fails.

Three things keep the tree small. A position that has been tried stays *closed* while the later ones of its level are,
so no word is met twice. The check is the one with the fewest open positions. And a cluster is dropped once it fails
more checks than the positions still to come could mend.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from .._arithmetic.field import Arithmetic
from .._arithmetic.machine.jit import Kernel, inline
from .._arithmetic.machine.pointers import Int64s
from .._base import Array, lazy
from . import effort
from .tasks import Outcome, Step

_LARGEST_FIELD = 64  # Arithmetic is by tables, so that one kernel serves all fields. A larger one branches too widely.
_MOST_ENTRIES = 1 << 22
_OPEN_SHARE = 0.7  # Of the other positions in a check, about so many are open.
_ENTRY_EFFORT = 15  # For each check of each position that is tried.
_CALLS = 500_000
_MOVES_IN_TASK = 100_000
_MOVES_IN_TWIN_TASK = 300


class _Graph(NamedTuple):
    """
    The non-zero entries by rows and by columns. One more row, the last, lists the positions where a word may start.
    """

    row_starts: Int64s
    positions: Int64s
    column_starts: Int64s
    checks: Int64s
    values: Int64s  # By columns.
    heaviest_column: int


class _Tables(NamedTuple):
    q: int
    sums: Int64s  # Of shape (q, q).
    products: Int64s
    negatives: Int64s
    tests: Int64s  # Of shape (n, test_count).
    test_count: int  # With none, every word counts.


class _Path(NamedTuple):
    """For each level: its check, the entry of that row which was tried last, and the symbol that was tried there."""

    checks: Int64s
    entries: Int64s
    symbols: Int64s


class _State(NamedTuple):
    syndrome: Int64s
    open_counts: Int64s  # For each check.
    closers: Int64s  # For each position, 1 more than the level that has closed it, or 0.


class _Task(NamedTuple):
    """All that follows a path in the tree, until the level `floor` reaches the entry `stop`."""

    path: Array  # Of shape (3, levels).
    floor: int
    stop: int


class SparseChecks:
    """
    Rows that span the dual code. Dependent ones help the search.

    Attributes:
        entries: The rows, the columns and the values of those that are not zero. None unless the search suits them.
    """

    entries: Array | None = None

    def __init__(self, field: Arithmetic, rows: Array) -> None:
        self.field = field
        self.shape = rows.shape
        if field.q > _LARGEST_FIELD or not 0 < np.count_nonzero(rows) <= _MOST_ENTRIES:
            return
        checks, positions = np.divmod(np.flatnonzero(rows != 0), rows.shape[1])
        self.entries = np.stack([checks, positions, rows[checks, positions]]).astype(np.int64)
        self._heaviest_column = int(np.bincount(positions).max())
        open_positions = np.maximum(_OPEN_SHARE * (np.bincount(checks)[checks] - 1), 1)
        self._log_of_branches = float(np.log(open_positions).mean()) + math.log(field.q - 1)

    def effort(self, weight: int) -> float:
        """It counts the levels that a typical cluster reaches, whose every new position mends one check."""
        if self.entries is None:
            return math.inf
        (rows, n), count = self.shape, self.entries.shape[1]
        sizes = np.arange(1, weight)
        failing = np.minimum(2 + sizes * (count / n - 2), rows / 2)
        levels = np.count_nonzero(failing <= self._heaviest_column * (weight - sizes))
        clusters = n * math.exp(min(levels * self._log_of_branches, math.log(effort.ENDLESS)))
        return _CALLS + 100 * count + clusters * (1 + count / n) * _ENTRY_EFFORT


class Clusters(Step):
    """The words of one weight, where no lighter one counts."""

    def __init__(self, checks: SparseChecks, weight: int, tests: Array | None) -> None:
        assert checks.entries is not None
        self.field = checks.field
        self._rows, self._n = checks.shape
        self._entries = checks.entries
        self._weight = weight
        self._tests = self.field.zeros(self._n, 0) if tests is None else tests
        self._is_compiled = _grow.should_run(None, 200 * (checks.effort(weight) - _CALLS))
        first = self._entries.shape[1]
        self.whole = _Task(np.array([[self._rows], [first - 1], [1]]), 0, first + self._n)

    def share(self, task: _Task) -> float:
        return 0 if task.floor else (task.stop - task.path[1, 0] - 1) / self._n

    def run(self, task: _Task, bound: int) -> Outcome:
        graph, (start, floor, stop) = self._graph, task
        path = np.zeros((3, self._weight), dtype=np.int64)
        path[:, : start.shape[1]] = start
        state = _State(np.zeros(self._rows, np.int64), np.diff(graph.row_starts), np.zeros(self._n, np.int64))
        grow, moves = (_grow, _MOVES_IN_TASK) if self._is_compiled else (_grow.plain, _MOVES_IN_TWIN_TASK)
        levels = floor, start.shape[1] - 1, self._weight
        level, is_found = grow(graph, self._tables, _Path(*path), state, levels, stop, moves)
        if level < floor:
            return None, []
        if is_found:
            word = self.field.zeros(self._n)
            word[graph.positions[path[1, : level + 1]]] = path[2, : level + 1]
            return word, []

        # Three tasks are left: the far half of the later choices at the floor, the near half, and the present choice.
        present = path[:, : floor + 1]
        middle = (path[1, floor] + 1 + stop) // 2
        if middle > path[1, floor] + 1:
            before_middle = present.copy()
            before_middle[1:, floor] = middle - 1, self.field.q - 1
            rest = [_Task(before_middle, floor, stop), _Task(present, floor, int(middle))]
        else:
            rest = [_Task(present, floor, stop)]
        if level > floor:
            rest.append(_Task(path[:, : level + 1], floor + 1, int(graph.row_starts[path[0, floor + 1] + 1])))
        return None, rest

    @lazy
    def _graph(self) -> _Graph:
        checks, positions, values = self._entries
        row_starts = np.append(np.searchsorted(checks, np.arange(self._rows + 1)), len(checks) + self._n)
        order = np.argsort(positions, kind="stable")
        column_starts = np.searchsorted(positions[order], np.arange(self._n + 1))
        with_starts = np.append(positions, np.arange(self._n))
        heaviest = int(np.diff(column_starts).max())
        return _Graph(row_starts, with_starts, column_starts, checks[order], values[order], heaviest)

    @lazy
    def _tables(self) -> _Tables:
        field, elements = self.field, self.field.first_elements(self.field.q)
        sums, products = field.add(elements[:, None], elements), field.multiply(elements[:, None], elements)
        sums, products, negatives, tests = (
            table.astype(np.int64).ravel() for table in (sums, products, field.negative(elements), self._tests)
        )
        return _Tables(field.q, sums, products, negatives, tests, self._tests.shape[1])


@inline
def _add_symbol(graph: _Graph, tables: _Tables, state: _State, position: int, symbol: int) -> int:
    """Returns how many more checks fail."""
    change = 0
    for entry in range(graph.column_starts[position], graph.column_starts[position + 1]):
        check = graph.checks[entry]
        before = state.syndrome[check]
        after = tables.sums[before * tables.q + tables.products[symbol * tables.q + graph.values[entry]]]
        state.syndrome[check] = after
        change += int(before == 0) - int(after == 0)
    return change


@inline
def _set_closer(graph: _Graph, state: _State, position: int, closer: int) -> None:
    """Closes an open position, or with 0 opens a closed one."""
    state.closers[position] = closer
    for entry in range(graph.column_starts[position], graph.column_starts[position + 1]):
        state.open_counts[graph.checks[entry]] += -1 if closer else 1


@inline
def _tightest_check(graph: _Graph, path: _Path, state: _State, size: int) -> int:
    """Of the checks that a cluster of this size fails, one with the fewest open positions."""
    tightest, fewest = 0, _MOST_ENTRIES + 1
    for level in range(size):
        position = graph.positions[path.entries[level]]
        for entry in range(graph.column_starts[position], graph.column_starts[position + 1]):
            check = graph.checks[entry]
            count = state.open_counts[check] + (state.syndrome[check] == 0) * (_MOST_ENTRIES + 1)
            if count < fewest:
                tightest, fewest = check, count
    return tightest


@inline
def _counts(graph: _Graph, tables: _Tables, path: _Path, size: int) -> bool:
    for test in range(tables.test_count):
        total = 0
        for level in range(size):
            factor = tables.tests[graph.positions[path.entries[level]] * tables.test_count + test]
            total = tables.sums[total * tables.q + tables.products[path.symbols[level] * tables.q + factor]]
        if total:
            return True
    return tables.test_count == 0


@Kernel
def _grow(
    graph: _Graph, tables: _Tables, path: _Path, state: _State, levels: tuple[int, int, int], stop: int, moves: int
) -> tuple[int, bool]:
    """
    Walks the tree from a path, for so many moves. Run by Python, it is its own twin.

    The `levels` are the floor, the path's last level, and the weight. It returns the level at which it ends, which is
    below the floor once nothing is left, and whether the path is then a word that counts.
    """
    floor, level, weight = levels
    failing = 0
    for earlier in range(level + 1):
        for entry in range(graph.row_starts[path.checks[earlier]], path.entries[earlier] + 1):
            if not state.closers[graph.positions[entry]]:
                _set_closer(graph, state, graph.positions[entry], earlier + 1)
        if earlier < level:
            failing += _add_symbol(graph, tables, state, graph.positions[path.entries[earlier]], path.symbols[earlier])

    # Here the cluster is the choices of the levels before this one.
    for _ in range(moves):
        check, entry, symbol = path.checks[level], path.entries[level], path.symbols[level] + 1
        end = stop if level == floor else graph.row_starts[check + 1]
        if symbol == tables.q or level == 0:  # A word's multiples weigh the same, so its first symbol is 1.
            entry, symbol = entry + 1, 1
            while entry < end and state.closers[graph.positions[entry]]:
                entry += 1
            if entry < end:
                _set_closer(graph, state, graph.positions[entry], level + 1)

        if entry < end:
            path.entries[level], path.symbols[level] = entry, symbol
            failing += _add_symbol(graph, tables, state, graph.positions[entry], symbol)
            if failing == 0 and _counts(graph, tables, path, level + 1):
                return level, True
            if 0 < failing <= graph.heaviest_column * (weight - level - 1):
                level += 1
                check = path.checks[level] = _tightest_check(graph, path, state, level)
                path.entries[level], path.symbols[level] = graph.row_starts[check] - 1, tables.q - 1
                continue
        elif level == floor:
            return floor - 1, False
        else:
            for entry in range(graph.row_starts[check], end):
                if state.closers[graph.positions[entry]] == level + 1:
                    _set_closer(graph, state, graph.positions[entry], 0)
            level -= 1
        position = graph.positions[path.entries[level]]
        failing += _add_symbol(graph, tables, state, position, tables.negatives[path.symbols[level]])
    return level, False
