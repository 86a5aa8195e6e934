import json
import re

import numpy as np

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
