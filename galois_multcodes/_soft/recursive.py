"""
Binary Reed-Muller codes, by the (u | u + v) recursion on log-likelihood ratios.

The recursion stops at the codes that have a fast maximum-likelihood decoder: the repetition, first-order, parity-check
and full codes. With ratios of 1, -1 and 0 (an erasure) it corrects `2 * errors + erasures < d`.

Arrays hold one row of `lanes` numbers for each point, and a result is the signs 1 and -1. A kernel's argument `one` is
the number 1 in the precision that it works in.
"""

from __future__ import annotations

import weakref
from typing import Any

import numpy as np

from .._arithmetic.lanes.moves import gather, scatter
from .._arithmetic.machine.jit import Kernel, helper
from .._arithmetic.machine.pointers import Floats
from .._base import Array
from .._costs import soft as costs
from .._index.monomial_set import MonomialSet, TotalDegree
from . import cancellation
from .embedding import Embedding
from .polar import PolarCode

_EXACT_IN_SINGLE_PRECISION = 2**24  # The sums of hard decisions are integers up to n.

_polar_codes: weakref.WeakKeyDictionary[MonomialSet, PolarCode] = weakref.WeakKeyDictionary()


def correct_binary(monomials: MonomialSet, words: Array, erased: Array | None) -> Array:
    """
    For any binary monomial code: a codeword for each word, which is right if `2 * errors + erasures < d`.

    The words have the shape (count, 1, n), and the mask (count, n).
    """
    grid, count = monomials.grid, len(words)
    received = 1 - 2 * words[:, 0].view(np.int8)
    if erased is not None:
        received = received * ~erased
    if not isinstance(monomials, TotalDegree):
        if monomials not in _polar_codes:
            _polar_codes[monomials] = PolarCode.of_monomials(Embedding.of(monomials, grid.all_slots), monomials)
        return cancellation.decode(_polar_codes[monomials], received.astype(np.float64), 1, 1)

    n = grid.n
    one = np.float32(1) if n <= _EXACT_IN_SINGLE_PRECISION else np.float64(1)
    lanes = np.empty((n, count), dtype=np.int8)
    scatter(lanes, grid.all_slots, received)
    if _decode_lanes.should_run(one, twin_cost(monomials, count)):
        room = np.empty((3 * n + 1, count), dtype=one.dtype)
        room[n : 2 * n] = lanes
        _decode_lanes(one, room, grid.m, monomials.degree, count)
        signs = room[2 * n : 3 * n]
    else:
        signs = recurse_plainly(lanes.astype(one.dtype), monomials.degree)
    codewords = np.empty_like(words)
    gather((signs < 0).view(np.uint8), grid.all_slots, codewords[:, 0])
    return codewords


def twin_cost(monomials: TotalDegree, lanes: int) -> float:
    return costs.twin_recursion(monomials.grid.m, monomials.k, lanes)


def recurse_plainly(ratios: Array, degree: int) -> Array:
    """The twin of `recurse`, for ratios of shape (n, lanes)."""
    n, lanes = ratios.shape
    if n <= 2 << degree:
        signs = _signs(ratios)
        if n > 1 << degree:  # The weight must be even. If it is not, the least certain bit is flipped.
            signs[abs(ratios).argmin(axis=0), np.arange(lanes)] *= signs.prod(axis=0)
        return signs
    if degree <= 1:
        return _first_order_plainly(ratios, degree)
    low, high = ratios[: n // 2], ratios[n // 2 :]
    v = recurse_plainly(np.maximum(np.minimum(low, high), -np.maximum(low, high)), degree - 1)
    u = recurse_plainly(low + v * high, degree)
    return np.concatenate([u, u * v])


def _signs(ratios: Array) -> Array:
    one = ratios.dtype.type(1)
    return np.where(ratios < 0, -one, one)


def _first_order_plainly(ratios: Array, degree: int) -> Array:
    """The Hadamard transform gives the correlation with each linear function. For degree 0, only zero's counts."""
    n, lanes = ratios.shape
    for level in range(n.bit_length() - 1):
        pairs = ratios.reshape(-1, 2, lanes << level)
        ratios = np.stack([pairs[:, 0] + pairs[:, 1], pairs[:, 0] - pairs[:, 1]], axis=1).reshape(n, lanes)
    functions = n if degree == 1 else 1
    best = abs(ratios[:functions]).argmax(axis=0)
    signs = _signs(ratios[best, np.arange(lanes)])[None]
    while len(signs) < n:
        signs = np.concatenate([signs, np.where(best & len(signs), -signs, signs)])
    return signs


@helper
def _first_order(one: Any, ratios: Any, signs: Any, size: int, lanes: int, degree: int, best: Any) -> None:
    """As `_first_order_plainly`, on `size` numbers. It overwrites the ratios, and the spare row `best`."""
    half = lanes
    while half < size:
        for start in range(0, size, 2 * half):
            low, high = ratios + start, ratios + start + half
            for i in range(half):
                low[i], high[i] = low[i] + high[i], low[i] - high[i]
        half *= 2

    function = one - one  # Functions are numbered in floats, so that the search needs only one kind of vector.
    for lane in range(lanes):
        best[lane] = function
    end = size if degree == 1 else lanes
    for start in range(lanes, end, lanes):  # The first row keeps the largest correlation so far.
        correlations = ratios + start
        function += one
        for lane in range(lanes):
            correlation, largest, leader = correlations[lane], ratios[lane], best[lane]
            is_better = abs(correlation) > abs(largest)
            ratios[lane] = correlation if is_better else largest
            best[lane] = function if is_better else leader

    for lane in range(lanes):
        signs[lane] = -one if ratios[lane] < 0 else one
    factors, bit = ratios, 1
    while bit * lanes < size:
        for lane in range(lanes):
            factors[lane] = -one if np.int32(best[lane]) & bit else one
        for start in range(0, bit * lanes, lanes):
            low, high = signs + start, signs + start + bit * lanes
            for lane in range(lanes):
                high[lane] = low[lane] * factors[lane]
        bit *= 2


@helper
def _hard_decisions(one: Any, ratios: Any, signs: Any, size: int, lanes: int, is_even: bool, least: Any) -> None:
    """The spare row `least` takes each lane's smallest size, negated while its weight is odd."""
    for i in range(size):
        signs[i] = -one if ratios[i] < 0 else one
    if not is_even:
        return
    for lane in range(lanes):
        least[lane] = abs(ratios[lane])
    for start in range(lanes, size, lanes):
        row = ratios + start
        for lane in range(lanes):
            least[lane] = min(least[lane], abs(row[lane]))
    for start in range(0, size, lanes):
        row = ratios + start
        for lane in range(lanes):
            least[lane] = -least[lane] if row[lane] < 0 else least[lane]
    for start in range(0, size, lanes):
        row, decisions = ratios + start, signs + start
        for lane in range(lanes):
            smallest, sign = least[lane], decisions[lane]
            flips = (np.copysign(one, smallest) < 0) & (abs(row[lane]) == -smallest)
            decisions[lane] = -sign if flips else sign
            least[lane] = one if flips else smallest


@helper
def recurse(one: Any, room: Any, m: int, degree: int, lanes: int) -> None:
    """
    The recursion as a loop. The room has 3n + 1 rows: the input is the second n, and the third n take the result.

    The current subword has `size` numbers. Its ratios start at `size`, and its part of the result at `at`.
    """
    whole = lanes << m
    result, spare = room + 2 * whole, room + 3 * whole
    size, at = whole, 0
    while True:
        while degree > 1 and size > lanes << degree + 1:  # Go down to v.
            size //= 2
            at += size
            degree -= 1
            child, low, high = room + size, room + 2 * size, room + 3 * size
            for i in range(size):
                child[i] = max(min(low[i], high[i]), -max(low[i], high[i]))

        if size <= lanes << degree + 1:
            _hard_decisions(one, room + size, result + at, size, lanes, size > lanes << degree, spare)
        else:
            _first_order(one, room + size, result + at, size, lanes, degree, spare)

        while size < whole and at // size % 2 == 0:  # That was a u, which completes (u | u + v).
            u, v = result + at, result + at + size
            for i in range(size):
                v[i] *= u[i]
            size *= 2
        if size == whole:
            return

        child, low, high = room + size, room + 2 * size, room + 3 * size
        v = result + at  # That was a v, so go on to its u.
        for i in range(size):
            child[i] = low[i] + v[i] * high[i]
        at -= size
        degree += 1


@Kernel
def _decode_lanes(one: np.float32 | np.float64, room: Floats, m: int, degree: int, lanes: int) -> None:
    recurse(one, room, m, degree, lanes)
