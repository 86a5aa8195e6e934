import contextlib
import itertools

import galois
import pytest

import galois_multcodes as mc

from ..oracles import make


@pytest.mark.parametrize("limits", [{}, {"max_locality": 12}, {"min_rate": 0.5}, {"min_distance": 9, "min_rate": 0.1}])
def test_against_brute_force(limits):
    def allowed(code):
        with contextlib.suppress(ValueError):
            local = "max_locality" not in limits or code.locality <= limits["max_locality"]
            return (
                local
                and code.k >= 20
                and code.rate >= limits.get("min_rate", 0)
                and code.d >= limits.get("min_distance", 1)
            )

    expected = set()
    for m, s in itertools.product(range(1, 5), range(1, 17)):
        codes = (make(5, m, s, degree) for degree in range(4 * m + 1 if s == 1 else 5 * s))
        expected |= {(code.m, code.s, code.degree) for code in itertools.islice(filter(allowed, codes), 1)}
    found = mc.find_codes(20, field=galois.GF(5), **limits)
    assert {(code.m, code.s, code.degree) for code in found if code.m < 5} == expected != set()
    assert [code.n for code in found] == sorted(code.n for code in found)


def test_extremes():
    assert mc.find_codes(10**9, field=galois.GF2)[0].n == 2**30
    assert mc.find_codes(10**9, field=galois.GF(4), max_locality=2) == []
    with pytest.raises(ValueError, match="'min_rate'"):
        mc.find_codes(5, field=galois.GF2, min_rate=2)


def test_max_download():
    field = galois.GF(16)
    schemes = [mc.PrivateRetrieval(code) for code in mc.find_codes(10_000, field=field, collusion=1)]
    expected = [scheme.code for scheme in schemes if scheme.download <= 1000]
    assert mc.find_codes(10_000, field=field, max_download=1000) == expected != []
    assert schemes[0].download > 1000
    assert mc.find_codes(10_000, field=field, max_download=15) == []


def test_lifted_codes():
    field = galois.GF(8)
    expected = []
    for m in range(2, 7):
        codes = (mc.LiftedCode(degree, m, field=field) for degree in range(7))
        least = itertools.islice((code for code in codes if code.k >= 30), 1)
        expected += [code for code in least if code.k > mc.reed_muller_dimension(code.degree, m, 8)]
    found = mc.find_codes(30, field=field, lifted=True)
    assert [code for code in found if isinstance(code, mc.LiftedCode)] == expected != []
    assert [code for code in found if code not in expected] == mc.find_codes(30, field=field)
    assert mc.find_codes(30, field=field, lifted=True, collusion=2) == mc.find_codes(30, field=field, collusion=2)
    assert mc.find_codes(10**30, field=field, lifted=True, max_download=8) == []
