"""Finds codes from the size of the data."""

from __future__ import annotations

import numbers

import galois

from ._base import check_integer
from ._codes.multiplicity import MultiplicityCode
from ._codes.reed_muller import ReedMullerCode
from ._cores.shards.storage import obstacle_to_retrieval
from ._decoders.local.decoder import locality, obstacle_to_locality
from ._field_arrays import check_field
from ._index.grid import Grid
from ._index.monomial_set import MonomialSet, TotalDegree

_SHAPES = [(m, 1) for m in range(1, 41)] + [(m, s) for m in range(1, 9) for s in range(2, 17)]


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
    k, q = check_integer("k", k, 1), check_field(field).order
    if max_locality is not None:
        max_locality = check_integer("max_locality", max_locality, 1)
    min_distance = 1 if min_distance is None else check_integer("min_distance", min_distance, 1)
    if min_rate is not None and not isinstance(min_rate, numbers.Real):
        raise TypeError(f"Argument 'min_rate' must be a real number, not {min_rate!r}.")
    if min_rate is not None and not 0 <= float(min_rate) <= 1:
        raise ValueError(f"Argument 'min_rate' must be between 0 and 1, not {min_rate}.")

    collusion = None if collusion is None else check_integer("collusion", collusion, 1)
    codes: list[ReedMullerCode | MultiplicityCode] = []
    for m, s in _SHAPES:
        grid = _least_degree(q, m, s, k, min_rate or 0)
        if grid is None or grid.distance < min_distance or (collusion and obstacle_to_retrieval(grid, q, collusion)):
            continue
        if max_locality is None or (obstacle_to_locality(grid, q) is None and locality(grid, q) <= max_locality):
            degree = grid.degree
            codes.append(
                ReedMullerCode(degree, m, field=field) if s == 1 else MultiplicityCode(degree, m, s, field=field)
            )
    return sorted(codes, key=lambda code: (code.n, -code.d))


def _least_degree(q: int, m: int, s: int, k: int, rate: float) -> MonomialSet | None:
    """Bisects by hand, because the degrees may not fit a machine word."""
    best, low, high = None, 0, m * (q - 1) if s == 1 else s * q - 1
    while low <= high:
        grid = TotalDegree(Grid(q, m, s), (low + high) // 2)
        if grid.k >= k and grid.k / grid.n >= rate:
            best, high = grid, grid.degree - 1
        else:
            low = grid.degree + 1
    return best
