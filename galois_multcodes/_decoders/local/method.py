"""What the ways of recovering a point from a few others have in common."""

from __future__ import annotations

import abc
from collections.abc import Callable

from ..._base import Array

# From a 1-D array of point numbers to their entries, of shape (points, sigma), and a mask of the erased points or None.
Reader = Callable[[Array], tuple[Array, Array | None]]


class Method(abc.ABC):
    """
    One try at each of many targets. A try calls `read` once.

    It returns the entries, of shape (targets, sigma), and which targets noticed no failure.

    Attributes:
        frame_size: The number of independent random directions that `attempt` takes. For lines it is m, since they
            are the standard ones under a change of basis.
    """

    frame_size: int

    @abc.abstractmethod
    def attempt(self, read: Reader, targets: Array, bases: Array) -> tuple[Array, Array]:
        """From the least number of lines, which must all decode. `bases` has the shape (targets, m, frame_size)."""

    def vote(self, read: Reader, targets: Array, bases: Array) -> tuple[Array, Array]:
        """From more lines than that, with their bases from `Pencil.draw`. One variable has no more."""
        raise NotImplementedError
