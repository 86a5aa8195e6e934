"""Between messages, polynomials and codewords."""

from __future__ import annotations

from typing import Any, Literal

import galois
import numpy as np
import numpy.typing as npt

from .._arithmetic.field import arithmetic_of
from .._base import Array
from .._field_arrays import as_elements, check_same_field, wrap
from .._index.layout import MESSAGE_FIRST
from .._polys.multipoly import MultiPoly
from .._polys.terms import Terms, reduce_exponents
from .checks import check_choice, check_rows
from .parameters import Parameters


class Encoding(Parameters):
    _REDUCES_EXPONENTS = False

    def _check_length(self, name: str, array: Array, full: int) -> int:
        """Checks one word or a batch of up to `full` symbols. Returns by how many symbols it is shortened."""
        if self.is_systematic:
            check_rows(name, array, full - self.k + 1, full)
        else:
            check_rows(name, array, full, full, " (only a systematic code can be shortened)")
        return full - array.shape[-1]

    def _read(self, name: str, value: Any, full: int) -> tuple[Array, bool, int]:
        """Returns the words as a batch, whether they were one word, and by how much they are shortened."""
        array = as_elements(name, value, self.field)
        shortened = self._check_length(name, array, full)
        return np.atleast_2d(array), array.ndim == 1, shortened

    def _write(self, rows: Array, single: bool) -> galois.FieldArray:
        return wrap(self.field, rows[0] if single else rows)

    def _word_slots(self, shortened: int) -> Array:
        """The slot of each position of a shortened word."""
        if shortened == 0 or self._layout.name == MESSAGE_FIRST:
            return self._layout.slots[shortened:]
        return np.delete(self._layout.slots, self.information_set[:shortened])

    def _messages(self, words: Array, shortened: int) -> Array:
        """The messages of the codewords that agree with the words on the information set."""
        if not self.is_systematic:
            return self._transform.coefficients(words, self._layout.slots)
        if self._layout.name == MESSAGE_FIRST:
            return words[:, : self.k - shortened].copy()
        left_out, kept = np.split(self.information_set, [shortened])
        return words.take(kept - np.searchsorted(np.sort(left_out), kept), axis=1)

    def _read_codewords(self, codeword: Any) -> tuple[Array, bool, int]:
        words, single, shortened = self._read("codeword", codeword, self.n)
        wrong = np.flatnonzero(self._transform.detect(words, self._word_slots(shortened)))
        if len(wrong):
            which = "this word" if single else f"row {wrong[0]}"
            raise ValueError(f"Argument 'codeword' must be a codeword, but {which} has errors. Use decode() first.")
        return words, single, shortened

    def encode(self, message: npt.ArrayLike, output: Literal["codeword", "parity"] = "codeword") -> galois.FieldArray:
        r"""
        Encodes the message $\mathbf{m}$ into the codeword $\mathbf{c} = \mathbf{m} \mathbf{G}$, without building
        $\mathbf{G}$.

        Arguments:
            message: One message of $k$ symbols, or a batch of shape $(N, k)$. A systematic code also takes fewer
                symbols: it treats the leading ones as zero and leaves them out of the codeword.
            output: `"codeword"`, or `"parity"` for only the $n - k$ symbols outside the information set, in the
                codeword's order.

        Examples:
            >>> code = mc.ReedMullerCode(1, 3)
            >>> code.encode([1, 0, 1, 1])
            GF([1, 0, 1, 1, 0, 0, 1, 0], order=2)
            >>> code.encode([1, 0, 1, 1], output="parity")
            GF([0, 0, 1, 0], order=2)
        """
        check_choice("output", output, "codeword", "parity")
        if output == "parity" and not self.is_systematic:
            raise ValueError("Argument 'output' may only be 'parity' for systematic codes.")
        messages, single, shortened = self._read("message", message, self.k)
        target = self._layout.parity_slots if output == "parity" else self._word_slots(shortened)
        if self.is_systematic:
            return self._write(
                self._transform.extend(messages, self._grid.information_slots[shortened:], target), single
            )
        return self._write(self._transform.evaluate(messages, self._grid.monomial_slots, target), single)

    def detect(self, codeword: npt.ArrayLike) -> bool | Array:
        r"""
        Returns whether a word has errors, without building $\mathbf{H}$. Up to $d - 1$ wrong points are always found.

        Arguments:
            codeword: One word, which gives a `bool`, or a batch, which gives an array. It may be shortened.

        Examples:
            >>> mc.ReedMullerCode(1, 3).detect([[1, 0, 1, 1, 0, 0, 1, 0], [1, 0, 1, 1, 0, 0, 1, 1]])
            array([False,  True])
        """
        words, single, shortened = self._read("codeword", codeword, self.n)
        detected = self._transform.detect(words, self._word_slots(shortened))
        return bool(detected[0]) if single else detected

    def unencode(self, codeword: npt.ArrayLike) -> galois.FieldArray:
        """
        Returns the message of an error-free codeword, or of each in a batch.

        Raises:
            ValueError: If a word is not a codeword.

        Examples:
            >>> code = mc.ReedMullerCode(1, 3, systematic=False)
            >>> code.unencode([0, 1, 0, 1, 0, 1, 0, 1])
            GF([0, 1, 0, 0], order=2)
        """
        words, single, shortened = self._read_codewords(codeword)
        return self._write(self._messages(words, shortened), single)

    def evaluate(self, poly: MultiPoly | galois.Poly | list[MultiPoly]) -> galois.FieldArray:
        r"""
        Returns the codeword $\mathrm{ev}^s(F)$ of a polynomial, in the code's layout.

        Arguments:
            poly: A polynomial in $m$ variables of at most the code's degree, or a list of them for a batch. For
                $m = 1$ it may be a :obj:`galois.Poly`. A Reed-Muller code first reduces exponents by $x^q = x$.

        Examples:
            >>> code = mc.DerivativeCode(2, 3, field=galois.GF2, layout="points")
            >>> code.evaluate(galois.Poly.Str("x^2"))
            GF([0, 0, 1, 1, 0, 1], order=2)
        """
        if isinstance(poly, (list, tuple)):
            return wrap(self.field, np.array([self._evaluate(item) for item in poly]).reshape(-1, self.n))
        return wrap(self.field, self._evaluate(poly))

    def _evaluate(self, poly: Any) -> Array:
        if isinstance(poly, galois.Poly):
            poly = MultiPoly.from_poly(poly)
        if not isinstance(poly, MultiPoly):
            raise TypeError(f"Argument 'poly' must be a MultiPoly or a galois.Poly, not {type(poly).__name__}.")
        check_same_field("poly", poly.field, self.field)
        if poly.m != self.m:
            raise ValueError(f"Argument 'poly' must have the code's number of variables, {self.m}, not {poly.m}.")
        terms = reduce_exponents(arithmetic_of(self.field), poly._terms) if self._REDUCES_EXPONENTS else poly._terms
        if terms.degree > self.degree:
            raise ValueError(f"Argument 'poly' must have degree at most {self.degree}, not {terms.degree}.")
        slots = self._grid.slots_of(terms.exponents)
        return self._transform.evaluate(terms.coefficients[None], slots, self._layout.slots)[0]

    def interpolate(self, codeword: npt.ArrayLike) -> MultiPoly | list[MultiPoly]:
        """
        Returns the polynomial of an error-free codeword, or a list of them for a batch. It inverts :meth:`evaluate`.

        Raises:
            ValueError: If a word is not a codeword.

        Examples:
            >>> mc.ReedMullerCode(1, 3, layout="points").interpolate([1, 0, 1, 0, 0, 1, 0, 1])
            MultiPoly(x1 + x3 + 1, GF(2))
        """
        words, single, shortened = self._read_codewords(codeword)
        rows = self._transform.coefficients(words, self._word_slots(shortened))
        polys = [MultiPoly._of(self.field, Terms(self.monomials, row)) for row in rows]
        return polys[0] if single else polys
