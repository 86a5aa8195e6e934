"""
Several variables on any product set, in polynomial time, by generalised minimum-distance decoding.

Call the last variable Y and the others X. The coefficient of each monomial in X is a polynomial in Y, and those with
the fewest terms, say k, are peeled off first. Once they lead, each hyperplane Y = a holds, for each order i in Y, a
word of a code in X with s - i derivatives. Decoding those guesses the derivatives at a of each leading coefficient.

**Without derivatives** this is Forney's method. Let `step` be the distance of the hyperplanes' code, and let the
*damage* of a hyperplane be twice its errors plus its erasures. The *reliability* R of a guess is `step` less the damage
that its decoder found, or 0 if that failed. A polynomial in Y scores R where it agrees with the guess, and -R
elsewhere.

1. The right polynomial scores at least `step - damage` on each hyperplane, whether the guess there is right or wrong.
2. All the damage is below `step * (side - k + 1)`, since the least of those products over the layers is the code's
   distance. So the right polynomial scores over `(k - 1) * step` in all.
3. Two polynomials agree at no more than k - 1 nodes, so they cannot both score that much.
4. Erase the guesses whose R is at most a threshold x. On average over x, the right polynomial is then within the radius
   of the decoder in one variable. So some threshold finds it, and its score proves it right.

**With derivatives** the same four steps hold, with damage counted with multiplicity. Now `step` is the number of points
of a hyperplane. An order's *margin* is its code's distance less its damage, and R is the least of `i * step + margin`
over the orders i. A polynomial that first differs from the guesses at the order i scores
`R - 2 * max(R - i * step, 0)`. A threshold x keeps the first `ceil((R - x) / step)` guesses at each node.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..._base import Array, any_along, count_true
from ..._index.grid import Grid
from ..._index.monomial_set import MonomialSet, TotalDegree, set_of
from ..._progress import Progress
from ..._transforms.one_variable import transform_of
from ..._transforms.partial_fractions import Hermite, hermite_of
from ..._transforms.tensor import Transform
from .key_equation import correct

Decoder = Callable[[Transform, Array, Array], tuple[Array, Array]]  # As `UniqueDecoder.decode`.


class _Layer(NamedTuple):
    """What is left of a code when its leading coefficients have k terms."""

    k: int
    orders: list[MonomialSet]  # The code of a hyperplane for each order in Y, as far as those have any redundancy.
    step: int


class _Guesses(NamedTuple):
    words: Array  # With each hyperplane decoded by itself.
    derivatives: Array  # Of the leading coefficients, of shape (words, leading monomials, s, side).
    reliabilities: Array  # Of shape (words, side).


def peel(
    transform: Transform, words: Array, erased: Array, decode: Decoder, accept: Callable[[Array, Array], Array]
) -> None:
    """
    Proposes candidates, among which is each word's codeword if that is within the radius.

    Arguments:
        transform: That of a total degree, or of any closed set without derivatives.
        words: Of shape (count, sigma, points).
        erased: Of shape (count, points).
        decode: The decoder of the hyperplanes.
        accept: Takes the numbers of some words and their candidates, and returns which were right.
    """
    field, monomials = transform.field, transform.monomials
    grid = monomials.grid
    hermite = hermite_of(field, transform.nodes, grid.s)
    layers = _layers_of_degree(monomials) if isinstance(monomials, TotalDegree) else _layers_of_list(monomials)
    rows = np.arange(len(words))  # The words that are still open.
    rest = words  # Those words, less what has been peeled off.

    with Progress("Decoding", len(layers)) as progress:
        for layer in layers:
            exponents = layer.orders[0].exponents()
            is_leading = ~monomials.contains(_with_last(exponents, layer.k))
            guesses = _decode_hyperplanes(transform, layer, is_leading, rest, erased[rows], decode)
            is_open = np.ones(len(rows), dtype=bool)
            if len(layer.orders) == grid.s:
                peeled = field.subtract(words[rows], rest)
                is_open = ~accept(rows, field.add(peeled, guesses.words))
            are_independent = grid.s == 1 and layer.k >= grid.side  # Nothing ties the hyperplanes together.
            if are_independent or not is_open.any():
                return

            polynomials, is_found = _decode_across(
                hermite, layer, guesses.derivatives[is_open], guesses.reliabilities[is_open]
            )
            rows = rows[is_open][is_found]
            if not len(rows):
                return
            leading = exponents[is_leading]
            terms = _with_last(leading.repeat(layer.k, axis=0), np.tile(np.arange(layer.k), len(leading)))
            part = transform.evaluate(polynomials[is_found], grid.slots_of(terms), grid.all_slots)
            rest = field.subtract(rest[is_open][is_found], part.reshape(-1, *words.shape[1:]))
            progress.advance()
    accept(rows, field.subtract(words[rows], rest))


def _with_last(exponents: Array, last: Array | int) -> Array:
    """Rows of exponents in X, each with one in Y."""
    return np.column_stack([exponents, np.broadcast_to(last, len(exponents))])


def _layers_of_degree(monomials: TotalDegree) -> list[_Layer]:
    """One for each degree in X."""
    side, m, s = monomials.grid.side, monomials.grid.m, monomials.grid.s
    hyperplanes = [Grid(side, m - 1, s - order) for order in range(s)]
    top = monomials.degree if s > 1 else min(monomials.degree, (m - 1) * (side - 1))
    layers = []
    for degree in range(top, -1, -1):
        orders: list[MonomialSet] = [
            TotalDegree(hyperplane, degree) for hyperplane in hyperplanes if s == 1 or degree < hyperplane.s * side
        ]
        step = orders[0].distance if s == 1 else side ** (m - 1)
        layers.append(_Layer(monomials.degree - degree + 1, orders, step))
    return layers


def _layers_of_list(monomials: MonomialSet) -> list[_Layer]:
    """One for each power of Y that is the last to go with some monomial in X. There are no derivatives."""
    hyperplane = Grid(monomials.grid.side, monomials.grid.m - 1, 1)
    exponents = monomials.exponents()
    by_power = exponents[np.argsort(exponents[:, -1]), :-1]
    sizes = np.bincount(exponents[:, -1])
    ends = np.cumsum(sizes)
    layers = []
    for power in np.flatnonzero(np.diff(sizes, append=0)).tolist():
        code = set_of(hyperplane, by_power[ends[power] - sizes[power] : ends[power]])
        layers.append(_Layer(power + 1, [code], code.distance))
    return layers


def _decode_hyperplanes(
    transform: Transform, layer: _Layer, is_leading: Array, words: Array, erased: Array, decode: Decoder
) -> _Guesses:
    grid = transform.monomials.grid
    count, side = len(words), grid.side
    hyperplanes = words.reshape(count, grid.sigma, side, -1).copy()
    erased = erased.reshape(count * side, -1)
    derivatives = transform.field.zeros(count, int(is_leading.sum()), grid.s, side)
    reliabilities = np.full(count * side, len(layer.orders) * layer.step)

    for order, code in enumerate(layer.orders):
        inner = transform_of(transform.field, code, transform.nodes)
        sigma = code.grid.sigma
        sheets = grid.derivative_numbers(_with_last(code.grid.derivatives, order))
        decoded, errors = decode(inner, hyperplanes[:, sheets].swapaxes(1, 2).reshape(count * side, sigma, -1), erased)
        hyperplanes[:, sheets] = decoded.reshape(count, side, sigma, -1).swapaxes(1, 2)
        coefficients = inner.coefficients(decoded.reshape(count * side, -1), code.grid.all_slots)
        derivatives[:, :, order] = coefficients[:, is_leading].reshape(count, side, -1).swapaxes(1, 2)

        distance = layer.step if grid.s == 1 else layer.step // side * (side * code.grid.s - code.degree)
        damage = code.grid.s * (2 * errors + count_true(erased))
        margin = np.where(errors >= 0, np.maximum(distance - damage, 0), 0)
        reliabilities = np.minimum(reliabilities, order * layer.step + margin)
    return _Guesses(hyperplanes.reshape(words.shape), derivatives, reliabilities.reshape(count, side))


def _decode_across(hermite: Hermite, layer: _Layer, derivatives: Array, reliabilities: Array) -> tuple[Array, Array]:
    """For each word, all its leading coefficients in a row, and whether they were all found."""
    count, leading = derivatives.shape[:2]
    step = layer.step
    guesses = derivatives.reshape(-1, hermite.s, hermite.side)
    reliabilities = reliabilities.repeat(leading, axis=0)
    results = np.zeros_like(guesses)
    is_found = np.zeros(len(guesses), dtype=bool)

    pending = np.arange(len(guesses))
    thresholds = np.zeros((len(guesses), 1), dtype=np.int64)
    while len(pending):
        trial = guesses[pending]
        R = reliabilities[pending]
        kept = (R - thresholds + step - 1) // step
        is_codeword = correct(hermite, layer.k, trial, kept)
        agreeing = np.logical_and.accumulate(trial == guesses[pending], axis=1).sum(axis=1)
        scores = (R - 2 * np.maximum(R - step * agreeing, 0)).sum(axis=1)
        is_right = is_codeword & (scores > step * (layer.k - 1))
        results[pending[is_right]] = trial[is_right]
        is_found[pending[is_right]] = True

        # The next threshold is the least that keeps fewer guesses somewhere.
        thresholds = np.where(R % step > thresholds, R % step, step).min(axis=1, keepdims=True)
        goes_on = ~is_right & (thresholds[:, 0] < step)
        pending = pending[goes_on]
        thresholds = thresholds[goes_on]
    polynomials = hermite.interpolate(results, layer.k).reshape(count, -1)
    return polynomials, ~any_along(~is_found.reshape(count, leading))
