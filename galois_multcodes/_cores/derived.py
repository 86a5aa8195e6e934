"""Puncturing, shortening, scaling and duality, as one step from a base code."""

from __future__ import annotations

import enum
from collections.abc import Hashable
from typing import NamedTuple

import numpy as np

from .._arithmetic.field import Arithmetic
from .._arithmetic.lanes import moves
from .._base import Array, any_along, distinct_rows, fingerprint, frozen, lazy
from .._costs import codes as costs
from .._options import check_size
from .._soft.embedding import Embedding
from . import information_sets
from .completion import Completion, Encoder
from .core import Core
from .positions import NONE, marked, others, spread


class MessageSymbols(NamedTuple):
    """Message symbol i is the base word's symbol at `positions[i]`, which may be dropped, times `factors[i]`."""

    positions: Array
    factors: Array | None = None


class Message(enum.Enum):
    SYSTEMATIC = enum.auto()  # The symbols on an information set that is still to be chosen.
    OF_BASE = enum.auto()  # The message of a base that is not systematic.


class Derived(Core):
    """
    The words of a base code that are zero at some positions, without those and some dropped ones, and scaled.

    Every chain of punctures, shortenings, scalings and duals has this form, so a step from a derived code starts again
    from its base. The base does all the work: to it, a dropped position is an erasure, and a zero is certain.

    A message is of one of two kinds: `MessageSymbols`, which are symbols of the base's word, or `Message.OF_BASE`. Each
    step hands the new code a *wanted* message, as below, and `_message` is the one that it then has. That is the wanted
    one if it still has k symbols. Otherwise the code is systematic on an information set that it chooses.

    - Puncturing wants the same message, even if some of its symbols are no longer in the word.
    - Shortening wants the same without the shortened symbols, if all of those are in it. Otherwise it wants none.
    - Scaling wants the same, or the scaled symbols if the code is to stay systematic.
    - The dual wants the symbols on the parity set.

    Attributes:
        zeros: The positions of the base that were shortened, in order.
        dropped: Those that were punctured, in order.
        scales: A factor for each position here, or None if all are 1.
    """

    def __init__(
        self, base: Core, zeros: Array, dropped: Array, scales: Array | None, message: MessageSymbols | Message
    ) -> None:
        self.base = base
        self.zeros = zeros
        self.dropped = dropped
        self.scales = self._unless_ones(scales)
        self.n = base.n - len(zeros) - len(dropped)
        self._wanted_message = message
        self._is_zero = marked(zeros, base.n) if len(zeros) else None
        self._is_dropped = marked(dropped, base.n) if len(dropped) else None

        is_independent = not self._dropped_information or self._base_decodes
        self.k = len(self._shortened_set if is_independent else self._punctured_set)

    @staticmethod
    def of(core: Core) -> Derived:
        if isinstance(core, Derived):
            return core
        message = MessageSymbols(core.information_set) if core.is_systematic else Message.OF_BASE
        return Derived(core, NONE, NONE, None, message)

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
        return max(self.base.d - self._dropped_points, 1)

    @lazy
    def key(self) -> Hashable:
        arrays = [self.zeros, self.dropped, self.scales]
        if isinstance(self._message, MessageSymbols):
            arrays += [self._message.positions, self._unless_ones(self._message.factors)]
        return self.base.key, *map(fingerprint, arrays)

    def _unless_ones(self, factors: Array | None) -> Array | None:
        return None if factors is None or (factors == self.field.one).all() else factors

    # Positions

    @lazy
    def kept(self) -> Array:
        """The position in the base of each position here."""
        return others(np.concatenate([self.zeros, self.dropped]), self.base.n)

    @lazy
    def _places(self) -> Array:
        """The position here of each position of the base, or -1. One more entry takes the index -1 to -1."""
        places = np.full(self.base.n + 1, -1, dtype=np.int64)
        places[self.kept] = np.arange(self.n)
        return places

    @lazy
    def table(self) -> Array | None:
        if self.base.table is None:
            return None
        table = self._places[self.base.table]
        return table[(table >= 0).any(axis=1)]

    @lazy
    def _dropped_points(self) -> int:
        return 0 if self._is_dropped is None else int(np.count_nonzero(self.base.touched(self._is_dropped[None])))

    @lazy
    def _dropped_information(self) -> int:
        return 0 if self._is_dropped is None else int(np.count_nonzero(self._is_dropped[self.base.information_set]))

    @property
    def _base_decodes(self) -> bool:
        """Whether the dropped points are few enough to be erasures for the base's decoder."""
        return self._dropped_points < self.base.d

    # The information set and the message

    @lazy
    def _shortened_set(self) -> Array:
        """An information set before the puncturing, as positions of the base."""
        if self._is_zero is None:
            return self.base.information_set
        return information_sets.after_shortening(self.base, self._is_zero)

    @lazy
    def _punctured_set(self) -> Array:
        """An information set of this code, as positions of the base."""
        if self._is_dropped is None:
            return self._shortened_set
        return information_sets.after_puncturing(self.base, self._shortened_set, self.zeros, self._is_dropped)

    def _symbols_at(self, positions: Array) -> MessageSymbols:
        """The message that is this code's own symbols at these positions of the base, with their scales."""
        return MessageSymbols(positions, None if self.scales is None else self.scales[self._places[positions]])

    @lazy
    def _message(self) -> MessageSymbols | Message:
        """MessageSymbols, or `Message.OF_BASE`."""
        wanted = self._wanted_message
        length = len(wanted.positions) if isinstance(wanted, MessageSymbols) else self.base.k
        if wanted is Message.SYSTEMATIC or length != self.k:
            return self._symbols_at(self._punctured_set)
        return wanted

    @lazy
    def _message_places(self) -> Array:
        """For each message symbol, the position here that always holds it unchanged, or -1 if there is none."""
        message = self._message
        if not isinstance(message, MessageSymbols):
            return np.full(self.k, -1)
        places = self._places[message.positions]
        if self.scales is None and message.factors is None:
            return places
        scales = self.field.one if self.scales is None else self.scales[places]
        factors = self.field.one if message.factors is None else message.factors
        return np.where(scales == factors, places, -1)

    @lazy
    def _is_message_in_word(self) -> bool:
        return bool((self._message_places >= 0).all())

    @lazy
    def information_set(self) -> Array:
        if isinstance(self._message, MessageSymbols):
            places = self._places[self._message.positions]
            if (places >= 0).all():
                return frozen(places)
        return frozen(self._places[self._punctured_set])

    @lazy
    def is_systematic(self) -> bool:
        """It may also be so by chance, as in a punctured repetition code."""
        return self._is_message_in_word or information_sets.holds_message(self)

    # The steps

    def _scales_without(self, positions: Array) -> Array | None:
        return None if self.scales is None else np.delete(self.scales, positions)

    def puncture(self, positions: Array) -> Derived:
        dropped = np.sort(np.append(self.dropped, self.kept[positions]))
        return Derived(self.base, self.zeros, dropped, self._scales_without(positions), self._message)

    def shorten(self, positions: Array) -> Derived:
        if not len(positions):
            return self
        zeros = np.sort(np.append(self.zeros, self.kept[positions]))
        return Derived(self.base, zeros, self.dropped, self._scales_without(positions), self._message_after(positions))

    def _message_after(self, shortened: Array) -> MessageSymbols | Message:
        """The message without the shortened symbols, if it has them all."""
        is_shortened = marked(shortened, self.n + 1)  # The last entry is for the place -1.
        message, leaves = self._message, is_shortened[self._message_places]
        if leaves.sum() < len(shortened):
            leaves = is_shortened[self.information_set]
            if leaves.sum() < len(shortened) or not self.is_systematic:
                return Message.SYSTEMATIC
            message = self._symbols_at(self.kept[self.information_set])
        assert isinstance(message, MessageSymbols)
        return MessageSymbols(message.positions[~leaves], None if message.factors is None else message.factors[~leaves])

    def scale(self, multipliers: Array, systematic: bool) -> Derived:
        scales = multipliers if self.scales is None else self.field.multiply(self.scales, multipliers)
        chosen = self.information_set if systematic else None
        message = self._message if chosen is None else MessageSymbols(self.kept[chosen], scales[chosen])
        return Derived(self.base, self.zeros, self.dropped, scales, message)

    @lazy
    def dual(self) -> Derived:
        """Duality exchanges shortening and puncturing, and inverts the scales. Its G is this code's H."""
        scales = self._inverse_scales
        message = MessageSymbols(self.kept[self.parity_set], None if scales is None else scales[self.parity_set])
        return Derived(self.base.dual, self.dropped, self.zeros, scales, message)

    # Between the words here and the base's

    @lazy
    def _inverse_scales(self) -> Array | None:
        return None if self.scales is None else self.field.reciprocal(self.scales)

    def _times(self, words: Array, factors: Array | None) -> Array:
        return self.field.array(words) if factors is None else self.field.multiply(words, factors)

    def _to_base(self, words: Array) -> Array:
        """The words with their scales undone, and with zeros at the positions that they lack."""
        words = self._times(words, self._inverse_scales)
        return words if self.n == self.base.n else spread(words, self.kept, self.base.n)

    def _from_base(self, words: Array) -> Array:
        return self._times(words if self.n == self.base.n else moves.take(words, self.kept), self.scales)

    def _base_mask(self, mask: Array | None, also: Array | None) -> Array | None:
        """A mask of positions here, of one row or several, as one of the base's positions that has some more."""
        if mask is None:
            return also
        moved = spread(np.atleast_2d(mask), self.kept, self.base.n).reshape(*mask.shape[:-1], self.base.n)
        return moved if also is None else moved | also

    # Encoding

    def _encoder(self, message: MessageSymbols, target: Array | None) -> Encoder:
        """From such a message to the base word's symbols at the target positions, or at all."""
        complete = Completion(self.base, message.positions, self.zeros).extender(target)
        if message.factors is None:
            return complete
        inverses = self.field.reciprocal(message.factors)
        return lambda symbols: complete(self.field.multiply(symbols, inverses))

    @lazy
    def _extend_to_kept(self) -> Encoder:
        return self._encoder(self._symbols_at(self.kept[self.information_set]), self.kept)

    @lazy
    def _extend_to_base(self) -> Encoder:
        return self._encoder(self._symbols_at(self.kept[self.information_set]), None)

    @lazy
    def _encode_to_kept(self) -> Encoder:
        if not isinstance(self._message, MessageSymbols):
            return lambda messages: moves.take(self.base.encode(messages), self.kept)
        return self._extend_to_kept if self._is_message_in_word else self._encoder(self._message, self.kept)

    def extend(self, symbols: Array) -> Array:
        return self._times(self._extend_to_kept(symbols), self.scales)

    def extend_dual(self, symbols: Array) -> Array:
        return self.dual.extend(symbols)

    def encode(self, messages: Array) -> Array:
        return self._times(self._encode_to_kept(messages), self.scales)

    def encoding_cost(self, count: int) -> float:
        return self.base.encoding_cost(count) + costs.rearranging(count, self.n, self.field.item_bytes)

    def messages(self, words: Array) -> Array:
        if self._is_message_in_word:
            return moves.take(words, self._message_places)
        message = self._message
        if isinstance(message, MessageSymbols):
            symbols = moves.take(self._base_codewords(words, message.positions), message.positions)
            return self._times(symbols, message.factors)
        return self.base.messages(self._base_codewords(words, self.base.information_set))

    def _base_codewords(self, words: Array, needed: Array) -> Array:
        """Words of the base that are right at least at the needed positions."""
        if self._is_dropped is None or not self._is_dropped[needed].any():
            return self._to_base(words)
        filled = self._fill_dropped(words)
        if filled is not None and filled[1].all():
            return filled[0]
        return self._extend_to_base(moves.take(words, self.information_set))

    def _fill_dropped(self, words: Array) -> tuple[Array, Array] | None:
        """The base's `fill`, where that is faster than an elimination."""
        if self._is_dropped is None or self._dropped_information <= costs.FEW_DROPPED or not self._base_decodes:
            return None
        return self.base.fill(self._to_base(words), self._is_dropped)

    def detect(self, words: Array) -> Array:
        if self._is_dropped is None:
            return self.base.detect(self._to_base(words))
        filled = self._fill_dropped(words)
        return super().detect(words) if filled is None else ~filled[1]

    # Decoding

    @property
    def _merges_words(self) -> bool:
        """Whether the base has several words for each one here."""
        return self.k < len(self._shortened_set)

    def _keeps_zeros(self, words: Array) -> Array:
        return ~any_along(words[..., self.zeros])

    def correct(self, words: Array, erased: Array | None) -> tuple[Array, Array]:
        if not self._base_decodes:
            return super().correct(words, erased)
        base_erased = self._base_mask(erased, None if self._is_dropped is None else self._is_dropped[None])
        base_codewords, counts = self.base.correct(self._to_base(words), base_erased)
        found = (counts >= 0) & self._keeps_zeros(base_codewords)
        codewords = self._from_base(base_codewords)
        if self.table is not None and self._is_dropped is not None:  # The base did not count points that lost an entry.
            return codewords, self.verify(words, erased, codewords, found)
        return codewords, np.where(found, counts, -1)

    def fill(self, words: Array, erased: Array) -> tuple[Array, Array] | None:
        if self._merges_words:
            return super().fill(words, erased)
        base_erased = self._base_mask(erased, self._is_dropped)
        assert base_erased is not None
        filled = self.base.fill(self._to_base(words), base_erased)
        return None if filled is None else (self._from_base(filled[0]), filled[1])

    def _base_masks(self, erased: Array | None, certain: Array | None) -> tuple[Array | None, Array | None]:
        return self._base_mask(erased, self._is_dropped), self._base_mask(certain, self._is_zero)

    def reach(self, erased: Array | None, certain: Array | None) -> int:
        return self.base.reach(*self._base_masks(erased, certain))

    @property
    def list_radius(self) -> int:
        return max(self.t, min(self.base.list_radius - self._dropped_points, self.reach(None, None)))

    def list_work_bytes(self, erased: Array | None, certain: Array | None, radius: int) -> int:
        return self.base.list_work_bytes(*self._base_masks(erased, certain), radius)

    def near(self, word: Array, erased: Array | None, certain: Array | None, radius: int, nearest: bool) -> Array:
        base_word = self._to_base(word[None])[0]
        found = self.base.near(base_word, *self._base_masks(erased, certain), radius, nearest and self.table is None)
        found = self._from_base(found[self._keeps_zeros(found)])
        return distinct_rows(found) if self._merges_words else found

    @lazy
    def embedding(self) -> Embedding | None:
        embedding = self.base.embedding
        return None if embedding is None else embedding.restricted(self.kept, self.zeros)

    # Facts

    def is_within(self, other: Core) -> bool:
        other = Derived.of(other)
        is_alike = np.array_equal(self.kept, other.kept) and fingerprint(self.scales) == fingerprint(other.scales)
        return is_alike and bool(np.isin(other.zeros, self.zeros).all()) and self.base.is_within(other.base)

    def reed_muller_parameters(self) -> tuple[int, int] | None:
        return self.base.reed_muller_parameters() if self.n == self.base.n else None

    def known_distance(self) -> int | None:
        base, zeros, dropped = self.base, len(self.zeros), len(self.dropped)
        if self.n == base.n:
            return base.known_distance()
        # Some lightest word has all the dropped positions in its support.
        if not zeros and dropped <= min(base.always_in_lightest_word, base.d - 1):
            return self.d
        # On average a lightest word meets less than one shortened position, so some word meets none.
        if not dropped and base.always_in_lightest_word and zeros * base.d < base.n:
            return self.d
        return super().known_distance()


def shortened(core: Core, count: int) -> Core:
    """The code of a systematic core's short words, whose first `count` message symbols are zero and left out."""
    check_size("The table of a shortened code's positions", 8 * core.n)
    if isinstance(core, Derived) or not core.is_systematic:
        return Derived.of(core).shorten(core.information_set[:count])
    return _ShortMessages(core, count)


class _ShortMessages(Derived):
    """Each call may bring messages of another length, so this encodes by the base alone, and builds no table for it."""

    def __init__(self, base: Core, count: int) -> None:
        self.is_systematic = True
        self._shortened_set = base.information_set[count:]
        super().__init__(base, np.sort(base.information_set[:count]), NONE, None, MessageSymbols(self._shortened_set))
        self.parity = lambda messages: base.parity(_after_zeros(messages, base.k))

    def extend(self, symbols: Array) -> Array:
        words = self.base.extend(_after_zeros(symbols, self.base.k))
        are_zeros_first = self.zeros[-1] < len(self.zeros)
        return words[:, len(self.zeros) :] if are_zeros_first else self._from_base(words)

    def encode(self, messages: Array) -> Array:
        return self.extend(messages)


def _after_zeros(symbols: Array, length: int) -> Array:
    """Rows of that length, which end with the symbols."""
    rows = moves.empty_like(symbols, length, symbols.dtype)
    start = length - symbols.shape[1]
    rows[:, :start] = np.zeros((), symbols.dtype)
    rows[:, start:] = symbols
    return rows
