"""Each vector path is chosen by numba's target, so each is tested in a process that targets fewer features."""

import pytest
from llvmlite import binding

from galois_multcodes._arithmetic.lanes.program import _run

from ...oracles import run_python

PROGRAM = """
from galois_multcodes._arithmetic.binary import vector_path
from galois_multcodes._arithmetic.lanes.program import _run
from tests.transforms.test_axes import compare_with_plain
from galois_multcodes._transforms.newton import DenseAxis, SubspaceAxis
from galois_multcodes._arithmetic.machine import jit
import galois
jit.PATIENCE = -1
aes = galois.GF(256, irreducible_poly=0x11B, primitive_element=3, verify=False)
for field, s in [(galois.GF(2), 3), (galois.GF(8), 2), (aes, 1), (galois.GF(512), 1)]:
    compare_with_plain([SubspaceAxis, DenseAxis], field, s)
compare_with_plain([DenseAxis], galois.GF(9), 2)
print(*vector_path())
print(_run._name('any'))
"""


@pytest.mark.parametrize(
    ("features", "path"),
    [
        ([], "portable 64"),
        (["avx2"], "avx2 32"),
        (["avx2", "gfni"], "gfni 32"),
        (["avx2", "avx512f", "avx512bw"], "avx2 64"),
    ],
)
def test_path_agrees_with_the_plain_one(features, path):
    if not all(binding.get_host_cpu_features().get(feature) for feature in features):
        pytest.skip("this processor lacks the instructions")
    target = {"NUMBA_CPU_NAME": "generic", "NUMBA_CPU_FEATURES": ",".join(f"+{feature}" for feature in features)}
    found, cache_name = run_python("-c", PROGRAM, **target).splitlines()
    assert found == path
    assert cache_name != _run._name("any")
