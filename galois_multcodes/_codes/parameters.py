"""What a code is: its parameters, its geometry, and how it is printed, compared and pickled."""

from __future__ import annotations

from typing import Any

import galois
import numpy as np

from .._arithmetic.field import arithmetic_of
from .._base import Array, frozen, lazy
from .._field_arrays import wrap_frozen
from .._index.grid import Grid
from .._index.layout import MESSAGE_FIRST, NAMES, POINTS, Layout
from .._options import check_size
from .._transforms.tensor import Transform
from .checks import as_layout, check_flag
from .galois_private import LinearCode

_FORMAT = 1  # Of a pickle's state. A change needs a migration in __setstate__.


class Parameters(LinearCode):
    _NAME: str

    def __init__(
        self,
        field: type[galois.FieldArray],
        degree: int,
        m: int,
        s: int,
        nodes: tuple[int, ...] | None,
        systematic: bool,
        layout: Any,
    ) -> None:
        """Takes checked parameters, but for the last two. Nodes of None stand for the whole field."""
        self._field, self._nodes = field, nodes
        self._grid = Grid(field.order if nodes is None else len(nodes), m, s, degree)
        self._is_systematic = check_flag("systematic", systematic)
        self._layout = Layout(self._grid, as_layout(layout, self._grid, self._is_systematic))

    @lazy
    def _transform(self) -> Transform:
        self._grid.check_tables()
        return Transform(arithmetic_of(self._field), self._grid, self._nodes)

    def __setattr__(self, name: str, value: Any) -> None:
        if not name.startswith("_") and hasattr(type(self), name):
            raise AttributeError(f"Codes are immutable, so '{name}' cannot be set.")
        super().__setattr__(name, value)

    def __repr__(self) -> str:
        return f"<{self._NAME} Code: [{self.n}, {self.k}, {self.d}] over {self.field.name}>"

    def __str__(self) -> str:
        lines = {
            "[n, k, d]": f"[{self.n}, {self.k}, {self.d}]",
            "field": self.field.name,
            **{name: getattr(self, name) for name in ("degree", "m", "s", "num_points", "is_systematic")},
            "layout": self._layout.name or "custom",
        }
        return "\n  ".join([f"{self._NAME} Code:", *(f"{name}: {value}" for name, value in lines.items())])

    @lazy
    def _key(self) -> tuple[Any, ...]:
        """The parameters, in which an array that spells out a named layout counts as that name."""
        layout: Any = self._layout.name
        if layout is None:
            names = (MESSAGE_FIRST, POINTS) if self.is_systematic else NAMES
            same = (name for name in names if np.array_equal(Layout(self._grid, name).slots, self._layout.slots))
            layout = next(same, None) or self.positions.tobytes()
        return (type(self), self.field, self.degree, self.m, self.s, self._nodes, self.is_systematic, layout)

    def __eq__(self, other: object) -> bool:
        return self._key == other._key if isinstance(other, Parameters) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._key)

    def __getstate__(self) -> dict[str, Any]:
        """Built-in types alone, so that a pickle depends on no private name of galois or NumPy."""
        field = self.field
        return {
            "format": _FORMAT,
            "field": (field.characteristic, field.degree, int(field.irreducible_poly), int(field.primitive_element)),
            "parameters": (self.degree, self.m, self.s, self._nodes, self.is_systematic),
            "layout": self._layout.name or self.positions.tolist(),
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        if state["format"] != _FORMAT:
            raise ValueError(f"This code was pickled in format {state['format']}. Upgrade galois_multcodes to open it.")
        p, t, modulus, generator = state["field"]
        field = galois.GF(p, t, irreducible_poly=modulus if t > 1 else None, primitive_element=generator, verify=False)
        degree, m, s, nodes, systematic = state["parameters"]
        Parameters.__init__(self, field, degree, m, s, nodes, systematic, state["layout"])

    @property
    def field(self) -> type[galois.FieldArray]:
        r"""
        The field $\mathrm{GF}(q)$ of the symbols.

        Examples:
            >>> mc.ReedMullerCode(1, 3).field.name
            'GF(2)'
        """
        return self._field

    @property
    def n(self) -> int:
        r"""
        The length in field elements, $n = \sigma \cdot$ `num_points`.

        Examples:
            >>> mc.MultiplicityCode(5, 2, 2, field=galois.GF(4)).n
            48
        """
        return self._grid.n

    @property
    def k(self) -> int:
        """
        The dimension, which is the length of a message.

        Examples:
            >>> mc.MultiplicityCode(5, 2, 2, field=galois.GF(4)).k
            21
        """
        return self._grid.k

    @property
    def d(self) -> int:
        r"""
        The minimum distance, counted in *points*. It is also a lower bound on the Hamming distance.

        It is exact for Reed-Muller and derivative codes. For a multiplicity code it is the design distance
        $q^m - \lfloor \mathrm{degree} \cdot q^{m-1} / s \rfloor$, which is exact where $s$ divides the degree.

        Examples:
            >>> mc.ReedMullerCode(1, 3).d
            4
        """
        return self._grid.distance

    @property
    def t(self) -> int:
        r"""
        The number of wrong points that :meth:`decode` corrects, $t = \lfloor (d - 1) / 2 \rfloor$.

        Examples:
            >>> mc.ReedMullerCode(1, 5).t
            7
        """
        return (self.d - 1) // 2

    @property
    def is_systematic(self) -> bool:
        """
        Whether a message is the symbols at :attr:`information_set`, and not the coefficients of :attr:`monomials`.

        Examples:
            >>> mc.ReedMullerCode(1, 3).is_systematic
            True
        """
        return self._is_systematic

    @property
    def degree(self) -> int:
        """
        The largest total degree of the encoded polynomials. The paper calls it $d$.

        Examples:
            >>> mc.ReedMullerCode(1, 3).degree
            1
        """
        return self._grid.degree

    @property
    def m(self) -> int:
        """
        The number of variables.

        Examples:
            >>> mc.ReedMullerCode(1, 3).m
            3
        """
        return self._grid.m

    @property
    def s(self) -> int:
        """
        The multiplicity. A codeword holds the derivatives of order below $s$.

        Examples:
            >>> mc.ReedMullerCode(1, 3).s
            1
        """
        return self._grid.s

    @property
    def sigma(self) -> int:
        r"""
        The number of entries at each point, $\sigma = \binom{m + s - 1}{m}$.

        Examples:
            >>> mc.MultiplicityCode(5, 2, 2, field=galois.GF(4)).sigma
            3
        """
        return self._grid.sigma

    @property
    def num_points(self) -> int:
        """
        The number of points, which is $q^m$ unless the points were chosen.

        Examples:
            >>> mc.MultiplicityCode(5, 2, 2, field=galois.GF(4)).num_points
            16
        """
        return self._grid.num_points

    @property
    def rate(self) -> float:
        """
        The rate $k / n$.

        Examples:
            >>> mc.ReedMullerCode(1, 3).rate
            0.5
        """
        return self.k / self.n

    @property
    def layout(self) -> str | Array:
        """
        The order of a codeword's entries, which is `"message-first"`, `"points"`, or the array that was given.

        Examples:
            >>> mc.ReedMullerCode(1, 3).layout
            'message-first'
        """
        return self._layout.name or self.positions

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
        if self._nodes is not None:
            return wrap_frozen(self.field, np.array(self._nodes, dtype=object)[:, None])
        dtype, q = np.dtype(self.field.dtypes[0]), self.field.order
        check_size("The table of points", self.num_points * self.m * dtype.itemsize)
        return wrap_frozen(self.field, np.indices((q,) * self.m, dtype=dtype)[::-1].reshape(self.m, -1).T)

    @property
    def derivatives(self) -> Array:
        """
        The orders of the Hasse derivatives at each point, of shape `(sigma, m)`.

        Examples:
            >>> mc.MultiplicityCode(5, 2, 2, field=galois.GF(4)).derivatives.tolist()
            [[0, 0], [1, 0], [0, 1]]
        """
        return self._grid.derivatives.view()

    @property
    def monomials(self) -> Array:
        """
        The exponents of the monomials that span the code, of shape `(k, m)`: by degree, then in descending order.

        Examples:
            >>> mc.ReedMullerCode(2, 2, field=galois.GF(3)).monomials.tolist()
            [[0, 0], [1, 0], [0, 1], [2, 0], [1, 1], [0, 2]]
        """
        return self._monomials.view()

    @lazy
    def _monomials(self) -> Array:
        return frozen(self._grid.monomials())

    @property
    def positions(self) -> Array:
        """
        Where each entry stands, so that `c[positions[p, j]]` is derivative `j` at point `p`.

        Examples:
            >>> mc.ReedMullerCode(1, 3).positions[:, 0]
            array([0, 1, 2, 4, 3, 5, 6, 7])
        """
        return self._layout.positions.view()

    @property
    def information_set(self) -> Array:
        r"""
        The positions of the paper's information set. In a systematic code, `c[information_set]` is the message.

        It is the derivatives $j$ at the points $(\alpha_{i_1}, \dots, \alpha_{i_m})$ with
        $q \lvert j \rvert + \lvert i \rvert \le \mathrm{degree}$, listed point by point.

        Examples:
            >>> mc.ReedMullerCode(1, 3, layout="points").information_set
            array([0, 1, 2, 4])
        """
        return self._layout.information_set.view()
