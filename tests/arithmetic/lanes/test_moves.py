import numpy as np
import pytest

from galois_multcodes._arithmetic.lanes import bit_slices, moves

pytestmark = pytest.mark.usefixtures("both_ways")


@pytest.mark.parametrize("dtype", [np.uint8, np.uint16, np.uint32, np.uint64])
@pytest.mark.parametrize("shape", [(1, 5), (1, 290), (3, 200), (15, 15), (16, 16), (17, 81), (64, 64), (130, 203)])
@pytest.mark.parametrize("order", ["C", "F"])
def test_moves_agree_with_numpy(dtype, shape, order):
    random = np.random.default_rng(0)
    words = random.integers(0, np.iinfo(dtype).max, shape, dtype=dtype).copy(order=order)
    slots = random.permutation(300)[: shape[1]].astype(np.uint32)
    lanes, expected = np.zeros((2, 300, shape[0] + 2), dtype)
    expected[slots, : shape[0]] = words.T
    moves.scatter(lanes, slots, words)
    assert np.array_equal(lanes, expected)
    back = np.zeros_like(words)
    moves.gather(lanes, slots, back)
    assert np.array_equal(back, words)


@pytest.mark.parametrize("shape", [(1, 1), (9, 63), (8, 64), (21, 150)])
def test_bit_packing_agrees_with_numpy(shape):
    words = np.random.default_rng(0).integers(0, 2, shape, dtype=np.uint8)
    packed, back = bit_slices.pack_bits(words), np.empty_like(words)
    assert np.array_equal(packed, np.packbits(words, axis=0, bitorder="little"))
    bit_slices.unpack_bits(packed, back)
    assert np.array_equal(back, words)
