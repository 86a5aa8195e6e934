"""What the ways to multiply matrices cost. The cost of one product in each field is in its kind's `FieldCosts`."""

from __future__ import annotations

# The Python steps around each way. Counted, at `NUMPY_CALL` and `FIELD_CALL`.
PLAIN_CALL = 8_000
ROWS_CALL = 20_000
TILES_CALL = 60_000
FLOATS_CALL = 40_000
RUSSIANS_CALL = 80_000

RUN_START = 6  # To set up a factor for one run of elements. Counted.
ROW_ADDRESS = 60  # To list the address of one row. Counted.
MATRIX_ENTRY = 2  # To copy an entry of a matrix into the form that a kernel takes. Counted.
TILE_BYTE = 0.2  # To copy a byte into a tile or out of it. Fitted.
OUT_OF_CACHE = 2  # The factor by which rows that are read again and again, in place, are slower than a tile. Fitted.

# Measured by `costs`: each product of digits in lanes of 16 and of 32 bits, and each product by BLAS.
SHORT_DIGITS = 0.035
LONG_DIGITS = 0.07
SINGLE_FLOATS = 0.075
DOUBLE_FLOATS = 0.15
FLOAT_CONVERSION = 1.5  # Of one entry, to a float. Counted.
FLOAT_REDUCTION = 4  # Of one entry of the result, modulo p. Counted.
PLAIN_INTEGERS = 1.5  # One product within NumPy's own `@` on 64-bit integers. Counted.
DIGIT = 5  # To take one digit off an element, or put it back, in NumPy. Counted.

# The method of four Russians. Measured by `costs`.
TABLE_LOOKUP = 0.027  # For each byte of a row that is added from a table.
TABLE_ROWS = 400  # Building a table takes as long as this many rows of lookups.
BIT_PACKING = 0.2  # For each bit that is packed or unpacked.
PACKED_ROW = 40  # And for each row.

NTT_BUTTERFLY = 1.2  # In vectors, modulo a prime below 2^31. Measured by `costs`.

# Moving symbols between words and lanes. Counted.
PLAIN_MOVE = 10  # Of one symbol by NumPy's indexing, as it counts towards compiling a kernel.
COPIED_BYTE = 0.25
TRANSPOSED_SYMBOL = 1
LANE_SYMBOL = 2  # Of one symbol through a typical `LaneMap`, by which work is shared among threads.
