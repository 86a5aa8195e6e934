"""
The short way to decode any code that is built from a Reed-Solomon code.

Punctured, shortened and scaled, a Reed-Solomon code is still all the words c for which the sum of `c_i x_i^j / u_i`
vanishes for each j below the redundancy. Only the nodes x and the *units* u change. BCH and Goppa codes are subcodes of
such a code. So the steps are folded into the decoder's tables once, and a word goes to its kernel as it is, without
passing through every code that this one was derived from.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..._arithmetic.field import Arithmetic
from ..._arithmetic.linalg import rank
from ..._base import Array, digits, from_digits, lazy
from ..._transforms.partial_fractions import ScaledHermite
from .short_words import ShortWordDecoder

LARGEST = 1 << 21  # The length times the redundancy. Past it, a word's way to the decoder is a small part of its time.


class Alternant(NamedTuple):
    """The checks above, with a node and a unit for each position."""

    field: Arithmetic
    nodes: Array
    units: Array
    redundancy: int

    def altered(self, kept: Array, dropped: Array, scales: Array | None) -> Alternant | None:
        """
        The checks on the kept positions, if any are left. The positions that are not dropped either must be zero.

        To drop the node y, take the checks that are multiples of x - y, which do not read it.
        """
        field, nodes = self.field, self.nodes[kept]
        if len(dropped) >= self.redundancy:
            return None
        divisors = field.ones(len(kept))
        for node in self.nodes[dropped]:
            divisors = field.multiply(divisors, field.subtract(nodes, node))
        units = field.multiply(self.units[kept], field.reciprocal(divisors))
        units = units if scales is None else field.multiply(units, field.array(scales))
        return Alternant(field, nodes, units, self.redundancy - len(dropped))


class AlternantDecoder:
    """For the words over a field that is the alternant's, or its prime field."""

    def __init__(self, alternant: Alternant, field: Arithmetic) -> None:
        self._field = field
        self._wide_field = alternant.field
        self._redundancy = alternant.redundancy
        self._hermite = ScaledHermite(alternant.field, alternant.nodes, alternant.units)
        self._decoder = ShortWordDecoder(self._hermite, alternant.redundancy)
        self.is_over_subfield = field.q < alternant.field.q
        self.should_run = self._decoder.should_run

    def correct(self, words: Array) -> tuple[Array, Array]:
        """As `Core.correct`, for all the words over the field that satisfy the checks."""
        field, wide_field = self._field, self._wide_field
        if not self.is_over_subfield:
            result = np.array(words, dtype=field.dtype, order="C")
            return result, self._decoder.correct(result[:, None], None)
        result = np.array(field.integers(words), dtype=wide_field.dtype, order="C")  # The integers are the same there.
        counts = self._decoder.correct(result[:, None], None, lambda: self._syndromes(words))
        is_outside = result.max(axis=1) >= field.q
        result[is_outside], counts[is_outside] = 0, -1
        return field.array(result), counts

    @lazy
    def dimension(self) -> int:
        """Of the words that it decodes. A code with a lower one has further checks."""
        checks = rank(self._field, self._digits_of_checks.T) if self.is_over_subfield else self._redundancy
        return self._hermite.n - checks

    @lazy
    def _digits_of_checks(self) -> Array:
        wide_field = self._wide_field
        checks = wide_field.integers(self._hermite.checks(self._redundancy))
        return self._field.array(digits(checks, wide_field.p, wide_field.t).reshape(len(checks), -1))

    def _syndromes(self, words: Array) -> Array:
        """Of words over the prime field, digit by digit. Over GF(2) that is many times as fast."""
        sums = self._field.integers(self._field.matmul(words, self._digits_of_checks))
        return self._wide_field.array(from_digits(sums.reshape(len(words), self._redundancy, -1), self._field.p))
