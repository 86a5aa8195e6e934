"""Hasse derivatives."""

from __future__ import annotations

from collections.abc import Sequence
from typing import overload

import galois
import numpy as np

from .._base import Array
from .checks import as_exponent_tuples
from .multipoly import MultiPoly, as_multipoly
from .terms import differentiate


@overload
def hasse_derivative(f: MultiPoly, order: Sequence[int] | Array | int) -> MultiPoly: ...


@overload
def hasse_derivative(f: galois.Poly, order: Sequence[int] | Array | int) -> galois.Poly: ...


def hasse_derivative(f: MultiPoly | galois.Poly, order: Sequence[int] | Array | int) -> MultiPoly | galois.Poly:
    r"""
    Returns the Hasse derivative $H(f, i)$, the coefficient of $Z^i$ in $f(X + Z)$.

    Unlike the ordinary derivative, it does not vanish just because the order reaches the characteristic.

    Arguments:
        f: A :class:`MultiPoly` or a :obj:`galois.Poly`. The result has the same type.
        order: The tuple $i$, with one order for each variable. For one variable it may be an integer.

    Examples:
        >>> mc.hasse_derivative(galois.Poly.Str("x^3 + x^2"), 2)
        Poly(x + 1, GF(2))
        >>> x, y = mc.MultiPoly.variables(2, field=galois.GF(5))
        >>> mc.hasse_derivative(x**3 * y, (2, 1))
        MultiPoly(3*x1, GF(5))
    """
    poly = as_multipoly("f", f)
    is_bare = poly.m == 1 and not isinstance(order, Sequence) and np.ndim(order) == 0
    orders = as_exponent_tuples("order", [order] if is_bare else order, 1, poly.m)
    derivative = MultiPoly._of(poly.field, differentiate(poly._arithmetic, poly._terms, orders.tolist()))
    return derivative if isinstance(f, MultiPoly) else derivative.to_poly()
