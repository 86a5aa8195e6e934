"""What a user might write. `test_typing.py` runs it, and has mypy check it."""

import galois
import numpy as np

import galois_multcodes as mc


def describe(code: mc.PolynomialCode) -> tuple[int, int]:
    return code.degree, code.num_points


def main() -> None:
    code = mc.ReedMullerCode(1, 3)
    word = code.encode([1, 0, 1, 1])
    dual_degree: int = code.dual().degree
    degree: int = code.interpolate(word).degree
    assert describe(code) == (degree, 8) == (dual_degree, 8)

    code.puncture([0]).decode_soft(np.ones(7))
    code.puncture([0]).dual().decode_soft(np.ones(7))
    mc.MultiplicityCode(1, 3, 1, field=galois.GF2).decode_soft(np.ones(8))

    message, count = code.decode([None, 0, 1, 1, 0, 0, 1, 0], errors=True)
    assert (len(message), count) == (4, 0)
    error, count = code.decode_syndrome(code.syndrome(word), errors=True)
    assert (len(error), count) == (8, 0)
    batch = code.encode([[1, 0, 1, 1], [0, 0, 0, 1]])
    _, counts = code.decode(batch, errors=True)
    most: int = code.decode(word, errors=True)[1]
    assert (counts.min(), most, code.detect(batch).all()) == (0, 0, False)

    GF = galois.GF(4)
    outer = mc.MultiplicityCode(2, 2, 2, field=GF)
    concatenated = mc.concatenate(outer, mc.ReedMullerCode(1, 5))
    concatenated.decode_locally(np.zeros(concatenated.n, dtype=int), 0)

    x, y = mc.MultiPoly.variables(2, field=GF)
    mc.hasse_derivative(x**2 * y, (1, 0)).decompose()

    storage = mc.ReedSolomonCode(3, 2, field=galois.GF(256))
    shards, wrong = storage.repair([b"ab", None, b"cd"], check=False, errors=True)
    assert (len(shards), wrong) == (3, [])
    storage.decode([b"ab", None, b"cd"], axis=0)
    linear: mc.Code = mc.LinearCode(code.G)
    assert linear.is_subcode(code)
