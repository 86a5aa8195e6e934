"""The information set of a small multiplicity code, a panel for each derivative."""

import galois
import matplotlib.pyplot as plt
import numpy as np

import galois_multcodes as mc

code = mc.MultiplicityCode(17, 2, 3, field=galois.GF(7))
inside = np.isin(code.positions, code.information_set)
x, y = np.asarray(code.points).T
figure, panels = plt.subplots(2, 3, figsize=(6.6, 5.3), sharex=True, sharey=True, layout="constrained")
for axes, j, chosen in zip(panels.flat, code.derivatives.tolist(), inside.T, strict=True):
    axes.scatter(x, y, facecolors=np.where(chosen, "tab:blue", "white"), edgecolors="tab:blue", s=60)
    axes.set_title(f"$j$ = {tuple(j)}: {chosen.sum()} points", fontsize=10)
    axes.set(aspect="equal", xticks=range(7), yticks=range(7), xlim=(-0.6, 6.6), ylim=(-0.6, 6.6))
figure.supxlabel("$i_1$")
figure.supylabel("$i_2$")
