"""The polynomial class."""

from __future__ import annotations

import math
import reprlib
from collections.abc import Mapping, Sequence
from typing import Any, overload

import galois
import numpy as np
import numpy.typing as npt

from .._arithmetic.field import Arithmetic
from .._arithmetic.kinds.choice import arithmetic_of
from .._base import check_integer
from .._field_arrays import as_elements, as_generator, check_field, check_same_field, wrap
from .._options import check_size
from .._pickles import Picklable, State
from . import terms as sparse
from . import text
from .checks import as_exponent_tuples, as_operand, as_points, as_scalar, as_terms, join_coordinates
from .terms import Terms
from .vanishing import decompose

Field = type[galois.FieldArray]


class MultiPoly(Picklable):
    r"""
    An immutable polynomial in $m$ variables over a galois field.

    It supports `+`, `-`, `*`, `**` and `==` with polynomials and with field scalars. As in galois, multiplying by a
    Python integer is repeated addition. An integer may also be added, where it can only mean one element: over a
    prime field, or when it is smaller than the characteristic.

    `str` gives every term. `repr`, and the formula that a notebook shows, give only the ends of a long polynomial.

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

    def __init__(self, terms: Mapping[tuple[int, ...], Any], *, field: Field, m: int | None = None) -> None:
        self._field = check_field(field)
        self._terms = sparse.collect(self._arithmetic, as_terms(terms, field, m))

    @classmethod
    def _of(cls, field: Field, terms: Terms) -> MultiPoly:
        """From terms in normal form."""
        poly = cls.__new__(cls)
        poly._field = field
        poly._terms = terms
        return poly

    @property
    def _arithmetic(self) -> Arithmetic:
        return arithmetic_of(self._field)

    def _state(self) -> State:
        coefficients = self._arithmetic.integers(self._terms.coefficients)
        return {"field": self._field, "exponents": self._terms.exponents, "coefficients": coefficients}

    @classmethod
    def _from_state(cls, **state: Any) -> MultiPoly:
        coefficients = arithmetic_of(state["field"]).array(state["coefficients"])
        return cls._of(state["field"], Terms(state["exponents"], coefficients))

    # Other constructors

    @classmethod
    def Random(cls, degree: int, m: int = 1, *, seed: Any = None, field: Field = galois.GF2) -> MultiPoly:
        """
        Returns a uniformly random non-zero polynomial in `m` variables, of exactly this total degree.

        The `seed` is what :func:`numpy.random.default_rng` takes.

        Examples:
            >>> mc.MultiPoly.Random(3, 2, seed=1, field=galois.GF(5)).degree
            3
        """
        degree = check_integer("degree", degree, 0)
        m = check_integer("m", m, 1)
        return cls._of(field, sparse.random(arithmetic_of(check_field(field)), degree, m, as_generator(seed)))

    @classmethod
    def Str(cls, string: str, field: Field = galois.GF2, *, m: int | None = None) -> MultiPoly:
        """
        Reads a sum of terms, such as `str` gives.

        A coefficient is galois's integer for an element, in decimal or with Python's prefix `0x`, `0o` or `0b`. A power
        takes `^` or `**`, and `*` may be left out. The variables are `x1`, `x2` and so on, and `m` is by default the
        largest of their numbers. They may instead be single letters, which are then numbered in alphabetical order,
        capitals first.

        Raises:
            ValueError: If the text could mean two things. That is so for a word such as `alpha`, for a line break with
                no sign or `*` beside it, for `X` beside `x`, and for `0x12` where nothing else tells a number from
                `0*x12`.

        Examples:
            >>> mc.MultiPoly.Str("3x^2 y - 1", field=galois.GF(5))
            MultiPoly(3*x1^2*x2 + 4, GF(5))
            >>> mc.MultiPoly.Str("0xff*xy + 0x10", field=galois.GF(256))
            MultiPoly(255*x1*x2 + 16, GF(2^8))
        """
        if not isinstance(string, str):
            raise TypeError(f"Argument 'string' must be a str, not {type(string).__name__}.")
        m = None if m is None else check_integer("m", m, 1)
        return cls._of(field, text.parse(arithmetic_of(check_field(field)), string, m))

    @classmethod
    def variables(cls, m: int, *, field: Field) -> tuple[MultiPoly, ...]:
        r"""
        Returns the polynomials $x_1, \dots, x_m$.

        Examples:
            >>> x, y = mc.MultiPoly.variables(2, field=galois.GF(3))
            >>> print((x + y) ** 3)
            x1^3 + x2^3
        """
        m = check_integer("m", m, 1)
        check_size("The exponents of the variables", 8 * m * m, "Choose fewer")
        one = arithmetic_of(check_field(field)).ones(1)
        return tuple(cls._of(field, Terms(np.eye(1, m, axis, dtype=np.int64), one)) for axis in range(m))

    @classmethod
    def vanishing(cls, j: Sequence[int], *, field: Field) -> MultiPoly:
        r"""
        Returns the paper's $V_j = \prod_l (x_l^q - x_l)^{j_l}$, which vanishes to order $|j|$ at every point.

        Examples:
            >>> print(mc.MultiPoly.vanishing((1, 0), field=galois.GF(5)))
            x1^5 + 4*x1
        """
        orders = as_exponent_tuples("j", j, 1, None).tolist()
        variables = cls.variables(len(orders), field=field)
        factors = [(x**field.order - x) ** order for x, order in zip(variables, orders, strict=True) if order]
        sparse.check_terms(math.prod(factor._terms.size for factor in factors), len(orders))
        return math.prod(factors, start=variables[0] ** 0)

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
        terms = Terms(exponents, as_elements("poly", poly.nonzero_coeffs, poly.field))
        return cls._of(poly.field, sparse.collect(arithmetic_of(poly.field), terms))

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
        degrees = self._terms.exponents[:, 0].copy()
        return galois.Poly.Degrees(degrees, wrap(self._field, self._terms.coefficients.copy()))

    # Properties

    @property
    def field(self) -> Field:
        """The field of the coefficients."""
        return self._field

    @property
    def m(self) -> int:
        """The number of variables."""
        return self._terms.m

    @property
    def degree(self) -> int:
        """The total degree. As in galois, the zero polynomial has degree 0."""
        return self._terms.degree

    @property
    def terms(self) -> dict[tuple[int, ...], int]:
        """
        A new dictionary of the non-zero coefficients, as galois's integers.

        Examples:
            >>> f = mc.MultiPoly({(1, 2): 3, (0, 0): 0}, field=galois.GF(5))
            >>> f.terms, f.m, f.degree
            ({(1, 2): 3}, 2, 3)
        """
        monomials = map(tuple, self._terms.exponents.tolist())
        return dict(zip(monomials, self._arithmetic.integers(self._terms.coefficients).tolist(), strict=True))

    # Evaluation and substitution

    @overload
    def __call__(self, points: npt.ArrayLike, *more: npt.ArrayLike) -> galois.FieldArray: ...

    @overload
    def __call__(self, points: Any, *more: Any) -> MultiPoly: ...

    def __call__(self, points: Any, *more: Any) -> galois.FieldArray | MultiPoly:
        """
        Evaluates at one point of shape `(m,)`, or at many of shape `(..., m)`.

        The coordinates may also be `m` separate arguments, which broadcast. If any of them is a polynomial, so is the
        result, as in :meth:`substitute`.

        Examples:
            >>> x, y = mc.MultiPoly.variables(2, field=galois.GF(5))
            >>> f = x * y + 2
            >>> f([[0, 0], [2, 3]]), f(2, 3)
            (GF([2, 3], order=5), GF(3, order=5))
            >>> f(x + 1, 3)
            MultiPoly(3*x1, GF(5))
        """
        arguments = points if isinstance(points, (list, tuple)) and not more else [points, *more]
        has_polys = any(isinstance(argument, (MultiPoly, galois.Poly)) for argument in arguments[: self.m + 1])
        if (more or has_polys) and len(arguments) != self.m:
            raise ValueError(f"The polynomial takes a value for each of its {self.m} variables, not {len(arguments)}.")
        if has_polys:
            return self._substitute(dict(enumerate(arguments)))

        array = join_coordinates(arguments, self._field) if more else as_points(points, self._field, self.m)
        values = sparse.evaluate(self._arithmetic, self._terms, array.reshape(-1, self.m))
        return wrap(self._field, values.reshape(array.shape[:-1]))

    def substitute(self, values: Mapping[Any, Any]) -> MultiPoly:
        """
        Puts field elements or polynomials in place of some of the variables, all at once.

        Arguments:
            values: The value of each variable to replace. A key is one of :meth:`variables`, or a name such as `"x1"`.
                The other variables keep their numbers. If there are no others, the values may be polynomials in any
                one number of variables.

        Examples:
            >>> x, y = mc.MultiPoly.variables(2, field=galois.GF(5))
            >>> f = x**2 * y + y
            >>> print(f.substitute({x: 3}), "|", f.substitute({"x1": y, "x2": x + 1}))
            0 | x1*x2^2 + x2^2 + x1 + 1
        """
        if not isinstance(values, Mapping):
            raise TypeError(f"Argument 'values' must map variables to their values, not {reprlib.repr(values)}.")
        by_axis = {self._axis_of(variable): value for variable, value in values.items()}
        if len(by_axis) < len(values):
            raise ValueError("Argument 'values' must name each variable at most once.")
        return self._substitute(by_axis)

    def _axis_of(self, variable: Any) -> int:
        name = str(variable) if isinstance(variable, (str, MultiPoly)) else ""
        names = {text.PLAIN.variable.format(axis + 1): axis for axis in range(self.m)}
        if name not in names:
            raise ValueError(
                f"Argument 'values' must have the variables x1 to x{self.m}, or their names, as its keys, not "
                f"{reprlib.repr(variable)}."
            )
        return names[name]

    def _substitute(self, values: dict[int, Any]) -> MultiPoly:
        elements, polys = {}, {}
        for axis, value in values.items():
            if isinstance(value, (MultiPoly, galois.Poly)):
                check_same_field("values", value.field, self._field)
                polys[axis] = as_multipoly("values", value)._terms
            else:
                elements[axis] = as_scalar("values", value, self._field)

        counts = {terms.m for terms in polys.values()}
        if len(values) < self.m or not polys:
            counts.add(self.m)
        if len(counts) > 1:
            raise ValueError(
                f"The polynomials must have the same number of variables, not {min(counts)} and {max(counts)}."
            )
        fixed = sparse.fix_variables(self._arithmetic, self._terms, elements)
        return self._of(self._field, sparse.compose(self._arithmetic, fixed, polys, counts.pop()))

    def decompose(self) -> dict[tuple[int, ...], MultiPoly]:
        r"""
        Returns the non-zero $F_j$ of the paper's Lemmas 1 and 2.

        They are the only polynomials with every exponent below $q$ for which $f = \sum_j F_j V_j$.

        Examples:
            >>> x, y = mc.MultiPoly.variables(2, field=galois.GF(3))
            >>> (x**4 * y).decompose()
            {(0, 0): MultiPoly(x1^2*x2, GF(3)), (1, 0): MultiPoly(x1*x2, GF(3))}
        """
        return {j: self._of(self._field, part) for j, part in decompose(self._arithmetic, self._terms).items()}

    # Arithmetic

    def _operand(self, other: Any, *, is_factor: bool = False) -> Terms | None:
        """The other operand as terms like these, or None if it is of some other kind."""
        if isinstance(other, MultiPoly):
            check_same_field("other", other._field, self._field)
            if other.m != self.m:
                raise ValueError(f"The polynomials must have the same number of variables, not {self.m} and {other.m}.")
            return other._terms
        element = as_operand(other, self._field, is_factor)
        return None if element is None else sparse.constant(self._arithmetic, element, self.m)

    def __add__(self, other: Any) -> MultiPoly:
        terms = self._operand(other)
        if terms is None:
            return NotImplemented
        return self._of(self._field, sparse.collect(self._arithmetic, self._terms, terms))

    __radd__ = __add__

    def __neg__(self) -> MultiPoly:
        return self._of(self._field, sparse.negative(self._arithmetic, self._terms))

    def __sub__(self, other: Any) -> MultiPoly:
        terms = self._operand(other)
        return NotImplemented if terms is None else self + -self._of(self._field, terms)

    def __rsub__(self, other: Any) -> MultiPoly:
        return (-self).__add__(other)

    def __mul__(self, other: Any) -> MultiPoly:
        terms = self._operand(other, is_factor=True)
        if terms is None:
            return NotImplemented
        return self._of(self._field, sparse.multiply(self._arithmetic, self._terms, terms))

    __rmul__ = __mul__

    def __pow__(self, exponent: int) -> MultiPoly:
        exponent = check_integer("exponent", exponent, 0)
        return self._of(self._field, sparse.power(self._arithmetic, self._terms, exponent))

    def __eq__(self, other: object) -> bool:
        try:
            terms = self._operand(other)
        except (TypeError, ValueError):
            return False
        return NotImplemented if terms is None else all(map(np.array_equal, self._terms, terms))

    def __hash__(self) -> int:
        """A constant equals an integer, and so has its hash."""
        return hash(frozenset(self.terms.items()) if self.degree else sum(self.terms.values()))

    def __bool__(self) -> bool:
        return self._terms.size > 0

    # Display

    def __str__(self) -> str:
        return text.write(self._arithmetic, self._terms, text.PLAIN)

    def __repr__(self) -> str:
        formula = text.write(self._arithmetic, self._terms, text.PLAIN, is_display=True)
        count = f", {self._terms.size} terms" if self._terms.size > text.LONGEST_DISPLAY else ""
        return f"MultiPoly({formula}, {self._field.name}{count})"

    def _repr_latex_(self) -> str:
        return f"${text.write(self._arithmetic, self._terms, text.LATEX, is_display=True)}$"


def as_multipoly(name: str, value: Any) -> MultiPoly:
    if isinstance(value, galois.Poly):
        return MultiPoly.from_poly(value)
    if not isinstance(value, MultiPoly):
        raise TypeError(f"Argument '{name}' must be a MultiPoly or a galois.Poly, not {type(value).__name__}.")
    return value
