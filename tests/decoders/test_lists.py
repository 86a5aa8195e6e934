import numpy as np
import pytest

from ..oracles import all_codewords, damage, differing_points, make, shuffled


@pytest.mark.parametrize(
    ("q", "s", "degree", "points"),
    [
        (7, 3, 3, None),
        (5, 4, 2, None),
        (7, 6, 4, range(1, 7)),
        (9, 4, 2, None),
        (4, 5, 1, None),
        (5, 3, 0, None),
        (4, 2, 3, None),
    ],
)
def test_against_brute_force(q, s, degree, points):
    code, random = shuffled(q, 1, s, degree, points=points), np.random.default_rng(0)
    codewords, sizes = np.asarray(all_codewords(code)), set()
    for trial in range(40):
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


def test_beyond_the_johnson_radius():
    code, random = make(257, 1, 32, 255, points=range(32), layout="points"), np.random.default_rng(0)
    assert (code.t, code.list_radius) == (12, 19)
    messages = code.field.Random((2, code.k), seed=1)
    a, b = code.encode(messages)
    assert np.array_equal(code.decode_list(damage(code, a, range(19), random)), messages[:1])
    assert code.decode_list(damage(code, a, range(20), random)).shape == (0, code.k)
    assert np.array_equal(code.decode_list(np.concatenate([a[: 13 * 32], b[13 * 32 :]])), messages[::-1])


@pytest.mark.parametrize("q", [7, 2**64 - 59])
def test_shortened_words_and_huge_fields(q):
    code = make(q, 1, 4, 2, points=range(7), layout="points")
    a, b = code.encode([[0, 1, 2], [1, 0, 0]])
    word = np.concatenate([a[:16], b[16:]])
    assert code.decode_list(word).tolist() == [[0, 1, 2], [1, 0, 0]]
    assert code.decode_list(word[1:]).tolist() == [[1, 2]]


def test_a_small_characteristic_stops_at_t():
    code = make(16, 1, 8, 20)
    assert code.list_radius == code.t
    with pytest.raises(ValueError, match="characteristic 2 would have to be above the degree 20"):
        code.decode_list(code.field.Zeros(code.n), radius=code.t + 1)
