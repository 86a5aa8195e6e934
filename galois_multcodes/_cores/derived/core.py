"""A derived code: an alteration of a base code's words, and a message for each."""

from __future__ import annotations

from collections.abc import Hashable

import numpy as np

from ..._arithmetic.field import Arithmetic
from ..._arithmetic.lanes import moves
from ..._base import Array, distinct_rows, fingerprint, frozen, lazy
from ..._decoders.unique.alternant import Alternant
from ..._soft.embedding import Embedding
from .. import information_sets
from ..completion import Encoder
from ..core import Core
from ..positions import marked
from .alteration import GONE, Alteration, unless_ones
from .message import OF_BASE, Message

_FEW_DROPPED = 32  # If more information symbols are dropped, the base's `fill` is faster than an elimination.


class Derived(Core):
    """
    Each step proposes a message for the new code, by the rule in that step's docstring. These rules are part of the
    stored format, since a pickle repeats the steps.

    The code takes the proposed message if it has k symbols. If the step has changed the dimension, or proposes None,
    the code is systematic on an information set of its own choice.
    """

    def __init__(self, alteration: Alteration, proposed: Message | None) -> None:
        self.alteration = alteration
        self.base = alteration.base
        self.n, self.k = alteration.n, alteration.k
        self._proposed = proposed

    @staticmethod
    def of(core: Core) -> Derived:
        """Any core, as the start of a chain of steps."""
        if isinstance(core, Derived):
            return core
        return Derived(Alteration(core), Message(core.information_set) if core.is_systematic else OF_BASE)

    def collapsed(self) -> Core:
        """The base itself, if the steps came to nothing."""
        base = self.base
        is_same = self.n == base.n and self.key == Derived.of(base).key and self.is_systematic == base.is_systematic
        return base if is_same else self

    @property
    def field(self) -> Arithmetic:
        return self.base.field

    @lazy
    def d(self) -> int:  # type: ignore[override]
        return max(self.base.d - self.alteration.dropped_points, 1)

    @lazy
    def key(self) -> Hashable:
        alteration, message = self.alteration, self._message
        arrays = [alteration.zeros, alteration.dropped, alteration.scales]
        if message.positions is not None:
            arrays += [message.positions, unless_ones(self, message.factors)]
        return self.base.key, *map(fingerprint, arrays)

    @lazy
    def table(self) -> Array | None:
        if self.base.table is None:
            return None
        table = self.alteration.places[self.base.table]
        return table[(table != GONE).any(axis=1)]

    # The message and the information set

    @lazy
    def _message(self) -> Message:
        if self._proposed is not None and self._proposed.length(self.alteration) == self.k:
            return self._proposed
        return Message.standing_at(self.alteration, self.alteration.information_positions)

    @lazy
    def _message_places(self) -> Array:
        return self._message.places(self.alteration)

    @lazy
    def _is_message_in_word(self) -> bool:
        return bool((self._message_places != GONE).all())

    @lazy
    def information_set(self) -> Array:
        """The message's own positions, if all of them are kept."""
        places, positions = self.alteration.places, self._message.positions
        if positions is None or (places[positions] == GONE).any():
            positions = self.alteration.information_positions
        return frozen(places[positions])

    @lazy
    def is_systematic(self) -> bool:
        """It may also be so by chance, as in a punctured repetition code."""
        return self._is_message_in_word or information_sets.holds_message(self)

    def _information_as_message(self, alteration: Alteration) -> Message:
        """The symbols on this code's information set, in an alteration that keeps the same positions."""
        return Message.standing_at(alteration, self.alteration.kept[self.information_set])

    # The steps

    def puncture(self, places: Array) -> Derived:
        """It proposes the same message, even if some of its symbols are no longer in the word."""
        return Derived(self.alteration.punctured(places), self._message)

    def shorten(self, places: Array) -> Derived:
        """If all the shortened symbols belong to the message, it proposes the rest of that. Otherwise None."""
        return Derived(self.alteration.shortened(places), self._message_without(places)) if len(places) else self

    def _message_without(self, shortened: Array) -> Message | None:
        is_shortened = marked(shortened, self.n + 1)  # The last entry is for `GONE`.
        is_removed = is_shortened[self._message_places]
        if is_removed.sum() == len(shortened):
            return self._message.without(is_removed)
        is_removed = is_shortened[self.information_set]
        if is_removed.sum() == len(shortened) and self.is_systematic:  # By chance.
            return self._information_as_message(self.alteration).without(is_removed)
        return None

    def scale(self, multipliers: Array, systematic: bool) -> Derived:
        """It proposes the same message, or the scaled information symbols if the code is to stay systematic."""
        scaled = self.alteration.scaled(multipliers)
        return Derived(scaled, self._information_as_message(scaled) if systematic else self._message)

    @lazy
    def dual(self) -> Derived:
        """It proposes the symbols on the parity set, so that its G is this code's H."""
        dual = self.alteration.dual()
        return Derived(dual, Message.standing_at(dual, self.alteration.kept[self.parity_set]))

    # Encoding. These three maps give symbols of the base's word, which are still to be scaled.

    @lazy
    def _extend_to_kept(self) -> Encoder:
        return self._information_as_message(self.alteration).encoder(self.alteration, self.alteration.kept)

    @lazy
    def _extend_to_base(self) -> Encoder:
        return self._information_as_message(self.alteration).encoder(self.alteration, None)

    @lazy
    def _encode_to_kept(self) -> Encoder:
        if self._is_message_in_word:
            return self._extend_to_kept
        return self._message.encoder(self.alteration, self.alteration.kept)

    def extend(self, symbols: Array) -> Array:
        return self.alteration.times(self._extend_to_kept(symbols), self.alteration.scales)

    def extend_dual(self, symbols: Array) -> Array:
        return self.dual.extend(symbols)

    def encode(self, messages: Array) -> Array:
        return self.alteration.times(self._encode_to_kept(messages), self.alteration.scales)

    def encoding_cost(self, count: int) -> float:
        return self.base.encoding_cost(count) + moves.rearranging_cost(count, self.n, self.field.item_bytes)

    def messages(self, words: Array) -> Array:
        if self._is_message_in_word:
            return moves.take(words, self._message_places)
        positions, factors = self._message
        if positions is None:
            return self.base.messages(self._base_codewords(words, self.base.information_set))
        return self.alteration.times(moves.take(self._base_codewords(words, positions), positions), factors)

    def _base_codewords(self, words: Array, needed: Array) -> Array:
        """Words of the base that are right at least at the needed positions."""
        is_dropped = self.alteration.is_dropped
        if is_dropped is None or not is_dropped[needed].any():
            return self.alteration.to_base(words)
        if self._base_fills_faster:
            codewords, fits = self._fill_dropped(words)
            if fits.all():
                return codewords
        return self._extend_to_base(moves.take(words, self.information_set))

    @property
    def _base_fills_faster(self) -> bool:
        return self.alteration.dropped_information > _FEW_DROPPED and self.alteration.base_decodes

    def _fill_dropped(self, words: Array) -> tuple[Array, Array]:
        assert self.alteration.is_dropped is not None
        filled = self.base.fill(self.alteration.to_base(words), self.alteration.is_dropped)
        assert filled is not None  # Fewer than d points are erased.
        return filled

    def detect(self, words: Array) -> Array:
        if self.alteration.is_dropped is None:
            return self.base.detect(self.alteration.to_base(words))
        return ~self._fill_dropped(words)[1] if self._base_fills_faster else super().detect(words)

    # Decoding

    def correct(self, words: Array, erased: Array | None) -> tuple[Array, Array]:
        alteration = self.alteration
        if not alteration.base_decodes:
            return super().correct(words, erased)
        base_erased = alteration.erased_in_base(erased)
        base_erased = None if base_erased is None else np.atleast_2d(base_erased)
        base_codewords, counts = self.base.correct(alteration.to_base(words), base_erased)
        found = (counts >= 0) & alteration.keeps_zeros(base_codewords)
        codewords = alteration.from_base(base_codewords)
        if self.table is not None and alteration.is_dropped is not None:  # The base skipped points that lost an entry.
            return codewords, self.verify(words, erased, codewords, found)
        return codewords, np.where(found, counts, -1)

    @lazy
    def alternant(self) -> Alternant | None:
        checks, alteration = self.base.alternant, self.alteration
        return None if checks is None else checks.altered(alteration.kept, alteration.dropped, alteration.scales)

    def fill(self, words: Array, erased: Array) -> tuple[Array, Array] | None:
        alteration = self.alteration
        if alteration.merges_words:
            return super().fill(words, erased)
        base_erased = alteration.erased_in_base(erased)
        assert base_erased is not None
        filled = self.base.fill(alteration.to_base(words), base_erased)
        return None if filled is None else (alteration.from_base(filled[0]), filled[1])

    def _base_masks(self, erased: Array | None, certain: Array | None) -> tuple[Array | None, Array | None]:
        return self.alteration.erased_in_base(erased), self.alteration.certain_in_base(certain)

    def reach(self, erased: Array | None, certain: Array | None) -> int:
        return self.base.reach(*self._base_masks(erased, certain))

    @property
    def list_radius(self) -> int:
        return max(self.t, min(self.base.list_radius - self.alteration.dropped_points, self.reach(None, None)))

    def list_work_bytes(self, erased: Array | None, certain: Array | None, radius: int) -> int:
        return self.base.list_work_bytes(*self._base_masks(erased, certain), radius)

    def near(self, word: Array, erased: Array | None, certain: Array | None, radius: int, nearest: bool) -> Array:
        alteration = self.alteration
        base_word = alteration.to_base(word[None])[0]
        found = self.base.near(base_word, *self._base_masks(erased, certain), radius, nearest and self.table is None)
        found = alteration.from_base(found[alteration.keeps_zeros(found)])
        return distinct_rows(found) if alteration.merges_words else found

    @lazy
    def embedding(self) -> Embedding | None:
        embedding = self.base.embedding
        return None if embedding is None else embedding.restricted(self.alteration.kept, self.alteration.zeros)

    # Facts

    def is_within(self, other: Core) -> bool:
        ours, theirs = self.alteration, Derived.of(other).alteration
        is_alike = np.array_equal(ours.kept, theirs.kept) and fingerprint(ours.scales) == fingerprint(theirs.scales)
        return is_alike and bool(np.isin(theirs.zeros, ours.zeros).all()) and ours.base.is_within(theirs.base)

    def reed_muller_parameters(self) -> tuple[int, int] | None:
        return self.base.reed_muller_parameters() if self.n == self.base.n else None

    def known_distance(self) -> int | None:
        base, zeros, dropped = self.base, len(self.alteration.zeros), len(self.alteration.dropped)
        if self.n == base.n:
            return base.known_distance()
        # Some lightest word has all the dropped positions in its support.
        if not zeros and dropped <= min(base.always_in_lightest_word, base.d - 1):
            return self.d
        # On average a lightest word meets less than one shortened position, so some word meets none.
        if not dropped and base.always_in_lightest_word and zeros * base.d < base.n:
            return self.d
        return super().known_distance()
