import json
import re
import runpy

import numpy as np
import pytest

from galois_multcodes._arithmetic.machine import jit

from ..oracles import EXAMPLES, ROOT, run_python

README = (ROOT / "README.md").read_text(encoding="utf-8")


def test_the_readme_prints_what_its_comments_say():
    (program,) = re.findall(r"```python\n(.*?)```", README, re.DOTALL)
    assert run_python("-c", program).splitlines() == re.findall(r"^print\(.*# (.*)$", program, re.MULTILINE)


def test_the_readme_quotes_the_stored_benchmark():
    parts = json.loads((ROOT / "docs" / "benchmark.json").read_text(encoding="utf-8"))["parts"]
    stored = {" | ".join(row["cells"]) for part in parts.values() for row in part}
    quoted = set(re.findall(r"^\| (.* \| [\d.]+) \|$", README, re.MULTILINE))
    assert quoted
    assert quoted <= stored


def test_a_record_of_a_file_is_fetched_privately_and_the_file_is_repaired(tmp_path):
    data = np.random.default_rng(1).bytes(100_003)
    (tmp_path / "file").write_bytes(data)
    options = ["--record-length", 100, "--index", 1000, "--shards", tmp_path / "shards"]
    printed = run_python(EXAMPLES / "private_file.py", tmp_path / "file", *options)
    assert f"Record 1000 is {data[-3:]!r}\n" in printed
    assert printed.endswith("Rebuilt the shards [100, 200].\nThe shards give the file back byte for byte: True\n")
    assert len(list((tmp_path / "shards").iterdir())) == 256


@pytest.fixture(scope="module")
def leopard():
    with jit.forced(False):
        yield runpy.run_path(str(EXAMPLES / "leopard.py"))


def test_leopards_parity_of_three_symbols(leopard):
    parity = leopard["leopard_code"](3, 5).encode(leopard["ELEMENTS"][[1000, 2000, 3000]], output="parity")
    assert leopard["SYMBOLS"][np.asarray(parity)].tolist() == [2430, 2480, 1032, 2886, 2156]


@pytest.mark.parametrize(
    ("k", "r", "last_bytes"),
    [  # Made by running reed-solomon-leopard 0.2.1.
        (3, 5, "b1babc8f86a6"),
        (10, 4, "fcb8ce6e8aba"),
        (4, 4, "5e58ccea63ae"),
        (5, 7, "88ebcef938d5"),
        (7, 5, "2378d2ab5fcd"),
        (17, 6, "3aebffb9e7cc"),
        (1, 1, "4b45413f3f41"),
    ],
)
def test_leopards_shards_are_made_and_repaired(leopard, k, r, last_bytes):
    code = leopard["leopard_code"](k, r)
    data = (np.arange(k * 128) ** 2 % 251).astype(np.uint8).reshape(k, 128)
    parity = leopard["leopard_parity"](code, data)
    assert parity.tobytes()[-6:].hex() == last_bytes

    shards = leopard["to_elements"](np.vstack([data, parity]))
    repaired = code.repair([None] * r + list(shards[r:]), check=False)
    assert np.array_equal(leopard["to_bytes"](np.array(repaired))[:k], data)
