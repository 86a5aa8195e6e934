"""Soft decoding, for any binary core."""

from __future__ import annotations

import numpy as np

from .._base import Array, digits, distinct_rows
from .._decoders.soft.ensemble import normalised
from .._threads import GRAIN, split
from .core import Core
from .weights.span import correlations

MOST_SOFT_BITS = 20  # Of the number of codewords that are all tried.


def likeliest(core: Core, ratios: Array, list_size: int, wanted: int, *, exact: bool) -> Array:
    """The best distinct binary codewords found, of shape (words, wanted, n). If `exact`, it tries them all."""
    result = np.empty((len(ratios), wanted, core.n), dtype=np.uint8)

    def try_all(start: int, stop: int) -> None:
        sums = -correlations(core.generator, normalised(ratios[start:stop])[0])
        best = sums.argmin(axis=1)[:, None]
        if wanted > 1:
            best = np.argsort(sums, axis=1, kind="stable")[:, np.minimum(np.arange(wanted), sums.shape[1] - 1)]
        result[start:stop] = core.encode(core.field.array(digits(best.ravel(), 2, core.k))).reshape(-1, wanted, core.n)

    def search(start: int, stop: int) -> None:
        found = core.soft(ratios[start:stop], list_size, wanted)
        if found.shape[1] > 1 or wanted > 1:
            costs = (found * normalised(ratios[start:stop])[0][:, None]).sum(axis=2)
            for row, words, order in zip(range(start, stop), found, np.argsort(costs, kind="stable"), strict=True):
                distinct = distinct_rows(words[order])
                result[row] = distinct[np.minimum(np.arange(wanted), len(distinct) - 1)]
        else:
            result[start:stop] = found

    if exact:
        split(try_all, len(ratios), GRAIN // 16 // max(2**core.k, core.n), what="Decoding")
    else:
        split(search, len(ratios), 4 * GRAIN // (core.n * wanted), parallel=False, what="Decoding")
    return result
