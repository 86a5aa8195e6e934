"""Answers from the definitions, by galois's arithmetic alone, and the codes and words that tests share."""

import itertools
import json
import math
import os
import subprocess
import sys
from pathlib import Path

import galois
import numpy as np
from hypothesis import strategies as st

import galois_multcodes as mc

ROOT = Path(__file__).parents[1]
DATA, EXAMPLES = ROOT / "tests" / "data", ROOT / "docs" / "examples"


def vectors(name):
    """Stored answers, from `tests/data`."""
    return json.loads((DATA / f"{name}.json").read_text())


def make(q, m, s, degree, **options):
    """The code of a total degree, in the class that suits it. `q` is a field or its order."""
    field = galois.GF(q) if isinstance(q, int) else q
    if s == 1 and (m > 1 or "points" not in options):
        return mc.ReedMullerCode(degree, m, field=field, **options)
    if m == 1:
        return mc.DerivativeCode(degree, s, field=field, **options)
    return mc.MultiplicityCode(degree, m, s, field=field, **options)


def shuffled(q, m, s, degree, seed=0, **options):
    """The code in a random layout."""
    shape = make(q, m, s, degree, **options).positions.shape
    layout = np.random.default_rng(seed).permutation(math.prod(shape)).reshape(shape)
    return make(q, m, s, degree, layout=layout, **options)


@st.composite
def small_codes(draw, longest=300, product_sets=True):
    """A code of a total degree, with any points, message and layout."""
    shapes = itertools.product((2, 3, 4, 5, 7, 9), range(1, 7), range(1, 7))
    q, m, s = draw(st.sampled_from([(q, m, s) for q, m, s in shapes if q**m * math.comb(m + s - 1, m) <= longest]))
    options = {"systematic": draw(st.booleans())}
    top = m * (q - 1) if s == 1 else s * q - 1
    if draw(st.booleans()) and (m == 1 or product_sets):
        options["points"] = draw(st.lists(st.integers(0, q - 1), min_size=1, unique=True))
        top = m * (len(options["points"]) - 1) if s == 1 else s * len(options["points"]) - 1
    degree, layout = draw(st.integers(0, top)), draw(st.sampled_from([None, "points", "message-first", "shuffled"]))
    if layout == "shuffled":
        return shuffled(q, m, s, degree, draw(seeds), **options)
    return make(q, m, s, degree, layout=layout, **options)


seeds = st.integers(0, 1000)


def product(a, b):
    """A matrix product that does not wait for galois to compile one."""
    total = type(a).Zeros((len(a), b.shape[1]))
    for column, row in zip(a.T, b, strict=True):
        total += column[:, None] * row
    return total


def monomial_rows(code, monomials):
    """Derivative j of X^e at P is C(e, j) P^(e - j)."""
    field, points = code.field, code.points
    matrix = field.Zeros((len(monomials), code.n))
    for j, positions in zip(code.derivatives, code.positions.T, strict=True):
        binomials = [math.prod(map(math.comb, e.tolist(), j.tolist())) % field.characteristic for e in monomials]
        values = field(binomials)[:, None]
        for axis in range(code.m):
            values = values * points[:, axis] ** np.maximum(monomials[:, axis, None] - j[axis], 0)
        matrix[:, positions] = values
    return matrix


def all_words(q, length):
    return np.indices((q,) * length, dtype=np.uint8).reshape(length, -1).T


def all_codewords(code):
    """Of a polynomial code, with the zero word first."""
    return product(code.field(all_words(code.field.order, code.k)), monomial_rows(code, code.monomials))


def span(rows):
    """Every combination of the rows, with the zero word first."""
    return product(type(rows)(all_words(type(rows).order, len(rows))), rows)


def differing_points(code, a, b):
    """A mask of the points at which two words, or batches, differ."""
    return np.any((np.asarray(a) != np.asarray(b))[..., code.positions], axis=-1)


def damage(code, word, points, random):
    """A copy in which each of the points is wrong, in a random non-empty set of its entries."""
    errors = code.field.Random((len(points) + 1, code.sigma), low=1, seed=random)[1:]  # galois cannot draw no rows.
    spared = random.random(errors.shape) < 0.5
    spared[np.arange(len(points)), random.integers(0, code.sigma, len(points))] = False
    errors[spared] = 0
    word = word.copy()
    word[code.positions[np.asarray(points, dtype=int)]] += errors
    return word


def run_python(*arguments, **env):
    """Runs Python in the checkout, and returns what it printed."""
    command = [sys.executable, *map(str, arguments)]
    done = subprocess.run(command, env={**os.environ, **env}, cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def schoolbook(a, b):
    """Products of polynomials along the last axis, by galois's arithmetic."""
    total = type(a).Zeros((*np.broadcast_shapes(a.shape[:-1], b.shape[:-1]), a.shape[-1] + b.shape[-1] - 1))
    for i in range(a.shape[-1]):
        total[..., i : i + b.shape[-1]] += a[..., i, None] * b
    return total
