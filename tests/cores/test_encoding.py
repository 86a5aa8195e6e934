"""Every route to a codeword gives the same one, and a matrix is built only when it pays."""

import math

import numpy as np
import pytest

import galois_multcodes as mc
from galois_multcodes._arithmetic.machine import jit
from galois_multcodes._cores import encoding

from ..oracles import make, monomial_rows, product


@pytest.fixture(autouse=True)
def _without_kernels():
    with jit.forced(False):
        yield


@pytest.mark.parametrize("q", [2, 7, 256, 2**127 - 1])
@pytest.mark.parametrize("options", [{}, {"layout": "points"}, {"systematic": False}], ids=str)
def test_every_route(q, options):
    code = make(q, 3, 1, 1, points=[0, 1], **options)
    rows = monomial_rows(code, code.monomials)
    coefficients = code.field.Random((300, code.k), seed=1)
    expected = product(coefficients, rows)
    messages = expected[:, code.information_set] if code.is_systematic else coefficients
    core = code._core

    outputs = {False: expected} | ({True: expected[:, core.parity_set]} if code.is_systematic else {})
    for only_parity, wanted in outputs.items():
        for count, order in [(1, "C"), (5, "C"), (5, "F"), (300, "F")]:
            batch = np.array(core.field.array(np.asarray(messages[:count])), order=order)
            routes = encoding.Encoding(core)
            by_matrices = routes._matrix_costs(count, order == "F", only_parity)
            own = core.parity if only_parity else core.encode
            for encode in [own, *(routes._by_matrix(name, only_parity) for name in by_matrices)]:
                assert core.field.integers(encode(batch)).tolist() == wanted[:count].tolist()


def costing(code, nanoseconds):
    """The code, with a transform that claims to take so long for each message."""
    code._core.encoding_cost = lambda count: nanoseconds * count
    return code


def test_a_matrix_is_built_once_it_would_have_paid_for_itself():
    code = costing(make(2, 4, 1, 2), 10**9)
    expected, built = make(2, 4, 1, 2).G[0], []
    for _ in range(code.k + 1):
        assert np.array_equal(code.encode(np.eye(code.k, dtype=int)[0]), expected)
        built.append(code._core.has_generator)
    assert built == [False] * code.k + [True]


def test_a_matrix_that_exists_is_used_at_once():
    code = costing(make(2, 4, 1, 2), 10**9)
    row = code.G[3]
    code._core.encode = None
    assert np.array_equal(code.encode(np.eye(code.k, dtype=int)[3]), row)
    assert np.shares_memory(code.G, code._core.generator)


@pytest.mark.parametrize(("nanoseconds", "size_limit"), [(0, 2**31), (10**9, 900)])
def test_no_matrix_that_is_slower_or_too_large(nanoseconds, size_limit):
    code = costing(make(2, 6, 1, 3), nanoseconds)
    with mc.options(size_limit=size_limit):
        code.encode(np.ones((1000, code.k), dtype=int))
    assert not {"generator", "parity_matrix"} & set(vars(code._core))


def test_a_few_long_shards_go_straight_to_a_row_map(monkeypatch):
    code = make(256, 1, 1, 9, points=range(14))
    data = code.field.Random((10, 4096), seed=1)
    expected = product(code.G[:, 10:].T, data)
    monkeypatch.setattr(type(code._core.field), "matmul_cost", lambda *_: math.inf)
    code._core.parity = code._core.encode = None
    assert np.array_equal(code.encode(data, output="parity", axis=0), expected)
    assert np.array_equal(code.encode(data, axis=0), np.vstack([data, expected]))
