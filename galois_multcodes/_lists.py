"""
Lists and nearest words, for any core.

A list has one order, whichever method found it: by distance, and then by the codewords' integers from the first
position on. The nearest word is the first of its list.

A mask of erased entries has the shape (n,). A point with an erased entry is erased, and distances leave it out.
"""

from __future__ import annotations

import bisect
import math

import numpy as np

from ._arithmetic.hadamard import correlations
from ._arithmetic.linalg import eliminate
from ._base import Array, count_true, digits, lazy, show
from ._cores import decoding
from ._cores.core import Core
from ._options import check_size, option
from ._threads import split
from ._weights.span import Span

MOST_LISTED_BITS = 24  # Of the number of codewords that are all tried.
_FREE_ENUMERATION = 1 << 20  # Up to this size, as `_size_of_trying_all` counts, it beats the calls of other methods.
_COMPARED_BITS = 256  # The bits of a codeword whose comparison counts as one byte.
_CORRELATION_LENGTH = 16  # A binary code this many times as long as its dimension takes Hadamard's transform.
_EXPECTED_BITS = 22  # A list that is longer than this on average is checked against the size limit beforehand.


def max_radius(core: Core, q: int, erased: Array | None = None) -> int:
    if _is_listable(core, q):
        return core.num_points
    erased, count = _whole_points(core, erased)
    return min(max(_unique_radius(core, count), core.reach(erased, None), 0), core.num_points)


def default_radius(core: Core, erased: Array | None = None) -> int:
    """`list_radius` less the erased points, or what unique decoding corrects if that is more."""
    erased, count = _whole_points(core, erased)
    if erased is None:
        return core.list_radius
    return max(_unique_radius(core, count), min(core.list_radius - count, core.reach(erased, None)), 0)


def near(core: Core, word: Array, radius: int, erased: Array | None = None) -> Array:
    """The codewords within a radius of up to `max_radius`, nearest first."""
    erased, count = _whole_points(core, erased)
    mask = None if erased is None else erased[None]
    if radius <= _unique_radius(core, count):
        found, counts = decoding.correct(core, word[None], mask, radius)
        return found[counts >= 0]
    if mask is None or _is_listable(core, core.field.q) or radius <= core.reach(erased, None):
        return Lister(core, radius, erased).near(word, nearest=False)[0]
    filled, fits = decoding.fill(core, word[None], mask)  # The radius is 0, and at least d points are erased.
    return filled[fits]


def decode(core: Core, words: Array, radius: int) -> tuple[Array, Array]:
    """As `decoding.correct`, for a radius above t and up to `max_radius`. Nothing is erased."""
    lister = Lister(core, radius, None)  # It refuses oversize work before any is done.
    result, counts = decoding.correct(core, words, None)
    rows = np.flatnonzero(counts < 0)

    def task(index: int, _: int) -> None:
        row = rows[index]
        found, distances = lister.near(words[row], nearest=True)
        if len(found):
            result[row] = found[0]
            counts[row] = distances[0]

    split(task, len(rows), 1, parallel=False, what="Decoding")
    return result, counts


def _is_listable(core: Core, q: int) -> bool:
    return core.k <= MOST_LISTED_BITS and q**core.k <= 2**MOST_LISTED_BITS


def _unique_radius(core: Core, erased_points: int) -> int:
    return (core.d - 1 - erased_points) // 2


def _whole_points(core: Core, erased: Array | None) -> tuple[Array | None, int]:
    """The mask of all the entries of the erased points, or None if there are none, and the number of those points."""
    if erased is None or not erased.any():
        return None, 0
    if core.table is None:
        return erased, int(np.count_nonzero(erased))
    entries = core.table[core.touched(erased[None])[0]]
    whole = np.zeros(core.n, dtype=bool)
    whole[entries[entries >= 0]] = True
    return whole, len(entries)


class Lister:
    """Finds the codewords within a radius beyond unique decoding, by the core's method or by trying all."""

    def __init__(self, core: Core, radius: int, erased: Array | None) -> None:
        self._core = core
        self._radius = radius
        self._erased, self._erased_points = _whole_points(core, erased)

        size = self._size(radius) if radius <= core.reach(self._erased, None) else math.inf
        fits = size <= option("size_limit")
        is_listable = _is_listable(core, core.field.q)
        self._tries_all = is_listable and (not fits or self._size_of_trying_all() <= max(size, _FREE_ENUMERATION))
        if not (self._tries_all or fits):
            advice = f"The largest radius that fits is {self._largest_fitting_radius()}. Choose that"
            check_size(f"The work of a list at radius {radius}", int(size), advice)

    def _size(self, radius: int) -> int:
        return self._core.list_work_bytes(self._erased, None, radius)

    def _size_of_trying_all(self) -> int:
        core, q = self._core, self._core.field.q
        each = core.k if q == 2 else core.n * q.bit_length() // _COMPARED_BITS + 1
        return q**core.k * each

    def _largest_fitting_radius(self) -> int:
        unique = max(_unique_radius(self._core, self._erased_points), 0)
        return unique + bisect.bisect(range(unique + 1, self._radius), option("size_limit"), key=self._size)

    def near(self, word: Array, *, nearest: bool) -> tuple[Array, Array]:
        """Codewords and their distances, nearest first. With `nearest`, only the first need be there."""
        core = self._core
        word = core.field.array(word)
        if self._tries_all:
            found = self._try_all(word, nearest)
        else:
            if not nearest:
                self._check_expected_size()
            found = core.near(word, self._erased, None, self._radius, nearest)
            found = found[_by_integers(core.field.integers(found))]
        differs = found != word
        distances = count_true(core.touched(differs if self._erased is None else differs & ~self._erased))
        rows = np.flatnonzero(distances <= self._radius)
        rows = rows[np.argsort(distances[rows].astype(np.min_scalar_type(self._radius)), kind="stable")]
        return found[rows], distances[rows]

    def _check_expected_size(self) -> None:
        """Refuses a list that is far too long for a random word, by the largest sphere within the ball."""
        core, q = self._core, self._core.field.q
        if core.table is not None:
            return
        length = core.n - self._erased_points
        wrong = min(self._radius, length - length // q)
        supports = (math.lgamma(length + 1) - math.lgamma(wrong + 1) - math.lgamma(length - wrong + 1)) / math.log(2)
        bits = int(supports + wrong * math.log2(q - 1) - (length - core.k) * math.log2(q))
        if bits > _EXPECTED_BITS:
            words = 1 << (bits - 2)  # A quarter of the average, so that a list that might fit is tried.
            check_size(f"A list of some {show(words)} words", core.n * words, "Choose a smaller radius")

    def _unerased(self, words: Array) -> Array:
        return words if self._erased is None else np.where(self._erased, self._core.field.zero, words)

    @lazy
    def _basis(self) -> Array:
        """
        The reduced echelon form, from its last row up.

        Two words first differ at a pivot. So the words ascend with the number whose digits are their coefficients.
        """
        return eliminate(self._core.field, self._core.generator, is_sorted=True)[0][::-1].copy()

    @lazy
    def _span(self) -> Span:
        return Span(self._core.field, self._core.by_point(self._unerased(self._basis)))

    def _try_all(self, word: Array, nearest: bool) -> Array:
        """The near codewords, by their integers. Threads may report runs of their numbers in any order."""
        core, field = self._core, self._core.field
        chosen: list[Array] = [np.zeros(0, dtype=np.int64)]
        bests: list[tuple[int, int]] = []  # The least distance in each run, and its number.
        total = 0

        def keep(start: int, distances: Array) -> None:
            nonlocal total
            if nearest:
                bests.append((int(distances.min()), start + int(distances.argmin())))
                return
            numbers = start + np.flatnonzero(distances <= self._radius)
            chosen.append(numbers)
            total += len(numbers)
            check_size("This list", total * core.n * field.item_bytes, "Choose a smaller radius")

        if field.q == 2 and core.table is None and core.n > _CORRELATION_LENGTH * core.k:
            signs = 1.0 - 2.0 * word[None]
            if self._erased is not None:
                signs[:, self._erased] = 0
            keep(0, (core.n - self._erased_points - correlations(self._basis, signs)[0]) // 2)
        else:
            self._span.distances(core.by_point(self._unerased(word[None]))[0], keep)
        numbers = np.array([min(bests)[1]]) if nearest else np.sort(np.concatenate(chosen))
        return field.matmul(field.array(digits(numbers, field.q, core.k)), self._basis)


def _by_integers(words: Array) -> Array:
    """The order that sorts rows of integers, from the first column on."""
    if words.dtype.hasobject:
        return np.array(sorted(range(len(words)), key=lambda row: words[row].tolist()), dtype=np.intp)
    big_endian = words.astype(words.dtype.newbyteorder(">"), order="C")  # Then rows compare as strings of bytes.
    return np.argsort(big_endian.view(f"S{words.shape[1] * words.itemsize}")[:, 0])
