"""The directives `benchmark-table` and `benchmark-summary`, which show the figures in docs/benchmark.json."""

import json
import re
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.util.docutils import SphinxDirective

RESULTS = Path(__file__).parents[1] / "benchmark.json"


def load() -> dict[str, Any]:
    return json.loads(RESULTS.read_text(encoding="utf-8"))


class _Table(SphinxDirective):
    def table(self, header: list[str], rows: list[list[str]], widths: str) -> list[nodes.Node]:
        self.env.note_dependency(str(RESULTS))
        lines = [".. list-table::", "   :header-rows: 1", f"   :widths: {widths}", ""]
        for first, *rest in [header, *rows]:
            lines += [f"   * - {first}", *(f"     - {cell}" for cell in rest)]
        return self.parse_text_to_nodes("\n".join(lines))


class BenchmarkTable(_Table):
    """Its argument is a part of the benchmark, or "machine" for the hardware and versions."""

    required_arguments = 1

    def run(self) -> list[nodes.Node]:
        if self.arguments[0] == "machine":
            return [nodes.paragraph(text=load()["machine"] + ".")]
        rows = [row["cells"] for row in load()["parts"][self.arguments[0]]]
        return self.table(["work", "ours", "peer", "ratio"], rows, "46 12 32 10")


class BenchmarkSummary(_Table):
    """
    Each line of its content is `job | peer | pattern`, and becomes one row with a range of ratios.

    The range is that of the measured rows against that peer whose work matches the regular expression.
    """

    has_content = True

    def run(self) -> list[nodes.Node]:
        measured = [row for part in load()["parts"].values() for row in part]
        rows = []
        for line in self.content:
            job, peer, pattern = line.split(" | ")
            matches = [row for row in measured if row["peer"].startswith(peer) and re.search(pattern, row["cells"][0])]
            if not matches:
                raise self.error(f"The benchmark has no row for '{line}'.")
            ratios = [row["ratio"] for row in matches]
            rows.append([job, peer, _span(min(ratios), max(ratios))])
        return self.table(["job", "peer", "our speed over the peer's"], rows, "55 20 25")


def _span(least: float, most: float) -> str:
    ends = [f"{float(f'{ratio:.2g}'):,g}" for ratio in (least, most)]
    return ends[0] if ends[0] == ends[1] else " to ".join(ends)


def setup(app: Sphinx) -> dict[str, bool]:
    app.add_directive("benchmark-table", BenchmarkTable)
    app.add_directive("benchmark-summary", BenchmarkSummary)
    return {"parallel_read_safe": True}
