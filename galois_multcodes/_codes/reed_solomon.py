"""Reed-Solomon codes, by their length and dimension."""

from __future__ import annotations

import functools
from collections.abc import Callable
from typing import Any, ParamSpec

import galois
import numpy.typing as npt

from .._base import check_integer, show
from .._field_arrays import check_field
from .._index.grid import Grid
from .._index.monomial_set import TotalDegree
from .derivative import DerivativeCode
from .polynomial_checks import as_nodes, side_of

P = ParamSpec("P")

_KEYWORDS_OF_GALOIS = ("d", "alpha", "c", "extension_field")


def _refusing_calls_for_galois(constructor: Callable[P, None]) -> Callable[P, None]:
    """
    Explains a call that was written for `galois.ReedSolomon`.

    Python's own error would lead its author to mend the arguments, and so to get a code with other words.
    """

    @functools.wraps(constructor)
    def checked(*arguments: P.args, **keywords: P.kwargs) -> None:
        foreign = [name for name in _KEYWORDS_OF_GALOIS if name in keywords]
        if foreign:
            fault = f"takes no argument '{foreign[0]}'"
        elif len(arguments[1:]) > 2:
            fault = "takes only 'n' and 'k' by position"
        elif keywords.get("field") is None:
            fault = "needs the argument 'field'"
        else:
            return constructor(*arguments, **keywords)
        raise TypeError(
            f"ReedSolomonCode {fault}. It has other codewords than galois.ReedSolomon, and does not decode that "
            "code's words. For those, write galois_multcodes.from_galois(galois.ReedSolomon(...)). For the values of "
            "polynomials at n points, write ReedSolomonCode(n, k, field=galois.GF(q))."
        )

    return checked


class ReedSolomonCode(DerivativeCode):
    r"""
    The values at $n$ points of the polynomials of degree below $k$. Its distance is $n - k + 1$.

    It equals `DerivativeCode(k - 1, 1, field=field, points=range(n))`. A systematic codeword is the message, which is
    the values at the first $k$ points, and then the parity.

    :obj:`galois.ReedSolomon` has the same parameters but **other codewords**. That class is a cyclic code: a word is
    the coefficients of a multiple of a generator polynomial, and $n$ divides $q - 1$. Here a word is the values of a
    polynomial, $n$ is anything up to $q$, and the points are yours to choose. To use this package on the words of
    galois's code, pass that code to :func:`from_galois`.

    Arguments:
        n: The length, from 1 to $q$. In storage it is the number of shards.
        k: The dimension, from 1 to $n$. In storage it is the number of data shards.
        field: The field $\mathrm{GF}(q)$.
        points: $n$ distinct field elements. The default is `range(n)`.
        systematic: Whether a message is the first $k$ symbols, or a polynomial's coefficients from the constant term
            up.

    Examples:
        >>> code = mc.ReedSolomonCode(5, 3, field=galois.GF(256)); code
        <Reed-Solomon Code: [5, 3, 3] over GF(2^8)>
        >>> shards = code.encode([b"abcd", b"efgh", b"ijkl"], axis=0)
        >>> [shard.tobytes() for shard in shards]
        [b'abcd', b'efgh', b'ijkl', b'mno`', b'qrs4']
    """

    _NAME = "Reed-Solomon"

    @_refusing_calls_for_galois
    def __init__(
        self,
        n: int,
        k: int,
        *,
        field: type[galois.FieldArray],
        points: npt.ArrayLike | None = None,
        systematic: bool = True,
    ) -> None:
        order = check_field(field).order
        n = check_integer("n", n, 1, order, f", which is the order of {field.name}")
        k = check_integer("k", k, 1, n, ", which is n")
        nodes = as_nodes(range(n) if points is None else points, field)
        side, _ = side_of(nodes, field)
        if side != n:
            raise ValueError(f"Argument 'points' must have n = {show(n)} elements, not {show(side)}.")
        self._build(field, TotalDegree(Grid(n, 1, 1), k - 1), nodes, systematic, None)

    @property
    def _key(self) -> tuple[Any, ...]:
        return DerivativeCode, self._field, self._core.key

    def _has_default_points(self) -> bool:
        nodes = self._core.nodes
        return nodes is None or nodes == tuple(range(self.n))
