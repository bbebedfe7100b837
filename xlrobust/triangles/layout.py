"""Recognise a triangle in a block of cells, for the worksheet functions, the Python functions and the file reader."""

import re
from collections.abc import Callable, Hashable, Sequence
from itertools import pairwise

import numpy as np

from xlrobust.errors import CalculationError, InputError
from xlrobust.inputs import Floats
from xlrobust.limits import MAX_TRIANGLE_CELLS, MAX_TRIANGLE_SIDE, check_limit
from xlrobust.triangles.diagonal import RowEnd, find_horizons
from xlrobust.triangles.labels import Labels, Rows, find_labels, no_losses, runs_newest_first
from xlrobust.triangles.numbering import are_ages, are_origins
from xlrobust.triangles.triangle import Entry, Mask, Placement, Triangle, frozen

_PLACEHOLDER = re.compile(r"[\W_]*(?:n[./]?a\.?|nan|null|none)?[\W_]*", re.IGNORECASE)
# Within these sizes no ratio or square of losses can overflow.
_SMALLEST, _LARGEST = 1e-50, 1e50


def check_size(height: int, width: int) -> None:
    """Refuse a range that is too large, before any of it is read."""
    check_limit(height * width, MAX_TRIANGLE_CELLS, "cells in triangle", "Select just the triangle.")


def as_label(text: str) -> str | None:
    """`text`, or None if it only stands for a blank, as "-" and "n/a" do."""
    return None if _PLACEHOLDER.fullmatch(text[:100]) else text.strip()


def recognise(grid: Rows, *, header: bool | None = None, origins: bool | None = None) -> Triangle:
    """The triangle in `grid`: rows of equal length that hold floats, text (through `as_label`) and None for a blank.

    `header` and `origins` say whether the first row and the first column are labels; None leaves that to be found.
    Origins and ages without labels are numbered from 1.

    >>> triangle = recognise([[None, 12.0, 24.0], [2023.0, 100.0, 150.0], [2024.0, 0.0, 0.0]])
    >>> triangle.origins, triangle.steps, triangle.losses.tolist()
    ((2023, 2024), ('12-24',), [[100.0, 150.0], [0.0, nan]])
    """
    check_size(len(grid), len(grid[0]) if grid else 0)
    labels = find_labels(grid, header, origins)
    first, stop = labels.columns[0], labels.columns[-1] + 1
    block = np.array(
        [[entry if type(entry) is float else np.nan for entry in grid[row][first:stop]] for row in labels.rows]
    )
    known = ~np.isnan(block)
    if not known.any():
        raise no_losses()
    filled, used = np.flatnonzero(known.any(axis=1)), np.flatnonzero(known.any(axis=0))
    rows = [labels.rows[row] for row in filled.tolist()]
    first += int(used[0])
    block = block[filled, used[0] : used[-1] + 1]
    check_limit(max(block.shape), MAX_TRIANGLE_SIDE, "origins or ages in triangle", "Use longer periods.")

    def place(row: int, column: int) -> str:
        return f"row {rows[row] + 1}, column {first + column + 1} of triangle"

    _check_sizes_of_losses(block, place)
    names = [None if labels.origin_column is None else grid[row][labels.origin_column] for row in rows]
    _check_not_long(block, names)
    horizons = _horizons(block, rows, names, place)
    losses = np.where(np.arange(block.shape[1]) <= horizons[:, None], block, np.nan)
    started = np.flatnonzero(~np.isnan(losses).all(axis=1)).tolist()
    width = _last_age(losses, block) + 1
    if width < 2:
        raise InputError(
            "triangle has losses at only one age, so there is no development to measure. "
            "Select at least two columns of losses, with origins down and ages across."
        )
    columns = range(first, first + width)
    ages = [None if labels.header_row is None else grid[labels.header_row][column] for column in columns]
    return Triangle(
        frozen(losses[started, :width]),
        _named([names[row] for row in started]),
        _named(ages),
        frozen(horizons[started]),
        _placement(grid, labels, [rows[row] for row in started], columns),
    )


def _check_sizes_of_losses(block: Floats, place: Callable[[int, int], str]) -> None:
    sizes = np.abs(block)
    extreme = (sizes > _LARGEST) | ((sizes < _SMALLEST) & (sizes > 0))
    if extreme.any():
        row, column = np.argwhere(extreme)[0]
        raise CalculationError(
            f"The value in {place(row, column)} is {block[row, column]:g}, too far from 1 to calculate with. "
            "Correct it, or change the unit."
        )


def _check_not_long(block: Floats, names: list[Entry]) -> None:
    """Refuse a full table in which the origins or the ages repeat down a column."""
    if len(block) < 6 or np.isnan(block[:, :2]).any() or np.isnan(block[-1]).any() or not block[-1, 1:].any():
        return
    for column in (names, *block[:, :2].T.tolist()):
        distinct = sorted({entry for entry in column if isinstance(entry, float)})
        if 2 < len(distinct) <= len(block) / 2 and (are_origins(distinct) or are_ages(distinct)):
            raise InputError(
                "triangle is a long list, with a row for each origin and age. "
                "Pivot it, so that origins run down and ages across."
            )


def _horizons(block: Floats, rows: list[int], names: list[Entry], place: Callable[[int, int], str]) -> Floats:
    """Where the valuation diagonal crosses each row of `block`."""
    order = slice(None, None, -1 if runs_newest_first(names) else 1)
    block, rows, names = block[order], rows[order], names[order]
    ranks = range(len(rows))[order]
    columns = np.arange(block.shape[1])
    known, nonzero = ~np.isnan(block), np.abs(block) > 0
    last_numbers = np.where(known, columns, -1).max(axis=1).tolist()
    last_nonzeros = np.where(nonzero, columns, -1).max(axis=1).tolist()
    ends = list(map(RowEnd, _periods(rows, names), last_numbers, last_nonzeros))
    if last_nonzeros[-1] == block.shape[1] - 1:
        _check_ages_run_across(nonzero, lambda row, column: place(ranks[row], column))
    return np.array(find_horizons(ends, lambda row, column: place(ranks[row], column)))[order]


def _periods(rows: list[int], names: list[Entry]) -> list[int]:
    """How many periods after the oldest each origin falls: by its year if a year is skipped, else by its row."""
    years = [int(name) for name in names if isinstance(name, float) and name.is_integer() and 1900 < name < 2200]
    if len(years) == len(rows) > 1 and min(high - low for low, high in pairwise(years)) == 1:
        return [year - years[0] for year in years]
    return [abs(row - rows[0]) for row in rows]


def _check_ages_run_across(nonzero: Mask, place: Callable[[int, int], str]) -> None:
    """Refuse the two common tables whose newest origin has a value in the last column."""
    height, width = nonzero.shape
    if height < 2 or width < 2 or 2 * nonzero[:, -1].sum() <= height:
        return
    live = nonzero[nonzero.any(axis=1)]
    starts = live.argmax(axis=1)
    if 2 * np.count_nonzero(np.diff(starts) > 0) >= min(len(live), width) and starts[-1] >= width // 2:
        raise InputError(
            "The rows of triangle start later and later and end together, so its columns are valuation dates. "
            "Shift each row to the left, so that each column is one age."
        )
    gaps = live[:, -2::-1].argmax(axis=1)
    if len(set(gaps.tolist())) > 2 and 2 * np.count_nonzero(gaps) > len(live):
        raise InputError(
            f"The value in {place(height - 1, width - 1)} lies beyond the valuation diagonal, as do those above it. "
            "Leave that column out."
        )


def _last_age(losses: Floats, block: Floats) -> int:
    """The last column of losses.

    The diagonal of a trapezoid runs on through any spare columns. Where zeros fill those, several origins would seem
    to fall to zero at once and for good, while the newer ones go on developing.
    """
    last = int(np.flatnonzero(~np.isnan(losses).all(axis=0))[-1])
    nonzero = np.abs(losses) > 0
    if nonzero[:, last].any() or not nonzero.any() or np.isnan(block[:, -1]).any():
        return last
    end = int(np.flatnonzero(nonzero.any(axis=0))[-1])
    falling = nonzero[:, end] & (losses[:, end + 1] == 0)
    developing = nonzero[:, :-1] & np.isnan(losses[:, 1:])
    return end if falling.sum() > 1 and developing.any() else last


def _named(labels: Sequence[Entry]) -> tuple[Hashable, ...]:
    return tuple(
        number if label is None else int(label) if isinstance(label, float) and label.is_integer() else label
        for number, label in enumerate(labels, start=1)
    )


def _placement(grid: Rows, labels: Labels, origin_rows: list[int], age_columns: range) -> Placement:
    not_losses = {*labels.label_rows, labels.total_row}
    return Placement(
        tuple(row for row in range(len(grid)) if row not in not_losses),
        tuple(column for column in range(len(grid[0])) if column not in labels.label_columns),
        tuple(origin_rows),
        tuple(age_columns),
        labels.header_row,
        labels.origin_column,
        labels.total_row,
    )
