"""
The polynomial solutions of a linear differential equation, in quasi-linear time.

The operator `sum of B_i f^(i)`, with Hasse derivatives, takes X^e to the sum of `C(e, i) B_i X^(e - i)`. Let v be the
least valuation of the B_i / X^i. Then the image of X^e starts at X^(e + v), so the equations from term v on form a
triangular system. Its diagonal is a polynomial in e (the *indicial* one) that is not zero, and whose degree is below
the number of the B_i. So if the exponents are distinct in the field, fewer coefficients than that are free.

The system is solved by halving: the lower half first, then one product to take its image off the upper half. That
needs no point at which the leading coefficient is not zero, which a small field may lack.
"""

from __future__ import annotations

import numpy as np

from .._arithmetic.field import Arithmetic
from .._arithmetic.linalg import Solver, eliminate
from .._base import Array, any_along, nonzero, pad
from .._progress import Progress
from .products import multiply_matrices, shift_down

_BLOCK = 64  # Up to this many terms, an elimination beats halving.


def polynomial_solutions(field: Arithmetic, factors: Array, right_side: Array, k: int) -> Array:
    """
    The f of k coefficients for which the sum of `factors[i] * f^(i)` is the right side.

    The factors are not all zero, and k is at most the characteristic. Returns one solution and then a basis of the
    directions of the others, with fewer directions than factors. There are no rows if there is no solution.
    """
    binomials = np.stack([field.binomials(np.arange(k), i) for i in range(len(factors))])
    candidates = _TriangularSystem(field, factors, binomials, right_side).solve()

    # The equations that the triangular system left out cut the candidates down.
    derivatives = shift_down(field.multiply(candidates[:, None], binomials), np.arange(len(factors))[None], k)
    length = max(factors.shape[1] + k - 1, len(right_side))
    images = multiply_matrices(field, derivatives, factors[:, None], 0, length)[:, 0]
    missing = field.subtract(pad(right_side, length), images[0])
    if len(candidates) == 1:
        return candidates[:0] if any_along(missing) else candidates
    solver = Solver(field, images[1:])
    step, exists = solver.solve_and_check(missing[None])
    if not exists[0]:
        return candidates[:0]
    space = field.matmul(np.vstack([step, solver.null_space]), candidates[1:])
    space[0] = field.add(space[0], candidates[0])
    return space


class _TriangularSystem:
    """
    The equations for the terms from v to v + k, but for those whose diagonal entry is zero.

    It has a solution for the right side, with zeros at the free coefficients, and one for each free coefficient, with
    zero as the right side. These are found together, as the rows of a matrix.
    """

    def __init__(self, field: Arithmetic, factors: Array, binomials: Array, right_side: Array) -> None:
        self._field = field
        self._binomials = binomials
        k = binomials.shape[1]

        orders = np.arange(len(factors))
        valuations = np.argmax(nonzero(factors), axis=1) - orders
        shift = valuations[any_along(factors)].min()
        self._factors = shift_down(factors, shift + orders, k)  # Row i is B_i / X^(i + v).

        self._is_free = ~nonzero(field.matmul(self._factors[None, :, 0], binomials)[0])
        free = np.flatnonzero(self._is_free)
        self._solutions = field.zeros(1 + len(free), k)
        self._solutions[1 + np.arange(len(free)), free] = field.one
        self._right_sides = field.zeros(1 + len(free), k)  # Less the images of what has been found.
        self._right_sides[:1] = shift_down(right_side[None], np.array([shift]), k)

    def solve(self) -> Array:
        k = self._solutions.shape[1]
        with Progress("Solving the differential equation", k) as progress:
            self._solve_range(0, k, progress)
        return self._solutions

    def _solve_range(self, start: int, stop: int, progress: Progress) -> None:
        field = self._field
        size = stop - start
        if size <= _BLOCK:
            self._solve_block(start, stop)
            progress.advance(size)
            return
        half = 1 << ((size - 1).bit_length() - 1)
        middle = start + half
        self._solve_range(start, middle, progress)
        terms = field.multiply(self._solutions[:, None, start:middle], self._binomials[:, start:middle])
        images = multiply_matrices(field, terms, self._factors[:, None, :size], half, size)[:, 0]
        self._right_sides[:, middle:stop] = field.subtract(self._right_sides[:, middle:stop], images)
        self._solve_range(middle, stop, progress)

    def _solve_block(self, start: int, stop: int) -> None:
        field = self._field
        size = stop - start
        images = field.matmul(self._binomials[:, start:stop].T, self._factors[:, :size])
        triangle = shift_down(images, -np.arange(size), size).T
        equations = np.hstack([triangle, self._right_sides[:, start:stop].T])
        is_free = self._is_free[start:stop]
        equations[is_free] = np.hstack([field.identity(size), self._solutions[:, start:stop].T])[is_free]
        reduced, pivots = eliminate(field, equations, size)
        self._solutions[:, start + pivots] = reduced[:, size:].T
