"""The code of a systematic core's short words, whose first message symbols are zero and left out, as in galois."""

from __future__ import annotations

import numpy as np

from ..._arithmetic.lanes import moves
from ..._base import Array
from ..._options import check_size
from ..core import Core
from .alteration import Alteration
from .core import Derived
from .message import Message


def shortened(core: Core, count: int) -> Core:
    """Without the first `count` message symbols."""
    check_size("The table of a shortened code's positions", 8 * core.n)
    if isinstance(core, Derived) or not core.is_systematic:
        return Derived.of(core).shorten(core.information_set[:count])
    return _ShortMessages(core, count)


class _ShortMessages(Derived):
    """Each call may bring messages of another length, so this encodes by the base alone, and builds no table for it."""

    def __init__(self, base: Core, count: int) -> None:
        alteration = Alteration(base, zeros=np.sort(base.information_set[:count]))
        alteration.free_positions = base.information_set[count:]
        super().__init__(alteration, Message(alteration.free_positions))
        self.is_systematic = True

    def extend(self, symbols: Array) -> Array:
        words, zeros = self.base.extend(self._after_zeros(symbols)), self.alteration.zeros
        are_zeros_first = zeros[-1] < len(zeros)
        return words[:, len(zeros) :] if are_zeros_first else self.alteration.from_base(words)

    def encode(self, messages: Array) -> Array:
        return self.extend(messages)

    def parity(self, symbols: Array) -> Array:
        return self.base.parity(self._after_zeros(symbols))

    def _after_zeros(self, messages: Array) -> Array:
        whole = moves.empty_like(messages, self.base.k, messages.dtype)
        whole[:, : -self.k] = np.zeros((), messages.dtype)
        whole[:, -self.k :] = messages
        return whole
