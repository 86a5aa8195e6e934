"""
Newton's maps (see `domains.domain`) on any nodes, in quasi-linear time.

Newton's basis is a product tree away from the monomials, and those are partial fractions away from the derivatives.
"""

from __future__ import annotations

import numpy as np

from .._arithmetic.field import Arithmetic
from .._arithmetic.lanes.tiles import Limits
from .._base import Array
from .._index.grid import Nodes
from .._threads import split
from .._univariate.trees import NewtonTree
from .domains.any_nodes import domain_of
from .domains.domain import Map
from .domains.tree import TreeDomain, tree_cost
from .partial_fractions import Hermite, hermite_of

_BLOCK = 2**16  # The symbols that go at once. A tree's products take several times the room of their factors.


class NewtonTreeDomain(TreeDomain):
    """Its maps evaluate through `Hermite`, and so by the fastest structure that the nodes have."""

    def __init__(self, field: Arithmetic, nodes: Nodes) -> None:
        super().__init__(field, domain_of(field, nodes).nodes)
        self._key = nodes
        self._by_sheets: dict[int, tuple[Hermite, NewtonTree]] = {}

    def apply(self, map_: Map, s: int, state: Array, chains: Array, limits: Limits) -> None:
        _, outer, side, inner = state.shape
        sheets = chains.shape[1]
        lines = max(_BLOCK // (sheets * side), 1)
        outer_step, inner_step = max(lines // inner, 1), min(lines, inner)
        blocks = [
            (chain, slice(i, i + outer_step), slice(None), slice(j, j + inner_step))
            for chain in chains
            for i in range(0, outer, outer_step)
            for j in range(0, inner, inner_step)
        ]

        def task(number: int, _: int) -> None:
            by_line = state[blocks[number]].transpose(1, 3, 0, 2)
            rows = self._map_rows(map_, by_line.reshape(-1, sheets * side), sheets)
            state[blocks[number]] = rows.reshape(by_line.shape).transpose(2, 0, 3, 1)

        split(task, len(blocks), 1, parallel=state.size > _BLOCK and self.field.releases_gil)

    def _map_rows(self, map_: Map, rows: Array, sheets: int) -> Array:
        if sheets not in self._by_sheets:
            hermite = hermite_of(self.field, self._key, sheets)
            self._by_sheets[sheets] = hermite, NewtonTree(self.field, np.tile(self.nodes, sheets))
        hermite, tree = self._by_sheets[sheets]
        as_words = rows.reshape(len(rows), sheets, hermite.side)
        if map_ is Map.TO_MONOMIALS:
            return tree.expand(rows)
        if map_ is Map.FROM_MONOMIALS:
            return tree.sums_transposed(rows)
        if map_ is Map.EVALUATE:
            return hermite.evaluate(tree.expand(rows))
        if map_ is Map.INTERPOLATE:
            return tree.sums_transposed(hermite.interpolate(as_words))
        if map_ is Map.EVALUATE_TRANSPOSED:
            return tree.expand(hermite.domain.power_sums(as_words, hermite.n), transposed=True)
        return hermite.interpolate_transposed(tree.sums(rows, hermite.n))

    def newton_cost(self, s: int, lines: int) -> float:
        return 2 * tree_cost(self.field, s * len(self.nodes), lines)
