"""
Lists in one variable up to Johnson's radius, by Guruswami and Sudan's method, in any characteristic.

Let V vanish to order s at each node, and let R have the word's derivatives. For any Q(X, Y) in the span of the
V^(mu - i) (Y - R)^i and Y^j (Y - R)^mu, Q(X, f) has s * mu zeros at each node where f agrees with the word. If that is
more than its degree, f is a root of Q. This works where `agreeing^2 > nodes * degree / s`.

Johnson's radius rounds `degree / s` down, so it can be a little larger. The gap is closed by guessing the first node at
which f agrees, which leaves an easier problem of degree `degree - s`. That also pays where mu would be huge.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ..._arithmetic.field import Arithmetic
from ..._base import Array, any_along, pad
from ..._caches import shared
from ..._progress import Progress
from ..._transforms.partial_fractions import Hermite
from ..._univariate.lattices import short_row
from ..._univariate.products import divide, multiply, power
from ..._univariate.roots import series_roots
from ..._univariate.trees import product_of_roots

OVERHEAD = 10**7  # The calls of one interpolation and one search for roots take as long as this many products.


class Plan(NamedTuple):
    products: int
    entries: int  # Of the lattice.
    guesses: int  # The agreeing nodes that are guessed before it is built.
    mu: int
    rows: int


@shared
def plan(nodes: int, s: int, degree: int, agreeing: int) -> Plan:
    """The cheapest way. The agreeing nodes must be more than `degree / s`."""
    best: Plan | None = None
    for guesses in range(max(degree // s + 2, 1)):
        branches = math.comb(nodes - agreeing + guesses, guesses) if guesses else 1
        if best and branches * OVERHEAD >= best.products:
            break
        length = s * (nodes - guesses)
        degree_left = degree - s * guesses
        shape = _lattice_shape(length, degree_left, s * (agreeing - guesses)) if degree_left >= 0 else (0, 0)
        if shape is None:
            continue
        mu, rows = shape
        entries = rows * rows * (mu * length + (rows - mu) * degree_left)
        # Each step takes a row of the lattice, and lowers one degree by a fraction of 1.
        reduction = entries * mu * (rows - mu // 2) * (length - degree_left) // 2
        products = branches * (OVERHEAD + reduction)
        if best is None or products < best.products:
            best = Plan(products, entries, guesses, mu, rows)
    assert best
    return best


def _lattice_shape(length: int, degree: int, zeros: int) -> tuple[int, int] | None:
    """A small mu, and the fewest rows for which the determinant promises a short enough Q. None if no mu does."""

    def fewest_rows(mu: int) -> int:
        """The first r above mu with `length * mu * (mu + 1) + degree * r * (r - 1) < 2 * r * zeros * mu`, or 0."""
        linear = 2 * zeros * mu + degree
        constant = length * mu * (mu + 1)
        discriminant = max(linear * linear - 4 * degree * constant, 0)
        lower_root = (linear - math.isqrt(discriminant)) // (2 * degree) if degree else constant // linear
        start = max(lower_root, mu + 1)
        return next((r for r in range(start, start + 3) if constant + degree * r * r < linear * r), 0)

    if zeros * zeros <= length * degree:
        return None
    mu = 1
    while not fewest_rows(mu):
        mu += 1 + mu // 16
    return mu, fewest_rows(mu)


def near(hermite: Hermite, degree: int, word: Array, erased: Array, certain: Array, radius: int) -> Array:
    """For a word of shape (s, nodes): words among which are all the codewords within the radius."""
    field, nodes = hermite.field, hermite.domain.nodes
    free = nodes[~(erased | certain)]
    R = hermite.interpolate(word[None])[0]
    found = _search_through(field, R, hermite.s, degree, nodes[certain], free, len(free) - radius)
    return hermite.evaluate(found) if len(found) else field.zeros(0, *word.shape)


def _search_through(
    field: Arithmetic, R: Array, s: int, degree: int, certain: Array, free: Array, agreeing: int
) -> Array:
    """Among these polynomials are all that agree with R at the certain nodes, and at enough of the free ones."""
    if not len(certain):
        return _search(field, R, s, degree, free, agreeing)
    V = _vanishing(field, certain, s)
    quotient, remainder = divide(field, R, V)
    multiples = multiply(field, _search(field, quotient, s, degree - len(remainder), free, agreeing), V)
    length = max(len(remainder), degree + 1)
    found = field.add(pad(multiples, length), pad(remainder, length))
    return found[~any_along(found[:, degree + 1 :]), : degree + 1]


def _search(field: Arithmetic, R: Array, s: int, degree: int, nodes: Array, agreeing: int) -> Array:
    """Among these polynomials are all that agree with R at enough nodes."""
    if degree < 0:
        return field.zeros(1, 1)
    chosen = plan(len(nodes), s, degree, agreeing)
    if chosen.guesses:
        return _guess_first_node(field, R, s, degree, nodes, agreeing)
    basis = _lattice(field, R, _vanishing(field, nodes, s), degree, chosen.mu, chosen.rows)
    row = short_row(field, basis, s * chosen.mu * agreeing)
    Q = np.stack([pad(row[j * degree :, j], len(row)) for j in range(chosen.rows)])
    return series_roots(field, Q, degree + 1)


def _guess_first_node(field: Arithmetic, R: Array, s: int, degree: int, nodes: Array, agreeing: int) -> Array:
    choices = len(nodes) - agreeing + 1
    found = []
    with Progress("Listing", choices) as progress:
        for i in range(choices):
            found.append(_search_through(field, R, s, degree, nodes[i : i + 1], nodes[i + 1 :], agreeing - 1))
            progress.advance()
    return np.concatenate(found)


def _lattice(field: Arithmetic, R: Array, V: Array, degree: int, mu: int, rows: int) -> Array:
    """The basis, as `short_row` takes it. Y counts as the degree of f, so the factor of Y^j moves up j times that."""
    minus_R = field.negative(divide(field, R, V)[1])
    powers_of_V = [field.ones(1)]
    for _ in range(mu):
        powers_of_V.append(multiply(field, powers_of_V[-1], V))

    basis = field.zeros(rows, len(powers_of_V[-1]) + rows * degree, rows)
    factor = field.ones(1, 1)  # (Y - R)^min(i, mu), with a row for each power of Y.
    for i in range(rows):
        polynomial = multiply(field, factor, powers_of_V[max(mu - i, 0)])
        for j, coefficient in enumerate(polynomial, max(i - mu, 0)):
            basis[i, j * degree : j * degree + len(coefficient), j] = coefficient
        if i < mu:
            longer = pad(multiply(field, factor, minus_R), i + 2, axis=0)
            longer[1:, : factor.shape[1]] = field.add(longer[1:, : factor.shape[1]], factor)
            factor = longer
    return basis


def _vanishing(field: Arithmetic, nodes: Array, s: int) -> Array:
    return _kept_vanishing(field, tuple(field.integers(nodes).tolist()), s)


@shared
def _kept_vanishing(field: Arithmetic, nodes: tuple[int, ...], s: int) -> Array:
    return power(field, product_of_roots(field, field.array(nodes)), s, s * len(nodes) + 1)[::-1]
