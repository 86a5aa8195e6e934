"""How often a local read is wrong or fails, against the number of wrong points, for several numbers of lines."""

import galois
import matplotlib.pyplot as plt
import numpy as np

import galois_multcodes as mc

ERRORS = range(0, 121, 12)
READS = 100

code = mc.MultiplicityCode(20, 2, 2, field=galois.GF(16))
random = np.random.default_rng(0)


def fails(errors, lines):
    """One read of the zero word, with errors of its own."""
    word = np.zeros(code.n, dtype=np.uint8)
    wrong = code.positions[random.choice(code.num_points, errors, replace=False)]
    word[wrong] = random.integers(1, 16, wrong.shape)
    try:
        return bool(code.decode_locally(word, 0, lines=lines, seed=random))
    except mc.DecodingError:
        return True


figure, axes = plt.subplots(figsize=(6.4, 3.8), layout="constrained")
for lines, marker in zip((2, 4, 8, 17), "os^D", strict=True):
    rates = [np.mean([fails(errors, lines) for _ in range(READS)]) for errors in ERRORS]
    axes.plot(ERRORS, rates, marker=marker, markersize=4, label=f"lines={lines}")
axes.axvline(code.t, color="gray", linestyle="--", label=f"t = {code.t}")
axes.set(xlabel=f"wrong points, of {code.num_points}", ylabel="share of reads that fail")
axes.grid(alpha=0.3)
axes.legend()
