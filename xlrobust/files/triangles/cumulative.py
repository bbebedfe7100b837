"""Make a triangle of cumulative losses, and check that they are what they are taken for."""

import math

import numpy as np

from xlrobust.errors import InputError
from xlrobust.files.account import listed
from xlrobust.files.triangles.entries import Losses
from xlrobust.triangles.layout import recognise
from xlrobust.triangles.triangle import Entry, Triangle, label_text

# Case reserves are released a little at a time. Yearly payments often fall by more than a quarter.
_STEEP_FALL = 0.75
_LEAST_FALLS = 3
_MOSTLY = 0.85


def cumulative_triangle(losses: Losses) -> tuple[Triangle, list[str]]:
    """The triangle of cumulative `losses`, and notes on it."""
    origins: list[Entry] = [float(text) if text.isdecimal() and len(text) < 10 else text for text in losses.origins]
    rows = [[None if math.isnan(value) else value for value in row] for row in losses.values.tolist()]
    grid: list[list[Entry]] = [
        [None, *losses.ages],
        *([origin, *row] for origin, row in zip(origins, rows, strict=True)),
    ]
    triangle = recognise(grid, header=True, origins=True, checked=True)
    return triangle, _notes_on_cells(triangle, losses)


def check_cumulative(triangle: Triangle, is_called_incremental: bool) -> None:
    """Refuse to guess when the values, or the words over them, suggest increments."""
    ratios = triangle.ratios[~np.isnan(triangle.ratios)]
    falls = np.count_nonzero(ratios < _STEEP_FALL)
    if is_called_incremental:
        sign = "The file calls its values incremental"
    elif falls >= _LEAST_FALLS and 3 * falls > len(ratios):
        sign = f"The values look incremental: {falls} of {len(ratios)} fall by over a quarter from one age to the next"
    else:
        return
    raise InputError(f"{sign}. Pass --incremental to add them up, or --cumulative to take them as they stand.")


def notes_on_sums(triangle: Triangle) -> list[str]:
    """A warning if the values that were added up to `triangle` hardly ever fall steeply, as increments do."""
    values = np.diff(triangle.losses, prepend=0)
    start, end = values[:, :-1], values[:, 1:]
    pairs = (start > 0) & ~np.isnan(end)
    count, holding = np.count_nonzero(pairs), np.count_nonzero(pairs & (end >= _STEEP_FALL * start))
    if count < _LEAST_FALLS or holding < _MOSTLY * count:
        return []
    return [
        f"The values look cumulative: {holding:,} of {count:,} rise or fall little from one age to the next."
        " If they are, leave out --incremental, which has added them up."
    ]


def _notes_on_cells(triangle: Triangle, losses: Losses) -> list[str]:
    notes = []
    due = np.arange(len(triangle.ages)) <= triangle.horizons[:, None]
    if (gaps := np.argwhere(due & np.isnan(triangle.losses))).size:
        places = [f"{label_text(triangle.origins[row])} at {label_text(triangle.ages[age])}" for row, age in gaps]
        notes.append(f"No value for {listed(places)}. The factors that need them were left out.")
    if len(triangle.origins) > 1 and (triangle.latest_columns == len(triangle.ages) - 1).all():
        notes.append(
            "Every origin is already at the last age, so the factors add nothing to the reserve."
            " If the future cells hold projections or repeat the latest losses, clear them."
        )
    if triangle.placement.total_row is not None:
        notes.append(f"Origin {losses.origins[-1]} is the sum of the others, so it was left out as a total.")
    elif zeros := np.count_nonzero(~np.isnan(losses.values)) - np.count_nonzero(~np.isnan(triangle.losses)):
        notes.append(f"Zeros beyond the latest valuation were taken as the future: {zeros:,}.")
    return notes
