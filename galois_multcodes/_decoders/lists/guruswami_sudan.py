"""
Lists in one variable up to Johnson's radius, by Guruswami and Sudan's method, in any characteristic.

Let V vanish to order s at each node, and let R have the word's derivatives. For any Q(X, Y) in the span of the
V^(mu - i) (Y - R)^i and Y^j (Y - R)^mu, Q(X, f) has s * mu zeros at each node where f agrees with the word. If that is
more than its degree, f is a root of Q. This works where `agreeing^2 > nodes * degree / s`.

Johnson's radius rounds `degree / s` down, so it can be a little larger. The gap is closed by guessing the first node at
which f agrees, which leaves an easier problem of degree `degree - s`. That also pays where mu would be huge.
"""

from __future__ import annotations

import functools
import math
from typing import NamedTuple

import numpy as np

from ..._arithmetic.field import Arithmetic
from ..._base import Array, any_along, pad
from ..._progress import Progress
from ..._transforms.partial_fractions import Line
from ..._univariate.lattices import short_row
from ..._univariate.products import divide, multiply, power
from ..._univariate.roots import series_roots
from ..._univariate.trees import product_of_roots

OVERHEAD = 10**7  # Of one reduction, in products.


class Plan(NamedTuple):
    products: int
    entries: int
    guesses: int
    mu: int
    rows: int


@functools.lru_cache(maxsize=1024)
def plan(nodes: int, s: int, degree: int, agreeing: int) -> Plan:
    """The cheapest way. The agreeing nodes must be more than `degree / s`."""
    best: Plan | None = None
    for guesses in range(max(degree // s + 2, 1)):
        branches = math.comb(nodes - agreeing + guesses, guesses) if guesses else 1
        if best and branches * OVERHEAD >= best.products:
            break
        n, w = s * (nodes - guesses), degree - s * guesses
        shape = _shape(n, w, s * (agreeing - guesses)) if w >= 0 else (0, 0)
        if shape:
            mu, rows = shape
            entries = rows * rows * (mu * n + (rows - mu) * w)
            products = branches * (OVERHEAD + entries * mu * (rows - mu // 2) * (n - w) // 2)
            if best is None or products < best.products:
                best = Plan(products, entries, guesses, mu, rows)
    assert best
    return best


def _shape(n: int, degree: int, zeros: int) -> tuple[int, int] | None:
    """A small mu, and the fewest rows for which the determinant promises a short enough Q."""

    def fewest_rows(mu: int) -> int:
        """The first r with n mu (mu + 1) + degree r (r - 1) < 2 r zeros mu, or 0."""
        b, c = 2 * zeros * mu + degree, n * mu * (mu + 1)
        guess = (b - math.isqrt(max(b * b - 4 * degree * c, 0))) // (2 * degree) if degree else c // b
        candidates = range(max(guess, mu + 1), max(guess, mu + 1) + 3)
        return next((r for r in candidates if c + degree * r * r < b * r), 0)

    if zeros * zeros <= n * degree:
        return None
    mu = 1
    while not fewest_rows(mu):
        mu += 1 + mu // 16
    return mu, fewest_rows(mu)


def near(line: Line, degree: int, word: Array, erased: Array, certain: Array, radius: int) -> Array:
    """Words of shape (count, s, nodes), among which are all the codewords within the radius."""
    field, nodes = line.field, line.domain.nodes
    free = nodes[~(erased | certain)]
    found = _through(field, line.interpolate(word[None])[0], line.s, degree, nodes[certain], free, len(free) - radius)
    return line.evaluate(found) if len(found) else field.zeros(0, *word.shape)


@functools.lru_cache(maxsize=4)
def _vanishing(field: Arithmetic, nodes: tuple[int, ...], s: int) -> Array:
    return power(field, product_of_roots(field, field.array(nodes)), s, s * len(nodes) + 1)[::-1]


def _through(field: Arithmetic, R: Array, s: int, degree: int, certain: Array, free: Array, agreeing: int) -> Array:
    """The polynomials that agree with R at the certain nodes, and at enough of the free ones."""
    if not len(certain):
        return _search(field, R, s, degree, free, agreeing)
    V = _vanishing(field, tuple(certain.tolist()), s)
    quotient, rest = divide(field, R, V)
    found = multiply(field, _search(field, quotient, s, degree - len(rest), free, agreeing), V)
    found = pad(found, max(len(rest), degree + 1))
    found[:, : len(rest)] = field.add(found[:, : len(rest)], rest)
    return found[~any_along(found[:, degree + 1 :]), : degree + 1]


def _search(field: Arithmetic, R: Array, s: int, degree: int, nodes: Array, agreeing: int) -> Array:
    if degree < 0:
        return field.zeros(1, 1)
    _, _, guesses, mu, count = plan(len(nodes), s, degree, agreeing)
    if guesses:
        found = []
        with Progress("Listing", len(nodes) - agreeing + 1) as progress:
            for i in range(len(nodes) - agreeing + 1):
                found.append(_through(field, R, s, degree, nodes[i : i + 1], nodes[i + 1 :], agreeing - 1))
                progress.advance()
        return np.concatenate(found)
    V = _vanishing(field, tuple(nodes.tolist()), s)
    minus_R, powers = field.negative(divide(field, R, V)[1]), [field.array([1])]
    while len(powers) <= mu:
        powers.append(multiply(field, powers[-1], V))
    length = len(powers[-1])
    rows, factor = field.zeros(count, length + count * degree, count), field.array([[1]])
    for i in range(count):  # Y counts as the degree of f.
        for j, coefficient in enumerate(multiply(field, factor, powers[max(mu - i, 0)]), max(i - mu, 0)):
            rows[i, j * degree : j * degree + len(coefficient), j] = coefficient
        if i < mu:
            longer = pad(multiply(field, factor, minus_R), i + 2, axis=0)
            longer[1:, : factor.shape[1]] = field.add(longer[1:, : factor.shape[1]], factor)
            factor = longer
    row = short_row(field, rows, s * mu * agreeing)
    return series_roots(field, np.array([pad(row[j * degree :, j], len(row)) for j in range(count)]), degree + 1)
