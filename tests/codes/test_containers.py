"""Arrays within other containers, None for an erasure, and arguments that are too large to expand."""

import collections
import itertools

import galois
import numpy as np
import pytest

import galois_multcodes as mc

from .kinds import KINDS, code_of

pytestmark = pytest.mark.usefixtures("without_kernels")

CODE = mc.ReedMullerCode(1, 3)
MASKED = np.ma.array([0, 0, 0, 1, 1, 1, 1, 1], mask=[1, 1, 1, 0, 0, 0, 0, 0])


def object_array(items):
    array = np.empty(len(items), dtype=object)
    for index, item in enumerate(items):
        array[index] = item
    return array


def dask_array(rows):
    da = pytest.importorskip("dask.array")
    stack = np.ma.stack if np.ma.isMaskedArray(rows[0]) else np.stack
    return da.from_array(stack(rows), chunks=(1, -1), asarray=False)


CONTAINERS = [list, tuple, collections.deque, collections.UserList, object_array, dask_array]


@pytest.mark.parametrize("container", CONTAINERS)
def test_a_mask_survives_any_container(container):
    assert CODE.decode(container([MASKED, MASKED])).tolist() == [[1, 1, 1, 1]] * 2
    with pytest.raises(ValueError, match="masked"):
        CODE.detect(container([MASKED, MASKED]))
    with pytest.raises(ValueError, match="masked"):
        CODE.decode([[0] * 8] * 2, container([MASKED, MASKED]))


@pytest.mark.parametrize("container", CONTAINERS)
def test_another_field_is_noticed_in_any_container(container):
    ours, other = galois.GF(16), galois.GF(16, irreducible_poly=31)
    code = mc.ReedSolomonCode(4, 2, field=ours)
    assert code.decode(container([ours.Ones(4)] * 2)).tolist() == [[1, 1]] * 2
    for method in (code.detect, code.decode):
        with pytest.raises(TypeError, match="irreducible_poly"):
            method(container([other.Ones(4)] * 2))
    with pytest.raises(TypeError, match="irreducible_poly"):
        code.encode(object_array(list(other.Ones(2))))


def test_bytes_are_no_symbols_of_a_wider_field():
    code = mc.ReedSolomonCode(6, 4, field=galois.GF(2**16))
    for value in (b"abcd", [b"abcd"], collections.deque([b"abcd"])):
        with pytest.raises(TypeError, match="frombuffer"):
            code.encode(value)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("form", [bytearray, memoryview])
def test_a_buffer_has_a_symbol_for_each_byte_and_warns_where_pairs_could_be_meant(form):
    assert mc.ReedSolomonCode(6, 4, field=galois.GF(257)).encode(form(b"abcd"))[:4].tolist() == list(b"abcd")
    assert np.array_equal(CODE.encode(form(bytes([1, 0, 1, 1]))), CODE.encode([1, 0, 1, 1]))
    code = mc.ReedSolomonCode(6, 4, field=galois.GF(2**16))
    assert code.encode(memoryview(np.arange(4, dtype=np.uint16)))[:4].tolist() == [0, 1, 2, 3]
    with pytest.warns(UserWarning, match="each byte is one symbol") as warned:
        assert code.encode(form(b"abcd"))[:4].tolist() == list(b"abcd")
    assert warned[0].filename == __file__


def test_a_set_of_positions_is_in_ascending_order():
    assert CODE.is_information_set({0, 1, 2, 3})
    assert CODE.puncture({0, 5}) == CODE.puncture([5, 0])
    code = mc.ReedSolomonCode(40, 3, field=galois.GF(41))
    assert np.array_equal(code.systematic_generator_matrix({33, 8, 2}), code.systematic_generator_matrix([2, 8, 33]))


@pytest.mark.parametrize("kind", KINDS)
def test_none_is_an_erasure(kind):
    code = code_of(kind)
    messages = code.field.Random((code.k, 3), seed=1)
    words = code.encode(messages, axis=0)
    shards = [None if position in (0, code.n - 1) else shard for position, shard in enumerate(words)]
    assert np.array_equal(code.decode(shards, axis=0), messages)
    assert np.array_equal(code.fill_erasures(shards, axis=0), words)

    rows = words.T.tolist()
    rows[0][1] = rows[2][4] = None
    for form in (rows, np.array(rows, dtype=object)):
        assert code.decode(form, errors=True)[1].tolist() == [0, 0, 0]
        assert np.array_equal(code.fill_erasures(form), words.T)
    assert np.array_equal(code.decode(rows[0], np.arange(code.n) == 0), messages[:, 0])


def test_lost_byte_shards():
    code = mc.ReedSolomonCode(5, 3, field=galois.GF(256))
    shards = [None, b"efgh", bytearray(b"ijkl"), None, b"qrs4"]
    assert code.decode(shards, axis=0).tobytes() == b"abcdefghijkl"
    assert code.decode([b"abcd", [101, None, 103, 104], b"ijkl", None, b"qrs4"], axis=0).tobytes() == b"abcdefghijkl"
    with pytest.raises(ValueError, match="write axis=0"):
        code.decode([None, b"12345"])
    with pytest.raises(ValueError, match=r"row 4 has \(3,\)"):
        code.decode([*shards[:4], b"qrs"], axis=0)
    with pytest.raises(TypeError, match="None"):
        code.detect([1, None, 3, 4, 5])
    assert code.decode([None] * 5, errors=True)[1] == -1


HUGE = [range(10**9), range(10**30), [range(10**9)], np.broadcast_to(1, 10**11), np.broadcast_to(1.0, (2, 10**11))]
METHODS = ["encode", "detect", "decode", "fill_erasures", "syndrome", "decode_syndrome", "decode_list", "unencode"]
METHODS += ["puncture", "shorten", "scale", "subcode", "is_information_set", "systematic_generator_matrix"]


@pytest.mark.parametrize("method", METHODS)
def test_a_length_is_checked_before_anything_is_expanded(method):
    for value in HUGE:
        with pytest.raises(ValueError, match=r"Argument .* not .*0{9}"):
            getattr(CODE, method)(value)


def test_other_huge_arguments():
    with pytest.raises(ValueError, match="boolean mask"):
        CODE.decode([0] * 8, np.broadcast_to(1, 10**11))
    with pytest.raises(ValueError, match="at least one coordinate"):
        mc.ReedMullerCode(1, 27).puncture(range(2**27))
    with pytest.raises(ValueError, match="k = 29 positions"):
        mc.ReedMullerCode(1, 28).is_information_set(range(2**28))
    with pytest.raises(ValueError, match="not 2"):
        CODE.encode(np.broadcast_to([0, 1, 2, 0], (10**11, 4)))
    with pytest.raises(TypeError, match="integers"):
        CODE.encode(itertools.repeat(1))


def test_the_error_for_a_radius_points_to_soft_decoding():
    with pytest.raises(ValueError, match=r"max_radius.*decode_soft"):
        mc.ReedMullerCode(3, 7).decode([0] * 128, radius=60)
    with pytest.raises(ValueError, match=r"max_radius, not 60\.$"):
        mc.ReedMullerCode(3, 2, field=galois.GF(7)).decode([0] * 49, radius=60)
