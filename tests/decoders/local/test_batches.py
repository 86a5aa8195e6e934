"""Local decoding of many indices in one call."""

import tracemalloc

import galois
import numpy as np
import pytest
from scipy.stats import chi2_contingency, chisquare

import galois_multcodes as mc
from galois_multcodes._arithmetic.machine import jit
from galois_multcodes._decoders.local import decoder
from galois_multcodes._decoders.local.pencil import Pencil

from ...oracles import damage, make, shuffled

CODES = {
    "lines": lambda: make(16, 2, 2, 20),
    "lines in three variables": lambda: shuffled(7, 3, 3, 6, points=[3, 0, 6, 4, 1, 5, 2]),
    "one variable": lambda: make(16, 1, 2, 9, points=range(1, 12)),
    "a flat": lambda: make(7, 3, 1, 7, layout="points"),
    "some monomials": lambda: mc.MonomialCode([[0, 0], [1, 0], [2, 0], [0, 1], [1, 1]], 2, field=galois.GF(7)),
}


def results_and_failures(code, word, points, **options):
    """The failures, or else the results."""
    try:
        return code.correct_locally(word, points, **options).tolist()
    except mc.DecodingError as error:
        return error.indices.tolist()


@pytest.mark.parametrize("name", CODES)
def test_every_point_and_index_with_a_wrong_point(name, both_ways):
    code, random = CODES[name](), np.random.default_rng(0)
    message = code.field.Random(code.k, seed=1)
    sent = code.encode(message)
    word = damage(code, sent, [1], random)
    points = random.permutation(code.num_points)
    assert np.array_equal(code.correct_locally(word, points), sent[code.positions[points]])
    assert np.array_equal(code.decode_locally(word, range(code.k), repeats=2), message)


@pytest.mark.parametrize("name", CODES)
def test_a_seed_fixes_the_result_whatever_the_source_the_threads_and_the_kernels(name, monkeypatch):
    code, random = CODES[name](), np.random.default_rng(0)
    wrong = random.choice(code.num_points, code.num_points // 3, replace=False)
    word = damage(code, code.encode(code.field.Random(code.k, seed=1)), wrong, random)
    points = np.arange(40) % code.num_points
    expected = results_and_failures(code, lambda asked: word[code.positions[asked]], points, seed=5)
    monkeypatch.setattr(decoder, "items_per_task", lambda _: 7)
    with mc.options(threads=2):
        assert results_and_failures(code, word, points, seed=5) == expected
    with jit.forced(False):
        assert results_and_failures(code, word, points, seed=5) == expected


def test_shapes():
    code = make(16, 2, 2, 20)
    message = code.field.Random(code.k, seed=1)
    word, indices = code.encode(message), np.array([[5, 0, 5], [230, 1, 2]], dtype=np.uint8).T
    assert np.array_equal(code.decode_locally(word, indices), message[indices])
    assert np.array_equal(code.correct_locally(word, indices), word[code.positions[indices]])
    assert np.array_equal(code.decode_locally(word[9:] * 0, [0, code.k - 10]), [0, 0])
    assert code.decode_locally(word, np.int8(3)).shape == ()
    assert code.decode_locally(word, []).shape == (0,)
    assert code.correct_locally(word, []).shape == (0, 3)
    for index, error, message in [
        ([0, code.k], ValueError, f"'index'.*not {code.k}"),
        ([-1], ValueError, "'index'.*not -1"),
        ([0.5], TypeError, "'index'"),
        (np.ones(3, dtype=bool), TypeError, "'index'"),
        (range(10**10), mc.SizeLimitError, "'index'"),
    ]:
        with pytest.raises(error, match=message):
            code.decode_locally(word, index)
    with pytest.raises(ValueError, match="'index'"):
        code.decode_locally(word[9:], [code.k - 9])


def test_a_function_is_called_once_for_each_repeat():
    code, sizes = make(16, 2, 2, 20), []

    def source(points):
        sizes.append(len(points))
        return np.zeros((len(points), 3), dtype=int)

    code.decode_locally(source, np.arange(5000) % code.k, repeats=3)
    assert sizes == [5000 * code.locality] * 3


@pytest.mark.parametrize("seed", [0, None])
@pytest.mark.parametrize("parameters", [(7, 2, 2, 4), (2, 4, 1, 2), (7, 3, 1, 2)])
def test_each_read_is_uniform_and_independent_of_the_next_index(parameters, seed, monkeypatch):
    monkeypatch.setattr("os.urandom", np.random.default_rng(1).bytes)
    code, target, calls = make(*parameters), 9, []

    def source(points):
        calls.append(points)
        return np.zeros((len(points), code.sigma), dtype=int)

    code.correct_locally(source, np.full(10_000, target), seed=seed)
    reads = calls[0].reshape(10_000, code.locality)
    for column in reads.T:
        counts = np.bincount(column, minlength=code.num_points)
        assert counts[target] == 0
        assert chisquare(np.delete(counts, target)).pvalue > 1e-4
    pairs = np.bincount(reads[::2, 0] % 7 * 7 + reads[1::2, 0] % 7).reshape(7, 7)
    assert chi2_contingency(pairs).pvalue > 1e-4


@pytest.mark.parametrize(
    ("parameters", "errors", "tau"),
    [((16, 2, 2, 20), 7, 2), ((7, 3, 2, 6), 12, 1), ((2, 8, 1, 2), 8, 0), ((7, 3, 1, 7), 5, 2), ((7, 2, 1, 1), 8, 2)],
)
def test_failure_rates_are_within_the_bound(parameters, errors, tau):
    code, random = make(*parameters), np.random.default_rng(0)
    sent = code.encode(code.field.Random(code.k, seed=1))
    in_one_line = np.arange(1, tau + 2)  # So that some tries do fail.
    elsewhere = random.choice(np.arange(tau + 2, code.num_points), errors - tau - 1, replace=False)
    word = damage(code, sent, [*in_one_line, *elsewhere], random)
    source = decoder.Source(lambda points: (np.asarray(word)[code.positions[points]], None), code.sigma, False)
    local = decoder.LocalDecoder(code._core.field, Pencil(code._core.monomials, code.field.order), None)

    def failure_rate(trials, repeats):
        """The public method would raise at the first failure, and so hide those that go unnoticed."""
        request = decoder.Request(local.pencil.least, repeats, random)
        entries, outcomes = local.recover(source, np.zeros(trials, dtype=np.int64), request)
        return np.mean((outcomes != decoder.RECOVERED) | np.any(entries != np.asarray(sent)[code.positions[0]], axis=1))

    bound = code.locality * errors / (code.num_points - 1) / (tau + 1)
    assert 0 < failure_rate(3000, 1) <= bound < 0.4
    assert failure_rate(100, 25) == 0


def test_the_error_says_which_indices_failed():
    code = make(16, 2, 2, 8)
    indices, spoiled = np.arange(10, 40), [1, 2, 3, 5, 8, 13, 21, 22, 23, 29]

    def source(points):
        entries = np.zeros((len(indices), code.locality, 3), dtype=int)
        entries[spoiled] = np.random.default_rng(0).integers(0, 16, entries[spoiled].shape)
        return entries.reshape(-1, 3)

    with pytest.raises(mc.DecodingError, match=r"the indices 11, 12, 13, 15, 18, 23, 31, 32 and 2 more\.") as caught:
        code.decode_locally(source, indices, repeats=2, seed=0)
    assert np.array_equal(caught.value.indices, indices[spoiled])


def test_the_vote_is_taken_for_each_point():
    answers = iter([[0, 1, 1], [0, 0, 1], [1, 0, 1], [0, 1, 0]])
    with pytest.raises(mc.DecodingError, match=r"tied over point 5\.") as caught:
        make(2, 3, 1, 0).correct_locally(lambda points: next(answers), [4, 5, 6], repeats=4)
    assert caught.value.indices.tolist() == [5]
    answers = iter([[1, 1], [0, 1], [0, 0]])
    assert make(2, 3, 1, 0).correct_locally(lambda points: next(answers), [4, 5], repeats=3).tolist() == [[0], [1]]


def test_the_memory_does_not_grow_with_the_reads(monkeypatch):
    monkeypatch.setattr(decoder, "MOST_SYMBOLS_PER_CALL", 2**16)
    code = make(16, 2, 2, 20)
    word, indices = code.field.Zeros(code.n), np.arange(40_000) % code.k
    code.decode_locally(word, indices[:9])
    tracemalloc.start()
    code.decode_locally(word, indices)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 8 * len(indices) * code.locality / 2


def test_a_mapped_word_is_touched_only_where_it_is_read(tmp_path):
    code, asked = make(16, 2, 2, 20), []
    sent = np.asarray(code.encode(np.arange(code.k) % 16))
    code.decode_locally(lambda points: asked.append(points) or sent[code.positions[points]], [5, 77], seed=0)
    word = np.full(code.n, 255, dtype=np.uint8)  # No element, so reading it would be an error.
    word[code.positions[asked[0]]] = sent[code.positions[asked[0]]]
    np.save(tmp_path / "word.npy", word)
    assert code.decode_locally(np.load(tmp_path / "word.npy", mmap_mode="r"), [5, 77], seed=0).tolist() == [5, 13]


@pytest.mark.parametrize("is_nested", [False, True])
def test_concatenated_codes(is_nested):
    outer = make(16, 2, 2, 10)
    if is_nested:
        code = mc.concatenate(mc.concatenate(outer, make(16, 1, 1, 2, points=range(5))), make(2, 3, 1, 1))
    else:
        code = mc.concatenate(outer, make(2, 5, 1, 2).shorten(range(4)))
    message = code.field.Random(code.k, seed=1)
    word = code.encode(message)
    word[::10] += code.field(1)
    word[:40] += code.field.Random(40, seed=2)
    indices = np.random.default_rng(0).permutation(code.k).reshape(2, -1)
    assert np.array_equal(code.decode_locally(word, indices, seed=0), message[indices])
    assert code.decode_locally(word, []).shape == (0,)
    with pytest.raises(mc.DecodingError) as caught:
        code.decode_locally(code.field.Random(code.n, seed=3), [7, 8], seed=0)
    assert caught.value.indices.tolist() == [7, 8]
