import pytest

from ..oracles import run_python
from . import user_script


def test_a_users_script_runs(without_kernels):
    assert user_script.main() is None


def test_mypy_accepts_it():
    pytest.importorskip("mypy")
    assert "Success" in run_python("-m", "mypy", "--follow-imports=silent", user_script.__file__)
