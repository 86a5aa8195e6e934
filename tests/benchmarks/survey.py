"""The time a symbol across neighbouring fields, points, shapes and batches. A cliff is a step of over 10 times."""

import itertools

import galois
import numpy as np

import galois_multcodes as mc

from .fields import BABY_BEAR, scattered
from .harness import Row, best, damage, messages


def costs_per_symbol(q, side, m, s, count, is_scattered=False):
    """For encoding at half the top degree, and for decoding at a quarter of the radius."""
    points = scattered(q, side) if is_scattered else range(side)
    code = mc.MultiplicityCode(s * side // 2, m, s, field=galois.GF(q), points=points)
    message = messages(code, count)
    words = damage(code.encode(message), code.positions, min(code.t // 4 + 1, code.t))
    assert np.array_equal(code.decode(words), message)
    jobs = {"encode": lambda: code.encode(message), "decode": lambda: code.decode(words)}
    return {job: best(call, 0.05) / words.size for job, call in jobs.items()}


_FAMILIES = {
    "q, with m=2, s=2": {q: (q, q, 2, 2, 1) for q in (121, 125, 127, 128, 131, 169, 243, 251, 256, 257)},
    "q, with m=1, s=1": {
        q: (q, q, 1, 1, 1) for q in (4093, 2**12, 17**3, 3**8, 2**13, 97**2, 5**6, 2**16, 65537, 2**17)
    },
    "q, with m=1, s=1, 64 words": {q: (q, q, 1, 1, 64) for q in (243, 251, 256, 257, 343, 512, 729, 1021, 1024)},
    "q, on 1,000 scattered points": {
        q: (q, 1000, 1, 2, 1, True) for q in (1021, 2**10, 3**7, 2**16, 65537, 2**20, 2**24, BABY_BEAR, 2**32)
    },
    "points in a row of GF(2^16), 16 words": {n: (2**16, n, 1, 1, 16) for n in (500, 512, 513, 2048, 2049, 5000)},
    "scattered points of a 31-bit field": {
        n: (BABY_BEAR, n, 1, 1, 1, True) for n in (256, 512, 1024, 2048, 2049, 8192)
    },
    "points of a product set in GF(257), m=2, s=2": {n: (257, n, 2, 2, 1) for n in (32, 64, 128, 256, 257)},
    "m, with GF(7), s=2": {m: (7, 7, m, 2, 4) for m in (3, 4, 5, 6)},
    "s, with GF(251), m=1": {s: (251, 251, 1, s, 1) for s in (2, 4, 8, 9, 32, 128)},
    "s, with GF(5), m=1": {s: (5, 5, 1, s, 1) for s in (60, 200, 409, 410, 1200)},
    "words, with GF(256), m=1, s=2": {count: (256, 256, 1, 2, count) for count in (4, 15, 33, 64, 65, 300)},
    "words, with GF(31), m=2, s=2": {count: (31, 31, 2, 2, count) for count in (1, 3, 15, 33, 64, 65)},
}


def neighbours():
    for name, family in _FAMILIES.items():
        costs = {value: costs_per_symbol(*parameters) for value, parameters in family.items()}
        for job in ("encode", "decode"):
            pairs = (sorted(pair, key=lambda value: costs[value][job]) for pair in itertools.pairwise(costs))
            fast, slow = max(pairs, key=lambda pair: costs[pair[1]][job] / costs[pair[0]][job])
            note = "ns: " + ", ".join(f"{value}: {1e9 * cost[job]:.3g}" for value, cost in costs.items())
            yield Row(
                f"{job}, by {name}; steepest step at {slow}",
                costs[slow][job],
                f"at {fast}",
                costs[fast][job],
                1 / 10,
                note=note,
            )


MEASUREMENTS = [neighbours]
