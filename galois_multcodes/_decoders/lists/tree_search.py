"""
Exact lists of binary Reed-Muller codes, by a depth-first search of the (u | u + v) recursion.

With the min-sum rule, the costs of the decisions on a path add up to the distance of its codeword. So a branch that
has passed the radius can be dropped. The recursion is written out as a list of steps, in which each subcode has its
own place for its ratios and its bits. To take the other branch of a decision is then to jump back to that step.
"""

from __future__ import annotations

import functools

import numpy as np

from ..._arithmetic.machine.jit import Kernel
from ..._arithmetic.machine.simd import pointer
from ..._base import Array
from ..._options import check_size
from ..._progress import Progress

_TO_V, _TO_U, _DECIDE, _JOIN = range(4)
_AT, _COST, _DEPTH, _BOUND, _FOUND = range(5)  # The state of a search.


def tables_size(degree: int, m: int) -> int:
    return (9 * m + 9 + 256 * (degree > 1)) << m


@functools.lru_cache(maxsize=8)
def _steps(degree: int, m: int) -> tuple[Array, int]:
    """Rows of (step, size, place, v's place, u's place) with this code at place 0, and the room that they use."""
    if degree == 0:
        return np.array([[_DECIDE, 1 << m, 0, 0, 0]]), 1 << m
    (first, used), (second, more) = _steps(degree - 1, m - 1), _steps(min(degree, m - 1), m - 1)
    v, u = 1 << m, (1 << m) + used
    own = np.array([[step, v // 2, 0, v, u] for step in (_TO_V, _TO_U, _JOIN)])
    moved = [steps + np.array([0, 0, place, place, place]) for steps, place in ((first, v), (second, u))]
    return np.concatenate([own[:1], moved[0], own[1:2], moved[1], own[2:]]), u + more


def search(degree: int, ratios: Array, radius: int, nearest: bool) -> Array:
    """The codewords whose disagreements with integer ratios weigh at most the radius, or only a nearest one."""
    n = len(ratios)
    steps, room = _steps(degree, n.bit_length() - 1)
    values, bits, forks = np.zeros(room, np.int64), np.zeros(room, np.uint8), np.zeros(3 * len(steps), np.int64)
    values[:n], state = ratios, np.array([0, 0, 0, radius, 0], dtype=np.int64)
    found: list[Array] = []
    total, capacity = 0, min(2**16 // n + 1, 1 if nearest else n)
    with Progress("Listing", 1 << 20) as progress:
        while state[_AT] >= 0:
            is_compiled = _search.pays(values, 0.01)
            words, budget = np.empty((capacity, n), dtype=np.uint8), 1 << (26 if is_compiled else 13)
            run = _search if is_compiled else _search.plain
            run(steps, len(steps), values, bits, forks, state, words, capacity, n, int(nearest), budget)
            found, total = (
                [*([] if nearest and state[_FOUND] else found), words[: state[_FOUND]]],
                total + state[_FOUND],
            )
            check_size("This list", 0 if nearest else int(total) * n, "Choose a smaller radius")
            capacity = capacity if nearest or state[_FOUND] < capacity else min(4 * capacity, 2**24 // n + 1)
            # The later the first open fork, the less is left.
            progress.reach(int(forks[0] << 20) // len(steps))
    return np.concatenate(found)


@Kernel
def _search(
    steps: int,
    count: int,
    values: int,
    bits: int,
    forks: int,
    state: int,
    words: int,
    capacity: int,
    n: int,
    shrinks: int,
    budget: int,
) -> None:
    """A fork is a decision's step, with the cost and the bit of its other branch."""
    step, y, bit = pointer(steps, np.int64), pointer(values, np.int64), pointer(bits, np.uint8)
    fork, saved, out = pointer(forks, np.int64), pointer(state, np.int64), pointer(words, np.uint8)
    at, cost, depth, bound, found = saved[_AT], saved[_COST], saved[_DEPTH], saved[_BOUND], 0
    while budget > 0 and (shrinks or found < capacity):
        choice = -1
        if at == count and cost <= bound:
            found = 0 if shrinks else found
            for i in range(n):
                out[found * n + i] = bit[i]
            found, bound = found + 1, cost - 1 if shrinks else bound
        if at == count or cost > bound:
            while depth and fork[3 * depth - 2] > bound:
                depth -= 1
            if depth == 0:
                at = -1
                break
            depth -= 1
            at, cost, choice = fork[3 * depth], fork[3 * depth + 1], fork[3 * depth + 2]
        kind, size, own, v, u = step[5 * at], step[5 * at + 1], step[5 * at + 2], step[5 * at + 3], step[5 * at + 4]
        if kind == _TO_V:
            for i in range(size):
                low, high = y[own + i], y[own + size + i]
                y[v + i] = max(min(low, high), -max(low, high))
        elif kind == _TO_U:
            for i in range(size):
                y[u + i] = y[own + i] + (-y[own + size + i] if bit[v + i] else y[own + size + i])
        elif kind == _JOIN:
            for i in range(size):
                bit[own + i], bit[own + size + i] = bit[u + i], bit[u + i] ^ bit[v + i]
        else:
            if choice < 0:
                if_zero = if_one = 0
                for i in range(size):
                    if_zero, if_one = if_zero + max(-y[own + i], 0), if_one + max(y[own + i], 0)
                choice = 1 if if_one < if_zero else 0
                fork[3 * depth], fork[3 * depth + 1], fork[3 * depth + 2] = at, cost + max(if_zero, if_one), 1 - choice
                cost, depth = cost + min(if_zero, if_one), depth + 1
            for i in range(size):
                bit[own + i] = choice
        at, budget = at + 1, budget - size - 8
    saved[_AT], saved[_COST], saved[_DEPTH], saved[_BOUND], saved[_FOUND] = at, cost, depth, bound, found
