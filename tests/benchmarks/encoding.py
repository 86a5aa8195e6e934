"""Encoding, matrices and polynomials."""

import shutil
import subprocess

import galois
import numpy as np

import galois_multcodes as mc

from .harness import Row, best, best_in_turn, messages, optional

_GUAVA = """
LoadPackage("guava");; start := Runtime();;
code := GeneralizedReedMullerCode(3, 14, GF(16));; GeneratorMat(code);; CheckMat(code);;
Print(Runtime() - start, "\\n"); QUIT;
"""


def batches():
    komm = optional("komm")
    for name, code, count, target in [
        ("binary RM(5, 10)", mc.ReedMullerCode(5, 10), 4096, 30),
        ("GF(16), m=2, s=2, degree 29", mc.MultiplicityCode(29, 2, 2, field=galois.GF(16)), 1024, 500),
        ("GF(31), m=2, s=2, degree 55", mc.MultiplicityCode(55, 2, 2, field=galois.GF(31)), 1024, 10),
        ("GF(9), m=2, s=2, degree 14", mc.MultiplicityCode(14, 2, 2, field=galois.GF(9)), 1024, 50),
    ]:
        batch, parity = messages(code, count), code.G[:, code.k :].copy()
        assert np.array_equal(code.encode(batch)[:, code.k :], batch @ parity)
        generator, work = code.G, f"encode {name}, per word of a batch of {count}"
        jobs = lambda: code.encode(batch), lambda: batch @ parity, lambda: mc.linalg.matmul(batch, generator)
        ours, theirs, product = best_in_turn(*jobs, rounds=3) / count
        yield Row(work, ours, "galois message @ P", theirs, target)
        yield Row(work, ours, "our matmul(message, G)", product, 1)
        if komm and code.field.order == 2:
            peer, bits = komm.ReedMullerCode(5, 10), np.asarray(batch)
            yield Row(work, ours, "komm", best(lambda: peer.encode(bits)) / count)


def single_words():
    code, peer = mc.MultiplicityCode(500, 2, 2, field=galois.GF(256)), galois.ReedSolomon(255, 223)
    message, blocks = messages(code), messages(peer, -(-code.k // 223))
    ours, theirs = best(lambda: code.encode(message)), best(lambda: peer.encode(blocks))
    yield Row("encode GF(256), m=2, s=2, degree 500, one word", ours, "galois RS(255, 223), as many bytes", theirs, 2)

    code, peer = mc.DerivativeCode(8, 1, field=galois.GF(16), points=range(1, 16)), galois.ReedSolomon(15, 9)
    message = messages(code)
    ours, theirs = best(lambda: code.encode(message)), best(lambda: peer.encode(message))
    yield Row("encode one [15, 9] word", ours, "galois RS(15, 9)", theirs, 2)

    code = mc.MultiplicityCode(13, 2, 2, field=galois.GF(8))
    message = messages(code)
    ours, theirs = best(lambda: code.encode(message)), best(lambda: mc.reference.systematic_encode(code, message))
    yield Row("encode GF(8), m=2, s=2, degree 13, one word", ours, "the paper's Algorithm 1", theirs)


def matrices():
    def build():
        code = mc.ReedMullerCode(14, 3, field=galois.GF(16))
        return code.G, code.H

    work, ours = "G and H of RM(14, 3) over GF(16)", best(build)
    script = (
        subprocess.run(["gap", "-q"], input=_GUAVA, capture_output=True, text=True) if shutil.which("gap") else None
    )
    if script and script.stdout.split()[-1].isdigit():
        yield Row(work, ours, "GUAVA", int(script.stdout.split()[-1]) / 1000, 100)
    else:
        yield Row(work, ours)


def polynomials():
    code = mc.MultiplicityCode(500, 2, 2, field=galois.GF(256))
    word = code.encode(messages(code))
    poly = code.interpolate(word)
    yield Row("evaluate, GF(256), m=2, s=2, degree 500", best(lambda: code.evaluate(poly)), "limit", 1, 1)
    yield Row("interpolate, the same code", best(lambda: code.interpolate(word)), "limit", 1, 1)
    code = mc.MultiplicityCode(12, 1, 7, field=galois.GF(4))
    yield Row("weight distribution of a [28, 13] code over GF(4), 2^26 words", best(code.weight_distribution))


MEASUREMENTS = [batches, single_words, matrices, polynomials]
