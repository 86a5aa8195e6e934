"""Chosen points, and fields of every kind."""

import random

import galois
import numpy as np

import galois_multcodes as mc

from .harness import Row, best, messages, once, optional

BABY_BEAR, GOLDILOCKS = 15 * 2**27 + 1, 2**64 - 2**32 + 1
BN254 = 21888242871839275222246405745257275088548364400416034343698204186575808495617


def scattered(q, count):
    source, points = random.Random(1), {}
    while len(points) < count:
        points[source.randrange(q)] = None
    return list(points)


def encoding_time(code, count=None):
    message = messages(code, count)
    return best(lambda: code.encode(message))


def prime_fields():
    flint = optional("flint")
    for p, generator, target in [(BABY_BEAR, 31, 2), (GOLDILOCKS, 7, 1), (BN254, 5, 1)]:
        field, points = galois.GF(p, primitive_element=generator, verify=False), scattered(p, 4096)
        code = mc.DerivativeCode(4095, 2, field=field, points=points, systematic=False)
        message, work = messages(code), f"4,096 scattered points, s=2, degree 4,095, {p.bit_length()}-bit prime"
        first, ours = once(lambda: code.encode(message)), encoding_time(code)
        if flint:
            ring, coefficients = flint.fmpz_mod_poly_ctx(p), message.tolist()

            def evaluate():
                f = ring(coefficients)
                return f.multipoint_evaluate(points), f.derivative().multipoint_evaluate(points)

            assert list(map(int, evaluate()[1])) == code.encode(message)[1::2].tolist()
            yield Row(f"evaluate {work}", ours, "FLINT", best(evaluate), target, note=f"first call {first:.2g} s")
        systematic = encoding_time(mc.DerivativeCode(4095, 2, field=field, points=points))
        yield Row(f"encode systematically, {p.bit_length()}-bit prime", systematic, "non-systematic", ours, 1 / 4)


def cosets():
    field = galois.GF(BABY_BEAR)
    whole = encoding_time(mc.DerivativeCode(32767, 1, field=galois.GF(65537), systematic=False)) / 65537
    for size in (2**12, 2**16):
        points = np.random.default_rng(1).permutation(
            [5 * pow(31, (BABY_BEAR - 1) // size * i, BABY_BEAR) % BABY_BEAR for i in range(size)]
        )
        plain, systematic = (
            encoding_time(mc.DerivativeCode(size // 2 - 1, 1, field=field, points=points, systematic=flag))
            for flag in (False, True)
        )
        yield Row(
            f"evaluate on a shuffled coset of {size} points, per symbol", plain / size, "all of GF(65537)", whole, 1 / 3
        )
        yield Row("encode systematically on that coset", systematic, "non-systematic", plain, 1 / 4)


def wide_binary_fields():
    for bits, modulus in [(64, 2**64 + 27), (128, 2**128 + 135)]:
        field = galois.GF(2, bits, irreducible_poly=modulus, primitive_element=2, verify=False)
        small, large = (
            encoding_time(
                mc.DerivativeCode(size - 1, 2, field=field, points=scattered(2**bits, size), systematic=False)
            )
            for size in (256, 1024)
        )
        yield Row(f"evaluate 1,024 scattered points, s=2, GF(2^{bits})", large, "256 points", small, 1 / 8)


MEASUREMENTS = [prime_fields, cosets, wide_binary_fields]
