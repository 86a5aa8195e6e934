"""
Binary Reed-Muller codes, by the (u | u + v) recursion on log-likelihood ratios.

The recursion stops at the codes that have a fast maximum-likelihood decoder: the repetition, first-order, parity-check
and full codes. With ratios of 1, -1 and 0 (an erasure) it corrects `2 * errors + erasures < d`.

Arrays hold one run of `lanes` numbers for each point, and a result is the signs 1 and -1.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from ..._arithmetic.lanes.moves import gather, scatter
from ..._arithmetic.machine.jit import Kernel, helper
from ..._arithmetic.machine.simd import float_bytes, floats
from ..._base import Array
from ..._index.monomial_set import MonomialSet


def correct_binary(grid: MonomialSet, words: Array, erased: Array | None) -> Array:
    """The sums of hard decisions are integers up to n, which are exact in fewer bits."""
    count, n, slots = len(words), grid.n, grid.all_slots
    lanes, signs = np.empty((n, count), dtype=np.int8), 1 - 2 * words[:, 0].view(np.int8)
    scatter(lanes, slots, signs if erased is None else signs * ~erased)
    one, codewords = np.float32(1) if n <= 2**24 else np.float64(1), np.empty_like(words)
    if _decode_lanes.pays(one, seconds(grid, count)):
        room = np.empty((3 * n + 1, count), dtype=one.dtype)
        room[n : 2 * n] = lanes
        _decode_lanes(one, room, grid.m, grid.degree, count)
        signs = room[2 * n : 3 * n]
    else:
        signs = recurse_plainly(lanes.astype(one.dtype), grid.degree)
    gather(signs < 0, slots, codewords[:, 0])
    return codewords


def seconds(grid: MonomialSet, lanes: int) -> float:
    return 2e-5 * grid.k + 5e-9 * grid.m * grid.n * lanes


def recurse_plainly(y: Array, degree: int) -> Array:
    (n, lanes), one = y.shape, y.dtype.type(1)
    if n <= 2 << degree:
        signs = np.where(y < 0, -one, one)
        if n > 1 << degree:  # The weight must be even. If it is not, the least certain bit is flipped.
            signs[abs(y).argmin(axis=0), np.arange(lanes)] *= signs.prod(axis=0)
        return signs
    if degree > 1:
        low, high = y[: n // 2], y[n // 2 :]
        v = recurse_plainly(np.maximum(np.minimum(low, high), -np.maximum(low, high)), degree - 1)
        u = recurse_plainly(low + v * high, degree)
        return np.concatenate([u, u * v])
    for level in range(n.bit_length() - 1):  # The Hadamard transform gives the correlation with each linear function.
        pairs = y.reshape(-1, 2, lanes << level)
        y = np.stack([pairs[:, 0] + pairs[:, 1], pairs[:, 0] - pairs[:, 1]], axis=1).reshape(n, lanes)
    best = abs(y).argmax(axis=0) * degree
    signs = np.where(y[best, np.arange(lanes)] < 0, -one, one)[None]
    while len(signs) < n:
        signs = np.concatenate([signs, np.where(best & len(signs), -signs, signs)])
    return signs


@helper
def _first_order(one: Any, ratios: int, result: int, size: int, lanes: int, degree: int, room: int) -> None:
    """It overwrites the ratios."""
    y, signs, best = floats(one, ratios, 0), floats(one, result, 0), floats(one, room, 0)
    half = lanes
    while half < size:
        for start in range(0, size, 2 * half):
            low, high = floats(one, ratios, start), floats(one, ratios, start + half)
            for i in range(half):
                low[i], high[i] = low[i] + high[i], low[i] - high[i]
        half *= 2
    point = one - one
    for lane in range(lanes):
        best[lane] = point
    for start in range(lanes, size * degree, lanes):
        values, point = floats(one, ratios, start), point + one
        for lane in range(lanes):
            value, most, place = values[lane], y[lane], best[lane]
            is_better = abs(value) > abs(most)
            y[lane], best[lane] = value if is_better else most, point if is_better else place
    for lane in range(lanes):
        signs[lane] = -one if y[lane] < 0 else one
    bit = 1
    while bit * lanes < size:
        for lane in range(lanes):
            y[lane] = -one if np.int32(best[lane]) & bit else one
        for start in range(0, bit * lanes, lanes):
            low, high = floats(one, result, start), floats(one, result, start + bit * lanes)
            for lane in range(lanes):
                high[lane] = low[lane] * y[lane]
        bit *= 2


@helper
def _hard_decisions(one: Any, ratios: int, result: int, size: int, lanes: int, is_even: bool, room: int) -> None:
    y, signs, least = floats(one, ratios, 0), floats(one, result, 0), floats(one, room, 0)
    for i in range(size):
        signs[i] = -one if y[i] < 0 else one
    if is_even:  # `least` is the smallest size, negated if the weight is odd.
        for lane in range(lanes):
            least[lane] = abs(y[lane])
        for start in range(lanes, size, lanes):
            values = floats(one, ratios, start)
            for lane in range(lanes):
                least[lane] = min(least[lane], abs(values[lane]))
        for start in range(0, size, lanes):
            values = floats(one, ratios, start)
            for lane in range(lanes):
                least[lane] = -least[lane] if values[lane] < 0 else least[lane]
        for start in range(0, size, lanes):
            values, bits = floats(one, ratios, start), floats(one, result, start)
            for lane in range(lanes):
                value, bit = least[lane], bits[lane]
                flips = (np.copysign(one, value) < 0) & (abs(values[lane]) == -value)
                bits[lane], least[lane] = -bit if flips else bit, one if flips else value


@helper
def recurse(one: Any, room: int, m: int, degree: int, lanes: int) -> None:
    """
    The room has 3n + 1 rows. A subword of `size` numbers has its ratios from `size` on, so the input is the second n
    rows. The third n take the result, and a subword's part of it starts at `at`.
    """
    whole, item = lanes << m, float_bytes(one)
    size, at, result, spare = whole, 0, room + 2 * whole * item, room + 3 * whole * item
    while True:
        while degree > 1 and size > lanes << degree + 1:  # Go down to v.
            size, degree = size // 2, degree - 1
            at += size
            y, low, high = floats(one, room, size), floats(one, room, 2 * size), floats(one, room, 3 * size)
            for i in range(size):
                y[i] = max(min(low[i], high[i]), -max(low[i], high[i]))
        if size <= lanes << degree + 1:
            _hard_decisions(one, room + size * item, result + at * item, size, lanes, size > lanes << degree, spare)
        else:
            _first_order(one, room + size * item, result + at * item, size, lanes, degree, spare)
        while size < whole and at // size % 2 == 0:  # That was a u, which completes (u | u + v).
            u, v = floats(one, result, at), floats(one, result, at + size)
            for i in range(size):
                v[i] *= u[i]
            size *= 2
        if size == whole:
            return
        y, low, high = floats(one, room, size), floats(one, room, 2 * size), floats(one, room, 3 * size)
        v = floats(one, result, at)  # That was a v, so go on to its u.
        for i in range(size):
            y[i] = low[i] + v[i] * high[i]
        at, degree = at - size, degree + 1


@Kernel
def _decode_lanes(one: Any, room: int, m: int, degree: int, lanes: int) -> None:
    recurse(one, room, m, degree, lanes)
