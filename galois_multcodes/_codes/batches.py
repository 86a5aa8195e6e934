"""How a call's words come in, as one word, as rows or as columns, whole or shortened, and how its results go back."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, NamedTuple

import galois
import numpy as np

from .._base import Array
from .._cores.core import Core
from .._field_arrays import arrays_within, as_elements, as_integers, check_fields, unmask, wrap
from .checks import as_mask, check_axis, check_rows

if TYPE_CHECKING:
    from .code import Code


class Batch(NamedTuple):
    field: Any
    core: Core  # Shortened as the words are.
    rows: Array
    is_single: bool
    by_columns: bool
    erased: Array | None = None  # A row for each word, or one for all.

    def write(self, rows: Array) -> galois.FieldArray:
        return wrap(self.field, rows[0] if self.is_single else rows.T if self.by_columns else rows)

    def write_codewords(self, words: Array, output: str) -> galois.FieldArray:
        return self.write(self.core.messages(words) if output == "message" else words)

    def name(self, row: int) -> str:
        return "this word" if self.is_single else f"{'column' if self.by_columns else 'row'} {row}"


def arrange(code: Code, name: str, array: Array, full: int, axis: int = -1) -> Batch:
    """For words of up to `full` symbols."""
    by_columns = False if type(axis) is int and axis == -1 else check_axis(axis, array.ndim)
    array, core = array.T if by_columns else array, code._core
    if array.ndim not in (1, 2) or array.shape[-1] != full:
        if core.is_systematic:
            check_rows(name, array, full - core.k + 1, full)
        else:
            check_rows(name, array, full, full, " (only a systematic code can be shortened)")
        core = code._shortened(full - array.shape[-1])
    return Batch(code._field, core, array[None] if array.ndim == 1 else array, array.ndim == 1, by_columns)


def read(code: Code, name: str, value: Any, full: int, axis: int = -1) -> Batch:
    return arrange(code, name, as_elements(name, value, code._field), full, axis)


def read_codewords(code: Code, codeword: Any, axis: int = -1, name: str = "codeword") -> Batch:
    batch = read(code, name, codeword, code.n, axis)
    wrong = np.flatnonzero(batch.core.detect(batch.rows))
    if len(wrong):
        advice = ". Use decode() first" if name == "codeword" else ""
        raise ValueError(f"Argument '{name}' must hold only codewords, but {batch.name(wrong[0])} has errors{advice}.")
    return batch


def read_erased(code: Code, name: str, value: Any, erasures: Any, axis: int) -> Batch:
    """The masks of `numpy.ma` count too. An erased entry that is no field element becomes zero."""
    check_fields(name, arrays_within(value), code._field)
    value, masked = unmask(value)
    if masked is None and erasures is None:
        return read(code, name, value, code.n, axis)
    try:
        array, is_integral = as_integers(name, value, code._field), True
    except TypeError:  # Perhaps only the erased entries are no integers.
        array, is_integral = np.asarray(value), False
        if array.dtype.kind not in "fO":
            raise
    batch = arrange(code, name, array, code.n, axis)
    masks = [as_mask(x, array.shape, batch.rows.shape[1:]) for x in (masked, erasures) if x is not None]
    masks = [np.atleast_2d(mask.T if batch.by_columns else mask) for mask in masks]
    erased = masks[0] if len(masks) == 1 else masks[0] | masks[1]
    if not is_integral:
        ignored = erased.T if batch.by_columns else erased[0] if batch.is_single else erased
        batch = arrange(code, name, as_integers(name, value, code._field, ignored), code.n, axis)
    rows, q = batch.rows, code._field.order
    can_stray = rows.size and rows.dtype != bool and not (rows.dtype.kind == "u" and 256**rows.itemsize <= q)
    if can_stray and (int(rows.max()) >= q or int(rows.min()) < 0):
        rows = np.where(erased & ((rows < 0) | (rows >= q)), 0, rows)
    is_shared = len(erased) > 1 and bool((erased == erased[0]).all())
    return batch._replace(rows=as_elements(name, rows, code._field), erased=erased[:1] if is_shared else erased)
