"""Decodes a polar code by successive cancellation with a list, in a kernel or in its twin."""

from __future__ import annotations

from functools import partial

import numpy as np

from .._base import Array
from .._costs import KERNEL_STEP
from .._options import check_size
from .._threads import items_per_task, split
from . import tree
from .cancellation_kernel import Shape, Share, Tables, decode_lists, decode_words, state_for
from .cancellation_twin import Paths
from .polar import PolarCode
from .ratios import CERTAIN, in_single_precision
from .vectors import LANES

MOST_PATHS = 4096  # The time of a fork grows as the square of the list's size.
_TWIN_ENTRIES = 1 << 20  # The ratios that the twin holds at a time.
_EXACT_IN_SINGLE_PRECISION = 2**24  # The sums of hard decisions are integers up to n.


def decode(code: PolarCode, ratios: Array, list_size: int, wanted: int, positions: Array | None = None) -> Array:
    """
    The codewords of the best paths, best first, of shape (words, at most `wanted`, n). Or only these positions of them.

    The ratios have the shape (words, n). With one path they may be integers: 1 and -1, or 0 for an erasure.
    """
    (count, n), m, steps = ratios.shape, code.m, len(code.steps)
    paths = min(list_size, MOST_PATHS, 1 << code.k)
    wanted = min(wanted, paths)
    is_hard = ratios.dtype.kind == "i"
    one = np.float64(1) if is_hard and n > _EXACT_IN_SINGLE_PRECISION else np.float32(1)
    width = tree.width_for(count, m) if paths == 1 else -(-paths // LANES) * LANES
    if paths > 1:
        check_size("The paths of one word", 4 * width * ((3 << m) + code.sum_words), "Choose a smaller list_size")
    rows_out = code.rows[:n] if positions is None else code.rows[positions]
    tables = Tables(code.steps, code.effects, code.rows, rows_out)
    shape = Shape(m, len(rows_out), code.sum_words, steps, paths, wanted, width)
    codewords = np.empty((count, wanted, len(rows_out)), dtype=np.uint8)
    words_at_once = width if paths == 1 else 1
    time = tree.schedule_time(m, width) + KERNEL_STEP * code.k * (paths // 2) ** 2

    def prepared(words: Array) -> Array:
        words = words.astype(one.dtype, order="C") if is_hard else in_single_precision(words)
        return code.embedding.completed(words, 0, CERTAIN)

    def in_numpy(start: int, stop: int) -> None:
        codewords[start:stop] = Paths(code, prepared(ratios[start:stop]), paths).run(wanted, rows_out)

    def in_kernel(start: int, stop: int) -> None:
        received, found = prepared(ratios[start:stop]), codewords[start:stop]
        if paths == 1:
            call = partial(
                decode_words, one, received, found, tables, tree.room_for(m, width, one.dtype, code.sum_words), shape
            )
        else:
            call = partial(decode_lists, received.view(np.uint32), found, tables, state_for(shape), shape)
        steps_at_once = steps if len(received) > words_at_once else items_per_task(time / steps)
        split(lambda first, last: call(Share(len(received), first, last)), steps, steps_at_once, parallel=False)

    kernel, variant = (decode_words, one) if paths == 1 else (decode_lists, None)
    if kernel.should_run(variant, 4 * count * paths * (m << m), steps // 4 + (code.k if paths > 1 else 0)):
        split(in_kernel, count, words_at_once * items_per_task(time), what="Decoding")
    else:
        split(in_numpy, count, _TWIN_ENTRIES // (paths << m), parallel=False, what="Decoding")
    return codewords
