"""No cost, number of threads, size limit or neighbour in a batch changes a result."""

import hashlib
import importlib.util
import json
import random
import sys
import types

import numpy as np
import pytest


def results():
    """A digest of each of many results that have ties, failures or seeds in them."""
    import galois

    import galois_multcodes as mc

    from .oracles import make

    generator = np.random.default_rng(0)

    def words(code, *count):
        return generator.integers(0, code.field.order, (*count, code.n))

    for q, k, n in [(2, 40, 90), (7, 12, 30), (16, 10, 24)]:
        code = mc.LinearCode(galois.GF(q)(generator.integers(0, q, (k, n))))
        yield f"d over GF({q})", code.d

    small, large, short = make(2, 5, 1, 2), make(2, 6, 1, 2), make(16, 1, 1, 2)
    yield "nearest words", small.decode(words(small, 100), radius=7, errors=True)
    yield "nearest long words", large.decode(words(large, 3), radius=20, errors=True)
    yield "a binary list", small.decode_list(words(small), radius=8)
    yield "a list over GF(16)", short.decode_list(words(short), radius=12)
    yield "nearest words over GF(16)", short.decode(words(short, 5), radius=12)

    for code in (make(7, 2, 2, 5), make(256, 1, 1, 99).puncture(range(40)), make(16, 1, 2, 9, layout="points"), small):
        received = np.array(code.encode(words(code, 60)[:, : code.k]))
        is_hit = generator.random(received.shape) < np.linspace(0, 2 * code.t / code.n, 60)[:, None]
        received[is_hit] = words(code, 60)[is_hit]
        yield f"decoding {code!r}", code.decode(received, errors=True)
        yield f"one word of {code!r}", code.decode(received[-1], errors=True)
        yield f"unchecked repair of {code!r}", code.repair([None, None, *received.T[2:]], check=False)

    for code in (
        small,
        large.puncture([1, 2]),
        large.subcode(large.G[2:]),
        mc.LinearCode(galois.GF2(words(small, 22))),
    ):
        yield (
            f"soft decoding of {code.n, code.k}",
            code.decode_soft(generator.integers(-3, 5, (8, code.n)), list_size=4),
        )
    code = make(16, 2, 2, 12)
    received = words(code) * (generator.random(code.n) < 0.05)
    yield "local reads", code.decode_locally(received, np.arange(50), repeats=5, seed=1)
    yield "a database", mc.PrivateRetrieval(code).encode(words(code, 3)[:, : code.k].T)


def main(seed):
    """Scales each cost by up to 30 times, before the package reads it. The seed 0 leaves all as it is."""
    draw = random.Random(seed)
    (folder,) = importlib.util.find_spec("galois_multcodes").submodule_search_locations
    costs = sys.modules["galois_multcodes._costs"] = types.ModuleType("galois_multcodes._costs")
    with open(f"{folder}/_costs.py", encoding="utf-8") as file:
        exec(file.read(), vars(costs))
    for name in [name for name in vars(costs) if name.isupper() and seed]:
        setattr(costs, name, getattr(costs, name) * 30 ** draw.uniform(-1, 1))

    import galois_multcodes as mc

    if seed:
        mc.set_options(threads=1 + seed % 3, size_limit=2 ** (22 + 5 * seed))
    digests = {}
    for name, result in results():
        parts = result if isinstance(result, tuple) else [result]
        digests[name] = hashlib.sha256(repr([np.asarray(part).tolist() for part in parts]).encode()).hexdigest()
    print(json.dumps(digests))


def digests_with(seed):
    from .oracles import run_python  # Not at the top, where it would import the package before `main` can.

    return json.loads(run_python("-c", f"from tests.test_tuning import main; main({seed})"))


@pytest.fixture(scope="module")
def untouched():
    return digests_with(0)


@pytest.mark.parametrize("seed", [1, 2])
def test_random_costs_change_nothing(untouched, seed):
    assert digests_with(seed) == untouched
