"""
Decodes words whose damage is whole servers, where server y holds the hyperplane X_m = y for many words at once.

A line or curve that meets each hyperplane once is a one-variable word with a node for each server. All of them are
filled with the same servers erased. A word that does not fit is decoded alone, and shows which servers to erase too.
"""

from __future__ import annotations

import numpy as np

from ..._arithmetic.lanes import moves
from ..._arithmetic.linalg import Solver
from ..._base import Array
from ..._transforms.partial_fractions import Erasures
from ..restriction import Lines, Numbering, compose
from ..unique.key_equation import correct, known_entries


def slack(lines: Lines, degree: int) -> int:
    """The most that `2 * wrong + erased` servers may be, for curves on which the words have this degree."""
    return lines.monomials.side - 1 - degree // lines.monomials.s


class Damage:
    """The servers that are erased so far, and what is left of the slack."""

    def __init__(self, lines: Lines, degree: int, missing: Array) -> None:
        self._line, self._k, self.erased = lines.line, degree + 1, missing
        self.budget = slack(lines, degree) - int(missing.sum())

    def locate(self, words: Array) -> bool:
        """Erases the servers at which words of shape (count, s, q) are wrong. Returns whether that may help."""
        corrected = words.copy()
        found = correct(self._line, self._k, corrected, known_entries(self._line, self.erased[None]))
        wrong = (corrected != words).any(axis=(0, 1)) & ~self.erased
        self.erased, self.budget = self.erased | wrong, self.budget - 2 * int(wrong.sum())
        return bool(found.all() and wrong.any() and self.budget >= 0)


def read_point(lines: Lines, degree: int, curves: Array, answers: Array, missing: Array, holder: int) -> Array | None:
    """
    The entries, a row for each word, at the point where curves meet in the holder's hyperplane.

    The curves are polynomials in X_m - holder, of shape (curves, m, coefficients). The answers are the entries along
    them, of shape (curves, sigma, q, words).
    """
    field, line, s = lines.field, lines.line, lines.monomials.s
    damage = Damage(lines, degree, missing)
    if damage.budget < 0:
        return None
    if curves.shape[2] == 2:
        at_holder = lines.restrictions(curves[:, :, 1])
        words = lines.restrict(at_holder, answers)
    else:
        steps = line.evaluate(curves.reshape(-1, curves.shape[2])).reshape(*curves.shape[:2], s, -1)
        steps[:, :, 0] = 0
        steps = steps[..., field.subtract(np.arange(field.q), holder)].transpose(0, 3, 1, 2)
        restrictions = compose(field, steps, lines.monomials.derivatives).transpose(0, 3, 2, 1)
        at_holder = restrictions[..., holder]
        words = np.stack(
            [field.sum(field.multiply(row[..., None], answers), axis=1) for row in restrictions.swapaxes(0, 1)], axis=1
        )
    count, length = len(words), words.shape[3]
    rows = np.empty((count, length, s * field.q), dtype=field.dtype)
    for curve, target in zip(words, rows, strict=True):
        moves.transpose(curve.reshape(-1, length), target)
    rows = rows.reshape(-1, s, field.q)
    while True:
        filled = rows.copy()
        fits = Erasures(line, s * ~damage.erased, degree + 1).fill(filled)
        if fits.all():
            return lines.entries(
                at_holder, filled[:, :, holder].reshape(count, length, s).swapaxes(0, 1).reshape(length, -1)
            )
        if not damage.locate(rows[~fits][:8]):
            return None


class Rebuilder:
    """
    Restores whole hyperplanes, from the parallel lines of each direction (w, 1).

    A state has the shape (q, points of a hyperplane, sigma, words), with the servers in the order of their elements.
    """

    def __init__(self, lines: Lines, numbering: Numbering, missing: Array) -> None:
        field, grid = lines.field, lines.monomials
        self._lines, self.damage = lines, Damage(lines, grid.degree, missing)
        self._restrictions = lines.restrictions(lines.directions)
        solver = Solver(field, self._restrictions.reshape(-1, grid.sigma).T)
        self._to_entries = solver.solve(np.eye(len(lines.offsets) * grid.s, dtype=field.dtype)).T
        size = grid.num_points // grid.side
        starts, servers = numbering.coordinates(np.arange(size), grid.m - 1), np.arange(field.q)[:, None]
        # For each direction, server and line, the point within the hyperplane.
        self._points = [
            numbering.numbers(field.add(field.multiply(servers, w)[:, None], starts)) for w in lines.offsets
        ]
        self._rows = [((points + servers * size) * grid.sigma).astype(np.uint32) for points in self._points]
        self._matrix = self._filler()

    def _filler(self) -> Array:
        """From a line's entries to those at the erased servers, of shape (s * erased, s, q)."""
        field, line, erased = self._lines.field, self._lines.line, self.damage.erased
        count = line.s * int(erased.sum())
        if count == 0:
            return field.zeros(0, line.s, line.side)
        checks = line.weigh(line.evaluate(np.eye(count, dtype=field.dtype)))
        inverse = Solver(field, checks[:, :, erased].reshape(count, count)).solve(np.eye(count, dtype=field.dtype))
        return field.negative(field.matmul(inverse, (checks * ~erased).reshape(count, -1))).reshape(count, line.s, -1)

    def _along(self, state: Array, direction: int, entries: Array) -> Array:
        """Some entries of each point, of shape (entries * q, lines * words)."""
        slots = (self._rows[direction] + entries.astype(np.uint32)[:, None, None]).ravel()
        result = np.empty((len(slots), state.shape[3]), dtype=state.dtype)
        moves.gather(state.reshape(-1, state.shape[3]), slots, result.T)
        return result.reshape(len(entries) * len(state), -1)

    def fill(self, state: Array) -> None:
        field, (_, size, _, words), lost = self._lines.field, state.shape, np.flatnonzero(self.damage.erased)
        if not len(lost):
            return
        derivatives = np.empty((len(self._points), self._lines.monomials.s, len(lost), size, words), dtype=field.dtype)
        for direction, restriction in enumerate(self._restrictions):
            orders, entries = np.nonzero(restriction)
            matrix = field.multiply(self._matrix[:, orders], restriction[orders, entries, None])
            filled = field.matmul(matrix.reshape(len(matrix), -1), self._along(state, direction, entries))
            where = (slice(None), np.arange(len(lost))[:, None], self._points[direction][lost])
            derivatives[direction][where] = filled.reshape(derivatives.shape[1:])
        found = field.matmul(self._to_entries, derivatives.reshape(self._to_entries.shape[1], -1))
        state[lost] = found.reshape(-1, len(lost), size, words).transpose(1, 2, 0, 3)

    def locate(self, state: Array, word: int) -> bool:
        """As `Damage.locate`, for one word of the state."""
        lines, one = self._lines, np.ascontiguousarray(state[..., word, None])
        entries = np.array(
            [self._along(one, direction, np.arange(lines.monomials.sigma)) for direction in range(len(self._points))]
        )
        along = lines.restrict(self._restrictions, entries.reshape(len(entries), lines.monomials.sigma, len(state), -1))
        if not self.damage.locate(along.transpose(0, 3, 1, 2).reshape(-1, lines.monomials.s, len(state))):
            return False
        self._matrix = self._filler()
        return True
