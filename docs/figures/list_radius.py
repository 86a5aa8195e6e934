"""The radius that lists reach as the multiplicity grows, and the benchmark's time for each."""

import re

import galois
import matplotlib.pyplot as plt
from benchmark_table import load

import galois_multcodes as mc

POINTS, RATE = 256, 1 / 4
MULTIPLICITIES = [1, 2, 4, 8, 16, 32, 64, 128]
MILLISECONDS = {"s": 1e3, "ms": 1, "µs": 1e-3}


def milliseconds(cell):
    value, unit = cell.split()[-2:]
    return float(value) * MILLISECONDS[unit]


times = {}  # For each multiplicity, that of a list and that of unique decoding.
for row in load()["parts"]["lists"]:
    work, ours, unique, _ = row["cells"]
    if match := re.match(r"list 256 points at rate 1/4, s=(\d+)", work):
        times[int(match[1])] = milliseconds(ours), milliseconds(unique)

field = galois.GF(65537)
codes = [mc.DerivativeCode(int(RATE * s * POINTS) - 1, s, field=field, points=range(POINTS)) for s in MULTIPLICITIES]
figure, panels = plt.subplots(1, 2 if times else 1, figsize=(8, 3.4), layout="constrained", squeeze=False)

radii = panels[0, 0]
radii.plot(MULTIPLICITIES, [code.list_radius / POINTS for code in codes], "o-", label="list_radius")
radii.plot(MULTIPLICITIES, [code.t / POINTS for code in codes], "s-", label="t")
radii.axhline(1 - RATE, color="black", linestyle="--", label="capacity")
radii.axhline(1 - RATE**0.5, color="gray", linestyle=":", label="Johnson's radius")
radii.set(ylabel="fraction of the points that are wrong", ylim=(0.2, 0.8))
radii.legend(loc="lower right", ncols=2, fontsize=8)

if times:
    durations = panels[0, 1]
    of_lists, of_unique = zip(*times.values(), strict=True)
    durations.plot(list(times), of_lists, "o-", label="decode_list at list_radius")
    durations.plot(list(times), of_unique, "s-", label="decode at t")
    durations.set(ylabel="milliseconds for one word", yscale="log")
    durations.legend(fontsize=8)

for axes in panels[0]:
    axes.set(xscale="log", xlabel="multiplicity s")
    axes.set_xticks(MULTIPLICITIES, map(str, MULTIPLICITIES))
    axes.minorticks_off()
