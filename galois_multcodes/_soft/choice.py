"""
Soft decoding of any binary core: which decoders serve it, and how their results become its codewords.

A binary polynomial code, and every code derived from one, lies *on the cube* GF(2)^m (see `embedding`). Its words are
u G for the Kronecker power G, where some bits of u are free. Its *parent*, if one is known, is a set of monomials
that spans them.

There are four decoders:

- `_try_all` weighs every codeword, by one Hadamard transform.
- `_permute` serves Reed-Muller codes, by the (u | u + v) recursion on many permutations of the points (`ensemble`).
- `_cancel` serves any code on the cube, by that recursion with a list of paths (`cancellation`).
- `_reprocess` serves any code, by changing bits of the surest information set (`ordered_statistics`).

`SoftDecoder._choose` is the rule. It reads only the code and the arguments, so that no tuning changes a result.
`SoftDecoder.posteriors` gives each bit's ratio instead of a word: exactly for a code of few words or few checks,
and otherwise from a list.

Ratios have the shape (words, n). Lists of codewords have the shape (words, list, n), and a caller gets each with its
likeliest word first.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from statistics import NormalDist
from typing import Protocol

import numpy as np

from .._arithmetic.hadamard import correlations
from .._arithmetic.lanes import moves
from .._base import Array, lazy
from .._costs import NUMPY_ENTRY
from .._index.counting import count_monomials
from .._index.monomial_set import TotalDegree
from .._options import check_size
from .._threads import items_per_task, split
from . import cancellation, ensemble, posteriors
from .embedding import Embedding
from .ordered_statistics import OrderedStatistics
from .polar import PolarCode, matrix_bytes
from .ratios import likeliest_of, normalised

MOST_SOFT_BITS = 20  # Codes of up to this dimension can be decoded by trying all their words.

_LEAST_ESTIMATING_PATHS = 8  # A shorter list says too little about the ratios, and is no faster.
_LARGEST_MATRIX = 1 << 27  # In bytes. A punctured or shortened monomial code with a larger one decodes in its parent.
_MOST_TRELLIS_STATES = 1 << 18  # Over all the positions. So many take some milliseconds.
_LISTED_BITS = 1 << 22  # The bits of the lists that are held at a time, beyond the result.
_MOST_OF_REED_MULLER = 0.75  # A subcode with this share of such a code's dimension tries that code's decoder too.
_SUBCODE_CANDIDATES = 8
_POOR_POLARISATION = 4  # In simulations at lengths 64 to 512, ordered statistics lost fewer words from about here on.

Method = Callable[[Array, int, int], Array]  # From the ratios, `list_size` and the number of words wanted, to lists.


class BinaryCode(Protocol):
    """The part of a `Core` that soft decoding uses."""

    n: int
    k: int

    @property
    def is_systematic(self) -> bool: ...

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

    def messages(self, words: Array) -> Array: ...


class SoftDecoder:
    """Chooses the decoders for one binary core, and keeps their tables."""

    def __init__(self, core: BinaryCode) -> None:
        self._core = core

    def likeliest(self, ratios: Array, list_size: int, wanted: int, *, is_polynomial: bool, as_messages: bool) -> Array:
        """
        Lists of at most `wanted` codewords, or of their messages.

        `is_polynomial` marks a polynomial code, and the code of its short words.
        """
        core, methods = self._core, self._choose(wanted > 1, list_size > 1, is_polynomial)
        if as_messages and methods == [self._cancel] and core.is_systematic and self._polar.k == core.k:
            return cancellation.decode(self._polar, ratios, list_size, wanted, core.information_set)  # It saves a pass.
        lists = _run(methods, ratios, list_size, wanted)
        return core.messages(lists.reshape(-1, core.n)).reshape(*lists.shape[:2], core.k) if as_messages else lists

    def _choose(self, wants_several: bool, has_list: bool, is_polynomial: bool) -> list[Method]:
        """The decoders that run. If there are several, the likeliest of their results wins."""
        embedding = self._core.embedding

        # Trying every word is exact but slow, so a polynomial code takes it only in degree 1, and only if it must.
        if self._can_try_all:
            if embedding is None or embedding.parent is None or not is_polynomial:
                return [self._try_all]
            is_permuting_exact = isinstance(embedding.parent, TotalDegree) and not wants_several  # In degree 1.
            if embedding.parent.degree <= 1 and not is_permuting_exact:
                return [self._try_all]

        # Off the cube there is no recursion, and only a matrix is known.
        if embedding is None:
            return [self._reprocess]

        # A Reed-Muller code has many automorphisms, which make a better list than cancellation does. But in the two
        # highest degrees they all give the same word.
        degree = self._reed_muller_degree
        if degree is None or (degree >= embedding.m - 1 and wants_several and has_list):
            return self._searches()
        if not self._is_proper_subcode:
            return [self._permute]

        # The likeliest word of the enclosing Reed-Muller code is often one of the subcode.
        return [*self._searches(), self._permute]

    def _searches(self) -> list[Method]:
        """
        The decoders that give as many distinct words as they are asked for.

        Cancellation decides the bits of u in a fixed order, and an arbitrary subcode has information bits among the
        first and least reliable. It then takes ordered statistics too. Polar codes put theirs where they belong.
        """
        embedding = self._core.embedding
        if embedding is None:
            return [self._reprocess]
        if embedding.is_subcode and self._is_poorly_polarised:
            return [self._cancel, self._reprocess]
        return [self._cancel]

    def posteriors(self, ratios: Array, list_size: int) -> Array:
        """The ratio of each bit, given the whole word."""
        core, result = self._core, np.empty(ratios.shape)
        ratios = ratios.astype(np.float64, copy=False)
        paths = min(max(list_size, _LEAST_ESTIMATING_PATHS), cancellation.MOST_PATHS)

        def exactly(start: int, stop: int) -> None:
            result[start:stop] = posteriors.exact(ratios[start:stop], core.generator)

        def on_trellis(start: int, stop: int) -> None:
            result[start:stop] = posteriors.on_trellis(ratios[start:stop], core.check_matrix)

        def from_lists(start: int, stop: int) -> None:
            lists = _run(self._searches(), ratios[start:stop], paths, paths)
            result[start:stop] = posteriors.estimated(ratios[start:stop], lists)

        if self._can_try_all:
            self._split_enumeration(exactly, len(ratios))
        elif (states := core.n << (core.n - core.k)) <= _MOST_TRELLIS_STATES:
            split(on_trellis, len(ratios), _MOST_TRELLIS_STATES // states, what="Decoding")
        else:
            check_size("The weights of one word's list", 16 * paths * core.n, "Choose a smaller list_size")
            split(from_lists, len(ratios), items_per_task(8 * NUMPY_ENTRY * paths * core.n), what="Decoding")
        return result

    # What the rule asks about the code

    @property
    def _embedding(self) -> Embedding:
        assert self._core.embedding is not None
        return self._core.embedding

    @property
    def _can_try_all(self) -> bool:
        """A first-order code of any length can, since it has only 2n words."""
        return self._core.k <= max(MOST_SOFT_BITS, 0 if self._core.embedding is None else self._core.n.bit_length())

    @lazy
    def _reed_muller_degree(self) -> int | None:
        """That of a Reed-Muller code whose decoder serves this code, once it is punctured and shortened alike."""
        embedding = self._embedding
        if not embedding.is_subcode:
            return embedding.parent.degree if isinstance(embedding.parent, TotalDegree) else None

        # Take the smallest Reed-Muller code that holds the subcode. Its decoder is worth trying if the subcode nearly
        # fills it, or if cancellation is weak.
        degree = min(self._polar.degree, embedding.m if embedding.parent is None else embedding.parent.degree)
        share = self._core.k / count_monomials(degree, embedding.m, 2)
        if share == 1:
            return degree
        is_close = share >= _MOST_OF_REED_MULLER and self._polar.is_dynamic.any()
        corrects_errors = degree < embedding.m - 1
        return degree if corrects_errors and (is_close or self._is_poorly_polarised) else None

    @property
    def _is_proper_subcode(self) -> bool:
        embedding, degree = self._embedding, self._reed_muller_degree
        return embedding.is_subcode and (degree is None or self._core.k < count_monomials(degree, embedding.m, 2))

    @lazy
    def _is_poorly_polarised(self) -> bool:
        """
        Whether cancellation expects several times as many wrong information bits as ordered statistics do.

        The channel is the Gaussian one whose cutoff rate is the code's rate. A bit with the Bhattacharyya parameter z
        is taken to be wrong as often as on a Gaussian channel with that z, where z = exp(-1 / (2 sigma^2)).
        """
        n, k, normal = self._core.n, self._core.k, NormalDist()
        if k == n:
            return False
        z_of_channel = 2 ** (1 - k / n) - 1
        parameters = self._polar.bhattacharyya_parameters(z_of_channel)
        in_cancellation = sum(normal.cdf(-math.sqrt(-2 * math.log(z))) for z in np.clip(parameters, 1e-300, 1))

        signal = math.sqrt(-2 * math.log(z_of_channel))  # In units of sigma, like the weakest of the k surest bits.
        weakest = max(signal - normal.inv_cdf(k / n), 0)
        return in_cancellation > _POOR_POLARISATION * n * normal.cdf(-signal - weakest)

    # The decoders

    def _split_enumeration(self, task: Callable[[int, int], None], count: int) -> None:
        k, n = self._core.generator.shape  # It is built before the threads need it.
        split(task, count, items_per_task(NUMPY_ENTRY * (2 * (k << k) + 8 * n)), what="Decoding")

    def _try_all(self, ratios: Array, list_size: int, wanted: int) -> Array:
        core, wanted = self._core, min(wanted, 1 << self._core.k)
        found = np.empty((len(ratios), wanted, core.n), dtype=np.uint8)

        def task(start: int, stop: int) -> None:
            scores = correlations(core.generator, normalised(ratios[start:stop]))
            best = scores.argmax(axis=1) if wanted == 1 else np.argsort(-scores, axis=1, kind="stable")[:, :wanted]
            octets = best.astype("<u8").reshape(-1, 1).view(np.uint8)
            messages = np.unpackbits(octets, axis=1, count=core.k, bitorder="little")
            found[start:stop] = core.encode(messages).reshape(-1, wanted, core.n)

        self._split_enumeration(task, len(ratios))
        return found

    @lazy
    def _statistics(self) -> OrderedStatistics:
        core, has_low_rate = self._core, 2 * self._core.k <= self._core.n
        return OrderedStatistics(core.generator if has_low_rate else core.check_matrix, is_generator=has_low_rate)

    def _reprocess(self, ratios: Array, list_size: int, wanted: int) -> Array:
        return self._statistics.decode(ratios, list_size, wanted)

    @lazy
    def _polar(self) -> PolarCode:
        """The code itself. Or its parent, if that is the same or the code's own matrix is too large."""
        embedding = self._embedding
        is_large = matrix_bytes(embedding, self._core.k) > _LARGEST_MATRIX
        if embedding.parent is not None and not embedding.is_subcode and (embedding.is_whole or is_large):
            return PolarCode.of_monomials(embedding, embedding.parent.indicator())
        return PolarCode.of_generator(embedding, self._core.generator)

    def _cancel(self, ratios: Array, list_size: int, wanted: int) -> Array:
        found = cancellation.decode(self._polar, ratios, list_size, wanted)
        is_own = self._polar.k == self._core.k
        return found if is_own else likeliest_of(self._projected(found), ratios, found.shape[1])

    def _permute(self, ratios: Array, list_size: int, wanted: int) -> Array:
        """A result that is no word of this code gives way to one that is."""
        assert self._reed_muller_degree is not None
        wanted = min(max(wanted, _SUBCODE_CANDIDATES) if self._is_proper_subcode else wanted, list_size)
        found, is_stray = ensemble.decode(self._embedding, self._reed_muller_degree, ratios, list_size, wanted)
        if self._is_proper_subcode:
            return self._projected(found)
        if is_stray.any():
            found[is_stray] = self._projected(found[is_stray])
        return likeliest_of(found, ratios, wanted) if wanted > 1 else found

    def _projected(self, words: Array) -> Array:
        """The codewords that agree with words of shape (..., n) on the information set."""
        core = self._core
        return core.extend(moves.take(words.reshape(-1, core.n), core.information_set)).reshape(words.shape)


def _run(methods: list[Method], ratios: Array, list_size: int, wanted: int) -> Array:
    if len(methods) == 1:
        return methods[0](ratios, list_size, wanted)
    wanted = min(wanted, list_size)
    found = np.empty((len(ratios), wanted, ratios.shape[1]), dtype=np.uint8)

    def task(start: int, stop: int) -> None:
        lists = np.hstack([method(ratios[start:stop], list_size, wanted) for method in methods])
        found[start:stop] = likeliest_of(lists, ratios[start:stop], wanted)

    split(task, len(ratios), _LISTED_BITS // (wanted * ratios.shape[1]), parallel=False, what="Decoding")
    return found
