"""
Which message each word of a derived code stands for.

A step keeps the message if it can, so that `code.puncture(...).encode(m)` is a part of `code.encode(m)`. The message
is therefore described in terms of the base's word, which still has the symbols that were dropped.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..._arithmetic.lanes import moves
from ..._base import Array
from ..completion import Completion, Encoder
from .alteration import GONE, Alteration


class Message(NamedTuple):
    """
    Symbol i of the message is the base word's symbol at `positions[i]`, times `factors[i]` if there are factors.

    With no positions it is `OF_BASE`: the message of a base that is not systematic.
    """

    positions: Array | None
    factors: Array | None = None

    @staticmethod
    def standing_at(alteration: Alteration, positions: Array) -> Message:
        """The message that stands unchanged in the altered word, at the places of these kept positions."""
        scales = alteration.scales
        return Message(positions, None if scales is None else scales[alteration.places[positions]])

    def length(self, alteration: Alteration) -> int:
        return alteration.base.k if self.positions is None else len(self.positions)

    def places(self, alteration: Alteration) -> Array:
        """For each of its symbols, the place where that stands unchanged in every word, or `GONE`."""
        if self.positions is None:
            return np.full(alteration.base.k, GONE)
        places = alteration.places[self.positions]
        if alteration.scales is None and self.factors is None:
            return places
        one = alteration.base.field.one
        scales = one if alteration.scales is None else alteration.scales[places]
        factors = one if self.factors is None else self.factors
        return np.where(scales == factors, places, GONE)

    def without(self, is_removed: Array) -> Message:
        """Less the symbols that a mask marks."""
        assert self.positions is not None
        return Message(self.positions[~is_removed], None if self.factors is None else self.factors[~is_removed])

    def encoder(self, alteration: Alteration, target: Array | None) -> Encoder:
        """The map from messages to the base word's symbols at the target positions, or at all. It does not scale."""
        base = alteration.base
        if self.positions is None:
            return base.encode if target is None else lambda messages: moves.take(base.encode(messages), target)
        complete = Completion(base, self.positions, alteration.zeros).extender(target)
        if self.factors is None:
            return complete
        inverses = base.field.reciprocal(self.factors)
        return lambda messages: complete(base.field.multiply(messages, inverses))


OF_BASE = Message(None)
