"""The interface between the public classes and the mathematics, and what works for any linear code."""

from __future__ import annotations

import abc
from collections.abc import Hashable
from typing import TYPE_CHECKING

import numpy as np

from .._arithmetic.field import Arithmetic
from .._arithmetic.lanes import moves
from .._base import Array, any_along, frozen, lazy, pad
from .._decoders.unique.alternant import Alternant, AlternantDecoder
from .._decoders.unique.verify import verified_counts
from .._options import check_size
from .._progress import Progress
from .._soft.embedding import Embedding
from .._threads import split
from .completion import Completion, Encoder
from .positions import others, spread

NO_MATRIX = "Use encode(), detect() and decode(), which need no matrix"

# Many words go in blocks of about this many symbols, which take under a tenth of a second. A block still has enough
# words to fill the lanes, if that does not make it over 16 times as large.
_BLOCK_SYMBOLS = 1 << 24
_BLOCK_ROWS = 64


class Core(abc.ABC):
    """
    A linear code on plain arrays. A public `Code` checks its arguments and hands them to its core.

    Words and messages are the rows of 2-D arrays of checked elements, which no method changes. A mask of erased entries
    has a row for each word, or one row for all.

    A subclass must give `field`, `n`, `k`, `d`, `key`, `information_set` and `extend`. If its message is not the
    symbols of the information set, it also gives `is_systematic`, `encode` and `messages`. If it has `d > 1`, it gives
    `correct`. Everything else has a default that works for any linear code, and is overridden where there is a faster
    way. Any attribute may be computed on first use, so that a huge code costs nothing to build.

    Nothing that a core keeps refers back to it, so its memory is freed with its last reference.
    """

    n: int
    k: int
    d: int  # The distance that `correct` meets, in points.

    if TYPE_CHECKING:

        @property
        def field(self) -> Arithmetic: ...

        @property
        def information_set(self) -> Array:
            """The positions of k symbols that determine a codeword. The *ordinal* of one is its index here."""

        @property
        def key(self) -> Hashable:
            """Equal for cores over one field that are built alike."""

    @lazy
    def is_systematic(self) -> bool:
        return True

    @property
    def t(self) -> int:
        return (self.d - 1) // 2

    @lazy
    def parity_set(self) -> Array:
        """The positions outside the information set, in order."""
        return frozen(others(self.information_set, self.n))

    # Points

    @lazy
    def table(self) -> Array | None:
        """The positions of each point's entries, with -1 for those that it lacks. None if each symbol is a point."""
        return None

    @lazy
    def num_points(self) -> int:
        return self.n if self.table is None else len(self.table)

    def by_point(self, words: Array) -> Array:
        """The words in the shape (words, entries, points), with zeros for the entries that a point lacks."""
        if self.table is None:
            return words[:, None]
        return pad(words, self.n + 1).take(self.table.T, axis=1)

    def touched(self, mask: Array) -> Array:
        """From masks of entries to masks of the points that have any of those entries."""
        return mask if self.table is None else any_along(self.by_point(mask), axis=1)

    # Encoding

    @abc.abstractmethod
    def extend(self, symbols: Array) -> Array:
        """The codewords that have these symbols on the information set."""

    def extender(self, ordinals: Array, target: Array | None) -> Encoder:
        """`extend` from the information symbols of some ordinals, with zeros for the rest, to some positions or all."""

        def encode(symbols: Array) -> Array:
            words = self.extend(spread(symbols, ordinals, self.k))
            return words if target is None else moves.take(words, target)

        return encode

    def parity(self, symbols: Array) -> Array:
        """From the symbols on the information set to those on the parity set."""
        return moves.take(self.extend(symbols), self.parity_set)

    def extend_dual(self, symbols: Array) -> Array:
        """The words of the dual code that have these symbols on the parity set."""
        words = spread(self.field.array(symbols), self.parity_set, self.n)
        words[:, self.information_set] = self.field.negative(self.field.matmul(symbols, self.parity_matrix.T))
        return words

    def encode(self, messages: Array) -> Array:
        """The codewords, by the core's own method. `encoding.Encoding` weighs that against a product of matrices."""
        return self.extend(messages)

    def encoding_cost(self, count: int) -> float:
        """The nanoseconds that `encode` takes for `count` messages."""
        return self.field.matmul_cost(count, self.k, self.n)

    def messages(self, words: Array) -> Array:
        """The messages of the codewords that agree with the words on the information set."""
        return moves.take(words, self.information_set)

    def detect(self, words: Array) -> Array:
        """For each word, whether it is no codeword."""
        return any_along(self.extend(moves.take(words, self.information_set)) != words)

    # Matrices

    def rows(self, encode: Encoder, length: int, width: int | None = None, ordinals: Array | None = None) -> Array:
        """The matrix of a linear map from `length` symbols to `width`, by default n. Or only its rows `ordinals`."""
        chosen = np.arange(length) if ordinals is None else ordinals
        width = self.n if width is None else width
        check_size("A matrix of this code", len(chosen) * width * self.field.item_bytes, "Use what needs no matrix")
        matrix = np.empty((len(chosen), width), dtype=self.field.dtype)

        def task(start: int, stop: int) -> None:
            unit_vectors = self.field.zeros(stop - start, length)
            unit_vectors[np.arange(stop - start), chosen[start:stop]] = self.field.one
            matrix[start:stop] = encode(unit_vectors)

        split(task, len(chosen), self.block_rows, parallel=False)
        return matrix

    @property
    def block_rows(self) -> int:
        """How many words to encode at a time, out of many."""
        rows = _BLOCK_SYMBOLS // self.n
        return max(rows, min(_BLOCK_ROWS, 16 * _BLOCK_SYMBOLS // self.n), 1)

    @lazy
    def generator(self) -> Array:
        """G, of shape (k, n). This is the only copy: `Code.G` shares its memory, and makes it read-only."""
        check_size("The generator matrix", self.k * self.n * self.field.item_bytes, NO_MATRIX)
        return self.rows(self.encode, self.k)

    @property
    def has_generator(self) -> bool:
        """Whether `generator` costs nothing, because it was given or has been built."""
        return "generator" in vars(self)

    @lazy
    def parity_matrix(self) -> Array:
        """The matrix of `parity`, of shape (k, n - k)."""
        if self.has_generator and self.is_systematic:
            return self.generator.take(self.parity_set, axis=1)
        return self.rows(self.parity, self.k, self.n - self.k)

    # Syndromes. A core with checks of its own overrides all three members.

    @lazy
    def check_matrix(self) -> Array:
        """H, of shape (n - k, n). By default it is the identity on the parity set."""
        check_size("The parity-check matrix", (self.n - self.k) * self.n * self.field.item_bytes, NO_MATRIX)
        return self.rows(self.extend_dual, self.n - self.k)

    def syndromes(self, words: Array) -> Array:
        """`words @ check_matrix.T`."""
        received = moves.take(words, self.parity_set)
        if not received.size:
            return self.field.array(received)
        return self.field.subtract(received, self.parity(moves.take(words, self.information_set)))

    def words_with_syndromes(self, syndromes: Array) -> Array:
        """For each syndrome, any word that has it."""
        return spread(self.field.array(syndromes), self.parity_set, self.n)

    # Unique decoding

    def correct(self, words: Array, erased: Array | None) -> tuple[Array, Array]:
        """The codewords with `2 * errors + erasures < d`, and their numbers of errors. A row with -1 means nothing."""
        return words, self.verify(words, erased, words, ~self.detect(words))

    @lazy
    def alternant(self) -> Alternant | None:
        """Checks that every codeword satisfies, and whose redundancy is `d - 1`, if the code has such and is short."""
        return None

    @lazy
    def alternant_decoder(self) -> AlternantDecoder | None:
        return None if self.alternant is None else AlternantDecoder(self.alternant, self.field)

    def verify(self, words: Array, erased: Array | None, codewords: Array, found: Array) -> Array:
        """The counts for `correct`, given a decoder's results and which of them are codewords."""
        erased_points = None if erased is None else self.touched(erased)
        return verified_counts(self.touched(codewords != words), erased_points, found, self.d)

    def fill(self, words: Array, erased: Array) -> tuple[Array, Array] | None:
        """
        For one mask of shape (n,): the codewords, and whether each agrees with all the unerased entries.

        It returns None if those entries do not determine a codeword.
        """
        if not self._solves_faster(len(words), erased) and np.count_nonzero(self.touched(erased[None])) < self.d:
            return self.fill_by_decoding(words, erased[None])
        known = np.flatnonzero(~erased)
        completion = Completion(self, known)
        if not completion.is_unique:
            return None
        codewords = completion.extender(None)(moves.take(words, known))
        return codewords, agree(codewords, words, erased)

    def _solves_faster(self, count: int, erased: Array) -> bool:
        """An elimination is shared by the whole batch, so it beats the decoder when there is little to solve for."""
        return bool(np.count_nonzero(erased[self.information_set]) <= count)

    def fill_by_decoding(self, words: Array, erased: Array) -> tuple[Array, Array]:
        """As `fill`, for masks as `correct` takes them, each of fewer than d points."""
        codewords, counts = self.correct(words, erased)
        return codewords, (counts == 0) & agree(codewords, words, erased)

    # List decoding, of one word. The masks have shape (n,). A point is certain if all its entries are.

    def reach(self, erased: Array | None, certain: Array | None) -> int:
        """The largest radius that `near` takes, or -1 if the core has no list decoder."""
        return -1

    @property
    def list_radius(self) -> int:
        return self.t

    def list_work_bytes(self, erased: Array | None, certain: Array | None, radius: int) -> int:
        """The bytes that the work of `near` counts as."""
        raise NotImplementedError

    def near(self, word: Array, erased: Array | None, certain: Array | None, radius: int, nearest: bool) -> Array:
        """Distinct codewords, among which are all within the radius on the unerased points, or all the nearest."""
        raise NotImplementedError

    # Soft decoding

    @lazy
    def embedding(self) -> Embedding | None:
        """Where the positions lie on the cube, for a code that comes from a binary polynomial code with s = 1."""
        return None

    # Facts that spare a computation

    @property
    def dual(self) -> Core:
        """The dual code, with any message. It refers to this core, so it is not kept here."""
        return Dual(self)

    def is_within(self, other: Core) -> bool:
        """Whether this is known to be a subcode of the other, without any arithmetic."""
        return self.key == other.key

    def reed_muller_parameters(self) -> tuple[int, int] | None:
        """The degree and the number of variables, if this is a binary Reed-Muller code in any layout."""
        return None

    def known_distance(self) -> int | None:
        """The exact distance in symbols, if it needs no search."""
        singleton_bound = self.n - self.k + 1
        return self.d if self.d == singleton_bound else None

    @property
    def always_in_lightest_word(self) -> int:
        """
        A number r such that any r positions lie in the support of some word of the least weight.

        It is 0 unless the code is transitive and `d` is exact.
        """
        return 0


class Dual(Core):
    """The dual of any core. It is systematic on that core's parity set, and knows nothing of its own distance."""

    def __init__(self, primal: Core) -> None:
        self.primal = primal
        self.n = primal.n
        self.k = primal.n - primal.k
        self.d = 1

    @property
    def field(self) -> Arithmetic:
        return self.primal.field

    @property
    def information_set(self) -> Array:
        return self.primal.parity_set

    @property
    def key(self) -> Hashable:
        return "dual", self.primal.key

    @property
    def dual(self) -> Core:
        return self.primal

    @lazy
    def table(self) -> Array | None:
        return self.primal.table

    @lazy
    def embedding(self) -> Embedding | None:
        embedding = self.primal.embedding
        return None if embedding is None else embedding.dual()

    def extend(self, symbols: Array) -> Array:
        return self.primal.extend_dual(symbols)

    def encoding_cost(self, count: int) -> float:
        return self.primal.encoding_cost(count)  # The transpose of an algorithm costs as much.

    def extend_dual(self, symbols: Array) -> Array:
        return self._extend_primal(symbols)

    @lazy
    def _extend_primal(self) -> Encoder:
        """From the primal code's information symbols, in the order of their positions."""
        return self.primal.extender(np.argsort(self.primal.information_set), None)

    def is_within(self, other: Core) -> bool:
        return isinstance(other, Dual) and other.primal.is_within(self.primal)


def agree(codewords: Array, words: Array, erased: Array) -> Array:
    """For each pair of rows, whether they are equal at all the unerased entries."""
    return ~any_along((codewords != words) & ~erased)


def is_subcode(core: Core, other: Core) -> bool:
    """For one field and length. It tests the one's generators, or the other's parity checks if they are fewer."""
    if core.k > other.k:
        return False
    if other.k == other.n or core.is_within(other):
        return True
    if other.n - other.k < core.k:
        core, other = Dual(other), Dual(core)

    def has_stranger(symbols: Array) -> bool:
        return bool(other.detect(core.extend(symbols)).any())

    step = core.block_rows
    if has_stranger(core.field.random(np.random.default_rng(0), min(step, 16), core.k)):  # Nearly every "no" ends here.
        return False
    with Progress("Comparing", core.k) as progress:
        for start in range(0, core.k, step):
            if has_stranger(core.field.identity(min(step, core.k - start), core.k, start)):
                return False
            progress.advance(step)
    return True
