"""Find the rows of a claims table that summarise other rows. A total read as a claim would be the largest of all."""

import math
from collections import Counter

import numpy as np

from xlrobust.errors import InputError
from xlrobust.files.headings import may_name_kind, names_statistic, names_total
from xlrobust.inputs import Floats
from xlrobust.names import quoted
from xlrobust.reading.account import Account, rows_text
from xlrobust.reading.grid import Grid, Mask

# With fewer claims above it, a claim equals their sum too often by chance.
_LEAST_SUMMED = 3
_MOST_STATISTICS = 8
_MOST_GROUPS = 50
_ONE_DIGIT = str.maketrans("123456789", "0" * 9)


def summary_rows(body: Grid, amounts: Floats, kept: Mask, account: Account) -> Mask:
    """Which rows are totals or statistics of `amounts`. The user vouches for those that are `kept`.

    A label alone does not decide, since "Total loss" is also a kind of claim. The row must add up or close the table.
    """
    present = ~np.isnan(amounts)
    labels = {row: label for row, label in _summary_labels(body).items() if not kept[row]}
    if len(body.columns) == 1:
        labels = dict(sorted((labels | _under_their_labels(labels, present, kept)).items()))
    if lookalikes := _lookalikes(body, labels, _unexplained(amounts, labels)):
        account.note(
            f"Read as claims, since they do not add up as totals do: {rows_text(body.rows[lookalikes].tolist())},"
            f" with words such as {quoted(labels[lookalikes[0]])}. --skip leaves rows out."
        )
        for row in lookalikes:
            del labels[row]
    summaries = np.zeros_like(present)
    summaries[list(labels)] = True
    claims = present & ~summaries
    if not claims.any():
        return np.zeros_like(present)
    first, last = np.flatnonzero(claims)[[0, -1]].tolist()
    unexplained = _unexplained(amounts, labels)
    for row in unexplained:
        _check_unexplained(body, row, labels[row], last, account)
    # Totals stand either over their claims or under them.
    if (totals := [row for row in labels if present[row]]) and totals[0] > first:
        _check_rows_after_total(body, totals[-1], claims & ~kept)
    return summaries | _unlabelled_totals(body, amounts, claims, kept)


def _under_their_labels(labels: dict[int, str], present: Mask, kept: Mask) -> dict[int, str]:
    """In a single column, a lone number under "Average" has that label."""
    lone = present & ~np.append(present[1:], False) & ~kept
    return {row + 1: label for row, label in labels.items() if row + 1 < len(lone) and lone[row + 1]}


def _lookalikes(body: Grid, labels: dict[int, str], unexplained: list[int]) -> list[int]:
    """The claims whose label only sounds like a summary: a comment, or a kind of claim that recurs."""
    uses, misses = Counter(labels.values()), Counter(labels[row] for row in unexplained)
    kinds = {
        label
        for label, count in misses.items()
        if 2 * count > uses[label] and count >= (2 if " " in label else 5) and may_name_kind(label)
    }
    comments = {row for row in unexplained if labels[row] not in kinds and _is_comment(body, row, labels[row])}
    return [row for row, label in labels.items() if label in kinds or row in comments]


def _is_comment(body: Grid, row: int, label: str) -> bool:
    """Whether `label` is a phrase such as "total loss of vehicle", in a row that starts with something else."""
    first = next(cell for cell in body.cells[row] if cell != "")
    return first != label and " " in label and names_total(label) and may_name_kind(label)


def _unexplained(amounts: Floats, labels: dict[int, str]) -> list[int]:
    """The labelled rows that are not the sum of the claims next to them, of all above them, or of all."""
    claims = ~np.isnan(amounts)
    claims[list(labels)] = False
    sums = _Sums(amounts, claims)
    bounds = [-1, *labels, len(amounts)]

    def adds_up(index: int) -> bool:
        before, row, after = bounds[index - 1 : index + 2]
        spans = [(before + 1, row), (row + 1, after), (0, row), (0, bounds[-1])]
        if not sums.count(before + 1, row):  # Straight under a subtotal, it may sum several groups.
            spans += [(start + 1, row) for start in bounds[max(index - _MOST_GROUPS, 0) : index]]
        return any(sums.match(amounts[row], *span) for span in spans)

    return [row for index, row in enumerate(labels, 1) if not math.isnan(amounts[row]) and not adds_up(index)]


def _summary_labels(body: Grid) -> dict[int, str]:
    """The rows in which a cell names a total or a statistic, ascending, each with that cell."""
    labels: dict[int, str] = {}
    for cells in body.cells.T.tolist():
        rows = [row for row, cell in enumerate(cells) if isinstance(cell, str)]
        # With their digits all alike, a million claim numbers are a few labels to judge.
        forms = "\0".join(cells[row].replace("\0", "") for row in rows).translate(_ONE_DIGIT).split("\0")
        if summaries := set(filter(_names_summary, set(forms))):
            labels = {row: cells[row] for row, form in zip(rows, forms, strict=True) if form in summaries} | labels
    return dict(sorted(labels.items()))


def _names_summary(label: str) -> bool:
    return len(label) > 1 and len(label.split()) <= 6 and (names_total(label) or names_statistic(label))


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
    sums = _Sums(amounts, claims)
    ends_block = np.zeros_like(claims)
    ends_block[rows] = np.diff(body.rows[rows], append=np.iinfo(np.int64).max) > 1
    for row in rows[_LEAST_SUMMED + 1 : -1][-_MOST_STATISTICS:].tolist():
        if not kept[row] and sums.match(amounts[row], 0, row) and not ends_block[row]:
            number = body.rows[row]
            raise InputError(
                f"Row {number} equals the sum of the claims above it, and more numbers follow."
                f" Pass --skip {number}- if they are summaries, or --keep {number} if they are claims."
            )
    start, subtotals = 0, 0.0
    for row in np.flatnonzero(ends_block).tolist():
        of_block = sums.count(start, row) >= _LEAST_SUMMED and sums.match(amounts[row], start, row)
        least = _LEAST_SUMMED - ("" in body.cells[row].tolist())
        of_all = row == rows[-1] and len(rows) > least and sums.match(amounts[row] + subtotals, 0, row)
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

    def __init__(self, amounts: Floats, counted: Mask) -> None:
        values = np.where(counted, amounts, 0.0)
        with np.errstate(over="ignore", invalid="ignore"):
            self._sums: list[float] = np.concatenate([[0.0], np.cumsum(values)]).tolist()
            units = (10.0**-places for places in range(7))
            self._unit = next((u for u in units if np.allclose(values / u, np.rint(values / u), 0, 1e-4)), 0.0)
        self._counts = np.concatenate([[0], np.cumsum(counted)])

    def count(self, start: int, stop: int) -> int:
        return int(self._counts[stop] - self._counts[start])

    def match(self, value: float, start: int, stop: int) -> bool:
        total, count = self._sums[stop] - self._sums[start], self.count(start, stop)
        rounding = self._unit * math.sqrt(count) + (0.5 if float(value).is_integer() else self._unit / 2)
        return count > 0 and abs(float(value) - total) <= min(rounding, abs(total) / 500) + 1e-6 * abs(total)
