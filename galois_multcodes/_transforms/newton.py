"""
The transform along one axis, in three ways.

Number derivative j at node i as `e = j * side + i`. The Newton polynomial N_e has degree e and vanishes at the e
earlier pairs, so the map T from Newton coefficients to derivatives is lower triangular, and the change from monomial
to Newton coefficients is upper triangular. Each implementation scales the N_e as suits it, which changes no codeword.
"""

from __future__ import annotations

import abc
import enum
import functools

import numpy as np

from .._arithmetic.field import Arithmetic
from .._arithmetic.lanes.matrix import Limits, Matrix
from .._arithmetic.lanes.program import Program
from .._base import Array, round_up
from .._index.grid import Nodes
from .._options import option
from .._threads import split
from .._univariate import subspace
from .._univariate.trees import NewtonTree
from .multipoint import TreeDomain, dense_cost
from .partial_fractions import domain_of, line_of

_LARGEST_DENSE_SIZE = 2048


class Map(enum.Enum):
    EVALUATE = enum.auto()  # T
    INTERPOLATE = enum.auto()  # Its inverse.
    EVALUATE_TRANSPOSED = enum.auto()
    INTERPOLATE_TRANSPOSED = enum.auto()
    FROM_MONOMIALS = enum.auto()
    TO_MONOMIALS = enum.auto()

    @property
    def is_transposed(self) -> bool:
        return self in (Map.EVALUATE_TRANSPOSED, Map.INTERPOLATE_TRANSPOSED)

    @property
    def is_monomial(self) -> bool:
        return self in (Map.FROM_MONOMIALS, Map.TO_MONOMIALS)

    @property
    def is_inverse(self) -> bool:
        """Whether the map runs against the direction monomials, Newton coefficients, derivatives."""
        return self in (Map.INTERPOLATE, Map.INTERPOLATE_TRANSPOSED, Map.TO_MONOMIALS)


class Axis(abc.ABC):
    """The maps for up to `s` derivatives at the given nodes."""

    def __init__(self, field: Arithmetic, nodes: Nodes, s: int) -> None:
        self.field, self.nodes, self.s = field, nodes, s
        self.side = field.q if nodes is None else len(nodes)

    @abc.abstractmethod
    def apply(self, map_: Map, state: Array, chains: Array, limits: Limits | None) -> None:
        """
        Maps in place each line of each chain of a state of shape (cubes, outer, side, inner). See `tiles`.

        The limits say what it may skip.
        """

    @abc.abstractmethod
    def cost(self, lines: int) -> float:
        """Rough nanoseconds for a map on that many lines, or infinity where this way does not apply."""


class SubspaceAxis(Axis):
    """The first p^b integers, by the additive FFT."""

    def __init__(self, field: Arithmetic, nodes: Nodes, s: int) -> None:
        super().__init__(field, nodes, s)
        self._programs: dict[tuple[Map, int], Program] = {}
        self.is_prefix = subspace.has_subspaces(field) and (nodes is None or nodes == tuple(range(self.side)))

    def apply(self, map_: Map, state: Array, chains: Array, limits: Limits | None) -> None:
        key = (map_, chains.shape[1])
        if key not in self._programs:
            self._programs[key] = self._build(*key)
        self._programs[key](state, chains)

    def _build(self, map_: Map, cubes: int) -> Program:
        space, rows = subspace.subspace_of(self.field, self.side), cubes * self.side
        space.check_size(cubes)
        newton = space.from_newton(0, rows)
        if map_.is_monomial:
            steps = subspace.join([space.from_monomials(rows), space.inverse(newton)])
        else:
            steps = subspace.join([newton, space.differentiate(cubes), space.butterflies(0, rows)])
        steps = space.inverse(steps) if map_.is_inverse else steps
        return Program(self.field, subspace.transposed(steps) if map_.is_transposed else steps)

    def cost(self, lines: int) -> float:
        field, side = self.field, self.side
        if not self.is_prefix or side == 1 or round_up(side, field.p) != side:
            return np.inf
        if field.p == 2:
            return 0
        return (
            self.s
            * side
            * 1.5
            * field.p
            * np.log(side)
            / np.log(field.p)
            * (3 + min(2 * lines, 16 + lines * field.t / 10))
        )


class DenseAxis(Axis):
    """Any nodes, by triangular matrices. Each is built a row at a time, from X N_e = N_(e+1) + (node e) N_e."""

    def __init__(self, field: Arithmetic, nodes: Nodes, s: int) -> None:
        super().__init__(field, nodes, s)
        self._matrices: dict[Map, Matrix] = {}

    def apply(self, map_: Map, state: Array, chains: Array, limits: Limits | None) -> None:
        if map_ not in self._matrices:
            if map_.is_monomial:
                rows = self._expansions(map_.is_inverse).T
            else:
                rows = self._weights() if map_.is_inverse else self._values().T
            self._matrices[map_] = Matrix(self.field, rows.T if map_.is_transposed else rows)
        self._matrices[map_](state, chains, limits=limits)

    def _start(self) -> tuple[Array, Array]:
        """A matrix of zeros, and the node of each row."""
        size = self.s * self.side
        return self.field.zeros(size, size), np.tile(domain_of(self.field, self.nodes).nodes, self.s)

    def _values(self) -> Array:
        """Row e is the derivatives of N_e. At the node P, N_(e+1) is N_e times (P - node e) + Z."""
        (rows, nodes), field, side = self._start(), self.field, self.side
        rows[0, :side], gaps = 1, field.subtract(nodes, nodes[:side, None])
        for e in range(len(rows) - 1):
            rows[e + 1] = field.multiply(rows[e], gaps[e % side])
            rows[e + 1, side:] = field.add(rows[e + 1, side:], rows[e, :-side])
        return rows

    def _weights(self) -> Array:
        """
        Row e gives Newton coefficient e, a divided difference. Its weights are the partial fractions of 1 / N_(e+1).

        Those of 1 / N_e come from multiplying by (P - node e) + Z at each node P, so the rows go from the last one up.
        """
        (rows, nodes), field, side = self._start(), self.field, self.side
        line, gaps = line_of(field, self.nodes, self.s), field.subtract(nodes, nodes[:side, None])
        rows[-1] = line.weigh(np.eye(self.s, 1, dtype=field.dtype).repeat(side, axis=1)).ravel()
        if self.nodes is None and self.s % 2:  # There V has the leading coefficient -1.
            rows[-1] = field.negative(rows[-1])
        for e in range(len(rows) - 1, 0, -1):
            rows[e - 1] = field.multiply(rows[e], gaps[e % side])
            rows[e - 1, :-side] = field.add(rows[e - 1, :-side], rows[e, side:])
        return rows

    def _expansions(self, newton: bool) -> Array:
        """Row e is N_e in monomials if `newton`, or else X^e in the N's."""
        (rows, nodes), field = self._start(), self.field
        rows[0, 0], opposites = 1, field.negative(nodes)
        for e in range(len(rows) - 1):
            rows[e + 1] = field.multiply(rows[e], opposites[e] if newton else nodes)
            rows[e + 1, 1:] = field.add(rows[e + 1, 1:], rows[e, :-1])
        return rows

    def cost(self, lines: int) -> float:
        field, size = self.field, self.s * self.side
        is_too_large = size > _LARGEST_DENSE_SIZE or 2 * size**2 * field.t**2 * field.item_bytes > option("size_limit")
        return np.inf if is_too_large else dense_cost(field, size * size // 2, lines)


class TreeAxis(Axis):
    """Any nodes, in quasi-linear time: Newton's basis is a product tree away from the monomials."""

    def __init__(self, field: Arithmetic, nodes: Nodes, s: int) -> None:
        super().__init__(field, nodes, s)
        self._trees: dict[int, NewtonTree] = {}

    def apply(self, map_: Map, state: Array, chains: Array, limits: Limits | None) -> None:
        _, outer, side, inner = state.shape
        lines = max(2**16 // (chains.shape[1] * side), 1)
        blocks, columns = max(lines // inner, 1), min(lines, inner)
        pieces = [(chain, o, i) for chain in chains for o in range(0, outer, blocks) for i in range(0, inner, columns)]

        def task(piece: int, _: int) -> None:
            chain, o, i = pieces[piece]
            where = (chain, slice(o, o + blocks), slice(None), slice(i, i + columns))
            part = state[where].transpose(1, 3, 0, 2)
            rows = self._transform(map_, part.reshape(-1, len(chain) * side), len(chain))
            state[where] = rows.reshape(part.shape).transpose(2, 0, 3, 1)

        split(task, len(pieces), 1, parallel=state.size > 2**16 and state.dtype != object)

    def _transform(self, map_: Map, rows: Array, cubes: int) -> Array:
        line, shape = line_of(self.field, self.nodes, cubes), (-1, cubes, self.side)
        if cubes not in self._trees:
            self._trees[cubes] = NewtonTree(self.field, np.tile(line.domain.nodes, cubes))
        tree = self._trees[cubes]
        if map_.is_monomial:
            return tree.expand(rows) if map_.is_inverse else tree.sums_transposed(rows)
        if map_ is Map.EVALUATE:
            return line.evaluate(tree.expand(rows))
        if map_ is Map.INTERPOLATE:
            return tree.sums_transposed(line.interpolate(rows.reshape(shape)))
        if map_ is Map.EVALUATE_TRANSPOSED:
            return tree.expand(line.domain.power_sums(rows.reshape(shape), line.n), transposed=True)
        return line.interpolate_transposed(tree.sums(rows, line.n))

    def cost(self, lines: int) -> float:
        return 2 * TreeDomain(self.field, np.empty(self.side, bool)).cost(0, self.s, lines)


@functools.lru_cache(maxsize=16)
def axes_of(field: Arithmetic, nodes: Nodes, s: int) -> tuple[SubspaceAxis, DenseAxis, TreeAxis]:
    """Codes that differ only in degree, m or layout share these, as do the copies that a Dask worker unpickles."""
    return SubspaceAxis(field, nodes, s), DenseAxis(field, nodes, s), TreeAxis(field, nodes, s)
