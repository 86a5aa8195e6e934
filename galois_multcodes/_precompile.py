"""Compiles ahead of time every kernel that a job over some fields could need."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import galois
import numba

from ._arithmetic.field import Arithmetic
from ._arithmetic.kinds.binary_bytes import Binary8
from ._arithmetic.kinds.binary_pairs import Binary16
from ._arithmetic.kinds.binary_words import Binary32, Binary64
from ._arithmetic.kinds.choice import arithmetic_of
from ._arithmetic.kinds.odd_digits import Odd64
from ._arithmetic.kinds.odd_tables import Odd8, Odd16, Odd32
from ._arithmetic.kinds.small_prime import Prime8, Prime16, Prime32
from ._arithmetic.kronecker import KERNELS_OF_RINGS
from ._arithmetic.lanes.digit_matrix import LongDigits8, LongDigits16, ShortDigits8
from ._arithmetic.machine.jit import KERNELS, Kernel, Variant
from ._errors import warn_caller
from ._field_arrays import check_field
from ._progress import Progress

_DIGITS = (ShortDigits8, LongDigits8, LongDigits16)

# A job over a field of one kind may also compute in its prime field, on its digits, and in the extension of up to 2^24
# elements along whose curves a decoder goes. These are the kinds of those, for any field of that kind.
_RELATED: dict[type, tuple[type, ...]] = {
    Binary8: (Binary16, Binary32),
    Binary16: (Binary8, Binary32),
    Binary32: (Binary8,),
    Binary64: (Binary8,),
    Prime8: (Odd8, Odd16, Odd32, *_DIGITS),
    Prime16: (Odd32, LongDigits16),
    Odd8: (Prime8, Odd16, Odd32, *_DIGITS),
    Odd16: (Prime8, Odd32, *_DIGITS),
    Odd32: (Prime8, Prime16, *_DIGITS),
    Odd64: (Prime8, Prime16, Prime32, *_DIGITS),
}


def precompile(*fields: type[galois.FieldArray]) -> None:
    """
    Compiles now every kernel that a job over these fields could need, and keeps them in the cache on disk.

    Afterwards no job of this package over a field of the same kind compiles anything, in any process of that
    installation. It takes a minute or two for the first field. :doc:`/limits` lists the kinds, and says how the cache
    depends on the processor. `python -m galois_multcodes --precompile 2 256 65537` does the same from a shell.

    Arguments:
        fields: One or more galois field classes.

    Examples:
        >>> mc.precompile(galois.GF(2), galois.GF(65537))  # doctest: +SKIP
    """
    if not fields:
        raise TypeError("precompile() needs at least one field, as in precompile(galois.GF(256)).")
    needed = variants_for(arithmetic_of(check_field(field, "fields")) for field in fields)
    if numba.config.DISABLE_JIT:
        return
    with Progress("Compiling", len(needed)) as progress:
        for kernel, variant in needed:
            kernel.compile(variant)
            progress.advance()
    if not all(kernel.is_on_disk(variant) for kernel, variant in needed):
        warn_caller("The kernels could not be saved, so they serve only this process. Set NUMBA_CACHE_DIR to a folder.")


def variants_for(fields: Iterable[Arithmetic]) -> list[tuple[Kernel, Variant]]:
    """A new `Kernel` is among them with no more ado, since its first annotation says which variants it has."""
    kinds: dict[Any, None] = {}
    for field in fields:
        constants = field.kernel_field or field.prime_field.kernel_field  # Python's integers have no kernels.
        if constants is not None:
            kinds |= dict.fromkeys([type(constants), *_RELATED.get(type(constants), ())])
    variants = [(kernel, variant) for kernel in KERNELS for variant in kernel.variants_among(kinds)]
    return list(dict.fromkeys([*variants, *((kernel, Prime32) for kernel in KERNELS_OF_RINGS)]))
