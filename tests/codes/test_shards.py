import collections
import itertools

import galois
import numpy as np
import pytest

import galois_multcodes as mc
from galois_multcodes._arithmetic.machine import jit

GF = galois.GF(256)
CODE = mc.ReedSolomonCode(6, 3, field=GF)
SHARDS = [b"abcd", b"efgh", b"ijkl", b"mno`", b"qrs4", b"uvw8"]


@pytest.fixture(autouse=True)
def _twins():
    with jit.forced(False):
        yield


def array(shard, dtype=np.uint8):
    return np.frombuffer(shard, np.uint8).astype(dtype)


VIEWS = {
    "bytes": bytes,
    "bytearray": bytearray,
    "memoryview": memoryview,
    "array": array,
    "field array": lambda shard: GF(array(shard)),
    "wide": lambda shard: array(shard, np.int64),
    "wide field array": lambda shard: GF(array(shard), dtype=np.uint32),
    "strided": lambda shard: np.repeat(array(shard), 2)[::2],
    "reversed field array": lambda shard: GF(array(shard[::-1]))[::-1],
    "unmasked": lambda shard: np.ma.MaskedArray(array(shard)),
}
COPIES = {"list": list, "big-endian": lambda shard: array(shard, ">u2"), "floats": lambda shard: array(shard, float)}


@pytest.mark.parametrize("kind", [*VIEWS, *COPIES])
def test_every_kind_of_shard(kind):
    convert = (VIEWS | COPIES)[kind]
    given = [None, convert(b"oops"), *map(convert, SHARDS[2:])]
    before = list(given)
    repaired, wrong = CODE.repair(given, errors=True)
    assert [bytes(shard.tolist()) for shard in repaired] == SHARDS
    assert wrong == [1]
    assert all(type(shard) is GF for shard in repaired)
    assert all(now is then for now, then in zip(given, before, strict=True))
    assert bytes(map(int, given[1])) == b"oops"
    memory = np.frombuffer(given[2], np.uint8) if kind == "bytes" else np.asarray(given[2])
    assert np.shares_memory(np.asarray(repaired[2]), memory) == (kind in VIEWS)


@pytest.mark.parametrize("collect", [tuple, iter, collections.deque, np.array, GF, lambda x: np.array(x).data])
def test_every_kind_of_collection(collect):
    assert list(map(bytes, CODE.repair(collect([array(x) for x in [b"oops", *SHARDS[1:]]])))) == SHARDS


def test_a_wholly_masked_row_is_missing():
    shards = np.ma.MaskedArray(GF([array(shard) for shard in [b"oops", *SHARDS[1:]]]), mask=False)
    shards.mask[0] = True
    repaired, wrong = CODE.repair(shards, errors=True)
    assert (list(map(bytes, repaired)), wrong) == (SHARDS, [])


def test_empty_shards():
    assert [len(shard) for shard in CODE.repair([None, *[b""] * 5])] == [0] * 6


def test_the_warning_points_at_the_caller():
    with pytest.warns(UserWarning, match="nothing could be checked") as record:
        CODE.repair([None, None, None, *SHARDS[3:]])
    assert record[0].filename == __file__


@pytest.mark.parametrize(
    ("shards", "error", "message"),
    [
        (SHARDS[:5], ValueError, "each of 6 shards.*not 5"),
        (SHARDS * 2, ValueError, "each of 6 shards.*not 12"),
        (itertools.repeat(None), ValueError, "each of 6 shards.*not more"),
        (range(10**12), ValueError, "each of 6 shards.*not more"),
        (dict(enumerate(SHARDS)), TypeError, "must be a list.*not dict"),
        (set(SHARDS), TypeError, "must be a list.*not set"),
        (b"abcdef", TypeError, "must be a list.*not bytes"),
        (None, TypeError, "must be a list.*not NoneType"),
        ([b"abc", *SHARDS[1:]], ValueError, "shard 0 has length 3, not 4"),
        ([None, *SHARDS[1:5], b"longer"], ValueError, "shard 5 has length 6, not 4"),
        ([*SHARDS[:5], 7], ValueError, r"'shards\[5\]' must be a 1-D array"),
        ([*SHARDS[:5], np.zeros((4, 1), np.uint8)], ValueError, r"'shards\[5\]' must be a 1-D array"),
        ([*SHARDS[:5], "text"], TypeError, r"'shards\[5\]' must hold integers"),
        ([*SHARDS[:5], galois.GF2([0, 0, 0, 1])], TypeError, r"'shards\[5\]' must be over the field"),
        ([*SHARDS[:5], np.ma.masked_equal([0, 1, 2, 3], 2)], ValueError, r"'shards\[5\]' must have no masked"),
        ([None] * 6, mc.DecodingError, "the 0 that are left"),
        ([None] * 4 + SHARDS[4:], mc.DecodingError, "the 2 that are left"),
        ([None, None, b"oops", *SHARDS[3:]], mc.DecodingError, "Too many shards are wrong"),
    ],
)
def test_bad_shards(shards, error, message):
    with pytest.raises(error, match=message):
        CODE.repair(shards)


@pytest.mark.parametrize(
    ("q", "bad", "value"),
    [(256, [0, 0, 0, 256], 256), (256, np.array([300, -1, 5, 6]), -1), (251, np.uint8([1, 255, 3, 4]), 255)],
)
def test_a_shard_with_a_non_element_is_wrong_even_if_it_need_not_be_read(q, bad, value):
    code = mc.ReedSolomonCode(6, 3, field=galois.GF(q))
    shards = code.encode(code.field.Random((3, 4), seed=1), axis=0)
    repaired, wrong = code.repair([*shards[:5], bad], errors=True)
    assert np.array_equal(repaired, shards)
    assert wrong == [5]
    with pytest.raises(ValueError, match=rf"'shards\[5\]'.*not {value}"):
        code.repair([None, *shards[1:5], bad], check=False)


@pytest.mark.parametrize("kind", [bytes, bytearray, memoryview])
def test_byte_strings_need_a_field_of_order_256(kind):
    with pytest.raises(TypeError, match=r"'shards\[0\]'.*np.frombuffer"):
        mc.ReedSolomonCode(6, 3, field=galois.GF(2**16)).repair(list(map(kind, SHARDS)))


@pytest.mark.parametrize("name", ["check", "errors"])
def test_flags_must_be_booleans(name):
    with pytest.raises(TypeError, match=f"'{name}' must be True or False"):
        CODE.repair(SHARDS, **{name: "no"})


def test_shards_that_are_lists_come_back_as_bytes():
    assert b"".join(CODE.repair([None, *map(list, SHARDS[1:])])) == b"".join(SHARDS)


def test_a_list_of_shards_of_which_none_is_lost_needs_no_mask():
    assert CODE.fill_erasures(SHARDS, axis=0).tobytes() == b"".join(SHARDS)
    with pytest.raises(mc.DecodingError, match="No codeword agrees"):
        CODE.fill_erasures([b"Abcd", *SHARDS[1:]], axis=0)
