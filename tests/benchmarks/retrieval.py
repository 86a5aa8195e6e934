"""Local decoding and private retrieval."""

import tracemalloc

import galois
import numpy as np

import galois_multcodes as mc

from .decoding import reed_solomon_time
from .harness import Row, best, best_in_turn, messages


def reads():
    field, peer = galois.GF(256), ("galois RS(255, 223), 16 errors", reed_solomon_time())
    for m, target in [(2, 1), (3, 0.5)]:
        code = mc.MultiplicityCode(500, m, 2, field=field)
        message = messages(code)
        word, index = code.encode(message), code.k // 2
        assert code.decode_locally(word, index) == message[index]
        work = f"local read, GF(256), m={m}, s=2, degree 500, {code.locality} points"
        yield Row(work, best(lambda: code.decode_locally(word, index)), *peer, target)

    code = mc.MultiplicityCode(500, 2, 2, field=field)
    scheme = mc.PrivateRetrieval(code)
    database = field.Random((code.k, -(-64_000_000 // code.k)), seed=1)
    batch = np.ascontiguousarray(np.asarray(database).T)
    ours, theirs = best_in_turn(lambda: scheme.encode(database), lambda: code.encode(batch))
    yield Row("encode a 64 MB database", ours, "the batch encoder", theirs, 1)
    tracemalloc.start()
    size = sum(shard.nbytes for shard in scheme.encode(database))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    yield Row("its peak memory", peak / 1e6, "twice the shards", 2 * size / 1e6, 1, "MB")

    database = field.Random((100, 1024), seed=1)
    shards, query = scheme.encode(database), scheme.query(42)
    answers = [scheme.answer(shard, request) for shard, request in zip(shards, query.requests, strict=True)]
    answers[7], answers[8], answers[9] = None, None, field.Random(answers[9].shape, seed=2)
    assert np.array_equal(query.recover(answers), database[42])
    yield Row(
        "recover a 1 kB record, two servers down and one lying", best(lambda: query.recover(answers)), "limit", 0.01, 1
    )


def repair():
    scheme = mc.PrivateRetrieval(mc.MultiplicityCode(500, 2, 2, field=galois.GF(256)))
    database = np.random.default_rng(1).integers(0, 256, (scheme.code.k, 1024), dtype=np.uint8)
    shards, encoding = scheme.encode(database), best(lambda: scheme.encode(database))
    lost = [None if server % 50 == 7 else shard for server, shard in enumerate(shards)]
    wrong = [shards[0] if server in (3, 200) else shard for server, shard in enumerate(shards)]
    for work, given, target in [("rebuild 5 lost shards", lost, 1 / 3), ("correct 2 wrong shards", wrong, 1 / 10)]:
        assert np.array_equal(scheme.decode(given), database)
        yield Row(f"{work} of 1 kB records", best(lambda: scheme.repair(given)), "scheme.encode", encoding, target)
    tracemalloc.start()
    size = scheme.decode(wrong).nbytes
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    yield Row(
        "memory of decode, beyond its result", (peak - size) / 1e6, "a tenth of the database", size / 1e7, 1, "MB"
    )


MEASUREMENTS = [reads, repair]
