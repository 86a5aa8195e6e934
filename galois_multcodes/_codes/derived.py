"""The steps that derive one code from another. Each checks its argument, and gives the new code's core."""

from __future__ import annotations

import reprlib
from collections.abc import Callable
from typing import Any, NamedTuple

import galois
import numpy as np

from .._arithmetic.kinds.choice import arithmetic_of
from .._base import Array, nonzero
from .._cores.core import Core
from .._cores.derived.core import Derived
from .._cores.subfield import Subcode, subfield_subcode
from .._cores.systematic import form_of_rows
from .._field_arrays import as_elements
from .._field_arrays.containers import large_shape
from .._options import check_size
from .batches import CodeLike, check_codewords, read_exactly
from .checks import as_positions, check_distinct

_TABLE_BYTES = 16  # For each position: its place in the parent, and the parent's place in it.

Step = tuple[str, Array | None]  # The name of a method of `Code`, and its argument as integers. Pickles store both.


class Outcome(NamedTuple):
    field: type[galois.FieldArray]
    core: Core
    argument: Array | None = None


def take_step(code: CodeLike, name: str, value: Any) -> Outcome:
    check_size("The tables of a derived code", _TABLE_BYTES * code._core.n)
    outcome = _STEPS[name](code, value)
    if isinstance(outcome.core, Derived):
        return outcome._replace(core=outcome.core.collapsed())
    return outcome


def show_step(name: str, argument: Array | None) -> str:
    """The step as the call that took it."""
    if argument is None:
        return f".{name}()"
    if argument.ndim > 1:
        return f".{name}({len(argument)} rows)"
    return f".{name}({reprlib.repr(argument[:7].tolist())})"


def _puncture(code: CodeLike, value: Any) -> Outcome:
    return _remove(code, value, Derived.puncture)


def _shorten(code: CodeLike, value: Any) -> Outcome:
    return _remove(code, value, Derived.shorten)


def _remove(code: CodeLike, value: Any, remove: Callable[[Derived, Array], Derived]) -> Outcome:
    positions = np.sort(as_positions("positions", value, code._core.n))
    check_distinct("positions", positions, "be distinct")
    core = remove(Derived.of(code._core), positions)
    if core.k == 0:
        raise ValueError(
            "Argument 'positions' must leave a code of dimension 1 or more, but only the zero word is left."
        )
    return Outcome(code._field, core, positions)


def _scale(code: CodeLike, value: Any) -> Outcome:
    parent = code._core

    def check_shape(shape: tuple[int, ...]) -> None:
        if shape != (parent.n,):
            raise ValueError(f"Argument 'multipliers' must have shape ({parent.n},), like a word, not {shape}.")

    if shape := large_shape(value):
        check_shape(shape)
    multipliers = as_elements("multipliers", value, code._field).astype(parent.field.dtype)
    check_shape(multipliers.shape)
    zeros = np.flatnonzero(~nonzero(multipliers))
    if len(zeros):
        raise ValueError(f"Argument 'multipliers' must be non-zero, but has a zero at {zeros[0]}.")
    core = Derived.of(parent).scale(multipliers, parent.is_systematic)
    return Outcome(code._field, core, parent.field.integers(multipliers))


def _subcode(code: CodeLike, value: Any) -> Outcome:
    parent = code._core
    batch = read_exactly(code, "rows", value, parent.n)
    if not 0 < len(batch.rows) <= parent.k:
        raise ValueError(
            f"Argument 'rows' must be from 1 to k = {parent.k} independent codewords, not {len(batch.rows)}."
        )
    check_codewords("rows", batch)
    rows = batch.rows.astype(parent.field.dtype, order="C")
    form = form_of_rows(parent.field, rows)
    if form.k < len(rows):
        raise ValueError(f"Argument 'rows' must be independent, not {len(rows)} dependent ones of rank {form.k}.")
    return Outcome(code._field, Subcode(parent, form, rows), parent.field.integers(rows))


def _subfield_subcode(code: CodeLike, _: None) -> Outcome:
    prime_field = code._field.prime_subfield
    core = subfield_subcode(code._core, arithmetic_of(prime_field))
    if core.k == 0:
        raise ValueError(f"This code has no subfield subcode, since its only word over {prime_field.name} is zero.")
    return Outcome(prime_field, core)


def _dual(code: CodeLike, _: None) -> Outcome:
    if code._core.k == code._core.n:
        raise ValueError("This code is the full space, so it has no dual but the zero code, of dimension 0.")
    return Outcome(code._field, Derived.of(code._core).dual)


_STEPS: dict[str, Callable[[CodeLike, Any], Outcome]] = {
    "puncture": _puncture,
    "shorten": _shorten,
    "scale": _scale,
    "subcode": _subcode,
    "subfield_subcode": _subfield_subcode,
    "dual": _dual,
}
