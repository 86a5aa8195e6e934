"""The directive `benchmark-table`, which shows one part of docs/benchmark.json."""

import json
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.util.docutils import SphinxDirective

RESULTS = Path(__file__).parents[1] / "benchmark.json"


def load() -> dict[str, Any]:
    return json.loads(RESULTS.read_text(encoding="utf-8"))


class BenchmarkTable(SphinxDirective):
    """Its argument is a part of the benchmark, or "machine" for the hardware and versions."""

    required_arguments = 1

    def run(self) -> list[nodes.Node]:
        self.env.note_dependency(str(RESULTS))
        if self.arguments[0] == "machine":
            return [nodes.paragraph(text=load()["machine"] + ".")]
        lines = [".. list-table::", "   :header-rows: 1", "   :widths: 46 12 32 10", ""]
        for first, *rest in [
            ["work", "ours", "peer", "ratio"],
            *(r["cells"] for r in load()["parts"][self.arguments[0]]),
        ]:
            lines += [f"   * - {first}", *(f"     - {cell}" for cell in rest)]
        return self.parse_text_to_nodes("\n".join(lines))


def setup(app: Sphinx) -> dict[str, bool]:
    app.add_directive("benchmark-table", BenchmarkTable)
    return {"parallel_read_safe": True}
