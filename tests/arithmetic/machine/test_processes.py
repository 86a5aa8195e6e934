"""Threads, forks and interrupts."""

import multiprocessing
import os
import signal
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import galois_multcodes as mc
from galois_multcodes import _progress
from galois_multcodes._threads import split

from ...oracles import make, run_python


@pytest.mark.parametrize(
    ("parameters", "count"), [((16, 2, 2, 20), 3000), ((2, 10, 1, 5), 5000), ((128, 3, 2, 250), 1)]
)
def test_the_number_of_threads_changes_nothing(parameters, count):
    code = make(*parameters)
    messages = code.field.Random((count, code.k), seed=1)
    with mc.options(threads=1):
        words = code.encode(messages)
    with mc.options(threads=3):
        assert np.array_equal(code.encode(messages), words)
        words[::7, 5] += code.field(1)
        assert np.array_equal(code.detect(words), np.arange(count) % 7 == 0)
        assert count == 1 or np.array_equal(code.decode(words), messages)


def test_one_new_code_in_many_threads():
    code = make(9, 2, 2, 11)
    messages = code.field.Random((8, 5000, code.k), seed=1)
    with ThreadPoolExecutor(8) as pool:
        words = list(pool.map(code.encode, messages))
    assert all(np.array_equal(word, code.encode(message)) for word, message in zip(words, messages, strict=True))


@pytest.mark.skipif(not hasattr(os, "fork"), reason="there is no fork here")
@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_after_a_fork():
    code = make(16, 2, 2, 20)
    messages = np.ones((5000, code.k), dtype=np.uint8)
    words = code.encode(messages)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert np.array_equal(pool.apply_async(code.encode, [messages]).get(120), words)


@pytest.mark.skipif(os.name != "posix", reason="it sends a POSIX signal")
@pytest.mark.parametrize("threads", [1, 2])
def test_ctrl_c_stops_the_remaining_work(threads):
    done, before = [], threading.active_count()

    def task(start, stop):
        if start == 4:
            os.kill(os.getpid(), signal.SIGINT)
        time.sleep(0.005)
        done.append(start)

    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with mc.options(threads=threads), pytest.raises(KeyboardInterrupt):
            split(task, 2000, 1)
    finally:
        signal.signal(signal.SIGINT, handler)
    assert len(done) < 2000
    assert threading.active_count() == before


STORM = """
import os, signal, threading, time, galois, numpy as np, galois_multcodes as mc
mc.set_options(threads=2)
code = mc.ReedMullerCode(2000, 2, field=galois.GF(2**12))
message = np.ones(code.k, dtype=np.uint16)
word, armed, caught = code.encode(message), False, 0

def interrupt(*_):
    if armed:
        raise KeyboardInterrupt

signal.signal(signal.SIGALRM, interrupt)
signal.setitimer(signal.ITIMER_REAL, 0.003, 0.003)
for trial in range(60):
    try:
        try:
            time.sleep(trial / 20000)
            threading.Timer((trial + 20) / 1000, lambda: globals().update(armed=True)).start()
            while True:
                code.encode(message)
        finally:
            armed = False
    except KeyboardInterrupt:
        armed, caught = False, caught + 1
signal.setitimer(signal.ITIMER_REAL, 0)
print(caught, np.array_equal(code.encode(message), word))
"""


@pytest.mark.skipif(os.name != "posix", reason="it sends a POSIX signal")
def test_a_storm_of_interrupts_frees_nothing_in_use():
    assert run_python("-c", STORM).split() == ["60", "True"]


@pytest.mark.skipif(not hasattr(os, "fork"), reason="there is no fork here")
def test_a_fork_during_a_compilation_and_calls_at_exit(tmp_path):
    program = """
import atexit, faulthandler, os, threading, time, numpy as np, galois_multcodes as mc
from numba.core.compiler_lock import global_compiler_lock
from galois_multcodes._arithmetic.machine import jit
jit.PATIENCE = -1
mc.set_options(threads=2)
held = threading.Event()
def compile_slowly():
    with global_compiler_lock:
        held.set()
        time.sleep(0.3)
threading.Thread(target=compile_slowly).start()
held.wait()
def work():
    print(int(np.asarray(mc.ReedMullerCode(5, 10).encode(np.ones((30000, 638), np.uint8))).mean()), flush=True)
if os.fork() == 0:
    faulthandler.dump_traceback_later(200, exit=True)
    work()
    os._exit(0)
os.wait()
atexit.register(work)
threading.Thread(target=lambda: (threading.main_thread().join(), work())).start()
"""
    assert run_python("-W", "ignore", "-c", program).split() == ["1"] * 3


def test_work_stays_in_the_caller_if_no_thread_can_start(monkeypatch):
    def refuse(_):
        raise RuntimeError("can't create new thread at interpreter shutdown")

    done = []
    monkeypatch.setattr(threading.Thread, "start", refuse)
    with mc.options(threads=4):
        split(lambda start, stop: done.append(start), 5, 1)
    assert done == [0, 1, 2, 3, 4]


def test_threads_that_unpickle_at_once_get_one_field():
    opener, (stored,) = make(32, 1, 2, 3).__reduce__()
    stored["state"]["field"]["modulus"] = 0b111101  # A field that this process does not have yet.
    barrier = threading.Barrier(4)

    def load(_):
        barrier.wait()
        return opener(stored)

    with ThreadPoolExecutor(4) as pool:
        assert len(set(pool.map(load, range(4)))) == 1


def test_blocks_of_options_may_overlap():
    before = mc.get_options()
    first, second = mc.options(threads=5), mc.options(threads=7)
    first.__enter__(), second.__enter__(), first.__exit__(None, None, None)
    assert mc.get_options()["threads"] == 7
    mc.set_options(size_limit=before["size_limit"] + 1)
    second.__exit__(None, None, None)
    assert mc.get_options() == before | {"size_limit": before["size_limit"] + 1}
    mc.set_options(**before)


@pytest.mark.parametrize("progress", [True, False, "auto"])
def test_long_work_shows_a_bar_if_asked(progress, monkeypatch, capsys):
    monkeypatch.setattr(_progress, "DELAY", 0)
    with mc.options(progress=progress):
        make(4, 1, 8, 14).weight_distribution()
    printed = capsys.readouterr()
    assert (printed.out, "Enumerating" in printed.err) == ("", progress is True)
