"""Reed-Muller codes."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, cast

import galois
import numpy as np
import numpy.typing as npt

from .. import _lists as lists
from .._base import Array, check_integer, show
from .._cores.polynomial import Polynomial, PolynomialDual
from .._field_arrays import as_generator, check_field, wrap
from .._index.grid import Grid
from .._index.layout import POINTS
from .._index.monomial_set import TotalDegree
from .._options import check_size
from .._weights.lightest import Lightest
from .polynomial import PolynomialCode
from .polynomial_checks import LayoutLike, as_nodes, side_of

if TYPE_CHECKING:
    import scipy.sparse


class ReedMullerCode(PolynomialCode):
    r"""
    The values at all the points of $S^m$ of the polynomials of total degree at most `degree`. The set $S$ has $N$
    elements, and is by default the whole field.

    The length is $N^m$ and the dimension is :func:`reed_muller_dimension`. For a degree of $a(N - 1) + b$ with
    $0 \le b < N - 1$, the distance is $(N - b) N^{m - a - 1}$. Degree 0 gives the repetition code, $m(N - 1)$ the
    whole space, and $m = 1$ a Reed-Solomon code.

    **Use** `layout="points"` **when codes meet**, as in a CSS code. By default each code puts its own message first, so
    codes of different degrees are neither nested nor orthogonal.

    Arguments:
        degree: From 0 to $m(N - 1)$. It is often called the order $r$.
        m: The number of variables.
        field: The field $\mathrm{GF}(q)$.
        points: Distinct field elements. The code lives on their $m$-th power. The default is all of them, in the order
            of their integers. Local decoding and private retrieval need them all.
        systematic: Whether a message is the symbols of the information set, or a polynomial's coefficients.
        layout: `"message-first"`, `"points"`, or an array shaped like `positions`. The default is the first for a
            systematic code, and otherwise the second.

    Examples:
        >>> mc.ReedMullerCode(2, 5)
        <Reed-Muller Code: [32, 16, 8] over GF(2)>
        >>> mc.ReedMullerCode(3, 2, field=galois.GF(3))
        <Reed-Muller Code: [9, 8, 2] over GF(3)>
    """

    _NAME = "Reed-Muller"

    def __init__(
        self,
        degree: int,
        m: int,
        *,
        field: type[galois.FieldArray] = galois.GF2,
        points: npt.ArrayLike | None = None,
        systematic: bool = True,
        layout: LayoutLike = None,
    ) -> None:
        nodes = as_nodes(points, check_field(field))
        side, side_name = side_of(nodes, field)
        m = check_integer("m", m, 1)
        degree = check_integer("degree", degree, 0, m * (side - 1), f", which is m*({side_name} - 1)")
        self._build(field, TotalDegree(Grid(side, m, 1), degree), nodes, systematic, layout)

    @property
    def _reduces_exponents(self) -> bool:
        return True

    def dual(self) -> ReedMullerCode | Any:  # Any lets a type checker accept both kinds of result.
        r"""
        Returns the dual, the Reed-Muller code of degree $m(q - 1) - \mathrm{degree} - 1$ with the same positions.

        On chosen points it is that code scaled, as :meth:`Code.dual` gives it.

        Examples:
            >>> code = mc.ReedMullerCode(1, 4, layout="points")
            >>> code.dual()
            <Reed-Muller Code: [16, 11, 4] over GF(2), layout='points'>
            >>> print(np.any(mc.linalg.matmul(code.G, code.dual().G.T)))
            False
        """
        if self._core.nodes is not None or self.k == self.n:
            return super().dual()
        if self._core.layout.name != POINTS:
            check_size(
                "The dual's table of positions", 8 * self.n, 'Build the code with layout="points", which needs none'
            )
        partner = self._dual_core.partner
        return ReedMullerCode(
            partner.monomials.degree,
            self.m,
            field=self.field,
            systematic=self.is_systematic,
            layout=cast(LayoutLike, partner.layout.order),
        )

    @property
    def _dual_core(self) -> PolynomialDual:
        core = self._core.dual
        assert isinstance(core, PolynomialDual)  # As there are no derivatives.
        return core

    def minimum_weight_words(self, count: int | None = None, *, seed: Any = None) -> galois.FieldArray:
        """
        Returns the codewords of weight `d`, one a row.

        In several variables on chosen points they have no formula, so the code may then have at most $2^{24}$ words.

        Arguments:
            count: How many distinct ones to draw at random. The default is all of them.
            seed: What :func:`numpy.random.default_rng` takes.

        Examples:
            >>> mc.ReedMullerCode(2, 4).minimum_weight_words().shape
            (140, 16)
        """
        core = self._core
        random = as_generator(seed)
        core.grid.check_tables()  # Even counting the words of a huge code would take too long.
        lightest = _lightest_words_of(core)
        if not lightest.is_complete:
            words = self._enumerate_lightest_words()
            if count is not None:
                words = random.permutation(words)[: check_integer("count", count, 0, len(words))]
            return wrap(self.field, words)

        wanted = lightest.count if count is None else check_integer("count", count, 0, lightest.count)
        check_size(f"{show(wanted)} words", wanted * self.n * core.field.item_bytes, "Ask for a few with count=")
        cubes = lightest.dense(lightest.all()) if count is None else lightest.distinct(wanted, random)
        return wrap(self.field, core.from_sheets(cubes))

    def _enumerate_lightest_words(self) -> Array:
        """They are the list around the zero word, after that word itself."""
        if self.max_radius < self.d:
            raise ValueError(
                "On a product set the lightest words are found by enumeration, which allows 2^24 words, not "
                f"{self.field.order}^{self.k}."
            )
        return lists.near(self._core, self._core.field.zeros(self.n), self.d)[1:]

    def sparse_parity_checks(self) -> scipy.sparse.csr_array:
        """
        Returns $n - k$ independent words of the dual, of the least weight, with galois's integers for entries.

        Over a field that is not prime, or on chosen points, the lightest words may not span the dual. The last rows
        are then heavier.

        Examples:
            >>> checks = mc.ReedMullerCode(1, 4).sparse_parity_checks()
            >>> checks.shape, checks.nnz
            ((11, 16), 44)
        """
        import scipy.sparse

        if self.field.order > 2**63:
            raise ValueError(f"SciPy's entries have 64 bits, which is too few for {self.field.name}. Use H.")
        shape = (self.n - self.k, self.n)
        if self.k == self.n:
            return scipy.sparse.csr_array(shape, dtype=np.int64)

        self._core.grid.check_tables()
        field, dual = self._core.field, self._dual_core
        rows, points, values = _lightest_words_of(dual.partner).basis()
        columns = self.positions[points, 0]
        scales = dual.from_partner(field.ones(1, self.n))[0]
        entries = field.integers(field.multiply(values, scales[columns]))
        return scipy.sparse.csr_array((entries.astype(np.int64), (rows, columns)), shape=shape)


def _lightest_words_of(core: Polynomial) -> Lightest:
    assert isinstance(core.monomials, TotalDegree)
    return Lightest(core.field, core.monomials, core.nodes)
