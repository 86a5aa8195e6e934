"""
Local decoding of a Reed-Muller code whose degree is too high for lines, on a random flat through the target.

On a flat, a codeword is a Reed-Muller codeword of the same degree in fewer variables.
"""

from __future__ import annotations

import numpy as np

from ..._arithmetic.field import Arithmetic
from ..._base import Array, any_along, count_true, lazy
from ..._index.grid import Grid, Nodes
from ..._index.monomial_set import TotalDegree
from ..._transforms.one_variable import transform_of
from ..restriction import Numbering
from ..unique.decoder import UniqueDecoder
from .method import Method, Reader
from .pencil import Pencil
from .vote import heaviest


class RandomFlat(Method):
    """The target is the flat's first point."""

    def __init__(self, field: Arithmetic, pencil: Pencil, nodes: Nodes) -> None:
        self.frame_size = pencil.dimension
        self._field = field
        self._pencil = pencil
        self._numbering = Numbering(field.q, nodes)

    @lazy
    def _decoder(self) -> UniqueDecoder:
        on_flat = TotalDegree(Grid(self._field.q, self._pencil.dimension, 1), self._pencil.monomials.degree)
        return UniqueDecoder(transform_of(self._field, on_flat, None))

    def attempt(self, read: Reader, targets: Array, bases: Array) -> tuple[Array, Array]:
        values, weights = self._decode(read, targets, bases)
        return values[:, None], weights > 0

    def vote(self, read: Reader, targets: Array, bases: Array) -> tuple[Array, Array]:
        count, flats, m, dimension = bases.shape
        values, weights = self._decode(read, targets.repeat(flats), bases.reshape(-1, m, dimension))
        winners, is_found = heaviest(self._field, values.reshape(count, flats), weights.reshape(count, flats))
        return winners[:, None], is_found

    def _decode(self, read: Reader, targets: Array, bases: Array) -> tuple[Array, Array]:
        """The value that each flat gives its target, and the weight of that vote."""
        field, count = self._field, len(targets)
        points = self._numbering.flats(field, targets, bases)
        entries, is_unreadable = read(points[:, 1:].reshape(-1))
        words = field.zeros(*points.shape)
        words[:, 1:] = entries.reshape(count, -1)
        erased = np.zeros(points.shape, dtype=bool)
        if is_unreadable is not None:
            erased[:, 1:] = is_unreadable.reshape(count, -1)

        if self._pencil.distance == 1:  # The zero sum is then the flat's only check.
            return field.negative(field.sum(words)), np.where(any_along(erased), 0, 1)
        distances = self._pencil.distance - count_true(erased)
        erased[:, 0] = True
        codewords, errors = self._decoder.decode(words[:, None], erased)
        return codewords[:, 0, 0], np.where(errors >= 0, distances - 2 * errors, 0)
