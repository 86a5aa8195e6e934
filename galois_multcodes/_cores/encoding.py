"""Encodes a batch by the cheapest route: the core's own method, or a product with a stored matrix."""

from __future__ import annotations

import functools

from .._arithmetic.field import Shape
from .._arithmetic.lanes import moves
from .._arithmetic.products.prepared import PreparedMatrix, product_cost
from .._base import Array
from .._caches import Recent
from .._options import option
from .completion import Encoder
from .core import Core

_REMEMBERED_SHAPES = 64
_LARGEST_UNASKED_MATRIX = 1 << 26  # The bytes that a matrix may take if it is built only to speed up encoding.

_GENERATOR, _PARITY_MATRIX = "generator", "parity_matrix"  # The core's two matrices, by their attributes.


class Encoding:
    """
    Chooses a route for each shape of batch. All the routes give the same words.

    A transform has a fixed cost and few products, so a matrix wins for short codes, low rates and few words. Building
    the matrix takes k encodings. That is put off until the matrix would have saved as much, so that a program never
    spends more than twice what it would with foresight.
    """

    def __init__(self, core: Core) -> None:
        self._core = core
        self._matrices: dict[str, PreparedMatrix] = {}
        self._missed_savings = 0.0
        self._chosen: Recent[tuple[int, bool, bool], Encoder] = Recent(_REMEMBERED_SHAPES)

    def __call__(self, messages: Array, only_parity: bool) -> Array:
        """The codewords, or for a systematic core only their parity symbols."""
        shape = len(messages), moves.side_by_side(messages), only_parity
        encode = self._chosen.get(shape) or self._choose(*shape)
        return encode(messages)

    def _choose(self, count: int, are_shards: bool, only_parity: bool) -> Encoder:
        core = self._core
        encode: Encoder = core.parity if only_parity else core.encode
        costs = self._matrix_costs(count, are_shards, only_parity)
        if not costs:
            return encode
        name = min(costs, key=costs.__getitem__)
        saving = core.encoding_cost(count) - costs[name]
        if saving > 0:
            if not self._is_worth_building(name, saving):
                return encode  # Not remembered, since the balance will change.
            encode = self._by_matrix(name, only_parity)
        self._chosen[count, are_shards, only_parity] = encode
        return encode

    def _matrix_costs(self, count: int, are_shards: bool, only_parity: bool) -> dict[str, float]:
        """The nanoseconds that the batch takes with each matrix that can serve it."""
        core, field = self._core, self._core.field
        costs: dict[str, float] = {}
        if count == 0 or (core.k == core.n and core.is_systematic):
            return costs
        if not only_parity and (core.has_generator or self._may_build(core.n)):
            costs[_GENERATOR] = product_cost(field, Shape(count, core.k, core.n), are_shards)
        if core.is_systematic and (_PARITY_MATRIX in self._matrices or self._may_build(core.n - core.k)):
            joining = 0 if only_parity else moves.rearranging_cost(count, core.n, field.item_bytes)
            costs[_PARITY_MATRIX] = joining + product_cost(field, Shape(count, core.k, core.n - core.k), are_shards)
        return costs

    def _may_build(self, columns: int) -> bool:
        size = self._core.k * columns * self._core.field.item_bytes
        return size <= min(_LARGEST_UNASKED_MATRIX, option("size_limit"))

    def _is_worth_building(self, name: str, saving: float) -> bool:
        core = self._core
        if name in self._matrices or core.has_generator:
            return True
        self._missed_savings += saving
        return self._missed_savings >= core.encoding_cost(core.k)

    def _by_matrix(self, name: str, only_parity: bool) -> Encoder:
        if name not in self._matrices:
            self._matrices[name] = PreparedMatrix(self._core.field, getattr(self._core, name))
        matrix = self._matrices[name]
        return matrix if only_parity or name == _GENERATOR else functools.partial(_with_parity, self._core, matrix)


def _with_parity(core: Core, parity: Encoder, messages: Array) -> Array:
    words = moves.empty_like(messages, core.n, core.field.dtype)
    moves.put(words, core.information_set, messages)
    moves.put(words, core.parity_set, parity(messages))
    return words
