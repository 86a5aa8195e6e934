"""Checks of the arguments that describe a code of polynomials: its points, its monomials and its layout."""

from __future__ import annotations

import itertools
import math
from collections.abc import Sequence
from typing import Any, Literal, TypeAlias

import numpy as np

from .._base import Array, frozen, show
from .._field_arrays import as_integers, check_range
from .._field_arrays.containers import shape_of
from .._index.grid import Grid, Nodes
from .._index.layout import NAMES, default_layout
from .._index.monomial_set import closure_of
from .._index.row_set import RowSet
from .._options import check_size
from .checks import check_choice, check_distinct

LayoutName: TypeAlias = Literal["message-first", "points"]
LayoutLike: TypeAlias = LayoutName | Array | Sequence[Sequence[int]] | None

_NODES_AT_ONCE = 1 << 20  # Ctrl-C is heard between such runs.
_BYTES_PER_NODE = 48  # A Python integer, and its place in a tuple.


def as_nodes(points: Any, field: Any) -> Nodes:
    """The elements along an axis as integers, or None if they are the default. It takes a code's own `points` too."""
    if points is None:
        return None
    if isinstance(points, range) and points:
        return _range_as_nodes(points, field)

    array = as_integers("points", points, field)
    if array.size == 0 or array.shape not in ((array.size,), (array.size, 1)):
        raise ValueError(f"Argument 'points' must be a list of one or more field elements, not of shape {array.shape}.")
    array = array[: field.order + 1]  # That many already have a fault, if there are more than the field has.
    _check_number_of_nodes(array.size)
    check_range("points", array, field.order, f"elements of {field.name}")
    check_distinct("points", array, "be distinct")

    nodes = tuple(map(int, array.ravel().tolist()))
    is_default = len(nodes) == field.order and nodes == tuple(range(field.order))
    return None if is_default else nodes


def _range_as_nodes(points: range, field: Any) -> Nodes:
    """A range is checked by its ends, before it is expanded."""
    if points == range(field.order):
        return None
    ends = np.array([points[0], points[-1]], dtype=object)
    check_range("points", ends, field.order, f"elements of {field.name}")
    _check_number_of_nodes(shape_of(points)[0])
    runs = (points[start : start + _NODES_AT_ONCE] for start in range(0, len(points), _NODES_AT_ONCE))
    return tuple(itertools.chain.from_iterable(runs))


def _check_number_of_nodes(count: int) -> None:
    check_size("The table of points", _BYTES_PER_NODE * count, "Choose fewer")


def side_of(nodes: Nodes, field: Any) -> tuple[int, str]:
    """The number of points on an axis, and what a message to the user calls it."""
    return (field.order, "q") if nodes is None else (len(nodes), "len(points)")


def as_layout(layout: Any, grid: Grid, systematic: bool) -> str | Array:
    """The `order` of a `Layout`."""
    if layout is None:
        return default_layout(systematic)
    if isinstance(layout, str):
        check_choice("layout", layout, *NAMES)
        return str(layout)

    _check_layout_shape(shape_of(layout), grid)
    check_size("The table of positions", 8 * grid.n, "Choose a layout by its name")
    array = as_integers("layout", layout)
    _check_layout_shape(array.shape, grid)
    check_range("layout", array, grid.n, "a permutation of the positions")
    check_distinct("layout", array, "be a permutation of the positions")
    return frozen(array.astype(np.int64, order="C"))


def _check_layout_shape(shape: tuple[int, ...], grid: Grid) -> None:
    if shape != (grid.num_points, grid.sigma):
        expected = f"({show(grid.num_points)}, {show(grid.sigma)})"
        raise ValueError(f"Argument 'layout' must be a name or have the shape of `positions`, {expected}, not {shape}.")


def as_exponents(exponents: Any, side: int, side_name: str, s: int) -> tuple[Array, Array]:
    """The rows of a set, of shape (k, m), as an array of our own. And those of its closure under division."""
    rows = _as_matrix(exponents)
    _check_exponents(rows, side, side_name, s)

    row_set = RowSet(rows)
    repeat = row_set.first_repeat()
    if repeat is not None:
        later, earlier = repeat
        raise ValueError(
            f"Argument 'exponents' must have distinct rows, but {_name(rows, later)} repeats row {earlier}."
        )

    closure = rows if row_set.is_closed() else closure_of(rows)
    return frozen(rows.astype(np.int64, order="C")), closure.astype(np.int64, copy=False)


def _as_matrix(exponents: Any) -> Array:
    check_size("The table of monomials", 8 * math.prod(shape_of(exponents)), "Choose fewer")
    is_mask = isinstance(exponents, np.ndarray) and exponents.dtype == bool
    rows = as_integers("exponents", exponents.view(np.uint8) if is_mask else exponents)
    if rows.ndim in (1, 2) and len(rows) == 0:
        raise ValueError("Argument 'exponents' must not be empty.")
    if rows.ndim != 2 or rows.shape[1] == 0:
        raise ValueError(
            "Argument 'exponents' must have a row for each monomial and a column for each variable, not the shape "
            f"{rows.shape}."
        )
    fits_a_word = max(-int(rows.min()), int(rows.max())) * rows.shape[1] < 2**63  # And so does the sum of a row.
    return rows.astype(np.int64 if fits_a_word else object)


def _check_exponents(rows: Array, side: int, side_name: str, s: int) -> None:
    """Each row must stand for a coordinate: a derivative of order below s at a point."""
    negative = np.flatnonzero((rows < 0).any(axis=1))
    if len(negative):
        raise ValueError(f"Argument 'exponents' must not be negative, but has {_name(rows, negative[0])}.")
    if int(rows.max()) < side:
        return
    orders = (rows // side).sum(axis=1)
    oversize = np.flatnonzero(orders >= s)
    if len(oversize):
        if s == 1:
            rule = f"be below {side_name} = {show(side)}"
        else:
            rule = f"have sum(e // {side_name}) < s in each row e, where {side_name} = {show(side)} and s = {show(s)}"
        raise ValueError(f"Argument 'exponents' must {rule}, but has {_name(rows, oversize[0])}.")


def _name(rows: Array, row: int) -> str:
    return f"row {row} = {_show_row(rows[row])}"


def _show_row(row: Array) -> str:
    return f"[{', '.join(show(int(exponent)) for exponent in row)}]"
