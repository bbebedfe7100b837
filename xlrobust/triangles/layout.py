"""Recognise a triangle in a block of cells, for the worksheet functions, the Python functions and the file reader."""

import math
import re
from collections.abc import Callable, Hashable, Sequence
from itertools import pairwise

import numpy as np

from xlrobust.errors import CalculationError, InputError
from xlrobust.inputs import Floats
from xlrobust.limits import MAX_TRIANGLE_CELLS, MAX_TRIANGLE_RANGE_SIDE, MAX_TRIANGLE_SIDE, check_limit
from xlrobust.triangles.diagonal import RowEnd, find_horizons
from xlrobust.triangles.label_checks import check_labels
from xlrobust.triangles.labels import Labels, Rows, find_labels, no_losses, row_length, runs_newest_first
from xlrobust.triangles.numbering import are_ages, are_origins
from xlrobust.triangles.triangle import Entry, Mask, Placement, Triangle, frozen

_PLACEHOLDER = re.compile(r"[\W_]*(?:n[./]?a\.?|nan|null|none)?[\W_]*", re.IGNORECASE)
# Within these sizes no ratio or square of losses can overflow.
_SMALLEST, _LARGEST = 1e-50, 1e50


def check_size(height: int, width: int) -> None:
    """Refuse a range that is too large, before any of it is read."""
    check_limit(max(height, width), MAX_TRIANGLE_RANGE_SIDE, "rows or columns in triangle", "Select just the triangle.")
    check_limit(height * width, MAX_TRIANGLE_CELLS, "cells in triangle", "Select just the triangle.")


def as_label(text: str) -> str | None:
    """`text`, or None if it only stands for a blank, as "-" and "n/a" do."""
    return None if _PLACEHOLDER.fullmatch(text[:100]) else text.strip()


def recognise(
    grid: Rows, *, header: bool | None = None, origins: bool | None = None, checked: bool = False
) -> Triangle:
    """The triangle in `grid`: rows of equal length that hold floats, text (through `as_label`) and None for a blank.

    `header` and `origins` say whether the first row and the first column are labels; None leaves that to be found.
    `checked` says that the caller has read those labels and put them in order. Origins and ages without labels are
    numbered from 1.

    >>> triangle = recognise([[None, 12.0, 24.0], [2023.0, 100.0, 150.0], [2024.0, 0.0, 0.0]])
    >>> triangle.origins, triangle.steps, triangle.losses.tolist()
    ((2023, 2024), ('12-24',), [[100.0, 150.0], [0.0, nan]])
    """
    check_size(len(grid), len(grid[0]) if grid else 0)
    labels = find_labels(grid, header, origins)
    if not checked:
        check_labels(labels)
    body = _Body(labels)
    horizons = body.horizons()
    losses = np.where(np.arange(body.block.shape[1]) <= horizons[:, None], body.block, np.nan)
    started = [rank for rank, horizon in enumerate(horizons.tolist()) if body.starts[rank] <= horizon]
    width = body.block.shape[1] if max(body.last_nonzeros) == body.block.shape[1] - 1 else _width(losses, body.block)
    if width < 2:
        raise InputError(
            "triangle has losses at only one age, so there is no development to measure. "
            "Select at least two columns of losses, with origins down and ages across."
        )
    columns = range(body.first_column, body.first_column + width)
    ages = [None if labels.header_row is None else grid[labels.header_row][column] for column in columns]
    if len(started) < len(losses):
        losses, horizons = losses[started], horizons[started]
    return Triangle(
        frozen(losses[:, :width]),
        _named([body.names[rank] for rank in started]),
        _named(ages),
        frozen(horizons),
        _placement(labels, [body.rows[rank] for rank in started], columns),
    )


class _Body:
    """The smallest `block` that holds every number but the labels, with NaN for the rest, and without empty rows.

    For each of its rows: the row of the grid, the origin's name, and the columns at which its numbers start and end.
    """

    def __init__(self, labels: Labels) -> None:
        first = labels.columns[0]
        spans = {row: span for row in labels.rows if (span := _span(labels.grid[row], first, labels.columns[-1]))}
        if not spans:
            raise no_losses()
        starts, lasts, last_nonzeros = zip(*spans.values(), strict=True)
        left, stop = min(starts), max(lasts) + 1
        check_limit(
            max(len(spans), stop - left), MAX_TRIANGLE_SIDE, "origins or ages in triangle", "Use longer periods."
        )
        self.rows, self.first_column = list(spans), left
        lines, side = [labels.grid[row] for row in spans], labels.origin_column
        self.names = [None if side is None else line[side] for line in lines]
        self.starts = [column - left for column in starts]
        self.last_numbers = [column - left for column in lasts]
        self.last_nonzeros = [max(column - left, -1) for column in last_nonzeros]
        values = [entry if type(entry) is float else math.nan for line in lines for entry in line[left:stop]]
        self.block: Floats = np.fromiter(values, np.float64, len(values)).reshape(len(lines), -1)
        self._check_sizes()

    def place(self, rank: int, column: int) -> str:
        """Where a cell of the block stands in the range, for a message."""
        return f"row {self.rows[rank] + 1}, column {self.first_column + column + 1} of triangle"

    def horizons(self) -> Floats:
        """Where the valuation diagonal crosses each row."""
        order = slice(None, None, -1 if runs_newest_first(self.names) else 1)
        ranks = range(len(self.rows))[order]

        def place(row: int, column: int) -> str:
            return self.place(ranks[row], column)

        if self.last_nonzeros[ranks[-1]] == self.block.shape[1] - 1:
            _check_not_long(self.block, self.names)
            _check_ages_run_across(np.abs(self.block[order]) > 0, place)
        periods = _periods(self.rows[order], self.names[order])
        ends = list(map(RowEnd, periods, self.last_numbers[order], self.last_nonzeros[order]))
        return np.array(find_horizons(ends, place)[order])

    def _check_sizes(self) -> None:
        sizes = np.abs(self.block)
        extreme = (sizes > _LARGEST) | ((sizes < _SMALLEST) & (sizes > 0))
        if np.count_nonzero(extreme):
            rank, column = np.argwhere(extreme)[0]
            raise CalculationError(
                f"The value in {self.place(rank, column)} is {self.block[rank, column]:g}, too far from 1 to calculate "
                "with. Correct it, or change the unit."
            )


def _span(line: Sequence[Entry], first: int, last: int) -> tuple[int, int, int] | None:
    """The columns of a row's first number, its last, and its last but zero (-1 if none). None without numbers."""
    while last >= first and type(line[last]) is not float:
        last -= 1
    if last < first:
        return None
    while type(line[first]) is not float:
        first += 1
    if line[last]:
        return first, last, last
    length = row_length(line[first:last])
    return first, last, first + length - 1 if length else -1


def _check_not_long(block: Floats, names: Sequence[Entry]) -> None:
    """Refuse a full table in which the origins or the ages repeat down a column."""
    if np.isnan(block[:, :2]).any():
        return
    for column in (names, *block[:, :2].T.tolist()):
        distinct = sorted({entry for entry in column if isinstance(entry, float)})
        if 2 < len(distinct) <= len(block) / 2 and (are_origins(distinct) or are_ages(distinct)):
            raise InputError(
                "triangle is a long list, with a row for each origin and age. "
                "Pivot it, so that origins run down and ages across."
            )


def _periods(rows: list[int], names: Sequence[Entry]) -> list[int]:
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


def _width(losses: Floats, block: Floats) -> int:
    """The number of ages, where the last column of `block` holds only zeros.

    The diagonal of a trapezoid runs on through any spare columns. Where zeros fill those, several origins would seem
    to fall to zero at once and for good, while the newer ones go on developing.
    """
    width = int(np.flatnonzero(~np.isnan(losses).all(axis=0)).max(initial=0)) + 1
    nonzero = np.abs(losses) > 0
    if nonzero[:, width - 1].any() or not nonzero.any() or np.isnan(block[:, -1]).any():
        return width
    last = int(np.flatnonzero(nonzero.any(axis=0))[-1])
    falling = nonzero[:, last] & (losses[:, last + 1] == 0)
    developing = nonzero[:, :-1] & np.isnan(losses[:, 1:])
    return last + 1 if falling.sum() > 1 and developing.any() else width


def _named(labels: Sequence[Entry]) -> tuple[Hashable, ...]:
    return tuple(
        number if label is None else int(label) if isinstance(label, float) and label.is_integer() else label
        for number, label in enumerate(labels, start=1)
    )


def _placement(labels: Labels, origin_rows: list[int], age_columns: range) -> Placement:
    not_losses = {*labels.label_rows, labels.total_row}
    return Placement(
        tuple(row for row in range(len(labels.grid)) if row not in not_losses),
        tuple(column for column in range(len(labels.grid[0])) if column not in labels.label_columns),
        tuple(origin_rows),
        tuple(age_columns),
        labels.header_row,
        labels.origin_column,
        labels.total_row,
    )
