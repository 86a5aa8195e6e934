"""Plots the word error rate of soft decoding, simulated on a Dask cluster."""

import argparse
import itertools

import galois_multcodes as mc
import matplotlib.pyplot as plt
import numpy as np
from dask.distributed import Client, progress
from scipy.stats import binomtest

SNRS = (0.0, 1.0, 2.0, 3.0)  # Eb/N0 in dB.
LIST_SIZES = (1, 4, 16)
BATCH = 5000


def count_errors(
    code: mc.ReedMullerCode, list_size: int, snr: float, seed: int
) -> tuple[int, int]:
    """
    Sends one batch by BPSK over Gaussian noise. Counts the words that decode wrongly,
    and those of them that maximum likelihood would get wrong too.
    """
    random = np.random.default_rng(seed)
    variance = 1 / (2 * code.rate * 10 ** (snr / 10))
    messages = code.field.Random((BATCH, code.k), seed=random)
    sent = np.asarray(code.encode(messages), dtype=float)
    llr = 2 * random.normal(1 - 2 * sent, variance**0.5) / variance
    found = np.asarray(code.decode_soft(llr, list_size=list_size, output="codeword"))
    is_wrong = np.any(found != sent, axis=1)
    is_likelier = np.sum((sent - found) * llr, axis=1) > 0
    return np.count_nonzero(is_wrong), np.count_nonzero(is_likelier)


def simulate(client: Client, code: mc.ReedMullerCode, batches: int) -> np.ndarray:
    """Both counts for each list size and signal-to-noise ratio."""
    jobs = itertools.product(LIST_SIZES, SNRS, range(batches))
    futures = [client.submit(count_errors, code, *job) for job in jobs]
    progress(futures)
    shape = (len(LIST_SIZES), len(SNRS), batches, 2)
    return np.reshape(client.gather(futures), shape).sum(axis=2)


def plot(code: mc.ReedMullerCode, errors: np.ndarray, words: int) -> plt.Figure:
    """The bars are exact (Clopper-Pearson) 95% confidence intervals."""
    figure, axes = plt.subplots(figsize=(6.4, 4), layout="constrained")
    for list_size, counts in zip(LIST_SIZES, errors[..., 0], strict=True):
        intervals = [binomtest(int(count), words).proportion_ci() for count in counts]
        low, high = np.transpose(intervals)
        rates = counts / words
        bars, label = (rates - low, high - rates), f"list of {list_size}"
        axes.errorbar(SNRS, rates, bars, marker=".", capsize=3, label=label)
    bound = errors[..., 1].max(axis=0) / words
    axes.plot(SNRS, bound, "k--", label="maximum-likelihood lower bound")
    axes.set(xlabel="$E_b/N_0$ (dB)", ylabel="word error rate", yscale="log")
    axes.set_title(f"RM({code.degree}, {code.m})")
    axes.grid(alpha=0.3)
    axes.legend()
    return figure


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--batches",
        type=int,
        default=20,
        help=f"of {BATCH} words, for each point (default: 20)",
    )
    parser.add_argument(
        "--output",
        default="error_rates.png",
        help="the plot's file (default: error_rates.png)",
    )
    parser.add_argument(
        "--scheduler",
        help="the address of a cluster (default: start one on this machine)",
    )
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
