"""Codes of listed monomials beside the total-degree code of the same length and about the same dimension."""

import functools

import galois
import numpy as np

import galois_multcodes as mc

from .harness import Row, best_in_turn, messages

TARGET = 1 / 1.5


def box(side, m):
    return np.indices((side,) * m).reshape(m, -1).T


def lightest(exponents, weights, k):
    """The k monomials of the least weight. They are a closed set if the weight grows with every exponent."""
    return exponents[np.argsort(weights, kind="stable")[:k]]


def beside(name, named, exponents, batch):
    for systematic in (True, False):
        options = {"field": named.field, "systematic": systematic}
        listed = mc.MonomialCode(exponents, named.s, **options)
        if named.s == 1:
            peer = mc.ReedMullerCode(named.degree, named.m, **options)
        else:
            peer = mc.MultiplicityCode(named.degree, named.m, named.s, **options)
        for count in (None, batch):
            given = messages(named, count)
            ours, theirs = best_in_turn(*(functools.partial(code.encode, given) for code in (listed, peer)), rounds=2)
            words = "one word" if count is None else f"{count} words"
            kind = "systematic" if systematic else "non-systematic"
            work = f"encode {words} of a {kind} {name} [{listed.n}, {listed.k}] code over {named.field.name}"
            yield Row(work, ours, "total degree", theirs, TARGET)


def polar():
    """The reliabilities are the polarisation weights, with the base 2^(1/4)."""
    for m, batch in [(10, 1000), (18, 16)]:
        named, exponents = mc.ReedMullerCode(m // 2, m), box(2, m)
        yield from beside("polar", named, lightest(exponents, exponents @ 2 ** (np.arange(m) / 4), named.k), batch)


def hyperbolic():
    for q, m, degree, batch in [(256, 2, 250, 16), (31, 3, 40, 16)]:
        named, exponents = mc.ReedMullerCode(degree, m, field=galois.GF(q)), box(q, m)
        yield from beside("hyperbolic", named, lightest(exponents, -np.prod(q - exponents, axis=1), named.k), batch)


def weighted_with_derivatives():
    q, s = 64, 3
    named, exponents = mc.MultiplicityCode(150, 2, s, field=galois.GF(q)), box(s * q, 2)
    exponents = exponents[(exponents // q).sum(axis=1) < s]
    yield from beside("weighted multiplicity", named, lightest(exponents, exponents @ [2, 3], named.k), 16)


MEASUREMENTS = [polar, hyperbolic, weighted_with_derivatives]
