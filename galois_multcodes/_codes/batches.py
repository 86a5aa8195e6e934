"""How a call's words come in, as one word, as rows or as columns, whole or shortened, and how its results go back."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, Literal, NamedTuple, Protocol, TypeVar

import galois
import numpy as np
import numpy.typing as npt

from .._base import Array
from .._cores.core import Core
from .._cores.positions import others, spread
from .._field_arrays import Facts, as_array, as_elements, as_integers, check_fields
from .._field_arrays.containers import innermost, large_shape, opened, shape_of, unmask
from .._threads import split
from .checks import as_mask, check_axis, check_word_shape

T = TypeVar("T")
Output = Literal["message", "codeword"]
PerWord = Any  # A number or a flag for one word, and an array for a batch. A type checker cannot tell which it is.
Received = npt.ArrayLike | Sequence[npt.ArrayLike | None] | Sequence[Sequence[int | None]]  # None is an erasure.

_USUAL_AXES = {(1, -1), (2, -1), (2, 0)}  # With the number of dimensions.


class CodeLike(Protocol):
    """What the modules below `Code` may ask of one."""

    @property
    def _field(self) -> type[galois.FieldArray]: ...

    @property
    def _facts(self) -> Facts: ...

    @property
    def _core(self) -> Core: ...

    @property
    def is_systematic(self) -> bool: ...

    @property
    def _takes_short_words(self) -> bool: ...

    def _attached(self, kind: Callable[[Any], T], core: Core) -> T: ...

    def _shortened(self, count: int) -> Core: ...


class Batch(NamedTuple):
    """The words of one call, as the rows of a plain array, with the form in which they came."""

    code: CodeLike
    core: Core  # The code's core, shortened as the words are.
    rows: Array
    is_single: bool
    by_columns: bool
    erased: Array | None = None  # A row for each word, or one for all.

    def in_blocks(self, job: Callable[[Batch], tuple[Array, ...]], what: str) -> Sequence[Array]:
        """The arrays that a job gives, with a row for each word. Blocks of words bound the memory of its work."""
        count, step = len(self.rows), self.core.block_rows
        if count <= step:
            return job(self)
        results: list[Array] = []

        def task(start: int, stop: int) -> None:
            erased = self.erased if self.erased is None or len(self.erased) == 1 else self.erased[start:stop]
            parts = job(self._replace(rows=self.rows[start:stop], erased=erased))
            if not results:
                order: Any = "F" if self.by_columns else "C"
                results.extend(np.empty((count, *part.shape[1:]), part.dtype, order) for part in parts)
            for result, part in zip(results, parts, strict=True):
                result[start:stop] = part

        split(task, count, step, parallel=False, what=what)
        return results

    def write(self, rows: Array) -> galois.FieldArray:
        """A row of results for each word, in the form in which the words came."""
        if self.is_single:
            return self.code._facts.wrap(rows[0])
        return self.code._facts.wrap(rows.T if self.by_columns else rows)

    def write_codewords(self, words: Array, output: str) -> galois.FieldArray:
        return self.write(self.core.messages(words) if output == "message" else words)

    def write_counts(self, counts: Array) -> int | Array:
        return int(counts[0]) if self.is_single else counts

    @property
    def has_erasures(self) -> bool:
        return self.erased is not None and bool(self.erased.any())

    def lengthened(self) -> Array:
        """
        The words with the zeros that shortening left out.

        In a systematic code those are the first symbols of the information set. Any other code that takes short words
        multiplies its message by a polynomial, so they are the first symbols of the word.
        """
        whole = self.code._core
        if self.core is whole:
            return self.rows
        count = whole.n - self.core.n
        left_out = whole.information_set[:count] if self.code.is_systematic else np.arange(count)
        return spread(self.rows, others(left_out, whole.n), whole.n)

    def name(self, row: int) -> str:
        """What an error message calls one of the words."""
        if self.is_single:
            return "this word"
        return f"column {row}" if self.by_columns else f"row {row}"


def arrange(code: CodeLike, name: str, array: Array, full: int, axis: int = -1) -> Batch:
    """A batch of an array's words. They have `full` symbols, or fewer if they are shortened."""
    by_columns = check_axis(axis, array.ndim)
    if by_columns:
        array = array.T
    core = code._core
    if array.ndim not in (1, 2) or array.shape[-1] != full:
        _check_length(code, name, array.shape, full)
        core = code._shortened(full - array.shape[-1])
    is_single = array.ndim == 1
    return Batch(code, core, array[None] if is_single else array, is_single, by_columns)


def check_before_reading(code: CodeLike, name: str, value: Any, full: int, axis: int = -1) -> None:
    """Refuses a large argument that `arrange` would refuse, without expanding or reading it."""
    if shape := large_shape(value):
        _check_length(code, name, shape[::-1] if check_axis(axis, len(shape)) else shape, full)


def _check_length(code: CodeLike, name: str, shape: tuple[int, ...], full: int) -> None:
    if len(shape) <= 2 and shape[-1:] == (full,):
        return
    if code._takes_short_words:
        check_word_shape(name, shape, full - code._core.k + 1, full)
    else:
        check_word_shape(name, shape, full, full, " (only a systematic code can be shortened)")


def read(code: CodeLike, name: str, value: Any, full: int, axis: int = -1) -> Batch:
    """Messages or words of elements, which have `full` symbols unless they are shortened."""
    if type(axis) is int and isinstance(value, np.ndarray) and (value.ndim, axis) in _USUAL_AXES:
        rows = code._facts.as_plain(name, value) if value.shape[axis] == full else None
        if rows is not None:  # Most calls come this way, and a short word takes less time than all the checks would.
            is_single = rows.ndim == 1
            return Batch(
                code, code._core, rows[None] if is_single else rows.T if axis == 0 else rows, is_single, axis == 0
            )
    check_before_reading(code, name, value, full, axis)
    return arrange(code, name, as_elements(name, value, code._field), full, axis)


def read_exactly(code: CodeLike, name: str, value: Any, length: int, axis: int = -1) -> Batch:
    """Vectors that cannot be shortened."""
    if shape := large_shape(value):
        check_word_shape(name, shape[::-1] if check_axis(axis, len(shape)) else shape, length, length)
    array = as_elements(name, value, code._field)
    check_word_shape(name, array.shape[::-1] if check_axis(axis, array.ndim) else array.shape, length, length)
    return arrange(code, name, array, length, axis)


def read_codewords(code: CodeLike, codeword: Any, axis: int = -1) -> Batch:
    batch = read(code, "codeword", codeword, code._core.n, axis)
    check_codewords("codeword", batch, ". Use decode() first")
    return batch


def check_codewords(name: str, batch: Batch, advice: str = "") -> None:
    wrong = np.flatnonzero(*batch.in_blocks(lambda block: (block.core.detect(block.rows),), "Checking"))
    if len(wrong):
        raise ValueError(f"Argument '{name}' must hold only codewords, but {batch.name(wrong[0])} has errors{advice}.")


def read_erased(code: CodeLike, name: str, value: Any, erasures: Any, axis: int = -1) -> Batch:
    """Words whose erasures are marked by a mask, by `numpy.ma` or by None. An erased entry may hold anything."""
    field, n = code._field, code._core.n
    if (type(value) is field and erasures is None) or value is None:
        return read(code, name, value, n, axis)
    check_before_reading(code, name, value, n, axis)
    value = opened(value)
    check_fields(name, innermost(value), field)
    value, lost = _stand_in_for_lost_shards(name, value, axis)
    value, masked = unmask(value)
    masks = [mask for mask in (lost, masked, erasures) if mask is not None]
    if not masks:
        return read(code, name, value, n, axis)

    array = as_array(name, value, field)
    batch = arrange(code, name, array, n, axis)
    erased = _merge_masks(batch, array.shape, masks)
    rows = _without_strays(name, batch.rows, erased, field)
    return batch._replace(rows=as_elements(name, rows, field), erased=erased)


def _stand_in_for_lost_shards(name: str, value: Any, axis: Any) -> tuple[Any, Array | None]:
    """A list of shards with zeros for those that are None, and the mask of those. Any other value stays as it is."""
    if not isinstance(value, (list, tuple)):
        return value, None
    shape = next((shape_of(item) for item in value if item is not None), ())
    if not shape or not any(item is None for item in value):
        return value, None
    if not check_axis(axis, 2):
        raise ValueError(f"Argument '{name}' has None in place of a whole word. If its rows are shards, write axis=0.")
    zeros = np.broadcast_to(np.uint8(0), shape)
    return [zeros if item is None else item for item in value], np.array([item is None for item in value])


def _merge_masks(batch: Batch, shape: tuple[int, ...], masks: list[Any]) -> Array:
    """The union of masks that have the argument's shape or one word's. It has a row for each word, or one for all."""
    erased = None
    for given in masks:
        mask = as_mask(given, shape, batch.rows.shape[1:])
        rows = np.atleast_2d(mask.T if batch.by_columns else mask)
        erased = rows if erased is None else erased | rows
    assert erased is not None
    is_shared = len(erased) > 1 and bool((erased == erased[0]).all())
    return erased[:1] if is_shared else erased


def _without_strays(name: str, rows: Array, erased: Array, field: Any) -> Array:
    """The rows as integers, with zero for the erased entries that are no elements."""
    try:
        rows = as_integers(name, rows, field)
    except TypeError:  # Perhaps only erased entries are no integers.
        if rows.dtype.kind not in "fO":
            raise
        rows = as_integers(name, np.where(erased, rows.dtype.type(0), rows), field)

    kind, q = rows.dtype.kind, field.order
    if rows.size == 0 or kind == "b" or (kind == "u" and 256**rows.itemsize <= q):
        return rows
    if int(rows.min()) >= 0 and int(rows.max()) < q:
        return rows
    is_stray = rows < 0
    if int(rows.max()) >= q:
        is_stray |= rows >= q
    return np.where(erased & is_stray, rows.dtype.type(0), rows)
