"""
What the machine's simplest steps take, in nanoseconds on one core.

Where there are several ways to do a job, each counts its steps in a formula that stands beside it, and the cheapest
runs. The formulas also size the tasks of threads. They never change a result, and need to be right only within a
factor of two or so, since near a crossover both ways take about as long. Each kind of field states its own operations
in these terms, as `field.costs`. Sizes of caches, and crossovers that one count decides, stand beside their algorithms.

`python -m tests.benchmarks.costs --write` measures the figures, and writes them here.
"""

PYTHON_STEP = 40  # One statement of a loop in Python.
NUMPY_CALL = 1300  # One NumPy function on a small array.
FIELD_CALL = 11000  # One method of `Arithmetic` on a small array.

NUMPY_ENTRY = 0.29  # One entry of a simple NumPy function.
GATHERED_ENTRY = 1.1  # One entry that NumPy fetches by its index.
DIVIDED_ENTRY = 2.6  # One entry's quotient and remainder in NumPy.
SORTED_ENTRY = 100  # One of many entries that NumPy puts in order.
MOVED_BYTE = 0.17  # One byte of a long copy, with its share of fresh pages.

KERNEL_STEP = 1  # In a kernel, to read a number, do one operation and write it.
VECTOR_STEP = 1.9  # The same for 64 bytes at once.
RUN_START = 5.2  # To start a kernel's loop over a run of elements, whatever its length.

SHORT_PRODUCT = 0.009  # One term of a matrix product of 16-bit integers in a kernel.
SINGLE_PRODUCT = 0.023  # The same by BLAS, in single precision.
DOUBLE_PRODUCT = 0.05  # The same in double precision.
NTT_BUTTERFLY = 0.39  # One butterfly modulo a prime below 2^31, in vectors.
