import galois
import numpy as np
import pytest

from galois_multcodes._arithmetic.kinds import arithmetic_of
from galois_multcodes._arithmetic.machine import jit
from galois_multcodes._index.grid import Grid
from galois_multcodes._index.monomial_set import TotalDegree
from galois_multcodes._transforms import multipoint
from galois_multcodes._transforms.newton import DenseAxis, SubspaceAxis, TreeAxis
from galois_multcodes._transforms.one_variable import SingleTransform
from galois_multcodes._transforms.tensor import Transform

from ..oracles import make, monomial_rows, product


def results(transform, messages):
    grid = transform.monomials
    slots, words = grid.natural_slots, transform.extend(messages, grid.information_slots, grid.natural_slots)
    return [
        words,
        transform.evaluate(messages, grid.monomial_slots, slots),
        transform.coefficients(words, slots),
        transform.detect(np.roll(words, 1, axis=1), slots),
        transform.extend_dual(messages[:, :1], grid.parity_slots[-1:], slots),
    ]


def compare_with_plain(kinds, GF, s, m=1, nodes=None):
    """The plain twin is dense matrices in NumPy, with no tiles or vectors."""
    field, side = arithmetic_of(GF), len(nodes or range(GF.order))
    grid = TotalDegree(Grid(side, m, s), 3 * s * side // 4 - 1)
    messages = field.array(np.random.default_rng(0).integers(0, min(field.q, 2**62), (2, grid.k)))
    with jit.forced(False):
        expected = results(Transform(field, grid, nodes, DenseAxis), messages)
    transforms = [Transform(field, grid, nodes, kind) for kind in kinds]
    for transform in transforms + [SingleTransform(field, grid, nodes, kind) for kind in (None, TreeAxis) if m == 1]:
        is_slow = grid.n > 500 or field.q > 2**32 or transform._axes[0].__class__ is TreeAxis
        for rows in ([0], [1, 0, 1], np.arange(9 if is_slow else 333) % 7 % 2):
            for order in "CF":
                for ours, theirs in zip(
                    results(transform, np.array(messages[rows], order=order)), expected, strict=True
                ):
                    assert np.array_equal(ours, theirs[rows])


@pytest.mark.parametrize(
    ("q", "s", "m"),
    [
        (2, 2, 1),
        (2, 9, 1),
        (2, 2, 5),
        (4, 7, 1),
        (4, 3, 2),
        (32, 3, 1),
        (16, 2, 3),
        (256, 2, 1),
        (512, 1, 1),
        (9, 14, 1),
        (9, 2, 2),
        (27, 4, 1),
        (125, 2, 1),
        (729, 1, 1),
    ],
)
def test_extension_fields(q, s, m):
    compare_with_plain([SubspaceAxis, DenseAxis, TreeAxis], galois.GF(q), s, m)


@pytest.mark.parametrize(("q", "s", "m"), [(3, 7, 1), (5, 2, 3), (7, 5, 1), (31, 3, 2), (257, 2, 1)])
def test_prime_fields(q, s, m):
    compare_with_plain([DenseAxis, TreeAxis], galois.GF(q), s, m)


@pytest.mark.parametrize(
    ("q", "s", "m", "nodes"),
    [
        (2**16, 3, 1, range(64)),
        (2**21, 2, 2, range(8)),
        (81, 5, 2, range(3)),
        (2**16, 1, 1, range(100)),
        (2**16, 1, 1, range(5, 900, 3)),
        (2**31 - 1, 2, 2, [5, 0, 9]),
        (2**64 - 59, 2, 1, range(9)),
        (2**100, 2, 1, [3, 1]),
    ],
)
def test_chosen_points(q, s, m, nodes):
    kinds = [DenseAxis, TreeAxis] + [SubspaceAxis] * (nodes in (range(64), range(8), range(3)))
    compare_with_plain(kinds, galois.GF(q), s, m, tuple(nodes))


@pytest.mark.usefixtures("both_ways")
def test_the_twin_of_a_program():
    compare_with_plain([SubspaceAxis], galois.GF(8), 3)
    compare_with_plain([SubspaceAxis], galois.GF(9), 4)


@pytest.mark.parametrize(
    ("q", "order", "shift"),
    [(257, 256, 1), (65537, 64, 3), (65537, 64, 1), (2**31 - 1, 63, 5), (256, 51, 2), (81, 80, 1)],
)
@pytest.mark.parametrize(("length", "orders"), [(1, 2), (20, 1), (20, 5), (700, 3)])
def test_every_domain_agrees_with_the_matrix(q, order, shift, length, orders):
    field, random = arithmetic_of(galois.GF(q)), np.random.default_rng(0)
    coset = field.multiply(field.powers(int(field.power(field.generator, (q - 1) // order)), order), shift)
    nodes = random.permutation(np.append(coset, field.zeros(1)))
    f, weights = (field.array(random.integers(0, q, shape)) for shape in [(3, length), (3, orders, len(nodes))])
    dense, kinds = multipoint.DenseDomain(field, nodes), multipoint.CheapestDomain(field, nodes).kinds
    for domain in [*kinds, multipoint._geometric(field, nodes)]:
        assert np.array_equal(domain.evaluate(f, orders), dense.evaluate(f, orders)), domain
        assert np.array_equal(domain.power_sums(weights, length), dense.power_sums(weights, length)), domain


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
