import pytest

from ..oracles import run_python
from . import user_script


def test_a_users_script_runs(without_kernels):
    assert user_script.main() is None


def test_mypy_accepts_it(tmp_path):
    """With a user's settings. The project's own skip galois, and a class with an unknown base has every attribute."""
    pytest.importorskip("mypy")
    options = ["--config-file=", "--follow-imports=silent", f"--cache-dir={tmp_path}"]
    assert "Success" in run_python("-m", "mypy", *options, user_script.__file__)
