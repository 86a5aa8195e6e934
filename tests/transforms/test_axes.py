"""Newton's maps by each kind of domain, against dense matrices in NumPy."""

import galois
import numpy as np
import pytest

from galois_multcodes._arithmetic.kinds.choice import arithmetic_of
from galois_multcodes._arithmetic.machine import jit
from galois_multcodes._index.grid import Grid
from galois_multcodes._index.monomial_set import TotalDegree
from galois_multcodes._transforms.choice import newton_domains
from galois_multcodes._transforms.domains.additive import AdditiveDomain
from galois_multcodes._transforms.domains.dense import DenseDomain
from galois_multcodes._transforms.newton import NewtonTreeDomain
from galois_multcodes._transforms.one_variable import SingleTransform
from galois_multcodes._transforms.tensor import Transform

from ..oracles import make, monomial_rows, product


def results(transform, messages):
    monomials, slots = transform.monomials, transform.grid.natural_slots
    words = transform.extend(messages, monomials.information_slots, slots)
    return [
        words,
        transform.evaluate(messages, monomials.monomial_slots, slots),
        transform.coefficients(words, slots),
        transform.detect(np.roll(words, 1, axis=1), slots),
        transform.extend_dual(messages[:, :1], monomials.parity_slots[-1:], slots),
    ]


def only_by(kind, transform):
    """The transform, with its choice of Newton's maps made for it."""
    (domain,) = (domain for domain in newton_domains(transform.field, transform.nodes) if type(domain) is kind)
    transform._domain = lambda count: domain
    return transform


def compare_with_plain(kinds, GF, s, m=1, nodes=None):
    """The plain twin is dense matrices in NumPy, with no tiles or vectors."""
    field, side = arithmetic_of(GF), len(nodes or range(GF.order))
    monomials = TotalDegree(Grid(side, m, s), 3 * s * side // 4 - 1)
    messages = field.random(np.random.default_rng(0), 2, monomials.k)
    with jit.forced(False):
        expected = results(only_by(DenseDomain, Transform(field, monomials, nodes)), messages)
    cases = [(Transform, kind) for kind in kinds]
    if m == 1:
        cases += [(SingleTransform, None), (SingleTransform, NewtonTreeDomain)]
    for transform_class, kind in cases:
        transform = transform_class(field, monomials, nodes)
        transform = only_by(kind, transform) if kind else transform
        is_slow = monomials.grid.n > 500 or field.q > 2**32 or kind is NewtonTreeDomain
        many = np.arange(9 if is_slow else 333) % 7 % 2
        for rows, order in [([0], "C"), ([1, 0, 1], "F"), (many, "C"), (many, "F")]:
            found = results(transform, np.array(messages[rows], order=order))
            for ours, theirs in zip(found, expected, strict=True):
                assert np.array_equal(ours, theirs[rows])


@pytest.mark.parametrize(
    ("q", "s", "m"),
    [
        (2, 2, 1),
        (2, 9, 1),
        (2, 2, 5),
        (4, 7, 1),
        (4, 3, 2),
        (16, 3, 1),
        (8, 2, 3),
        (256, 1, 1),
        (9, 10, 1),
        (9, 2, 2),
        (25, 1, 1),
    ],
)
def test_extension_fields(q, s, m):
    compare_with_plain([AdditiveDomain, DenseDomain, NewtonTreeDomain], galois.GF(q), s, m)


@pytest.mark.parametrize(("q", "s", "m"), [(3, 7, 1), (3, 2, 3), (7, 5, 1), (7, 3, 2)])
def test_prime_fields(q, s, m):
    compare_with_plain([DenseDomain, NewtonTreeDomain], galois.GF(q), s, m)


@pytest.mark.parametrize(
    ("q", "s", "m", "nodes"),
    [
        (2**16, 3, 1, range(64)),
        (2**21, 2, 2, range(8)),
        (16, 3, 2, (7, 2, 14, 11)),
        (9, 4, 2, (5, 6, 1)),
        (81, 5, 2, range(3)),
        (257, 2, 1, range(40)),
        (2**16, 1, 1, range(100)),
        (2**16, 1, 1, range(5, 300, 3)),
        (2**31 - 1, 2, 2, [5, 0, 9]),
        (2**64 - 59, 2, 1, range(9)),
        (2**100, 2, 1, [3, 1]),
    ],
)
def test_chosen_points(q, s, m, nodes):
    kinds = [DenseDomain, NewtonTreeDomain] + [AdditiveDomain] * (
        nodes in (range(64), range(8), range(3), (7, 2, 14, 11), (5, 6, 1))
    )
    compare_with_plain(kinds, galois.GF(q), s, m, tuple(nodes))


@pytest.mark.usefixtures("both_ways")
def test_the_twin_of_a_program():
    compare_with_plain([AdditiveDomain], galois.GF(8), 3)
    compare_with_plain([AdditiveDomain], galois.GF(9), 2)


@pytest.mark.parametrize(
    ("q", "m", "s", "degree"),
    [
        (2**16, 1, 2, 96000),
        (65537, 1, 1, 40000),
        (257, 1, 12, 2000),
        (81, 1, 30, 2000),
        (256, 2, 1, 400),
        (257, 2, 1, 300),
        (16, 3, 2, 30),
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
