"""The bit error rate of a product of two Reed-Muller codes, for each iteration of its decoder."""

import matplotlib.pyplot as plt
import numpy as np

import galois_multcodes as mc

SNRS = (0.0, 1.0, 2.0, 3.0)  # Eb/N0 in dB.
WORDS = 1000
ITERATIONS = 3


def iterate(code, llr, iterations):
    """Yields the posterior ratios of words of shape (count, n, n)."""

    def extrinsic_of_rows(ratios):
        rows = ratios.reshape(-1, code.n)
        return (code.decode_soft(rows, output="llr") - rows).reshape(ratios.shape)

    columns = np.zeros_like(llr)
    for _ in range(iterations):
        rows = extrinsic_of_rows(llr + columns)
        columns = extrinsic_of_rows((llr + rows).swapaxes(1, 2)).swapaxes(1, 2)
        yield llr + rows + columns


def error_rates(code, snr):
    random, generator = np.random.default_rng(0), np.asarray(code.G, dtype=int)
    sent = generator.T @ random.integers(0, 2, (WORDS, code.k, code.k)) @ generator % 2
    variance = 1 / (2 * code.rate**2 * 10 ** (snr / 10))
    llr = 2 * random.normal(1 - 2 * sent, variance**0.5) / variance
    return [np.mean((posterior < 0) != sent) for posterior in iterate(code, llr, ITERATIONS)]


rates = np.array([error_rates(mc.ReedMullerCode(1, 4), snr) for snr in SNRS])
figure, axes = plt.subplots(figsize=(6.4, 4), layout="constrained")
for iteration, curve in enumerate(rates.T, 1):
    axes.plot(SNRS, curve, marker=".", label=f"iteration {iteration}")
axes.set(xlabel="$E_b/N_0$ (dB)", ylabel="bit error rate", yscale="log")
axes.grid(alpha=0.3)
axes.legend()
