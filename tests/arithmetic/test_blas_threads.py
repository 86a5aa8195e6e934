"""A product leaves BLAS's threads as it found them, however it overlaps with others."""

import os

import pytest

from ..oracles import run_python

PROGRAM = """
import os, threading, threadpoolctl, numpy
from galois_multcodes._arithmetic.products.blas_threads import one_blas_thread

def report():
    print(max(library["num_threads"] for library in threadpoolctl.threadpool_info()), flush=True)

def start_product():
    has_started, may_end = threading.Event(), threading.Event()
    def product():
        with one_blas_thread():
            has_started.set()
            may_end.wait()
    thread = threading.Thread(target=product)
    thread.start()
    has_started.wait()
    return lambda: (may_end.set(), thread.join())

def with_own_limit():
    with threadpoolctl.threadpool_limits(1):
        report()

report()
end_first, end_second = start_product(), start_product()
report()
if os.fork() == 0:
    report()
    os._exit(0)
os.wait()
end_first(), end_second()
report()
user = threading.Thread(target=with_own_limit)
user.start(), user.join()
report()
"""


@pytest.mark.skipif(not hasattr(os, "fork"), reason="there is no fork here")
def test_overlapping_products_a_fork_and_a_users_own_limit():
    before, during, in_child, after, limited_by_user, at_last = run_python("-W", "ignore", "-c", PROGRAM).split()
    assert (during, limited_by_user) == ("1", "1")
    assert in_child == after == at_last == before
