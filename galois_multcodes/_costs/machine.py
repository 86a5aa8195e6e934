"""The costs of calls, of moving data, and of one product in a field."""

from __future__ import annotations

from typing import Any

from . import FIELD_CALL as FIELD_CALL
from . import NUMPY_CALL as NUMPY_CALL
from . import NUMPY_ENTRY as NUMPY_ENTRY
from . import PYTHON_STEP as PYTHON_STEP

TASK = 2_000_000
LONGEST_CALL = 200_000_000
FieldCosts = Any
