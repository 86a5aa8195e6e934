"""
The search for light words through their supports, whose cost does not grow with the field.

The support of a lightest word is a smallest dependent set of columns of the parity-check matrix. The search chooses a
column, reduces the later ones modulo it, and goes on among those with one column fewer to choose.

Here a matrix has a *row* for each of the columns of the parity checks, and those rows are called vectors.
"""

from __future__ import annotations

from collections.abc import Hashable

import numpy as np

from .._arithmetic.field import Arithmetic
from .._arithmetic.machine.jit import Kernel
from .._arithmetic.machine.pointers import Elements, Int64s
from .._arithmetic.scalar import KernelField, inv, mul, sub
from .._base import Array, any_along, fingerprint, nonzero
from .._cores.systematic import SystematicForm
from .._costs import weights as costs
from .._costs.machine import TASK
from .._options import check_size
from .._threads import split


class _Found(Exception):
    """Ends the search in all its threads."""

    def __init__(self, numbers: list[int]) -> None:
        self.numbers = numbers


def check_columns(form: SystematicForm) -> Array:
    """The syndrome of each unit vector, of shape (n, n - k)."""
    check_size("The parity-check matrix", form.n * len(form.parity) * form.field.item_bytes)
    return np.ascontiguousarray(form.dual().generator().T)


def modulo(field: Arithmetic, vectors: Array, divisor: Array) -> Array:
    """The vectors, less the multiples of a non-zero one that clear the place of its first non-zero entry."""
    lead = int(np.argmax(nonzero(divisor)))
    monic = field.multiply(divisor, field.reciprocal(divisor[lead : lead + 1]))
    return field.subtract(vectors, field.multiply(vectors[:, lead, None], monic))


def dependent_set(field: Arithmetic, vectors: Array, count: int) -> list[int] | None:
    """The numbers of some `count` vectors that are dependent, or None. No fewer may be dependent."""
    if count == 1:
        return np.flatnonzero(~any_along(vectors))[:1].tolist() or None

    total, size = vectors.shape
    twin_cost = costs.supports_in_numpy(field.q, total, size, count)
    kernel_cost = costs.supports_in_kernel(field.q, total, size, count)
    if kernel_cost <= min(twin_cost, TASK) and _search_depth_first.should_run(field, twin_cost):
        levels = field.zeros(count, total, size)
        levels[0] = vectors
        chosen = np.empty(count, dtype=np.int64)
        return chosen.tolist() if _search_depth_first(field, levels, total, size, count, chosen) else None

    if count == 2:
        return _proportional_pair(field, vectors)

    def try_first(first: int, _: int) -> None:
        rest = dependent_set(field, modulo(field, vectors[first + 1 :], vectors[first]), count - 1)
        if rest is not None:
            raise _Found([first, *(first + 1 + number for number in rest)])

    is_long = min(kernel_cost, twin_cost) > TASK
    try:
        split(try_first, total - count + 1, 1, parallel=is_long and field.releases_gil, what="Searching")
    except _Found as found:
        return found.numbers
    return None


def _proportional_pair(field: Arithmetic, vectors: Array) -> list[int] | None:
    leads = vectors[np.arange(len(vectors)), np.argmax(nonzero(vectors), axis=1)]
    firsts: dict[Hashable, int] = {}
    for number, monic in enumerate(field.multiply(vectors, field.reciprocal(leads)[:, None])):
        first = firsts.setdefault(fingerprint(monic), number)
        if first != number:
            return [first, number]
    return None


@Kernel
def _search_depth_first(F: KernelField, levels: Elements, total: int, size: int, count: int, chosen: Int64s) -> bool:
    """`levels` has the shape (count, total, size). Level i holds the vectors modulo the first i that are chosen."""
    depth = 0
    chosen[0] = -1
    while depth >= 0:
        chosen[depth] += 1
        if chosen[depth] > total - count + depth:
            depth -= 1
            continue

        level = levels + depth * total * size
        divisor = level + chosen[depth] * size
        lead = 0
        while lead < size and not divisor[lead]:
            lead += 1
        if lead == size:
            return True

        if depth + 1 < count:
            reciprocal = inv(F, divisor[lead])
            for number in range(chosen[depth] + 1, total):
                vector = level + number * size
                reduced = vector + total * size
                factor = mul(F, vector[lead], reciprocal)
                for i in range(size):
                    reduced[i] = sub(F, vector[i], mul(F, factor, divisor[i]))
            chosen[depth + 1] = chosen[depth]
            depth += 1
    return False
