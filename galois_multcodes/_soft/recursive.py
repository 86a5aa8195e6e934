"""Hard decoding of binary monomial codes. The min-sum recursion on ratios of 1, -1 and 0 meets their distance."""

from __future__ import annotations

import numpy as np

from .._base import Array
from .._caches import shared
from .._index.monomial_set import MonomialSet
from . import cancellation
from .embedding import Embedding
from .polar import PolarCode


def correct_binary(monomials: MonomialSet, words: Array, erased: Array | None) -> Array:
    """For words of shape (count, 1, n) and a mask (count, n): codewords, right where `2 * errors + erasures < d`."""
    received = 1 - 2 * words[:, 0].view(np.int8)
    if erased is not None:
        received *= ~erased
    return cancellation.decode(_code_of(monomials.indicator().tobytes()), received, 1, 1)


@shared
def _code_of(indicator: bytes) -> PolarCode:
    points = np.arange(len(indicator))
    whole_cube = Embedding(len(indicator).bit_length() - 1, points, points[:0], None, is_subcode=False)
    return PolarCode.of_monomials(whole_cube, np.frombuffer(indicator, dtype=bool))
