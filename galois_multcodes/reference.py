"""
The systematic encoder of Augot, Levy-dit-Vehel and Ngô, step by step as their paper gives it.

It is written to be read, and is slow. It shares no code with the fast transform behind `encode`.
"""

from __future__ import annotations

import itertools
import math

import galois
import numpy as np
import numpy.typing as npt

from ._codes.checks import check_rows
from ._codes.multiplicity import MultiplicityCode
from ._codes.polynomial import PolynomialCode
from ._codes.reed_muller import ReedMullerCode
from ._field_arrays import as_elements
from ._options import check_size
from ._polys.hasse import hasse_derivative
from ._polys.multipoly import MultiPoly

__all__ = ["systematic_encode"]

_Index = tuple[int, ...]


def systematic_encode(code: MultiplicityCode | ReedMullerCode, message: npt.ArrayLike) -> galois.FieldArray:
    r"""
    Encodes by the paper's Algorithm 1, which for $m = 1$ is its Algorithm 2.

    1. Find the $F_j$ in order of $|j|$, each from its values on a Reed-Muller information set.
    2. Form $F = \sum_j F_j V_j$.
    3. Return $\mathrm{ev}^s(F)$.

    Arguments:
        code: Any of the three codes. The encoding is systematic even if the code's own is not.
        message: The $k$ symbols of the information set, or a batch of such messages.

    Returns:
        The codeword in the code's layout. For a systematic code it is `code.encode(message)`.

    Examples:
        >>> code = mc.DerivativeCode(6, 2, field=galois.GF(5))
        >>> mc.reference.systematic_encode(code, [1, 2, 3, 4, 0, 1, 2])
        GF([1, 2, 3, 4, 0, 1, 2, 4, 4, 1], order=5)
    """
    if not isinstance(code, PolynomialCode):
        raise TypeError(
            f"Argument 'code' must be a Reed-Muller, multiplicity or derivative code, not {type(code).__name__}."
        )
    messages = code.field(as_elements("message", message, code.field))
    check_rows("message", messages, code.k, code.k)
    check_size(
        "The reference encoder's interpolation matrix", 8 * min(code.k, code.num_points) ** 2, "Use code.encode()"
    )
    check_size("The reference encoder's table of points", (64 + 8 * code.m) * code.n, "Use code.encode()")
    codewords = code.field.Zeros((*messages.shape[:-1], code.n))
    for symbols, codeword in zip(np.atleast_2d(messages), np.atleast_2d(codewords), strict=True):
        F = _polynomial(code, symbols)
        for i, positions in zip(code.derivatives.tolist(), code.positions.T, strict=True):  # Step 3.
            codeword[positions] = hasse_derivative(F, i)(code.points)
    return codewords


def _polynomial(code: PolynomialCode, message: galois.FieldArray) -> MultiPoly:
    """Steps 1 and 2. On chosen points, their number stands for q."""
    q = round(code.num_points ** (1 / code.m))
    alpha = code.points[:q, 0]
    S = [tuple(j) for j in code.derivatives.tolist()]
    grid = [i[::-1] for i in itertools.product(range(q), repeat=code.m)]

    # The information set is the pairs (j, P) with P in that of the Reed-Muller code of degree d_j.
    d = {j: min(code.m * (q - 1), code.degree - sum(j) * q) for j in S}
    M = dict(zip([(j, i) for i in grid for j in S if sum(i) <= d[j]], message, strict=True))

    F: dict[_Index, MultiPoly] = {}
    V = {j: _vanishing(code, alpha, j) for j in S if d[j] >= 0}
    for i in V:  # Step 1.
        L = [indices for indices in grid if sum(indices) <= d[i]]
        P = alpha[np.array(L)]
        # By Leibniz's rule, H(F, i)(P) = F_i(P) H(V_i, i)(P) + the terms of the F_j with j < i.
        values = code.field([M[i, indices] for indices in L])
        for j in F:
            for v in itertools.product(*(range(low, high + 1) for low, high in zip(j, i, strict=True))):
                values -= hasse_derivative(F[j], np.subtract(i, v).tolist())(P) * hasse_derivative(V[j], v)(P)
        values /= hasse_derivative(V[i], i)(P)  # Over the whole field, this is (-1)^|i|.
        F[i] = _interpolate(P, values, L)

    return sum((F[j] * V[j] for j in F), MultiPoly({}, field=code.field, m=code.m))  # Step 2.


def _vanishing(code: PolynomialCode, alpha: galois.FieldArray, j: _Index) -> MultiPoly:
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
