"""Lists and nearest words."""

import tracemalloc

import galois
import numpy as np

import galois_multcodes as mc

from .harness import Row, best, damage, messages, optional


def beside_sage():
    sage = optional("sage.all__sagemath_modules")
    for q, n, k, errors in [(251, 250, 70, 97), (64, 63, 15, 27)]:
        code = mc.DerivativeCode(k - 1, 1, field=galois.GF(q), points=range(1, n + 1))
        word = damage(code.encode(messages(code, 1)), code.positions, errors)[0]
        assert messages(code, 1)[0].tolist() in code.decode_list(word, radius=errors).tolist()
        work, ours = (
            f"list [{n}, {k}] over GF({q}), {errors} errors",
            best(lambda: code.decode_list(word, radius=errors)),
        )
        if not sage:
            yield Row(work, ours)
            continue
        field = sage.GF(q, "a")
        peer = sage.codes.GeneralizedReedSolomonCode([x for x in field if x][:n], k)
        decoder = sage.codes.decoders.GRSGuruswamiSudanDecoder(peer, tau=errors)
        sent = peer.random_element()
        received = sage.channels.StaticErrorRateChannel(peer.ambient_space(), errors)(sent)
        assert sent in decoder.decode_to_code(received)
        yield Row(work, ours, "SageMath", best(lambda: decoder.decode_to_code(received)), 20)


def within_limits():
    code = mc.ReedMullerCode(2, 6)
    words = code.field.Random((50, 64), seed=1)
    worst = max(best(lambda: code.decode(word, radius=64), 0) for word in words)
    yield Row("distance from RM(2, 6), the slowest of 50 random words", worst, "limit", 0.01, 1)
    code = mc.ReedMullerCode(3, 8)
    words = damage(code.encode(messages(code, 50)), code.positions, 31)
    worst = max(best(lambda: code.decode_list(word, radius=31), 0) for word in words)
    yield Row("list RM(3, 8) at radius 31, the slowest of 50 words", worst, "limit", 0.005, 1)
    code = mc.DerivativeCode(255, 32, field=galois.GF(257), points=range(32))
    word = damage(code.encode(messages(code, 1)), code.positions, 19)[0]
    yield Row("list GF(257), 32 points, s=32, 19 errors", best(lambda: code.decode_list(word)), "limit", 1, 1)


def derivative_code(points, s, rate):
    return mc.DerivativeCode(int(rate * s * points) - 1, s, field=galois.GF(65537), points=range(points))


def list_and_unique_times(code):
    """For one word each, at `list_radius` and at `t`."""
    message = messages(code, 1)
    far, near = (damage(code.encode(message), code.positions, errors)[0] for errors in (code.list_radius, code.t))
    assert np.array_equal(code.decode_list(far), message)
    return best(lambda: code.decode_list(far)), best(lambda: code.decode(near))


def list_memory(code):
    word = damage(code.encode(messages(code, 1)), code.positions, code.list_radius)[0]
    tracemalloc.start()
    code.decode_list(word)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return peak / 2**20


def near_linear():
    short, long = derivative_code(256, 16, 1 / 2), derivative_code(4096, 16, 1 / 2)
    (short_time, unique_time), (long_time, _) = list_and_unique_times(short), list_and_unique_times(long)
    yield Row(
        f"list GF(65537), 256 points, s=16, {short.list_radius} errors", short_time, "decode", unique_time, 1 / 100
    )
    work = f"list GF(65537), 4096 points, s=16, {long.list_radius} errors"
    yield Row(work, long_time, "256 points", short_time, 1 / 60)
    yield Row("the memory of that list", list_memory(long), "256 points", list_memory(short), 1 / 20, unit="MiB")


def towards_capacity():
    """The manual's figure of the radius reads these rows."""
    for s in (1, 2, 4, 8, 16, 32, 64, 128):
        code = derivative_code(256, s, 1 / 4)
        ours, unique = list_and_unique_times(code)
        yield Row(f"list 256 points at rate 1/4, s={s}, {code.list_radius} errors", ours, "decode", unique)


MEASUREMENTS = [beside_sage, within_limits, near_linear, towards_capacity]
