import re

import pytest

from galois_multcodes.__main__ import main

from ..oracles import run_python


def test_the_default_code():
    output = run_python("-m", "galois_multcodes")
    assert "corrected 767 points" in output
    assert "Message recovered: True" in output
    assert re.search(r"with lines=3\d .* got (\d+), sent \1,", output)


@pytest.mark.parametrize("flags", ["-q 2 -m 6 -s 1 --degree 2", "-q 9", "-q 2", "-q 31 -m 1 -s 3", "-q 3 --degree 5"])
def test_flags(flags, capsys):
    assert main(flags.split()) == 0
    assert "Message recovered: True" in capsys.readouterr().out


@pytest.mark.parametrize("flags", ["-q 6", "--degree 512", "--errors -1", "-m 9"])
def test_bad_flags_get_a_message(flags, capsys):
    with pytest.raises(SystemExit):
        main(flags.split())
    assert "error:" in capsys.readouterr().err


def test_precompile_takes_the_orders_of_fields(monkeypatch):
    asked = []
    monkeypatch.setattr("galois_multcodes.__main__.precompile", lambda *fields: asked.extend(fields))
    assert main(["--precompile", "2", "16"]) == 0
    assert [field.order for field in asked] == [2, 16]
