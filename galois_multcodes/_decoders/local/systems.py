"""Gaussian elimination on many small linear systems at once, one for each point that is read."""

from __future__ import annotations

import math
import os

import numpy as np

from ..._arithmetic.field import Arithmetic
from ..._arithmetic.machine.jit import Kernel
from ..._arithmetic.machine.pointers import Bools, Elements
from ..._arithmetic.scalar import KernelField, inv, mul, sub
from ..._base import Array, any_along, nonzero
from ..._costs import local as costs

# None stands for the operating system's randomness. For one read that is quicker than seeding a generator.
Randomness = np.random.Generator | None


def solve_each(field: Arithmetic, systems: Array, unknowns: int) -> Array:
    """
    Reduces in place contiguous systems of shape (count, equations, unknowns + sides), with no fewer equations than
    unknowns. Returns which have exactly one solution, which then stands in their first rows, after the unknowns.
    """
    count, equations, width = systems.shape
    is_solved = np.ones(count, dtype=bool)
    if _solve_each.should_run(field, costs.twin(field.costs, unknowns, systems.size * unknowns)):
        _solve_each(field, systems, is_solved, count, equations, width, unknowns)
        return is_solved

    each = np.arange(count)
    for column in range(unknowns):
        is_usable = nonzero(systems[:, column:, column])
        is_solved &= is_usable.any(axis=1)
        pivots = column + is_usable.argmax(axis=1)
        pivot_rows = systems[each, pivots]
        systems[each, pivots] = systems[:, column]
        pivot_rows = field.multiply(pivot_rows, field.reciprocal(pivot_rows[:, column, None]))
        systems[...] = field.subtract(systems, field.multiply(systems[:, :, column, None], pivot_rows[:, None]))
        systems[:, column] = pivot_rows
    return is_solved & ~any_along(systems[:, unknowns:].reshape(count, -1))


def random_bases(field: Arithmetic, random: Randomness, count: int, m: int, dimension: int) -> Array:
    """Uniformly random matrices of shape (count, m, dimension), each with independent columns."""
    if dimension == 0:
        return field.zeros(count, m, 0)
    bases = _random_elements(field, random, count, m, dimension)
    dependent = (~solve_each(field, bases.copy(), dimension)).nonzero()[0]
    while len(dependent):
        bases[dependent] = _random_elements(field, random, len(dependent), m, dimension)
        dependent = dependent[~solve_each(field, bases[dependent], dimension)]
    return bases


def _random_elements(field: Arithmetic, random: Randomness, *shape: int) -> Array:
    """For a field of at most 2^32 elements, so that reducing 64 random bits leaves no bias that matters."""
    if random is not None:
        return field.random(random, *shape)
    numbers = np.frombuffer(os.urandom(8 * math.prod(shape)), dtype=np.uint64)
    return field.array(numbers % np.uint64(field.q)).reshape(shape)


@Kernel
def _solve_each(
    F: KernelField, systems: Elements, is_solved: Bools, count: int, equations: int, width: int, unknowns: int
) -> None:
    for number in range(count):
        system = systems + number * equations * width
        end = system + equations * width
        for column in range(unknowns):
            row = pivot_row = system + column * width
            while pivot_row < end and not pivot_row[column]:
                pivot_row += width
            if pivot_row == end:
                is_solved[number] = 0
                break
            factor = inv(F, pivot_row[column])
            for i in range(column, width):
                scaled = mul(F, pivot_row[i], factor)
                pivot_row[i] = row[i]
                row[i] = scaled
            for equation in range(equations):
                other = system + equation * width
                factor = other[column]
                if factor and equation != column:
                    for i in range(column, width):
                        other[i] = sub(F, other[i], mul(F, factor, row[i]))
        for i in range(unknowns * width, equations * width):
            if system[i]:
                is_solved[number] = 0
