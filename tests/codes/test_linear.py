import gc
import math
import pickle
import weakref

import galois
import numpy as np
import pytest
import scipy.sparse
from hypothesis import given
from hypothesis import strategies as st

import galois_multcodes as mc
from galois_multcodes._arithmetic.machine import jit
from galois_multcodes._cores import systematic
from galois_multcodes._weights import effort

from ..matrices import (
    binary_golay,
    decode_by_brute_force,
    extended,
    least_weight,
    quadratic_residue_rows,
    random_generator,
    random_matrix,
    ternary_golay,
    weights_of,
    with_errors,
)
from ..oracles import all_words, product, seeds, span

GF2 = galois.GF2
HAMMING_CHECKS = GF2([[1, 0, 1, 0, 1, 0, 1], [0, 1, 1, 0, 0, 1, 1], [0, 0, 0, 1, 1, 1, 1]])


@pytest.fixture(autouse=True)
def _twins():
    """These jobs are tiny, and the searches' own tests compare the kernels with their twins."""
    with jit.forced(False):
        yield


def test_raid_6():
    field = galois.GF(256)
    code = mc.LinearCode(np.column_stack([np.eye(4, dtype=int), [1, 1, 1, 1], [1, 2, 4, 8]]), field=field)
    message, errors = code.decode([1, 2, 85, 4, 4, 41], errors=True)
    assert (code.d, code.is_systematic, message.tolist(), errors) == (3, True, [1, 2, 3, 4], 1)
    assert code.encode([1, 2, 3, 4], output="parity").tolist() == [4, 41]


def test_shares_of_mixed_derivative_orders():
    shares = mc.DerivativeCode(2, 2, field=galois.GF(65537), points=range(1, 8), systematic=False)
    shares = shares.puncture([1, 3, 5, 7, 8, 10, 12])
    code = mc.LinearCode(shares.G)
    assert (shares.d, shares.minimum_distance(), code.d) == (1, 4, 4)
    assert code.decode([810, 987, 1008, 1173, 231, 275, 319]).tolist() == [777, 11, 22]


@pytest.mark.parametrize(
    ("generator", "weights"),
    [
        (binary_golay, {0: 1, 8: 759, 12: 2576, 16: 759, 24: 1}),
        (ternary_golay, {0: 1, 6: 264, 9: 440, 12: 24}),
    ],
)
def test_the_golay_codes(generator, weights):
    code, longer = mc.LinearCode(generator()), mc.LinearCode(extended(generator()))
    assert code.d + 1 == longer.d == sorted(weights)[1]
    assert {weight: count for weight, count in enumerate(longer.weight_distribution()) if count} == weights
    assert longer.is_subcode(longer.dual())

    # The code is perfect, so every syndrome has an error within t.
    q = code.field.order
    syndromes = code.field(all_words(q, code.n - code.k))
    errors = code.decode_syndrome(syndromes)
    assert np.array_equal(product(errors, code.H.T), syndromes)
    assert np.bincount(weights_of(errors)).tolist() == [math.comb(code.n, w) * (q - 1) ** w for w in range(code.t + 1)]


@given(st.sampled_from([2, 3, 4]), st.integers(1, 5), st.integers(0, 9), seeds)
def test_a_generator_is_kept(q, k, redundancy, seed):
    generator = random_generator(galois.GF(q), k, k + redundancy, seed)
    code, messages = mc.LinearCode(generator), galois.GF(q)(all_words(q, k))
    words = code.encode(messages)
    assert np.array_equal(code.G, generator)
    assert np.array_equal(words, span(generator))
    assert np.array_equal(code.unencode(words), messages)
    assert code.is_systematic == np.array_equal(words[:, code.information_set], messages)
    assert code.d == code.minimum_distance() == least_weight(generator)
    assert code.weight_distribution() == np.bincount(weights_of(words), minlength=code.n + 1).tolist()
    assert not product(words, code.H.T).any()


@given(st.sampled_from([2, 3, 4]), st.integers(1, 4), st.integers(1, 4), seeds)
def test_parity_checks_are_kept(q, k, redundancy, seed):
    checks = random_generator(galois.GF(q), redundancy, k + redundancy, seed)
    code, words = mc.LinearCode(H=checks), random_matrix(galois.GF(q), 20, k + redundancy, seed)
    syndromes = product(words, checks.T)
    assert (code.k, code.is_systematic) == (k, True)
    assert np.array_equal(code.H, checks)
    assert np.array_equal(code.dual().G, checks)
    assert not product(code.G, checks.T).any()
    assert np.array_equal(code.syndrome(words), syndromes)
    errors, counts = code.decode_syndrome(syndromes, errors=True, radius=code.n)
    assert np.array_equal(product(errors, checks.T), syndromes)
    assert np.array_equal(counts, weights_of(words[:, None] - span(code.G)).min(axis=1))


def test_the_syndrome_of_a_hamming_code_spells_the_position():
    code = mc.LinearCode(H=HAMMING_CHECKS)
    assert code.information_set.tolist() == [0, 1, 2, 3]
    assert code.decode_syndrome([1, 0, 1]).tolist() == [0, 0, 0, 0, 1, 0, 0]


def test_dependent_rows_give_a_systematic_code():
    rows = GF2([[1, 1, 0, 1], [0, 0, 0, 0], [0, 1, 1, 1], [1, 0, 1, 0]])
    assert mc.LinearCode(rows).G.tolist() == [[1, 0, 1, 0], [0, 1, 1, 1]]
    assert mc.LinearCode(H=rows).H.tolist() == [[1, 1, 0, 1], [1, 0, 1, 0]][::-1]
    for nothing in (GF2.Zeros((0, 3)), GF2.Zeros((2, 3))):
        code = mc.LinearCode(H=nothing)
        assert (code.k, code.d, code.H.shape, code.decode([1, 0, 1]).tolist()) == (3, 1, (0, 3), [1, 0, 1])


@pytest.mark.parametrize(("q", "k", "n"), [(2, 5, 20), (2, 3, 40), (2, 7, 15), (3, 4, 13), (4, 3, 11), (9, 2, 8)])
@pytest.mark.parametrize("method", ["messages", "supports"])
def test_decoding_against_brute_force(q, k, n, method, monkeypatch):
    generator, random = random_generator(galois.GF(q), k, n, seed=3), np.random.default_rng(0)
    code = mc.LinearCode(generator, d=min(int(least_weight(generator)), 99 if method == "messages" else 7))
    if method == "messages":
        monkeypatch.setattr(effort, "supports", lambda *_: 1e16)
    else:
        monkeypatch.setattr(effort, "COMPARISON", math.inf)
    codewords = span(generator)
    words = with_errors(codewords[random.integers(0, q**k, 30)], random.integers(0, code.t + 3, 30), random)
    own_masks = random.random(words.shape).argsort(axis=1) < random.integers(0, code.d + 1, (30, 1))
    for erased in (np.zeros(n, dtype=bool), np.arange(n) == code.information_set[0], own_masks):
        found, counts = code.decode(words, erased, output="codeword", errors=True)
        pairs = zip(words, np.broadcast_to(erased, words.shape), strict=True)
        expected = [decode_by_brute_force(codewords, code.d, word, mask) for word, mask in pairs]
        assert list(zip(found.tolist(), counts, strict=True)) == expected


@pytest.mark.parametrize("q", [256, 65537, 2**64 - 59, 2**127 - 1])
def test_a_reed_solomon_code_as_a_matrix(q):
    structured, random = mc.ReedSolomonCode(9, 4, field=galois.GF(q), systematic=False), np.random.default_rng(0)
    code, messages = mc.LinearCode(structured.G), structured.field(random.integers(0, 256, (6, 4)))
    decoded, counts = code.decode(with_errors(code.encode(messages), [0, 1, 2, 2, 2, 3], random), errors=True)
    assert (code.d, counts.tolist()) == (6, [0, 1, 2, 2, 2, -1])
    assert np.array_equal(decoded[:5], messages[:5])
    assert pickle.loads(pickle.dumps(code)) == code


def test_a_long_code_decodes_to_its_radius():
    random = np.random.default_rng(0)
    with jit.forced(True):
        code = mc.LinearCode(quadratic_residue_rows(79), d=15)
        messages = random_matrix(GF2, 200, 40, seed=1)
        decoded, counts = code.decode(with_errors(code.encode(messages), 7, random), errors=True)
    assert np.array_equal(decoded, messages)
    assert set(counts) == {7}


def test_a_high_rate_needs_no_generator_matrix():
    checks = (np.arange(1, 2**16) >> np.arange(16)[:, None]) & 1
    word = np.arange(2**16 - 1) == 12345
    with mc.options(size_limit=2**26), jit.forced(True):
        code = mc.LinearCode(H=checks, field=GF2)
        decoded, count = code.decode(word, errors=True)
    assert (code.k, code.d, decoded.any(), count) == (2**16 - 17, 3, False, 1)


def test_all_that_a_code_offers():
    code, random = mc.LinearCode(H=mc.LinearCode(binary_golay()).H), np.random.default_rng(0)
    messages = random_matrix(GF2, 12, 12, seed=1)
    words = code.encode(messages)
    erased = random.random(words.shape).argsort(axis=1) < 6
    assert np.array_equal(code.fill_erasures(words, erased), words)
    assert np.array_equal(code.decode(with_errors(words, 3, random).T, axis=0), messages.T)
    assert np.array_equal(code.decode_soft(1.0 - 2.0 * np.asarray(words)), messages)
    assert np.array_equal(code.decode(with_errors(code.encode(messages[:, 5:]), 3, random)), messages[:, 5:])
    shards = [None, words[:, 1] + GF2(1), *words.T[2:]]
    assert np.array_equal(code.repair(shards), words.T)
    assert len(code.decode_list(GF2.Zeros(23), radius=7)) == 1 + 253

    for derived, d in [(code.puncture([0, 20]), 5), (code.shorten([3]), 7), (code.subcode(code.G[:4]), 7)]:
        sent = messages[:, : derived.k]
        assert derived.d == d
        assert np.array_equal(derived.decode(with_errors(derived.encode(sent), derived.t, random)), sent)

    product_code = mc.concatenate(mc.ReedSolomonCode(7, 3, field=galois.GF(16)), mc.LinearCode(H=HAMMING_CHECKS))
    assert np.array_equal(product_code.decode(with_errors(product_code.encode(messages), 7, random)), messages)


def test_equality_and_pickles():
    codes = [
        mc.LinearCode(HAMMING_CHECKS),
        mc.LinearCode(HAMMING_CHECKS, d=3),
        mc.LinearCode(HAMMING_CHECKS[::-1]),
        mc.LinearCode(H=HAMMING_CHECKS),
        mc.LinearCode(H=np.vstack([HAMMING_CHECKS, HAMMING_CHECKS])),
        mc.LinearCode(HAMMING_CHECKS.tolist(), field=galois.GF(4)),
        mc.LinearCode(HAMMING_CHECKS).puncture([0]),
    ]
    assert len(set(codes)) == len(codes)
    for code in codes:
        copy = pickle.loads(pickle.dumps(code))
        assert (copy, hash(copy), copy.d, repr(copy)) == (code, hash(code), code.d, repr(code))
        assert np.array_equal(copy.G, code.G)
        assert np.array_equal(copy.H, code.H)


def test_the_forms_of_a_matrix():
    integers, expected = np.asarray(HAMMING_CHECKS), mc.LinearCode(H=HAMMING_CHECKS)
    sparse = [scipy.sparse.csr_array(integers), scipy.sparse.coo_matrix(integers.astype(float))]
    for matrix in (integers.tolist(), integers.astype(bool), np.asfortranarray(integers), HAMMING_CHECKS, *sparse):
        assert mc.LinearCode(H=matrix, field=GF2) == expected
    assert mc.LinearCode(H=list(HAMMING_CHECKS)) == expected


@pytest.mark.parametrize("name", ["G", "H"])
def test_the_argument_is_neither_changed_nor_shared(name):
    matrix = HAMMING_CHECKS.copy()
    code = mc.LinearCode(**{name: matrix})
    assert np.array_equal(getattr(code, name), HAMMING_CHECKS)
    assert np.array_equal(matrix, HAMMING_CHECKS)
    matrix[...] = 0
    assert np.array_equal(getattr(code, name), HAMMING_CHECKS)


@pytest.mark.parametrize(
    ("arguments", "error", "text"),
    [
        ({}, TypeError, "not neither"),
        ({"G": HAMMING_CHECKS, "H": HAMMING_CHECKS}, TypeError, "not both"),
        ({"G": [[1, 0]]}, TypeError, "'field' must be given"),
        ({"G": [[1, 0]], "field": 2}, TypeError, "'field' must be a galois field"),
        ({"G": HAMMING_CHECKS, "field": galois.GF(3)}, TypeError, "'G' must be over the field GF.3."),
        ({"G": [GF2([1, 0]), galois.GF(3)([0, 1])]}, TypeError, "'G' must be over the field GF.2."),
        ({"G": [[1, 2]], "field": GF2}, ValueError, "'G' must hold elements"),
        ({"H": [[1, 0.5]], "field": GF2}, TypeError, "'H' must hold integers"),
        ({"G": [[1, 0], [1]], "field": GF2}, ValueError, "rows of one length"),
        ({"G": GF2([1, 1])}, ValueError, "'G' must be a matrix"),
        ({"H": GF2.Zeros((2, 0))}, ValueError, "at least one column"),
        ({"G": GF2.Zeros((2, 3))}, ValueError, "zero code"),
        ({"G": GF2.Zeros((0, 3))}, ValueError, "zero code"),
        ({"H": GF2.Identity(3)}, ValueError, "zero code"),
        ({"G": HAMMING_CHECKS, "d": 0}, ValueError, "'d' must be at least 1"),
        ({"G": HAMMING_CHECKS, "d": 2.0}, TypeError, "'d' must be an integer"),
        ({"G": HAMMING_CHECKS, "d": 5}, ValueError, "word of weight 4"),
        ({"H": HAMMING_CHECKS, "d": 4}, ValueError, "word of weight 3"),
        ({"G": GF2([[1, 1, 1, 1], [1, 1, 1, 0]]), "d": 2}, ValueError, "word of weight 1"),
        ({"G": np.broadcast_to(1, (10**6, 10**6)), "field": GF2}, mc.SizeLimitError, "'G'"),
        ({"G": [range(10**10)], "field": GF2}, mc.SizeLimitError, "'G'"),
        ({"H": scipy.sparse.coo_array((10**6, 10**7), dtype=int), "field": GF2}, mc.SizeLimitError, "'H'"),
    ],
)
def test_bad_input(arguments, error, text):
    with pytest.raises(error, match=text):
        mc.LinearCode(**arguments)


def test_a_false_distance_that_no_row_shows_is_found_by_the_search():
    code = mc.LinearCode([[1, 0, 1, 1, 1], [0, 1, 1, 1, 1]], field=GF2, d=4)
    assert (code.d, code.minimum_distance()) == (4, 2)
    assert code.decode([0, 0, 1, 1, 1], [True, True, False, False, False], errors=True)[1] == -1


def test_a_hopeless_decoding_is_refused_but_erasures_are_filled():
    structured = mc.ReedMullerCode(3, 9)
    with jit.forced(True):
        code = mc.LinearCode(structured.G, d=structured.d)
        words = code.encode(random_matrix(GF2, 10, code.k, seed=1))
        assert not code.decode(words, errors=True)[1].any()
        assert np.array_equal(code.fill_erasures(words, np.eye(10, code.n, dtype=bool)), words)
        with pytest.raises(mc.SizeLimitError, match="31 errors"):
            code.decode(with_errors(words, 31, np.random.default_rng(0)))


def projective_plane():
    """The lines of the plane of order 16, as the shifts of a perfect difference set."""
    line = [1, 2, 4, 8, 16, 32, 64, 91, 117, 128, 137, 182, 195, 205, 234, 239, 256]
    return GF2([np.roll(np.isin(np.arange(273), line), shift).astype(int) for shift in range(273)])


def test_a_repr_neither_waits_for_a_search_nor_passes_a_bound_for_the_distance():
    with jit.forced(True):
        code = mc.LinearCode(H=projective_plane())
        assert repr(code) == "<Linear Code: [273, 191] over GF(2)>"
        assert repr(code.shorten([0])) == "<Derived Code: [272, 190] over GF(2), Linear [273, 191].shorten([0])>"
        assert code.d == 6
        assert repr(code) == "<Linear Code: [273, 191, >=6] over GF(2)>"
        assert "[273, 191, >=6]" in str(code)
        assert repr(mc.LinearCode(H=projective_plane(), d=18)) == "<Linear Code: [273, 191, 18] over GF(2)>"
    assert repr(mc.LinearCode(binary_golay())) == "<Linear Code: [23, 12, 7] over GF(2)>"


@pytest.mark.parametrize("dtype", [bool, np.uint8, np.int64, float])
def test_a_sparse_matrix_takes_the_same_room_in_any_type(dtype):
    checks = scipy.sparse.csr_array((np.eye(100, 200) + np.eye(100, 200, 100)).astype(dtype))
    with mc.options(size_limit=3 * 100 * 200):
        assert mc.LinearCode(H=checks, field=GF2).k == 100


def test_the_entries_of_a_sparse_matrix_are_summed_and_checked():
    repeated = scipy.sparse.coo_array(([1, 1, 1], ([0, 0, 0], [0, 0, 2])), shape=(1, 3))
    assert mc.LinearCode(repeated, field=galois.GF(3)).G.tolist() == [[2, 0, 1]]
    assert repeated.nnz == 3
    with pytest.raises(ValueError, match="'G' must hold elements"):
        mc.LinearCode(repeated, field=GF2)


def test_a_matrix_of_many_blocks(monkeypatch):
    generator = random_generator(galois.GF(7), 9, 20, seed=1)
    expected = mc.LinearCode(generator)
    matrices = expected.H, mc.LinearCode(H=expected.H).G
    monkeypatch.setattr(systematic, "_LEAST_ROWS", 2)
    monkeypatch.setattr(systematic, "rows_per_block", lambda *_: 1)
    assert np.array_equal(mc.LinearCode(generator).H, matrices[0])
    assert np.array_equal(mc.LinearCode(H=matrices[0]).G, matrices[1])
    assert mc.LinearCode(matrices[1]).is_systematic


def test_a_code_is_freed_without_the_garbage_collector():
    gc.disable()
    try:
        code = mc.LinearCode(H=mc.LinearCode(binary_golay()).H)
        assert code.distance_bounds(outside=code.G[:3], seconds=None).upper == 7
        assert code.decode(np.arange(23) < 3, errors=True)[1] == 3
        matrix = weakref.ref(code._core.form.matrix)
        del code
        assert matrix() is None
    finally:
        gc.enable()
