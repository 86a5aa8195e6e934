"""Reed-Muller codes."""

from __future__ import annotations

from typing import Any

import galois
import numpy as np
import numpy.typing as npt

from .._base import Array, check_integer
from .._decoders.recursive import decode_ratios
from .._field_arrays import check_field
from .._index.layout import POINTS
from .._options import check_size
from .checks import check_choice
from .decoding import Output
from .local import Code


class ReedMullerCode(Code):
    r"""
    The values at all the points of $\mathrm{GF}(q)^m$ of the polynomials of total degree at most `degree`.

    The length is $q^m$ and the dimension is :func:`reed_muller_dimension`. For a degree of $a(q - 1) + b$ with
    $0 \le b < q - 1$, the distance is $(q - b) q^{m - a - 1}$. Degree 0 gives the repetition code, $m(q - 1)$ the
    whole space, and $m = 1$ an extended Reed-Solomon code.

    Arguments:
        degree: From 0 to $m(q - 1)$. It is often called the order $r$.
        m: The number of variables.
        field: The field $\mathrm{GF}(q)$.
        systematic: Whether a message is the symbols of the information set, or a polynomial's coefficients.
        layout: `"message-first"`, `"points"`, or an array shaped like :attr:`positions`. The default is the first for
            a systematic code, and otherwise the second.

    Examples:
        >>> mc.ReedMullerCode(2, 5)
        <Reed-Muller Code: [32, 16, 8] over GF(2)>
        >>> mc.ReedMullerCode(3, 2, field=galois.GF(3))
        <Reed-Muller Code: [9, 8, 2] over GF(3)>
    """

    _NAME = "Reed-Muller"
    _REDUCES_EXPONENTS = True

    def __init__(
        self,
        degree: int,
        m: int,
        *,
        field: type[galois.FieldArray] = galois.GF2,
        systematic: bool = True,
        layout: str | npt.ArrayLike | None = None,
    ) -> None:
        q, m = check_field(field).order, check_integer("m", m, 1)
        degree = check_integer("degree", degree, 0, m * (q - 1), ", which is m*(q - 1)")
        super().__init__(field, degree, m, 1, None, systematic, layout)

    def dual(self) -> ReedMullerCode:
        r"""
        Returns the dual, the Reed-Muller code of degree $m(q - 1) - \mathrm{degree} - 1$ with the same positions.

        Raises:
            ValueError: For the whole space, whose dual is the zero code.

        Examples:
            >>> code = mc.ReedMullerCode(1, 4)
            >>> code.dual()
            <Reed-Muller Code: [16, 11, 4] over GF(2)>
            >>> print(np.any(code.G @ code.dual().G.T))
            False
        """
        if self.k == self.n:
            raise ValueError(
                f"The code of degree {self.degree} is the full space, so it has no dual but the zero code."
            )
        degree = self.m * (self.field.order - 1) - self.degree - 1
        layout = POINTS if self._layout.name == POINTS else self.positions
        return ReedMullerCode(degree, self.m, field=self.field, systematic=self.is_systematic, layout=layout)

    def decode_soft(self, llr: npt.ArrayLike, *, list_size: int = 1, output: Output = "message") -> galois.FieldArray:
        r"""
        Decodes a binary code from log-likelihood ratios $\log(P(0) / P(1))$. It always returns a codeword.

        Degrees 0, 1, $m - 1$ and $m$ are decoded exactly, the first order by the fast Hadamard transform. Other codes
        run the recursive decoder on `list_size` fixed permutations of the points, and keep the likeliest result. A
        longer list includes every shorter one.

        Arguments:
            llr: The ratios of one word or a batch. Positive means 0, zero is an erasure, and infinite is certain.
                The word may be shortened.
            list_size: The number of candidates tried.
            output: `"message"` or `"codeword"`.

        Examples:
            >>> mc.ReedMullerCode(1, 3).decode_soft([-2.0, 1.5, 0.3, -1.0, 2.2, -0.1, -np.inf, 0.0])
            GF([1, 0, 1, 1], order=2)
        """
        if self.field.order != 2:
            raise ValueError(f"decode_soft() needs a binary code, not one over {self.field.name}.")
        check_choice("output", output, "message", "codeword")
        list_size = check_integer("list_size", list_size, 1)
        check_size("The list's permutations", 8 * self.m * list_size, "Choose a smaller list_size")
        ratios = _as_ratios(llr)
        shortened = self._check_length("llr", ratios, self.n)
        by_point = self._to_cubes(np.atleast_2d(ratios), self._word_slots(shortened))[:, 0]
        by_point[:, self._grid.information_slots[:shortened]] = np.inf
        words, belongs = self._from_cubes(decode_ratios(self._grid, by_point, list_size), shortened)
        if not belongs.all():  # The best candidate broke a known zero. Its other message symbols still make a codeword.
            words[~belongs] = self.encode(self._messages(words[~belongs], shortened))
        return self._write(self._messages(words, shortened) if output == "message" else words, ratios.ndim == 1)


def _as_ratios(llr: Any) -> Array:
    try:
        ratios = np.asarray(llr)
    except ValueError:
        raise ValueError("Argument 'llr' must have rows of one length.") from None
    if isinstance(llr, galois.FieldArray) or ratios.dtype.kind not in "fiu":
        found = (
            "field elements. Use decode() for those" if isinstance(llr, galois.FieldArray) else f"{ratios.dtype} values"
        )
        raise TypeError(f"Argument 'llr' must hold real numbers, not {found}.")
    if np.isnan(ratios).any():
        raise ValueError(
            f"Argument 'llr' must hold no NaN, but has one at {np.argwhere(np.isnan(ratios))[0].tolist()}."
        )
    return ratios.astype(np.float64, copy=False)
