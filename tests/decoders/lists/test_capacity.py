"""Lists of derivative codes, past Johnson's radius."""

import itertools
import tracemalloc

import numpy as np
import pytest

from galois_multcodes._decoders.lists import guruswami_wang
from galois_multcodes._transforms.partial_fractions import hermite_of

from ...oracles import all_codewords, damage, differing_points, make


def mixture(code, codewords, shares, random):
    """A word that has so many random points of each codeword, and noise at the others."""
    word = code.field.Random(code.n, seed=random)
    parts = np.split(random.permutation(code.num_points), np.cumsum(shares))
    for codeword, points in zip(codewords, parts, strict=False):
        word[code.positions[points]] = codeword[code.positions[points]]
    return word


def sheets(code, words):
    return code._core.to_sheets(code._core.field.array(np.atleast_2d(words)))


@pytest.mark.parametrize(("q", "s", "degree"), [(7, 3, 3), (5, 4, 2), (7, 6, 4), (5, 3, 0), (5, 6, 4), (4, 5, 1)])
def test_every_window_against_brute_force(q, s, degree):
    code, random = make(q, 1, s, degree), np.random.default_rng(0)
    line, codewords = code._core.transform.hermite, all_codewords(code)
    sizes = set()
    for trial in range(16):
        sources = codewords[random.integers(0, len(codewords), 3)]
        word = mixture(code, sources, random.integers(0, q // 2 + 2, 3), random)
        erased = random.permutation(q) < trial % 2
        distances = (differing_points(code, codewords, word) & ~erased).sum(axis=1)
        problem = guruswami_wang.Problem(q - trial % 2, s, degree)
        for radius in {max(problem.radius(window), 0) for window in range(1, s + 1)}:
            found = guruswami_wang.near(line, None, degree, sheets(code, word)[0], erased, radius)
            assert sorted(found.tolist()) == sorted(sheets(code, codewords[distances <= radius]).tolist())
            sizes.add(len(found))
    assert {0, 1} <= sizes


def test_the_choice_of_window_against_trying_all():
    for nodes, s in itertools.product((1, 2, 7, 40), (1, 2, 5, 30)):
        for degree in range(0, nodes * s, 1 + nodes * s // 40):
            radii = [
                nodes - 1 - ((nodes * orders - degree) // (s - orders + 2) + degree) // orders
                for orders in range(s, 0, -1)
            ]
            problem = guruswami_wang.Problem(nodes, s, degree)
            assert problem.radius(problem.best_window()) == max(radii)
            assert problem.window_for(max(radii)) == 1 + radii.index(max(radii))


def test_the_radius_of_a_huge_code():
    assert make(65537, 1, 10**12, 60000).list_radius == 65536


def test_beyond_the_johnson_radius():
    code, random = make(65537, 1, 32, 255, points=range(32), layout="points"), np.random.default_rng(0)
    assert (code.t, code.list_radius) == (12, 19)
    messages = code.field.Random((2, code.k), seed=1)
    a, b = code.encode(messages)
    assert np.array_equal(code.decode_list(damage(code, a, range(19), random)), messages[:1])
    assert code.decode_list(damage(code, a, range(20), random)).shape == (0, code.k)
    assert np.array_equal(code.decode_list(np.concatenate([a[: 13 * 32], b[13 * 32 :]])), messages[::-1])


@pytest.mark.parametrize("erased", [0, 10])
def test_several_planted_words_on_a_long_code(erased):
    code, random = make(65537, 1, 48, 399, points=range(200)), np.random.default_rng(0)
    messages = code.field.Random((4, code.k), seed=1)
    word = code.field.Random(code.n, seed=2)
    needed = 200 - code.list_radius
    shares = [needed + 2, needed + 1, needed, needed - 1]
    parts = np.split(erased + random.permutation(200 - erased), np.cumsum(shares))
    for codeword, points in zip(code.encode(messages), parts, strict=False):
        word[code.positions[points]] = codeword[code.positions[points]]
    mask = np.isin(np.arange(code.n), code.positions[:erased, 3])
    assert np.array_equal(code.decode_list(word, erasures=mask), messages[:3])


@pytest.mark.parametrize("window", [2, 3, 4])
def test_a_space_of_solutions_of_the_largest_dimension(window):
    """Every point is from a member of one affine space of short polynomials, whose Wronskian is then the equation."""
    code, random = make(65537, 1, 24, 99, points=range(60), systematic=False), np.random.default_rng(0)
    radius = guruswami_wang.Problem(60, 24, 99).radius(window)
    polynomials = code.field.Zeros((window, code.k))
    polynomials[0] = code.field.Random(code.k, seed=1)
    polynomials[1:, :12] = code.field.Random((window - 1, 12), seed=2)
    offset, *directions = code.encode(polynomials)
    members = code.field.Zeros((60, code.n)) + offset
    for direction in directions:
        members += code.field.Random((60, 1), seed=random) * direction

    heavy = 60 // (60 - radius + 1)
    word = mixture(code, members, [60 - radius] * heavy + [1] * (60 - heavy), random)
    line = hermite_of(code._core.field, code._core.nodes, 24 - window + 1)
    assert len(guruswami_wang.solution_space(line, 99, sheets(code, word)[0])) == window
    found = code.decode_list(word, radius=radius, output="codeword")
    assert sorted(found.tolist()) == sorted(members[:heavy].tolist())


def test_memory_is_linear():
    peaks = []
    for points in (128, 512):
        code = make(65537, 1, 16, 8 * points - 1, points=range(points))
        message = code.field.Random(code.k, seed=1)
        word = damage(code, code.encode(message), range(code.list_radius), np.random.default_rng(0))
        assert np.array_equal(code.decode_list(word), [message])
        tracemalloc.start()
        code.decode_list(word)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] < 6 * peaks[0]


@pytest.mark.parametrize("q", [7, 2**64 - 59, 2**127 - 1])
def test_shortened_words_and_huge_fields(q):
    code = make(q, 1, 4, 2, points=range(7), layout="points")
    a, b = code.encode([[0, 1, 2], [1, 0, 0]])
    word = np.concatenate([a[:16], b[16:]])
    assert code.decode_list(word).tolist() == [[0, 1, 2], [1, 0, 0]]
    assert code.decode_list(word[1:]).tolist() == [[1, 2]]
    line, none = code._core.transform.hermite, np.zeros(7, dtype=bool)
    found = guruswami_wang.near(line, code._core.nodes, 2, sheets(code, word)[0], none, 4)
    assert sorted(line.field.integers(code._core.from_sheets(found)).tolist()) == sorted([a.tolist(), b.tolist()])
