"""Read a list that has a row for each origin and age, or for each payment."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from xlrobust.errors import InputError, remedy
from xlrobust.limits import MAX_TRIANGLE_SIDE, check_limit
from xlrobust.names import fold, quoted
from xlrobust.reading.account import Account, listed
from xlrobust.reading.amounts import fault_at, read_amounts
from xlrobust.reading.grid import Cell, Grid, Indices, cell_text
from xlrobust.reading.kinds import is_not_available, is_word, where
from xlrobust.reading.options import ReadOptions
from xlrobust.reading.segments import filled_down, segment_columns, split_rows
from xlrobust.reading.table import check_field_counts, find_table
from xlrobust.reading.triangles.axes import part_valuation
from xlrobust.reading.triangles.block import Block, Segments, TriangleOptions, shorten
from xlrobust.reading.triangles.labels import Rows
from xlrobust.reading.triangles.payments import Payments, coded
from xlrobust.reading.triangles.periods import any_period, read_age, read_periods
from xlrobust.reading.triangles.rows import SUMMARY, pooled_rows
from xlrobust.reading.triangles.runs import (
    are_mostly_ages,
    are_periods,
    form,
    may_be_origins,
    numbers_among,
    numbers_in,
)
from xlrobust.reading.words.amounts import names_loss
from xlrobust.reading.words.development import measures_named, names_age, names_origin, names_period, says_incremental
from xlrobust.reading.words.summaries import names_total

_MOST_KINDS = 30


def is_long(rows: Rows) -> bool:
    """Whether `rows`, which have no row of ages over a column of origins, list one value a row."""
    records = [row for row in rows if numbers_among(row)]
    counts = [sum(map(bool, map(form, row))) for row in records]
    if len(records) < 2 or (shorten(counts) and len(set(counts)) > 2):
        return False
    for row in rows[:50]:
        headings = [cell for cell in row if is_word(cell)]
        if len(headings) >= 3 and not numbers_among(row) and 0 < sum(map(names_age, map(str, headings))) <= 3:
            return True
    # Sparse losses repeat too, but mostly as zeros.
    if 3 * sum(numbers_among(row).count(0) for row in records) > sum(counts) or np.median(counts) < 3:
        return False
    return sum(_labels_records(column) for column in zip(*records, strict=True)) >= 2


def _labels_records(column: Sequence[Cell]) -> bool:
    """Whether a column holds dates, or a few origins or ages over and over."""
    labels = list(filter(form, set(column)))
    numbers = sorted(numbers_among(labels))
    repeats = 1 < len(labels) < len(column) and 2 * len(labels) <= len(column) + 3
    if not numbers:
        return repeats or (len(labels) > 1 and all(map(any_period, labels)))
    return repeats and (are_mostly_ages(numbers) or are_periods(labels) or may_be_origins(numbers))


class LongTable:
    """The triangles in a `grid` that has a column each of origins, of ages or dates, and of losses."""

    def __init__(self, grid: Grid, options: ReadOptions, stated: TriangleOptions, account: Account) -> None:
        self._options, self._stated, self._account = options, stated, account
        self._table = table = find_table(grid, options, account)
        check_field_counts(table)
        self._by = segment_columns(table, options.by, account)
        self._measure = self._measure_column()
        self._origin, self._age, self._losses = roles = self._columns()
        account.columns = dict(zip(("origin", "age", "losses"), map(table.name, roles), strict=True)) | account.columns
        self._others = [column for column in range(len(table.headings)) if column not in (*self._by, *roles)]
        account.unused_columns = [table.name(column) for column in table.number_columns if column in self._others]
        self._labels = table.body.cells[:, [self._origin, self._age]]
        self._incremental = stated.incremental
        if stated.incremental is None:
            self._incremental = bool(stated.period) or says_incremental(table.headings[0] if self._origin == 0 else "")
        self._rows = self._records()
        self._premiums = None
        if stated.premium is not None:
            premiums = read_amounts(table.body, [table.find(stated.premium, "--premium")], options, account).values
            self._premiums = partial(np.take, np.broadcast_to(premiums, table.body.cells.shape))

    def segments(self) -> Segments:
        """The block of each segment."""
        found = split_rows(self._table, self._by, self._rows, self._account)
        payments = self._payments([members for _, members in found]) if self._incremental else None
        return [(name, partial(self._block, members, payments)) for name, members in found]

    def _measure_column(self) -> int | None:
        """The column in which --column names a kind of row, as "Paid" among "Paid" and "Incurred"."""
        wanted, cells = self._options.column, self._table.body.cells
        if wanted is None or any(fold(wanted) in fold(heading) for heading in self._table.headings):
            return None
        named = where(lambda cell: isinstance(cell, str) and fold(cell) == fold(wanted), cells).any(axis=0)
        return int(named.argmax()) if named.any() else None

    def _columns(self) -> tuple[int, int, int]:
        """The columns of the origin, the age and the losses."""
        table, wanted = self._table, self._options.column if self._measure is None else None
        flags = {"--origin": self._stated.origin, "--age": self._stated.age, "--column": wanted}
        origin, age, losses = (None if name is None else table.find(name, flag) for flag, name in flags.items())
        free = [c for c in range(len(table.headings)) if c not in (*self._by, self._measure, origin, age, losses)]

        def headed(test: Callable[[str], bool]) -> list[int]:
            return [column for column in free if test(table.headings[column])]

        ages = headed(lambda text: names_age(text) and not (names_loss(text) and "date" not in text.lower()))
        origins = [column for column in headed(names_origin) or headed(names_period) if column not in ages]
        # A lag and a valuation year say the same.
        age = ages[0] if age is None and ages else age
        origin = origins[0] if origin is None and len(origins) == 1 else origin
        rest = [c for c in free if c not in (origin, age) and any(map(form, table.body.cells[:_MOST_KINDS, c]))]
        dated = [c for c in rest if c not in table.number_columns and any_period(table.body.cells[0, c])]
        if (origin, age).count(None) == len(dated):
            rest = sorted(dated, key=lambda column: any_period(table.body.cells[0, column]) or ())
        elif len(rest) == (origin, age, losses).count(None):
            rest.sort(key=lambda column: names_loss(table.headings[column]))
        elif origin is None or age is None:
            what, flag = ("origins", "--origin") if origin is None else ("ages or valuation dates", "--age")
            advice = remedy(cell="Keep just the origins, the ages and the losses", command=f"Name it with {flag}")
            raise InputError(
                f"This reads as a list. Which column holds the {what}? {advice}: {table.names(rest or free)}."
            )
        origin = rest.pop(0) if origin is None else origin
        age = rest.pop(0) if age is None else age
        return origin, age, table.loss_column(wanted, [*self._by, origin, age, *ages])

    def _records(self) -> Indices:
        """The rows that hold a loss. The others go on the account."""
        body, labels, account = self._table.body, self._labels, self._account
        amounts = read_amounts(body, [self._losses], self._options, account)
        self._values = values = amounts.values[:, 0]
        cells = body.cells[:, self._losses]
        self._faulty = faulty = np.isnan(values)
        faulty[faulty] = (amounts.faulty[faulty, 0] | where(is_word, cells[faulty])) & ~where(
            is_not_available, cells[faulty]
        )
        numbered = where(lambda cell: bool(numbers_in(cell)), labels)
        doubtful = ~numbered.all(axis=1) | where(lambda cell: names_total(str(cell)), labels).any(axis=1)
        totals = np.zeros_like(faulty)
        totals[doubtful] = where(lambda cell: names_total(str(cell)), body.cells[doubtful]).any(axis=1)
        # A footnote, a row of units or a repeated header has no number in any of the three columns.
        empty = np.isnan(values) & (~faulty | ~numbered.any(axis=1))
        # In any language, a subtotal lacks a label that the other rows have, and adds up those since the last one.
        sums, start = np.concatenate([[0], np.nancumsum(np.where(doubtful & ~numbered[:, 1], 0, values))]), 0
        for row in np.flatnonzero(~numbered[:, 1] & ~np.isnan(values)).tolist():
            runs = sums[row] - sums[[start, 0]]
            totals[row] |= (
                np.isclose(values[row], runs, rtol=1e-4, atol=0).any()
                and not numbered[row].all()
                and (row - start > 1 or not numbered[row, 0] or start > 0)
            )
            start = row + 1
        account.skip(SUMMARY, body.rows[totals])
        account.skip("no amount", body.rows[empty & ~totals])
        wanted = ~totals & ~empty
        if not (rows := np.flatnonzero(wanted)).size:
            raise InputError(
                f"Column {self._table.names([self._losses])} holds no numbers. Name another with --column."
            )
        labels[rows, 0] = filled_down(self._table, self._origin, rows, account)
        if self._measure is not None:
            wanted &= where(
                lambda cell: fold(str(cell)) == fold(str(self._options.column)), body.cells[:, self._measure]
            )
        wanted &= ~pooled_rows(
            body, labels[:, 0].tolist(), wanted & ~self._options.keep.holds(body.rows), wanted, False, account
        )
        return np.flatnonzero(wanted)

    def _payments(self, segments: list[Indices]) -> Payments | None:
        """The rows as payments, if they are dated and do not just fill a triangle."""
        origins, dates = self._labels[self._rows].T.tolist()
        is_dated = all(any_period(cell) for cell in {*origins, *dates} - {""})
        if not (self._stated.period or is_dated):
            return None
        repeats = any(len(set(map(tuple, self._labels[rows].tolist()))) < len(rows) for rows in segments)
        if not (self._stated.period or repeats or self._are_scattered(self._rows)):
            return None
        self._check_rows(self._rows)
        if self._premiums is not None:
            raise InputError("A list of payments has no place for premiums. Leave out --premium, or use a triangle.")
        body, rows = self._table.body, self._rows
        stated = self._stated
        return Payments(
            origins, dates, lambda at: f"row {body.rows[rows[at]]}", stated.period, stated.valuation, stated.dates
        )

    def _are_scattered(self, rows: Indices) -> bool:
        """Whether the origins or the valuations are dates of any day, as those of accidents and payments are."""
        for column in self._labels[rows].T.tolist():
            periods = list(map(any_period, set(column) - {""}))
            days = {min(period.day, 28) for period in periods if period}
            if None not in periods and len(days) > 1 and not are_periods(list(set(column) - {""})):
                return True
        return False

    def _check_rows(self, rows: Indices) -> None:
        body = self._table.body
        if (unnamed := body.rows[rows[(self._labels[rows] == "").any(axis=1)]]).size:
            advice = remedy(cell="or leave it out", command=f"or pass --skip {unnamed[0]}")
            raise InputError(f"Row {unnamed[0]} lacks its origin or its age. Fill it in, {advice}.")

    def _block(self, rows: Indices, payments: Payments | None, account: Account) -> Block:
        body, title = self._table.body, self._table.headings[self._losses]
        if self._faulty[rows].any():
            raise fault_at(body, rows[self._faulty[rows]][0], self._losses, self._account)
        self._check_rows(rows)
        title = title if self._measure is None else f"{self._options.column} {title}"
        if payments is not None:
            if not self._stated.period:
                self._check_one_triangle(rows)
            block = payments.added_up(np.searchsorted(self._rows, rows), self._values[rows], account)
            return replace(block, body=body, title=title)
        if self._are_scattered(rows):
            raise InputError(f"The rows are dated on any day, as payments are. {_adding_up()}")
        (origins, down), (ages, across) = self._axis(rows, 0, "origin"), self._axis(rows, 1, "age or valuation")
        values, sources = np.zeros((len(origins), len(ages))), np.full((len(origins), len(ages)), -1)
        sources[down, across] = rows * body.cells.shape[1] + self._losses
        with np.errstate(over="ignore", invalid="ignore"):
            np.add.at(values, (down, across), self._values[rows])
        values[sources < 0] = np.nan
        if np.count_nonzero(sources >= 0) < len(rows):
            self._check_one_triangle(rows, must_differ=not self._incremental, places=down * len(ages) + across)
            account.note("Increments of the same origin and age were added up.")
        block = Block(body, values, sources, origins, ages, None, "", title, self._incremental, self._premiums)
        return self._with_valuation(block, rows)

    def _axis(self, rows: Indices, side: int, what: str) -> tuple[list[Cell], Indices]:
        """The different origins or ages of `rows`, however each is spelled, and which of them each row has."""
        labels, codes = coded(self._labels[rows, side].tolist())
        check_limit(
            len(labels), 2 * MAX_TRIANGLE_SIDE, "different origins or ages", "Sum the losses to longer periods."
        )
        keys: Sequence[Hashable] | None = read_periods(labels, self._stated.dates)
        if keys is None:
            keys = [read_age(label) if side else any_period(label) for label in labels]
            odd = [code for code, key in enumerate(keys) if key is None and not (side and any_period(labels[code]))]
            if None in keys and (side or 2 * len(odd) < len(labels)):
                code = (odd or [list(keys).index(None)])[0]
                row = self._table.body.rows[rows[codes == code][0]]
                advice = remedy(cell="or leave it out", command=f"or pass --skip {row}")
                raise InputError(
                    f"The {what} of row {row} is {quoted(labels[code])}, which is not like the others."
                    f" Correct it, {advice}."
                )
            keys = keys if side else list(map(cell_text, labels))
        merged = coded(keys)[1]
        return [labels[first] for first in np.unique(merged, return_index=True)[1]], merged[codes]

    def _check_one_triangle(self, rows: Indices, must_differ: bool = False, places: Indices | None = None) -> None:
        """Refuse rows of one origin and age if they `must_differ`, or if a column shows them to be of unlike kinds."""
        body = self._table.body
        places = coded(list(map(tuple, self._labels[rows].tolist())))[1] if places is None else places
        _, firsts, counts = np.unique(places, return_index=True, return_counts=True)
        for column in self._others:
            kinds, codes = coded(body.cells[rows, column].tolist())
            if not 1 < len(kinds) <= _MOST_KINDS or column in self._table.number_columns:
                continue
            measures = set().union(*(measures_named(str(kind)) for kind in kinds))
            tells_apart = np.median(counts) > 1 and len(np.unique(places * len(kinds) + codes)) == len(rows)
            if tells_apart or ("paid" in measures and len(measures) > 1):
                name = quoted(self._table.name(column))
                advice = remedy(cell="Keep the rows of one.", command=f"Pick one with --column, or pass --by {name}.")
                raise InputError(
                    f"Column {name} tells several triangles apart: {listed(list(map(quoted, kinds)))}. {advice}"
                )
        if must_differ:
            again = int(np.setdiff1d(np.arange(len(rows)), firsts)[0])
            first, second = body.rows[rows[[int((places == places[again]).argmax()), again]]]
            origin, age = (quoted(cell_text(label)) for label in self._labels[rows[again]])
            advice = remedy(
                cell="Keep one triangle.", command=f"Tell triangles apart with --by, or pass --skip {second}-."
            )
            raise InputError(
                f"Rows {first} and {second} both give a value for origin {origin} at {age}. {advice} {_adding_up()}"
            )

    def _with_valuation(self, block: Block, rows: Indices) -> Block:
        """A column of valuation dates beside the ages shows a last diagonal that covers part of a period."""
        for column in self._others:
            dates = list(set(self._table.body.cells[rows, column].tolist()) - {""})
            is_date = column not in self._table.number_columns or names_age(self._table.headings[column])
            if not is_date or len(dates) > len(block.origins) + len(block.ages) or not all(map(any_period, dates)):
                continue
            if len(dates) == 1:
                block = replace(block, title=f"{block.title} {cell_text(dates[0])}")
            elif names_age(self._table.headings[column]) or are_periods(dates):
                periods = read_periods(dates, self._stated.dates) or []
                if part := part_valuation(periods):
                    return replace(block, last_share=part.share, valuation=str(part.last.last_day))
        return block


def _adding_up() -> str:
    return remedy(
        cell="LDF_TRIANGLE adds up a list of payments.",
        python="ldf_triangle adds up a list of payments.",
        command="To add up a list of payments, pass --incremental.",
    )
