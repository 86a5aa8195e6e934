"""Plots the word error rate of soft decoding, for BPSK over AWGN, by Monte-Carlo simulation on a Dask cluster."""

import argparse
import itertools

import matplotlib.pyplot as plt
import numpy as np
from dask.distributed import Client, progress
from scipy.stats import binomtest

import galois_multcodes as mc

SNRS = (0.0, 1.0, 2.0, 3.0)  # Eb/N0 in dB.
LIST_SIZES = (1, 4, 16)
BATCH = 5000


def count_errors(code: mc.ReedMullerCode, list_size: int, snr: float, seed: int) -> int:
    """The words of one batch that decode wrongly."""
    random, variance = np.random.default_rng(seed), 1 / (2 * code.rate * 10 ** (snr / 10))
    messages = code.field.Random((BATCH, code.k), seed=random)
    received = random.normal(1 - 2.0 * np.asarray(code.encode(messages)), variance**0.5)
    decoded = code.decode_soft(2 * received / variance, list_size=list_size)
    return np.count_nonzero(np.any(decoded != messages, axis=1))


def simulate(client: Client, code: mc.ReedMullerCode, batches: int) -> np.ndarray:
    """The errors for each list size and signal-to-noise ratio."""
    jobs = itertools.product(LIST_SIZES, SNRS, range(batches))
    futures = [client.submit(count_errors, code, *job) for job in jobs]
    progress(futures)
    return np.reshape(client.gather(futures), (len(LIST_SIZES), len(SNRS), batches)).sum(axis=2)


def plot(code: mc.ReedMullerCode, errors: np.ndarray, words: int) -> plt.Figure:
    """The bars are exact (Clopper-Pearson) 95% confidence intervals."""
    figure, axes = plt.subplots(figsize=(6.4, 4), layout="constrained")
    for list_size, counts in zip(LIST_SIZES, errors, strict=True):
        low, high = np.transpose([binomtest(int(count), words).proportion_ci() for count in counts])
        rates = counts / words
        axes.errorbar(SNRS, rates, (rates - low, high - rates), marker=".", capsize=3, label=f"list of {list_size}")
    axes.set(xlabel="$E_b/N_0$ (dB)", ylabel="word error rate", yscale="log", title=f"RM({code.degree}, {code.m})")
    axes.grid(alpha=0.3)
    axes.legend()
    return figure


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--batches", type=int, default=20, help=f"of {BATCH} words, for each point (default: 20)")
    parser.add_argument("--output", default="error_rates.png", help="the plot's file (default: error_rates.png)")
    parser.add_argument("--scheduler", help="the address of a cluster (default: start one on this machine)")
    given = parser.parse_args()
    if given.batches < 1:
        parser.error(f"--batches must be at least 1, not {given.batches}")

    code = mc.ReedMullerCode(2, 7)
    with Client(given.scheduler) as client:
        client.run(mc.set_options, threads=1)  # Dask already keeps every core busy.
        errors = simulate(client, code, given.batches)
    words = given.batches * BATCH
    plot(code, errors, words).savefig(given.output)
    print(f"\nWrote {given.output}. The word error rates at {SNRS} dB are:")
    for list_size, counts in zip(LIST_SIZES, errors, strict=True):
        print(f"list of {list_size}:", *(f"{count / words:.2g}" for count in counts))


if __name__ == "__main__":
    main()
