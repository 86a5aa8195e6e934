"""Weight distributions, by a formula or by enumerating the smaller of a code and its dual."""

from __future__ import annotations

import math

import numpy as np

from .._arithmetic.field import Arithmetic
from .._arithmetic.kinds.choice import prime_field
from .._base import Array
from .._cores.core import Core
from .._cores.systematic import SystematicForm, form_of_core
from .._options import check_size
from .._progress import Progress
from .span import Span

_MOST_WORD_BITS = 32  # An enumeration takes at most 2^32 words,
_MOST_SYMBOL_BITS = 40  # and 2^40 symbols in all.
_FEW_WORDS = 2**16  # It does not pay to leave out the multiples of so few.


def weight_distribution(core: Core, q: int) -> list[int]:
    """The order `q` is given so that a formula need not wait for the field's tables."""
    n, k = core.n, core.k
    if core.d == n - k + 1:
        return _mds_weights(q, n, k)
    reed_muller = core.reed_muller_parameters()
    known = reed_muller and reed_muller_weights(*reed_muller)
    if known:
        return known

    dimension = min(k, n - k)
    bits = math.inf if dimension > _MOST_WORD_BITS else dimension * math.log2(q)
    if bits > _MOST_WORD_BITS or bits + math.log2(n) > _MOST_SYMBOL_BITS:
        raise ValueError(
            "The weight distribution enumerates the smaller of the code and its dual. Its limit is "
            f"2^{_MOST_WORD_BITS} words and 2^{_MOST_SYMBOL_BITS} symbols in all. This code needs {q}^{dimension} "
            f"words of {n} symbols."
        )
    _check_size_of_counts(q, n, k)
    return enumerate_weights(form_of_core(core))


def enumerate_weights(form: SystematicForm) -> list[int]:
    if 2 * form.k <= form.n:
        return _count_weights(form.field, form.generator()).tolist()
    return dual_weights(_count_weights(form.field, form.dual().generator()).tolist(), form.field.q)


def _check_size_of_counts(q: int, n: int, k: int) -> None:
    bytes_of_count = 8 + k * (q - 1).bit_length() // 8
    check_size("The weight distribution", n * bytes_of_count)


def _count_weights(field: Arithmetic, rows: Array) -> Array:
    """The rows must be independent."""
    if field.q == 2 or field.q ** len(rows) <= _FEW_WORDS:
        return Span(field, rows[:, None]).weights(field.zeros(rows.shape[1]))
    # A word outside the span of the other rows is one of q - 1 multiples of a word with the first row once.
    with_first = Span(field, rows[1:, None]).weights(rows[0])
    return (field.q - 1) * with_first + _count_weights(field, rows[1:])


def dual_weights(counts: list[int], q: int) -> list[int]:
    """MacWilliams's identity, with the Krawtchouk polynomials from their three-term recurrence."""
    n = len(counts) - 1
    occurring = [(weight, count) for weight, count in enumerate(counts) if count]
    totals = [0] * (n + 1)
    with Progress("Counting weights", len(occurring) * (n + 1)) as progress:
        for weight, count in occurring:
            previous, current = 0, count  # The count times the polynomials of the degrees j - 1 and j.
            for j in range(n + 1):
                totals[j] += current
                following = ((q - 1) * (n - j) + j - q * weight) * current - (q - 1) * (n - j + 1) * previous
                previous, current = current, following // (j + 1)
                progress.advance()
    size = sum(counts)
    return [total // size for total in totals]


def _mds_weights(q: int, n: int, k: int) -> list[int]:
    """
    For d = n - k + 1, weight w has C(n, w) (q - 1) S(w) words, where S(w) sums (-1)^j C(w - 1, j) q^(w - d - j).

    By Pascal's rule, S(w + 1) = (q - 1) S(w) + (-1)^(w + 1 - d) C(w - 1, d - 2).
    """
    _check_size_of_counts(q, n, k)
    d = n - k + 1
    counts = [1] + [0] * (d - 1)
    supports = math.comb(n, d)  # C(n, w)
    binomial = d - 1  # C(w - 1, d - 2)
    alternating_sum = 1  # S(w)
    with Progress("Counting weights", k) as progress:
        for w in range(d, n + 1):
            counts.append(supports * (q - 1) * alternating_sum)
            alternating_sum = (q - 1) * alternating_sum + (-1) ** (w + 1 - d) * binomial
            supports = supports * (n - w) // (w + 1)
            binomial = binomial * w // (w + 2 - d)
            progress.advance()
    return counts


# Binary Reed-Muller codes


def reed_muller_weights(degree: int, m: int) -> list[int] | None:
    """For the binary codes of order up to 2 and their duals, and for RM(3, 7). Otherwise None."""
    dual_degree = m - 1 - degree
    if dual_degree < 0:
        return None
    if degree <= 2:
        return _low_order_weights(degree, m)
    if dual_degree <= 2:
        _check_size_of_counts(2, 2**m, 2**m)
        return dual_weights(_low_order_weights(dual_degree, m), 2)
    return _third_order_weights(m) if (degree, m) == (3, 7) else None


def _low_order_weights(degree: int, m: int) -> list[int]:
    """Adding affine forms to a quadratic form of rank 2h gives 4^h words of each of two weights, and balanced ones."""
    _check_size_of_counts(2, 2**m, m * m)
    half = 2 ** (m - 1)
    counts = [0] * (2**m + 1)
    for h in range(m // 2 + 1 if degree == 2 else 1):
        numerator = 2 ** (h * (h - 1)) * math.prod(2**i - 1 for i in range(m - 2 * h + 1, m + 1))
        forms = numerator // math.prod(4**i - 1 for i in range(1, h + 1))
        counts[half - (half >> h)] = counts[half + (half >> h)] = 4**h * forms
    dimension = sum(math.comb(m, i) for i in range(degree + 1))
    counts[half] += 2**dimension - sum(counts)
    return counts


def _third_order_weights(m: int) -> list[int]:
    """
    The two halves of a word lie in one coset of RM(2, m - 1), that of a cubic form. So the enumerator is the sum of the
    squares of the cosets' enumerators, and those are equal within an orbit of the linear group.
    """
    points = np.arange(2 ** (m - 1))
    degrees = np.array([point.bit_count() for point in range(len(points))])
    values = ((points[:, None] & points) == points[:, None]).astype(np.uint8)  # Row x is the monomial of x's bits.
    cubics = values[degrees == 3]
    second_order = Span(prime_field(2), values[degrees < 3, None])

    total = np.zeros(2**m + 1, dtype=object)
    for form, orbit_size in _orbits_of_cubic_forms(m - 1, cubics, values[:, degrees == 3]):
        has_term = (form >> np.arange(len(cubics))) & 1
        weights = second_order.weights((has_term @ cubics % 2).astype(np.uint8)).astype(object)
        total += orbit_size * np.convolve(weights, weights)
    return total.tolist()


def _orbits_of_cubic_forms(m: int, cubics: Array, to_coefficients: Array) -> list[tuple[int, int]]:
    """
    One form of each orbit of the linear group, with the orbit's size. Bit i of a form is its coefficient of cubic i.

    Arguments:
        cubics: The values of the cubic monomials, of shape (cubics, 2^m).
        to_coefficients: Of shape (2^m, cubics). It takes the values of a polynomial to its cubic coefficients.
    """
    from scipy.sparse import coo_array, csgraph

    points = np.arange(2**m)
    transvection = points ^ ((points >> 1) & 1)
    rotation = ((points << 1) | (points >> (m - 1))) % 2**m

    images = []  # Of every form, under each of these two generators of the group.
    for moved in (transvection, rotation):
        image = np.zeros(1, dtype=np.int32)
        for coefficients in cubics[:, moved] @ to_coefficients % 2:
            image_of_cubic = sum(int(bit) << i for i, bit in enumerate(coefficients))
            image = np.concatenate([image, image ^ np.int32(image_of_cubic)])
        images.append(image)

    forms = np.arange(2 ** len(cubics), dtype=np.int32)
    graph = coo_array((np.ones(2 * len(forms), dtype=bool), (np.tile(forms, 2), np.concatenate(images))))
    _, orbit_numbers = csgraph.connected_components(graph, directed=False)
    _, firsts, sizes = np.unique(orbit_numbers, return_index=True, return_counts=True)
    return list(zip(firsts.tolist(), sizes.tolist(), strict=True))
