"""Codes from any matrix."""

from __future__ import annotations

import reprlib
from typing import Any

import galois
import numpy.typing as npt

from .._arithmetic.kinds.choice import arithmetic_of
from .._base import Array, check_integer, count_true, fingerprint, nonzero
from .._cores.systematic import SystematicForm, form_of_checks, form_of_rows
from .._field_arrays import check_field, field_of
from .._weights.unstructured import Unstructured
from .code import Code
from .matrices import read_matrix


class LinearCode(Code):
    """
    The code of any generator matrix or parity-check matrix.

    A matrix whose rows are independent is kept, so messages and syndromes mean what they did with it. From dependent
    rows, or from `H`, the code is systematic on its first information set.

    `decode` searches for the error. It meets `t`, or raises :class:`SizeLimitError` where the search would
    take too long. See :doc:`/matrices`.

    Arguments:
        G: Rows that span the code: a field array, or integers or a SciPy sparse array together with `field`.
        H: In place of `G`, rows that span the dual code.
        field: The field, where the matrix does not say.
        d: The distance, or a lower bound on it. It is trusted, but refused if a row of the generator shows it false.
            By default it is found on first use, with a fixed amount of work that takes about a second. That gives the
            exact distance of a small code, and a lower bound for a larger one.

    Its `repr` writes a `d` that the search has not proved exact as `[273, 191, >=6]`. Where the search has not run and
    would not be instant, it writes `[273, 191]`.

    Examples:
        >>> H = galois.GF2([[1, 0, 1, 0, 1, 0, 1], [0, 1, 1, 0, 0, 1, 1], [0, 0, 0, 1, 1, 1, 1]])
        >>> code = mc.LinearCode(H=H)
        >>> code
        <Linear Code: [7, 4, 3] over GF(2)>
        >>> code.decode([1, 0, 1, 1, 0, 1, 1], errors=True)
        (GF([1, 0, 1, 1], order=2), 1)
    """

    _NAME = "Linear"
    _core: Unstructured

    def __init__(
        self,
        G: npt.ArrayLike | None = None,
        *,
        H: npt.ArrayLike | None = None,
        field: type[galois.FieldArray] | None = None,
        d: int | None = None,
    ) -> None:
        if (G is None) == (H is None):
            found = "neither" if G is None else "both"
            raise TypeError(f"Exactly one of the arguments 'G' and 'H' must be given, not {found}.")
        name, value = ("G", G) if H is None else ("H", H)
        self._field = _read_field(name, value, field)
        matrix = read_matrix(name, value, self._field)
        distance = None if d is None else check_integer("d", d, 1)
        arithmetic = arithmetic_of(self._field)

        if name == "G":
            form = form_of_rows(arithmetic, matrix)
            generator = matrix if form.k == len(matrix) else None
            checks = None
        else:
            form = form_of_checks(arithmetic, matrix)
            generator = None
            checks = matrix if form.n - form.k == len(matrix) else None
        if form.k == 0:
            reason = "all its rows are zero" if name == "G" else f"its rank is its length {form.n}"
            raise ValueError(
                f"Argument '{name}' must give a code of dimension 1 or more, but {reason}, which is the zero code."
            )
        if distance is not None:
            _check_distance(distance, form, generator)

        self._given = name, matrix, distance
        key = name, matrix.shape, fingerprint(matrix), distance
        self._core = Unstructured(form, key, distance, generator, checks)
        self._core.given_checks = matrix if name == "H" else None

    def _state(self) -> dict[str, Any]:
        name, matrix, distance = self._given
        return {name: self._core.field.integers(matrix), "field": self._field, "d": distance}

    def dual(self) -> Code:
        """
        Returns the dual code, which is `LinearCode(self.H)`. So it finds its own `d`, and has a decoder.

        Examples:
            >>> mc.LinearCode([[1, 1, 1, 1]], field=galois.GF2).dual()
            <Linear Code: [4, 3, 2] over GF(2)>
        """
        if self.k == self.n:
            return super().dual()
        dual = LinearCode(self.H)
        name, matrix, _ = self._given
        dual._core.given_checks = matrix if name == "G" else None
        return dual


def _read_field(name: str, value: Any, field: Any) -> type[galois.FieldArray]:
    """The one that is given, or that of a field array, or that of the first of a list of rows."""
    if field is not None:
        return check_field(field)
    field = field_of(value[0] if isinstance(value, (list, tuple)) and value else value)
    if field is None:
        raise TypeError(
            f"Argument 'field' must be given, because argument '{name}' is no field array but {reprlib.repr(value)}."
        )
    return field


def _check_distance(d: int, form: SystematicForm, generator: Array | None) -> None:
    least = int(form.row_weights().min())
    if generator is not None:
        least = min(least, int(count_true(nonzero(generator)).min()))
    if d > least:
        raise ValueError(f"Argument 'd' must be at most the distance, but the code has a word of weight {least} < {d}.")
