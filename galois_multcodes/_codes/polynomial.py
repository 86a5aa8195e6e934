"""What the codes of polynomials share: their geometry, their polynomials, and local decoding."""

from __future__ import annotations

import functools
import reprlib
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, cast, overload

import galois
import numpy.typing as npt

from .._arithmetic.kinds.choice import arithmetic_of
from .._base import Array, lazy, show
from .._cores.polynomial import Polynomial
from .._decoders.local.pencil import Pencil
from .._errors import Unavailable
from .._field_arrays import check_same_field, wrap, wrap_frozen
from .._index.grid import Grid, Nodes
from .._index.layout import Layout, default_layout
from .._index.monomial_set import MonomialSet, TotalDegree
from .._options import check_size
from .._pickles import State
from .._polys.multipoly import MultiPoly, as_multipoly
from .._polys.terms import Terms, collect
from .._polys.vanishing import reduce_exponents
from . import local
from .batches import read_codewords
from .checks import check_flag
from .code import Code
from .local import Source
from .polynomial_checks import LayoutName, as_layout, side_of

if TYPE_CHECKING:

    class _OneOrMany(MultiPoly, list[MultiPoly]):  # type: ignore[misc]
        """An array's type does not say whether it is a batch. So its result may be used in either way, and no other."""

else:
    _OneOrMany = MultiPoly | list[MultiPoly]


class PolynomialCode(Code):
    """
    The base of the codes whose words are the values and derivatives of polynomials, on $N^m$ points.

    It is not built directly, but serves for annotations and `isinstance`. Its subclasses are :class:`ReedMullerCode`,
    :class:`MultiplicityCode`, :class:`DerivativeCode`, :class:`ReedSolomonCode`, :class:`LiftedCode` and
    :class:`MonomialCode`.

    Examples:
        >>> code = mc.MultiplicityCode(5, 2, 2, field=galois.GF(4))
        >>> isinstance(code, mc.PolynomialCode)
        True
        >>> code.degree, code.m, code.s, code.sigma, code.num_points, code.layout
        (5, 2, 2, 3, 16, 'message-first')
    """

    _core: Polynomial

    def __init__(self, *arguments: Any, **options: Any) -> None:
        raise TypeError(
            "PolynomialCode is only a base class. Build a ReedMullerCode, a MultiplicityCode, a DerivativeCode, a "
            "ReedSolomonCode, a LiftedCode or a MonomialCode."
        )

    def _build(
        self,
        field: type[galois.FieldArray],
        monomials: MonomialSet,
        nodes: Nodes,
        systematic: Any,
        layout: Any,
    ) -> None:
        """The end of every constructor. It checks `systematic` and `layout`, and trusts the rest."""
        systematic = check_flag("systematic", systematic)
        order = as_layout(layout, monomials.grid, systematic)
        self._field = field
        self._core = Polynomial(
            functools.partial(arithmetic_of, field),
            field.characteristic,
            field.order,
            monomials,
            nodes,
            Layout(monomials, order),
            systematic,
        )

    @property
    def _key(self) -> tuple[Any, ...]:
        return type(self), self._field, self._core.key

    # Display

    def _has_default_points(self) -> bool:
        return self._core.nodes is None

    def _details(self) -> list[str]:
        details = []
        if not self._has_default_points():
            details.append(f"points={reprlib.repr(list(self._core.nodes or ()))}")
        if not self.is_systematic:
            details.append("systematic=False")
        layout_name = self._core.layout.name
        if layout_name != default_layout(self.is_systematic):
            details.append("layout=custom" if layout_name is None else f"layout={layout_name!r}")
        return details

    def _summary(self) -> dict[str, Any]:
        parameters = {"degree": show(self.degree), "m": show(self.m), "s": show(self.s)}
        return {**parameters, **super()._summary(), "layout": self._core.layout.name or "custom"}

    # Pickles

    def _shared_state(self) -> State:
        """What every subclass stores, apart from its monomials."""
        return {
            "s": self.s,
            "field": self.field,
            "points": self._core.nodes,
            "systematic": self.is_systematic,
            "layout": self.layout,
        }

    def _state(self) -> State:
        assert isinstance(self._core.monomials, TotalDegree), "A code of other monomials is a MonomialCode."
        return {"degree": self.degree, "m": self.m, **self._shared_state()}

    @classmethod
    def _from_state(cls, **state: Any) -> PolynomialCode:
        """The classes of a total degree differ in their constructors, but share this state."""
        field, nodes = state["field"], state["points"]
        side, _ = side_of(nodes, field)
        monomials = TotalDegree(Grid(side, state["m"], state["s"]), state["degree"])
        code = cls.__new__(cls)
        code._build(field, monomials, nodes, state["systematic"], state["layout"])
        return code

    # Geometry

    @property
    def degree(self) -> int:
        """
        The largest total degree of the encoded polynomials, or in a lifted code on a line. The paper calls it $d$.
        """
        return self._core.local_set.degree

    @property
    def m(self) -> int:
        """The number of variables."""
        return self._core.grid.m

    @property
    def s(self) -> int:
        """The multiplicity. A codeword holds the derivatives of order below $s$."""
        return self._core.grid.s

    @property
    def sigma(self) -> int:
        r"""The number of entries at each point, $\sigma = \binom{m + s - 1}{m}$."""
        return self._core.grid.sigma

    @property
    def num_points(self) -> int:
        """The number of points, $N^m$. Unless the points were chosen, $N$ is $q$."""
        return self._core.num_points

    @property
    def layout(self) -> LayoutName | Array:
        """The order of a codeword's entries, which is `"message-first"`, `"points"`, or the array that was given."""
        return cast(LayoutName | None, self._core.layout.name) or self.positions

    @property
    def points(self) -> galois.FieldArray:
        """
        The points, of shape `(num_points, m)`. The first variable changes fastest.

        Examples:
            >>> mc.ReedMullerCode(1, 2).points.tolist()
            [[0, 0], [1, 0], [0, 1], [1, 1]]
        """
        return self._points.view()

    @lazy
    def _points(self) -> galois.FieldArray:
        field, side, nodes = self._core.field, self._core.grid.side, self._core.nodes
        check_size("The table of points", self.num_points * self.m * field.item_bytes)
        elements = field.first_elements(side) if nodes is None else field.array(nodes)
        table = field.zeros(self.num_points, self.m)
        for axis in range(self.m):
            table.reshape(-1, side, side**axis, self.m)[..., axis] = elements[:, None]
        return wrap_frozen(self.field, table)

    @property
    def derivatives(self) -> Array:
        """
        The orders of the Hasse derivatives at each point, of shape `(sigma, m)`.

        Examples:
            >>> mc.MultiplicityCode(5, 2, 2, field=galois.GF(4)).derivatives.tolist()
            [[0, 0], [1, 0], [0, 1]]
        """
        return self._core.grid.derivatives.view()

    @property
    def monomials(self) -> Array:
        """
        The exponents of the monomials that span the code, of shape `(k, m)`.

        They come by degree, and then in descending order. A :class:`MonomialCode` keeps the order that it was given.

        Examples:
            >>> mc.ReedMullerCode(2, 2, field=galois.GF(3)).monomials.tolist()
            [[0, 0], [1, 0], [0, 1], [2, 0], [1, 1], [0, 2]]
        """
        return self._core.message_exponents.view()

    @property
    def positions(self) -> Array:
        """
        Where each entry stands, so that `c[positions[p, j]]` is derivative `j` at point `p`.

        Examples:
            >>> mc.ReedMullerCode(1, 3).positions[:, 0]
            array([0, 1, 2, 4, 3, 5, 6, 7])
        """
        return self._core.layout.positions.view()

    # Polynomials

    def monomial_generator_matrix(self) -> galois.FieldArray:
        """
        Returns the generator matrix whose row `i` is the codeword of `monomials[i]`.

        The fast way to multiply by it is :func:`mc.linalg.matmul <linalg.matmul>` (see :doc:`/matrices`).

        Examples:
            >>> mc.ReedMullerCode(1, 2, layout="points").monomial_generator_matrix().tolist()
            [[1, 1, 1, 1], [0, 1, 0, 1], [0, 0, 1, 1]]
        """
        return wrap(self.field, self._matrix("generator", self._core.evaluate, self.k))

    def evaluate(self, poly: MultiPoly | galois.Poly | Sequence[MultiPoly | galois.Poly]) -> galois.FieldArray:
        r"""
        Returns the codeword $\mathrm{ev}^s(F)$ of a polynomial, in the code's layout.

        Arguments:
            poly: A polynomial in the code's monomials, or a list of them for a batch. For $m = 1$ it may be a
                :obj:`galois.Poly`. A Reed-Muller or lifted code, and a :class:`MonomialCode` with $s = 1$, first bring
                every exponent below $N$ in the way that keeps the values. On the whole field that is $x^q = x$.

        Examples:
            >>> code = mc.DerivativeCode(2, 3, field=galois.GF2, layout="points")
            >>> code.evaluate(galois.Poly.Str("x^2"))
            GF([0, 0, 1, 1, 0, 1], order=2)
        """
        if isinstance(poly, (list, tuple)):
            return wrap(self.field, self._core.evaluate_terms([self._as_terms(item) for item in poly]))
        return wrap(self.field, self._core.evaluate_terms([self._as_terms(poly)])[0])

    def _as_terms(self, value: Any) -> Terms:
        """A polynomial of this code."""
        poly = as_multipoly("poly", value)
        check_same_field("poly", poly.field, self.field)
        if poly.m != self.m:
            raise ValueError(f"Argument 'poly' must have the code's number of variables, {self.m}, not {poly.m}.")
        terms = poly._terms
        if self._reduces_exponents:
            terms = reduce_exponents(self._core.field, terms, self._core.nodes)
        self._check_monomials(terms)
        return terms

    @property
    def _reduces_exponents(self) -> bool:
        """Whether `evaluate` takes a polynomial for the function that it is on the points."""
        return False

    def _check_monomials(self, terms: Terms) -> None:
        if terms.degree > self.degree:
            raise ValueError(f"Argument 'poly' must have degree at most {self.degree}, not {terms.degree}.")

    def _check_listed_monomials(self, terms: Terms) -> None:
        strays: Array = terms.exponents[~self._core.members.contains(terms.exponents)]
        if len(strays):
            raise ValueError(
                f"Argument 'poly' must have only the code's {show(self.k)} monomials, not the one with the exponents "
                f"{strays[-1].tolist()}."
            )

    @overload
    def interpolate(self, codeword: Sequence[int]) -> MultiPoly: ...  # type: ignore[overload-overlap]

    @overload
    def interpolate(self, codeword: Sequence[Sequence[int]]) -> list[MultiPoly]: ...  # type: ignore[overload-overlap]

    @overload
    def interpolate(self, codeword: npt.ArrayLike) -> _OneOrMany: ...

    def interpolate(self, codeword: npt.ArrayLike) -> MultiPoly | list[MultiPoly]:
        """
        Returns the polynomial of an error-free codeword, or a list of them for a batch. It inverts :meth:`evaluate`.

        Examples:
            >>> mc.ReedMullerCode(1, 3, layout="points").interpolate([1, 0, 1, 0, 0, 1, 0, 1])
            MultiPoly(x1 + x3 + 1, GF(2))
        """
        batch = read_codewords(self, codeword)
        field = self._core.field
        rows = self._core.coefficients(batch.lengthened())
        polys = [MultiPoly._of(self.field, collect(field, Terms(self.monomials, row))) for row in rows]
        return polys[0] if batch.is_single else polys

    # Local decoding

    @property
    def locality(self) -> int:
        r"""
        The number of points that one repeat of local decoding reads, unless it is given more `lines`.

        It is $\binom{m + s - 2}{m - 1} (q - 1)$ on lines, and $q^{\lceil (\mathrm{degree} + 1) / (q - 1) \rceil} - 1$
        on the flats of a Reed-Muller code of degree $q - 1$ or more. A :class:`MonomialCode` reads as many points as
        the smallest Reed-Muller or multiplicity code that holds it.

        Raises:
            ValueError: If the parameters allow no local decoding.

        Examples:
            >>> mc.MultiplicityCode(500, 2, 2, field=galois.GF(256)).locality
            510
        """
        try:
            return Pencil(self._core.local_set, self.field.order).locality
        except ValueError as error:
            raise Unavailable(*error.args) from None

    def correct_locally(
        self, source: Source, point: npt.ArrayLike, *, repeats: int = 1, seed: Any = None, lines: int | None = None
    ) -> galois.FieldArray:
        r"""
        Returns the $\sigma$ entries at a point, from random lines through it. See :doc:`/local`.

        By default it reads :attr:`locality` points, on the least number of lines, which must all decode. A damaged word
        calls for more, and :meth:`lines_needed` says how many. With too few, a failure may go unnoticed and give wrong
        entries.

        Arguments:
            source: A word, which may be shortened or memory-mapped. Or a function from an array of point numbers to
                their entries, of shape `(len, sigma)`. It is called once for each repeat, with the reads of all the
                points together, or of as many as take about $2^{22}$ symbols.
            point: The number of a point, or an array of them, which gives a row of entries for each. A point is never
                read for its own sake, and each has its own randomness. In several variables a field array is refused,
                since it would be coordinates.
            repeats: The number of independent tries, among which the most common result wins.
            seed: What :func:`numpy.random.default_rng` takes.
            lines: The number of distinct lines, or flats, that one repeat reads. They vote with weights: a line that
                fails is dropped, and one that needed corrections counts for less.

        Raises:
            DecodingError: If, for some point, every repeat notices that it failed or the vote is tied. The error's
                `indices` lists those points.

        Examples:
            >>> code = mc.MultiplicityCode(9, 2, 2, field=galois.GF(7))
            >>> word = code.encode(np.arange(code.k) % 7)
            >>> word[code.positions[1]] = 0
            >>> code.correct_locally(word, 1)
            GF([3, 4, 5], order=7)
        """
        return local.correct_locally(self, source, point, local.Options(repeats, seed, lines))

    def decode_locally(
        self, source: Source, index: npt.ArrayLike, *, repeats: int = 1, seed: Any = None, lines: int | None = None
    ) -> galois.FieldArray:
        """
        Returns message symbol `index` of a systematic code, or an array of them for an array of indices.

        The rest is as for :meth:`correct_locally`. For a shortened word, an index counts within the shortened message.

        Examples:
            >>> code = mc.MultiplicityCode(9, 2, 2, field=galois.GF(7))
            >>> word = code.encode(np.arange(code.k) % 7)
            >>> word[4] = 0
            >>> code.decode_locally(word, 4)
            GF(4, order=7)
            >>> code.decode_locally(word, [3, 4, 5])
            GF([3, 4, 5], order=7)
        """
        return local.decode_locally(self, source, index, local.Options(repeats, seed, lines))

    def lines_needed(self, errors: int, *, failure: float = 1e-6, worst_case: bool = False) -> int:
        """
        Returns a number of `lines` with which one repeat of local decoding survives so many wrong points.

        :doc:`/local` states the bounds behind it.

        Arguments:
            errors: The number of wrong points in the whole word.
            failure: The most that the probability of a wrong result or a :class:`DecodingError` may be, for each index.
            worst_case: Whether the errors may be any that were fixed before the read. Otherwise they have random places
                and random values.

        Raises:
            ValueError: If no number of lines is enough. It names the most errors that can be served.

        Examples:
            >>> code = mc.MultiplicityCode(500, 2, 2, field=galois.GF(256))
            >>> code.lines_needed(code.t), code.lines_needed(460, failure=1e-3, worst_case=True)
            (36, 108)
        """
        return local.lines_needed(self, errors, failure, worst_case)
