"""Find the header and the body of a table with one record a row, and find its columns by name."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from xlrobust.errors import InputError
from xlrobust.names import fold, quoted
from xlrobust.reading.account import Account, listed
from xlrobust.reading.grid import CellArray, Grid, Mask, cell_text
from xlrobust.reading.kinds import is_amount, is_unit, is_word, where
from xlrobust.reading.options import ReadOptions
from xlrobust.reading.words.amounts import names_loss, names_other_than_loss

_SAMPLE_ROWS = 200
_BRACKETED = re.compile(r"[(\[][^()\[\]]*[)\]]")


@dataclass(frozen=True)
class Table:
    """`body` under its `headings`, which are empty text where the file has none.

    In a text file, `fields` counts those of the header row.
    """

    body: Grid
    headings: Sequence[str]
    fields: int | None = None

    def name(self, column: int) -> str:
        """The heading of `column`, or else its letter."""
        return self.headings[column] or self.body.letter(column)

    def names(self, columns: Sequence[int]) -> str:
        """The names of `columns`, for a message."""
        return listed([quoted(self.name(column)) for column in columns])

    def find(self, wanted: str, flag: str) -> int:
        """The column that the user calls `wanted`: its heading, that heading without a unit, or its letter."""
        spellings: list[Callable[[str], str]] = [str, fold, lambda text: fold(_BRACKETED.sub("", text))]
        for spell in spellings:
            found = [column for column, text in enumerate(self.headings) if text and spell(text) == spell(wanted)]
            if len(found) > 1:
                letters = listed([self.body.letter(column) for column in found])
                raise InputError(f"Several columns are headed {quoted(wanted)}. Give {flag} a letter: {letters}.")
            if found:
                return found[0]
        every = range(len(self.headings))
        for column in every:
            if self.body.letter(column) == wanted.upper():
                return column
        raise InputError(f"There is no column {quoted(wanted)}. Give {flag} one of: {self.names(every)}.")

    @cached_property
    def number_columns(self) -> list[int]:
        """The columns that hold numbers, judged from rows spread over the whole table."""
        cells = self.body.cells
        sample = np.concatenate([cells[:_SAMPLE_ROWS], cells[_SAMPLE_ROWS :: len(cells) // _SAMPLE_ROWS + 1]])
        return np.flatnonzero(_hold_numbers(where(is_amount, sample), where(is_word, sample))).tolist()

    def loss_column(self, wanted: str | None, taken: Sequence[int]) -> int:
        """The column `wanted`, or else the only one beside those `taken` that can hold the losses."""
        if wanted is not None:
            return self.find(wanted, "--column")
        free = [column for column in self.number_columns if column not in taken]
        if not free:
            raise InputError("No column of losses was found. Name it with --column, or the header row with --header.")
        possible = [column for column in free if not names_other_than_loss(self.headings[column])]
        if len(possible) > 1:
            possible = [column for column in possible if not self._counts_rows(column)]
        named = [column for column in possible if names_loss(self.headings[column])]
        if len(named or possible) != 1:
            raise InputError(f"Which column holds the losses? Name it with --column: {self.names(free)}.")
        return (named or possible)[0]

    def _counts_rows(self, column: int) -> bool:
        texts = [text for text in map(cell_text, self.body.cells[:20, column]) if text.isascii() and text.isdecimal()]
        return len(texts) > 2 and all(float(later) - float(earlier) == 1 for earlier, later in pairwise(texts))


def find_table(grid: Grid, options: ReadOptions, account: Account) -> Table:
    """The table in `grid`."""
    header = _header(grid, options) if options.header is None else given_header(grid, options.header)
    return table_under(grid, header, account)


def given_header(grid: Grid, row: int) -> int | None:
    """The position in `grid` of the `row` that --header names, or None for 0."""
    if row and row not in grid.rows:
        raise InputError(f"Row {row} is empty or skipped, so it is no header. Give --header another row, or 0.")
    return int(np.searchsorted(grid.rows, row)) if row else None


def table_under(grid: Grid, header: int | None, account: Account) -> Table:
    """The table whose headings stand at position `header`."""
    if header is None:
        table = Table(grid, [""] * len(grid.columns))
    else:
        account.header_row = int(grid.rows[header])
        account.skip("above the header", grid.rows[:header])
        fields = None if grid.widths is None else int(grid.widths[header])
        table = Table(grid.only(slice(header + 1, None)), [cell_text(cell) for cell in grid.cells[header]], fields)
    if not len(table.body.rows):
        raise InputError("There is nothing under the header. Check that the file was saved with its data.")
    account.note_hidden(table.body.rows[np.isin(table.body.rows, grid.hidden_rows)].tolist())
    return table


def check_field_counts(table: Table) -> None:
    """Refuse a row with more fields than the header: an unquoted 1,250 would shift its cells and be read as 1."""
    if table.body.widths is None:
        return
    body, widths = table.body, table.body.widths
    usual = int(np.bincount(widths).argmax())
    named = table.fields or usual
    beyond = (body.cells[:, body.columns >= named] != "").any(axis=1)
    # A separator at the end of every row shifts nothing.
    allowed = named if 2 * np.count_nonzero(widths <= named) >= len(widths) else usual
    for row in np.flatnonzero(beyond | (widths > allowed)):
        if any(map(is_amount, body.cells[row])):
            raise InputError(
                f"Row {body.rows[row]} has {widths[row]} fields where {named} are expected, so its columns cannot be"
                " told apart. Put quotation marks around a value that holds the separator, or pass --separator,"
                f" or --skip {body.rows[row]}."
            )


def _hold_numbers(amounts: Mask, words: Mask) -> Mask:
    # A title, a heading and a unit may stand over a short column.
    count = amounts.sum(axis=0)
    return np.asarray((count > 0) & (2 * count + 2 >= words.sum(axis=0)))


def _header(grid: Grid, options: ReadOptions) -> int | None:
    cells = grid.cells[:_SAMPLE_ROWS]
    amounts, words, filled = where(is_amount, cells), where(is_word, cells), cells != ""
    with_amounts = np.flatnonzero(amounts.any(axis=1))
    if not with_amounts.size:
        return int(words.sum(axis=1).argmax())
    numeric = _hold_numbers(amounts, words)
    used = filled[with_amounts].any(axis=0)
    width = np.median(filled[with_amounts].sum(axis=1))
    like_data = (2 * amounts[:, numeric].sum(axis=1) >= max(numeric.sum(), 1)) & (2 * filled.sum(axis=1) > width)
    like_data &= ~where(lambda cell: str(cell).endswith(":"), cells[:, :1])[:, 0]
    after_gap = np.diff(grid.rows[: len(cells)], prepend=0) > 1

    def is_under_titles_only(row: int) -> bool:
        data_above = np.flatnonzero(like_data[:row])
        return not data_above.size or (data_above.size <= 2 and bool(after_gap[data_above[-1] + 1 : row + 1].any()))

    def merit(row: int) -> tuple[int, ...]:
        texts = [cell_text(cell) for cell in cells[row, words[row]]]
        is_asked_for = options.column is not None and fold(options.column) in map(fold, texts)
        is_known = any(names_loss(text) or names_other_than_loss(text) for text in texts)
        covers = int(filled[row, used].sum())
        first_seen = first_rows[tuple(cells[row])] == row
        return is_asked_for, not all(map(is_unit, texts)), covers, first_seen, not after_gap[row + 1], is_known, row

    first_rows = {tuple(cells[row]): row for row in reversed(range(len(cells)))}
    rows = [
        row
        for row in range(with_amounts[-1])
        if words[row, numeric].any() and words[row, numeric].sum() > amounts[row].sum()
    ]
    if clear := [row for row in rows if is_under_titles_only(row)]:
        return max(clear, key=merit)
    if _heads_years(cells[with_amounts[0] :]):
        return int(with_amounts[0])
    if doubtful := [grid.rows[row] for row in rows if filled[row, used].all()]:
        raise InputError(
            f"Row {doubtful[0]} looks like a header, but numbers stand above it."
            f" Pass --header {doubtful[0]}, or --header 0 if the file has none."
        )
    return None


def _heads_years(cells: CellArray) -> bool:
    """Whether the first row's numbers are consecutive years, as over a column of claims for each year."""
    texts = [cell_text(cell) for cell in cells[0] if is_amount(cell)]
    if len(texts) < 2 or not all(re.fullmatch(r"(19|20)\d\d", text) for text in texts):
        return False
    return set(np.diff(np.array(texts, dtype=np.int64)).tolist()) in ({1}, {-1})
