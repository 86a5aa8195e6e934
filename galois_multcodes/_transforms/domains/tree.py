"""Any nodes, in quasi-linear time, by product trees."""

from __future__ import annotations

import numpy as np

from ..._arithmetic.field import Arithmetic
from ..._base import Array
from ..._costs import FIELD_CALL
from ..._univariate import products
from ..._univariate.trees import NewtonTree, Tree, linear_factors
from .domain import Domain


def tree_cost(field: Arithmetic, size: int, count: int = 1) -> float:
    """Nanoseconds to build a tree over so many nodes, or to take that many vectors up or down it."""
    one_level = 20 * FIELD_CALL + count * size * products.coefficient_cost(field)
    return size.bit_length() * one_level


class TreeDomain(Domain):
    """One tree joins the fractions of all the nodes. Below each leaf, another joins the orders at that node."""

    def __init__(self, field: Arithmetic, nodes: Array) -> None:
        super().__init__(field, nodes)
        self._trees: dict[int, tuple[Tree, NewtonTree]] = {}

    def _trees_for(self, orders: int) -> tuple[Tree, NewtonTree]:
        if orders not in self._trees:
            leaves = products.power(self.field, linear_factors(self.field, self.nodes), orders, orders + 1)
            repeated = np.repeat(self.nodes[:, None], orders, axis=1)
            self._trees[orders] = Tree(self.field, leaves), NewtonTree(self.field, repeated)
        return self._trees[orders]

    def evaluate(self, polynomials: Array, orders: int) -> Array:
        across, within = self._trees_for(orders)
        by_node = across.sums_transposed(polynomials).reshape(len(polynomials), -1, orders)
        return within.numerator(by_node, transposed=True).swapaxes(1, 2)

    def power_sums(self, weights: Array, length: int) -> Array:
        across, within = self._trees_for(weights.shape[1])
        by_node = within.numerator(weights.swapaxes(1, 2))
        return across.sums(by_node.reshape(len(weights), -1), length)

    def cost(self, length: int, orders: int, count: int) -> float:
        return tree_cost(self.field, orders * len(self.nodes), count)
