"""Make a cumulative triangle of the losses in a file, and check that they are what they are taken for."""

import math
from collections.abc import Sequence

import numpy as np

from xlrobust.errors import InputError
from xlrobust.files.account import listed
from xlrobust.files.headings import words
from xlrobust.files.triangles.entries import Losses
from xlrobust.limits import MAX_TRIANGLE_SIDE
from xlrobust.triangles.diagonal import RowEnd, find_horizons
from xlrobust.triangles.layout import recognise
from xlrobust.triangles.triangle import Entry, Triangle, label_text

# Case reserves are released a little at a time. Yearly payments often fall by more than a quarter.
_STEEP_FALL = 0.75
_LEAST_FALLS = 3


def cumulative_triangle(
    losses: Losses, incremental: bool | None, titles: Sequence[str]
) -> tuple[Triangle, tuple[str, ...]]:
    """The triangle, and notes on it. `titles` are the words that the file has over the losses."""
    notes: list[str] = []
    said = {word for title in titles for word in words(title).split()}
    if incremental:
        losses = _accumulated(_with_quiet_ages(losses), notes)
        if "cumulative" in said and "incremental" not in said:
            notes.append("The file calls its values cumulative, yet --incremental has added them up. Check the flag.")
    origins: list[Entry] = [float(text) if text.isdecimal() and len(text) < 10 else text for text in losses.origins]
    rows = [[None if math.isnan(value) else value for value in row] for row in losses.values.tolist()]
    grid: list[list[Entry]] = [
        [None, *losses.ages],
        *([origin, *row] for origin, row in zip(origins, rows, strict=True)),
    ]
    triangle = recognise(grid, header=True, origins=True)
    if incremental is None:
        _check_cumulative(triangle, "incremental" in said and "cumulative" not in said)
    return triangle, (*notes, *_notes_on_cells(triangle, losses))


def _with_quiet_ages(losses: Losses) -> Losses:
    """A list of payments has no row for an age at which nothing was paid."""
    ages = np.array(losses.ages)
    if len(ages) < 3:
        return losses
    steps = (ages - ages[0]) / np.diff(ages).min()
    if (steps % 1).any() or steps[-1] >= min(1.5 * len(ages), MAX_TRIANGLE_SIDE):
        return losses
    values = np.full((len(losses.origins), int(steps[-1]) + 1), np.nan)
    values[:, steps.astype(np.int64)] = losses.values
    return losses._replace(values=values, ages=np.linspace(ages[0], ages[-1], values.shape[1]).tolist())


def _accumulated(losses: Losses, notes: list[str]) -> Losses:
    """Running sums up to the valuation diagonal. A blank on or above it is a period without payments."""
    columns = np.arange(len(losses.ages))
    blank = np.isnan(losses.values)
    numbers = np.where(blank, -1, columns).max(axis=1)
    nonzeros = np.where(np.abs(losses.values) > 0, columns, -1).max(axis=1)
    young = numbers < columns[-1]
    slopes = np.diff(numbers[young]) / np.diff(np.array(losses.periods)[young])
    if len(set(slopes.tolist())) > 1 or (slopes >= 0).any() or (np.diff(numbers) > 0).any():
        numbers[:] = columns[-1]  # The blanks draw no diagonal, so they count as zeros.
    ends = list(map(RowEnd, losses.periods, numbers.tolist(), nonzeros.tolist()))
    horizons = find_horizons(ends, lambda row, column: f"origin {losses.origins[row]}, age {losses.ages[column]:g}")
    known = columns <= np.array(horizons)[:, None]
    if count := np.count_nonzero(known & blank):
        notes.append(f"Increments that the file leaves out before the latest valuation were taken as zero: {count:,}.")
    with np.errstate(over="ignore", invalid="ignore"):
        return losses._replace(values=np.where(known, np.nancumsum(losses.values, axis=1), np.nan))


def _check_cumulative(triangle: Triangle, is_called_incremental: bool) -> None:
    ratios = triangle.ratios[~np.isnan(triangle.ratios)]
    falls = np.count_nonzero(ratios < _STEEP_FALL)
    if is_called_incremental:
        sign = "The file calls its values incremental"
    elif falls >= _LEAST_FALLS and 3 * falls > len(ratios):
        sign = f"The values look incremental: {falls} of {len(ratios)} fall by over a quarter from one age to the next"
    else:
        return
    raise InputError(f"{sign}. Pass --incremental to add them up, or --cumulative to take them as they stand.")


def _notes_on_cells(triangle: Triangle, losses: Losses) -> list[str]:
    notes = []
    due = np.arange(len(triangle.ages)) <= triangle.horizons[:, None]
    if (gaps := np.argwhere(due & np.isnan(triangle.losses))).size:
        places = [f"{label_text(triangle.origins[row])} at {label_text(triangle.ages[age])}" for row, age in gaps]
        notes.append(f"No value for {listed(places)}. The factors that need them were left out.")
    if triangle.placement.total_row is not None:
        notes.append(f"Origin {losses.origins[-1]} is the sum of the others, so it was left out as a total.")
    elif zeros := np.count_nonzero(~np.isnan(losses.values)) - np.count_nonzero(~np.isnan(triangle.losses)):
        notes.append(f"Zeros beyond the latest valuation were taken as the future: {zeros:,}.")
    return notes
