"""Codes that decode soft decisions."""

from __future__ import annotations

import galois
import numpy.typing as npt

from .._base import check_integer
from .._cores import soft
from .._cores.polynomial import Polynomial
from .._field_arrays import wrap
from .._options import check_size
from .batches import arrange
from .checks import as_ratios, check_choice
from .code import Code, Output


class SoftCode(Code):
    """Reed-Muller codes and the codes derived from them, and small binary derived codes."""

    def decode_soft(
        self, llr: npt.ArrayLike, *, list_size: int = 1, output: Output = "message", candidates: int | None = None
    ) -> galois.FieldArray:
        r"""
        Decodes a binary code from log-likelihood ratios $\log(P(0) / P(1))$. It always returns a codeword.

        It is exact maximum likelihood for the degrees 0, 1, $m - 1$ and $m$, and for any derived code of at most
        $2^{20}$ words. Other codes run the recursive decoder on fixed permutations of the points, until the likeliest
        result has come up several times. A longer list is never worse, and a word's result does not depend on its
        batch.

        Arguments:
            llr: The ratios of one word or a batch. Positive means 0, zero is an erasure, and infinite is certain.
            list_size: The most permutations that a word may take.
            output: `"message"` or `"codeword"`.
            candidates: Adds an axis of this length before the last. It holds the likeliest distinct words found, best
                first, with the last repeated if there are fewer.

        Examples:
            >>> mc.ReedMullerCode(1, 3).decode_soft([-2.0, 1.5, 0.3, -1.0, 2.2, -0.1, -np.inf, 0.0])
            GF([1, 0, 1, 1], order=2)
        """
        if self.field.order != 2:
            raise ValueError(f"decode_soft() needs a binary code, not one over {self.field.name}.")
        check_choice("output", output, "message", "codeword")
        list_size = check_integer("list_size", list_size, 1)
        wanted = 1 if candidates is None else check_integer("candidates", candidates, 1)
        check_size("The list's permutations", 256 * list_size, "Choose a smaller list_size")
        batch = arrange(self, "llr", as_ratios(llr), self.n)
        core = batch.core
        check_size("The candidates", (wanted - 1) * core.n * max(len(batch.rows), 8), "Choose fewer candidates")
        is_small, own = core.k <= soft.MOST_SOFT_BITS, self._core
        is_exact = is_small and (not isinstance(own, Polynomial) or (wanted > 1 and own.monomials.degree <= 1))
        words = soft.likeliest(core, batch.rows, list_size, wanted, exact=is_exact).reshape(-1, core.n)
        rows = core.messages(words) if output == "message" else words
        shape = [len(batch.rows)] * (not batch.is_single) + [wanted] * (candidates is not None)
        return wrap(self.field, rows.reshape(*shape, rows.shape[1]))
