"""Lists and nearest words."""

import galois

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


MEASUREMENTS = [beside_sage, within_limits]
