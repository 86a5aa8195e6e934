"""Some rows again, in a process whose kernels use AVX2 and nothing newer."""

import json
import os

from llvmlite import binding

from .harness import Row, in_new_process_text

_PROGRAM = """
import dataclasses, json, galois_multcodes as mc
from tests.benchmarks import decoding, encoding, scaling, shards
mc.set_options(threads=1)
mc._arithmetic.machine.jit.PATIENCE = -1
for measure in (shards.leopard, decoding.short_words, decoding.long_words, encoding.batches, scaling.throughput):
    for row in measure():
        if row.target and row.peer.startswith(("Leopard", "libfec", "FLINT", "galois message", "ISA-L")):
            print(json.dumps(dataclasses.asdict(row)))
"""


def again():
    if binding.get_host_cpu_features().get("avx2"):
        features = "+avx2,+avx,+fma,+bmi,+bmi2,+popcnt,+lzcnt,+sse4.2,+sse4.1,+ssse3"
        printed = in_new_process_text(
            _PROGRAM, {**os.environ, "NUMBA_CPU_NAME": "znver3", "NUMBA_CPU_FEATURES": features}
        )
        yield from (Row(**json.loads(line)) for line in printed.splitlines() if line.startswith("{"))


MEASUREMENTS = [again]
