"""The code of the shortened words that a systematic code takes: its leading message symbols are zero."""

from __future__ import annotations

import numpy as np

from .._arithmetic.lanes import moves
from .._base import Array, lazy
from .._index.layout import MESSAGE_FIRST
from .core import Core, marked
from .derived import NONE, Anchors, Derived
from .polynomial import Polynomial


def shortened(core: Core, count: int) -> Core:
    if isinstance(core, Polynomial):
        return _Shortened(core, count)
    return Derived.of(core).shorten(core.information_set[:count])


class _Shortened(Derived):
    """Each call may bring another length, so clean words go straight to the transform, with no tables to build."""

    base: Polynomial

    def __init__(self, base: Polynomial, count: int) -> None:
        self.base, self._count, self._transform, self.is_systematic = base, count, base.transform, True
        self.n, self.k, self.d = base.n - count, base.k - count, base.d
        self.dropped, self.scales, self._erased, self._touched = NONE, None, None, 0

    @lazy
    def zeros(self) -> Array:  # type: ignore[override]
        return np.sort(self.base.information_set[: self._count])

    @lazy
    def _certain(self) -> Array:  # type: ignore[override]
        return marked(self.zeros, self.base.n)

    @lazy
    def _anchors(self) -> Anchors:  # type: ignore[override]
        return Anchors(self.base.information_set[self._count :], None)

    @lazy
    def _slots(self) -> Array:
        layout = self.base.layout
        return layout.slots[self._count :] if layout.name == MESSAGE_FIRST else np.delete(layout.slots, self.zeros)

    def encode(self, messages: Array) -> Array:
        return self._transform.extend(messages, self.base.monomials.information_slots[self._count :], self._slots)

    def detect(self, words: Array) -> Array:
        return self._transform.detect(words, self._slots)

    def messages(self, words: Array) -> Array:
        if self.base.layout.name == MESSAGE_FIRST:
            return moves.copy(words[:, : self.k], words.dtype)
        return super().messages(words)
