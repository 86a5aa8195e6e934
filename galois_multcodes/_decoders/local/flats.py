"""
Local decoding of a Reed-Muller code whose degree is too high for lines, on a random flat through the target.

On a flat, a codeword is a Reed-Muller codeword of the same degree in fewer variables.
"""

from __future__ import annotations

import numpy as np

from ..._arithmetic.field import Arithmetic
from ..._base import Array, any_along, lazy
from ..._index.grid import Grid, Nodes
from ..._index.monomial_set import TotalDegree
from ..._transforms.one_variable import transform_of
from ..restriction import Numbering
from ..unique.decoder import UniqueDecoder
from .method import Method, Reader


def flat_dimension(monomials: TotalDegree) -> int:
    """The least dimension of a flat on which every codeword sums to zero."""
    return monomials.degree // (monomials.grid.side - 1) + 1


class RandomFlat(Method):
    """The target is the flat's first point."""

    def __init__(self, field: Arithmetic, monomials: TotalDegree, nodes: Nodes) -> None:
        self.dimension = flat_dimension(monomials)
        self._field = field
        self._degree = monomials.degree
        self._numbering = Numbering(field.q, nodes)

    @lazy
    def _decoder(self) -> UniqueDecoder:
        on_flat = TotalDegree(Grid(self._field.q, self.dimension, 1), self._degree)
        return UniqueDecoder(transform_of(self._field, on_flat, None))

    def attempt(self, read: Reader, targets: Array, bases: Array) -> tuple[Array, Array]:
        field, count = self._field, len(targets)
        points = self._points(targets, bases)
        entries, is_unreadable = read(points[:, 1:].reshape(-1))
        words = field.zeros(*points.shape)
        words[:, 1:] = entries.reshape(count, -1)
        erased = np.zeros(points.shape, dtype=bool)
        if is_unreadable is not None:
            erased[:, 1:] = is_unreadable.reshape(count, -1)

        if (self._degree + 1) % (field.q - 1) == 0:  # The zero sum is then the flat's only check.
            return field.negative(field.sum(words))[:, None], ~any_along(erased)
        erased[:, 0] = True
        codewords, errors = self._decoder.decode(words[:, None], erased)
        return codewords[:, :, 0], errors >= 0

    def _points(self, targets: Array, bases: Array) -> Array:
        """Of shape (targets, q^dimension), with the first direction changing fastest."""
        field, (count, m, _) = self._field, bases.shape
        steps = field.first_elements(field.q)
        coordinates = self._numbering.coordinates(targets, m)[:, :, None]
        for axis in range(self.dimension):
            moves = field.multiply(bases[:, :, axis, None], steps)
            coordinates = field.add(moves[..., None], coordinates[:, :, None]).reshape(count, m, -1)
        return self._numbering.numbers(coordinates.swapaxes(1, 2))
