"""One axis by divided differences and Horner's rule: any field and any nodes, in quadratic time and linear memory."""

from __future__ import annotations

import numpy as np

from .._arithmetic.jit import kernel
from .._arithmetic.scalar import Tables, add, axpy, invert_all, mul, neg, sub
from .._base import Array
from .axis import Axis, Map, map_lines

_PRODUCTS_PER_CALL = 1 << 26  # So that Ctrl-C is heard within a second.


class StepwiseAxis(Axis):
    def apply(self, map_: Map, state: Array, chains: Array) -> None:
        map_lines(state, chains, lambda lines: self._transform(map_, lines))

    def _transform(self, map_: Map, lines: Array) -> Array:
        field, nodes = self.field, self.field.scalars(self.nodes)
        rows = field.scalars(lines.reshape(len(lines), -1).T)
        count = max(_PRODUCTS_PER_CALL // rows.size, 1)
        for first in range(0, len(rows) - 1, count):
            arguments = (nodes, rows.reshape(-1), len(lines), first, min(first + count, len(rows) - 1), map_.is_inverse)
            if map_.is_monomial:
                field.call(_horner, *arguments)
            else:
                field.call(_differences, *arguments, map_.is_transposed)
        return rows.T


@kernel
def _differences(
    F: Tables, nodes: Array, rows: Array, lanes: int, first: int, last: int, divide: bool, transposed: bool
) -> None:
    """
    Step e of interpolation takes the coefficient in row e off the series at each other node P, and divides that
    series by (P - node e) + Z. The other maps undo or transpose these row operations, in the reverse order.
    """
    side, size = len(nodes), len(rows) // lanes
    ascending = divide != transposed
    gaps, inverses = np.zeros(side, rows.dtype), np.zeros(side, rows.dtype)
    factors = inverses if divide else gaps
    for step in range(first, last):
        e = step if ascending else size - 2 - step
        for i in range(side):
            gaps[i] = sub(F, nodes[i], nodes[e % side])
        if divide:
            invert_all(F, gaps, inverses)
        for count in range(size - 1 - e):
            row = e + 1 + count if ascending else size - 1 - count
            factor, here, before = factors[row % side], row * lanes, max(row - side, e) * lanes
            for lane in range(lanes if factor else 0):
                x, y = rows[here + lane], rows[before + lane]
                if not transposed:
                    rows[here + lane] = mul(F, sub(F, x, y), factor) if divide else add(F, mul(F, x, factor), y)
                else:
                    rows[here + lane] = mul(F, x, factor)
                    rows[before + lane] = sub(F, y, rows[here + lane]) if divide else add(F, y, x)


@kernel
def _horner(F: Tables, nodes: Array, rows: Array, lanes: int, first: int, last: int, expand: bool) -> None:
    """Step e divides the rows from e on by X - node e, or multiplies them back."""
    size = len(rows) // lanes
    for step in range(first, last):
        if expand:
            e = size - 2 - step
            axpy(F, rows, e * lanes, neg(F, nodes[e % len(nodes)]), rows, (e + 1) * lanes, (step + 1) * lanes)
        else:
            node = nodes[step % len(nodes)]
            for at in range((size - 1) * lanes - 1, step * lanes - 1, -1):
                rows[at] = add(F, rows[at], mul(F, node, rows[at + lanes]))
