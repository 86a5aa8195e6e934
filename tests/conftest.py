import pytest
from hypothesis import HealthCheck, settings

from galois_multcodes._arithmetic.machine import jit

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, max_examples=60, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True, scope="session")
def _kernels_by_default():
    """Small jobs would take the plain twins. The tests that compare the two ask for those."""
    with jit.forced(True):
        yield


@pytest.fixture(params=["kernels", "twins"])
def both_ways(request):
    with jit.forced(request.param == "kernels"):
        yield
