"""
Evaluation at a set of nodes, and its transpose, the power sums. Everything in one variable is built on this pair.

Derivatives are arrays of shape (count, orders, nodes). The transpose takes weights w of that shape to the sums
S_r of w[u, i] C(r, u) x_i^(r - u), which are the coefficients of 1/X, 1/X^2, ... in the sum of w[u, i] / (X - x_i)^(u +
1).
"""

from __future__ import annotations

import abc
import functools
from typing import Any

import galois
import numpy as np

from .._arithmetic import ntt
from .._arithmetic.field import Arithmetic
from .._arithmetic.hadamard import hadamard
from .._arithmetic.kronecker import spacing
from .._arithmetic.lanes import moves
from .._arithmetic.lanes.lane_map import LaneMap
from .._arithmetic.lanes.program import Program
from .._arithmetic.runs import SCALE
from .._base import Array, lazy, pad, round_up
from .._threads import GRAIN, map_blocks
from .._univariate import subspace
from .._univariate.products import multiply, power
from .._univariate.trees import NewtonTree, Tree, linear_factors


class Domain(abc.ABC):
    def __init__(self, field: Arithmetic, nodes: Array) -> None:
        self.field, self.nodes = field, nodes

    @abc.abstractmethod
    def evaluate(self, polynomials: Array, orders: int) -> Array: ...

    @abc.abstractmethod
    def power_sums(self, weights: Array, count: int) -> Array: ...

    @abc.abstractmethod
    def cost(self, length: int, orders: int, count: int) -> float:
        """Rough nanoseconds for either map on that many polynomials."""


class TreeDomain(Domain):
    """Any nodes."""

    def __init__(self, field: Arithmetic, nodes: Array) -> None:
        super().__init__(field, nodes)
        self._trees: dict[int, tuple[Tree, NewtonTree]] = {}

    def _tree(self, orders: int) -> tuple[Tree, NewtonTree]:
        """The tree over the nodes, and one within each of them."""
        if orders not in self._trees:
            field, nodes = self.field, self.nodes
            leaves = power(field, linear_factors(field, nodes), orders, orders + 1)
            self._trees[orders] = Tree(field, leaves), NewtonTree(field, np.repeat(nodes[:, None], orders, axis=1))
        return self._trees[orders]

    def evaluate(self, polynomials: Array, orders: int) -> Array:
        across, within = self._tree(orders)
        return within.numerator(
            across.sums_transposed(polynomials).reshape(len(polynomials), -1, orders), transposed=True
        ).swapaxes(1, 2)

    def power_sums(self, weights: Array, count: int) -> Array:
        across, within = self._tree(weights.shape[1])
        return across.sums(within.numerator(weights.swapaxes(1, 2)).reshape(len(weights), -1), count)

    def cost(self, length: int, orders: int, count: int) -> float:
        size = orders * len(self.nodes)
        return size.bit_length() * (150_000 + count * size * _product_cost(self.field))


class DenseDomain(Domain):
    """Any nodes, by a matrix."""

    LARGEST = 2**21  # entries

    def __init__(self, field: Arithmetic, nodes: Array) -> None:
        super().__init__(field, nodes)
        self._matrices: dict[int, tuple[Array, Array]] = {}

    def _matrix(self, length: int, orders: int) -> tuple[Array, Array]:
        """With at least that many rows, and its transpose."""
        pair, field = self._matrices.get(orders), self.field
        if pair is None or len(pair[0]) < length:
            exponents = np.arange(length)[:, None]
            powers = np.ones((1, len(self.nodes)), dtype=field.dtype)
            while len(powers) < length:
                powers = np.vstack(
                    [powers, field.multiply(powers[: length - len(powers)], field.multiply(powers[-1], self.nodes))]
                )
            matrix = np.hstack(
                [field.multiply(np.roll(powers, u, axis=0), field.binomials(exponents, u)) for u in range(orders)]
            )
            pair = self._matrices[orders] = matrix, moves.contiguous(matrix.T)
        return pair

    def evaluate(self, polynomials: Array, orders: int) -> Array:
        values = self.field.matmul(polynomials, self._matrix(polynomials.shape[1], orders)[0][: polynomials.shape[1]])
        return values.reshape(len(values), orders, -1)

    def power_sums(self, weights: Array, count: int) -> Array:
        return self.field.matmul(weights.reshape(len(weights), -1), self._matrix(count, weights.shape[1])[1][:, :count])

    def cost(self, length: int, orders: int, count: int) -> float:
        field, size = self.field, length * orders * len(self.nodes)
        if size > self.LARGEST or orders > 64:
            return np.inf
        return 30_000 + 2 * dense_cost(field, size, count + 4, lanes=1)


class SubspaceDomain(Domain):
    """Nodes among the first p^b integers, by the additive FFT on all of those."""

    def __init__(self, field: Arithmetic, nodes: Array) -> None:
        super().__init__(field, nodes)
        self.size = round_up(max(int(nodes.max()) + 1, 2), field.p)

    def _slots(self, orders: int) -> Array:
        return (np.arange(orders, dtype=np.uint32)[:, None] * np.uint32(self.size) + self.nodes).ravel()

    def _map(self, words: Array, length: int, orders: int, transposed: bool) -> Array:
        rounded = round_up(length, self.field.p) if length < self.size else -(-length // self.size) * self.size
        program = _evaluation(self.field, self.size, rounded, orders, transposed)
        source, target = (moves.first_slots(length), self._slots(orders))[:: -1 if transposed else 1]
        return run_program(program, max(rounded, orders * self.size), source)(words, target)

    def evaluate(self, polynomials: Array, orders: int) -> Array:
        return self._map(polynomials, polynomials.shape[1], orders, False).reshape(len(polynomials), orders, -1)

    def power_sums(self, weights: Array, count: int) -> Array:
        return self._map(weights.reshape(len(weights), -1), count, weights.shape[1], True)

    def cost(self, length: int, orders: int, count: int) -> float:
        field, levels = self.field, np.log(min(length + 1, self.size)) / np.log(self.field.p)
        products = (field.p - 1) * levels * (orders * self.size + length * levels / 4)
        return 40_000 + products * (count * 30 / field.speed + 3)

    def filler(self, known: Array) -> Program:
        """
        For GF(2^t) with logarithms, from the values of f at the known nodes to those at the others. Node x has row x.

        Let L vanish on the rest of the subspace. Then f L is known everywhere, and where L is zero f is (f L)' / L'.
        The logarithms of L, and of L' at its roots, are one convolution over the subspace.
        """
        field, present, missing = self.field, self.nodes[known], self.nodes[~known]
        assert field.logs
        (log, exp), order, pair = field.logs, field.q - 1, np.ones((2, self.size), dtype=np.int64)
        pair[0, present], pair[1] = 0, log[: self.size]
        roots, logs = hadamard(pair) % order
        logs = hadamard(roots * logs) % order * pow(self.size, -1, order) % order
        before, after = (
            subspace.steps(SCALE, rows, rows, 1, exp[x])
            for rows, x in ((present, logs[present]), (missing, order - logs[missing]))
        )
        unit = max(self.size // 8, 1)  # Rounding lets most masks share a program.
        spans = (
            (int(x.min(initial=self.size - 1)) & -unit, int(x.max(initial=0)) // unit * unit + unit)
            for x in (present, missing)
        )
        middle = _differentiation(field, self.size, *spans)
        return Program(field, np.concatenate([before, middle.steps, after]), is_marked=True)


def run_program(program: Program, height: int, source: Array, **options: Any) -> LaneMap:
    def apply(state: Array) -> Array:
        program(state[None, None])
        return state

    return LaneMap(program.field, height, source, apply, **options)


@functools.lru_cache(maxsize=32)
def _evaluation(field: Arithmetic, size: int, length: int, orders: int, transposed: bool) -> Program:
    space = subspace.subspace_of(field, size)
    space.check_size(max(orders, length // size))
    program = space.evaluate(length, orders)
    return Program(field, subspace.transposed(program) if transposed else program)


@functools.lru_cache(maxsize=8)
def _differentiation(field: Arithmetic, size: int, given: tuple[int, int], wanted: tuple[int, int]) -> Program:
    return Program(field, subspace.subspace_of(field, size).add_derivative(given, wanted))


class GeometricDomain(Domain):
    """
    Nodes that are 0 or among the c g^i, for g of the order n, by Bluestein's convolution.

    As g^(ik) is g^(C(i + k, 2) - C(i, 2) - C(k, 2)), the sums over i for all k are one middle product.
    """

    def __init__(self, field: Arithmetic, nodes: Array, scale: int, ratio: int, order: int) -> None:
        super().__init__(field, nodes)
        self._scale, self._ratio, self._order = scale, ratio, order

    @lazy
    def _cycle(self) -> Array:
        return self.field.powers(self._ratio, self._order)

    @lazy
    def _indices(self) -> Array:
        """The i of each node, and n for 0."""
        points = self.field.multiply(self._cycle, self._scale)
        order = np.argsort(points)
        return np.where(self.nodes == 0, self._order, order[np.searchsorted(points[order], self.nodes)])

    @lazy
    def _chirps(self) -> tuple[Array, Array]:
        k = np.arange(2 * self._order - 1)
        exponents = k * (k - 1) // 2
        return self._cycle[exponents % self._order], self._cycle[-exponents[: self._order] % self._order]

    def _fourier(self, x: Array, count: int) -> Array:
        """The first sums of x[i] g^(ik)."""
        field, (chirp, inverse), length = self.field, self._chirps, x.shape[-1]
        if length == self._order == len(self._plain_order):
            data = np.array(x, dtype=np.uint32, order="C")
            ntt.transform(field, data)
            return data.take(self._plain_order[:count], axis=-1)
        sums = multiply(field, field.multiply(x, inverse[:length])[..., ::-1], chirp, length - 1, length - 1 + count)
        return field.multiply(sums, inverse[:count])

    @lazy
    def _plain_order(self) -> Array:
        """Where the number-theoretic transform leaves the value at each g^k, or nothing if it does not apply."""
        field, n = self.field, self._order
        if field.t > 1 or not 2**16 < field.p < 2**31 or n < ntt.SMALLEST_SIZE or n.bit_count() > 1:
            return np.zeros(0, dtype=np.int64)
        points = np.eye(1, n, 1, dtype=np.uint32)[0]
        ntt.transform(field, points)
        order = np.argsort(points)
        return order[np.searchsorted(points[order], self._cycle)]

    def _factors(self, length: int, order: int) -> Array | None:
        """C(r + order, order) c^r, or None for ones."""
        field = self.field
        binomials = field.binomials(np.arange(order, order + length), order) if order else None
        if self._scale == 1:
            return binomials
        return self._scales(length) if binomials is None else field.multiply(binomials, self._scales(length))

    def _scales(self, length: int) -> Array:
        return _powers(self.field, self._scale, round_up(length))[:length]

    def _length(self, length: int) -> int:
        return self._order if len(self._plain_order) else min(length, self._order)

    def evaluate(self, polynomials: Array, orders: int) -> Array:
        field, n = self.field, self._order
        values = field.zeros(len(polynomials), orders, len(self.nodes))
        for u in range(min(orders, polynomials.shape[1])):
            f, factors = polynomials[:, u:], self._factors(polynomials.shape[1] - u, u)
            f, length = f if factors is None else field.multiply(f, factors), self._length(f.shape[1])
            folded = field.sum(pad(f, -(-f.shape[1] // length) * length).reshape(len(f), -1, length), axis=1)
            values[:, u] = np.hstack([self._fourier(folded, n), f[:, :1]]).take(self._indices, axis=1)
        return values

    def power_sums(self, weights: Array, count: int) -> Array:
        field, n = self.field, self._order
        sums, placed = field.zeros(len(weights), count), field.zeros(len(weights), n + 1)
        for u in range(min(weights.shape[1], count)):
            placed[:, self._indices] = weights[:, u]
            terms, factors = self._fourier(placed[:, :n], min(count - u, n)), self._factors(count - u, u)
            terms = np.tile(terms, -(-(count - u) // n))[:, : count - u]
            terms[:, 0] = field.add(terms[:, 0], placed[:, n])
            terms = terms if factors is None else field.multiply(terms, factors)
            sums[:, u:] = field.add(sums[:, u:], terms) if u else terms
        return sums

    def cost(self, length: int, orders: int, count: int) -> float:
        size = self._order + min(length, self._order)
        return orders * (200_000 + count * (size * _product_cost(self.field) + 3 * length))


@functools.lru_cache(maxsize=8)
def _powers(field: Arithmetic, element: int, count: int) -> Array:
    return field.powers(element, count)


def dense_cost(field: Arithmetic, entries: int, count: int, lanes: int = 64) -> float:
    """Rough nanoseconds for a matrix on that many vectors, where the vector kernels take so many at once."""
    if field.has_small_digits or field.speed >= 128:
        return (
            entries
            * max(count, lanes)
            * ((0.015 if field.is_tiny else 0.03) * field.t**2 if field.has_small_digits else 20 / field.speed)
        )
    return entries * ((count + 4) * 30 / field.speed if field.variant else count * (150 if field.t == 1 else 20_000))


def _product_cost(field: Arithmetic) -> float:
    """Rough nanoseconds for each coefficient of a long product."""
    return 100 if field.p == 2 and field.speed >= 128 else 50 * spacing(field)


def _geometric(field: Arithmetic, nodes: Array) -> GeometricDomain | None:
    """The smallest coset of a subgroup that holds the nodes, among those that are worth trying."""
    units, size = nodes[nodes != 0], field.q - 1
    orders = {len(units), size, *(round_up(len(units)) << i for i in range(4))}
    for order in sorted(n for n in orders if 1 < len(units) <= n <= 64 * len(units) and size % n == 0):
        if order == size or all(len(set(field.power(some, order).tolist())) == 1 for some in (units[:8], units)):
            ratio = int(field.power(field.generator, np.array(size // order, dtype=object)))
            if all(field.power(ratio, order // prime) != 1 for prime in galois.factors(order)[0]):
                return GeometricDomain(field, nodes, 1 if order == size else int(units[0]), ratio, order)
    return None


class CheapestDomain(Domain):
    """Gives each call to the kind of domain that is the cheapest for it."""

    def __init__(self, field: Arithmetic, nodes: Array) -> None:
        super().__init__(field, nodes)
        self.subspace = SubspaceDomain(field, nodes) if subspace.has_subspaces(field) else None
        kinds = [self.subspace, TreeDomain(field, nodes), DenseDomain(field, nodes)]
        is_covered = self.subspace is not None and self.subspace.size <= 8 * len(nodes)
        self.kinds = [kind for kind in [*kinds, None if is_covered else _geometric(field, nodes)] if kind]

    def _in_blocks(self, method: str, rows: Array, argument: int, length: int, orders: int) -> Array:
        """Blocks keep the memory linear in a word's length, and let the threads and Ctrl-C in."""
        step = max(GRAIN // (orders * len(self.nodes) + length) // (spacing(self.field) if self.field.p > 2 else 1), 1)
        if len(rows) > step:
            return np.concatenate(
                map_blocks(lambda part: self._in_blocks(method, part, argument, length, orders), rows, step)
            )
        return getattr(min(self.kinds, key=lambda kind: kind.cost(length, orders, len(rows))), method)(rows, argument)

    def evaluate(self, polynomials: Array, orders: int) -> Array:
        return self._in_blocks("evaluate", self.field.array(polynomials), orders, polynomials.shape[1], orders)

    def power_sums(self, weights: Array, count: int) -> Array:
        return self._in_blocks("power_sums", weights, count, count, weights.shape[1])

    def cost(self, length: int, orders: int, count: int) -> float:
        return min(kind.cost(length, orders, count) for kind in self.kinds)
