"""Recovers the entries at some points from a few others each: the choice of a method, the repeats and their vote."""

from __future__ import annotations

import collections
from typing import NamedTuple

import numpy as np

from ..._arithmetic.field import Arithmetic
from ..._base import Array, fingerprint, show
from ..._costs import local as costs
from ..._index.grid import Nodes
from ..._index.monomial_set import MonomialSet, TotalDegree
from ..._options import check_size
from ..._progress import Progress
from ..._threads import items_per_task, split
from ..restriction import count_lines, obstacle_to_lines
from .flats import RandomFlat, flat_dimension
from .lines import RandomLines, WholeWord
from .method import Method, Reader
from .systems import Randomness, random_bases

RECOVERED, UNANSWERED, TIED = range(3)  # How the vote on a target ends.

MOST_SYMBOLS_PER_CALL = 1 << 22  # A function is asked for so many at most, unless one target needs more.
_MOST_VOTES = 1 << 20  # The entries of the repeats that are held at a time.
_LEAST_BYTES_PER_REPEAT = 1024  # This bounds the repeats of even the smallest read.


class Source(NamedTuple):
    """Where the points are read."""

    read: Reader
    symbols_per_point: int  # That it takes to read one. For a concatenated code they are a whole block.
    is_function: bool  # A user's function is called seldom and from one thread. A word is read in cache-sized pieces.


def _uses_flats(monomials: TotalDegree) -> bool:
    grid = monomials.grid
    return grid.s == 1 and grid.m > 1 and monomials.degree >= grid.side - 1


def obstacle_to_locality(monomials: MonomialSet, q: int) -> str | None:
    """The condition for local decoding that the code breaks, if any. It is that of the enclosing total degree."""
    grid, enclosing = monomials.grid, monomials.enclosing
    if grid.m > 1 and grid.side < q:
        return f"the whole field, because lines leave a product set of {grid.side} of its {q} elements"
    if enclosing is None or not _uses_flats(enclosing):
        return obstacle_to_lines(monomials)
    top = grid.m * (grid.side - 1)
    return f"degree < m*(q - 1) = {top}, not degree {monomials.degree}" if monomials.degree >= top else None


def _enclosing(monomials: MonomialSet, q: int) -> TotalDegree:
    obstacle = obstacle_to_locality(monomials, q)
    if obstacle or monomials.enclosing is None:
        raise ValueError(f"Local decoding needs {obstacle}.")
    return monomials.enclosing


def locality(monomials: MonomialSet, q: int) -> int:
    """The number of points that one try reads."""
    enclosing, side = _enclosing(monomials, q), monomials.grid.side
    if _uses_flats(enclosing):
        return int(side ** flat_dimension(enclosing)) - 1
    return count_lines(enclosing) * (side - 1)


class LocalDecoder:
    def __init__(self, field: Arithmetic, monomials: MonomialSet, nodes: Nodes) -> None:
        grid, enclosing = monomials.grid, _enclosing(monomials, field.q)
        self.locality = locality(monomials, field.q)
        self._bytes_per_try = 8 * self.locality * max(grid.m, grid.sigma)
        check_size("The points of one local read", self._bytes_per_try)
        if grid.n >= 2**63:
            raise ValueError(f"Local decoding needs a code of fewer than 2^63 symbols, not {show(grid.n)}.")
        self._field = field
        self._grid = grid
        self._method: Method
        if grid.m == 1:
            self._method = WholeWord(field, enclosing, nodes)
        elif _uses_flats(enclosing):
            self._method = RandomFlat(field, enclosing, nodes)
        else:
            self._method = RandomLines(field, enclosing, nodes)

    def recover(self, source: Source, targets: Array, repeats: int, random: Randomness) -> tuple[Array, Array]:
        """For contiguous int64 targets: their entries, of shape (targets, sigma), and how each one's vote ended."""
        field, grid = self._field, self._grid
        size = repeats * max(self._bytes_per_try, _LEAST_BYTES_PER_REPEAT)
        check_size(f"The reads of {repeats} repeats", size, "Choose fewer repeats")
        # The coordinates of the points, and the bases, are held beside the symbols.
        symbols_per_try = self.locality * max(source.symbols_per_point, grid.m) + grid.m * self._method.dimension
        step = max(min(MOST_SYMBOLS_PER_CALL // symbols_per_try, _MOST_VOTES // (repeats * grid.sigma)), 1)

        entries = np.empty((len(targets), grid.sigma), dtype=field.dtype)
        outcomes = np.empty(len(targets), dtype=np.int8)
        with Progress("Reading", len(targets) * repeats) as progress:
            for start in range(0, len(targets), step):
                run = slice(start, start + step)
                votes = np.empty((repeats, *entries[run].shape), dtype=field.dtype)
                is_cast = np.empty(votes.shape[:2], dtype=bool)
                for repeat in range(repeats):
                    self._try_each(source, targets[run], random, votes[repeat], is_cast[repeat])
                    progress.advance(votes.shape[1])
                entries[run], outcomes[run] = _count_votes(votes, is_cast)
        return entries, outcomes

    def _try_each(self, source: Source, targets: Array, random: Randomness, votes: Array, is_cast: Array) -> None:
        """The randomness is drawn first, so that the results do not depend on the threads."""
        bases = random_bases(self._field, random, len(targets), self._grid.m, self._method.dimension)

        def task(start: int, stop: int) -> None:
            run = slice(start, stop)
            votes[run], is_cast[run] = self._method.attempt(source.read, targets[run], bases[run])

        if source.is_function:
            task(0, len(targets))
        else:
            step = items_per_task(costs.ENTRY * self.locality * source.symbols_per_point)
            split(task, len(targets), step, parallel=self._field.releases_gil)


def _count_votes(votes: Array, is_cast: Array) -> tuple[Array, Array]:
    """Each target's most common vote and its outcome, from votes of shape (repeats, targets, sigma)."""
    repeats, count = is_cast.shape
    if repeats == 1:
        return votes[0], np.where(is_cast[0], RECOVERED, UNANSWERED)
    first = votes[is_cast.argmax(axis=0), np.arange(count)]
    outcomes = np.where(is_cast.any(axis=0), RECOVERED, UNANSWERED)
    for target in np.flatnonzero(((votes != first).any(axis=2) & is_cast).any(axis=0)):  # Its repeats disagree.
        cast = votes[is_cast[:, target], target]
        tally = collections.Counter(map(fingerprint, cast))
        (winner, most), (_, next_most) = tally.most_common(2)
        first[target] = next(vote for vote in cast if fingerprint(vote) == winner)
        if most == next_most:
            outcomes[target] = TIED
    return first, outcomes
