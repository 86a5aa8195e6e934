"""
The search for light words in a code with few checks, by meeting in the middle.

A word of weight 2h is the difference of two combinations of h columns that have the same syndrome. In one of weight
2h - 1, one of the two is *shorter* by a column. So sorting the n^h syndromes settles both weights.

A syndrome is held exactly, as one integer: its *key* has a few bits for each digit over the prime field. A task sorts
just the keys with the same leading digits. It need not make any others, since the shorter combinations are kept in the
order of their leading digits, and each last term calls for one run of them.
"""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np

from .._arithmetic.kinds.choice import prime_field
from .._base import Array, any_along, digits, lazy
from .._cores.systematic import SystematicForm
from . import effort
from .combinations import Combinations, count_combinations
from .tasks import Outcome, Step, halves

_KEYS_IN_TASK = 1 << 17  # They fit the second-level cache.
_KEYS_PER_TERM = 32  # A task has more keys if it takes so many to repay looking up a run for each term.
_MOST_SHORTER = 1 << 22
_MOST_EQUAL_KEYS = 1 << 17
_MOST_TERMS = 1 << 18
_KEY_EFFORT = 15  # To make a key and sort it. Adding in odd characteristic doubles that.
_CALLS = 1_000_000


class _Tables(NamedTuple):
    """A *term* is a multiple of a column, by column and then by factor. One more term, the last, is zero."""

    terms: Array  # The key of each.
    negated_terms: Array
    limits: Array  # How many of the shorter combinations end before each term's column.
    numbers: Array  # Of the shorter combinations, in the order of their leading digits and then of these numbers.
    shorter: Array  # Their keys, in that order.
    labels: Array  # That order as increasing integers: the leading digits times their count, plus the number.


def collisions_effort(form: SystematicForm, half: int) -> float:
    """It is infinite where the keys or the tables would be too large, or where most keys would be equal."""
    field, length = form.field, len(form.parity) * form.field.t
    terms = form.n * (field.q - 1)
    if length * _digit_bits(field.p) > 64 or terms > _MOST_TERMS:
        return math.inf
    shorter, keys = (count_combinations(field.q, form.n, weight) for weight in (half - 1, half))
    if shorter > _MOST_SHORTER or keys > _MOST_EQUAL_KEYS * field.p**length:
        return math.inf
    tables = terms * length * 20 + shorter * 100
    return _CALLS + tables + effort.bounded(keys) * _KEY_EFFORT * (1 if field.p == 2 else 2)


def _digit_bits(p: int) -> int:
    """An odd digit has a spare bit, for the carry of a sum."""
    return 1 if p == 2 else p.bit_length() + 1


class Collisions(Step):
    """The words of the weights `2 * half - 1` and `2 * half`, where no lighter one counts."""

    def __init__(self, form: SystematicForm, half: int, tests: Array | None) -> None:
        self.field = field = form.field
        self._columns = form.check_columns()
        self._half = half
        self._tests = tests

        self._length = len(form.parity) * field.t  # In digits.
        self._bits = _digit_bits(field.p)
        self._dtype: Any = np.uint32 if self._length * self._bits <= 32 else np.uint64
        keys = count_combinations(field.q, form.n, half)
        most = max(_KEYS_IN_TASK, _KEYS_PER_TERM * form.n * (field.q - 1))
        self._leading = next((i for i in range(self._length) if keys <= most * field.p**i), self._length)
        self.whole = range(field.p**self._leading)

    def run(self, task: range, bound: int) -> Outcome:
        if len(task) > 1:
            return None, halves(task)
        tables, p = self._tables, self.field.p
        target = self._keys(digits([task.start * p ** (self._length - self._leading)], p, self._length))
        firsts = self._leading_digits(self._add(tables.negated_terms, target)) * len(tables.shorter)
        starts = np.searchsorted(tables.labels, firsts)
        lengths = np.searchsorted(tables.labels, firsts + tables.limits) - starts
        places = _runs(starts, lengths)
        keys = self._add(tables.shorter.take(places), tables.terms.repeat(lengths))

        in_order = np.sort(keys)
        repeated = in_order[1:][in_order[1:] == in_order[:-1]]
        if bound <= 2 * self._half:  # Then only a shorter combination is of use. Those come last, with the term 0.
            repeated = np.intersect1d(repeated, keys[len(keys) - lengths[-1] :])
        if not len(repeated):
            return None, []
        terms = np.arange(len(lengths)).repeat(lengths)
        return self._lightest_difference(keys, tables.numbers[places], terms), []

    def _lightest_difference(self, keys: Array, numbers: Array, terms: Array) -> Array | None:
        """
        Compares each combination with the last of those that have its key, which is a shorter one if any is.

        If the tests tell any two of them apart, they tell one from that last. They tell no two shorter ones apart, as
        no word of that weight counts.
        """
        field, zero_term = self.field, len(self._tables.terms) - 1
        order = np.argsort(keys, kind="stable")
        lasts = order[np.searchsorted(keys[order], keys[order], side="right") - 1]
        pairs = np.stack([order, lasts])[:, order != lasts]
        columns, factors = np.divmod(terms[pairs], field.q - 1)
        factors = field.array(np.where(terms[pairs] == zero_term, 0, factors + 1))
        columns %= len(self._columns)

        counts = np.ones(pairs.shape[1], dtype=bool)
        if self._tests is not None:
            of_shorter = Combinations(field, self._tests, self._half - 1).sums(numbers[pairs].ravel())
            results = field.add(of_shorter, field.multiply(self._tests[columns.ravel()], factors.reshape(-1, 1)))
            counts = any_along(field.subtract(*np.split(results, 2)))
        if not counts.any():
            return None

        best = np.argmax(counts * (1 + (terms[pairs[1]] == zero_term)))
        both = field.zeros(2, len(self._columns))
        both[[0, 1], columns[:, best]] = factors[:, best]
        Combinations(field, self._columns, self._half - 1).write_factors(numbers[pairs[:, best]], both)
        return field.subtract(both[0], both[1])

    @lazy
    def _tables(self) -> _Tables:
        field, n = self.field, len(self._columns)
        base = prime_field(field.p)
        multiples = field.multiply(self._columns[:, None], field.first_elements(field.q)[1:, None])
        syndromes = digits(multiples, field.p, field.t).reshape(-1, self._length)

        # Adding random multiples of the lower digits to the leading ones makes the tasks equal, whatever the checks.
        mixing = np.triu(base.random(np.random.default_rng(0), self._length, self._length), 1)
        syndromes = base.add(syndromes, base.matmul(syndromes, mixing))
        terms, negated_terms = self._keys(syndromes), self._keys(base.negative(syndromes))

        # The combinations of each weight come from those of the last, in the order that `Combinations` gives them.
        shorter = np.zeros(1, dtype=self._dtype)
        within = np.ones(n, dtype=np.int64)
        for _ in range(self._half - 1):
            last_terms = terms.reshape(n, -1).repeat(within, axis=0)
            shorter = self._add(shorter[_runs(0, within), None], last_terms).ravel()
            within = (np.cumsum(within) - within) * (field.q - 1)

        leading = self._leading_digits(shorter)
        numbers = np.argsort(leading, kind="stable")
        limits = np.append(within.repeat(field.q - 1), len(shorter))
        labels = leading[numbers] * len(shorter) + numbers
        return _Tables(np.pad(terms, (0, 1)), np.pad(negated_terms, (0, 1)), limits, numbers, shorter[numbers], labels)

    def _keys(self, syndromes: Array) -> Array:
        shifts = np.arange(self._length, dtype=self._dtype) * self._dtype(self._bits)
        return (syndromes.astype(self._dtype) << shifts).sum(axis=1, dtype=self._dtype)

    def _leading_digits(self, keys: Array) -> Array:
        if not self._leading:
            return np.zeros(len(keys), dtype=np.int64)
        return (keys >> self._dtype((self._length - self._leading) * self._bits)).astype(np.int64)

    def _add(self, a: Array, b: Array) -> Array:
        """Digit by digit. A digit has reached p if adding what p lacks of its spare bit sets that bit."""
        p, spare = self.field.p, self._bits - 1
        if p == 2:
            return a ^ b
        ones = sum(1 << self._bits * place for place in range(self._length))
        total = a + b
        carries = (total + self._dtype(ones * (2**spare - p))) >> self._dtype(spare) & self._dtype(ones)
        return total - carries * self._dtype(p)


def _runs(starts: Array | int, lengths: Array) -> Array:
    """The runs of consecutive integers with these starts and lengths, one after another."""
    numbers = (starts - np.cumsum(lengths) + lengths).repeat(lengths)
    numbers += np.arange(len(numbers))
    return numbers
