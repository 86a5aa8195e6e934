"""
The systematic encoder of Augot, Levy-dit-Vehel and Ngô, step by step as their paper gives it.

It is written to be read, and is slow. It shares no code with the fast transform behind `encode`.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator

import galois
import numpy as np
import numpy.typing as npt

from ._codes.batches import check_before_reading
from ._codes.checks import check_rows
from ._codes.polynomial import PolynomialCode
from ._field_arrays import as_elements, wrap
from ._options import check_size
from ._polys.hasse import hasse_derivative
from ._polys.multipoly import MultiPoly

__all__ = ["systematic_encode"]

_Index = tuple[int, ...]


def systematic_encode(code: PolynomialCode, message: npt.ArrayLike) -> galois.FieldArray:
    r"""
    Encodes by the paper's Algorithm 1, which for $m = 1$ is its Algorithm 2.

    1. Find the $F_j$ in order of $|j|$, each from its values on a Reed-Muller information set.
    2. Form $F = \sum_j F_j V_j$.
    3. Return $\mathrm{ev}^s(F)$.

    Arguments:
        code: Any of the paper's three codes, or a `MonomialCode` without gaps. The encoding is systematic even if the
            code's own is not.
        message: The $k$ symbols of the information set, or a batch of such messages.

    Returns:
        The codeword in the code's layout. For a systematic code it is `code.encode(message)`.

    Examples:
        >>> code = mc.DerivativeCode(6, 2, field=galois.GF(5))
        >>> mc.reference.systematic_encode(code, [1, 2, 3, 4, 0, 1, 2])
        GF([1, 2, 3, 4, 0, 1, 2, 4, 4, 1], order=5)
    """
    messages = _check_arguments(code, message)
    codewords = code.field.Zeros((*messages.shape[:-1], code.n))
    for symbols, codeword in zip(np.atleast_2d(messages), np.atleast_2d(codewords), strict=True):
        F = _polynomial(code, symbols)  # Steps 1 and 2.
        for i, positions in zip(code.derivatives.tolist(), code.positions.T, strict=True):  # Step 3.
            codeword[positions] = hasse_derivative(F, i)(code.points)
    return codewords


def _check_arguments(code: PolynomialCode, message: npt.ArrayLike) -> galois.FieldArray:
    if not isinstance(code, PolynomialCode):
        kinds = "a Reed-Muller, multiplicity or derivative code, or a monomial code"
        raise TypeError(f"Argument 'code' must be {kinds}, not {type(code).__name__}.")
    if code._core.members is not code._core.monomials:
        raise ValueError(f"Argument 'code' must have monomials that are closed under division, which {code!r} has not.")
    check_before_reading(code, "message", message, code.k, -1)
    messages = as_elements("message", message, code.field)
    check_rows("message", messages, code.k, code.k)

    advice = "Use code.encode()"
    check_size("The reference encoder's interpolation matrix", 8 * min(code.k, code.num_points) ** 2, advice)
    check_size("The reference encoder's table of points", (64 + 8 * code.m) * code.n, advice)
    return wrap(code.field, messages)


def _polynomial(code: PolynomialCode, message: galois.FieldArray) -> MultiPoly:
    """The F whose symbols on the information set are the message. On chosen points, their number stands for q."""
    q = code._core.grid.side
    alpha = code.points[:q, 0]
    S = [tuple(j) for j in code.derivatives.tolist()]
    all_indices = [indices[::-1] for indices in itertools.product(range(q), repeat=code.m)]

    # Derivative j is information at the points whose indices L[j] lists. For a total degree d those are the indices
    # that sum to at most d_j = d - |j| q, which give the information set of the Reed-Muller code of degree d_j.
    monomials = set(map(tuple, code.monomials.tolist()))
    pairs = [(j, indices) for indices in all_indices for j in S if _exponents(q, j, indices) in monomials]
    L = {j: [indices for order, indices in pairs if order == j] for j in S}
    M = dict(zip(pairs, message, strict=True))

    # Step 1. By Leibniz's rule, H(F, i)(P) is F_i(P) H(V_i, i)(P) plus terms in the F_j with j < i.
    V = {j: _vanishing(code, alpha, j) for j in S if L[j]}
    F: dict[_Index, MultiPoly] = {}
    for i in V:
        P = alpha[np.array(L[i])]
        values = code.field([M[i, indices] for indices in L[i]])
        for j in F:
            for v in _between(j, i):
                u = np.subtract(i, v).tolist()
                values -= hasse_derivative(F[j], u)(P) * hasse_derivative(V[j], v)(P)
        values /= hasse_derivative(V[i], i)(P)  # Over the whole field, this is (-1)^|i|.
        F[i] = _interpolate(P, values, L[i])

    # Step 2.
    return sum((F[j] * V[j] for j in F), MultiPoly({}, field=code.field, m=code.m))


def _exponents(q: int, j: _Index, indices: _Index) -> _Index:
    """The monomial that stands for derivative j at a point."""
    return tuple(q * order + index for order, index in zip(j, indices, strict=True))


def _between(j: _Index, i: _Index) -> Iterator[_Index]:
    """The tuples v with j <= v <= i in every place."""
    return itertools.product(*(range(low, high + 1) for low, high in zip(j, i, strict=True)))


def _vanishing(code: PolynomialCode, alpha: galois.FieldArray, j: _Index) -> MultiPoly:
    """V_j. On chosen points, the product of their linear factors stands for X^q - X."""
    if len(alpha) == code.field.order:
        return MultiPoly.vanishing(j, field=code.field)
    variables = MultiPoly.variables(code.m, field=code.field)
    factors = ((x - a) ** order for x, order in zip(variables, j, strict=True) if order for a in alpha)
    return math.prod(factors, start=variables[0] ** 0)


def _interpolate(points: galois.FieldArray, values: galois.FieldArray, exponents: list[_Index]) -> MultiPoly:
    """The inverse of the paper's map phi: the polynomial in these monomials that has these values."""
    field = type(points)
    phi = np.stack([MultiPoly({e: 1}, field=field)(points) for e in exponents], axis=1)
    return MultiPoly(dict(zip(exponents, np.linalg.solve(phi, values), strict=True)), field=field)
