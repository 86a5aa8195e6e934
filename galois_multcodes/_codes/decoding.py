"""Decoding whole words."""

from __future__ import annotations

from typing import Any, Literal, overload

import galois
import numpy as np
import numpy.typing as npt

from .._arithmetic.moves import reorder
from .._base import Array, lazy
from .._decoders.erasures import Completion
from .._decoders.unique import UniqueDecoder
from .._errors import DecodingError
from .._field_arrays import as_elements, as_integers
from .._threads import GRAIN, split
from .checks import as_mask, check_choice
from .matrices import Matrices

Output = Literal["message", "codeword"]


class Decoding(Matrices):
    @lazy
    def _decoder(self) -> UniqueDecoder:
        return UniqueDecoder(self._transform, self._nodes)

    def _to_cubes(self, words: Array, slots: Array) -> Array:
        """The words as the decoders take them. What a shortened word leaves out is zero."""
        return reorder(words, slots, self._grid.all_slots, self.n).reshape(len(words), self.sigma, self.num_points)

    def _from_cubes(self, cubes: Array, shortened: int) -> tuple[Array, Array]:
        """The inverse of `_to_cubes`, and for which words the symbols left out are indeed zero."""
        flat = cubes.reshape(len(cubes), self.n)
        belongs = ~np.any(flat[:, self._grid.information_slots[:shortened]] != 0, axis=1)
        return reorder(flat, self._grid.all_slots, self._word_slots(shortened), self.n), belongs

    def _read_erased(self, name: str, value: Any, erasures: Any, *, shared: bool) -> tuple[Array, Array, bool, int]:
        """Like `_read`, with the mask second. An erased entry that is no field element becomes zero."""
        array = as_integers(name, value, self.field)
        shortened = self._check_length(name, array, self.n)
        mask = as_mask(erasures, array.shape, array.shape[-1:] if shared else array.shape)
        if array.dtype != bool:
            array = np.where(mask & ((array < 0) | (array >= self.field.order)), 0, array)
        return np.atleast_2d(as_elements(name, array, self.field)), np.atleast_2d(mask), array.ndim == 1, shortened

    @overload
    def decode(
        self,
        codeword: npt.ArrayLike,
        erasures: npt.ArrayLike | None = None,
        output: Output = "message",
        errors: Literal[False] = False,
    ) -> galois.FieldArray: ...

    @overload
    def decode(
        self,
        codeword: npt.ArrayLike,
        erasures: npt.ArrayLike | None = None,
        output: Output = "message",
        errors: Literal[True] = True,
    ) -> tuple[galois.FieldArray, int | Array]: ...

    def decode(
        self,
        codeword: npt.ArrayLike,
        erasures: npt.ArrayLike | None = None,
        output: Output = "message",
        errors: bool = False,
    ) -> galois.FieldArray | tuple[galois.FieldArray, int | Array]:
        r"""
        Corrects errors and erasures up to half the distance.

        It returns the codeword with $2 \cdot \mathrm{errors} + \mathrm{erasures} < d$, both counted in points, if
        there is one. Otherwise the count is -1 and the word comes back as received. A word with more errors than that
        can be within reach of *another* codeword, and then decodes to it.

        Arguments:
            codeword: One word or a batch. It may be shortened.
            erasures: A boolean mask of the same shape. A point with an erased entry counts as erased, and what stands
                in that entry does not matter.
            output: `"message"` or `"codeword"`.
            errors: Whether to return also the number of wrong points, which leaves the erased ones out.

        Examples:
            >>> code = mc.DerivativeCode(5, 2, field=galois.GF(7))
            >>> word = code.encode([1, 2, 3, 4, 5, 6])
            >>> word[code.positions[0]] = 0
            >>> word[code.positions[1]] = 0
            >>> code.decode(word, errors=True)
            (GF([1, 2, 3, 4, 5, 6], order=7), 2)
        """
        check_choice("output", output, "message", "codeword")
        if erasures is None:
            mask, (words, single, shortened) = None, self._read("codeword", codeword, self.n)
        else:
            words, mask, single, shortened = self._read_erased("codeword", codeword, erasures, shared=False)
        words, counts = self._correct(words, mask, shortened)
        result = self._write(self._messages(words, shortened) if output == "message" else words, single)
        return (result, int(counts[0]) if single else counts) if errors else result

    def _correct(self, words: Array, mask: Array | None, shortened: int) -> tuple[Array, Array]:
        """A corrected copy of the words, and the error counts."""
        field, slots = self._transform.field, self._word_slots(shortened)
        words, counts = words.astype(field.dtype, order="C"), np.zeros(len(words), dtype=np.int64)
        damaged = self._transform.detect(words, slots)
        rows = np.flatnonzero(damaged if mask is None else damaged | mask.any(axis=1))
        if len(rows) == 0:
            return words, counts
        decoder = self._decoder

        def task(start: int, stop: int) -> None:
            block = rows[start:stop]
            erased: Any = np.zeros((len(block), self.num_points), dtype=bool)
            if mask is not None:
                erased = self._to_cubes(mask[block], slots).any(axis=1)
            cubes, found = decoder.decode(self._to_cubes(words[block], slots), erased)
            codewords, belongs = self._from_cubes(cubes, shortened)
            success = belongs & (found >= 0)
            words[block[success]], counts[block] = codewords[success], np.where(success, found, -1)

        split(task, len(rows), GRAIN // 8 // self.n, parallel=field.compiled)
        return words, counts

    def fill_erasures(self, word: npt.ArrayLike, erasures: npt.ArrayLike) -> galois.FieldArray:
        """
        Returns the one codeword that agrees with all the unerased entries, however many are erased.

        Erasures count entry by entry here, and no errors are corrected. With $d$ or more erased points, the cost is
        cubic in the number of erased message symbols, once for each distinct mask.

        Arguments:
            word: One word or a batch. It may be shortened.
            erasures: A boolean mask of the same shape, or one row that the whole batch shares.

        Raises:
            DecodingError: If several codewords fit, or none does.

        Examples:
            >>> code = mc.ReedMullerCode(1, 3)
            >>> code.fill_erasures([0, 0, 0, 0, 0, 0, 1, 0], np.arange(8) < 4)
            GF([1, 0, 1, 1, 0, 0, 1, 0], order=2)
        """
        words, mask, single, shortened = self._read_erased("word", word, erasures, shared=True)
        groups: dict[bytes, list[int]] = {}
        for row, pattern in enumerate(mask):
            groups.setdefault(np.packbits(pattern).tobytes(), []).append(row)
        codewords = np.empty(words.shape, dtype=self._transform.field.dtype)
        for members in groups.values() if len(words) else ():
            rows = np.array(members) if len(groups) > 1 else np.arange(len(words))
            codewords[rows], fits = self._fill(words[rows], mask[members[0]], shortened)
            if not fits.all():
                which = "" if single else f" of row {rows[~fits][0]}"
                raise DecodingError(f"No codeword agrees with the unerased entries{which}.")
        return self._write(codewords, single)

    def _fill(self, words: Array, mask: Array, shortened: int) -> tuple[Array, Array]:
        """For words that share one mask: their codewords, and which of those fit."""
        slots = self._word_slots(shortened)
        erased = np.count_nonzero(self._to_cubes(mask[None], slots).any(axis=1))
        # Decoding a word is quadratic in the erasures. That beats elimination for a few words with many erasures.
        if 64 * len(words) < erased < self.d:
            codewords, counts = self._correct(words, np.broadcast_to(mask, words.shape), shortened)
            return codewords, (counts == 0) & np.all((codewords == words) | mask, axis=1)
        completion = Completion(
            self._transform, np.concatenate([self._grid.information_slots[:shortened], slots[~mask]])
        )
        if not completion.is_unique:
            raise DecodingError("The unerased entries hold no information set, so they do not determine one codeword.")
        return completion.complete(np.hstack([np.zeros((len(words), shortened), words.dtype), words[:, ~mask]]), slots)
