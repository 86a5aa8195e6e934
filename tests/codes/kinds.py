"""One small code of each kind, built on first use."""

import functools

import galois
import numpy as np

import galois_multcodes as mc

from ..oracles import make


def _subcode():
    parent = make(5, 2, 1, 2)
    return parent.subcode(parent.encode([[1, 2, 3, 0, 0, 1], [2, 2, 0, 1, 1, 1]]))


def _hamming_checks():
    return galois.GF2(np.arange(1, 8) >> np.arange(3)[:, None] & 1)


KINDS = {
    "tiny": lambda: make(7, 1, 1, 2),
    "binary": lambda: make(2, 5, 1, 2, systematic=False),
    "odd extension": lambda: make(9, 2, 2, 4, points=[1, 2, 5, 7]),
    "wide field": lambda: make(2**64 - 59, 1, 2, 3, points=range(1, 7)).puncture([0]),
    "limbs": lambda: make(2**127 - 1, 1, 1, 3, points=range(12)).scale(range(1, 13)).shorten([1, 9]).puncture([0]),
    "chain": lambda: make(16, 1, 2, 9).scale(np.arange(32) % 15 + 1).puncture([1]).shorten([30]),
    "dual": lambda: make(13, 1, 2, 15, points=range(1, 12)).dual(),
    "subcode": _subcode,
    "subfield subcode": lambda: mc.ReedSolomonCode(16, 11, field=galois.GF(16)).subfield_subcode(),
    "concatenated": lambda: mc.concatenate(make(4, 1, 2, 3), make(2, 3, 1, 1)),
    "monomial": lambda: mc.MonomialCode([[0, 0], [1, 0], [2, 0], [0, 1]], field=galois.GF(4)),
    "gaps": lambda: mc.MonomialCode([[0, 0], [2, 0], [1, 1], [0, 1]], field=galois.GF(7)),
    "gaps in one variable": lambda: mc.MonomialCode([[0], [2], [3]], field=galois.GF(7)),
    "lifted": lambda: mc.LiftedCode(2, 2, field=galois.GF(4)),
    "given checks": lambda: mc.LinearCode(H=_hamming_checks()),
}


@functools.cache
def code_of(kind):
    return KINDS[kind]()
