"""Codes of any set of monomials."""

from __future__ import annotations

from typing import Any

import galois
import numpy.typing as npt

from .._base import check_integer
from .._cores.gapped import Gapped
from .._field_arrays import check_field
from .._index.grid import Grid
from .._index.monomial_set import ListedSet, set_of
from .._pickles import State
from .polynomial import PolynomialCode
from .polynomial_checks import LayoutLike, as_exponents, as_nodes, side_of


class MonomialCode(PolynomialCode):
    r"""
    The Hasse derivatives of order below $s$, at all the points of $S^m$, of the span of a set of monomials. The set
    $S$ has $N$ elements, and is by default the whole field.

    A set is *closed under division* if with each monomial it holds all its divisors. Polar codes, weighted Reed-Muller
    codes and hyperbolic codes are of this kind. So are Reed-Muller and multiplicity codes, whose own classes need no
    list. See :doc:`/monomial-codes`.

    The length is $\binom{m + s - 1}{m} N^m$, and the dimension is the number of monomials. The paper's theorem
    extends to closed sets: derivative `e // N` at the point with the indices `e % N`, for each row `e`, is an
    information set.

    For $s = 1$ the distance is exactly the least $\prod_l (N - e_l)$ of any row, and the dual is a scaled code of
    this kind. For $s > 1$, `d` is that of the multiplicity code of the same total degree, or 1 if the degree is $sN$
    or more. Local decoding is that of the smallest Reed-Muller or multiplicity code that holds this one.

    A set with gaps gives a subcode of its closure, with the closure's decoders. It has the closure's `d`, which is then
    only a bound, and the closure's information set less each position that the earlier ones determine.

    Arguments:
        exponents: Of shape $(k, m)$, with a row for each monomial and a column for each variable. The rows are
            distinct, and each row `e` has `sum(e // N) < s`. For $s = 1$ that says that every exponent is below $N$.
        s: The multiplicity.
        field: The field $\mathrm{GF}(q)$.
        points: Distinct field elements. The code lives on their $m$-th power. The default is all of them, in the order
            of their integers.
        systematic: Whether a message is the symbols of the information set, or a polynomial's coefficients in the
            order of `exponents`.
        layout: `"message-first"`, `"points"`, or an array shaped like `positions`. The default is the first for a
            systematic code, and otherwise the second.

    Examples:
        >>> code = mc.MonomialCode([[0, 0], [1, 0], [2, 0], [0, 1]], field=galois.GF(5))
        >>> code
        <Monomial Code: [25, 4, 15] over GF(5)>
        >>> code.interpolate(code.encode([1, 2, 4, 0]))
        MultiPoly(3*x1^2 + 3*x1 + 4*x2 + 1, GF(5))
    """

    _NAME = "Monomial"

    def __init__(
        self,
        exponents: npt.ArrayLike,
        s: int = 1,
        *,
        field: type[galois.FieldArray] = galois.GF2,
        points: npt.ArrayLike | None = None,
        systematic: bool = True,
        layout: LayoutLike = None,
    ) -> None:
        nodes = as_nodes(points, check_field(field))
        side, side_name = side_of(nodes, field)
        s = check_integer("s", s, 1)
        rows, closure = as_exponents(exponents, side, side_name, s)
        grid = Grid(side, rows.shape[1], s)
        self._build(field, set_of(grid, closure), nodes, systematic, layout)
        if len(closure) > len(rows):
            self._core = Gapped(self._core, ListedSet(grid, rows))
        self._core.order_coefficients(rows)

    def _state(self) -> State:
        return {"exponents": self.monomials, **self._shared_state()}

    @classmethod
    def _from_state(cls, **state: Any) -> MonomialCode:
        code = cls.__new__(cls)
        MonomialCode.__init__(code, **state)
        return code

    @property
    def _reduces_exponents(self) -> bool:
        return self.s == 1

    _check_monomials = PolynomialCode._check_listed_monomials
