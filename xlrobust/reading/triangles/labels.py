"""Find a wide triangle's header row and origin column.

With both there, the corner gives them away: a blank or a caption, with a run of labels under it and another beside it.
With one or none, numbers that run as ages or origins do are labels, unless they would serve just as well as losses.
Then the range is refused, since either guess could give a wrong reserve without a sign.
"""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from xlrobust.errors import InputError, remedy
from xlrobust.reading.grid import Cell, Grid
from xlrobust.reading.triangles import runs
from xlrobust.reading.triangles.runs import entry, form, numbers_among
from xlrobust.reading.words.development import names_origin, names_period, pools_origins

Rows = Sequence[Sequence[Cell]]

_MARGIN = 30
_TITLE_ROWS = 50
_DATED_TITLES = 5
_CODE = re.compile(r"[A-Z]\d{4}")


class Labels(NamedTuple):
    """The `header` row and the `origin` column, if there are any. A header in words alone `has_ages` False."""

    header: int | None
    origin: int | None
    has_ages: bool = True


def labels_at_corner(rows: Rows) -> Labels | None:
    """Both labels of a table that has both, whatever stands above it or beside it."""
    for column in range(min(len(rows[0]) - 2, _MARGIN)):
        side = [row[column] for row in rows[: 2 * _TITLE_ROWS]]
        labelled = [row for row, cell in enumerate(side) if form(cell) and entry(cell) and not pools_origins(cell)]
        for start in labelled[:_DATED_TITLES]:
            if numbers_among(rows[start][column + 1 :]) and runs.run_as_labels(side[start:]):
                if (header := _header_above(rows, start, column)) is not None:
                    return Labels(header, column)
                break
    return None


def _header_above(rows: Rows, start: int, column: int) -> int | None:
    """The nearest row of ages over the origins that `start` in `column`, or else the nearest of rising numbers."""
    is_leftmost, rising = not numbers_among(rows[start][:column]), None
    for row in reversed(range(start)):
        corner, *cells = rows[row][column:]
        labels = [cell for cell in cells if form(cell)]
        numbers = numbers_among(cells[: _reach(cells)])
        if len(set(labels)) < 2 or pools_origins(corner) or _are_codes_under_ages(rows, row, column):
            continue
        if entry(corner) == 0:  # a link to an empty corner, or else an origin
            if is_leftmost and (
                not numbers or runs.are_ages(numbers) or runs.may_be_ages(numbers) or runs.are_periods(labels)
            ):
                return row
        elif form(corner) not in (form(rows[start][column]), form(labels[0])):
            if is_header(cells) and (is_leftmost or len(labels) > 2):
                return row
            if rising is None and is_leftmost and not form(corner) and _rise(cells):
                rising = row
    return rising


def _are_codes_under_ages(rows: Rows, row: int, column: int) -> bool:
    """Whether `row` holds codes such as C0010, which Solvency II's forms give to the ages and the totals alike."""
    codes = [cell for cell in rows[row][column + 1 :] if cell != ""]
    return row > 0 and all(_CODE.fullmatch(str(cell)) for cell in codes) and is_header(rows[row - 1][column + 1 :])


def is_header(cells: Sequence[Cell]) -> bool:
    """Whether most of the labels among `cells` are ages, periods, or text of one form such as "0-12" and "12-24"."""
    labels = [cell for cell in cells if form(cell)]
    if len(set(labels)) < 2:
        return False
    usual = Counter(map(form, labels)).most_common(1)[0][0]
    alike = [cell for cell in labels if form(cell) == usual]
    if numbers := numbers_among(alike):
        return runs.are_mostly_ages(numbers) or runs.are_periods(alike)
    texts = [cell for cell in cells if isinstance(entry(cell), str)]
    return len(set(alike)) > 1 and 2 * len(labels) > len(texts)


def labels_without_corner(grid: Grid, rows: Rows, known: Labels, may_have_header: bool) -> Labels:
    """The labels of a table that lacks one or both of them, beyond those that are `known`."""
    header, origin = known.header, known.origin
    below = range(0 if header is None else header + 1, len(rows))
    # A title may hold one number.
    top = next((row for row in below if sum(map(bool, map(form, rows[row]))) > 1), below.start)
    numbered = [row for row in rows[top:] if numbers_among(row)] or rows
    free = range(0 if origin is None else origin + 1, len(rows[0]))
    first = next((column for column in free if _holds_numbers([row[column] for row in numbered])), None)
    if first is None:
        raise no_losses()
    origin = next((column for column in reversed(range(first)) if any(row[column] != "" for row in numbered)), origin)

    side = [row[first] for row in rows[top + 1 :] if numbers_among([row[first]])]
    has_origins = origin is None and (runs.are_origins(side) or runs.may_be_origins(numbers_among(side)))
    while may_have_header and top + 1 < len(rows):
        if any(map(pools_origins, rows[top][: first + 1])) and not runs.are_periods(numbers_among(rows[top])):
            break
        lines = [row[first:] for row in rows[top : top + 3]]
        if has_origins and not runs.are_ages(numbers_among(lines[0])):
            if numbers_among(lines[0][:1]) not in ([], [0]):
                break
            lines = [line[1:] for line in lines]
        is_cornered = header is None and origin is not None and _is_corner(rows[top][origin], rows[top + 1][origin])
        if not (
            (is_cornered and _rise(lines[0]))
            or _is_header_alone(lines, None if header is not None else f"Row {grid.rows[top]}", grid)
        ):
            break
        header, top = top, top + 1
    if header is not None and sum(map(bool, map(form, rows[header][first:]))) > 1:
        return Labels(header, origin)

    start = next((row for row in below if numbers_among(rows[row][first:])), below.start)
    body = [row for row in rows[start:] if numbers_among(row[first:])]
    while first + 1 < len(rows[0]) and _are_origins_alone([row[first:] for row in body], origin, grid, first):
        origin, first = first, first + 1
    if header is None and may_have_header and start and sum(cell != "" for cell in rows[start - 1][first:]) > 1:
        header = start - 1
    return Labels(header, origin, has_ages=False)


def no_losses() -> InputError:
    """The error for labels and blanks alone."""
    return InputError("There are no losses in the triangle. Give cumulative losses, with origins down and ages across.")


def _is_corner(cell: Cell, under: Cell) -> bool:
    """Whether `cell` is the blank or the caption over origins in words."""
    is_caption, is_alike = (names_origin(str(each)) or names_period(str(each)) for each in (cell, under))
    return bool(entry(under)) and (not entry(cell) or (is_caption and not form(cell) and not is_alike))


def _rise(cells: Sequence[Cell]) -> bool:
    numbers = numbers_among(cells[: _reach(cells)])
    return len(numbers) > 1 and numbers == sorted(set(numbers))


def _holds_numbers(cells: Sequence[Cell]) -> bool:
    """Whether a column has numbers, and no more text than those."""
    count = len(numbers_among(cells))
    return count > 0 and 2 * count >= sum(entry(cell) is not None for cell in cells)


def _reach(cells: Sequence[Cell]) -> int:
    """How far a row's numbers reach, without trailing zeros."""
    return next((len(cells) - back for back, cell in enumerate(reversed(cells)) if any(numbers_among([cell]))), 0)


def _are_alike(first: Sequence[Cell], second: Sequence[Cell], least: float, most: float) -> bool:
    """Whether each number in `second` is between `least` and `most` times its neighbour in `first`."""
    return all(
        least * one <= other <= most * one
        for one, other in zip(map(entry, first), map(entry, second), strict=True)
        if isinstance(one, float) and isinstance(other, float) and one and other
    )


def _is_header_alone(lines: Rows, name: str | None, grid: Grid) -> bool:
    """Whether the first of `lines` holds ages. A row without a `name` stands under a header, and needs a clear case."""
    top = lines[0]
    ages = numbers_among(top[: _reach(top)])
    if sum(map(bool, map(form, top))) > 2 * len(numbers_among(top)):
        return is_header(top)
    # After a run of ages, zeros are only links to spare cells.
    ages = ages if len(ages) > 4 and runs.are_ages(ages) else numbers_among(top)
    if len(ages) < 2:
        return False
    # The oldest origin is one step longer than the next, while a header is as long as the oldest origin.
    lengths = list(map(_reach, lines))
    like_an_origin = lengths[0] > lengths[1] and len({high - low for high, low in pairwise(lengths)}) == 1
    like_losses = _are_alike(top, lines[1], 1 / 10, 10)
    if ages != sorted(set(ages)):
        is_shuffled = len(ages) > 4 and (runs.are_ages(sorted(ages)) or runs.are_periods(ages))
        return is_shuffled and not like_an_origin
    is_usual = runs.are_ages(ages) or runs.are_periods(ages)
    if name is None:
        return is_usual and not like_an_origin and (len(ages) > 4 or not like_losses)
    if is_usual and not (like_an_origin and like_losses):
        return True
    if not is_usual and (like_an_origin or like_losses or not runs.may_be_ages(ages)):
        return False
    raise _two_readings(f"{name} of {grid.name or 'the file'} could be ages", "--header")


def _are_origins_alone(rows: Rows, origin: int | None, grid: Grid, column: int) -> bool:
    """Whether the first column of `rows` holds origins. Beside a column of `origin`s it needs a clear case."""
    side = [row[0] for row in rows]
    numbers = numbers_among(side)
    # Ages that run down are labels too, of a triangle that lies on its side.
    is_usual = runs.are_origins(numbers) or (len(numbers) > 4 and runs.are_years_in_months(numbers))
    if not is_usual and not runs.may_be_origins(numbers):
        return False
    # Read as losses, the column would end the diagonal with a lone value. Read as labels, that origin is empty.
    ends_the_diagonal = _reach(rows[-1]) == 1 < _reach(rows[-2])
    if origin is not None:
        return len(numbers) > 3 - is_usual and _reach(rows[-1]) > 1
    beside = [row[1] for row in rows]
    like_losses = 0 not in map(entry, beside) and _are_alike(side, beside, 0.8, 20)
    if is_usual and not (ends_the_diagonal and like_losses):
        return True
    if not is_usual and (ends_the_diagonal or not like_losses):
        return not ends_the_diagonal
    raise _two_readings(f"Column {grid.columns[column] + 1} of {grid.name or 'the file'} could be origins", "--origin")


def _two_readings(doubt: str, flag: str) -> InputError:
    advice = remedy(
        cell="Select the triangle with both its header row and its origin column, and leave the corner cell empty.",
        python="Pass a DataFrame with the origins as its index and the ages as its columns.",
        command=f"Name it with {flag} if it holds labels, or give the file a row of ages and a column of origins.",
    )
    return InputError(f"{doubt} or losses. {advice}")
