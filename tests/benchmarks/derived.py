"""Derived codes beside their parent, and weights."""

import galois_multcodes as mc

from .harness import Row, best, best_in_turn, messages


def beside_the_parent():
    parent = mc.ReedMullerCode(10, 20)

    def jobs(code):
        message = messages(code)
        word = code.encode(message)
        word[:: code.n // 400] += code.field(1)
        return lambda: code.encode(message), lambda: code.decode(word)

    for step in ("puncture", "shorten"):
        code = getattr(parent, step)([0, 5, 500_000, 2**20 - 1])
        for job, ours, theirs in zip(("encode", "decode"), jobs(code), jobs(parent), strict=True):
            times = best_in_turn(ours, theirs, rounds=2)
            yield Row(f"{job} RM(10, 20) after {step} at 4 positions", times[0], "the parent", times[1], 1 / 2)


def weights():
    for degree, m in [(2, 8), (3, 7), (9, 12)]:
        yield Row(
            f"weight distribution of RM({degree}, {m})", best(mc.ReedMullerCode(degree, m).weight_distribution, 0)
        )


MEASUREMENTS = [beside_the_parent, weights]
