"""The core of a `LinearCode`, which has to search for its distance and for its errors."""

from __future__ import annotations

import functools
from collections.abc import Callable, Hashable

import numpy as np

from .._base import Array, group_rows, lazy
from .._cores.linear import MatrixCore
from .._cores.systematic import SystematicForm
from .._costs.weights import DISTANCE_BUDGET
from .._progress import Progress
from .coset_decoder import ErasureDecoder
from .distance import distance_bounds

_MASKS_REMEMBERED = 4  # A punctured code brings the same mask to every call.


class Unstructured(MatrixCore):
    """A code of which nothing is known but its matrix, and perhaps its distance. It searches for the rest."""

    def __init__(
        self,
        form: SystematicForm,
        key: Hashable,
        given_distance: int | None,
        generator: Array | None = None,
        checks: Array | None = None,
    ) -> None:
        super().__init__(form, generator, checks)
        self._key = key
        self._given_distance = given_distance

    @property
    def key(self) -> Hashable:
        return self._key

    @lazy
    def bounds(self) -> tuple[int, int]:
        """On the distance. They owe nothing to a given one."""
        return distance_bounds(self.form, 1, DISTANCE_BUDGET)

    @lazy
    def d(self) -> int:  # type: ignore[override]
        return self._given_distance or self.bounds[0]

    def known_distance(self) -> int | None:
        if self._given_distance is None and self.d == self.bounds[1]:
            return self.d
        return super().known_distance()

    def correct(self, words: Array, erased: Array | None) -> tuple[Array, Array]:
        return self._correct(words, erased, self.t)

    def fill_by_decoding(self, words: Array, erased: Array) -> tuple[Array, Array]:
        codewords, counts = self._correct(words, erased, 0)
        return codewords, counts == 0

    @lazy
    def _decoders(self) -> Callable[[bytes, int], ErasureDecoder]:
        """For the bytes of a mask, and a radius."""
        form = self.form

        @functools.lru_cache(_MASKS_REMEMBERED)
        def build(mask: bytes, radius: int) -> ErasureDecoder:
            return ErasureDecoder(form, np.frombuffer(mask, dtype=bool), radius)

        return build

    def _correct(self, words: Array, erased: Array | None, most_errors: int) -> tuple[Array, Array]:
        masks = np.zeros((1, self.n), dtype=bool) if erased is None else erased
        if len(masks) == 1:
            codewords, is_found = self._correct_with_mask(words, masks[0], most_errors)
        else:
            codewords = self.field.zeros(len(words), self.n)
            is_found = np.zeros(len(words), dtype=bool)
            with Progress("Decoding", len(words)) as progress:
                for rows in group_rows(masks):
                    codewords[rows], is_found[rows] = self._correct_with_mask(words[rows], masks[rows[0]], most_errors)
                    progress.advance(len(rows))
        return codewords, self.verify(words, erased, codewords, is_found)

    def _correct_with_mask(self, words: Array, erased: Array, most_errors: int) -> tuple[Array, Array]:
        """The codewords, and which were found."""
        radius = (self.d - 1 - int(np.count_nonzero(erased))) // 2
        if radius < 0:
            return self.field.array(words), np.zeros(len(words), dtype=bool)
        return self._decoders(erased.tobytes(), min(radius, most_errors)).decode(words)
