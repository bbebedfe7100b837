"""Tell a triangle's header row, origin column and total row from its losses."""

import math
import re
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from xlrobust.errors import InputError
from xlrobust.names import quoted
from xlrobust.triangles.triangle import Entry

Rows = Sequence[Sequence[Entry]]

_AGE_STEPS = (0.25, 0.5, 1, 3, 6, 12)
_PERIOD_DAYS = ((28, 31), (89, 92), (181, 184), (365, 366))
_TOTAL = re.compile(r"\s*((grand|sub)[ -]?)?(totals?|sum|all)\b(?!.*\b(prior|earlier|before))", re.IGNORECASE)
_DIGIT = re.compile(r"\d")
_YEAR = re.compile(r"(?<!\d)(?:19|20)\d\d")


class Labels(NamedTuple):
    """The `rows` and `columns` that may hold losses, and where the labels stand. All count from 0."""

    rows: list[int]
    columns: list[int]
    header_row: int | None
    origin_column: int | None
    total_row: int | None
    label_rows: list[int]
    label_columns: list[int]


def find_labels(grid: Rows, header: bool | None, origins: bool | None) -> Labels:
    """Split `grid`. `header` and `origins` say whether its first row and column are labels, or None if unknown."""
    rows = [row for row, entries in enumerate(grid) if entries.count(None) < len(entries)]
    columns = [column for column, entries in enumerate(zip(*grid, strict=True)) if entries.count(None) < len(entries)]
    label_rows, label_columns = [0] if header else [], [0] if origins else []
    rows = [row for row in rows if row not in label_rows]
    columns = [column for column in columns if column not in label_columns]
    while rows and not _numbers([grid[rows[0]][column] for column in columns]) and _is_heading(grid, rows, columns):
        label_rows.append(rows.pop(0))
    while columns and not _numbers([grid[row][columns[0]] for row in rows]) and _names_origins(grid, rows, columns):
        label_columns.append(columns.pop(0))
    if not rows or not columns:
        raise no_losses()

    total_row = _named_total(grid, rows, columns, [*label_columns, columns[0]])
    if total_row is not None:
        rows = rows[: rows.index(total_row)]
    if rows and header is None and _is_header(grid, rows, columns, label_columns):
        label_rows.append(rows.pop(0))
    header_row = label_rows[-1] if label_rows else None
    if rows and origins is None and _is_origin_column(grid, rows, columns, header_row):
        label_columns.append(columns.pop(0))
    if not rows or not columns:
        raise no_losses()
    if total_row is None and _sums_the_rest(grid, rows, columns):
        total_row = rows.pop()
    origin_column = label_columns[-1] if label_columns else None
    if header_row is not None:
        _check_header(grid, rows, columns, header_row, origin_column)
    return Labels(rows, columns, header_row, origin_column, total_row, label_rows, label_columns)


def no_losses() -> InputError:
    """The error for a range of labels and blanks."""
    return InputError("There are no losses in triangle. Select cumulative losses, with origins down and ages across.")


def runs_newest_first(origins: Sequence[Entry]) -> bool:
    """Whether the origins' labels count down."""
    times = _numbers(origins) or [
        float(year[0]) for label in origins if isinstance(label, str) and (year := _YEAR.search(label))
    ]
    return len(times) > 1 and times[0] > times[-1] and times == sorted(times, reverse=True)


def _numbers(entries: Sequence[Entry]) -> list[float]:
    return [entry for entry in entries if isinstance(entry, float)]


def _has_digit(entry: Entry) -> bool:
    return isinstance(entry, float) or (entry is not None and _DIGIT.search(entry) is not None)


def _is_heading(grid: Rows, rows: list[int], columns: list[int]) -> bool:
    """Whether a first row without numbers is a title or a header, and not an origin that has no losses."""
    first, *others = (grid[rows[0]][column] for column in columns or [0])
    below = grid[rows[1]][columns[0]] if len(rows) > 1 and columns else None
    same_pattern = isinstance(first, str) and isinstance(below, str) and _DIGIT.sub("", first) == _DIGIT.sub("", below)
    return any(others) or not same_pattern


def _names_origins(grid: Rows, rows: list[int], columns: list[int]) -> bool:
    return any(grid[row][columns[0]] is not None for row in rows) or len(columns) > 1


def _named_total(grid: Rows, rows: list[int], columns: list[int], label_columns: list[int]) -> int | None:
    for position, row in enumerate(rows[1:], start=1):
        if any(isinstance(label := grid[row][column], str) and _TOTAL.match(label) for column in label_columns):
            if any(_numbers([grid[below][column] for column in columns]) for below in rows[position + 1 :]):
                raise InputError(f"There are numbers under the total in row {row + 1} of triangle. Leave them out.")
            return row
    return None


def _sums_the_rest(grid: Rows, rows: list[int], columns: list[int]) -> bool:
    """Whether the last row is an unnamed total: longer than the row above it, and equal to the columns' sums."""
    if len(rows) < 3 or _length(grid[rows[-1]]) <= _length(grid[rows[-2]]):
        return False
    for column in columns:
        *losses, total = (grid[row][column] for row in rows)
        # The rows of an exhibit are often rounded after they were added up.
        if isinstance(total, float) and not math.isclose(total, sum(_numbers(losses)), rel_tol=1e-3):
            return False
    return True


def _length(entries: Sequence[Entry]) -> int:
    """How far a row's numbers reach, without trailing zeros."""
    return next((end for end in range(len(entries), 0, -1) if entries[end - 1] and type(entries[end - 1]) is float), 0)


def _is_header(grid: Rows, rows: list[int], columns: list[int], label_columns: list[int]) -> bool:
    top = [grid[rows[0]][column] for column in columns]
    if len(rows) < 2:
        return False
    side = label_columns[-1] if label_columns else columns[0]
    corner, beneath = grid[rows[0]][side], [grid[row][side] for row in rows[1:]]
    side_is_labels = bool(label_columns) or _are_periods(_numbers(beneath))
    ages = _numbers(top if label_columns or (top[0] and not side_is_labels) else top[1:])
    rising = all(low < high for low, high in pairwise(ages))
    if side_is_labels and corner is None and rising:
        return True
    if sum(isinstance(entry, str) and _has_digit(entry) for entry in top[1:]) > len(ages):
        return True
    if len(ages) < 2 or not rising:
        return False
    if _are_periods(_numbers([corner, *beneath])) and _are_periods(_numbers([corner, beneath[0]])):
        ages = _numbers(top[1:]) if not label_columns else ages
        if corner != 0 and not (_are_ages(_numbers(top)) and len(ages) > 1):
            return False

    below = [grid[rows[1]][column] for column in columns]
    start = 1 if side_is_labels and not label_columns else 0
    like_losses = _are_alike(top[start:], below[start:], 1 / 10, 10)
    if side_is_labels and isinstance(corner, str) and not _has_digit(corner) and not like_losses:
        return True
    longer = len(rows) > 2 and 0 < _length(top) - _length(below) == _length(below) - _length(
        [grid[rows[2]][column] for column in columns]
    )
    longer = longer or (len(rows) == 2 and _length(top) > _length(below))
    if _are_ages(ages) or _are_dates(ages):
        if not (longer and like_losses) or (isinstance(corner, str) and not _has_digit(corner)):
            return True
    elif longer or like_losses or not _may_be_ages(ages):
        return False
    raise InputError(
        f"Row {rows[0] + 1} of triangle could be ages or losses. Select the triangle with both its header row and its "
        "origin column, and leave the corner cell empty."
    )


def _is_origin_column(grid: Rows, rows: list[int], columns: list[int], header_row: int | None) -> bool:
    side = [grid[row][columns[0]] for row in rows]
    numbers = _numbers(side)
    if len(columns) < 2:
        return False
    if header_row is not None:
        corner, *ages = (grid[header_row][column] for column in columns)
        if _has_digit(ages[0]) and not _has_digit(corner) and (len(ages) == 1 or _has_digit(ages[1])):
            return _are_periods(numbers) or len(set(numbers)) == len(numbers)
        if corner and _has_digit(corner) and _has_digit(ages[0]) and _same_kind(corner, ages[0]):
            return False
    if sum(isinstance(entry, str) and _has_digit(entry) for entry in side) > len(numbers):
        return True
    usual = _are_periods(numbers)
    if not usual and not (len(numbers) > 2 and _are_short_years(numbers)):
        return False
    # Read as losses, the column would end the diagonal with a lone value. Read as labels, that origin is empty.
    lengths = [_length([grid[row][column] for column in columns]) for row in rows[-2:]]
    ends_the_diagonal = lengths[-1] == 1 < lengths[0]
    beside = [grid[row][columns[1]] for row in rows]
    like_losses = 0 not in beside and _are_alike(side, beside, 0.8, 20)
    if usual and not (ends_the_diagonal and like_losses):
        return True
    if not usual and (ends_the_diagonal or not like_losses):
        return not ends_the_diagonal
    raise InputError(
        f"Column {columns[0] + 1} of triangle could be origins or losses. Select the triangle with both its header row "
        "and its origin column, and leave the corner cell empty."
    )


def _same_kind(first: Entry, second: Entry) -> bool:
    if isinstance(first, str) and isinstance(second, str):
        return re.sub(r"[\ds]", "", first) == re.sub(r"[\ds]", "", second)
    return isinstance(first, float) and isinstance(second, float)


def _are_alike(first: Sequence[Entry], second: Sequence[Entry], least: float, most: float) -> bool:
    """Whether each number in `second` is between `least` and `most` times its neighbour in `first`."""
    return all(
        least * one <= other <= most * one
        for one, other in zip(first, second, strict=True)
        if isinstance(one, float) and isinstance(other, float) and one and other
    )


def _steps(numbers: list[float]) -> list[float]:
    return [round(high - low, 6) for low, high in pairwise(numbers)]


def _are_ages(numbers: list[float]) -> bool:
    """Years, quarters or months of development, in even steps from the first or second."""
    steps = set(_steps(numbers))
    return len(steps) == 1 and (step := steps.pop()) in _AGE_STEPS and 0 <= numbers[0] <= 2 * step


def _may_be_ages(numbers: list[float]) -> bool:
    in_quarters = numbers[0] <= 12 and all(number % 3 == 0 for number in numbers[:-1])
    return len(numbers) > 3 and (in_quarters or len(set(_steps(numbers[:-1]))) == 1)


def _are_periods(numbers: list[float]) -> bool:
    """Origins as people number them, in either order: 1, 2, 3, or years, or dates."""
    if len(numbers) < 2:
        return False
    if numbers[0] > numbers[-1]:
        numbers = numbers[::-1]
    counted = numbers[0] in (0, 1) and all(high - low == 1 for low, high in pairwise(numbers))
    return counted or _are_dates(numbers)


def _are_short_years(numbers: list[float]) -> bool:
    return all(0 <= low < 100 and (high - low) % 100 == 1 for low, high in pairwise(numbers))


def _are_dates(numbers: list[float]) -> bool:
    """Rising years, date serials, or codes such as 202103, 20211 and 2021.25. A few periods may be missing."""
    first, last = numbers[0], numbers[-1]
    if not 1900 <= first < last < 22_000_000 or min(steps := _steps(numbers)) <= 0:
        return False

    def mostly(regular: list[bool]) -> bool:
        return sum(regular) >= 0.7 * len(regular)

    if last < 2200:
        within_years = (0.1, 0.7, 0.01, 0.03, 0.89, 0.91, 0.25, 0.5) if any(number % 1 for number in numbers) else ()
        return mostly([step == 1 or step in within_years for step in steps])
    if first >= 10_000 and last < 80_000:
        as_serials = any(mostly([low <= step <= high for step in steps]) for low, high in _PERIOD_DAYS)
        return as_serials or (last < 22_000 and all(step in (1, 7, 9) for step in steps) and first % 10 in (1, 2, 3, 4))
    months = [number // 100 if first > 19_000_000 else number for number in numbers]
    if months[0] < 190_000 or months[-1] > 220_000 or not all(1 <= month % 100 <= 12 for month in months):
        return False
    return mostly(
        [step in (1, 3, 6, 9, 12) for step in _steps([12 * (month // 100) + month % 100 for month in months])]
    )


def _check_header(grid: Rows, rows: list[int], columns: list[int], header_row: int, origin_column: int | None) -> None:
    """Refuse a column that its heading shows to be no age, and a triangle that lies on its side."""
    headings = [grid[header_row][column] for column in columns]
    if 2 * sum(map(_has_digit, headings)) > len(headings):
        for column, heading in zip(columns, headings, strict=True):
            if isinstance(heading, str) and not _has_digit(heading):
                filled = sum(isinstance(grid[row][column], float) and grid[row][column] != 0 for row in rows)
                # "Ultimate" may head a last age that only the oldest origins have reached.
                if filled > (len(rows) // 2 if column == columns[-1] else 0):
                    raise InputError(
                        f"Column {column + 1} of triangle is headed {quoted(heading)}, which is not an age. "
                        "Leave that column out."
                    )
    years = _numbers(headings)
    side = [] if origin_column is None else _numbers([grid[row][origin_column] for row in rows])
    if len(years) > 1 and _are_dates(years) and _are_ages(side):
        raise InputError(
            "triangle has its origins across and its ages down. Turn it with TRANSPOSE, so that origins run down."
        )
