"""The points that one local read asks for, with the least number of lines and with more."""

import galois
import matplotlib.pyplot as plt
import numpy as np

import galois_multcodes as mc

Q, TARGET = 11, 5 * 11 + 5
code = mc.MultiplicityCode(14, 2, 2, field=galois.GF(Q))
points = np.asarray(code.points)


def lines_read(lines):
    asked = []

    def source(numbers):
        asked.append(numbers)
        return np.zeros((len(numbers), code.sigma), dtype=int)

    code.correct_locally(source, TARGET, lines=lines, seed=4)
    return asked[0].reshape(lines, Q - 1)


figure, panels = plt.subplots(1, 2, figsize=(6.6, 3.6), sharey=True, layout="constrained")
for axes, lines in zip(panels, (2, 5), strict=True):
    axes.scatter(*points.T, s=8, color="lightgray")
    for line, marker in zip(lines_read(lines), "os^Dv", strict=False):
        axes.scatter(*points[line].T, s=45, marker=marker)
    axes.scatter(*points[TARGET], s=170, marker="*", color="black")
    axes.set_title(f"lines={lines}: {lines * (Q - 1)} of {code.num_points} points", fontsize=10)
    axes.set(aspect="equal", xlabel="$x$")
panels[0].set_ylabel("$y$")
