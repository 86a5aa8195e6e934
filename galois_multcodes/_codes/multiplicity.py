"""Multiplicity codes."""

from __future__ import annotations

import galois
import numpy.typing as npt

from .._base import check_integer
from .._field_arrays import check_field
from .local import Code


class MultiplicityCode(Code):
    r"""
    The Hasse derivatives of order below $s$, at all the points of $\mathrm{GF}(q)^m$, of the polynomials of total
    degree at most `degree`.

    Each point has $\sigma = \binom{m + s - 1}{m}$ entries, so $n = \sigma q^m$ and
    $k = \binom{m + \mathrm{degree}}{m}$. The derivatives allow degrees above $q$, and so higher rates than those of
    the Reed-Muller codes that decode on lines. Distances and errors are counted in points.

    Arguments:
        degree: From 0 to $sq - 1$.
        m: The number of variables.
        s: The multiplicity. It may be larger than $q$.
        field: The field $\mathrm{GF}(q)$.
        systematic: Whether a message is the symbols of the information set, or a polynomial's coefficients.
        layout: `"message-first"`, `"points"`, or an array shaped like :attr:`positions`. The default is the first for
            a systematic code, and otherwise the second.

    Examples:
        >>> mc.MultiplicityCode(500, 2, 2, field=galois.GF(256))
        <Multiplicity Code: [196608, 125751, 1536] over GF(2^8)>
    """

    _NAME = "Multiplicity"

    def __init__(
        self,
        degree: int,
        m: int,
        s: int,
        *,
        field: type[galois.FieldArray],
        systematic: bool = True,
        layout: str | npt.ArrayLike | None = None,
    ) -> None:
        q, m, s = check_field(field).order, check_integer("m", m, 1), check_integer("s", s, 1)
        degree = check_integer("degree", degree, 0, s * q - 1, ", which is s*q - 1")
        super().__init__(field, degree, m, s, None, systematic, layout)
