"""
Tests information sets, and chooses those of derived codes.

The choices are part of the stored format: a pickled derived code makes them again when it is opened.
"""

from __future__ import annotations

import numpy as np

from .._arithmetic.lanes import moves
from .._arithmetic.linalg import eliminate
from .._base import Array
from .._progress import Progress
from .completion import Completion, Encoder
from .core import Core
from .positions import marked

_RANDOM_TRIALS = 32  # Each exposes a code that is not systematic with a probability of at least a half.


def is_information_set(core: Core, positions: Array) -> bool:
    """For k positions. If one is repeated, too few equations are left."""
    return Completion(core, positions).has_full_rank()


def extender_from(core: Core, positions: Array) -> Encoder | None:
    """The map from the symbols at k positions to their codewords, or None if those are no information set."""
    completion = Completion(core, positions)
    return completion.extender(None) if completion.is_unique else None


def after_shortening(core: Core, is_zero: Array) -> Array:
    """The core's information set without the zeros, and without the first symbols that the other zeros fix."""
    free = core.information_set[~is_zero[core.information_set]]
    if len(free) + np.count_nonzero(is_zero) == core.k:
        return free
    checks = core.rows(core.extend_dual, core.n - core.k, ordinals=np.flatnonzero(is_zero[core.parity_set]))
    _, pivots = eliminate(core.field, checks.take(free, axis=1))
    return np.delete(free, pivots[pivots >= 0])


def after_puncturing(core: Core, before: Array, zeros: Array, is_dropped: Array) -> Array:
    """
    From an information set of the words that are zero at `zeros`, one without the dropped positions.

    Each of those gives its place to one of the first other positions that can take it, or is left out if none can.
    """
    lost = np.flatnonzero(is_dropped[before])
    if not len(lost):
        return before
    spare = np.flatnonzero(~(is_dropped | marked(before, core.n) | marked(zeros, core.n)))
    to_spare = Completion(core, before, zeros).extender(spare)
    _, pivots = eliminate(core.field, core.rows(to_spare, len(before), len(spare), lost))
    after = before.copy()
    after[lost] = np.append(spare, -1)[pivots]
    return after[after >= 0]


def holds_message(core: Core) -> bool:
    """Whether each codeword has its message on the information set. Random messages nearly always show if not."""

    def holds(messages: Array) -> bool:
        return bool((moves.take(core.encode(messages), core.information_set) == messages).all())

    generator = np.random.default_rng(0)
    if not all(holds(core.field.random(generator, 4, core.k)) for _ in range(_RANDOM_TRIALS // 4)):
        return False
    with Progress("Computing", core.k) as progress:
        for start in range(0, core.k, core.block_rows):
            if not holds(core.field.identity(min(core.block_rows, core.k - start), core.k, start)):
                return False
            progress.advance(core.block_rows)
    return True
