"""Pickles of every kind and every format. The stored ones in `tests/data` must open for ever."""

import pickle
import pickletools

import galois
import numpy as np
import pytest
from hypothesis import given, settings

import galois_multcodes as mc
from galois_multcodes import _pickles

from ..oracles import DATA, make, run_python, small_codes
from .kinds import KINDS, code_of

pytestmark = pytest.mark.usefixtures("without_kernels")


def stored(folder, name="codes"):
    """The pickled objects of a folder, and the arrays that go with them."""
    with np.load(DATA / folder / "arrays.npz") as arrays:
        return pickle.loads((DATA / folder / f"{name}.pickle").read_bytes()), dict(arrays)


def check_stored_word(code, name, arrays):
    message, word = (arrays[f"{name}_{part}"] for part in ("message", "word"))
    if word.dtype.kind == "U":  # The elements of a wide field are stored as decimal text.
        message, word = ([int(text) for text in array] for array in (message, word))
    assert np.array_equal(code.encode(message), code.field(word))
    assert np.array_equal(code.decode(word), code.field(message))
    if f"{name}_information_set" in arrays:
        assert np.array_equal(code.information_set, arrays[f"{name}_information_set"])


@settings(max_examples=25)
@given(small_codes())
def test_pickles_hold_only_the_parameters(code):
    before, matrix = pickle.dumps(code), code.G
    assert pickle.dumps(code) == before
    assert len(before) < 1000 or not isinstance(code.layout, str)
    assert pickle.loads(before) == code
    assert np.array_equal(pickle.loads(before).G, matrix)


@pytest.mark.parametrize("kind", KINDS)
def test_every_kind_comes_back_and_names_nothing_private(kind):
    code = code_of(kind)
    data = pickle.dumps(code)
    copy = pickle.loads(data)
    assert (copy, hash(copy), type(copy), repr(copy)) == (code, hash(code), type(code), repr(code))
    assert np.array_equal(copy.G, code.G)
    assert np.array_equal(copy.H, code.H)
    texts = {argument for _, argument, _ in pickletools.genops(data) if isinstance(argument, str)}
    assert {text for text in texts if text.startswith(("galois.", "galois_multcodes.", "numpy"))} == set()


def test_a_later_format_is_refused(monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(_pickles, "FORMAT", 4)
        data = pickle.dumps(make(2, 3, 1, 1))
    with pytest.raises(ValueError, match=r"format 4\. Upgrade"):
        pickle.loads(data)


def test_codes_of_release_0_1():
    codes, arrays = stored("format_1")
    assert list(map(repr, codes.values())) == [
        "<Reed-Muller Code: [32, 16, 8] over GF(2)>",
        "<Reed-Muller Code: [9, 8, 2] over GF(3), systematic=False>",
        "<Multiplicity Code: [768, 465, 24] over GF(2^4), layout='points'>",
        "<Derivative Code: [12, 8, 2] over GF(257), points=[256, 0, 5, 9], layout=custom>",
        "<Private Retrieval: 21 records on 5 servers>",
    ]
    scheme = codes.pop("scheme")
    for name, code in codes.items():
        check_stored_word(code, name, arrays)
    assert np.array_equal(scheme.encode(arrays["database"]), arrays["shards"])
    query = scheme.query(7)
    answers = list(map(scheme.answer, arrays["shards"], query.requests))
    assert np.array_equal(query.recover(answers), arrays["database"][7])


def test_derived_codes_of_release_0_2():
    codes, arrays = stored("format_1_derived")
    assert np.array_equal(codes.pop("query").recover(list(arrays["answers"])), arrays["record"])
    assert len(codes) == 8
    for name, code in codes.items():
        check_stored_word(code, name, arrays)


def test_queries_and_polynomials_of_release_0_2():
    objects, arrays = stored("format_1_objects", "objects")
    for name in ("lines", "curves"):
        assert np.array_equal(np.concatenate(objects[name].requests), arrays[f"{name}_requests"].ravel())
        assert objects[name].recover(list(arrays[f"{name}_answers"])).tolist() in arrays["database"].tolist()
    assert objects["poly"] == mc.MultiPoly({(2, 1): 5, (0, 3): 1, (0, 0): 7}, field=galois.GF(8))
    assert objects["zero"] == mc.MultiPoly.variables(3, field=galois.GF(8))[0] * 0
    assert objects["wide"] == mc.MultiPoly({(4,): 2**64 - 60, (0,): 1}, field=galois.GF(2**64 - 59))


@pytest.mark.parametrize(("folder", "count"), [("format_2", 15), ("format_3", 20)])
def test_every_kind_of_the_releases_0_3_and_0_4(folder, count):
    objects, arrays = stored(folder, "objects")
    query, scheme, poly = (objects.pop(name) for name in ("query", "scheme", "poly"))
    assert len(objects) == count
    for name, code in objects.items():
        assert repr(code) == arrays[f"{name}_repr"]
        assert np.array_equal(np.array(code.H.tolist(), dtype=object).astype(str), arrays[f"{name}_H"])
        check_stored_word(code, name, arrays)
    assert np.array_equal(scheme.encode(arrays["database"]), arrays["shards"])
    assert np.array_equal(query.recover(list(arrays["answers"])), arrays["database"][1])
    assert poly == mc.MultiPoly({(4, 1): 2**64 - 60, (0, 0): 1}, field=galois.GF(2**64 - 59))


SETTINGS = """
import multiprocessing, pickle, galois, galois_multcodes as mc

def settings(field):
    return [(one.ufunc_mode, one.element_repr) for one in (field, field.prime_subfield)]

if __name__ == "__main__":
    GF = galois.GF(16, compile="python-calculate", repr="poly")
    code, before = mc.ReedMullerCode(1, 2, field=GF), settings(GF)
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        word = pool.apply(code.encode, ([1, 2, 3],))
    print(type(word) is GF, settings(GF) == before)

    data = pickle.dumps([code, mc.MultiPoly.variables(1, field=GF)])
    GF.repr("power")
    changed = settings(GF)
    pickle.loads(data)
    print(settings(GF) == changed)
"""


def test_a_fields_mode_and_display_survive_pickles(tmp_path):
    script = tmp_path / "settings.py"
    script.write_text(SETTINGS)
    assert run_python(script, PYTHONPATH=str(DATA.parents[1])).split() == ["True"] * 3
