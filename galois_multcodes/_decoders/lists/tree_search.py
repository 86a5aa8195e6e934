"""
Exact lists of binary codes of monomials, by a depth-first search of the (u | u + v) recursion.

With the min-sum rule, the costs of the decisions on a path add up to the distance of its codeword. So a branch that has
passed the radius can be dropped. The search follows a schedule (see `_soft/schedule.py`), and keeps the ratios and the
bits of every level. To take the other branch of a decision is then to jump back to that step.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..._arithmetic.machine.jit import Kernel, inline
from ..._arithmetic.machine.pointers import Bytes, Int64s
from ..._base import Array
from ..._caches import shared
from ..._index.monomial_set import MonomialSet
from ..._options import check_size
from ..._progress import Progress
from ..._soft.schedule import COMBINE, FROZEN, LEFT, REPETITION, RIGHT, STEP, plan

# A fork is a decision whose other branch is still open: its step, and that branch's cost and bit.
_FORK = 3
_FORK_STEP, _FORK_COST, _FORK_BIT = range(_FORK)

# The state of a search, which lasts from one call of the kernel to the next. The step is -1 at the end.
_AT, _COST, _DEPTH, _BOUND, _FOUND = range(5)

_FIRST_BUFFER = 1 << 16  # The bytes for the words that one call finds.
_LARGEST_BUFFER = 1 << 24

# The work of a search is counted in entries, and a step counts as some more.
_EXTRA_ENTRIES = 8
_KERNEL_BUDGET = 1 << 26  # For one call, which then takes some 50 ms.
_TWIN_BUDGET = 1 << 13
_TWIN_STEPS = _TWIN_BUDGET // 32  # So many entries in Python take as long as a step of a twin in NumPy.
_BYTES_PER_STEP = 64  # With its fork.


class _Call(NamedTuple):
    steps: int
    n: int
    capacity: int  # The words that it may find.
    nearest: int
    budget: int


def tables_size(monomials: MonomialSet) -> int:
    """The bytes of a ratio and a bit for each point at each level, and those of the steps and forks."""
    grid = monomials.grid
    steps_per_point = 4 if monomials.degree > 1 else 0
    return (9 * (grid.m + 1) + _BYTES_PER_STEP * steps_per_point) * grid.n


@shared
def _steps_of(pattern: bytes) -> Array:
    """A step's argument is its subword's place in the tables, which have the levels from the root down."""
    steps = plan(pattern, _leaf_of).astype(np.int64)
    steps[:, 3] = (steps[0, 1] - steps[:, 1]) * len(pattern) + steps[:, 2]
    return steps.ravel()


def _leaf_of(pattern: bytes) -> int | None:
    """A leaf has at most the constant, which is in the last row."""
    if 1 in pattern[:-1]:
        return None
    return REPETITION if pattern[-1] else FROZEN


def search(monomials: MonomialSet, ratios: Array, radius: int, nearest: bool) -> Array:
    """The codewords whose disagreements with integer ratios weigh at most the radius, or only a nearest one."""
    n = len(ratios)
    steps = _steps_of(monomials.indicator()[0, ::-1].tobytes())
    count, room = len(steps) // STEP, n * n.bit_length()
    values = np.zeros(room, dtype=np.int64)
    values[:n] = ratios[::-1]
    bits = np.zeros(room, dtype=np.uint8)
    forks = np.zeros(_FORK * count, dtype=np.int64)
    state = np.zeros(5, dtype=np.int64)
    state[_BOUND] = radius

    found = [np.zeros((0, n), dtype=np.uint8)]
    total = 0
    capacity = 1 if nearest else min(_FIRST_BUFFER // n + 1, n)
    with Progress("Listing", count) as progress:
        while state[_AT] >= 0:
            words = np.empty((capacity, n), dtype=np.uint8)
            arrays = steps, values, bits, forks, state, words.reshape(-1)
            if _search.should_run(steps, _TWIN_BUDGET, _TWIN_STEPS):
                _search(*arrays, _Call(count, n, capacity, int(nearest), _KERNEL_BUDGET))
            else:
                _search.plain(*arrays, _Call(count, n, capacity, int(nearest), _TWIN_BUDGET))
            new = int(state[_FOUND])
            if nearest:
                found = [words] if new else found
            else:
                found.append(words[:new])
                total += new
                check_size("This list", total * n, "Choose a smaller radius")
                if new == capacity:
                    capacity = min(4 * capacity, _LARGEST_BUFFER // n + 1)
            progress.reach(int(forks[_FORK_STEP]))  # The later the first open fork, the less is left.
    return np.concatenate(found)


@inline
def _pass_on(operation: int, half: int, own: int, n: int, ratios: Int64s, bits: Bytes) -> None:
    """The steps that decide nothing."""
    a, b = own + n, own + n + half  # The places of the children.
    if operation == LEFT:
        for i in range(half):
            low, high = ratios[own + i], ratios[own + half + i]
            ratios[a + i] = max(min(low, high), -max(low, high))
    elif operation == RIGHT:
        for i in range(half):
            low, high = ratios[own + i], ratios[own + half + i]
            ratios[b + i] = high - low if bits[a + i] else high + low
    else:
        for i in range(half):
            bits[own + i] = bits[a + i] ^ bits[b + i]
            bits[own + half + i] = bits[b + i]


@inline
def _costs_of_constants(size: int, own: int, ratios: Int64s) -> tuple[int, int]:
    """What all zeros and all ones would cost."""
    of_zeros = 0
    of_ones = 0
    for i in range(size):
        of_zeros += max(-ratios[own + i], 0)
        of_ones += max(ratios[own + i], 0)
    return of_zeros, of_ones


@Kernel
def _search(
    steps: Int64s, ratios: Int64s, bits: Bytes, forks: Int64s, state: Int64s, words: Bytes, call: _Call
) -> None:
    """Goes on until the budget or the room for words runs out. For a nearest word, each find lowers the bound."""
    count, n, capacity, nearest, budget = call
    at, cost, depth, bound = state[_AT], state[_COST], state[_DEPTH], state[_BOUND]
    found = 0
    while budget > 0 and (nearest or found < capacity):
        if at == count and cost <= bound:
            if nearest:
                found = 0
                bound = cost - 1
            for i in range(n):
                words[found * n + i] = bits[n - 1 - i]
            found += 1

        bit = -1  # Not decided yet.
        if at == count or cost > bound:
            while depth and forks[_FORK * (depth - 1) + _FORK_COST] > bound:
                depth -= 1
            if depth == 0:
                at = -1
                break
            depth -= 1
            fork = _FORK * depth
            at, cost, bit = forks[fork + _FORK_STEP], forks[fork + _FORK_COST], forks[fork + _FORK_BIT]

        step = STEP * at
        operation, size, own = steps[step], 1 << steps[step + 1], steps[step + 3]
        if operation <= COMBINE:
            _pass_on(operation, size >> 1, own, n, ratios, bits)
        elif operation == FROZEN:
            cost += _costs_of_constants(size, own, ratios)[0]
        else:
            if bit < 0:
                of_zeros, of_ones = _costs_of_constants(size, own, ratios)
                bit = 1 if of_ones < of_zeros else 0
                fork = _FORK * depth
                forks[fork + _FORK_STEP] = at
                forks[fork + _FORK_COST] = cost + max(of_zeros, of_ones)
                forks[fork + _FORK_BIT] = 1 - bit
                cost += min(of_zeros, of_ones)
                depth += 1
            for i in range(size):
                bits[own + i] = bit
        at += 1
        budget -= size + _EXTRA_ENTRIES
    state[_AT], state[_COST], state[_DEPTH], state[_BOUND], state[_FOUND] = at, cost, depth, bound, found
