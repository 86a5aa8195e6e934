"""Codes on Dask, and the manual's two recipes, against a cluster of two processes on loopback."""

import re

import numpy as np
import pytest

import galois_multcodes as mc

from ..oracles import EXAMPLES, make, run_python

da = pytest.importorskip("dask.array")
distributed = pytest.importorskip("distributed")


@pytest.fixture(scope="module")
def client():
    options = {"host": "127.0.0.1", "scheduler_port": 0, "dashboard_address": "127.0.0.1:0"}
    with (
        distributed.LocalCluster(n_workers=2, threads_per_worker=1, **options) as cluster,
        distributed.Client(cluster, set_as_default=False) as client,
    ):
        yield client


@pytest.mark.parametrize("meta", [None, np.empty((0, 0), np.uint8)], ids=["inferred", "given"])
@pytest.mark.parametrize("remote", [False, True], ids=["threads", "workers"])
def test_bound_methods_in_map_blocks(client, remote, meta):
    code, scheduler = make(16, 2, 2, 20), client if remote else "threads"
    messages = np.asarray(code.field.Random((30, code.k), seed=1))
    blocks = da.from_array(messages, chunks=(8, -1))
    words = blocks.map_blocks(code.encode, chunks=(blocks.chunks[0], code.n), meta=meta)
    assert np.array_equal(words.compute(scheduler=scheduler), code.encode(messages))

    damaged = words.map_blocks(np.asarray, meta=np.empty((0, 0), np.uint8)) ^ (np.arange(code.n) < 5).astype(np.uint8)
    decoded = damaged.map_blocks(code.decode, chunks=blocks.chunks, dtype=np.uint8, meta=meta)
    assert np.array_equal(decoded.compute(scheduler=scheduler), messages)
    assert damaged.map_blocks(code.detect, drop_axis=1, dtype=bool).compute(scheduler=scheduler).all()


@pytest.mark.parametrize("remote", [False, True], ids=["threads", "workers"])
def test_the_manuals_recipe_means_the_same_under_every_scheduler(client, remote):
    code, scheduler, plain = make(7, 2, 2, 5), client if remote else "threads", np.empty((0, 0), np.uint8)
    messages = np.asarray(code.field.Random((30, code.k), seed=1))
    blocks, expected = da.from_array(messages, chunks=(8, -1)), code.encode(messages)
    words = blocks.map_blocks(
        lambda block: np.asarray(code.encode(block)), chunks=(blocks.chunks[0], code.n), meta=plain
    )
    doubled = words.map_blocks(lambda block: np.asarray(code.field(block) + code.field(block)), meta=plain)
    assert np.array_equal(doubled.compute(scheduler=scheduler), expected + expected)
    assert np.array_equal((words + words).compute(scheduler=scheduler), 2 * np.asarray(expected))
    assert words.sum().compute(scheduler=scheduler) == np.asarray(expected).sum()


def test_codes_and_field_arrays_travel_to_workers_and_back(client):
    code = make(9, 2, 2, 11)
    message = code.field.Random(code.k, seed=1)
    word = client.submit(code.encode, message)
    assert np.array_equal(word.result(), code.encode(message))
    assert np.array_equal(client.submit(code.decode, word).result(), message)
    assert client.submit(mc.ReedMullerCode.dual, make(2, 4, 1, 1)).result() == make(2, 4, 1, 1).dual()


def test_the_recipe_for_a_large_file(client, tmp_path):
    code = make(256, 2, 2, 500)
    data = np.random.default_rng(1).integers(0, 256, 257 * code.k + 12345, dtype=np.uint8)
    data.tofile(tmp_path / "data")
    script, address = EXAMPLES / "larger_than_memory.py", client.scheduler.address
    assert "Wrote 258 codewords" in run_python(script, tmp_path / "data", tmp_path / "words", "--scheduler", address)
    words = da.from_npy_stack(tmp_path / "words")
    assert words.chunks[0] == (256, 2)
    stored = code.unencode(words.compute(scheduler="threads")).ravel()
    assert np.array_equal(stored[: len(data)], data)
    assert not stored[len(data) :].any()


def test_the_recipe_for_error_rates(client, tmp_path):
    image = pytest.importorskip("matplotlib.image")
    arguments = ["--batches", 2, "--output", tmp_path / "plot.png", "--scheduler", client.scheduler.address]
    printed = run_python(EXAMPLES / "error_rates.py", *arguments, MPLBACKEND="agg")
    assert "100% Completed" in printed
    rates = np.array(re.findall(r"list of \d+: (\S+) (\S+) (\S+) (\S+)", printed), dtype=float)
    assert np.all(np.diff(rates, axis=0) < 0)
    assert np.all(np.diff(rates, axis=1) < 0)
    assert 0.004 < rates[2, 2] < 0.0099  # Between the maximum-likelihood bound, less its noise, and ecclab.
    assert image.imread(tmp_path / "plot.png").std() > 0
