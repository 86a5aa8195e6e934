"""
Decoding by ordered statistics, for a binary code of which only a generator matrix is known.

The surest bits that determine a codeword give the first candidate. Each further one differs from it in one of those
bits, from the least sure upwards.
"""

from __future__ import annotations

import numpy as np

from .._arithmetic.field import Arithmetic
from .._arithmetic.linalg import eliminate
from .._base import Array


def candidates(field: Arithmetic, generator: Array, ratios: Array, count: int) -> Array:
    """For ratios of shape (words, n): distinct codewords of shape (words, count, n), or k + 1 each if that is fewer."""
    k, n = generator.shape
    count = min(count, k + 1)
    found = np.empty((len(ratios), count, n), dtype=np.uint8)
    for word, listed in zip(ratios, found, strict=True):
        surest_first = np.argsort(-abs(word), kind="stable")
        reduced, pivots = eliminate(field, generator[:, surest_first])
        decisions = field.array(word[None, surest_first[pivots]] < 0)
        first = field.matmul(decisions, reduced)
        least_sure_rows = reduced[np.argsort(-pivots)[: count - 1]]
        listed[:, surest_first] = np.vstack([first, first ^ least_sure_rows])
    return found
