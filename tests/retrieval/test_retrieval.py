import collections
import io
import itertools
import math
import pickle
import secrets

import galois
import numpy as np
import pytest

import galois_multcodes as mc
from galois_multcodes._arithmetic.machine import jit
from galois_multcodes._retrieval import storage

from ..oracles import make


@pytest.fixture(autouse=True)
def _twins():
    """Retrieval has no kernels of its own. One test runs it on those of the arithmetic."""
    with jit.forced(False):
        yield


def saved(array):
    file = io.BytesIO()
    np.save(file, array, allow_pickle=False)
    return np.load(io.BytesIO(file.getvalue()))


def fetch(scheme, shards, index):
    query = scheme.query(index)
    return query, [saved(scheme.answer(shard, saved(r))) for shard, r in zip(shards, query.requests, strict=True)]


@pytest.mark.parametrize(
    "parameters", [(2, 2, 2, 1), (2, 3, 1, 0), (5, 2, 2, 7), (7, 3, 2, 5), (9, 2, 3, 10), (16, 2, 1, 6), (16, 2, 2, 9)]
)
@pytest.mark.parametrize("length", [1, 70])
def test_records_survive_every_mix_of_wrong_and_missing_servers(parameters, length):
    code, random = make(*parameters), np.random.default_rng(0)
    scheme, q = mc.PrivateRetrieval(code), code.field.order
    database, slack = code.field.Random((code.k, length), seed=1), q - 2 - code.degree // code.s
    shards = scheme.encode(database)
    assert np.array_equal(np.concatenate(shards), code.encode(database.T).T[code.positions])
    for index, wrong in itertools.product(range(0, code.k, 1 + code.k // 5), range(slack // 2 + 1)):
        query, answers = fetch(scheme, shards, index)
        servers = random.permutation(np.delete(np.arange(q), query._secret.holder))
        for server in servers[:wrong]:  # A lie may touch a single symbol.
            at = (random.integers(len(answers[server])), 0, random.integers(length)) if index % 2 else ...
            answers[server][at] = (answers[server][at] + 1) % q
        for server in [*servers[wrong : slack - wrong], query._secret.holder]:
            answers[server] = None
        assert np.array_equal(query.recover(answers), database[index])
        answers[servers[-1]] = None  # An honest server, so this is one too many.
        with pytest.raises(mc.DecodingError):
            query.recover(answers)


def test_malformed_answers_count_as_missing():
    scheme = mc.PrivateRetrieval(make(16, 2, 2, 8))
    shards = scheme.encode([[1, 2, 3], [4, 5, 6]])
    query, answers = fetch(scheme, shards, 1)
    good = answers[0]
    answers[1:11] = [
        "no",
        7,
        [[1], []],
        good[:1],
        good[..., :2],
        good + 16,
        good * 1.0,
        galois.GF2(good % 2),
        good[..., :0],
        {},
    ]
    assert query.recover(answers).tolist() == [4, 5, 6]
    query, answers = fetch(scheme, shards, 5)
    assert query.recover(answers).tolist() == [0, 0, 0]
    answers[1:11] = [answer[..., :2] for answer in answers[1:11]]
    assert query.recover(answers, record_length=3).tolist() == [0, 0, 0]


def views(scheme, index, monkeypatch, fixed_mu=False):
    """What each server sees, counted over every outcome of every draw from `secrets`."""
    bounds, seen = [], [collections.Counter() for _ in range(scheme.num_servers)]
    monkeypatch.setattr(secrets, "randbelow", lambda bound: bounds.append(bound) or 0)
    scheme.query(index)
    ranges = [range(1 if fixed_mu and bound == scheme.num_servers - 1 else bound) for bound in bounds]
    for outcome in itertools.product(*ranges):
        draws = iter(outcome)
        monkeypatch.setattr(secrets, "randbelow", lambda bound, draws=draws: next(draws))
        for counter, request in zip(seen, scheme.query(index).requests, strict=True):
            counter[request.dtype, request.shape, request.tobytes()] += 1
    return seen


@pytest.mark.parametrize("parameters", [(5, 2, 2, 7), (3, 3, 2, 3)])
def test_every_server_sees_one_distribution_whatever_the_index(parameters, monkeypatch):
    scheme = mc.PrivateRetrieval(make(*parameters))
    seen = [counter for index in range(scheme.code.k) for counter in views(scheme, index, monkeypatch)]
    assert all(counter == seen[0] for counter in seen)
    assert len(seen[0]) == (scheme.num_servers - 1) * scheme.num_servers ** (scheme.code.m - 1)
    assert views(scheme, 0, monkeypatch, True) != views(scheme, scheme.code.k - 1, monkeypatch, True)


def test_costs():
    scheme = mc.PrivateRetrieval(make(7, 3, 2, 5))
    shards = scheme.encode(np.ones((56, 10), dtype=int))
    query, answers = fetch(scheme, shards, 0)
    assert scheme.upload == np.size(query.requests)
    assert scheme.download * 10 == np.size(answers)
    assert scheme.storage_overhead == np.size(shards) / 560


def test_bad_input():
    scheme = mc.PrivateRetrieval(make(5, 2, 2, 4))
    shard = scheme.encode([[1]])[0]
    for call, error, message in [
        (lambda: mc.PrivateRetrieval(make(5, 1, 2, 4)), ValueError, "m >= 2"),
        (lambda: mc.PrivateRetrieval(make(2, 5, 1, 2)), ValueError, "degree <"),
        (lambda: mc.PrivateRetrieval(make(2, 2, 3, 1)), ValueError, "s <= q"),
        (lambda: mc.PrivateRetrieval(5), TypeError, "'code'"),
        (lambda: scheme.encode(np.ones((16, 1), dtype=int)), ValueError, "at most k = 15"),
        (lambda: scheme.query(15), ValueError, "'index'"),
        (lambda: scheme.answer(shard, [0, 5]), ValueError, "'request'.*not 5"),
        (lambda: scheme.answer(shard, [0, -1]), ValueError, "'request'.*not -1"),
        (lambda: scheme.answer(shard, [0, 1, 2]), ValueError, "'request' must have shape"),
        (lambda: scheme.answer(shard, [0.0, 1.0]), TypeError, "'request'"),
        (lambda: scheme.answer(shard[1:], [0, 1]), ValueError, "'shard'"),
        (lambda: scheme.query(0).recover([None]), ValueError, "5 servers"),
        (lambda: scheme.query(0).recover([None] * 5), mc.DecodingError, "missing"),
    ]:
        with pytest.raises(error, match=message):
            call()


def test_the_callers_mistakes_are_not_blamed_on_the_servers():
    scheme = mc.PrivateRetrieval(make(5, 2, 2, 4))
    query, answers = fetch(scheme, scheme.encode([[1]]), 0)
    with pytest.raises(TypeError, match=r"'answers' must be a list.*not dict"):
        query.recover(dict(enumerate(answers)))
    with pytest.raises(TypeError, match="'answers' must hold integers, not float64"):
        query.recover([answer * 1.0 for answer in answers])


@pytest.mark.parametrize(("parameters", "collusion"), [((16, 2, 2, 5), 2), ((11, 3, 3, 4), 3), ((13, 2, 1, 2), 2)])
@pytest.mark.parametrize("reverse", [False, True])
def test_records_survive_along_curves(parameters, collusion, reverse):
    q, random = parameters[0], np.random.default_rng(0)
    code = make(*parameters, points=range(q)[:: -1 if reverse else 1])
    scheme = pickle.loads(pickle.dumps(mc.PrivateRetrieval(code, collusion=collusion)))
    database, slack = code.field.Random((code.k, 5), seed=1), q - 2 - (collusion + 1) * code.degree // code.s
    shards = mc.PrivateRetrieval(code).encode(database)
    for index, wrong in itertools.product(range(0, code.k, 1 + code.k // 3), range(slack // 2 + 1)):
        query, answers = fetch(scheme, shards, index)
        servers = random.permutation(np.delete(np.arange(q), query._secret.holder))
        for server in servers[:wrong]:
            answers[server] = (answers[server] + 1) % q
        for server in servers[wrong : slack - wrong]:
            answers[server] = None
        assert np.array_equal(pickle.loads(pickle.dumps(query)).recover(answers), database[index])
        answers[servers[-1]] = None
        with pytest.raises(mc.DecodingError):
            query.recover(answers)


@pytest.mark.parametrize(("parameters", "collusion"), [((5, 2, 1, 1), 2), ((7, 2, 1, 1), 3), ((3, 2, 2, 1), 2)])
def test_colluding_servers_see_one_distribution_and_one_more_do_not(parameters, collusion, monkeypatch):
    scheme, bounds, seen = mc.PrivateRetrieval(make(*parameters), collusion=collusion), [], []
    monkeypatch.setattr(secrets, "randbelow", lambda bound: bounds.append(bound) or 0)
    scheme.query(0)
    for index in range(scheme.code.k):
        draws = itertools.chain.from_iterable(itertools.product(*map(range, bounds)))
        monkeypatch.setattr(secrets, "randbelow", lambda bound, draws=draws: next(draws))
        seen.append(np.array([scheme.query(index).requests for _ in range(math.prod(bounds))]))

    def is_private(size):
        groups = itertools.combinations(range(scheme.num_servers), size)
        return all(len({tuple(sorted(view.tobytes() for view in x[:, group])) for x in seen}) == 1 for group in groups)

    assert is_private(collusion)
    assert scheme.num_servers == collusion + 1 or not is_private(collusion + 1)


def test_a_degree_too_high_for_the_collusion():
    with pytest.raises(ValueError, match="at most 9, not 10"):
        mc.PrivateRetrieval(make(16, 2, 2, 10), collusion=2)
    codes = mc.find_codes(50, field=galois.GF(16), collusion=2)
    assert all(mc.PrivateRetrieval(code, collusion=2).collusion == 2 for code in codes)
    assert make(16, 2, 2, 9) in codes
    with pytest.raises(ValueError, match="lines leave a product set"):
        mc.PrivateRetrieval(make(16, 2, 2, 3, points=range(8)))


@pytest.mark.parametrize("parameters", [(16, 2, 2, 20), (7, 3, 2, 5), (9, 2, 3, 10), (8, 2, 1, 3), (2, 2, 2, 1)])
@pytest.mark.parametrize(("length", "reverse"), [(1, True), (6, False)])
def test_repair_up_to_half_the_distance(parameters, length, reverse, monkeypatch):
    monkeypatch.setattr(storage, "columns_of_a_state", lambda *_: 4)  # So that damage comes to light block by block.
    q, random = parameters[0], np.random.default_rng(0)
    code = make(*parameters, points=range(q)[:: -1 if reverse else 1])
    scheme, database, slack = (
        mc.PrivateRetrieval(code),
        code.field.Random((code.k, length), seed=1),
        q - 1 - code.degree // code.s,
    )
    shards = scheme.encode(database)
    for wrong in range(slack // 2 + 1):
        given, servers = [np.array(shard) for shard in shards], random.permutation(q)
        for server in servers[:wrong]:
            at = tuple(random.integers(given[server].shape))
            given[server][at] = (given[server][at] + 1) % q
        for i, server in enumerate(servers[wrong : slack - wrong]):
            given[server] = [None, given[server][1:], given[server][..., 1:], "lost"][i % 4]
        before = pickle.dumps(given)
        assert np.array_equal(scheme.repair(given), shards)
        assert np.array_equal(scheme.decode(given), database)
        assert pickle.dumps(given) == before
    with pytest.raises(mc.DecodingError, match=f"at most {slack}"):
        scheme.repair([None] * (slack + 1) + shards[slack + 1 :])


@pytest.mark.parametrize("parameters", [(16, 2, 2, 12), (7, 3, 2, 3), (9, 2, 3, 10), (8, 2, 1, 1)])
@pytest.mark.parametrize(("points", "reverse"), [(..., False), (slice(1), True)])
def test_random_damage_is_repaired_past_half_the_distance(parameters, points, reverse):
    q, random = parameters[0], np.random.default_rng(0)
    code = make(*parameters, points=range(q)[:: -1 if reverse else 1])
    scheme, database = mc.PrivateRetrieval(code), code.field.Random((code.k, 60), seed=1)
    shards, bound = scheme.encode(database), q - 2 - code.degree // code.s
    for missing in (0, 1):
        given, servers = [np.array(shard) for shard in shards], random.permutation(q)
        for server in servers[:bound]:
            given[server][points] = random.integers(q, size=given[server][points].shape)
        for server in servers[:missing]:
            given[server] = None
        assert np.array_equal(scheme.repair(given), shards)
        assert np.array_equal(scheme.decode(given), database)
        given[servers[-1]] = None
        with pytest.raises(mc.DecodingError, match=f"wrong \\+ missing at most {bound}"):
            scheme.repair(given)


def test_servers_that_agree_on_their_lie_are_corrected_within_half_the_distance():
    scheme = mc.PrivateRetrieval(make(16, 2, 2, 12))
    shards, other = (scheme.encode(scheme.code.field.Random((91, 1), seed=seed).repeat(30, axis=1)) for seed in (1, 2))
    assert np.array_equal(scheme.repair([None, *other[1:5], *shards[5:]]), shards)


def test_on_kernels():
    scheme = mc.PrivateRetrieval(make(16, 2, 2, 20))
    with jit.forced(True):
        database = scheme.code.field.Random((scheme.code.k, 700), seed=1)
        shards = scheme.encode(database)
        given = [None, shards[0], *shards[2:]]
        query = scheme.query(200)
        answers = [None, *map(scheme.answer, given[1:], query.requests[1:])]
        assert np.array_equal(query.recover(answers), database[200])
        given[7], given[9] = scheme.code.field.Random((2, *shards[0].shape), seed=2)
        assert np.array_equal(scheme.decode(given), database)


def test_shards_whose_lines_are_all_right_are_still_checked_as_a_whole():
    scheme, high = mc.PrivateRetrieval(make(16, 2, 2, 8)), make(16, 2, 2, 12)
    x, y = mc.MultiPoly.variables(2, field=high.field)
    word = high.evaluate(x**6 * (x - y) ** 6)[high.positions].reshape(16, 16, 3, 1)
    with pytest.raises(mc.DecodingError):
        scheme.decode(list(word))


def test_bytes_and_mapped_shards(tmp_path):
    scheme, records = mc.PrivateRetrieval(make(256, 2, 1, 3)), [b"first", b"other"]
    np.save(tmp_path / "shards.npy", np.array(scheme.encode(records)))
    shards = [None, *np.load(tmp_path / "shards.npy", mmap_mode="r")[1:]]
    assert [bytes(row) for row in scheme.decode(shards)[:3]] == [*records, bytes(5)]


@pytest.mark.parametrize("changed", range(1, 6))
@pytest.mark.parametrize("length", [2, 4])
def test_answers_that_are_cut_or_padded_never_change_the_record(changed, length):
    scheme = mc.PrivateRetrieval(make(8, 2, 1, 1))
    query, answers = fetch(scheme, scheme.encode([[1, 2, 3]]), 0)
    answers[-changed:] = [np.pad(answer, [(0, 0), (0, 0), (0, 1)])[..., :length] for answer in answers[-changed:]]
    assert query.recover(answers, record_length=3).tolist() == [1, 2, 3]
    if changed == 1:  # One answer alone does not decode.
        assert query.recover(answers).tolist() == [1, 2, 3]
    else:
        with pytest.raises(mc.DecodingError, match="Pass record_length"):
            query.recover(answers)


@pytest.mark.parametrize("flatten", [bytes, lambda x: bytearray(bytes(x)), np.ravel, lambda x: x.ravel().tolist()])
def test_answers_and_shards_as_they_come_off_a_network(flatten):
    scheme = mc.PrivateRetrieval(make(256, 2, 2, 3))
    shards = scheme.encode([b"first", b"other"])
    query, answers = fetch(scheme, shards, 1)
    answers = list(map(flatten, answers))
    assert bytes(query.recover(answers)) == b"other"
    answers[1:5] = None, answers[2][:-1], answers[3][:0], answers[5]
    assert bytes(query.recover(answers)) == b"other"
    assert bytes(scheme.decode([None, *shards[1:250], *map(flatten, shards[250:])])[0]) == b"first"


def test_masked_arrays_and_memoryviews_of_shards():
    scheme = mc.PrivateRetrieval(make(8, 2, 1, 3))
    shards = scheme.code.field(scheme.encode([[1, 2, 3]]))
    masked = np.ma.MaskedArray(shards.copy(), mask=False)
    masked.mask[0] = masked.mask[3, 0, 0, 0] = True
    for given in (masked, np.asarray(shards).data, [np.asarray(shard).data for shard in shards]):
        assert np.array_equal(scheme.repair(given), shards)
    for given in (np.ma.MaskedArray(shards[..., 0]), np.asarray(shards)[..., 0].data):  # No record has a length.
        with pytest.raises(mc.DecodingError, match=r"The shape must be \(8, 1, record_length\)"):
            scheme.repair(given)


def test_endless_arguments_are_refused_before_they_are_read():
    scheme = mc.PrivateRetrieval(make(8, 2, 1, 3))
    shards = scheme.encode([[1]])
    for call, message in [
        (lambda: scheme.repair(itertools.repeat(None)), "8 servers"),
        (lambda: scheme.decode(range(10**12)), "8 servers"),
        (lambda: scheme.query(0).recover(itertools.repeat(None)), "8 servers"),
        (lambda: scheme.encode(range(10**12)), "at most k = 10"),
        (lambda: scheme.encode(np.broadcast_to(1.0, (10**11, 1))), "at most k = 10"),
        (lambda: scheme.answer(shards[0], range(10**12)), "'request' must have shape"),
    ]:
        with pytest.raises(ValueError, match=message):
            call()
    assert np.array_equal(scheme.repair([range(10**12), *shards[1:]]), shards)


def test_a_scheme_with_more_servers_than_memory_has_only_its_parameters():
    field = galois.GF(2**64 - 2**32 + 1, primitive_element=7, verify=False)
    scheme = pickle.loads(pickle.dumps(mc.PrivateRetrieval(mc.ReedMullerCode(1, 2, field=field))))
    assert scheme.upload == field.order
    with pytest.raises(mc.SizeLimitError):
        scheme.query(0)


def test_a_request_holds_nothing_of_the_others():
    assert all(request.base is None for request in mc.PrivateRetrieval(make(8, 2, 1, 3)).query(0).requests)


@pytest.mark.parametrize(("q", "m", "s", "degree"), [(8, 3, 2, 10), (7, 2, 3, 12), (16, 2, 1, 9)])
def test_long_words_are_encoded_in_the_shards_own_memory(q, m, s, degree, monkeypatch):
    scheme = mc.PrivateRetrieval(make(q, m, s, degree))
    database = np.random.default_rng(0).integers(0, q, (scheme.code.k - 3, 19))
    expected = scheme.encode(database)
    monkeypatch.setattr(storage, "_LONG_WORD_BYTES", 0)
    assert np.array_equal(scheme.encode(database), expected)
