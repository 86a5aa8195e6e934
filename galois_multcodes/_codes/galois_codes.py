"""galois's own codes, where they meet ours."""

from __future__ import annotations

from collections.abc import Hashable
from typing import Any

import galois
import numpy as np

from .._arithmetic.kinds import arithmetic_of
from .._base import Array, lazy
from .._cores.subcode import Dense
from .._decoders.unique.key_equation import correct, known_entries
from .._field_arrays import describe_field, restore_field
from .._transforms.partial_fractions import Line, line_of


class GaloisCore(Dense):
    """
    A Reed-Solomon or BCH code. Position i has the point x = alpha^(n - 1 - i), and the checks are x^c, ..., x^(c + d -
    2).

    Those are the syndromes of a scaled word in one variable, over the field of alpha, so our decoder serves.
    """

    def __init__(self, code: Any) -> None:
        field = arithmetic_of(code.field)
        super().__init__(field, field.array(code.G), code.d)
        self._code = code

    @lazy
    def key(self) -> Hashable:
        return repr(describe(self._code))

    @lazy
    def _line(self) -> tuple[Line, Array]:
        """With the factor that takes each position to a word of that line."""
        field = arithmetic_of(type(self._code.alpha))
        points = field.powers(int(self._code.alpha), self.n)[::-1]
        line = line_of(field, tuple(points.tolist()), 1)
        return line, line.unweigh(field.power(points, self._code.c)[None])

    def correct(self, words: Array, erased: Array | None) -> tuple[Array, Array]:
        line, factors = self._line
        lifted = line.field.multiply(words[:, None], factors)
        correct(line, self.n - self.d + 1, lifted, known_entries(line, erased))
        found = line.field.multiply(lifted, line.field.reciprocal(factors))[:, 0]
        codewords = self.field.array(np.where(found < self.field.q, found, 0))
        return codewords, self.verify(words, erased, codewords, ~self.detect(codewords))


def describe(code: Any) -> dict[str, Any]:
    """The arguments that build a Reed-Solomon or BCH code again, as built-in types."""
    fields = {name: describe_field(getattr(code, name)) for name in ("field", "extension_field") if hasattr(code, name)}
    numbers = {name: int(getattr(code, name)) for name in ("n", "k", "d", "alpha", "c")}
    return {"fields": fields, **numbers, "systematic": code.is_systematic}


def restore(state: dict[str, Any]) -> Any:
    arguments = state | {name: restore_field(*field) for name, field in state["fields"].items()}
    return (galois.BCH if "extension_field" in arguments.pop("fields") else galois.ReedSolomon)(**arguments)
