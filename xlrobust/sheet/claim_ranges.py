"""Read claims from cells, together with the truncation and censoring points that stand beside them."""

from typing import NamedTuple

import numpy as np

from xlrobust.errors import InputError
from xlrobust.inputs import Floats, no_numbers
from xlrobust.names import fold, quoted
from xlrobust.severity.claims import counted
from xlrobust.sheet.cells import Cells, is_blank

_NO_AMOUNT = ("none", "nil", "unlimited", "nolimit", "")


class ClaimRanges(NamedTuple):
    """The claims, their points (one, or one each), and a note on text that was skipped but may be an amount."""

    data: Floats
    truncation: Floats | None
    censoring: Floats | None
    note: str


def read_claim_ranges(data: Cells, truncation: Cells | None, censoring: Cells | None) -> ClaimRanges:
    """The three ranges, kept in step where a cell of `data` is skipped."""
    numbers = data.aligned_numbers()
    claims = np.array(numbers, dtype=np.float64)
    present = ~np.isnan(claims)
    if not present.any():
        raise no_numbers(data.name)
    note = ""
    if not present.all():
        claims = claims[present]
        if numbers is not data.values:
            note = _skipped_note(data, np.flatnonzero(~present).tolist())
    return ClaimRanges(claims, _points(truncation, data, present), _points(censoring, data, present), note)


def _skipped_note(data: Cells, skipped: list[int]) -> str:
    """Text such as "1.2m" or "12 est." is skipped like a label, but may well be a claim."""
    values = data.values
    doubtful = [i for i in skipped if i and isinstance(values[i], str) and any(map(str.isdigit, values[i]))]
    if not doubtful:
        return ""
    return f"Skipped {counted(len(doubtful), 'text cell', 'text cells')}, such as {quoted(values[doubtful[0]])}."


def _points(cells: Cells | None, data: Cells, present: np.ndarray) -> Floats | None:
    if cells is None:
        return None
    points = np.array(cells.aligned_numbers(), dtype=np.float64)
    if len(points) == 1:
        present = np.array([True])
    elif sorted(cells.shape) != sorted(data.shape) or (cells.shape != data.shape and 1 not in data.shape):
        raise InputError(
            f"{cells.name} is {cells.shape[0]:,} by {cells.shape[1]:,} cells, but {data.name} is {data.shape[0]:,} by "
            f"{data.shape[1]:,}. Give one amount for all claims, or a range of the same size as {data.name}."
        )
    for index in np.flatnonzero(np.isnan(points) & present).tolist():
        cell = cells.values[index]
        if not is_blank(cell) and not (isinstance(cell, str) and fold(cell) in _NO_AMOUNT):
            raise InputError(
                f"There is {quoted(cell)} in {cells.place(index)}, where an amount belongs. "
                "Enter the amount, or leave the cell blank for none."
            )
    return np.compress(present, points)
