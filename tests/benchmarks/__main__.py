"""Times the package against its peers, on one core unless a row says otherwise."""

import argparse
import contextlib
import importlib
import importlib.metadata
import json
import os
import platform
from pathlib import Path

from . import processor

PARTS = [
    "matrices",
    "distance",
    "encoding",
    "monomials",
    "shards",
    "primes",
    "points",
    "fields",
    "decoding",
    "lists",
    "soft",
    "local",
    "retrieval",
    "derived",
    "scaling",
    "instruction_sets",
    "start",
    "survey",
    "crossovers",
    "costs",
]


def describe_machine():
    from galois_multcodes._arithmetic.machine.instruction_sets.choice import instruction_set

    model = platform.processor() or platform.machine()
    with contextlib.suppress(OSError, KeyError):
        facts = dict(
            map(str.strip, line.split(":", 1)) for line in Path("/proc/cpuinfo").read_text().splitlines() if line
        )
        model = f"{facts['model name']} (family {facts['cpu family']})"
    versions = ", ".join(f"{name} {importlib.metadata.version(name)}" for name in ("galois", "numba", "numpy"))
    versions = f"Python {platform.python_version()}, {versions}"
    return f"{model}, {os.cpu_count()} cores, {instruction_set().NAME} kernels; {versions}"


def run(measure):
    """Prints each row as it comes, and yields it as it is stored."""
    for row in measure():
        print(" ", row, flush=True)
        yield {"cells": row.cells(), "peer": row.peer, "ratio": row.ratio and float(f"{row.ratio:.4g}")}


def main():
    parser = argparse.ArgumentParser(prog="python -m tests.benchmarks", description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="part", help=f"any of {', '.join(PARTS)} (default: all)")
    parser.add_argument("--json", type=Path, help="also write the results to this file, in place of those parts")
    parser.add_argument("--only", default="", help="run only the measurements whose function's name has this in it")
    parser.add_argument("--native", action="store_true", help="use all of the processor, and not AVX2 at most")
    parser.add_argument("--against", metavar="COMMIT", help="instead, time many jobs here and in that commit")
    given = parser.parse_args()
    if unknown := set(given.parts) - set(PARTS):
        parser.error(f"unknown parts: {', '.join(sorted(unknown))}")

    # The peers must see these before they load.
    os.environ.update(dict.fromkeys(["OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "NUMBA_NUM_THREADS"], "1"))
    if processor.has("avx2") and not given.native:
        os.environ.update(processor.AVX2)
    if given.against:
        print(*importlib.import_module(f"{__package__}.regressions").against(given.against, given.only), sep="\n")
        return
    importlib.import_module("galois_multcodes").set_options(threads=1)
    importlib.import_module("galois_multcodes._arithmetic.machine.jit").PATIENCE = -1  # Compile in the warm-up call.
    results, parts = {"machine": describe_machine(), "parts": {}}, given.parts or PARTS
    print(results["machine"], "\nwork | ours | peer | peer / ours")
    for number, part in enumerate(parts, 1):
        print(f"\n[{number}/{len(parts)}] {part}", flush=True)
        measurements = importlib.import_module(f"{__package__}.{part}").MEASUREMENTS
        chosen = [measure for measure in measurements if given.only in measure.__name__]
        results["parts"][part] = [entry for measure in chosen for entry in run(measure)]
        if given.json:
            stored = json.loads(given.json.read_text(encoding="utf-8"))["parts"] if given.json.exists() else {}
            text = json.dumps(results | {"parts": stored | results["parts"]}, indent=1, ensure_ascii=False)
            given.json.write_text(text + "\n", encoding="utf-8")


main()
