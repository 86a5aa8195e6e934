import galois
import numpy as np
import pytest

from galois_multcodes._arithmetic.kinds.choice import arithmetic_of
from galois_multcodes._arithmetic.machine import jit
from galois_multcodes._univariate import berlekamp_massey

from ..oracles import schoolbook


def rank(matrix):
    """By galois's elementwise arithmetic, which compiles nothing more."""
    count = 0
    for column in range(matrix.shape[1]):
        rows = np.flatnonzero(matrix[:, column])
        if len(rows):
            pivot = matrix[rows[0]] / matrix[rows[0], column]
            matrix = matrix - matrix[:, column, None] * pivot
            count += 1
    return count


def has_relation(series, degree):
    """Whether the windows of `degree + 1` terms of all the series are dependent."""
    length = series.shape[1]
    rows = np.concatenate([series[:, degree - j : length - j] for j in range(degree + 1)])
    return rank(rows) < len(rows)


def some_series(field, width, length):
    """Random ones, zeros, a short recurrence, that with a late change, and a long run of zeros."""
    series = field.Random((5, width, length), seed=width)
    series[1] = 0
    series[2:4] = field(3) ** np.arange(length) + field(5) ** np.arange(length)
    series[3, :, -4] += field(1)
    series[4, :, : length // 2] = 0
    return series


@pytest.mark.parametrize("q", [256, 65537])
@pytest.mark.parametrize("width", [1, 3])
@pytest.mark.parametrize("way", ["dividing", "scaling", "twin", "halved"])
def test_a_relation_has_the_least_degree(q, width, way, monkeypatch):
    field = galois.GF(q)
    series = some_series(field, width, 40)
    lengths = np.array([33, 40, 40, 40, 39])
    monkeypatch.setattr(berlekamp_massey, "_prefers_division", lambda *_: way != "scaling")
    if way == "halved":
        monkeypatch.setattr(berlekamp_massey, "longest_plain_run", lambda *_: 4)
    arithmetic = arithmetic_of(field)
    with jit.forced(way != "twin"):
        relations, degrees = berlekamp_massey.shortest_relations(arithmetic, arithmetic.array(series), lengths)

    assert degrees[1:3].tolist() == [0, 2 if width == 1 else 0]
    for terms, length, relation, degree in zip(series, lengths, field(relations), degrees, strict=True):
        assert relation.any()
        assert not relation[:, degree + 1 :].any()
        assert not np.sum(schoolbook(relation, terms), axis=0)[degree:length].any()
        assert degree == 0 or not has_relation(terms[:, :length], degree - 1)
