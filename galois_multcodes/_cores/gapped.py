"""The codes of monomials that are not closed under division. Each is a subcode of the code of its closure."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from .._base import Array, lazy
from .._decoders.unique.all_lines import AllLines
from .._index.layout import Layout
from .._index.lifted import distance_by_lines
from .._index.monomial_set import ListedSet, TotalDegree
from .._soft.embedding import Embedding
from .._transforms.tensor import Transform
from .core import Core
from .gapped_transform import GappedTransform
from .polynomial import Polynomial
from .subfield import near_in_parent


class Gapped(Polynomial):
    """
    It has the `d` and the decoders of its closure, and keeps the results that are its own.

    Its own monomials are `members`. The inherited `monomials` are the closure's.
    """

    encoder: GappedTransform

    def __init__(self, closure: Polynomial, members: ListedSet) -> None:
        """It takes the points, the kind of layout and the kind of message from the closure's core."""
        get_field = closure._get_field
        self.encoder = GappedTransform(get_field, members, closure.monomials, closure.nodes)
        layout = Layout(self.encoder, closure.layout.order)
        super().__init__(
            get_field, closure.p, closure.q, closure.monomials, closure.nodes, layout, closure.is_systematic
        )
        self.members = members
        self.k = members.k

    @lazy
    def transform(self) -> Transform:
        return self.encoder.of_closure

    def extend_dual(self, symbols: Array) -> Array:
        return Core.extend_dual(self, symbols)

    def correct(self, words: Array, erased: Array | None) -> tuple[Array, Array]:
        codewords, counts = super().correct(words, erased)
        return codewords, np.where(self.detect(codewords), -1, counts)

    def fill(self, words: Array, erased: Array) -> tuple[Array, Array] | None:
        return Core.fill(self, words, erased)

    def _solves_faster(self, count: int, erased: Array) -> bool:
        return False  # It would take the whole matrix of parity checks.

    def near(self, word: Array, erased: Array | None, certain: Array | None, radius: int, nearest: bool) -> Array:
        def own_words(bound: int) -> Array:
            found = Polynomial.near(self, word, erased, certain, bound, False)
            return found[~self.detect(found)]

        return near_in_parent(self, own_words, word, erased, radius, by_steps=nearest and self.q == 2)

    @lazy
    def embedding(self) -> Embedding | None:
        return Embedding.of(self.monomials, self.layout.slots).subcode() if self.monomials.is_binary(self.q) else None

    # What holds for the closure alone

    def reed_muller_parameters(self) -> None:
        return None

    @property
    def always_in_lightest_word(self) -> int:
        return 0

    def known_distance(self) -> int | None:
        return Core.known_distance(self)

    @lazy
    def _partner(self) -> None:
        return None


class Lifted(Gapped):
    """
    The functions that have at most some degree on every line. The lines may prove a larger `d` than the closure's.
    """

    local_set: TotalDegree

    def __init__(self, closure: Polynomial, members: ListedSet, degree: int) -> None:
        super().__init__(closure, members)
        self.local_set = TotalDegree(self.grid, degree)
        self.d = max(self.d, distance_by_lines(self.grid, degree))

    def correct(self, words: Array, erased: Array | None) -> tuple[Array, Array]:
        if self.d == self.monomials.distance:
            return super().correct(words, erased)
        return self._by_lines(AllLines.correct, words, erased)

    def fill_by_decoding(self, words: Array, erased: Array) -> tuple[Array, Array]:
        if self.d == self.monomials.distance:
            return super().fill_by_decoding(words, erased)
        codewords, counts = self._by_lines(AllLines.fill, words, erased)
        return codewords, counts == 0

    def _by_lines(
        self, step: Callable[[AllLines, Array, Array], Array], words: Array, erased: Array | None
    ) -> tuple[Array, Array]:
        words = self.field.array(words)
        gaps = np.zeros((1, self.n), dtype=bool) if erased is None else self._touched_points(erased)
        received = np.ascontiguousarray(self.to_sheets(words)[:, 0])
        found = step(AllLines(self.field, self.local_set), received, np.broadcast_to(gaps, words.shape).copy())
        codewords = self.from_sheets(found)
        return codewords, self.verify(words, erased, codewords, ~self.detect(codewords))
