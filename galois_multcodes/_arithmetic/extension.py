"""GF(q^m), with a given GF(q) inside it."""

from __future__ import annotations

import functools

import galois
import numpy as np

from .._base import Array, digits, from_digits, multiples_of_x
from .._caches import shared
from .._options import check_size
from .field import Arithmetic
from .kinds.choice import build, logarithms_of

LARGEST_ORDER = 2**24


@shared
def extension_of(field: Arithmetic, m: int) -> tuple[Arithmetic, Array]:
    """The extension of degree m > 1, which has logarithms, and the image in it of each element of the field."""
    p, degree, order = field.p, field.t * m, field.q**m
    check_size("The tables of the decoder's extension field", 24 * order)
    modulus = _primitive_modulus(p, degree)
    logarithms = logarithms_of(p, degree, modulus, p)
    assert logarithms
    extension = build(p, degree, modulus, p, logarithms)

    subfield = logarithms.exp[: order - 1 : (order - 1) // (field.q - 1)]  # It holds a root of the field's polynomial.
    powers = extension.power(subfield[:, None], np.arange(field.t + 1))
    values = extension.sum(extension.multiply(powers, digits(field.q + field.modulus, p, field.t + 1)))
    basis = powers[np.argmax(values == 0), :-1]
    return extension, extension.sum(extension.multiply(digits(np.arange(field.q), p, field.t), basis))


def _primitive_modulus(p: int, degree: int) -> int:
    """The lower terms of a polynomial modulo which x generates the field. About one in `2 * degree` does."""
    random = np.random.default_rng(0)
    while True:
        lower_terms = np.append(random.integers(1, p), random.integers(0, p, degree - 1))
        modulus = int(from_digits(lower_terms, p))
        if _has_order(p, multiples_of_x(p, degree, modulus, p).T, p**degree - 1):
            return modulus


def _has_order(p: int, step: Array, order: int) -> bool:
    """The step is the matrix that multiplies a row of digits by the element."""
    one = np.eye(1, len(step), dtype=np.int64)
    squares = [step]
    while len(squares) < order.bit_length():
        squares.append(squares[-1] @ squares[-1] % p)

    def is_one(exponent: int) -> bool:
        chosen = (square for bit, square in enumerate(squares) if exponent >> bit & 1)
        return np.array_equal(functools.reduce(lambda power, square: power @ square % p, chosen, one), one)

    return is_one(order) and not any(is_one(order // prime) for prime in galois.factors(order)[0])
