"""Read the arguments of the triangle functions from cells, and lay results out to match the selected range."""

import math
import re
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from xlrobust.errors import InputError
from xlrobust.inputs import Floats
from xlrobust.limits import MAX_POINTS, MAX_TRIANGLE_CELLS, check_limit
from xlrobust.names import quoted
from xlrobust.sheet.cells import Cells, is_blank
from xlrobust.sheet.error_values import error_in, passed_on
from xlrobust.triangles.label_checks import pooled_row
from xlrobust.triangles.layout import as_label, check_size, recognise
from xlrobust.triangles.positions import step_slots
from xlrobust.triangles.triangle import Entry, Triangle

_NOT_AVAILABLE = "#N/A"
_MAY_BE_AMOUNT = re.compile(r"\D{0,8}\d.{0,30}")
_BEFORE_YEAR = re.compile(r"(<=?|≤) ?(19|20)\d\d$")


def triangle(cells: Cells) -> Triangle:
    """A triangle, with or without its labels. #N/A may stand only in the future."""
    height, width = cells.shape
    check_size(height, width)
    unavailable, others = _blank_out_unavailable(cells)
    for index in others:
        # A label such as "<1981" would otherwise be called a mistyped number.
        if index % width == 0 and type(cell := cells.values[index]) is str and _BEFORE_YEAR.match(cell):
            raise pooled_row(index // width, cell)
    entries: list[Entry] = [*cells.aligned_numbers()]
    for index in others:
        if entries[index] is None and isinstance(cell := cells.values[index], str):
            entries[index] = as_label(cell)
    found = recognise(cells.arranged(entries))
    mistyped = [
        index
        for index in others
        if index % width >= found.placement.age_columns[0]
        and index // width != found.placement.header_row
        and isinstance(entry := entries[index], str)
        and _MAY_BE_AMOUNT.fullmatch(entry)
    ]
    if unavailable or mistyped:
        is_due = _is_due(found)
        for index in mistyped:
            if is_due(*divmod(index, width)):
                raise InputError(
                    f"There is {quoted(entries[index])} in {cells.place(index)}, where a loss belongs. "
                    "Enter it as a number, or clear the cell."
                )
        for index in unavailable:
            if is_due(*divmod(index, width)):
                raise passed_on(_NOT_AVAILABLE, cells.place(index))
    return found


def _blank_out_unavailable(cells: Cells) -> tuple[list[int], list[int]]:
    """Replace #N/A and empty text by blanks. Tell where each #N/A was, and which other cells hold no float."""
    values = cells.values
    unavailable, others = [], []
    for index in [index for index, cell in enumerate(values) if cell is not None and type(cell) is not float]:
        if type(values[index]) is str and not values[index]:
            values[index] = None
        elif error_in(values[index]) == _NOT_AVAILABLE:
            values[index] = None
            unavailable.append(index)
        else:
            others.append(index)
    return unavailable, others


def _is_due(found: Triangle) -> Callable[[int, int], bool]:
    """A test of whether a cell, by row and column, should hold a label or a loss to date."""
    where = found.placement
    rows, columns = where.origin_rows, where.age_columns
    # If a corner of the triangle is #N/A, its row or column looks spare. The diagonal still ends in it.
    lacks_last_age = np.count_nonzero(found.horizons >= len(columns)) == 1
    oldest, newest = found.oldest_first[[0, -1]].tolist()
    horizons = dict(zip(rows, found.horizons.tolist(), strict=True))
    if oldest != newest:
        fall = (horizons[rows[oldest]] - horizons[rows[newest]]) / abs(rows[newest] - rows[oldest])
        onward = 1 if newest > oldest else -1
        if fall <= horizons[rows[newest]] < 2 * fall:
            horizons[rows[newest] + onward] = horizons[rows[newest]] - fall
        for row in range(rows[oldest] - onward, rows[newest], onward):
            horizons.setdefault(row, 0)

    def is_due(row: int, column: int) -> bool:
        if row == where.header_row:
            return column in columns
        in_past = column <= min(columns[0] + horizons.get(row, -math.inf), columns[-1] + lacks_last_age)
        return in_past and row != where.total_row and (column != where.origin_column or row in rows)

    return is_due


def line(cells: Cells) -> Floats:
    """One row or column of numbers that go by position, with NaN for a blank."""
    height, width = cells.shape
    check_limit(height * width, MAX_POINTS, f"cells in {cells.name}", "Select just the values.")
    if min(height, width) > 1:
        raise InputError(f"{cells.name} must be one row or one column, not {height} rows by {width} columns.")
    numbers = cells.aligned_numbers()
    for index, (cell, number) in enumerate(zip(cells.values, numbers, strict=True)):
        if number is None and not is_blank(cell):
            raise InputError(
                f"There is {quoted(cell)} in {cells.place(index)}, where a number must stand. "
                "Select the numbers without labels, and check the order of the arguments."
            )
    return np.array(numbers, dtype=np.float64)


def factors(cells: Cells, found: Triangle) -> Floats:
    """A factor for each step of a triangle, with NaN where LDF_SELECT gave #N/A. A blank is refused."""
    unavailable, _ = _blank_out_unavailable(cells)
    values = line(cells)
    slots = step_slots(found, ~np.isnan(values), cells.name)
    for index, step in zip(range(slots.start, slots.stop), found.steps, strict=True):
        if math.isnan(values[index]) and index not in unavailable:
            raise InputError(
                f"The factor for age {step[:60]} is blank, in {cells.place(index)}. Factors go by position: fill it in."
            )
    return values[slots]


def marks(cells: Cells) -> list[list[Any]]:
    """The cells of exclude, as rows."""
    check_limit(len(cells.values), MAX_TRIANGLE_CELLS, "cells in exclude", "Select a range in the shape of LDF_RATIOS.")
    for index, cell in enumerate(cells.values):
        if error := error_in(cell):
            raise passed_on(error, cells.place(index))
    return cells.arranged(cells.values)


def across_steps(found: Triangle, values: Sequence[Any]) -> list[Any]:
    """A row with a value per step, and blanks under the spare columns."""
    row: list[Any] = [None] * (len(found.placement.frame_columns) - 1)
    row[found.placement.factor_slots] = values
    return row


def down_origins(found: Triangle, rows: Sequence[list[Any]]) -> list[list[Any]]:
    """A row per origin, and blank rows beside the spare ones."""
    table = [[None] * len(rows[0])] * len(found.placement.frame_rows)
    for slot, row in zip(found.placement.origin_slots, rows, strict=True):
        table[slot] = row
    return table
