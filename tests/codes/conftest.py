import pytest

from galois_multcodes._arithmetic.machine import jit


@pytest.fixture
def without_kernels():
    """For tiny jobs in many fields, where compiling would take nearly all the time."""
    with jit.forced(False):
        yield
