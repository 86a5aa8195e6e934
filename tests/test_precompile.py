"""After `precompile`, nothing compiles."""

import contextlib

import galois
import numpy as np
import pytest

import galois_multcodes as mc
from galois_multcodes import _precompile
from galois_multcodes._arithmetic.kinds.choice import arithmetic_of
from galois_multcodes._arithmetic.machine import jit

from .oracles import make, run_python


def every_kind_of_job(q):
    field = galois.GF(q)
    side = {"points": range(24)} if q > 256 else {}
    for code in (make(q, 1, 3, min(2 * q, 30), **side), make(q, 2, 2, min(q, 20), **side), make(q, 1, 1, 1, **side)):
        words = code.encode(field.Random((20, code.k), seed=1))
        words[:, code.positions[: code.t]] += field(1)
        code.decode(words[:2]), code.decode_list(words[0]), code.detect(words)
        with contextlib.suppress(ValueError, mc.DecodingError):
            code.decode_locally(words[0], 0)
    matrix = field.Random((100, 140), seed=1)
    mc.linalg.rank(mc.linalg.matmul(matrix, matrix.T)), mc.linalg.rank(matrix.reshape(-1, 10, 10))
    code = mc.LinearCode(matrix[:4, :12])
    code.minimum_distance(), code.decode(matrix[:, :12])
    if q == 2:
        for code in (make(2, 6, 1, 3), make(2, 6, 1, 3).puncture([0]), mc.LinearCode(matrix[:25, :50], d=1)):
            code.decode_soft(np.linspace(-1, 2, code.n), list_size=4)


@pytest.mark.parametrize("q", [2, 7, 9, 257, 2**16])
def test_every_kernel_that_a_job_asks_for_is_in_the_plan(q, monkeypatch):
    asked = set()
    monkeypatch.setattr(
        jit.Kernel, "should_run", lambda kernel, first, *_, **__: asked.add((kernel, jit._variant(first)))
    )
    every_kind_of_job(q)
    assert len(asked) > 5
    assert asked <= set(_precompile.variants_for([arithmetic_of(galois.GF(q))]))


AFTERWARDS = """
from numba.core import event
from galois_multcodes._arithmetic.machine import jit
from tests.test_precompile import every_kind_of_job
jit.PATIENCE = -1
with event.install_recorder("numba:compile") as recorder:
    every_kind_of_job(2**31 - 1)
compiled = {happening.data["dispatcher"].py_func.__module__ for _, happening in recorder.buffer}
print(sorted(name for name in compiled if "galois_multcodes" in str(name)), any(k._entry_points for k in jit.KERNELS))
"""


def test_another_process_compiles_nothing_over_another_field_of_the_kind():
    mc.precompile(galois.GF(65537))
    assert run_python("-c", AFTERWARDS).split() == ["[]", "True"]


def test_bad_arguments():
    with pytest.raises(TypeError, match="at least one field"):
        mc.precompile()
    with pytest.raises(TypeError, match=r"'fields'.*not 256. Write galois.GF\(256\)"):
        mc.precompile(galois.GF2, 256)
