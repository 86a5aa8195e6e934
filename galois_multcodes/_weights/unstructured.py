"""The core of a `LinearCode`, which has to search for its distance and for its errors."""

from __future__ import annotations

from collections.abc import Hashable

import numpy as np

from .._base import Array, group_rows, lazy
from .._caches import Recent
from .._cores.core import Core
from .._cores.linear import MatrixCore
from .._cores.systematic import SystematicForm
from .._progress import Progress
from .coset_decoder import ErasureDecoder
from .default_distance import default_bounds

_MASKS_REMEMBERED = 4  # A punctured code brings the same mask to every call.
_INSTANT = 5_000_000  # The effort that a `repr` may take.


class Unstructured(MatrixCore):
    """
    A code of which nothing is known but its matrix, and perhaps its distance. It searches for the rest.

    Attributes:
        bounds: Those of `default_bounds`, once it has run.
        given_checks: Rows that span the dual code, as a caller gave them, since they may be sparse.
    """

    bounds: tuple[int, int] | None = None
    given_checks: Array | None = None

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
        self.given_distance = given_distance
        self._decoders: Recent[tuple[bytes, int], ErasureDecoder] = Recent(_MASKS_REMEMBERED)

    @property
    def key(self) -> Hashable:
        return self._key

    @lazy
    def d(self) -> int:  # type: ignore[override]
        if self.given_distance:
            return self.given_distance
        self.bounds = self.bounds or default_bounds(self.form)
        assert self.bounds
        return self.bounds[0]

    def has_instant_d(self) -> bool:
        if not (self.given_distance or self.bounds):
            self.bounds = default_bounds(self.form, patience=_INSTANT) or self.bounds
        return bool(self.given_distance or self.bounds)

    def known_distance(self) -> int | None:
        return self.d if (self.d, self.d) == self.bounds else None

    def correct(self, words: Array, erased: Array | None) -> tuple[Array, Array]:
        return self._correct(words, erased, self.t)

    def fill_by_decoding(self, words: Array, erased: Array) -> tuple[Array, Array]:
        codewords, counts = self._correct(words, erased, 0)
        return codewords, counts == 0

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
        radius = min(radius, most_errors)
        key = erased.tobytes(), radius
        decoder = self._decoders.get(key)
        if decoder is None:
            decoder = self._decoders[key] = ErasureDecoder(self.form, erased, radius)
        return decoder.decode(words)


def unstructured_within(core: Core) -> list[Unstructured]:
    """
    The cores of this kind that a core is built on. Its `d` may rest on theirs, and is then no proved bound.

    So a core must hold each core that it is built on as an attribute, and not within a collection.
    """
    if isinstance(core, Unstructured):
        return [core]
    parts = [part for part in list(vars(core).values()) if isinstance(part, Core)]
    return [found for part in parts for found in unstructured_within(part)]
