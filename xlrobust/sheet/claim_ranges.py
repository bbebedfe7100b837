"""Read claims from cells, together with the truncation and censoring points that stand beside them."""

from typing import NamedTuple

import numpy as np

from xlrobust.errors import InputError
from xlrobust.inputs import Floats, no_numbers, quietly
from xlrobust.names import fold, quoted
from xlrobust.severity.claims import counted, pooled_note
from xlrobust.sheet.cells import Cells, is_blank

_NO_AMOUNT = ("none", "nil", "unlimited", "nolimit", "")


class ClaimRanges(NamedTuple):
    """The claims, their points (one, or one each), and a note on any cells that may have been misread."""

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
    notes = []
    if not present.all():
        claims = claims[present]
        if numbers is not data.values:
            notes += [_skipped_note(data, np.flatnonzero(~present).tolist()), _columns_note(data, present)]
    if _ends_with_total(claims):
        notes.append("The last claim equals the sum of the others: is it a total?")
    note = " ".join(filter(None, notes))
    return ClaimRanges(claims, _points(truncation, data, present), _points(censoring, data, present), note)


def _skipped_note(data: Cells, skipped: list[int]) -> str:
    """Text such as "1.2m" or "12 est." is skipped like a label, but may well be a claim."""
    values = data.values
    doubtful = [i for i in skipped if i and isinstance(values[i], str) and any(map(str.isdigit, values[i]))]
    if not doubtful:
        return ""
    return f"Skipped {counted(len(doubtful), 'text cell', 'text cells')}, such as {quoted(values[doubtful[0]])}."


def _columns_note(data: Cells, present: np.ndarray) -> str:
    height, width = data.areas[0]
    filled = present[: height * width].reshape(height, width).any(axis=0)
    tops = [data.values[column] for column in np.flatnonzero(filled & ~present[:width])]
    headings = [top for top in tops if isinstance(top, str) and not is_blank(top)]
    return pooled_note(headings) if len(headings) == filled.sum() > 1 else ""


@quietly
def _ends_with_total(claims: Floats) -> bool:
    return len(claims) > 5 and abs(claims[:-1].sum() - claims[-1]) < 1e-9 * claims[-1]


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
