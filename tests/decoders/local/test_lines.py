"""More lines than a target needs: how they are drawn, their vote, and the bounds of `lines_needed`."""

import itertools

import galois
import numpy as np
import pytest
from scipy.stats import binom, chisquare

import galois_multcodes as mc
from galois_multcodes._arithmetic.machine import jit
from galois_multcodes._decoders.local import decoder, vote
from galois_multcodes._decoders.local.pencil import Pencil

from ...oracles import make, shuffled


def points_read(code, targets, lines, seed=0):
    """Of shape (targets, lines, points of a line)."""
    calls = []

    def source(points):
        calls.append(points)
        return np.zeros((len(points), code.sigma), dtype=int)

    code.correct_locally(source, targets, lines=lines, seed=seed)
    (points,) = calls
    return points.reshape(len(targets), lines, -1)


def failures(code, entries, lines, trials, random):
    """
    How many reads of point 0 of the zero word are wrong or fail. `entries(points)` takes a row of points for each read.

    The public method would raise at the first failure, and so hide those that go unnoticed.
    """
    pencil = Pencil(code._core.local_set, code.field.order)

    def read(points):
        return entries(points.reshape(-1, lines * pencil.points)).reshape(-1, code.sigma).astype(np.uint8), None

    local = decoder.LocalDecoder(code._core.field, pencil, None)
    source, request = decoder.Source(read, code.sigma, True), decoder.Request(lines, 1, random)
    found, outcomes = local.recover(source, np.zeros(trials, dtype=np.int64), request)
    return np.count_nonzero((outcomes != decoder.RECOVERED) | found.any(axis=1))


def random_errors(code, count, random):
    """Each read meets errors of its own."""

    def entries(points):
        is_wrong = random.permuted(np.tile(np.arange(code.num_points) < count, (len(points), 1)), axis=1)
        values = is_wrong * random.integers(1, code.field.order**code.sigma, is_wrong.shape)
        values = np.take_along_axis(values, points, axis=1)
        return values[..., None] // code.field.order ** np.arange(code.sigma) % code.field.order

    return entries


def towards(code, poly, per_line, count):
    """
    Errors that move whole lines through point 0 towards one wrong codeword, `per_line` of them on each line.

    The polynomial has as many zeros as it can on the lines that are chosen, which are those where it has most.
    """
    rival = np.asarray(code.evaluate(poly))[code.positions]
    lines = points_read(code, [0], (code.num_points - 1) // (code.field.order - 1))[0]
    differs = rival[lines].any(axis=2)
    table = np.zeros_like(rival)
    for line in np.argsort(differs.sum(axis=1), kind="stable")[: count // per_line]:
        points = lines[line][differs[line]][:per_line]
        table[points] = rival[points]
    return table


@pytest.mark.parametrize(
    ("parameters", "total"), [((7, 2, 2, 4), 8), ((7, 3, 1, 2), 57), ((2, 4, 1, 1), 35), ((3, 4, 1, 4), 40)]
)
def test_the_lines_are_distinct_and_uniform_and_there_are_no_more(parameters, total):
    code = make(*parameters)
    with jit.forced(False):
        everything = {frozenset(line) for line in points_read(code, [5], total)[0].tolist()}
        assert len(everything) == total
        assert len(set(np.delete(np.bincount([point for line in everything for point in line]), 5))) == 1
        for lines in (3, total // 2):
            reads = [list(map(frozenset, read)) for read in points_read(code, [5] * 400, lines).tolist()]
            assert all(len(set(read)) == lines for read in reads)
            last = [read[-1] for read in reads]
            assert chisquare([last.count(line) for line in everything]).pvalue > 1e-4
    with pytest.raises(ValueError, match=f"'lines' must be between . and {total}, .* not {total + 1}"):
        code.correct_locally(np.zeros(code.n, dtype=int), 5, lines=total + 1)


def test_more_flats_than_a_word_can_number():
    code = make(2, 40, 1, 3)
    reads = points_read(code, [77], 20)[0] ^ 77
    assert all({a ^ b for a, b in itertools.combinations(flat, 2)} == set(flat) for flat in reads.tolist())
    assert len(set(map(frozenset, reads.tolist()))) == 20


@pytest.mark.parametrize(
    "build",
    [
        lambda: make(16, 2, 2, 20),
        lambda: make(16, 2, 4, 40, layout="points"),
        lambda: shuffled(7, 3, 3, 6, points=[3, 0, 6, 4, 1, 5, 2]),
        lambda: make(7, 3, 1, 7),
        lambda: make(2, 8, 1, 2),
    ],
)
def test_a_damaged_word_is_read_whatever_the_source_and_the_threads(build, both_ways):
    code, random = build(), np.random.default_rng(0)
    message = code.field.Random(code.k, seed=1)
    word, errors = code.encode(message), code.t // 2
    wrong = code.positions[random.choice(code.num_points, errors, replace=False)]
    word[wrong] += code.field.Random(wrong.shape, low=1, seed=random)
    lines, indices = code.lines_needed(errors, failure=1e-4), random.integers(0, code.k, 20)
    with mc.options(threads=2):
        assert np.array_equal(code.decode_locally(word, indices, lines=lines, seed=1), message[indices])
    assert code.decode_locally(lambda points: word[code.positions[points]], 3, lines=lines, seed=2) == message[3]


def test_the_least_number_of_lines_is_the_default():
    code, asked = make(16, 2, 2, 20), []
    code.correct_locally(lambda points: asked.append(points) or np.zeros((30, 3), dtype=int), 9, seed=0)
    assert np.array_equal(points_read(code, [9], 2).ravel(), asked[0])
    assert code.lines_needed(0) == code.lines_needed(2, worst_case=True) == 2
    assert make(16, 1, 2, 9).lines_needed(5, worst_case=True) == 1


@pytest.mark.parametrize("m", [2, 3])
def test_the_vote_finds_the_heaviest_form_of_all(m):
    """Against all the linear forms, with so many wrong lines that the heaviest ones often mislead."""
    code, random, count, lines = make(7, m, 2, 2), np.random.default_rng(0), 60, 8
    field, pencil = code._core.field, Pencil(code._core.monomials, 7)
    directions = pencil.draw(field, random, count, lines)[..., 0].astype(int)
    values = random.integers(0, 7, (count, lines)) * (random.random((count, lines)) < 0.4)
    weights = random.integers(0, 6, (count, lines))
    systems = field.zeros(count, lines, 2, m + 2)
    systems[:, :, 1, 1:] = np.dstack([directions, values])
    entries, is_found = vote.elect(field, pencil, systems, weights)

    forms = np.array(list(itertools.product(range(7), repeat=m)))
    support = ((directions @ forms.T % 7 == values[..., None]) * weights[..., None]).sum(axis=1)
    is_alone = (support == support.max(axis=1, keepdims=True)).sum(axis=1) == 1
    assert np.array_equal(is_found, is_alone)
    assert 0 < is_found.sum() < count
    assert np.array_equal(entries[is_found, 1:], forms[support.argmax(axis=1)][is_found])


@pytest.mark.parametrize(
    ("parameters", "errors"),
    [
        ((16, 2, 2, 20), 40),
        ((16, 2, 1, 14), 10),
        ((16, 2, 3, 36), 20),
        ((7, 3, 2, 8), 50),
        ((7, 3, 1, 5), 45),
        ((2, 8, 1, 2), 22),
        ((7, 3, 1, 8), 10),
    ],
)
def test_the_bound_for_random_errors_holds_and_is_not_ten_times_too_cautious(parameters, errors):
    code, random, trials = make(*parameters), np.random.default_rng(0), 400
    lines, least = code.lines_needed(errors, failure=0.05), Pencil(code._core.monomials, code.field.order).least
    entries = random_errors(code, errors, random)
    assert failures(code, entries, lines, trials, random) <= binom.isf(1e-3, trials, 0.05)
    assert lines < 10 * least or failures(code, entries, lines // 10, trials, random) > 0.05 * trials


@pytest.mark.parametrize("per_line", [2, 3, 4, 5])
@pytest.mark.parametrize(("m", "s", "errors"), [(2, 1, 25), (2, 2, 25), (3, 2, 400)])
def test_the_bound_for_the_worst_case_holds_and_is_not_ten_times_too_cautious(m, s, errors, per_line):
    """A line has the distance 5. So 3 errors mislead it a little, and 5 fully. The rival is wrong in its top order."""
    code, random, trials = make(16, m, s, 10 * s + s - 1), np.random.default_rng(0), 300
    x = mc.MultiPoly.variables(m, field=code.field)[0]
    poly = x ** (s - 1)
    for root in code.field.elements[1:11]:
        poly *= (x - root) ** s
    table = towards(code, poly, per_line, errors)
    lines = code.lines_needed(errors, failure=0.1, worst_case=True)
    assert failures(code, table.__getitem__, lines, trials, random) <= binom.isf(1e-3, trials, 0.1)
    if per_line == 5:
        assert failures(code, table.__getitem__, max(lines // 10, m ** (s - 1)), trials, random) > 0.1 * trials


def test_the_figures_of_the_large_code():
    code = make(256, 2, 2, 500)
    assert code.lines_needed(code.t) <= 40
    assert code.lines_needed(460, failure=1e-3, worst_case=True) <= 130
    # The 257 lines have the distance 5, and two forms may agree on one of them. So 2 * errors must be below 256 * 5.
    assert code.lines_needed(639, worst_case=True, failure=1e-30) == 257
    with pytest.raises(ValueError, match=r"'errors' must be at most 639, .* not 767"):
        code.lines_needed(code.t, worst_case=True)


def test_a_concatenated_code():
    code, random = mc.concatenate(make(16, 2, 2, 20), make(2, 5, 1, 2).shorten(range(4))), np.random.default_rng(0)
    message = code.field.Random(code.k, seed=1)
    scattered, packed = code.encode(message), code.encode(message)
    scattered[random.choice(code.n, 350, replace=False)] += code.field(1)
    packed.reshape(256, -1)[random.choice(256, 30, replace=False), :4] += code.field(1)
    for word, lines in [(scattered, code.lines_needed(350)), (packed, code.lines_needed(120, worst_case=True))]:
        with pytest.raises(mc.DecodingError, match=r"lines=code\.lines_needed"):
            code.decode_locally(word, range(200), seed=0)
        assert np.array_equal(code.decode_locally(word, range(200), lines=lines, seed=0), message[:200])


def test_bad_input():
    code = make(16, 2, 2, 20)
    word = code.field.Zeros(code.n)
    for call, error, message in [
        (lambda: code.decode_locally(word, 0, lines=1), ValueError, "'lines' must be between 2 and 17"),
        (lambda: code.decode_locally(word, 0, lines=3.0), TypeError, "'lines'"),
        (lambda: make(16, 1, 2, 9).correct_locally(word[:32], 0, lines=2), ValueError, "between 1 and 1"),
        (lambda: make(2, 30, 1, 3).correct_locally(len, 0, lines=10**9), mc.SizeLimitError, "fewer lines"),
        (lambda: code.lines_needed(-1), ValueError, "'errors'"),
        (lambda: code.lines_needed(257), ValueError, "'errors'"),
        (lambda: code.lines_needed(256), ValueError, "'errors' must be at most"),
        (lambda: code.lines_needed(5, failure=0), ValueError, "'failure'"),
        (lambda: code.lines_needed(5, failure=float("nan")), ValueError, "'failure'"),
        (lambda: code.lines_needed(5, failure="1"), TypeError, "'failure'"),
        (lambda: make(16, 2, 2, 31).lines_needed(5), ValueError, "Local decoding needs"),
        (lambda: code.correct_locally(word, code.points[83]), TypeError, "number of a point.*code.points == x"),
        (lambda: code.correct_locally(word, list(code.points[83])), TypeError, "number of a point"),
    ]:
        with pytest.raises(error, match=message):
            call()
    assert make(16, 1, 2, 9).correct_locally(word[:32], galois.GF(16)(3)).tolist() == [0, 0]
