"""Timing, and the rows that the benchmark prints."""

import subprocess
import sys
import time
from dataclasses import dataclass

import numpy as np


@dataclass
class Row:
    """One comparison. Both values are in `unit`, and the ratio is the peer's over ours."""

    work: str
    ours: float
    peer: str = ""
    theirs: float | None = None
    target: float | None = None  # The least ratio that we aim at.
    unit: str = "s"
    note: str = ""

    @property
    def ratio(self):
        return None if self.theirs is None else self.theirs / self.ours

    def cells(self):
        peer = "" if self.theirs is None else f"{self.peer}: {show(self.theirs, self.unit)}"
        ratio = "" if self.theirs is None else f"{self.ratio:.3g}" if self.ratio < 1000 else f"{self.ratio:.0f}"
        return [self.work + (f" ({self.note})" if self.note else ""), show(self.ours, self.unit), peer, ratio]

    def __str__(self):
        verdict = (
            ""
            if self.target is None
            else f"target {self.target:.3g} {'met' if self.ratio >= self.target else 'MISSED'}"
        )
        return " | ".join(cell for cell in [*self.cells(), verdict] if cell)


def show(value, unit):
    if unit != "s":
        return f"{value:.3g} {unit}".strip()
    scale, name = next(
        pair for pair in [(1, "s"), (1e-3, "ms"), (1e-6, "µs"), (1e-9, "ns")] if value >= pair[0] * 0.9995
    )
    return f"{value / scale:.3g} {name}"


def best(function, seconds=0.5):
    """The shortest time of at least three calls, after one to warm up."""
    function()
    times, end = [], time.perf_counter() + seconds
    while len(times) < 3 or time.perf_counter() < end:
        start = time.perf_counter()
        function()
        times.append(time.perf_counter() - start)
    return min(times)


def best_in_turn(*functions, rounds=4):
    """The shortest time of each. They take turns, so that a busy spell on the machine does not fall on one alone."""
    return np.min([[best(function, 0.2) for function in functions] for _ in range(rounds)], axis=0)


def in_new_process_text(program, env=None, folder=None):
    command = [sys.executable, "-c", program]
    return subprocess.run(command, env=env, cwd=folder, check=True, capture_output=True, text=True).stdout


def in_new_process(program, env=None, folder=None):
    """Runs a program. Returns the time that it took, and the numbers that it printed."""
    start = time.perf_counter()
    output = in_new_process_text(program, env, folder)
    return time.perf_counter() - start, [float(word) for word in output.split()]


def once(function):
    start = time.perf_counter()
    function()
    return time.perf_counter() - start


def messages(code, count=None):
    return code.field.Random(code.k if count is None else (count, code.k), seed=1)


def damage(words, positions, count):
    """Changes every entry at `count` random points of each word."""
    random, words = np.random.default_rng(2), words.copy()
    for word in words:
        where = positions[random.choice(len(positions), count, replace=False)]
        word[where] += type(word).Random(where.shape, low=1, seed=random)
    return words


def optional(module):
    """A peer, or None if it is not installed."""
    try:
        return __import__(module, fromlist=["_"])
    except ImportError:
        print(f"  ({module} is not installed, so its rows are left out)", flush=True)
        return None
