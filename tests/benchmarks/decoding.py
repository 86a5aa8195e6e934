"""Errors and erasures up to half the distance."""

import ctypes
import ctypes.util

import galois
import numpy as np

import galois_multcodes as mc

from .harness import Row, best, best_in_turn, damage, messages, optional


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


def libfec_time(count):
    """Its time for one such word, or None without it. The calls are made from compiled code."""
    name = ctypes.util.find_library("fec")
    if name is None:
        return None
    import numba

    library, pointer = ctypes.CDLL(name), ctypes.c_void_p
    words = np.random.default_rng(1).integers(0, 256, (count, 255), dtype=np.uint8)
    for word in words:
        library.encode_rs_8(word.ctypes, word[223:].ctypes, 0)
    received = np.asarray(damage(galois.GF(256)(words), np.arange(255)[:, None], 16))
    decode = ctypes.CFUNCTYPE(ctypes.c_int, pointer, pointer, ctypes.c_int, ctypes.c_int)(("decode_rs_8", library))

    @numba.njit
    def decode_all(rows):
        for i in range(len(rows)):
            decode(rows[i].ctypes.data, 0, 0, 0)
        return rows

    assert np.array_equal(decode_all(received.copy()), words)
    return best(lambda: decode_all(received.copy())) / count


def short_words():
    komm, peer = optional("komm"), ("galois RS(255, 223)", reed_solomon_time())
    work, ours = (
        "decode RS(255, 223), 16 errors, per word of 2,000",
        time_at_radius(mc.DerivativeCode(222, 1, field=galois.GF(256), points=range(255, 0, -1)), 2000),
    )
    if theirs := libfec_time(2000):
        yield Row(work, ours, "libfec", theirs, 10)
    yield Row(work, ours, *peer)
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


def one_word():
    """libfec's time is that within a batch, with no call from Python in it."""
    theirs, source = libfec_time(2000), galois.ReedSolomon(255, 223)
    for name, code in [
        ("", mc.ReedSolomonCode(255, 223, field=source.field)),
        (" from galois", mc.from_galois(source)),
    ]:
        message = messages(code)
        word = damage(code.encode(message)[None], np.arange(255)[:, None], 16)[0]
        assert np.array_equal(code.decode(word), message)
        work, ours = f"decode one RS(255, 223) word{name}, 16 errors", best(lambda: code.decode(word))
        yield Row(work, ours, "libfec", theirs, 0.3) if theirs else Row(work, ours)
    yield Row(work, ours, "galois", best(lambda: source.decode(word)))


def bch_words():
    """Sectors of flash memory: 512 bytes, with 104 bits of parity."""
    field, length, count = galois.GF(2**13), 4096 + 104, 1000
    points = field.primitive_element ** np.arange(length)
    whole = mc.ReedSolomonCode(length, 16, field=field, points=points, systematic=False)
    code = whole.scale(points).dual().subfield_subcode()
    sent = messages(code, count)
    words = damage(code.encode(sent), np.arange(length)[:, None], 8)
    assert (code.k, code.t) == (4096, 8)
    assert np.array_equal(code.decode(words), sent)
    work, ours = "decode BCH words of 512 bytes over GF(2^13), 8 errors, per word of 1,000", lambda: code.decode(words)
    if not (bchlib := optional("bchlib")):
        yield Row(work, best(ours) / count)
        return
    peer, sectors = bchlib.BCH(8, m=13), np.packbits(np.asarray(sent), axis=1)
    parity = [peer.encode(sector.tobytes()) for sector in sectors]
    received = [row.tobytes() for row in np.packbits(np.asarray(damage(sent, np.arange(4096)[:, None], 8)), axis=1)]

    def correct_all():
        results = list(map(bytearray, received))
        for data, check in zip(results, map(bytearray, parity), strict=True):
            peer.decode(data, check)
            peer.correct(data, check)
        return results

    assert b"".join(correct_all()) == sectors.tobytes()
    our_time, their_time = best_in_turn(ours, correct_all)
    yield Row(work, our_time / count, "bchlib", their_time / count, 0.3)


def long_words():
    if flint := optional("flint"):
        ring, terms = flint.fmpz_mod_poly_ctx(65537), np.random.default_rng(1).integers(0, 65537, 32768).tolist()
        peer = ("FLINT's minpoly alone", best(lambda: ring.minpoly(terms)))
    for q, short, target in [(65537, 4099, 1), (2**16, 2**12, 2)]:
        small, code = (mc.DerivativeCode((size - 1) // 2, 1, field=galois.GF(size)) for size in (short, q))
        work, ours = f"decode [{q}, {code.k}], {code.t} errors", time_at_radius(code, 1)
        yield Row(work, ours, *peer, target) if flint else Row(work, ours)
        yield Row(work, ours, f"length {short}", time_at_radius(small, 1), 1 / 40)


def several_variables():
    code = mc.MultiplicityCode(400, 2, 2, field=galois.GF(256))
    message = messages(code)
    sent = code.encode(message)
    encoding = best(lambda: code.encode(message))
    for errors in (7167, 3):
        word = damage(sent[None], code.positions, errors)[0]
        yield Row(
            f"decode GF(256), m=2, s=2, degree 400, {errors} errors",
            best(lambda: code.decode(word)),
            "an encoding",
            encoding,
        )
    mask = damage(sent[None], code.positions, 14335)[0] != sent
    yield Row(
        "fill 14335 erased points of that code", best(lambda: code.fill_erasures(sent, mask)), "an encoding", encoding
    )


def few_errors():
    for name, code, errors in [
        ("GF(128), m=3, s=2, degree 240", mc.MultiplicityCode(240, 3, 2, field=galois.GF(128)), 5),
        ("[2^17, 2^17 - 4999]", mc.DerivativeCode(2**17 - 5000, 1, field=galois.GF(2**17)), 1),
        ("[2^18, 2^18 - 4999]", mc.DerivativeCode(2**18 - 5000, 1, field=galois.GF(2**18)), 1),
    ]:
        message = messages(code)
        word = damage(code.encode(message)[None], code.positions, errors)[0]
        assert np.array_equal(code.decode(word), message)
        ours, theirs = best_in_turn(lambda: code.decode(word), lambda: code.encode(message), rounds=2)
        yield Row(f"decode {name}, {errors} wrong", ours, "an encoding", theirs, 1 / 10)


def conversion_time(received, decoded):
    """To turn the input's Python integers into machine words, and as many as the output has back."""
    size = -(-type(received).order.bit_length() // 64) * 8
    received, decoded = np.asarray(received), np.asarray(decoded)
    if size == 8:
        words = decoded.astype(np.uint64)
        return best(lambda: (received.astype(np.uint64), words.astype(object)))
    chunks = [x.to_bytes(size, "little") for x in decoded.flat]

    def convert():
        data = b"".join([x.to_bytes(size, "little") for x in received.flat])
        return data, np.array([int.from_bytes(chunk, "little") for chunk in chunks], dtype=object)

    return best(convert)


def shared_secrets():
    bls12_381 = 0x73EDA753299D7D483339D80809A1D80553BDA402FFFE5BFEFFFFFFFF00000001
    for p in (2**64 - 2**32 + 1, bls12_381):
        field = galois.GF(p, primitive_element=7, verify=False)
        code = mc.DerivativeCode(10, 1, field=field, points=range(1, 32), systematic=False)
        sent = messages(code, 2000)
        shares = damage(code.encode(sent), code.positions, 2)
        assert np.array_equal(code.decode(shares), sent)
        work = f"decode 2,000 secrets from 31 shares with 2 wrong, {p.bit_length()} bits"
        yield Row(work, best(lambda: code.decode(shares)), "conversion", conversion_time(shares, sent), 1 / 20)


def large_extensions():
    def one_word(q):
        return time_at_radius(mc.DerivativeCode(81, 1, field=galois.GF(q), points=range(1, 301)), 1)

    narrow = one_word(2**32)
    for name, q in [("7^12", 7**12), ("2^64", 2**64)]:
        yield Row(f"decode [300, 82] over GF({name}), 109 errors", one_word(q), "GF(2^32)", narrow, 1 / 20)


MEASUREMENTS = [
    short_words,
    one_word,
    bch_words,
    long_words,
    several_variables,
    few_errors,
    shared_secrets,
    large_extensions,
]
