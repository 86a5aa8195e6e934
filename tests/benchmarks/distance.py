"""Distances, against GUAVA's `MinimumWeight` and `dist_m4ri`, and the decoder of codes without structure."""

import concurrent.futures
import functools
import itertools
import shutil
import signal
import subprocess
import tempfile
import time

import galois
import numpy as np
import scipy.io
import scipy.sparse

import galois_multcodes as mc

from ..matrices import binary_golay, quadratic_residue_rows, random_generator, with_errors
from ..weights.examples import bicycle_checks, crc_checks
from .harness import Row, best, messages, once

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


def dist_m4ri(checks, *commands):
    """The mean seconds of these runs on a CSS code's two matrices, on one thread. None if it is not on the path."""
    if shutil.which("dist_m4ri") is None:
        return None
    with tempfile.TemporaryDirectory() as folder:
        for name, matrix in zip("XZ", checks, strict=True):
            scipy.io.mmwrite(f"{folder}/{name}.mtx", scipy.sparse.coo_array(np.asarray(matrix, dtype=int)))
        start = ["dist_m4ri", "debug=0", "threads=1", "finH=X.mtx", "finG=Z.mtx"]
        run = functools.partial(subprocess.run, cwd=folder, check=True, capture_output=True)
        return np.mean([once(lambda: run(start + command.split())) for command in commands])


def beside_dist_m4ri(work, ours, theirs):
    return (
        Row(work, ours, note="dist_m4ri is not installed")
        if theirs is None
        else Row(work, ours, "dist_m4ri", theirs, 2)
    )


def quantum_codes():
    x_checks, z_checks = checks = bicycle_checks("[[144, 12, 12]]")
    ours = best(lambda: mc.LinearCode(H=x_checks).minimum_distance(outside=z_checks))
    yield beside_dist_m4ri("distance of the [[144, 12, 12]] code", ours, dist_m4ri(checks, "method=2 wmax=12"))

    x_checks, z_checks = checks = bicycle_checks("[[288, 12, 18]]")

    def time_to_word(seed):
        """The least of a ladder of times that is enough."""
        for seconds in (0.005 * 1.15**i for i in itertools.count()):
            start = time.perf_counter()
            if mc.LinearCode(H=x_checks).distance_bounds(outside=z_checks, seconds=seconds, seed=seed).upper == 18:
                return time.perf_counter() - start

    time_to_word(0)
    seeds = range(1, 31)
    theirs = dist_m4ri(checks, *(f"method=1 steps=1000000 wmin=18 seed={seed}" for seed in seeds))
    work = "a word of weight 18 in the [[288, 12, 18]] code, mean of 30 seeds"
    yield beside_dist_m4ri(work, np.mean([time_to_word(seed) for seed in seeds]), theirs)


def few_checks():
    checks = crc_checks(0x104C11DB7, 2032)
    columns = 2 ** np.arange(32, dtype=np.uint64) @ np.asarray(checks)
    sums = (columns[:, None] ^ columns)[np.triu_indices(len(columns), 1)]
    ours = best(lambda: mc.LinearCode(H=checks).minimum_distance())
    for dtype in (np.uint64, np.uint32):
        sort = best(functools.partial(np.sort, sums.astype(dtype)))
        yield Row(
            "distance of CRC-32 on 2,032 bits", ours, f"sorting the sums of pairs as {dtype.__name__}", sort, 1 / 3
        )


def two_workers():
    generator = random_generator(galois.GF2, 76, 152, seed=1)

    def search(threads=1, executor=None):
        with mc.options(threads=threads):
            return once(lambda: mc.LinearCode(generator).minimum_distance(executor=executor))

    mc.LinearCode(generator).distance_bounds()
    work, alone = "distance of a random [152, 76] code over GF(2), on two", search()
    yield Row(f"{work} threads", search(threads=2), "one thread", alone, 1.7)
    with concurrent.futures.ProcessPoolExecutor(2) as pool:
        yield Row(f"{work} processes", search(executor=pool), "one thread", alone, 1.7)


def a_long_sparse_code():
    """How long Ctrl-C could be kept waiting."""
    random, rows, n = np.random.default_rng(0), 6480, 64800
    places = random.integers(0, rows, 3 * n), np.arange(n).repeat(3)
    checks = scipy.sparse.coo_array((np.ones(3 * n, dtype=bool), places), shape=(rows, n))
    heard = [time.perf_counter()]
    handler = signal.signal(signal.SIGALRM, lambda *_: heard.append(time.perf_counter()))
    signal.setitimer(signal.ITIMER_REAL, 0.01, 0.01)
    try:
        code = mc.LinearCode(H=checks, field=galois.GF2)
        showing = once(lambda: repr(code))
        once(lambda: code.d)
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, handler)
    yield Row("repr of a LinearCode with 6,480 sparse checks on 64,800 bits", showing)
    yield Row("the longest wait for a signal, while it is built and finds its d", np.diff(heard).max())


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


MEASUREMENTS = [distances, quantum_codes, few_checks, two_workers, a_long_sparse_code, decoding, codes_from_galois]
