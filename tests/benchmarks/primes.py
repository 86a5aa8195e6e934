"""Encoding on roots of unity over the primes of cryptography."""

import itertools
from functools import partial

import galois
import numpy as np

import galois_multcodes as mc

from .fields import BABY_BEAR, BN254, GOLDILOCKS
from .harness import Row, best, best_in_turn, messages
from .programs import times_of

BLS12_381 = 0x73EDA753299D7D483339D80809A1D80553BDA402FFFE5BFEFFFFFFFF00000001

_NTL = """
#include <NTL/lzz_pX.h>
int main() {
    NTL::zz_p::UserFFTInit(2013265921);
    std::vector<NTL::zz_pX> messages(32);
    std::vector<NTL::fftRep> words(32);
    for (auto& message : messages) NTL::random(message, 1 << 15);
    report(20, [&] { for (int i = 0; i < 32; i++) NTL::TofftRep(words[i], messages[i], 16); });
}
"""


def roots_of_unity(p, generator, count, order):
    root = pow(generator, (p - 1) // count, p)
    powers = list(itertools.accumulate([root] * (count - 1), lambda a, b: a * b % p, initial=1))
    bits = count.bit_length() - 1
    indices = {
        "natural": range(count),
        "bit-reversed": [int(f"{i:0{bits}b}"[::-1], 2) for i in range(count)],
        "random": np.random.default_rng(1).permutation(count),
    }
    return [powers[i] for i in indices[order]]


def conversion(message, word):
    """A call that turns the message's Python integers into machine words, and the word's back."""
    numbers = np.asarray(message)
    if type(message).order < 2**64:
        words = np.asarray(word).astype(np.uint64)
        return lambda: (numbers.astype(np.uint64), words.astype(object))
    chunks = [number.to_bytes(32, "little") for number in word.ravel().tolist()]
    return lambda: (
        b"".join([number.to_bytes(32, "little") for number in numbers.ravel().tolist()]),
        np.array([int.from_bytes(chunk, "little") for chunk in chunks], dtype=object),
    )


def large_primes():
    for name, p, generator, n, count, orders in [
        ("Goldilocks", GOLDILOCKS, 7, 2**16, 32, ["natural"]),
        ("BN254", BN254, 5, 8192, None, ["natural", "random"]),
        ("BLS12-381", BLS12_381, 7, 8192, None, ["bit-reversed"]),
    ]:
        field = galois.GF(p, primitive_element=generator, verify=False)
        for order, systematic in itertools.product(orders, (False, True)):
            points = roots_of_unity(p, generator, n, order)
            code = mc.ReedSolomonCode(n, n // 2, field=field, points=points, systematic=systematic)
            message = messages(code, count)
            ours, floor = best_in_turn(
                partial(code.encode, message), conversion(message, code.encode(message)), rounds=2
            )
            work = f"{'encode' if systematic else 'evaluate'} {name}, rate 1/2 on {n:,} roots in {order} order"
            yield Row(work + (f", {count} words" if count else ""), ours, "conversion alone", floor, 1 / 3)


def baby_bear():
    field, (theirs,) = galois.GF(BABY_BEAR), times_of("NTL", _NTL, "-lntl", "-lgmp") or [None]
    for order, note in [("bit-reversed", ""), ("natural", "NTL's are bit-reversed")]:
        points = roots_of_unity(BABY_BEAR, 31, 2**16, order)
        code = mc.ReedSolomonCode(2**16, 2**15, field=field, points=points, systematic=False)
        ours = best(partial(code.encode, messages(code, 32)))
        work = f"evaluate BabyBear, rate 1/2 on 65,536 roots in {order} order, 32 words"
        yield Row(work, ours, "NTL", theirs, 2, note=note) if theirs else Row(work, ours)


MEASUREMENTS = [large_primes, baby_bear]
