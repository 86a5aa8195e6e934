import galois
import numpy as np
import pytest
from hypothesis import given, settings

import galois_multcodes as mc
from galois_multcodes._arithmetic.machine import jit

from ...oracles import make, seeds, small_codes


def decodes_locally(code):
    q = round(code.num_points ** (1 / code.m))
    if code.s == 1:
        return code.degree < code.m * (q - 1)
    return code.degree < code.s * (q - 1) and (code.s <= q or code.m == 1)


@settings(max_examples=120)
@given(small_codes(700, product_sets=False).filter(decodes_locally), seeds)
def test_small_codes_read_few_points_and_never_the_target(code, seed):
    message, point, calls = (
        np.random.default_rng(seed).integers(0, code.field.order, code.k),
        seed % code.num_points,
        [],
    )

    def source(points):
        calls.append(points)
        return word[code.positions[points]]

    with jit.forced(False):
        word = code.encode(message)
        assert np.array_equal(code.correct_locally(source, point, repeats=2, seed=seed), word[code.positions[point]])
        assert [(len(set(points)), point in points) for points in calls] == [(code.locality, False)] * 2
        if code.is_systematic:
            assert code.decode_locally(word, seed % code.k) == message[seed % code.k]


@given(small_codes(700, product_sets=False).filter(lambda code: not decodes_locally(code)))
def test_the_other_codes_say_what_they_lack(code):
    with pytest.raises(ValueError, match=r"Local decoding needs (degree <|s <=)"):
        code.correct_locally(np.zeros(code.n, dtype=int), 0)


@pytest.mark.parametrize("parameters", [(16, 2, 2, 20), (7, 3, 1, 7), (16, 1, 2, 6)])
def test_each_line_corrects_errors(parameters):
    code = make(*parameters)
    word = code.encode(code.field.Random(code.k, seed=1))

    def source(points):
        entries = word[code.positions[points]]
        entries[:2] += code.field(1)
        return entries

    assert np.array_equal(code.correct_locally(source, 3), word[code.positions[3]])


@pytest.mark.parametrize("parameters", [(2, 32, 1, 4), (256, 4, 2, 400), (2**16, 2, 1, 65000)])
def test_a_code_of_four_billion_points(parameters):
    code = make(*parameters)
    x, q = mc.MultiPoly.variables(code.m, field=code.field), code.field.order
    poly = x[0] * x[-1] ** (code.degree - 1) + x[1] + 1
    derivatives = [mc.hasse_derivative(poly, order) for order in code.derivatives]

    def source(points):
        return np.stack([f(points[:, None] // q ** np.arange(code.m) % q) for f in derivatives], axis=1)

    assert np.array_equal(code.correct_locally(source, 2**32 - 77), source(np.array([2**32 - 77]))[0])
    assert code.decode_locally(source, 0) == 1


def test_failures_and_bad_input():
    code = make(16, 2, 2, 8)
    noise = code.field.Random(code.n, seed=1)
    for call, error, message in [
        (lambda: code.correct_locally(noise, 0, repeats=3, seed=0), mc.DecodingError, "too many errors"),
        (lambda: code.correct_locally(noise, 256), ValueError, "'point' must be between 0 and 255"),
        (lambda: code.correct_locally(noise, 0, repeats=0), ValueError, "'repeats'"),
        (lambda: code.correct_locally(noise, 0, seed=-1), ValueError, "'seed' must be .* not -1"),
        (lambda: code.correct_locally(noise[code.k :], 0), ValueError, "'source'.*shape"),
        (lambda: code.correct_locally(lambda points: points % 2, 0), ValueError, r"shape \(30, 3\)"),
        (lambda: code.correct_locally(np.full(code.n, 16), 0), ValueError, "not 16"),
        (lambda: code.correct_locally(galois.GF2.Zeros(code.n), 0), TypeError, "over the field"),
        (lambda: code.decode_locally(noise, code.k), ValueError, "'index'"),
        (lambda: make(16, 2, 2, 8, systematic=False).decode_locally(noise, 0), ValueError, "systematic"),
    ]:
        with pytest.raises(error, match=message):
            call()
    answers = iter([[0], [1]])
    with pytest.raises(mc.DecodingError, match="tied"):
        make(2, 3, 1, 0).correct_locally(lambda points: next(answers), 0, repeats=2)


@pytest.mark.parametrize("layout", ["message-first", "points"])
def test_shortened_words(layout):
    code = make(7, 2, 2, 6, layout=layout)
    message = code.field.Random(code.k - 9, seed=1)
    word = code.encode(message)
    word[0] += code.field(1)
    assert [code.decode_locally(word, i, seed=i) for i in range(len(message))] == message.tolist()
    assert code.correct_locally(word, 0)[0] == 0


@pytest.mark.parametrize("parameters", [(7, 2, 2, 5), (7, 3, 1, 7)])
def test_the_whole_field_in_another_order(parameters):
    code = make(*parameters, points=[3, 0, 4, 6, 1, 5, 2])
    message = code.field.Random(code.k, seed=1)
    assert [code.decode_locally(code.encode(message), i) for i in range(code.k)] == message.tolist()


@pytest.mark.parametrize("q", [2**61 - 1, 2**127 - 1])
def test_one_variable_over_a_large_field(q):
    code = make(galois.GF(q, primitive_element=37 if q < 2**64 else 43, verify=False), 1, 2, 5, points=range(9))
    message = [q - 1 - i for i in range(code.k)]
    with jit.forced(False):
        word = code.encode(message)
        word[code.positions[4]] = 1
        assert code.decode_locally(word, range(code.k), repeats=2).tolist() == message
