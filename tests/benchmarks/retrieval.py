"""Private retrieval: encoding a database, reading a record, and repairing the servers."""

import tracemalloc

import galois
import numpy as np

import galois_multcodes as mc

from .harness import Row, best, best_in_turn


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


def beside_a_copy():
    """Copying the shards is the least that any encoder does."""
    for q, m, degree, length, target in [
        (256, 2, 500, 256, None),
        (128, 3, 240, 48, 0.06),
        (27, 2, 50, 16384, 0.04),
        (251, 2, 490, 256, 0.02),
    ]:
        scheme = mc.PrivateRetrieval(mc.MultiplicityCode(degree, m, 2, field=galois.GF(q)))
        database = np.random.default_rng(1).integers(0, q, (scheme.code.k, length), dtype=np.uint8)
        stored = np.array(scheme.encode(database))
        work = f"encode a database, GF({q}), m={m}, s=2, degree {degree}, records of {length:,} symbols"
        yield Row(work, best(lambda: scheme.encode(database), 0), "copying the shards", best(stored.copy), target)


def short_records():
    for q, degree in [(16, 20), (256, 500)]:
        scheme = mc.PrivateRetrieval(mc.MultiplicityCode(degree, 2, 2, field=galois.GF(q)))
        shards, query = scheme.encode(scheme.code.field.Random((100, 8), seed=1)), scheme.query(42)
        answers, name = list(map(scheme.answer, shards, query.requests)), f"a record of 8 symbols on {q} servers"
        yield Row(f"query {name}", best(lambda: scheme.query(42)))
        yield Row(f"recover {name}", best(lambda: query.recover(answers)))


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


MEASUREMENTS = [encoding, beside_a_copy, short_records, damaged_answers, repair]
