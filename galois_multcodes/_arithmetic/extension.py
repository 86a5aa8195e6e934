"""GF(q^m), with a given GF(q) inside it."""

from __future__ import annotations

import functools

import galois
import numpy as np

from .._base import Array, digits, from_digits
from .._options import check_size
from .field import Arithmetic, prime_field

LARGEST_ORDER = 2**24


@functools.lru_cache(maxsize=4)
def extension_of(field: Arithmetic, m: int) -> tuple[Arithmetic, Array]:
    """The extension of degree m > 1, which has logarithms, and the image in it of each element of the field."""
    p, t, order, base = field.p, field.t * m, field.q**m, prime_field(field.p)
    check_size("The tables of the decoder's extension field", 24 * order)
    random, step = np.random.default_rng(0), np.eye(t, k=1, dtype=base.dtype)  # It multiplies a row of digits by x.
    while True:  # About one polynomial in 2t is primitive.
        step[-1] = np.append(random.integers(1, p), random.integers(0, p, t - 1))
        if _has_order(p, step.astype(np.int64), order - 1):
            break
    extension = Arithmetic(p, t, int(from_digits(base.negative(step[-1]), p)), p)
    cycle = _cycle(base, step, order - 1)
    extension.tabulate(cycle)

    candidates = cycle[:: (order - 1) // (field.q - 1)]  # The subfield holds a root of the field's own polynomial.
    powers = extension.power(candidates[:, None], np.arange(field.t + 1))
    values = extension.sum(extension.multiply(powers, digits(field.q + field.modulus, p, field.t + 1)))
    basis = powers[np.argmax(values == 0), :-1]
    return extension, extension.sum(extension.multiply(digits(np.arange(field.q), p, field.t), basis))


def _has_order(p: int, step: Array, order: int) -> bool:
    squares, one = [step], np.eye(1, len(step), dtype=np.int64)
    while len(squares) < order.bit_length():
        squares.append(squares[-1] @ squares[-1] % p)

    def is_one(exponent: int) -> bool:
        chosen = (square for bit, square in enumerate(squares) if exponent >> bit & 1)
        return np.array_equal(functools.reduce(lambda power, square: power @ square % p, chosen, one), one)

    return is_one(order) and not any(is_one(order // prime) for prime in galois.factors(order)[0])


def _cycle(base: Arithmetic, step: Array, count: int) -> Array:
    """The powers of x, by doubling."""
    powers = np.eye(len(step), 1, dtype=base.dtype)
    while powers.shape[1] < count:
        powers, step = np.hstack([powers, base.matmul(step.T, powers)]), base.matmul(step, step)
    cycle = np.zeros(count, dtype=np.int32)
    for digit in powers[::-1, :count]:
        cycle = cycle * np.int32(base.p) + digit.astype(np.int32)
    return cycle
