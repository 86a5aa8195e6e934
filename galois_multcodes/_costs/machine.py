"""The costs of calls, of moving data, and of one product in a field."""

from __future__ import annotations

from typing import NamedTuple

NUMPY_CALL = 1_000  # One NumPy function on a small array. Measured by `costs`.
NUMPY_ENTRY = 1  # One entry of a simple NumPy function. Measured by `costs`.
PYTHON_STEP = 100  # One statement of a loop in Python. Measured by `costs`.
FIELD_CALL = 8_000  # One method of `Arithmetic` on a small array. Measured by `costs`.

# The work that a thread takes at a time. Less does not repay starting a thread, and far more keeps Ctrl-C waiting.
TASK = 2_000_000


class FieldCosts(NamedTuple):
    """One product and one sum in a field, by each of the ways to do them. Measured by `costs`."""

    scalar: float  # In a kernel, on single elements.
    run: float  # In a kernel, for each element of a long run times a constant, as in `shear` or a `Program`.
    matrix: float  # Within a large product of matrices.
    twin: float  # In NumPy, for each element of an array.
