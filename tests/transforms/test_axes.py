import galois
import numpy as np
import pytest

from galois_multcodes._arithmetic.field import Arithmetic, arithmetic_of
from galois_multcodes._index.grid import Grid
from galois_multcodes._transforms.additive import AdditiveAxis
from galois_multcodes._transforms.convolution import ConvolutionAxis
from galois_multcodes._transforms.dense import DenseAxis
from galois_multcodes._transforms.stepwise import StepwiseAxis
from galois_multcodes._transforms.tensor import Transform

from ..oracles import make, monomial_rows, product


def results(kind, field, grid, messages):
    transform = Transform(field, grid, None, kind)
    slots, words = grid.natural_slots, transform.extend(messages, grid.information_slots, grid.natural_slots)
    return [
        words,
        transform.evaluate(messages, grid.monomial_slots, slots),
        transform.coefficients(words, slots),
        transform.check_rows(grid.parity_slots[:3], slots),
    ]


def compare_with_plain(kinds, GF, s, m=1):
    """The plain twin is uncompiled Python, with no tables, tiles or vectors."""
    field, grid = arithmetic_of(GF), Grid(GF.order, m, s, 3 * s * GF.order // 4 - 1)
    plain = Arithmetic(field.p, field.t, field.tables.modulus, field.generator, compiled=False)
    messages = np.random.default_rng(0).integers(0, field.q, (2, grid.k))
    expected = results(StepwiseAxis, plain if grid.n <= 256 else field, grid, messages)
    for kind in kinds:
        for rows in ([0], [1, 0, 1], np.arange(333) % 7 % 2):
            *found, checks = results(kind, field, grid, messages[rows])
            assert np.array_equal(checks, expected[-1])
            for ours, theirs in zip(found, expected, strict=False):
                assert np.array_equal(ours, theirs[rows])


@pytest.mark.parametrize(
    ("q", "s", "m"),
    [(2, 2, 1), (2, 9, 1), (2, 2, 5), (4, 7, 1), (4, 3, 2), (32, 3, 1), (16, 2, 3), (256, 2, 1), (512, 3, 1)],
)
def test_characteristic_two(q, s, m):
    compare_with_plain([AdditiveAxis, DenseAxis, StepwiseAxis], galois.GF(q), s, m)


@pytest.mark.parametrize(
    ("q", "s", "m"), [(3, 3, 1), (5, 2, 3), (7, 5, 1), (31, 3, 2), (61, 4, 1), (127, 2, 1), (257, 2, 1)]
)
def test_prime_fields(q, s, m):
    compare_with_plain([ConvolutionAxis, DenseAxis, StepwiseAxis], galois.GF(q), s, m)


@pytest.mark.parametrize(("q", "s", "m"), [(9, 4, 1), (9, 2, 2), (125, 2, 1), (729, 1, 1)])
def test_odd_extension_fields(q, s, m):
    compare_with_plain([DenseAxis, StepwiseAxis], galois.GF(q), s, m)


@pytest.mark.parametrize(
    ("q", "m", "s", "degree"),
    [
        (2**16, 1, 2, 96000),
        (2**17, 1, 1, 70000),
        (65537, 1, 3, 150000),
        (2_000_003, 1, 1, 5000),
        (3**7, 1, 1, 2000),
        (256, 2, 2, 500),
        (1031, 2, 1, 900),
        (64, 3, 2, 120),
        (2, 18, 1, 9),
        (3, 1, 700, 1500),
    ],
)
def test_long_codes_agree_with_the_definition(q, m, s, degree):
    code = make(q, m, s, degree, systematic=False, layout="message-first")
    rows = [1, code.k // 3, code.k - 1]
    message = code.field.Zeros(code.k)
    message[rows] = code.field.Random(3, low=1, seed=1)
    word = code.encode(message)
    assert np.array_equal(word, product(message[None, rows], monomial_rows(code, code.monomials[rows]))[0])
    assert np.array_equal(code.unencode(word), message)
    assert np.array_equal(make(q, m, s, degree).encode(word[: code.k]), word)
    word[-1] += code.field(1)
    assert code.detect(word)
