"""numba's target chooses the instruction set, so each one is tested in a process that targets fewer features."""

import pytest
from llvmlite import binding

from galois_multcodes._arithmetic.machine.instruction_sets.choice import instruction_set

from ...oracles import run_python

FEATURES = {
    "portable": [],
    "ssse3": ["ssse3"],
    "avx2": ["avx2", "pclmul"],
    "avx512": ["avx2", "avx512f", "avx512bw"],
    "gfni": ["avx2", "gfni"],
}
# The other tests cover this processor's own. On ARM, numba has no target without NEON.
OTHERS = [
    name
    for name, features in FEATURES.items()
    if instruction_set().NAME not in (name, "neon") and all(map(binding.get_host_cpu_features().get, features))
]


@pytest.mark.parametrize("name", OTHERS)
def test_kernels_agree_with_their_twins(name):
    target = {"NUMBA_CPU_NAME": "generic", "NUMBA_CPU_FEATURES": ",".join(f"+{x}" for x in FEATURES[name])}
    assert run_python("-m", "tests.arithmetic.machine.instruction_set_check", **target).strip() == name
