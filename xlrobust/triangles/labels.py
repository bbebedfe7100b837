"""Tell a triangle's header row, origin column and total row from its losses.

Text is always a label. Numbers are labels when they run as ages or origins do, unless they would serve just as well
as losses: then the range is refused, since either guess could give a wrong reserve without a sign.
"""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from xlrobust.errors import InputError
from xlrobust.names import quoted
from xlrobust.triangles.numbering import are_ages, are_dates, are_origins, may_be_ages, may_be_origins
from xlrobust.triangles.triangle import Entry

Rows = Sequence[Sequence[Entry]]

_OLDER_ORIGINS = re.compile(r"prior|earlier|before|older|pre\b", re.IGNORECASE)
_TOTAL = re.compile(r"((grand|sub)[ -]?)?(totals?|sum|all)\b", re.IGNORECASE)
_DIGIT = re.compile(r"\d")
_YEAR = re.compile(r"(?<!\d)(?:19|20)\d\d")


@dataclass
class Labels:
    """The `rows` and `columns` of `grid` that may hold losses, and those that are labels. All count from 0."""

    grid: Rows
    rows: list[int]
    columns: list[int]
    label_rows: list[int] = field(default_factory=list)
    label_columns: list[int] = field(default_factory=list)
    total_row: int | None = None

    @property
    def header_row(self) -> int | None:
        """The label row nearest the losses."""
        return self.label_rows[-1] if self.label_rows else None

    @property
    def origin_column(self) -> int | None:
        """The label column nearest the losses."""
        return self.label_columns[-1] if self.label_columns else None

    def across(self, row: int) -> list[Entry]:
        """A row, without the label columns."""
        entries = self.grid[row]
        return [entries[column] for column in self.columns]

    def down(self, column: int) -> list[Entry]:
        """A column, without the label rows."""
        return [self.grid[row][column] for row in self.rows]


def find_labels(grid: Rows, header: bool | None, origins: bool | None) -> Labels:
    """Split `grid`. `header` and `origins` say whether its first row and column are labels, or None if unknown."""
    found = Labels(grid, _filled(grid, header), _filled(list(zip(*grid, strict=True)), origins))
    found.label_rows += [0] if header else []
    found.label_columns += [0] if origins else []
    _strip_text(found)
    if header is None and len(found.rows) > 1 and _starts_with_header(found):
        found.label_rows.append(found.rows.pop(0))
    if origins is None and len(found.columns) > 1 and _starts_with_origins(found):
        found.label_columns.append(found.columns.pop(0))
    if found.total_row is None and _ends_with_sums(found):
        found.total_row = found.rows.pop()
    _check_header(found)
    return found


def no_losses() -> InputError:
    """The error for a range of labels and blanks."""
    return InputError("There are no losses in triangle. Select cumulative losses, with origins down and ages across.")


def runs_newest_first(origins: Sequence[Entry]) -> bool:
    """Whether the origins' labels count down."""
    times = _numbers(origins) or [
        float(year[0]) for label in origins if isinstance(label, str) and (year := _YEAR.search(label))
    ]
    return len(times) > 1 and times[0] > times[-1] and times == sorted(times, reverse=True)


def _filled(lines: Rows, skip_first: bool | None) -> list[int]:
    return [index for index, line in enumerate(lines) if line.count(None) < len(line) and (index or not skip_first)]


def _numbers(entries: Sequence[Entry]) -> list[float]:
    return [entry for entry in entries if type(entry) is float]


def _has_digit(entry: Entry) -> bool:
    return isinstance(entry, float) or (entry is not None and _DIGIT.search(entry) is not None)


def _is_mostly_text(entries: Sequence[Entry]) -> bool:
    """Whether labels such as "12m" and "2021Q1" outnumber the numbers."""
    texts = [entry for entry in entries if type(entry) is str]
    return bool(texts) and sum(map(_has_digit, texts)) > len(_numbers(entries))


def _same_pattern(first: Entry, second: Entry) -> bool:
    """Whether two entries are both numbers, or differ only as "1 year" and "2 years" do."""
    if isinstance(first, str) and isinstance(second, str):
        return re.sub(r"[\ds]", "", first) == re.sub(r"[\ds]", "", second)
    return isinstance(first, float) and isinstance(second, float)


def row_length(entries: Sequence[Entry]) -> int:
    """How far a row's numbers reach, without trailing zeros."""
    length = len(entries)
    while length and not (entries[length - 1] and type(entries[length - 1]) is float):
        length -= 1
    return length


def _are_alike(first: Sequence[Entry], second: Sequence[Entry], least: float, most: float) -> bool:
    """Whether each number in `second` is between `least` and `most` times its neighbour in `first`."""
    return all(
        least * one <= other <= most * one
        for one, other in zip(first, second, strict=True)
        if isinstance(one, float) and isinstance(other, float) and one and other
    )


def _strip_text(found: Labels) -> None:
    """Set aside the leading rows and columns that hold no number, and a row named as a total."""
    rows, columns = found.rows, found.columns
    first_column = next((rank for rank, column in enumerate(columns) if _numbers(found.down(column))), None)
    if first_column is None:
        raise no_losses()
    while not _numbers(top := found.across(rows[0])):
        # A lone label like the one beneath it is an origin without losses.
        if not any(top[1:]) and _same_pattern(top[0], found.grid[rows[1]][columns[0]]):
            break
        found.label_rows.append(rows.pop(0))
    found.label_columns += [column for column in columns[:first_column] if any(found.down(column))]
    del columns[:first_column]

    for column in [*found.label_columns, columns[0]]:
        for rank, label in enumerate(found.down(column)):
            if type(label) is str and rank and _TOTAL.match(label) and not _OLDER_ORIGINS.search(label):
                found.total_row = rows[rank]
                if any(_numbers(found.across(row)) for row in rows[rank + 1 :]):
                    raise InputError(
                        f"There are numbers under the total in row {rows[rank] + 1} of triangle. Leave them out."
                    )
                del rows[rank:]
                return


def _ends_with_sums(found: Labels) -> bool:
    """Whether the last row is an unnamed total: longer than the row above it, and equal to the columns' sums."""
    if len(found.rows) < 3 or row_length(found.across(found.rows[-1])) <= row_length(found.across(found.rows[-2])):
        return False
    # The rows of an exhibit are often rounded after they were added up.
    return all(
        math.isclose(total, sum(_numbers(losses)), rel_tol=1e-3)
        for *losses, total in map(found.down, found.columns)
        if isinstance(total, float)
    )


def _starts_with_header(found: Labels) -> bool:
    top, *below = map(found.across, found.rows[:3])
    corner, *side = found.down(found.columns[0] if found.origin_column is None else found.origin_column)
    has_origins = found.origin_column is not None or are_origins(_numbers(side)) or may_be_origins(_numbers(side))
    if has_origins and found.origin_column is None and not are_ages(_numbers(top)):
        if corner and isinstance(corner, float):
            return False
        top, below = top[1:], [row[1:] for row in below]
    if _is_mostly_text(top[1:]):
        return True
    ages = _numbers(top)
    if len(ages) < 2 or ages != sorted(set(ages)):
        return False
    is_caption = isinstance(corner, str) and not _has_digit(corner) and not _OLDER_ORIGINS.search(corner)
    if has_origins and (corner is None or (is_caption and _has_digit(side[0]))):
        return True

    # The oldest origin is one step longer than the next, while a header is as long as the oldest origin.
    lengths = [row_length(row) for row in (top, *below)]
    continues_the_steps = lengths[0] > lengths[1] and len({high - low for high, low in pairwise(lengths)}) == 1
    like_losses = _are_alike(top, below[0], 1 / 10, 10)
    if are_ages(ages) or are_dates(ages):
        if not (continues_the_steps and like_losses):
            return True
    elif continues_the_steps or like_losses or not may_be_ages(ages):
        return False
    raise _two_readings(f"Row {found.rows[0] + 1} of triangle could be ages")


def _starts_with_origins(found: Labels) -> bool:
    side = found.down(found.columns[0])
    numbers = _numbers(side)
    if found.header_row is not None:
        corner, *ages = found.across(found.header_row)
        if not _has_digit(corner) and all(map(_has_digit, ages[:2])):
            return found.origin_column is None or are_origins(numbers)
        if corner and _has_digit(corner) and _same_pattern(corner, ages[0]):
            return False
    if _is_mostly_text(side):
        return True
    usual = are_origins(numbers)
    if not usual and not may_be_origins(numbers):
        return False

    # Read as losses, the column would end the diagonal with a lone value. Read as labels, that origin is empty.
    before_last, last = (row_length(found.across(row)) for row in found.rows[-2:])
    ends_the_diagonal = last == 1 < before_last
    beside = found.down(found.columns[1])
    like_losses = 0 not in beside and _are_alike(side, beside, 0.8, 20)
    if usual and not (ends_the_diagonal and like_losses):
        return True
    if not usual and (ends_the_diagonal or not like_losses):
        return not ends_the_diagonal
    raise _two_readings(f"Column {found.columns[0] + 1} of triangle could be origins")


def _two_readings(doubt: str) -> InputError:
    return InputError(
        f"{doubt} or losses. Select the triangle with both its header row and its origin column, "
        "and leave the corner cell empty."
    )


def _check_header(found: Labels) -> None:
    """Refuse a column that its heading shows to be no age, and a triangle that lies on its side."""
    if found.header_row is None:
        return
    headings = found.across(found.header_row)
    years = _numbers(headings)
    if len(years) < len(headings) < 2 * sum(map(_has_digit, headings)):
        for column, heading in zip(found.columns, headings, strict=True):
            # "Ultimate" may head a last age that only the oldest origins have reached.
            allowed = len(found.rows) // 2 if column == found.columns[-1] else 0
            if heading and not _has_digit(heading) and sum(map(bool, _numbers(found.down(column)))) > allowed:
                raise InputError(
                    f"Column {column + 1} of triangle is headed {quoted(heading)}, which is not an age. "
                    "Leave that column out."
                )
    if (
        years
        and are_dates(years)
        and found.origin_column is not None
        and are_ages(_numbers(found.down(found.origin_column)))
    ):
        raise InputError(
            "triangle has its origins across and its ages down. Turn it with TRANSPOSE, so that origins run down."
        )
