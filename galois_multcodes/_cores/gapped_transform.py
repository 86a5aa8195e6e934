"""
The jobs of a transform, for a set of monomials that lacks some divisors of its members.

Those are its *gaps*. Its code is the words of its closure whose coefficients at the gaps are zero. Its information set
is the closure's, less each position that the earlier ones determine, so one position is *dropped* for each gap. A
square matrix takes the dropped symbols to the gaps' coefficients, and its inverse gives the symbols that cancel those.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from .._arithmetic.field import Arithmetic
from .._arithmetic.lanes import moves
from .._arithmetic.linalg import Solver, eliminate
from .._base import Array, any_along, group_rows, lazy
from .._index.grid import Nodes
from .._index.monomial_set import MonomialSet
from .._options import check_size
from .._progress import Progress
from .._threads import split
from .._transforms.one_variable import transform_of
from .._transforms.tensor import Transform
from .positions import marked

_BLOCK_SYMBOLS = 1 << 24  # Of the unit vectors that are transformed at a time.
_GROWTH = 4  # How many times more positions to try, when the last ones do not have full rank.
_ELIMINATION_COPIES = 6  # An inversion holds the matrix beside the identity, and some copies of both.


class GappedTransform:
    """
    It has the jobs of a `Transform`, and tells a `Layout` its information set. All is built on first use.

    Only what needs the information set or a systematic word makes an elimination.
    """

    def __init__(
        self, get_field: Callable[[], Arithmetic], members: MonomialSet, closure: MonomialSet, nodes: Nodes
    ) -> None:
        self._get_field = get_field
        self._members = members
        self._closure = closure
        self._nodes = nodes
        self.grid = closure.grid
        self.k = members.k
        self._gap_count = closure.k - members.k

    @lazy
    def of_closure(self) -> Transform:
        self.grid.check_tables()
        return transform_of(self._get_field(), self._closure, self._nodes)

    @lazy
    def _columns(self) -> tuple[Array, Array]:
        """Where the members and the gaps stand among the closure's coefficients."""
        is_member = np.isin(self._closure.monomial_slots, self._members.monomial_slots)
        return np.flatnonzero(is_member), np.flatnonzero(~is_member)

    def _at_gaps(self, symbols: Array, source: Array) -> Array:
        return moves.take(self.of_closure.coefficients(symbols, source), self._columns[1])

    # The jobs

    def extend(self, symbols: Array, source: Array, target: Array, out: Array | None = None) -> Array:
        field, solver = self.of_closure.field, self._solver
        whole = moves.empty_like(symbols, len(source) + self._gap_count, field.dtype)
        whole[:, : len(source)] = field.array(symbols)
        whole[:, len(source) :] = field.negative(solver.solve(self._at_gaps(symbols, source)))
        return self.of_closure.extend(whole, np.concatenate([source, self._dropped]), target, out)

    def evaluate(self, coefficients: Array, source: Array, target: Array) -> Array:
        return self.of_closure.evaluate(coefficients, source, target)

    def coefficients(self, words: Array, source: Array) -> Array:
        coefficients = self.of_closure.coefficients(words, source)
        members, gaps = self._columns
        strays = np.flatnonzero(any_along(moves.take(coefficients, gaps)))
        if len(strays):  # They are no codewords, so their dropped symbols must not count.
            kept = np.flatnonzero(np.isin(source, self.information_slots))
            codewords = self.extend(moves.take(words[strays], kept), source[kept], source)
            coefficients[strays] = self.of_closure.coefficients(codewords, source)
        return moves.take(coefficients, members)

    def detect(self, words: Array, source: Array) -> Array:
        return self.of_closure.detect(words, source) | any_along(self._at_gaps(words, source))

    def cost(self, count: int) -> float:
        closure = self.of_closure
        return 2 * closure.cost(count) + closure.field.matmul_cost(count, self._gap_count, self._gap_count)

    # The elimination

    @lazy
    def _solver(self) -> Solver:
        return Solver(self.of_closure.field, self._effects(self._dropped))

    def _effects(self, slots: Array) -> Array:
        """What the symbol at each of these slots adds to the gaps' coefficients, of shape (slots, gaps)."""
        field = self.of_closure.field
        self._check_elimination(len(slots) * self._gap_count)
        matrix = np.empty((len(slots), self._gap_count), dtype=field.dtype)

        def task(start: int, stop: int) -> None:
            matrix[start:stop] = self._at_gaps(field.identity(stop - start), slots[start:stop])

        split(task, len(slots), _BLOCK_SYMBOLS // self.grid.n, parallel=False, what="Preparing the encoder")
        return matrix

    def _check_elimination(self, entries: int) -> None:
        size = _ELIMINATION_COPIES * entries * self.of_closure.field.item_bytes
        check_size(
            f"The elimination for {self._gap_count} gaps",
            size,
            "Choose a shorter code, or outside retrieval use systematic=False, whose encoder needs none",
        )

    @lazy
    def _dropped(self) -> Array:
        """The slots that the closure's information set loses."""
        self._check_elimination(self._gap_count**2)
        slots = self._closure.information_slots
        if self.grid.s == 1 and self.grid.m > 1:
            return slots[~self._kept_axis_by_axis()[slots]]

        # From the end, they are the positions whose effects on the gaps are independent.
        count = self._gap_count
        while True:
            last = slots[::-1][:count].copy()
            _, pivots = eliminate(self.of_closure.field, self._effects(last).T)
            if pivots.min() >= 0:
                return last[pivots]
            count *= _GROWTH

    def _kept_axis_by_axis(self) -> Array:
        """
        The information set without derivatives, as a mask of the points, from small eliminations in one variable.

        Write a polynomial as a sum of monomials in the other variables, each times a polynomial in the last one. It
        vanishes on a hyperplane of the last axis only if all of those do. So each of them has its own first independent
        nodes, which take the place of its exponents. Within each hyperplane, that leaves the same problem in fewer
        variables.
        """
        side, mask = self.grid.side, self._members.indicator()[0]
        with Progress("Finding the information set", self.grid.m) as progress:
            for axis in reversed(range(self.grid.m)):
                lines = mask.reshape(-1, side, side**axis)
                outer, inner = np.nonzero((lines[:, 1:] > lines[:, :-1]).any(axis=1))  # The others have no gap.
                for group in group_rows(lines[outer, :, inner]):
                    exponents = np.flatnonzero(lines[outer[group[0]], :, inner[group[0]]])
                    lines[outer[group], :, inner[group]] = marked(self._first_independent_nodes(exponents), side)
                progress.advance()
        return mask

    def _first_independent_nodes(self, exponents: Array) -> Array:
        """For the span of some powers of one variable, in ascending order."""
        field, count = self.of_closure.field, int(exponents[-1]) + 1
        self._check_elimination(len(exponents) * count)
        nodes = field.first_elements(count) if self._nodes is None else field.array(self._nodes[:count])
        return eliminate(field, field.power(nodes, exponents[:, None]))[1]

    # The information set

    @lazy
    def message_first_slots(self) -> Array:
        is_kept = self._closure.indicator().ravel()
        is_kept[self._dropped] = False
        natural = self.grid.natural_slots
        return np.concatenate([natural[is_kept[natural]], natural[~is_kept[natural]]])

    @property
    def information_slots(self) -> Array:
        return self.message_first_slots[: self.k]

    @property
    def parity_slots(self) -> Array:
        return self.message_first_slots[self.k :]

    def information_coordinates(self) -> tuple[Array, Array]:
        derivatives, points = np.divmod(self.information_slots.astype(np.int64), self.grid.num_points)
        return points, derivatives
