"""The two ways to rebuild the same lost symbols in many words: by one matrix, or by the code's own transforms."""

from __future__ import annotations

import abc
from collections.abc import Sequence

import numpy as np

from .._arithmetic.field import Arithmetic
from .._arithmetic.lanes import moves
from .._arithmetic.lanes.rows import RowMap
from .._base import Array, any_along, lazy
from .._cores.core import Core
from .._costs import shards as costs
from .._options import option
from .._threads import items_per_task
from .equations import Equations, Undetermined, equations_without


class Rebuilder(abc.ABC):
    """
    Rebuilds the symbols at one set of lost positions, and perhaps checks the others. Here words are columns.

    A *misfit* is a word whose symbols at the other positions belong to no codeword. A subclass gives all three
    methods.

    Attributes:
        lost_count: The number of lost positions.
        sources: The positions that it reads, in order.
        is_checking: Whether it looks for misfits.
    """

    lost_count: int
    sources: list[int]
    is_checking: bool

    @abc.abstractmethod
    def complete(self, words: Array) -> tuple[Array, Array | None]:
        """For words of shape (n, count): the lost rows, and a mask of the misfits or None if there is none."""

    @abc.abstractmethod
    def rebuild(self, rows: Sequence[Array], targets: Array) -> Array | None:
        """The same, from a contiguous row for each source, wherever it lies. It writes the lost rows to `targets`."""

    @abc.abstractmethod
    def block_width(self, extra_rows: int) -> int:
        """How many words `rebuild` should take at a time, if its caller allocates so many symbols for each."""


def rebuilder_for(core: Core, lost: Array, check: bool) -> Rebuilder:
    """The cheaper way for a boolean mask of lost positions. It, or its methods, may raise `Undetermined`."""
    lost_count = int(np.count_nonzero(lost))
    if core.n - lost_count < core.k:
        raise Undetermined
    shape = (core.n - core.k, core.n - lost_count) if check else (lost_count, core.k)
    if costs.matrix(core.field.costs, *shape) <= costs.filling(core.field.costs, core.n, core.encoding_cost):
        return MatrixRebuilder(core.field, equations_without(core, lost, with_checks=check))
    return TransformRebuilder(core, lost, check)


class MatrixRebuilder(Rebuilder):
    """One product gives both the lost symbols and the syndromes."""

    def __init__(self, field: Arithmetic, equations: Equations) -> None:
        self._field = field
        self._matrix = np.vstack(equations)
        self.lost_count = len(equations.formulas)
        self.sources = np.flatnonzero(any_along(self._matrix, axis=0)).tolist()
        self._check_count = len(equations.checks)
        self.is_checking = self._check_count > 0
        self._is_small = len(self._matrix) * len(self.sources) <= costs.LARGEST_MATRIX
        self._task_width = _whole_runs(items_per_task(field.costs.run * len(self._matrix) * len(self.sources)), field)

    def block_width(self, extra_rows: int) -> int:
        stacked_rows = 0 if self._is_small else len(self.sources) + self.lost_count
        scratch = (self._check_count + stacked_rows + extra_rows) * self._field.item_bytes
        if scratch * self._task_width <= costs.MATRIX_SCRATCH_BYTES:
            return self._task_width
        return _whole_runs(costs.MATRIX_SCRATCH_BYTES // scratch, self._field)

    @lazy
    def _source_columns(self) -> Array:
        return self._matrix.take(self.sources, axis=1)

    @lazy
    def _row_map(self) -> RowMap:
        return RowMap(self._field, self._source_columns)

    def complete(self, words: Array) -> tuple[Array, Array | None]:
        product = self._field.matmul(self._matrix, words)
        return product[: self.lost_count], _misfits(product[self.lost_count :])

    def rebuild(self, rows: Sequence[Array], targets: Array) -> Array | None:
        if not self.sources:  # Every codeword is zero at the lost positions.
            targets[...] = self._field.zero
            return None
        if not self._is_small:  # Only joint location on a long code comes here. A row map's tables would be huge.
            product = self._field.matmul(self._source_columns, np.array(rows))
            targets[...] = product[: self.lost_count]
            return _misfits(product[self.lost_count :])
        if not self.is_checking:
            self._row_map(rows, targets)
            return None
        syndromes = np.empty((self._check_count, targets.shape[1]), dtype=targets.dtype)
        self._row_map(rows, [*targets, *syndromes])
        return _misfits(syndromes)


def _whole_runs(width: int, field: Arithmetic) -> int:
    """Rounds a number of columns down to a multiple of the shortest run, but not to zero."""
    shortest = max(costs.SHORTEST_RUN_BYTES // field.item_bytes, 1)
    return max(width - width % shortest, shortest)


def _misfits(syndromes: Array) -> Array | None:
    return any_along(syndromes, axis=0) if any_along(syndromes.reshape(-1)) else None


class TransformRebuilder(Rebuilder):
    """The rows are gathered into one array, whose erasures the core fills."""

    def __init__(self, core: Core, lost: Array, check: bool) -> None:
        self._core = core
        self._lost = np.flatnonzero(lost).astype(np.uint32)
        self.is_checking = check

        sources = np.flatnonzero(~lost)
        if not check and core.d == core.n - core.k + 1:  # Any k symbols then determine a codeword.
            sources = sources[: core.k]
        self._unread = np.ones(core.n, dtype=bool)
        self._unread[sources] = False

        self.lost_count = len(self._lost)
        self.sources = sources.tolist()

    def block_width(self, extra_rows: int) -> int:
        """Only memory limits it, because the core cuts long work into tasks itself."""
        field = self._core.field
        rows = 2 * self._core.n + extra_rows  # The words and the codewords.
        scratch = min(costs.TRANSFORM_SCRATCH_BYTES, option("size_limit"))
        return _whole_runs(scratch // (rows * field.item_bytes), field)

    def complete(self, words: Array) -> tuple[Array, Array | None]:
        codewords, misfits = self._fill(words)
        return codewords[self._lost], misfits

    def rebuild(self, rows: Sequence[Array], targets: Array) -> Array | None:
        every_row = [self._core.field.zeros(targets.shape[1])] * self._core.n
        for position, row in zip(self.sources, rows, strict=True):
            every_row[position] = row
        codewords, misfits = self._fill(np.concatenate(every_row).reshape(self._core.n, -1))
        if self.lost_count:
            moves.gather(moves.contiguous(codewords), self._lost, targets.T)
        return misfits

    def _fill(self, words: Array) -> tuple[Array, Array | None]:
        filled = self._core.fill(words.T, self._unread)
        if filled is None:
            raise Undetermined
        codewords, fits = filled
        return codewords.T, ~fits if self.is_checking and not fits.all() else None
