"""The servers' hyperplanes, and the points that two queries for one record ask of them."""

import galois
import matplotlib.pyplot as plt
import numpy as np

import galois_multcodes as mc

Q, INDEX = 7, 40
code = mc.MultiplicityCode(9, 2, 2, field=galois.GF(Q))
scheme = mc.PrivateRetrieval(code)
x, holder = np.asarray(code.points)[(code.positions == INDEX).any(axis=1)][0]

figure, panels = plt.subplots(1, 2, figsize=(6.6, 3.5), sharey=True, layout="constrained")
for axes, title in zip(panels, ("a query", "another, for the same record"), strict=True):
    requests = np.array(scheme.query(INDEX).requests)
    servers = np.delete(np.arange(Q), holder)
    axes.barh(range(Q), Q, left=-0.5, height=0.7, color="whitesmoke", edgecolor="lightgray")
    axes.scatter(*np.asarray(code.points).T, s=8, color="darkgray")
    for line, marker in zip(requests.T, "os", strict=True):
        axes.scatter(line[servers], servers, s=60, marker=marker)
    axes.scatter(x, holder, s=150, marker="*", color="black")
    axes.scatter(requests[holder], [holder] * 2, s=150, facecolors="none", edgecolors="tab:red")
    axes.set_title(title, fontsize=10)
    axes.set(aspect="equal", xlabel="$x$", xticks=range(Q), yticks=range(Q), xlim=(-0.6, Q - 0.4))
panels[0].set_yticklabels([f"server {server}" for server in range(Q)])
