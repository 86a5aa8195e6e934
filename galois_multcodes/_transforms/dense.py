"""One axis as triangular matrices: any field and any nodes, in quadratic time and memory."""

from __future__ import annotations

import numpy as np

from .._arithmetic import tiles
from .._arithmetic.field import Arithmetic
from .._arithmetic.jit import kernel
from .._arithmetic.scalar import Tables, add, invert_all, mul, neg, sub
from .._base import Array
from .axis import Axis, Map, map_lines


class DenseAxis(Axis):
    packs_bits = True

    def __init__(self, field: Arithmetic, nodes: Array, s: int) -> None:
        super().__init__(field, nodes, s)
        self._matrices: dict[Map, Array] = {}

    def apply(self, map_: Map, state: Array, chains: Array) -> None:
        field = self.field
        if map_ not in self._matrices:
            self._matrices[map_] = self._build(map_).astype(np.uint32 if field.compiled else object, order="C")
        matrix = self._matrices[map_]
        if field.compiled:
            shape = tiles.UPPER if map_.is_transposed or map_.is_monomial else tiles.LOWER
            tiles.sweep(field.tables, shape, matrix, state, state, chains)
        else:
            rows = chains.shape[1] * len(self.nodes)
            map_lines(state, chains, lambda lines: field.matmul(lines.reshape(-1, rows), matrix[:rows, :rows].T))

    def _build(self, map_: Map) -> Array:
        size = self.s * len(self.nodes)
        matrix, nodes = np.zeros((size, size), dtype=self.field.scalar_dtype), self.field.scalars(self.nodes)
        if map_.is_monomial:
            self.field.call(_fill_expansions, nodes, matrix, map_.is_inverse)
            return matrix.T
        self.field.call(_fill_weights if map_.is_inverse else _fill_values, nodes, matrix)
        return matrix.T if map_.is_inverse == map_.is_transposed else matrix


@kernel
def _fill_values(F: Tables, nodes: Array, rows: Array) -> None:
    """Row e is the derivatives of N_e. At the node P, N_(e+1) is N_e times (P - node e) + Z."""
    side = len(nodes)
    for i in range(side):
        rows[0, i] = 1
    for e in range(len(rows) - 1):
        for i in range(side):
            gap = sub(F, nodes[i], nodes[e % side])
            for at in range(i, len(rows), side):
                rows[e + 1, at] = add(F, mul(F, gap, rows[e, at]), rows[e, at - side] if at >= side else 0)


@kernel
def _fill_weights(F: Tables, nodes: Array, rows: Array) -> None:
    """Row e gives Newton coefficient e, a divided difference. Its weights are the partial fractions of 1 / N_(e+1)."""
    side = len(nodes)
    series = np.zeros(len(rows), rows.dtype)  # At each node, 1 / N_(e+1) without that node's own factors.
    gaps, inverses = np.zeros(side, rows.dtype), np.zeros(side, rows.dtype)
    for i in range(side):
        series[i] = 1
    for e in range(len(rows)):
        for i in range(side):
            gaps[i] = sub(F, nodes[i], nodes[e % side])
        invert_all(F, gaps, inverses)
        for i in range(side):
            if gaps[i]:
                for at in range(i, len(rows), side):
                    series[at] = mul(F, sub(F, series[at], series[at - side] if at >= side else 0), inverses[i])
            for at in range(i, e + 1, side):
                rows[e, at] = series[(e - at) // side * side + i]


@kernel
def _fill_expansions(F: Tables, nodes: Array, rows: Array, newton: bool) -> None:
    """Row e is N_e in monomials if `newton`, or else X^e in the N's. Both follow from X N_e = N_(e+1) + node e N_e."""
    rows[0, 0] = 1
    for e in range(len(rows) - 1):
        for i in range(e + 2):
            factor = neg(F, nodes[e % len(nodes)]) if newton else nodes[i % len(nodes)]
            rows[e + 1, i] = add(F, mul(F, factor, rows[e, i]), rows[e, i - 1] if i else 0)
