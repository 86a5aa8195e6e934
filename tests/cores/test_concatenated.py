import pickle

import galois
import numpy as np
import pytest

import galois_multcodes as mc

from ..oracles import make, shuffled
from .test_derived import check_against_all_words

PAIRS = {
    "binary": lambda: (make(4, 2, 2, 3), make(2, 5, 1, 1)),
    "one field": lambda: (shuffled(7, 1, 2, 5), make(7, 1, 1, 1, systematic=False)),
    "odd digits": lambda: (make(9, 1, 1, 3, systematic=False), make(3, 1, 3, 1)),
    "galois inside": lambda: (make(16, 1, 1, 7), galois.BCH(7, 4)),
    "galois outside": lambda: (galois.ReedSolomon(15, 9), make(2, 3, 1, 1)),
    "other roots": lambda: (
        galois.ReedSolomon(5, 3, c=2, field=galois.GF(16), systematic=False),
        galois.BCH(7, 4, c=3),
    ),
    "no redundancy": lambda: (make(16, 1, 1, 7), make(2, 2, 1, 2)),
    "twice": lambda: (mc.concatenate(make(4, 1, 1, 1), make(4, 1, 1, 0)), make(2, 3, 1, 1).shorten([0, 1])),
}


@pytest.mark.parametrize("name", PAIRS)
def test_the_definition_and_the_whole_product_distance(name):
    outer, inner = PAIRS[name]()
    code, random = mc.concatenate(outer, inner), np.random.default_rng(0)
    assert (code.d, code.field) == (outer.d * inner.d, inner.field)
    assert pickle.loads(pickle.dumps(code)) == code

    def written(symbols):
        return symbols.ravel() if outer.field is inner.field else symbols.vector().ravel()

    message = outer.field.Random(outer.k, seed=1)
    table = getattr(outer, "positions", np.arange(outer.n)[:, None])
    blocks = inner.encode(written(outer.encode(message)[table[np.argsort(table.min(axis=1))]]).reshape(-1, inner.k))
    assert np.array_equal(code.encode(written(message)), blocks.ravel())

    # Errors pull whole blocks towards another inner codeword, by every amount.
    points = getattr(inner, "positions", np.arange(inner.n)[:, None])
    inner_words = inner.encode(inner.field.Random((200, inner.k), seed=1))
    supports = [np.flatnonzero(np.any(np.asarray(word)[points], axis=1)) for word in inner_words]
    rival, support = min(
        ((w, s) for w, s in zip(inner_words, supports, strict=True) if len(s)), key=lambda pair: len(pair[1])
    )
    words, masks, counts = (
        np.tile(blocks, (60, 1, 1)),
        np.zeros((60, *blocks.shape), dtype=bool),
        np.zeros(60, dtype=int),
    )
    for row in range(60):
        budget = code.d - 1
        for block in random.permutation(len(blocks)):
            errors = min(random.integers(inner.d // 2, inner.d + 1), budget // 2)
            erasures = min(row % 3, budget - 2 * errors, inner.d - errors)
            words[row, block, points[support[:errors]]] += rival[points[support[:errors]]]
            masks[row, block, points[support[errors : errors + erasures], 0]] = True
            budget, counts[row] = budget - 2 * errors - erasures, counts[row] + errors
    decoded, found = code.decode(words.reshape(60, -1), masks.reshape(60, -1), errors=True)
    assert np.all(decoded == written(message))
    assert np.array_equal(found, counts)


@pytest.mark.parametrize("systematic", [True, False])
def test_a_small_one_against_all_its_words(systematic):
    code = mc.concatenate(make(4, 1, 2, 2), make(2, 3, 1, 1, systematic=systematic))
    for one in (code, code.puncture([0, 9]), code.shorten([30])):
        if one is not code or systematic:
            check_against_all_words(one, np.arange(one.n), np.random.default_rng(0))
    assert np.array_equal(code.unencode(code.G), np.eye(code.k))


def test_local_reads_touch_only_the_blocks_that_they_need():
    outer, inner = make(16, 2, 2, 10), make(2, 5, 1, 2).shorten(range(4))
    code, asked = mc.concatenate(outer, inner), []
    message = code.field.Random(code.k, seed=1)
    blocks = code.encode(message).reshape(-1, inner.n)
    blocks[:, :3] += code.field(1)
    blocks[::16, 3] += code.field(1)  # These do not decode.

    def source(numbers):
        asked.append(len(numbers))
        return blocks[numbers]

    assert [code.decode_locally(source, i, seed=i, repeats=3) for i in range(0, code.k, 9)] == message[::9].tolist()
    assert set(asked) == {outer.locality}
    assert code.decode_locally(blocks.ravel(), 5, seed=0, repeats=3) == message[5]
    assert not hasattr(mc.concatenate(galois.ReedSolomon(15, 9), make(2, 3, 1, 1)), "decode_locally")


def test_mismatches_give_the_dimension_needed():
    outer = make(16, 2, 2, 10)
    with pytest.raises(ValueError, match=r"inner\.k = 12.*not 4"):
        mc.concatenate(outer, make(2, 3, 1, 1))
    with pytest.raises(ValueError, match=r"inner\.k = 3.*inner\.k = 12"):
        mc.concatenate(outer, make(4, 1, 1, 1))
    with pytest.raises(ValueError, match="same number of entries"):
        mc.concatenate(outer.puncture([0]), make(2, 3, 1, 1))
    with pytest.raises(TypeError, match="'inner'"):
        mc.concatenate(outer, 5)
