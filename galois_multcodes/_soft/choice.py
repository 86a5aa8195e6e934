"""
Soft decoding of any binary core: which of the decoders serves it, and how their results become its codewords.

- A code of at most 2^20 words tries them all, unless it is a polynomial code with a faster way.
- A Reed-Muller code, also punctured or shortened, runs an ensemble of permutations.
- Any other monomial code, and any subcode, runs successive cancellation. A subcode that nearly fills a Reed-Muller code
  runs that code's ensemble too, and takes the likelier result.
- What is left has no embedding, and takes ordered statistics.

Ratios have the shape (words, n). Lists of codewords have the shape (words, list, n), with the likeliest first and the
last repeated if fewer were found.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Protocol

import numpy as np

from .._arithmetic.field import Arithmetic
from .._arithmetic.hadamard import correlations
from .._arithmetic.lanes import moves
from .._base import Array, distinct_rows, lazy
from .._costs import soft as costs
from .._index.grid import Grid
from .._index.monomial_set import TotalDegree
from .._options import check_size
from .._threads import items_per_task, split
from . import cancellation, ensemble, ordered_statistics, posteriors
from .embedding import Embedding
from .polar import PolarCode, matrix_bytes
from .ratios import normalised

MOST_SOFT_BITS = 20  # Codes of up to this dimension can be decoded by trying all their words.
LEAST_ESTIMATING_PATHS = 8  # A shorter list says too little about the ratios, and is no faster.

_LARGEST_MATRIX = 1 << 27  # In bytes. A punctured or shortened monomial code with a larger one decodes in its parent.
_MOST_TRELLIS_STATES = 1 << 18  # Over all the positions. So many take some milliseconds.
_LISTED_BITS = 1 << 22  # The bits of the lists that are held at a time, beyond the result.
_MOST_OF_PARENT = 0.75  # A subcode with this share of a Reed-Muller code's dimension tries that code's decoder too.
_PARENT_CANDIDATES = 8


class BinaryCode(Protocol):
    """The part of a `Core` that soft decoding uses."""

    n: int
    k: int

    @property
    def field(self) -> Arithmetic: ...

    @property
    def embedding(self) -> Embedding | None: ...

    @property
    def information_set(self) -> Array: ...

    @property
    def generator(self) -> Array: ...

    @property
    def check_matrix(self) -> Array: ...

    def encode(self, messages: Array) -> Array: ...

    def extend(self, symbols: Array) -> Array: ...


class SoftDecoder:
    """Chooses the decoder for one binary core, and keeps that decoder's tables."""

    def __init__(self, core: BinaryCode) -> None:
        self._core = core

    @property
    def _embedding(self) -> Embedding:
        assert self._core.embedding is not None
        return self._core.embedding

    @lazy
    def _can_try_all(self) -> bool:
        """A first-order code of any length can, since it has only 2n words."""
        return self._core.k <= max(MOST_SOFT_BITS, 0 if self._core.embedding is None else self._core.n.bit_length())

    def likeliest(self, ratios: Array, list_size: int, wanted: int, *, is_polynomial: bool) -> Array:
        """Lists of at most `wanted` codewords. The flag marks a polynomial code, and the code of its short words."""
        core = self._core
        if self._tries_all(wanted, is_polynomial):
            return self._try_all(ratios, min(wanted, 1 << core.k))
        if core.embedding is None:
            return self._by_ordered_statistics(ratios, max(list_size, wanted), wanted)
        wanted = min(wanted, list_size)
        if self._embedding.is_whole and self._reed_muller is None:
            return cancellation.decode(self._polar, ratios, list_size, wanted)

        found = np.empty((len(ratios), wanted, core.n), dtype=np.uint8)

        def task(start: int, stop: int) -> None:
            found[start:stop] = self._search(ratios[start:stop], list_size, wanted)

        split(task, len(ratios), _LISTED_BITS // (wanted << self._embedding.m), parallel=False, what="Decoding")
        return found

    def posteriors(self, ratios: Array, list_size: int) -> Array:
        """The ratio of each bit, given the whole word."""
        core, result = self._core, np.empty(ratios.shape)
        paths = min(max(list_size, LEAST_ESTIMATING_PATHS), cancellation.MOST_PATHS)

        def exactly(start: int, stop: int) -> None:
            result[start:stop] = posteriors.exact(self._log_likelihoods(ratios[start:stop]), core.generator)

        def on_trellis(start: int, stop: int) -> None:
            result[start:stop] = posteriors.on_trellis(ratios[start:stop], core.check_matrix)

        def from_lists(start: int, stop: int) -> None:
            search = self._by_ordered_statistics if core.embedding is None else self._cancel
            result[start:stop] = posteriors.estimated(ratios[start:stop], search(ratios[start:stop], paths, paths))

        if self._can_try_all:
            self._split_enumeration(exactly, len(ratios))
        elif (states := core.n << (core.n - core.k)) <= _MOST_TRELLIS_STATES:
            split(on_trellis, len(ratios), _MOST_TRELLIS_STATES // states, what="Decoding")
        else:
            check_size("The weights of one word's list", 16 * paths * core.n, "Choose a smaller list_size")
            split(from_lists, len(ratios), items_per_task(costs.ENTRY * paths * core.n), what="Decoding")
        return result

    # Trying all the codewords

    def _tries_all(self, wanted: int, is_polynomial: bool) -> bool:
        """Polynomial codes have faster ways, but those of the first order have none to several candidates."""
        if not self._can_try_all:
            return False
        if not is_polynomial or self._core.embedding is None:
            return True
        parent = self._embedding.parent
        assert parent is not None
        return parent.degree <= 1 and (wanted > 1 or not isinstance(parent, TotalDegree))

    def _split_enumeration(self, task: Callable[[int, int], None], count: int) -> None:
        self._core.generator  # noqa: B018  # It is built before the threads need it.
        split(task, count, items_per_task(costs.enumeration(self._core.k, self._core.n)), what="Decoding")

    def _try_all(self, ratios: Array, wanted: int) -> Array:
        core = self._core
        found = np.empty((len(ratios), wanted, core.n), dtype=np.uint8)

        def task(start: int, stop: int) -> None:
            scores = correlations(core.generator, normalised(ratios[start:stop])[0])
            best = scores.argmax(axis=1) if wanted == 1 else np.argsort(-scores, axis=1, kind="stable")[:, :wanted]
            octets = best.astype("<u8").reshape(-1, 1).view(np.uint8)
            messages = np.unpackbits(octets, axis=1, count=core.k, bitorder="little")
            found[start:stop] = core.encode(messages).reshape(-1, wanted, core.n)

        self._split_enumeration(task, len(ratios))
        return found

    def _log_likelihoods(self, ratios: Array) -> Array:
        """Of all the codewords, up to a constant. Only those that contradict the fewest certain bits are possible."""
        generator, is_certain = self._core.generator, np.isinf(ratios)
        finite = np.clip(np.where(is_certain, 0, ratios), -posteriors.LARGEST_RATIO, posteriors.LARGEST_RATIO)
        scores = correlations(generator, finite) / 2
        if is_certain.any():
            agreements = correlations(generator, np.sign(ratios) * is_certain)
            scores[agreements < agreements.max(axis=1, keepdims=True)] = -np.inf
        return scores

    # Searching with only the generator matrix

    def _by_ordered_statistics(self, ratios: Array, list_size: int, wanted: int) -> Array:
        core = self._core
        wanted = min(wanted, core.k + 1)
        found = np.empty((len(ratios), wanted, core.n), dtype=np.uint8)

        def task(start: int, stop: int) -> None:
            listed = ordered_statistics.candidates(core.field, core.generator, ratios[start:stop], list_size)
            found[start:stop] = _ranked(listed, ratios[start:stop], wanted)

        split(task, len(ratios), 1, parallel=False, what="Decoding")
        return found

    # Searching on the cube

    @lazy
    def _cancels_in_parent(self) -> bool:
        embedding = self._embedding
        return not embedding.is_subcode and (
            embedding.is_whole or matrix_bytes(embedding, self._core.k) > _LARGEST_MATRIX
        )

    @lazy
    def _polar(self) -> PolarCode:
        embedding = self._embedding
        if embedding.parent is not None and self._cancels_in_parent:
            return PolarCode.of_monomials(embedding, embedding.parent)
        return PolarCode.of_generator(embedding, self._core.generator)

    @lazy
    def _reed_muller(self) -> TotalDegree | None:
        """A Reed-Muller code that holds this one so closely that its ensemble of permutations is worth running."""
        embedding = self._embedding
        if not embedding.is_subcode:
            return embedding.parent if isinstance(embedding.parent, TotalDegree) else None
        degree = min(self._polar.degree, embedding.m if embedding.parent is None else embedding.parent.degree)
        enclosing = TotalDegree(Grid(2, embedding.m, 1), degree)
        if self._core.k == enclosing.k:
            return enclosing
        is_close = self._core.k >= _MOST_OF_PARENT * enclosing.k and degree < embedding.m - 1
        return enclosing if is_close and self._polar.is_dynamic.any() else None

    def _search(self, ratios: Array, list_size: int, wanted: int) -> Array:
        parent = self._reed_muller
        if parent is None:
            return self._cancel(ratios, list_size, wanted)
        if wanted > 1 and parent.degree >= parent.grid.m - 1:  # Every permutation would give the same word.
            return self._cancel(ratios, list_size, wanted)
        if self._embedding.is_subcode and self._core.k < parent.k:
            in_parent = self._permute(parent, ratios, list_size, max(wanted, min(list_size, _PARENT_CANDIDATES)))
            found = np.hstack([self._cancel(ratios, list_size, wanted), self._projected(in_parent)])
            return _ranked(found, ratios, wanted)
        found = self._permute(parent, ratios, list_size, wanted)
        return _ranked(found, ratios, wanted) if wanted > 1 else found

    def _cancel(self, ratios: Array, list_size: int, wanted: int) -> Array:
        found = cancellation.decode(self._polar, ratios, list_size, wanted)
        if self._cancels_in_parent and not self._embedding.is_whole:
            return _ranked(self._projected(found), ratios, wanted)
        return found if found.shape[1] == wanted else found[:, np.minimum(np.arange(wanted), found.shape[1] - 1)]

    @lazy
    def _sources(self) -> Array | None:
        """For each point its position, or 0 if it has none. None if each point is its own position."""
        embedding = self._embedding
        positions = np.arange(len(embedding.points))
        if embedding.is_whole and np.array_equal(embedding.points, positions):
            return None
        sources = np.zeros(1 << embedding.m, dtype=np.int64)
        sources[embedding.points] = positions
        return sources

    def _permute(self, parent: TotalDegree, ratios: Array, list_size: int, wanted: int) -> Array:
        """The ensemble's results. One that is not zero where the code was shortened is replaced by a codeword."""
        embedding = self._embedding
        if self._sources is None:
            return ensemble.decode(parent, ratios, list_size, wanted)
        on_cube = ratios.take(self._sources, axis=1)
        if not embedding.is_whole:
            on_cube[:, embedding.punctured_points()] = 0
            on_cube[:, embedding.zeros] = np.inf
        functions = ensemble.decode(parent, on_cube, list_size, wanted).reshape(-1, 1 << embedding.m)
        size = functions.shape[1]
        words = moves.reorder(functions, moves.first_slots(size), embedding.points, size)
        is_stray = functions[:, embedding.zeros].any(axis=1)
        if is_stray.any():
            words[is_stray] = self._projected(words[is_stray])
        return words.reshape(len(ratios), wanted, self._core.n)

    def _projected(self, words: Array) -> Array:
        """The codewords that agree with words of shape (..., n) on the information set."""
        core = self._core
        return core.extend(moves.take(words.reshape(-1, core.n), core.information_set)).reshape(words.shape)


def _ranked(found: Array, ratios: Array, wanted: int) -> Array:
    """The likeliest distinct words of each list."""
    orders = np.argsort(np.einsum("wln,wn->wl", found, normalised(ratios)[0]), axis=1, kind="stable")
    if wanted == 1:
        return found[np.arange(len(found))[:, None], orders[:, :1]]
    ranked = np.empty((len(found), wanted, found.shape[2]), dtype=np.uint8)
    for target, words, order in zip(ranked, found, orders, strict=True):
        distinct = distinct_rows(words[order])[:wanted]
        target[: len(distinct)] = distinct
        target[len(distinct) :] = distinct[-1]
    return ranked
