"""Codes as Python objects, and as stand-ins for galois's."""

import contextlib
import inspect

import galois
import numpy as np
import pytest

import galois_multcodes as mc
from galois_multcodes._codes.galois_private import GaloisLinearCode

from ..oracles import make, shuffled


def test_galois_interface_has_not_drifted():
    public = {name for name in vars(GaloisLinearCode) if not name.startswith("_")}
    assert public == {"encode", "detect", "decode", "field", "n", "k", "d", "t", "G", "H", "is_systematic"}
    assert issubclass(galois.ReedSolomon, GaloisLinearCode)
    for kind in (mc.ReedMullerCode, mc.MultiplicityCode, mc.DerivativeCode):
        assert issubclass(kind, GaloisLinearCode)
        assert all(getattr(kind, name) is not getattr(GaloisLinearCode, name) for name in public)
        for name in ("encode", "detect", "decode"):
            ours, theirs = (inspect.signature(getattr(c, name)).parameters.values() for c in (kind, galois.ReedSolomon))
            assert [(p.name, p.default, p.kind) for p in ours if p.kind != p.KEYWORD_ONLY] == [
                (p.name, p.default, p.kind) for p in theirs
            ]


def test_a_script_for_reed_solomon_gives_the_same_results():
    def script(code):
        GF = code.field
        messages = GF.Random((4, code.k), seed=1)
        words, short = code.encode(messages), code.encode(messages[0, 3:])
        yield from (code.n, code.k, code.d, code.t, code.G, words, short, code.encode(messages, output="parity"))
        yield from (np.linalg.matrix_rank(code.G), code.H.row_reduce(), code.H.null_space(), code.G @ code.H.T)
        for row, count in enumerate([0, 1, 3, 5]):
            words[row, :count] += GF(7)
        short[2] += GF(1)
        erasures = np.zeros(words.shape, dtype=bool)
        erasures[:, :4] = True
        yield from (code.detect(words), code.detect(short), code.decode(words[1]))
        yield from code.decode(words, errors=True)
        yield from code.decode(short, output="codeword", errors=True)
        yield from code.decode(words, erasures=erasures, output="codeword", errors=True)

    peer = galois.ReedSolomon(15, 9)
    code = mc.DerivativeCode(8, 1, field=peer.field, points=peer.alpha ** np.arange(14, -1, -1))
    for ours, theirs in zip(script(code), script(peer), strict=True):
        assert type(ours) is type(theirs)
        assert np.array_equal(ours, theirs)


def test_printing():
    assert repr(make(3, 2, 1, 3)) == "<Reed-Muller Code: [9, 8, 2] over GF(3)>"
    assert repr(make(2, 4, 1, 1).dual()) == "<Reed-Muller Code: [16, 11, 4] over GF(2), layout=custom>"
    assert str(make(4, 1, 2, 3)).startswith("Derivative Code:\n  [n, k, d]: [8, 4, 3]\n  field: GF(2^2)\n  degree: 3")


def test_equality():
    code = make(4, 1, 2, 3)
    same = [code, make(4, 1, 2, 3, points=range(4)), make(4, 1, 2, 3, layout=code.positions)]
    others = [
        make(4, 1, 2, 4),
        make(4, 1, 2, 3, systematic=False),
        make(4, 1, 2, 3, points=[1, 0, 2, 3]),
        shuffled(4, 1, 2, 3),
    ]
    assert len(set(same)) == 1
    assert len({code, *others, "code"}) == 6


@pytest.mark.parametrize("q", [7, 2**64 - 59])
def test_a_caller_cannot_corrupt_a_code(q):
    points, layout = np.array([1, 2, 4]), np.arange(6).reshape(3, 2)
    code = make(q, 1, 2, 3, points=points, layout=layout)
    names = ["G", "H", "points", "derivatives", "monomials", "positions", "information_set", "layout"]
    for array in [points, layout, code.systematic_generator_matrix(), *(getattr(code, name) for name in names)]:
        with contextlib.suppress(ValueError):
            array.setflags(write=True)
            array[...] = 0
        with contextlib.suppress(ValueError, AttributeError):
            array.resize(array.size, refcheck=False)
    twin = make(q, 1, 2, 3, points=[1, 2, 4], layout=np.arange(6).reshape(3, 2))
    assert all(np.array_equal(getattr(code, name), getattr(twin, name)) for name in names)
    with pytest.raises(AttributeError):
        code.degree = 2
