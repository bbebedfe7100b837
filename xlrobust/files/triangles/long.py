"""Read a triangle that has a row for each origin and age."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from xlrobust.errors import InputError
from xlrobust.files import headings
from xlrobust.files.account import Account
from xlrobust.files.amounts import fault_at, read_amounts
from xlrobust.files.grid import Indices, cell_text
from xlrobust.files.kinds import is_not_available, is_word, where
from xlrobust.files.options import ReadOptions
from xlrobust.files.segments import filled_down, segment_columns, split_rows
from xlrobust.files.table import Table, check_field_counts
from xlrobust.files.triangles.entries import Entries, Source, TriangleOptions
from xlrobust.files.triangles.prior import pooled_rows

_SAMPLE_ROWS = 2000


def is_long(table: Table, options: ReadOptions, layout: TriangleOptions) -> bool:
    """Whether a table without a row of ages lists one value a row, as opposed to a bare triangle."""
    if layout.age or options.column:
        return True
    cells = table.body.cells[:_SAMPLE_ROWS]
    filled = (cells != "").sum(axis=1)
    if sum(map(bool, table.headings)) >= 3 and any(map(headings.names_age, table.headings)):
        return True
    # The rows of a bare triangle get shorter, and each has an origin of its own.
    is_level = np.mean(filled >= np.median(filled)) > 0.8 or cells.shape[1] <= 3
    repeating = [2 * len(set(column)) <= len(column) + 3 < 2 * len(column) for column in cells.T.tolist()]
    return bool(is_level and sum(repeating) >= 2)


def read_long(table: Table, options: ReadOptions, layout: TriangleOptions, account: Account) -> Source:
    """The entries of each segment."""
    check_field_counts(table)
    by = segment_columns(table, options.by, account)
    origin, age, column = _columns(table, by, options, layout)
    roles = {"origin": origin, "age": age, "losses": column}
    account.columns = {role: table.name(position) for role, position in roles.items()} | account.columns
    account.unused_columns = [table.name(c) for c in table.number_columns if c not in (*by, *roles.values())]

    body = table.body
    amounts = read_amounts(body, [column], options, account)
    values, cells = amounts.values[:, 0], body.cells[:, column]
    faulty = np.isnan(values)
    faulty[faulty] = (amounts.faulty[faulty, 0] | where(is_word, cells[faulty])) & ~where(
        is_not_available, cells[faulty]
    )
    labels = body.cells[:, [origin, age]]
    numbered = where(lambda cell: any(map(str.isdigit, cell_text(cell))), labels)
    totals = np.zeros_like(faulty)
    doubtful = ~numbered.all(axis=1) | where(lambda cell: headings.names_total(str(cell)), labels).any(axis=1)
    totals[doubtful] = where(lambda cell: headings.names_total(str(cell)), body.cells[doubtful]).any(axis=1)
    # A footnote, a row of units or a repeated header has no number in any of the three columns.
    empty = np.isnan(values) & (~faulty | ~numbered.any(axis=1))
    if not any(labels[-1]) and np.isclose(2 * values[-1], np.nansum(values)):
        totals[-1] = True
    account.skip("a total or other summary", body.rows[totals])
    account.skip("no amount", body.rows[empty & ~totals])
    rows = np.flatnonzero(~totals & ~empty)
    if not rows.size:
        raise InputError(f"Column {table.names([column])} holds no numbers. Name another with --column.")
    labels[rows, 0] = filled_down(table, origin, rows, account)
    rows = rows[~pooled_rows(labels[rows, 0], body.rows[rows], options, account)]

    def entries(members: Indices) -> Entries:
        if faulty[members].any():
            raise fault_at(body, members[faulty[members]][0], column, account)
        if (unnamed := body.rows[members[(labels[members] == "").any(axis=1)]]).size:
            raise InputError(f"Row {unnamed[0]} lacks its origin or its age. Fill it in, or pass --skip {unnamed[0]}.")
        return Entries(labels[members, 0], labels[members, 1], values[members], body.rows[members])

    return [(name, partial(entries, members)) for name, members in split_rows(table, by, rows, account)]


def _columns(table: Table, by: Sequence[int], options: ReadOptions, layout: TriangleOptions) -> tuple[int, int, int]:
    """The columns of the origin, the age and the losses."""
    flags = {"--origin": layout.origin, "--age": layout.age, "--column": options.column}
    origin, age, losses = (None if name is None else table.find(name, flag) for flag, name in flags.items())
    free = [column for column in range(len(table.headings)) if column not in (*by, origin, age, losses)]

    def headed(test: Callable[[str], bool]) -> list[int]:
        return [column for column in free if test(table.headings[column])]

    ages = headed(lambda text: headings.names_age(text) and not headings.names_loss(text))
    origins = [
        column for column in headed(headings.names_origin) or headed(headings.names_period) if column not in ages
    ]
    # A lag and a valuation year say the same.
    age = ages[0] if age is None and ages else age
    origin = origins[0] if origin is None and len(origins) == 1 else origin
    rest = [column for column in free if column not in (origin, age)]
    if None in (origin, age) and len(rest) == (origin, age, losses).count(None):
        rest.sort(key=lambda column: headings.names_loss(table.headings[column]))
        origin = rest.pop(0) if origin is None else origin
        age = rest.pop(0) if age is None else age
    if origin is None or age is None:
        what, flag = ("origins", "--origin") if origin is None else ("ages or valuation dates", "--age")
        raise InputError(f"Which column holds the {what}? Name it with {flag}: {table.names(rest or free)}.")
    return origin, age, table.loss_column(options.column, [*by, origin, age, *ages])
