"""Threads, forks, interrupts and the compile cache."""

import multiprocessing
import os
import signal
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import galois_multcodes as mc
from galois_multcodes._threads import split

from ..oracles import make, run_python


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


def test_no_field_compiles_anything_anew():
    program = """
import gc, numba, numpy as np
from tests.oracles import make
from galois_multcodes._arithmetic import jit
jit.PATIENCE = -1
for parameters in [(4, 2, 2, 3), (9, 2, 3, 9), (2, 5, 1, 2), (257, 1, 2, 9), (2**10, 1, 2, 9), (65537, 1, 1, 65000)]:
    code = make(*parameters)
    word = np.asarray(code.encode(np.ones(code.k, dtype=int))) * (np.arange(code.n) > 0)
    assert code.decode(word, errors=True)[1] == 1
kernels = [x for x in gc.get_objects() if type(x) is numba.core.registry.CPUDispatcher]
print(max(len(x.signatures) for x in kernels if "multcodes" in x.py_func.__module__ and x.targetoptions.get("nogil")))
"""
    assert run_python("-c", program).strip() == "1"


def test_with_nowhere_to_write_the_cache():
    program = """
import numba.core.caching, galois
def refuse(self):
    raise PermissionError
numba.core.caching._CacheLocator.ensure_cache_path = refuse
import galois_multcodes as mc
print(mc.MultiPoly({(2,): 1}, field=galois.GF2) ** 2)
"""
    assert run_python("-c", program).strip() == "x1^4"
