"""What the parity checks of a code say when some of its symbols are lost."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from .._arithmetic.linalg import eliminate
from .._base import Array
from .._cores.core import Core

_GROWTH = 4  # How many times more checks to try, when a sample of them does not determine the lost symbols.


class Undetermined(Exception):
    """Several codewords agree at all the positions that are left."""


class Equations(NamedTuple):
    """Two matrices with a column for each position. The columns of the lost positions are zero."""

    formulas: Array  # A row for each lost position, in order. Its product with a codeword is the symbol there.
    checks: Array  # Independent rows whose product with every codeword is zero.


def equations_without(core: Core, lost: Array, *, with_checks: bool) -> Equations:
    """
    The equations for a boolean mask of lost positions, with all the checks that remain or with none.

    The parity-check matrix is the identity on the parity set. So a lost parity symbol has a row of its own, and each
    lost information symbol uses up one more. Only the rows that are needed are built.
    """
    field = core.field
    positions = np.flatnonzero(lost)
    is_spare = ~lost[core.parity_set]
    ordinals = np.argsort(is_spare, kind="stable")  # The rows of lost symbols come first, so the formulas read little.

    count = len(ordinals) if with_checks else len(positions)
    while True:
        rows = core.rows(core.extend_dual, len(ordinals), ordinals=ordinals[:count])
        reduced, pivots = eliminate(field, np.hstack([rows[:, positions], rows]), len(positions))
        if np.count_nonzero(pivots >= 0) == len(positions):
            break
        if count >= len(ordinals):
            raise Undetermined
        count *= _GROWTH

    # A row with a pivot now says that one lost symbol, plus a combination of the symbols that are left, is zero.
    rows = reduced[:, len(positions) :]
    rows[:, positions] = field.zero
    in_order = np.argsort(pivots)[len(pivots) - len(positions) :]
    checks = rows[pivots < 0] if with_checks else rows[:0]
    return Equations(field.negative(rows[in_order]), checks)
