"""Find the rows of a claims table that summarise other rows. A total read as a claim would be the largest of all."""

import math
from collections import Counter

import numpy as np

from xlrobust.errors import InputError
from xlrobust.files.account import Account, rows_text
from xlrobust.files.grid import Grid, Mask
from xlrobust.files.headings import names_statistic, names_total
from xlrobust.files.kinds import where
from xlrobust.inputs import Floats
from xlrobust.names import quoted

# With fewer claims above it, a claim equals their sum too often by chance.
_LEAST_SUMMED = 3


def summary_rows(body: Grid, amounts: Floats, kept: Mask, account: Account) -> Mask:
    """Which rows are totals or statistics of `amounts`. The user vouches for those that are `kept`.

    A label alone does not decide, since "Total loss" is also a kind of claim. The row must add up or close the table.
    """
    present = ~np.isnan(amounts)
    labels = {row: label for row, label in _summary_labels(body).items() if not kept[row]}
    summaries = np.zeros(len(amounts), dtype=np.bool_)
    summaries[list(labels)] = True
    ordinary = present & ~summaries
    if not ordinary.any():
        return np.zeros_like(summaries)
    sums = _Sums(np.where(ordinary, amounts, 0.0), ordinary)
    last = int(np.flatnonzero(ordinary)[-1])

    bounds = [-1, *labels, len(amounts)]
    adds_up = {
        row
        for before, row, after in zip(bounds, bounds[1:], bounds[2:], strict=False)
        for start, stop in ((before + 1, row), (row + 1, after), (0, row), (0, len(amounts)))
        if sums.match(amounts[row], start, stop)
    }
    doubtful = [row for row in labels if present[row] and row not in adds_up]
    # A label that recurs among the claims, and mostly does not add up, names a kind of claim or a segment.
    uses, misses = Counter(labels.values()), Counter(labels[row] for row in doubtful)
    kinds = {labels[row] for row in doubtful if uses[labels[row]] > 1 and 2 * misses[labels[row]] > uses[labels[row]]}
    for row, label in labels.items():
        if label in kinds:
            summaries[row] = False
            account.note(f"Rows labelled {quoted(label)} do not add up as totals do, so they were read as claims.")
        elif present[row] and row not in adds_up:
            _check_unexplained(body, row, label, last, account)

    closing = [row for row in adds_up if summaries[row] and sums.count(0, row)]
    if closing and (total := max(closing)) < last and not any(sums.count(0, row) == 0 for row in adds_up):
        _check_rows_after_total(body, total, present & ~summaries & ~kept)
    return summaries | _unlabelled_totals(body, amounts, present & ~summaries, kept)


def _summary_labels(body: Grid) -> dict[int, str]:
    """The rows in which a cell names a total or a statistic, ascending, each with that cell."""
    labels: dict[int, str] = {}
    for cells in body.cells.T:
        for row in np.flatnonzero(where(_is_summary_label, cells)).tolist():
            labels.setdefault(row, cells[row])
    return dict(sorted(labels.items()))


def _is_summary_label(cell: object) -> bool:
    if not isinstance(cell, str) or len(cell) < 2 or (cell[0].isdigit() and cell[-1].isdigit()):
        return False
    return len(cell.split()) <= 6 and (names_total(cell) or names_statistic(cell))


def _check_unexplained(body: Grid, row: int, label: str, last: int, account: Account) -> None:
    number = body.rows[row]
    if row < last:
        raise InputError(
            f"Row {number} is labelled {quoted(label)}, but it stands among the claims and is not their sum."
            f" Pass --skip {number} to leave it out, or --keep {number} if it is a claim."
        )
    if names_total(label):
        account.note(
            f"Row {number} is labelled {quoted(label)} and was left out, but it is not the sum of the claims read."
            f" Check that none is missing, or pass --keep {number} if it is a claim."
        )


def _check_rows_after_total(body: Grid, total: int, unexplained: Mask) -> None:
    if rows := body.rows[total:][unexplained[total:]].tolist():
        raise InputError(
            f"Numbers follow the last total, in {rows_text(rows)}."
            f" Pass --skip {rows[0]}- to leave them out, or --keep {rows[0]}- if they are claims."
        )


def _unlabelled_totals(body: Grid, amounts: Floats, claims: Mask, kept: Mask) -> Mask:
    """Rows that end the table, or a block of it, with the sum of what stands above."""
    totals = np.zeros_like(claims)
    rows = np.flatnonzero(claims)
    sums = _Sums(np.where(claims, amounts, 0.0), claims)
    start, subtotals = 0, 0.0
    for row in rows[np.diff(body.rows[rows], append=np.iinfo(np.int64).max) > 1].tolist():
        of_block = sums.count(start, row) >= _LEAST_SUMMED and sums.match(amounts[row], start, row)
        of_all = row == rows[-1] and len(rows) > _LEAST_SUMMED and sums.match(amounts[row] + subtotals, 0, row)
        if (of_block or of_all) and not kept[row]:
            if len(body.columns) > 1 and (body.cells[row] != "").all():
                number = body.rows[row]
                raise InputError(
                    f"Row {number} equals the sum of the claims above it."
                    f" Pass --skip {number} if it is their total, or --keep {number} if it is a claim."
                )
            totals[row] = True
            subtotals += amounts[row]
        start = row + 1
    return totals


class _Sums:
    """The sum of any run of rows, and how far the rounding of a saved file can move it."""

    def __init__(self, values: Floats, counted: Mask) -> None:
        with np.errstate(over="ignore", invalid="ignore"):
            self._sums: list[float] = np.concatenate([[0.0], np.cumsum(values)]).tolist()
            units = (10.0**-places for places in range(7))
            self._unit = next((u for u in units if np.allclose(values / u, np.rint(values / u), 0, 1e-4)), 0.0)
        self._counts = np.concatenate([[0], np.cumsum(counted)])

    def count(self, start: int, stop: int) -> int:
        return int(self._counts[stop] - self._counts[start])

    def match(self, value: float, start: int, stop: int) -> bool:
        total, count = self._sums[stop] - self._sums[start], self.count(start, stop)
        rounding = min(self._unit * (math.sqrt(count) + 0.5), abs(total) / 500)
        return count > 0 and abs(float(value) - total) <= rounding + 1e-9 * abs(total)
