"""
Finds the positions at which many words are wrong, when those are the same few positions in all of them.

Both methods learn from *misfits*: words whose symbols outside the positions known to be bad belong to no codeword.
Each is right whenever its own condition holds, and where both hold they agree. So they may be tried in either order.
"""

from __future__ import annotations

import abc
from collections.abc import Callable

import numpy as np

from .._arithmetic.linalg import eliminate
from .._base import Array, any_along
from .._cores.core import Core
from .._options import check_size
from .equations import Equations, equations_without
from .rebuilders import MatrixRebuilder, Rebuilder, Rebuilders, positions_in

_WORDS_TO_DECODE = 4  # At a time. One word misses a position where its error happens to be zero.
_SPARE_WORDS = 8  # This many more than there are checks nearly always span all the syndromes of random damage.


def count_points(core: Core, positions: Array) -> int:
    """The number of points that have an entry in a boolean mask of positions."""
    return int(np.count_nonzero(core.touched(positions[None])))


class Locator(abc.ABC):
    """
    Alternates between looking for misfits and learning from them, until there is none.
    """

    @property
    @abc.abstractmethod
    def sample_size(self) -> int:
        """How many misfits it learns from at a time."""

    @abc.abstractmethod
    def _checker(self) -> Rebuilder:
        """It finds the words that are misfits, given all that has been learnt."""

    @abc.abstractmethod
    def _learn(self, misfits: Array) -> bool:
        """Takes words of shape (count, n). Returns False if the damage is past the method's bound."""

    def settle(self, find_misfits: Callable[[Rebuilder], Array | None]) -> bool:
        """
        Returns whether the damage is within the bound.

        `find_misfits` applies a checker to all the words, wherever those are. It returns `sample_size` or fewer of the
        misfits as rows, or None if there is none.
        """
        while (misfits := find_misfits(self._checker())) is not None:
            if not self._learn(misfits):
                return False
        return True

    def examine(self, words: Array) -> Array | None:
        """`settle` on the columns of an array. Returns the rows that its last checker rebuilds, or None."""
        rebuilt = None

        def find_misfits(checker: Rebuilder) -> Array | None:
            nonlocal rebuilt
            rebuilt, is_misfit = checker.complete(words)
            return None if is_misfit is None else words.T[np.flatnonzero(is_misfit)[: self.sample_size]]

        return rebuilt if self.settle(find_misfits) else None


class DecodingLocator(Locator):
    """
    Decodes a few misfits, each alone. It is right whenever `2*wrong + missing < d`, counted in points.

    Attributes:
        lost: A mask of the positions that are missing, or have been found wrong. Its checker rebuilds those.
    """

    sample_size = _WORDS_TO_DECODE

    def __init__(self, rebuilders: Rebuilders, missing: Array) -> None:
        self._rebuilders = rebuilders
        self._missing = missing
        self.lost = missing

    def _checker(self) -> Rebuilder:
        return self._rebuilders(positions_in(self.lost), True)

    def _learn(self, misfits: Array) -> bool:
        core = self._rebuilders.core
        codewords, counts = core.correct(misfits, self.lost[None])
        found = (codewords != misfits).any(axis=0) & ~self.lost
        if counts.min() < 0 or not found.any():
            return False

        self.lost = self.lost | found
        missing = count_points(core, self._missing)
        wrong = count_points(core, self.lost) - missing
        return 2 * wrong + missing < core.d


class JointLocator(Locator):
    """
    Keeps the parity checks that all the words satisfy. A position that none of those reads is wrong.

    This is Metzner and Kapturowski's method, seen from the dual code: such a position's column of H lies in the span of
    the syndromes. Let `wrong + missing <= d - 2`. A sound position is then read by a check that avoids all the bad
    ones, so it is never blamed. If the errors at the wrong positions are linearly independent, no check that reads one
    of them holds for all the words, so they are all found.

    Attributes:
        checks: Of shape (count, n). A basis of the checks that avoid the missing positions and have held so far.
    """

    def __init__(self, core: Core, missing: Array) -> None:
        size = (core.n - core.k) * core.n * core.field.item_bytes
        check_size("The matrix that locates wrong shards past half the distance", size, "Pass None for doubtful shards")
        self._core = core
        self._missing = missing
        self.checks = equations_without(core, missing, with_checks=True).checks
        self._failed_checks = 0  # The rank of the syndromes.

    @property
    def sample_size(self) -> int:
        return len(self.checks) + _SPARE_WORDS

    def _checker(self) -> Rebuilder:
        return MatrixRebuilder(self._core.field, Equations(self.checks[:0], self.checks))

    def _learn(self, misfits: Array) -> bool:
        """Drops the checks that the words fail. The bound is passed if no check is left."""
        field = self._core.field
        syndromes = field.matmul(self.checks, misfits.T)
        reduced, pivots = eliminate(field, np.hstack([syndromes, self.checks]), len(misfits))
        self.checks = reduced[pivots < 0, len(misfits) :]
        self._failed_checks += int(np.count_nonzero(pivots >= 0))
        return len(self.checks) > 0

    def unread(self) -> Array:
        """A mask of the positions that no check reads."""
        return ~any_along(self.checks, axis=0)

    def conclusion(self) -> Array | None:
        """
        Once `checks` hold for all the words: a mask of the missing and the wrong positions.

        It is None if the positions found are too many, or do not explain every check that failed.
        """
        lost = self.unread()
        explains_all = np.count_nonzero(lost & ~self._missing) == self._failed_checks
        return lost if explains_all and count_points(self._core, lost) <= self._core.d - 2 else None
