"""Errors and erasures on codes of any closed set of monomials."""

import itertools
import math

import galois
import numpy as np
import pytest
from hypothesis import given, settings

import galois_multcodes as mc
from galois_multcodes._decoders.unique.decoder import decode
from galois_multcodes._decoders.unique.peeling import peel

from ...index.closed_sets import closed_sets
from ...oracles import differing_points, seeds
from .test_unique import check_every_mix


def code_of(grid, exponents, seed):
    """On the whole field for half the seeds, and otherwise on part of GF(7)."""
    if seed % 2:
        return mc.MonomialCode(exponents, grid.s, field=galois.GF(grid.side))
    points = np.random.default_rng(seed).permutation(7)[: grid.side]
    return mc.MonomialCode(exponents, grid.s, field=galois.GF(7), points=points)


def hyperbolic(side, m, distance):
    return [e for e in itertools.product(range(side), repeat=m) if math.prod(side - x for x in e) >= distance]


def lightest_word(code):
    """Without derivatives, a product of linear factors in each variable."""
    side = round(code.num_points ** (1 / code.m))
    exponents = min(code.monomials.tolist(), key=lambda e: math.prod(side - x for x in e))
    word = code.field.Ones(code.n)
    for coordinates, exponent in zip(code.points.T, exponents, strict=True):
        for root in np.unique(coordinates)[:exponent]:
            word[code.positions[:, 0]] *= coordinates - root
    return word


@settings(max_examples=120)
@given(closed_sets(sides=(2, 3, 4, 5)), seeds)
def test_at_the_radius_and_one_past_it(closed_set, seed):
    check_every_mix(code_of(*closed_set, seed), seed, most=3)


@settings(max_examples=80)
@given(closed_sets(sides=(2, 3, 4, 5)).filter(lambda pair: pair[0].s == 1 and pair[0].m > 1), seeds)
def test_halfway_to_the_nearest_codeword(closed_set, seed):
    code, random = code_of(*closed_set, seed), np.random.default_rng(seed)
    rival = lightest_word(code)
    support = code.positions[differing_points(code, rival, 0), 0]
    assert len(support) == code.d
    support = random.permutation(support) if seed % 3 else support
    errors = random.integers(0, code.t + 1) if seed % 5 == 0 else code.t
    sent = code.encode(code.field.Random(code.k, seed=seed))
    word = sent.copy()
    word[support[: code.d - 1 - errors]] += rival[support[: code.d - 1 - errors]]
    erased = np.isin(np.arange(code.n), support[errors : code.d - 1 - errors])
    decoded, count = code.decode(word, erased, "codeword", True)
    assert (decoded.tolist(), count) == (sent.tolist(), errors)

    core, proposed = code._core, []

    def accept(_, candidates):
        proposed.append(np.array_equal(core.from_sheets(candidates)[0], sent))
        return np.array(proposed[-1:])

    peel(core.transform, core.to_sheets(core.field.array(word)[None]), core.to_sheets(erased[None])[0], decode, accept)
    assert proposed[-1]


@pytest.mark.parametrize(("q", "m", "distance"), [(16, 2, 60), (7, 3, 50), (2, 8, 16)])
def test_larger_asymmetric_codes(q, m, distance):
    exponents = [e for e in hyperbolic(q, m, distance) if e[0] + e[1] < q]
    exponents = [e for e in exponents if e[-1] <= q // 2 - 1 or sum(e) <= 3]
    code = mc.MonomialCode(exponents, field=galois.GF(q))
    assert code.d >= distance
    check_every_mix(code, 1)


def test_a_word_of_the_enclosing_code_is_no_codeword():
    code = mc.MonomialCode([[0, 0], [1, 0], [0, 1], [2, 0]], 2, field=galois.GF(5), layout="points")
    y = mc.MultiPoly.variables(2, field=code.field)[1]
    word = mc.MultiplicityCode(2, 2, 2, field=code.field, layout="points").evaluate(y**2)
    assert code.decode(word, errors=True)[1] == -1
