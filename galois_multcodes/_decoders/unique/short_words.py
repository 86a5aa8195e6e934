"""
The decoder of `univariate` as one kernel, for short words, where calls would cost more than the arithmetic.

It takes a word at a time. A row of Berlekamp and Massey's algorithm is the locator times the syndromes, and then the
locator, so that one run updates both. Polynomials are evaluated at all the nodes from a table of powers.
"""

from __future__ import annotations

import functools

import numpy as np

from ..._arithmetic import plain
from ..._arithmetic.lanes.moves import contiguous
from ..._arithmetic.machine.jit import Kernel, helper
from ..._arithmetic.machine.simd import VECTOR, aligned_zeros, clear_bytes, copy_bytes, pointer
from ..._arithmetic.runs import shear, whole_vectors
from ..._arithmetic.scalar import Tables, add, at, elements, inv, item_bytes, mul, neg
from ..._base import Array, pad
from ..._threads import GRAIN, split
from ..._transforms.partial_fractions import Line

_LARGEST_TABLE = 1 << 18


def pays(line: Line, redundancy: int, count: int) -> bool:
    """Outside the vector kernels, a large batch does better with matrix products."""
    size = line.n * (redundancy + 1)
    if 2 * size > _LARGEST_TABLE or redundancy == 0 or (line.field.speed < 128 and count * size > 2 * _LARGEST_TABLE):
        return False
    return _correct.pays(line.field, 4e-3 + plain.seconds(line.field, count * size))


@functools.lru_cache(maxsize=32)
def _tables(line: Line, redundancy: int) -> tuple[Array, Array]:
    """The 2s derivatives of each power at each node, and each node's unit."""
    powers = line.domain.evaluate(np.eye(redundancy + 1, dtype=line.field.dtype), 2 * line.s)
    units = np.ascontiguousarray(np.broadcast_to(line.units, (line.side, line.s)))
    return pad(powers.reshape(redundancy + 1, -1), 2 * line.n + VECTOR), units


def correct(line: Line, redundancy: int, words: Array, known: Array | None) -> Array:
    """As `univariate.correct`."""
    field, (powers, units), count = line.field, _tables(line, redundancy), len(words)
    syndromes = contiguous(line.syndromes(words, redundancy))
    found, result, nodes = (
        np.zeros(count, dtype=bool),
        np.ascontiguousarray(words),
        np.ascontiguousarray(line.domain.nodes),
    )
    known = None if known is None else np.ascontiguousarray(known, dtype=np.int64)
    pitch = -(-(4 * (line.n + redundancy) + 3 * VECTOR) // VECTOR) * VECTOR

    def task(start: int, stop: int) -> None:
        shape = (
            line.side,
            line.s,
            redundancy,
            powers.shape[1],
            pitch,
            0 if known is None or len(known) == 1 else line.side,
        )
        room = aligned_zeros(5 * pitch, field.dtype)
        _correct(
            field,
            result,
            syndromes,
            0 if known is None else known,
            found,
            nodes,
            powers,
            units,
            room,
            shape,
            start,
            stop,
        )

    split(task, count, 8 * GRAIN * field.speed // (powers.size + 4096))
    if result is not words:
        words[...] = result
    return found


@helper
def _locate(F: Tables, row: int, other: int, spare: int, start: int, r: int) -> int:
    """Extends a locator of the degree `start`. Returns the new degree, or -1. The other row has r zeros before it."""
    item, width = item_bytes(F), whole_vectors(F, 2 * r + 1)
    clear_bytes(other - r * item, r * item)
    copy_bytes(other, row, width * item)
    degree, shifted, by = start, other, neg(F, 1)
    for i in range(start, r):
        shifted -= item
        elements(F, shifted)[r] = 0  # The product's last term has moved into the locator.
        term = at(F, row, i)
        if term:
            grows = 2 * degree <= i + start
            if grows:
                copy_bytes(spare, row, width * item)
            shear(F, row, shifted, width, mul(F, term, by))
            if grows:
                other, spare = spare, other
                clear_bytes(other - r * item, r * item)
                degree, shifted, by = i + 1 + start - degree, other, neg(F, inv(F, term))
    return degree if 2 * degree <= r + start else -1


@helper
def _evaluate_reversed(
    F: Tables, values: int, size: int, polynomial: int, length: int, powers: int, stride: int
) -> None:
    clear_bytes(values, size * item_bytes(F))
    for e in range(length):
        shear(F, values, powers + e * stride * item_bytes(F), whole_vectors(F, size), at(F, polynomial, length - 1 - e))


@Kernel
def _correct(
    F: Tables,
    words: int,
    syndromes: int,
    known: int,
    found: int,
    nodes: int,
    powers: int,
    units: int,
    room: int,
    shape: tuple[int, ...],
    first: int,
    last: int,
) -> None:
    side, s, r, stride, pitch, known_stride = shape
    item, width = item_bytes(F), whole_vectors(F, 2 * r + 1)
    row, below, above = room, room + 3 * pitch * item, room + 4 * pitch * item
    other = room + (pitch + (r + VECTOR) // VECTOR * VECTOR) * item
    spare = other + pitch * item
    for w in range(first, last):
        clear_bytes(row, width * item)
        copy_bytes(row, syndromes + w * r * item, r * item)
        elements(F, row)[r], degree = 1, 0
        for node in range(side if known else 0):
            for _ in range(s - pointer(known, np.int64)[w * known_stride + node]):
                degree += 1
                if degree <= r:
                    copy_bytes(below + item, row, width * item)
                    elements(F, below)[0] = elements(F, below)[r] = 0
                    shear(F, row, below, width, neg(F, at(F, nodes, node)))
        degree = _locate(F, row, other, spare, degree, r) if degree <= r else -1
        if degree > 0:
            _evaluate_reversed(F, below, 2 * s * side, row + r * item, degree + 1, powers, stride)
            _evaluate_reversed(F, above, s * side, row, degree, powers, stride)
            word, series = elements(F, words + w * s * side * item), elements(F, row)
            for node in range(side):
                if at(F, below, node):
                    continue
                order = 1
                while order <= s and at(F, below, order * side + node) == 0:
                    order += 1
                if order > s:
                    break
                degree, lead = degree - order, inv(F, at(F, below, order * side + node))
                for u in range(order):  # The partial fractions, by division, and then times the unit.
                    rest, error = at(F, above, u * side + node), 0
                    for i in range(u):
                        rest = add(
                            F, rest, neg(F, mul(F, np.int64(series[i]), at(F, below, (order + u - i) * side + node)))
                        )
                    series[u] = mul(F, rest, lead)
                    for i in range(u + 1):
                        error = add(F, error, mul(F, np.int64(series[i]), at(F, units, node * s + u - i)))
                    place = (s - order + u) * side + node
                    word[place] = add(F, np.int64(word[place]), neg(F, error))
        pointer(found, np.uint8)[w] = degree == 0
