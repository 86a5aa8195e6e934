"""
The decoder of `key_equation` as one kernel, for short words, where calls would cost more than the arithmetic.

It takes a word at a time, and records the *poles* that it finds: the wrong and erased nodes. The errors are subtracted
at the end, so that in a large field all the words share one inversion. Syndromes, products of polynomials and their
values at all the nodes are each a combination of the rows of a table.
"""

from __future__ import annotations

import functools
from typing import NamedTuple

import numpy as np

from ..._arithmetic.machine.jit import Kernel, helper
from ..._arithmetic.machine.pointers import Bools, Elements, Int64s, clear, copy
from ..._arithmetic.machine.simd import VECTOR, aligned_zeros
from ..._arithmetic.runs import shear, whole_vectors
from ..._arithmetic.scalar import KernelField, add, inv, mul, neg, sub
from ..._base import Array
from ..._costs import decoding as costs
from ..._threads import items_per_task, split
from ..._transforms.partial_fractions import Line
from ..._univariate.berlekamp_massey import prefers_division, row_pitch, run_steps, start_rows


class _Shape(NamedTuple):
    side: int
    s: int
    redundancy: int
    check_pitch: int  # From one row of `checks` to the next.
    power_pitch: int  # The same for `powers`.
    pitch: int  # From one polynomial of the scratch space to the next.
    divides: int  # Whether inversions are cheap.


class _Tables(NamedTuple):
    shape: _Shape
    nodes: Array
    checks: Array  # For each entry of a word, what it adds to the syndromes.
    powers: Array  # For each power of X up to the redundancy, its first 2s derivatives at the nodes.
    units: Array  # Of shape (side, s). See `Line.units`.


def should_run(line: Line, redundancy: int, count: int) -> bool:
    """Whether to take the kernel for so many words. Where matrix products are the faster, a large batch takes those."""
    if redundancy == 0 or 2 * line.n * (redundancy + 1) > costs.LARGEST_TABLE:
        return False
    run, matrix, twin = line.field.costs.run, line.field.costs.matrix, line.field.costs.twin
    by_kernel = count * costs.short_word(run, line.n, redundancy)
    by_matrices = count * (costs.short_word(matrix, line.n, redundancy) + costs.KEY_EQUATION_ENTRY * line.n)
    if by_kernel > costs.KEY_EQUATION_CALLS + by_matrices:
        return False
    by_twins = costs.TWIN_STEP * redundancy + count * costs.short_word(twin, line.n, redundancy)
    return _correct.should_run(line.field, costs.KEY_EQUATION_CALLS + by_twins)


def correct(line: Line, redundancy: int, words: Array, known: Array | None) -> Array:
    """As `key_equation.correct`, which is its twin."""
    field = line.field
    shape, *tables = _tables_of(line, redundancy)
    result = np.ascontiguousarray(words, dtype=field.dtype)
    found = np.zeros(len(words), dtype=bool)
    is_shared = known is None or len(known) == 1
    known = None if known is None else np.ascontiguousarray(known, dtype=np.int64)
    known_pitch = 0 if is_shared else line.side
    takes_matrix = len(words) * line.n * costs.RUN_START > costs.SYNDROME_CALLS
    syndromes = np.ascontiguousarray(line.syndromes(result, redundancy)) if takes_matrix else None

    def task(start: int, stop: int) -> None:
        most_poles = (stop - start) * min(line.side, redundancy)
        room = aligned_zeros(2 * shape.power_pitch + _POLYNOMIALS * shape.pitch, field.dtype)
        state = np.zeros(6, dtype=np.int64)
        poles = np.empty((most_poles, 3), dtype=np.int64)
        fractions = np.empty((most_poles, 2 * line.s + 1), dtype=field.dtype)
        scratch = (room, state, poles, fractions)
        _correct(field, result, syndromes, known, found, *tables, *scratch, tuple(shape), known_pitch, start, stop)

    split(task, len(words), items_per_task(costs.short_word(field.costs.run, line.n, redundancy)))
    if result is not words:
        words[...] = result
    return found


@functools.lru_cache(maxsize=32)
def _tables_of(line: Line, redundancy: int) -> _Tables:
    field = line.field
    checks = _with_aligned_rows(line.checks(redundancy))
    powers = line.domain.evaluate(field.identity(redundancy + 1), 2 * line.s)
    powers = _with_aligned_rows(powers.reshape(redundancy + 1, -1))
    units = np.ascontiguousarray(np.broadcast_to(line.units, (line.side, line.s)))
    pitch = _whole_vectors(row_pitch(redundancy) + VECTOR)
    divides = prefers_division(field, redundancy)
    shape = _Shape(line.side, line.s, redundancy, checks.shape[1], powers.shape[1], pitch, divides)
    return _Tables(shape, np.ascontiguousarray(line.domain.nodes), checks, powers, units)


def _whole_vectors(count: int) -> int:
    """A count of entries that fills whole vectors, whatever their size."""
    return -(-count // VECTOR) * VECTOR


def _with_aligned_rows(matrix: Array) -> Array:
    rows, columns = matrix.shape
    table = aligned_zeros(rows * _whole_vectors(columns), matrix.dtype).reshape(rows, -1)
    table[:, :columns] = matrix
    return table


# The scratch space holds the values of two polynomials, and then these. Each polynomial but the rows of Berlekamp and
# Massey's algorithm has zeros before it, so that its multiples by Z are the rows of a table with the pitch -1.
_SYNDROMES, _SERIES, _ERASURES, _SPARE, _LOCATOR, _NUMERATOR, _ROWS = range(7)
_POLYNOMIALS = _ROWS + 4


@helper
def _combine(
    F: KernelField, out: Elements, size: int, weights: Elements, step: int, count: int, table: Elements, pitch: int
) -> None:
    """`out` becomes the first `size` entries of the sum of `weights[i * step]` times row i, for `count` rows."""
    width = whole_vectors(F, size)
    clear(out, width)
    for i in range(count):
        shear(F, out, table + i * pitch, width, weights[i * step])


@helper
def _locate_erasures(
    F: KernelField, locator: Elements, spare: Elements, factor: Elements, known: Int64s, nodes: Elements, shape: tuple
) -> int:
    """Multiplies 1 - xZ over the missing entries, and returns their number. It stops if they are too many."""
    side, s, redundancy = shape[:3]
    clear(locator, redundancy + 1)
    locator[0] = 1
    factor[0] = 1
    degree = 0
    for node in range(side):
        for _ in range(s - known[node]):
            degree += 1
            if degree > redundancy:
                return degree
            factor[1] = neg(F, nodes[node])
            _combine(F, spare, degree + 1, factor, 1, 2, locator, -1)
            copy(locator, spare, degree + 1)
    return degree


@helper
def _locate_errors(
    F: KernelField, rows: Elements, state: Int64s, series: Elements, length: int, pitch: int, divides: int
) -> tuple[Elements, int]:
    """The shortest recurrence of a series, and its degree."""
    starts, sizes, degrees = state, state + 2, state + 4
    start_rows(rows, starts, sizes, 2, 1, pitch, length)
    copy(rows + starts[0], series, length)
    rows[starts[1]] = 1
    degrees[0] = 0
    degrees[1] = 1
    run_steps(F, rows, starts, sizes, degrees, 2, 1, pitch, length, divides)
    shortest = 0 if degrees[0] <= degrees[1] else 1
    return rows + starts[shortest] + pitch, degrees[shortest]


@helper
def _record_poles(
    below: Elements, above: Elements, poles: Int64s, fractions: Elements, word: int, side: int, s: int
) -> tuple[int, int]:
    """
    Takes the derivatives at the nodes of a fraction's two parts. Returns its number of poles, and their total order.

    A row of `poles` is the word, the node and the order. A row of `fractions` is the numerator's
    series there, then the denominator's from its first non-zero term on, and then a spare entry.
    """
    count = 0
    total = 0
    for node in range(side):
        if below[node]:
            continue
        order = 1
        while order <= s and not below[order * side + node]:
            order += 1
        if order > s:
            break
        poles[3 * count] = word
        poles[3 * count + 1] = node
        poles[3 * count + 2] = order
        fraction = fractions + count * (2 * s + 1)
        for u in range(order):
            fraction[u] = above[u * side + node]
            fraction[s + u] = below[(order + u) * side + node]
        count += 1
        total += order
    return count, total


@helper
def _invert_leads(F: KernelField, fractions: Elements, count: int, s: int, divides: int) -> None:
    """Puts the reciprocal of each denominator's first term in its spare entry, with one inversion if those are dear."""
    pitch = 2 * s + 1
    leads = fractions + s
    spares = fractions + 2 * s
    if divides:
        for i in range(0, count * pitch, pitch):
            spares[i] = inv(F, leads[i])
    elif count:
        product = 1
        for i in range(0, count * pitch, pitch):
            spares[i] = product
            product = mul(F, product, leads[i])
        reciprocal = inv(F, product)
        for i in range((count - 1) * pitch, -1, -pitch):
            spares[i] = mul(F, spares[i], reciprocal)
            reciprocal = mul(F, reciprocal, leads[i])


@helper
def _subtract_error(
    F: KernelField, entries: Elements, side: int, s: int, order: int, fraction: Elements, unit: Elements
) -> None:
    """Forney's method at one node. The quotient of the two series, times the node's unit, is the error."""
    quotient = fraction  # It takes the place of the numerator, term by term.
    denominator = fraction + s
    for u in range(order):
        rest = fraction[u]
        for i in range(u):
            rest = sub(F, rest, mul(F, quotient[i], denominator[u - i]))
        quotient[u] = mul(F, rest, fraction[2 * s])
        error = 0
        for i in range(u + 1):
            error = add(F, error, mul(F, quotient[i], unit[u - i]))
        place = (s - order + u) * side
        entries[place] = sub(F, entries[place], error)


@Kernel
def _correct(
    F: KernelField,
    words: Elements,
    all_syndromes: Elements | None,
    known: Int64s | None,
    found: Bools,
    nodes: Elements,
    checks: Elements,
    powers: Elements,
    units: Elements,
    room: Elements,
    state: Int64s,
    poles: Int64s,
    fractions: Elements,
    shape: tuple[int, int, int, int, int, int, int],
    known_pitch: int,
    first: int,
    last: int,
) -> None:
    side, s, redundancy, check_pitch, power_pitch, pitch, divides = shape
    n = s * side
    below = room
    above = room + power_pitch
    rows = room + 2 * power_pitch + _ROWS * pitch
    polynomials = room + 2 * power_pitch + (redundancy + VECTOR) // VECTOR * VECTOR
    syndromes = polynomials + _SYNDROMES * pitch
    erasures = polynomials + _ERASURES * pitch
    numerator = polynomials + _NUMERATOR * pitch
    pole_count = 0

    for word in range(first, last):
        if all_syndromes:
            copy(syndromes, all_syndromes + word * redundancy, redundancy)
        else:
            _combine(F, syndromes, redundancy, words + word * n, 1, n, checks, check_pitch)

        series = syndromes
        erased = 0
        if known:
            spare = polynomials + _SPARE * pitch
            erased = _locate_erasures(F, erasures, spare, numerator, known + word * known_pitch, nodes, shape)
            if erased > redundancy:
                continue
            series = polynomials + _SERIES * pitch
            _combine(F, series, redundancy, erasures, 1, erased + 1, syndromes, -1)

        error_locator, errors = _locate_errors(F, rows, state, series + erased, redundancy - erased, pitch, divides)
        if 2 * errors + erased > redundancy or not error_locator[0]:
            continue
        degree = errors + erased
        locator = error_locator
        if erased:
            locator = polynomials + _LOCATOR * pitch
            _combine(F, locator, degree + 1, error_locator, 1, errors + 1, erasures, -1)
        _combine(F, numerator, degree, error_locator, 1, errors + 1, series, -1)

        # Both polynomials are evaluated in reverse.
        _combine(F, below, 2 * n, locator + degree, -1, degree + 1, powers, power_pitch)
        _combine(F, above, n, numerator + (degree - 1), -1, degree, powers, power_pitch)
        next_fraction = fractions + pole_count * (2 * s + 1)
        count, orders = _record_poles(below, above, poles + 3 * pole_count, next_fraction, word, side, s)
        if orders == degree:
            found[word] = 1
            pole_count += count

    _invert_leads(F, fractions, pole_count, s, divides)
    for i in range(pole_count):
        word, node, order = poles[3 * i], poles[3 * i + 1], poles[3 * i + 2]
        _subtract_error(F, words + word * n + node, side, s, order, fractions + i * (2 * s + 1), units + node * s)
