"""Codes that are given by a matrix."""

from __future__ import annotations

from collections.abc import Hashable

import numpy as np

from .._arithmetic.field import Arithmetic
from .._arithmetic.lanes import moves
from .._arithmetic.linalg import Solver
from .._base import Array, any_along, frozen, group_rows, lazy
from .._costs import weights as costs
from .._progress import Progress
from .core import Core
from .positions import spread
from .systematic import SystematicForm
from .weights.cosets import CosetDecoder
from .weights.distance import distance_bounds


class MatrixCore(Core):
    """
    A code that encodes and checks by products with its systematic form. A subclass gives `d`, `key` and a decoder.

    It may also have a generator or a parity-check matrix of its own, with independent rows. Those say what its messages
    and its syndromes are.
    """

    def __init__(self, form: SystematicForm, generator: Array | None = None, checks: Array | None = None) -> None:
        self.form = form
        self.n, self.k = form.n, form.k
        self.has_own_checks = checks is not None
        if checks is not None:
            self.check_matrix = checks
        if generator is not None:
            self.generator = generator
            self.is_systematic = np.array_equal(generator[:, form.information], form.field.identity(form.k))

    @property
    def field(self) -> Arithmetic:
        return self.form.field

    @lazy
    def information_set(self) -> Array:
        return frozen(self.form.information.copy())

    def extend(self, symbols: Array) -> Array:
        return self.form.extend(symbols)

    def parity(self, symbols: Array) -> Array:  # type: ignore[override]
        return self.field.matmul(symbols, self.form.matrix)

    @lazy
    def _dual_form(self) -> SystematicForm:
        return self.form.dual()

    def extend_dual(self, symbols: Array) -> Array:
        return self._dual_form.extend(symbols)

    def detect(self, words: Array) -> Array:
        return any_along(self.form.syndromes(words))

    # Messages

    def encode(self, messages: Array) -> Array:
        return self.extend(messages) if self.is_systematic else self.field.matmul(messages, self.generator)

    @lazy
    def _message_solver(self) -> Solver:
        return Solver(self.field, self.generator[:, self.information_set])

    def messages(self, words: Array) -> Array:
        symbols = moves.take(words, self.information_set)
        return symbols if self.is_systematic else self._message_solver.solve(symbols)

    # Syndromes

    def syndromes(self, words: Array) -> Array:
        return self.field.matmul(words, self.check_matrix.T) if self.has_own_checks else self.form.syndromes(words)

    @lazy
    def _syndrome_solver(self) -> Solver:
        return Solver(self.field, self.check_matrix.T[self.parity_set])

    def words_with_syndromes(self, syndromes: Array) -> Array:
        symbols = self._syndrome_solver.solve(syndromes) if self.has_own_checks else self.field.array(syndromes)
        return spread(symbols, self.parity_set, self.n)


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
        return distance_bounds(self.form, 1, costs.DISTANCE_BUDGET)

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
    def _decoder(self) -> CosetDecoder:
        return CosetDecoder(self.form, self.t)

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
        """The codewords, and which were found. It decodes the unerased entries in the punctured code."""
        radius = min((self.d - 1 - int(np.count_nonzero(erased))) // 2, most_errors)
        if radius == self.t and not erased.any():
            return self._decoder.decode(words)

        form = self.form if radius < 0 else self.form.avoiding(erased)
        if radius < 0 or erased[form.information].any():  # The second needs a false d.
            return self.field.array(words), np.zeros(len(words), dtype=bool)
        punctured = form.punctured(erased)
        found, is_found = CosetDecoder(punctured, radius).decode(moves.take(words, np.flatnonzero(~erased)))
        return form.extend(moves.take(found, punctured.information)), is_found
