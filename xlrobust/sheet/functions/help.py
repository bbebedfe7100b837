"""Worksheet functions that describe the installation and its failures."""

import sys

import xlrobust
from xlrobust.sheet import error_log
from xlrobust.sheet.declaration import declare

CATEGORY = "Help"


@declare(
    CATEGORY,
    "The version of xlrobust, and the Python that runs it: three labelled rows for an audit trail.",
    example="=XLROBUST_INFO()",
)
def xlrobust_info() -> list[list[str]]:
    return [["version", xlrobust.__version__], ["python", sys.version.split()[0]], ["executable", sys.executable]]


@declare(
    CATEGORY,
    "The cause and remedy of the 20 latest failures of xlrobust formulas, newest first, under a header.",
    example="=XLROBUST_ERRORS()",
    volatile=True,
)
def xlrobust_errors() -> list[list[str]]:
    # A message that began with its error value would itself be shown as that error.
    rows = [[function, cell, _error_last(message)] for function, cell, message in error_log.recent()]
    return [["function", "cell", "message"], *rows, *[["", "", ""]] * (error_log.KEPT - len(rows))]


def _error_last(message: str) -> str:
    error, _, explanation = message.partition(" ")
    return f"{explanation} ({error})"
