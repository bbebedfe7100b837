"""The kinds of argument that several worksheet functions share. Each reader turns `Cells` into a checked value."""

import numpy as np

from xlrobust.errors import InputError
from xlrobust.inputs import Floats, no_numbers
from xlrobust.limits import MAX_VALUES, check_limit
from xlrobust.names import quoted
from xlrobust.sheet.cells import Cells
from xlrobust.sheet.error_values import error_in, passed_on


def unread(cells: Cells) -> Cells:
    """The cells themselves, for a function that needs their shape or pairs them with another range."""
    return cells


def data(cells: Cells) -> list[float]:
    """The numbers in a range; there is at least one."""
    numbers = cells.numbers()
    if not numbers:
        raise no_numbers(cells.name)
    check_limit(len(numbers), MAX_VALUES, f"numbers in {cells.name}", "Split the data into segments.")
    return numbers


def block(cells: Cells) -> Floats:
    """One block of cells as a 2-D array, with NaN wherever `data` would skip a cell."""
    return np.array(cells.aligned_numbers(), dtype=np.float64).reshape(cells.shape)


def number(cells: Cells) -> float:
    """One number."""
    cell = _one_cell(cells)
    value = cells.aligned_numbers()[0]
    if value is None:
        raise InputError(f"{cells.name} must be a number, not {_described(cell)}. Check the order of the arguments.")
    return value


def text(cells: Cells) -> str:
    """One name or label."""
    cell = _one_cell(cells)
    if not isinstance(cell, str):
        raise InputError(
            f"{cells.name} must be text in quotes, not {_described(cell)}. Check the order of the arguments."
        )
    return cell


def flag(cells: Cells) -> bool:
    """TRUE or FALSE, which LibreOffice passes as 1 or 0."""
    cell = _one_cell(cells)
    if isinstance(cell, str) and cell.strip().upper() in ("TRUE", "FALSE"):
        return cell.strip().upper() == "TRUE"
    if isinstance(cell, int | float) and cell in (0, 1):
        return bool(cell)
    raise InputError(f"{cells.name} must be TRUE or FALSE, not {_described(cell)}. Check the order of the arguments.")


def _one_cell(cells: Cells) -> object:
    if len(cells.values) != 1:
        raise InputError(f"{cells.name} takes one value, but {len(cells.values):,} cells were given. Select one cell.")
    cell = cells.values[0]
    if error := error_in(cell):
        raise passed_on(error, cells.name)
    return cell


def _described(cell: object) -> str:
    if cell is None:
        return "a blank"
    if isinstance(cell, bool):
        return str(cell).upper()
    return f"{cell:g}" if isinstance(cell, float) else quoted(cell)
