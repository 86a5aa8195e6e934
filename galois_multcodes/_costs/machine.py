"""The costs of calls, of moving data, and of one product in a field."""

from __future__ import annotations

from typing import NamedTuple

from . import FIELD_CALL as FIELD_CALL
from . import NUMPY_CALL as NUMPY_CALL
from . import NUMPY_ENTRY as NUMPY_ENTRY
from . import PYTHON_STEP as PYTHON_STEP

TASK = 2_000_000
LONGEST_CALL = 200_000_000


class FieldCosts(NamedTuple):
    """One product and one sum in a field, by each of the ways to do them. Measured by `costs`."""

    scalar: float  # In a kernel, on single elements.
    run: float  # In a kernel, for each element of a long run times a constant, as in `shear` or a `Program`.
    matrix: float  # Within a large product of matrices.
    twin: float  # In NumPy, for each element of an array.
    move: float = 0.7  # To transpose an element.
