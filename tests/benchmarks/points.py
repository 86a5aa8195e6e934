"""Points with structure, each beside the most favourable points of the same size."""

import galois
import numpy as np

import galois_multcodes as mc

from .fields import BABY_BEAR, scattered
from .harness import Row, best_in_turn, damage, messages
from .survey import costs_per_symbol


def _coset(field, dimension):
    """A random offset plus the span of a random basis, in the order of that basis."""
    random, points = np.random.default_rng(1), field.Random(1, seed=1)
    while len(points) < 2**dimension:
        larger = np.concatenate([points, points + field.Random(seed=random)])
        points = larger if len(set(larger.tolist())) == len(larger) else points
    return points


def subspaces():
    field = galois.GF(2**16)
    data = field.Random((512, 2048), seed=1)
    lost = np.random.default_rng(2).permutation(1024) < 512

    def jobs(points):
        code = mc.ReedSolomonCode(1024, 512, field=field, points=points)
        shards = code.encode(data, axis=0)
        assert np.array_equal(code.fill_erasures(np.where(lost[:, None], 0, shards), lost, axis=0), shards)
        return {
            "encode": lambda: code.encode(data, axis=0),
            "the parity of": lambda: code.encode(data, axis=0, output="parity"),
            "fill half of": lambda: code.fill_erasures(shards, lost, axis=0),
        }

    coset, plain = _coset(field, 10), jobs(range(1024))
    shuffled = coset[np.random.default_rng(3).permutation(1024)]
    for name, points, target in [("a coset with a random basis", coset, 1 / 1.5), ("it, shuffled", shuffled, 1 / 4)]:
        for job, call in jobs(points).items():
            ours, theirs = best_in_turn(call, plain[job])
            yield Row(f"{job} 512 + 512 shards of 4 kB over GF(2^16), on {name}", ours, "range(1024)", theirs, target)


def progressions():
    field = galois.GF(BABY_BEAR, primitive_element=31, verify=False)
    n = 2**14
    roots = field.primitive_root_of_unity(n) ** np.arange(n)
    codes = [mc.ReedSolomonCode(n, n // 2, field=field, points=points) for points in (range(n), roots)]
    message = messages(codes[0], 16)
    ours, theirs = best_in_turn(lambda: codes[0].encode(message), lambda: codes[1].encode(message))
    yield Row("encode 16 words at rate 1/2 on range(2^14), 31-bit prime", ours, "roots of unity", theirs, 1 / 3)


def odd_fields():
    for job, odd, binary, count in [
        ("encode", 97**2, 2**13, 1),
        ("encode", 1021, 2**10, 64),
        ("decode", 17**3, 2**12, 1),
    ]:
        ours, theirs = (costs_per_symbol(q, q, 1, 1, count)[job] for q in (odd, binary))
        work = f"{job} {count} word{'s' * (count > 1)} on all of {galois.GF(odd).name}, for each symbol"
        yield Row(work, ours, galois.GF(binary).name, theirs, 1 / 10)


def own_erasures():
    field, random = galois.GF(2**20), np.random.default_rng(1)
    code = mc.ReedSolomonCode(4096, 2048, field=field, points=scattered(field.order, 4096))
    words = code.encode(messages(code, 8))
    erased = random.permuted(np.tile(np.arange(code.n) < code.t, (len(words), 1)), axis=1)
    wrong = damage(words, code.positions, code.t)
    ours, theirs = best_in_turn(lambda: code.fill_erasures(words, erased), lambda: code.decode(wrong), rounds=2)
    work = "8 words, each with its own 1,024 erasures, on 4,096 scattered points of GF(2^20)"
    yield Row(work, ours, "as many errors", theirs, 1 / 2)


MEASUREMENTS = [subspaces, progressions, odd_fields, own_erasures]
