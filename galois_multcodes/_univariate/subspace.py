"""
The additive FFT, which evaluates on the first p^levels integers of GF(p^t).

The integers below p^b are a subspace. Let W_b be the polynomial that vanishes on it and is 1 at p^b. It is additive, so
it is constant on each run of p^b integers. Lin, Chung and Han's basis X_i is the product of the W_b to the digits of i,
and in it evaluation is a network of butterflies. Let V vanish on all the nodes. Row `j * size + i`, in *cube* j, holds
the coefficient of V^j X_i, and in the end derivative j at node i. Every map here is a list of steps (see `programs`):

1. In a run of p^(b+1) nodes from `a` on, a Newton polynomial has factors W_b(x) - W_b(a) - c. Multiplying those out,
   for b = 0, 1, ..., turns Newton coefficients into those of the X_i.
2. At every node, V^j is the series V(Z)^j. This mixes the cubes.
3. W_b(x + Z) = W_b(x) + W_b(Z), and W_b(Z) has only the powers Z^(p^k). This takes the derivatives.
4. The butterflies evaluate each cube.

A list has a length linear in the size, because one step acts on a whole run of rows.
"""

from __future__ import annotations

import functools
import itertools
import math
from collections.abc import Iterable
from typing import Any

import numpy as np

from .._arithmetic.field import Arithmetic
from .._arithmetic.lanes.program import FACTOR, STEP, A, B
from .._arithmetic.runs import BUTTERFLY, SCALE, SHEAR, UNBUTTERFLY
from .._base import Array, round_up
from .._options import check_size

_OPPOSITE = np.array([SHEAR, UNBUTTERFLY, BUTTERFLY, SCALE], dtype=np.uint32)
_LARGEST_PRIME = 23  # A level costs about p steps a symbol.


def has_subspaces(field: Arithmetic) -> bool:
    return field.dtype != object and (
        field.p == 2 or (field.logs is not None and field.t > 1 and field.p <= _LARGEST_PRIME)
    )


@functools.lru_cache(maxsize=32)
def subspace_of(field: Arithmetic, size: int) -> Subspace:
    return Subspace(field, size)


def steps(*columns: Any) -> Array:
    return np.stack(np.broadcast_arrays(*map(np.atleast_1d, columns)), axis=1, dtype=np.uint32, casting="unsafe")


def join(parts: Iterable[Array]) -> Array:
    """The parts in turn, less the steps that do nothing."""
    whole = np.concatenate([np.zeros((0, 5), np.uint32), *parts])
    return whole[np.where(whole[:, STEP] == SCALE, whole[:, FACTOR] != 1, whole[:, STEP] | whole[:, FACTOR] != 0)]


def transposed(program: Array) -> Array:
    result = program[::-1].copy()
    result[:, STEP], result[:, [A, B]] = _OPPOSITE[result[:, STEP]], result[:, [B, A]]
    return result


class Subspace:
    def __init__(self, field: Arithmetic, size: int) -> None:
        self._field, self._p, self.size = field, field.p, size
        self._places = list(itertools.takewhile(size.__gt__, (field.p**b for b in itertools.count())))
        self._coefficients: dict[int, Array] = {}  # Of Z^(p^k) in W_b, by p^b.
        self._twiddles: dict[int, Array] = {}  # W_b at the multiples of p^(b+1).
        values, coefficients = field.array(self._places), field.array([1])
        for place in self._places:  # W_(b+1) is a multiple of W_b^p - W_b.
            norm = field.reciprocal(values[:1])
            values, coefficients = field.multiply(values[1:], norm), field.multiply(coefficients, norm)
            twiddles = field.zeros(1)
            for value in values:
                twiddles = field.add(field.multiply(np.arange(field.p), value)[:, None], twiddles).ravel()
            self._coefficients[place], self._twiddles[place] = coefficients, twiddles
            values = field.subtract(field.power(values, field.p), values)
            coefficients = field.subtract(np.append(0, field.power(coefficients, field.p)), np.append(coefficients, 0))
        self._vanishing = field.multiply(coefficients, field.reciprocal(coefficients[-1:]))

    def check_size(self, cubes: int) -> None:
        check_size("The table of this code's FFT", 10 * self._p * cubes * self.size * (2 + cubes.bit_length()))

    def inverse(self, program: Array) -> Array:
        result = program[::-1].copy()
        kinds, factors = result[:, STEP], result[:, FACTOR]
        factors[kinds == SCALE] = self._field.reciprocal(factors[kinds == SCALE])
        if self._p > 2:
            factors[kinds == SHEAR] = self._field.negative(factors[kinds == SHEAR])
        result[:, STEP] = _OPPOSITE[kinds]
        return result

    def _runs(self, place: int, low: int, high: int) -> tuple[Array, Array]:
        """The starts of a level's runs that end after `low` and start before `high`, and W_b there."""
        span = self._p * place
        starts = np.arange(low // span * span, high, span)
        return starts, self._twiddles[place][starts % self.size // span]

    def _multiply_out(self, place: int, starts: Array, twiddles: Array) -> Array:
        field, p = self._field, self._p
        factors = [field.negative(field.add(twiddles, c)) for c in range(p - 1)]
        pairs = [(c, d) for c in reversed(range(p - 1)) for d in range(c, p - 1)]
        return join(steps(SHEAR, starts + d * place, starts + (d + 1) * place, place, factors[c]) for c, d in pairs)

    def from_newton(self, low: int, high: int) -> Array:
        """Part 1, for the runs that end after `low` and start before `high`."""
        return join(self._multiply_out(place, *self._runs(place, low, high)) for place in self._places)

    def differentiate(self, cubes: int, length: int | None = None) -> Array:
        """Parts 2 and 3, if each cube is zero from `length` on."""
        p, size, length = self._p, self.size, length or self.size
        parts = [self._mix(cubes, p**k) for k in reversed(range(cubes.bit_length())) if p**k < cubes]
        for place, c in itertools.product(self._places, range(p - 1)):
            starts = self._runs(place, 0, cubes * size)[0]
            starts = starts[starts % size + place < length]
            for d, (k, factor) in itertools.product(reversed(range(c, p - 1)), enumerate(self._coefficients[place])):
                targets = starts[starts >= size * p**k] + d * place
                parts += [steps(SHEAR, targets, targets - size * p**k + place, place, factor)] if p**k < cubes else []
        return join(parts)

    def _mix(self, cubes: int, power: int) -> Array:
        """Rewrites V^(d * power), for each digit d, as a series in Z. V^power is as sparse as V."""
        field, p, count, rows = self._field, self._p, -(-cubes // power), power * self.size
        unit = [(p**k - 1, c) for k, c in enumerate(field.power(self._vanishing, power)) if p**k <= count]
        series, parts = np.eye(1, count, dtype=field.dtype)[0], []
        for d in range(1, min(p, count)):
            terms = [np.append(field.zeros(shift), field.multiply(series[: count - shift], c)) for shift, c in unit]
            series = functools.reduce(field.add, terms)
            for shift in np.flatnonzero(series)[::-1]:
                targets = np.arange(d + shift, count, p) * rows
                lengths = np.minimum(rows, cubes * self.size - targets)
                parts.append(steps(SHEAR if shift else SCALE, targets, targets - shift * rows, lengths, series[shift]))
        program = join(parts)
        return program[np.argsort(-program[:, B].astype(np.int64), kind="stable")]

    def butterflies(self, low: int, high: int, length: int | None = None) -> Array:
        """Part 4, for the values from `low` to `high`, if each cube is zero from `length` on."""
        p, parts = self._p, []
        for place in reversed(self._places):
            starts, twiddles = self._runs(place, low, high)
            if place >= (length or self.size) or self._field.q == 2:  # Then the butterflies only copy.
                parts += [steps(SHEAR, starts + d * place, starts, min(length or place, place), 1) for d in range(1, p)]
            elif p == 2:
                parts.append(steps(BUTTERFLY, starts, starts + place, place, twiddles))
            else:  # Back to Newton's form, whose values are a Pascal matrix times factorials.
                parts.append(self.inverse(self._multiply_out(place, starts, twiddles)))
                rows = [starts + d * place for d in range(p)]
                parts += [steps(SCALE, rows[d], rows[d], place, math.factorial(d) % p) for d in range(2, p)]
                parts += [
                    steps(SHEAR, rows[d], rows[d - 1], place, 1) for c in range(p - 1, 0, -1) for d in range(c, p)
                ]
        program = join(parts)
        if p > 2:
            return program
        # Depth first down to runs of 64 rows, and two levels at a time, which the kernel takes as one step.
        starts, places = (
            np.minimum(program[:, A], program[:, B]).astype(np.int64),
            abs(program[:, A].astype(np.int64) - program[:, B]),
        )
        spans = 4 << ((np.frexp(places)[1].astype(np.int64) - 1) & -2)
        return program[np.lexsort((starts, -places, starts & -spans, -spans, (starts & -spans) >> 6))]

    def from_monomials(self, length: int) -> Array:
        """Expands a polynomial in powers of the V^(p^k) and then of the W_b, which are all sparse."""
        field, p, parts = self._field, self._p, []
        for power in (p**k for k in reversed(range(length.bit_length())) if p**k * self.size < length):
            parts += self._expand(length, power * self.size, power, field.power(self._vanishing, power))
        for place in (place for place in reversed(self._places) if 1 < place < length):
            norm = field.reciprocal(self._coefficients[place][-1:])
            parts += self._expand(length, place, 1, field.multiply(self._coefficients[place], norm))
            for d in range(1, p):
                rows = np.arange(d * place, length, p * place)
                parts.append(steps(SCALE, rows, rows, np.minimum(place, length - rows), field.power(norm, d)))
        return join(parts)

    def _expand(self, length: int, degree: int, lowest: int, monic: Array) -> list[Array]:
        """
        Writes each run of `p * degree` rows in base a polynomial with the exponents `lowest * p^k`, by division.

        Only its leading term has over 1 / p of the degree, so that share of a quotient can be taken off at once.
        """
        p, chunk, parts = self._p, degree // self._p, []
        terms = [(lowest * p**k, factor) for k, factor in enumerate(self._field.negative(monic[:-1])) if factor]
        for low in range(degree, min(p * degree, length), degree):
            for offset in reversed(range(low, min(p * degree, length), chunk)):
                sources = np.arange(offset, length, p * degree)
                rows = np.minimum(chunk, length - sources)
                parts += [steps(SHEAR, sources - degree + shift, sources, rows, factor) for shift, factor in terms]
        return parts

    def evaluate(self, length: int, cubes: int) -> Array:
        """From the coefficients of a polynomial to that many cubes of derivatives."""
        filled = min(round_up(length, self._p), self.size)
        return join(
            [
                self.from_monomials(length),
                self.differentiate(cubes, filled),
                self.butterflies(0, cubes * self.size, filled),
            ]
        )

    def extend(self, cubes: int, known: int, stop: int) -> Array:
        """
        From the first `known` rows of a polynomial of lower degree, and zeros, to its other rows up to `stop`.

        This is interpolation, clearing and evaluation, less what cancels: Newton's form is needed only in the runs that
        straddle the last known row.
        """
        filled = round_up(known, self._p) if cubes == 1 else self.size  # The rows past these stay zero.
        middle = join([self.from_newton(known, known), self.differentiate(cubes)])
        values = self.butterflies(0, known)
        values = values[np.maximum(values[:, A], values[:, B]) < cubes * filled]
        clear = steps(SCALE, known, known, cubes * filled - known, 0)
        return join([self.inverse(join([middle, values])), clear, middle, self.butterflies(known, stop, filled)])

    def add_derivative(self, given: tuple[int, int], wanted: tuple[int, int]) -> Array:
        """In characteristic 2, from the values of g, which are zero outside a range, to those of g + g' in another."""
        rows = np.arange(1, self.size)
        widths = rows & -rows
        slopes = np.array([self._coefficients[place][0] for place in self._places])[np.frexp(widths)[1] - 1]
        derivative = steps(SHEAR, rows - widths, rows, widths, slopes)
        return join([self.inverse(self.butterflies(*given)), derivative, self.butterflies(*wanted)])
