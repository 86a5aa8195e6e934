"""
Several variables on any product set, in polynomial time, by generalised minimum-distance decoding.

Call the last variable Y and the others X. Once the terms of X-degree over D are taken off, each hyperplane Y = a holds,
for each order i in Y, a word of degree D with s - i derivatives. Decoding those guesses the derivatives at a of the
coefficient of each monomial of X-degree D, which is a polynomial in Y of degree l = degree - D.

Let `step` be the points of a hyperplane, and let a level's *slack* be what its guess leaves of its distance, counted
with multiplicity. A hyperplane's *reliability* R is the least of `i * step + slack`. A polynomial that first differs
from the guesses at the order i scores `R - 2 * max(R - i * step, 0)` there. Within the radius, the right polynomial
scores over `l * step` in all, and no two polynomials can. Keeping `ceil((R - x) / step)` guesses at each node gives
the one-variable decoder that score on average over x, so some threshold x lets it find that polynomial.

A Reed-Muller code has one level, whose distance stands for `step`.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from ..._base import Array, any_along, count_true
from ..._index.grid import Grid
from ..._index.monomial_set import MonomialSet, TotalDegree
from ..._progress import Progress
from ..._transforms.one_variable import transform_of
from ..._transforms.partial_fractions import Line, line_of
from ..._transforms.tensor import Transform
from .key_equation import correct


def peel(
    transform: Transform, words: Array, erased: Array, decoder_of: Any, offer: Callable[[Array, Array], Array]
) -> None:
    """Calls `offer(rows, candidates)`, which says which of them were right. `decoder_of` decodes hyperplanes."""
    field, grid, nodes = transform.field, transform.monomials, transform.nodes
    side, m, s = grid.side, grid.m, grid.s
    top = grid.degree if s > 1 else min(grid.degree, (m - 1) * (side - 1))
    line, rows, rest = line_of(field, nodes, s), np.arange(len(words)), words
    with Progress("Decoding", top + 1) as progress:
        for degree in range(top, -1, -1):
            levels = [
                TotalDegree(Grid(side, m - 1, s - i), degree) for i in range(s) if s == 1 or degree < (s - i) * side
            ]
            inner = [decoder_of(transform_of(field, level, nodes)) for level in levels]
            exponents = levels[0].exponents()
            exponents = exponents[exponents.sum(axis=1) == degree]
            step = levels[0].distance if s == 1 else side ** (m - 1)
            cleaned, guesses, reliabilities = _decode_planes(grid, inner, rest, erased[rows], len(exponents), step)
            left = np.ones(len(rows), dtype=bool)
            if len(levels) == s:
                left = ~offer(rows, field.add(field.subtract(words[rows], rest), cleaned))
            k = grid.degree - degree + 1
            if not left.any() or (s == 1 and k >= side):  # Then nothing ties the hyperplanes together.
                return
            polynomials, found = _decode_across(line, k, guesses[left], reliabilities[left], step)
            rows, rest = rows[left][found], rest[left][found]
            if not len(rows):
                return
            monomials = np.column_stack([exponents.repeat(k, axis=0), np.tile(np.arange(k), len(exponents))])
            part = transform.evaluate(polynomials[found], grid.slots_of(monomials), grid.all_slots)
            rest = field.subtract(rest, part.reshape(rest.shape))
            progress.advance()
    offer(rows, field.subtract(words[rows], rest))


def _decode_planes(
    grid: MonomialSet, decoders: list[Any], words: Array, erased: Array, leading: int, step: int
) -> tuple[Array, Array, Array]:
    """The decoded hyperplanes, guesses of shape (words, leading monomials, s, side), and the reliabilities."""
    count, side, s = len(words), grid.side, grid.s
    planes, erased = words.reshape(count, grid.sigma, side, -1).copy(), erased.reshape(count * side, -1)
    guesses = np.zeros((count, leading, s, side), dtype=words.dtype)
    reliabilities = np.full(count * side, len(decoders) * step)
    for i, decoder in enumerate(decoders):
        level = decoder.transform.monomials
        cubes = grid.derivative_numbers(np.column_stack([level.derivatives, np.full(level.sigma, i)]))
        decoded, errors = decoder.decode(planes[:, cubes].swapaxes(1, 2).reshape(count * side, level.sigma, -1), erased)
        planes[:, cubes] = decoded.reshape(count, side, level.sigma, -1).swapaxes(1, 2)
        coefficients = decoder.transform.coefficients(decoded.reshape(count * side, -1), level.all_slots)
        guesses[:, :, i] = coefficients[:, -leading:].reshape(count, side, leading).swapaxes(1, 2)
        distance = step if s == 1 else step // side * (side * level.s - level.degree)
        slack = np.maximum(distance - level.s * (2 * errors + count_true(erased)), 0) * (errors >= 0)
        reliabilities = np.minimum(reliabilities, i * step + slack)
    return planes.reshape(words.shape), guesses, reliabilities.reshape(count, side)


def _decode_across(line: Line, k: int, guesses: Array, reliabilities: Array, step: int) -> tuple[Array, Array]:
    """For each word, all its polynomials in Y in a row, and whether they were all found."""
    count, leading = guesses.shape[:2]
    guesses, reliabilities = guesses.reshape(-1, line.s, line.side), reliabilities.repeat(leading, axis=0)
    results, pending = np.zeros_like(guesses), np.arange(len(guesses))
    thresholds = np.zeros((len(guesses), 1), dtype=np.int64)
    found = np.zeros(len(guesses), dtype=bool)
    while len(pending):
        trial, R = guesses[pending], reliabilities[pending]
        is_codeword = correct(line, k, trial, -((thresholds - R) // step))
        agreeing = np.logical_and.accumulate(trial == guesses[pending], axis=1).sum(axis=1)
        is_right = is_codeword & ((R - 2 * np.maximum(R - step * agreeing, 0)).sum(axis=1) > step * (k - 1))
        results[pending[is_right]], found[pending[is_right]] = trial[is_right], True
        thresholds = np.where(R % step > thresholds, R % step, step).min(axis=1, keepdims=True)
        goes_on = ~is_right & (thresholds[:, 0] < step)
        pending, thresholds = pending[goes_on], thresholds[goes_on]
    return line.interpolate(results, k).reshape(count, -1), ~any_along(~found.reshape(count, leading))
