"""Polar codes, a channel, and decoders as in a textbook: a list that goes bit by bit, and ordered statistics."""

import numpy as np

import galois_multcodes as mc


def polar_code(m, k, **options):
    """The k rows of the largest polarisation weight. Returns the code, and the mask of its information bits."""
    bits = np.arange(2**m)[:, None] >> np.arange(m) & 1
    rows = np.argsort(bits @ 2 ** (np.arange(m) / 4))[-k:]
    return mc.MonomialCode(1 - bits[rows], points=[1, 0], layout="points", **options), np.isin(np.arange(2**m), rows)


def channel(words, rate, seed, snr=2.0):
    """Log-likelihood ratios for BPSK over AWGN, at this Eb/N0 in dB."""
    variance = 1 / (2 * rate * 10 ** (snr / 10))
    noise = np.random.default_rng(seed).normal(0, variance**0.5, words.shape)
    return 2 * (1 - 2.0 * np.asarray(words) + noise) / variance


def list_decode(llr, is_information, list_size, *, min_sum=False):
    """The surviving codewords, best first, of shape (words, paths, n). By default its arithmetic is exact."""

    def ratio_of_sum(a, b):
        if min_sum:
            return np.sign(a * b) * np.minimum(abs(a), abs(b))
        return np.logaddexp(0, a + b) - np.logaddexp(a, b)

    def cost_of_zero(ratio):
        return np.maximum(-ratio, 0) if min_sum else np.logaddexp(0, -ratio)

    def pick(table, paths):
        return table[np.arange(len(table))[:, None], paths]

    def recurse(ratios, costs, free):
        """Returns the new paths' words and costs, and the old path that each one continues."""
        paths = costs.shape[1]
        if len(free) == 1:
            signs = [1, -1] if free[0] else [1]
            costs = np.hstack([costs + cost_of_zero(sign * ratios[..., 0]) for sign in signs])
            best = np.argsort(costs, axis=1)[:, :list_size]
            return (best // paths)[..., None], pick(costs, best), best % paths
        half = len(free) // 2
        a, costs, first = recurse(ratio_of_sum(ratios[..., :half], ratios[..., half:]), costs, free[:half])
        ratios = pick(ratios, first)
        b, costs, second = recurse(ratios[..., half:] + (1 - 2 * a) * ratios[..., :half], costs, free[half:])
        return np.concatenate([pick(a, second) ^ b, b], axis=2), costs, pick(first, second)

    words, costs, _ = recurse(llr[:, None], np.zeros((len(llr), 1)), is_information)
    return pick(words, np.argsort(costs, axis=1))


def surest_basis(generator, ratios):
    """The surest information set of one word, and the generator matrix that is the identity there."""
    rows, pivots = np.array(generator, dtype=np.uint8), []
    for column in np.argsort(-abs(ratios), kind="stable"):
        done = len(pivots)
        if rows[done:, column].any():
            pivot = done + rows[done:, column].argmax()
            rows[[done, pivot]] = rows[[pivot, done]]
            has_one = rows[:, column] == 1
            has_one[done] = False
            rows[has_one] ^= rows[done]
            pivots.append(column)
    return pivots, rows


def order_two(generator, llr):
    """Ordered statistics of order 2: for each word, the likeliest codeword with at most two of those bits flipped."""
    first, second = np.triu_indices(len(generator), 1)
    found = []
    for ratios in llr:
        pivots, rows = surest_basis(generator, ratios)
        base = (ratios[pivots] < 0).astype(np.uint8) @ rows % 2
        candidates = base ^ np.vstack([np.zeros_like(base), rows, rows[first] ^ rows[second]])
        found.append(candidates[np.argmin(candidates @ ratios)])
    return np.array(found)
