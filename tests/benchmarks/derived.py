"""Derived codes beside their parent, routes of encoding, and weights."""

import itertools

import galois

import galois_multcodes as mc

from .harness import Row, best, best_in_turn, messages


def beside_the_parent():
    parent = mc.ReedMullerCode(10, 20)

    def jobs(code):
        message = messages(code)
        word = code.encode(message)
        word[:: code.n // 400] += code.field(1)
        return lambda: code.encode(message), lambda: code.decode(word)

    for step in ("puncture", "shorten"):
        code = getattr(parent, step)([0, 5, 500_000, 2**20 - 1])
        for job, ours, theirs in zip(("encode", "decode"), jobs(code), jobs(parent), strict=True):
            times = best_in_turn(ours, theirs, rounds=2)
            yield Row(f"{job} RM(10, 20) after {step} at 4 positions", times[0], "the parent", times[1], 1 / 2)


def beside_a_product():
    GF = galois.GF
    codes = {
        "RM(1, 5)": mc.ReedMullerCode(1, 5),
        "RM(2, 10)": mc.ReedMullerCode(2, 10),
        "RM(5, 10)": mc.ReedMullerCode(5, 10),
        "RS(255, 223)": mc.ReedSolomonCode(255, 223, field=GF(256)),
        "RM(20, 2) over GF(31)": mc.ReedMullerCode(20, 2, field=GF(31)),
        "Mult(20, 2, 2) over GF(16)": mc.MultiplicityCode(20, 2, 2, field=GF(16)),
    }

    def compare(name, count):
        code = codes[name]
        batch, generator = messages(code, count), code.G
        ours, theirs = best_in_turn(lambda: code.encode(batch), lambda: mc.linalg.matmul(batch, generator), rounds=2)
        return Row(f"encode {count} words of {name}", ours, "mc.linalg.matmul", theirs, 1)

    return itertools.starmap(compare, itertools.product(codes, (1, 64, 4096)))


def weights():
    for degree, m in [(2, 8), (3, 7), (9, 12)]:
        yield Row(
            f"weight distribution of RM({degree}, {m})", best(mc.ReedMullerCode(degree, m).weight_distribution, 0)
        )


MEASUREMENTS = [beside_the_parent, beside_a_product, weights]
