"""Codes of listed monomials beside the total-degree code of the same length and about the same dimension."""

import functools
import tracemalloc

import galois
import numpy as np

import galois_multcodes as mc

from .harness import Row, best, best_in_turn, damage, messages, once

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


def lifted():
    """The code has 6,050 gaps. Its closure is all the monomials with both exponents below 255."""
    field, gaps, batch = galois.GF(256), 6050, 256
    build, name = functools.partial(mc.LiftedCode, 254, 2, field=field), "LiftedCode(254, 2) over GF(2^8)"
    yield Row(f"the parameters of {name}", best(lambda: build().d), "limit", 0.05, 1)

    code, matrix = build(), field.Random((gaps, gaps), seed=1)
    message = messages(code)
    tracemalloc.start()
    word = code.encode(message)  # It also compiles what the timed calls need.
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    ours, theirs = once(lambda: build().encode(message)), once(lambda: mc.linalg.inv(matrix))
    yield Row(f"the first systematic word of {name}", ours, "mc.linalg.inv on its gaps", theirs, 1 / 2)
    yield Row("its peak memory", peak / 1e6, "limit", 1000, 1, "MB")

    closure = mc.MonomialCode(box(255, 2), field=field)
    given, whole, rows = messages(code, batch), messages(closure, batch), matrix[:batch]
    ours, theirs = best_in_turn(
        lambda: code.encode(given), lambda: (mc.linalg.matmul(rows, matrix), closure.encode(whole)), rounds=2
    )
    yield Row(f"encode {batch} words of it", ours, "a product and the closure's encoding", theirs, 1 / 2)
    (damaged,) = damage(word[None], code.positions, code.t)
    yield Row(f"decode one word of it with {code.t} errors", best(lambda: code.decode(damaged)))


MEASUREMENTS = [polar, hyperbolic, weighted_with_derivatives, lifted]
