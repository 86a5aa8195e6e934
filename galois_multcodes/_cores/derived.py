"""
Puncturing, shortening, scaling and duality, as one step from a base code.

A derived code is the base's words that are zero at some positions, without those and some dropped ones, and scaled. A
dropped position is an erasure for the base. Every chain of steps has this form, so a step from a derived code starts
again from its base.
"""

from __future__ import annotations

from collections.abc import Hashable
from typing import NamedTuple

import numpy as np

from .._arithmetic.lanes import moves
from .._arithmetic.linalg import eliminate
from .._base import Array, any_along, distinct_rows, fingerprint, frozen, lazy
from .._threads import GRAIN, map_blocks
from .completion import Completion
from .core import Core, Encoder, marked, others, spread

NONE = np.zeros(0, dtype=np.int64)
_FEW = 32  # With more information symbols dropped than this, the base fills them faster than an elimination does.


class Anchors(NamedTuple):
    """Message symbol i is a base word's symbol at `positions[i]`, times `factors[i]`. It may have been dropped."""

    positions: Array
    factors: Array | None


class Derived(Core):
    def __init__(self, base: Core, zeros: Array, dropped: Array, scales: Array | None, anchors: Anchors | bool) -> None:
        """For anchors, True asks for a systematic message, and False for the base's own. Positions are sorted."""
        self.base, self.zeros, self.dropped = base, zeros, dropped
        self.scales = None if scales is None or (scales == 1).all() else scales
        self.n = base.n - len(zeros) - len(dropped)
        self._erased, self._certain = (marked(x, base.n) if len(x) else None for x in (dropped, zeros))
        self._touched = 0 if self._erased is None else int(np.count_nonzero(base.touched(self._erased[None])))
        self.d = max(base.d - self._touched, 1)
        self.k = len(self._shortened_set if self._touched < base.d else self._own_set)
        is_kept = anchors is not True and self.k == (len(anchors.positions) if anchors else base.k)
        self._anchors = anchors if is_kept and anchors is not True else None

    field = property(lambda self: self.base.field)

    @staticmethod
    def of(core: Core) -> Derived:
        if isinstance(core, Derived):
            return core
        return Derived(core, NONE, NONE, None, core.is_systematic and Anchors(core.information_set, None))

    @lazy
    def kept(self) -> Array:
        return others(np.concatenate([self.zeros, self.dropped]), self.base.n)

    @lazy
    def _places(self) -> Array:
        """The position here of each position of the base, or -1. One more -1 ends it."""
        places = np.full(self.base.n + 1, -1, dtype=np.int64)
        places[self.kept] = np.arange(self.n)
        return places

    @lazy
    def table(self) -> Array | None:
        table = None if self.base.table is None else self._places[self.base.table]
        return None if table is None else table[(table >= 0).any(axis=1)]

    @lazy
    def _shortened_set(self) -> Array:
        """The base's information set without the zeros, and without the first symbols that the other zeros fix."""
        base = self.base
        if self._certain is None:
            return base.information_set
        free, ranks = (
            base.information_set[~self._certain[base.information_set]],
            np.flatnonzero(self._certain[base.parity_set]),
        )
        pivots = eliminate(self.field, base.rows(base.extend_dual, base.n - base.k, ranks=ranks).take(free, axis=1))[1]
        return np.delete(free, pivots[pivots >= 0])

    @lazy
    def _own_set(self) -> Array:
        """That set, where each dropped position gives its place to one of the first kept ones that can take it."""
        chosen = self._shortened_set.copy()
        lost = NONE if self._erased is None else np.flatnonzero(self._erased[chosen])
        if not len(lost):
            return chosen
        spare = self.kept[~marked(chosen, self.base.n)[self.kept]]
        encode = Completion(self.base, chosen, self.zeros).extender(spare)
        pivots = eliminate(self.field, self.base.rows(encode, len(chosen), len(spare), lost))[1]
        chosen[lost] = np.append(spare, -1)[pivots]
        return chosen[chosen >= 0]

    @lazy
    def anchors(self) -> Anchors | None:
        """None for the message of a base that is not systematic."""
        return self._on(self._own_set) if self._anchors is None else self._anchors or None

    def _on(self, positions: Array) -> Anchors:
        return Anchors(positions, None if self.scales is None else self.scales[self._places[positions]])

    @lazy
    def _standing(self) -> Array:
        """Where each message symbol stands in a word by construction, or -1."""
        if self.anchors is None:
            return np.full(self.k, -1)
        places, mine = self._places[self.anchors.positions], self._on(self.anchors.positions).factors
        is_equal = (1 if mine is None else mine) == (1 if self.anchors.factors is None else self.anchors.factors)
        return np.where(is_equal, places, -1)

    @lazy
    def information_set(self) -> Array:
        places = None if self.anchors is None else self._places[self.anchors.positions]
        return frozen(places if places is not None and places.min() >= 0 else self._places[self._own_set])

    @lazy
    def is_systematic(self) -> bool:
        """It may be so by chance, as in a punctured repetition code. A few random messages nearly always tell."""
        doubtful = np.flatnonzero(self._standing != self.information_set)
        if not len(doubtful):
            return True

        def differs(messages: Array) -> bool:
            return bool(np.any(moves.take(self.encode(messages), self.information_set) != messages))

        def differs_at(ranks: range) -> bool:
            return differs(np.eye(len(ranks), self.k, ranks.start, dtype=self.field.dtype))

        random = np.random.default_rng(0)
        if any(differs(self.field.array(random.integers(0, 2, (4, self.k)))) for _ in range(8)):
            return False
        return not any(map_blocks(differs_at, range(self.k), 16 * GRAIN // self.base.n, parallel=False))

    @lazy
    def key(self) -> Hashable:
        anchors = self.anchors and (self.anchors.positions, self.anchors.factors)
        anchors = anchors and (anchors[0], None if anchors[1] is None or (anchors[1] == 1).all() else anchors[1])
        return self.base.key, *map(fingerprint, (self.zeros, self.dropped, self.scales, *(anchors or ())))

    def collapsed(self) -> Core:
        """The base itself, if the steps came to nothing."""
        is_same = self.n == self.base.n and self.key == Derived.of(self.base).key
        return self.base if is_same and self.is_systematic == self.base.is_systematic else self

    def is_within(self, other: Core) -> bool:
        other = Derived.of(other)
        is_alike = np.array_equal(self.kept, other.kept) and fingerprint(self.scales) == fingerprint(other.scales)
        return is_alike and bool(np.isin(other.zeros, self.zeros).all()) and self.base.is_within(other.base)

    # The steps

    def _without(self, positions: Array) -> Array | None:
        return None if self.scales is None else np.delete(self.scales, positions)

    def puncture(self, positions: Array) -> Derived:
        dropped = np.sort(np.append(self.dropped, self.kept[positions]))
        return Derived(self.base, self.zeros, dropped, self._without(positions), self.anchors or False)

    def shorten(self, positions: Array) -> Derived:
        if not len(positions):
            return self
        anchors, is_chosen = self.anchors, marked(positions, self.n + 1)
        leaves = is_chosen[self._standing]
        if leaves.sum() < len(positions) == is_chosen[self.information_set].sum() and self.is_systematic:
            anchors, leaves = self._on(self.kept[self.information_set]), is_chosen[self.information_set]
        zeros, scales = np.sort(np.append(self.zeros, self.kept[positions])), self._without(positions)
        if anchors is None or leaves.sum() < len(positions):
            return Derived(self.base, zeros, self.dropped, scales, True)
        rest = Anchors(anchors.positions[~leaves], None if anchors.factors is None else anchors.factors[~leaves])
        return Derived(self.base, zeros, self.dropped, scales, rest)

    def scale(self, multipliers: Array, systematic: bool) -> Derived:
        scales = multipliers if self.scales is None else self.field.multiply(self.scales, multipliers)
        anchors = Anchors(self.kept[self.information_set], scales[self.information_set]) if systematic else self.anchors
        return Derived(self.base, self.zeros, self.dropped, scales, anchors or False)

    @lazy
    def dual(self) -> Derived:
        scales = None if self.scales is None else self._inverse_scales
        anchors = Anchors(self.kept[self.parity_set], None if scales is None else scales[self.parity_set])
        return Derived(self.base.dual, self.dropped, self.zeros, scales, anchors)

    # Between the words here and the base's

    @lazy
    def _inverse_scales(self) -> Array:
        return self.field.reciprocal(self.scales)

    def _scaled(self, words: Array) -> Array:
        return words if self.scales is None else self.field.multiply(words, self.scales)

    def placed(self, words: Array) -> Array:
        """As words of the base, with zeros at the positions that they lack."""
        words = self.field.array(words) if self.scales is None else self.field.multiply(words, self._inverse_scales)
        return words if self.n == self.base.n else spread(words, self.kept, self.base.n)

    def _down(self, words: Array) -> Array:
        return self._scaled(words if self.n == self.base.n else moves.take(words, self.kept))

    def _mask_up(self, mask: Array | None, own: Array | None) -> Array | None:
        if mask is None:
            return None if own is None else own[None]
        return spread(mask, self.kept, self.base.n) | (False if own is None else own)

    def _encoder(self, anchors: Anchors, target: Array | None) -> Encoder:
        """To the base's symbols at the target."""
        encode = Completion(self.base, anchors.positions, self.zeros).extender(target)
        if anchors.factors is None:
            return encode
        inverses = self.field.reciprocal(anchors.factors)
        return lambda symbols: encode(self.field.multiply(symbols, inverses))

    @lazy
    def _from_information(self) -> Encoder:
        return self._encoder(self._on(self.kept[self.information_set]), self.kept)

    @lazy
    def _from_messages(self) -> Encoder:
        if self.anchors is None:
            return lambda messages: moves.take(self.base.encode(messages), self.kept)
        return self._from_information if self._standing.min() >= 0 else self._encoder(self.anchors, self.kept)

    @lazy
    def _to_base(self) -> Encoder:
        return self._encoder(self._on(self.kept[self.information_set]), None)

    @lazy
    def _base_fills(self) -> bool:
        lost = 0 if self._erased is None else int(self._erased[self.base.information_set].sum())
        return lost > _FEW and self._touched < self.base.d

    def extend(self, symbols: Array) -> Array:
        return self._scaled(self._from_information(symbols))

    def extend_dual(self, symbols: Array) -> Array:
        return self.dual.extend(symbols)

    def encode(self, messages: Array) -> Array:
        return self._scaled(self._from_messages(messages))

    def messages(self, words: Array) -> Array:
        if self._standing.min() >= 0:
            return moves.take(words, self._standing)
        needed = self.base.information_set if self.anchors is None else self.anchors.positions
        lifted = self.placed(words) if self._erased is None or not self._erased[needed].any() else self._lift(words)
        if self.anchors is None:
            return self.base.messages(lifted)
        symbols = moves.take(lifted, self.anchors.positions)
        return symbols if self.anchors.factors is None else self.field.multiply(symbols, self.anchors.factors)

    def _lift(self, words: Array) -> Array:
        filled = self._fill_base(words, None) if self._base_fills else None
        if filled is not None and filled[1].all():
            return filled[0]
        return self._to_base(moves.take(words, self.information_set))

    def _fill_base(self, words: Array, erased: Array | None) -> tuple[Array, Array] | None:
        mask = self._mask_up(None if erased is None else erased[None], self._erased)
        assert mask is not None
        return self.base.fill(self.placed(words), mask[0])

    def detect(self, words: Array) -> Array:
        if self._erased is None:
            return self.base.detect(self.placed(words))
        filled = self._fill_base(words, None) if self._base_fills else None
        return super().detect(words) if filled is None else ~filled[1]

    # Decoding

    @property
    def _merges_words(self) -> bool:
        """Whether the base has several words for each one here."""
        return self._touched >= self.base.d and self.k < len(self._shortened_set)

    def _keeps_zeros(self, words: Array) -> Array:
        return ~any_along(words[..., self.zeros])

    def correct(self, words: Array, erased: Array | None) -> tuple[Array, Array]:
        if self._touched >= self.base.d:
            return super().correct(words, erased)
        codewords, counts = self.base.correct(self.placed(words), self._mask_up(erased, self._erased))
        found, codewords = (counts >= 0) & self._keeps_zeros(codewords), self._down(codewords)
        if self.table is None or self._erased is None:
            return codewords, np.where(found, counts, -1)
        return codewords, self.verify(words, erased, codewords, found)

    def fill(self, words: Array, erased: Array) -> tuple[Array, Array] | None:
        if self._merges_words:
            return super().fill(words, erased)
        filled = self._fill_base(words, erased)
        return filled and (self._down(filled[0]), filled[1])

    def _marks(self, erased: Array | None, certain: Array | None) -> tuple[Array | None, Array | None]:
        pairs = (erased, self._erased), (certain, self._certain)
        first, second = (self._mask_up(None if mask is None else mask[None], own) for mask, own in pairs)
        return None if first is None else first[0], None if second is None else second[0]

    def reach(self, erased: Array | None, certain: Array | None) -> int:
        return self.base.reach(*self._marks(erased, certain))

    @property
    def list_radius(self) -> int:
        return max(self.t, min(self.base.list_radius - self._touched, self.reach(None, None)))

    def list_size(self, erased: Array | None, certain: Array | None, radius: int) -> int:
        return self.base.list_size(*self._marks(erased, certain), radius)

    def near(self, word: Array, erased: Array | None, certain: Array | None, radius: int, nearest: bool) -> Array:
        marks = self._marks(erased, certain)
        found = self.base.near(self.placed(word[None])[0], *marks, radius, nearest and self.table is None)
        found = self._down(found[self._keeps_zeros(found)])
        return distinct_rows(found) if self._merges_words else found

    @lazy
    def embedding(self):
        embedding = self.base.embedding
        return None if embedding is None else embedding.restricted(self.kept, self.zeros)

    def soft(self, ratios: Array, list_size: int, wanted: int) -> Array:
        placed = spread(ratios, self.kept, self.base.n)
        placed[:, self.zeros] = np.inf
        found = self.base.soft(placed, list_size, wanted)
        flat = found.reshape(-1, self.base.n)
        broken, words = ~self._keeps_zeros(flat), self._down(flat)
        if broken.any():  # Their information symbols still make codewords.
            words = words.copy()
            words[broken] = self.extend(moves.take(words[broken], self.information_set))
        return words.reshape(*found.shape[:2], self.n)

    def known_weights(self) -> list[int] | None:
        return self.base.known_weights() if self.n == self.base.n else None

    def known_distance(self) -> int | None:
        base, zeros, dropped = self.base, len(self.zeros), len(self.dropped)
        if self.n == base.n:
            return base.known_distance()
        if not zeros and dropped <= min(base.lightest_reach, base.d - 1):
            return self.d
        if not dropped and base.lightest_reach and zeros * base.d < base.n:  # On average, one meets no zero.
            return self.d
        return super().known_distance()
