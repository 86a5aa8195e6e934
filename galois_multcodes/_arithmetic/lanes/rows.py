"""A matrix times long rows that lie anywhere in memory."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..._base import Array
from ..field import Arithmetic


class RowMap:
    """Sets each target row to the sum of the source rows, times the factors in one row of a matrix."""

    def __init__(self, field: Arithmetic, matrix: Array) -> None:
        self._field = field
        self._matrix = field.array(matrix)

    def __call__(self, sources: Sequence[Array], targets: Sequence[Array]) -> None:
        for target, row in zip(targets, self._field.matmul(self._matrix, np.array(sources)), strict=True):
            target[...] = row
