"""Picks the kind of a field."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..._base import multiples_of_x
from ..._caches import shared
from ..field import Arithmetic
from ..logarithms import Logarithms
from .binary_bytes import BinaryBytes, Bits
from .binary_pairs import BinaryPairs
from .binary_words import BinaryLongWords, BinaryWords
from .limb_prime import LimbPrime
from .odd_digits import OddDigits
from .odd_tables import OddTables
from .python_integers import HugeBinary, HugeExtension, HugePrime
from .small_prime import SmallPrime
from .word_prime import WordPrime

_PRIME_KINDS: tuple[Any, ...] = (Bits, SmallPrime, WordPrime, LimbPrime, HugePrime)
_BINARY_KINDS: tuple[Any, ...] = (BinaryBytes, BinaryPairs, BinaryWords, BinaryLongWords, HugeBinary)
_ODD_KINDS: tuple[Any, ...] = (OddTables, OddDigits, HugeExtension)

# Up to these orders a field gets logarithms. A prime field needs them only for powers and reciprocals.
_LARGEST_TABULATED_PRIME = 2**17
_LARGEST_TABULATED_EXTENSION = 2**20


@shared
def arithmetic_of(field: Any) -> Arithmetic:
    """The arithmetic of a galois field class."""
    p, t, q = field.characteristic, field.degree, field.order
    modulus = int(field.irreducible_poly) - q
    generator = int(field.primitive_element)
    is_tabulated = q <= (_LARGEST_TABULATED_PRIME if t == 1 else _LARGEST_TABULATED_EXTENSION)
    logarithms = logarithms_of(p, t, modulus, generator) if is_tabulated else None
    if is_tabulated and logarithms is None:
        raise ValueError(
            f"Argument 'field' must have an irreducible polynomial and a primitive element, but the powers of "
            f"{generator} are not all of {field.name}. Build it without verify=False."
        )
    return build(p, t, modulus, generator, logarithms)


@shared
def prime_field(p: int) -> Arithmetic:
    """For arithmetic alone: but for GF(2), its generator is not known."""
    return build(p, 1, 0, 1, Logarithms.of_cycle(np.ones(1, dtype=np.uint8)) if p == 2 else None)


def build(p: int, t: int, modulus: int, generator: int, logarithms: Logarithms | None) -> Arithmetic:
    """The first kind that can hold the field."""
    if t == 1:
        prime = next(kind for kind in _PRIME_KINDS if kind.holds(p))
        return prime(p, t, modulus, generator, logarithms)
    kinds = _BINARY_KINDS if p == 2 else _ODD_KINDS
    extension = next(kind for kind in kinds if kind.holds_extension(p, t, logarithms is not None))
    return extension(p, t, modulus, generator, logarithms, prime_field(p))


def logarithms_of(p: int, t: int, modulus: int, generator: int) -> Logarithms | None:
    """None if the generator's powers are not all of the field. They are found by doubling, as columns of digits."""
    base = prime_field(p)
    count = p**t - 1
    step = base.array(multiples_of_x(p, t, modulus, generator))
    powers = base.zeros(t, count)
    powers[0, 0] = 1
    done = 1
    while done < count:
        powers[:, done : 2 * done] = base.matmul(step, powers[:, : min(done, count - done)])
        step = base.matmul(step, step)
        done *= 2
    cycle = np.zeros(count, dtype=np.int32)
    for digit in powers[::-1]:
        cycle = cycle * np.int32(p) + digit.astype(np.int32)
    return Logarithms.of_cycle(cycle)
