"""Multiplicity codes."""

from __future__ import annotations

import galois
import numpy.typing as npt

from .._base import check_integer
from .._field_arrays import check_field
from .._index.grid import Grid
from .._index.monomial_set import TotalDegree
from .polynomial import PolynomialCode
from .polynomial_checks import LayoutLike, as_nodes, side_of


class MultiplicityCode(PolynomialCode):
    r"""
    The Hasse derivatives of order below $s$, at all the points of $S^m$, of the polynomials of total degree at most
    `degree`. The set $S$ has $N$ elements, and is by default the whole field.

    Each point has $\sigma = \binom{m + s - 1}{m}$ entries, so $n = \sigma N^m$ and
    $k = \binom{m + \mathrm{degree}}{m}$. The derivatives allow degrees above $N$, and so higher rates than those of
    the Reed-Muller codes that decode on lines. In points,
    $d = N^m - \lfloor \mathrm{degree} \cdot N^{m-1} / s \rfloor$, which is the exact distance in points where $s$
    divides the degree.

    Arguments:
        degree: From 0 to $sN - 1$.
        m: The number of variables.
        s: The multiplicity. It may be larger than $q$.
        field: The field $\mathrm{GF}(q)$.
        points: Distinct field elements. The code lives on their $m$-th power. The default is all of them, in the order
            of their integers. Local decoding and private retrieval need them all.
        systematic: Whether a message is the symbols of the information set, or a polynomial's coefficients.
        layout: `"message-first"`, `"points"`, or an array shaped like `positions`. The default is the first for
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
        points: npt.ArrayLike | None = None,
        systematic: bool = True,
        layout: LayoutLike = None,
    ) -> None:
        nodes = as_nodes(points, check_field(field))
        side, side_name = side_of(nodes, field)
        m = check_integer("m", m, 1)
        s = check_integer("s", s, 1)
        degree = check_integer("degree", degree, 0, s * side - 1, f", which is s*{side_name} - 1")
        self._build(field, TotalDegree(Grid(side, m, s), degree), nodes, systematic, layout)
