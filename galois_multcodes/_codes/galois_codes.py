"""galois's own codes, where they meet ours."""

from __future__ import annotations

from collections.abc import Hashable
from typing import Any

import galois
import numpy as np

from .._arithmetic.field import arithmetic_of
from .._base import Array, lazy
from .._cores.subcode import Dense
from .._field_arrays import describe_field, restore_field, wrap


class GaloisCore(Dense):
    def __init__(self, code: Any) -> None:
        field = arithmetic_of(code.field)
        super().__init__(field, field.array(code.G), code.d)
        self._code = code

    @lazy
    def key(self) -> Hashable:
        return repr(describe(self._code))

    def correct(self, words: Array, erased: Array | None) -> tuple[Array, Array]:
        mask = np.broadcast_to(False if erased is None else erased, words.shape)
        rows, codewords = np.flatnonzero(mask.sum(axis=1) < self.d), self.field.array(words).copy()
        if len(rows):
            received = wrap(self._code.field, np.where(mask[rows], 0, words[rows]))
            codewords[rows] = np.asarray(self._code.decode(received, erasures=mask[rows], output="codeword"))
        return codewords, self.verify(words, erased, codewords, ~self.detect(codewords))


def describe(code: Any) -> dict[str, Any]:
    """The arguments that build a Reed-Solomon or BCH code again, as built-in types."""
    fields = {name: describe_field(getattr(code, name)) for name in ("field", "extension_field") if hasattr(code, name)}
    numbers = {name: int(getattr(code, name)) for name in ("n", "k", "d", "alpha", "c")}
    return {"fields": fields, **numbers, "systematic": code.is_systematic}


def restore(state: dict[str, Any]) -> Any:
    arguments = state | {name: restore_field(*field) for name, field in state["fields"].items()}
    return (galois.BCH if "extension_field" in arguments.pop("fields") else galois.ReedSolomon)(**arguments)
