"""The benchmark's ratios against the strongest other library for each job."""

import matplotlib.pyplot as plt
from benchmark_table import load

PEERS = ("Leopard", "libfec", "FLINT", "SageMath", "ISA-L", "ecclab", "GUAVA", "komm", "galois message", "galois RS(15")
jobs = {}
for name, part in load()["parts"].items():
    for row in part:
        if name != "avx2" and row["peer"].startswith(PEERS) and row["unit"] == "s":
            job = row["cells"][0].split(" (")[0].removesuffix(", with the channel")
            jobs[job] = min(jobs.get(job, row), row, key=lambda row: row["ratio"])
rows = list(jobs.values())
figure, axes = plt.subplots(figsize=(8, 0.42 * len(rows) + 0.6), layout="constrained")
bars = axes.barh(
    range(len(rows)),
    [row["ratio"] - 1 for row in rows],
    left=1,
    height=0.6,
    color=["C0" if row["ratio"] >= 1 else "C3" for row in rows],
)
axes.bar_label(bars, [row["cells"][3] for row in rows], padding=3, fontsize=9)
axes.set_yticks(range(len(rows)), [f"{row['cells'][0].split(' (')[0]}\nagainst {row['peer']}" for row in rows], size=8)
axes.axvline(1, color="black", linewidth=0.8)
axes.set(xscale="log", xlim=(0.05, 5000), ylim=(len(rows) - 0.5, -0.5), xlabel="the peer's time over ours")
