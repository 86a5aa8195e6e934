"""Recognises the structures that some nodes have, and evaluates by the one that is fastest."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ..._arithmetic.field import Arithmetic
from ..._base import Array, lazy
from ..._caches import shared
from ..._index.grid import Nodes
from ..._threads import map_blocks, rows_per_block
from .additive import AdditiveDomain, additive_domain
from .dense import DenseDomain
from .domain import Domain
from .geometric import geometric_domain
from .progression import ProgressionDomain, is_progression
from .tree import TreeDomain

_MOST_PADDING = 8  # In characteristic 2, nodes in a subspace of at most so many times their number need no other FFT.


@shared
def domain_of(field: Arithmetic, nodes: Nodes) -> AnyNodes:
    """Codes on the same nodes share their tables, as do the copies that a Dask worker unpickles."""
    return AnyNodes(field, field.first_elements(field.q) if nodes is None else field.array(nodes))


class AnyNodes(Domain):
    """Any nodes, with all the structures that they have. Each is a domain. A tree can do every job on them."""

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
        is_served = field.p == 2 and additive is not None and additive.size <= _MOST_PADDING * len(nodes)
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
        step = rows_per_block(digits * max(length, orders * len(self.nodes)), field.item_bytes)
        if len(rows) <= step:
            return task(rows)
        return np.concatenate(map_blocks(task, rows, step, parallel=field.releases_gil))

    def cost(self, length: int, orders: int, count: int) -> float:
        return min(kind.cost(length, orders, count) for kind in self.kinds)
