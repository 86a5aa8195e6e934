"""Codes that are given by a matrix."""

from __future__ import annotations

import functools
from collections.abc import Callable, Hashable

import numpy as np

from .._arithmetic.field import Arithmetic
from .._arithmetic.lanes import moves
from .._arithmetic.linalg import Solver
from .._base import Array, any_along, frozen, group_rows, lazy
from .._costs import codes as costs
from .._costs.weights import DISTANCE_BUDGET
from .._options import check_size
from .._progress import Progress
from .core import NO_MATRIX, Core
from .positions import spread
from .systematic import SystematicForm
from .weights.cosets import ErasureDecoder
from .weights.distance import distance_bounds

_MASKS_REMEMBERED = 4  # A punctured code brings the same mask to every call.


class MatrixCore(Core):
    """
    A code that encodes and checks by products with its systematic form. A subclass gives `d`, `key` and a decoder.

    It may also have a generator or a parity-check matrix of its own, with independent rows. Those say what its messages
    and its syndromes are.
    """

    def __init__(self, form: SystematicForm, generator: Array | None = None, checks: Array | None = None) -> None:
        self.form = form
        self.n, self.k = form.n, form.k
        self.parity_matrix = form.matrix
        self._has_own_checks = checks is not None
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

    @lazy
    def generator(self) -> Array:
        check_size("The generator matrix", self.k * self.n * self.field.item_bytes, NO_MATRIX)
        return self.form.generator()

    def encoding_cost(self, count: int) -> float:
        if not self.is_systematic:
            return super().encoding_cost(count)
        product = self.field.matmul_cost(count, self.k, self.n - self.k)
        return product + costs.rearranging(count, self.n, self.field.item_bytes)

    def encode(self, messages: Array) -> Array:
        return self.extend(messages) if self.is_systematic else self.field.matmul(messages, self.generator)

    @lazy
    def _message_solver(self) -> Solver:
        return Solver(self.field, self.generator[:, self.information_set])

    def messages(self, words: Array) -> Array:
        symbols = moves.take(words, self.information_set)
        return symbols if self.is_systematic else self._message_solver.solve(symbols)

    # Syndromes

    @lazy
    def check_matrix(self) -> Array:
        check_size("The parity-check matrix", (self.n - self.k) * self.n * self.field.item_bytes, NO_MATRIX)
        return self._dual_form.generator()

    def syndromes(self, words: Array) -> Array:
        return self.field.matmul(words, self.check_matrix.T) if self._has_own_checks else self.form.syndromes(words)

    @lazy
    def _syndrome_solver(self) -> Solver:
        return Solver(self.field, self.check_matrix.T[self.parity_set])

    def words_with_syndromes(self, syndromes: Array) -> Array:
        symbols = self._syndrome_solver.solve(syndromes) if self._has_own_checks else self.field.array(syndromes)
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
