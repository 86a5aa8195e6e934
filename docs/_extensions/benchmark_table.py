"""The directives `benchmark-table` and `benchmark-summary`, which show the figures in docs/benchmark.json."""

import json
import re
from pathlib import Path
from typing import Any, ClassVar, NamedTuple

from docutils import nodes
from docutils.parsers.rst import directives
from sphinx.application import Sphinx
from sphinx.util.docutils import SphinxDirective

RESULTS = Path(__file__).parents[1] / "benchmark.json"
JOBS = Path(__file__).parents[1] / "benchmark-jobs.txt"
MARGIN = 1.25  # Ratios within this factor of 1 are level.


def load() -> dict[str, Any]:
    return json.loads(RESULTS.read_text(encoding="utf-8"))


class Job(NamedTuple):
    """The least and the greatest ratio among the rows of one job."""

    name: str
    peer: str
    least: float
    most: float

    @property
    def verdict(self) -> str:
        """It goes by the worst of the rows."""
        return "win" if self.least >= MARGIN else "level" if self.least > 1 / MARGIN else "loss"


def jobs() -> list[Job]:
    """Those that benchmark-jobs.txt lists, from our best to our worst."""
    measured = [row for part in load()["parts"].values() for row in part]
    found = []
    for line in JOBS.read_text(encoding="utf-8").splitlines():
        if line.startswith("#"):
            continue
        name, peer, pattern = line.split(" | ")
        ratios = [
            row["ratio"] for row in measured if row["peer"].startswith(peer) and re.search(pattern, row["cells"][0])
        ]
        if not ratios:
            raise LookupError(f"The benchmark has no row for '{line}'.")
        found.append(Job(name, peer, min(ratios), max(ratios)))
    return sorted(found, key=lambda job: -job.least)


class _Table(SphinxDirective):
    def table(self, header: list[str], rows: list[list[str]], widths: str) -> list[nodes.Node]:
        self.env.note_dependency(str(RESULTS))
        lines = [".. list-table::", "   :header-rows: 1", f"   :widths: {widths}", ""]
        for first, *rest in [header, *rows]:
            lines += [f"   * - {first}", *(f"     - {cell}" for cell in rest)]
        return self.parse_text_to_nodes("\n".join(lines))


class BenchmarkTable(_Table):
    """
    Its argument is a part of the benchmark, or "machine" for the hardware and versions.

    It leaves out the part's error rates, or with the option `error-rates` shows only those.
    """

    required_arguments = 1
    option_spec: ClassVar[dict[str, Any]] = {"error-rates": directives.flag}

    def run(self) -> list[nodes.Node]:
        if self.arguments[0] == "machine":
            return [nodes.paragraph(text=load()["machine"] + ".")]
        rows = [row["cells"] for row in load()["parts"][self.arguments[0]]]
        rows = [
            cells for cells in rows if ("word error rate" in cells[0].split(" (")[0]) == ("error-rates" in self.options)
        ]
        return self.table(["work", "ours", "peer", "ratio"], rows, "46 12 32 10")


class BenchmarkSummary(_Table):
    """A row for each of the jobs."""

    def run(self) -> list[nodes.Node]:
        self.env.note_dependency(str(JOBS))
        rows = [[job.name, job.peer, _span(job.least, job.most), job.verdict] for job in jobs()]
        return self.table(["job", "peer", "ratio", "verdict"], rows, "54 20 16 10")


def _span(least: float, most: float) -> str:
    ends = [f"{float(f'{ratio:.2g}'):,g}" for ratio in (least, most)]
    return ends[0] if ends[0] == ends[1] else " to ".join(ends)


def setup(app: Sphinx) -> dict[str, bool]:
    app.add_directive("benchmark-table", BenchmarkTable)
    app.add_directive("benchmark-summary", BenchmarkSummary)
    return {"parallel_read_safe": True}
