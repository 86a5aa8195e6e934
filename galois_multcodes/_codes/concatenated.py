"""Concatenated codes."""

from __future__ import annotations

from typing import Any, TypeAlias, overload

import galois
import numpy as np
import numpy.typing as npt

from .._cores.concatenated import Concatenated
from .._cores.core import Core
from . import local
from .code import Code, core_of
from .local import Source
from .polynomial import PolynomialCode

AnyCode: TypeAlias = Code | galois.ReedSolomon | galois.BCH


@overload
def concatenate(outer: PolynomialCode | LocalConcatenatedCode, inner: AnyCode) -> LocalConcatenatedCode: ...


@overload
def concatenate(outer: AnyCode, inner: AnyCode) -> Code: ...  # type: ignore[overload-cannot-match]


def concatenate(outer: AnyCode, inner: AnyCode) -> Code:
    """
    Returns the code that encodes each point of an outer word as one message of the inner code.

    A point is its entries in order, each written as galois's `vector()` if the fields differ, and so is the message.
    The blocks stand in the order of their points' first positions in the outer word. The distance is the product of
    the two, counts the inner code's points, and is met by `decode`.

    If the outer code has `decode_locally` and `lines_needed`, so has the result. A `source` is a whole word, or a
    function from the numbers of some blocks to those blocks, of shape `(len, inner.n)`. Blocks that do not decode count
    as erased.

    Arguments:
        outer: A code of this package or of galois, whose points all have the same number of entries.
        inner: A code over the same field or over its prime field, whose `k` is the length of one point.

    Examples:
        >>> outer = mc.MultiplicityCode(5, 2, 2, field=galois.GF(4))
        >>> code = mc.concatenate(outer, mc.ReedMullerCode(1, 5))
        >>> code.field.order, code.n, code.k, code.d
        (2, 512, 42, 96)
    """
    outer_core = core_of("outer", outer)
    inner_core = core_of("inner", inner)
    _check_inner(inner, outer.field, _entries_at_each_point(outer_core))
    kind = LocalConcatenatedCode if hasattr(outer, "decode_locally") else ConcatenatedCode
    return kind(outer, inner, Concatenated(outer_core, inner_core))


def _entries_at_each_point(outer: Core) -> int:
    if outer.table is not None and len(np.unique((outer.table >= 0).sum(axis=1))) > 1:
        raise ValueError("Argument 'outer' must have the same number of entries at every point. Drop whole points.")
    return outer.n // outer.num_points


def _check_inner(inner: AnyCode, outer_field: type[galois.FieldArray], entries: int) -> None:
    """The inner code's message must be one point of the outer code."""
    digits = entries * outer_field.degree
    if inner.field is not outer_field and inner.field.order != outer_field.characteristic:
        raise ValueError(
            f"Argument 'inner' must be over the outer field {outer_field.name} with inner.k = {entries}, or over "
            f"its prime field with inner.k = {digits}, not over another field {inner.field.name}."
        )
    length = entries if inner.field is outer_field else digits
    if inner.k != length:
        raise ValueError(
            f"Argument 'inner' must have inner.k = {length}, the length over {inner.field.name} of one point of the "
            f"outer code, not {inner.k}."
        )


class ConcatenatedCode(Code):
    """What `concatenate` returns."""

    _NAME = "Concatenated"
    _PICKLED_AS = "concatenated"
    _core: Concatenated

    def __init__(self, outer: Any, inner: Any, core: Concatenated) -> None:
        self._field = inner.field
        self._core = core
        self._outer = outer
        self._inner = inner

    def _details(self) -> list[str]:
        return [f"outer={self._outer!r}", f"inner={self._inner!r}"]

    def _state(self) -> dict[str, Any]:
        return {"outer": self._outer, "inner": self._inner}

    @classmethod
    def _from_state(cls, outer: Any, inner: Any) -> Code:
        return concatenate(outer, inner)


class LocalConcatenatedCode(ConcatenatedCode):
    """What `concatenate` returns for an outer code that decodes locally."""

    def decode_locally(
        self, source: Source, index: npt.ArrayLike, *, repeats: int = 1, seed: Any = None, lines: int | None = None
    ) -> galois.FieldArray:
        """
        Returns message symbol `index`, or an array of them, from the blocks that the outer code's local decoder reads.

        The `source` is a whole word, or a function from the numbers of some distinct blocks to those blocks, of shape
        `(len, inner.n)`. The rest is as for `PolynomialCode.decode_locally`.

        Examples:
            >>> outer = mc.MultiplicityCode(5, 2, 2, field=galois.GF(4))
            >>> code = mc.concatenate(outer, mc.ReedMullerCode(1, 5))
            >>> code.decode_locally(code.encode(np.arange(code.k) % 2), [4, 5])
            GF([0, 1], order=2)
        """
        return local.decode_concatenated(self, source, index, local.Options(repeats, seed, lines))

    def lines_needed(self, errors: int, *, failure: float = 1e-6, worst_case: bool = False) -> int:
        """
        As `PolynomialCode.lines_needed`. The errors count this code's points, which are those of the inner words.

        Examples:
            >>> outer = mc.MultiplicityCode(5, 2, 2, field=galois.GF(4))
            >>> mc.concatenate(outer, mc.ReedMullerCode(1, 5)).lines_needed(15, worst_case=True)
            4
        """
        return local.lines_needed(self, errors, failure, worst_case)
