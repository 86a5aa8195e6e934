"""
One axis over all of a prime field, by convolutions. It needs s <= p.

The Newton polynomials are taken as C(X, i) * (X - X^p)^j, whose second factor is Z^j at every node. Then:

- C(x + Z, i) is the sum of C(Z, k) * C(x, i - k), so taking derivatives is a convolution with the series C(Z, k).
- C(x, i) is x! / (i! (x - i)!), so evaluation is a convolution with 1 / k! between two diagonal matrices.
- Monomials reach the Newton basis through their values, which Bluestein's convolution gives.
"""

from __future__ import annotations

import numpy as np

from .._arithmetic.field import Arithmetic
from .._arithmetic.ntt import Convolution
from .._base import Array, lazy
from .._options import check_size
from .axis import Axis, Map, map_lines


class ConvolutionAxis(Axis):
    def __init__(self, field: Arithmetic, nodes: Array, s: int) -> None:
        super().__init__(field, nodes, s)
        self._p = p = field.p
        self._size = size = 1 << (2 * p - 2).bit_length()
        check_size("The table of this code's FFT", 16 * (s + 1) * size)
        k, signs = np.arange(p), (-1) ** np.arange(p)
        self._factorials = field.running_products(np.maximum(k, 1)).astype(np.int64)
        self._reciprocal_factorials = field.reciprocal(self._factorials).astype(np.int64)

        # C(Z, k) is Z (-1)^(k-1) / k times the product of 1 - Z / i over 0 < i < k.
        reciprocals = field.reciprocal(k).astype(np.int64)
        series, product = np.zeros((s, p), dtype=np.int64), np.ones(p, dtype=np.int64)
        for order in range(1, s):
            terms = -product * reciprocals % p
            series[order] = signs * terms % p
            product[1:] = field.running_sums(terms)[:-1]
            product[0] = 0

        self._pascal = [Convolution(p, (sign * self._reciprocal_factorials % p)[None], size) for sign in (1, signs)]
        self._shift = [Convolution(p, sign * series % p, size, unit=True) for sign in (1, signs[:s, None])]

    def apply(self, map_: Map, state: Array, chains: Array) -> None:
        map_lines(state, chains, lambda lines: self._transform(map_, lines.astype(np.int64)))

    def _transform(self, map_: Map, lines: Array) -> Array:
        if map_.is_monomial:
            return self._to_monomials(lines) if map_.is_inverse else self._from_monomials(lines)
        steps = [self._differentiate, self._evaluate]
        for step in steps if map_.is_inverse == map_.is_transposed else steps[::-1]:
            lines = step(lines, map_.is_inverse, map_.is_transposed)
        return lines

    def _differentiate(self, lines: Array, inverse: bool, transposed: bool) -> Array:
        axis = 1 if transposed else 2
        return np.flip(self._shift[inverse](np.flip(lines, axis)), axis)

    def _evaluate(self, lines: Array, inverse: bool, transposed: bool) -> Array:
        p, convolve = self._p, self._pascal[inverse]
        if transposed:
            return convolve((lines * self._factorials % p)[..., ::-1])[..., ::-1] * self._reciprocal_factorials % p
        return convolve(lines * self._reciprocal_factorials % p) * self._factorials % p

    @lazy
    def _chirp(self) -> tuple[Array, Array, Convolution]:
        """The powers of the generator g, and the two parts of g^(ik) = g^(C(i + k, 2) - C(i, 2) - C(k, 2))."""
        n = self._p - 1
        cycle, k = self.field.powers(self.field.generator, n).astype(np.int64), np.arange(2 * n - 1)
        exponents = k * (k - 1) // 2
        return cycle, cycle[-exponents[:n] % n], Convolution(self._p, cycle[None, exponents % n], self._size)

    def _fourier(self, lines: Array) -> Array:
        _, chirp, convolve = self._chirp
        return convolve((lines * chirp % self._p)[..., ::-1], self._p - 2) * chirp % self._p

    def _from_monomials(self, lines: Array) -> Array:
        p, cubes = self._p, lines.shape[1]
        for low in range(1, cubes):  # Divide by X^p - X, again and again.
            for top in reversed(range(low, cubes)):
                lines[:, top, 0] += lines[:, top, -1]
                lines[:, top - 1, 1:] += lines[:, top, :-1]
            lines %= p
        lines[:, 1::2] = -lines[:, 1::2] % p
        values = lines.copy()
        lines[..., 0] += lines[..., -1]
        values[..., self._chirp[0]] = self._fourier(lines[..., :-1])
        return self._evaluate(values, True, False)

    def _to_monomials(self, lines: Array) -> Array:
        p, cubes = self._p, lines.shape[1]
        values = self._evaluate(lines, False, False)
        lines[..., :-1] = -self._fourier(values[..., np.roll(self._chirp[0][::-1], 1)])
        lines[..., -1], lines[..., 0] = lines[..., 0] - values[..., 0], values[..., 0]
        lines[:, 1::2] *= -1
        for low in reversed(range(1, cubes)):
            for top in range(low, cubes):
                lines[:, top - 1, 1:] -= lines[:, top, :-1]
                lines[:, top, 0] -= lines[:, top, -1]
            lines %= p
        return lines % p
