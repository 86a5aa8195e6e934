"""Peers that are C++ libraries, timed by a small program that is compiled when the benchmark runs."""

import shutil
import subprocess
import tempfile
from pathlib import Path

_TIMER = """
#include <algorithm>
#include <chrono>
#include <iostream>
#include <vector>
template <class Job> void report(int rounds, Job job) {
    double best = 1e9;
    for (int round = 0; round < rounds; round++) {
        auto start = std::chrono::steady_clock::now();
        job();
        best = std::min(best, std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
    }
    std::cout << best << std::endl;
}
"""


def times_of(name, source, *libraries):
    """The best time of each `report` in the program, or None if it does not compile."""
    with tempfile.TemporaryDirectory() as folder:
        program = Path(folder) / "peer"
        command = ["g++", "-O2", "-march=native", "-x", "c++", "-", "-o", program, "-pthread", *libraries]
        if (
            not shutil.which("g++")
            or subprocess.run(command, input=_TIMER + source, text=True, capture_output=True).returncode
        ):
            print(f"  ({name} is not installed, so its rows are left out)", flush=True)
            return None
        return list(map(float, subprocess.run([program], text=True, capture_output=True, check=True).stdout.split()))
