import itertools

import numpy as np
import pytest

import galois_multcodes as mc

from ..oracles import all_codewords, differing_points, make, product, shuffled, vectors


@pytest.mark.parametrize("case", vectors("reed_muller_weights"), ids=lambda case: "q{q}-m{m}-d{degree}".format(**case))
def test_guava_vectors(case):
    code = make(case["q"], case["m"], 1, case["degree"])
    assert [code.n, code.k, code.d, code.weight_distribution()] == [
        case[x] for x in ("n", "k", "d", "weight_distribution")
    ]


TINY = [(2, 3, 1, d) for d in range(4)] + [(3, 2, 1, d) for d in range(5)] + [(3, 1, 2, d) for d in range(6)]
TINY += [(2, 2, 2, d) for d in range(4)] + [(3, 2, 2, 2), (3, 2, 2, 3), (2, 2, 3, 4), (4, 1, 3, 5), (9, 2, 1, 1)]


@pytest.mark.parametrize("parameters", TINY)
def test_distance_and_weights_by_brute_force(parameters):
    code = make(*parameters)
    words = np.asarray(all_codewords(code))
    distance = differing_points(code, words[1:], 0).sum(axis=1).min()
    assert distance == code.d if code.m == 1 or code.degree % code.s == 0 else distance >= code.d
    assert code.weight_distribution() == np.bincount(np.count_nonzero(words, axis=1), minlength=code.n + 1).tolist()


def test_weights_of_larger_codes():
    assert mc.ReedMullerCode(2, 6).weight_distribution()[16] == 2604  # The number of 4-flats in GF(2)^6.
    q = 2**64 - 59
    assert make(q, 1, 1, 1, points=[0, 1]).weight_distribution() == [1, 2 * (q - 1), (q - 1) ** 2]
    with pytest.raises(ValueError, match=r"limit is 2\^32 words.*needs 2\^93"):
        mc.ReedMullerCode(3, 8).weight_distribution()


@pytest.mark.parametrize("parameters", [(2, 4, 1, 1), (2, 3, 1, 0), (3, 2, 1, 3), (4, 2, 1, 2), (5, 1, 1, 2)])
def test_the_dual_in_every_layout(parameters):
    for code in (make(*parameters), make(*parameters, systematic=False), shuffled(*parameters)):
        dual = code.dual()
        assert code.k + dual.k == code.n
        assert not product(code.G, dual.G.T).any()
        assert np.array_equal(dual.positions, code.positions)
        assert dual.dual() == code


def test_extreme_degrees():
    full = make(3, 2, 1, 4)
    assert (full.H.shape, full.d, full.encode([1] * 9, output="parity").shape) == ((0, 9), 1, (0,))
    assert make(3, 2, 1, 0).encode([2]).tolist() == [2] * 9
    with pytest.raises(ValueError, match="no dual"):
        full.dual()


@pytest.mark.parametrize("parameters", [(2, 3, 1, 1), (3, 1, 2, 3), (2, 2, 2, 1)])
def test_every_set_of_positions(parameters):
    code = shuffled(*parameters)
    words = all_codewords(code)
    for positions in itertools.combinations(reversed(range(code.n)), code.k):
        determines = np.asarray(words)[1:, positions].any(axis=1).all()
        assert code.is_information_set(positions) is bool(determines)
        if determines:
            assert np.array_equal(product(words[:, positions], code.systematic_generator_matrix(positions)), words)
        else:
            with pytest.raises(ValueError, match="must be an information set"):
                code.systematic_generator_matrix(positions)


def test_the_first_positions_need_not_be_an_information_set():
    code = mc.ReedMullerCode(1, 3, layout="points")
    assert (code.n, code.k, code.d) == (8, 4, 4)
    assert not code.is_information_set([0, 1, 2, 3])
    assert not code.is_information_set([0, 1, 2, 2])


def test_the_checks_of_a_long_code_need_no_generator_matrix():
    code = mc.ReedMullerCode(16, 18)
    assert code.H.shape == (19, 2**18)
    assert not np.any(np.asarray(code.H) @ np.asarray(code.encode(code.field.Random(code.k, seed=1))) % 2)
