"""
Newton's maps along one axis (see `domains.domain`), by the cheapest way for each number of lines.

A matrix and the additive FFT have maps of their own. On any other nodes Newton's basis is a product tree away from the
monomials, and those are partial fractions away from the derivatives.
"""

from __future__ import annotations

import functools

import numpy as np

from .._arithmetic.field import Arithmetic
from .._arithmetic.lanes.matrix import Limits
from .._base import Array
from .._costs import transforms as costs
from .._index.grid import Nodes
from .._threads import split
from .._univariate.trees import NewtonTree
from .domains.additive import AdditiveDomain
from .domains.cheapest import domain_of
from .domains.domain import Domain, Map
from .domains.tree import TreeDomain, tree_cost
from .partial_fractions import Line, line_of


def newton_domains(field: Arithmetic, nodes: Nodes) -> list[Domain]:
    """The domains among which a transform chooses."""
    cheapest = domain_of(field, nodes)
    domains: list[Domain] = [cheapest.dense, _newton_trees(field, nodes)]
    if cheapest.additive is not None and cheapest.additive.has_newton_maps:
        domains.append(cheapest.additive)
    return domains


def is_binary_fft(domain: Domain) -> bool:
    """In characteristic 2 nothing beats the additive FFT, whatever the estimates of the other costs say."""
    return isinstance(domain, AdditiveDomain) and domain.field.p == 2


class NewtonTreeDomain(TreeDomain):
    """Any nodes, with Newton's maps in quasi-linear time. Those evaluate through a `Line`, on its cheapest domain."""

    def __init__(self, field: Arithmetic, nodes: Nodes) -> None:
        super().__init__(field, domain_of(field, nodes).nodes)
        self._key = nodes
        self._by_cubes: dict[int, tuple[Line, NewtonTree]] = {}

    def apply(self, map_: Map, s: int, state: Array, chains: Array, limits: Limits | None) -> None:
        _, outer, side, inner = state.shape
        cubes = chains.shape[1]
        lines = max(costs.NEWTON_TREE_BLOCK // (cubes * side), 1)
        outer_step, inner_step = max(lines // inner, 1), min(lines, inner)
        blocks = [
            (chain, slice(i, i + outer_step), slice(None), slice(j, j + inner_step))
            for chain in chains
            for i in range(0, outer, outer_step)
            for j in range(0, inner, inner_step)
        ]

        def task(number: int, _: int) -> None:
            by_line = state[blocks[number]].transpose(1, 3, 0, 2)
            rows = self._map_rows(map_, by_line.reshape(-1, cubes * side), cubes)
            state[blocks[number]] = rows.reshape(by_line.shape).transpose(2, 0, 3, 1)

        split(task, len(blocks), 1, parallel=state.size > costs.NEWTON_TREE_BLOCK and self.field.releases_gil)

    def _map_rows(self, map_: Map, rows: Array, cubes: int) -> Array:
        if cubes not in self._by_cubes:
            line = line_of(self.field, self._key, cubes)
            self._by_cubes[cubes] = line, NewtonTree(self.field, np.tile(self.nodes, cubes))
        line, tree = self._by_cubes[cubes]
        as_words = rows.reshape(len(rows), cubes, line.side)
        if map_ is Map.TO_MONOMIALS:
            return tree.expand(rows)
        if map_ is Map.FROM_MONOMIALS:
            return tree.sums_transposed(rows)
        if map_ is Map.EVALUATE:
            return line.evaluate(tree.expand(rows))
        if map_ is Map.INTERPOLATE:
            return tree.sums_transposed(line.interpolate(as_words))
        if map_ is Map.EVALUATE_TRANSPOSED:
            return tree.expand(line.domain.power_sums(as_words, line.n), transposed=True)
        return line.interpolate_transposed(tree.sums(rows, line.n))

    def newton_cost(self, s: int, lines: int) -> float:
        return 2 * tree_cost(self.field, s * len(self.nodes), lines)


@functools.lru_cache(maxsize=16)
def _newton_trees(field: Arithmetic, nodes: Nodes) -> NewtonTreeDomain:
    return NewtonTreeDomain(field, nodes)
