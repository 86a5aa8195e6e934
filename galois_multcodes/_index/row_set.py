"""Looking up rows of exponents."""

from __future__ import annotations

import numpy as np

from .._base import Array, from_digits
from .._options import check_size


class RowSet:
    """The rows of a matrix of non-negative integers, for looking up. Each row is read as the digits of one number."""

    def __init__(self, rows: Array) -> None:
        self._rows = rows
        self._base = int(rows.max()) + 1
        bytes_per_number = rows.shape[1] * (self._base - 1).bit_length() // 8
        check_size("The work of sorting these monomials", rows.size * bytes_per_number, "Choose fewer variables")
        self._numbers = from_digits(rows, self._base)
        self._order = np.argsort(self._numbers, kind="stable")
        self._sorted = self._numbers[self._order]

    def _has(self, numbers: Array) -> Array:
        places = np.searchsorted(self._sorted, numbers)
        return np.asarray(self._sorted[np.minimum(places, len(self._sorted) - 1)] == numbers)

    def contains(self, rows: Array) -> Array:
        """Which rows of an array of shape (..., m) are among them."""
        fits = (rows < self._base).all(axis=-1)
        return fits & self._has(from_digits(np.minimum(rows, self._base - 1), self._base))

    def first_repeat(self) -> tuple[int, int] | None:
        """The numbers of the first row that repeats an earlier one, and of that one."""
        places = np.flatnonzero(self._sorted[1:] == self._sorted[:-1])
        if not len(places):
            return None
        place = places[np.argmin(self._order[places + 1])]
        return int(self._order[place + 1]), int(self._order[place])

    def is_closed(self) -> bool:
        """Whether every row stays among them when it is lowered by 1 on any axis."""
        for axis in np.flatnonzero((self._rows > 0).any(axis=0)).tolist():
            positive = self._order[self._rows[self._order, axis] > 0]  # In this order, the searches walk one way.
            if not self._has(self._numbers[positive] - self._base**axis).all():
                return False
        return True
