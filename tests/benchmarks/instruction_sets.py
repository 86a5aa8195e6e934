"""Shards over GF(256) again, in processes whose kernels use fewer instructions."""

import os

from llvmlite import binding

from .harness import Row, in_new_process

_PROGRAM = """
import galois, numpy as np, galois_multcodes as mc
from tests.benchmarks.harness import best
mc.set_options(threads=1)
mc._arithmetic.machine.jit.PATIENCE = -1
for n, k, size in [(14, 10, 2**20), (256, 128, 2**16)]:
    code, data = mc.ReedSolomonCode(n, k, field=galois.GF(256)), np.ones((k, size), dtype=np.uint8)
    print(best(lambda: code.encode(data, output="parity", axis=0), 1))
"""


def _times(name, features):
    return in_new_process(_PROGRAM, {**os.environ, "NUMBA_CPU_NAME": name, "NUMBA_CPU_FEATURES": features})[1]


def ssse3():
    if binding.get_host_cpu_features().get("avx2"):
        wide = _times("haswell", "+avx2,+avx,+fma,+bmi,+bmi2,+popcnt,+lzcnt,+sse4.2,+sse4.1,+ssse3")
        narrow = _times("nehalem", "+ssse3,+sse4.2")
        for work, ours, theirs in zip(
            ["10 + 4 shards of 1 MB", "128 + 128 shards of 64 kB"], narrow, wide, strict=True
        ):
            yield Row(f"parity of {work}, with SSSE3", ours, "ours with AVX2", theirs, 0.45)


MEASUREMENTS = [ssse3]
