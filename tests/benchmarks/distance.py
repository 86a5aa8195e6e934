"""The minimum distance against GUAVA's `MinimumWeight`, and the decoder of codes without structure."""

import functools
import shutil
import subprocess

import galois
import numpy as np

import galois_multcodes as mc

from ..matrices import binary_golay, quadratic_residue_rows, random_generator, with_errors
from .harness import Row, best, messages

# It prints the distance and the shortest of three times in nanoseconds. A code remembers its distance, so each is new.
# GUAVA 3.17 takes minutes or more to find that a long binary code is not even, so it is told.
_GUAVA = """
LoadPackage("guava");;
matrix := {matrix} * One(GF({q}));;
times := [];;
for i in [1 .. 3] do
    code := GeneratorMatCode(matrix, GF({q}));
    if {q} = 2 then
        SetIsEvenCode(code, ForAll(matrix, row -> IsZero(Sum(row))));
    fi;
    start := NanosecondsSinceEpoch();
    d := MinimumWeight(code);
    Add(times, NanosecondsSinceEpoch() - start);
od;
Print("\\nresult ", d, " ", Minimum(times), "\\n");
QUIT;
"""


def guava(generator):
    """The distance and the seconds, or None if GAP or GUAVA is not installed."""
    if shutil.which("gap") is None:
        return None
    program = _GUAVA.format(matrix=generator.tolist(), q=type(generator).order)
    output = subprocess.run(["gap", "-q", "-b"], input=program, capture_output=True, text=True, timeout=120).stdout
    results = [line.split()[1:] for line in output.splitlines() if line.startswith("result ")]
    return (int(results[0][0]), int(results[0][1]) / 1e9) if results else None


def compare(name, generator, target=None):
    def find_distance():
        return mc.LinearCode(generator).minimum_distance()

    k, n = generator.shape
    distance = find_distance()
    work = f"distance of {name} [{n}, {k}, {distance}] code over {type(generator).name}"
    peer = guava(generator)
    if peer is None:
        return Row(work, best(find_distance), note="GUAVA is not installed")
    assert peer[0] == distance
    return Row(work, best(find_distance), "GUAVA", peer[1], target)


def distances():
    for p in (73, 79):
        generator = mc.LinearCode(quadratic_residue_rows(p)).G
        shuffled = generator[:, np.random.default_rng(0).permutation(p)]
        yield compare("a shuffled quadratic-residue", shuffled, target=2)
    yield compare("the cyclic", generator)  # GUAVA makes use of the symmetry, and this package does not.
    yield compare("a random", random_generator(galois.GF2, 50, 100, seed=1))
    yield compare("a random", random_generator(galois.GF(3), 26, 56, seed=1))


def decoding():
    for generator, count in [(binary_golay(), 100_000), (quadratic_residue_rows(79), 1000)]:
        code = mc.LinearCode(generator)
        words = with_errors(code.encode(messages(code, count)), code.t, np.random.default_rng(0))
        work = f"decode {count} words of LinearCode [{code.n}, {code.k}, {code.d}] with {code.t} errors"
        yield Row(work, best(functools.partial(code.decode, words)))


def codes_from_galois():
    for theirs in (galois.ReedSolomon(255, 223), galois.BCH(255, 191)):
        code = mc.from_galois(theirs)
        sent = messages(code, 200)
        words = with_errors(code.encode(sent), code.t, np.random.default_rng(0))
        for job, argument in (("encode", sent), ("decode", words)):
            ours, peer = (best(functools.partial(getattr(x, job), argument)) for x in (code, theirs))
            work = f"{job} 200 words of from_galois({type(theirs).__name__}({code.n}, {code.k}))"
            yield Row(work, ours, "galois", peer)


MEASUREMENTS = [distances, decoding, codes_from_galois]
