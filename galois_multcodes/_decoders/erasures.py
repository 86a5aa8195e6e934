"""Completes codewords from any set of their symbols that holds an information set."""

from __future__ import annotations

import numpy as np

from .._arithmetic.linalg import Solver
from .._base import Array
from .._options import check_size
from .._transforms.tensor import Transform

_SPARE_EQUATIONS = 32


class Completion:
    """
    One elimination for one set of known slots.

    The unknowns are only the missing symbols of the paper's information set. Each known parity symbol is an equation.
    """

    def __init__(self, transform: Transform, known: Array) -> None:
        self._transform, self._known = transform, known
        grid, field = transform.grid, transform.field
        column = np.full(grid.n, -1, dtype=np.int64)
        column[known] = np.arange(len(known))
        self._unknowns = grid.information_slots[column[grid.information_slots] < 0]
        parity = grid.parity_slots[column[grid.parity_slots] >= 0]
        self.is_unique = False
        if len(self._unknowns) > len(parity):
            return

        # A sample of the equations usually has full rank. If not, take more of them.
        parity = np.random.default_rng(0).permutation(parity)
        count = len(self._unknowns) + _SPARE_EQUATIONS
        while True:
            self._equations = parity[:count]
            size = len(self._unknowns) * (len(self._unknowns) + len(self._equations)) * field.dtype.itemsize
            check_size("The linear system for these positions", size, "Stay closer to the code's own information set")
            self._solver = Solver(field, transform.generator_rows(self._unknowns, self._equations, systematic=True))
            if self._solver.is_unique or count >= len(parity):
                break
            count *= 4
        self._columns = column[self._equations]
        self.is_unique = self._solver.is_unique

    def complete(self, symbols: Array, target: Array) -> tuple[Array, Array]:
        """The codewords for the known symbols, and which of them agree with all those symbols."""
        transform, known = self._transform, self._known
        gaps = transform.field.subtract(symbols[:, self._columns], transform.extend(symbols, known, self._equations))
        filled = np.hstack([symbols.astype(transform.field.dtype, copy=False), self._solver.solve(gaps)])
        source = np.concatenate([known, self._unknowns])
        return transform.extend(filled, source, target), np.all(
            transform.extend(filled, source, known) == symbols, axis=1
        )
