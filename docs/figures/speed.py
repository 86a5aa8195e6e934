"""The benchmark's ratios against the other libraries."""

import matplotlib.pyplot as plt
from benchmark_table import load

PEERS = ("galois", "komm", "GUAVA", "SageMath", "ISA-L")
rows = [row for part in load()["parts"].values() for row in part if row["peer"].startswith(PEERS)]
figure, axes = plt.subplots(figsize=(8, 0.42 * len(rows) + 0.6), layout="constrained")
bars = axes.barh(range(len(rows)), [row["ratio"] - 1 for row in rows], left=1, height=0.6)
axes.bar_label(bars, [row["cells"][3] for row in rows], padding=3, fontsize=9)
axes.set_yticks(range(len(rows)), [f"{row['cells'][0].split(' (')[0]}\nagainst {row['peer']}" for row in rows], size=8)
axes.axvline(1, color="black", linewidth=0.8)
axes.set(xscale="log", xlim=(0.05, 5000), ylim=(len(rows) - 0.5, -0.5), xlabel="the peer's time over ours")
