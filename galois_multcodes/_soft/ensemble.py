"""
Soft decoding of binary Reed-Muller codes, by the recursion on many linear permutations of the points.

The permutations preserve the code, and the likeliest result wins. A *pass* is one word under one permutation, and gives
only its result's cost and a fingerprint. Passes run in rounds, and a word leaves once its best result has come up often
enough. That depends on the word alone, so its batch changes nothing.
"""

from __future__ import annotations

import numpy as np

from .._arithmetic.lanes import moves
from .._base import Array, count_true
from .._progress import Progress
from .._threads import split
from .embedding import Embedding
from .passes import run_passes
from .ratios import is_blurred, normalised

_RATIOS_PER_TASK = 1 << 17  # So many stay in the cache from round to round.
_PASSES_PER_TASK = 1 << 22  # This bounds the tables of costs and fingerprints.
_FIRST_ROUND = 16


def decode(embedding: Embedding, degree: int, ratios: Array, list_size: int, wanted: int) -> tuple[Array, Array]:
    """
    The likeliest distinct results for each row of ratios, of shape (words, wanted, n).

    It also returns which of them are *strays*, which are not zero where the code was shortened.
    """
    size = 1 << embedding.m
    is_in_order = np.array_equal(embedding.points, np.arange(size))
    columns = np.empty(size, dtype=np.intp)
    columns[embedding.all_points()] = np.arange(size)
    is_exact = not 1 < degree < embedding.m - 1  # One pass then finds the likeliest codeword.
    list_size = 1 if is_exact else list_size
    codewords = np.empty((len(ratios), wanted, ratios.shape[1]), dtype=np.uint8)
    is_stray = np.empty((len(ratios), wanted), dtype=bool)

    def task(start: int, stop: int) -> None:
        words = embedding.completed(ratios[start:stop], 0, np.inf)
        words = words if is_in_order else words.take(columns, axis=1)
        needs_double = np.ones(len(words), dtype=bool) if is_exact else is_blurred(words)
        words = normalised(words)
        found = np.empty((len(words), wanted, size), dtype=np.uint8)
        for dtype, chosen in ((np.float32, ~needs_double), (np.float64, needs_double)):
            if chosen.any():
                part = np.ascontiguousarray(words if chosen.all() else words[chosen], dtype=dtype)
                found[chosen] = _decode_part(degree, part, list_size, wanted)
        is_stray[start:stop] = found[..., embedding.zeros].any(axis=2)
        if not is_in_order:
            found = moves.reorder(found.reshape(-1, size), moves.first_slots(size), embedding.points, size)
        codewords[start:stop] = found.reshape(len(words), wanted, -1)

    split(task, len(ratios), min(_RATIOS_PER_TASK // size, _PASSES_PER_TASK // list_size), what="Decoding")
    return codewords, is_stray


def _decode_part(degree: int, words: Array, list_size: int, wanted: int) -> Array:
    """The search keeps no codewords, so the best passes run again."""
    best = _search(degree, words, list_size, wanted) if list_size > 1 else np.zeros((len(words), 1), np.int64)
    found = np.empty((*best.shape, words.shape[1]), dtype=np.uint8)
    run_passes(degree, words, np.arange(len(words)), best, found)
    return found


def _sightings_needed(passes: int) -> int:
    """A wrong word that is easy to find shows up early, so an early stop takes more evidence than a late one."""
    for most_passes, sightings in ((64, 8), (256, 6), (1024, 4)):
        if passes <= most_passes:
            return sightings
    return 3


def _next_round(done: int) -> int:
    """Its size: about a quarter of the passes so far, in whole vectors."""
    return max(done // 32, 1) * 8 if done else _FIRST_ROUND


def _search(degree: int, words: Array, list_size: int, wanted: int) -> Array:
    """For each word, the numbers of the permutations that gave its best distinct results."""
    best = np.empty((len(words), wanted), dtype=np.int64)
    rows = np.arange(len(words))  # The words that are still searched, with a column for each of their passes below.
    pass_costs = np.zeros((len(words), 0), dtype=words.dtype)
    fingerprints = np.zeros((len(words), 0), dtype=np.uint32)
    with Progress("Decoding", list_size) as progress:
        while len(rows):
            done = pass_costs.shape[1]
            stop = min(done + _next_round(done), list_size)
            permutations = np.broadcast_to(np.arange(done, stop), (len(rows), stop - done))
            new_costs, new_fingerprints = run_passes(degree, words, rows, permutations)
            pass_costs = np.hstack([pass_costs, new_costs])
            fingerprints = np.hstack([fingerprints, new_fingerprints])

            leaders = np.take_along_axis(fingerprints, pass_costs.argmin(axis=1)[:, None], axis=1)
            stays = (count_true(fingerprints == leaders) < _sightings_needed(stop)) & (stop < list_size)
            if not stays.all():
                best[rows[~stays]] = _best_distinct(pass_costs[~stays], fingerprints[~stays], wanted)
                rows, pass_costs, fingerprints = rows[stays], pass_costs[stays], fingerprints[stays]
            progress.reach(stop)
    return best


def _best_distinct(pass_costs: Array, fingerprints: Array, wanted: int) -> Array:
    """Each row's cheapest passes with distinct results. The last is repeated if there are too few."""
    chosen = [pass_costs.argmin(axis=1)]
    while len(chosen) < wanted:
        pass_costs[fingerprints == np.take_along_axis(fingerprints, chosen[-1][:, None], axis=1)] = np.inf
        is_exhausted = np.isinf(pass_costs.min(axis=1))
        if is_exhausted.all():
            break
        chosen.append(np.where(is_exhausted, chosen[-1], pass_costs.argmin(axis=1)))
    return np.array(chosen)[np.minimum(np.arange(wanted), len(chosen) - 1)].T
