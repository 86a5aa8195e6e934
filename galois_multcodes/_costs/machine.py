"""The costs of calls, of moving data, and of one product in a field."""

from __future__ import annotations

from typing import NamedTuple

NUMPY_CALL = 1_000  # One NumPy function on a small array. Measured by `costs`.
NUMPY_ENTRY = 1  # One entry of a simple NumPy function. Measured by `costs`.
PYTHON_STEP = 100  # One statement of a loop in Python. Measured by `costs`.
FIELD_CALL = 8_000  # One method of `Arithmetic` on a small array. Measured by `costs`.

# The work that a thread takes at a time. Less does not repay starting a thread, and far more keeps Ctrl-C waiting.
TASK = 2_000_000
LONGEST_CALL = 200_000_000  # Of a kernel whose work threads cannot share.

# The time that a kernel's twin may take in all before the kernel is compiled. That is below the time of a compilation,
# which is paid once on a machine and not in every process. One large call foretells others, so it is enough alone.
# Fitted to the benchmark's `start` part.
TWIN_PATIENCE = 500_000_000
LARGE_TWIN_CALL = 100_000_000
LARGEST_UNDERESTIMATE = 20  # A twin is charged at most this many times its estimate.


class FieldCosts(NamedTuple):
    """One product and one sum in a field, by each of the ways to do them. Measured by `costs`."""

    scalar: float  # In a kernel, on single elements.
    run: float  # In a kernel, for each element of a long run times a constant, as in `shear` or a `Program`.
    matrix: float  # Within a large product of matrices.
    twin: float  # In NumPy, for each element of an array.
    move: float = 0.7  # To transpose an element.
