"""Derivative codes."""

from __future__ import annotations

from typing import Any

import galois
import numpy as np
import numpy.typing as npt

from .._base import check_integer
from .._decoders.lists import decode_list, window_radii
from .._field_arrays import as_elements, check_field, wrap
from .checks import check_choice, check_distinct
from .decoding import Output
from .local import Code
from .multiplicity import MultiplicityCode


class DerivativeCode(MultiplicityCode):
    r"""
    The multiplicity code in one variable, on the whole field or on chosen points.

    With $N$ points, $n = sN$, $k = \mathrm{degree} + 1$ and $d = N - \lfloor \mathrm{degree} / s \rfloor$. For $s = 1$
    it is a Reed-Solomon code. On chosen points the field may have any size.

    Arguments:
        degree: From 0 to $sN - 1$.
        s: The multiplicity.
        field: The field $\mathrm{GF}(q)$.
        points: Distinct field elements. The default is all of them, in the order of their integers.
        systematic: Whether a message is the symbols of the information set, or a polynomial's coefficients from the
            constant term up.
        layout: `"message-first"`, `"points"`, or an array shaped like :attr:`positions`. The default is the first for
            a systematic code, and otherwise the second.

    Examples:
        >>> mc.DerivativeCode(8, 1, field=galois.GF(16), points=range(1, 16))
        <Derivative Code: [15, 9, 7] over GF(2^4)>
    """

    _NAME = "Derivative"

    def __init__(
        self,
        degree: int,
        s: int,
        *,
        field: type[galois.FieldArray],
        points: npt.ArrayLike | None = None,
        systematic: bool = True,
        layout: str | npt.ArrayLike | None = None,
    ) -> None:
        q, s = check_field(field).order, check_integer("s", s, 1)
        nodes = None if points is None else _as_nodes(points, field)
        top = s * (q if nodes is None else len(nodes)) - 1
        degree = check_integer("degree", degree, 0, top, ", which is s*num_points - 1")
        Code.__init__(self, field, degree, 1, s, nodes, systematic, layout)

    @property
    def list_radius(self) -> int:
        r"""
        The largest number of wrong points for which :meth:`decode_list` is guaranteed. It is never below :attr:`t`.

        For a window of $l \le s$ derivatives, let $D = \lfloor (N(s - l + 1) - \mathrm{degree}) / (l + 1) \rfloor$.
        The method finds every codeword that agrees at more than $(D + \mathrm{degree}) / (s - l + 1)$ points. It
        needs a characteristic above the degree. Without that, the radius is :attr:`t`.

        Examples:
            >>> code = mc.DerivativeCode(255, 32, field=galois.GF(257), points=range(32))
            >>> code.t, code.list_radius
            (12, 19)
        """
        return max([self.t, *window_radii(self._grid, self.field.characteristic).values()])

    def decode_list(
        self, word: npt.ArrayLike, *, radius: int | None = None, output: Output = "message"
    ) -> galois.FieldArray:
        """
        Returns all the codewords within `radius` points of a word, by Guruswami and Wang's linear-algebraic method.

        There is one a row, nearest first, and there are no rows if there are none.

        Arguments:
            word: One word. It may be shortened.
            radius: At most :attr:`list_radius`, which is the default.
            output: `"message"` or `"codeword"`.

        Examples:
            >>> code = mc.DerivativeCode(2, 4, field=galois.GF(7), layout="points")
            >>> a, b = code.encode([[1, 2, 3], [4, 5, 6]])
            >>> code.decode_list(np.concatenate([a[:16], b[16:]]))
            GF([[1, 2, 3],
                [4, 5, 6]], order=7)
        """
        check_choice("output", output, "message", "codeword")
        p, why = self.field.characteristic, ", which is list_radius"
        if p <= self.degree:
            why += f" (to go beyond t, the characteristic {p} would have to be above the degree {self.degree})"
        radius = self.list_radius if radius is None else check_integer("radius", radius, 0, self.list_radius, why)
        words, single, shortened = self._read("word", word, self.n)
        if not single:
            raise ValueError(
                f"Argument 'word' must be 1-D, because lists differ in length, not of shape {words.shape}."
            )

        if radius <= self.t:
            found, counts = self._correct(words, None, shortened)
            found = found[(counts >= 0) & (counts <= radius)]
        else:
            received = self._to_cubes(words.astype(self._transform.field.dtype), self._word_slots(shortened))[0]
            cubes = decode_list(self._transform, np.asarray(self.points)[:, 0], received, radius)
            distances = np.any(cubes != received, axis=1).sum(axis=1)
            found, belongs = self._from_cubes(cubes[np.argsort(distances, kind="stable")], shortened)
            found = found[belongs]
        return wrap(self.field, self._messages(found, shortened) if output == "message" else found)


def _as_nodes(points: Any, field: type[galois.FieldArray]) -> tuple[int, ...] | None:
    """The points as integers, or None if they are the default. It takes another code's `points` too."""
    array = as_elements("points", list(points) if isinstance(points, range) else points, field)
    if array.size == 0 or array.shape not in ((array.size,), (array.size, 1)):
        raise ValueError(f"Argument 'points' must be a list of one or more field elements, not of shape {array.shape}.")
    check_distinct("points", array, "be distinct")
    nodes = tuple(array.ravel().tolist())
    return None if len(nodes) == field.order and nodes == tuple(range(field.order)) else nodes
