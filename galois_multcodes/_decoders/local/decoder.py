"""Recovers the entries at some points from a few others each: the choice of a method, the repeats and their vote."""

from __future__ import annotations

import collections
from typing import NamedTuple

import numpy as np

from ..._arithmetic.field import Arithmetic
from ..._base import Array, fingerprint, show
from ..._costs import KERNEL_STEP
from ..._index.grid import Nodes
from ..._options import check_size
from ..._progress import Progress
from ..._threads import items_per_task, split
from .flats import RandomFlat
from .lines import RandomLines, WholeWord
from .method import Method, Reader
from .pencil import Pencil, Randomness, random_bases

RECOVERED, UNANSWERED, TIED = range(3)  # How the vote on a target ends.

MOST_SYMBOLS_PER_CALL = 1 << 22  # A function is asked for so many at most, unless one target needs more.
_MOST_VOTES = 1 << 20  # The entries of the repeats that are held at a time.
_LEAST_BYTES_PER_REPEAT = 1024  # This bounds the repeats of even the smallest read.
_FEW_VOTES = 16  # A vote makes a hundred calls, so a task takes this many targets even if that makes it longer.
_STEPS_PER_SYMBOL = 15  # To find a symbol, fetch it, and decode its line or flat. It sizes the tasks of threads.


class Source(NamedTuple):
    """Where the points are read."""

    read: Reader
    symbols_per_point: int  # That it takes to read one. For a concatenated code they are a whole block.
    is_function: bool  # A user's function is called seldom and from one thread. A word is read in cache-sized pieces.


class Request(NamedTuple):
    """How each target is read."""

    lines: int
    repeats: int
    random: Randomness


class LocalDecoder:
    def __init__(self, field: Arithmetic, pencil: Pencil, nodes: Nodes) -> None:
        grid = pencil.grid
        self.pencil = pencil
        self._bytes_per_line = 8 * pencil.points * max(grid.m, grid.sigma)
        check_size("The points of one local read", pencil.least * self._bytes_per_line)
        if grid.n >= 2**63:
            raise ValueError(f"Local decoding needs a code of fewer than 2^63 symbols, not {show(grid.n)}.")
        self._field = field
        self._method: Method
        if grid.m == 1:
            self._method = WholeWord(field, pencil, nodes)
        elif pencil.dimension > 1:
            self._method = RandomFlat(field, pencil, nodes)
        else:
            self._method = RandomLines(field, pencil, nodes)

    def recover(self, source: Source, targets: Array, request: Request) -> tuple[Array, Array]:
        """For contiguous int64 targets: their entries, of shape (targets, sigma), and how each one's vote ended."""
        field, grid = self._field, self.pencil.grid
        lines, repeats, _ = request
        size = repeats * max(lines * self._bytes_per_line, _LEAST_BYTES_PER_REPEAT)
        check_size("The reads of these lines and repeats", size, "Choose fewer lines or repeats")
        # The coordinates of the points, and the bases, are held beside the symbols.
        symbols_per_try = lines * self.pencil.points * max(source.symbols_per_point, grid.m)
        symbols_per_try += grid.m * self._method.frame_size
        step = max(min(MOST_SYMBOLS_PER_CALL // symbols_per_try, _MOST_VOTES // (repeats * grid.sigma)), 1)
        if repeats == 1 and 0 < len(targets) <= step:
            entries, is_found = self._try_each(source, targets, request)
            return entries, np.where(is_found, RECOVERED, UNANSWERED)

        entries = np.empty((len(targets), grid.sigma), dtype=field.dtype)
        outcomes = np.empty(len(targets), dtype=np.int8)
        with Progress("Reading", len(targets) * repeats) as progress:
            for start in range(0, len(targets), step):
                run = slice(start, start + step)
                votes = np.empty((repeats, *entries[run].shape), dtype=field.dtype)
                is_cast = np.empty(votes.shape[:2], dtype=bool)
                for repeat in range(repeats):
                    votes[repeat], is_cast[repeat] = self._try_each(source, targets[run], request)
                    progress.advance(votes.shape[1])
                entries[run], outcomes[run] = _count_votes(votes, is_cast)
        return entries, outcomes

    def _try_each(self, source: Source, targets: Array, request: Request) -> tuple[Array, Array]:
        """The randomness is drawn first, so that the results do not depend on the threads."""
        field, pencil, count = self._field, self.pencil, len(targets)
        if request.lines == pencil.least:
            attempt = self._method.attempt
            bases = random_bases(field, request.random, count, pencil.grid.m, self._method.frame_size)
        else:
            attempt = self._method.vote
            bases = pencil.draw(field, request.random, count, request.lines)
        if count == 1 or source.is_function:
            return attempt(source.read, targets, bases)

        entries = np.empty((count, pencil.grid.sigma), dtype=field.dtype)
        is_found = np.empty(count, dtype=bool)

        def task(start: int, stop: int) -> None:
            run = slice(start, stop)
            entries[run], is_found[run] = attempt(source.read, targets[run], bases[run])

        symbols = request.lines * pencil.points * source.symbols_per_point
        step = items_per_task(_STEPS_PER_SYMBOL * KERNEL_STEP * symbols)
        split(task, count, max(step, min(4 * step, _FEW_VOTES)), parallel=field.releases_gil)
        return entries, is_found


def _count_votes(votes: Array, is_cast: Array) -> tuple[Array, Array]:
    """Each target's most common vote and its outcome, from votes of shape (repeats, targets, sigma)."""
    count = is_cast.shape[1]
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
