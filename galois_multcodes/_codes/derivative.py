"""Derivative codes."""

from __future__ import annotations

import galois
import numpy.typing as npt

from .multiplicity import MultiplicityCode
from .polynomial_checks import LayoutLike


class DerivativeCode(MultiplicityCode):
    r"""
    The multiplicity code in one variable, on the whole field or on chosen points.

    With $N$ points, $n = sN$, $k = \mathrm{degree} + 1$ and $d = N - \lfloor \mathrm{degree} / s \rfloor$. For $s = 1$
    it is a Reed-Solomon code. On chosen points the field may have any size.

    Where the characteristic is above the degree, :attr:`~Code.list_radius` is the radius of Guruswami and Wang's list
    decoder. For a window of $l \le s$ derivatives and $D = \lfloor (N(s - l + 1) - \mathrm{degree}) / (l + 1) \rfloor$,
    that finds every codeword that agrees at more than $(D + \mathrm{degree}) / (s - l + 1)$ points.

    Arguments:
        degree: From 0 to $sN - 1$.
        s: The multiplicity.
        field: The field $\mathrm{GF}(q)$.
        points: Distinct field elements. The default is all of them, in the order of their integers.
        systematic: Whether a message is the symbols of the information set, or a polynomial's coefficients from the
            constant term up.
        layout: `"message-first"`, `"points"`, or an array shaped like `positions`. The default is the first for a
            systematic code, and otherwise the second.

    Examples:
        >>> mc.DerivativeCode(8, 1, field=galois.GF(16), points=range(1, 16))
        <Derivative Code: [15, 9, 7] over GF(2^4), points=[1, 2, 3, 4, 5, 6, ...]>
    """

    _NAME = "Derivative"

    def __init__(
        self,
        degree: int,
        s: int,
        *,
        field: type[galois.FieldArray],
        points: npt.ArrayLike | None = None,
        systematic: bool = True,
        layout: LayoutLike = None,
    ) -> None:
        super().__init__(degree, 1, s, field=field, points=points, systematic=systematic, layout=layout)
