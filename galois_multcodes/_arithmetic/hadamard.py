"""The Walsh-Hadamard transform."""

from __future__ import annotations

import numpy as np

from .._base import Array


def hadamard(rows: Array) -> Array:
    """The Walsh-Hadamard transform of real numbers along the last axis. It overwrites them."""
    spare, half = np.empty_like(rows), rows.shape[-1] // 2
    for _ in range(half.bit_length()):
        np.add(rows[..., ::2], rows[..., 1::2], out=spare[..., :half])
        np.subtract(rows[..., ::2], rows[..., 1::2], out=spare[..., half:])
        rows, spare = spare, rows
    return rows
