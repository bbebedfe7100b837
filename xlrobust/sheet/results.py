"""Turn what a worksheet function computed into plain cell values."""

import math
from typing import Any

from xlrobust.errors import CalculationError, XlRobustError
from xlrobust.inputs import Floats
from xlrobust.sheet.error_values import error_text, shortened

Cell = float | str
Result = Cell | list[list[Cell]]


def to_result(computed: Any, failures: list[XlRobustError]) -> Result:
    """A value, or a list of rows of values. An error object in a table becomes its text, and joins `failures`."""
    if isinstance(computed, list):
        return [[_to_cell(value, failures) for value in row] for row in computed]
    return _to_cell(computed, failures)


def blank_for_nan(values: Floats) -> list[list[float | None]]:
    """A 2-D array as rows, with a blank wherever NaN marks that no value exists."""
    return [[None if math.isnan(value) else value for value in row] for row in values.tolist()]


def _to_cell(value: Any, failures: list[XlRobustError]) -> Cell:
    if value is None:
        return ""
    if isinstance(value, str):
        return shortened(str(value))
    if isinstance(value, XlRobustError):
        failures.append(value)
        return error_text(value)
    if not math.isfinite(value):
        raise CalculationError("The result is too large to calculate. Check the inputs, or use a larger unit.")
    return value if type(value) is int else float(value)
