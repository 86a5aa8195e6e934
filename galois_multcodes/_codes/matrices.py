"""A code's matrices, its information sets and its weights."""

from __future__ import annotations

from typing import Any

import galois
import numpy as np
import numpy.typing as npt

from .._base import Array, lazy
from .._decoders.erasures import Completion
from .._field_arrays import as_integers, check_range, wrap, wrap_frozen
from .._options import check_size
from .checks import check_distinct
from .encoding import Encoding
from .weights import check_feasible, count_weights, dual_weights


class Matrices(Encoding):
    def _check_matrix(self, name: str, rows: int) -> None:
        size = rows * self.n * np.dtype(self.field.dtypes[0]).itemsize
        check_size(f"The {name} matrix", size, "Use encode(), detect() and decode(), which need no matrix")

    @property
    def G(self) -> galois.FieldArray:
        r"""
        The generator matrix $\mathbf{G}$ of shape $(k, n)$, so that `encode(x) == x @ G`.

        It is built on first use and is read-only. By default it is $[\mathbf{I} \mid \mathbf{P}]$.

        Examples:
            >>> print(mc.ReedMullerCode(1, 2).G)
            [[1 0 0 1]
             [0 1 0 1]
             [0 0 1 1]]
        """
        return self._G.view()

    @lazy
    def _G(self) -> galois.FieldArray:
        matrix = self.systematic_generator_matrix() if self.is_systematic else self.monomial_generator_matrix()
        return wrap_frozen(self.field, matrix)

    @property
    def H(self) -> galois.FieldArray:
        r"""
        The parity-check matrix $\mathbf{H}$ of shape $(n - k, n)$, so that $\mathbf{G} \mathbf{H}^T = 0$.

        It is the identity on the positions outside the information set, is built on first use, and is read-only.

        Examples:
            >>> print(mc.ReedMullerCode(1, 2).H)
            [[1 1 1 1]]
        """
        return self._H.view()

    @lazy
    def _H(self) -> galois.FieldArray:
        self._check_matrix("parity-check", self.n - self.k)
        return wrap_frozen(self.field, self._transform.check_rows(self._layout.parity_slots, self._layout.slots))

    def monomial_generator_matrix(self) -> galois.FieldArray:
        """
        Returns the generator matrix whose row `i` is the codeword of `monomials[i]`.

        Examples:
            >>> print(mc.ReedMullerCode(1, 2, layout="points").monomial_generator_matrix())
            [[1 1 1 1]
             [0 1 0 1]
             [0 0 1 1]]
        """
        self._check_matrix("generator", self.k)
        rows = self._transform.generator_rows(self._grid.monomial_slots, self._layout.slots, systematic=False)
        return wrap(self.field, rows)

    def systematic_generator_matrix(self, information_set: npt.ArrayLike | None = None) -> galois.FieldArray:
        """
        Returns the generator matrix that is the identity on an information set.

        Arguments:
            information_set: $k$ positions, in the order of the rows. The default is :attr:`information_set`.

        Examples:
            >>> print(mc.ReedMullerCode(1, 2).systematic_generator_matrix([3, 2, 1]))
            [[1 0 0 1]
             [1 0 1 0]
             [1 1 0 0]]
        """
        self._check_matrix("generator", self.k)
        if information_set is None:
            rows = self._transform.generator_rows(self._grid.information_slots, self._layout.slots, systematic=True)
            return wrap(self.field, rows)
        positions = self._as_positions("information_set", information_set)
        check_distinct("information_set", positions, "be an information set")
        completion = Completion(self._transform, self._layout.slots[positions])
        if not completion.is_unique:
            raise ValueError(
                "Argument 'information_set' must be an information set, but a non-zero codeword vanishes on the "
                f"positions {np.array2string(positions, threshold=16, separator=', ')}."
            )
        identity = np.eye(self.k, dtype=self._transform.field.dtype)
        return wrap(self.field, completion.complete(identity, self._layout.slots)[0])

    def is_information_set(self, positions: npt.ArrayLike) -> bool:
        """
        Returns whether the symbols at these $k$ positions determine a codeword.

        The cost is cubic in the number of them that are outside :attr:`information_set`.

        Examples:
            >>> code = mc.ReedMullerCode(1, 3, layout="points")
            >>> code.is_information_set([0, 1, 2, 3]), code.is_information_set([0, 1, 2, 4])
            (False, True)
        """
        distinct = np.unique(self._as_positions("positions", positions))
        return Completion(self._transform, self._layout.slots[distinct]).is_unique

    def _as_positions(self, name: str, value: Any) -> Array:
        array = as_integers(name, list(value) if isinstance(value, (set, frozenset)) else value)
        if array.shape != (self.k,):
            raise ValueError(f"Argument '{name}' must list k = {self.k} positions, not have shape {array.shape}.")
        check_range(name, array, self.n, "positions")
        return array.astype(np.int64)

    def weight_distribution(self) -> list[int]:
        r"""
        Returns the number of codewords of each Hamming weight from 0 to $n$. A weight counts entries, not points.

        It enumerates the smaller of the code and its dual, and for the dual applies MacWilliams's identity.

        Raises:
            ValueError: If that takes over $2^{32}$ words, or $2^{40}$ symbols in all.

        Examples:
            >>> mc.ReedMullerCode(1, 3).weight_distribution()
            [1, 0, 0, 0, 14, 0, 0, 0, 1]
        """
        check_feasible(self.field.order, self.n, self.k)
        if 2 * self.k <= self.n:
            return count_weights(self._transform.field, np.asarray(self.G))
        return dual_weights(count_weights(self._transform.field, np.asarray(self.H)), self.field.order)
