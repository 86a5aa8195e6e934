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


def count_errors(code: mc.ReedMullerCode, list_size: int, snr: float, seed: int) -> tuple[int, int]:
    """The words of one batch that decode wrongly, and those of them that maximum likelihood would get wrong too."""
    random, variance = np.random.default_rng(seed), 1 / (2 * code.rate * 10 ** (snr / 10))
    sent = np.asarray(code.encode(code.field.Random((BATCH, code.k), seed=random)), dtype=float)
    llr = 2 * random.normal(1 - 2 * sent, variance**0.5) / variance
    found = np.asarray(code.decode_soft(llr, list_size=list_size, output="codeword"))
    return np.count_nonzero(np.any(found != sent, axis=1)), np.count_nonzero(np.sum((sent - found) * llr, axis=1) > 0)


def simulate(client: Client, code: mc.ReedMullerCode, batches: int) -> np.ndarray:
    """Both counts for each list size and signal-to-noise ratio."""
    jobs = itertools.product(LIST_SIZES, SNRS, range(batches))
    futures = [client.submit(count_errors, code, *job) for job in jobs]
    progress(futures)
    return np.reshape(client.gather(futures), (len(LIST_SIZES), len(SNRS), batches, 2)).sum(axis=2)


def plot(code: mc.ReedMullerCode, errors: np.ndarray, words: int) -> plt.Figure:
    """The bars are exact (Clopper-Pearson) 95% confidence intervals."""
    figure, axes = plt.subplots(figsize=(6.4, 4), layout="constrained")
    for list_size, counts in zip(LIST_SIZES, errors[..., 0], strict=True):
        low, high = np.transpose([binomtest(int(count), words).proportion_ci() for count in counts])
        rates = counts / words
        axes.errorbar(SNRS, rates, (rates - low, high - rates), marker=".", capsize=3, label=f"list of {list_size}")
    axes.plot(SNRS, errors[..., 1].max(axis=0) / words, "k--", label="maximum-likelihood lower bound")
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
    for list_size, counts in zip(LIST_SIZES, errors[..., 0], strict=True):
        print(f"list of {list_size}:", *(f"{count / words:.2g}" for count in counts))


if __name__ == "__main__":
    main()
