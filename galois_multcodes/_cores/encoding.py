"""Encodes a batch by the cheapest route: the core's own method, or a product with a stored matrix."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from .._arithmetic.field import Arithmetic
from .._arithmetic.lanes import moves
from .._arithmetic.lanes.rows import RowMap
from .._base import Array, lazy
from .._costs import codes as costs
from .._options import option
from .completion import Encoder
from .core import Core

_REMEMBERED_SHAPES = 64


class _Product:
    """The product of words with one matrix, which is built on first use."""

    def __init__(self, field: Arithmetic, rows: int, columns: int, build: Callable[[], Array]) -> None:
        self._field = field
        self._rows = rows
        self._columns = columns
        self._build = build
        self.size = rows * columns * field.item_bytes

    @lazy
    def _matrix(self) -> Array:
        return self._build()

    @property
    def is_built(self) -> bool:
        return "_matrix" in vars(self)

    def route(self, count: int, are_shards: bool) -> _Route:
        """The cheaper way to multiply `count` words."""
        field, shape = self._field, (count, self._rows, self._columns)
        if not are_shards:
            return _Route(field.matmul_cost(*shape), self._of_rows, self)
        cost = field.matmul_cost(self._columns, self._rows, count)
        is_small = self._rows * self._columns <= costs.LARGEST_ROW_MAP
        is_long = count * field.item_bytes >= costs.SHORTEST_ROW_BYTES
        row_map_cost = costs.row_map(field.costs, *shape) if is_small and is_long else math.inf
        if row_map_cost <= cost:
            return _Route(row_map_cost, self._of_few_shards, self)
        return _Route(cost, self._of_shards, self)

    def _of_rows(self, words: Array) -> Array:
        return self._field.matmul(words, self._matrix)

    def _of_shards(self, words: Array) -> Array:
        return self._field.matmul(self._matrix.T, words.T).T

    def _of_few_shards(self, words: Array) -> Array:
        targets = np.empty((self._columns, len(words)), dtype=self._field.dtype)
        self._row_map(self._field.array(words).T, targets)
        return targets.T

    @lazy
    def _row_map(self) -> RowMap:
        return RowMap(self._field, self._matrix.T)


class _Route(NamedTuple):
    cost: float
    encode: Encoder
    product: _Product


class Encoding:
    """
    Chooses a route for each shape of batch. All the routes give the same words.

    A transform has a fixed cost and few products, so a matrix wins for short codes, low rates and few words. Building
    the matrix takes k encodings. That is put off until the matrix would have saved as much, so that a program never
    spends more than twice what it would with foresight.
    """

    def __init__(self, core: Core) -> None:
        self._core = core
        self._generator = _Product(core.field, core.k, core.n, lambda: core.generator)
        self._parity_matrix = _Product(core.field, core.k, core.n - core.k, lambda: core.parity_matrix)
        self._missed_savings = 0.0
        self._chosen: dict[tuple[int, bool, bool], Encoder] = {}

    def __call__(self, messages: Array, only_parity: bool) -> Array:
        """The codewords, or for a systematic core only their parity symbols."""
        shape = len(messages), moves.side_by_side(messages), only_parity
        encode = self._chosen.get(shape) or self._choose(*shape)
        return encode(messages)

    def _choose(self, count: int, are_shards: bool, only_parity: bool) -> Encoder:
        core = self._core
        own = core.parity if only_parity else core.encode
        if count == 0 or (core.k == core.n and core.is_systematic):
            return own

        routes = [route for route in self._routes(count, are_shards, only_parity) if self._may_keep(route.product)]
        if not routes:
            return own
        route = min(routes, key=lambda route: route.cost)
        saving = core.encoding_cost(count) - route.cost
        if saving > 0 and not self._is_worth_building(route.product, saving):
            return own  # Not remembered, since the balance will change.

        chosen = route.encode if saving > 0 else own
        self._chosen[count, are_shards, only_parity] = chosen
        return chosen

    def _routes(self, count: int, are_shards: bool, only_parity: bool) -> list[_Route]:
        core = self._core
        by_generator = self._generator.route(count, are_shards)
        if not core.is_systematic:
            return [by_generator]
        parity = self._parity_matrix.route(count, are_shards)
        if only_parity:
            return [parity]

        def join_message_and_parity(messages: Array) -> Array:
            words = moves.empty_like(messages, core.n, core.field.dtype)
            moves.put(words, core.information_set, messages)
            moves.put(words, core.parity_set, parity.encode(messages))
            return words

        joining = costs.rearranging(count, core.n, core.field.item_bytes)
        return [by_generator, _Route(parity.cost + joining, join_message_and_parity, parity.product)]

    def _may_keep(self, product: _Product) -> bool:
        if product.is_built or (product is self._generator and self._core.has_generator):
            return True
        return product.size <= min(costs.LARGEST_UNASKED_MATRIX, option("size_limit"))

    def _is_worth_building(self, product: _Product, saving: float) -> bool:
        core = self._core
        if product.is_built or core.has_generator:
            return True
        self._missed_savings += saving
        return self._missed_savings >= core.encoding_cost(core.k)
