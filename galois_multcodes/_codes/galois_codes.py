"""galois's own codes, as cores of ours."""

from __future__ import annotations

from collections.abc import Hashable
from typing import Any

import galois
import numpy as np

from .._arithmetic.field import Arithmetic
from .._arithmetic.kinds.choice import arithmetic_of
from .._base import Array, lazy
from .._cores.core import Core
from .._cores.derived.core import Derived
from .._cores.polynomial import Polynomial
from .._cores.subfield import Subcode
from .._cores.systematic import form_of_rows
from .._field_arrays import as_elements
from .._index.grid import Grid
from .._index.layout import POINTS, Layout
from .._index.monomial_set import TotalDegree
from .._weights.unstructured import Unstructured


class GaloisCore(Subcode):
    """
    A Reed-Solomon or BCH code, with galois's G and H.

    Position i has the point x = alpha^(n - 1 - i), and a word is orthogonal to x^c, ..., x^(c + d - 2). Over the field
    of alpha those checks define a scaled Reed-Solomon code, which is this core's parent.
    """

    def __init__(self, code: galois.ReedSolomon | galois.BCH, name: str = "code") -> None:
        """The `name` is that of the argument, for an error."""
        field = arithmetic_of(code.field)
        generator = _copy_of(code.G)
        super().__init__(_parent_of(code, name), form_of_rows(field, generator), generator, _copy_of(code.H))
        self._class_name = "BCH" if isinstance(code, galois.BCH) else "ReedSolomon"

    @lazy
    def key(self) -> Hashable:
        return self._class_name, super().key

    @property
    def dual(self) -> Core:
        """The dual of a Reed-Solomon code has a known distance and a decoder."""
        is_all_of_parent = self.k == self.parent.k and self.field.q == self.parent.field.q
        return self.parent.dual if is_all_of_parent else super().dual

    def without_first(self, count: int) -> Core:
        """The words that begin with so many zeros, without those. Systematic or not, their messages begin so too."""
        generator = np.ascontiguousarray(self.generator[count:, count:])
        parent = Derived.of(self.parent).shorten(np.arange(count, dtype=np.int64))
        return Subcode(parent, form_of_rows(self.field, generator), generator, self.check_matrix[:, count:])


def words_of(code: galois.ReedSolomon | galois.BCH) -> Core:
    """For questions about the words alone, which even a code with a false distance can answer."""
    return Unstructured(form_of_rows(arithmetic_of(code.field), _copy_of(code.G)), object(), given_distance=1)


def _copy_of(matrix: galois.FieldArray) -> Array:
    field = type(matrix)
    return np.array(as_elements("matrix", matrix, field), dtype=arithmetic_of(field).dtype, order="C")


def _parent_of(code: Any, name: str) -> Core:
    field = arithmetic_of(type(code.alpha))
    n, alpha = int(code.n), int(code.alpha)
    points = field.powers(alpha, n)[::-1]
    nodes = tuple(field.integers(points).tolist())
    if len(set(nodes)) < n:
        raise ValueError(
            f"Argument '{name}' must have an alpha of order at least n = {n}, but the element {alpha} has only "
            f"{len(set(nodes))} distinct powers. The distance {code.d} that galois states for it cannot be trusted."
        )

    monomials = TotalDegree(Grid(n, 1, 1), n - int(code.d))
    polynomials = Polynomial(lambda: field, field.p, field.q, monomials, nodes, Layout(monomials, POINTS), True)
    multipliers = field.multiply(_dual_multipliers(field, points), field.reciprocal(field.power(points, code.c)))
    return Derived.of(polynomials).scale(multipliers, True)


def _dual_multipliers(field: Arithmetic, points: Array) -> Array:
    """
    The reciprocals of the products of x - y over the other points y, for the points alpha^(n - 1), ..., alpha, 1.

    Scaled by these, a polynomial of degree up to n - 2 sums to zero. For x = alpha^j the product is x^(n - 1) times
    those of 1 - alpha^i for i up to n - 1 - j, and of 1 - alpha^-i for i up to j.
    """
    n = len(points)
    powers = points[::-1]
    above = field.products_before(field.subtract(field.one, powers[1:]))
    below = field.products_before(field.subtract(field.one, field.reciprocal(powers[1:])))
    return field.reciprocal(field.multiply(field.power(points, n - 1), field.multiply(above, below[::-1])))
