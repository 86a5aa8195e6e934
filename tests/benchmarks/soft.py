"""Soft decoding of binary Reed-Muller codes, over a Gaussian channel."""

import inspect

import numpy as np

import galois_multcodes as mc

from .harness import Row, beside_release, best, messages, optional

# ecclab's list decoder at Eb/N0 = 2 dB, measured once on a Zen 3 core: (degree, m, list size, word error rate,
# seconds a word with its channel simulation). It is C code that no registry ships, so it is not run here.
_ECCLAB = [(2, 7, 16, 0.0099, 68e-6), (3, 7, 32, 0.0266, 189e-6), (3, 8, 64, 0.0237, 644e-6)]


def channel(words, rate, seed):
    """Log-likelihood ratios for BPSK over AWGN at Eb/N0 = 2 dB."""
    variance = 1 / (2 * rate * 10**0.2)
    noise = np.random.default_rng(seed).normal(0, variance**0.5, words.shape)
    return 2 * (1 - 2.0 * np.asarray(words) + noise) / variance


def early_stopping():
    for degree, m, sizes, count, target in [
        (3, 8, (256, 256), 40_000, 12),
        (4, 9, (8192, 1024), 10_000, 4),
        (3, 7, (1, 1), 100_000, 1),
        (3, 7, (8, 8), 40_000, 1),
    ]:
        setup = inspect.getsource(channel) + (
            f"code = mc.ReedMullerCode({degree}, {m}); sent = code.field.Random(({count}, code.k), seed=1)\n"
            f"llr, size = channel(code.encode(sent), code.rate, 3), {sizes}[mc.__version__ == '0.1.0']\n"
            "code.decode_soft(llr[:99], list_size=size)"
        )
        ours, theirs = beside_release(
            setup, "code.decode_soft(llr, list_size=size)", "np.any(result != sent, axis=1).mean()", 5, "0.1.0"
        )
        work, peer = f"soft RM({degree}, {m}), list {sizes[0]}", f"version 0.1.0, list {sizes[1]}"
        yield Row(work, ours[0] / count, peer, theirs[0] / count, target)
        yield Row(f"{work}, word error rate", ours[1], peer, theirs[1], theirs[1] / 0.005 if m == 9 else 0.8, "")


def other_libraries(count=40_000):
    komm = optional("komm")
    for degree, m, size, rate, seconds in _ECCLAB:
        code, work = mc.ReedMullerCode(degree, m), f"soft RM({degree}, {m}), list {size}"
        sent, kept = messages(code, count), {}

        def simulate():
            kept["words"] = code.encode(sent)
            kept["llr"] = channel(kept["words"], code.rate, 3)
            kept["found"] = code.decode_soft(kept["llr"], list_size=size, output="codeword")

        ours = best(simulate) / count
        words, found = (np.asarray(kept[name], dtype=float) for name in ("words", "found"))
        bound = np.mean(np.sum((words - found) * kept["llr"], axis=1) > 0)  # A likelier word than the one sent.
        errors = np.mean(np.any(words != found, axis=1))
        yield Row(f"{work}, word error rate", errors, "ecclab, quoted", rate, 1, "", f"ML at least {bound:.2g}")
        yield Row(f"{work}, with the channel", ours, "ecclab, quoted", seconds, 1)
        if komm and m == 8:
            peer = komm.ReedMullerCode(degree, m)
            bits, decoder = np.asarray(sent[:400]), komm.ReedDecoder(peer, input_type="soft")
            llr = channel(peer.encode(bits), code.rate, 3)
            note = f"komm's word error rate is {np.mean(np.any(decoder.decode(llr) != bits, axis=1)):.2f}"
            yield Row(work, ours, "komm soft ReedDecoder", best(lambda: decoder.decode(llr)) / len(bits), note=note)


MEASUREMENTS = [early_stopping, other_libraries]
