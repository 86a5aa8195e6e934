"""Products and reductions of matrices, beside M4RI, M4RIE, FFLAS-FFPACK, FLINT and bitgauss."""

import ctypes
import ctypes.util
from functools import partial

import galois
import numpy as np

import galois_multcodes as mc

from .harness import Row, best, best_in_turn, optional
from .programs import times_of

_FFLAS = """
#include <fflas-ffpack/fflas-ffpack.h>
#include <givaro/modular-balanced.h>
int main() {
    using Field = Givaro::ModularBalanced<%s>;
    Field F(%d);
    Field::RandIter random(F);
    size_t n = %d;
    std::vector<Field::Element> a(n * n), b(n * n), c(n * n);
    std::vector<size_t> P(n), Q(n);
    for (auto& x : a) random.random(x);
    for (auto& x : b) random.random(x);
    auto as_is = FFLAS::FflasNoTrans;
    report(6, [&] { FFLAS::fgemm(F, as_is, as_is, n, n, n, F.one, &a[0], n, &b[0], n, F.zero, &c[0], n); });
    report(6, [&] { c = a; FFPACK::ReducedRowEchelonForm(F, n, n, &c[0], n, &P[0], &Q[0], false); });
}
"""


class _Library:
    """The matrices of M4RI or M4RIE, whose functions differ only in their prefix and in the field."""

    def __init__(self, name, prefix):
        self._library = ctypes.CDLL(ctypes.util.find_library(name))
        self._prefix = prefix

    def call(self, name, *arguments):
        function = getattr(self._library, name if name.startswith("gf2e") else self._prefix + name)
        function.restype = ctypes.c_void_p
        return ctypes.c_void_p(function(*arguments))

    def jobs(self, size, *field):
        """A product and a reduction of random matrices."""
        a, b = (self.call("init", *field, size, size) for _ in range(2))
        self.call("randomize", a)
        self.call("randomize", b)

        def reduce():
            copy = self.call("copy", None, a)
            self.call("echelonize", copy, 1)
            self.call("free", copy)

        return lambda: self.call("free", self.call("mul", None, a, b, 0)), reduce


def _against(field, size, peer, jobs, targets):
    a, b = field.Random((2, size, size), seed=1)
    ours = partial(mc.linalg.matmul, a, b), partial(mc.linalg.row_reduce, a)
    for work, our_job, their_job, target in zip(("product", "reduction"), ours, jobs, targets, strict=True):
        our_time, their_time = best_in_turn(our_job, their_job, rounds=2)
        yield Row(f"{work}, {field.name}, {size} x {size}", our_time, peer, their_time, target)


def binary_fields():
    if ctypes.util.find_library("m4ri"):
        yield from _against(galois.GF2, 4096, "M4RI", _Library("m4ri", "mzd_").jobs(4096), (1, 1))
    if ctypes.util.find_library("m4rie"):
        library = _Library("m4rie", "mzed_")
        for q, targets in [(256, (2, 2)), (16, (None, None)), (2**16, (None, None))]:
            field = galois.GF(q)
            jobs = library.jobs(1024, library.call("gf2e_init", ctypes.c_uint64(int(field.irreducible_poly))))
            yield from _against(field, 1024, "M4RIE", jobs, targets)


def reed_muller_encoding():
    """M4RI multiplies packed messages by a packed matrix of P's shape. Our words are a byte to a bit."""
    if ctypes.util.find_library("m4ri"):
        library, code, count = _Library("m4ri", "mzd_"), mc.ReedMullerCode(5, 10), 4096
        a, b = library.call("init", count, code.k), library.call("init", code.k, code.n - code.k)
        library.call("randomize", a), library.call("randomize", b)
        batch = code.field.Random((count, code.k), seed=1)
        times = best_in_turn(
            lambda: code.encode(batch), lambda: library.call("free", library.call("mul", None, a, b, 0))
        )
        ours, theirs = times / count
        yield Row(f"encode binary RM(5, 10), per word of a batch of {count}", ours, "M4RI's message @ P", theirs)


def small_primes():
    for floats, p, size, target in [("double", 65521, 1024, 1), ("float", 3, 2048, None), ("float", 251, 1024, None)]:
        if theirs := times_of("FFLAS-FFPACK", _FFLAS % (floats, p, size), "-lopenblas", "-lgivaro", "-lgmpxx", "-lgmp"):
            a, b = galois.GF(p).Random((2, size, size), seed=1)
            ours = best_in_turn(partial(mc.linalg.matmul, a, b), partial(mc.linalg.row_reduce, a), rounds=2)
            for work, our_time, their_time in zip(("product", "reduction"), ours, theirs, strict=True):
                yield Row(f"{work}, GF({p}), {size} x {size}", our_time, "FFLAS-FFPACK", their_time, target)


def large_primes():
    flint = optional("flint")
    for p, size in [(2**31 - 1, 1024), (2**64 - 59, 512)]:
        if flint:
            field = galois.GF(p)
            a, b = (flint.nmod_mat(matrix.tolist(), p) for matrix in field.Random((2, size, size), seed=1))
            yield from _against(field, size, "FLINT", (lambda: a * b, a.rref), (None, None))


def small_ranks():
    if bitgauss := optional("bitgauss"):
        stack = galois.GF2.Random((10_000, 32, 64), seed=1)
        matrices = list(stack[:1000])
        theirs = [bitgauss.BitMatrix.from_int_list(matrix.tolist()) for matrix in matrices]
        jobs = (
            lambda: mc.linalg.rank(stack),
            lambda: [mc.linalg.rank(matrix) for matrix in matrices],
            lambda: [matrix.rank() for matrix in theirs],
        )
        assert jobs[0]()[:1000].tolist() == jobs[1]() == jobs[2]()
        stacked, alone, peer = best_in_turn(*jobs) / [len(stack), len(matrices), len(theirs)]
        yield Row("rank of one binary 32 x 64 matrix", alone, "bitgauss", peer, 0.25)
        yield Row("rank of each in a stack of 10,000 binary 32 x 64 matrices", stacked, "bitgauss", peer, 2)


def information_set():
    code = mc.ReedMullerCode(6, 13)
    packed = np.packbits(np.asarray(code.G)[:, 4096:], axis=1)

    def with_integers():
        basis = {}
        for row in (int.from_bytes(row.tobytes(), "big") for row in packed):
            while row and row.bit_length() in basis:
                row ^= basis[row.bit_length()]
            basis[row.bit_length()] = row
        return 0 not in basis

    ours = partial(mc.ReedMullerCode(6, 13).is_information_set, range(4096, 8192))
    assert ours() == with_integers()
    yield Row("is_information_set, RM(6, 13)", best(ours), "Python's integers as rows", best(with_integers), 10)


def other_shapes():
    """Each against a square matrix with as many entries."""
    for q in (2, 3, 9, 256, 2**31 - 1):
        field = galois.GF(q)
        size = 2048 if q == 2 else 512
        square = field.Random((size, size), seed=1)
        tall = field.Random((size**2 // 16, 16), seed=2)
        wide = tall.T.copy()
        deficient = mc.linalg.matmul(square[:, : size // 8], square[: size // 8])
        products = {"transposed": (square.T, square.T), "thin": (tall, wide[:, :16]), "wide": (tall[:16], wide)}
        products |= {"long sums": (wide, tall), "by a vector": (square, square[0]), "of a vector": (square[0], square)}
        reductions = {"transposed": (square.T,), "thin": (tall,), "wide": (wide,), "of low rank": (deficient,)}
        for work, function, cases in [
            ("product", mc.linalg.matmul, products),
            ("reduction", mc.linalg.row_reduce, reductions),
        ]:
            times = {name: best(partial(function, *arguments), 0.1) for name, arguments in cases.items()}
            slowest = max(times, key=times.get)
            usual = best(partial(function, *[square] * len(cases[slowest])), 0.1)
            note = f"the slowest of {len(cases)} shapes with as many entries"
            yield Row(f"{work}, {field.name}, {slowest}", times[slowest], f"{size} x {size}", usual, 1 / 3, note=note)


MEASUREMENTS = [
    binary_fields,
    reed_muller_encoding,
    small_primes,
    large_primes,
    small_ranks,
    information_set,
    other_shapes,
]
