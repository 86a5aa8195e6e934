"""Local decoding, of one index and of many."""

import contextlib
import tracemalloc

import galois
import numpy as np

import galois_multcodes as mc

from .harness import Row, best, best_in_turn, damage, messages


def two_lines():
    """
    A line corrects 2 wrong points, and one that has more would end the call. So the wrong points are a conic, which no
    line meets more than twice. About half of all lines meet it, and three indices in four have such a line.
    """
    code, work = mc.MultiplicityCode(500, 2, 2, field=galois.GF(256)), "local read, GF(256), m=2, s=2, degree 500"
    word, x = code.encode(messages(code)), code.field.elements
    word[code.positions[np.asarray(x, dtype=int) + 256 * np.asarray(x * x, dtype=int)]] += code.field(1)
    indices = np.random.default_rng(3).integers(0, code.k, 10_000)

    one, many, whole = best_in_turn(
        lambda: [code.decode_locally(word, index) for index in indices[:200].tolist()],
        lambda: code.decode_locally(word, indices),
        lambda: code.decode(word),
    ) / [200, len(indices), 1]
    yield Row(f"{work}, with errors, one index", one, "decoding the whole word", whole)
    yield Row(f"{work}, with errors, each of 10,000 indices", many, "one index", one)

    tracemalloc.start()
    code.decode_locally(word, np.tile(indices, 5))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    yield Row("peak memory for 50,000 indices", peak / 1e6, unit="MB")


def more_lines():
    """The words have t random errors, and so a line has three on average. Two lines are timed on the same words."""
    code = mc.MultiplicityCode(500, 2, 2, field=galois.GF(256))
    (word,) = damage(code.encode(messages(code, 1)), code.positions, code.t)
    indices, lines = np.random.default_rng(3).integers(0, code.k, 2000), code.lines_needed(code.t)

    def with_two_lines():
        with contextlib.suppress(mc.DecodingError):
            code.decode_locally(word, indices)

    ours, theirs = best_in_turn(lambda: code.decode_locally(word, indices, lines=lines, seed=1), with_two_lines)
    work = f"local read, GF(256), m=2, s=2, degree 500, t errors, lines={lines}"
    yield Row(f"{work}, each line", ours / len(indices) / lines, "a line of two", theirs / len(indices) / 2, 1 / 1.5)
    yield Row(f"{work}, one index", best(lambda: code.decode_locally(word, 1234, lines=lines)))


def other_codes():
    outer = mc.MultiplicityCode(20, 2, 2, field=galois.GF(16))
    for name, code in [
        ("GF(256), m=3, s=2, degree 500", mc.MultiplicityCode(500, 3, 2, field=galois.GF(256))),
        ("RM(3, 16), on flats", mc.ReedMullerCode(3, 16)),
        ("GF(16) concatenated with RM(2, 5)", mc.concatenate(outer, mc.ReedMullerCode(2, 5).shorten(range(4)))),
    ]:
        word, indices = code.encode(messages(code)), np.random.default_rng(3).integers(0, code.k, 2000)
        one = best(lambda: code.decode_locally(word, code.k // 2))
        many = best(lambda: code.decode_locally(word, indices)) / len(indices)
        yield Row(f"local read, {name}, each of 2,000 indices", many, "one index", one)


MEASUREMENTS = [two_lines, more_lines, other_codes]
