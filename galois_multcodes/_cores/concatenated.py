"""
Each point of an outer word, encoded as one message of an inner code. The inner codeword is that point's *block*.

Decoding is Forney's generalised minimum-distance method. A block's *weight* is what its inner decoding leaves of the
inner distance. Within the product distance, erasing the blocks of least weight, up to some level, lets the outer
decoder succeed.
"""

from __future__ import annotations

from collections.abc import Hashable

import numpy as np

from .._base import Array, count_true, digits, from_digits, frozen, lazy
from .._costs import NUMPY_ENTRY
from .core import Core
from .systematic import SystematicForm, form_of_rows


class Concatenated(Core):
    """
    Attributes:
        width: The number of inner symbols that write one outer symbol.
    """

    def __init__(self, outer: Core, inner: Core) -> None:
        self.outer = outer
        self.inner = inner
        self.width = outer.field.t // inner.field.t
        self.n = outer.num_points * inner.n
        self.k = outer.k * self.width
        self.d = outer.d * inner.d
        self.num_points = outer.num_points * inner.num_points

    field = property(lambda self: self.inner.field)

    @lazy
    def key(self) -> Hashable:
        field = self.outer.field
        return "concatenated", field.q, field.modulus, self.outer.key, self.inner.key

    @lazy
    def is_systematic(self) -> bool:
        return self.outer.is_systematic and self.inner.is_systematic

    @lazy
    def blocks(self) -> Array:
        """The outer positions in each block, of shape (blocks, entries of a point)."""
        table = self.outer.table
        if table is None:
            return np.arange(self.outer.n)[:, None]
        points = table[table >= 0].reshape(len(table), -1)
        return points[np.argsort(points.min(axis=1))]

    @lazy
    def places(self) -> Array:
        """Where each outer position stands among the entries of all the blocks."""
        return np.argsort(self.blocks.ravel())

    @lazy
    def table(self) -> Array | None:
        inner_table = self.inner.table
        if inner_table is None:
            return None
        starts = np.arange(0, self.n, self.inner.n)[:, None, None]
        return np.where(inner_table < 0, -1, inner_table + starts).reshape(self.num_points, -1)

    # Between outer words and blocks

    def split(self, symbols: Array) -> Array:
        """Rows of outer symbols as inner ones, with the highest digit first."""
        if self.width == 1:
            return symbols
        numbers = self.outer.field.integers(symbols)
        if self.outer.field.q > 2**63:
            numbers = numbers.astype(object)
        parts = digits(numbers, self.field.q, self.width)[..., ::-1]
        return self.field.array(parts).reshape(len(symbols), symbols.shape[1] * self.width)

    def join(self, symbols: Array) -> Array:
        """The inverse of `split`."""
        if self.width == 1:
            return symbols
        parts = self.field.integers(symbols).reshape(len(symbols), symbols.shape[1] // self.width, self.width)
        return self.outer.field.array(from_digits(parts[..., ::-1], self.field.q))

    def _encode_blocks(self, outer_words: Array) -> Array:
        messages = self.split(outer_words.take(self.blocks.ravel(), axis=1)).reshape(-1, self.inner.k)
        return self.inner.encode(messages).reshape(len(outer_words), self.n)

    def _outer_words(self, words: Array) -> Array:
        """The messages of the blocks, put in their outer positions."""
        symbols = self.join(self.inner.messages(words.reshape(-1, self.inner.n)))
        return symbols.reshape(-1, self.outer.n).take(self.places, axis=1)

    # Encoding

    @lazy
    def _form(self) -> SystematicForm:
        """If the inner code is not systematic, only an elimination finds an information set."""
        return form_of_rows(self.field, self.generator)

    @lazy
    def information_set(self) -> Array:
        if not self.inner.is_systematic:
            return frozen(self._form.information.copy())
        places = self.places[self.outer.information_set, None] * self.width + np.arange(self.width)
        block, symbol = np.divmod(places.ravel(), self.inner.k)
        return frozen(block * self.inner.n + self.inner.information_set[symbol])

    def extend(self, symbols: Array) -> Array:
        if not self.inner.is_systematic:
            return self._form.extend(symbols)
        return self._encode_blocks(self.outer.extend(self.join(symbols)))

    def encode(self, messages: Array) -> Array:
        return self._encode_blocks(self.outer.encode(self.join(messages)))

    def encoding_cost(self, count: int) -> float:
        moves = NUMPY_ENTRY * count * self.width * (self.outer.k + self.outer.n)
        return self.outer.encoding_cost(count) + self.inner.encoding_cost(count * self.outer.num_points) + moves

    def messages(self, words: Array) -> Array:
        return self.split(self.outer.messages(self._outer_words(words)))

    def detect(self, words: Array) -> Array:
        is_damaged = self.inner.detect(words.reshape(-1, self.inner.n)).reshape(len(words), self.outer.num_points)
        return is_damaged.any(axis=1) | self.outer.detect(self._outer_words(words))

    # Decoding

    def correct(self, words: Array, erased: Array | None) -> tuple[Array, Array]:
        erased = None if erased is None else np.broadcast_to(erased, words.shape)
        guesses, weights = self._decode_blocks(words, erased)
        codewords = self.field.zeros(len(words), self.n)
        counts = np.full(len(words), -1)

        rows = np.arange(len(words))  # Those that are not decoded yet, each with the level up to which it erases.
        levels = np.zeros((len(words), 1), dtype=np.int64)
        while len(rows):
            decoded, outer_counts = self.outer.correct(guesses[rows], weights[rows] <= levels)
            codewords[rows] = self._encode_blocks(decoded)
            erased_here = None if erased is None else erased[rows]
            counts[rows] = self.verify(words[rows], erased_here, codewords[rows], outer_counts >= 0)

            levels = np.where(weights[rows] > levels, weights[rows], self.inner.d).min(axis=1, keepdims=True)
            can_erase = count_true(self.outer.touched(weights[rows] <= levels)) < self.outer.d
            goes_on = (counts[rows] < 0) & can_erase
            rows, levels = rows[goes_on], levels[goes_on]
        return codewords, counts

    def _decode_blocks(self, words: Array, erased: Array | None) -> tuple[Array, Array]:
        """The outer words that the inner decoder gives, and the weight of each symbol's block, or 0 where it failed."""
        inner = self.inner
        gaps = None if erased is None else erased.reshape(-1, inner.n)
        blocks, errors = inner.correct(self.field.array(words).reshape(-1, inner.n), gaps)
        erasures = 0 if gaps is None else count_true(inner.touched(gaps))
        weights = np.where(errors >= 0, inner.d - 2 * errors - erasures, 0).reshape(len(words), -1)
        return self._outer_words(blocks), weights.take(self.places // self.blocks.shape[1], axis=1)

    def _solves_faster(self, count: int, erased: Array) -> bool:
        return self.inner.is_systematic and super()._solves_faster(count, erased)
