import itertools
import math

import galois
import numpy as np
import pytest

import galois_multcodes as mc

from ..oracles import make
from .kinds import KINDS, code_of

GF = galois.GF(16)
CODE = mc.MultiplicityCode(3, 2, 2, field=GF)
MESSAGES = np.random.default_rng(0).integers(0, 16, (40, CODE.k), dtype=np.uint8)
WORD = np.zeros(CODE.n, dtype=int)


def forms(array):
    read_only = array.copy()
    read_only.setflags(write=False)
    yield from (array.tolist(), list(GF(array)), GF(array), GF(array, dtype=np.int64), read_only)
    yield from (array.astype(dtype) for dtype in (np.int8, np.uint16, np.int64, np.uint64, ">u2", object, float))
    yield from (np.asfortranarray(array), np.repeat(array, 2, axis=-1)[..., ::2], np.flip(np.flip(array).copy()))
    yield array[::-1].copy()[::-1]


@pytest.mark.parametrize("rows", [0, slice(1), slice(None)])
def test_every_form_of_input_gives_one_result_and_is_left_alone(rows):
    messages = MESSAGES[rows]
    words = np.asarray(CODE.encode(messages))
    for form in forms(messages):
        assert np.array_equal(CODE.encode(form), words)
    words[..., 3] ^= np.uint8(1)
    for form in forms(words):
        assert np.all(CODE.detect(form))
        assert np.array_equal(CODE.decode(form), messages)
        assert np.array_equal(CODE.decode(form, np.broadcast_to(np.arange(CODE.n) == 3, words.shape)), messages)
        assert np.array_equal(form, words)


def test_booleans_broadcast_rows_and_numpy_parameters():
    code = mc.ReedMullerCode(np.int8(1), np.uint64(3), systematic=np.True_)
    assert np.array_equal(code.encode(np.array([True, False, True, True])), code.encode([1, 0, 1, 1]))
    assert mc.ReedMullerCode(np.int8(1), np.int8(70)).n == 2**70
    assert np.array_equal(CODE.encode(np.broadcast_to(MESSAGES[0], (70, 10))), CODE.encode([MESSAGES[0]] * 70))


@pytest.mark.parametrize("code", [CODE, make(2, 4, 1, 2), make(5, 1, 2, 3, systematic=False)])
def test_a_batch_of_no_words(code):
    words = code.encode(code.field.Zeros((0, code.k)))
    assert (words.shape, code.detect(words).shape, code.unencode(words).shape) == ((0, code.n), (0,), (0, code.k))
    assert [part.shape for part in code.decode(words, errors=True)] == [(0, code.k), (0,)]
    assert code.fill_erasures(words, np.ones(code.n, dtype=bool)).shape == (0, code.n)


@pytest.mark.parametrize("method", ["encode", "detect", "decode", "unencode", "interpolate"])
def test_bad_words(method):
    length = CODE.k if method == "encode" else CODE.n
    zeros = [0] * (length - 1)
    for value, error, message in [
        ([*zeros, 16], ValueError, "from 0 to 15, not 16"),
        (np.array([*zeros, 257]), ValueError, "not 257"),
        (np.array([*zeros, -1], dtype=np.int8), ValueError, "not -1"),
        ([*zeros, 2**64 + 1], ValueError, f"not {2**64 + 1}"),
        (np.full(length, 0.5), TypeError, "integers, not float64 values such as 0.5"),
        (np.full(length, np.nan), TypeError, "such as nan"),
        (np.full(length, 2.0**60), TypeError, "integers"),
        ([*zeros, 1.5], TypeError, "integers, not float"),
        (np.full(length, 16.0), ValueError, "not 16"),
        (bytes(length), TypeError, "frombuffer"),
        (None, TypeError, "None"),
        (galois.GF(4).Zeros(length), TypeError, r"GF\(2\^4\), not GF\(2\^2\)"),
        ([galois.GF2.Zeros(length)], TypeError, r"not GF\(2\)"),
        ([], ValueError, "length.*not 0"),
        (3, ValueError, "not a scalar"),
        (np.zeros((1, 1, length), dtype=int), ValueError, "not 3-D"),
        ([*zeros, 0, 0], ValueError, f"length.*not {length + 1}"),
        ([zeros, [0]], ValueError, "one length"),
    ]:
        with pytest.raises(error, match=f"Argument '(message|codeword)'.*{message}"):
            getattr(CODE, method)(value)


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: mc.ReedMullerCode(1, 3, field=16), TypeError, r"field=galois.GF\(16\)"),
        (lambda: mc.ReedMullerCode(4, 3), ValueError, "'degree' must be between 0 and 3.*not 4"),
        (lambda: mc.ReedMullerCode(-1, 3), ValueError, "'degree'.*not -1"),
        (lambda: mc.ReedMullerCode(1.0, 3), TypeError, "'degree' must be an integer"),
        (lambda: mc.ReedMullerCode(0, 0), ValueError, "'m' must be at least 1, not 0"),
        (lambda: mc.ReedMullerCode(1, 3, systematic="no"), TypeError, "'systematic'"),
        (lambda: mc.MultiplicityCode(32, 2, 2, field=GF), ValueError, "between 0 and 31"),
        (lambda: mc.DerivativeCode(6, 2, field=GF, points=[1, 2, 3]), ValueError, "between 0 and 5"),
        (lambda: mc.DerivativeCode(1, 2, field=GF, points=[1, 2, 1]), ValueError, "1 is repeated"),
        (lambda: mc.DerivativeCode(0, 2, field=GF, points=[]), ValueError, "one or more"),
        (lambda: mc.ReedMullerCode(1, 2, layout=[[0], [1], [1], [3]]), ValueError, "permutation"),
        (lambda: mc.ReedMullerCode(1, 2, layout=[[0], [1], [2], [4]]), ValueError, "permutation.*not 4"),
        (lambda: mc.ReedMullerCode(1, 2, layout=[0, 1]), ValueError, r"shape.*\(4, 1\)"),
        (lambda: mc.ReedMullerCode(1, 2, layout="natural"), ValueError, "'layout'.*'natural'"),
        (lambda: CODE.encode(MESSAGES, output="message"), ValueError, "'output'"),
        (lambda: CODE.unencode([WORD, np.eye(CODE.n, dtype=int)[0]]), ValueError, "row 1 has errors"),
        (lambda: CODE.is_information_set([0]), ValueError, "k = 10 positions"),
        (lambda: CODE.is_information_set(range(-1, 9)), ValueError, "not -1"),
        (lambda: CODE.decode(WORD, [1, 5]), ValueError, "boolean mask of shape.*indices"),
        (lambda: CODE.decode(WORD, np.arange(CODE.n)), TypeError, "boolean mask"),
        (lambda: CODE.decode([WORD] * 2, WORD[1:] > 0), ValueError, r"shape \(2, 768\)"),
        (lambda: mc.ReedMullerCode(1, 2, field=GF, points=[1, 16]), ValueError, "'points'.*not 16"),
        (lambda: mc.ReedMullerCode(5, 2, field=GF, points=[1, 2, 3]), ValueError, r"0 and 4, which is m\*\(len"),
        (lambda: mc.MultiplicityCode(1, 2, 2, field=GF, points=[3, 3]), ValueError, "distinct.*3 is repeated"),
        (lambda: mc.ReedMullerCode(1, 2, field=GF, points=[1, 2, 3]).locality, ValueError, "lines leave"),
        (lambda: mc.Code(), TypeError, "base class"),
        (lambda: CODE.encode(MESSAGES, axis=2), ValueError, "'axis' must be between -2 and 1"),
        (lambda: CODE.fill_erasures(WORD), TypeError, "'erasures' must be given"),
        (lambda: mc.set_options(progress="yes"), ValueError, "'progress'"),
        (lambda: mc.set_options(threads=0), ValueError, "'threads' must be at least 1"),
    ],
)
def test_bad_arguments(call, error, message):
    with pytest.raises(error, match=message):
        call()


def test_the_size_limit():
    huge = mc.ReedMullerCode(16, 32)
    assert huge.k == 2448023843
    for name in ("G", "H", "points", "monomials", "positions", "information_set"):
        with pytest.raises(mc.SizeLimitError, match=r"would take [\d.]+ [GTPE]iB.*set_options"):
            getattr(huge, name)
    with pytest.raises(mc.SizeLimitError):
        make(2**100, 1, 2, 3).encode([1, 2, 3, 4])
    code = mc.ReedMullerCode(3, 7)
    with mc.options(size_limit=4096):
        with pytest.raises(mc.SizeLimitError, match=r"8 KiB.*encode"):
            _ = code.G
        assert not code.decode(code.encode(np.zeros((1000, 64), dtype=int))).any()
    assert code.G.shape == (64, 128)


def test_masked_arrays_are_erasures_or_errors():
    code, word = mc.ReedMullerCode(1, 3), np.ma.array([0, 0, 0, 1, 1, 1, 1, 1], mask=[1, 1, 1, 0, 0, 0, 0, 0])
    for form in (
        word,
        np.ma.array(galois.GF2(word.data), mask=word.mask),
        list(word),
        np.ma.masked_invalid([np.nan] * 3 + [1] * 5),
    ):
        assert code.decode(form).tolist() == [1, 1, 1, 1]
        assert code.fill_erasures(form).tolist() == [1] * 8
    assert code.decode_list(word).tolist() == [[1, 1, 1, 1]]
    assert code.decode([word, word]).tolist() == [[1, 1, 1, 1]] * 2
    assert code.decode(word, np.arange(8) == 3, errors=True)[1] == -1
    for call in (code.detect, code.unencode, code.decode_soft, lambda x: code.encode([x[:4]])):
        with pytest.raises(ValueError, match="masked"):
            call(word)
    with pytest.raises(TypeError, match="field elements"):
        code.decode_soft(list(code.encode([1, 1, 1, 1])))


@pytest.mark.parametrize("kind", [bool, np.uint8, float])
def test_masks_and_booleans_as_galois_takes_them(kind):
    words, mask = CODE.encode(MESSAGES), np.arange(CODE.n) % 3 == 0
    words[:, :150:3], words[0, 400] = 0, words[0, 400] + GF(1)
    for value in (1, 255):
        shared = ((mask & (np.arange(CODE.n) < 150)) * value).astype(kind)
        assert np.array_equal(CODE.decode(words, shared), MESSAGES)
    assert np.array_equal(CODE.encode(MESSAGES > 7), CODE.encode((MESSAGES > 7).astype(int)))


@pytest.mark.parametrize("code", [CODE, make(2, 5, 1, 2), make(7, 1, 2, 5, systematic=False), CODE.puncture([0, 50])])
@pytest.mark.parametrize("count", [1, 3, 200])
def test_words_as_columns(code, count):
    messages = code.field.Random((code.k, count), seed=1)
    words, lost = code.encode(messages, axis=0), np.arange(code.n) == 1
    assert words.flags.c_contiguous
    assert np.array_equal(words, code.encode(messages.T).T)
    assert np.array_equal(code.unencode(words, axis=0), messages)
    damaged = words.copy()
    damaged[1] += code.field(1)
    assert code.detect(damaged, axis=0).tolist() == [True] * count
    assert np.array_equal(code.fill_erasures(damaged, lost, axis=0), words)
    for mask in (None, lost, np.tile(lost[:, None], count)):
        assert np.array_equal(code.decode(damaged, mask, axis=-2), messages)


def test_bytes():
    code, data = make(256, 1, 1, 10), b"eleven byte"
    word = bytes(code.encode(data))
    assert bytes(code.decode(b"?" + word[1:])) == bytes(code.decode(memoryview(bytearray(word)))) == data
    assert [bytes(row) for row in code.encode([data, bytearray(data)])] == [word] * 2
    with pytest.raises(ValueError, match="one length"):
        code.encode([data, data[1:]])


@pytest.mark.parametrize(
    "call",
    [
        lambda: make(2**31 - 1, 1, 1, 3, points=range(2**31 - 2)),
        lambda: mc.MultiPoly({(10**9,): 1}, field=galois.GF(7)).decompose(),
        lambda: mc.MultiPoly.variables(10**5, field=GF),
        lambda: mc.reference.systematic_encode(mc.ReedMullerCode(1, 40), [0] * 41),
        lambda: mc.ReedMullerCode(2, 5).decode_soft([1.0] * 32, list_size=10**7),
        lambda: CODE.correct_locally(WORD, 0, repeats=10**9),
        lambda: mc.ReedMullerCode(1, 10**12),
        lambda: mc.ReedMullerCode(1, 20000).encode([1]),
        lambda: make(257, 1, 10**8, 10).encode([1]),
        lambda: sum(mc.MultiPoly.variables(4, field=galois.GF(65537))) ** 10000,
        lambda: mc.ReedMullerCode(1, 40).puncture([0]),
        lambda: mc.ReedMullerCode(3, 6).decode_list([0] * 64, radius=30),
        lambda: mc.ReedMullerCode(5, 10).minimum_weight_words(),
    ],
)
def test_oversize_work_is_refused(call):
    with pytest.raises(mc.SizeLimitError):
        call()


def test_moderate_work_is_done():
    assert mc.DerivativeCode(10, 2000, field=galois.GF2).encode([1]).shape == (3990,)
    assert mc.DerivativeCode(10, 10**8, field=galois.GF(257)).list_radius == 256
    x, y, z = mc.MultiPoly.variables(3, field=galois.GF(65537))
    assert ((x + y + z + 1) ** 100).terms[1, 2, 3] == math.perm(100, 6) // 12 % 65537
    assert len(mc.MultiPoly.vanishing((10**9,), field=galois.GF2).terms) == 2**13
    assert mc.reed_muller_dimension(50000, 100000, 2) == 2**99999 + math.comb(100000, 50000) // 2
    assert repr(mc.ReedMullerCode(1, 20000)) == "<Reed-Muller Code: [2^20000, 20001, 2^19999] over GF(2)>"
    with pytest.raises(mc.SizeLimitError, match='layout="points"'):
        mc.ReedMullerCode(1, 30).dual()


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("count", [0, 1, 20])
def test_every_kind_of_code_takes_every_form(kind, count, without_kernels):
    code = code_of(kind)
    messages = np.random.default_rng(0).integers(0, min(code.field.order, 100), (count, code.k))
    words, mask = np.array(code.encode(messages).tolist(), dtype=object).reshape(count, code.n), np.arange(code.n) == 2
    damaged = np.where(mask, words == 0, words)
    for dtype, order in itertools.product([np.int8, np.int64, np.uint64, ">u2", object], "CF"):
        assert np.array_equal(code.encode(messages.astype(dtype, order=order)), words)
        if code.field.order < 100 or dtype is object or (dtype is np.uint64 and code.field.order < 2**64):
            clean, form = words.astype(dtype, order=order), damaged.astype(dtype, order=order)
            clean.setflags(write=False), form.setflags(write=False)
            assert code.detect(form).tolist() == [True] * count
            assert np.array_equal(code.unencode(clean), messages)
            assert np.array_equal(code.fill_erasures(form, mask), words)
            for options in ({}, {"erasures": mask}, {"radius": min(code.t + 1, code.max_radius)}):
                assert np.array_equal(code.decode(form, **options), messages)
            assert count == 0 or np.array_equal(code.decode_list(form[0], radius=code.t), messages[:1])
