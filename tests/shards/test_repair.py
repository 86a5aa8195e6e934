import itertools
import tracemalloc
import warnings

import galois
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import galois_multcodes as mc
from galois_multcodes._arithmetic.machine import jit
from galois_multcodes._shards import rebuilders

GF = galois.GF(256)
GOLDILOCKS = 2**64 - 2**32 + 1
BLS12_381 = 0x73EDA753299D7D483339D80809A1D80553BDA402FFFE5BFEFFFFFFFF00000001


@pytest.fixture(autouse=True)
def _twins():
    """Kernels are the subject only of the tests that ask for them."""
    with jit.forced(False):
        yield


def RS(n, k, field=GF, **options):
    return mc.ReedSolomonCode(n, k, field=field, **options)


def stored(code, length):
    return np.asarray(code.encode(code.field.Random((code.k, length), seed=1), axis=0))


def plus(code, shard, error):
    """Without galois's arithmetic, which is compiled for each field."""
    return shard ^ error if code.field.characteristic == 2 else (shard + error) % code.field.order


def damaged(code, shards, missing=(), wrong=(), columns=None):
    """A list of read-only shards. The wrong ones get independent errors in those columns, or in all."""
    random, q = np.random.default_rng(2), code.field.order
    columns = np.arange(shards.shape[1]) if columns is None else np.asarray(columns)
    errors = np.triu(random.integers(1, min(q, 2**31), (len(wrong), len(columns))))
    result = shards.copy()
    for position, error in zip(wrong, errors, strict=True):
        result[position, columns] = plus(code, shards[position, columns], error)
    result.setflags(write=False)
    return [None if position in missing else row for position, row in enumerate(result)]


def assert_repairs(code, given, shards, wrong=(), **options):
    repaired, found = code.repair(given, errors=True, **options)
    assert all(type(shard) is code.field for shard in repaired)
    assert np.array_equal([np.asarray(shard) for shard in repaired], shards)
    assert found == sorted(wrong)


def test_two_wrong_shards_of_six():
    shards = [bytes.fromhex(text) for text in ["5758595a", "65666768", "696a6b6c", "6d6e6f60", "31323334", "75767738"]]
    repaired, wrong = RS(6, 3).repair(shards, errors=True)
    assert wrong == [0, 4]
    assert b"".join(map(bytes, repaired[:3])) == b"abcdefghijkl"


def test_none_is_a_lost_shard():
    code, shards = RS(5, 3), [None, b"efgh", b"ijkl", None, b"qrs4"]
    assert b"".join(map(bytes, code.repair(shards, check=False)[:3])) == b"abcdefghijkl"
    assert bytes(code.decode(shards, axis=0)) == b"abcdefghijkl"


@pytest.mark.usefixtures("both_ways")
@pytest.mark.parametrize(("missing", "wrong"), [((), (0, 5, 13)), ((2,), (3, 11)), ((0, 12), (9,)), ((1, 2, 3), ())])
def test_ten_and_four(missing, wrong):
    code = RS(14, 10)
    shards = stored(code, 5000)
    assert_repairs(code, damaged(code, shards, missing, wrong), shards, wrong)


def test_every_pattern_of_damage_is_repaired_or_refused_as_promised():
    code = RS(6, 2)
    shards = stored(code, 8)
    for states in itertools.product("smw", repeat=code.n):
        missing, wrong = ([i for i, state in enumerate(states) if state == kind] for kind in "mw")
        given = damaged(code, shards, missing, wrong)
        if len(missing) == code.n - code.k:
            with pytest.warns(UserWarning, match="nothing could be checked"):
                repaired = code.repair(given)
            assert np.array_equal(repaired, shards) == (not wrong)
        elif len(wrong) + len(missing) <= code.d - 2:
            assert_repairs(code, given, shards, wrong)
        else:
            with pytest.raises(mc.DecodingError, match="Too many shards"):
                code.repair(given)


CODES = {
    "20 + 20": lambda: RS(40, 20),
    "long": lambda: RS(200, 140),
    "not systematic": lambda: RS(12, 5, galois.GF(13), systematic=False),
    "binary": lambda: mc.ReedMullerCode(2, 5),
    "long and binary": lambda: mc.ReedMullerCode(4, 8),
    "derived": lambda: mc.ReedMullerCode(2, 2, field=galois.GF(5)).shorten([0]).puncture([3]),
    "matrix": lambda: mc.LinearCode(RS(12, 6).G[::-1]),
    "dual": lambda: RS(12, 7).dual(),
    "64 bits": lambda: RS(9, 4, galois.GF(GOLDILOCKS, primitive_element=7, verify=False)),
    "255 bits": lambda: RS(9, 4, galois.GF(BLS12_381, primitive_element=7, verify=False)),
}


@pytest.mark.parametrize("name", CODES)
@pytest.mark.parametrize("largest_matrix", [rebuilders._LARGEST_MATRIX, 0])
def test_both_bounds_on_every_kind_of_code(name, largest_matrix, monkeypatch):
    monkeypatch.setattr(rebuilders, "_LARGEST_MATRIX", largest_matrix)  # With 0, all take the route of long codes.
    code = CODES[name]()
    shards, order = stored(code, code.d + 3), np.random.default_rng(3).permutation(code.n).tolist()
    for count in (0, code.d // 3):
        missing, wrong = order[:count], order[count : code.d - 2]
        assert_repairs(code, damaged(code, shards, missing, wrong), shards, wrong)

        wrong = order[count : count + (code.d - 1 - count) // 2]
        given = damaged(code, shards, missing)
        for position in wrong:  # Errors of rank one, which only a decoder can locate.
            given[position] = plus(code, shards[position], 1)
        assert_repairs(code, given, shards, wrong)
    assert_repairs(code, damaged(code, shards, order[: code.d - 1]), shards, check=False)


def test_damage_is_counted_in_points():
    code = mc.DerivativeCode(5, 3, field=galois.GF(13), points=range(8))
    shards, points = stored(code, 20), code.positions.tolist()
    assert code.d == 7
    missing, wrong = points[0], points[1] + points[4] + points[5][1:] + points[7]
    assert_repairs(code, damaged(code, shards, missing, wrong), shards, wrong)

    given = damaged(code, shards, points[0] + points[2][:1])
    for position in points[3] + points[6]:
        given[position] = (shards[position] + 1) % 13
    assert_repairs(code, given, shards, points[3] + points[6])


@given(st.data())
def test_any_damage_within_half_the_distance(data):
    code = RS(11, 4, galois.GF(13))
    shards, order = stored(code, 6), data.draw(st.permutations(range(11)))
    count = data.draw(st.integers(0, 6))
    given, wrong = damaged(code, shards, order[:count]), []
    for position in order[count : count + (7 - count) // 2]:
        error = data.draw(st.lists(st.sampled_from([0, 0, 1, 5]), min_size=6, max_size=6))
        given[position] = (shards[position] + error) % 13
        wrong += [position] * any(error)
    assert_repairs(code, given, shards, wrong)


def test_a_column_that_decodes_wrongly_alone_does_not_mislead():
    """The first column is within `t` of another codeword. The columns that tell the truth are blocks away."""
    code = RS(14, 10)
    shards = stored(code, 600_000)
    lightest = np.asarray(code.G[0])
    wrong = np.flatnonzero(lightest)[:3]
    given = shards.copy()
    given[wrong, 0] ^= lightest[wrong]
    assert not np.array_equal(code.decode(given[:, 0], output="codeword"), shards[:, 0])
    given[wrong[0], 300_000] ^= 1
    given[wrong[1], -1] ^= 1
    with jit.forced(True):
        assert_repairs(code, given, shards, wrong.tolist())


@pytest.mark.parametrize("threads", [1, 3])
@pytest.mark.parametrize(("n", "k", "length"), [(14, 8, 700_000), (256, 128, 9000)])
def test_equal_errors_that_come_to_light_block_by_block(n, k, length, threads):
    code = RS(n, k)
    with jit.forced(True), mc.options(threads=threads, size_limit=2**21):
        shards = stored(code, length)
        given = shards.copy()
        given[[1, 9], length // 2] ^= 7
        given[4, -1] ^= 7
        assert_repairs(code, given, shards, [1, 4, 9])


def test_thin_damage_in_too_many_shards_is_left_to_decode():
    code = RS(14, 10)
    shards = stored(code, 50)
    given = shards.copy()
    given[range(6), range(6)] ^= 1
    with pytest.raises(mc.DecodingError, match=r"decode\(shards, axis=0\)"):
        code.repair(given)
    assert np.array_equal(code.decode(given, output="codeword", axis=0), shards)


def test_without_a_check_any_information_set_is_enough():
    code = mc.ReedMullerCode(1, 3)
    shards = stored(code, 30)
    for missing in itertools.combinations(range(8), 4):
        given, kept = damaged(code, shards, missing), np.delete(range(8), missing)
        if np.linalg.matrix_rank(code.G[:, kept]) == 4:
            assert_repairs(code, given, shards, check=False)
        else:
            with pytest.raises(mc.DecodingError, match="do not determine"):
                code.repair(given, check=False)
        with pytest.raises(mc.DecodingError, match="check=False"):
            code.repair(given)


@pytest.mark.parametrize(("n", "k", "lost"), [(14, 10, 2), (256, 128, 100)])
def test_without_a_check_only_k_shards_are_read(n, k, lost):
    code = RS(n, k)
    shards = stored(code, 40)
    given = damaged(code, shards, range(lost), range(lost + k, n))
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert np.array_equal(code.repair(given, check=False)[:lost], shards[:lost])


def test_a_long_code_with_too_much_damage_builds_no_large_matrix():
    code = RS(512, 256, galois.GF(2**16))
    for length, error in [(2, mc.DecodingError), (129, mc.SizeLimitError)]:
        with mc.options(size_limit=2**18 - 1), pytest.raises(error, match="wrong"):
            code.repair(np.random.default_rng(1).integers(2**16, size=(512, length), dtype=np.uint16))


def test_a_shard_that_is_always_zero():
    code = mc.ReedMullerCode(1, 2).subcode([[0, 1, 0, 1]])
    assert code.repair([None, [1], None, [1]], check=False)[0].tolist() == [0]


@pytest.mark.parametrize(("n", "k", "length"), [(6, 3, 2**24), (256, 128, 2**17)])
def test_mapped_shards_over_the_size_limit_need_little_memory(n, k, length, tmp_path):
    code, path = RS(n, k), tmp_path / "shards"
    with jit.forced(True):
        piece = stored(code, 2**12)
        code.repair(damaged(code, piece, [0], [2]))  # The compiler's memory does not count.
        mapped = np.memmap(path, np.uint8, "w+", shape=(n, length))
        mapped.reshape(n, -1, 2**12)[...] = piece[:, None]
        mapped[2, -5] ^= 1
        mapped.flush()
        given = [None, *np.memmap(path, np.uint8, "r", shape=(n, length))[1:]]

        with mc.options(size_limit=2**21, threads=1):
            tracemalloc.start()
            repaired, wrong = code.repair(given, errors=True)
            peak = tracemalloc.get_traced_memory()[1]
            tracemalloc.stop()
    assert wrong == [2]
    assert peak < 2 * length + 2**22
    for position in (0, 2):
        assert np.array_equal(repaired[position], np.tile(piece[position], length // 2**12))
    assert np.shares_memory(repaired[1], given[1])


@pytest.mark.parametrize("name", CODES)
def test_an_unchecked_repair_of_wrong_shards_does_not_depend_on_the_route(name, monkeypatch):
    results = []
    for largest_matrix in (rebuilders._LARGEST_MATRIX, 0):
        monkeypatch.setattr(rebuilders, "_LARGEST_MATRIX", largest_matrix)
        code = CODES[name]()
        shards = list(code.field.Random((code.n, 9), seed=1))
        for position in np.random.default_rng(2).permutation(code.n)[: code.d // 2]:
            shards[position] = None
        results.append(np.array(code.repair(shards, check=False)))
    assert np.array_equal(*results)
