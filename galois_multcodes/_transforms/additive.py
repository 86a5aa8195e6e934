"""
One axis over all of GF(2^t), by an additive FFT.

The integers below 2^b are a subspace. Let W_b be the polynomial that vanishes on it and is 1 at 2^b. It is additive,
so it is constant on each run of 2^b integers. Lin, Chung and Han's basis X_i is the product of the W_b over the bits b
of i, and in it evaluation is a network of butterflies. Every map here is a *program* of such steps (see `tiles`):

1. A Newton polynomial in the upper half of a run of 2^(b+1) nodes that starts at `a` has the factor W_b(x) + W_b(a).
   Multiplying that out, for b = 0, 1, ..., turns Newton coefficients into those of the X_i.
2. At every node, (X^q + X)^j is the series (Z^q + Z)^j. This mixes the cubes.
3. W_b(x + Z) = W_b(x) + W_b(Z), and W_b(Z) has only the powers Z^(2^k). This takes the derivatives.
4. The butterflies evaluate each cube.

A program has a length linear in q, because one step acts on a whole run of rows.
"""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from .._arithmetic import tiles
from .._arithmetic.binary import BUTTERFLY, SCALE, SHEAR, UNBUTTERFLY
from .._arithmetic.field import Arithmetic
from .._base import Array
from .._options import check_size
from .axis import Axis, Map

_STEP, _A, _B, _ROWS, _FACTOR = range(5)
_OPPOSITE = np.array([SHEAR, UNBUTTERFLY, BUTTERFLY, SCALE], dtype=np.uint32)


class AdditiveAxis(Axis):
    packs_bits = True

    def __init__(self, field: Arithmetic, nodes: Array, s: int) -> None:
        super().__init__(field, nodes, s)
        check_size("The table of this code's FFT", 20 * s * field.q * (2 + s.bit_length()))
        self._programs: dict[tuple[Map, int], Array] = {}
        self._coefficients: list[Array] = []  # Of Z^(2^k) in W_b.
        self._twiddles: list[Array] = []  # W_b at the multiples of 2^(b+1).
        values, coefficients = 1 << np.arange(field.t), np.ones(1, dtype=field.dtype)
        for _ in range(field.t):  # W_(b+1) is a multiple of W_b^2 + W_b.
            norm = field.reciprocal(values[:1])
            values, coefficients = field.multiply(values[1:], norm), field.multiply(coefficients, norm)
            twiddles = np.zeros(1, dtype=field.dtype)
            for value in values:
                twiddles = np.concatenate([twiddles, twiddles ^ value])
            self._coefficients.append(coefficients)
            self._twiddles.append(twiddles)
            values = field.multiply(values, values ^ 1)
            coefficients = np.append(coefficients, 0) ^ np.append(0, field.multiply(coefficients, coefficients))

    def apply(self, map_: Map, state: Array, chains: Array) -> None:
        key = (map_, chains.shape[1])
        if key not in self._programs:
            self._programs[key] = self._build(*key)
        tiles.sweep(self.field.tables, tiles.PROGRAM, self._programs[key], state, state, chains)

    def _build(self, map_: Map, cubes: int) -> Array:
        program = np.concatenate(self._from_monomials(cubes) if map_.is_monomial else self._evaluate(cubes))
        program = program[(program[:, _STEP] != SHEAR) | (program[:, _FACTOR] != 0)]
        if map_.is_inverse:
            scales = program[:, _STEP] == SCALE
            program[scales, _FACTOR] = self.field.reciprocal(program[scales, _FACTOR])
        if map_.is_transposed:
            program[:, [_A, _B]] = program[:, [_B, _A]]
        if map_.is_inverse != map_.is_transposed:
            program = program[::-1].copy()
            program[:, _STEP] = _OPPOSITE[program[:, _STEP]]
        return program

    def _level(self, step: int, b: int, cubes: int) -> Array:
        starts = np.arange(0, cubes * self.field.q, 2 << b)
        return _steps(step, starts, starts + (1 << b), 1 << b, np.tile(self._twiddles[b], cubes))

    def _evaluate(self, cubes: int) -> list[Array]:
        q, levels = self.field.q, range(self.field.t)
        parts = [self._level(SHEAR, b, cubes) for b in levels]
        for i in reversed(range(q, cubes)):
            sources = [j for k, j in enumerate(range(i, 0, 1 - q)) if k and math.comb(j, k) % 2]
            parts.append(_steps(SHEAR, i * q, np.array(sources, dtype=np.int64) * q, q, 1))
        for b in levels:
            for k, coefficient in enumerate(self._coefficients[b]):
                starts = np.arange(q << k, cubes * q, 2 << b)
                parts.append(_steps(SHEAR, starts, starts - (q << k) + (1 << b), 1 << b, coefficient))
        if q == 2:  # The only twiddle is 0, which leaves half a butterfly.
            return [*parts, _steps(SHEAR, 2 * np.arange(cubes) + 1, 2 * np.arange(cubes), 1, 1)]
        return parts + [self._level(BUTTERFLY, b, cubes) for b in reversed(levels)]

    def _from_monomials(self, cubes: int) -> list[Array]:
        """Divides by the powers (X^q + X)^(2^k) and then by the W_b, which are all sparse, and undoes part 1."""
        q, size = self.field.q, cubes * self.field.q
        parts = []
        for k in reversed(range((cubes - 1).bit_length())):
            parts += _divide(size, q << k, [(1 << k, 1)])
        for b in reversed(range(1, self.field.t)):
            norm = self.field.reciprocal(self._coefficients[b][-1:])
            monic = self.field.multiply(self._coefficients[b][:-1], norm)
            quotients = np.arange(1 << b, size, 2 << b)
            parts += _divide(size, 1 << b, [(1 << k, coefficient) for k, coefficient in enumerate(monic)])
            parts.append(_steps(SCALE, quotients, quotients, 1 << b, norm))
        return parts + [self._level(SHEAR, b, cubes) for b in reversed(range(self.field.t))]


def _steps(*columns: Any) -> Array:
    return np.stack(np.broadcast_arrays(*columns), axis=1, dtype=np.uint32, casting="unsafe")


def _divide(size: int, degree: int, terms: list[tuple[int, Any]]) -> list[Array]:
    """
    Divides each run of `2 * degree` rows by X^degree plus the given terms, leaving remainder and quotient in place.

    No term has more than half the degree, so half of the quotient can be taken off at once.
    """
    half, parts = degree // 2, []
    for offset in (degree + half, degree):
        sources = np.arange(offset, size, 2 * degree)
        rows = np.minimum(half, size - sources)
        parts += [_steps(SHEAR, sources - degree + exponent, sources, rows, factor) for exponent, factor in terms]
    return parts
