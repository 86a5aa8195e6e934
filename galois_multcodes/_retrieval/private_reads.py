"""
Reads one point of the stored words, along curves that show no server where that point is.

The point lies in the hyperplane of one server, the *holder*. Let T be a server's element less the holder's. The curves
are `point + T * direction + T^2 * bend_1 + ...`, with T itself as the step in the last coordinate. So each server is
asked for one point of each curve, and the holder is asked for a decoy.

Against one server the curves are lines, whose slopes are a random affine image `mu * w + v` of fixed offsets w.
Without mu, their spacing would show a server how far off the point is. Against several, the slopes are the offsets
themselves, and each curve has as many random bends as there are servers that may collude.
"""

from __future__ import annotations

import secrets
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .._base import Array, lazy
from .._decoders.restriction import compose, count_lines, obstacle_to_lines
from .._index.monomial_set import MonomialSet
from .._options import check_size
from .._shards.location import DecodingLocator
from .._shards.rebuilders import Rebuilders
from .hyperplanes import Hyperplanes

_ARRAY_BYTES = 128  # NumPy's header of one array, with its shape.


def obstacle_to_retrieval(monomials: MonomialSet, q: int, collusion: int) -> str | None:
    """The condition that the code breaks, if any."""
    grid, degree = monomials.grid, monomials.degree
    if grid.m == 1:
        return "m >= 2, not m = 1"
    if grid.side < q:
        return f"the whole field for its points, because lines leave a product set of {grid.side} of its {q} elements"
    largest_degree = (grid.s * (q - 1) - 1) // (collusion + 1)
    if collusion > 1 and grid.s <= q and degree > largest_degree:
        return f"(collusion + 1)*degree < s*(q - 1), which allows a degree of at most {largest_degree}, not {degree}"
    return obstacle_to_lines(monomials)


class Secret(NamedTuple):
    """What a client keeps of its query."""

    holder: int
    derivative: int  # The record's place among the entries of its point.
    directions: Array  # The curves' tangents at the point, of shape (curves, m).
    bends: Array | None  # Their higher terms, of shape (curves, m - 1, collusion). Lines have none.


class PrivateReads:
    """
    Makes requests, and recovers a record from the answers.

    Attributes:
        answer_shape: The curves, and the entries at a point.
        tolerance: The most that `2*wrong + missing` may be, among the servers other than the holder.
    """

    def __init__(self, hyperplanes: Hyperplanes, collusion: int) -> None:
        monomials = hyperplanes.core.local_set
        self._hyperplanes = hyperplanes
        self._grid = hyperplanes.grid
        self._collusion = collusion
        self._curve_degree = 1 if collusion == 1 else collusion + 1
        self._word_degree = monomials.degree * self._curve_degree  # Of a codeword along a curve.
        self.answer_shape = (count_lines(monomials), self._grid.sigma)
        self.tolerance = hyperplanes.tolerance(self._word_degree) - 1

    def _steps(self, holder: int) -> Array:
        """The T of each server."""
        elements = self._elements
        return self._hyperplanes.field.subtract(elements, elements[holder])

    @lazy
    def _elements(self) -> Array:
        return self._hyperplanes.field.array(self._hyperplanes.elements)

    # Requests

    @lazy
    def _powers(self) -> Array:
        """Row T holds 1, T, T^2, ..., up to the degree of the curves."""
        field, q = self._hyperplanes.field, self._grid.side
        check_size("The requests of one query", q * (_ARRAY_BYTES + 8 * self.answer_shape[0] * self._grid.m))
        return field.power(field.first_elements(q)[:, None], np.arange(self._curve_degree + 1))

    @lazy
    def _affine_images(self) -> Array:
        """The matrix that takes the row (mu, *v) to all the `mu * w + v`, one after another."""
        field = self._hyperplanes.field
        offsets = self._hyperplanes.lines.directions[:, :-1]
        return np.vstack([offsets.reshape(1, -1), np.tile(field.identity(self._grid.m - 1), len(offsets))])

    def query(self, index: int) -> tuple[Array, Secret]:
        """For each server, the numbers within its hyperplane of one point on each curve."""
        hyperplanes, powers = self._hyperplanes, self._powers
        field = hyperplanes.field
        point, derivative = hyperplanes.core.layout.ranking.coordinate(index)
        holder, within = divmod(point, hyperplanes.size)

        # The coefficients of the curves, without their last coordinate.
        shape = (self.answer_shape[0], self._grid.m - 1)
        terms = np.empty((self._curve_degree + 1, *shape), dtype=field.dtype)
        terms[0] = hyperplanes.numbering.coordinates(within, shape[1])
        directions = hyperplanes.lines.directions.copy()
        if self._collusion == 1:
            maps = field.array([self._random_affine_map(), self._random_affine_map()])
            directions[:, :-1], decoy = field.matmul(maps, self._affine_images).reshape(2, *shape)
            bends = None
        else:
            bends = self._random_elements(*shape, self._collusion)
            decoy = self._random_elements(*shape)
            terms[2:] = bends.transpose(2, 0, 1)
        terms[1] = directions[:, :-1]

        by_step = field.matmul(powers, terms.reshape(len(terms), -1))
        by_step[0] = decoy.ravel()
        points = by_step.take(self._steps(holder), axis=0).reshape(-1, *shape)
        return hyperplanes.numbering.numbers(points), Secret(holder, derivative, directions, bends)

    def _random_affine_map(self) -> list[int]:
        """A non-zero mu, and then v."""
        q = self._grid.side
        return [1 + secrets.randbelow(q - 1), *(secrets.randbelow(q) for _ in range(self._grid.m - 1))]

    def _random_elements(self, *shape: int) -> Array:
        values = [secrets.randbelow(self._grid.side) for _ in np.ndindex(shape)]
        return self._hyperplanes.field.array(values).reshape(shape)

    # Recovery

    @lazy
    def _rebuilders(self) -> Rebuilders:
        """Words are ordered by T. So the holder is always point 0, and most queries have the same pattern of losses."""
        return Rebuilders(self._hyperplanes.line_code(self._word_degree))

    def recover(self, secret: Secret, servers: list[int], answers: Sequence[Array]) -> Array | None:
        """The record, from some servers' answers of shape (*answer_shape, record_length). None if they are too bad."""
        field, grid = self._hyperplanes.field, self._grid
        steps = self._steps(secret.holder).take(servers)
        is_missing = np.ones(grid.side, dtype=bool)
        is_missing[steps] = False
        is_missing[0] = True  # The holder's answer is to a decoy.
        if np.count_nonzero(is_missing) - 1 > self.tolerance:
            return None

        curves, length = self.answer_shape[0], answers[0].shape[2]
        entries = field.zeros(*self.answer_shape, grid.side, length)
        entries.transpose(2, 0, 1, 3)[steps] = answers
        at_holder, derivatives = self._restrict(secret, entries)

        words = derivatives.transpose(2, 1, 0, 3).reshape(grid.side * grid.s, curves * length)
        rebuilt = DecodingLocator(self._rebuilders, self._hyperplanes.positions_of(is_missing)).examine(words)
        if rebuilt is None:
            return None
        by_symbol = rebuilt[: grid.s].reshape(grid.s, curves, length).transpose(2, 1, 0).reshape(length, -1)
        found = self._hyperplanes.lines.entries(at_holder, by_symbol)
        return None if found is None else found[:, secret.derivative]

    def _restrict(self, secret: Secret, entries: Array) -> tuple[Array, Array]:
        """
        The chain rule, for entries of shape (curves, sigma, q, length).

        Returns its map at the holder, of shape (curves, s, sigma), and the derivatives along the curves, of shape
        (curves, s, q, length).
        """
        field, grid, lines = self._hyperplanes.field, self._grid, self._hyperplanes.lines
        if secret.bends is None:  # The map is the same all along a line.
            restrictions = lines.restrictions(secret.directions)
            return restrictions, lines.restrict(restrictions, entries)

        coefficients = field.zeros(len(entries), grid.m, self._curve_degree + 1)
        coefficients[:, :, 1] = secret.directions
        coefficients[:, :-1, 2:] = secret.bends
        series = lines.hermite.evaluate(coefficients.reshape(-1, self._curve_degree + 1))
        series = series.reshape(len(entries), grid.m, grid.s, grid.side)
        series[:, :, 0] = field.zero  # What is left is how each coordinate moves, about each T.
        restrictions = compose(field, series.transpose(0, 3, 1, 2), grid.derivatives).transpose(0, 3, 2, 1)

        by_order = [
            field.sum(field.multiply(restrictions[:, order, :, :, None], entries), axis=1) for order in range(grid.s)
        ]
        return restrictions[..., 0], np.stack(by_order, axis=1)
