"""Which columns of a wide table hold a triangle's ages and its origins, where others stand among or beside them."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from xlrobust.errors import InputError
from xlrobust.names import quoted
from xlrobust.reading.account import Account
from xlrobust.reading.grid import Cell, Indices
from xlrobust.reading.kinds import is_word, where
from xlrobust.reading.table import Table
from xlrobust.reading.triangles.block import shorten
from xlrobust.reading.triangles.labels import Labels
from xlrobust.reading.triangles.periods import any_period
from xlrobust.reading.triangles.runs import form, numbers_among, numbers_in, run_as_labels, usual_step
from xlrobust.reading.words.development import measures_named, names_origin, pools_origins
from xlrobust.reading.words.summaries import names_total

_SAMPLE_ROWS = 700


class Panel(NamedTuple):
    """The column of a triangle's `origin`s, if it has one, and those of its `ages`."""

    origin: int | None
    ages: list[int]


def split_repeats(lines: list[int], labels: Sequence[Cell], lengths: Indices) -> list[list[int]]:
    """Rows or columns, shared out among tables: the first with each label, the second with each, and so on.

    Labels that come again while the lines get evenly shorter, as Q1 to Q4 do, are of one table.
    """
    tables: dict[int, list[int]] = defaultdict(list)
    seen: dict[Hashable, list[int]] = defaultdict(list)
    for line in lines:
        same = seen[(line,) if labels[line] == "" else any_period(labels[line]) or labels[line]]
        tables[len(same)].append(line)
        same.append(line)
    pairs = [pair for same in seen.values() for pair in pairwise(same)]
    falls = Counter(lengths[first] - lengths[second] for first, second in pairs)
    differ = 2 * max((count for fall, count in falls.items() if fall), default=0) >= len(pairs)
    # Factors under each row of losses are one shorter than it, but as long as the next.
    interleaved = all(second == first + 1 for first, second in pairs) and len(set(lengths[lines])) < len(lines)
    return [lines] if differ and shorten(lengths[lines]) and not interleaved else list(tables.values())


def find_panels(
    table: Table, labels: Labels, taken: Sequence[int], origin: int | None, account: Account
) -> list[Panel]:
    """The columns of each triangle, but for those `taken` for segments. The user may have named the `origin`."""
    headings, start = table.headings, 0 if labels.origin is None else labels.origin + 1
    free = [column for column in range(start, len(headings)) if column not in (*taken, origin)]
    if not labels.has_ages:
        if table.body.name is None:
            account.note("No row of ages was found, so the columns were numbered from 1. --header names one.")
        ages = [c for c in free if not (names_total(headings[c]) or measures_named(headings[c]) == {"other"})]
        return [Panel(labels.origin if origin is None else origin, ages)]
    sample = table.body.cells[:_SAMPLE_ROWS]
    heights = where(lambda cell: any(numbers_among([cell])), sample).sum(axis=0)
    sides = [
        column
        for column in range(len(headings))
        if column not in taken and (column < start or not form(headings[column])) and _holds_origins(sample[:, column])
    ]
    groups = _age_columns(table, [column for column in free if column not in sides], heights, account)
    taken = [*taken, *(column for group in groups for column in group)]

    def origin_of(ages: list[int]) -> int | None:
        """The nearest column of labels, to the left or else to the right. In a file, years go before a count."""
        left = [
            column for column in reversed(range(ages[0])) if not (column in taken or pools_origins(headings[column]))
        ]
        found = [column for column in left if column in sides]
        if table.body.name is None or any_period(headings[ages[0]]):
            found.sort(key=lambda column: not any(map(any_period, sample[:9, column])))
        found += [column for column in sides if names_origin(headings[column]) and column not in taken]
        return next(
            iter(found + [column for column in left if any(map(is_word, sample[:, column])) or heights[column]]), None
        )

    return [Panel(origin_of(ages) if origin is None else origin, ages) for ages in groups if ages] or [
        Panel(origin, free)
    ]


def _holds_origins(column: Sequence[Cell]) -> bool:
    cells = [cell for cell in column[:100] if form(cell) and not pools_origins(cell)]
    return any(run_as_labels(cells[start:]) for start in range(min(len(cells), 2)))


def _age_columns(table: Table, free: list[int], heights: Indices, account: Account) -> list[list[int]]:
    """The longest series of like headings, and each other series that has the same ages."""
    headings = table.headings
    series: dict[Hashable, list[int]] = defaultdict(list)
    for column in free:
        if form(headings[column]) and not pools_origins(headings[column]):
            series[form(headings[column])].append(column)
    pieces = [piece for columns in series.values() for piece in _pieces(table, columns)]
    found = [group for piece in pieces for group in split_repeats(piece, headings, heights) if len(group) > 1]
    if not found:
        return [[column for column in free if form(headings[column])]]
    ages = {numbers_in(headings[column]) for column in max(found, key=len)}
    groups = [group for group in found if 2 * sum(numbers_in(headings[each]) in ages for each in group) >= len(ages)]
    others = set(free).difference(*groups)
    return sorted(_with_odd_headings(table, group, others, heights, account) for group in groups)


def _pieces(table: Table, columns: list[int]) -> list[list[int]]:
    """`columns`, cut where others stand between two of them, unless the labels count on across those."""
    places = table.body.columns[columns].tolist()
    labels = [table.headings[column] for column in columns]
    counts = [period.start if (period := any_period(label)) else numbers_in(label)[0] for label in labels]
    strides, step = [right - left for left, right in pairwise(places)], usual_step(counts)
    usual = Counter(strides).most_common(1)[0][0] if strides else 1
    step *= -1 if counts[:1] > counts[1:2] else 1
    pieces = [columns[:1]]
    for (left, right), (low, high), stride in zip(pairwise(columns), pairwise(counts), strides, strict=True):
        if stride > usual and round(high - low, 6) not in (step, step * (right - left)):
            pieces.append([])
        pieces[-1].append(right)
    return pieces


def _with_odd_headings(
    table: Table, group: list[int], others: set[int], heights: Indices, account: Account
) -> list[int]:
    """A column among the ages, or one that goes on with their staircase, holds losses whatever its heading."""
    columns, places, in_file = list(group), table.body.columns, table.body.name is None
    for column in [*range(group[0], len(heights)), *reversed(range(group[0]))]:
        if column not in others or not heights[column]:
            continue
        before = max((each for each in columns if each < column), default=None)
        after = min((each for each in columns if each > column), default=None)
        is_inside = before is not None and after is not None
        if not is_inside and not np.isin(places[columns] - places[column], (-1, 1)).any():
            continue
        heading, height = table.headings[column], heights[column]
        is_step = (before is None or height < heights[before]) and (after is None or height > heights[after])
        is_last = after is None and height <= min(heights[before], heights[group].max() / 2)
        if names_total(heading) or pools_origins(heading):
            fits = False
        elif form(heading):  # Under valuation dates the staircase runs the other way.
            fits = is_inside or is_step or is_last or bool(any_period(heading) and any_period(table.headings[group[0]]))
        else:  # In a range, a word such as "Ult" may head the last age.
            fits = is_step and not is_word(heading)
            if (
                is_last
                and is_word(heading)
                and (table.body.cells[table.body.cells[:, column] != "", before] != "").all()
            ):
                fits = not in_file
                account.note(
                    f"{quoted(heading)} was read as the last age."
                    if fits
                    else f"{quoted(heading)} is no age, so it was not used. --tail allows for later development."
                )
        if fits:
            columns.append(column)
        elif is_inside or (not is_word(heading) and (before is None or is_last)):
            name = table.body.letter(column) if in_file else places[column] + 1
            raise InputError(
                f"The numbers in column {name} stand under {quoted(heading)}, which is not like the other ages."
                " Correct that heading, or take the column out."
            )
    return sorted(columns)
