"""Read a triangle that has a row for each origin and a column for each age or valuation date."""

import re
from collections import Counter
from collections.abc import Sequence
from functools import partial
from itertools import pairwise

import numpy as np

from xlrobust.errors import InputError
from xlrobust.files import headings
from xlrobust.files.account import Account
from xlrobust.files.amounts import Amounts, fault_at, read_amounts
from xlrobust.files.grid import Cell, CellArray, Grid, Indices, Mask, cell_text
from xlrobust.files.kinds import is_amount, is_dash, is_not_available, is_word, where
from xlrobust.files.options import ReadOptions
from xlrobust.files.periods import DateOrder, is_period, read_age, read_periods
from xlrobust.files.segments import segment_columns, split_rows
from xlrobust.files.table import Table, check_field_counts
from xlrobust.files.triangles.entries import Entries, Source, TriangleOptions
from xlrobust.files.triangles.prior import pooled_rows
from xlrobust.inputs import Floats
from xlrobust.limits import MAX_TRIANGLE_SIDE, check_limit
from xlrobust.names import quoted
from xlrobust.triangles.numbering import are_ages, are_years_in_months
from xlrobust.triangles.wording import is_age_text, is_origin_text, pools_origins

_TITLE_ROWS = 50
_AGE_STEPS = (0.25, 0.5, 1, 3, 6, 12)
_ORDERS: tuple[DateOrder, ...] = ("dmy", "mdy")


def ages_row(grid: Grid) -> int | None:
    """The position of the row of ages or valuation dates, under any titles."""
    check_limit(len(grid.columns), 2 * MAX_TRIANGLE_SIDE, "columns", "Use longer periods.")
    for row, cells in enumerate(grid.cells[: min(_TITLE_ROWS, len(grid.rows) - 1)]):
        columns = age_columns(cells)
        below = sum(map(is_amount, grid.cells[row + 1]))
        if columns and 2 * len(columns) >= below:
            above = set(grid.cells[row - 1, columns]) if row else set()
            # Under headings of their own, numbers such as 1, 2, 3 are a record of a long file.
            if len(above) < len(columns) or not all(map(is_word, above)):
                return row
        if sum(map(is_amount, cells)) >= 3:
            break
    return None


def age_columns(cells: CellArray, *, vouched: bool = False) -> list[int]:
    """The columns that the header `cells` give to ages or valuation dates. None if they are no such header."""
    periods = [column for column, cell in enumerate(cells) if is_period(cell)]
    aged = {column: age for column, cell in enumerate(cells) if (age := read_age(cell)) is not None}
    if len(periods) > max(len(aged), 1):
        is_header = _are_regular([cells[column] for column in periods]) and not _has_other_numbers(cells, periods)
        return periods if vouched or is_header else []
    forms = {column: re.sub(r"[\d.,s]", "", cell_text(cells[column]).lower()) for column in aged}
    form = Counter(forms.values()).most_common(1)[0][0] if forms else ""
    columns = [column for column in aged if forms[column] == form]
    ages = sorted({aged[column] for column in columns})
    if len(ages) < 2:
        return []
    if vouched or form:
        return columns
    if _has_other_numbers(cells, columns):
        return []
    steps = Counter(round(later - earlier, 6) for earlier, later in pairwise(ages))
    step, times = steps.most_common(1)[0]
    is_even = step in _AGE_STEPS and ages[0] <= 2 * step and 2 * times >= len(ages) - 1
    has_corner = any(
        not text or headings.names_origin(text) or headings.names_period(text) for text in map(str, cells[: columns[0]])
    )
    return columns if is_even or has_corner else []


def _has_other_numbers(cells: CellArray, columns: list[int]) -> bool:
    """Whether the row is a record, and `columns` only look like ages. One mistyped age must not hide a header."""
    others = [cell for column, cell in enumerate(cells) if column not in columns]
    if len(columns) > 3:
        others = others[: max(columns[0] - 1, 1)] if columns[0] else []
    return any(is_amount(cell) or is_period(cell) or read_age(cell) is not None for cell in others)


def _are_regular(cells: list[Cell]) -> bool:
    for periods in filter(None, (read_periods(list(set(cells)), order) for order in _ORDERS)):
        steps = np.diff(sorted(period.start for period in periods))
        if steps.size and 2 * np.isin(steps, (1, 3, 6, 12)).sum() > steps.size:
            return True
    return False


def read_wide(table: Table, ages: list[int], options: ReadOptions, layout: TriangleOptions, account: Account) -> Source:
    """The entries of each segment. Without `ages`, the file has no row of them, and columns count from 1."""
    if ages:
        check_field_counts(table)
    by = segment_columns(table, options.by, account)
    body = table.body
    origin = table.find(layout.origin, "--origin") if layout.origin else _origin_column(table, ages, by)
    columns = [column for column in ages or table.number_columns if column != origin and column not in by]
    if len(columns) < 2:
        raise InputError(
            "No triangle was found. It needs a column for each age, or three columns: origin, age and losses."
            " If the file has them, name its header row with --header."
        )
    if (not ages or origin in (None, *ages)) and all(is_origin_text(table.headings[column]) for column in columns):
        raise InputError(
            f"The columns are headed by origins or dates, such as {quoted(table.headings[columns[0]])}, not by ages."
            " Lay the triangle out with its origins down the first column and its ages across."
        )
    age_labels = np.array([table.headings[c] if ages else n for n, c in enumerate(columns, 1)], dtype=object)
    named = {} if origin is None else {"origin": table.name(origin)}
    losses = f"{table.name(columns[0])} to {table.name(columns[-1])}"
    account.columns = named | {"losses": losses} | account.columns
    account.unused_columns = [table.name(c) for c in table.number_columns if c not in (*by, origin, *columns)]
    if ages:
        _check_unused_columns(table, columns, [*by, origin], account)
    else:
        account.note("No row of ages was found, so the columns were numbered from 1. --header names one.")

    amounts = read_amounts(body, columns, options, account)
    labels = body.rows.astype(object) if origin is None else body.cells[:, origin]
    rows = _origin_rows(table, labels, columns, amounts, options.keep.holds(body.rows), account)
    rows = rows[~pooled_rows(labels[rows], body.rows[rows], options, account)]
    values, faulty = _values(body.cells[:, columns], amounts, bool(layout.incremental), rows, account)
    is_turned = _has_origins_across(age_labels, labels[rows], values[rows]) and origin is not None
    if is_turned:
        account.note("The origins run across and the ages down, so the triangle was turned.")

    def entries(members: Indices) -> Entries:
        if (faults := np.argwhere(faulty[members])).size:
            raise fault_at(body, members[faults[0, 0]], columns[faults[0, 1]], account)
        down, across = np.nonzero(~np.isnan(values[members]))
        sides = [labels[members[down]] if origin is not None else (down + 1).astype(object), age_labels[across]]
        origins, entry_ages = sides[::-1] if is_turned else sides
        return Entries(origins, entry_ages, values[members[down], across], body.rows[members[down]])

    return [(name, partial(entries, members)) for name, members in split_rows(table, by, rows, account)]


def _check_unused_columns(table: Table, ages: list[int], labels: Sequence[int | None], account: Account) -> None:
    """A column among the ages, or one that goes on with their staircase, holds losses whatever its heading."""
    counts = where(is_amount, table.body.cells[:MAX_TRIANGLE_SIDE]).sum(axis=0)
    for column in range(max(ages[0] - 1, 0), min(ages[-1] + 2, len(counts))):
        heading, is_last = table.headings[column], column > ages[-1]
        if column in ages or column in labels or not counts[column] or (is_last and counts[column] > counts[ages[-1]]):
            continue
        if ages[0] < column < ages[-1] or not is_word(heading) or any(map(str.isdigit, heading)):
            raise InputError(
                f"The numbers in column {table.body.letter(column)} stand under {quoted(heading)}, which is not like"
                " the other ages. Correct that heading, or remove the column."
            )
        if is_last and 2 * counts[column] <= counts.max():
            account.note(f"{quoted(heading)} is no age, so it was not used. --tail allows for later development.")


def _origin_column(table: Table, ages: Sequence[int], by: Sequence[int]) -> int | None:
    free = [column for column in range(len(table.headings)) if column not in (*ages, *by)]
    sample = table.body.cells[:MAX_TRIANGLE_SIDE]
    # A corner of 0 over the years reads as an age. Where origins run across, "AY 2020" heads losses.
    has_corner = bool(ages and free and free[0] < ages[0])
    for column in [*free, *ages[:1]] if ages else free[:1]:
        labels = [cell for cell in sample[:, column] if cell != ""]
        periods = list(filter(is_period, labels))
        is_named = headings.names_origin(table.headings[column]) and (column in free or not has_corner)
        if is_named or (2 * len(periods) > len(labels) and _are_regular(periods)):
            return column
    if ages:
        return next((column for column in free if column < ages[0] and (sample[:, column] != "").any()), None)
    labels = [cell_text(cell) for cell in sample[:, free[0]] if cell != ""] if free else []
    counts = [str(number) for number in range(len(labels) + 1)]
    is_counted = len(labels) > 2 and (labels[:-1] in (counts[:-2], counts[1:-1]))
    return free[0] if is_counted or 2 * sum(map(is_word, labels)) > len(labels) else None


def _origin_rows(
    table: Table, labels: CellArray, columns: list[int], amounts: Amounts, kept: Mask, account: Account
) -> Indices:
    """The rows that hold an origin's losses. The others go on the account."""
    body = table.body
    has_amount = ~np.isnan(amounts.values).all(axis=1)
    heading = [table.headings[column] for column in columns]
    repeated = np.array([cell_text(first) == heading[0] for first in body.cells[:, columns[0]]])
    repeated[repeated] = [list(map(cell_text, row)) == heading for row in body.cells[repeated][:, columns]]
    repeated &= ~where(_is_dated, labels)
    if any(heading) and len(labels) > 1 and not kept[0]:
        # Months may stand under years of development. Without an origin column, only their even steps show it.
        is_numbered = bool((labels == body.rows).all())
        is_unnamed = len(columns) > 4 if is_numbered else _is_dated(labels[1]) and not _is_dated(labels[0])
        repeated[0] |= is_unnamed and are_ages(amounts.values[0].tolist()) and not np.isnan(amounts.values[1, -1])
    summaries = where(_is_summary, labels) & ~kept
    origins = (labels != "") & ~summaries & ~repeated
    dated = where(_is_dated, labels)
    if 2 * np.count_nonzero(dated & origins & has_amount) > np.count_nonzero(origins & has_amount):
        origins &= dated | kept
    origins &= has_amount | (dated & amounts.faulty.any(axis=1))
    if not origins.any():
        raise InputError("No row holds an origin with its losses. Name the header row with --header.")

    last = int(np.flatnonzero(origins)[-1])
    strays = has_amount & ~origins & ~summaries & ~repeated
    start = 0
    for row in np.flatnonzero(strays).tolist():
        if labels[row] == "" and _is_column_sum(amounts.values[row], amounts.values[start:row][origins[start:row]]):
            summaries[row], start = True, row
        elif row <= last + (labels[row] == "" or any(map(str.isdigit, str(labels[row])[:1]))):
            number, label = body.rows[row], quoted(labels[row]) if labels[row] != "" else "no label"
            raise InputError(
                f"Row {number} has numbers, but {label} for an origin. Correct it, or pass --skip {number}"
                f" to leave it out, or --skip {number}- if another table starts there."
            )
        else:
            break
    account.skip("a total or other summary", body.rows[summaries])
    account.skip("the header again", body.rows[repeated])
    account.skip("under the triangle, and no origin", body.rows[strays & ~summaries])
    account.skip("no amount", body.rows[~origins & ~has_amount & ~summaries & ~repeated])
    return np.flatnonzero(origins)


def _is_dated(label: Cell) -> bool:
    text = cell_text(label)
    return is_period(label) or pools_origins(text) or (read_age(label) is not None and not _is_summary(label))


def _is_summary(label: Cell) -> bool:
    text = cell_text(label)
    return not pools_origins(text) and (headings.names_total(text) or headings.names_average(text))


def _is_column_sum(row: Floats, above: Floats) -> bool:
    given = ~np.isnan(row)
    with np.errstate(over="ignore", invalid="ignore"):
        return len(above) > 1 and np.allclose(row[given], np.nansum(above, axis=0)[given], rtol=1e-3, atol=0)


def _values(
    cells: CellArray, amounts: Amounts, incremental: bool, rows: Indices, account: Account
) -> tuple[Floats, Mask]:
    """The losses, and the cells that should have held one."""
    values, empty = amounts.values.copy(), np.isnan(amounts.values)
    dashes, words, future = (np.zeros_like(empty) for _ in range(3))
    for found, test in ((dashes, is_dash), (words, is_word), (future, is_not_available)):
        found[empty] = where(test, cells[empty])
    future &= np.cumsum(~empty[:, ::-1], axis=1)[:, ::-1] == 0
    if not incremental:
        dashes &= np.cumsum(np.abs(values) > 0, axis=1) == 0
    values[dashes] = 0.0
    if dashes[rows].any():
        account.note(f"A dash {'' if incremental else 'before the first loss of an origin '}was read as zero.")
    return values, (amounts.faulty | words) & ~future


def _count_months(labels: CellArray) -> bool:
    """Whether `labels` can only be ages."""
    distinct = set(labels)
    ages = sorted(age for age in map(read_age, distinct) if age is not None)
    return all(map(is_age_text, distinct)) or are_years_in_months(ages)


def _has_origins_across(top: CellArray, side: CellArray, values: Floats) -> bool:
    are_aged = all(read_age(label) is not None for label in set(side))
    are_origins = all(is_period(label) or is_origin_text(label) for label in top) or (
        _count_months(side) and not _count_months(top)
    )
    return (
        are_aged
        and are_origins
        and not any(map(is_origin_text, side))
        and bool(np.mean(np.abs(values[:, 0]) > 0) > 0.5)
    )
