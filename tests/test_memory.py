"""Memory comes back with the last reference, and large jobs work in blocks."""

import contextlib
import gc
import tracemalloc
import types
import weakref

import galois
import numpy as np
import pytest

import galois_multcodes as mc
from galois_multcodes import _caches
from galois_multcodes._arithmetic.machine import jit

from .codes.kinds import KINDS
from .oracles import make


@contextlib.contextmanager
def no_cycles():
    """Fails if the block leaves an object of the package that only the garbage collector would free."""
    gc.collect()
    gc.disable()
    try:
        yield
        gc.set_debug(gc.DEBUG_SAVEALL)
        gc.collect()
        kinds = [item if isinstance(item, types.FunctionType) else type(item) for item in gc.garbage]
        ours = [kind.__qualname__ for kind in kinds if str(kind.__module__).startswith(mc.__name__)]
    finally:
        gc.set_debug(0)
        gc.garbage.clear()
        gc.enable()
    assert ours == []


def use(code):
    messages = code.field.Random((40, code.k), seed=1)
    words = code.encode(messages)
    mask = np.arange(code.n) < min(code.d - 1, 1)
    words[0, 0] += code.field(1)
    code.decode(words), code.decode(words, mask), code.syndrome(words), code.fill_erasures(words[1:], mask)
    code.G, code.H, code.dual().G, code.dual().dual().H, code.puncture([0]).dual().G, code.is_subcode(code.dual())
    code.repair([None if lost else shard for lost, shard in zip(mask, words[1:].T, strict=True)], check=False)
    code.decode_list(words[1])
    if code.is_systematic:
        code.encode(messages[:, 1:], output="parity")
    if code.field.order**code.k < 2**17:
        code.weight_distribution(), code.minimum_distance()
    if code.field.order == 2:
        code.decode_soft(1.0 - 2 * np.asarray(words[0]), list_size=4)


@pytest.mark.parametrize("kind", KINDS)
def test_a_dropped_code_is_freed_at_once(kind):
    with jit.forced(False):
        use(KINDS[kind]())  # Whenever galois compiles, numba leaves cycles that hold the frames of its callers.
    with jit.forced(False), no_cycles():
        code = KINDS[kind]()
        use(code)
        core = weakref.ref(code._core)
        del code
        assert core() is None


def test_so_are_local_decoders_and_schemes():
    with jit.forced(False), no_cycles():
        scheme = mc.PrivateRetrieval(make(7, 2, 2, 5))
        shards, query = scheme.encode(np.ones((3, 2), dtype=int)), scheme.query(1)
        query.recover(list(map(scheme.answer, shards, query.requests)))
        scheme.repair([None, shards[0] + shards[1], *shards[2:]])
        scheme.code.decode_locally(np.zeros(scheme.code.n, dtype=int), 0)
        del scheme, query


@contextlib.contextmanager
def traced():
    tracemalloc.start()
    try:
        yield
    finally:
        tracemalloc.stop()


def test_idle_tables_stay_within_their_bound(monkeypatch):
    field, random = galois.GF(2**16), np.random.default_rng(0)

    def use_new_points():
        code = mc.ReedSolomonCode(3000, 1500, field=field, points=random.permutation(2**16)[:3000])
        return code.detect(code.encode(np.ones(code.k, dtype=int)))

    use_new_points()
    monkeypatch.setattr(_caches, "MOST_IDLE_BYTES", 2**20)
    with traced():
        assert not any(use_new_points() for _ in range(12))
        assert tracemalloc.get_traced_memory()[0] < 1.5 * 2**20


def test_a_table_that_grew_after_it_fell_idle_is_weighed_again(monkeypatch):
    monkeypatch.setattr(_caches, "MOST_IDLE_BYTES", 2**20)
    monkeypatch.setattr(_caches, "_LOOKS_PER_TRIM", 10**9)  # Other tests may keep many codes.
    holder_of = _caches.shared(lambda: [types.SimpleNamespace()])
    (part,) = holder_of()
    _caches.trim()
    part.array = np.ones(2**21, dtype=np.uint8)
    array = weakref.ref(part.array)
    del part
    _caches.trim(is_code_dropped=True)
    assert array() is None


def test_the_work_of_a_trim_does_not_grow_with_the_tables_of_the_past(monkeypatch):
    table_of, looks, references = _caches.shared(lambda number: [number]), [], _caches._references
    for number in range(3000):
        table_of(number)
    assert len(_caches._idle) <= 256

    monkeypatch.setattr(_caches, "_references", lambda *arguments: looks.append(1) or references(*arguments))
    held = [table_of(-number) for number in range(1, 10_000)]
    assert len(looks) < 600 * len(held)
    assert table_of(-1) is held[0]


def peak_of(job):
    with traced():
        return job(), tracemalloc.get_traced_memory()[1]


def test_a_long_sum_of_products_takes_little_memory():
    row = galois.GF(256).Ones((1, 2 * 10**6 + 1))
    mc.linalg.matmul(row[:, :100_000], row[:, :100_000].T)
    product, peak = peak_of(lambda: mc.linalg.matmul(row, row.T))
    assert product.tolist() == [[1]]
    assert peak < 16 * 2**20


def test_long_shards_are_decoded_in_blocks(monkeypatch):
    monkeypatch.setattr("galois_multcodes._cores.core._BLOCK_SYMBOLS", 2**17)
    code = mc.ReedSolomonCode(14, 10, field=galois.GF(256))
    data = code.field.Random((10, 400_000), seed=1)
    shards = code.encode(data, axis=0)
    shards[3] += code.field(1)
    code.decode(shards[:, :20_000], axis=0)
    decoded, peak = peak_of(lambda: code.decode(shards, axis=0))
    assert np.array_equal(decoded, data)
    assert peak < 2 * data.nbytes
