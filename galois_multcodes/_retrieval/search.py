"""Finds codes from the size of the data."""

from __future__ import annotations

import numbers
from collections.abc import Iterator
from typing import Any

import galois
import numpy as np

from .._base import check_integer
from .._codes.checks import check_flag
from .._codes.lifted import LiftedCode
from .._codes.multiplicity import MultiplicityCode
from .._codes.reed_muller import ReedMullerCode
from .._decoders.local.pencil import Pencil, obstacle_to_locality
from .._decoders.restriction import count_lines
from .._field_arrays import check_field
from .._index.grid import Grid
from .._index.lifted import least_lifting_degree, line_degrees
from .._index.monomial_set import TotalDegree
from .private_reads import obstacle_to_retrieval
from .scheme import RetrievalCode

# The pairs (m, s) that are searched.
_REED_MULLER_SHAPES = [(m, 1) for m in range(1, 41)]
_MULTIPLICITY_SHAPES = [(m, s) for m in range(1, 9) for s in range(2, 17)]
_LONGEST_LIFTED = 1 << 20


def find_codes(
    k: int,
    *,
    field: type[galois.FieldArray],
    max_locality: int | None = None,
    min_rate: float | None = None,
    min_distance: int | None = None,
    collusion: int | None = None,
    max_download: int | None = None,
    lifted: bool = False,
) -> list[RetrievalCode]:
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
        max_download: The most that :attr:`PrivateRetrieval.download` may be. It implies `collusion=1`, unless that is
            given.
        lifted: Whether to search also the lifted codes of length up to $2^{20}$. A long one may have too many gaps to
            encode within the size limit.

    Examples:
        >>> code = mc.find_codes(100_000, field=galois.GF(256), max_locality=600)[0]
        >>> code, code.degree, code.m, code.s
        (<Multiplicity Code: [196608, 100128, 8448] over GF(2^8)>, 446, 2, 2)
        >>> mc.find_codes(50_000, field=galois.GF(256), max_download=256, lifted=True)[0]
        <Lifted Code: [65536, ...] over GF(2^8)>
    """
    k = check_integer("k", k, 1)
    q = check_field(field).order
    max_locality = _check_limit("max_locality", max_locality)
    min_distance = _check_limit("min_distance", min_distance) or 1
    collusion = _check_limit("collusion", collusion)
    min_rate = _check_rate(min_rate)
    max_download = _check_limit("max_download", max_download)
    if max_download is not None and collusion is None:
        collusion = 1

    def is_read_well(monomials: TotalDegree) -> bool:
        if collusion is not None and obstacle_to_retrieval(monomials, q, collusion):
            return False
        if max_download is not None and q * count_lines(monomials) * monomials.grid.sigma > max_download:
            return False
        return max_locality is None or _reads_at_most(monomials, q, max_locality)

    codes: list[RetrievalCode] = []
    if check_flag("lifted", lifted) and collusion in (None, 1):
        codes += [
            code
            for code in _lifted_codes(field, k, min_rate)
            if is_read_well(TotalDegree(code._core.grid, code.degree))
        ]
    for m, s in _REED_MULLER_SHAPES + _MULTIPLICITY_SHAPES:
        monomials = _least_degree(Grid(q, m, s), k, min_rate)
        if monomials is None or not is_read_well(monomials):
            continue
        if s == 1:
            codes.append(ReedMullerCode(monomials.degree, m, field=field))
        else:
            codes.append(MultiplicityCode(monomials.degree, m, s, field=field))
    return sorted((code for code in codes if code.d >= min_distance), key=lambda code: (code.n, -code.d))


def _lifted_codes(field: type[galois.FieldArray], k: int, rate: float) -> Iterator[LiftedCode]:
    """For each m, the smallest with this dimension and rate, unless it has only a Reed-Muller code's words."""
    q, m = field.order, 2
    while field.degree > 1 and q**m <= _LONGEST_LIFTED:
        grid = Grid(q, m, 1)
        dimensions = np.bincount(line_degrees(grid, field.characteristic, field.degree))[: q - 1].cumsum()
        for degree in np.flatnonzero((dimensions >= min(k, grid.n)) & (dimensions / grid.n >= rate))[:1].tolist():
            if degree >= least_lifting_degree(field.characteristic, q):
                yield LiftedCode(degree, m, field=field)
        m += 1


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
    return obstacle_to_locality(monomials, q) is None and Pencil(monomials, q).locality <= points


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
