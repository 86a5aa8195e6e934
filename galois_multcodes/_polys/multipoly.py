"""The polynomial class."""

from __future__ import annotations

import reprlib
from collections.abc import Mapping, Sequence
from typing import Any

import galois
import numpy as np
import numpy.typing as npt

from .._arithmetic.kinds import arithmetic_of
from .._base import Array, check_integer
from .._field_arrays import as_elements, as_integers, check_field, check_range, check_same_field, wrap
from .._options import check_size
from .._pickles import Picklable, State
from . import terms as sparse
from .terms import Terms


class MultiPoly(Picklable):
    r"""
    An immutable polynomial in $m$ variables over a galois field.

    It supports `+`, `-`, `*`, `**` and `==` with polynomials and with field scalars. As in galois, multiplying by a
    Python integer is repeated addition. An integer may also be added, where it can only mean one element: over a
    prime field, or when it is smaller than the characteristic.

    Arguments:
        terms: The coefficient of each tuple of exponents.
        field: The field of the coefficients.
        m: The number of variables. It is needed only when there are no terms.

    Examples:
        >>> GF = galois.GF(5)
        >>> f = mc.MultiPoly({(1, 1): 1, (0, 0): 2}, field=GF); f
        MultiPoly(x1*x2 + 2, GF(5))
        >>> print(f**2 - GF(4))
        x1^2*x2^2 + 4*x1*x2
    """

    __array_ufunc__ = None  # Makes `scalar * poly` come here, and not to NumPy.

    def __init__(self, terms: Mapping[tuple[int, ...], Any], *, field: type[galois.FieldArray], m: int | None = None):
        self._field = check_field(field)
        if not isinstance(terms, Mapping):
            raise TypeError(f"Argument 'terms' must map exponent tuples to coefficients, not {reprlib.repr(terms)}.")
        if m is None and not terms:
            raise ValueError("Argument 'm' must be given when argument 'terms' is empty.")
        m = None if m is None else check_integer("m", m, 1)
        exponents = _as_exponents("terms", list(terms), 2, m) if terms else np.zeros((0, m or 0), dtype=np.int64)
        coefficients = as_elements("terms", list(terms.values()), field)
        if coefficients.ndim != 1:
            raise ValueError(f"Argument 'terms' must have scalar coefficients, not shape {coefficients.shape[1:]}.")
        self._terms = sparse.collect(arithmetic_of(field), Terms(exponents, coefficients))

    @classmethod
    def _of(cls, field: type[galois.FieldArray], *parts: Terms, is_normal: bool = False) -> MultiPoly:
        poly = cls.__new__(cls)
        poly._field, poly._terms = field, parts[0] if is_normal else sparse.collect(arithmetic_of(field), *parts)
        return poly

    @classmethod
    def variables(cls, m: int, *, field: type[galois.FieldArray]) -> tuple[MultiPoly, ...]:
        r"""
        Returns the polynomials $x_1, \dots, x_m$.

        Examples:
            >>> x, y = mc.MultiPoly.variables(2, field=galois.GF(3))
            >>> print((x + y) ** 3)
            x1^3 + x2^3
        """
        m = check_integer("m", m, 1)
        check_size("The exponents of the variables", 8 * m * m, "Choose fewer")
        one = arithmetic_of(check_field(field)).array([1])
        return tuple(cls._of(field, Terms(np.eye(1, m, axis, dtype=np.int64), one)) for axis in range(m))

    @classmethod
    def vanishing(cls, j: Sequence[int], *, field: type[galois.FieldArray]) -> MultiPoly:
        r"""
        Returns the paper's $V_j = \prod_l (x_l^q - x_l)^{j_l}$, which vanishes to order $|j|$ at every point.

        Examples:
            >>> print(mc.MultiPoly.vanishing((1, 0), field=galois.GF(5)))
            x1^5 + 4*x1
        """
        orders = _as_exponents("j", j, 1, None).tolist()
        product = cls({(0,) * len(orders): 1}, field=field)
        for x, order in zip(cls.variables(len(orders), field=field), orders, strict=True):
            if order:
                product *= (x**field.order - x) ** order
        return product

    @classmethod
    def from_poly(cls, poly: galois.Poly) -> MultiPoly:
        """
        Converts a :obj:`galois.Poly`.

        Examples:
            >>> mc.MultiPoly.from_poly(galois.Poly([1, 0, 1]))
            MultiPoly(x1^2 + 1, GF(2))
        """
        if not isinstance(poly, galois.Poly):
            raise TypeError(f"Argument 'poly' must be a galois.Poly, not {type(poly).__name__}.")
        exponents = np.asarray(poly.nonzero_degrees, dtype=np.int64)[:, None]
        return cls._of(poly.field, Terms(exponents, np.asarray(poly.nonzero_coeffs)))

    def to_poly(self) -> galois.Poly:
        """
        Converts a polynomial in one variable to a :obj:`galois.Poly`.

        Examples:
            >>> mc.MultiPoly({(2,): 1, (0,): 1}, field=galois.GF2).to_poly()
            Poly(x^2 + 1, GF(2))
        """
        if self.m != 1:
            raise ValueError(f"Only a polynomial in one variable is a galois.Poly, not one in {self.m}.")
        if not self:
            return galois.Poly.Zero(self._field)
        return galois.Poly.Degrees(
            self._terms.exponents[:, 0].copy(), wrap(self._field, self._terms.coefficients.copy())
        )

    @property
    def field(self) -> type[galois.FieldArray]:
        """
        The field of the coefficients.

        Examples:
            >>> mc.MultiPoly({(1, 2): 3}, field=galois.GF(5)).field.order
            5
        """
        return self._field

    @property
    def m(self) -> int:
        """
        The number of variables.

        Examples:
            >>> mc.MultiPoly({(1, 2): 3}, field=galois.GF(5)).m
            2
        """
        return self._terms.exponents.shape[1]

    @property
    def degree(self) -> int:
        """
        The total degree. As in galois, the zero polynomial has degree 0.

        Examples:
            >>> mc.MultiPoly({(1, 2): 3}, field=galois.GF(5)).degree
            3
        """
        return self._terms.degree

    @property
    def terms(self) -> dict[tuple[int, ...], int]:
        """
        A new dictionary of the non-zero coefficients, as galois's integers.

        Examples:
            >>> mc.MultiPoly({(1, 2): 3, (0, 0): 0}, field=galois.GF(5)).terms
            {(1, 2): 3}
        """
        return dict(zip(map(tuple, self._terms.exponents.tolist()), self._terms.coefficients.tolist(), strict=True))

    def __call__(self, points: npt.ArrayLike) -> galois.FieldArray:
        """
        Evaluates at one point of shape `(m,)`, or at many of shape `(..., m)`.

        Examples:
            >>> f = mc.MultiPoly({(1, 1): 1, (0, 0): 2}, field=galois.GF(5))
            >>> f([[0, 0], [2, 3]])
            GF([2, 3], order=5)
        """
        array = np.atleast_1d(as_elements("points", points, self._field))
        if array.shape[-1] != self.m:
            raise ValueError(f"Argument 'points' must have shape (..., {self.m}), not {np.shape(points)}.")
        values = sparse.evaluate(arithmetic_of(self._field), self._terms, array.reshape(-1, self.m))
        return wrap(self._field, values.reshape(array.shape[:-1]))

    def decompose(self) -> dict[tuple[int, ...], MultiPoly]:
        r"""
        Returns the non-zero $F_j$ of the paper's Lemmas 1 and 2.

        They are the only polynomials with every exponent below $q$ for which $f = \sum_j F_j V_j$.

        Examples:
            >>> x, y = mc.MultiPoly.variables(2, field=galois.GF(3))
            >>> (x**4 * y).decompose()
            {(0, 0): MultiPoly(x1^2*x2, GF(3)), (1, 0): MultiPoly(x1*x2, GF(3))}
        """
        exponents, coefficients = sparse.expand_in_vanishing(arithmetic_of(self._field), self._terms)
        groups: dict[tuple[int, ...], list[int]] = {}
        for row, j in enumerate(exponents[:, self.m :].tolist()):
            groups.setdefault(tuple(j), []).append(row)
        return {
            j: self._of(self._field, Terms(exponents[groups[j], : self.m], coefficients[groups[j]]), is_normal=True)
            for j in sorted(groups, key=lambda j: (-sum(j), j), reverse=True)
        }

    def _operand(self, other: Any, *, repeated: bool = False) -> MultiPoly | None:
        """The other operand as a polynomial like this one, or None if it is of some other kind."""
        field, p = self._field, self._field.characteristic
        if isinstance(other, MultiPoly):
            check_same_field("other", other._field, field)
            if other.m != self.m:
                raise ValueError(f"The polynomials must have the same number of variables, not {self.m} and {other.m}.")
            return other
        if isinstance(other, (int, np.integer)):
            if not (repeated or field.degree == 1 or abs(other) < p):
                raise TypeError(
                    f"The integer {other} is ambiguous over {field.name}. Write field({other}) for that element."
                )
            other = int(other) % p
        elif isinstance(other, galois.FieldArray) and other.ndim == 0:
            check_same_field("other", type(other), field)
        else:
            return None
        return MultiPoly({(0,) * self.m: int(other)}, field=field)

    def __add__(self, other: Any) -> MultiPoly:
        poly = self._operand(other)
        return NotImplemented if poly is None else self._of(self._field, self._terms, poly._terms)

    __radd__ = __add__

    def __neg__(self) -> MultiPoly:
        return self * -1

    def __sub__(self, other: Any) -> MultiPoly:
        poly = self._operand(other)
        return NotImplemented if poly is None else self + -poly

    def __rsub__(self, other: Any) -> MultiPoly:
        return (-self).__add__(other)

    def __mul__(self, other: Any) -> MultiPoly:
        poly = self._operand(other, repeated=True)
        if poly is None:
            return NotImplemented
        return self._of(self._field, sparse.multiply(arithmetic_of(self._field), self._terms, poly._terms))

    __rmul__ = __mul__

    def __pow__(self, exponent: int) -> MultiPoly:
        exponent = check_integer("exponent", exponent, 0)
        return self._of(self._field, sparse.power(arithmetic_of(self._field), self._terms, exponent))

    def __eq__(self, other: object) -> bool:
        try:
            poly = self._operand(other)
        except (TypeError, ValueError):
            return False
        return NotImplemented if poly is None else all(map(np.array_equal, self._terms, poly._terms))

    def __hash__(self) -> int:
        return hash(frozenset(self.terms.items()) if self.degree else sum(self.terms.values()))

    def _state(self) -> State:
        coefficients = arithmetic_of(self._field).integers(self._terms.coefficients)
        return {"field": self._field, "exponents": self._terms.exponents, "coefficients": coefficients}

    @classmethod
    def _from_state(cls, **state: Any) -> MultiPoly:
        coefficients = arithmetic_of(state["field"]).array(state["coefficients"])
        return cls._of(state["field"], Terms(state["exponents"], coefficients), is_normal=True)

    def __bool__(self) -> bool:
        return len(self._terms.coefficients) > 0

    def __str__(self) -> str:
        parts = []
        for exponents, coefficient in sorted(self.terms.items(), key=lambda term: -sum(term[0])):
            factors = [f"x{axis}^{e}" if e > 1 else f"x{axis}" for axis, e in enumerate(exponents, 1) if e]
            parts.append("*".join(factors if factors and coefficient == 1 else [str(coefficient), *factors]))
        return " + ".join(parts) or "0"

    def __repr__(self) -> str:
        return f"MultiPoly({self}, {self._field.name})"


def _as_exponents(name: str, value: Any, ndim: int, m: int | None) -> Array:
    array = as_integers(name, value)
    if array.ndim != ndim or array.shape[-1] == 0 or array.shape[-1] != (m or array.shape[-1]):
        raise ValueError(
            f"Argument '{name}' must give its exponents as tuples of {m or 'one or more'} integers, one for each "
            f"variable, not {reprlib.repr(value)}."
        )
    check_range(name, array, sparse.LARGEST_DEGREE // array.shape[-1] + 1, "exponents")
    return array.astype(np.int64)


def hasse_derivative(f: MultiPoly | galois.Poly, order: Sequence[int] | int) -> MultiPoly | galois.Poly:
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
    if not isinstance(f, (MultiPoly, galois.Poly)):
        raise TypeError(f"Argument 'f' must be a MultiPoly or a galois.Poly, not {type(f).__name__}.")
    poly = f if isinstance(f, MultiPoly) else MultiPoly.from_poly(f)
    orders = _as_exponents("order", [order] if poly.m == 1 and np.ndim(order) == 0 else order, 1, poly.m)
    terms = sparse.differentiate(arithmetic_of(poly.field), poly._terms, tuple(orders.tolist()))
    result = MultiPoly._of(poly.field, terms)
    return result if isinstance(f, MultiPoly) else result.to_poly()
