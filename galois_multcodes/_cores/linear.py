"""Codes that are given by a matrix."""

from __future__ import annotations

import numpy as np

from .._arithmetic.field import Arithmetic
from .._arithmetic.lanes import moves
from .._arithmetic.linalg import Solver
from .._base import Array, any_along, frozen, lazy
from .._options import check_size
from .core import NO_MATRIX, Core
from .positions import spread
from .systematic import SystematicForm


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

    def parity(self, symbols: Array) -> Array:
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
        return product + moves.rearranging_cost(count, self.n, self.field.item_bytes)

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
