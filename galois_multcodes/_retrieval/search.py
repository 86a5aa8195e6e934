"""Finds codes from the size of the data."""

from __future__ import annotations

import numbers
from typing import Any

import galois

from .._base import check_integer
from .._codes.multiplicity import MultiplicityCode
from .._codes.reed_muller import ReedMullerCode
from .._decoders.local.decoder import locality, obstacle_to_locality
from .._field_arrays import check_field
from .._index.grid import Grid
from .._index.monomial_set import TotalDegree
from .private_reads import obstacle_to_retrieval

# The pairs (m, s) that are searched.
_REED_MULLER_SHAPES = [(m, 1) for m in range(1, 41)]
_MULTIPLICITY_SHAPES = [(m, s) for m in range(1, 9) for s in range(2, 17)]


def find_codes(
    k: int,
    *,
    field: type[galois.FieldArray],
    max_locality: int | None = None,
    min_rate: float | None = None,
    min_distance: int | None = None,
    collusion: int | None = None,
) -> list[ReedMullerCode | MultiplicityCode]:
    r"""
    Returns the codes that hold $k$ symbols within the given limits, shortest first.

    It searches Reed-Muller codes with $m \le 40$, and multiplicity codes with $m \le 8$ and $2 \le s \le 16$. For each
    $m$ and $s$ it gives the least degree that meets the limits, since that has the largest distance.

    Arguments:
        k: The number of message symbols. A code may hold more.
        field: The field of the symbols.
        max_locality: The most points that a local read may touch. It leaves out codes with no local decoding.
        min_rate: The least :attr:`~Code.rate`.
        min_distance: The least distance, in points.
        collusion: Keeps only the codes that :class:`PrivateRetrieval` accepts with this `collusion`.

    Examples:
        >>> code = mc.find_codes(100_000, field=galois.GF(256), max_locality=600)[0]
        >>> code, code.degree, code.m, code.s
        (<Multiplicity Code: [196608, 100128, 8448] over GF(2^8)>, 446, 2, 2)
    """
    k = check_integer("k", k, 1)
    q = check_field(field).order
    max_locality = _check_limit("max_locality", max_locality)
    min_distance = _check_limit("min_distance", min_distance) or 1
    collusion = _check_limit("collusion", collusion)
    min_rate = _check_rate(min_rate)

    codes: list[ReedMullerCode | MultiplicityCode] = []
    for m, s in _REED_MULLER_SHAPES + _MULTIPLICITY_SHAPES:
        monomials = _least_degree(Grid(q, m, s), k, min_rate)
        if monomials is None or monomials.distance < min_distance:
            continue
        if collusion is not None and obstacle_to_retrieval(monomials, q, collusion):
            continue
        if max_locality is not None and not _reads_at_most(monomials, q, max_locality):
            continue
        if s == 1:
            codes.append(ReedMullerCode(monomials.degree, m, field=field))
        else:
            codes.append(MultiplicityCode(monomials.degree, m, s, field=field))
    return sorted(codes, key=lambda code: (code.n, -code.d))


def _check_limit(name: str, value: Any) -> int | None:
    return None if value is None else check_integer(name, value, 1)


def _check_rate(min_rate: float | None) -> float:
    if min_rate is None:
        return 0
    if not isinstance(min_rate, numbers.Real):
        raise TypeError(f"Argument 'min_rate' must be a real number, not {min_rate!r}.")
    if not 0 <= float(min_rate) <= 1:
        raise ValueError(f"Argument 'min_rate' must be between 0 and 1, not {min_rate}.")
    return min_rate


def _reads_at_most(monomials: TotalDegree, q: int, points: int) -> bool:
    return obstacle_to_locality(monomials, q) is None and locality(monomials, q) <= points


def _least_degree(grid: Grid, k: int, rate: float) -> TotalDegree | None:
    """The smallest code on a grid with this dimension and rate. It bisects by hand, as a degree may not fit a word."""
    best = None
    low, high = 0, grid.largest_degree
    while low <= high:
        monomials = TotalDegree(grid, (low + high) // 2)
        if monomials.k >= k and monomials.k / grid.n >= rate:
            best = monomials
            high = monomials.degree - 1
        else:
            low = monomials.degree + 1
    return best
