"""The package's exceptions."""

from __future__ import annotations

import sys
import warnings

import numpy as np


class DecodingError(Exception):
    """
    Raised when a word cannot be decoded and the method has no other way to say so.

    Erasure filling, `repair`, `decode_syndrome`, local decoding and private retrieval raise it. `decode` follows galois
    instead, and reports an error count of -1.

    Attributes:
        indices: After local decoding, the indices or points that failed. Otherwise None.

    Examples:
        >>> code = mc.ReedMullerCode(1, 3)
        >>> try:
        ...     code.fill_erasures(code.field.Zeros(8), np.ones(8, dtype=bool))
        ... except mc.DecodingError as error:
        ...     print(error)
        The unerased entries hold no information set, so they do not determine one codeword.
    """

    indices: np.ndarray | None = None


class SizeLimitError(MemoryError, ValueError):
    """
    Raised, before any work is done, in place of building an array larger than the option `size_limit`.

    Examples:
        >>> try:
        ...     mc.ReedMullerCode(8, 16).G
        ... except mc.SizeLimitError as error:
        ...     print(str(error).split(". ")[0])
        The generator matrix would take 2.39 GiB, over the size limit of 2 GiB
    """


class Unavailable(ValueError, AttributeError):
    """Raised by a property that a code's parameters rule out, so that `hasattr` and `inspect` pass over it."""


def warn_caller(text: str) -> None:
    """Warns at the nearest line on the stack that is not the package's own."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").partition(".")[0] == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(text, stacklevel=level)
