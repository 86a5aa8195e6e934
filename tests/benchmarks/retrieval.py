"""Private retrieval: encoding a database, reading a record, and repairing the servers."""

import tracemalloc

import galois
import numpy as np

import galois_multcodes as mc

from .harness import Row, against_release, best, best_in_turn


def large_scheme():
    return mc.PrivateRetrieval(mc.MultiplicityCode(500, 2, 2, field=galois.GF(256)))


def with_peak_memory(function):
    tracemalloc.start()
    result = function()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return result, peak


def encoding():
    scheme = large_scheme()
    code = scheme.code
    database = code.field.Random((code.k, -(-64_000_000 // code.k)), seed=1)
    batch = np.ascontiguousarray(np.asarray(database).T)
    ours, theirs = best_in_turn(lambda: scheme.encode(database), lambda: code.encode(batch))
    yield Row("encode a 64 MB database", ours, "the batch encoder", theirs, 1)

    shards, peak = with_peak_memory(lambda: scheme.encode(database))
    size = sum(shard.nbytes for shard in shards)
    yield Row("its peak memory", peak / 1e6, "twice the shards", 2 * size / 1e6, 1, "MB")


_SHORT_RECORD = """
scheme = mc.PrivateRetrieval(mc.MultiplicityCode({degree}, 2, 2, field=GF({q})))
shards = scheme.encode(scheme.code.field.Random((100, 8), seed=1))
query = scheme.query(42)
answers = list(map(scheme.answer, shards, query.requests))
"""


def short_records():
    for q, degree in [(16, 20), (256, 500)]:
        setup, name = _SHORT_RECORD.format(q=q, degree=degree), f"a record of 8 symbols on {q} servers"
        for work, call, target in [
            ("query", "scheme.query(42)", None),
            ("recover", "query.recover(answers)", 2),
            ("query and recover", "scheme.query(42), query.recover(answers)", 2),
        ]:
            yield against_release(f"{work} {name}", setup, call, target)


def damaged_answers():
    scheme = large_scheme()
    field = scheme.code.field
    database = field.Random((100, 1024), seed=1)
    query = scheme.query(42)
    answers = list(map(scheme.answer, scheme.encode(database), query.requests))
    answers[7:10] = None, None, field.Random(answers[9].shape, seed=2)
    assert np.array_equal(query.recover(answers), database[42])
    time = best(lambda: query.recover(answers))
    yield Row("recover a 1 kB record, two servers down and one lying", time, "limit", 0.01, 1)


def repair():
    scheme = large_scheme()
    database = np.random.default_rng(1).integers(0, 256, (scheme.code.k, 1024), dtype=np.uint8)
    shards = scheme.encode(database)
    encoding_time = best(lambda: scheme.encode(database))

    lost = [None if server % 50 == 7 else shard for server, shard in enumerate(shards)]
    two_wrong = [shards[0] if server in (3, 200) else shard for server, shard in enumerate(shards)]
    four_wrong = [*shards[-4:], *shards[4:]]
    for work, given, target in [
        ("rebuild 5 lost shards", lost, 1 / 3),
        ("correct 2 wrong shards", two_wrong, 1 / 10),
        ("correct 4 wrong shards, past half the distance,", four_wrong, 1 / 10),
    ]:
        assert np.array_equal(scheme.decode(given), database)
        time = best(lambda: scheme.repair(given))
        yield Row(f"{work} of 1 kB records", time, "scheme.encode", encoding_time, target)

    decoded, peak = with_peak_memory(lambda: scheme.decode(two_wrong))
    extra, tenth = (peak - decoded.nbytes) / 1e6, decoded.nbytes / 1e7
    yield Row("memory of decode, beyond its result", extra, "a tenth of the database", tenth, 1, "MB")


MEASUREMENTS = [encoding, short_records, damaged_answers, repair]
