"""Codes that are punctured, shortened, scaled, subcodes or duals. They remember their first parent and their steps."""

from __future__ import annotations

import functools
import reprlib
from typing import Any

import numpy as np

from .._base import Array, show
from .._cores.core import Core
from .._cores.derived import Derived
from .._cores.soft import MOST_SOFT_BITS
from .._cores.subcode import Subcode
from .._field_arrays import as_elements
from .._options import check_size
from .batches import read_codewords
from .checks import as_positions, check_distinct, check_rows
from .code import Code
from .soft import SoftCode

Step = tuple[str, Array | None]


class DerivedCode(Code):
    _NAME = "Derived"
    _PICKLED_AS = "derived"

    def __init__(self, parent: Code, steps: tuple[Step, ...], core: Core) -> None:
        self._field, self._parent, self._steps, self._core = parent.field, parent, steps, core

    def _details(self) -> list[str]:
        parent, calls = self._parent, ""
        for name, x in self._steps:
            calls += f".{name}({'' if x is None else f'{len(x)} rows' if x.ndim > 1 else reprlib.repr(x[:7].tolist())})"
        origin = ", ".join([show(parent.n), show(parent.k), show(parent.d), *parent._details()])
        return [f"{parent._NAME} [{origin}]{calls}"]

    def _state(self) -> dict[str, Any]:
        return {"parent": self._parent, "steps": self._steps}

    @classmethod
    def _from_state(cls, parent: Code, steps: Any) -> Code:
        return functools.reduce(lambda code, step: derive(code, *step), steps, parent)


class SoftDerivedCode(DerivedCode, SoftCode):
    pass


def derive(code: Code, step: str, value: Any) -> Code:
    check_size("The tables of a derived code", 16 * code.n)
    argument, core = _STEPS[step](code, value)
    if core.k == 0:
        raise ValueError(
            "Argument 'positions' must leave a code of dimension 1 or more, but only the zero word is left."
        )
    parent, steps = (code._parent, code._steps) if isinstance(code, DerivedCode) else (code, ())
    core = core.collapsed() if isinstance(core, Derived) else core
    if core is parent._core:
        return parent
    is_soft = isinstance(code, SoftCode) or (code.field.order == 2 and core.k <= MOST_SOFT_BITS)
    return (SoftDerivedCode if is_soft else DerivedCode)(parent, (*steps, (step, argument)), core)


def _drop(step: str, code: Code, value: Any) -> tuple[Array, Core]:
    positions = np.sort(as_positions("positions", value, code.n))
    check_distinct("positions", positions, "be distinct")
    if len(positions) == code.n:
        raise ValueError(f"Argument 'positions' must leave at least one coordinate, not list all {code.n}.")
    return positions, getattr(Derived.of(code._core), step)(positions)


def _scale(code: Code, value: Any) -> tuple[Array, Core]:
    multipliers = as_elements("multipliers", value, code.field).astype(code._core.field.dtype)
    if multipliers.shape != (code.n,):
        raise ValueError(f"Argument 'multipliers' must have shape ({code.n},), like a word, not {multipliers.shape}.")
    if not (multipliers != 0).all():
        raise ValueError(f"Argument 'multipliers' must be non-zero, but has a zero at {np.argmin(multipliers != 0)}.")
    return multipliers, Derived.of(code._core).scale(multipliers, code.is_systematic)


def _subcode(code: Code, value: Any) -> tuple[Array, Core]:
    rows = as_elements("rows", value, code.field)
    check_rows("rows", rows, code.n, code.n)
    rows = read_codewords(code, rows, name="rows").rows.astype(code._core.field.dtype, order="C")
    if not 0 < len(rows) <= code.k:
        raise ValueError(f"Argument 'rows' must be from 1 to k = {code.k} independent codewords, not {len(rows)}.")
    core = Subcode(code._core, rows)
    if not core.solver.is_unique:
        raise ValueError(
            f"Argument 'rows' must be independent, not {len(rows)} dependent ones of rank {len(core.solver.pivots)}."
        )
    return rows, core


def _dual(code: Code, _: None) -> tuple[None, Core]:
    if code.k == code.n:
        raise ValueError("This code is the full space, so it has no dual but the zero code, of dimension 0.")
    return None, Derived.of(code._core).dual


_STEPS: dict[str, Any] = {
    "puncture": functools.partial(_drop, "puncture"),
    "shorten": functools.partial(_drop, "shorten"),
    "scale": _scale,
    "subcode": _subcode,
    "dual": _dual,
}
