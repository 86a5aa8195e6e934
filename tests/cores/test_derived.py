import pickle

import galois
import numpy as np
import pytest
from hypothesis import assume, given, settings

import galois_multcodes as mc

from ..oracles import all_words, make, product, seeds, shuffled, small_codes, span


def as_set(words):
    return set(map(tuple, np.asarray(words).tolist()))


def take_step(code, points, random):
    """A random step, checked against the same step on the list of all words. It also tracks each symbol's point."""
    GF, words, step = (
        code.field,
        span(code.G),
        random.choice(["puncture", "shorten", "scale", "subcode", "dual"], p=[0.3, 0.3, 0.15, 0.1, 0.15]),
    )
    chosen = random.permutation(code.n)[: random.integers(0, 4)]
    if step == "shorten" and random.integers(2):
        chosen = random.permutation(code.information_set)[: len(chosen)]
    if step == "dual":
        if code.k == code.n or GF.order ** (code.n - code.k) > 5000:
            return code, points
        new = code.dual()
        assert (new.k, product(code.G, new.G.T).any()) == (code.n - code.k, False)
        assert isinstance(code, mc.ReedMullerCode) or (np.array_equal(new.G, code.H) and new.is_systematic)
    elif step == "scale":
        factors = GF.Random(code.n, low=1, seed=random)
        new = code.scale(factors)
        assert as_set(span(new.G)) == as_set(words * factors)
        assert new.is_systematic if code.is_systematic else np.array_equal(new.G, code.G * factors)
    elif step == "subcode":
        rows = GF.Random((random.integers(1, code.k + 1), code.k), seed=random)
        if len(as_set(span(rows))) < GF.order ** len(rows):
            return code, points
        new = code.subcode(product(rows, code.G))
        assert np.array_equal(new.G, product(rows, code.G))
        assert new.is_subcode(code)
        assert code.is_subcode(new) == (new.k == code.k)
    else:
        rest = np.delete(np.arange(code.n), chosen)
        words = (words if step == "puncture" else words[~np.asarray(words)[:, chosen].any(axis=1)])[:, rest]
        if len(as_set(words)) == 1:
            with pytest.raises(ValueError, match="'positions' must leave"):
                getattr(code, step)(chosen)
            return code, points
        new = getattr(code, step)(chosen)
        assert as_set(span(new.G)) == as_set(words)
        if step == "puncture":
            assert np.array_equal(new.G, code.G[:, rest]) if new.k == code.k else new.is_systematic
            assert new.d >= max(code.d - len(set(points[chosen])), 1)
        elif code.is_systematic and np.isin(chosen, code.information_set).all():
            assert np.array_equal(new.G, code.G[~np.isin(code.information_set, chosen)][:, rest])
        points = points[rest]
    assert step in ("puncture", "dual") or new.d == code.d
    return new, points


def check_against_all_words(code, points, random):
    GF, messages = code.field, all_words(code.field.order, code.k)
    words = np.asarray(span(code.G))
    assert len(as_set(words)) == len(words)
    assert np.array_equal(code.encode(messages), words)
    assert np.array_equal(code.unencode(words), messages)
    stands = np.array_equal(words[:, code.information_set], messages)
    assert code.is_systematic == stands or (
        stands and hasattr(code, "degree")
    )  # The three codes say how they were built.
    assert np.array_equal(product(GF(words[:, code.information_set]), code.systematic_generator_matrix()), words)
    assert not product(code.G, code.H.T).any()
    assert np.array_equal(np.delete(code.H, code.information_set, axis=1), np.eye(code.n - code.k))
    weights = np.count_nonzero(words, axis=1)
    assert code.weight_distribution() == np.bincount(weights, minlength=code.n + 1).tolist()
    assert code.minimum_distance() == weights[1:].min()
    assert pickle.loads(pickle.dumps(code)) == code
    assert np.array_equal(pickle.loads(pickle.dumps(code)).G, code.G)

    membership = points[:, None] == np.unique(points)
    assert ((words[1:] != 0) @ membership).sum(axis=1).min() >= code.d
    for trial in range(6):
        word, mask = words[random.integers(len(words))].copy(), random.random(code.n) < trial % 2 * random.random() / 2
        wrong = random.permutation(code.n)[: random.integers(0, code.t + 2)]
        word[wrong] = random.integers(0, GF.order, len(wrong))
        assert code.detect(word) == (tuple(word) not in as_set(words))
        erased = mask @ membership
        distances = ((words != word) @ membership & ~erased).sum(axis=1)
        decoded, count = code.decode(word, mask, "codeword", True)
        is_within = 2 * distances.min() + erased.sum() < code.d
        assert (decoded.tolist(), count) == (
            (words[distances.argmin()].tolist(), distances.min()) if is_within else (word.tolist(), -1)
        )
        fitting = words[np.all((words == word) | mask, axis=1)]
        if len(fitting) == 1:
            assert np.array_equal(code.fill_erasures(word, mask), fitting[0])
        else:
            with pytest.raises(mc.DecodingError):
                code.fill_erasures(word, mask)
        radius = random.integers(0, code.max_radius + 1)
        near = ((words != word) @ membership).sum(axis=1) <= radius
        assert as_set(code.decode_list(word, radius=radius)) == as_set(messages[near])


@settings(max_examples=120)
@given(small_codes(28), seeds)
def test_random_chains_against_the_list_of_all_words(code, seed):
    assume(code.field.order**code.k <= 5000)
    random, points = np.random.default_rng(seed), np.argsort(code.positions.ravel()) // code.sigma
    for _ in range(1 + seed % 5):
        code, points = take_step(code, points, random)
    check_against_all_words(code, points, random)


@pytest.mark.parametrize("c", [0, 1, 5])
def test_reed_solomon_with_any_first_root(c):
    peer = galois.ReedSolomon(15, 9, c=c)
    points = peer.alpha ** np.arange(14, -1, -1)
    code = mc.DerivativeCode(8, 1, field=peer.field, points=points).scale(points ** (1 - c))
    assert np.array_equal(code.G, peer.G)
    assert np.array_equal(code.encode([1, 2, 3]), peer.G[6:, 6:].T.dot(peer.field([1, 2, 3])))
    assert code.is_subcode(peer)
    assert not code.is_subcode(galois.ReedSolomon(15, 9, c=c + 1))


def test_published_codes():
    code = mc.ReedMullerCode(1, 4, layout="points").puncture([0])
    assert [(x.n, x.k, x.d) for x in (code, code.dual())] == [(15, 5, 7), (15, 10, 4)]
    tetra = mc.ReedMullerCode(2, 5).shorten([0, 1])
    assert tetra.weight_distribution()[8:25:4] == [345, 5320, 8835, 1848, 35]
    assert not mc.ReedMullerCode(1, 4).is_subcode(mc.ReedMullerCode(2, 4))
    assert mc.ReedMullerCode(1, 4, layout="points").is_subcode(mc.ReedMullerCode(2, 4, layout="points"))
    assert not code.is_subcode(mc.ReedMullerCode(2, 4))


@pytest.mark.parametrize(
    ("code", "d"),
    [
        (shuffled(7, 1, 3, 9), 4),
        (make(2**64 - 59, 1, 2, 7, points=range(3, 12)), 5),
        (make(13, 2, 1, 3, points=[1, 2, 5, 7, 8]), 5),
    ],
)
def test_duals_keep_a_distance_and_a_decoder(code, d):
    dual = code.scale(np.arange(code.n) % 5 + 1).dual()
    assert dual.d == d
    message = code.field.Random(dual.k, seed=1)
    word = dual.encode(message)
    word[code.positions[1 : 1 + dual.t]] += code.field(1)
    assert np.array_equal(dual.decode(word), message)
    assert code.dual().dual().is_subcode(code)


def test_a_chain_collapses():
    parent = code = mc.ReedMullerCode(2, 11)
    for _ in range(1200):
        code = code.puncture([code.n - 1])
    assert code == parent.puncture(range(848, 2048)) == pickle.loads(pickle.dumps(code))
    assert hash(code) == hash(parent.puncture(range(848, 2048)))
    assert parent.puncture([]).scale([1] * 2048) is parent


@pytest.mark.parametrize("step", ["puncture", "shorten"])
@pytest.mark.parametrize(
    ("code", "positions"),
    [(mc.ReedMullerCode(8, 16), [0, 7, 2**16 - 1]), (make(2**12, 1, 1, 2999), range(50, 4000, 40))],
)
def test_long_codes_need_no_dense_matrix(code, positions, step):
    with mc.options(size_limit=2**21):
        derived = getattr(code, step)(positions)
        message = code.field.Random(derived.k, seed=1)
        word = derived.encode(message)
        assert np.array_equal(derived.unencode(word), message)
        word[: 3 * derived.t : 3] += code.field(1)
        decoded, count = derived.decode(word, errors=True)
    assert (decoded.tolist(), count) == (message.tolist(), derived.t)


def test_bad_steps():
    code = make(3, 2, 1, 1)
    for call, error, message in [
        (lambda: code.puncture([1, 1]), ValueError, "1 is repeated"),
        (lambda: code.shorten([9]), ValueError, "from 0 to 8, not 9"),
        (lambda: code.puncture([-1]), ValueError, "not -1"),
        (lambda: code.puncture([True] * 9), TypeError, "integers"),
        (lambda: code.puncture(range(9)), ValueError, "at least one coordinate"),
        (lambda: code.shorten([0, 1, 2]), ValueError, "dimension 1 or more"),
        (lambda: code.scale([1] * 8 + [0]), ValueError, "zero at 8"),
        (lambda: code.scale([1] * 8), ValueError, r"shape \(9,\)"),
        (lambda: code.subcode(code.G[[0, 0]]), ValueError, "independent"),
        (lambda: code.subcode(np.eye(2, 9, dtype=int)), ValueError, "only codewords, but row 0"),
        (lambda: code.subcode(code.G[:, 1:]), ValueError, "length of 9"),
        (lambda: code.puncture(range(3, 9)).dual(), ValueError, "dimension 0"),
        (lambda: code.is_subcode(code.G), TypeError, "'other'"),
    ]:
        with pytest.raises(error, match=message):
            call()
