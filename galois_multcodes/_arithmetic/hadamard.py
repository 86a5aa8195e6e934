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


def correlations(rows: Array, ratios: Array) -> Array:
    """
    For each word in the span of binary rows, the sum of the ratios, negated where that word is 1.

    The ratios have the shape (count, n), and the result (count, 2^rows). It is the Hadamard transform of the sums of
    the ratios over equal columns.
    """
    size = 1 << len(rows)
    columns = sum(row.astype(np.int64) << i for i, row in enumerate(rows))
    places = columns + size * np.arange(len(ratios), dtype=np.int64)[:, None]
    sums = np.bincount(places.ravel(), ratios.ravel(), size * len(ratios))
    return hadamard(sums.reshape(-1, size))
