"""Decoding one point or one message symbol."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import galois
import numpy.typing as npt

from .._arithmetic.field import arithmetic_of
from .._base import Array, check_integer, lazy
from .._decoders.local import LocalDecoder, Reader, locality
from .._field_arrays import as_elements, as_integers, wrap
from .checks import as_generator
from .decoding import Decoding

Source = npt.ArrayLike | Callable[[Array], npt.ArrayLike]


class Code(Decoding):
    """All that the three classes share."""

    @property
    def locality(self) -> int:
        r"""
        The number of points that one repeat of local decoding reads.

        It is $\binom{m + s - 2}{m - 1} (q - 1)$ on lines, and $q^{\lceil (\mathrm{degree} + 1) / (q - 1) \rceil} - 1$
        on the flats of a Reed-Muller code of degree $q - 1$ or more.

        Raises:
            ValueError: If the parameters allow no local decoding.

        Examples:
            >>> mc.MultiplicityCode(500, 2, 2, field=galois.GF(256)).locality
            510
        """
        return locality(self._grid)

    @lazy
    def _local_decoder(self) -> LocalDecoder:
        return LocalDecoder(arithmetic_of(self.field), self._grid, self._nodes)

    def _reader(self, source: Source) -> Reader:
        """Reads a few points, and checks only what it reads."""
        if not callable(source):
            word = as_integers("source", source, self.field)
            if word.shape != (self.n,):
                raise ValueError(
                    f"Argument 'source' must be a function or a word of shape ({self.n},), not {word.shape}."
                )
            return lambda points: as_elements("source", word[self._layout.positions_of(points)], self.field)

        def read(points: Array) -> Array:
            entries, shape = as_elements("source", source(points), self.field), (len(points), self.sigma)
            if entries.shape != shape and (*entries.shape, 1) != shape:
                raise ValueError(f"Argument 'source' must return entries of shape {shape}, not {entries.shape}.")
            return entries.reshape(shape)

        return read

    def _correct_point(self, source: Source, point: int, repeats: int, seed: Any) -> Array:
        repeats = check_integer("repeats", repeats, 1)
        return self._local_decoder.correct(self._reader(source), point, repeats, as_generator(seed))

    def correct_locally(self, source: Source, point: int, *, repeats: int = 1, seed: Any = None) -> galois.FieldArray:
        r"""
        Returns the $\sigma$ entries at one point, from :attr:`locality` random other points.

        If a fraction $\delta$ of the other points is wrong, one repeat fails with probability at most
        $\mathrm{locality} \cdot \delta / (\tau + 1)$, where $\tau$ is the number of errors corrected on each line:
        $\lfloor (q - 2 - \lfloor \mathrm{degree} / s \rfloor) / 2 \rfloor$, or on a flat
        $\lfloor (q - 2 - \mathrm{degree} \bmod (q - 1)) / 2 \rfloor$. A failure may go unnoticed and give wrong
        entries, so use `repeats` where the bound is not small.

        Arguments:
            source: A whole word, which may be memory-mapped. Or a function from an array of point numbers to their
                entries, of shape `(len, sigma)`, which is called once for each repeat.
            point: The number of the point. It is never read.
            repeats: The number of independent tries, among which the most common result wins.
            seed: What :func:`numpy.random.default_rng` takes.

        Raises:
            DecodingError: If every repeat notices that it failed, or the vote is tied.

        Examples:
            >>> code = mc.MultiplicityCode(9, 2, 2, field=galois.GF(7))
            >>> word = code.encode(np.arange(code.k) % 7)
            >>> word[code.positions[1]] = 0
            >>> code.correct_locally(word, 1)
            GF([3, 4, 5], order=7)
        """
        point = check_integer("point", point, 0, self.num_points - 1)
        return wrap(self.field, self._correct_point(source, point, repeats, seed))

    def decode_locally(self, source: Source, index: int, *, repeats: int = 1, seed: Any = None) -> galois.FieldArray:
        """
        Returns message symbol `index` of a systematic code. The rest is as for :meth:`correct_locally`.

        Examples:
            >>> code = mc.MultiplicityCode(9, 2, 2, field=galois.GF(7))
            >>> word = code.encode(np.arange(code.k) % 7)
            >>> word[4] = 0
            >>> code.decode_locally(word, 4)
            GF(4, order=7)
        """
        if not self.is_systematic:
            raise ValueError("decode_locally() needs a systematic code, whose message symbols stand in the codeword.")
        locality(self._grid)
        point, derivative = self._layout.ranking.coordinate(check_integer("index", index, 0, self.k - 1))
        return wrap(self.field, self._correct_point(source, point, repeats, seed)[derivative])
