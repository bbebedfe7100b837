"""A spreadsheet's error values: how they arrive in a cell, and the text that stands for one in a result."""

import re

from xlrobust.errors import CalculationError, InputError, NotAvailableError, XlRobustError

# Excel drops a whole array result if one text in it is longer.
LONGEST_TEXT = 255

# COM passes an error cell as this integer plus Excel's code.
COM_ERROR_BASE = 0x800A0000 - 2**32
EXCEL_ERRORS = {
    2000: "#NULL!",
    2007: "#DIV/0!",
    2015: "#VALUE!",
    2023: "#REF!",
    2029: "#NAME?",
    2036: "#NUM!",
    2042: "#N/A",
    2043: "#GETTING_DATA",
    2045: "#SPILL!",
    2046: "#CONNECT!",
    2047: "#BLOCKED!",
    2048: "#UNKNOWN!",
    2049: "#FIELD!",
    2050: "#CALC!",
    2051: "#BUSY!",
}
_ERROR_TEXT = re.compile(
    "|".join(map(re.escape, [*EXCEL_ERRORS.values(), "#PYTHON!", "#TIMEOUT!", "#EXTERNAL!"])) + r"|Err:5\d\d",
    re.IGNORECASE,
)
_KINDS: dict[str, type[XlRobustError]] = {"#NUM!": CalculationError, "#N/A": NotAvailableError}


def error_in(cell: object) -> str | None:
    """The error value that `cell` holds, such as "#N/A", or None."""
    if isinstance(cell, str):
        match = _ERROR_TEXT.match(cell.lstrip())
        return match[0].upper() if match else None
    if type(cell) is int and 2000 <= cell - COM_ERROR_BASE < 2100:
        return EXCEL_ERRORS.get(cell - COM_ERROR_BASE, "#UNKNOWN!")
    return None


def passed_on(error: str, place: str) -> XlRobustError:
    """The failure for an input that holds `error`. It keeps #N/A and #NUM!, as Excel's own functions do."""
    return _KINDS.get(error, InputError)(f"There is an error value ({error}) in {place}. Correct or clear that cell.")


def error_text(error: XlRobustError) -> str:
    """The text that a host turns into a real error value."""
    prefix = next((text for text, kind in _KINDS.items() if isinstance(error, kind)), "#VALUE!")
    return shortened(f"{prefix} {error}")


def shortened(text: str) -> str:
    """`text`, cut to what a cell in an array can hold."""
    return text if len(text) <= LONGEST_TEXT else text[: LONGEST_TEXT - 3] + "..."
