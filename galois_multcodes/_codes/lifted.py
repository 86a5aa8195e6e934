"""Lifted Reed-Solomon codes."""

from __future__ import annotations

from typing import Any

import galois

from .._base import check_integer
from .._cores.gapped import Lifted
from .._field_arrays import check_field
from .._index.grid import Grid
from .._index.lifted import least_lifting_degree, line_degrees
from .._index.monomial_set import MaskedSet, TotalDegree
from .._pickles import State
from .polynomial import PolynomialCode
from .polynomial_checks import LayoutLike


class LiftedCode(PolynomialCode):
    r"""
    All the functions on $\mathrm{GF}(q)^m$ that have at most a given degree on every line (Guo, Kopparty and Sudan).

    It holds the Reed-Muller code of that degree and decodes locally as that does, from $q - 1$ points. Below the degree
    $q - q/p$, and so over any prime field, the two have the same words. Near $q$, in a small characteristic $p$, its
    rate is far higher.

    It is the span of its :attr:`~PolynomialCode.monomials`, which are a set with gaps (see :doc:`/monomial-codes`). `d`
    is the larger of that set's bound and $1 + (q - \mathrm{degree} - 1)(q^m - 1) / (q - 1)$. The first systematic word
    takes an elimination with a row for each gap.

    Arguments:
        degree: The degree on a line, from 0 to $q - 2$.
        m: The number of variables, at least 2.
        field: The field $\mathrm{GF}(q)$.
        systematic: Whether a message is the symbols of the information set, or a polynomial's coefficients.
        layout: `"message-first"`, `"points"`, or an array shaped like `positions`. The default is the first for a
            systematic code, and otherwise the second.

    Examples:
        >>> GF = galois.GF(256)
        >>> mc.LiftedCode(254, 2, field=GF)
        <Lifted Code: [65536, 58975, 258] over GF(2^8)>
        >>> mc.ReedMullerCode(254, 2, field=GF)
        <Reed-Muller Code: [65536, 32640, 512] over GF(2^8)>
    """

    _NAME = "Lifted"

    def __init__(
        self, degree: int, m: int, *, field: type[galois.FieldArray], systematic: bool = True, layout: LayoutLike = None
    ) -> None:
        q = check_field(field).order
        m = check_integer("m", m, 2)
        degree = check_integer("degree", degree, 0, q - 2, ", which is q - 2")
        grid = Grid(q, m, 1)
        if degree < least_lifting_degree(field.characteristic, q):
            self._build(field, TotalDegree(grid, degree), None, systematic, layout)
        else:
            members = MaskedSet(grid, line_degrees(grid, field.characteristic, field.degree) <= degree)
            self._build(field, members.closure(), None, systematic, layout)
            self._core = Lifted(self._core, members, degree)

    def _state(self) -> State:
        options = {"field": self.field, "systematic": self.is_systematic, "layout": self.layout}
        return {"degree": self.degree, "m": self.m, **options}

    @classmethod
    def _from_state(cls, **state: Any) -> LiftedCode:
        code = cls.__new__(cls)
        LiftedCode.__init__(code, **state)
        return code

    @property
    def _reduces_exponents(self) -> bool:
        return True

    _check_monomials = PolynomialCode._check_listed_monomials
