"""Some jobs again, in processes whose kernels use fewer instructions than AVX2's, or more."""

from . import processor
from .harness import Row, in_new_process

_PROGRAM = """
import galois, numpy as np, galois_multcodes as mc
from tests.benchmarks.harness import best
mc.set_options(threads=1)
mc._arithmetic.machine.jit.PATIENCE = -1
for q, n, k, length in [(256, 14, 10, 2**20), (256, 256, 128, 2**16), (2**16, 1024, 512, 2**11)]:
    code = mc.ReedSolomonCode(n, k, field=galois.GF(q))
    data = code.field.Random((k, length), seed=1)
    print(best(lambda: code.encode(data, output="parity", axis=0), 1))
square = galois.GF(256).Random((1024, 1024), seed=1)
print(best(lambda: mc.linalg.matmul(square, square), 1))
"""
_JOBS = [
    "parity of 10 + 4 shards of 1 MB",
    "parity of 128 + 128 shards of 64 kB",
    "parity of 512 + 512 shards of 4 kB over GF(2^16)",
    "product, GF(2^8), 1024 x 1024",
]


def beside_avx2():
    if not processor.has("avx2"):
        return
    others = [("SSSE3", processor.SSSE3, 0.45)]
    if processor.has("gfni") and processor.has("avx512bw"):
        others.append(("AVX-512 and GFNI", {}, 1))

    _, usual = in_new_process(_PROGRAM, processor.unrestricted() | processor.AVX2)
    for name, settings, target in others:
        _, times = in_new_process(_PROGRAM, processor.unrestricted() | settings)
        for job, ours, theirs in zip(_JOBS, times, usual, strict=True):
            yield Row(f"{job}, with {name}", ours, "ours with AVX2", theirs, target)


MEASUREMENTS = [beside_avx2]
