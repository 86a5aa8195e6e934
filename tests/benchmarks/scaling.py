"""Long codes, throughput and threads."""

import os

import galois
import numpy as np

import galois_multcodes as mc

from .harness import Row, best, best_in_turn, in_new_process, messages

_LONGEST = """
import time, galois, numpy as np, galois_multcodes as mc
mc.set_options(threads=1)
code = mc.MultiplicityCode(500, 3, 2, field=galois.GF(256))
message = np.random.default_rng(1).integers(0, 256, code.k, dtype=np.uint8)
start = time.perf_counter()
code.encode(message)
took = time.perf_counter() - start
with open("/proc/self/status") as status:
    print(took, next(int(line.split()[1]) for line in status if line.startswith("VmHWM")) * 1024 / code.n)
"""


def one_word(q, m, degree):
    code = mc.MultiplicityCode(degree, m, 2, field=galois.GF(q))
    message = messages(code)
    return lambda: code.encode(message)


def growth():
    for m, short, long, limit in [
        (1, (2**12, 6000), (2**16, 96000), 32),
        (1, (4099, 6000), (65537, 96000), 32),
        (3, (64, 120), (128, 240), 16),
    ]:
        times = best_in_turn(*(one_word(q, m, degree) for q, degree in (short, long)))
        work = f"encode GF({long[0]}), m={m}, s=2, degree {long[1]}"
        yield Row(
            work,
            times[1],
            f"GF({short[0]}), degree {short[1]}",
            times[0],
            1 / limit,
            note=f"{times[1] / times[0]:.1f} times as long",
        )
        if long[0] == 2**16:
            yield Row(work, times[1], "limit", 0.1, 1)
    if os.path.exists("/proc/self/status"):
        took, peak = min(in_new_process(_LONGEST)[1] for _ in range(3))
        yield Row("encode GF(256), m=3, s=2, degree 500, first call", took, "limit", 3, 1)
        yield Row("its process's peak memory, a symbol", peak, "limit", 12, 1, "bytes")


def throughput():
    code = mc.MultiplicityCode(500, 2, 2, field=galois.GF(256))
    batch = messages(code, 512)
    ours, work = best(lambda: code.encode(batch), 2), "encode GF(256), m=2, s=2, degree 500, 512 words"
    yield Row(
        work, ours, "a copy of the messages", best(np.asarray(batch).copy), note=f"{batch.size / ours / 1e6:.0f} MB/s"
    )
    if (os.cpu_count() or 1) > 1:
        for work, encode, target in [
            ("that batch", lambda: code.encode(batch), 1.6),
            ("one word with m=3", one_word(256, 3, 500), None),
        ]:
            one, two = best_in_turn(encode, mc.options(threads=2)(encode))
            yield Row(f"{work} on two cores", two, "one core", one, target)


MEASUREMENTS = [growth, throughput]
