"""GF(q^m) built on a given GF(q), so that an element's base-q digits are its coordinates over GF(q)."""

from __future__ import annotations

import functools

import numpy as np

from .._base import Array, from_digits
from .._options import check_size
from .field import Arithmetic
from .jit import kernel
from .scalar import Tables, add


@functools.lru_cache(maxsize=4)
def extension_of(field: Arithmetic, m: int) -> Arithmetic:
    """The extension of degree m > 1. The integers below q are the subfield, and the integer q is a generator."""
    q, order = field.q, field.q**m
    check_size("The tables of the decoder's extension field", 16 * order)
    if order > 2**29:
        raise ValueError(f"Decoding errors needs a code of at most 2^29 points, not {order}.")
    extension = Arithmetic(field.p, field.t * m, 0, q, compiled=True)  # It multiplies by tables, not by a modulus.
    cycle, random = np.empty(order - 1, dtype=np.int32), np.random.default_rng(0)
    while True:  # About one polynomial in 2m is primitive.
        top_power = np.append(random.integers(1, q), random.integers(0, q, m - 1))
        carries = from_digits(field.multiply(np.arange(q)[:, None], top_power), q)
        if extension.call(_fill_cycle, carries, cycle):
            extension.tabulate(cycle)
            return extension


@kernel
def _fill_cycle(F: Tables, carries: Array, cycle: Array) -> bool:
    """Lists the powers of X, where c X^m is `carries[c]`. Returns whether they are all distinct."""
    q, x = len(carries), 1
    top = F.q // q
    for i in range(len(cycle)):
        if i and x == 1:
            return False
        cycle[i] = x
        x = add(F, x % top * q, carries[x // top])
    return True
