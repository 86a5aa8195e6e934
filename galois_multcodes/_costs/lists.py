"""The search of a binary code's tree."""

from __future__ import annotations

from .machine import PYTHON_STEP

# The search of a binary code's tree. Its work is counted in entries, and a step counts as this many more.

STEP_ENTRIES = 8  # Estimated.
SEARCH_CALL = 1 << 26  # The entries for one call of the kernel, which then takes some 50 ms.
TWIN_SEARCH_CALL = 1 << 13  # The same for its twin.
TWIN_SEARCH = 12 * PYTHON_STEP * TWIN_SEARCH_CALL  # Counted: the time of that call.
