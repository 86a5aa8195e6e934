"""Recognises the structures that some nodes have, and gives each job to the one that does it fastest."""

from __future__ import annotations

import functools
from collections.abc import Callable

import numpy as np

from ..._arithmetic.field import Arithmetic
from ..._base import Array, lazy
from ..._costs import transforms as costs
from ..._index.grid import Nodes
from ..._threads import map_blocks
from .additive import AdditiveDomain, additive_domain
from .dense import DenseDomain
from .domain import Domain
from .extrapolation import Extension
from .geometric import geometric_domain
from .progression import ProgressionDomain, is_progression
from .tree import TreeDomain


@functools.lru_cache(maxsize=16)
def domain_of(field: Arithmetic, nodes: Nodes) -> CheapestDomain:
    """Codes on the same nodes share their tables, as do the copies that a Dask worker unpickles."""
    return CheapestDomain(field, field.first_elements(field.q) if nodes is None else field.array(nodes))


class CheapestDomain(Domain):
    """Any nodes, through all the domains that they are."""

    def __init__(self, field: Arithmetic, nodes: Array) -> None:
        super().__init__(field, nodes)
        self.dense = DenseDomain(field, nodes)

    @lazy
    def additive(self) -> AdditiveDomain | None:
        return additive_domain(self.field, self.nodes)

    @lazy
    def kinds(self) -> list[Domain]:
        field, nodes, additive = self.field, self.nodes, self.additive
        tree = ProgressionDomain(field, nodes) if is_progression(field, nodes) else TreeDomain(field, nodes)
        is_served = field.p == 2 and additive is not None and additive.size <= costs.DENSE_SUBSPACE * len(nodes)
        geometric = None if is_served else geometric_domain(field, nodes)
        return [kind for kind in (additive, tree, self.dense, geometric) if kind is not None]

    def evaluate(self, polynomials: Array, orders: int) -> Array:
        polynomials = self.field.array(polynomials)
        return self._in_blocks(
            lambda kind, rows: kind.evaluate(rows, orders), polynomials, polynomials.shape[1], orders
        )

    def power_sums(self, weights: Array, length: int) -> Array:
        return self._in_blocks(lambda kind, rows: kind.power_sums(rows, length), weights, length, weights.shape[1])

    def _in_blocks(self, job: Callable[[Domain, Array], Array], rows: Array, length: int, orders: int) -> Array:
        """Blocks keep the memory linear in a word's length, and let the threads and Ctrl-C in."""
        field = self.field

        def task(block: Array) -> Array:
            return job(min(self.kinds, key=lambda kind: kind.cost(length, orders, len(block))), block)

        digits = 1 if field.p == 2 else field.t  # Long products spread an element over its digits.
        step = costs.rows_per_block(digits * max(length, orders * len(self.nodes)), field.item_bytes)
        if len(rows) <= step:
            return task(rows)
        return np.concatenate(map_blocks(task, rows, step, parallel=field.releases_gil))

    def cost(self, length: int, orders: int, count: int) -> float:
        return min(kind.cost(length, orders, count) for kind in self.kinds)

    def extensions(self, is_known: Array) -> list[Extension]:
        """The ways that are worth comparing, for a mask of shape (s, nodes)."""
        if is_known.all() or not is_known.any():
            return []
        ways = []
        for kind in self.kinds:
            way = kind.extension(is_known)
            if way is not None:
                if way.is_unbeaten:
                    return [way]
                ways.append(way)
        return ways
