"""
What a code supplies. Words are rows of checked field elements, and no method writes to its arguments.

A subclass gives the information set and `extend`. Everything else has a default that works for any linear code, and
is overridden where there is a faster way.
"""

from __future__ import annotations

import abc
from collections.abc import Callable, Hashable
from typing import TYPE_CHECKING

import numpy as np

from .._arithmetic.field import Arithmetic
from .._arithmetic.lanes import moves
from .._arithmetic.linalg import eliminate
from .._base import Array, any_along, count_true, frozen, lazy, pad
from .._options import check_size
from .._progress import Progress
from .._threads import GRAIN, split
from .completion import Completion

Encoder = Callable[[Array], Array]

_NO_MATRIX = "Use encode(), detect() and decode(), which need no matrix"


class Core(abc.ABC):
    n: int
    k: int
    d: int  # In points.

    if TYPE_CHECKING:  # A subclass may compute these on first use, so that a huge code costs nothing to build.

        @property
        def field(self) -> Arithmetic: ...
        @property
        def information_set(self) -> Array: ...
        @property
        def key(self) -> Hashable:
            """Equal for cores over one field that are built alike."""

    @lazy
    def is_systematic(self) -> bool:
        return True

    @lazy
    def table(self) -> Array | None:
        """The positions of each point's entries, with -1 for those that it lacks. None if each symbol is a point."""
        return None

    @lazy
    def num_points(self) -> int:
        return self.n if self.table is None else len(self.table)

    @property
    def t(self) -> int:
        return (self.d - 1) // 2

    @lazy
    def parity_set(self) -> Array:
        return frozen(others(self.information_set, self.n))

    def by_point(self, words: Array) -> Array:
        """Of shape (words, entries, points), with zeros for the entries that a point lacks."""
        return words[:, None] if self.table is None else pad(words, self.n + 1).take(self.table.T, axis=1)

    def touched(self, mask: Array) -> Array:
        return mask if self.table is None else any_along(self.by_point(mask), axis=1)

    # Encoding

    @abc.abstractmethod
    def extend(self, symbols: Array) -> Array:
        """The codewords that have these symbols on the information set."""

    def extender(self, ranks: Array, target: Array | None) -> Encoder:
        """`extend` from those of the information symbols, with zeros for the rest, to the target positions or all."""

        def encode(symbols: Array) -> Array:
            words = self.extend(spread(symbols, ranks, self.k))
            return words if target is None else moves.take(words, target)

        return encode

    def extend_dual(self, symbols: Array) -> Array:
        """The words of the dual code that have these symbols on the parity set."""
        words = spread(symbols, self.parity_set, self.n)
        words[:, self.information_set] = self.field.negative(self.field.matmul(symbols, self._parity_matrix.T))
        return words

    @lazy
    def _parity_matrix(self) -> Array:
        return self.rows(self.parity, self.k, self.n - self.k)

    @lazy
    def parity(self) -> Encoder:
        return self.extender(np.arange(self.k), self.parity_set)

    def encode(self, messages: Array) -> Array:
        return self.extend(messages)

    def messages(self, words: Array) -> Array:
        """The messages of the codewords that agree with the words on the information set."""
        return moves.take(words, self.information_set)

    def detect(self, words: Array) -> Array:
        return any_along(self.extend(moves.take(words, self.information_set)) != words)

    def syndromes(self, words: Array) -> Array:
        """`words @ check_matrix.T`."""
        expected = self.parity(moves.take(words, self.information_set))
        return self.field.subtract(moves.take(words, self.parity_set), expected)

    def words_with_syndromes(self, syndromes: Array) -> Array:
        """For each syndrome, any word that has it."""
        return spread(self.field.array(syndromes), self.parity_set, self.n)

    def encoding_cost(self, count: int) -> float:
        """The nanoseconds that `encode` takes for `count` messages."""
        return 0

    def rows(self, encode: Encoder, length: int, width: int | None = None, ranks: Array | None = None) -> Array:
        """The images of the unit vectors of that length, or of some of them."""
        count, width = length if ranks is None else len(ranks), self.n if width is None else width
        check_size("A matrix of this code", count * width * self.field.item_bytes, "Use what needs no matrix")
        matrix, chosen = np.empty((count, width), dtype=self.field.dtype), np.arange(count) if ranks is None else ranks

        def task(start: int, stop: int) -> None:
            units = self.field.zeros(stop - start, length)
            units[np.arange(stop - start), chosen[start:stop]] = 1
            matrix[start:stop] = encode(units)

        split(task, count, max(16 * GRAIN // self.n, min(64, 256 * GRAIN // self.n)), parallel=False)
        return matrix

    @lazy
    def generator(self) -> Array:
        check_size("The generator matrix", self.k * self.n * self.field.item_bytes, _NO_MATRIX)
        return self.rows(self.encode, self.k)

    @lazy
    def check_matrix(self) -> Array:
        check_size("The parity-check matrix", (self.n - self.k) * self.n * self.field.item_bytes, _NO_MATRIX)
        return self.rows(self.extend_dual, self.n - self.k)

    @lazy
    def dual(self) -> Core:
        """The dual code, with any message."""
        return Dual(self)

    def is_within(self, other: Core) -> bool:
        """True only where that is known without arithmetic."""
        return self.key == other.key

    # Decoding

    def correct(self, words: Array, erased: Array | None) -> tuple[Array, Array]:
        """
        The codewords with `2 * errors + erasures < d`, and their numbers of errors. A row with -1 means nothing.

        The mask of erased entries has a row for each word, or one for all.
        """
        return words, self.verify(words, erased, words, ~self.detect(words))

    def verify(self, words: Array, erased: Array | None, codewords: Array, found: Array) -> Array:
        """The counts for `correct`, given which rows are codewords."""
        gaps = np.zeros((1, self.num_points), dtype=bool) if erased is None else self.touched(erased)
        counts = count_true(self.touched(codewords != words) & ~gaps)
        return np.where(found & (2 * counts + count_true(gaps) < self.d), counts, -1)

    def fill(self, words: Array, erased: Array) -> tuple[Array, Array] | None:
        """For one mask: the codewords, and which agree with all the unerased entries. None if they are not unique."""
        if np.count_nonzero(self.touched(erased[None])) < self.d and not self._solves_faster(len(words), erased):
            return self.fill_by_decoding(words, erased[None])
        known = np.flatnonzero(~erased)
        completion = Completion(self, known)
        if not completion.is_unique:
            return None
        codewords = completion.extender(None)(moves.take(words, known))
        return codewords, ~any_along((codewords != words) & ~erased)

    def _solves_faster(self, count: int, erased: Array) -> bool:
        """An elimination is shared by the whole batch, so it beats the decoder when there is little to solve for."""
        return bool(np.count_nonzero(erased[self.information_set]) <= count)

    def fill_by_decoding(self, words: Array, erased: Array) -> tuple[Array, Array]:
        """As `fill`, for masks as `correct` takes them, of fewer than d points."""
        codewords, counts = self.correct(words, erased)
        return codewords, (counts == 0) & ~any_along((codewords != words) & ~erased)

    def reach(self, erased: Array | None, certain: Array | None) -> int:
        """The largest radius of `near`. The masks are of entries. A point is certain if all its entries are."""
        return -1

    @property
    def list_radius(self) -> int:
        return self.t

    def list_size(self, erased: Array | None, certain: Array | None, radius: int) -> int:
        """The bytes that the work of `near` counts as."""
        raise NotImplementedError

    def near(self, word: Array, erased: Array | None, certain: Array | None, radius: int, nearest: bool) -> Array:
        """Distinct codewords, among which are all within the radius on the unerased points, or a nearest one."""
        raise NotImplementedError

    def soft(self, ratios: Array, list_size: int, wanted: int) -> Array:
        """
        Likely binary codewords, of shape (words, any number, n).

        These agree with the word on its surest information set, but for one of its least sure bits.
        """
        found = np.empty((len(ratios), min(max(list_size, wanted), self.k + 1), self.n), dtype=np.uint8)

        def task(row: int, _: int) -> None:
            order = np.argsort(-abs(ratios[row]), kind="stable")
            reduced, pivots = eliminate(self.field, self.generator[:, order])
            first = self.field.matmul(self.field.array(ratios[None, row, order[pivots]] < 0), reduced)
            found[row][:, order] = np.vstack([first, first ^ reduced[np.argsort(-pivots)[: found.shape[1] - 1]]])

        split(task, len(ratios), 1, parallel=False, what="Decoding")
        return found

    # Facts

    def known_weights(self) -> list[int] | None:
        """The weight distribution, if there is a better way to it than enumeration."""
        return None

    @property
    def lightest_reach(self) -> int:
        """If the code is transitive and `d` exact: how many positions always lie within one lightest word. Else 0."""
        return 0

    def known_distance(self) -> int | None:
        return self.d if self.d == self.n - self.k + 1 else None


class Dual(Core):
    """It is systematic on the other positions, and knows nothing of its distance."""

    def __init__(self, primal: Core) -> None:
        self.primal, self.n, self.k, self.d = primal, primal.n, primal.n - primal.k, 1
        self.dual = primal

    field = property(lambda self: self.primal.field)
    information_set = property(lambda self: self.primal.parity_set)
    key = property(lambda self: ("dual", self.primal.key))

    @lazy
    def table(self) -> Array | None:
        return self.primal.table

    def extend(self, symbols: Array) -> Array:
        return self.primal.extend_dual(symbols)

    @lazy
    def _extend_primal(self) -> Encoder:
        return self.primal.extender(np.argsort(self.primal.information_set), None)

    def extend_dual(self, symbols: Array) -> Array:
        return self._extend_primal(symbols)

    def is_within(self, other: Core) -> bool:
        return isinstance(other, Dual) and other.primal.is_within(self.primal)


def is_subcode(core: Core, other: Core) -> bool:
    """For one field and length. It checks the smaller of one's generators and the other's parity checks."""
    if core.k > other.k or other.k == other.n or core.is_within(other):
        return core.k <= other.k
    if other.n - other.k < core.k:
        core, other = Dual(other), Dual(core)
    field, step = core.field, max(16 * GRAIN // core.n, 1)
    if other.detect(core.extend(field.array(np.random.default_rng(0).integers(0, 2, (min(step, 16), core.k))))).any():
        return False
    with Progress("Comparing", core.k) as progress:
        for start in range(0, core.k, step):
            if other.detect(core.extend(np.eye(min(step, core.k - start), core.k, start, dtype=field.dtype))).any():
                return False
            progress.advance(step)
    return True


def others(positions: Array, n: int) -> Array:
    return np.flatnonzero(~marked(positions, n))


def marked(positions: Array, n: int) -> Array:
    mask = np.zeros(n, dtype=bool)
    mask[positions] = True
    return mask


def spread(symbols: Array, columns: Array, length: int) -> Array:
    """Words of that length with the symbols in those columns, and zeros elsewhere."""
    words = np.zeros((len(symbols), length), dtype=symbols.dtype, order="F" if moves.side_by_side(symbols) else "C")
    moves.put(words, columns, symbols)
    return words
