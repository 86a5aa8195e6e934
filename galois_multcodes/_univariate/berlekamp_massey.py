"""
The shortest linear recurrence of a sequence S, by Berlekamp and Massey's algorithm, halved as in a half-GCD.

Two rows each hold a pair (L, W) and its *residual* L S - W, and have a degree. Step r cancels term r of the first
residual against the second, whose term r is never zero, and multiplies the second row by Z. The rows swap first if the
first has the lower degree. A run of steps is a 2 x 2 matrix of polynomials that depends only on as many terms of the
residuals. So a long run is two half runs and two products. A step costs nothing where its term is already zero.
"""

from __future__ import annotations

import numpy as np

from .._arithmetic import plain
from .._arithmetic.field import Arithmetic
from .._arithmetic.machine.jit import Kernel
from .._arithmetic.machine.simd import VECTOR, clear_bytes, copy_bytes, pointer
from .._arithmetic.runs import shear, whole_vectors
from .._arithmetic.scalar import Tables, at, elements, inv, item_bytes, mul, neg
from .._base import Array, pad
from .._progress import Progress
from .._threads import GRAIN, split
from .products import multiply_matrices, shift_down, trim


def longest_plain_run(field: Arithmetic) -> int:
    """Up to this many steps, the quadratic method is the faster."""
    return 32 if field.dtype == object else 4096 if field.speed >= 128 else 512 * min(field.t, 4)


def shortest_recurrences(field: Arithmetic, sequences: Array, lengths: Array) -> tuple[Array, Array]:
    """
    For the first `lengths[i]` terms of row i: a polynomial L with L(0) != 0, and the least degree such that L S has
    zeros from that term on. L may fall short of the degree. It is unique up to a factor if twice that fits the length.
    """
    count, longest = len(sequences), int(lengths.max(initial=0))
    residuals, degrees = field.zeros(count, 2, longest), np.tile(np.arange(2), (count, 1))
    residuals[:, 0], residuals[:, 1, :1] = sequences[:, :longest], 1
    if longest <= longest_plain_run(field):
        return trim(_steps(field, residuals, lengths, degrees, 1)[:, 0, 0]), degrees[:, 0]
    polynomials = field.zeros(count, longest + 1)
    with Progress("Locating errors", int(lengths.sum())) as progress:
        for i, length in enumerate(lengths.tolist()):
            found = _halves(field, residuals[i, :, :length], degrees[i : i + 1], progress, 1, 1)[0, 0]
            polynomials[i] = pad(found, longest + 1)
    return trim(polynomials), degrees[:, 0]


def _halves(field: Arithmetic, residuals: Array, degrees: Array, progress: Progress, rows: int, columns: int) -> Array:
    """The first rows and columns of the matrix of a run. It updates the degrees."""
    length = residuals.shape[1]
    if length <= longest_plain_run(field) or not residuals[0].any():
        progress.advance(length)
        return trim(_steps(field, residuals[None], np.array([length]), degrees, columns)[0, :rows])
    half = 1 << (length - 1).bit_length() - 1
    first = _halves(field, residuals[:, :half], degrees, progress, 2, 2)
    rest = _times(field, first, residuals[:, None], half, length)[:, 0]
    return trim(_times(field, _halves(field, rest, degrees, progress, rows, 2), first[:, :columns]))


def _times(field: Arithmetic, a: Array, b: Array, start: int = 0, stop: int | None = None) -> Array:
    """Cheap where the errors are few: the first row is then short, and the second has a factor Z^j."""
    top = trim(a[:1])
    if len(a) == 1 or 4 * top.shape[-1] > a.shape[-1]:
        return multiply_matrices(field, a, b, start, stop)
    stop = a.shape[-1] + b.shape[-1] - 1 if stop is None else stop
    shift = min(int(np.argmax((a[1] != 0).any(axis=0))), stop)
    lower = multiply_matrices(field, a[1:, :, shift:], trim(b), max(start - shift, 0), stop - shift)
    lower = np.concatenate([field.zeros(1, b.shape[1], max(shift - start, 0)), lower], axis=-1)
    return np.concatenate([multiply_matrices(field, top, b, start, stop), lower])


def _steps(field: Arithmetic, residuals: Array, lengths: Array, degrees: Array, columns: int) -> Array:
    """The quadratic method, for residuals of shape (count, 2, length)."""
    count, _, length = residuals.shape
    matrices, residuals = field.zeros(count, 2, columns, length + 1), np.ascontiguousarray(residuals)
    if not _steps_kernel.pays(field, 1e-4 * length + plain.seconds(field, 3 * count * length**2)):
        return _steps_plainly(field, residuals, lengths, degrees, columns)
    lengths, room = lengths.astype(np.int64), 2 * length + 1 + VECTOR

    def task(start: int, stop: int) -> None:
        arrays = (residuals[start:], lengths[start:], degrees[start:], matrices[start:], field.zeros(6, room))
        _steps_kernel(field, *arrays, stop - start, length, columns, room)

    split(task, count, GRAIN * field.speed // 8 // (length + 64) ** 2)
    return matrices


def _steps_plainly(field: Arithmetic, residuals: Array, lengths: Array, degrees: Array, columns: int) -> Array:
    count, _, length = residuals.shape
    rows = field.zeros(count, 2, 1 + columns, length + 1)
    rows[:, :, 0, :length], rows[:, :, 1:, 0] = residuals, np.eye(2, columns, dtype=field.dtype)
    active = np.ones(count, dtype=bool)
    for r in range(length):
        active &= r < lengths
        if not rows[active, 0, 0, r:].any():  # Only the shifts are left.
            rest = np.where(active, lengths - r, 0)
            rows[:, 1], degrees[:, 1] = shift_down(rows[:, 1], -rest[:, None], length + 1), degrees[:, 1] + rest
            break
        which = np.flatnonzero(active & (rows[:, 0, 0, r] != 0))
        swaps = which[degrees[which, 0] < degrees[which, 1]]
        rows[swaps], degrees[swaps] = rows[swaps, ::-1], degrees[swaps, ::-1]
        factors = field.multiply(rows[which, 0, 0, r], field.reciprocal(rows[which, 1, 0, r]))
        rows[which, 0] = field.subtract(rows[which, 0], field.multiply(factors[:, None, None], rows[which, 1]))
        rows[active, 1, :, 1:], rows[active, 1, :, 0] = rows[active, 1, :, :-1], 0
        degrees[active, 1] += 1
    return rows[:, :, 1:]


@Kernel
def _steps_kernel(
    F: Tables,
    residuals: int,
    lengths: int,
    degrees: int,
    matrices: int,
    spare: int,
    count: int,
    length: int,
    columns: int,
    room: int,
) -> None:
    """A row is three runs, `room` apart: the residual and the two polynomials. Moving its start multiplies by Z."""
    item, degree = item_bytes(F), pointer(degrees, np.int64)
    pitch = room * item
    for word in range(count):
        clear_bytes(spare, 6 * pitch)
        first, second = spare + length * item, spare + 3 * pitch + length * item
        copy_bytes(first, residuals + 2 * word * length * item, length * item)
        copy_bytes(second, residuals + (2 * word + 1) * length * item, length * item)
        elements(F, first + pitch)[0] = elements(F, second + 2 * pitch)[0] = 1
        low, high, stop = degree[2 * word], degree[2 * word + 1], pointer(lengths, np.int64)[word]
        used, used_second = 1, 1  # The lengths of each row's polynomials.
        by = neg(F, inv(F, at(F, second, 0))) if stop else 0
        for r in range(stop):
            if at(F, first, r):
                if low < high:
                    first, second, low, high, used, used_second = second, first, high, low, used_second, used
                    by = neg(F, inv(F, at(F, second, r)))
                factor = mul(F, at(F, first, r), by)
                for run in range(columns + 1):
                    offset, size = (run * pitch, used_second) if run else (r * item, stop - r)
                    shear(F, first + offset, second + offset, whole_vectors(F, size), factor)
                used = max(used, used_second)
            second, high, used_second = second - item, high + 1, used_second + 1
        degree[2 * word], degree[2 * word + 1] = low, high
        for run in range(columns):
            target = matrices + (2 * word * columns + run) * (length + 1) * item
            copy_bytes(target, first + (run + 1) * pitch, used * item)
            copy_bytes(target + columns * (length + 1) * item, second + (run + 1) * pitch, used_second * item)
