"""
Each point of an outer word, encoded as one message of an inner code.

Decoding is Forney's generalised minimum-distance method. A block's *slack* is what its inner decoding leaves of the
inner distance. Within the product distance, erasing the blocks of least slack, up to some level, lets the outer decoder
succeed.
"""

from __future__ import annotations

from collections.abc import Hashable

import numpy as np

from .._base import Array, count_true, digits, from_digits, frozen, lazy
from .core import Core
from .subcode import Dense


class Concatenated(Core):
    def __init__(self, outer: Core, inner: Core) -> None:
        self.outer, self.inner = outer, inner
        self.width = outer.field.t // inner.field.t  # Inner symbols for each outer one.
        self.n, self.k, self.d = outer.num_points * inner.n, outer.k * self.width, outer.d * inner.d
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
        """The outer positions in each block."""
        table = self.outer.table
        table = np.arange(self.outer.n)[:, None] if table is None else table[table >= 0].reshape(len(table), -1)
        return table[np.argsort(table.min(axis=1))]

    @lazy
    def places(self) -> Array:
        """Where each outer position stands among the entries of all the blocks."""
        return np.argsort(self.blocks.ravel())

    @lazy
    def table(self) -> Array | None:
        table, starts = self.inner.table, np.arange(0, self.n, self.inner.n)[:, None, None]
        return None if table is None else np.where(table < 0, -1, table + starts).reshape(self.num_points, -1)

    def split(self, symbols: Array) -> Array:
        """Outer symbols as inner ones, with the highest digit first."""
        if self.width == 1:
            return symbols
        parts = digits(symbols, self.field.q, self.width)[..., ::-1]
        return self.field.array(parts).reshape(len(symbols), symbols.shape[1] * self.width)

    def join(self, symbols: Array) -> Array:
        if self.width == 1:
            return symbols
        parts = symbols.reshape(len(symbols), symbols.shape[1] // self.width, self.width)[..., ::-1]
        return self.outer.field.array(from_digits(parts, self.field.q))

    def _down(self, outer_words: Array) -> Array:
        messages = self.split(outer_words.take(self.blocks.ravel(), axis=1)).reshape(-1, self.inner.k)
        return self.inner.encode(messages).reshape(len(outer_words), self.n)

    def _up(self, blocks: Array) -> Array:
        symbols = self.join(self.inner.messages(blocks.reshape(-1, self.inner.n)))
        return symbols.reshape(-1, self.outer.n).take(self.places, axis=1)

    @lazy
    def _dense(self) -> Dense:
        return Dense(self.field, self.generator, self.d)

    @lazy
    def information_set(self) -> Array:
        if not self.inner.is_systematic:
            return self._dense.information_set
        places = self.places[self.outer.information_set, None] * self.width + np.arange(self.width)
        block, symbol = np.divmod(places.ravel(), self.inner.k)
        return frozen(block * self.inner.n + self.inner.information_set[symbol])

    def extend(self, symbols: Array) -> Array:
        return (
            self._down(self.outer.extend(self.join(symbols)))
            if self.inner.is_systematic
            else self._dense.extend(symbols)
        )

    def encode(self, messages: Array) -> Array:
        return self._down(self.outer.encode(self.join(messages)))

    def messages(self, words: Array) -> Array:
        return self.split(self.outer.messages(self._up(words)))

    def detect(self, words: Array) -> Array:
        damaged = self.inner.detect(words.reshape(-1, self.inner.n)).reshape(len(words), self.outer.num_points)
        return damaged.any(axis=1) | self.outer.detect(self._up(words))

    def correct(self, words: Array, erased: Array | None) -> tuple[Array, Array]:
        inner, count = self.inner, len(words)
        erased = None if erased is None else np.broadcast_to(erased, words.shape)
        gaps = None if erased is None else erased.reshape(-1, inner.n)
        blocks, errors = inner.correct(self.field.array(words).reshape(-1, inner.n), gaps)
        slack = (inner.d - 2 * errors - (0 if gaps is None else count_true(inner.touched(gaps)))) * (errors >= 0)
        slack = slack.reshape(count, -1).take(self.places // self.blocks.shape[1], axis=1)
        guesses, codewords, counts = self._up(blocks), self.field.zeros(count, self.n), np.full(count, -1)
        rows, levels = np.arange(count), np.zeros((count, 1), dtype=np.int64)
        while len(rows):
            decoded, found = self.outer.correct(guesses[rows], slack[rows] <= levels)
            codewords[rows] = self._down(decoded)
            counts[rows] = self.verify(
                words[rows], None if erased is None else erased[rows], codewords[rows], found >= 0
            )
            levels = np.where(slack[rows] > levels, slack[rows], inner.d).min(axis=1, keepdims=True)
            goes_on = (counts[rows] < 0) & (count_true(self.outer.touched(slack[rows] <= levels)) < self.outer.d)
            rows, levels = rows[goes_on], levels[goes_on]
        return codewords, counts

    def _solves_faster(self, count: int, erased: Array) -> bool:
        return self.inner.is_systematic and super()._solves_faster(count, erased)
