"""Sets of positions in a word, as sorted arrays and as masks."""

from __future__ import annotations

import numpy as np

from .._arithmetic.lanes import moves
from .._base import Array, frozen

NONE = frozen(np.zeros(0, dtype=np.int64))


def marked(positions: Array, n: int) -> Array:
    """The mask of length n that is set at the positions."""
    mask = np.zeros(n, dtype=bool)
    mask[positions] = True
    return mask


def others(positions: Array, n: int) -> Array:
    """The positions below n that are not among these, in order."""
    return np.flatnonzero(~marked(positions, n))


def spread(symbols: Array, positions: Array, n: int) -> Array:
    """Words of length n with the symbols at the positions and zeros elsewhere, in the symbols' memory order."""
    words = np.zeros((len(symbols), n), dtype=symbols.dtype, order="F" if moves.side_by_side(symbols) else "C")
    moves.put(words, positions, symbols)
    return words
