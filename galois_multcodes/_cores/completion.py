"""Completes codewords from any of their symbols."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple, Protocol

import numpy as np

from .._arithmetic import linalg
from .._arithmetic.field import Arithmetic
from .._arithmetic.lanes import moves
from .._arithmetic.products.prepared import PreparedMatrix
from .._base import Array, lazy, pad
from .._options import check_size

Encoder = Callable[[Array], Array]

_SPARE_EQUATIONS = 32  # So many more random equations than unknowns nearly always have full rank, even over GF(2).
_FEW_CHECKS = 32  # Up to this many rows of H cost less to apply than one encoding.
_UNKNOWN = -1


class Extensible(Protocol):
    """The part of a `Core` that a completion uses."""

    n: int
    k: int

    @property
    def field(self) -> Arithmetic: ...

    @property
    def information_set(self) -> Array: ...

    @property
    def parity_set(self) -> Array: ...

    def extender(self, ordinals: Array, target: Array | None) -> Encoder: ...

    def extend_dual(self, symbols: Array) -> Array: ...

    def rows(self, encode: Encoder, length: int, width: int | None = ..., ordinals: Array | None = ...) -> Array: ...


class _System(NamedTuple):
    solver: linalg.Solver
    equations: Array  # Those that it uses, as ordinals in the parity set.


class Completion:
    """
    One elimination for one list of given positions, and of others that are known to be zero.

    The unknowns are only the missing symbols of the code's own information set. Each known parity symbol is an
    equation. If several codewords fit, it finds one of them, and if none does, some other codeword.
    """

    def __init__(self, core: Extensible, given: Array, zeros: Array | None = None) -> None:
        self._core = core
        self._count = len(given)

        # For each position, its column among the given symbols. A zero has the column after the last.
        self._column = np.full(core.n, _UNKNOWN, dtype=np.int64)
        self._column[given] = np.arange(self._count)
        if zeros is not None:
            self._column[zeros] = self._count

        columns = self._column[core.information_set]
        self._known = np.flatnonzero((columns != _UNKNOWN) & (columns < self._count))  # As ordinals.
        self._known_columns = columns[self._known]
        self._unknowns = np.flatnonzero(columns == _UNKNOWN)

    @lazy
    def _equations(self) -> Array:
        """The ordinals of the known parity symbols."""
        return np.flatnonzero(self._column[self._core.parity_set] != _UNKNOWN)

    def _coefficients(self, equations: Array) -> Array:
        """What each unknown adds to each of these parity symbols, of shape (unknowns, equations)."""
        core, count = self._core, len(self._unknowns)
        return core.rows(core.extender(self._unknowns, core.parity_set[equations]), count, len(equations))

    @property
    def is_unique(self) -> bool:
        """Whether only one codeword can fit. This solves the system, for `extender` to use."""
        if not len(self._unknowns):
            return True
        return len(self._unknowns) <= len(self._equations) and self._system.solver.is_unique

    def has_full_rank(self) -> bool:
        """As `is_unique`, but it only takes a rank, which is faster if nothing is to be completed."""
        count = len(self._unknowns)
        if count == 0 or count > len(self._equations):
            return count == 0
        _check_system_size(count * len(self._equations) * self._core.field.item_bytes)
        return linalg.rank(self._core.field, self._coefficients(self._equations)) == count

    @lazy
    def _system(self) -> _System:
        """A random sample of the equations usually has full rank. If it has not, a larger one is taken."""
        field, count = self._core.field, len(self._unknowns)
        shuffled = self._equations[np.random.default_rng(0).permutation(len(self._equations))]
        wanted = count + _SPARE_EQUATIONS
        while True:
            sample = shuffled[:wanted]
            _check_system_size(count * (count + len(sample)) * field.item_bytes)
            solver = linalg.Solver(field, self._coefficients(sample))
            if solver.is_unique or len(sample) == len(shuffled):
                return _System(solver, sample[solver.pivots])
            wanted *= 4

    @lazy
    def _predict(self) -> Encoder:
        """What the known information symbols alone add to the parity symbols that the system uses."""
        core, equations = self._core, self._system.equations
        if len(equations) > _FEW_CHECKS:
            return core.extender(self._known, core.parity_set[equations])
        checks = core.rows(core.extend_dual, core.n - core.k, ordinals=equations)
        weights = core.field.negative(checks.take(core.information_set[self._known], axis=1))
        return PreparedMatrix(core.field, weights.T)

    def extender(self, target: Array | None) -> Encoder:
        """The map from the given symbols to those at the target positions, or at all."""
        core, field = self._core, self._core.field
        is_in_order = np.array_equal(self._known_columns, np.arange(self._count))
        if not (len(self._unknowns) and len(self._equations)):  # Then zeros will do for the unknowns.
            extend = core.extender(self._known, target)
            return extend if is_in_order else lambda symbols: extend(moves.take(symbols, self._known_columns))

        solver, equations = self._system
        predict = self._predict
        extend = core.extender(np.concatenate([self._known, self._unknowns]), target)
        known = len(self._known)
        information_columns = pad(self._known_columns, known + len(self._unknowns))  # With room for the unknowns.
        parity_columns = self._column[core.parity_set[equations]]
        is_zero = parity_columns == self._count
        parity_columns[is_zero] = 0

        def encode(symbols: Array) -> Array:
            symbols = field.array(symbols)
            if is_in_order:
                information = moves.empty_like(symbols, len(information_columns), field.dtype)
                information[:, :known] = symbols
            else:
                information = moves.take(symbols, information_columns)
            parity = symbols[:, parity_columns]
            parity[:, is_zero] = field.zero
            information[:, known:] = solver.solve_at_pivots(field.subtract(parity, predict(information[:, :known])))
            return extend(information)

        return encode


def _check_system_size(size: int) -> None:
    check_size("The linear system for these positions", size, "Stay closer to the code's own information set")
