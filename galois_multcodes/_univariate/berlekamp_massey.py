"""
The shortest relation among power series, by Berlekamp and Massey's algorithm, halved as in a half-GCD.

A *relation* of degree D among the series S_1, ..., S_l is polynomials L_i of degree at most D, and W of degree below
D, whose *residual* `sum of L_i S_i - W` is zero in all the known terms. For one series that is a linear recurrence,
which locates errors. For several it is a Hermite-Pade approximant, which list decoding needs.

The algorithm keeps l + 1 *rows*, each with its polynomials, its residual and its degree. They start as the unit
vectors. Step r takes as its *pivot* a row of least degree among those whose residual has a non-zero term r. It cancels
that term in the other rows, and multiplies the pivot by Z. The degrees then add up to one more than the number of
steps, and the least of them is the least that any relation has.

A run of steps is a square matrix of polynomials that depends only on as many terms of the residuals. So a long run is
two half runs and two products.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from .._arithmetic.field import Arithmetic
from .._arithmetic.machine.jit import Kernel, helper, inline
from .._arithmetic.machine.pointers import Elements, Int64s, clear, copy
from .._arithmetic.machine.simd import VECTOR
from .._arithmetic.runs import shear, whole_vectors
from .._arithmetic.scalar import KernelField, inv, mul, neg, sub
from .._base import Array, any_along, nonzero, pad
from .._costs import FIELD_CALL, KERNEL_STEP, RUN_START
from .._progress import Progress
from .._threads import items_per_task, split
from .products import multiply_matrices, shift_down, trim

_LONGEST_TWIN_RUN = 32  # Past so many terms, a field with no kernels is worth halving.


def shortest_relations(field: Arithmetic, series: Array, lengths: Array) -> tuple[Array, Array]:
    """
    For each set of series, a relation of least degree. That degree is at most `(length + 1) // (l + 1)`.

    Arguments:
        series: Of shape (count, l, terms).
        lengths: Of shape (count,). How many terms of each set count.

    Returns:
        The L_i, of shape (count, l, any length), and the degrees. The polynomials may fall short of their degree.
    """
    count, width = series.shape[:2]
    longest = int(lengths.max(initial=0))
    residuals = field.zeros(count, width + 1, longest)
    residuals[:, :width] = series[:, :, :longest]
    residuals[:, width, :1] = field.one
    degrees = np.zeros((count, width + 1), dtype=np.int64)
    degrees[:, width] = 1

    if longest <= longest_plain_run(field, width + 1):
        matrices = _plain_runs(field, residuals, lengths, degrees, width)
        relations = matrices[np.arange(count), degrees.argmin(axis=1)]
    else:
        relations = field.zeros(count, width, longest + 1)
        with Progress("Solving the key equation", int(lengths.sum())) as progress:
            for i, length in enumerate(lengths.tolist()):
                matrix = _halved_run(field, residuals[i, :, :length], degrees[i], progress, is_last=True, columns=width)
                relations[i] = pad(matrix[0], longest + 1)
    return trim(relations), degrees.min(axis=1)


def _plain_run_cost(field: Arithmetic, rows: int, length: int) -> float:
    """Nanoseconds for the quadratic method on one word. Each step cancels in all the rows but one."""
    return length * rows * (rows - 1) * (RUN_START + field.costs.run * length / 2)


def longest_plain_run(field: Arithmetic, rows: int) -> int:
    """The number of steps up to which one more level of halving saves less than its products or its calls cost."""
    if not field.has_kernels:
        return _LONGEST_TWIN_RUN
    halving_term = max(600 * KERNEL_STEP, 128 * field.costs.run)  # One term of one polynomial, in all its products.
    repays_products = 2 * halving_term / field.costs.run
    saving_by_square_of_terms = rows * (rows - 1) * field.costs.run / 4  # Half of the quadratic method.
    repays_calls = math.sqrt(120 * FIELD_CALL / saving_by_square_of_terms)
    return int(max(repays_products, repays_calls))


def _prefers_division(field: Arithmetic, length: int) -> bool:
    """Whether an inversion costs less than to scale a row of so many terms, which is the other way to cancel."""
    products = 1 if field.logarithms else 1.5 * field.q.bit_length()  # A look-up, or a power.
    return products * field.costs.scalar <= 2 * (RUN_START + length * field.costs.run)


def _halved_run(
    field: Arithmetic, residuals: Array, degrees: Array, progress: Progress, *, is_last: bool, columns: int
) -> Array:
    """
    The first columns of the matrix of a run, for residuals of shape (rows, length). It updates the degrees.

    The last run of all gives only its row of least degree.
    """
    rows, length = residuals.shape
    is_solved = np.count_nonzero(any_along(residuals)) <= 1  # Then the steps only multiply one row by Z.
    if length <= longest_plain_run(field, rows) or is_solved:
        matrix = _plain_runs(field, residuals[None], np.array([length]), degrees[None], columns)[0]
        progress.advance(length)
        return trim(matrix[None, degrees.argmin()] if is_last else matrix)
    half = 1 << ((length - 1).bit_length() - 1)
    first = _halved_run(field, residuals[:, :half], degrees, progress, is_last=False, columns=rows)
    later_residuals = _product(field, first, residuals[:, None], half, length)[:, 0]
    second = _halved_run(field, later_residuals, degrees, progress, is_last=is_last, columns=rows)
    return trim(_product(field, second, first[:, :columns], 0, second.shape[-1] + first.shape[-1] - 1))


def _product(field: Arithmetic, matrix: Array, other: Array, start: int, stop: int) -> Array:
    """As `multiply_matrices`. Where the errors are few, each row is a short one times a power of Z, and costs less."""
    powers = np.argmax(any_along(matrix, axis=1), axis=1)[:, None]
    short = trim(shift_down(matrix, powers, matrix.shape[-1]))
    if 4 * short.shape[-1] > matrix.shape[-1]:
        return multiply_matrices(field, matrix, other, start, stop)
    product = multiply_matrices(field, short, other)
    rows = [shift_down(row, start - power, stop - start) for row, power in zip(product, powers, strict=True)]
    return np.stack(rows)


def _plain_runs(field: Arithmetic, residuals: Array, lengths: Array, degrees: Array, columns: int) -> Array:
    """
    The quadratic method, for residuals of shape (count, rows, length). It updates the degrees, of shape (count, rows).

    Returns the first columns of each run's matrix, of shape (count, rows, columns, length + 1).
    """
    count, rows, length = residuals.shape
    if not _run_all.should_run(field, 3 * count * (rows * length) ** 2 / 4, 2 * length):
        return _run_all_plainly(field, residuals, lengths, degrees, columns)

    matrices = field.zeros(count, rows, columns, length + 1)
    residuals = np.ascontiguousarray(residuals)
    lengths = lengths.astype(np.int64)

    def task(start: int, stop: int) -> None:
        part = slice(start, stop)
        runs = _Runs(residuals[part], lengths[part], degrees[part], matrices[part], stop - start, length)
        _run_all(field, runs, room_for_rows(field, rows, columns, length))

    split(task, count, items_per_task(_plain_run_cost(field, rows, length + 1)))
    return matrices


def _run_all_plainly(field: Arithmetic, residuals: Array, lengths: Array, degrees: Array, columns: int) -> Array:
    count, rows, length = residuals.shape
    state = field.zeros(count, rows, 1 + columns, length + 1)  # Each row is its residual, and then its polynomials.
    state[:, :, 0, :length] = residuals
    state[:, :, 1:, 0] = field.identity(rows, columns)
    for r in range(int(lengths.max(initial=0))):
        words = np.flatnonzero(r < lengths)
        terms = state[words, :, 0, r]
        pivots = np.where(nonzero(terms), degrees[words], np.iinfo(np.int64).max).argmin(axis=1)
        pivot_rows = state[words, pivots]
        if np.count_nonzero(any_along(state[words, :, 0, r:])) == len(words):  # Only the pivots' shifts are left.
            steps_left = lengths[words] - r
            state[words, pivots] = shift_down(pivot_rows, -steps_left[:, None], length + 1)
            degrees[words, pivots] += steps_left
            break
        factors = field.multiply(terms, field.reciprocal(pivot_rows[:, :1, r]))
        state[words] = field.subtract(state[words], field.multiply(factors[:, :, None, None], pivot_rows[:, None]))
        state[words, pivots, :, 1:] = pivot_rows[:, :, :-1]
        degrees[words, pivots] += 1
    return state[:, :, 1:]


class Rows(NamedTuple):
    """
    The rows of one run, in a kernel.

    Attributes:
        entries: Of shape (height, 1 + columns, pitch). A row is its residual, and then its polynomials. Each of those
            has zeros before it, so to move the row's start down by one is to multiply it by Z.
        starts: Where each row's residual starts among the entries.
        sizes: The length of each row's polynomials.
        divides: Whether a step divides by the pivot's term. Otherwise it multiplies the other row by that.
    """

    entries: Elements
    starts: Int64s
    sizes: Int64s
    height: int
    columns: int
    pitch: int
    divides: bool


def room_for_rows(field: Arithmetic, height: int, columns: int, length: int) -> Rows:
    """For runs of up to that length: room for a shift at each step, and for sums that end on a whole vector."""
    pitch = 2 * length + 1 + VECTOR
    starts, sizes = np.zeros((2, height), dtype=np.int64)
    entries = field.zeros(height, 1 + columns, pitch)
    return Rows(entries, starts, sizes, height, columns, pitch, _prefers_division(field, length))


@inline
def part_of(rows: Rows, row: int, part: int) -> Elements:
    """Part 0 of a row is its residual, and the others are its polynomials."""
    return rows.entries + (rows.starts[row] + part * rows.pitch)


@inline
def start_rows(rows: Rows, length: int) -> None:
    """Makes the rows unit vectors, with residuals of zero."""
    clear(rows.entries, rows.height * (1 + rows.columns) * rows.pitch)
    for row in range(rows.height):
        rows.starts[row] = row * (1 + rows.columns) * rows.pitch + length
        rows.sizes[row] = 1
        if row < rows.columns:
            part_of(rows, row, 1 + row)[0] = 1


@helper
def run_steps(F: KernelField, rows: Rows, degrees: Int64s, length: int) -> None:
    """The steps of one run."""
    entries, starts, sizes = rows.entries, rows.starts, rows.sizes
    pivot = -1
    reciprocal = 0  # Of the pivot's term, once that is needed. The shifts keep the term as it is.
    for r in range(length):
        for row in range(rows.height):
            if entries[starts[row] + r] and (pivot < 0 or degrees[row] < degrees[pivot]):
                pivot = row
                reciprocal = 0
        source = entries + starts[pivot]
        for row in range(rows.height):
            target = entries + starts[row]
            if row == pivot or not target[r]:
                continue
            factor = neg(F, target[r])
            if rows.divides:
                if not reciprocal:
                    reciprocal = inv(F, source[r])
                factor = mul(F, factor, reciprocal)
            else:
                _shear_row(F, rows, row, row, sub(F, source[r], 1), (r, length))
            _shear_row(F, rows, row, pivot, factor, (r, length))
            sizes[row] = max(sizes[row], sizes[pivot])
        starts[pivot] -= 1
        sizes[pivot] += 1
        degrees[pivot] += 1


@helper
def _shear_row(F: KernelField, rows: Rows, target: int, source: int, factor: int, terms: tuple[int, int]) -> None:
    """Adds a multiple of one row to another: that range of the residual's terms, and all of each polynomial."""
    a, b = rows.entries + rows.starts[target], rows.entries + rows.starts[source]
    for part in range(1 + rows.columns):
        offset = part * rows.pitch if part else terms[0]
        count = rows.sizes[source] if part else terms[1] - terms[0]
        shear(F, a + offset, b + offset, whole_vectors(F, count), factor)


class _Runs(NamedTuple):
    """The arrays of `_plain_runs`, for so many `words` whose residuals have this `length`."""

    residuals: Elements
    lengths: Int64s
    degrees: Int64s
    matrices: Elements
    words: int
    length: int


@Kernel
def _run_all(F: KernelField, runs: _Runs, rows: Rows) -> None:
    length = runs.length
    for word in range(runs.words):
        first_row = word * rows.height
        start_rows(rows, length)
        for row in range(rows.height):
            copy(part_of(rows, row, 0), runs.residuals + (first_row + row) * length, length)
        run_steps(F, rows, runs.degrees + first_row, runs.lengths[word])
        for row in range(rows.height):
            for column in range(rows.columns):
                target = runs.matrices + ((first_row + row) * rows.columns + column) * (length + 1)
                copy(target, part_of(rows, row, 1 + column), rows.sizes[row])
