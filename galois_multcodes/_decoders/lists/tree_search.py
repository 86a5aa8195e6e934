"""
Exact lists of binary codes of monomials, by a depth-first search of the (u | u + v) recursion.

u has the monomials without the last variable, and v those with it. With the min-sum rule, the costs of the decisions on
a path add up to the distance of its codeword. So a branch that has passed the radius can be dropped. The recursion is
written out as a list of steps, in which each subcode has its own place for its ratios and its bits. To take the other
branch of a decision is then to jump back to that step.
"""

from __future__ import annotations

import functools

import numpy as np

from ..._arithmetic.machine.jit import Kernel, inline
from ..._arithmetic.machine.pointers import Bytes, Int64s
from ..._base import Array
from ..._costs import lists as costs
from ..._index.monomial_set import MonomialSet
from ..._options import check_size
from ..._progress import Progress

# A step is a row of its kind, its number of bits, its code's place, and the places of v and u.
_STEP = 5
_TO_V, _TO_U, _JOIN, _REPETITION, _ZERO = range(5)

# A fork is a decision whose other branch is still open: its step, and that branch's cost and bit.
_FORK = 3
_FORK_STEP, _FORK_COST, _FORK_BIT = range(_FORK)

# The state of a search, which lasts from one call of the kernel to the next. The step is -1 at the end.
_AT, _COST, _DEPTH, _BOUND, _FOUND = range(5)

_FIRST_BUFFER = 1 << 16  # The bytes for the words that one call finds.
_LARGEST_BUFFER = 1 << 24
_EXTRA_ENTRIES = costs.STEP_ENTRIES


def tables_size(monomials: MonomialSet) -> int:
    """The bytes of a ratio and a bit for each point at each level, and those of the steps and forks."""
    grid = monomials.grid
    steps_per_point = 4 if monomials.degree > 1 else 0
    return (9 * (grid.m + 1) + 8 * (_STEP + _FORK) * steps_per_point) * grid.n


@functools.lru_cache(maxsize=8)
def _steps_of(monomials: MonomialSet) -> tuple[Array, int]:
    """The steps with the code at place 0, and the room that they use."""

    @functools.cache
    def steps_for(indicator: bytes) -> tuple[Array, int]:
        n = len(indicator)
        if indicator.find(1, 1) < 0:  # There is at most the constant.
            return np.array([[_REPETITION if indicator[0] else _ZERO, n, 0, 0, 0]], dtype=np.int64), n
        v_steps, v_room = steps_for(indicator[n // 2 :])
        u_steps, u_room = steps_for(indicator[: n // 2])
        v = n
        u = v + v_room
        to_v, to_u, join = ([kind, n // 2, 0, v, u] for kind in (_TO_V, _TO_U, _JOIN))
        is_place = np.array([0, 0, 1, 1, 1], dtype=np.int64)
        return np.vstack([to_v, v_steps + v * is_place, to_u, u_steps + u * is_place, join]), u + u_room

    steps, room = steps_for(monomials.indicator().tobytes())
    steps_for.cache_clear()
    return steps.ravel(), room


def search(monomials: MonomialSet, ratios: Array, radius: int, nearest: bool) -> Array:
    """The codewords whose disagreements with integer ratios weigh at most the radius, or only a nearest one."""
    n = len(ratios)
    steps, room = _steps_of(monomials)
    count = len(steps) // _STEP
    values = np.zeros(room, dtype=np.int64)
    values[:n] = ratios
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
            arguments = (steps, count, values, bits, forks, state, words.reshape(-1), capacity, n, int(nearest))
            if _search.should_run(steps, costs.TWIN_SEARCH):
                _search(*arguments, costs.SEARCH_CALL)
            else:
                _search.plain(*arguments, costs.TWIN_SEARCH_CALL)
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
def _pass_on(kind: int, size: int, own: int, v: int, u: int, ratios: Int64s, bits: Bytes) -> None:
    """The steps that decide nothing."""
    if kind == _TO_V:
        for i in range(size):
            low, high = ratios[own + i], ratios[own + size + i]
            ratios[v + i] = max(min(low, high), -max(low, high))
    elif kind == _TO_U:
        for i in range(size):
            low, high = ratios[own + i], ratios[own + size + i]
            ratios[u + i] = low - high if bits[v + i] else low + high
    else:
        for i in range(size):
            bits[own + i] = bits[u + i]
            bits[own + size + i] = bits[u + i] ^ bits[v + i]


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
    steps: Int64s,
    count: int,
    ratios: Int64s,
    bits: Bytes,
    forks: Int64s,
    state: Int64s,
    words: Bytes,
    capacity: int,
    n: int,
    nearest: int,
    budget: int,
) -> None:
    """Goes on until the budget or the room for words runs out. For a nearest word, each find lowers the bound."""
    at, cost, depth, bound = state[_AT], state[_COST], state[_DEPTH], state[_BOUND]
    found = 0
    while budget > 0 and (nearest or found < capacity):
        if at == count and cost <= bound:
            if nearest:
                found = 0
                bound = cost - 1
            for i in range(n):
                words[found * n + i] = bits[i]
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

        step = _STEP * at
        kind, size, own = steps[step], steps[step + 1], steps[step + 2]
        if kind < _REPETITION:
            _pass_on(kind, size, own, steps[step + 3], steps[step + 4], ratios, bits)
        elif kind == _ZERO:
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
