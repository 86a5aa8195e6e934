"""Codes that lie within another, over the same field or over its prime field, and that decode in it."""

from __future__ import annotations

from collections.abc import Callable, Hashable

import numpy as np

from .._arithmetic.field import Arithmetic
from .._base import Array, count_true, digits, fingerprint, lazy
from .._decoders.unique.alternant import Alternant
from .._options import check_size
from .._soft.embedding import Embedding
from .core import Core
from .linear import MatrixCore
from .systematic import SystematicForm, form_of_checks, form_of_core

_DIGIT_BYTES = 8


class Subcode(MatrixCore):
    """It has its parent's points and `d`. It decodes in its parent, and keeps the results that are its own."""

    def __init__(
        self, parent: Core, form: SystematicForm, generator: Array | None = None, checks: Array | None = None
    ) -> None:
        super().__init__(form, generator, checks)
        self.parent: Core = parent.parent if isinstance(parent, Subcode) else parent
        self.d = parent.d
        self._is_over_subfield = self.parent.field.q > self.field.q

    @lazy
    def table(self) -> Array | None:
        return self.parent.table

    @lazy
    def key(self) -> Hashable:
        rows = self.form.matrix if self.is_systematic else self.generator
        parent_field = self.parent.field.q, self.parent.field.modulus
        return parent_field, self.parent.key, fingerprint(self.information_set), fingerprint(rows)

    @lazy
    def embedding(self) -> Embedding | None:
        embedding = self.parent.embedding
        return None if embedding is None else embedding.subcode()

    def _to_parent(self, words: Array) -> Array:
        """An element of the prime field has the same integer in every extension."""
        if not self._is_over_subfield:
            return words
        return self.parent.field.array(self.field.integers(words))

    def _from_parent(self, codewords: Array) -> tuple[Array, Array]:
        """The parent's codewords over this field, and which of them are words of this code."""
        if not self._is_over_subfield:
            return codewords, ~self.detect(codewords)
        integers = self.parent.field.integers(codewords)
        is_outside = integers >= self.field.q
        words = self.field.array(np.where(is_outside, 0, integers))
        return words, ~is_outside.any(axis=1) & ~self.detect(words)

    def correct(self, words: Array, erased: Array | None) -> tuple[Array, Array]:
        found, counts = self.parent.correct(self._to_parent(words), erased)
        codewords, is_own = self._from_parent(found)
        return codewords, np.where(is_own, counts, -1)

    @lazy
    def alternant(self) -> Alternant | None:
        return self.parent.alternant

    def reach(self, erased: Array | None, certain: Array | None) -> int:
        return self.parent.reach(erased, certain)

    @property
    def list_radius(self) -> int:
        return self.parent.list_radius

    def list_work_bytes(self, erased: Array | None, certain: Array | None, radius: int) -> int:
        return self.parent.list_work_bytes(erased, certain, radius)

    def near(self, word: Array, erased: Array | None, certain: Array | None, radius: int, nearest: bool) -> Array:
        def own_words(bound: int) -> Array:
            found, is_own = self._from_parent(self.parent.near(self._to_parent(word), erased, certain, bound, False))
            return found[is_own]

        return near_in_parent(self, own_words, word, erased, radius, by_steps=nearest and self.parent.field.q == 2)


def near_in_parent(
    core: Core, own_words: Callable[[int], Array], word: Array, erased: Array | None, radius: int, *, by_steps: bool
) -> Array:
    """
    `Core.near` for a subcode, given its own words among its parent's list at any radius.

    The lists of a binary parent can be huge, so there the nearest word is sought `by_steps`, one radius at a time.
    """
    is_read = True if erased is None else ~erased
    for bound in range(min(core.t, radius) if by_steps else radius, radius + 1):
        found = own_words(bound)
        if np.any(count_true(core.touched((found != word) & is_read)) <= bound):
            break
    return found


def subfield_subcode(core: Core, prime: Arithmetic) -> Core:
    """
    The words over the prime field. There may be only the zero word.

    Their information symbols are over the prime field, so each digit of a parity symbol is a linear form in those. The
    lowest digit is the symbol, and the others must vanish.
    """
    field, redundancy = core.field, core.n - core.k
    if field.t == 1:
        return core if core.is_systematic else Subcode(core, form_of_core(core))
    check_size("The equations of the subfield subcode", core.k * redundancy * field.t * _DIGIT_BYTES)
    form = form_of_core(core)
    integers = field.integers(form.matrix)
    parts = prime.array(digits(integers.astype(object) if field.q > 2**63 else integers, field.p, field.t))
    lowest = parts[:, :, 0]
    equations = parts[:, :, 1:].reshape(core.k, redundancy * (field.t - 1)).T

    symbols = form_of_checks(prime, equations)  # The code that the subcode's words make on the information set.
    parity_symbols = prime.add(lowest[symbols.information], prime.matmul(symbols.matrix, lowest[symbols.parity]))
    parity = np.concatenate([form.information[symbols.parity], form.parity])
    matrix = np.hstack([symbols.matrix, parity_symbols])
    return Subcode(core, SystematicForm.in_order(prime, form.information[symbols.information], parity, matrix))
