"""Reads an argument that is a matrix, dense or sparse."""

from __future__ import annotations

import math
import sys
from typing import Any

import galois
import numpy as np

from .._arithmetic.kinds.choice import arithmetic_of
from .._base import Array
from .._cores.systematic import by_blocks
from .._field_arrays import as_elements
from .._field_arrays.containers import shape_of
from .._options import check_size

_COPIES_IN_ELIMINATION = 3  # The matrix that is kept, the one being reduced, and the result.


def read_matrix(name: str, value: Any, field: type[galois.FieldArray]) -> Array:
    """A dense copy."""
    arithmetic = arithmetic_of(field)
    entries = math.prod(shape_of(value))
    check_size(f"The work on argument '{name}'", entries * _COPIES_IN_ELIMINATION * arithmetic.item_bytes)

    sparse = sys.modules.get("scipy.sparse")  # A caller with a sparse array has imported it.
    if sparse is not None and sparse.issparse(value):
        _check_shape(name, value.shape)
        stored = value.tocoo(copy=True)
        stored.sum_duplicates()
        matrix = arithmetic.zeros(*value.shape)
        matrix[stored.row, stored.col] = arithmetic.array(as_elements(name, stored.data, field))
        return matrix
    matrix = as_elements(name, value, field)
    _check_shape(name, matrix.shape)
    return by_blocks(lambda rows: np.array(rows, dtype=arithmetic.dtype, order="C"), matrix)


def _check_shape(name: str, shape: tuple[int, ...]) -> None:
    if len(shape) != 2 or shape[1] == 0:
        raise ValueError(f"Argument '{name}' must be a matrix with at least one column, not of shape {shape}.")
