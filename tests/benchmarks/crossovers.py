"""Each choice of method, against the fastest of those that it had."""

from functools import partial

import galois
import numpy as np

from galois_multcodes._arithmetic.kinds.choice import arithmetic_of
from galois_multcodes._index.grid import Grid
from galois_multcodes._index.monomial_set import TotalDegree
from galois_multcodes._transforms.domains.any_nodes import AnyNodes
from galois_multcodes._transforms.one_variable import SingleTransform
from galois_multcodes._univariate import products

from .fields import scattered
from .harness import Row, best


def _row(work, chosen, methods):
    times = {name: best(method, 0.05) for name, method in methods.items()}
    fastest = min(times, key=times.get)
    return Row(work, best(chosen, 0.05), fastest, times[fastest], 1 / 3)


def polynomial_products():
    for q in (256, 2**16, 65537, 3**7):
        field = arithmetic_of(galois.GF(q))
        for length in (128, 1024, 8192):
            a, b = field.array(np.random.default_rng(1).integers(0, q, (2, 1, 1, length)))
            ways = [products.by_schoolbook, products.by_spectra, *[products.by_subspaces] * (field.p == 2)]
            methods = {
                way.__name__.replace("_", " "): lambda way=way: way(field, a, b, 0, 2 * length - 1) for way in ways
            }
            yield _row(
                f"a product of length {length} over GF({q})", lambda: products.multiply_matrices(field, a, b), methods
            )


def evaluation():
    for q, size in [(2**16, 100), (2**16, 1000), (65537, 100), (65537, 1000), (3**7, 1000)]:
        field = arithmetic_of(galois.GF(q))
        domain = AnyNodes(field, field.array(scattered(q, size)))
        for count in (1, 64):
            f = field.array(np.random.default_rng(1).integers(0, q, (count, size)))
            methods = {type(kind).__name__: lambda kind=kind: kind.evaluate(f, 1) for kind in domain.kinds}
            yield _row(f"{count} polynomials at {size} points of GF({q})", lambda: domain.evaluate(f, 1), methods)


def systematic_encoding():
    for q, side in [(251, 251), (1021, 1021), (3**6, 3**6), (17**3, 17**3), (65537, 200), (65537, 2000)]:
        field, nodes = arithmetic_of(galois.GF(q)), None if side == q else tuple(range(side))
        monomials = TotalDegree(Grid(side, 1, 1), side // 2)
        transform = SingleTransform(field, monomials, nodes)
        slots = monomials.information_slots, monomials.grid.all_slots
        for count in (1, 64):
            messages = field.random(np.random.default_rng(1), count, monomials.k)
            methods = {type(way).__name__.strip("_"): partial(way, messages, *slots) for way in transform._encoders}
            work = f"{count} words on the first {side} points of GF({q})"
            yield _row(work, partial(transform.extend, messages, *slots), methods)


MEASUREMENTS = [polynomial_products, evaluation, systematic_encoding]
