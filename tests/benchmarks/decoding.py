"""Unique, soft and list decoding."""

import galois
import numpy as np

import galois_multcodes as mc

from .harness import Row, best, damage, messages, optional

# ecclab's list decoder at Eb/N0 = 2 dB, measured once on a like machine: (degree, m, list size, word error rate,
# seconds a word with its channel simulation). It is C code that no registry ships, so it is not run here.
_ECCLAB = [(2, 7, 16, 0.0099, 68e-6), (3, 7, 32, 0.0266, 189e-6), (3, 8, 64, 0.0237, 644e-6)]


def reed_solomon_time():
    """galois's time for one RS(255, 223) word with 16 errors, in a batch."""
    peer = galois.ReedSolomon(255, 223)
    words = damage(peer.encode(messages(peer, 128)), np.arange(255)[:, None], 16)
    return best(lambda: peer.decode(words)) / len(words)


def time_at_radius(code, count):
    sent = messages(code, count)
    words = damage(code.encode(sent), code.positions, code.t)
    assert np.array_equal(code.decode(words), sent)
    return best(lambda: code.decode(words)) / count


def unique(komm):
    peer = ("galois RS(255, 223)", reed_solomon_time())
    ours = time_at_radius(mc.DerivativeCode(222, 1, field=galois.GF(256)), 1024)
    yield Row("decode GF(256), m=1, s=1, degree 222, 16 errors", ours, *peer, 20)
    ours = time_at_radius(mc.MultiplicityCode(20, 2, 2, field=galois.GF(16)), 256)
    yield Row("decode GF(16), m=2, s=2, degree 20, 47 errors", ours, *peer, 2)

    work, ours = "decode binary RM(5, 10), 15 errors", time_at_radius(mc.ReedMullerCode(5, 10), 1024)
    if komm:
        code = komm.ReedMullerCode(5, 10)
        words = galois.GF2(code.encode(np.asarray(messages(mc.ReedMullerCode(5, 10), 16))))
        words, decoder = np.asarray(damage(words, np.arange(1024)[:, None], 15)), komm.ReedDecoder(code)
        yield Row(work, ours, "komm ReedDecoder", best(lambda: decoder.decode(words)) / 16, 300)
    else:
        yield Row(work, ours)

    code = mc.MultiplicityCode(500, 2, 2, field=galois.GF(256))
    yield Row("decode GF(256), m=2, s=2, degree 500, 767 errors", time_at_radius(code, 1), "limit", 1, 1)
    word = code.encode(messages(code))
    yield Row(
        "decode a clean word of that code", best(lambda: code.decode(word)), "detect", best(lambda: code.detect(word))
    )


def channel(words, rate, seed):
    """Log-likelihood ratios for BPSK over AWGN at Eb/N0 = 2 dB."""
    variance = 1 / (2 * rate * 10**0.2)
    noise = np.random.default_rng(seed).normal(0, variance**0.5, words.shape)
    return 2 * (1 - 2.0 * np.asarray(words) + noise) / variance


def soft(komm, count=40_000):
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
        if komm:
            peer = komm.ReedMullerCode(degree, m)
            bits, decoder = np.asarray(sent[:400]), komm.ReedDecoder(peer, input_type="soft")
            llr = channel(peer.encode(bits), code.rate, 3)
            note = f"komm's word error rate is {np.mean(np.any(decoder.decode(llr) != bits, axis=1)):.2f}"
            yield Row(work, ours, "komm soft ReedDecoder", best(lambda: decoder.decode(llr)) / len(bits), note=note)


def lists():
    code = mc.DerivativeCode(255, 32, field=galois.GF(257), points=range(32))
    word = damage(code.encode(messages(code, 1)), code.positions, 19)[0]
    assert np.array_equal(code.decode_list(word), messages(code, 1))
    yield Row("list-decode GF(257), 32 points, s=32, 19 errors", best(lambda: code.decode_list(word)), "limit", 1, 1)


def run():
    komm = optional("komm")
    yield from unique(komm)
    yield from soft(komm)
    yield from lists()
