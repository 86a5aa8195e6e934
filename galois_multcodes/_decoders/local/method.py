"""What the ways of recovering a point from a few others have in common."""

from __future__ import annotations

import abc
from collections.abc import Callable

from ..._base import Array

# From a 1-D array of point numbers to their entries, of shape (points, sigma), and a mask of the erased points or None.
Reader = Callable[[Array], tuple[Array, Array | None]]


class Method(abc.ABC):
    """
    One try at each of many *targets*, which are the points to recover. A subclass gives `dimension` and `attempt`.

    Attributes:
        dimension: The number of independent random directions that a try takes.
    """

    dimension: int

    @abc.abstractmethod
    def attempt(self, read: Reader, targets: Array, bases: Array) -> tuple[Array, Array]:
        """
        Calls `read` once. Returns the entries, of shape (targets, sigma), and which tries noticed no failure.

        The directions of each try are the columns of its basis. `bases` has the shape (targets, m, dimension).
        """
