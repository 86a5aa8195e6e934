"""What local decoding costs."""

from __future__ import annotations

from .machine import FIELD_CALL, FieldCosts

ENTRY = 15.0  # Counted: for each entry that is read, to find it, fetch it, and decode its line or flat.
TWIN_CALLS = 6 * FIELD_CALL  # Counted: the calls in NumPy for one variable of a line, or one unknown of a system.


def twin(field: FieldCosts, steps: int, products: int) -> float:
    """Of a twin that loops over so many variables or unknowns."""
    return TWIN_CALLS * steps + field.twin * products
