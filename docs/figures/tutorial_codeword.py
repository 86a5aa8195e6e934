"""One small codeword entry by entry, with its information set."""

import galois
import matplotlib.pyplot as plt
import numpy as np

import galois_multcodes as mc

GF = galois.GF(5)
code = mc.MultiplicityCode(6, 2, 2, field=GF)
word = code.evaluate(mc.MultiPoly.Str("x^5 y + 2x^2 + y", field=GF))
entries = np.asarray(word[code.positions])
is_information = np.isin(code.positions, code.information_set)
x, y = np.asarray(code.points).T

figure, panels = plt.subplots(1, 3, figsize=(7.2, 2.9), sharey=True, layout="constrained")
for axes, j, values, chosen in zip(panels, code.derivatives.tolist(), entries.T, is_information.T, strict=True):
    axes.scatter(x, y, s=430, marker="s", facecolors=np.where(chosen, "lightskyblue", "white"), edgecolors="tab:blue")
    for column, row, value in zip(x, y, values, strict=True):
        axes.text(column, row, value, ha="center", va="center_baseline")
    axes.set_title(f"$H(F, {tuple(j)})$: {chosen.sum()} shaded", fontsize=10)
    axes.set(aspect="equal", xticks=range(5), yticks=range(5), xlim=(-0.6, 4.6), ylim=(-0.6, 4.6), xlabel="$x$")
panels[0].set_ylabel("$y$")
