"""What a type checker must catch in a user's script."""

import pytest

SCRIPT = """
import galois_multcodes as mc

code = mc.ReedMullerCode(1, 3, layout="point")
code.interpolate(code.encode([1, 0, 1, 1])).degre

mc.ReedMullerCode(1, 3, layout=code.layout)
[poly.degree for poly in code.interpolate(code.encode([[1, 0, 1, 1]]))]
"""


def test_mypy_rejects_a_misspelt_layout_and_a_misspelt_attribute(tmp_path):
    api = pytest.importorskip("mypy.api")
    report, _, _ = api.run(["--config-file=", "--follow-imports=silent", f"--cache-dir={tmp_path}", "-c", SCRIPT])
    assert 'Argument "layout"' in report
    assert 'no attribute "degre"' in report
    assert "Found 2 errors" in report
