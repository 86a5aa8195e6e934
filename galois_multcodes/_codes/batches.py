"""How a call's words come in, as one word, as rows or as columns, whole or shortened, and how its results go back."""

from __future__ import annotations

from typing import Any, Literal, NamedTuple, Protocol

import galois
import numpy as np

from .._base import Array
from .._cores.core import Core, others, spread
from .._field_arrays import arrays_within, as_elements, as_integers, check_fields, unmask, wrap
from .checks import as_mask, check_axis, check_rows

Output = Literal["message", "codeword"]


class CodeLike(Protocol):
    """What the modules below `Code` may ask of one."""

    @property
    def _field(self) -> type[galois.FieldArray]: ...

    @property
    def _core(self) -> Core: ...

    @property
    def _takes_short_words(self) -> bool: ...

    def _shortened(self, count: int) -> Core: ...


class Batch(NamedTuple):
    """The words of one call, as the rows of a plain array, with the form in which they came."""

    code: CodeLike
    core: Core  # The code's core, shortened as the words are.
    rows: Array
    is_single: bool
    by_columns: bool
    erased: Array | None = None  # A row for each word, or one for all.

    def write(self, rows: Array) -> galois.FieldArray:
        """A row of results for each word, in the form in which the words came."""
        if self.is_single:
            return wrap(self.code._field, rows[0])
        return wrap(self.code._field, rows.T if self.by_columns else rows)

    def write_codewords(self, words: Array, output: str) -> galois.FieldArray:
        return self.write(self.core.messages(words) if output == "message" else words)

    def lengthened(self) -> Array:
        """The words with the zeros that shortening left out."""
        whole = self.code._core
        if self.core is whole:
            return self.rows
        left_out = whole.information_set[: whole.n - self.core.n]
        return spread(self.rows, others(left_out, whole.n), whole.n)

    def name(self, row: int) -> str:
        """What an error message calls one of the words."""
        if self.is_single:
            return "this word"
        return f"column {row}" if self.by_columns else f"row {row}"


def arrange(code: CodeLike, name: str, array: Array, full: int, axis: int = -1) -> Batch:
    """For words of up to `full` symbols."""
    by_columns = False if type(axis) is int and axis == -1 else check_axis(axis, array.ndim)
    array, core = array.T if by_columns else array, code._core
    if array.ndim not in (1, 2) or array.shape[-1] != full:
        if code._takes_short_words:
            check_rows(name, array, full - core.k + 1, full)
        else:
            check_rows(name, array, full, full, " (only a systematic code can be shortened)")
        core = code._shortened(full - array.shape[-1])
    return Batch(code, core, array[None] if array.ndim == 1 else array, array.ndim == 1, by_columns)


def read_syndromes(code: CodeLike, syndrome: Any, axis: int) -> Batch:
    array = as_elements("syndrome", syndrome, code._field)
    by_columns = check_axis(axis, array.ndim)
    array = array.T if by_columns else array
    check_rows("syndrome", array, code._core.n - code._core.k, code._core.n - code._core.k)
    return Batch(code, code._core, np.atleast_2d(array), array.ndim == 1, by_columns)


def read(code: CodeLike, name: str, value: Any, full: int, axis: int = -1) -> Batch:
    return arrange(code, name, as_elements(name, value, code._field), full, axis)


def read_codewords(code: CodeLike, codeword: Any, axis: int = -1, name: str = "codeword") -> Batch:
    batch = read(code, name, codeword, code._core.n, axis)
    wrong = np.flatnonzero(batch.core.detect(batch.rows))
    if len(wrong):
        advice = ". Use decode() first" if name == "codeword" else ""
        raise ValueError(f"Argument '{name}' must hold only codewords, but {batch.name(wrong[0])} has errors{advice}.")
    return batch


def read_erased(code: CodeLike, name: str, value: Any, erasures: Any, axis: int) -> Batch:
    """The masks of `numpy.ma` count too. An erased entry that is no field element becomes zero."""
    check_fields(name, arrays_within(value), code._field)
    value, masked = unmask(value)
    if masked is None and erasures is None:
        return read(code, name, value, code._core.n, axis)
    try:
        array, is_integral = as_integers(name, value, code._field), True
    except TypeError:  # Perhaps only the erased entries are no integers.
        array, is_integral = np.asarray(value), False
        if array.dtype.kind not in "fO":
            raise
    batch = arrange(code, name, array, code._core.n, axis)
    masks = [as_mask(x, array.shape, batch.rows.shape[1:]) for x in (masked, erasures) if x is not None]
    masks = [np.atleast_2d(mask.T if batch.by_columns else mask) for mask in masks]
    erased = masks[0] if len(masks) == 1 else masks[0] | masks[1]
    if not is_integral:
        ignored = erased.T if batch.by_columns else erased[0] if batch.is_single else erased
        batch = arrange(code, name, as_integers(name, value, code._field, ignored), code._core.n, axis)
    rows, q = batch.rows, code._field.order
    can_stray = rows.size and rows.dtype != bool and not (rows.dtype.kind == "u" and 256**rows.itemsize <= q)
    if can_stray and (int(rows.max()) >= q or int(rows.min()) < 0):
        rows = np.where(erased & ((rows < 0) | (rows >= q)), 0, rows)
    is_shared = len(erased) > 1 and bool((erased == erased[0]).all())
    return batch._replace(rows=as_elements(name, rows, code._field), erased=erased[:1] if is_shared else erased)
