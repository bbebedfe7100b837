"""The cells of one sheet or text file, whatever its format."""

import datetime
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from xlrobust.limits import MAX_CELLS, check_limit

# Empty text is a blank. An error value is its text, such as "#N/A".
Cell: TypeAlias = str | float | datetime.date
CellArray = NDArray[np.object_]
Indices = NDArray[np.int64]
Mask = NDArray[np.bool_]

# Stands for a formula that was saved without its result.
UNCALCULATED = "#UNCALCULATED!"
_MOST_ROWS = 2**24


@dataclass(frozen=True)
class Grid:
    """`cells` without their empty rows and columns. `rows` (from 1) and `columns` (from 0) say where the rest stood.

    In a text file, `widths` counts the fields of each row.
    """

    cells: CellArray
    rows: Indices
    columns: Indices
    widths: Indices | None = None
    hidden_rows: Sequence[int] = field(default=())

    def only(self, rows: Mask | Indices | slice) -> "Grid":
        """The grid of some of the rows."""
        widths = None if self.widths is None else self.widths[rows]
        return replace(self, cells=self.cells[rows], rows=self.rows[rows], widths=widths)

    def letter(self, column: int) -> str:
        """The letter that a spreadsheet shows above `column`."""
        letters, number = "", int(self.columns[column]) + 1
        while number:
            number, digit = divmod(number - 1, 26)
            letters = chr(ord("A") + digit) + letters
        return letters

    def address(self, row: int, column: int) -> str:
        """Where a cell stands, such as "B4"."""
        return f"{self.letter(column)}{self.rows[row]}"


class Sheet(NamedTuple):
    """One sheet of a workbook. Its cells are read only when `load` is called."""

    name: str
    hidden: bool
    load: Callable[[], Grid]


def check_cell_count(count: int) -> None:
    """Refuse a table of `count` cells if that is too many."""
    check_limit(count, MAX_CELLS, "cells in the file", "Save just the rows and columns that you need in a new file.")


class GridBuilder:
    """Collects the filled cells of a sheet, so that memory follows their number and not how far apart they lie."""

    def __init__(self) -> None:
        self._rows: list[int] = []
        self._columns: dict[int, list[Cell]] = {}
        self._hidden: list[int] = []

    def add(self, row: int, cells: dict[int, Cell], *, hidden: bool = False, repeats: int = 1) -> None:
        """Add `cells`, by column, as row number `row` and the `repeats` - 1 rows below it."""
        if not cells:
            return
        above = len(self._rows)
        if not (self._rows[-1] if above else 0) < row <= _MOST_ROWS:
            raise ValueError("a row is out of order, or beyond the last of a sheet")
        check_cell_count((above + repeats) * (len(self._columns) + len(cells.keys() - self._columns.keys())))
        for column, cell in cells.items():
            stored = self._columns.setdefault(column, [])
            if len(stored) < above:
                stored += [""] * (above - len(stored))
            stored += [cell] * repeats
        self._rows += range(row, row + repeats)
        if hidden:
            self._hidden += range(row, row + repeats)

    def grid(self) -> Grid:
        """What has been added."""
        columns = sorted(self._columns)
        cells = np.full((len(self._rows), len(columns)), "", dtype=object)
        for position, column in enumerate(columns):
            cells[: len(self._columns[column]), position] = self._columns[column]
        rows = np.array(self._rows, dtype=np.int64)
        return Grid(cells, rows, np.array(columns, dtype=np.int64), hidden_rows=self._hidden)


def cell_text(cell: Cell) -> str:
    """A cell as a label: 2020.0 is "2020"."""
    return f"{cell:.15g}" if isinstance(cell, float) else " ".join(str(cell).split())


def serial_date(serial: float, *, from_1904: bool = False) -> Cell:
    """The date that a spreadsheet stores as `serial`, or what it shows for a number that is no date."""
    day_zero = datetime.date(1904, 1, 1) if from_1904 else datetime.date(1899, 12, 30)
    try:
        return day_zero + datetime.timedelta(days=int(serial))
    except (OverflowError, ValueError):
        return "########"
