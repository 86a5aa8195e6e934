"""Our speed over that of the strongest peer in the benchmark, for each job."""

import matplotlib.pyplot as plt
from benchmark_table import MARGIN, jobs

COLOURS = {"win": "tab:blue", "level": "tab:gray", "loss": "tab:orange"}

rows = jobs()[::-1]
figure, axes = plt.subplots(figsize=(8, 0.8 + 0.25 * len(rows)), layout="constrained")
axes.axvspan(1 / MARGIN, MARGIN, color="0.92")
axes.axvline(1, color="black", linewidth=0.8)
for height, job in enumerate(rows):
    axes.plot([job.least, job.most], [height, height], "o-", color=COLOURS[job.verdict], linewidth=3, markersize=5)
axes.set(xscale="log", xlabel="the peer's time over ours", ylim=(-0.7, len(rows) - 0.3))
axes.xaxis.set_major_formatter("{x:g}")
axes.set_yticks(range(len(rows)), [f"{job.name} ({job.peer})" for job in rows], fontsize=8)
axes.grid(color="0.9")
