import math
import re

import galois
import numpy as np
import pytest

import galois_multcodes as mc
from galois_multcodes import _lists as lists
from galois_multcodes._arithmetic.machine import jit

from ...oracles import all_codewords, damage, differing_points, make, shuffled, span


@pytest.mark.parametrize(
    ("q", "s", "degree", "points"),
    [
        (7, 3, 3, None),
        (5, 4, 2, None),
        (7, 6, 4, range(1, 7)),
        (4, 5, 1, None),
        (5, 3, 0, None),
        (4, 2, 3, None),
    ],
)
@pytest.mark.parametrize("listed", [0, 24])
def test_the_default_radius_against_brute_force(q, s, degree, points, listed, monkeypatch):
    monkeypatch.setattr(lists, "MOST_LISTED_BITS", listed)
    code, random = shuffled(q, 1, s, degree, points=points), np.random.default_rng(0)
    codewords, sizes = np.asarray(all_codewords(code)), set()
    for trial in range(24):
        word = random.integers(0, q, code.n)
        sources = codewords[random.integers(0, len(codewords), trial % 4)]
        for point, source in enumerate(random.integers(0, len(sources) + trial % 2 or 1, code.num_points)):
            if source < len(sources):
                word[code.positions[point]] = sources[source, code.positions[point]]
        distances = differing_points(code, codewords, word).sum(axis=1)
        for radius in {max(code.t - 1, 0), min(code.t + 1, code.list_radius), code.list_radius}:
            found = code.decode_list(word, radius=radius, output="codeword")
            assert sorted(found.tolist()) == sorted(codewords[distances <= radius].tolist())
            assert differing_points(code, found, word).sum(axis=1).tolist() == sorted(distances[distances <= radius])
            sizes.add(len(found))
    assert {0, 1} <= sizes
    assert max(sizes) > 1 or code.list_radius < code.num_points / 2


def planted(code, codewords, random):
    """Each point is from one of a few codewords, or random."""
    sources = codewords[random.integers(0, len(codewords), random.integers(1, 4))]
    sources = np.vstack([sources, random.integers(0, code.field.order, (1, code.n))])
    table = np.arange(code.n)[:, None] if code._core.table is None else code._core.table
    word = np.zeros(code.n + 1, dtype=np.int64)
    for entries, source in zip(table, random.integers(0, len(sources), len(table)), strict=True):
        word[entries] = sources[source, entries]
    return word[:-1]


def johnson(points, d):
    return max(r for r in range(-1, points + 1) if (points - r) ** 2 > points * (points - d) or r < 0)


SMALL_CODES = [  # q, m, s, degree
    (17, 1, 1, 2),
    (16, 1, 2, 2),
    (4, 1, 3, 4),
    (9, 1, 2, 2),
    (2, 1, 5, 6),
    (7, 1, 3, 0),
    (5, 2, 1, 2),
    (3, 3, 1, 2),
    (4, 2, 2, 2),
    (3, 2, 3, 2),
    (2, 2, 5, 3),
    (2, 3, 2, 2),
    (2, 5, 1, 2),
    (2, 6, 1, 1),
    (2, 4, 1, 3),
]


def applies(step, q, m, s, degree):
    """A dual has lists if it is a code of polynomials, and the other steps need a message longer than a point."""
    if step == "dual":
        return m == 1 or s == 1
    return step is None or math.comb(m + degree, m) > math.comb(m + s - 1, m)


def derived(step, q, m, s, degree):
    """A code with few words."""
    code = shuffled(q, m, s, degree)
    if step == "dual":
        dual_degree = code.n - code.k - 1 if m == 1 else m * (q - 1) - degree - 1
        return shuffled(q, m, s, dual_degree).dual()
    return getattr(code, step)([*code.positions[1], code.positions[0, 0]][: code.k - 1]) if step else code


def check_lists(code, trials):
    random, core = np.random.default_rng(0), code._core
    codewords = np.asarray(span(code.G))
    for trial in range(trials):
        word, radius = planted(code, codewords, random), max(min(code.max_radius, code.d + 1) - trial % 3, 0)
        distances = core.touched(codewords != word).sum(axis=1)
        found = np.asarray(code.decode_list(word, radius=radius, output="codeword"))
        assert sorted(found.tolist()) == sorted(codewords[distances <= radius].tolist())
        assert core.touched(found != word).sum(axis=1).tolist() == sorted(distances[distances <= radius])
        nearest, count = code.decode(word, output="codeword", errors=True, radius=radius)
        assert count == (distances.min() if len(found) else -1)
        assert nearest.tolist() in (found.tolist() or [word.tolist()])


def check_lists_with_erasures(code, trials):
    """Fewer than d points are erased, each by one entry, and the radius is the largest that those allow."""
    random, core = np.random.default_rng(1), code._core
    codewords = np.asarray(span(code.G))
    for trial in range(trials):
        word = planted(code, codewords, random)
        erased = random.permutation(code.n) < min(1 + trial, code.d - 1)
        radius = min(lists.max_radius(core, code.field.order, erased), code.d)
        is_kept = ~core.touched(erased[None])
        distances = (core.touched(codewords != word) & is_kept).sum(axis=1)
        found = np.asarray(
            code.decode_list(np.where(erased, -1, word), radius=radius, erasures=erased, output="codeword")
        )
        assert sorted(found.tolist()) == sorted(codewords[distances <= radius].tolist())
        assert (core.touched(found != word) & is_kept).sum(axis=1).tolist() == sorted(distances[distances <= radius])


@pytest.mark.parametrize(
    ("step", "parameters"),
    [(step, x) for x in SMALL_CODES for step in (None, "puncture", "shorten", "dual") if applies(step, *x)],
)
def test_the_algebraic_methods_against_brute_force(step, parameters, monkeypatch):
    monkeypatch.setattr(lists, "MOST_LISTED_BITS", 0)
    code = derived(step, *parameters)
    assert code.max_radius >= johnson(code._core.num_points, code.d) or code.d == 1
    check_lists(code, 4)
    check_lists_with_erasures(code, 2)


@pytest.mark.parametrize(
    ("q", "s", "corners"),
    [
        (5, 1, [[2, 0], [0, 1]]),
        (4, 1, [[1, 0]]),
        (3, 2, [[2, 0], [0, 1]]),
        (2, 1, [[1, 1, 1, 0, 0], [0, 1, 0, 1, 0]]),
        (2, 1, [[0, 0, 0, 0, 0, 1, 1], [0, 0, 1, 0, 0, 0, 1], [1, 0, 0, 0, 0, 0, 0]]),
    ],
)
def test_codes_of_any_monomials(q, s, corners, monkeypatch):
    monkeypatch.setattr(lists, "MOST_LISTED_BITS", 0)
    exponents = sorted({e for corner in corners for e in np.ndindex(*np.add(corner, 1))})
    code = mc.MonomialCode(exponents, s, field=galois.GF(q))
    assert code.max_radius > code.t
    check_lists(code, 3)
    check_lists_with_erasures(code, 2)


@pytest.mark.parametrize("listed", [0, 24])
@pytest.mark.parametrize(
    "build",
    [
        lambda: make(2, 7, 1, 1),
        lambda: make(5, 1, 2, 3),
        lambda: make(2, 4, 1, 2).subcode(make(2, 4, 1, 2).G[2:8]),
        lambda: make(7, 1, 1, 2).scale([1, 2, 3, 4, 5, 6, 1]),
        lambda: mc.LinearCode(make(3, 2, 1, 1).G),
        lambda: mc.concatenate(make(4, 1, 1, 1), make(2, 2, 1, 1).shorten([0])),
    ],
)
def test_every_kind_of_code_takes_erasures(build, listed, monkeypatch):
    monkeypatch.setattr(lists, "MOST_LISTED_BITS", listed)
    check_lists_with_erasures(build(), 3)


def test_erasures_past_the_distance():
    code = make(2, 3, 1, 1, layout="points")
    assert len(code.decode_list([0] * 8, erasures=np.arange(8) < 4)) == 2
    assert len(code.decode_list(np.ma.masked_all(8, dtype=int))) == 16

    code = make(7, 2, 1, 5)
    sent, random = code.encode(code.field.Random(code.k, seed=1)), np.random.default_rng(0)
    erased = random.permutation(49) < code.d + 4
    assert np.array_equal(code.decode_list(sent, erasures=erased, output="codeword"), [sent])
    assert len(code.decode_list(sent + code.field(np.eye(49, dtype=int)[np.argmin(erased)]), erasures=erased)) == 0
    with pytest.raises(mc.DecodingError):
        code.decode_list(sent, erasures=np.arange(49) > 3)
    with pytest.raises(ValueError, match="between 0 and 0"):
        code.decode_list(sent, radius=1, erasures=erased)


@pytest.mark.parametrize(
    ("parameters", "points", "radius"),
    [
        ((251, 1, 1, 69), range(250), 113),
        ((256, 1, 1, 14), range(1, 64), 32),
        ((16, 1, 4, 20), None, 7),
        ((65537, 1, 2, 9), range(30), 17),
        ((2**32, 1, 1, 5), range(30), 16),
        ((2**64 - 59, 1, 1, 3), range(14), 7),
        ((2**100, 1, 1, 2), range(12), 6),
        ((16, 2, 1, 3), None, 135),
        ((7, 2, 2, 4), None, 21),
        ((5, 2, 1, 4), [4, 2, 1, 0, 3], 2),
        ((2, 8, 1, 3), None, 31),
    ],
)
def test_two_planted_words(parameters, points, radius):
    code, random = make(*parameters, points=points), np.random.default_rng(0)
    a = code.encode(code.field.Random(code.k, seed=1))
    b = a + code.systematic_generator_matrix()[-1]
    differing = random.permutation(np.flatnonzero(differing_points(code, a, b)))
    noise = max(min(2 * radius - len(differing), len(differing) // 4), 0)
    word = damage(code, a, differing[:noise] if code.field.order > 2 else [], random)
    word[code.positions[differing[noise:radius]]] = b[code.positions[differing[noise:radius]]]
    found = code.decode_list(word, radius=radius, output="codeword")
    assert a.tolist() in found.tolist()
    assert (b.tolist() in found.tolist()) == (differing_points(code, b, word).sum() <= radius)
    assert not code.detect(found).any()


@pytest.mark.usefixtures("both_ways")
def test_nearest_words():
    code = mc.ReedMullerCode(2, 6, layout="points")
    x = mc.MultiPoly.variables(6, field=code.field)
    cubic = mc.ReedMullerCode(3, 6, layout="points").evaluate(
        [x[0] * x[1] * x[2], x[0] * x[1] * x[2] + x[3] * x[4] * x[5]]
    )
    assert code.decode(cubic, errors=True, radius=64)[1].tolist() == [8, 14]
    assert code.decode(cubic, errors=True, radius=13)[1].tolist() == [8, -1]
    assert code.puncture([63]).decode(cubic[:, :63], errors=True, radius=63)[1].tolist() == [7, 13]


@pytest.mark.usefixtures("both_ways")
def test_the_search_of_a_tree_with_frozen_branches(monkeypatch):
    monkeypatch.setattr(lists, "MOST_LISTED_BITS", 0)
    check_lists(mc.MonomialCode([[0, 0, 0, 0], [1, 0, 0, 0], [0, 0, 1, 0], [1, 0, 1, 0], [0, 0, 0, 1]]), 3)


def test_long_and_empty_lists():
    assert len(make(17, 1, 1, 2, points=range(16)).decode_list([0] * 16, radius=14)) == 1 + 120 * 16
    assert len(make(256, 1, 1, 6, points=range(20)).decode_list([0] * 10 + [1] * 10, radius=9)) == 0


@pytest.mark.parametrize("q", [16, 17])
def test_the_twins_give_the_same_list(q):
    code = make(q, 1, 1, 6, points=range(16))
    a, b = code.encode(code.field.Random((2, code.k), seed=1))
    word = np.where(np.arange(16) < 6, b, a)
    found = code.decode_list(word, radius=6, output="codeword")
    with jit.forced(False):
        assert code.decode_list(word, radius=6, output="codeword").tolist() == found.tolist()
    assert a.tolist() in found.tolist()


def test_bad_radii():
    code = make(251, 1, 1, 69, points=range(250))
    word = code.field.Zeros(250)
    for radius in (-1, 119):
        with pytest.raises(ValueError, match=f"between 0 and 118, which is max_radius, not {radius}"):
            code.decode_list(word, radius=radius)
    with pytest.raises(ValueError, match="puncture"):
        code.decode(word, np.arange(250) == 0, radius=91)
    with mc.options(size_limit=10**5):
        with pytest.raises(mc.SizeLimitError, match="largest radius that fits is") as error:
            code.decode_list(word, radius=118)
        largest = int(re.search(r"fits is (\d+)", str(error.value))[1])
        assert len(code.decode_list(word, radius=largest)) == 1
        with pytest.raises(mc.SizeLimitError):
            code.decode_list(word, radius=largest + 1)
        with pytest.raises(mc.SizeLimitError, match="This list"):
            make(2, 5, 1, 2).decode_list([0] * 32, radius=16)


@pytest.mark.parametrize("size_limit", [2**31, 2**20])
@pytest.mark.parametrize("listed", [0, 2**62])
def test_lists_and_ties_go_by_distance_and_then_by_integers(size_limit, listed, monkeypatch):
    monkeypatch.setattr("galois_multcodes._lists._FREE_ENUMERATION", listed)
    code = make(2, 4, 1, 2, layout="points")
    codewords = sorted(all_codewords(code).tolist())
    words = np.random.default_rng(0).integers(0, 2, (20, code.n))
    with mc.options(size_limit=size_limit):
        nearest = code.decode(words, radius=4, output="codeword")
        for word, first in zip(words, nearest, strict=True):
            distances = (np.array(codewords) != word).sum(axis=1)
            expected = [codewords[i] for i in np.argsort(distances, kind="stable") if distances[i] <= 4]
            assert code.decode_list(word, radius=4, output="codeword").tolist() == expected
            assert first.tolist() == expected[0]
