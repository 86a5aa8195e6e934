"""Searches on the workers of an executor."""

import concurrent.futures
import math
import multiprocessing
import os

import galois
import pytest

import galois_multcodes as mc
from galois_multcodes import _progress
from galois_multcodes._weights import clusters, collisions, distance, messages, supports, tasks

from ..matrices import least_weight, random_generator, random_matrix, weights_of
from .examples import bicycle_checks, toric_checks


@pytest.fixture(autouse=True)
def _short_turns(monkeypatch):
    """So that even a small step leaves this process, and comes back many times."""
    monkeypatch.setattr(tasks, "TASK", 0)
    monkeypatch.setattr(tasks, "_REMOTE_TURN", 0.005)


class Watched(concurrent.futures.Executor):
    """Keeps the futures of another executor, and calls a function with their number before each new one."""

    def __init__(self, executor, before=lambda _: None):
        self.futures = []
        self._executor = executor
        self._before = before

    def submit(self, *arguments):
        self._before(len(self.futures))
        self.futures.append(self._executor.submit(*arguments))
        return self.futures[-1]


class Stalled(concurrent.futures.Executor):
    """Its workers never come."""

    def submit(self, *_):
        return concurrent.futures.Future()


def gross_code_distance(executor):
    x_checks, z_checks = bicycle_checks("[[144, 12, 12]]")
    return mc.LinearCode(H=x_checks).minimum_distance(outside=z_checks, executor=executor)


@pytest.mark.parametrize("q", [2, 7])
@pytest.mark.parametrize("method", ["messages", "supports", "clusters", "collisions"])
def test_each_method_in_pickled_tasks(method, q, monkeypatch):
    monkeypatch.setattr(distance, "METHODS", {method: distance.METHODS[method]})
    monkeypatch.setattr(distance, "draw_effort", lambda _: math.inf)
    monkeypatch.setattr(tasks, "_REMOTE_TURN", 0)
    monkeypatch.setattr(clusters, "_MOVES_IN_TASK", 200)
    monkeypatch.setattr(collisions, "_KEYS_PER_TERM", 0)
    monkeypatch.setattr(collisions, "_KEYS_IN_TASK", 100)
    monkeypatch.setattr(messages, "items_per_task", lambda _: 2)
    monkeypatch.setattr(supports, "TASK", 12_000)
    x_checks, z_checks = toric_checks(galois.GF(q), 5 if q == 2 else 3)
    dense = mc.LinearCode(H=random_matrix(galois.GF(q), 6, 10, seed=1))
    with concurrent.futures.ThreadPoolExecutor(2) as pool:
        executor = Watched(pool)
        assert mc.LinearCode(H=x_checks).minimum_distance(outside=z_checks, executor=executor) ** 2 == len(x_checks)
        assert dense.minimum_distance(executor=executor) == least_weight(dense.G)
    assert executor.futures


def test_a_pool_of_processes():
    code = mc.LinearCode(random_generator(galois.GF2, 40, 80, seed=1))
    with concurrent.futures.ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        executor = Watched(pool)
        assert gross_code_distance(executor) == 12
        lower, upper, word = code.distance_bounds(seconds=None, executor=executor)
    assert (lower, upper, weights_of(word), code.detect(word)) == (code.d, code.d, code.d, False)
    assert executor.futures


def test_a_dask_cluster_that_loses_a_worker():
    distributed = pytest.importorskip("distributed")
    options = {"host": "127.0.0.1", "scheduler_port": 0, "dashboard_address": "127.0.0.1:0"}
    with (
        distributed.LocalCluster(n_workers=2, threads_per_worker=1, **options) as cluster,
        distributed.Client(cluster, set_as_default=False) as client,
    ):
        victim = min(client.run(os.getpid).values())
        executor = Watched(client.get_executor(), lambda count: count == 12 and os.kill(victim, 9))
        assert gross_code_distance(executor) == 12
        assert len(executor.futures) > 12
        with pytest.raises(TypeError, match=r"client.get_executor\(\)"):
            gross_code_distance(client)


def test_an_interrupt_cancels_the_pending_tasks(monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(concurrent.futures, "wait", interrupt)
    executor = Watched(Stalled())
    with pytest.raises(KeyboardInterrupt):
        gross_code_distance(executor)
    assert {future.cancelled() for future in executor.futures} == {True}


def test_tasks_that_never_return_prove_nothing():
    executor = Watched(Stalled())
    x_checks, z_checks = bicycle_checks("[[144, 12, 12]]")
    lower, upper, _ = mc.LinearCode(H=x_checks).distance_bounds(outside=z_checks, seconds=0.3, executor=executor)
    assert lower < 12 <= upper
    assert all(future.cancelled() for future in executor.futures)


def test_a_failed_task_fails_the_search():
    class Failing(concurrent.futures.Executor):
        def submit(self, *_):
            future = concurrent.futures.Future()
            future.set_exception(OSError("The worker is lost."))
            return future

    with pytest.raises(OSError, match="lost"):
        gross_code_distance(Failing())


def test_the_progress_bar(monkeypatch, capsys):
    monkeypatch.setattr(_progress, "DELAY", 0)
    with mc.options(progress=True), concurrent.futures.ThreadPoolExecutor(2) as pool:
        gross_code_distance(pool)
    assert "10 <= d <= " in capsys.readouterr().err
