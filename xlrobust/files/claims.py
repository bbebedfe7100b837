"""Read a file with one claim a row."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from xlrobust.errors import InputError
from xlrobust.files import headings
from xlrobust.files.opening import read_grid
from xlrobust.files.totals import summary_rows
from xlrobust.inputs import Floats
from xlrobust.names import quoted
from xlrobust.reading.account import Account
from xlrobust.reading.amounts import Amounts, fault_at, read_amounts
from xlrobust.reading.grid import Cell, Indices, Mask, cell_text
from xlrobust.reading.kinds import is_amount, is_missing, is_unit, is_word, where
from xlrobust.reading.options import ReadOptions
from xlrobust.reading.segments import segment_columns, split_rows
from xlrobust.reading.table import Table, check_field_counts, find_table

_NO_BOUND = re.compile(r"unlimited|unl\.?|no (limit|deductible)|\+?inf(inity)?|∞", re.IGNORECASE)


@dataclass(frozen=True)
class Claims:
    """One segment's `losses` with their `terms` (NaN for none), or the `problem` that kept them from being read."""

    name: str
    losses: Floats = field(default_factory=lambda: np.empty(0))
    terms: Mapping[str, Floats] = field(default_factory=dict)
    problem: str | None = None


def read_claims(path: Path, options: ReadOptions, terms: Mapping[str, str]) -> tuple[list[Claims], Account]:
    """The claims of each segment. `terms` names the columns to read beside the losses, by flag: x0, truncation, ..."""
    grid, account = read_grid(path, options)
    table = find_table(grid, options, account)
    check_field_counts(table)
    by = segment_columns(table, options.by, account)
    term_columns = {term: table.find(name, f"--{term}") for term, name in terms.items()}
    column = table.loss_column(options.column, [*by, *term_columns.values()])
    columns = {"losses": column, **term_columns}
    account.columns = {role: table.name(position) for role, position in columns.items()} | account.columns
    account.unused_columns = [table.name(c) for c in table.number_columns if c not in (*by, *columns.values())]

    amounts = read_amounts(table.body, list(columns.values()), options, account)
    for position, term_column in enumerate(term_columns.values(), 1):
        empty = np.isnan(amounts.values[:, position])
        amounts.faulty[empty, position] = ~where(_means_none, table.body.cells[empty, term_column])
    rows = _claim_rows(table, column, amounts, options.keep.holds(table.body.rows), account)
    if not rows.size:
        raise InputError(f"Column {quoted(table.name(column))} holds no numbers. Name another with --column.")

    segments = []
    for name, members in split_rows(table, by, rows, account):
        if (faults := np.argwhere(amounts.faulty[members])).size:
            row, position = faults[0]
            fault = fault_at(table.body, members[row], list(columns.values())[position], account)
            segments.append(Claims(name, problem=str(fault)))
        else:
            losses, *others = np.ascontiguousarray(amounts.values[members].T)
            segments.append(Claims(name, losses, dict(zip(term_columns, others, strict=True))))
    return segments, account


def _means_none(cell: Cell) -> bool:
    return cell == "" or is_missing(cell) or bool(_NO_BOUND.fullmatch(str(cell)))


def _claim_rows(table: Table, column: int, amounts: Amounts, kept: Mask, account: Account) -> Indices:
    """The rows that hold a claim, readable or not. The others go on the account."""
    body, losses = table.body, amounts.values[:, 0]
    cells, empty = body.cells[:, column], np.isnan(losses)
    repeated = empty.copy()
    repeated[empty] = where(lambda cell: cell_text(cell) == table.headings[column] != "", cells[empty])
    summaries = summary_rows(body, losses, kept, account)
    _check_for_second_table(table, column, empty & ~repeated, ~empty & ~kept & ~summaries)

    faulty = amounts.faulty[:, 0] & ~repeated
    if not empty.all():
        first, last = np.flatnonzero(~empty & ~summaries)[[0, -1]]
        faulty[:first] &= ~where(_is_remark, cells[:first])
        faulty[last:] &= ~where(_is_remark, cells[last:])
    claims = (~empty | faulty) & ~summaries
    others = ~claims & ~summaries & ~repeated
    account.skip("a total or other summary", body.rows[summaries])
    account.skip("the header again", body.rows[repeated])
    account.skip("no amount", body.rows[others & (cells == "")])
    if (texts := np.flatnonzero(others & (cells != ""))).size:
        account.skip(f"text for an amount, such as {quoted(cells[texts[0]])}", body.rows[texts])
    return np.flatnonzero(claims)


def _is_remark(cell: Cell) -> bool:
    """Whether text with a digit in it, over or under the claims, is a unit or a footnote and no mistyped claim."""
    if not isinstance(cell, str) or is_amount(cell):
        return False
    is_sentence = len(headings.words(cell).split()) >= 3 or ": " in cell
    return is_unit(cell) or (is_sentence and not re.match(r"\W*\d", cell))


def _check_for_second_table(table: Table, column: int, without_amount: Mask, unvouched: Mask) -> None:
    """Refuse numbers under an empty row and a new heading, which may be anything but more claims."""
    body = table.body
    amounts = np.flatnonzero(~without_amount)
    runs = np.flatnonzero(np.diff(amounts) > 1)
    for above, below in zip(amounts[runs].tolist(), amounts[runs + 1].tolist(), strict=True):
        after_gap = body.rows[below - 1] - body.rows[above] > below - 1 - above
        if after_gap and unvouched[below] and is_word(heading := body.cells[below - 1, column]):
            row = body.rows[below - 1]
            raise InputError(
                f"Another table seems to start at row {row}, under {quoted(heading)}."
                f" Pass --skip {row}- to leave it out, or --keep {row}- if it holds more claims."
            )
