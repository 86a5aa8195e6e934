"""A new process, with and without compiled kernels."""

import os
import tempfile

from .harness import Row, in_new_process

_CLASSROOM = """
import galois_multcodes as mc, numpy as np
code = mc.ReedMullerCode(2, 5)
word = code.encode(np.ones(16, dtype=int))
word[3] ^= 1
code.decode(word), code.decode_soft(1.0 - 2 * np.asarray(word), list_size=8), code.G, code.H, code.weight_distribution()
"""
_SMALL = """
import galois_multcodes as mc
code = mc.MultiplicityCode(5, 2, 2, field=F)
word = code.encode([1] * code.k)
word[:2] = 0
code.decode(word), code.G, code.H, code.decode_locally(word, 0)
"""
_DEMONSTRATION = """
import contextlib, io, galois_multcodes.__main__ as demonstration
with contextlib.redirect_stdout(io.StringIO()):
    demonstration.main([])
"""


def _cold(program):
    with tempfile.TemporaryDirectory() as empty:
        return min(in_new_process(program, {**os.environ, "NUMBA_CACHE_DIR": f"{empty}/{i}"})[0] for i in range(2))


def nothing_compiled():
    peer = _cold("import galois")
    yield Row("a classroom script on RM(2, 5), nothing compiled", _cold(_CLASSROOM), "import galois", peer, 1 / 1.5)
    yield Row("the demonstration, nothing compiled", _cold(_DEMONSTRATION), "import galois", peer, 1 / 5)
    for q in (7, 16):
        field = f"import galois; F = galois.GF({q})"
        theirs = _cold(field)
        yield Row(
            f"a small job over GF({q}), nothing compiled",
            _cold(field + _SMALL),
            "galois and the field",
            theirs,
            theirs / (theirs + peer / 2),
        )


def compiled():
    peer = "import galois; F = galois.GF(256)"
    program = f"{peer}; import galois_multcodes as mc; mc.MultiplicityCode(500, 2, 2, field=F).encode(F.Ones(125751))"
    ours, theirs = (min(in_new_process(text)[0] for _ in range(4)) for text in (program, peer))
    yield Row("a new process to its first long codeword", ours, "galois and the field", theirs, 1 / 1.5)


MEASUREMENTS = [nothing_compiled, compiled]
