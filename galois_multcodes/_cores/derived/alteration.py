"""What is done to the words of a base code, whatever their messages."""

from __future__ import annotations

import numpy as np

from ..._arithmetic.lanes import moves
from ..._base import Array, any_along, lazy
from .. import information_sets
from ..core import Core
from ..positions import NONE, marked, others, spread

GONE = -1  # The place here of a position of the base that was not kept.


class Alteration:
    """
    Which positions of a base are zero, which are dropped, and how the kept ones are scaled.

    A *position* in an attribute's name is one of the base, and a *place* is one of the altered word.

    Attributes:
        zeros: The positions that were shortened, in order.
        dropped: Those that were punctured, in order.
        is_zero, is_dropped: The same as masks, or None where they would be empty.
        scales: A factor for each place, or None if all are 1.
        n: The number of places.
    """

    def __init__(self, base: Core, zeros: Array = NONE, dropped: Array = NONE, scales: Array | None = None) -> None:
        self.base = base
        self.zeros = zeros
        self.dropped = dropped
        self.is_zero = marked(zeros, base.n) if len(zeros) else None
        self.is_dropped = marked(dropped, base.n) if len(dropped) else None
        self.scales = unless_ones(base, scales)
        self.n = base.n - len(zeros) - len(dropped)

    @lazy
    def kept(self) -> Array:
        """The position of each place."""
        return others(np.concatenate([self.zeros, self.dropped]), self.base.n)

    @lazy
    def places(self) -> Array:
        """The place of each position, or `GONE`. One more entry takes the -1 in `Core.table` to `GONE` too."""
        places = np.full(self.base.n + 1, GONE, dtype=np.int64)
        places[self.kept] = np.arange(self.n)
        return places

    # One more step

    def punctured(self, places: Array) -> Alteration:
        dropped = np.sort(np.append(self.dropped, self.kept[places]))
        return Alteration(self.base, self.zeros, dropped, self._scales_without(places))

    def shortened(self, places: Array) -> Alteration:
        zeros = np.sort(np.append(self.zeros, self.kept[places]))
        return Alteration(self.base, zeros, self.dropped, self._scales_without(places))

    def _scales_without(self, places: Array) -> Array | None:
        return None if self.scales is None else np.delete(self.scales, places)

    def scaled(self, multipliers: Array) -> Alteration:
        return Alteration(self.base, self.zeros, self.dropped, self.times(multipliers, self.scales))

    def dual(self) -> Alteration:
        """Duality exchanges shortening and puncturing, and inverts the scales."""
        return Alteration(self.base.dual, self.dropped, self.zeros, self._inverse_scales)

    # The dimension

    @lazy
    def dropped_points(self) -> int:
        return 0 if self.is_dropped is None else int(np.count_nonzero(self.base.touched(self.is_dropped[None])))

    @lazy
    def dropped_information(self) -> int:
        """How many symbols of the base's information set are dropped."""
        return 0 if self.is_dropped is None else int(np.count_nonzero(self.is_dropped[self.base.information_set]))

    @property
    def base_decodes(self) -> bool:
        """Whether the dropped points are few enough to be erasures for the base's decoder."""
        return self.dropped_points < self.base.d

    @lazy
    def free_positions(self) -> Array:
        """An information set after the shortening, and before the puncturing."""
        if self.is_zero is None:
            return self.base.information_set
        return information_sets.after_shortening(self.base, self.is_zero)

    @lazy
    def information_positions(self) -> Array:
        """An information set after both. It may take an elimination."""
        if self.is_dropped is None:
            return self.free_positions
        return information_sets.after_puncturing(self.base, self.free_positions, self.zeros, self.is_dropped)

    @lazy
    def k(self) -> int:
        """Puncturing loses a dimension only if some codeword lies within the dropped positions."""
        keeps_words_apart = not self.dropped_information or self.base_decodes
        return len(self.free_positions if keeps_words_apart else self.information_positions)

    @property
    def merges_words(self) -> bool:
        """Whether the base has several words for each one here."""
        return self.k < len(self.free_positions)

    # Words and masks

    @lazy
    def _inverse_scales(self) -> Array | None:
        return None if self.scales is None else self.base.field.reciprocal(self.scales)

    def times(self, words: Array, factors: Array | None) -> Array:
        """None stands for factors that are all 1."""
        field = self.base.field
        return field.array(words) if factors is None else field.multiply(words, factors)

    def to_base(self, words: Array) -> Array:
        """The words with their scales undone, and with zeros at the positions that they lack."""
        words = self.times(words, self._inverse_scales)
        return words if self.n == self.base.n else spread(words, self.kept, self.base.n)

    def from_base(self, words: Array) -> Array:
        return self.times(words if self.n == self.base.n else moves.take(words, self.kept), self.scales)

    def keeps_zeros(self, base_words: Array) -> Array:
        """Which of these words are zero where they must be."""
        return ~any_along(base_words[..., self.zeros])

    def erased_in_base(self, erased: Array | None) -> Array | None:
        """From a mask of places, of one row or several, to one of positions, in which the dropped ones are erased."""
        return self._mask_in_base(erased, self.is_dropped)

    def certain_in_base(self, certain: Array | None) -> Array | None:
        """The same for symbols that are certain, as the zeros are."""
        return self._mask_in_base(certain, self.is_zero)

    def _mask_in_base(self, mask: Array | None, also: Array | None) -> Array | None:
        if mask is None:
            return also
        moved = spread(np.atleast_2d(mask), self.kept, self.base.n).reshape(*mask.shape[:-1], self.base.n)
        return moved if also is None else moved | also


def unless_ones(core: Core, factors: Array | None) -> Array | None:
    return None if factors is None or (factors == core.field.one).all() else factors
