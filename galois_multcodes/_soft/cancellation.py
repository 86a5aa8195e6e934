"""Decodes a polar code by successive cancellation with a list, in the kernel or in its twin."""

from __future__ import annotations

import numpy as np

from .._arithmetic.machine.simd import aligned_zeros
from .._base import Array
from .._costs import soft as costs
from .._options import check_size
from .._threads import items_per_task, split
from .cancellation_kernel import run_schedule, state_rows
from .cancellation_twin import Paths
from .polar import PolarCode
from .ratios import CERTAIN, within_single_precision
from .vectors import LANES

MOST_PATHS = 4096  # The time of a fork grows as the square of the list's size.
_TWIN_ENTRIES = 1 << 20  # The ratios that the twin holds at a time.


def decode(code: PolarCode, ratios: Array, list_size: int, wanted: int) -> Array:
    """
    The codewords of the best paths, best first, of shape (words, at most `wanted`, n).

    The ratios have the shape (words, n). If the code has fewer words than that, the last is repeated.
    """
    paths = min(list_size, MOST_PATHS, 1 << code.k)
    wanted = min(wanted, paths)
    width = -(-paths // LANES) * LANES
    room_size = ((3 << code.m) + state_rows(code.m, code.sum_words)) * width
    check_size("The paths of one word", 4 * room_size, "Choose a smaller list_size")

    count, length = ratios.shape
    steps = len(code.schedule)
    codewords = np.empty((count, wanted, length), dtype=np.uint8)
    background = np.zeros(1 << code.m, dtype=np.float32)  # The ratios of the rows that are not received.
    background[code.zero_rows] = CERTAIN

    def in_numpy(start: int, stop: int) -> None:
        received = within_single_precision(ratios[start:stop])
        codewords[start:stop] = Paths(code, received, background, paths).run(wanted)

    twin_cost = costs.twin_recursion(code.m, steps, count * paths) + (costs.TWIN_FORK * code.k if paths > 1 else 0)
    if not run_schedule.should_run(None, twin_cost):
        split(in_numpy, count, _TWIN_ENTRIES // (paths << code.m), parallel=False, what="Decoding")
        return codewords

    shape = (code.m, length, code.sum_words, paths, wanted, width)
    tables = (code.schedule, code.effects, code.rows, background.view(np.uint32))
    cost_of_lanes = costs.recursion(code.m, width) + costs.forks(code.k, paths)
    steps_per_call = items_per_task(cost_of_lanes / steps)  # Fewer than all, only if a task fills the lanes once.

    def in_kernel(start: int, stop: int) -> None:
        received = within_single_precision(ratios[start:stop])
        arrays = (*tables, received, codewords[start:stop], aligned_zeros(room_size, np.uint32))
        if stop - start > words_at_once:
            run_schedule(*arrays, shape, stop - start, 0, steps)
        else:
            split(lambda *run: run_schedule(*arrays, shape, stop - start, *run), steps, steps_per_call, parallel=False)

    words_at_once = width if paths == 1 else 1
    split(in_kernel, count, words_at_once * items_per_task(cost_of_lanes), what="Decoding")
    return codewords
