"""Tell a triangle's header row, origin column and total row from its losses.

Text is always a label. Numbers are labels when they run as ages or origins do, unless they would serve just as well
as losses: then the range is refused, since either guess could give a wrong reserve without a sign.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from xlrobust.errors import InputError
from xlrobust.triangles.numbering import (
    are_ages,
    are_dates,
    are_origins,
    are_years_in_months,
    may_be_ages,
    may_be_origins,
)
from xlrobust.triangles.triangle import Entry
from xlrobust.triangles.wording import YEAR, has_digit, is_caption, is_total, pools_origins, same_pattern

Rows = Sequence[Sequence[Entry]]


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
    while found.label_rows and len(found.rows) > 2 and _continues_header(found):
        found.label_rows.append(found.rows.pop(0))
    if origins is None and len(found.columns) > 1 and _starts_with_origins(found):
        found.label_columns.append(found.columns.pop(0))
    while found.label_columns and len(found.columns) > 2 and _continues_origins(found):
        found.label_columns.append(found.columns.pop(0))
    if found.total_row is None and _ends_with_sums(found):
        found.total_row = found.rows.pop()
    return found


def no_losses() -> InputError:
    """The error for a range of labels and blanks."""
    return InputError("There are no losses in triangle. Select cumulative losses, with origins down and ages across.")


def runs_newest_first(origins: Sequence[Entry]) -> bool:
    """Whether the origins' labels count down."""
    times = numbers_among(origins) or [
        float(year[0]) for label in origins if isinstance(label, str) and (year := YEAR.search(label))
    ]
    return len(times) > 1 and times[0] > times[-1] and times == sorted(times, reverse=True)


def _filled(lines: Rows, skip_first: bool | None) -> list[int]:
    return [index for index, line in enumerate(lines) if line.count(None) < len(line) and (index or not skip_first)]


def numbers_among(entries: Sequence[Entry]) -> list[float]:
    """The entries that are numbers."""
    return [entry for entry in entries if type(entry) is float]


def _is_mostly_text(entries: Sequence[Entry]) -> bool:
    """Whether labels such as "12m" and "2021Q1" outnumber the numbers."""
    texts = [entry for entry in entries if type(entry) is str]
    return bool(texts) and sum(map(has_digit, texts)) > len(numbers_among(entries))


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
    first_column = next((rank for rank, column in enumerate(columns) if numbers_among(found.down(column))), None)
    if first_column is None:
        raise no_losses()
    while not numbers_among(top := found.across(rows[0])):
        # A lone label like the one beneath it is an origin without losses.
        if not any(top[1:]) and same_pattern(top[0], found.grid[rows[1]][columns[0]]):
            break
        found.label_rows.append(rows.pop(0))
    found.label_columns += [column for column in columns[:first_column] if any(found.down(column))]
    del columns[:first_column]

    for column in [*found.label_columns, columns[0]]:
        for rank, label in enumerate(found.down(column)):
            if type(label) is str and rank and is_total(label):
                found.total_row = rows[rank]
                if any(numbers_among(found.across(row)) for row in rows[rank + 1 :]):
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
        math.isclose(total, sum(numbers_among(losses)), rel_tol=1e-3)
        for *losses, total in map(found.down, found.columns)
        if isinstance(total, float)
    )


def _starts_with_header(found: Labels) -> bool:
    top, *below = map(found.across, found.rows[:3])
    corner, *side = found.down(found.columns[0] if found.origin_column is None else found.origin_column)
    has_origins = (
        found.origin_column is not None or are_origins(numbers_among(side)) or may_be_origins(numbers_among(side))
    )
    if has_origins and found.origin_column is None and not are_ages(numbers_among(top)):
        if corner and isinstance(corner, float):
            return False
        top, below = top[1:], [row[1:] for row in below]
    if isinstance(corner, str) and pools_origins(corner):
        return False
    if _is_mostly_text(top[1:]):
        return True
    ages = _ages_in(top)
    if len(ages) < 2:
        return False
    is_unnamed = has_origins and (corner is None or (is_caption(corner) and has_digit(side[0])))
    if ages != sorted(set(ages)):
        # A header in the wrong order is still no origin.
        return (is_unnamed or _are_shuffled_ages(ages)) and not _continues_the_steps([top, *below])
    if is_unnamed:
        return True

    continues_the_steps = _continues_the_steps([top, *below])
    like_losses = _are_alike(top, below[0], 1 / 10, 10)
    if are_ages(ages) or are_dates(ages):
        if not (continues_the_steps and like_losses):
            return True
    elif continues_the_steps or like_losses or not may_be_ages(ages):
        return False
    raise _two_readings(f"Row {found.rows[0] + 1} of triangle could be ages")


def _ages_in(row: Sequence[Entry]) -> list[float]:
    """The numbers of a row. After a run of ages, zeros are only links to spare cells."""
    ages = numbers_among(row[: row_length(row)])
    return ages if len(ages) > 4 and are_ages(ages) else numbers_among(row)


def _are_shuffled_ages(numbers: list[float]) -> bool:
    """Whether `numbers` are ages that were sorted as text, or from the oldest."""
    in_order = sorted(numbers)
    return len(numbers) > 4 and are_ages(in_order) and numbers in (sorted(numbers, key=str), in_order[::-1])


def _continues_the_steps(rows: Rows) -> bool:
    """The oldest origin is one step longer than the next, while a header is as long as the oldest origin."""
    lengths = list(map(row_length, rows))
    return lengths[0] > lengths[1] and len({high - low for high, low in pairwise(lengths)}) == 1


def _continues_header(found: Labels) -> bool:
    """Whether the row under a header is one too, as months are under years of development."""
    side = found.columns[0] if found.origin_column is None else found.origin_column
    heading, label, next_label = (found.grid[row][side] for row in (found.label_rows[-1], *found.rows[:2]))
    has_origins = found.origin_column is not None or not (heading and has_digit(heading))
    if has_origins and label and not is_caption(label):
        return False
    rows = [found.across(row)[has_origins and found.origin_column is None :] for row in found.rows[:3]]
    if not numbers_among(rows[0]):
        return _is_mostly_text(rows[0])
    ages = sorted(set(_ages_in(rows[0])))
    if len(ages) < 2:
        return False
    usual = are_ages(ages) or are_dates(ages)
    if has_origins and has_digit(next_label):
        return usual or may_be_ages(ages)
    in_order = ages == _ages_in(rows[0]) or _are_shuffled_ages(_ages_in(rows[0]))
    unlike_losses = len(ages) > 4 or not _are_alike(rows[0], rows[1], 1 / 10, 10)
    return usual and in_order and unlike_losses and not _continues_the_steps(rows)


def _continues_origins(found: Labels) -> bool:
    """Whether the column beside the origins numbers them again, as years do beside a count."""
    column = found.columns[0]
    if found.header_row is not None and has_digit(found.grid[found.header_row][column]):
        return False
    numbers = numbers_among(found.down(column))
    return len(numbers) > 2 and are_origins(numbers) and row_length(found.across(found.rows[-1])) > 1


def _starts_with_origins(found: Labels) -> bool:
    side = found.down(found.columns[0])
    numbers = numbers_among(side)
    if found.header_row is not None:
        corner, *ages = found.across(found.header_row)
        if not has_digit(corner) and all(map(has_digit, ages[:2])):
            return found.origin_column is None or are_origins(numbers)
        if corner and has_digit(corner) and same_pattern(corner, ages[0]):
            return False
    if _is_mostly_text(side):
        return True
    # Ages that run down are labels too, of a triangle that lies on its side.
    usual = are_origins(numbers) or (len(numbers) > 4 and are_years_in_months(numbers))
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
