"""Weight distributions, by a formula or by enumerating the smaller of a code and its dual."""

from __future__ import annotations

import itertools
import math

import numpy as np

from ..._arithmetic.field import Arithmetic
from ..._arithmetic.kinds import prime_field
from ..._base import Array
from ..._options import check_size
from ..._progress import Progress
from ..core import Core
from .span import Span

_MOST_WORDS, _MOST_SYMBOLS = 32, 40  # As powers of two.


def enumeration_bits(q: int, n: int, k: int) -> float:
    return min(k, n - k, 2**40) * math.log2(q)


def _check_size(q: int, n: int, k: int) -> None:
    check_size("The weight distribution", n * (8 + k * (q - 1).bit_length() // 8))


def weight_distribution(core: Core, q: int) -> list[int]:
    n, k = core.n, core.k
    if core.d == n - k + 1:
        return _separable_weights(q, n, k)
    known = core.known_weights()
    if known:
        return known
    bits = enumeration_bits(q, n, k)
    if bits > _MOST_WORDS or bits + math.log2(n) > _MOST_SYMBOLS:
        raise ValueError(
            f"The weight distribution enumerates the smaller of the code and its dual. Its limit is 2^{_MOST_WORDS} "
            f"words and 2^{_MOST_SYMBOLS} symbols in all. This code needs {q}^{min(k, n - k)} words of {n} symbols."
        )
    _check_size(q, n, k)
    if 2 * k <= n:
        return _count_weights(core.field, core.generator)
    return dual_weights(_count_weights(core.field, core.rows(core.extend_dual, n - k)), q)


def _count_weights(field: Arithmetic, matrix: Array) -> list[int]:
    """The rows must be independent."""
    if field.q ** len(matrix) <= 2**16 or field.q == 2:
        return Span(field, matrix[:, None]).weights(field.zeros(matrix.shape[1])).tolist()
    # A word outside the span of the other rows is one of q - 1 multiples of a word with the first row once.
    counts = (field.q - 1) * Span(field, matrix[1:, None]).weights(matrix[0])
    return (counts + _count_weights(field, matrix[1:])).tolist()


def dual_weights(counts: list[int], q: int) -> list[int]:
    """MacWilliams's identity, with the Krawtchouk polynomials from their three-term recurrence."""
    n, occurring = len(counts) - 1, [(weight, count) for weight, count in enumerate(counts) if count]
    totals = [0] * (n + 1)
    with Progress("Counting weights", len(occurring) * (n + 1)) as progress:
        for weight, count in occurring:
            previous, current = 0, count
            for j in range(n + 1):
                totals[j] += current
                following = ((q - 1) * (n - j) + j - q * weight) * current - (q - 1) * (n - j + 1) * previous
                previous, current = current, following // (j + 1)
                progress.advance()
    size = sum(counts)
    return [total // size for total in totals]


def _separable_weights(q: int, n: int, k: int) -> list[int]:
    """For d = n - k + 1, weight w has C(n, w) (q - 1) times the sum over j of (-1)^j C(w - 1, j) q^(w - d - j)."""
    _check_size(q, n, k)
    d = n - k + 1
    counts, supports, total, last = [1] + [0] * (d - 1), math.comb(n, d), 1, d - 1
    with Progress("Counting weights", k) as progress:
        for w in range(d, n + 1):
            counts.append(supports * (q - 1) * total)
            supports, total = supports * (n - w) // (w + 1), (q - 1) * total + (-1) ** (w + 1 - d) * last
            last = last * w // (w + 2 - d)
            progress.advance()
    return counts


def reed_muller_weights(degree: int, m: int) -> list[int] | None:
    """For the binary codes of order up to 2 and their duals, and for RM(3, 7)."""
    if (degree, m) == (3, 7):
        return _third_order_weights(m)
    if degree > 2 or degree == m:
        dual = reed_muller_weights(m - 1 - degree, m) if m - 3 <= degree < m else None
        _check_size(2, 2**m, 2**m if dual else 0)
        return dual and dual_weights(dual, 2)
    _check_size(2, 2**m, m * m)
    counts, half = [0] * (2**m + 1), 2 ** (m - 1)
    # A quadratic form of rank 2h has 4^h unbalanced shifts of each sign.
    for h in range(m // 2 + 1 if degree == 2 else 1):
        forms = 2 ** (h * (h - 1)) * math.prod(2**i - 1 for i in range(m - 2 * h + 1, m + 1))
        counts[half - (half >> h)] = counts[half + (half >> h)] = (
            4**h * forms // math.prod(4**i - 1 for i in range(1, h + 1))
        )
    counts[half] += 2 ** sum(math.comb(m, i) for i in range(degree + 1)) - sum(counts)
    return counts


def _third_order_weights(m: int) -> list[int]:
    """
    The two halves of a word lie in one coset of RM(2, m - 1), that of a cubic form. So the enumerator is the sum of the
    squares of the cosets' enumerators, and those are equal within an orbit of the linear group.
    """
    from scipy.sparse import coo_array, csgraph

    size = 1 << m - 1
    points = np.arange(size)
    cubic, lower = ([x for x in range(size) if x.bit_count() in weights] for weights in ([3], range(3)))
    contains = (points[:, None] & points == points[:, None]).astype(np.uint8)  # Row x is the monomial x.
    edges = []
    for moved in (points ^ points >> 1 & 1, (points << 1 | points >> m - 2) % size):  # These two generate the group.
        images = np.zeros(1, dtype=np.int32)
        for row in contains[cubic][:, moved] @ contains[:, cubic] % 2:
            images = np.concatenate([images, images ^ np.int32(sum(int(bit) << i for i, bit in enumerate(row)))])
        edges.append(images)
    forms = np.arange(len(edges[0]), dtype=np.int32)
    graph = coo_array((np.ones(2 * len(forms), dtype=bool), (np.tile(forms, 2), np.concatenate(edges))))
    _, firsts, sizes = np.unique(
        csgraph.connected_components(graph, directed=False)[1], return_index=True, return_counts=True
    )
    span, total = Span(prime_field(2), contains[lower, None]), np.zeros(2 * size + 1, dtype=object)
    for form, count in zip(firsts.tolist(), sizes.tolist(), strict=True):
        terms = itertools.compress(contains[cubic], (form >> i & 1 for i in range(len(cubic))))
        weights = span.weights(sum(terms, np.zeros(size, np.uint8)) % 2).astype(object)
        total += count * np.convolve(weights, weights)
    return total.tolist()
