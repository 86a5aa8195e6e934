"""A lower bound on a distance and the lightest word so far, which the steps of a search bring together."""

from __future__ import annotations

import math
from concurrent.futures import Executor

import numpy as np

from .._arithmetic.linalg import eliminate
from .._base import Array, any_along, lazy
from .._cores.systematic import SystematicForm, form_of_checks
from .._options import check_size
from .._progress import Progress
from .distribution import enumerate_weights
from .tasks import Step, Work, weight_of


class Bracket:
    """
    Arguments:
        tests: Of shape (n, any). A word *counts* if its product with them is not zero. With None, all but 0 count.
        lower: A proved bound.
        progress: Is shown both bounds.

    Attributes:
        word: The lightest word so far that counts, whose weight is `upper`.
    """

    executor: Executor | None = None
    deadline = math.inf  # On the monotonic clock.

    def __init__(self, form: SystematicForm, tests: Array | None, lower: int, progress: Progress) -> None:
        self.form = form
        self.tests = tests
        self.lower = lower
        self._progress = progress

        weights = form.row_weights()
        if tests is not None:
            weights[~any_along(form.generator_times(tests))] = form.n + 1
        lightest = int(weights.argmin())
        self.upper = int(weights[lightest])
        self.word = form.field.zeros(form.n)
        self.word[form.information[lightest]] = form.field.one
        self.word[form.parity] = form.matrix[lightest]

    def take(self, step: Step, unseen: float) -> None:
        """Takes a step, after all of which no word that is lighter than `unseen` will have been missed."""
        work = Work(step, self.upper, self.lower)
        work.finish(self.executor, self.deadline, self._show)
        if work.lightest is not None:
            self.word = step.word(work.lightest)
            self.upper = weight_of(self.word)
        if work.is_done:
            self.raise_lower(int(min(unseen, self.upper)))

    def raise_lower(self, bound: int) -> None:
        self.lower = max(self.lower, self._divisor * math.ceil(bound / self._divisor))
        self._show(self.upper)

    def count_words(self) -> None:
        """Makes `lower` exact, with no word: the least weight of which the code has more words than are ignored."""
        form = self.form
        ignored = [1] + [0] * form.n
        if self.tests is not None:
            ignored = enumerate_weights(form_of_checks(form.field, np.hstack([form.check_columns(), self.tests]).T))
        self.lower = next(weight for weight, count in enumerate(enumerate_weights(form)) if count > ignored[weight])

    def _show(self, upper: int) -> None:
        self._progress.note(f"{self.lower} <= d <= {upper}")

    @lazy
    def _divisor(self) -> int:
        return divisor_of_weights(self.form)


def tests_outside(form: SystematicForm, span: SystematicForm) -> Array | None:
    """The fewest tests that just the codewords outside a span fail. None if those are all but 0."""
    field = form.field
    check_size("The generator matrix", form.k * form.n * field.item_bytes)
    syndromes = span.syndromes(form.generator())
    _, pivots = eliminate(field, syndromes)
    independent = pivots[pivots >= 0]
    if len(independent) == form.k:
        return None
    tests = field.zeros(form.n, len(independent))
    tests[form.information] = syndromes[:, independent]
    return tests


def divisor_of_weights(form: SystematicForm) -> int:
    """
    A number that divides every weight.

    Even rows span an even binary code, and orthogonal rows whose weights 4 divides span a doubly even one. Modulo the
    characteristic, a weight is a word's product with itself over GF(3), and with its conjugate over GF(4).
    """
    field = form.field
    common = int(np.gcd.reduce(form.row_weights()))
    if field.q > 4 or common % field.p:
        return 1
    if field.q == 2:
        return 4 if common % 4 == 0 and _is_self_orthogonal(form) else 2
    return field.p if _is_self_orthogonal(form) else 1


def _is_self_orthogonal(form: SystematicForm) -> bool:
    """Over GF(4), for the Hermitian product."""
    field, matrix = form.field, form.matrix
    if 2 * form.k > form.n:
        return False
    conjugate = field.multiply(matrix, matrix) if field.q == 4 else matrix
    products = field.add(field.identity(form.k), field.matmul(matrix, conjugate.T))
    return not any_along(products).any()
