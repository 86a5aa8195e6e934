"""Completes codewords from any of their symbols."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from .._arithmetic.lanes import moves
from .._arithmetic.linalg import Solver
from .._base import Array, lazy, pad
from .._options import check_size

if TYPE_CHECKING:
    from .core import Core, Encoder

_SPARE_EQUATIONS = 32
_FEW = 32  # Up to this many parity checks cost less than an encoding.


class Completion:
    """
    One elimination for one set of given positions, and of others that are known to be zero.

    The unknowns are only the missing symbols of the code's own information set. Each known parity symbol is an
    equation. If several codewords fit, it finds one of them, and if none does, some other codeword.
    """

    def __init__(self, core: Core, given: Array, zeros: Array | None = None) -> None:
        self._core, self._count = core, len(given)
        column = np.full(core.n, -1, dtype=np.int64)
        column[given] = np.arange(len(given))
        if zeros is not None:
            column[zeros] = len(given)
        columns = column[core.information_set]
        self._ranks = np.flatnonzero((columns >= 0) & (columns < len(given)))
        self._inside, self._unknowns = columns[self._ranks], np.flatnonzero(columns < 0)
        self._checks = np.flatnonzero(column[core.parity_set] >= 0)
        self._columns = column[core.parity_set[self._checks]]

    @property
    def is_unique(self) -> bool:
        return not len(self._unknowns) or (len(self._unknowns) <= len(self._checks) and self._system[0].is_unique)

    @lazy
    def _system(self) -> tuple[Solver, Array, Encoder]:
        """A solver, the equations that it uses, and what the given information symbols alone make of those."""
        core, field, unknowns = self._core, self._core.field, self._unknowns
        order, count = np.random.default_rng(0).permutation(len(self._checks)), len(unknowns) + _SPARE_EQUATIONS
        while True:  # A sample of the equations usually has full rank. If not, take more of them.
            size = len(unknowns) * (len(unknowns) + min(count, len(order))) * field.item_bytes
            check_size("The linear system for these positions", size, "Stay closer to the code's own information set")
            target = core.parity_set[self._checks[order[:count]]]
            solver = Solver(field, core.rows(core.extender(unknowns, target), len(unknowns), len(target)))
            if solver.is_unique or count >= len(order):
                break
            count *= 4
        used = order[solver.pivots]
        if len(used) > _FEW:
            return solver, used, core.extender(self._ranks, core.parity_set[self._checks[used]])
        checks = core.rows(core.extend_dual, core.n - core.k, ranks=self._checks[used])
        weights = field.negative(checks.take(core.information_set[self._ranks], axis=1))
        return solver, used, lambda symbols: field.matmul(symbols, weights.T)

    def extender(self, target: Array | None) -> Encoder:
        """From the given symbols to those at the target positions, or at all."""
        core, field = self._core, self._core.field
        is_plain = np.array_equal(self._inside, np.arange(self._count))
        if not (len(self._unknowns) and len(self._checks)):
            extend = core.extender(self._ranks, target)
            return extend if is_plain else lambda symbols: extend(moves.take(symbols, self._inside))
        solver, used, predict = self._system
        extend, known = core.extender(np.concatenate([self._ranks, self._unknowns]), target), len(self._ranks)
        columns = self._columns[used]
        is_given, places = columns < self._count, pad(self._inside, known + len(self._unknowns))

        def encode(symbols: Array) -> Array:
            symbols = field.array(symbols)
            if is_plain:
                information = moves.empty_like(symbols, len(places), field.dtype)
                information[:, :known] = symbols
            else:
                information = moves.take(symbols, places)
            values = symbols[:, columns * is_given] * is_given
            information[:, known:] = solver.solve_at_pivots(field.subtract(values, predict(information[:, :known])))
            return extend(information)

        return encode
