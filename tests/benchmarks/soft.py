"""Soft decoding of binary Reed-Muller, polar and BCH codes, over a Gaussian channel."""

import galois
import numpy as np

import galois_multcodes as mc

from ..soft.textbook import channel, list_decode, order_two, polar_code
from .harness import Row, best, best_in_turn, messages, optional

# ecclab's list decoder at Eb/N0 = 2 dB, measured once on a Zen 3 core: (degree, m, list size, word error rate,
# seconds a word with its channel simulation). It is C code that no registry ships, so it is not run here.
_ECCLAB = [(2, 7, 16, 0.0099, 68e-6), (3, 7, 32, 0.0266, 189e-6), (3, 8, 64, 0.0237, 644e-6)]


def polar_codes(count=4000):
    komm = optional("komm")
    for m in (8, 10):
        code, is_information = polar_code(m, 2 ** (m - 1))
        work, sent = f"polar [{code.n}, {code.k}]", np.asarray(code.encode(messages(code, count)))
        llr = channel(sent, code.rate, 3)
        if komm:
            peer = komm.SCDecoder(komm.PolarCode(m, np.flatnonzero(~is_information)), output_type="hard")
            theirs = best(lambda: peer.decode(llr[:1000])) / len(llr[:1000])
            for size, target in [(1, 30), (8, 4)]:
                ours = best(lambda: code.decode_soft(llr, list_size=size)) / count
                yield Row(f"soft {work}, list {size}", ours, "komm SCDecoder, one path", theirs, target)

        llr = channel(sent, code.rate, 3, snr=1.5)
        textbook = np.concatenate([list_decode(part, is_information, 8)[:, 0] for part in np.array_split(llr, 16)])
        found = np.asarray(code.decode_soft(llr, list_size=8, output="codeword"))
        ours, theirs = (np.any(words != sent, axis=1).mean() for words in (found, textbook))
        yield Row(f"soft {work}, list 8, word error rate at 1.5 dB", ours, "exact arithmetic", theirs, 1 / 1.2, "")

        subcode = mc.ReedMullerCode(m, m, points=[1, 0], layout="points").subcode(code.G)
        ours, theirs = best_in_turn(
            *(lambda one=one: one.decode_soft(llr[:1000], list_size=8, output="codeword") for one in (subcode, code))
        )
        yield Row(f"soft {work} as a subcode, list 8", ours / 1000, "the monomial code", theirs / 1000, 0.8)


def single_precision(count=4000):
    code = polar_code(10, 512)[0]
    llr = channel(code.encode(messages(code, count)), code.rate, 3).astype(np.float32)
    yield Row("soft polar [1024, 512], one path, float32", best(lambda: code.decode_soft(llr)) / count)


def bch_code(count=4000):
    code, work, peer = mc.from_galois(galois.BCH(63, 45)), "soft BCH(63, 45), list 1036", "order 2 in NumPy"
    sent, generator = np.asarray(code.encode(messages(code, count))), np.asarray(code.G)
    llr = channel(sent, code.rate, 3, snr=3)
    ours, theirs = best_in_turn(lambda: code.decode_soft(llr, list_size=1036), lambda: order_two(generator, llr[:100]))
    yield Row(f"{work}, at 3 dB", ours / count, peer, theirs / 100, 30)

    found = np.asarray(code.decode_soft(llr, list_size=1036, output="codeword"))
    ours, theirs = (np.any(words != sent, axis=1).mean() for words in (found, order_two(generator, llr)))
    yield Row(f"{work}, word error rate at 3 dB", ours, peer, theirs, 1 / 1.15, "")


def reed_muller_codes():
    for degree, m, size, count in [(1, 7, 1, 50_000), (3, 7, 1, 100_000), (3, 7, 8, 40_000), (3, 8, 256, 10_000)]:
        code, work = mc.ReedMullerCode(degree, m), f"soft RM({degree}, {m}), list {size}"
        sent = messages(code, count)
        llr = channel(code.encode(sent), code.rate, 3)
        yield Row(work, best(lambda: code.decode_soft(llr[:2000], list_size=size)) / 2000)
        yield Row(
            f"{work}, word error rate", np.any(code.decode_soft(llr, list_size=size) != sent, axis=1).mean(), unit=""
        )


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


MEASUREMENTS = [polar_codes, single_precision, bch_code, reed_muller_codes, other_libraries]
